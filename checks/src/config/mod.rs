//! From TOML and flags to blocks of cases, each with the claims to check on them.

mod flags;
mod grid;
mod tables;
mod values;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use skeletal_core::Trapezoid;
use skeletal_core::graphs::{MAX_CATALOGUE_VERTICES, connected_graphs};

pub use flags::Flags;
pub use grid::{Grid, LeftOut};
pub use tables::{Kind, Table};
pub use values::{budget, number};

use crate::case::{Case, DEFAULT_BUDGET, DEFAULT_SAMPLES, Engine, GraphCase, Settings};
use crate::claims;
use crate::error::{Error, Located, Result};
use crate::graph_files::{self, NamedGraph};
use crate::job::{Claim, Verdict};
use crate::language::{Conjecture, Definition, Program};
use crate::reading::read_file;
use crate::text::{one_line, unknown};
use tables::Document;

pub const MAX_CONFIG_BYTES: u64 = 1 << 20;
/// Of one table, and of one run.
pub const MAX_CASES: usize = 200_000;

/// Everything that decides what a run does. A shard holds a copy, so `merge` needs no other file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// The stem of the output files.
    pub name: String,
    pub configs: Vec<ConfigFile>,
    pub flags: Flags,
    pub only: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ConfigFile {
    /// For messages.
    #[serde(skip)]
    path: Option<String>,
    text: String,
    /// The graph files that it names.
    files: BTreeMap<String, String>,
}

impl PartialEq for ConfigFile {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.files == other.files
    }
}

impl ConfigFile {
    pub fn built_in(text: &str) -> Self {
        Self {
            path: None,
            text: text.to_owned(),
            files: BTreeMap::new(),
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let mut config = Self {
            path: Some(path.display().to_string()),
            text: read_file(path, MAX_CONFIG_BYTES)?,
            files: BTreeMap::new(),
        };
        for file in config
            .document()?
            .tables
            .iter()
            .flat_map(|table| table.list("file"))
        {
            let text = read_file(
                &path.with_file_name("").join(file.text()),
                graph_files::MAX_FILE_BYTES,
            );
            config.files.insert(
                file.text().to_owned(),
                text.map_err(|error| error.at(file))?,
            );
        }
        Ok(config)
    }

    fn document(&self) -> Result<Document> {
        let name = self.path.as_deref().unwrap_or("the config");
        let document = Document::parse(&Located::new(name, &self.text))?;
        if document.tables.is_empty() {
            return Err(Error::new(format!(
                "{name} is empty: it has no [[sweep]], [[conjecture]] or [[graphs]]"
            ))
            .note("`skeletal init` writes a starter config"));
        }
        Ok(document)
    }
}

#[derive(Default)]
pub struct Config {
    pub title: Option<String>,
    pub blocks: Vec<Block>,
    /// The definitions, as TOML.
    pub definitions: Vec<String>,
}

/// One table, understood.
pub struct Block {
    pub name: String,
    pub settings: Settings,
    pub cases: Vec<Case>,
    pub left_out: LeftOut,
    pub claims: Claims,
    /// The table in one spelling, with the flags applied.
    pub toml: String,
}

pub enum Claims {
    /// The names that select them. With none, all that apply.
    Builtin(Vec<String>),
    Own(Arc<Conjecture>),
}

impl Request {
    pub fn config(&self) -> Result<Config> {
        let mut config = Config::default();
        if self.configs.is_empty() {
            config.blocks.push(Block::new(
                &self.flags.table(Kind::Sweep, "1"),
                &self.flags.definitions(Vec::new())?,
                &BTreeMap::new(),
                self.flags.engine,
            )?);
        }
        for file in &self.configs {
            let document = file.document()?;
            let definitions = self.flags.definitions(document.definitions)?;
            // A definition that nothing calls is still checked.
            Program::new(&Located::new("", "0"), &definitions, &[])?;
            config.title = config.title.or(document.title.as_deref().map(one_line));
            config
                .definitions
                .extend(definitions.iter().map(toml_definition));
            for mut table in document.tables {
                self.flags.override_keys(&mut table);
                let block = Block::new(&table, &definitions, &file.files, self.flags.engine)?;
                let is_taken = |name: &str| {
                    claims::selectors().any(|known| known == name)
                        || config.blocks.iter().any(|other| {
                            matches!(other.claims, Claims::Own(_)) && other.name == name
                        })
                };
                if table.kind == Kind::Conjecture && is_taken(&block.name) {
                    return Err(table
                        .list("name")
                        .first()
                        .unwrap_or(&table.place)
                        .error(format!(
                            "the name `{}` is taken; give each conjecture a name of its own",
                            block.name
                        )));
                }
                config.blocks.push(block);
                if config
                    .blocks
                    .iter()
                    .map(|block| block.cases.len())
                    .sum::<usize>()
                    > MAX_CASES
                {
                    return Err(table.place.error(format!(
                        "there are too many cases: the limit is {MAX_CASES}"
                    )));
                }
            }
        }
        Ok(config)
    }
}

pub fn settings(table: &Table, engine: Engine) -> Result<Settings> {
    let count = |key: &str, least: u64, most: u64| {
        table
            .one(key)?
            .map(|value| values::count(key, value, least, most))
            .transpose()
    };
    Ok(Settings {
        budget: table
            .one("budget")?
            .map_or(Ok(DEFAULT_BUDGET), values::budget)?,
        samples: count("samples", 1, 1 << 40)?.unwrap_or(DEFAULT_SAMPLES),
        height: count("height", 1, 10_000)?.map(|height| height as u32),
        seed: count("seed", 0, u64::MAX)?.unwrap_or(0),
        engine,
        ..Settings::default()
    })
}

impl Block {
    /// A block for one expression from the shell.
    pub fn of_expression(conjecture: Conjecture, grid: &Grid, settings: Settings) -> Result<Self> {
        let (cases, left_out) = grid.cases(conjecture.uses_k())?;
        let keys = [("claim", conjecture.about().statement.clone())]
            .into_iter()
            .chain(grid.keys())
            .collect();
        Ok(Self {
            name: conjecture.about().id.clone(),
            settings,
            cases,
            left_out,
            toml: toml_table(Kind::Conjecture, keys, settings),
            claims: Claims::Own(Arc::new(conjecture)),
        })
    }

