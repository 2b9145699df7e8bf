//! The simplex method, without fractions, for few unknowns.
//!
//! A strict inequality f > 0 is read as f − ε ≥ 0, for a positive ε smaller than every number in
//! sight. The *slack* of a constraint is its left side. Both searches follow Bland's rule, so they
//! end. Every method gives `None` on overflow, and may then leave the corner in any state.

use std::cmp::Ordering;

use super::constraint::{Constraint, Inequality, Scalar, with_root};
use super::farkas::Combination;
use super::interval::{Cut, Side};
use crate::Number;

/// A row starts with its value at the corner: the coefficients of 1, √d and ε.
const VALUE: usize = 3;

/// A point at which some constraints have no slack, with the unknowns in terms of those slacks.
#[derive(Clone)]
pub(super) struct Corner<T> {
    /// For each unknown, its value and then its rate of change along each edge, times `scale`.
    rows: Vec<T>,
    /// For each edge, the constraint whose slack grows along it. Without one it runs both ways.
    edges: Vec<Option<usize>>,
    /// Positive. It is the determinant of the tight constraints, so pivots divide exactly.
    scale: T,
}

/// The constraints that a search works under, and the steps that it has taken.
pub(super) struct Problem<'a> {
    pub constraints: &'a [Constraint],
    pub radicand: u32,
    pub steps: &'a mut u64,
}

pub(super) enum Feasibility<T> {
    Feasible,
    Empty(Combination<T>),
}

impl<T: Scalar> Corner<T> {
    pub fn origin() -> Self {
        Self {
            rows: Vec::new(),
            edges: Vec::new(),
            scale: T::from(1),
        }
    }

    pub fn widened(&self) -> Corner<Number> {
        Corner {
            rows: self.rows.iter().map(T::widened).collect(),
            edges: self.edges.clone(),
            scale: self.scale.widened(),
        }
    }

    pub fn unknowns(&self) -> usize {
        self.edges.len()
    }

    fn width(&self) -> usize {
        VALUE + self.unknowns()
    }

    /// Adds free unknowns, at 0, until there are this many.
    pub fn extend(&mut self, unknowns: usize) {
        if unknowns <= self.unknowns() {
            return;
        }
        let width = VALUE + unknowns;
        let mut rows = vec![T::zero(); unknowns * width];
        for (new, old) in rows.chunks_mut(width).zip(self.rows.chunks(self.width())) {
            new[..old.len()].clone_from_slice(old);
        }
        for unknown in self.unknowns()..unknowns {
            rows[unknown * width + VALUE + unknown] = self.scale.clone();
        }
        self.rows = rows;
        self.edges.resize(unknowns, None);
    }

    /// Writes as much of the row of an inequality's slack as `row` has room for.
    #[inline]
    fn write_slack(&self, inequality: &Inequality<T>, row: &mut [T]) -> Option<()> {
        row[0] = self.scale.times(&inequality.constant)?;
        row[1] = self.scale.times(&inequality.surd)?;
        row[2] = self
            .scale
            .times(&T::from(-i64::from(inequality.is_strict)))?;
        row[VALUE..].fill(T::zero());
        for (unknown, slope) in &inequality.terms {
            let own = &self.rows[unknown * self.width()..];
            for (entry, rate) in row.iter_mut().zip(own) {
                *entry = entry.plus_product(slope, rate)?;
            }
        }
        Some(())
    }

    fn slack(&self, constraint: &Constraint) -> Option<Vec<T>> {
        let mut row = vec![T::zero(); self.width()];
        self.write_slack(T::inequality(constraint)?, &mut row)?;
        Some(row)
    }

    #[inline]
    pub fn meets(&self, constraint: &Constraint, radicand: u32) -> Option<bool> {
        let mut value: [T; VALUE] = std::array::from_fn(|_| T::zero());
        self.write_slack(T::inequality(constraint)?, &mut value)?;
        Some(sign(&value, radicand)?.is_ge())
    }

    /// Moves along an edge until the constraint with this slack is tight.
    fn pivot(&mut self, edge: usize, constraint: usize, slack: &[T]) -> Option<()> {
        let (width, column) = (self.width(), VALUE + edge);
        let direction = T::from(if slack[column] > T::zero() { 1 } else { -1 });
        let scale = slack[column].times(&direction)?;
        for row in self.rows.chunks_mut(width) {
            if row[column].is_zero() && scale == self.scale {
                continue;
            }
            let rate = row[column].times(&direction)?;
            let against = rate.negated()?;
            for (entry, slack) in row.iter_mut().zip(slack) {
                let moved = entry.times(&scale)?.plus_product(&against, slack)?;
                *entry = moved.divided(&self.scale);
            }
            row[column] = rate;
        }
        self.edges[edge] = Some(constraint);
        self.scale = scale;
        Some(())
    }

