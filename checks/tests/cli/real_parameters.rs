//! Real parameters, and the built-in claims on the regions route.

use serde_json::json;

use crate::{Folder, json, skeletal};

#[test]
fn theorem_12_has_a_region_for_each_integer_vector_of_the_steepest_slope() {
    let rows = json(&["verify", "--only", "thm-12", "-n", "6", "-m", "real(0, 1)"]).rows();
    let fields = ["m", "group", "verdict", "coverage", "objects", "fails_for"];
    assert_eq!(
        json!(fields.map(|field| &rows[0][field])),
        json!(["real(0, 1)", "R", "holds", "exhaustive", "462", []])
    );
}

#[test]
fn regions_and_cells_give_the_same_verdicts() {
    let verdicts = |m: &str| {
        let rows = json(&["verify", "-n", "2..3", "-m", m, "--group", "R"]).rows();
        let verdict = |row: &serde_json::Value| {
            assert_eq!(row["coverage"], "exhaustive");
            json!([row["claim"], row["n"], row["verdict"]])
        };
        rows.iter().map(verdict).collect::<Vec<_>>()
    };
    let by_cells = verdicts("1/2");
    assert!(by_cells.iter().any(|verdict| verdict[2] == "fails"));
    assert_eq!(verdicts("real(1/2, 1/2)"), by_cells);
}

#[test]
fn an_irrational_slope_is_exhausted_unless_samples_are_asked_for() {
    let coverage = |more: &[&str]| {
        let flags = ["verify", "--only", "lem-16", "-n", "3", "-m", "sqrt(2)"];
        json(&[&flags, more].concat()).rows()[0]["coverage"].clone()
    };
    assert_eq!(coverage(&[]), "exhaustive");
    assert_eq!(coverage(&["--samples", "1000"]), "sampled");
    assert_eq!(coverage(&["--height", "2"]), "bounded");
}

#[test]
fn both_parameters_may_be_real() {
    let flags = ["-n", "3", "-m", "real(0, 2)", "-c", "real(1, 3)"];
    let rows = json(&[&["verify", "--only", "lem-16"], &flags[..]].concat()).rows();
    assert_eq!(rows[0]["coverage"], "exhaustive");
    assert_eq!(rows[0].get("fails_for"), None);
}

#[test]
fn slopes_without_a_bound_are_sampled_and_say_why() {
    skeletal(&[
        "verify",
        "--only",
        "lem-16",
        "-n",
        "2",
        "-m",
        "real(0, inf)",
    ])
    .ends(0)
    .says("no counterexample")
    .says("Sampled at n = 2, since it has too many regions for the budget.");
}

#[test]
fn a_failure_is_drawn_and_its_command_finds_it_again() {
    let folder = Folder::new();
    let claim = ["verify", "--only", "erratum-a2-prime", "-n", "2..3"];
    let run = folder.run(&[&claim[..], &["-m", "real(1/2, 2)", "--out", "out"]].concat());
    let run = run.ends(0).says("n = 3: fails for every m in [1/2, 2]");
    let figure = folder.read("out/adhoc.figure-erratum-a2-prime-values.svg");
    assert!(figure.contains("n = 2") && figure.contains("n = 3"));
    let (_, rest) = run.out.split_once("reproduce").unwrap();
    let command = rest.lines().next().unwrap();
    assert!(command.contains("-m 1 "), "{command}");
    folder.shell(command).ends(0).says("fails, as expected");
}

#[test]
fn a_bad_range_is_refused_with_its_cause() {
    for (flags, cause) in [
        ("-m real(1)", "two ends"),
        ("-m real[0,1]", "two ends"),
        ("-m real(-1,1)", "cannot be negative"),
        ("-m real(2,1)", "no value that m can take"),
        ("-c real(0,0)", "no value that c can take"),
        ("-m real(sqrt(2),sqrt(3))", "one square root"),
        ("-m real(0,sqrt(2)) -c sqrt(3)", "different square roots"),
        ("-m real(0,1) --group Q", "needs the group R"),
        ("-m real(0,1) --where m>0", "cannot use `m`"),
    ] {
        let arguments = ["verify", "-n", "2"].into_iter().chain(flags.split(' '));
        skeletal(&arguments.collect::<Vec<_>>()).ends(2).says(cause);
    }
    for command in [["eval", "m"], ["list", "S()"], ["guess", "len(S())"]] {
        skeletal(&[&command[..], &["-m", "real(0, 1)"]].concat())
            .ends(2)
            .says("needs fixed values of m and c");
    }
}
