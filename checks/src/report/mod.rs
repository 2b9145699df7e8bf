//! Results as JSON, Markdown, JUnit, figures and a summary. None holds a time, a path or a thread count.

mod failures;
mod json;
mod junit;
mod markdown;
mod pictures;
mod summary;
mod table;

use itertools::Itertools;
use num_bigint::BigUint;

pub use json::{case_fields, document};
pub use table::{Format, Stream, Table};

use crate::error::Exit;
use crate::job::{About, Claim, Conclusion, Coverage, Findings, Stop, Verdict, Witness};
use crate::run::{Plan, Task};
use crate::text::ranges;

/// One claim on one case.
pub struct Row<'a> {
    pub task: &'a Task,
    pub about: &'a About,
    conclusion: Conclusion,
}

impl Row<'_> {
    pub fn verdict(&self) -> Verdict {
        match (&self.conclusion.stop, self.skip_reason()) {
            (_, Some(_)) => Verdict::Skipped,
            (None, _) => Verdict::Holds,
            _ => Verdict::Fails,
        }
    }

    pub fn skip_reason(&self) -> Option<&str> {
        match &self.conclusion.stop {
            Some(Stop::Skipped(reason)) => Some(reason),
            Some(Stop::Error(error)) => Some(error.message()),
            None if self.conclusion.objects == 0 && self.coverage() != Coverage::Exhaustive => {
                Some("no probe fell in the family")
            }
            _ => None,
        }
    }

    pub fn witness(&self) -> Option<&Witness> {
        if let Some(Stop::Fails(witness)) = &self.conclusion.stop {
            Some(witness)
        } else {
            None
        }
    }

    /// A skipped case counts none, since what it got through decides nothing.
    pub fn objects(&self) -> u64 {
        if self.verdict() == Verdict::Skipped {
            0
        } else {
            self.conclusion.objects
        }
    }

    pub fn findings(&self) -> &Findings {
        &self.conclusion.findings
    }

    pub fn coverage(&self) -> Coverage {
        self.findings()
            .coverage
            .unwrap_or(self.task.estimate.coverage)
    }

    pub fn method(&self) -> &str {
        self.findings()
            .method
            .as_deref()
            .unwrap_or(self.task.estimate.method)
    }

    /// Its case without n and k: what the rows of one frontier share.
    pub fn parameters(&self) -> String {
        let case = &self.task.case;
        if case.graph.is_some() {
            "graphs".into()
        } else {
            format!(
                "m = {}, c = {} over {}",
                case.trapezoid.m, case.trapezoid.c, case.group
            )
        }
    }
}

/// One claim on all its cases, smallest first.
pub struct Outcome<'a> {
    pub claim: &'a dyn Claim,
    pub rows: &'a [Row<'a>],
}

impl<'a> Outcome<'a> {
    pub fn about(&self) -> &'a About {
        self.claim.about()
    }

    pub fn with(
        &self,
        verdict: Verdict,
    ) -> impl DoubleEndedIterator<Item = &'a Row<'a>> + Clone + use<'a> {
        self.rows.iter().filter(move |row| row.verdict() == verdict)
    }

    pub fn first_failure(&self) -> Option<&'a Row<'a>> {
        self.with(Verdict::Fails).next()
    }

    pub fn verdict(&self) -> Verdict {
        [Verdict::Fails, Verdict::Holds]
            .into_iter()
            .find(|&verdict| self.with(verdict).next().is_some())
            .unwrap_or(Verdict::Skipped)
    }

    /// Whether its hypothesis never held, or its equivalence had one truth value only.
    pub fn is_vacuous(&self) -> bool {
        self.verdict() == Verdict::Holds
            && self
                .with(Verdict::Holds)
                .all(|row| row.findings().exercised == Some(false))
    }

    pub fn exit(&self) -> Exit {
        match (self.about().expect, self.verdict()) {
            (Verdict::Holds, Verdict::Fails) => Exit::Unexpected,
            // The expected failure may lie in a case that was skipped.
            (Verdict::Fails, Verdict::Holds) if self.with(Verdict::Skipped).next().is_some() => {
                Exit::Incomplete
            }
            (Verdict::Fails, Verdict::Holds) => Exit::Unexpected,
            _ => Exit::AsExpected,
        }
    }

    pub fn verdict_in_words(&self) -> &'static str {
        match (self.about().expect, self.verdict()) {
            (_, Verdict::Skipped) => "skipped",
            (Verdict::Fails, Verdict::Fails) => "fails, as expected",
            (Verdict::Fails, _) => "NO FAILURE FOUND",
            (_, Verdict::Fails) => "FAILS",
            _ if self.is_vacuous() => "holds, but is vacuous",
            _ if self.about().kind == crate::job::Kind::Evidence => "no counterexample",
            _ => "holds",
        }
    }

    /// The heights at which every case among some rows held.
    pub fn heights(rows: &[&Row]) -> Vec<usize> {
        rows.chunk_by(|a, b| a.task.case.n() == b.task.case.n())
            .filter(|same| same.iter().all(|row| row.verdict() == Verdict::Holds))
            .map(|same| same[0].task.case.n())
            .collect()
    }

    /// The rows of each choice of m, c and group, in the order of their first case.
    pub fn by_parameters(&self) -> Vec<(String, Vec<&'a Row<'a>>)> {
        let mut groups = self.rows.iter().into_group_map_by(|row| row.parameters());
        self.rows
            .iter()
            .filter_map(|row| groups.remove_entry(&row.parameters()))
            .collect()
    }

    /// The heights that it reached for some choice of the other parameters.
    fn reached(&self) -> Vec<usize> {
        self.by_parameters()
            .iter()
            .flat_map(|(_, rows)| Self::heights(rows))
            .collect()
    }

    pub fn largest_n(&self) -> Option<usize> {
        self.reached().into_iter().max()
    }

    /// Where it first fails, or how far it went.
    pub fn frontier(&self) -> String {
        let is_graphs = self.rows.iter().all(|row| row.task.case.graph.is_some());
        match (self.first_failure(), self.reached()) {
            (Some(row), _) if is_graphs => format!("first on {} vertices", row.task.case.n() + 1),
            (Some(row), _) => format!("first at n = {}", row.task.case.n()),
            (_, heights) if heights.is_empty() => "none".into(),
            (_, heights) if is_graphs => {
                format!("{} vertices", ranges(heights.into_iter().map(|n| n + 1)))
            }
            (_, heights) => format!("n = {}", ranges(heights)),
        }
    }

    pub fn coverage(&self) -> String {
        self.rows
            .iter()
            .filter(|row| row.verdict() != Verdict::Skipped)
            .map(Row::coverage)
            .sorted()
            .dedup()
            .map(Coverage::word)
            .join(", ")
    }

    pub fn objects(&self) -> BigUint {
        self.rows.iter().map(Row::objects).sum()
    }
}

