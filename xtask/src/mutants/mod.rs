//! Mutation testing: cargo-mutants changes the code in one place at a time, and a judge must notice.

mod definitions;
mod kernels;
mod switches;

use std::process::Command;

use crate::{Result, cargo, root, succeed};

/// The arguments name a part, or else mean both. The rest go to cargo-mutants, as in `--re pos`.
pub fn run(arguments: &[&str]) -> Result<()> {
    succeed(cargo().args(["mutants", "--version"]))
        .map_err(|_| "install cargo-mutants with `cargo install --locked cargo-mutants`")?;
    match arguments {
        ["definitions", flags @ ..] => definitions::run(flags),
        ["kernels", flags @ ..] => kernels::run(flags),
        flags => definitions::run(flags).and_then(|()| kernels::run(flags)),
    }
}

/// A shell that runs its arguments under these `ulimit` flags, since a mutant may never stop.
fn limited(limits: &str) -> Command {
    let mut command = Command::new("bash");
    let script = format!(r#"ulimit {limits}; exec "$@""#);
    command.current_dir(root()).args(["-c", &script, "bash"]);
    command
}

/// What became of the mutants that compile.
#[derive(Default)]
struct Score {
    failed: usize,
    endless: usize,
    missed: usize,
}

impl Score {
    fn print(&self) {
        let caught = self.failed + self.endless;
        let viable = caught + self.missed;
        let percent = 100.0 * caught as f64 / viable.max(1) as f64;
        println!(
            "caught {caught} of {viable} viable mutants ({percent:.1}%), {} of them by never finishing",
            self.endless
        );
    }
}
