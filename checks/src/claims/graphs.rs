//! Chip-firing on any graph (sections 1.2 and 4.4), for every sink.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::{Itertools, repeat_n};
use num_bigint::BigInt;
use rand::{Rng, SeedableRng};
use skeletal_core::graphs::{Budget, Complex, Graph, GraphError, SiteSet, all_complexes};
use skeletal_core::{Group, Number};

use super::seen::{Check, Naming, agree, differ, require, shown};
use super::steps::Steps;
use super::{Applies, Builtin, LATTICES, Route, windows};
use crate::case::{Case, Settings};
use crate::error::Error;
use crate::graph_files::NamedGraph;
use crate::job::{Coverage, Estimate, Job, Kind, Stop, Window, saturated};

/// The numbers of complexes on 0 to 5 sites. On more there are too many to hold.
const COMPLEXES: [u64; 6] = [1, 1, 2, 9, 114, 6894];
/// Any larger graph is out of reach: its box alone has over 3⁴⁰ points.
const MAX_SITES: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum Complexes {
    None,
    Skeleta,
    /// All of them, or the skeleta, as the config says.
    Chosen,
}

#[derive(Clone, Copy)]
pub struct GraphCheck {
    complexes: Complexes,
    examine: fn(&Instance, &mut u64) -> Result<(), Stop>,
    is_sampled: bool,
    pub window: Window,
}

/// A graph with one sink and one complex.
struct Instance<'a> {
    named: &'a NamedGraph,
    sink: usize,
    complex: &'a Complex,
    faces: Vec<SiteSet>,
    settings: Settings,
}

pub fn claims() -> Vec<Builtin> {
    let applies = Applies {
        text: "graphs with rational weights",
        ..LATTICES
    };
    let irrational = Applies {
        text: "graphs with irrational weights",
        test: |case| matches!(case.group, Group::Plane(..)),
    };
    let route = |complexes, examine| {
        Route::Graph(GraphCheck {
            complexes,
            examine,
            is_sampled: false,
            window: windows::GRAPH_BOX,
        })
    };
    vec![
        Builtin::new(
            "unique-critical-configuration",
            1,
            "thm-2",
            "Each chip-firing class has one Δ-critical configuration.",
            applies,
            route(Complexes::Chosen, one_in_each_class),
        ),
        Builtin::new(
            "critical-count",
            1,
            "cor-3",
            "The Δ-critical configurations are as many as the spanning trees.",
            applies,
            route(Complexes::Chosen, as_many_as_trees),
        ),
        Builtin::new(
            "picard-order",
            1,
            "Section 1.2",
            "The order of Pic⁰ is the number of spanning trees.",
            applies,
            Route::Graph(GraphCheck {
                complexes: Complexes::None,
                examine: picard_order,
                is_sampled: false,
                window: windows::TREES,
            }),
        ),
        Builtin::new(
            "critical-superstable-duality",
            1,
            "Section 1.1",
            "Dmax - D swaps the critical and the superstable configurations.",
            applies,
            route(Complexes::None, duality),
        ),
        Builtin::new(
            "burning-and-reduction",
            1,
            "Section 1.2",
            "Burning and reduction list the configurations that the three \
            conditions define.",
            applies,
            route(Complexes::Skeleta, listing),
        )
        .of_kind(Kind::Ours),
        Builtin::new(
            "irrational-weights-evidence",
            4,
            "Section 4.4, left open",
            "Evidence only: with irrational weights too, each class has one \
            Δ-critical configuration.",
            irrational,
            Route::Graph(GraphCheck {
                complexes: Complexes::Chosen,
                examine: evidence,
                is_sampled: true,
                window: windows::GRAPH_SAMPLES,
            }),
        )
        .of_kind(Kind::Evidence),
    ]
}

impl From<GraphError> for Stop {
    fn from(error: GraphError) -> Self {
        if error == GraphError::OverBudget {
            Self::over_budget()
        } else {
            Error::new(error).into()
        }
    }
}

