//! Conjectures over infinite families and with real parameters, on the regions route.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use skeletal_core::Number;
use skeletal_core::regions::{Interval, Intervals};

use crate::{Folder, json, skeletal};

const GAIN: &str = "all(area(dyck(g)) - area(g) <= m*n*(n-1) for g in S())";

/// The flags are parted by spaces.
fn rows(claim: &str, flags: &str) -> Vec<Value> {
    let arguments = ["check", claim].into_iter().chain(flags.split(' '));
    json(&arguments.collect_vec()).rows()
}

fn row(claim: &str, flags: &str) -> Value {
    rows(claim, flags).remove(0)
}

fn fails_for(claim: &str, flags: &str) -> Intervals {
    let row = row(claim, flags);
    assert_eq!(row["coverage"], "exhaustive", "{claim}: {row}");
    let parts = row["fails_for"].as_array().unwrap().iter();
    let interval = |part: &Value| part.as_str().unwrap().parse::<Interval>().unwrap();
    parts.map(interval).collect()
}

#[track_caller]
fn is_decided(claim: &str, flags: &str, verdict: &str) -> Value {
    let row = row(claim, flags);
    let found = json!([row["verdict"], row["coverage"], row["route"]]);
    assert_eq!(
        found,
        json!([verdict, "exhaustive", "regions"]),
        "{claim}: {row}"
    );
    row
}

/// These were found independently, by a program built on Z3.
#[test]
fn the_slopes_at_which_known_claims_fail() {
    for (claim, flags, slopes) in [
        (
            "all(min(g) > -1 for g in S())",
            "-n 3 -m real(0,inf)",
            "(1/2, inf)",
        ),
        (
            GAIN,
            "-n 3 -m real(0,2)",
            "(0, 1/2), (1/2, 1), (1, 3/2), (3/2, 2)",
        ),
        (
            "all(area(g) > -1 for g in SKV(0))",
            "-n 4 -m real(0,inf)",
            "(1/6, inf)",
        ),
        (
            "all(len(runs(g)) > 1 or area(g) != 7/2 for g in Dyck())",
            "-n 3 -m real(0,inf)",
            "[1/6, 7/6)",
        ),
        (
            "all(area(g) > -m*binomial(n-1, 2) for g in SKV(1))",
            "-n 5 -m real(0,inf)",
            "",
        ),
    ] {
        assert_eq!(fails_for(claim, flags).to_string(), slopes, "{claim}");
    }
}

#[test]
fn claims_that_fail_on_a_small_part_are_refuted_in_every_dense_group() {
    for (claim, n) in [
        ("all(min(g) > -1 for g in S())", 3),
        ("all(g[0] >= 1/20 for g in Dyck())", 1),
        ("all(area(g) > 1/100 for g in Dyck())", 3),
    ] {
        for group in ["Q", "R", "Z[sqrt2]", "Q(sqrt5)"] {
            let row = is_decided(claim, &format!("-n {n} --group {group}"), "fails");
            let g = row["witness"]["g"].as_str().unwrap();
            is_true(&format!("{g} in S()"), &format!("-n {n} --group {group}"));
        }
    }
}

#[track_caller]
fn is_true(claim: &str, flags: &str) {
    assert_eq!(row(claim, flags)["verdict"], "holds", "{claim}");
}

#[test]
fn each_operation_on_real_values_splits_where_it_must() {
    for (claim, slopes) in [
        ("m in range(1, 4, 2)", "[0, 1), (1, 3), (3, 4]"),
        ("not m", "(0, 4]"),
        ("len({m, 1, 4 - m}) == 3", "[1, 1], [2, 2], [3, 3]"),
        ("{2: 0}.get(m, 1) == 1", "[2, 2]"),
        ("m % 2 < 1", "[1, 2), [3, 4)"),
        ("m // -3 == -1", "[0, 0], (3, 4]"),
        ("ceil(m) == int(m)", "(0, 1), (1, 2), (2, 3), (3, 4)"),
        ("abs(m - 2) >= 1", "(1, 3)"),
        ("floor(5/(m + 1)) != 2", "(2/3, 3/2]"),
        ("1/(m - 5) > -1/2", "[3, 4]"),
        ("sorted([m, 1, 3]).index(m) != 1", "(1, 3]"),
        ("m != 2 or (0, 1, 2, 3)[m:] == (2, 3) and m**m == m*m", ""),
        ("m*sqrt(2) < 2", "[sqrt(2), 4]"),
        (
            "10**30*m != 1",
            "[1/1000000000000000000000000000000, 1/1000000000000000000000000000000]",
        ),
        ("(1, 2) in S()", "[0, 1)"),
    ] {
        assert_eq!(
            fails_for(claim, "-n 2 -m real(0,4)").to_string(),
            slopes,
            "{claim}"
        );
    }
}

