//! A family with few members but many rows, or wide ones, keeps to its budget and to 1 GB.

use super::{Folder, Run};

fn check(claim: &str, flags: &str) -> Run {
    Folder::new().shell(&format!(
        "ulimit -d 1000000; skeletal check '{claim}' {flags} --jobs 2 --format json"
    ))
}

#[track_caller]
fn verdict(run: Run) -> String {
    run.rows()[0]["verdict"].as_str().unwrap().to_owned()
}

const THIN: &str = "all(g[0] < 5 for g in SKV(1400))";

#[test]
fn a_tall_thin_family_is_listed_in_little_memory() {
    let rows = check(THIN, "-n 2800 -m 0 -c 2 --budget 1e8").ends(0).rows();
    assert_eq!(rows[0]["verdict"], "holds");
    assert_eq!(rows[0]["objects"], "2801");
}

/// The first has tables of 8 million entries. The second has small tables, but each of its 10,001
/// vectors takes thousands of steps to find.
#[test]
fn tables_and_listing_are_paid_for() {
    assert_eq!(
        verdict(check(THIN, "-n 2800 -m 0 -c 2 --budget 1e7")),
        "skipped"
    );
    let all_of_s = "all(g[0] < 5 for g in S())";
    assert_eq!(
        verdict(check(all_of_s, "-n 10000 -m 0 -c 2 --budget 1e8")),
        "skipped"
    );
}

/// Each of these families has about 40 MB of tables.
#[test]
fn the_tables_of_many_families_are_not_held_together() {
    let claim = "all(next(iter(SKV(j)))[0] == 1 for j in range(960, 990))";
    assert_eq!(
        verdict(check(claim, "-n 2500 -m 0 -c 2 --budget 1e10")),
        "holds"
    );
}
