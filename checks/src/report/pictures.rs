//! The figures of a report: counterexamples, worked examples and q,t tables.

use itertools::Itertools;
use skeletal_core::{Number, Trapezoid};

use super::{Outcome, Results, Row};
use crate::figures::{graph_svg, heat_map_svg, path_svg};
use crate::job::Kind;

/// The largest n whose q,t table is drawn, if a smaller one is there: it can still be read.
const READABLE_TABLE: usize = 7;
const MOST_FIGURES: usize = 100;

pub struct Figure {
    pub file: String,
    pub svg: String,
    /// The claim that it belongs to.
    pub claim: String,
    pub caption: String,
    pub is_counterexample: bool,
}

fn labeled(trapezoid: &Trapezoid<Number>, f: &[Number], shows_labels: bool) -> String {
    let path = trapezoid.labeled_path(f);
    path_svg(trapezoid, &path.g, shows_labels.then_some(&path.w))
}

/// A variable of the witness, if it is a vector of n members of the case's group.
fn vector(row: &Row, wanted: &str) -> Option<Vec<Number>> {
    let case = row.witness_case();
    let mut variables = row.witness()?.variables.iter();
    let (_, text) = variables.find(|(name, _)| name == wanted)?;
    let entries = crate::text::entries(text).into_iter();
    let entries: Vec<Number> = entries
        .map(|entry| entry.parse().ok())
        .collect::<Option<_>>()?;
    let fits = |entry: &Number| {
        case.group.contains(entry) && entry.shares_field_with(&case.trapezoid.line(1))
    };
    (case.has_n && entries.len() == case.n() && entries.iter().all(fits)).then_some(entries)
}

/// A witness is drawn as a path if its name is one that the paper gives to a path.
fn path(row: &Row) -> Option<String> {
    let trapezoid = &row.witness_case().trapezoid;
    let mentions = |families: &[&str]| {
        row.about.kind == Kind::Conjecture
            && families
                .iter()
                .any(|name| row.about.statement.contains(name))
    };
    if mentions(&["RationalDyck", "Sequences"]) {
        return None;
    }
    let label = |label: &Number| usize::try_from(label.to_i64()?).ok();
    let labels: Option<Vec<usize>> = vector(row, "w").and_then(|w| w.iter().map(label).collect());
    if let Some(g) = vector(row, "g")
        && trapezoid.is_area_vector(&g)
        && !mentions(&["SKF", "SKC", "SKP", "Configurations"])
    {
        return Some(path_svg(trapezoid, &g, labels.as_deref()));
    }
    let f = vector(row, "f").or_else(|| vector(row, "D"))?;
    Some(labeled(trapezoid, &f, true))
}

/// A figure and its caption.
fn counterexample(row: &Row) -> Option<(String, String)> {
    let Some(graph) = &row.case().graph else {
        return Some((path(row)?, "The path of the counterexample".into()));
    };
    // The witness of a built-in claim names its own sink.
    graph.sink?;
    let chips = vector(row, "D");
    let svg = graph_svg(row.n() + 1, &graph.rooted_edges(), chips.as_deref())?;
    Some((
        svg,
        "The graph of the counterexample, with the sink 0".into(),
    ))
}

fn picture(outcome: &Outcome) -> Option<(String, String)> {
    if let Some(row) = outcome.first_failure() {
        return counterexample(row);
    }
    if let Some((trapezoid, picture)) = outcome.builtin().and_then(|claim| claim.picture()) {
        return Some((
            labeled(trapezoid, &picture.values, picture.is_labeled),
            outcome.about().place.clone(),
        ));
    }
    let tables = outcome
        .passed()
        .filter(|row| row.findings().table.len() > 1);
    let row = tables
        .clone()
        .rfind(|row| row.task.case.n() <= READABLE_TABLE)
        .or(tables.clone().next())?;
    let cells = row
        .findings()
        .table
        .iter()
        .map(|&(q, t, count)| ((q, t), count.into()))
        .collect();
    Some((
        heat_map_svg(&cells, "power of q", "power of t"),
        format!("The q,t table for {}", row.task.case),
    ))
}

pub fn figures(results: &Results, name: &str) -> Vec<Figure> {
    let mut conjectures = 0;
    let figure = |outcome: &Outcome| {
        conjectures += usize::from(outcome.about().kind == Kind::Conjecture);
        // A conjecture's name is the user's text, so it stays out of file names.
        let id = if outcome.about().kind == Kind::Conjecture {
            format!("conjecture-{conjectures}")
        } else {
            outcome.about().id.clone()
        };
        let named = |suffix: &str, (svg, caption)| Figure {
            file: format!("{name}.figure-{id}{suffix}.svg"),
            svg,
            claim: outcome.about().id.clone(),
            caption,
            is_counterexample: outcome.first_failure().is_some(),
        };
        let values = super::real::figure(outcome).map(|own| named("-values", own));
        values
            .into_iter()
            .chain(picture(outcome).map(|own| named("", own)))
    };
    results
        .outcomes()
        .iter()
        .flat_map(figure)
        .take(MOST_FIGURES)
        .collect_vec()
}
