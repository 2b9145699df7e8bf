//! The Tutte polynomial, from its sum over subsets of the edges. No chip is used.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Budget, Graph, GraphError};
use crate::polynomial::Polynomial;
use crate::q_analogues::q_integer;

/// Which of the open vertices the edges chosen so far connect: a label for each, equal within a
/// component. Labels are numbered in order of first appearance.
type Components = Vec<usize>;

/// For each way to connect the open vertices, the weight of the choices of edges that do so.
type Sums = BTreeMap<Components, Polynomial>;

/// About the steps that it takes to add one term to a polynomial.
const TERM_STEPS: u64 = 100;

/// The most terms that the sums may hold at once, which is about a gigabyte.
const MAX_TERMS: usize = 1 << 23;

impl Graph<i64> {
    /// T(q, t), where an edge of weight w counts as w parallel edges.
    ///
    /// It is the sum over the sets A of edges of (q − 1)^(components − 1) (t − 1)^(independent cycles).
    /// The vertices are taken in turn, and one stays *open* until its last edge is decided. Sets of
    /// edges that connect the open vertices alike are summed together.
    ///
    /// ```
    /// use skeletal_core::graphs::{Budget, Graph};
    /// let triangle = Graph::new(3, &[(0, 1, 1), (0, 2, 1), (1, 2, 1)], 0)?;
    /// assert_eq!(triangle.tutte(&mut Budget::unlimited())?.to_string(), "q**2 + q + t");
    /// # Ok::<(), skeletal_core::graphs::GraphError>(())
    /// ```
    pub fn tutte(&self, budget: &mut Budget) -> Result<Polynomial, GraphError> {
        // The sink is open throughout, at place 0. Site `open[i]` is at place i + 1.
        let mut open: Vec<usize> = Vec::new();
        let mut sums = Sums::from([(vec![0], Polynomial::monomial((0, 0), 1))]);
        for site in 0..self.sites() {
            open.push(site);
            sums = with_new_vertex(sums);
            let place = |site: usize| open.binary_search(&site).ok().map(|place| place + 1);
            let earlier = self.neighbours[site]
                .iter()
                .filter_map(|&(neighbour, weight)| Some((place(neighbour)?, weight)));
            for (end, weight) in earlier.chain([(0, self.to_sink[site])]) {
                if weight > 0 {
                    sums = with_edge(sums, (end, open.len()), weight, budget)?;
                }
            }
            for index in (0..open.len()).rev() {
                let neighbours = &self.neighbours[open[index]];
                if neighbours.iter().all(|(neighbour, _)| *neighbour <= site) {
                    open.remove(index);
                    sums = without_vertex(sums, index + 1, budget)?;
                }
            }
        }
        Ok(sums.into_values().next().unwrap_or_default())
    }
}

fn with_new_vertex(sums: Sums) -> Sums {
    let extended = |(mut components, sum): (Components, Polynomial)| {
        components.push(components.iter().max().map_or(0, |label| label + 1));
        (components, sum)
    };
    sums.into_iter().map(extended).collect()
}

/// Decides `weight` parallel edges between the open vertices at two places.
fn with_edge(
    sums: Sums,
    (first, second): (usize, usize),
    weight: i64,
    budget: &mut Budget,
) -> Result<Sums, GraphError> {
    pay(&sums, weight as usize + 1, budget)?;
    // Each chosen edge closes a cycle, but for the first if it joins two components.
    let any_number = Polynomial::monomial((0, weight), 1);
    let at_least_one = q_integer(weight).swap_variables();
    let mut next = Sums::new();
    for (components, sum) in sums {
        let (kept, absorbed) = (components[first], components[second]);
        if kept == absorbed {
            *next.entry(components).or_default() += &(&sum * &any_number);
            continue;
        }
        let join = |&label: &usize| if label == absorbed { kept } else { label };
        let joined = renumbered(&components.iter().map(join).collect_vec());
        *next.entry(joined).or_default() += &(&sum * &at_least_one);
        *next.entry(components).or_default() += &sum;
    }
    Ok(next)
}

/// Closes the vertex at a place. If it is the last open one of its component, that is complete.
fn without_vertex(sums: Sums, place: usize, budget: &mut Budget) -> Result<Sums, GraphError> {
    pay(&sums, 2, budget)?;
    let one_more_component = &Polynomial::q() - &Polynomial::monomial((0, 0), 1);
    let mut next = Sums::new();
    for (mut components, mut sum) in sums {
        let label = components.remove(place);
        if !components.contains(&label) {
            sum = &sum * &one_more_component;
        }
        *next.entry(renumbered(&components)).or_default() += &sum;
    }
    Ok(next)
}

fn renumbered(labels: &[usize]) -> Components {
    let in_order = labels.iter().unique().collect_vec();
    let number = |label| in_order.iter().take_while(|&&other| other != label).count();
    labels.iter().map(number).collect()
}

/// Pays for making `copies` terms from each term of the sums.
fn pay(sums: &Sums, copies: usize, budget: &mut Budget) -> Result<(), GraphError> {
    let size = |(components, sum): (&Components, &Polynomial)| components.len() + sum.terms().len();
    let terms = sums.iter().map(size).sum::<usize>().saturating_mul(copies);
    if terms > MAX_TERMS {
        return Err(GraphError::OverBudget);
    }
    budget.spend(terms, TERM_STEPS)
}
