//! The sampler of [`Probes::spread`].
//!
//! A path is drawn row by row. The conditions (P0) to (P2) leave each column an interval, which
//! depends on the columns before it and is never empty. So every path of a family can be drawn,
//! and no other.

use std::convert::Infallible;
use std::ops::ControlFlow;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::scales::{Grid, Scales, lattice_unit};
use super::{Family, Grain, Probes, column_range, has_rim, is_of_functions, skeletal_k};
use crate::{Element, Group, Number, Scaled, Trapezoid};

/// The most lattice points that are listed, and the greatest height at which that is tried.
const MOST_LISTED: u64 = 20_000;
const TALLEST_LISTED: usize = 32;
/// A finer scale comes into use after each so many attempts, so that early counterexamples are simple.
const ATTEMPTS_PER_SCALE: u64 = 3;

#[derive(Clone, Debug)]
pub struct Sampler {
    lattice_points: Vec<Vec<Number>>,
    scales: Scales,
}

/// Where in the family a sample lies.
#[derive(Clone, Copy, Debug)]
enum Place {
    Anywhere,
    /// About half of the columns are on or near a boundary.
    Face,
    /// Each column is on or near an end of its interval: the upper one in so many quarters of the rows.
    Corner {
        upper_quarters: u32,
    },
}

/// The paths that a sample is drawn from.
#[derive(Clone, Copy)]
enum Region {
    Skeletal(usize),
    S,
    /// The family's whole range of columns, which reaches beyond S.
    Rim,
}

impl Sampler {
    pub fn new(probes: &Probes, group: &Group, count: u64) -> Self {
        Self {
            lattice_points: lattice_points(probes, group, (count / 2).min(MOST_LISTED))
                .unwrap_or_default(),
            scales: Scales::new(&probes.trapezoid, group),
        }
    }

    pub fn sample(&self, probes: &Probes, attempt: u64, random: &mut Pcg64) -> Vec<Number> {
        let Some(attempt) = attempt.checked_sub(self.lattice_points.len() as u64) else {
            return self.lattice_points[attempt as usize].clone();
        };
        let Probes {
            family, trapezoid, ..
        } = probes;
        let region = match skeletal_k(*family, trapezoid.n) {
            Some(k) => Region::Skeletal(k),
            // At larger heights few points of S are skeletal, so those are sought out.
            None => match random.random_range(0..4) {
                0 => Region::Skeletal(below(trapezoid.n, random)),
                1 if has_rim(*family) => Region::Rim,
                _ => Region::S,
            },
        };
        // That SKC_k is SKF_k is Theorem 32, so other configurations get their chance first.
        if let Family::Chips(_) = family {
            let d = self.draw(probes, Region::S, attempt, random);
            if family.contains(trapezoid, &d) {
                return d;
            }
        }
        self.draw(probes, region, attempt, random)
    }

    fn draw(
        &self,
        probes: &Probes,
        region: Region,
        attempt: u64,
        random: &mut Pcg64,
    ) -> Vec<Number> {
        let Scales { grids, offsets } = &self.scales;
        let in_use = (1 + attempt / ATTEMPTS_PER_SCALE).min(offsets.len() as u64) as usize;
        let place = match random.random_range(0..3) {
            0 => Place::Anywhere,
            1 => Place::Face,
            _ => Place::Corner {
                upper_quarters: random.random_range(0..=4),
            },
        };
        let draft = Draft {
            trapezoid: &probes.trapezoid,
            place,
            grid: &grids[below(in_use.min(grids.len()), random)],
            offset: &offsets[below(in_use, random)],
            offsets: &offsets[..in_use],
            x: Vec::with_capacity(probes.trapezoid.n),
            random,
        };
        let mut x = draft.finish(probes.family, region);
        if is_of_functions(probes.family) {
            x.shuffle(random);
        }
        probes.member_with(x)
    }
}

/// The values that a column may take.
struct Interval {
    lowest: Number,
    end: Number,
    includes_end: bool,
    /// The rows, from this one up, that have the same end.
    rows: usize,
}

impl Interval {
    fn contains(&self, x: &Number) -> bool {
        self.lowest <= *x && (*x < self.end || (self.includes_end && *x == self.end))
    }
}

/// A path in the making.
struct Draft<'a> {
    trapezoid: &'a Trapezoid<Number>,
    place: Place,
    grid: &'a Grid,
    /// How far beside a boundary most columns lie. A few take another of `offsets`.
    offset: &'a Number,
    offsets: &'a [Number],
    x: Vec<Number>,
    random: &'a mut Pcg64,
}

