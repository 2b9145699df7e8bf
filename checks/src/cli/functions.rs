//! `skeletal functions`.

use itertools::Itertools;
use serde_json::json;

use super::print;
use crate::error::{Exit, Result};
use crate::language::{PRELUDE, reference};
use crate::report::{Format, Table, document};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print the Python source of zeta, sweep and the other functions of the prelude
    #[arg(long)]
    prelude: bool,
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    if arguments.prelude {
        return print(PRELUDE, Exit::AsExpected);
    }
    let topics = reference();
    let all = topics.iter().flat_map(|(topic, functions)| {
        functions
            .iter()
            .map(move |(call, help)| [*topic, call, help].map(str::to_owned))
    });
    let section = |(topic, functions): &(&str, Vec<(String, String)>)| {
        let quote = if format == Format::Markdown { "`" } else { "" };
        let rows = functions
            .iter()
            .map(|(call, help)| [format!("{quote}{call}{quote}"), help.clone()]);
        format!(
            "{}{topic}\n\n{}",
            if format == Format::Markdown {
                "### "
            } else {
                ""
            },
            Table::default()
                .markup("call")
                .markup("meaning")
                .rows(rows)
                .render(format)
        )
    };
    let text = match format {
        Format::Json => document(json!({
            "results": all.map(|[topic, call, meaning]| json!({
                "topic": topic,
                "call": call,
                "meaning": meaning,
            })).collect_vec(),
        })),
        Format::Text | Format::Markdown => topics.iter().map(section).join("\n"),
        Format::Csv | Format::Latex => Table::default()
            .text("topic")
            .value("call")
            .text("meaning")
            .rows(all)
            .render(format),
    };
    print(&text, Exit::AsExpected)
}