    /// The first edge along which a row can grow.
    fn rising_edge(&self, row: &[T]) -> Option<usize> {
        let can_rise = |&edge: &usize| match self.edges[edge] {
            Some(_) => row[VALUE + edge] > T::zero(),
            None => !row[VALUE + edge].is_zero(),
        };
        let edges = (0..self.unknowns()).filter(can_rise);
        edges.min_by_key(|&edge| self.edges[edge])
    }

    fn pivot_steps(&self, problem: &Problem) -> u64 {
        let operations = self.rows.len() + 4 * problem.constraints.len();
        T::STEPS * operations as u64
    }

    /// From a corner that meets every constraint but the last, moves to one that meets them all.
    pub fn settle(&mut self, problem: &mut Problem) -> Option<Feasibility<T>> {
        let (constraints, radicand) = (problem.constraints, problem.radicand);
        let mut candidates = constraints.len() - 1..constraints.len();
        while let Some(place) = candidates.next() {
            if self.meets(&constraints[place], radicand)? {
                continue;
            }
            *problem.steps += self.pivot_steps(problem);
            let slack = self.slack(&constraints[place])?;
            let Some(edge) = self.rising_edge(&slack) else {
                return self.obstacle(place, &slack).map(Feasibility::Empty);
            };
            self.pivot(edge, place, &slack)?;
            candidates = 0..constraints.len();
        }
        Some(Feasibility::Feasible)
    }

    /// A negative slack that no edge raises contradicts the tight constraints that lower it.
    fn obstacle(&self, place: usize, slack: &[T]) -> Option<Combination<T>> {
        let mut combination = Vec::with_capacity(slack.len());
        combination.push((place, self.scale.clone()));
        for (tight, rate) in self.edges.iter().zip(&slack[VALUE..]) {
            if let Some(tight) = tight
                && !rate.is_zero()
            {
                combination.push((*tight, rate.negated()?));
            }
        }
        Some(combination)
    }

    /// From a corner that meets every constraint, finds where the values of a weak constraint's
    /// slack end.
    pub fn maximise(&mut self, objective: &Constraint, problem: &mut Problem) -> Option<Cut> {
        loop {
            let row = self.slack(objective)?;
            let Some(edge) = self.rising_edge(&row) else {
                let value = with_root(&row[0], &row[1], problem.radicand) / self.scale.widened();
                let is_attained = row[2].is_zero();
                let side = if is_attained {
                    Side::Above
                } else {
                    Side::Below
                };
                return Some(Cut::At(value, side));
            };
            *problem.steps += 4 * self.pivot_steps(problem);
            let is_forward = row[VALUE + edge] > T::zero();
            match self.first_in_the_way(edge, is_forward, problem)? {
                Some((place, slack)) => self.pivot(edge, place, &slack)?,
                None => return Some(Cut::Top),
            }
        }
    }

    /// The constraint whose slack runs out first along an edge, if any does, with that slack.
    fn first_in_the_way(
        &self,
        edge: usize,
        is_forward: bool,
        problem: &Problem,
    ) -> Option<Option<(usize, Vec<T>)>> {
        let backwards = T::from(if is_forward { -1 } else { 1 });
        let fall = |slack: &[T]| slack[VALUE + edge].times(&backwards);
        let mut first: Option<(usize, Vec<T>)> = None;
        for (place, constraint) in problem.constraints.iter().enumerate() {
            let slack = self.slack(constraint)?;
            if fall(&slack)? <= T::zero() {
                continue;
            }
            if let Some((_, best)) = &first {
                // slack / fall(slack) − best / fall(best), times both falls.
                let mut lead = Vec::with_capacity(VALUE);
                for (own, other) in slack.iter().zip(best).take(VALUE) {
                    let ahead = own.times(&fall(best)?)?;
                    lead.push(ahead.plus_product(&other.negated()?, &fall(&slack)?)?);
                }
                if sign(&lead, problem.radicand)?.is_ge() {
                    continue;
                }
            }
            first = Some((place, slack));
        }
        Some(first)
    }
}

#[inline]
fn sign<T: Scalar>(value: &[T], radicand: u32) -> Option<Ordering> {
    let without_epsilon = value[0].sign_with_root(&value[1], radicand)?;
    Some(without_epsilon.then_with(|| value[2].cmp(&T::zero())))
}
