use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use serde_json::json;

use crate::{Folder, json, skeletal};

#[test]
fn every_guess_passes_check_beyond_its_terms() {
    let schroeder = "sum(binomial(n + j, 2*j) * catalan(j) for j in range(n + 1))";
    for (expression, best) in [
        (
            "len(Dyck(n=n, m=2, c=3))",
            "3*binomial(3*n + 3, n)/(3*n + 3)",
        ),
        (
            "sum(binomial(n - j, j) for j in range(n))",
            "fibonacci(n + 1)",
        ),
        (
            schroeder,
            "(n + 1)*a(n) == (6*n - 3)*a(n-1) - (n - 2)*a(n-2)",
        ),
        ("sum(j*j for j in range(n + 1))", "n*(n + 1)*(2*n + 1)/6"),
        ("len(SKF(0, n=n))", "(n + 1)**(n - 1)"),
        (
            "prod(range(1, 2*n, 2))",
            "factorial(2*n)/(2**n*factorial(n))",
        ),
        ("sum(j * 2**j for j in range(n))", "n*2**n - 2*2**n + 2"),
    ] {
        let rows = json(&["guess", expression, "-n", "1..12"]).ends(0).rows();
        assert_eq!(rows[0]["formula"], best);
        for formula in rows.iter().map(|row| row["formula"].as_str().unwrap()) {
            let claim = if formula.contains("a(n)") {
                formula.to_owned()
            } else {
                format!("a(n) == {formula}")
            };
            skeletal(&[
                "check",
                &claim,
                "--define",
                &format!("a(n) = {expression}"),
                "-n",
                "5..18",
                "--strict",
            ])
            .ends(0);
        }
    }
    assert_eq!(
        json(&["guess", "--terms", "1 1 2 5 14", "--start", "0"]).rows()[0]["formula"],
        "catalan(n)"
    );
}

#[test]
fn guess_finds_nothing_in_noise() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    for (length, largest) in [(6, 1000), (10, 10), (14, 100), (30, 5), (60, 1_000_000)] {
        skeletal(&[
            "guess",
            "--terms",
            &(0..length)
                .map(|_| random.random_range(1..=largest))
                .join(","),
        ])
        .ends(1)
        .says("no formula");
    }
    skeletal(&["guess", "--terms", "1,2,3"])
        .ends(1)
        .says("too few terms");
    skeletal(&["guess", "len(SKV(0) & SKV(k))"])
        .ends(2)
        .says("choose one k");
}

#[test]
fn guess_looks_terms_up() {
    let folder = Folder::with(
        "stripped",
        "# made up\nA000001 ,7,3,9,4,1,8,\nA000002 ,13,9,4,1,\n",
    );
    folder
        .run(&["guess", "--terms", "3,9,4,1", "--oeis", "stripped"])
        .ends(0)
        .says("OEIS: A000001\n");
}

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
