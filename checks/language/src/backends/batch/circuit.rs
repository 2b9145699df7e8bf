//! Straight-line integer code with no branches, in which every value has known bounds.

use std::collections::HashMap;

use itertools::Itertools;
use num_integer::Integer;

/// The most gates. A larger expression goes to the plain evaluator.
const MAX_GATES: usize = 60_000;

/// A value of the circuit. A truth value is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(pub usize);

pub const FALSE: Wire = Wire(0);
pub const TRUE: Wire = Wire(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    AtMost,
    Equal,
    /// Rounds down. The divisor is never 0.
    Divide,
    /// Of one operand.
    ShiftRight(u32),
    /// Of a condition and two values.
    Select,
    /// The sum of dinv's F(first − other) over the other operands, for these m and c.
    Weights(i64, i64),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    Input(usize),
    Constant(i64),
    Apply(Operation, Vec<Wire>),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub gate: Gate,
    pub bounds: (i64, i64),
    /// The largest magnitude that the gate meets on the way.
    pub reach: u64,
}

/// Each method gives `None` if a value could outgrow 63 bits, or the circuit its limit.
pub struct Circuit {
    pub nodes: Vec<Node>,
    known: HashMap<Gate, Wire>,
}

impl Circuit {
    pub fn new() -> Self {
        let constant = |value: i64| Node {
            gate: Gate::Constant(value),
            bounds: (value, value),
            reach: 1,
        };
        Self {
            nodes: vec![constant(0), constant(1)],
            known: [(Gate::Constant(0), FALSE), (Gate::Constant(1), TRUE)].into(),
        }
    }

    pub fn bounds(&self, wire: Wire) -> (i128, i128) {
        let (lowest, highest) = self.nodes[wire.0].bounds;
        (lowest.into(), highest.into())
    }

    pub fn as_constant(&self, wire: Wire) -> Option<i64> {
        let (lowest, highest) = self.nodes[wire.0].bounds;
        (lowest == highest).then_some(lowest)
    }

    fn node(&mut self, gate: Gate, (lowest, highest): (i128, i128), reach: i128) -> Option<Wire> {
        let gate = if lowest == highest {
            Gate::Constant(lowest.try_into().ok()?)
        } else {
            gate
        };
        if let Some(&wire) = self.known.get(&gate) {
            return Some(wire);
        }
        let operands = if let Gate::Apply(_, operands) = &gate {
            &operands[..]
        } else {
            &[]
        };
        let ends = operands
            .iter()
            .map(|&operand| self.bounds(operand))
            .chain([(lowest, highest)]);
        let reach = i64::try_from(ends.fold(reach, |reach, (lowest, highest)| {
            reach.max(-lowest).max(highest)
        }))
        .ok()? as u64;
        let wire = Some(Wire(self.nodes.len())).filter(|wire| wire.0 < MAX_GATES)?;
        self.known.insert(gate.clone(), wire);
        self.nodes.push(Node {
            gate,
            bounds: (lowest as i64, highest as i64),
            reach,
        });
        Some(wire)
    }

    fn apply(
        &mut self,
        operation: Operation,
        operands: &[Wire],
        bounds: (i128, i128),
    ) -> Option<Wire> {
        self.node(Gate::Apply(operation, operands.to_vec()), bounds, 0)
    }

    pub fn input(&mut self, row: usize, lowest: i64, highest: i64) -> Option<Wire> {
        self.node(Gate::Input(row), (lowest.into(), highest.into()), 0)
    }

    pub fn constant(&mut self, value: i64) -> Option<Wire> {
        self.node(Gate::Constant(value), (value.into(), value.into()), 0)
    }

    pub fn add(&mut self, x: Wire, y: Wire) -> Option<Wire> {
        let ((a, b), (c, d)) = (self.bounds(x), self.bounds(y));
        if x == FALSE || y == FALSE {
            Some(x.max(y))
        } else {
            self.apply(Operation::Add, &[x.min(y), x.max(y)], (a + c, b + d))
        }
    }

    pub fn subtract(&mut self, x: Wire, y: Wire) -> Option<Wire> {
        let ((a, b), (c, d)) = (self.bounds(x), self.bounds(y));
        if y == FALSE {
            Some(x)
        } else {
            self.apply(Operation::Subtract, &[x, y], (a - d, b - c))
        }
    }

    pub fn offset(&mut self, x: Wire, amount: i64) -> Option<Wire> {
        let amount = self.constant(amount)?;
        self.add(x, amount)
    }

    pub fn multiply(&mut self, x: Wire, y: Wire) -> Option<Wire> {
        let ((a, b), (c, d)) = (self.bounds(x), self.bounds(y));
        match (x, y) {
            (TRUE, other) | (other, TRUE) => Some(other),
            _ => self.apply(
                Operation::Multiply,
                &[x, y],
                [a * c, a * d, b * c, b * d]
                    .into_iter()
                    .minmax()
                    .into_option()?,
            ),
        }
    }

    pub fn scale(&mut self, x: Wire, factor: i64) -> Option<Wire> {
        let factor = self.constant(factor)?;
        self.multiply(x, factor)
    }

    /// On truth values, `and`.
    pub fn min(&mut self, x: Wire, y: Wire) -> Option<Wire> {
        match (self.bounds(x), self.bounds(y)) {
            ((_, b), (c, _)) if b <= c || x == y => Some(x),
            ((a, _), (_, d)) if d <= a => Some(y),
            ((a, b), (c, d)) => self.apply(Operation::Min, &[x, y], (a.min(c), b.min(d))),
        }
    }

