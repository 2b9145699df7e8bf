//! The first screen of a report on the paper: what is settled, for which parameters and groups.
//!
//! A column is a set of choices of m, c and the group. A cell has the heights at which a statement
//! held exhaustively for all of them, and never the union of their heights.

use std::collections::BTreeSet;

use itertools::Itertools;
use skeletal_core::{Group, Scaled};

use super::claims::is_unchecked_outside;
use super::{Outcome, Results, Row, bullets, errata, plain_markdown};
use crate::case::Case;
use crate::job::Kind;
use crate::report::reach::{GENERATED, Product, point};
use crate::report::row::probes;
use crate::report::{Format, Standing, Table, in_groups};
use crate::text::{counted, enumerated, ranges};

const SETTING: [&str; 3] = ["group", "m", "c"];
/// The most products that are spelt out in one place.
const MOST_PRODUCTS: usize = 6;

const READING: &str = "A cell gives the heights n at which the statement holds for every k and for \
    **all** the parameters of its column: every object was examined, in exact arithmetic. A dash \
    means that it was not checked there. Nothing is proved for larger n.";

const SCALING: &str = "**Every real m/c** has the irrational slopes too. It was decided over ℝ for \
    every real m at once, with c = 1; scaling m, c and the entries together changes no statement.";

/// A kind of parameters that has a column.
#[derive(Clone, PartialEq)]
enum Regime {
    Classical,
    Integers,
    OtherLattices,
    ClassicalReals,
    Dense,
    Irrational,
    /// One choice of m and c, of which at least one is a real range.
    Real(Vec<String>),
}

impl Regime {
    const ALL: [Self; 6] = [
        Self::Classical,
        Self::Integers,
        Self::OtherLattices,
        Self::ClassicalReals,
        Self::Dense,
        Self::Irrational,
    ];

    /// For a column whose parameters are too many for its title.
    fn name(&self) -> &'static str {
        match self {
            Self::Classical | Self::Integers => "ℤ",
            Self::OtherLattices => "Other lattices",
            Self::ClassicalReals | Self::Dense => "Dense groups",
            Self::Irrational => "Irrational m/c",
            Self::Real(_) => "Real parameters",
        }
    }

    fn has(&self, case: &Case) -> bool {
        let is_classical = ["m", "c"].iter().all(|name| case.coordinate(name) == "1");
        let is_integral = case.group == Group::integers();
        let has_rational_slope = || Scaled::new(&case.trapezoid, &Group::Reals).is_some();
        match self {
            Self::Real(setting) => point(&SETTING, case) == *setting,
            _ if !case.real.is_empty() => false,
            Self::Classical => is_integral && is_classical,
            Self::Integers => is_integral,
            Self::OtherLattices => case.group.is_lattice() && !is_integral,
            Self::ClassicalReals => case.group == Group::Reals && is_classical,
            Self::Dense => !case.group.is_lattice() && has_rational_slope(),
            Self::Irrational => !has_rational_slope(),
        }
    }
}

struct Column {
    regime: Regime,
    /// The values of [`SETTING`] at which some statement was decided.
    settings: Vec<Vec<String>>,
    /// The slopes m/c that it covers, where those are a whole interval.
    slopes: Option<String>,
}

/// No claim of the paper depends on the unit, so a real m with c = 1 stands for every c.
fn slopes(case: &Case) -> Option<String> {
    let range = case
        .real
        .m
        .as_ref()
        .filter(|_| case.coordinate("c") == "1")?;
    Some(match range.ends().collect_vec()[..] {
        [lowest, highest] => format!("Every real m/c from {lowest} to {highest}"),
        _ => format!("Every real m/c in {}", range.interval()),
    })
}

fn is_decided(row: &Row) -> bool {
    matches!(row.standing(), Standing::Held | Standing::Failed)
}

impl Column {
    fn all(outcomes: &[&Outcome]) -> Vec<Self> {
        let rows = outcomes.iter().flat_map(|outcome| outcome.rows);
        let cases = rows.filter(|row| is_decided(row)).map(Row::case);
        let cases = cases.unique_by(|case| point(&SETTING, case)).collect_vec();
        let column = |regime: Regime| {
            let own = cases.iter().filter(|case| regime.has(case));
            let settings = own.clone().map(|case| point(&SETTING, case)).collect_vec();
            let slopes = own.clone().find_map(|case| slopes(case));
            Self {
                regime,
                settings,
                slopes,
            }
        };
        let real = cases.iter().filter(|case| !case.real.is_empty());
        let real = real.map(|case| Regime::Real(point(&SETTING, case)));
        // A wider column that adds nothing to a classical one is dropped.
        let columns = Regime::ALL.into_iter().chain(real).map(column);
        let filled = columns.filter(|column| !column.settings.is_empty());
        filled.unique_by(|column| column.settings.clone()).collect()
    }

