//! What a claim ranges over: real parameters, members of families, and finite choices.
//!
//! A claim takes them from [`Unknowns`]. So one piece of code runs on a region, at a given point,
//! and at a seeded one.

use itertools::Itertools;
use num_traits::Zero;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::exploration::{Halt, halt, with_search};
use super::interval::{Cut, Interval, Side};
use super::linear::{Linear, common_denominator};
use crate::families::{Family, Probes};
use crate::{Element, Group, Number, Trapezoid};

/// The solver's tables grow with the square of this.
const MOST_UNKNOWNS: usize = 64;
/// Seeded parameters are fractions with denominators up to this.
const FINEST_DRAW: i64 = 12;
/// How far a seeded parameter goes into an interval without an end.
const FARTHEST_DRAW: i64 = 4;

/// A value for each unknown, and an option for each choice, in the order that a run asks for them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Point {
    /// The parameters and the entries of members.
    pub values: Vec<Number>,
    /// The options, numbered from 0.
    pub choices: Vec<usize>,
}

/// A point over a common denominator, at which forms are quick to evaluate.
pub(super) struct Marker {
    numerators: Vec<Number>,
    denominator: Number,
    pub choices: Vec<usize>,
}

impl Marker {
    pub fn new(point: &Point) -> Self {
        let denominator = common_denominator(&point.values);
        let numerators = point.values.iter().map(|value| value * &denominator);
        Self {
            numerators: numerators.collect(),
            denominator,
            choices: point.choices.clone(),
        }
    }

    /// An unknown that the point lacks counts as 0.
    pub fn is_positive(&self, form: &Linear) -> bool {
        let term = |(unknown, slope): (usize, Number)| Some(self.numerators.get(unknown)? * &slope);
        let (constant, slopes) = match form.small() {
            Some(small) => {
                let slopes = small.scaled_terms().map(|(at, slope)| (at, slope.into()));
                (small.scaled_constant(), slopes.collect_vec())
            }
            None => {
                let mut coefficients = form.coefficients().into_iter();
                let constant = coefficients.next().unwrap_or_default();
                (constant, coefficients.enumerate().collect())
            }
        };
        let terms = slopes.into_iter().filter_map(term);
        terms.fold(&constant * &self.denominator, |sum, term| sum + term) > Number::zero()
    }
}

enum Source {
    /// Forms, in the running exploration.
    Symbolic,
    /// The numbers of the point.
    Given,
    /// Seeded numbers, which are added to the point.
    Drawn { random: Pcg64, attempt: u64 },
}

/// The source of one run's unknowns. Each method gives `None` where the run has left its domain.
pub struct Unknowns {
    source: Source,
    point: Point,
    values_used: usize,
    choices_used: usize,
}

impl Unknowns {
    fn new(source: Source, point: Point) -> Self {
        Self {
            source,
            point,
            values_used: 0,
            choices_used: 0,
        }
    }

    pub(super) fn symbolic() -> Self {
        Self::new(Source::Symbolic, Point::default())
    }

    /// Constants, from a point.
    pub fn at(point: Point) -> Self {
        Self::new(Source::Given, point)
    }

    /// Seeded constants, on finer scales for later attempts. [`Self::into_point`] then tells which.
    pub fn drawn(seed: u64, attempt: u64) -> Self {
        let random = Pcg64::seed_from_u64(seed.rotate_left(32) ^ attempt);
        Self::new(Source::Drawn { random, attempt }, Point::default())
    }

    /// Whether it gives forms rather than constants.
    pub fn is_symbolic(&self) -> bool {
        matches!(self.source, Source::Symbolic)
    }

    /// The point that was given or drawn.
    pub fn into_point(self) -> Point {
        self.point
    }

    pub(super) fn count(&self) -> usize {
        self.values_used
    }

    fn next_value(&mut self) -> Option<Linear> {
        let index = self.values_used;
        self.values_used += 1;
        match self.source {
            Source::Symbolic if index >= MOST_UNKNOWNS => halt(Halt::TooMany),
            Source::Symbolic => Some(Linear::unknown(index)),
            _ => self.point.values.get(index).map(Linear::from),
        }
    }

    /// One of `count` options, numbered from 0. An exploration tries each in turn.
    pub fn choose(&mut self, count: usize) -> Option<usize> {
        if count <= 1 {
            return (count == 1).then_some(0);
        }
        let ordinal = self.choices_used;
        self.choices_used += 1;
        match &mut self.source {
            Source::Symbolic => return Some(with_search(|search| search.choose(ordinal, count))),
            Source::Given => {}
            Source::Drawn { random, .. } => {
                let option = random.random_range(0..count as u64);
                self.point.choices.push(option as usize);
            }
        }
        let option = *self.point.choices.get(ordinal)?;
        (option < count).then_some(option)
    }

