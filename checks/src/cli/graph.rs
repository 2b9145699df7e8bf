//! `skeletal graph`.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};
use skeletal_core::Number;
use skeletal_core::graphs::{Budget, Complex, GraphError, Reduction};

use super::print;
use crate::case::DEFAULT_BUDGET;
use crate::config;
use crate::error::{Error, Exit, Located, Result};
use crate::graph_files::{MAX_FILE_BYTES, NamedGraph, Reader};
use crate::reading::{decode, read_all};
use crate::report::{Format, Stream, Table, document};
use crate::text::{abridged, counted, entries, grouped, one_line, tuple, unknown};

/// The most chip counts in a list of critical configurations.
const MAX_LISTED: i64 = 10_000_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// graph6, sparse6 or an edge list; `-` is standard input
    file: PathBuf,
    /// The sink [default: the first vertex]
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    sink: Option<String>,
    /// Sets of up to K+1 vertices may fire [default: all sets]
    #[arg(long, value_name = "K", conflicts_with = "facets")]
    skeleton: Option<usize>,
    /// Single vertices and the subsets of these sets may fire, as in "1 2; 2 3 4"
    #[arg(long, value_name = "SETS")]
    facets: Option<String>,
    /// List the critical configurations
    #[arg(long)]
    list: bool,
    /// Reduce this configuration, given on the vertices other than the sink in ascending order
    #[arg(long, value_name = "CHIPS", allow_hyphen_values = true)]
    reduce: Option<String>,
    /// The most steps for one graph, or `unlimited` [default: 1e10, about ten seconds]
    #[arg(long, value_name = "STEPS")]
    budget: Option<String>,
}

/// What was found out about one graph.
struct Answer {
    named: NamedGraph,
    sink: usize,
    trees: Number,
    /// `None` for irrational weights, whose group is infinite.
    factors: Option<Vec<String>>,
    critical: Option<Vec<Vec<i64>>>,
    reduction: Option<Reduction>,
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    let budget = arguments
        .budget
        .as_ref()
        .map_or(Ok(DEFAULT_BUDGET), |text| {
            config::budget(&Located::new("--budget", text))
        })?;
    let answer = |named: NamedGraph| {
        let name = abridged(&named.name, 60);
        arguments
            .answer(named, &mut Budget::new(budget))
            .map_err(|error| error.note(format!("in the graph {}", one_line(&name))))
    };
    let mut out = std::io::stdout().lock();
    match format {
        Format::Text => {
            arguments.each_graph(|named| Ok(out.write_all(answer(named)?.text().as_bytes())?))?
        }
        // JSON is held back, so that a bad line leaves no half of a document.
        Format::Json => {
            let mut rows = Vec::new();
            arguments.each_graph(|named| answer(named).map(|answer| rows.push(answer.json())))?;
            return print(&document(json!({"results": rows})), Exit::AsExpected);
        }
        _ => {
            let table = Table::default()
                .text("graph")
                .count("vertices")
                .text("sink")
                .value("spanning_trees")
                .value("invariant_factors");
            let table = [
                ("reduced", arguments.reduce.is_some()),
                ("critical", arguments.list),
            ]
            .into_iter()
            .filter(|(_, is_asked)| *is_asked)
            .fold(table, |table, (header, _)| table.value(header));
            let mut stream = Stream::start(&table, format, out)?;
            arguments.each_graph(|named| {
                Ok(answer(named)?.rows().try_for_each(|row| stream.row(&row))?)
            })?;
            stream.finish()?;
        }
    }
    Ok(Exit::AsExpected)
}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        Self::new(format!(
            "{error}{}",
            if error == GraphError::OverBudget {
                "; --budget raises it"
            } else {
                ""
            }
        ))
    }
}

