//! `skeletal eval`.

use super::{Question, note, print};
use crate::config::{Block, Flags};
use crate::error::{Exit, Result};
use crate::report::{Format, Results};
use crate::run::{self, Plan};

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

fn plan(text: &str, flags: &Flags, default_n: &str) -> Result<Plan> {
    let Question {
        program,
        grid,
        settings,
        ..
    } = Question::new(text, &[], flags, default_n)?;
    Plan::of_block(Block::of_values(program, &grid, settings)?)
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    let plan = plan(&arguments.expression, &arguments.flags, "1..8")?;
    let results = Results::new(&plan, run::run(&plan)?);
    let exit = results.exit(arguments.strict);
    for table in results.tables() {
        print(&table.render(format), exit)?;
        table.notes().iter().for_each(note);
    }
    Ok(exit)
}