pub struct Results<'a> {
    pub plan: &'a Plan,
    pub rows: Vec<Row<'a>>,
}

impl<'a> Results<'a> {
    pub fn new(plan: &'a Plan, conclusions: Vec<Conclusion>) -> Self {
        let row = |(task, conclusion): (&'a Task, Conclusion)| Row {
            task,
            about: plan.claims[task.claim].about(),
            conclusion,
        };
        Self {
            plan,
            rows: plan.tasks.iter().zip(conclusions).map(row).collect(),
        }
    }

    pub fn outcomes(&self) -> Vec<Outcome<'_>> {
        self.rows
            .chunk_by(|a, b| a.task.claim == b.task.claim)
            .map(|rows| Outcome {
                claim: &*self.plan.claims[rows[0].task.claim],
                rows,
            })
            .collect()
    }

    pub fn count(&self, verdict: Verdict) -> usize {
        self.rows
            .iter()
            .filter(|row| row.verdict() == verdict)
            .count()
    }

    /// The tables of which no case ran, each with the reason.
    pub fn idle_tables(&self) -> Vec<(&str, &'static str)> {
        let idle = self.plan.groups.iter().filter(|group| {
            group
                .tasks
                .iter()
                .all(|&task| self.rows[task].verdict() == Verdict::Skipped)
        });
        idle.map(|group| {
            (
                group.name.as_str(),
                if group.tasks.is_empty() {
                    "none of its claims applies to its cases"
                } else {
                    "every case was skipped"
                },
            )
        })
        .collect()
    }

    pub fn exit(&self, strict: bool) -> Exit {
        let is_incomplete = self.rows.is_empty()
            || !self.idle_tables().is_empty()
            || (strict && self.count(Verdict::Skipped) > 0);
        self.outcomes()
            .iter()
            .map(Outcome::exit)
            .chain(is_incomplete.then_some(Exit::Incomplete))
            .max()
            .unwrap_or(Exit::AsExpected)
    }

    /// The report's files, by name.
    pub fn files(&self, name: &str) -> Vec<(String, String)> {
        let figures = pictures::figures(self, name);
        let report = [
            (format!("{name}.md"), markdown::report(self, &figures)),
            (format!("{name}.json"), json::report(&[self])),
        ];
        report
            .into_iter()
            .chain(figures.into_iter().map(|figure| (figure.file, figure.svg)))
            .collect()
    }

    /// What goes to standard output. Several runs share one JSON document, or one table.
    pub fn printed(runs: &[&Self], format: Format) -> String {
        let titled = |results: &&Self| {
            if runs.len() > 1 {
                format!("{}\n\n{}", results.plan.title, summary::text(results))
            } else {
                summary::text(results)
            }
        };
        match format {
            Format::Text => runs.iter().map(titled).join("\n"),
            Format::Json => json::report(runs),
            Format::Markdown => runs
                .iter()
                .map(|results| markdown::report(results, &[]))
                .join("\n"),
            Format::Csv => json::table(runs).render(format),
            Format::Latex => summary::table(
                &runs
                    .iter()
                    .flat_map(|results| results.outcomes())
                    .collect_vec(),
            )
            .render(format),
        }
    }

    pub fn junit(runs: &[&Self]) -> String {
        junit::report(runs)
    }
}

/// Whether a file is one of the figures of the report of this name.
pub fn is_figure_of(name: &str, file: &str) -> bool {
    file.strip_prefix(name)
        .and_then(|rest| rest.strip_prefix(".figure-")?.strip_suffix(".svg"))
        .is_some_and(|id| !id.contains('.'))
}
