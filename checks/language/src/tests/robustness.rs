//! Any text is evaluated or refused, without a panic.

use proptest::prelude::*;

const TOKENS: [&str; 40] = [
    "(",
    ")",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ":",
    "0",
    "1",
    "-2",
    "3/2",
    "2**63",
    "n",
    "q",
    "x",
    "+",
    "-",
    "*",
    "/",
    "//",
    "%",
    "**",
    "&",
    "<",
    "==",
    "in",
    "not",
    "if",
    "else",
    "for x in",
    "lambda x:",
    "S()",
    "sum",
    "range",
    "dinv",
    ".index",
    "√2",
];

const LINES: [&str; 24] = [
    "\n    ",
    "\n        ",
    "\n",
    "x = [g]",
    "x = {1: g}",
    "x += x",
    "x[0] = x",
    "x.append(x)",
    "del x",
    "for x in x:",
    "while x:",
    "if x:",
    "else:",
    "def h():",
    "nonlocal x",
    "return x",
    "return f(x)",
    "yield x",
    "break",
    "x = h()",
    "x, *y = x",
    "x = iter(x)",
    ";",
    "'",
];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]

    #[test]
    fn any_tokens_are_evaluated_or_refused(tokens in prop::collection::vec(prop::sample::select(&TOKENS[..]), 1..8)) {
        crate::fuzzing::expression(&tokens.join(" "));
    }

    #[test]
    fn any_builtin_takes_any_values(name: prop::sample::Index, object in prop::sample::select(&["(1, 2).", "[1, 2].", "{1, 2}.", "{1: 2}.", "Counter((1, 1)).", "(5).", "S()."][..]), arguments in prop::collection::vec(prop::sample::select(&["0", "1", "-1", "2**63 - 1", "-2**63", "10**30", "1/2", "()", "(1, 2, 3)", "(1, 2**62, -2**63)", "(1/2, √2)", "q + t", "{1: 2}", "S()", "abs", "range(2**62)", "n=2", "m=0", "c=10**30"][..]), 0..4)) {
        let names: Vec<_> = crate::ir::Builtin::all().collect();
        let builtin = name.get(&names);
        let name = builtin.name();
        crate::fuzzing::expression(&format!("{}{name}({})", if builtin.is_method() { object } else { "" }, arguments.join(", ")));
    }

    #[test]
    fn any_statements_are_run_or_refused(parts in prop::collection::vec(prop::sample::select(&LINES[..]), 1..10)) {
        let file = format!("def f(g):\n    x = [0]\n    {}", parts.concat());
        super::on_a_large_stack(|| crate::fuzzing::file(&file));
    }

    #[test]
    fn any_text_is_evaluated_or_refused(text in "\\PC{0,12}") {
        crate::fuzzing::expression(&text);
        crate::fuzzing::file(&text);
    }
}