    /// On truth values, `or`.
    pub fn max(&mut self, x: Wire, y: Wire) -> Option<Wire> {
        match (self.bounds(x), self.bounds(y)) {
            ((_, b), (c, _)) if b <= c || x == y => Some(y),
            ((a, _), (_, d)) if d <= a => Some(x),
            ((a, b), (c, d)) => self.apply(Operation::Max, &[x, y], (a.max(c), b.max(d))),
        }
    }

    pub fn not(&mut self, truth: Wire) -> Option<Wire> {
        self.subtract(TRUE, truth)
    }

    pub fn at_most(&mut self, x: Wire, y: Wire) -> Option<Wire> {
        let ((a, b), (c, d)) = (self.bounds(x), self.bounds(y));
        self.apply(
            Operation::AtMost,
            &[x, y],
            ((b <= c).into(), (a <= d).into()),
        )
    }

    pub fn exceeds(&mut self, x: Wire, bound: i64) -> Option<Wire> {
        let above = self.constant(bound.checked_add(1)?)?;
        self.at_most(above, x)
    }

    pub fn equal(&mut self, x: Wire, y: Wire) -> Option<Wire> {
        let ((a, b), (c, d)) = (self.bounds(x), self.bounds(y));
        self.apply(
            Operation::Equal,
            &[x, y],
            ((x == y).into(), (a <= d && c <= b).into()),
        )
    }

    pub fn select(&mut self, condition: Wire, x: Wire, y: Wire) -> Option<Wire> {
        let ((a, b), (c, d)) = (self.bounds(x), self.bounds(y));
        match (condition, x, y) {
            (TRUE, ..) => Some(x),
            (FALSE, ..) => Some(y),
            (_, TRUE, FALSE) => Some(condition),
            _ => self.apply(Operation::Select, &[condition, x, y], (a.min(c), b.max(d))),
        }
    }

    /// Rounds down. The divisor must never be 0.
    pub fn divide(&mut self, x: Wire, divisor: Wire) -> Option<Wire> {
        let (lowest, highest) = self.bounds(x);
        let Some(d) = self.as_constant(divisor).filter(|&d| d > 0).map(i128::from) else {
            let largest = highest.max(-lowest);
            return self.apply(Operation::Divide, &[x, divisor], (-largest, largest));
        };
        let bounds = (
            Integer::div_floor(&lowest, &d),
            Integer::div_floor(&highest, &d),
        );
        if d.count_ones() == 1 {
            return if d == 1 {
                Some(x)
            } else {
                self.node(
                    Gate::Apply(Operation::ShiftRight(d.ilog2()), vec![x]),
                    bounds,
                    d,
                )
            };
        }
        // No processor divides in lanes. Multiplying by 2^s/d, rounded up, is exact while the error stays below 2^s.
        let span = highest - bounds.0 * d;
        let Some(shift) = (0..40)
            .find(|&shift| span < 1 << 20 && span * (-1_i128 << shift).rem_euclid(d) < 1 << shift)
        else {
            return self.apply(Operation::Divide, &[x, divisor], bounds);
        };
        let raised = self.offset(x, (-bounds.0 * d).try_into().ok()?)?;
        let (product, power) = (
            self.scale(raised, Integer::div_ceil(&(1_i128 << shift), &d) as i64)?,
            self.constant(1 << shift)?,
        );
        let quotient = self.divide(product, power)?;
        self.offset(quotient, bounds.0 as i64)
    }

    /// With the sign of the divisor, which must never be 0.
    pub fn remainder(&mut self, x: Wire, divisor: Wire) -> Option<Wire> {
        let (quotient, (lowest, highest)) = (self.divide(x, divisor)?, self.bounds(divisor));
        let multiple = self.multiply(quotient, divisor)?;
        self.apply(
            Operation::Subtract,
            &[x, multiple],
            ((lowest + 1).min(0), (highest - 1).max(0)),
        )
    }

    /// Joins in a balanced tree, which keeps most of a sum's gates narrow.
    pub fn join(
        &mut self,
        wires: &[Wire],
        empty: Wire,
        operation: fn(&mut Self, Wire, Wire) -> Option<Wire>,
    ) -> Option<Wire> {
        if wires.len() < 2 {
            return Some(wires.first().copied().unwrap_or(empty));
        }
        let (front, back) = wires.split_at(wires.len() / 2);
        let (x, y) = (
            self.join(front, empty, operation)?,
            self.join(back, empty, operation)?,
        );
        operation(self, x, y)
    }

    pub fn all(&mut self, truths: &[Wire]) -> Option<Wire> {
        self.join(truths, TRUE, Self::min)
    }

    pub fn any(&mut self, truths: &[Wire]) -> Option<Wire> {
        self.join(truths, FALSE, Self::max)
    }

    pub fn sum(&mut self, terms: &[Wire]) -> Option<Wire> {
        self.join(terms, FALSE, Self::add)
    }

    /// dinv's terms for the pairs of the first entry with each later one.
    pub fn weights(&mut self, entries: &[Wire], m: i64, c: i64) -> Option<Wire> {
        let (a, b) = self.bounds(entries[0]);
        let difference = entries[1..]
            .iter()
            .map(|&later| self.bounds(later))
            .fold(0, |most, (c, d)| most.max(b - c).max(d - a));
        let (highest, reach) = (
            i128::from(m) * (entries.len() as i128 - 1),
            difference + 2 * i128::from(m) + i128::from(c),
        );
        self.node(
            Gate::Apply(Operation::Weights(m, c), entries.to_vec()),
            (0, highest),
            reach,
        )
    }
}
