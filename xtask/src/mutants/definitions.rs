//! Mutates the literal definitions, with the quick sweep under the reference engine as the only judge.

use std::fs;
use std::process::Command;

use super::{Score, limited};
use crate::{Result, cargo, root, succeed};

const LITERAL_FILES: [&str; 10] = [
    "chips.rs",
    "graphs/complex.rs",
    "graphs/critical.rs",
    "paths/conditions.rs",
    "paths/cycling.rs",
    "paths/first_return.rs",
    "paths/labels.rs",
    "paths/mod.rs",
    "paths/statistics.rs",
    "paths/word.rs",
];

/// The paper does not define bounce, so no claim speaks of it. A test compares it with SageMath.
const NOT_IN_THE_PAPER: &str = "bounce";

fn cargo_mutants() -> Command {
    let mut command = limited("-v 6000000");
    command.args([
        "cargo",
        "mutants",
        "--package",
        "skeletal-core",
        "--exclude-re",
        NOT_IN_THE_PAPER,
    ]);
    command.args(
        LITERAL_FILES
            .iter()
            .flat_map(|file| ["--file".to_owned(), format!("core/src/{file}")]),
    );
    command
}

pub fn run(arguments: &[&str]) -> Result<()> {
    let judge = [
        "--test-package",
        "skeletal-checks",
        "--profile",
        "mutants",
        "--cargo-arg=--test=judge",
        "--baseline",
        "skip",
        "--timeout",
        "20",
    ];
    // The judge must accept the true definitions, or it would catch everything.
    succeed(cargo().current_dir(root()).args([
        "test",
        "--quiet",
        "--profile",
        "mutants",
        "--package",
        "skeletal-checks",
        "--test",
        "judge",
    ]))?;
    let status = cargo_mutants().args(judge).args(arguments).status()?;
    // 2 and 3 say that some mutant survived or ran out of time.
    if !matches!(status.code(), Some(0 | 2 | 3)) {
        return Err(format!("cargo-mutants ended with {status}").into());
    }
    let count = |outcome: &str| {
        fs::read_to_string(root().join(format!("mutants.out/{outcome}.txt")))
            .map(|list| list.lines().count())
    };
    let score = Score {
        failed: count("caught")?,
        endless: count("timeout")?,
        missed: count("missed")?,
    };
    score.print();
    Ok(())
}
