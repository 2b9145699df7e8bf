use super::{CLASSICAL, evaluate};

#[test]
fn values_are_cpythons() {
    let lines = include_str!("../../tests/data/cpython.tsv")
        .lines()
        .filter_map(|line| line.split_once('\t'));
    let differing: Vec<_> = lines
        .clone()
        .map(|(text, expected)| (text, expected, evaluate(text, CLASSICAL)))
        .filter(|(_, expected, found)| found.as_deref().unwrap_or("error") != *expected)
        .collect();
    assert!(
        lines.count() > 400 && differing.is_empty(),
        "{differing:#?}"
    );
}

#[test]
fn what_goes_beyond_python_is_exact() {
    for (text, expected) in [
        (
            "1/3 + 1/6, 2**-2, 0.1 + 0.2, 2^3^2, 1e3, -7/2 // 1, 7/2 % -1",
            "(1/2, 1/4, 3/10, 512, 1000, -4, -1/2)",
        ),
        (
            "(1 + √2)**2, floor(10*sqrt(2)), 3 − 1 ≤ 2 AND true",
            "(3+2*sqrt(2), 14, True)",
        ),
        (
            "(q + t)**2, q**-1*t, q - q, (q**2 - t**2)/(q - t), (q + 1)/2",
            "(q**2 + 2*q*t + t**2, q**-1*t, 0, q + t, 1/2*q + 1/2)",
        ),
        (
            "qt_catalan(3)(q=t, t=q) == qt_catalan(3), qt_catalan(4)(q=1, t=1), qt_catalan(1)(q=5), q_binomial(4, 2)(q=1/q)",
            "(True, 14, 1, 1 + q**-1 + 2*q**-2 + q**-3 + q**-4)",
        ),
        (
            "binomial(5, 2), binomial(2, 5), binomial(-1, 3), binomial(1/2, 2), binomial(3, -1), catalan(0), fibonacci(10), ballot(4, m=2, c=3)",
            "(10, 0, -1, -1/8, 0, 1, 55, 273)",
        ),
        (
            "dist((2, 1, 2)), frequencies((5, 2, 2)), is_unimodal((1, 2, 2, 1)), is_unimodal((2, 1, 2)), is_log_concave((1, 1, 2))",
            "({1: 1, 2: 2}, [2, 0, 0, 1], True, False, False)",
        ),
        (
            "SKV(0)",
            "[(-1, 0, 1), (0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 1)]",
        ),
        (
            "list(SKV(0) & SKV(1)), list(SKV(2) - SKV(1)), len(SKV(0) | SKV(2)), SKV(2) & {(1, 2, 3), (0, 0, 1)}",
            "([(0, 1, 1), (1, 1, 1)], [(1, 2, 2), (1, 2, 3)], 9, {(1, 2, 3)})",
        ),
        (
            "SKC(1) == SKF(1), SKV(0) < S(), SKV(0) == SKV(1), (0, 1/2, 1) in S(), len(SKP(0) | SKP(1)), len(Configurations()), len(Dyck(n=0))",
            "(True, True, False, False, 8, 27, 1)",
        ),
        (
            "Labeled(0, n=2), IntegralSKV(1, n=2, m=3/2, c=1/2)",
            "([((0, 1), (1, 2)), ((1, 1), (1, 2)), ((1, 1), (2, 1))], [(1/2, 1), (1/2, 2)])",
        ),
        (
            "cycle((1, 2, 3)), cycle((1, 2, 3), -1), dyck((-1, 0, 1)), equivalence_class((0, 1, 2))",
            "((2, 3, 0), (4, 1, 2), (1, 2, 3), [(1, 2, 3), (0, 1, 2), (-1, 0, 1)])",
        ),
        (
            "first_return((1, 2, 3), 0), first_return_inverse((0, 0, 1), 0), to_skeletal((1, 2, 3), 0), function_to_skeletal((0, 0, 0), 0)",
            "((0, 0, 1), (1, 2, 3), (-1, 0, 1), (2, 2, 2))",
        ),
        (
            "area_vector((2, 0, 0)), labels((2, 0, 0)), runs((1, 1, 2)), pos((1, 0, 1)), bounce((1, 1, 1)), dinv((1, 1, 1), (2, 1, 3))",
            "((1, 2, 1), (2, 3, 1), (2, 1), 1, 3, 2)",
        ),
        (
            "fire((4, 2, 0), [1]), borrow((0, 2, 0), {1, 3}), can_fire((2, 0, 2), (1, 3)), can_borrow((0, 1, 0), (1,))",
            "((1, 3, 1), (2, 0, 2), True, False)",
        ),
        (
            "is_bijection(lambda g: to_skeletal(g, 0), Dyck(), SKV(0)), is_bijection(dyck, S(), Dyck()), is_bijection(lambda g: g, SKV(0), S())",
            "(True, False, False)",
        ),
        (
            "is_bijection(lambda f: (area_vector(f), labels(f)), SKF(0), Labeled(0)), is_bijection(abs, [1, -1], [1]), is_bijection(list, Dyck(), Dyck())",
            "(True, False, False)",
        ),
        (
            "fib(90), len(SKV(5, n=37)), min(area(g) for g in SKV(0, n=30))",
            "(2880067194370816120, 45950804324621742364, -405)",
        ),
    ] {
        assert_eq!(evaluate(text, CLASSICAL).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn transfer_matrices_agree_with_scans() {
    for family in [
        "SKV(k)",
        "S() - SKV(1)",
        "(SKV(0) | SKV(3)) & SKV(k)",
        "Dyck() | SKV(1) - SKV(2)",
    ] {
        // `g[:]` hides the area from the test that chooses the matrices.
        let text = format!(
            "dist(area(g) for g in {family} if sum(g) % 3) == dist(area(g[:]) for g in {family} if sum(g[:]) % 3) and len({family}) == len(list({family}))"
        );
        for parameters in [(5, "1", "1"), (4, "3/2", "1"), (4, "0", "3")] {
            assert_eq!(
                evaluate(&text, parameters).as_deref(),
                Ok("True"),
                "{text} {parameters:?}"
            );
        }
    }
}

#[test]
fn mistakes_and_excesses_are_named() {
    for (text, cause) in [
        ("9**9**9", "number is too large"),
        ("factorial(10**9)", "number is too large"),
        ("(1/3)**10**9", "number is too large"),
        ("list(range(10**12))", "too large to hold"),
        ("[x for x in range(10**12)]", "too large to hold"),
        ("(0,) * 10**12", "too large to hold"),
        ("set(permutations(range(30)))", "too large to hold"),
        ("(1 + q)**10**9", "too large"),
        ("q**10**18", "exponent is too large"),
        ("frequencies((0, 10**12))", "too large to hold"),
        ("endless(0)", "recursion is too deep"),
        (&"(".repeat(50_000), "nested too deeply"),
        (&format!("{}1", "-".repeat(50_000)), "nested too deeply"),
        (&format!("[0]{}", "[:]".repeat(50_000)), "nested too deeply"),
        ("sum(range(10**12))", "over the budget"),
        ("n = 3", "write `==`"),
        ("2n", "write a product with `*`"),
        ("SKV()", "`k` is missing"),
        ("SKV(0, mm=2)", "unknown keyword `mm`"),
        ("sorted((), revers=True)", "did you mean `reverse`"),
        ("SKV(3)", "outside 0..2"),
        ("bounce((0, 1, 1))", "not a Dyck vector"),
        ("dinv((1, 1), (1, 1))", "arrangement of the labels"),
        ("dyck((2, 1, 1))", "not in S"),
        ("fire((0, 0, 0), (0,))", "vertices from 1 to 3"),
        ("first_return((1, 1), 0, c=2)", "c = 1"),
        ("(q + 1)/(q - 1)", "remainder"),
        ("sqrt(2) + sqrt(3)", "cannot be used together"),
        ("is_unimodal({1: 2})", "a sequence"),
        ("SKV(0) == [(1, 1, 1)]", "cannot compare"),
        (
            "all([x for x in S()] and (x for x in S()) for y in (1,))",
            "a truth value",
        ),
        ("(lambda x: sum(x) + sum(x))(i for i in (1,))", "used up"),
        ("[g[3] for g in Dyck()]", "with g = (1, 1, 1)"),
        ("sum(1/area(g) for g in S())", "with g = (-1, 0, 1)"),
    ] {
        let found = evaluate(text, CLASSICAL);
        assert!(
            found.as_ref().is_err_and(|message| message.contains(cause)),
            "{}: {found:?}",
            crate::text::abridged(text, 60)
        );
    }
}
