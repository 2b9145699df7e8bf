//! `skeletal list`.

use std::io::{BufWriter, Write};

use itertools::Itertools;
use serde_json::json;

use crate::config::Flags;
use crate::error::{Exit, Result};
use crate::listing::Listing;
use crate::report::{CaseColumns, Format, JsonStream, Stream, Table, case_fields};

#[derive(clap::Args)]
pub struct Arguments {
    /// A family such as 'SKV(k)', 'SKV(0) & Dyck()' or S
    #[arg(value_name = "FAMILY")]
    family: String,
    /// A computed column, in which the object is g; may be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    column: Vec<String>,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    let listing = Listing::new(&arguments.family, &arguments.column, &arguments.flags)?;
    let out = BufWriter::new(std::io::stdout().lock());
    match format {
        Format::Json => write_json(&listing, &arguments.column, out)?,
        _ => write_table(&listing, &arguments.column, format, out)?,
    }
    Ok(Exit::AsExpected)
}

fn write_json(listing: &Listing, headers: &[String], out: impl Write) -> Result<()> {
    let mut stream = JsonStream::start(out)?;
    for case in &listing.cases {
        listing.each(case, |member| {
            let texts = member
                .columns
                .iter()
                .map(|own| own.value.to_string().into());
            let columns: serde_json::Map<_, _> = headers.iter().cloned().zip(texts).collect();
            let own = json!({
                "g": member.object.to_string(),
                "columns": columns,
                "coverage": member.coverage,
            });
            Ok(stream.row(&case_fields(json!({}), case, own))?)
        })?;
    }
    Ok(stream.finish()?)
}

fn write_table(
    listing: &Listing,
    headers: &[String],
    format: Format,
    out: impl Write,
) -> Result<()> {
    let cases = listing.cases.iter().collect_vec();
    let columns = match format {
        Format::Csv => CaseColumns::all(&cases),
        _ => CaseColumns::varying(&cases, &[]),
    };
    let table = headers
        .iter()
        .fold(columns.table().value("g"), Table::value);
    let mut stream = Stream::start(&table, format, out)?;
    for case in cases {
        let names = match format {
            Format::Text => columns.labels(case),
            _ => columns.cells(case),
        };
        listing.each(case, |member| {
            let values = member.columns.iter().map(ToString::to_string);
            let cells = names
                .iter()
                .cloned()
                .chain([member.object.to_string()])
                .chain(values);
            Ok(stream.row(&cells.collect_vec())?)
        })?;
    }
    Ok(stream.finish()?)
}