impl Draft<'_> {
    fn finish(mut self, family: Family, region: Region) -> Vec<Number> {
        let trapezoid = self.trapezoid;
        let n = trapezoid.n;
        let (start, width) = match region {
            Region::Rim => column_range(family, trapezoid),
            Region::S | Region::Skeletal(_) => (Number::zero(), trapezoid.width()),
        };
        // The rows just below the current one that start left of x = my.
        let mut stretch = 0;
        for i in 0..n {
            let diagonal = trapezoid.m.times(i);
            let mut interval = Interval {
                lowest: self.x.last().unwrap_or(&start).clone(),
                end: width.clone(),
                includes_end: matches!(region, Region::Rim),
                rows: n - i,
            };
            if let Region::Skeletal(k) = region {
                // (P1) bounds the last k + 1 rows, and with the lowest of them all the rows below.
                let bounded_row = i.max(n - 1 - k);
                interval.end = trapezoid.line(bounded_row);
                interval.rows = bounded_row + 1 - i;
                // (P2).
                if stretch == k {
                    interval.lowest = interval.lowest.max(diagonal.clone());
                }
            }
            let column = self.column(&interval);
            stretch = if column < diagonal { stretch + 1 } else { 0 };
            self.x.push(column);
        }
        self.x
    }

    fn column(&mut self, interval: &Interval) -> Number {
        let special = match self.place {
            Place::Corner { upper_quarters } => {
                let is_upper = self.random.random_ratio(upper_quarters, 4);
                Some(self.near_end(interval, is_upper))
            }
            Place::Face if self.random.random() => Some(self.near_boundary(interval)),
            Place::Face | Place::Anywhere => None,
        };
        match special {
            Some(column) if interval.contains(&column) => column,
            // The interval is shorter than the offset, so all of it is near the corner.
            Some(_) if matches!(self.place, Place::Corner { .. }) => interval.lowest.clone(),
            _ => self.on_grid(interval),
        }
    }

    fn near_end(&mut self, interval: &Interval, is_upper: bool) -> Number {
        let is_exact = self.random.random();
        match is_upper {
            true if is_exact && interval.includes_end => interval.end.clone(),
            true => &interval.end - &self.offset(),
            false if is_exact => interval.lowest.clone(),
            false => &interval.lowest + &self.offset(),
        }
    }

    /// On or beside a value at which one of the paper's comparisons changes.
    fn near_boundary(&mut self, interval: &Interval) -> Number {
        let Trapezoid { m, c, .. } = self.trapezoid;
        let i = self.x.len();
        let boundary = match self.random.random_range(0..5) {
            0 => m.times(i),
            1 => self.trapezoid.line(i),
            // Two entries of the area vector are equal, or differ by c.
            2 if i > 0 => {
                let j = below(i, self.random);
                let turns = Number::from(self.random.random_range(-1..=1_i64));
                &self.x[j] + &(m.times(i - j) + c * &turns)
            }
            3 => return self.near_end(interval, true),
            _ => return self.near_end(interval, false),
        };
        match self.random.random_range(0..4) {
            0 => boundary - self.offset(),
            1 => boundary + self.offset(),
            _ => boundary,
        }
    }

    fn offset(&mut self) -> Number {
        let offset = if self.random.random_ratio(1, 8) {
            &self.offsets[below(self.offsets.len(), self.random)]
        } else {
            self.offset
        };
        offset.times([1, 1, 2, 3][below(4, self.random)])
    }

    /// The least of `rows` uniform points of the interval, so that S is sampled evenly by volume.
    fn on_grid(&mut self, interval: &Interval) -> Number {
        // The least of many draws is about that of a few, scaled down.
        let draws = interval.rows.min(8);
        let least = (0..draws).map(|_| self.random.random::<u64>()).min();
        let share =
            u128::from(least.unwrap_or(0)) * (draws as u128 + 1) / (interval.rows as u128 + 1);
        let points = (&(&interval.end - &interval.lowest) * &self.grid.density).ceil();
        let steps: BigInt = (points * share) >> u64::BITS;
        &interval.lowest + &(&self.grid.step * &Number::from(steps))
    }
}

/// A uniform index. It is drawn as 32 bits, to be the same on every machine.
fn below(len: usize, random: &mut Pcg64) -> usize {
    random.random_range(0..len as u32) as usize
}

/// All the members on the lattice of m and c, if there is one and they are few.
fn lattice_points(probes: &Probes, group: &Group, most: u64) -> Option<Vec<Vec<Number>>> {
    let Probes {
        family, trapezoid, ..
    } = probes;
    if trapezoid.n > TALLEST_LISTED {
        return None;
    }
    let scaled = Scaled::new(trapezoid, &Group::Lattice(lattice_unit(trapezoid, group)?))?;
    let narrow = scaled.narrow()?;
    let size = |family: Family| family.size(&scaled.trapezoid, Grain::Points);
    // Functions are sifted from a box, which must not be far larger.
    if size(*family) > BigUint::from(most) || size(family.scanned()) > BigUint::from(8 * most) {
        return None;
    }
    let tuples = family.tuples(&narrow, Grain::Points).ok()?;
    let mut points = Vec::new();
    let _ = family.visit::<Infallible>(&narrow, &tuples, 0..tuples.len(), &mut |_, tuple| {
        let (entries, labels) = tuple.split_at(trapezoid.n);
        let entries = entries.iter().map(|&entry| &scaled.unit * &entry.into());
        points.push(
            entries
                .chain(labels.iter().map(|&label| label.into()))
                .collect(),
        );
        ControlFlow::Continue(())
    });
    Some(points)
}