impl Arguments {
    /// Hands over each graph as soon as its line has come.
    fn each_graph(&self, mut visit: impl FnMut(NamedGraph) -> Result<()>) -> Result<()> {
        let is_piped = self.file.as_os_str() == "-";
        let source = if is_piped {
            "standard input".to_owned()
        } else {
            self.file.display().to_string()
        };
        let unreadable =
            |cause: &dyn std::fmt::Display| Error::new(format!("cannot read {source}: {cause}"));
        let input: Box<dyn Read> = if is_piped {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(&self.file).map_err(|cause| unreadable(&cause))?)
        };
        let (mut input, mut reader) = (BufReader::new(input), Reader::new(&source));
        // UTF-16 has no lines until it is decoded.
        let is_whole = matches!(
            input.fill_buf().map_err(|cause| unreadable(&cause))?,
            [0xff | 0xfe, ..]
        );
        for number in 1.. {
            let mut bytes = Vec::new();
            let text = match is_whole {
                _ if input
                    .fill_buf()
                    .map_err(|cause| unreadable(&cause))?
                    .is_empty() =>
                {
                    break;
                }
                true => read_all(&mut input, MAX_FILE_BYTES),
                false => match input
                    .by_ref()
                    .take(MAX_FILE_BYTES)
                    .read_until(b'\n', &mut bytes)
                {
                    Ok(length) if length as u64 == MAX_FILE_BYTES => Err(format!(
                        "line {number} is too long: the limit is {} MiB",
                        MAX_FILE_BYTES >> 20
                    )),
                    read => read.map_err(|cause| cause.to_string()).and_then(|_| {
                        decode(&bytes).map_err(|cause| {
                            format!("line {number}: {}", cause.replace("line 1 ", "it "))
                        })
                    }),
                },
            };
            text.map_err(|cause| unreadable(&cause))?
                .lines()
                .try_for_each(|line| reader.line(line)?.map_or(Ok(()), &mut visit))?;
        }
        reader.finish()?.map_or(Ok(()), visit)
    }

    fn complex(&self, sites: &[&str]) -> Result<Complex> {
        let Some(text) = &self.facets else {
            return Ok(self.skeleton.map_or(Complex::FULL, Complex::Skeleton));
        };
        let site = |name: &str| {
            sites.iter().position(|site| *site == name).ok_or_else(|| {
                Located::new("--facets", text).meaning(name).error(format!(
                    "`{name}` is the sink, or no vertex; a face holds other vertices, such as {}",
                    sites.iter().take(5).join(" ")
                ))
            })
        };
        Ok(Complex::Facets(
            text.split(';')
                .map(|facet| entries(facet).into_iter().map(site).collect())
                .try_collect()?,
        ))
    }

    fn answer(&self, named: NamedGraph, budget: &mut Budget) -> Result<Answer> {
        let vertex = |name: &String| {
            named
                .labels
                .iter()
                .position(|label| label == name.trim())
                .ok_or_else(|| {
                    Located::new("--sink", name).error(unknown(
                        "vertex",
                        name,
                        named.labels.iter().map(String::as_str),
                    ))
                })
        };
        let sink = self.sink.as_ref().map_or(Ok(0), vertex)?;
        let (graph, complex, scaled) = (
            named.graph(sink)?,
            self.complex(&named.sites(sink))?,
            named.scaled(sink),
        );
        let chips = self
            .reduce
            .as_ref()
            .map(|text| configuration(&Located::new("--reduce", text), &named, sink))
            .transpose()?;
        let trees = graph.spanning_trees(budget)?;
        let critical = match &scaled {
            _ if !self.list => None,
            None => {
                return Err(Error::new(
                    "with irrational weights there are infinitely many critical \
                        configurations, so they cannot be listed",
                ));
            }
            Some(scaled) => {
                let size = if named.unit() == Some(&1.into()) {
                    trees.clone()
                } else {
                    scaled.spanning_trees(budget)?
                };
                let narrow = scaled
                    .convert::<i64>()
                    .filter(|_| &size * &(graph.sites() as i64).into() <= MAX_LISTED.into());
                let refusal = || {
                    Error::new(format!(
                        "the list would have {size} configurations of {}: the limit is {} counts in all",
                        counted(graph.sites(), "count"),
                        grouped(MAX_LISTED)
                    ))
                };
                Some(
                    narrow
                        .ok_or_else(refusal)?
                        .critical_configurations(&complex, budget)?,
                )
            }
        };
        let factors = scaled
            .map(|scaled| scaled.invariant_factors(budget))
            .transpose()?
            .map(|factors| factors.iter().map(ToString::to_string).collect());
        let reduction = chips
            .map(|chips| graph.reduce(&chips, &complex, budget))
            .transpose()?;
        Ok(Answer {
            named,
            sink,
            trees,
            factors,
            critical,
            reduction,
        })
    }
}