impl GraphCheck {
    pub fn job(self, case: &Case, settings: Settings) -> Box<dyn Job> {
        let n = case.n();
        let named = case.graph.as_ref().map_or_else(
            || {
                Arc::new(NamedGraph::complete(
                    &case.trapezoid,
                    &case.group,
                    MAX_SITES + 1,
                ))
            },
            |own| Arc::clone(&own.graph),
        );
        let every_complex = self.complexes == Complexes::Chosen
            && case.graph.as_ref().is_some_and(|own| own.every_complex);
        let count = match self.complexes {
            Complexes::None => 1,
            _ if every_complex => COMPLEXES.get(n).copied().unwrap_or(u64::MAX),
            _ => n.max(1) as u64,
        };
        let work = 2_u64.saturating_pow(n as u32).saturating_mul(n as u64 + 1);
        let size = |sink: usize| {
            Some(saturated(
                &named
                    .scaled(sink)?
                    .degrees()
                    .iter()
                    .map(|degree| degree + 2)
                    .product::<BigInt>(),
            ))
        };
        let (per_sink, coverage) = match self.is_sampled {
            _ if n > MAX_SITES => (u64::MAX, Coverage::Exhaustive),
            true => (
                settings.samples.saturating_mul(
                    3_u64
                        .pow(n as u32)
                        .saturating_mul(1000)
                        .saturating_add(work.saturating_mul(10_000)),
                ),
                Coverage::Sampled,
            ),
            false => (
                size(n).unwrap_or(u64::MAX).saturating_mul(
                    if self.complexes == Complexes::Skeleta {
                        2000 + 5 * work
                    } else {
                        60 + 5 * work
                    },
                ),
                Coverage::Exhaustive,
            ),
        };
        let instances = count.saturating_mul(n as u64 + 1);
        let estimate = Estimate {
            most_pieces: instances,
            coverage,
            ..Estimate::whole(per_sink.saturating_mul(instances), "scan of every sink")
        };
        let prepare = move || {
            let (named, complexes) = (
                Arc::clone(&named),
                if every_complex {
                    all_complexes(n)
                } else {
                    (0..count as usize).map(Complex::Skeleton).collect()
                },
            );
            Ok(Box::new(move |index: u64, objects: &mut u64| {
                let (sink, complex) = (
                    index as usize / complexes.len(),
                    &complexes[index as usize % complexes.len()],
                );
                let instance = Instance {
                    named: &named,
                    sink,
                    complex,
                    faces: complex.faces(n).collect(),
                    settings,
                };
                (self.examine)(&instance, objects).map_err(|stop| instance.named_in(stop))
            }) as super::steps::Step)
        };
        Box::new(Steps {
            estimate,
            prepare: Box::new(prepare),
            value: Box::new(|| None),
        })
    }
}

impl Instance<'_> {
    fn named_in(&self, mut stop: Stop) -> Stop {
        if let Stop::Fails(witness) = &mut stop {
            let sites = self.named.sites(self.sink);
            let faces = self
                .faces
                .iter()
                .filter(|face| face.size() > 1)
                .map(|face| face.sites().map(|site| sites[site]).join(" "))
                .join("; ");
            witness.variables.splice(
                0..0,
                [
                    ("sink".into(), self.named.labels[self.sink].clone()),
                    ("faces".into(), faces),
                ],
            );
        }
        stop
    }

    /// The graph in units of its lattice.
    fn graph<G: skeletal_core::Element>(&self) -> Result<Graph<G>, Stop> {
        self.named
            .scaled(self.sink)
            .and_then(|graph| graph.convert())
            .ok_or_else(Stop::over_budget)
    }

    /// Visits each configuration from −1 up to the degree on each site. No other is stable.
    fn each_configuration(
        graph: &Graph<i64>,
        objects: &mut u64,
        mut visit: impl FnMut(&[i64]) -> Check,
    ) -> Check {
        let mut d = vec![-1; graph.sites()];
        loop {
            *objects += 1;
            visit(&d).with("D, in units", &d)?;
            let Some(site) = (0..d.len()).rfind(|&site| d[site] < graph.degrees()[site]) else {
                return Ok(());
            };
            d[site] += 1;
            d[site + 1..].fill(-1);
        }
    }

    fn critical(&self, objects: &mut u64) -> Result<Vec<Vec<i64>>, Stop> {
        let (graph, mut found) = (self.graph()?, Vec::new());
        Self::each_configuration(&graph, objects, |d| {
            found.extend(graph.is_critical(d, &self.faces).then(|| d.to_vec()));
            Ok(())
        })?;
        Ok(found)
    }
}

/// Classes are told apart by the Laplacian lattice, with no firing.
fn one_in_each_class(instance: &Instance, objects: &mut u64) -> Result<(), Stop> {
    let lattice = instance
        .graph::<BigInt>()?
        .lattice(&mut Budget::unlimited())?;
    let mut classes = HashMap::new();
    for d in instance.critical(objects)? {
        if let Some(earlier) = classes.insert(lattice.class(&d), d.clone()) {
            return Err(differ(
                "a critical configuration, in units",
                shown(&earlier),
                "another in its class",
                shown(&d),
            )
            .into());
        }
    }
    Ok(agree(
        (
            "the classes with a critical configuration",
            &classes.len().into(),
        ),
        ("all classes", lattice.index()),
    )?)
}

fn as_many_as_trees(instance: &Instance, objects: &mut u64) -> Result<(), Stop> {
    let trees = instance
        .graph::<i64>()?
        .spanning_trees(&mut Budget::unlimited())?;
    Ok(agree(
        (
            "the critical configurations",
            Number::from(instance.critical(objects)?.len() as i64),
        ),
        ("the spanning trees, by the determinant", trees),
    )?)
}

