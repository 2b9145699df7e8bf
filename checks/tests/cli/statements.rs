//! What the built-in claims and the sampler cover.

use std::fs;

use serde_json::Value;

use crate::{Folder, json, project, skeletal};

fn first_witness(claim: &str, n: &str) -> Value {
    let run = json(&["check", claim, "-n", n, "--group", "R", "--samples", "1000"]).ends(1);
    run.rows()[0]["witness"]["g"].clone()
}

#[test]
fn false_claims_over_the_reals_fail() {
    assert!(first_witness("all(min(g) > -1 for g in S())", "3").is_string());
    assert!(first_witness("all(g[0] >= 1/20 for g in Dyck())", "1").is_string());
    assert!(first_witness("all(area(g) > 1/100 for g in Dyck())", "3").is_string());
}

#[test]
fn samples_find_counterexamples_to_products() {
    assert_eq!(
        first_witness("all(min(g)**3 > -1 for g in S())", "3"),
        "(-1, 0, 1)"
    );
    assert!(first_witness("all(g[0]*g[0] >= 1/400 for g in Dyck())", "1").is_string());
    assert!(first_witness("all(area(g)**2 > 1/10**4 for g in Dyck())", "3").is_string());
}

#[test]
fn the_pictures_in_the_manual_are_what_the_program_draws() {
    let pictures = [
        ("dyck-path", &["1,2,1,2,3,2"][..]),
        ("skeletal-path", &["0,1,0,1,2,1"]),
        ("labeled-path", &["--function", "3,1,5,3,1,3"]),
    ];
    for (name, object) in pictures {
        let command = [&["show", "--draw", "svg"], object].concat();
        let stored = fs::read_to_string(project(&format!("docs/figures/{name}.svg"))).unwrap();
        assert_eq!(
            skeletal(&command).out,
            stored,
            "redraw {name}.svg with {command:?}"
        );
    }
}

fn only_row(arguments: &[&str]) -> Value {
    let mut rows = json(&[&["verify", "--out", "."], arguments].concat())
        .ends(0)
        .rows();
    assert_eq!(rows.len(), 1);
    rows.remove(0)
}

#[test]
fn a_row_counts_the_objects_that_met_the_hypothesis() {
    // The stable configurations, less those in which the i-th poorest vertex has i chips.
    let lemma = only_row(&["--only", "lem-34", "-n", "4"]);
    assert_eq!(lemma["met"], (4_u64.pow(4) - 5_u64.pow(3)).to_string());
    assert_eq!(
        only_row(&["--only", "firing-chain", "-n", "3"])["met"],
        "64"
    );
    assert!(only_row(&["--only", "lem-14", "-n", "1"])["met"].is_null());
    for engine in ["auto", "reference"] {
        // Of the ten vectors of S, each is skeletal for some k.
        let row = only_row(&["--only", "thm-4", "-n", "3", "--engine", engine]);
        assert_eq!(row["met"], "10");
    }
}

#[test]
fn a_multiplicity_gives_each_edge_each_weight() {
    let config = "[[graphs]]\nvertices = 2\nmultiplicity = 3\nclaims = 'thm-2'\n";
    let run = Folder::with("edge.toml", config).run(&["verify", "edge.toml", "--format", "json"]);
    let row = &run.ends(0).rows()[0];
    assert_eq!(row["multiplicity"], 3);
    // For each of two sinks and each weight w, the configurations from −1 to w.
    assert_eq!(row["objects"], (2 * (3 + 4 + 5)).to_string());
}

#[test]
fn the_slope_m_dinv_gives_the_higher_polynomials() {
    let row = only_row(&["--only", "higher-qt-catalan", "-n", "5", "-m", "2"]);
    assert_eq!(
        (&row["verdict"], &row["objects"]),
        (&"holds".into(), &"273".into())
    );
}

#[test]
fn long_numbers_count_against_the_budget() {
    let verdict = |m: &str, group: &[&str], budget: &str| {
        let flags = ["verify", "--only", "a2-prime", "-n", "2", "--samples", "20"];
        let run = json(&[&flags[..], &["-m", m, "--budget", budget], group].concat());
        run.rows()[0]["verdict"].clone()
    };
    assert_eq!(verdict("sqrt(2)", &[], "1e6"), "holds");
    assert_eq!(verdict("10**300*sqrt(2)", &[], "1e6"), "skipped");
    assert_eq!(verdict("10**300*sqrt(2)", &[], "1e10"), "holds");
    assert_eq!(verdict("sqrt(2)/3", &["--group", "R"], "1e7"), "holds");
    assert_eq!(
        verdict("sqrt(2)/3**600", &["--group", "R"], "1e7"),
        "skipped"
    );
}

#[test]
fn the_page_of_statements_gives_each_claim_its_window() {
    let page = fs::read_to_string(project("docs/statements.md")).unwrap();
    let rows = json(&["claims"]).rows();
    for row in rows
        .iter()
        .filter(|row| row["expect"] == "holds" && row["window"] != "figures")
    {
        let id = format!("`{}`", row["claim"].as_str().unwrap());
        let window = format!("` | {}", row["window"].as_str().unwrap());
        assert!(
            page.lines()
                .any(|line| line.contains(&id) && line.contains(&window)),
            "{row}"
        );
    }
}
