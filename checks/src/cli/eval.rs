//! `skeletal eval`.

use super::{note, print};
use crate::config::Flags;
use crate::error::{Exit, Result};
use crate::harness::Harness;
use crate::report::Format;

#[derive(clap::Args)]
pub struct Arguments {
    /// An expression in Python's syntax; without -n it is tabulated for n = 1..8
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: String,
    /// Treat a skipped case as an incomplete run
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(harness: &Harness, arguments: &Arguments, format: Format) -> Result<Exit> {
    let report = harness.eval(&arguments.expression, &arguments.flags)?;
    let results = report.results();
    let exit = results.exit(arguments.strict);
    for table in results.tables() {
        print(&table.render(format), exit)?;
        table.notes().iter().for_each(note);
    }
    Ok(exit)
}
