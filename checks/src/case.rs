//! One choice of the parameters, and the settings that a claim runs under.

use std::fmt;
use std::sync::Arc;

use num_traits::Zero;
use serde::{Deserialize, Serialize};
use skeletal_core::families::{Family, Probes, TooLarge};
use skeletal_core::{Group, Number, Scaled, Trapezoid};

use crate::graph_files::NamedGraph;
use crate::text::shell_word;

/// About ten seconds: a step is about a nanosecond of one core.
pub const DEFAULT_BUDGET: u64 = 10_000_000_000;
pub const DEFAULT_SAMPLES: u64 = 1000;
/// The largest n of a case, and the longest vector that `show` takes.
pub const MAX_N: usize = 10_000;

#[derive(Clone, Debug)]
pub struct Case {
    /// The values of n, m and c. With a graph, n counts its vertices other than the sink.
    pub trapezoid: Trapezoid<Number>,
    /// `None` for a claim that does not depend on k, or covers every k in one pass.
    pub k: Option<usize>,
    pub group: Group,
    /// The user's own parameters, in the order of their `let`.
    pub lets: Vec<(String, Number)>,
    pub graph: Option<GraphCase>,
}

#[derive(Clone, Debug)]
pub struct GraphCase {
    pub graph: Arc<NamedGraph>,
    /// A conjecture speaks of one sink, given by its place among the graph's labels. A built-in
    /// claim tries every sink, and has `None`.
    pub sink: Option<usize>,
    pub every_complex: bool,
    /// Above 1, the case is every multigraph in which each edge of `graph` has a weight up to this.
    pub multiplicity: u32,
}

impl Case {
    pub fn new(trapezoid: Trapezoid<Number>, group: Group) -> Self {
        Self {
            trapezoid,
            k: None,
            group,
            lets: Vec::new(),
            graph: None,
        }
    }

    pub fn n(&self) -> usize {
        self.trapezoid.n
    }

    /// The flags that select this case.
    pub fn flags(&self) -> String {
        let Trapezoid { n, m, c } = &self.trapezoid;
        let k = self.k.map(|k| format!(" -k {k}")).unwrap_or_default();
        let [m, c, group] =
            [m.to_string(), c.to_string(), self.group.to_string()].map(|text| shell_word(&text));
        format!("-n {n} -m {m} -c {c}{k} --group {group}")
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(GraphCase { graph, .. }) = &self.graph {
            return write!(out, "the graph {}", graph.name);
        }
        let Trapezoid { n, m, c } = &self.trapezoid;
        let k = self.k.map(|k| format!(", k = {k}")).unwrap_or_default();
        write!(out, "n = {n}, m = {m}, c = {c}{k} over {}", self.group)
    }
}

/// The machine integers by which a scaled case's families are listed. One row never meets m,
/// so there m may be of any size.
pub fn listing_parameters(scaled: &Scaled) -> Result<Trapezoid<i64>, TooLarge> {
    let flat = || {
        let mut flat = scaled.clone();
        flat.trapezoid.m.set_zero();
        flat.narrow().filter(|flat| flat.n == 1)
    };
    scaled.narrow().or_else(flat).ok_or(TooLarge)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    /// Packed kernels and the batch evaluator, checked against the reference as they run
    #[default]
    Auto,
    /// The literal definitions and the plain evaluator
    Reference,
}

/// The rules by which a case is cut into pieces, and by which its pieces are checked and summed.
///
/// Pieces of two editions are never joined. A run that takes up a stored shard or journal is
/// finished and judged in the edition of that work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edition {
    /// That of release 0.1.0.
    First = 1,
    #[default]
    Second = 2,
}

impl Edition {
    /// The edition that shards and journals store as this number, in their field `split`.
    pub fn numbered(number: u64) -> Option<Self> {
        [Self::First, Self::Second]
            .into_iter()
            .find(|&edition| edition as u64 == number)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The most steps for one claim on one case. `u64::MAX` is unlimited.
    pub budget: u64,
    pub samples: u64,
    pub height: Option<u32>,
    pub seed: u64,
    pub engine: Engine,
    pub edition: Edition,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            budget: DEFAULT_BUDGET,
            samples: DEFAULT_SAMPLES,
            height: None,
            seed: 0,
            engine: Engine::Auto,
            edition: Edition::default(),
        }
    }
}

/// How much of a family was examined, from the most to the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Coverage {
    #[default]
    Exhaustive,
    Bounded,
    Sampled,
}

impl Coverage {
    pub fn word(self) -> &'static str {
        ["exhaustive", "bounded", "sampled"][self as usize]
    }
}

impl Settings {
    /// How a family that cannot be exhausted is covered.
    pub fn probing(&self) -> Coverage {
        if self.height.is_some() {
            Coverage::Bounded
        } else {
            Coverage::Sampled
        }
    }

    pub fn probes(
        &self,
        family: Family,
        trapezoid: &Trapezoid<Number>,
        group: &Group,
    ) -> Result<Probes, TooLarge> {
        match self.height {
            Some(height) => Probes::bounded(family, trapezoid, group, height),
            None if self.edition == Edition::First => Ok(Probes::sampled(
                family,
                trapezoid,
                group,
                self.samples,
                self.seed,
            )),
            None => Ok(Probes::spread(
                family,
                trapezoid,
                group,
                self.samples,
                self.seed,
            )),
        }
    }
}
