//! No mistake of the user's costs finished work, or a file.

use std::fs;

use crate::{Folder, project};

const GOOD: &str = "[[sweep]]\nn = '1..5'\nclaims = 'thm-12'\n";

fn conjecture(name: &str, claim: &str) -> String {
    format!("[[conjecture]]\nname = '{name}'\nclaim = '{claim}'\nn = 3\n")
}

#[test]
fn an_error_keeps_the_work_of_other_configs() {
    let folder = Folder::with("good.toml", GOOD);
    folder.write("typo.toml", conjecture("typo", "1 / (n - 3) > 0"));
    let command = "skeletal verify good.toml typo.toml --resume";
    folder.shell(command).ends(2).says("work is kept");
    folder.shell(command).ends(2).says("resuming: 5 pieces");
    folder.write("typo.toml", conjecture("typo", "1 / (n + 3) > 0"));
    folder.shell(command).ends(0).says("resuming: 5 pieces");
}

#[test]
fn a_mended_config_reuses_what_did_not_change_and_nothing_else() {
    let config = |bound: i32, divisor: i32| {
        let defined = conjecture("defined", "all(f(g) for g in S())");
        let typo = conjecture("typo", &format!("1 / {divisor} > 0"));
        format!("[define]\n'f(g)' = 'g[0] > {bound}'\n{GOOD}{defined}{typo}")
    };
    let folder = Folder::with("c.toml", config(-9, 0));
    folder.shell("skeletal verify c.toml").ends(2);
    folder.write("c.toml", config(0, 1));
    folder
        .shell("skeletal verify c.toml --resume")
        .ends(1)
        .says("resuming: 5 pieces");
    folder.shell("skeletal verify c.toml --out afresh").ends(1);
    assert_eq!(folder.files("reports"), folder.files("afresh"));
}

#[test]
fn an_error_with_no_work_leaves_no_journal() {
    let folder = Folder::with("c.toml", conjecture("typo", "1 / 0 > 0"));
    folder.shell("skeletal verify c.toml").ends(2);
    assert_eq!(folder.files("reports"), []);
}

#[test]
fn forgetting_to_resume_again_and_again_loses_nothing() {
    let stored = |name: &str| {
        fs::read_to_string(project(&format!("checks/tests/data/format-1/{name}"))).unwrap()
    };
    let long = stored("stored.journal");
    let folder = Folder::with("reports/stored.journal", &long);
    folder.write("stored.g6", stored("stored.g6"));
    for divisor in ["0", "(n - 3)", "(3 - n)"] {
        let typo = conjecture("typo", &format!("1 / {divisor} > 0"));
        folder.write("stored.toml", format!("{GOOD}{typo}"));
        folder
            .shell("skeletal verify stored.toml")
            .ends(2)
            .says("journal.previous");
        assert_eq!(folder.read("reports/stored.journal.previous"), long);
    }
    folder.write("stored.toml", stored("stored.toml"));
    folder
        .shell("skeletal verify stored.toml --resume")
        .ends(0)
        .says("resuming: 98 pieces");
}

#[test]
fn no_output_overwrites_an_input_or_another_output() {
    let folder = Folder::with("in/c.toml", GOOD);
    folder.write("in/c.md", GOOD);
    folder.write("in/adhoc.json", "[define]\n'f(g)' = '1'");
    folder.write("in/g.toml", "[[graphs]]\nfile = 'g.json'");
    folder.write("in/g.json", "0 1");
    folder
        .shell("skeletal verify in/c.toml --shard 0/1 --out in")
        .ends(0);
    let before = folder.files("in");
    for arguments in [
        "verify in/c.toml --junit reports/c.json",
        "verify in/c.toml --junit ./absent/../reports/c.md --check",
        "verify in/c.toml --junit reports/c.journal",
        "verify in/c.toml --junit in/c.toml",
        "verify in/c.md --out in/.",
        "verify in/c.toml --defs in/adhoc.json --out in",
        "merge in/c.shard-0-of-1.json --junit in/c.shard-0-of-1.json",
    ] {
        folder
            .shell(&format!("skeletal {arguments}"))
            .ends(2)
            .says("would overwrite");
    }
    folder
        .shell("skeletal verify in/c.toml --junit in")
        .ends(2)
        .says("a folder");
    assert_eq!(folder.files("in"), before);
    assert!(!folder.path("reports").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_error_stops_nothing() {
    let folder = Folder::with(
        "c.toml",
        format!("{GOOD}{}", conjecture("typo", "1 / 0 > 0")),
    );
    for flag in ["", "", "--resume"] {
        folder
            .shell(&format!("skeletal verify c.toml {flag} 2>/dev/full"))
            .ends(2);
    }
    folder.write("c.toml", GOOD);
    folder
        .shell("skeletal verify c.toml --resume 2>/dev/full")
        .ends(0);
}