    /// Its title, and its parameters where the title has no room for them.
    fn heading(&self) -> (String, Option<String>) {
        if let Some(slopes) = &self.slopes {
            return (slopes.clone(), Some(SCALING.into()));
        }
        let products = Product::covering(&SETTING, &self.settings);
        if products.len() > 1 {
            let name = self.regime.name();
            return (
                name.into(),
                Some(format!("**{name}**: {}.", spelt_out(products))),
            );
        }
        let symbol = |setting: &Vec<String>| match setting[0].as_str() {
            GENERATED => "⟨1, m, c⟩".to_owned(),
            group => group.replace('Z', "ℤ").replace('Q', "ℚ").replace('R', "ℝ"),
        };
        let groups = self.settings.iter().map(symbol).unique().join(", ");
        let values = self.settings.iter().map(|setting| setting[1..].to_vec());
        let values = spelt_out(Product::covering(&SETTING[1..], &values.collect_vec()));
        let legend = groups
            .contains('⟨')
            .then(|| format!("⟨1, m, c⟩ is {GENERATED}."));
        (format!("{groups}: {values}"), legend)
    }

    fn cell(&self, outcome: &Outcome) -> String {
        let rows = outcome.rows.iter();
        let rows = rows.filter(|row| is_decided(row) && self.regime.has(row.case()));
        if let Some(failure) = rows.clone().find(|row| row.standing() == Standing::Failed) {
            return format!("FAILS at n = {}", failure.n());
        }
        let by_setting = in_groups(rows.map(|row| (point(&SETTING, row.case()), row.n())));
        let (settings, heights): (Vec<_>, Vec<_>) = by_setting.into_iter().unzip();
        let common = heights
            .into_iter()
            .map(BTreeSet::from_iter)
            .reduce(|a, b| &a & &b);
        match common {
            None => "–".into(),
            Some(common) if common.is_empty() => "differs by parameter; see below".into(),
            Some(common) if settings.len() == self.settings.len() => up_to(&common),
            // The classical column has these heights.
            Some(_) if settings == [["Z", "1", "1"]] => "–".into(),
            Some(common) => format!("{}, only {}", up_to(&common), self.part(&settings)),
        }
    }

    /// Some of its settings, by as few coordinates as tell them from the others.
    fn part(&self, settings: &[Vec<String>]) -> String {
        let seen = |places: &[usize], setting: &Vec<String>| {
            places
                .iter()
                .map(|&place| setting[place].clone())
                .collect_vec()
        };
        let suffices = |places: &Vec<usize>| {
            let own = settings
                .iter()
                .map(|setting| seen(places, setting))
                .collect_vec();
            let alike = self
                .settings
                .iter()
                .filter(|other| own.contains(&seen(places, other)));
            alike.count() == settings.len()
        };
        let all = 0..SETTING.len();
        let places = all
            .clone()
            .powerset()
            .find(suffices)
            .unwrap_or(all.collect());
        let names = places.iter().map(|&place| SETTING[place]).collect_vec();
        let points = settings.iter().map(|setting| seen(&places, setting));
        spelt_out(Product::covering(&names, &points.collect_vec()))
    }
}

fn spelt_out(products: Vec<Product>) -> String {
    let more = (products.len() > MOST_PRODUCTS).then(|| "and more, which the JSON lists".into());
    let shown = products.iter().take(MOST_PRODUCTS).map(Product::to_string);
    shown.chain(more).join("; ")
}

/// "n ≤ 14 and n = 50, 100".
fn up_to(heights: &BTreeSet<usize>) -> String {
    let unbroken = heights
        .iter()
        .zip(1..)
        .take_while(|(n, place)| *n == place)
        .count();
    let rest = ranges(heights.iter().copied().skip(unbroken));
    match unbroken {
        0 | 1 => format!("n = {}", ranges(heights.iter().copied())),
        _ if rest.is_empty() => format!("n ≤ {unbroken}"),
        _ => format!("n ≤ {unbroken} and n = {rest}"),
    }
}

/// Whether the paper states it under a number, and not in a proof or in passing.
fn is_numbered(outcome: &Outcome) -> bool {
    let about = outcome.about();
    about.tag.is_some() && !about.place.starts_with("Section") && !about.place.starts_with("Proof")
}

