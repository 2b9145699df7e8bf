//! Work that release 0.1.0 stored is finished and judged as that release would have.
//!
//! That release wrote the files in `data/format-1`. Never write them again. `broad.journal` is its
//! header, and then the pieces of its shard 0 of 2, so that every long task is half done.

use std::fs;

use serde_json::Value;

use crate::{Folder, Run, project, rows};

fn stored(name: &str) -> String {
    project(&format!("checks/tests/data/format-1/{name}"))
}

/// A folder with stored files in `reports`.
fn holding(names: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in names {
        folder.write(&format!("reports/{name}"), fs::read(stored(name)).unwrap());
    }
    folder
}

/// Each row of the first release is there, with what that release found.
#[track_caller]
fn assert_as_released(run: Run) {
    let now = run.ends(0).rows();
    let released = rows(&fs::read_to_string(stored("broad.json")).unwrap());
    let agree = |fields: &[&str], old: &Value, new: &Value| {
        fields.iter().all(|&field| old[field] == new[field])
    };
    let case = ["claim", "n", "m", "c", "k", "group", "graph", "complexes"];
    let found = ["verdict", "coverage", "objects", "witness", "count"];
    let mut changes = Vec::new();
    for old in &released {
        let has_same_sides =
            |new: &Value| !old["statement"].is_null() || old["sides"] == new["sides"];
        match now.iter().find(|new| agree(&case, old, new)) {
            Some(new) if agree(&found, old, new) && has_same_sides(new) => {}
            Some(new) => changes.push(format!("{old}\n  is now {new}")),
            None => changes.push(format!("{old}\n  is gone")),
        }
    }
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}

fn merge(folder: &Folder) -> Run {
    folder.shell("skeletal merge reports/broad.shard-*.json --format json")
}

#[test]
fn released_shards_merge() {
    let folder = holding(&["broad.shard-0-of-2.json", "broad.shard-1-of-2.json"]);
    assert_as_released(merge(&folder));
}

#[test]
fn a_released_journal_resumes() {
    let arguments = ["verify", &stored("broad.toml"), "--resume", "--format=json"];
    assert_as_released(holding(&["broad.journal"]).run(&arguments).says("resuming"));
}

#[test]
fn a_released_shard_resumes_and_merges_with_its_fellow() {
    let folder = holding(&["broad.shard-0-of-2.json", "broad.shard-1-of-2.journal"]);
    folder
        .run(&["verify", &stored("broad.toml"), "--shard=1/2", "--resume"])
        .ends(0)
        .says("resuming");
    assert_as_released(merge(&folder));
}

#[test]
fn a_released_journal_of_the_built_in_paper_resumes() {
    holding(&["adhoc.journal"])
        .run(&["verify", "--only", "thm-12,thm-25", "--resume"])
        .ends(0)
        .says("resuming");
}

#[test]
fn a_shard_that_was_never_begun_follows_its_released_fellow() {
    let verify = |folder: &Folder| {
        folder
            .run(&["verify", &stored("stored.toml"), "--shard=1/2"])
            .ends(0)
    };
    let merge = "skeletal merge reports/stored.shard-*.json --format json";
    let beside = holding(&["stored.shard-0-of-2.json"]);
    verify(&beside).says("an earlier release");
    let released = holding(&["stored.shard-0-of-2.json", "stored.shard-1-of-2.json"]);
    assert_eq!(beside.shell(merge).ends(0).out, released.shell(merge).out);

    let apart = Folder::new();
    verify(&apart);
    apart.write(
        "reports/stored.shard-0-of-2.json",
        beside.read("reports/stored.shard-0-of-2.json"),
    );
    apart.shell(merge).ends(2).says("another release");
}
