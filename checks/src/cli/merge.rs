//! `skeletal merge`.

use std::path::PathBuf;

use super::verify::OutputFlags;
use crate::error::{Exit, Result};
use crate::harness::Harness;
use crate::report::Format;

#[derive(clap::Args)]
pub struct Arguments {
    /// Every shard of one run, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(harness: &Harness, arguments: &Arguments, format: Format) -> Result<Exit> {
    let Arguments { files, output } = arguments;
    output.print(&harness.merge(files, &output.output())?, format)
}