/// Numbered statements go by their places, and others by their ids.
fn names(chosen: &[&Outcome], all: &[&Outcome]) -> String {
    if chosen.iter().all(|outcome| is_numbered(outcome)) {
        return places(chosen, all);
    }
    let id = |outcome: &&Outcome| {
        let dagger = if is_unchecked_outside(outcome) {
            "†"
        } else {
            ""
        };
        format!("{}{dagger}", outcome.about().id)
    };
    chosen.iter().map(id).join(", ")
}

/// The places of some claims, such as "Theorems 4 and 12; Lemma 26". A claim is named too where
/// another claim of its place is not among these.
fn places(chosen: &[&Outcome], all: &[&Outcome]) -> String {
    let place = |outcome: &&Outcome| {
        let about = outcome.about();
        let shares_place = |other: &&&Outcome| other.about().place == about.place;
        let mut place = about.place.clone();
        if chosen.iter().filter(shares_place).count() < all.iter().filter(shares_place).count() {
            place += &format!(" ({})", crate::claims::part(&about.id).unwrap_or(&about.id));
        }
        let is_narrow = |other: &&&Outcome| shares_place(other) && is_unchecked_outside(other);
        if chosen.iter().any(|other| is_narrow(&other)) {
            place += "†";
        }
        place
    };
    let split = |place: String| match place.split_once(' ') {
        Some((kind, rest)) if rest.starts_with(|first: char| first.is_ascii_digit()) => {
            (kind.to_owned(), Some(rest.to_owned()))
        }
        _ => (place, None),
    };
    let joined = |(kind, numbers): (String, Vec<Option<String>>)| {
        let numbers = numbers.into_iter().flatten().collect_vec();
        match (numbers.len(), kind.as_str()) {
            (0, _) => kind,
            (1, _) => format!("{kind} {}", enumerated(&numbers)),
            (_, "Corollary") => format!("Corollaries {}", enumerated(&numbers)),
            _ => format!("{kind}s {}", enumerated(&numbers)),
        }
    };
    let kinds = in_groups(chosen.iter().map(place).unique().map(split));
    kinds.into_iter().map(joined).join("; ")
}

/// Statements with the same cells share a row.
fn matrix(outcomes: &[&Outcome], columns: &[Column]) -> Option<String> {
    let cells = |outcome: &Outcome| {
        columns
            .iter()
            .map(|column| column.cell(outcome))
            .collect_vec()
    };
    let groups = in_groups(outcomes.iter().map(|&outcome| (cells(outcome), outcome)));
    let line = |(cells, group): (Vec<String>, Vec<&Outcome>)| {
        [names(&group, outcomes)].into_iter().chain(cells)
    };
    let table = columns
        .iter()
        .fold(Table::default().text("Statement"), |table, column| {
            table.text(column.heading().0)
        })
        .rows(groups.into_iter().map(line));
    (!outcomes.is_empty() && !columns.is_empty()).then(|| table.render(Format::Markdown))
}

/// The graphs on which a claim held, by the tables that gave them.
fn graphs(results: &Results, outcome: &Outcome) -> Vec<String> {
    let mut sets = Vec::new();
    for group in &results.plan.groups {
        let rows = group.tasks.iter().map(|&task| &results.rows[task]);
        let rows = rows
            .filter(|row| row.about.id == outcome.about().id)
            .collect_vec();
        let held = rows
            .iter()
            .filter(|row| row.standing() == Standing::Held)
            .count();
        let Some(first) = rows.first().filter(|_| held > 0) else {
            continue;
        };
        let Some(graph) = &first.case().graph else {
            sets.push("weighted complete graphs, as listed below".into());
            continue;
        };
        let complexes = match outcome.about().tag {
            None => "",
            Some(_) if graph.every_complex => ", for every complex Δ",
            Some(_) => ", for the k-skeleta",
        };
        sets.push(match held == rows.len() {
            true => format!("{}{complexes}", group.scope),
            false => format!(
                "only {} of: {}{complexes}",
                counted(held, "graph"),
                group.scope
            ),
        });
    }
    sets.into_iter().unique().collect()
}

