//! A config as it ran: in one spelling, and with the flags applied.

use itertools::Itertools;

use super::{Block, Config, Kind};
use crate::case::{DEFAULT_BUDGET, DEFAULT_SAMPLES, Settings};
use crate::language::Definition;

/// Keys with their values as TOML, in the order in which they are written.
#[derive(Clone, Default)]
pub struct Keys(Vec<(&'static str, String)>);

impl Keys {
    pub fn push(&mut self, key: &'static str, value: impl ToString) {
        self.0.push((key, toml_value(&value.to_string())));
    }

    /// A key whose value is a table of names.
    pub fn push_table(&mut self, key: &'static str, entries: &[(&str, String)]) {
        let entry = |(name, value): &(&str, String)| format!("{name} = {}", toml_value(value));
        let entries = entries.iter().map(entry).join(", ");
        self.0.push((key, format!("{{ {entries} }}")));
    }

    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// A whole table, with those settings that are not the defaults.
    pub fn table(mut self, kind: Kind, settings: Settings) -> String {
        if settings.budget != DEFAULT_BUDGET {
            self.push("budget", crate::text::steps(settings.budget));
        }
        if settings.samples != DEFAULT_SAMPLES {
            self.push("samples", settings.samples);
        }
        if let Some(height) = settings.height {
            self.push("height", height);
        }
        if settings.seed != 0 {
            self.push("seed", settings.seed);
        }
        let taken = self.0.iter().filter(|(key, _)| kind.takes(key));
        let lines = taken.map(|(key, value)| format!("{key} = {value}\n"));
        format!("[[{}]]\n{}", kind.header(), lines.format(""))
    }
}

/// What a report shows of its config.
pub struct Echo {
    pub introduction: Option<String>,
    /// Valid configs. There are several only where the tables have different definitions.
    pub documents: Vec<String>,
}

impl Config {
    /// All the definitions and the given blocks in one text, by which a journal knows its run.
    pub fn toml(&self, blocks: &[&Block], only: &[String]) -> String {
        self.document(&self.definitions, blocks, only)
    }

    pub fn echo(&self, blocks: &[&Block], only: &[String]) -> Echo {
        let documents = blocks
            .chunk_by(|a, b| a.definitions == b.definitions)
            .map(|blocks| self.document(&blocks[0].definitions, blocks, only));
        Echo {
            introduction: self.introduction.clone(),
            documents: documents.collect(),
        }
    }

    fn document(&self, definitions: &[String], blocks: &[&Block], only: &[String]) -> String {
        let mut parts = Vec::new();
        if let Some(title) = &self.title {
            parts.push(format!("title = {}\n", quoted(title)));
        }
        if !only.is_empty() {
            let names = quoted(&only.join(","));
            parts.push(format!("# Narrowed by --only {names}\n"));
        }
        if !definitions.is_empty() {
            let lines = definitions.iter().unique().join("\n");
            parts.push(format!("[define]\n{lines}\n"));
        }
        parts.extend(blocks.iter().map(|block| block.toml.clone()));
        parts.join("\n")
    }
}

fn toml_value(text: &str) -> String {
    text.parse::<u32>()
        .map_or_else(|_| quoted(text), |count| count.to_string())
}

/// A TOML string that cannot end a Markdown fence or open a tag.
fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text)
        .to_string()
        .replace('`', r"\u0060")
        .replace('\u{7f}', r"\u007f");
    crate::text::replace_tag_openers(&json, r"\u003c")
}

pub fn toml_definition(definition: &Definition) -> Option<String> {
    let Definition::Expression { head, body } = definition else {
        return None;
    };
    Some(format!(
        "{} = {}",
        quoted(head.text().trim()),
        quoted(&crate::language::on_one_line(body.text()))
    ))
}
