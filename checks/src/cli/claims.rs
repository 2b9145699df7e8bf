//! `skeletal claims`.

use itertools::Itertools;
use serde_json::json;

use super::print;
use crate::claims::{self, Builtin};
use crate::config::Config;
use crate::error::{Exit, Result};
use crate::job::Claim;
use crate::report::{Format, Table, document};

#[derive(clap::Args)]
pub struct Arguments {
    /// Claim ids, tags such as thm-12, or sections such as section-4
    #[arg(long, value_name = "ID,ID")]
    only: Vec<String>,
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    let only = crate::run::selectors(&arguments.only, &Config::default())?;
    let chosen = claims::all()
        .iter()
        .filter(|claim| only.is_empty() || only.iter().any(|name| claim.is_selected_by(name)))
        .map(|claim| &**claim);
    let row = |claim @ Builtin { about, applies, .. }: &Builtin| {
        json!({
            "claim": about.id,
            "statement": about.tag,
            "place": about.place,
            "text": about.statement,
            "applies_to": applies.text,
            "cells": claim.is_decided_by_cells(),
            "expect": about.expect,
            "window": claim.window().map(|window| window.name),
        })
    };
    let cells = |claim @ Builtin { about, applies, .. }: &Builtin| {
        let statement = if about.expect == crate::job::Verdict::Fails {
            format!("A literal reading, expected to fail: {}", about.statement)
        } else {
            about.statement.clone()
        };
        [
            about.id.clone(),
            about.tag.unwrap_or_default().into(),
            about.place.clone(),
            applies.text.into(),
            if claim.is_decided_by_cells() {
                "yes"
            } else {
                ""
            }
            .into(),
            statement,
        ]
    };
    let text = match format {
        Format::Json => document(json!({"results": chosen.map(row).collect_vec()})),
        _ => Table::default()
            .text("claim")
            .text("tag")
            .text("place")
            .text("applies to")
            .text("cells")
            .text("statement")
            .rows(chosen.map(cells))
            .render(format),
    };
    print(&text, Exit::AsExpected)
}
