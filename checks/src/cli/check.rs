//! `skeletal check`.

use super::{Question, print};
use crate::config::{Block, Flags};
use crate::conjecture::Conjecture;
use crate::error::{Exit, Result};
use crate::job::Verdict;
use crate::report::{Format, Results};
use crate::run::{self, Plan};

#[derive(clap::Args)]
pub struct Arguments {
    /// A claim in Python's syntax; without -n it is tried for n = 1..8
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    claim: String,
    /// Treat a skipped case as an incomplete run
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    let Question {
        program,
        grid,
        settings,
    } = Question::new(&arguments.claim, &[], &arguments.flags, "1..8")?;
    let conjecture = Conjecture::new(None, program, Verdict::Holds);
    let plan = Plan::of_block(Block::of_expression(conjecture, &grid, settings)?)?;
    let results = Results::new(&plan, run::run(&plan)?);
    print(
        &Results::printed(&[&results], format),
        results.exit(arguments.strict),
    )
}
