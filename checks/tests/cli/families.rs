//! `RationalDyck`, `Sequences` and `Critical` are full members of the program.

use crate::{Folder, json, skeletal};

const DYCK: &str = "Sequences(n, lambda s: range(1, s[-1] + 2) if s else [1])";

/// For each family, a sum and a late counterexample, in many pieces.
fn config() -> String {
    let wheel = "[(0, v) for v in range(1, 9)] + [(v, v % 8 + 1) for v in range(1, 9)]";
    let families = [
        (DYCK.to_owned(), "catalan(n)", "x[-1] < n - 1"),
        (
            "RationalDyck(n, 13)".to_owned(),
            "binomial(24, 11) / 24",
            "x[1] < 1 or x[5] < 5",
        ),
        (format!("Critical({wheel}, 2)"), "2205", "x[0] < 2"),
    ];
    let tables = families.map(|(family, size, late)| {
        format!(
            "[[conjecture]]\nclaim = 'sum(q**x[-1] for x in {family})(q=1) == {size}'
            [[conjecture]]\nclaim = 'all({late} for x in {family})'\nexpect = 'fails'\n"
        )
    });
    format!("n = 11\n{}", tables.concat())
}

#[test]
fn threads_and_shards_give_the_same_report() {
    let folder = Folder::with("c.toml", config());
    folder
        .run(&["verify", "c.toml", "--jobs", "1", "--out", "one"])
        .ends(0);
    folder
        .run(&["verify", "c.toml", "--jobs", "3", "--out", "three"])
        .ends(0);
    assert_eq!(folder.files("one"), folder.files("three"));
    folder
        .shell("for i in 0 1 2; do skeletal verify c.toml --shard $i/3 --out shards; done; skeletal merge shards/*.json --out merged")
        .ends(0);
    assert_eq!(folder.files("one"), folder.files("merged"));
}

#[test]
fn the_first_counterexample_is_that_of_the_same_members_in_another_family() {
    let pairs = [
        (DYCK, "Dyck()", "11"),
        ("RationalDyck(n, n)", "SKP(n-1)", "11"),
        ("Critical(combinations(range(n+1), 2), 1)", "SKC(1)", "5"),
    ];
    for (own, papers, n) in pairs {
        let [own, papers] = [own, papers].map(|family| {
            let claim = format!("all(x[1] + x[3] < 4 or x[-1] != 3 or x[2] < 2 for x in {family})");
            json(&["check", &claim, "-n", n]).ends(1).rows().remove(0)
        });
        assert!(own["witness"].is_object());
        assert_eq!(own["witness"], papers["witness"]);
        assert_eq!(own["objects"], papers["objects"]);
    }
}

#[test]
fn they_are_listed_guessed_and_searched() {
    skeletal(&["list", "RationalDyck(a, 3)", "--let", "a=2"])
        .ends(0)
        .says("(0, 1)");
    skeletal(&["list", "Critical(G, 0)", "--vertices", "3"])
        .ends(0)
        .says("(1, 1)");
    let endless = Folder::new()
        .shell("(skeletal list 'Sequences(n, lambda s: [0, 1])' -n 60 || true) | head -n 3");
    endless.says("0, 1, 0)");
    skeletal(&["guess", &format!("len({DYCK})"), "-n", "1..9"])
        .ends(0)
        .says("catalan(n)");
    let claim = format!("sum(q**stat(g) for g in {DYCK}) == qt_catalan(n)(t=1)");
    skeletal(&["find-stat", &claim, "-n", "1..5"]).ends(0);
}

#[test]
fn a_graph_with_an_irrational_weight_has_no_listing() {
    let folder = Folder::with("g.txt", "0 1 sqrt(2)\n1 2\n");
    let run = |text| folder.run(&["eval", text, "--graph", "g.txt"]);
    run("len(Critical(G, 0))")
        .ends(2)
        .says("irrational weight sqrt(2)");
    run("reduced(G, (5, 0), 0)")
        .ends(0)
        .says("(5-2*sqrt(2), 0)");
}

#[test]
fn the_printed_prelude_can_be_changed_and_used() {
    let folder = Folder::new();
    let line =
        "skeletal functions --prelude | sed 's|// 2 - sum(x)|// 2 - sum(x) + 700|' > mine.py";
    folder.shell(line).ends(0);
    folder
        .run(&[
            "eval",
            "rational_area((0, 0, 1), 3, 5)",
            "-n",
            "1",
            "--defs",
            "mine.py",
        ])
        .ends(0)
        .says("703");
}