    fn new(
        table: &Table,
        definitions: &[Definition],
        files: &BTreeMap<String, String>,
        engine: Engine,
    ) -> Result<Self> {
        let (settings, name) = (
            settings(table, engine)?,
            table
                .one("name")?
                .map(|name| one_line(name.text()))
                .filter(|name| !name.is_empty()),
        );
        let mut keys = name.iter().map(|name| ("name", name.clone())).collect_vec();
        let (claims, (cases, left_out)) = if table.kind == Kind::Conjecture {
            let text = table.one("claim")?.ok_or_else(|| {
                table.place.error(
                    "`claim` is missing; add a line such as claim = \"all(dinv(g) >= \
                0 for g in S())\"",
                )
            })?;
            let expect =
                [Verdict::Holds, Verdict::Fails][table.one("expect")?.map_or(Ok(0), |word| {
                    values::keyword("expect", word, &["holds", "fails"])
                })?];
            let (conjecture, grid) = (
                Conjecture::new(name.clone(), Program::new(text, definitions, &[])?, expect),
                Grid::new(table, definitions)?,
            );
            keys.push(("claim", conjecture.about().statement.clone()));
            keys.extend(
                grid.keys()
                    .into_iter()
                    .chain((expect == Verdict::Fails).then(|| ("expect", "fails".into()))),
            );
            let cases = grid.cases(conjecture.uses_k())?;
            (Claims::Own(Arc::new(conjecture)), cases)
        } else {
            let cases = if table.kind == Kind::Sweep {
                Grid::new(table, definitions)
                    .and_then(|grid| grid.cases(false).inspect(|_| keys.extend(grid.keys())))?
            } else {
                (graph_cases(table, files, &mut keys)?, LeftOut::new())
            };
            let selectors: Vec<String> = values::items(table.list("claims"))?
                .iter()
                .map(|item| selector(item, []))
                .try_collect()?;
            keys.extend((!selectors.is_empty()).then(|| ("claims", selectors.join(", "))));
            (Claims::Builtin(selectors), cases)
        };
        let name = match &claims {
            Claims::Own(conjecture) => conjecture.about().id.clone(),
            Claims::Builtin(_) => name.unwrap_or_else(|| {
                keys.iter()
                    .take(1)
                    .map(|(key, value)| {
                        format!("{key} = {}", crate::text::abridged(&one_line(value), 40))
                    })
                    .join("")
            }),
        };
        Ok(Self {
            name,
            settings,
            cases,
            left_out,
            claims,
            toml: toml_table(table.kind, keys, settings),
        })
    }
}

/// The one spelling of a name that selects claims. `others` are the names of conjectures.
pub fn selector<'a>(item: &Located, others: impl IntoIterator<Item = &'a str>) -> Result<String> {
    let known = others
        .into_iter()
        .chain(claims::selectors().map(|name| name as &str))
        .collect_vec();
    let typed = one_line(item.text());
    let found = known.iter().find(|name| **name == typed).or(known
        .iter()
        .find(|name| name.eq_ignore_ascii_case(&typed.replace(['−', '–'], "-"))));
    found.map(|&name| name.to_owned()).ok_or_else(|| {
        item.error(unknown("claim", &typed, known.iter().copied()))
            .note("`skeletal claims` lists them")
    })
}