fn on_graphs(results: &Results, outcomes: &[&Outcome]) -> Vec<String> {
    let standing = |outcome: &Outcome| match outcome.first_failure() {
        Some(_) => vec![format!("FAILS {}", outcome.frontier(1))],
        None => graphs(results, outcome),
    };
    let groups = in_groups(outcomes.iter().map(|&outcome| (standing(outcome), outcome)));
    let paragraph = |(sets, group): (Vec<String>, Vec<&Outcome>)| {
        let list = bullets(sets.iter().map(|set| plain_markdown(set)))?;
        let names = names(&group, outcomes);
        Some(format!(
            "**{names}**, for every sink, on these graphs:\n\n{list}"
        ))
    };
    groups.into_iter().filter_map(paragraph).collect()
}

fn is_about_graphs(outcome: &Outcome) -> bool {
    outcome
        .builtin()
        .is_some_and(|claim| claim.is_about_graphs())
}

/// What was only probed, and so is not settled.
fn unsettled(outcomes: &[&Outcome]) -> Vec<String> {
    let (open, stated): (Vec<&Outcome>, Vec<&Outcome>) = outcomes
        .iter()
        .partition(|outcome| outcome.about().kind == Kind::Evidence);
    let probed = stated
        .iter()
        .flat_map(|outcome| outcome.with(Standing::Probed));
    let groups = probed.clone().map(|row| row.case().group.to_string());
    let groups = groups.unique().collect_vec();
    let mut lines = Vec::new();
    if !groups.is_empty() {
        lines.push(format!(
            "**Not settled.** [Some cases](#the-cases-of-each-claim) over {} were not exhausted. \
            They gave no counterexample in {}.",
            plain_markdown(&enumerated(&groups)),
            probes(probed)
        ));
    }
    for outcome in open {
        lines.push(format!(
            "**{}.** {} Verdict: {}, {}.",
            outcome.about().place,
            outcome.about().statement,
            outcome.verdict_in_words(),
            plain_markdown(&crate::report::summary::standing(outcome, 1))
        ));
    }
    lines
}

fn examples(outcomes: &[Outcome]) -> Option<String> {
    let examples = outcomes
        .iter()
        .filter(|outcome| outcome.about().kind == Kind::Example);
    let agreeing = examples
        .clone()
        .filter(|outcome| outcome.standing() == Standing::Held);
    let count = examples.count();
    (count > 0).then(|| {
        let recomputed = counted(count, "worked example");
        format!(
            "**Examples.** Of {recomputed} recomputed, {} came out as printed.",
            agreeing.count()
        )
    })
}

/// `statements` are the paper's own, and `all` are the outcomes of the run.
pub fn section(results: &Results, statements: &[&Outcome], all: &[Outcome]) -> Vec<String> {
    let stated = statements
        .iter()
        .filter(|outcome| outcome.about().kind == Kind::Statement);
    let (on_any_graph, others): (Vec<&Outcome>, Vec<&Outcome>) =
        stated.partition(|outcome| is_about_graphs(outcome));
    let columns = Column::all(&others);
    let is_numbered = |outcome: &&Outcome| is_numbered(outcome);
    let (numbered, unnumbered): (Vec<_>, Vec<_>) = others.into_iter().partition(is_numbered);
    let (graph_numbered, graph_unnumbered): (Vec<_>, Vec<_>) =
        on_any_graph.into_iter().partition(is_numbered);

    let mut parts = Vec::new();
    if !columns.is_empty() {
        parts.push(READING.to_owned());
        parts.extend(matrix(&numbered, &columns));
        let legend = columns
            .iter()
            .filter_map(|column| column.heading().1)
            .unique();
        let has_dagger = numbered
            .iter()
            .chain(&unnumbered)
            .any(|outcome| is_unchecked_outside(outcome));
        let dagger = "† Settled only for the objects of [its window](#the-claims).";
        let is_real = |column: &Column| column.settings.iter().any(|setting| setting[0] == "R");
        let subgroups = "What holds over ℝ holds over every subgroup that contains m and c.";
        let legend = legend.chain(columns.iter().any(is_real).then(|| subgroups.into()));
        parts.extend(bullets(legend.chain(has_dagger.then(|| dagger.into()))));
    }
    parts.extend(on_graphs(results, &graph_numbered));
    parts.extend(unsettled(statements));
    if !parts.is_empty() {
        parts.extend(examples(all));
        parts.extend(errata::synopsis(all));
    }
    let rest = matrix(&unnumbered, &columns).into_iter();
    let rest = rest
        .chain(on_graphs(results, &graph_unnumbered))
        .collect_vec();
    if !rest.is_empty() {
        parts.push("### What the paper says outside its numbered statements".into());
        parts.push("[The claims](#the-claims) has each one's place and words.".into());
        parts.extend(rest);
    }
    parts
}