#[test]
fn quantifiers_of_one_kind_nest() {
    for (claim, slopes) in [
        (
            "all(g[1] - h[1] < 2 for g in S() for h in Dyck())",
            "(1, 3]",
        ),
        (
            "all(all(g[1] - h[1] < 2 for h in Dyck()) for g in S())",
            "(1, 3]",
        ),
        (
            "all(g[1] <= 2 + j for j in (5, 0, 7) for g in S())",
            "(1, 3]",
        ),
        (
            "all(g[1] <= 3 for g in S()) and all(g[0] > -1 for g in S())",
            "(1, 3]",
        ),
        ("not any(g[1] > 2 for g in S())", "(1, 3]"),
        ("all(g[0] > -1 for g in SKV(0) - Dyck())", "(1, 3]"),
        ("any(g[1] > 2 for g in S())", "[0, 1]"),
        (
            "any(any(g[1] - h[1] >= 2 for h in Dyck()) for g in S())",
            "[0, 1]",
        ),
        (
            "all(w == (1, 2) or g[1] < 2 for g, w in Labeled(1))",
            "(1, 3]",
        ),
    ] {
        assert_eq!(
            fails_for(claim, "-n 2 -m real(0,3)").to_string(),
            slopes,
            "{claim}"
        );
    }
    for claim in [
        "all(any(h[0] < g[0] for h in S()) for g in S())",
        "all(g[0] > 5 for g in S()) or all(g[0] > 6 for g in S())",
        "sum(area(g) for g in S()) > 0",
    ] {
        skeletal(&["check", claim, "-n", "2", "--group", "R"])
            .ends(2)
            .says("infinite");
    }
}

#[test]
fn definitions_and_python_functions_run_on_regions() {
    let python = "def rises(g):\n    count = 0\n    for a, b in zip(g, g[1:]):\n        if b > a + 1:\n            count += 1\n    return count\n";
    let folder = Folder::with("stats.py", python);
    let flags = ["-n", "3", "-m", "real(0,2)", "--defs", "stats.py"];
    let below = "below(g) = all(rises(g) + rises(h) < 4 for h in S())";
    let claim = ["check", "all(below(g) for g in S())", "--define", below];
    folder
        .run(&[&claim[..], &flags].concat())
        .ends(1)
        .says("FAILS for m in (1, 2]; holds for every other m in [0, 2]");
}

#[test]
fn a_real_intercept_can_be_divided_by() {
    let claim = "all(floor(g[1]/c) == g[1] // c < 2 for g in S())";
    assert_eq!(
        fails_for(claim, "-n 2 -c real(1/4,3)").to_string(),
        "[1/4, 1]"
    );
    let row = is_decided(
        "all(g[0] <= 1 for g in S())",
        "-n 1 -m real(0,1) -c real(0,2)",
        "fails",
    );
    assert_eq!(row["witness"], json!({"m": "0", "c": "2", "g": "(2,)"}));
}

#[test]
fn an_example_or_a_counterexample_lies_in_the_group() {
    let (never, sometimes) = (
        "all(2*g[0] != 1 for g in S())",
        "any(2*g[0] == 1 for g in S())",
    );
    is_decided(never, "-n 1 --group Q", "fails");
    is_decided(sometimes, "-n 1 --group Q", "holds");
    is_decided(
        "any(g[0] > 1 for g in S())",
        "-n 1 --group Z[sqrt2]",
        "fails",
    );
    let sampled = row(never, "-n 1 --group Z[sqrt2]");
    assert_eq!(
        json!([sampled["verdict"], sampled["coverage"]]),
        json!(["holds", "sampled"])
    );
    assert_eq!(
        row(sometimes, "-n 1 --group Z[sqrt2]")["verdict"],
        "skipped"
    );
    let halved = row(
        "all((g[0]/2,) in S() for g in S())",
        "-n 1 --group Z[sqrt2]",
    );
    assert_eq!(
        json!([halved["verdict"], halved["coverage"]]),
        json!(["fails", "sampled"])
    );
}

