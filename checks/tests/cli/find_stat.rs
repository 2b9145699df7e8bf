use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use serde_json::json;

use crate::{best, json, skeletal};

#[test]
fn find_stat_answers_the_papers_question() {
    let claim = "sum(q**stat(g) * t**dinv(g) for g in SKV(k)) == qt_catalan(n)";
    let row = json(&["find-stat", claim, "-n", "1..6"])
        .ends(0)
        .rows()
        .remove(0);
    assert_eq!(row["confirmed_n"], json!([7, 8]));
    skeletal(&[
        "check",
        claim,
        "--define",
        &format!("stat(g) = {}", row["formula"].as_str().unwrap()),
        "-n",
        "9",
    ])
    .ends(0);
}

#[test]
fn planted_statistics_are_recovered() {
    let mut features = [
        "sum(g)",
        "n*min(g)",
        "max(g)",
        "pos(g)",
        "g.index(max(g))",
        "len(runs(g))",
        "dinv(g)",
        "n",
        "sum(1 for x in g if x > 0)",
        "g[-1]",
    ];
    let mut random = rand_pcg::Pcg64::seed_from_u64(2);
    for size in [1, 2, 2, 3] {
        let planted = features
            .partial_shuffle(&mut random, size)
            .0
            .iter()
            .map(|feature| format!("{}*{feature}", [-2, -1, 1, 2].choose(&mut random).unwrap()))
            .join(" + ");
        for claim in [
            format!("all(stat(g) == {planted} for g in S())"),
            format!("dist(stat(g) for g in S()) == dist({planted} for g in S())"),
        ] {
            let row = json(&["find-stat", &claim, "-n", "1..5"])
                .ends(0)
                .rows()
                .remove(0);
            skeletal(&[
                "check",
                &claim,
                "--define",
                &format!("stat(g) = {}", row["formula"].as_str().unwrap()),
                "-n",
                "8",
            ])
            .ends(0);
        }
    }
}

#[test]
fn find_stat_says_what_it_searched_and_takes_own_features() {
    let search = [
        "find-stat",
        "all(stat(g) == 2*(g[0]**3 % 5) + 1 for g in S())",
        "-n",
        "1..5",
        "--budget",
        "1e8",
    ];
    skeletal(&search)
        .ends(1)
        .says("integer combinations of 33 features");
    assert_eq!(
        json(&[&search[..], &["--feature", "g[0]**3 % 5"]].concat())
            .ends(0)
            .rows()[0]["formula"],
        "2*(g[0]**3 % 5) + 1"
    );
    skeletal(&["find-stat", "n > 0"]).ends(2).says("must call");
    skeletal(&["find-stat", "sum(stat(g) for g in S())"])
        .ends(2)
        .says("true or false");
}

#[test]
fn an_area_for_every_m_and_c_is_found_unaided() {
    let claim =
        "dist((stat(g), dinv(g)) for g in SKV(k)) == dist((area(g) - n, dinv(g)) for g in Dyck())";
    let row = best(
        "find-stat",
        &[
            claim, "-n", "1..4", "-m", "1..2", "-c", "1..3", "--budget", "4e9",
        ],
    );
    assert_eq!(row["confirmed_on"], json!(["m = 3", "c = 4"]));
    let definition = row["definition"].as_str().unwrap();
    skeletal(&[
        "check", claim, "--define", definition, "-n", "4", "-m", "5", "-c", "7",
    ])
    .ends(0);
}

#[test]
fn other_objects_have_statistics_too() {
    let descents = "sum(g[i] for i in range(1, n) if w[i-1] > w[i])";
    for claim in [
        format!("all(stat(g, w) == {descents} for g, w in Labeled(n - 1))"),
        format!("all(stat((g, w)) == {descents} for g, w in Labeled(n - 1))"),
    ] {
        assert_eq!(
            best("find-stat", &[&claim, "-n", "1..4", "--budget", "3e9"])["confirmed_n"][0],
            5
        );
    }
    let level = "sum(q**stat(D) for D in Critical(G, n - 1)) == tutte(G)(q=1, t=q) \
        or len(edges(G)) != binomial(n + 1, 2)";
    assert_eq!(
        best("find-stat", &[level, "--vertices", "2..4"])["formula"],
        "binomial(n, 2) - sum(g)"
    );
    let area = "all(stat(x) == rational_area(x, a, b) for x in RationalDyck(a, b))";
    let row = best(
        "find-stat",
        &[
            area,
            "--let",
            "a=2..5",
            "--let",
            "b=2..5",
            "--where",
            "gcd(a, b) == 1",
        ],
    );
    assert_eq!(
        row["confirmed_on"],
        json!(["a = 6", "a = 7", "b = 6", "b = 7"])
    );
}

#[test]
fn a_claim_without_equations_is_searched_too() {
    let claim = "all(0 <= stat(g) - max(g[i] - i for i in range(n)) < 1 for g in S())";
    assert_eq!(
        best(
            "find-stat",
            &[claim, "-n", "1..4", "-m", "2", "--budget", "1e9"]
        )["confirmed_n"],
        json!([5, 6])
    );
}

#[test]
fn samples_confirm_no_statistic() {
    let claim = "all(stat(g) * g[0] == len(runs(g)) * g[0] for g in Dyck())";
    let arguments = [
        "find-stat",
        claim,
        "-n",
        "2..3",
        "--group",
        "Q",
        "--samples",
        "30",
    ];
    let row = json(&arguments).ends(0).rows().remove(0);
    assert_eq!(
        json!([row["confirmed_n"], row["sampled_n"]]),
        json!([[], [2, 3, 4, 5]])
    );
    skeletal(&arguments)
        .says("NOT confirmed")
        .says("only samples");
}

#[test]
fn an_answer_that_fails_at_a_larger_slope_says_so() {
    let claim = "all(stat(g) == min(m, 2) * 5**min(m - 1, 0) + 7**m * (m > 2) for g in Dyck())";
    skeletal(&[
        "find-stat",
        claim,
        "-n",
        "1..3",
        "-m",
        "1..2",
        "--budget",
        "2e7",
    ])
    .ends(0)
    .says("FAILS on m = 3");
}

#[test]
fn no_answer_depends_on_the_threads() {
    let claim = "dist(stat(g) for g in S()) == dist(sum(abs(x - 1) for x in g) for g in S())";
    let run = |jobs| {
        json(&[
            "find-stat",
            claim,
            "-n",
            "1..4",
            "--budget",
            "3e8",
            "-j",
            jobs,
        ])
        .out
    };
    assert_eq!(run("1"), run("5"));
}