/// The trees are listed: each site picks a neighbour, and every site must lead to the sink.
fn picard_order(instance: &Instance, objects: &mut u64) -> Result<(), Stop> {
    let graph = instance.graph::<BigInt>()?;
    let (n, laplacian) = (graph.sites(), graph.laplacian());
    let choices = laplacian.iter().enumerate().map(|(site, row)| {
        let weights = row
            .iter()
            .map(|entry| -entry)
            .chain([row.iter().sum()])
            .enumerate();
        weights
            .filter(|(other, weight)| *other != site && *weight != BigInt::ZERO)
            .collect_vec()
    });
    let mut trees = BigInt::ZERO;
    for parents in choices.multi_cartesian_product() {
        *objects += 1;
        if (0..n).all(|site| {
            (0..n).fold(site, |vertex, _| {
                parents.get(vertex).map_or(n, |parent| parent.0)
            }) == n
        }) {
            trees += parents.iter().map(|(_, weight)| weight).product::<BigInt>();
        }
    }
    Ok(agree(
        (
            "the order of Pic⁰, by the Smith form",
            graph
                .invariant_factors(&mut Budget::unlimited())?
                .iter()
                .product(),
        ),
        ("the spanning trees, listed", trees),
    )?)
}

fn duality(instance: &Instance, objects: &mut u64) -> Result<(), Stop> {
    let graph = instance.graph()?;
    let [single, all] = [Complex::SANDPILE, Complex::FULL]
        .map(|complex| complex.faces(graph.sites()).collect_vec());
    Ok(Instance::each_configuration(&graph, objects, |d| {
        agree(
            ("D is critical", graph.is_critical(d, &single)),
            (
                "Dmax - D is superstable",
                graph.is_stable(&graph.dual(d), &all),
            ),
        )
    })?)
}

fn listing(instance: &Instance, objects: &mut u64) -> Result<(), Stop> {
    let listed = instance
        .graph::<i64>()?
        .critical_configurations(instance.complex, &mut Budget::new(instance.settings.budget))?;
    Ok(agree(
        ("by burning and reduction, in units", listed),
        ("by the three conditions", instance.critical(objects)?),
    )?)
}

/// A sample reduces to a critical configuration, to the same one from elsewhere in its class, and
/// no neighbour in the class is critical.
fn evidence(instance: &Instance, objects: &mut u64) -> Result<(), Stop> {
    let (graph, budget) = (
        instance.named.graph(instance.sink)?,
        &mut Budget::new(instance.settings.budget),
    );
    let mut random = rand_pcg::Pcg64::seed_from_u64(
        instance.settings.seed ^ (instance.sink + 64 * instance.faces.len()) as u64,
    );
    let mut small = move || Number::from(random.random_range(-1..=2_i64));
    for _ in 0..instance.settings.samples {
        // Sums of weights lie on the boundaries of the conditions.
        let d = (0..graph.sites())
            .map(|_| {
                instance
                    .named
                    .edges
                    .iter()
                    .fold(small(), |chips, (_, _, weight)| chips + weight * &small())
            })
            .collect_vec();
        let elsewhere = graph.after_firing(&d, &(0..graph.sites()).map(|_| small()).collect_vec());
        let (reduction, other) = (
            graph.reduce(&d, instance.complex, budget)?,
            graph.reduce(&elsewhere, instance.complex, budget)?,
        );
        *objects += 1;
        let neighbours = repeat_n([-1, 0, 1].map(Number::from), graph.sites())
            .multi_cartesian_product()
            .map(|firings| graph.after_firing(&reduction.configuration, &firings));
        require(
            "the reduction is in the class of D",
            graph.after_firing(&d, &reduction.firings) == reduction.configuration,
        )
        .and(agree(
            ("the reduction of D", &reduction.configuration),
            ("that of an equivalent configuration", &other.configuration),
        ))
        .and(agree(
            (
                "the critical configurations near the reduction",
                neighbours
                    .filter(|near| graph.is_critical(near, &instance.faces))
                    .collect_vec(),
            ),
            ("the reduction", vec![reduction.configuration.clone()]),
        ))
        .with("D", &d)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without the single sites among its faces, a complex lets too much be stable.
    #[test]
    fn the_graph_claims_notice_a_wrong_complex() {
        let named = NamedGraph::simple(4, &[(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]);
        let fails = |examine: fn(&Instance, &mut u64) -> Result<(), Stop>, smallest: usize| {
            let faces = Complex::FULL
                .faces(3)
                .filter(|face| face.size() >= smallest)
                .collect();
            let instance = Instance {
                named: &named,
                sink: 0,
                complex: &Complex::FULL,
                faces,
                settings: Settings {
                    samples: 20,
                    ..Settings::default()
                },
            };
            matches!(examine(&instance, &mut 0), Err(Stop::Fails(_)))
        };
        for examine in [one_in_each_class, as_many_as_trees, listing, evidence] {
            assert!(!fails(examine, 1) && fails(examine, 4));
        }
    }
}
