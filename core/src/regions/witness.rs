//! Points with small numbers, in an interval and in a polyhedron.

use num_traits::{One, Zero};

use super::exploration::Halt;
use super::interval::{Cut, Interval, Side};
use super::linear::Linear;
use super::polyhedron::Polyhedron;
use crate::{Element, Group, Number};

/// How many copies of an irrational generator are tried before Euclid's algorithm takes over.
const SMALL_MULTIPLES: i64 = 30;
/// How many dead ends the search for a point of a group may meet.
const DEAD_ENDS: usize = 20;

impl Interval {
    /// A simple number of the group that lies in it. Every group here but a lattice is dense, so
    /// only a single point can lack one.
    pub fn simplest(&self, group: &Group) -> Option<Number> {
        if self.is_empty() {
            return None;
        }
        if let Some(point) = self.only_point() {
            return group.contains(point).then(|| point.clone());
        }
        match group {
            Group::Lattice(unit) => self.nearest_step(&Number::zero(), unit),
            Group::Plane(rational, irrational) => self.simplest_in_plane(rational, irrational),
            _ => Some(self.simplest_fraction()),
        }
    }

    /// The member of start + step·ℤ in it that is nearest to `start`.
    fn nearest_step(&self, start: &Number, step: &Number) -> Option<Number> {
        let end = match (self.from.number(), self.to.number()) {
            (Some(from), _) if from >= start => from,
            (_, Some(to)) if to <= start => to,
            _ => start,
        };
        let below = start + &(end - start).round_down_to(step);
        let candidates = [below.clone(), &below + step, &below - step];
        candidates.into_iter().find(|number| self.contains(number))
    }

    /// By continued fractions, for an interval with more than one number.
    fn simplest_fraction(&self) -> Number {
        if let Some(integer) = self.nearest_step(&Number::zero(), &Number::one()) {
            return integer;
        }
        let whole = Number::from(self.from.number().map(Number::floor).unwrap_or_default());
        let inverted = |cut: &Cut| match cut.number() {
            Some(number) if *number == whole => Cut::Top,
            _ => cut.mirrored(|number| Number::one() / (number - &whole)),
        };
        let rest = Self {
            from: inverted(&self.to),
            to: inverted(&self.from),
        };
        &whole + &(Number::one() / rest.simplest_fraction())
    }

    fn simplest_in_plane(&self, rational: &Number, irrational: &Number) -> Option<Number> {
        let mut copies = (0..=SMALL_MULTIPLES).flat_map(|count| [count, -count]);
        let with_copies = |count: i64| self.nearest_step(&(irrational * &count.into()), rational);
        copies.find_map(with_copies).or_else(|| {
            // The remainders of Euclid's algorithm lie in the group, and shrink to 0.
            let start = (irrational.clone().max(-irrational), rational.clone());
            let next = |(larger, smaller): &(Number, Number)| {
                Some((smaller.clone(), larger - &larger.round_down_to(smaller)))
            };
            std::iter::successors(Some(start), next)
                .find_map(|(_, step)| self.nearest_step(&Number::zero(), &step))
        })
    }

    /// What is left on either side of a number.
    fn without(&self, number: &Number) -> [Self; 2] {
        let above = Self {
            from: Cut::At(number.clone(), Side::Above),
            to: self.to.clone(),
        };
        let below = Self {
            from: self.from.clone(),
            to: Cut::At(number.clone(), Side::Below),
        };
        [above, below]
    }
}

impl Polyhedron {
    /// Values in the group for the first unknowns, each as simple as the earlier ones allow.
    /// `None` if none are found, which cannot happen over ℝ or in an open polyhedron.
    pub(super) fn small_point(
        &mut self,
        unknowns: usize,
        group: &Group,
    ) -> Result<Option<Vec<Number>>, Halt> {
        let (mut values, mut dead_ends) = (Vec::new(), 0);
        let is_found = self.complete(&mut values, unknowns, group, &mut dead_ends)?;
        Ok(is_found.then_some(values))
    }

    fn complete(
        &mut self,
        values: &mut Vec<Number>,
        unknowns: usize,
        group: &Group,
        dead_ends: &mut usize,
    ) -> Result<bool, Halt> {
        if values.len() == unknowns {
            return Ok(true);
        }
        let (unknown, height) = (Linear::unknown(values.len()), self.height());
        let mut untried = vec![self.range(&unknown)?];
        // The simplest value, and then the simplest on either side of it.
        for attempt in 0..3 {
            let value = untried.get(attempt).and_then(|part| part.simplest(group));
            let Some(value) = value.filter(|_| *dead_ends < DEAD_ENDS) else {
                continue;
            };
            untried.extend(untried[attempt].without(&value));
            let excess = &unknown - &Linear::from(&value);
            self.narrow_to(&excess, false)?;
            self.narrow_to(&-excess, false)?;
            values.push(value);
            let is_found = self.complete(values, unknowns, group, dead_ends)?;
            self.truncate(height);
            if is_found {
                return Ok(true);
            }
            values.pop();
        }
        *dead_ends += 1;
        Ok(false)
    }
}