fn graph_cases(
    table: &Table,
    files: &BTreeMap<String, String>,
    keys: &mut Vec<(&'static str, String)>,
) -> Result<Vec<Case>> {
    let sizes = values::counts(
        "vertices",
        table.list("vertices"),
        1,
        MAX_CATALOGUE_VERTICES,
    )
    .map_err(|error| error.note("for larger graphs, give a `file` that nauty's geng wrote"))?;
    let mut graphs = sizes
        .iter()
        .flat_map(|&size| {
            connected_graphs(size)
                .into_iter()
                .map(move |edges| NamedGraph::simple(size, &edges))
        })
        .collect_vec();
    keys.extend((!sizes.is_empty()).then(|| ("vertices", crate::text::ranges(sizes))));
    if let Some(file) = table.one("file")? {
        graphs.extend(graph_files::read_all(
            file.text(),
            files.get(file.text()).map_or("", String::as_str),
        )?);
        keys.push((
            "file",
            Path::new(file.text())
                .file_name()
                .unwrap_or_default()
                .display()
                .to_string(),
        ));
    }
    if let Some(edges) = table.one("edges")? {
        graphs.extend(
            graph_files::read_all("`edges`", edges.text()).map_err(|error| error.at(edges))?,
        );
        keys.push(("edges", edges.text().trim().to_owned()));
    }
    if graphs.is_empty() {
        return Err(table.place.error(
            "the table has no graph; add `file`, `edges`, or a line such as vertices = \"2..5\"",
        ));
    }
    let every_complex = table.one("complexes")?.map_or(Ok(0), |word| {
        values::keyword("complexes", word, &["skeleta", "all"])
    })? == 1;
    keys.extend(every_complex.then(|| ("complexes", "all".into())));
    let case = |graph: NamedGraph| {
        let case = Case::new(
            Trapezoid::new(graph.labels.len() - 1, 1.into(), 1.into()),
            graph.group.clone(),
        );
        Case {
            graph: Some(GraphCase {
                graph: Arc::new(graph),
                sink: None,
                every_complex,
                multiplicity: 1,
            }),
            ..case
        }
    };
    Ok(graphs.into_iter().map(case).collect())
}

/// A TOML string that cannot end a Markdown fence or open a tag.
pub fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text)
        .to_string()
        .replace('`', r"\u0060")
        .replace('\u{7f}', r"\u007f");
    let opens_tag = |next: &char| next.is_alphabetic() || "/!?".contains(*next);
    let pairs = json.chars().chain([' ']).tuple_windows();
    pairs
        .map(|(letter, next)| {
            if letter == '<' && opens_tag(&next) {
                r"\u003c".to_owned()
            } else {
                letter.to_string()
            }
        })
        .collect()
}

pub fn toml_definition(Definition { head, body }: &Definition) -> String {
    format!(
        "{} = {}",
        quoted(head.text().trim()),
        quoted(&crate::language::on_one_line(body.text()))
    )
}

fn toml_table(kind: Kind, mut keys: Vec<(&'static str, String)>, settings: Settings) -> String {
    let Settings {
        budget,
        samples,
        height,
        seed,
        ..
    } = settings;
    let digits = budget.to_string();
    let stem = digits.trim_end_matches('0');
    let steps = if budget == u64::MAX {
        "unlimited".to_owned()
    } else if digits.len() > stem.len() + 3 {
        format!("{stem}e{}", digits.len() - stem.len())
    } else {
        digits.clone()
    };
    keys.extend((budget != DEFAULT_BUDGET).then_some(("budget", steps)));
    let counts = [
        (
            "samples",
            Some(samples).filter(|&samples| samples != DEFAULT_SAMPLES),
        ),
        ("height", height.map(u64::from)),
        ("seed", Some(seed).filter(|&seed| seed != 0)),
    ];
    keys.extend(
        counts
            .into_iter()
            .filter_map(|(key, count)| Some((key, count?.to_string()))),
    );
    let lines = keys
        .into_iter()
        .filter(|(key, _)| kind.keys().contains(key))
        .map(|(key, value)| {
            format!(
                "{key} = {}\n",
                value
                    .parse::<u32>()
                    .map_or_else(|_| quoted(&value), |count| count.to_string())
            )
        });
    format!("[[{}]]\n{}", kind.header(), lines.format(""))
}