#[test]
fn what_regions_cannot_decide_is_sampled_with_the_reason() {
    for (claim, flags, reason) in [
        (
            "all(g[0]*g[1] > 0 for g in Dyck())",
            "-n 2 --group Q",
            "multiplies",
        ),
        (
            "all(m*g[0] >= 0 for g in Dyck())",
            "-n 2 -m real(0,1)",
            "multiplies",
        ),
        (
            "all(g[0]**2 > 0 for g in Dyck())",
            "-n 2 --group R",
            "power",
        ),
        (
            "all(len(sorted(g)) == n for g in S())",
            "-n 16 --group R --budget 1e9",
            "too many regions",
        ),
        ("floor(m) <= m", "-n 1 -m real(0,inf)", "too many regions"),
    ] {
        let row = row(claim, flags);
        assert_eq!(
            json!([row["verdict"], row["coverage"]]),
            json!(["holds", "sampled"]),
            "{claim}"
        );
        assert!(
            row["why_sampled"].as_str().unwrap().contains(reason),
            "{row}"
        );
    }
    let row = row("all(m*g[0] < 1/2 for g in Dyck())", "-n 1 -m real(0,1)");
    assert_eq!(
        json!([row["verdict"], row["fails_for"]]),
        json!(["fails", null])
    );
}

/// The survey does not come upon the one region with a product.
#[test]
fn a_run_that_gives_out_on_the_way_keeps_a_counterexample_and_claims_no_more() {
    let outcome = |least: i64| {
        let rare_product = "g[:3] != (1/3, 1/5, 1/7) or g[3]*m < 9";
        let claim =
            format!("all(sum(floor(x) for x in g) > {least} and ({rare_product}) for g in S())");
        let row = row(&claim, "-n 4 -m real(0,2)");
        json!([row["verdict"], row["route"], row["fails_for"]])
    };
    assert_eq!(outcome(-3), json!(["fails", "regions", null]));
    assert_eq!(outcome(-99), json!(["holds", "samples", null]));
}

#[test]
fn an_error_on_one_plane_is_found_and_shown_with_numbers() {
    let claim = "all(g[0] != 17/19 or 1/(19*g[0] - 17) > 0 for g in S())";
    skeletal(&["check", claim, "-n", "1", "--group", "R"])
        .ends(2)
        .says("division by zero")
        .says("g = (17/19,)");
}

#[test]
fn threads_and_shards_give_the_same_bytes() {
    let config = "[[conjecture]]\nclaim = 'all(len(set(floor(x) for x in g)) < n or m > 3/2 for g in S())'\n\
        n = 7\nm = 'real(0, 2)'\nexpect = 'fails'";
    let folder = Folder::with("c.toml", config);
    folder
        .run(&["verify", "c.toml", "--jobs", "1", "--out", "whole"])
        .ends(0);
    for shard in ["0/3", "1/3", "2/3"] {
        folder
            .run(&["verify", "c.toml", "--shard", shard, "--out", "shards"])
            .ends(0);
    }
    let shards = folder.files("shards").into_iter();
    let with_failures = shards.filter(|(_, text)| text.contains("\"found\""));
    assert!(with_failures.count() > 1);
    folder
        .shell("skeletal merge shards/*.json --out merged")
        .ends(0);
    assert_eq!(folder.files("merged"), folder.files("whole"));
}

/// A term whose only denominator is 1, so that its corners lie on a coarse lattice.
fn term(random: &mut Pcg64, depth: u32) -> String {
    let atoms = [
        "g[0]",
        "g[1]",
        "g[0]",
        "g[1]",
        "m",
        "1",
        "floor(g[0])",
        "pos(g)",
        "dinv(g)",
    ];
    if depth == 0 {
        return atoms.choose(random).unwrap().to_string();
    }
    let [x, y] = [(); 2].map(|()| term(random, depth - 1));
    match random.random_range(0..4) {
        0 => format!("({x} - {y})"),
        1 => format!("({x} + {y})"),
        2 => format!("min({x}, {y})"),
        _ => format!("len({{{x}, {y}}})"),
    }
}

#[test]
fn generated_claims_fail_for_the_same_slopes_on_a_fine_lattice() {
    let (mut random, mut partial) = (Pcg64::seed_from_u64(15), 0);
    for _ in 0..30 {
        let [x, y, z] = [1, 1, 0].map(|depth| term(&mut random, depth));
        let relation = ["<", "<=", "!="].choose(&mut random).unwrap();
        let family = ["S()", "Dyck()", "SKV(0)"].choose(&mut random).unwrap();
        let claim = format!("all({x} {relation} {y} + {z} for g in {family})");
        let slopes = fails_for(&claim, "-n 2 -m real(0,2)");
        let on_lattice = rows(
            &claim,
            "-n 2 -m 0,1/4,1/3,1/2,2/3,1,5/4,3/2,2 --group (1/72)Z",
        );
        for row in &on_lattice {
            let m: Number = row["m"].as_str().unwrap().parse().unwrap();
            assert_eq!(
                row["verdict"] == "fails",
                slopes.contains(&m),
                "{claim} at m = {m}"
            );
        }
        partial += usize::from(!on_lattice.iter().map(|row| &row["verdict"]).all_equal());
    }
    assert!(partial >= 5, "only {partial} claims depend on the slope");
}
