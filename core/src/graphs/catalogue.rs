//! Every small connected graph, and every complex on a few sites.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::Complex;

/// The most vertices that [`connected_graphs`] takes.
pub const MAX_CATALOGUE_VERTICES: usize = 7;

/// The edges of each connected simple graph on `0..vertices`, once for each isomorphism class.
///
/// # Panics
/// If `vertices` exceeds [`MAX_CATALOGUE_VERTICES`].
pub fn connected_graphs(vertices: usize) -> Vec<Vec<(usize, usize)>> {
    assert!(
        vertices <= MAX_CATALOGUE_VERTICES,
        "too many graphs to list"
    );
    let Some(last) = vertices.checked_sub(1).filter(|&last| last > 0) else {
        return vec![Vec::new(); vertices];
    };
    let orders = (0..vertices).permutations(vertices).collect_vec();
    // Some vertex of a connected graph can be removed without disconnecting it.
    let codes = iproduct!(connected_graphs(last), 1..1_u32 << last).map(|(mut edges, joined)| {
        edges.extend(
            (0..last)
                .filter(|v| joined >> v & 1 == 1)
                .map(|v| (v, last)),
        );
        let codes = orders.iter().map(|order| code(&edges, order));
        (edges.len(), codes.min().unwrap_or(0))
    });
    codes
        .collect::<BTreeSet<_>>()
        .into_iter()
        .map(|(_, code)| decoded(code, vertices))
        .collect()
}

/// The edges of each connected simple graph on `0..vertices` with the sink 0, once for each class
/// under the isomorphisms that fix the sink. They come in the order of [`connected_graphs`].
///
/// ```
/// let counts = (2..=6).map(|vertices| skeletal_core::graphs::rooted_graphs(vertices).len());
/// assert!(counts.eq([1, 3, 11, 58, 407]));
/// ```
///
/// # Panics
/// If `vertices` exceeds [`MAX_CATALOGUE_VERTICES`].
pub fn rooted_graphs(vertices: usize) -> Vec<Vec<(usize, usize)>> {
    let graphs = connected_graphs(vertices);
    let orders = (0..vertices).permutations(vertices).collect_vec();
    let rootings = |edges: &Vec<(usize, usize)>| {
        let least_code = |sink: usize| {
            let with_sink_first = orders.iter().filter(|order| order[sink] == 0);
            with_sink_first.map(|order| code(edges, order)).min()
        };
        (0..vertices)
            .filter_map(least_code)
            .collect::<BTreeSet<_>>()
    };
    let codes = graphs.iter().flat_map(rootings);
    codes.map(|code| decoded(code, vertices)).collect()
}

/// A bit for each edge, once each vertex v is renamed to `order[v]`.
fn code(edges: &[(usize, usize)], order: &[usize]) -> u64 {
    edges.iter().map(|&(u, v)| bit(order[u], order[v])).sum()
}

fn decoded(code: u64, vertices: usize) -> Vec<(usize, usize)> {
    let pairs = (0..vertices).tuple_combinations();
    pairs.filter(|&(u, v)| code & bit(u, v) != 0).collect()
}

fn bit(u: usize, v: usize) -> u64 {
    1 << (8 * u.min(v) + u.max(v))
}

/// Every simplicial complex on the sites `0..n`, by its facets. There are 114 for n = 4, 6,894
/// for n = 5 and nearly eight million for n = 6.
pub fn all_complexes(n: usize) -> Vec<Complex> {
    let mut antichains: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
    for set in (2..=n).rev().flat_map(|size| (0..n).combinations(size)) {
        let is_new = |facets: &&Vec<Vec<usize>>| {
            !facets
                .iter()
                .any(|facet| set.iter().all(|site| facet.contains(site)))
        };
        let extended = antichains
            .iter()
            .filter(is_new)
            .map(|facets| [facets, std::slice::from_ref(&set)].concat());
        antichains.extend(extended.collect_vec());
    }
    antichains.into_iter().map(Complex::Facets).collect()
}