    /// A real number in an interval.
    pub fn parameter(&mut self, range: &Interval) -> Option<Linear> {
        if let Source::Drawn { random, .. } = &mut self.source {
            self.point.values.push(draw(range, random)?);
        }
        let value = self.next_value()?;
        let is_inside =
            assume_above(&value, &range.from) && assume_above(&-value.clone(), &range.to.negated());
        is_inside.then_some(value)
    }

    /// A member of a family. Only seeded members depend on the group.
    pub fn member(
        &mut self,
        family: Family,
        trapezoid: &Trapezoid<Linear>,
        group: &Group,
    ) -> Option<Vec<Linear>> {
        if let Family::Labeled(k) = family {
            let f = self.member(Family::Functions(k), trapezoid, group)?;
            let path = trapezoid.labeled_path(&f);
            let labels = path.w.iter().map(|&label| Linear::from(label as i64));
            return Some(path.g.into_iter().chain(labels).collect());
        }
        let numbers = || {
            Trapezoid::new(
                trapezoid.n,
                trapezoid.m.to_number(),
                trapezoid.c.to_number(),
            )
        };
        if let Source::Drawn { random, attempt } = &mut self.source {
            let probes = Probes::spread(family, &numbers(), group, 1, random.random());
            self.point.values.extend(probes.get(*attempt)?);
        }
        let entries = (0..trapezoid.n).map(|_| self.next_value());
        let member = entries.collect::<Option<Vec<_>>>()?;
        let is_member = if self.is_symbolic() {
            assume_hull(family, trapezoid, &member) && family.contains(trapezoid, &member)
        } else {
            family.contains(
                &numbers(),
                &member.iter().map(Linear::to_number).collect_vec(),
            )
        };
        is_member.then_some(member)
    }
}

fn assume_above(value: &Linear, cut: &Cut) -> bool {
    match cut {
        Cut::Bottom => true,
        Cut::At(bound, Side::Below) => assume_at_most(&bound.into(), value),
        Cut::At(bound, Side::Above) => assume_below(&bound.into(), value),
        Cut::Top => false,
    }
}

fn assume_at_most(lower: &Linear, upper: &Linear) -> bool {
    (lower - upper).assume_positive(false)
}

fn assume_below(lower: &Linear, upper: &Linear) -> bool {
    (upper - lower).assume_positive(true)
}

/// Narrows the region to a polyhedron that holds the family, so that few runs end outside it.
/// The literal definition has the last word, and seeded members show that none is cut off.
fn assume_hull(family: Family, trapezoid: &Trapezoid<Linear>, member: &[Linear]) -> bool {
    let (n, zero) = (trapezoid.n, Linear::zero());
    let ascend = |x: &[Linear]| x.windows(2).all(|pair| assume_at_most(&pair[0], &pair[1]));
    let is_path = |x: &[Linear], k: usize| {
        assume_at_most(&zero, &x[0])
            && ascend(x)
            && (n - 1 - k..n).all(|i| assume_below(&x[i], &trapezoid.line(i)))
    };
    match family {
        Family::S => is_path(&trapezoid.path(member), 0),
        Family::Dyck => is_path(&trapezoid.path(member), n - 1),
        Family::Vectors(k) => is_path(&trapezoid.path(member), k),
        Family::Paths(k) => is_path(member, k),
        Family::Functions(_) | Family::Chips(_) | Family::Configurations => {
            let width = trapezoid.width();
            let is_in_box = |value| assume_at_most(&zero, value) && assume_below(value, &width);
            member.iter().all(is_in_box)
        }
        Family::AroundS => {
            let x = trapezoid.path(member);
            ascend(&x)
                && assume_at_most(&-trapezoid.line(1), &x[0])
                && assume_at_most(&x[n - 1], &trapezoid.width())
        }
        Family::Labeled(_) | Family::AroundConfigurations => true,
    }
}

/// A fraction with a small denominator in the interval, or as a last resort its simplest number.
fn draw(range: &Interval, random: &mut Pcg64) -> Option<Number> {
    let from = range.from.number().cloned().unwrap_or_default();
    let length = match range.to.number() {
        Some(to) => to - &from,
        None => FARTHEST_DRAW.into(),
    };
    let parts = random.random_range(1..=FINEST_DRAW);
    let share = Number::from(random.random_range(0..=parts)) / Number::from(parts);
    let value = from + length * share;
    if range.contains(&value) {
        Some(value)
    } else {
        range.simplest(&Group::Reals)
    }
}
