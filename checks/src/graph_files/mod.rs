//! Reads graphs: graph6, sparse6 and edge lists.

mod edge_list;
mod nauty;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;
use skeletal_core::graphs::{Graph, GraphError};
use skeletal_core::{Group, Number, Trapezoid};

use crate::error::{Error, Result};
use crate::text::abridged;

pub const MAX_VERTICES: usize = 1000;
pub const MAX_FILE_BYTES: u64 = 1 << 26;

const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

type Edges = Vec<(usize, usize, Number)>;

/// A connected graph with positive weights.
#[derive(Clone, Debug)]
pub struct NamedGraph {
    pub name: String,
    /// The vertices, in ascending order.
    pub labels: Vec<String>,
    pub edges: Edges,
    /// The group that the chips take their values in.
    pub group: Group,
}

impl NamedGraph {
    /// Refuses what the paper does not speak of.
    fn new(name: String, labels: Vec<String>, edges: Edges) -> Result<Self, String> {
        let group = Group::generated_by_one_and(edges.iter().map(|(_, _, weight)| weight).unique())
            .ok_or("the weights have different square roots; a graph may use only one")?;
        let named = Self {
            name,
            labels,
            edges,
            group,
        };
        match named.graph(0) {
            Ok(_) => Ok(named),
            Err(GraphError::Disconnected(v)) => Err(format!(
                "the graph is disconnected: vertex {} has no path to vertex {}; \
                    join it, or give each component on its own",
                named.labels[v], named.labels[0]
            )),
            Err(GraphError::Loop(v)) => Err(format!(
                "vertex {} has a loop; remove it, since it moves no chips",
                named.labels[v]
            )),
            Err(_) => Err("the graph is empty: it has no vertex".into()),
        }
    }

    /// The graph on `0..vertices` with these edges of weight 1, named by its graph6 code.
    pub fn simple(vertices: usize, edges: &[(usize, usize)]) -> Self {
        let weighted = edges.iter().map(|&(u, v)| (u, v, 1.into())).collect();
        Self {
            name: nauty::graph6(vertices, edges),
            labels: numbered(vertices),
            edges: weighted,
            group: Group::integers(),
        }
    }

    /// The weighted complete graph of section 4, cut off at `most` vertices besides the sink.
    pub fn complete(Trapezoid { n, m, c }: &Trapezoid<Number>, group: &Group, most: usize) -> Self {
        let vertices = most.min(*n) + 1;
        let edges = (0..vertices)
            .tuple_combinations()
            .map(|(u, v)| (u, v, if u == 0 { c } else { m }.clone()));
        Self {
            name: "K".into(),
            labels: numbered(vertices),
            edges: edges.filter(|edge| !edge.2.is_zero()).collect(),
            group: group.clone(),
        }
    }

    pub fn graph(&self, sink: usize) -> Result<Graph<Number>, GraphError> {
        Graph::new(self.labels.len(), &self.edges, sink)
    }

    /// What one chip is worth, if the group is a lattice.
    pub fn unit(&self) -> Option<&Number> {
        if let Group::Lattice(unit) = &self.group {
            Some(unit)
        } else {
            None
        }
    }

    /// The graph with its weights counted in that unit.
    pub fn scaled(&self, sink: usize) -> Option<Graph<BigInt>> {
        let edges = self
            .edges
            .iter()
            .map(|(u, v, weight)| Some((*u, *v, (weight / self.unit()?).to_integer()?)));
        Graph::new(self.labels.len(), &edges.collect::<Option<Vec<_>>>()?, sink).ok()
    }

    /// The labels of the vertices other than the sink.
    pub fn sites(&self, sink: usize) -> Vec<&str> {
        self.labels
            .iter()
            .enumerate()
            .filter(|(vertex, _)| *vertex != sink)
            .map(|(_, label)| label.as_str())
            .collect()
    }
}

fn numbered(vertices: usize) -> Vec<String> {
    (0..vertices).map(|vertex| vertex.to_string()).collect()
}

fn line_error(source: &str, number: usize, line: &str, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("{source}, line {number}: {cause}")).note(format!(
        "the line is `{}`",
        abridged(&crate::text::one_line(line), 80)
    ))
}

/// Reads lines as they come. Each graph6 or sparse6 line is a graph, and an edge list is one graph.
pub struct Reader<'a> {
    source: &'a str,
    lines: usize,
    /// Known from the first line that is not blank or a comment.
    is_edge_list: Option<bool>,
    edge_list: edge_list::EdgeList,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a str) -> Self {
        Self {
            source,
            lines: 0,
            is_edge_list: None,
            edge_list: edge_list::EdgeList::default(),
        }
    }

    pub fn line(&mut self, line: &str) -> Result<Option<NamedGraph>> {
        self.lines += 1;
        let text = line.trim();
        // A graph6 line that starts with a backtick has 33 vertices, and so is long.
        let is_fence = text.starts_with("```") && text.len() < 20;
        if SPREADSHEET_ERRORS.iter().any(|error| text.contains(error)) {
            return Err(line_error(
                self.source,
                self.lines,
                line,
                "a cell holds a spreadsheet's error, which would be read as a comment",
            ));
        }
        if text.is_empty()
            || text.starts_with("sep=")
            || is_fence
            || text.starts_with(['#', '%'])
            || text.starts_with("//")
        {
            return Ok(None);
        }
        let read = match *self
            .is_edge_list
            .get_or_insert_with(|| edge_list::has_fields(text))
        {
            true => self.edge_list.line(text).map(|()| None),
            false => nauty::parse(text).map(Some),
        };
        read.map_err(|cause| line_error(self.source, self.lines, line, cause))
    }

    /// The graph of an edge list.
    pub fn finish(self) -> Result<Option<NamedGraph>> {
        match self.is_edge_list {
            None => Err(Error::new(format!(
                "{} is empty: it needs graph6 or sparse6 lines, or an edge `u v` on each line",
                self.source
            ))),
            Some(false) => Ok(None),
            Some(true) => self
                .edge_list
                .finish()
                .map(Some)
                .map_err(|cause| Error::new(format!("{}: {cause}", self.source))),
        }
    }
}

pub fn read_all(source: &str, text: &str) -> Result<Vec<NamedGraph>> {
    let mut reader = Reader::new(source);
    let mut graphs: Vec<NamedGraph> = text
        .lines()
        .filter_map(|line| reader.line(line).transpose())
        .try_collect()?;
    graphs.extend(reader.finish()?);
    Ok(graphs)
}