fn configuration(text: &Located, named: &NamedGraph, sink: usize) -> Result<Vec<Number>> {
    let chips: Vec<Number> = entries(text.text())
        .into_iter()
        .map(|entry| config::number(&text.meaning(entry), entry))
        .try_collect()?;
    let sites = named.sites(sink);
    if chips.len() != sites.len() {
        return Err(text.error(format!(
            "expected {}, one for each vertex but the sink ({}), but got {}",
            counted(sites.len(), "count"),
            abridged(&sites.join(" "), 60),
            chips.len()
        )));
    }
    if !chips
        .iter()
        .chain(named.edges.iter().map(|(_, _, weight)| weight))
        .filter_map(Number::radicand)
        .all_equal()
    {
        return Err(text
            .error("the chips and the weights have different square roots; only one may be used"));
    }
    Ok(chips)
}

fn texts(numbers: &[Number]) -> Vec<String> {
    numbers.iter().map(Number::to_string).collect()
}

impl Answer {
    fn critical(&self) -> impl Iterator<Item = Vec<String>> {
        let unit = self.named.unit().filter(|unit| **unit != 1.into());
        self.critical.iter().flatten().map(move |d| {
            d.iter()
                .map(|&chips| {
                    unit.map_or_else(
                        || chips.to_string(),
                        |unit| (unit * &chips.into()).to_string(),
                    )
                })
                .collect()
        })
    }

    fn json(&self) -> Value {
        let NamedGraph {
            name,
            labels,
            group,
            ..
        } = &self.named;
        let mut row = json!({
            "graph": name,
            "vertices": labels,
            "sink": labels[self.sink],
            "group": group.to_string(),
            "spanning_trees": self.trees.to_string(),
            "invariant_factors": self.factors,
        });
        if self.critical.is_some() {
            row["critical"] = self.critical().collect();
        }
        if let Some(reduction) = &self.reduction {
            (row["reduced"], row["firings"]) = (
                texts(&reduction.configuration).into(),
                texts(&reduction.firings).into(),
            );
        }
        row
    }

    fn text(&self) -> String {
        let NamedGraph {
            name,
            labels,
            group,
            ..
        } = &self.named;
        let picard = match self.factors.as_deref() {
            None => "infinite".into(),
            Some([]) => "trivial".into(),
            Some(factors) => factors.iter().map(|order| format!("Z/{order}")).join(" x "),
        };
        let values = if self.named.unit() == Some(&1.into()) {
            String::new()
        } else {
            format!(" over {group}")
        };
        let mut lines = vec![format!(
            "{}  vertices {}  spanning trees {}  Picard group {picard}{values}",
            abridged(&one_line(name), 60),
            labels.len(),
            self.trees
        )];
        if self.reduction.is_some() || self.critical.is_some() {
            lines.push(format!(
                "  sink {}; chips on {}",
                labels[self.sink],
                tuple(&self.named.sites(self.sink))
            ));
        }
        lines.extend(self.reduction.iter().map(|reduction| {
            format!(
                "  reduced {}, by firing {}",
                tuple(&reduction.configuration),
                tuple(&reduction.firings)
            )
        }));
        lines.extend(
            self.critical.iter().map(|critical| {
                format!("  {}:", counted(critical.len(), "critical configuration"))
            }),
        );
        lines.extend(self.critical().map(|d| format!("  {}", tuple(&d))));
        lines.join("\n") + "\n"
    }

    /// One row, or one for each critical configuration.
    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let NamedGraph { name, labels, .. } = &self.named;
        let mut row = vec![
            name.clone(),
            labels.len().to_string(),
            labels[self.sink].clone(),
            self.trees.to_string(),
            self.factors.as_deref().map(tuple).unwrap_or_default(),
        ];
        row.extend(
            self.reduction
                .iter()
                .map(|reduction| tuple(&reduction.configuration)),
        );
        self.critical
            .is_none()
            .then(|| row.clone())
            .into_iter()
            .chain(
                self.critical()
                    .map(move |d| [&row[..], &[tuple(&d)]].concat()),
            )
    }
}
