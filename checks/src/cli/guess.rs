//! `skeletal guess`.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use num_rational::BigRational;
use serde_json::json;

use super::{eval, note, print};
use crate::config::{self, Flags};
use crate::discover::{FEWEST_TERMS, MOST_TERMS, Sequence, TRIED, guess};
use crate::error::{Error, Exit, Located, Result};
use crate::report::{Format, Results, Table, document};
use crate::run;
use crate::text::{abridged, counted, entries};

const MOST_OEIS_MATCHES: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// An expression whose values are the terms; without -n it is evaluated for n = 1..14
    #[arg(
        value_name = "EXPR",
        required_unless_present = "terms",
        conflicts_with = "terms",
        allow_hyphen_values = true
    )]
    expression: Option<String>,
    /// The terms themselves, as in 1,2,5,14
    #[arg(long, allow_hyphen_values = true)]
    terms: Option<String>,
    /// The n of the first of those terms
    #[arg(long, value_name = "N", default_value_t = 1, requires = "terms", value_parser = clap::value_parser!(i64).range(-1000..=1000), allow_negative_numbers = true)]
    start: i64,
    /// Also look the terms up in a copy of the OEIS's `stripped` file
    #[arg(long, value_name = "FILE")]
    oeis: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

fn typed(text: &str, start: i64) -> Result<Sequence> {
    let place = Located::new("--terms", text);
    let term = |entry: &str| {
        config::number(&place.meaning(entry), entry)?
            .to_rational()
            .ok_or_else(|| place.meaning(entry).error("a term must be rational"))
    };
    Ok(Sequence {
        start,
        terms: entries(text)
            .into_iter()
            .filter(|entry| !matches!(*entry, "..." | "…"))
            .map(term)
            .try_collect()?,
    })
}

/// The values up to the first n that is skipped.
fn evaluated(text: &str, flags: &Flags) -> Result<Sequence> {
    let plan = eval::plan(text, flags, "1..14")?;
    let results = Results::new(&plan, run::run(&plan)?);
    let mut sequence = Sequence {
        start: plan.tasks[0].case.n() as i64,
        terms: Vec::new(),
    };
    for rows in results
        .rows
        .chunk_by(|a, b| a.task.case.n() == b.task.case.n())
    {
        let n = rows[0].task.case.n();
        let Some(values) = rows.iter().map(eval::value).collect::<Option<Vec<_>>>() else {
            note(&format!(
                "the terms stop before n = {n}, which is over the budget"
            ));
            break;
        };
        if n as i64 != sequence.start + sequence.terms.len() as i64 {
            return Err(Error::new(format!(
                "the terms need consecutive values of n, but n = {} is missing",
                n - 1
            )));
        }
        let value = values.into_iter().all_equal_value().map_err(|_| {
            Error::new(format!(
                "the expression has several values at n = {n}; choose one k, m \
            and c, as with -k 0 or -k n-1"
            ))
        })?;
        let term: Option<BigRational> = crate::language::Datum::from_printed(value)
            .and_then(|datum| datum.value().ok())
            .and_then(|value| value.as_number()?.to_rational());
        sequence.terms.push(term.ok_or_else(|| {
            Error::new(format!(
                "a term must be a rational number, but at n = {n} the value is {}",
                abridged(value, 80)
            ))
        })?);
    }
    Ok(sequence)
}

