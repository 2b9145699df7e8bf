//! Finitely many members of an infinite family: seeded samples, or all up to a height.

mod coarse;
mod scales;
mod spread;

use std::sync::OnceLock;

use itertools::{Itertools, iproduct};
use num_traits::{One, Zero};
use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::rule::{Link, Rule};
use super::{Family, Grain, TooLarge, Tuples};
use crate::{Group, Number, Trapezoid};
use spread::Sampler;

/// The most group elements that a height may ask for.
const ALPHABET_LIMIT: u64 = 1 << 18;

/// Numbered attempts at members of a family, in any group that holds m and c.
#[derive(Clone, Debug)]
pub struct Probes {
    family: Family,
    trapezoid: Trapezoid<Number>,
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    /// The sampler is built on first use, since planning asks only for the count.
    Spread {
        count: u64,
        seed: u64,
        group: Group,
        sampler: OnceLock<Sampler>,
    },
    /// `steps` are small positive elements of the group.
    Coarse {
        count: u64,
        seed: u64,
        steps: Vec<Number>,
    },
    /// Tuples of indices into the columns.
    Alphabet {
        columns: Vec<Number>,
        indices: Tuples,
    },
}

impl Probes {
    /// Seeded samples from all over the family. Each attempt gives a member.
    ///
    /// The points of the lattice of m and c come first. The rest are drawn from the whole family on
    /// coarse and fine grids, and from on and very near its faces and corners. They are made from the
    /// inequalities that define the family, with no use of the paper's maps.
    pub fn spread(
        family: Family,
        trapezoid: &Trapezoid<Number>,
        group: &Group,
        count: u64,
        seed: u64,
    ) -> Self {
        Self {
            family,
            trapezoid: trapezoid.clone(),
            source: Source::Spread {
                count,
                seed,
                group: group.clone(),
                sampler: OnceLock::new(),
            },
        }
    }

    /// Seeded samples on a few coarse grids, most of them on or beside a boundary of the definitions.
    /// A k-skeletal one is made by [`Trapezoid::to_skeletal`]. [`Self::spread`] sees far more of a family.
    pub fn sampled(
        family: Family,
        trapezoid: &Trapezoid<Number>,
        group: &Group,
        count: u64,
        seed: u64,
    ) -> Self {
        let source = Source::Coarse {
            count,
            seed,
            steps: coarse::small_elements(trapezoid, group),
        };
        Self {
            family,
            trapezoid: trapezoid.clone(),
            source,
        }
    }

    /// Every member whose columns have coefficients up to `height` in the group's generators. In a
    /// field that bounds numerators and denominators.
    pub fn bounded(
        family: Family,
        trapezoid: &Trapezoid<Number>,
        group: &Group,
        height: u32,
    ) -> Result<Self, TooLarge> {
        let (lowest, highest) = column_range(family, trapezoid);
        let mut columns = elements_up_to(trapezoid, group, height)?;
        columns.retain(|x| lowest <= *x && (*x < highest || (*x == highest && has_rim(family))));
        columns.sort();
        let link = match family {
            Family::Paths(_) => Link::Ascending,
            _ if is_of_functions(family) => Link::Free,
            // Area vectors rise as their columns fall.
            _ => {
                columns.reverse();
                Link::RiseAtMost(0)
            }
        };
        let rule = Rule::between(trapezoid.n, link, |_| (0, columns.len() as i64 - 1));
        let indices = Tuples::new(rule, Grain::Points, 1)?;
        Ok(Self {
            family,
            trapezoid: trapezoid.clone(),
            source: Source::Alphabet { columns, indices },
        })
    }

    /// About how many nanoseconds [`Self::bounded`] takes to list the columns, on any machine.
    pub fn bounded_steps(trapezoid: &Trapezoid<Number>, group: &Group, height: u32) -> u64 {
        let generators = generators(trapezoid, group);
        let slowdown = Number::slowdown(generators.iter().chain([&trapezoid.m, &trapezoid.c]));
        let candidates = candidates(generators.len(), group, height);
        candidates.saturating_mul(30).saturating_mul(slowdown)
    }

    /// The number of attempts.
    pub fn attempts(&self) -> u64 {
        match &self.source {
            Source::Spread { count, .. } | Source::Coarse { count, .. } => *count,
            Source::Alphabet { indices, .. } => indices.len(),
        }
    }

