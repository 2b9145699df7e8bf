//! A nonempty polyhedron, as a stack of constraints with a point for each height.

use super::constraint::{Constraint, Scalar};
use super::exploration::Halt;
use super::farkas::is_contradiction;
use super::interval::{Cut, Interval, Side};
use super::linear::Linear;
use super::simplex::{Corner, Feasibility, Problem};
use crate::Number;

/// A corner in machine integers until they overflow.
#[derive(Clone)]
pub(super) enum Vertex {
    Narrow(Corner<i64>),
    Wide(Corner<Number>),
}

/// What would become of the polyhedron with one more constraint.
pub(super) enum Trial {
    /// It would hold this point.
    Inhabited(Vertex),
    /// It would be empty, by a checked proof that uses no constraint above this height.
    Empty { height: usize },
}

pub(super) struct Polyhedron {
    constraints: Vec<Constraint>,
    /// `vertices[h]` meets the first h constraints.
    vertices: Vec<Vertex>,
    /// The d of every √d so far, or 0.
    radicand: u32,
    pub steps: u64,
}

impl Polyhedron {
    /// The whole space.
    pub fn new() -> Self {
        Self {
            constraints: Vec::new(),
            vertices: vec![Vertex::Narrow(Corner::origin())],
            radicand: 0,
            steps: 0,
        }
    }

    pub fn height(&self) -> usize {
        self.constraints.len()
    }

    pub fn truncate(&mut self, height: usize) {
        self.constraints.truncate(height);
        self.vertices.truncate(height + 1);
    }

    /// Adds a constraint, with the vertex that its trial gave.
    pub fn push(&mut self, form: &Linear, is_positive: bool, vertex: Vertex) {
        self.constraints.push(Constraint::new(form, is_positive));
        self.vertices.push(vertex);
    }

    /// Adds form > 0 or form ≤ 0, which is known to leave a point.
    pub fn narrow_to(&mut self, form: &Linear, is_positive: bool) -> Result<(), Halt> {
        match self.trial(form, is_positive)? {
            Trial::Inhabited(vertex) => {
                self.push(form, is_positive, vertex);
                Ok(())
            }
            Trial::Empty { .. } => Err(Halt::Bug("a region turned out to be empty")),
        }
    }

    /// Makes room for a constraint's unknowns and its root.
    fn prepare_for(&mut self, constraint: &Constraint) -> Result<(), Halt> {
        match (self.radicand, constraint.radicand) {
            (0, radicand) => self.radicand = radicand,
            (own, other) if other == 0 || other == own => {}
            _ => return Err(Halt::Bug("two different square roots met")),
        }
        match &mut self.vertices[self.constraints.len()] {
            Vertex::Narrow(corner) => corner.extend(constraint.unknowns),
            Vertex::Wide(corner) => corner.extend(constraint.unknowns),
        }
        Ok(())
    }

    /// Runs a search from the top vertex: in machine integers, and if they overflow in big ones.
    fn solve<R>(
        &mut self,
        height: usize,
        narrow: impl FnOnce(Corner<i64>, &mut Problem) -> Option<R>,
        wide: impl FnOnce(Corner<Number>, &mut Problem) -> Option<R>,
    ) -> Result<R, Halt> {
        let problem = &mut Problem {
            constraints: &self.constraints,
            radicand: self.radicand,
            steps: &mut self.steps,
        };
        let result = match &self.vertices[height] {
            Vertex::Narrow(corner) => {
                narrow(corner.clone(), problem).or_else(|| wide(corner.widened(), problem))
            }
            Vertex::Wide(corner) => wide(corner.clone(), problem),
        };
        result.ok_or(Halt::Bug("big numbers overflowed"))
    }

    /// Whether the form is positive at the polyhedron's own point, where that is quick to tell.
    pub fn guess(&self, form: &Linear) -> bool {
        let constraint = Constraint::new(form, true);
        match &self.vertices[self.height()] {
            Vertex::Narrow(corner) if constraint.unknowns <= corner.unknowns() => {
                corner.meets(&constraint, self.radicand) == Some(true)
            }
            _ => false,
        }
    }

    /// Tries form > 0 or form ≤ 0, and leaves the polyhedron as it was.
    pub fn trial(&mut self, form: &Linear, is_positive: bool) -> Result<Trial, Halt> {
        let (constraint, height) = (Constraint::new(form, is_positive), self.height());
        self.prepare_for(&constraint)?;
        self.steps += 150;
        self.constraints.push(constraint);
        let trial = self.solve(
            height,
            |corner, problem| settle(corner, problem, Vertex::Narrow),
            |corner, problem| settle(corner, problem, Vertex::Wide),
        );
        self.constraints.pop();
        trial?
    }

    /// The values that a form takes.
    pub fn range(&mut self, form: &Linear) -> Result<Interval, Halt> {
        Ok(Interval {
            from: self.upper_end(&-form.clone())?.negated(),
            to: self.upper_end(form)?,
        })
    }

    fn upper_end(&mut self, form: &Linear) -> Result<Cut, Halt> {
        let opposite = -form.clone();
        let objective = Constraint::new(&opposite, false);
        self.prepare_for(&objective)?;
        let end = self.solve(
            self.height(),
            |mut corner, problem| corner.maximise(&objective, problem),
            |mut corner, problem| corner.maximise(&objective, problem),
        )?;
        let Cut::At(scaled, side) = end else {
            return Ok(end);
        };
        let end = Cut::At(scaled / opposite.denominator(), side);
        if self.reaches_above(form, &end)? {
            return Err(Halt::Bug("a region goes past its own bound"));
        }
        Ok(end)
    }

    /// Whether the form takes a value above the cut.
    fn reaches_above(&mut self, form: &Linear, cut: &Cut) -> Result<bool, Halt> {
        let trial = match cut {
            Cut::Bottom => return Ok(true),
            Cut::Top => return Ok(false),
            Cut::At(bound, Side::Above) => self.trial(&(form - &bound.into()), true)?,
            Cut::At(bound, Side::Below) => self.trial(&(&Linear::from(bound) - form), false)?,
        };
        Ok(matches!(trial, Trial::Inhabited(_)))
    }

    /// Whether every value of the form lies in the interval.
    pub fn confines(&mut self, form: &Linear, interval: &Interval) -> Result<bool, Halt> {
        Ok(!self.reaches_above(form, &interval.to)?
            && !self.reaches_above(&-form.clone(), &interval.from.negated())?)
    }
}

fn settle<T: Scalar>(
    mut corner: Corner<T>,
    problem: &mut Problem,
    vertex: fn(Corner<T>) -> Vertex,
) -> Option<Result<Trial, Halt>> {
    let Feasibility::Empty(proof) = corner.settle(problem)? else {
        return Some(Ok(Trial::Inhabited(vertex(corner))));
    };
    let (constraints, unknowns) = (problem.constraints, corner.unknowns());
    if !is_contradiction(&proof, constraints, unknowns, problem.radicand)? {
        return Some(Err(Halt::Bug("a proof that a branch is empty is wrong")));
    }
    let heights = proof.iter().map(|(place, _)| place + 1);
    let height = heights.filter(|&height| height < constraints.len()).max();
    Some(Ok(Trial::Empty {
        height: height.unwrap_or(0),
    }))
}
