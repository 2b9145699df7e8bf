//! The columns of a table that name its cases.

use itertools::Itertools;

use super::Table;
use crate::case::Case;

pub struct CaseColumns(Vec<String>);

impl CaseColumns {
    /// Every coordinate of the cases of one table.
    pub fn all(cases: &[&Case]) -> Self {
        Self::keeping(cases, |_| true)
    }

    /// The coordinates that tell the cases apart, and those that are asked for.
    pub fn varying(cases: &[&Case], always: &[&str]) -> Self {
        let has_graphs = cases.iter().any(|case| case.graph.is_some());
        Self::keeping(cases, |name| {
            let varies = !cases.iter().map(|case| case.coordinate(name)).all_equal();
            // A graph tells its own n.
            (varies || always.contains(&name)) && !(name == "n" && has_graphs)
        })
    }

    fn keeping(cases: &[&Case], keep: impl Fn(&str) -> bool) -> Self {
        let Some(first) = cases.first() else {
            return Self(Vec::new());
        };
        let names = first.coordinates().into_iter().map(|(name, _)| name);
        let kept = names.filter(|name| (first.has_n || *name != "n") && keep(name));
        Self(kept.map(str::to_owned).collect())
    }

    /// A table that starts with these columns.
    pub fn table(&self) -> Table {
        let column = |table: Table, name: &String| match name.as_str() {
            "graph" | "sink" => table.text(name),
            _ => table.count(name),
        };
        self.0.iter().fold(Table::default(), column)
    }

    pub fn cells(&self, case: &Case) -> Vec<String> {
        self.0.iter().map(|name| case.coordinate(name)).collect()
    }

    /// The cells as `name=value`, for lines that have no header.
    pub fn labels(&self, case: &Case) -> Vec<String> {
        let label = |name: &String| format!("{name}={}", case.coordinate(name));
        self.0.iter().map(label).collect()
    }
}