    /// The member that an attempt gives, confirmed by [`Family::contains`].
    ///
    /// # Panics
    /// If a sample of [`Self::spread`] is no member. That would be a bug, and is not passed over.
    pub fn get(&self, attempt: u64) -> Option<Vec<Number>> {
        let candidate = match &self.source {
            Source::Spread {
                count,
                seed,
                group,
                sampler,
            } => {
                let sampler = sampler.get_or_init(|| Sampler::new(self, group, *count));
                let sample = sampler.sample(self, attempt, &mut generator(*seed, attempt));
                assert!(
                    self.family.contains(&self.trapezoid, &sample),
                    "the sample {sample:?} is not in {:?} for {:?}",
                    self.family,
                    self.trapezoid
                );
                return Some(sample);
            }
            Source::Coarse { seed, steps, .. } => {
                self.coarse_sample(steps, &mut generator(*seed, attempt))
            }
            Source::Alphabet { columns, indices } => self.member_with(
                indices
                    .get(attempt)?
                    .into_iter()
                    .map(|index| columns[index as usize].clone())
                    .collect(),
            ),
        };
        self.family
            .contains(&self.trapezoid, &candidate)
            .then_some(candidate)
    }

    /// Writes columns, or a function's values, as the family writes its members.
    fn member_with(&self, x: Vec<Number>) -> Vec<Number> {
        match self.family {
            Family::Labeled(_) => {
                let path = self.trapezoid.labeled_path(&x);
                path.g
                    .into_iter()
                    .chain(path.w.into_iter().map(|label| Number::from(label as i64)))
                    .collect()
            }
            Family::S | Family::Dyck | Family::Vectors(_) | Family::AroundS => {
                self.trapezoid.area_vector(&x)
            }
            _ => x,
        }
    }
}

/// Each attempt has a generator of its own, so that threads and shards can share them out.
fn generator(seed: u64, attempt: u64) -> Pcg64 {
    Pcg64::seed_from_u64(
        seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .wrapping_add(attempt),
    )
}

/// The k for which the paths of a family's members are the k-skeletal ones.
fn skeletal_k(family: Family, n: usize) -> Option<usize> {
    match family {
        Family::Dyck => Some(n - 1),
        Family::Vectors(k)
        | Family::Paths(k)
        | Family::Functions(k)
        | Family::Chips(k)
        | Family::Labeled(k) => Some(k),
        Family::S | Family::Configurations | Family::AroundS | Family::AroundConfigurations => None,
    }
}

fn has_rim(family: Family) -> bool {
    matches!(family, Family::AroundS | Family::AroundConfigurations)
}

fn is_of_functions(family: Family) -> bool {
    matches!(
        family,
        Family::Functions(_)
            | Family::Chips(_)
            | Family::Labeled(_)
            | Family::Configurations
            | Family::AroundConfigurations
    )
}

fn column_range(family: Family, trapezoid: &Trapezoid<Number>) -> (Number, Number) {
    let Trapezoid { m, c, .. } = trapezoid;
    match family {
        Family::AroundS => (-(m + c), trapezoid.width()),
        Family::AroundConfigurations => (-c, &trapezoid.width() + c),
        _ => (Number::zero(), trapezoid.width()),
    }
}

/// The group's generators, over ℤ or, for a field, over ℚ. Those of ℝ are those of the field of m and c.
fn generators(trapezoid: &Trapezoid<Number>, group: &Group) -> Vec<Number> {
    let radicand = match group {
        Group::Lattice(unit) => return vec![unit.clone()],
        Group::Plane(rational, irrational) => return vec![rational.clone(), irrational.clone()],
        Group::QuadraticField(d) => Some(*d),
        Group::Rationals | Group::Reals => trapezoid.m.radicand().or(trapezoid.c.radicand()),
    };
    [Number::one()]
        .into_iter()
        .chain(radicand.map(Number::sqrt))
        .collect()
}

fn is_field(group: &Group) -> bool {
    !matches!(group, Group::Lattice(_) | Group::Plane(..))
}

fn largest_denominator(group: &Group, height: u32) -> u32 {
    if is_field(group) { height.max(1) } else { 1 }
}

/// The ways to give each generator a coefficient up to a height, with repeats.
fn candidates(generators: usize, group: &Group, height: u32) -> u64 {
    let numerators = 2 * u64::from(height) + 1;
    let coefficients = numerators.saturating_mul(largest_denominator(group, height).into());
    coefficients.saturating_pow(generators as u32)
}

fn elements_up_to(
    trapezoid: &Trapezoid<Number>,
    group: &Group,
    height: u32,
) -> Result<Vec<Number>, TooLarge> {
    let generators = generators(trapezoid, group);
    if candidates(generators.len(), group, height) > ALPHABET_LIMIT {
        return Err(TooLarge);
    }
    let denominators = i64::from(largest_denominator(group, height));
    let height = i64::from(height);
    let fractions = iproduct!(-height..=height, 1..=denominators)
        .map(|(p, q)| &Number::from(p) / &Number::from(q));
    let coefficients: Vec<Number> = fractions.unique().collect();
    let sums = generators
        .iter()
        .fold(vec![Number::zero()], |sums, generator| {
            iproduct!(&sums, &coefficients)
                .map(|(sum, coefficient)| sum + &(coefficient * generator))
                .collect()
        });
    Ok(sums)
}