/// The A-numbers of the sequences that hold the terms in a row.
fn look_up(path: &Path, sequence: &Sequence) -> Result<Vec<String>> {
    let file = std::fs::File::open(path).map_err(|cause| Error::file("read", path, cause))?;
    let (wanted, mut matches, mut is_oeis) = (
        format!(",{},", sequence.terms.iter().join(",")),
        Vec::new(),
        false,
    );
    for line in BufReader::new(file).split(b'\n') {
        let line = line.map_err(|cause| Error::file("read", path, cause))?;
        let line = String::from_utf8_lossy(&line);
        let Some((id, terms)) = line.trim().split_once(" ,").filter(|(id, _)| {
            id.strip_prefix('A')
                .is_some_and(|digits| digits.parse::<u32>().is_ok())
        }) else {
            continue;
        };
        // The file keeps only the first terms of a sequence, so ours may run past its end.
        let terms = format!(",{terms}");
        let runs_past = terms.match_indices(',').any(|(place, _)| {
            wanted.starts_with(&terms[place..]) && terms[place..].matches(',').count() > 8
        });
        is_oeis = true;
        matches.extend((terms.contains(&wanted) || runs_past).then(|| id.to_owned()));
    }
    if is_oeis {
        Ok(matches)
    } else {
        Err(Error::file(
            "use",
            path,
            "it has no line like `A000108 ,1,1,2,5,`; if it is stripped.gz, unpack it first",
        ))
    }
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    let sequence = match (&arguments.expression, &arguments.terms) {
        (Some(text), _) => evaluated(text, &arguments.flags)?,
        (_, terms) => typed(terms.as_deref().unwrap_or_default(), arguments.start)?,
    };
    let count = sequence.terms.len();
    if count > MOST_TERMS || (count == 0 && arguments.terms.is_some()) {
        return Err(Error::new(format!(
            "guess takes from 1 to {MOST_TERMS} terms, but got {count}"
        )));
    }
    let guesses = guess(&sequence);
    let oeis = arguments
        .oeis
        .as_ref()
        .map(|path| look_up(path, &sequence))
        .transpose()?;
    let table = Table::default()
        .value("formula")
        .text("kind")
        .count("fitted")
        .count("confirmed");
    let table = table.rows(guesses.iter().map(|guess| {
        [
            guess.formula.clone(),
            guess.kind.into(),
            (count - guess.confirmed).to_string(),
            guess.confirmed.to_string(),
        ]
    }));
    let text = match format {
        Format::Json => {
            let rows = guesses.iter().map(|guess| {
                json!({
                    "formula": guess.formula,
                    "kind": guess.kind,
                    "fitted": count - guess.confirmed,
                    "confirmed": guess.confirmed,
                })
            });
            document(json!({
                "start": sequence.start,
                "terms": sequence.terms.iter().map(ToString::to_string).collect_vec(),
                "oeis": oeis,
                "results": rows.collect_vec(),
            }))
        }
        Format::Text => {
            let terms = format!(
                "terms from n = {}: {}\n",
                sequence.start,
                abridged(&sequence.terms.iter().join(", "), 200)
            );
            let found = guesses.iter().map(|guess| {
                format!(
                    "\n{}\n  {}; fitted to {} and confirmed on {} more\n",
                    guess.formula,
                    guess.kind,
                    counted(count - guess.confirmed, "term"),
                    guess.confirmed
                )
            });
            let matches = oeis.iter().map(|ids| match ids.len() {
                0 => "\nOEIS: no match\n".to_owned(),
                count => format!(
                    "\nOEIS: {}{}\n",
                    ids.iter().take(MOST_OEIS_MATCHES).join(", "),
                    if count > MOST_OEIS_MATCHES {
                        format!(" and {} more", count - MOST_OEIS_MATCHES)
                    } else {
                        String::new()
                    }
                ),
            });
            [terms].into_iter().chain(found).chain(matches).collect()
        }
        _ => table.render(format),
    };
    let exit = print(
        &text,
        if guesses.is_empty() && oeis.is_none_or(|ids| ids.is_empty()) {
            Exit::Unexpected
        } else {
            Exit::AsExpected
        },
    )?;
    match count {
        _ if !guesses.is_empty() => {}
        ..FEWEST_TERMS => note(&format!(
            "too few terms to tell: a formula must be confirmed on terms that \
                it was not fitted to, which takes at least {FEWEST_TERMS}"
        )),
        FEWEST_TERMS..10 => note(&format!(
            "no formula found, but {count} may be too few terms to tell; tried {TRIED}"
        )),
        _ => note(&format!("no formula found; tried {TRIED}")),
    }
    Ok(exit)
}
