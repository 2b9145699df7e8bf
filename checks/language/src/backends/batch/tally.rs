//! Counts how often an element takes each value, so that the plain evaluator sees each value once.

use std::collections::HashMap;

use itertools::Itertools;
use skeletal_core::Number;

use super::circuit::{Circuit, FALSE, Wire};
use super::machine::{Machine, Width};
use super::symbolic::Symbol;
use crate::backends::accumulator::Accumulator;
use crate::fault::{Outcome, invalid};
use crate::ir::Shape;
use crate::value::{Host, Value};

/// The most distinct values that are held between flushes.
pub const CAPACITY: usize = 1 << 18;

/// An element, and the wires that it is made of.
#[derive(Debug)]
pub struct Layout {
    element: Symbol,
    leaves: Vec<Wire>,
    /// Each leaf's least value and number of values, if a table has room for all combinations.
    table: Option<Vec<(i64, usize)>>,
    /// Where its wires start among the schedule's outputs.
    first_output: usize,
}

impl Layout {
    /// Adds the wires to read to `outputs`: a place in the table, or else `counted` and each leaf.
    pub fn new(
        circuit: &mut Circuit,
        counted: Wire,
        element: Symbol,
        room: usize,
        outputs: &mut Vec<(Wire, Width)>,
    ) -> Option<Self> {
        let mut leaves = Vec::new();
        element.walk(&mut |symbol| {
            leaves.extend(
                if let Symbol::Number(wire, _) | Symbol::Truth(wire) = *symbol {
                    Some(wire)
                } else {
                    None
                },
            )
        });
        let (leaves, first_output) = (leaves.into_iter().unique().collect_vec(), outputs.len());
        let sides = leaves
            .iter()
            .map(|&leaf| circuit.bounds(leaf))
            .map(|(lowest, highest)| (lowest as i64, (highest - lowest + 1) as usize))
            .collect_vec();
        let size = sides.iter().try_fold(1_usize, |size, (_, side)| {
            size.checked_mul(*side).filter(|&size| size <= room)
        });
        if size.is_some() {
            let mut place = FALSE;
            for (&leaf, &(lowest, side)) in leaves.iter().zip(&sides).rev() {
                let (digit, shifted) = (
                    circuit.offset(leaf, -lowest)?,
                    circuit.scale(place, side as i64)?,
                );
                place = circuit.add(shifted, digit)?;
            }
            // The place after the last is for lanes that do not count.
            let spare = circuit.constant(size? as i64)?;
            outputs.push((circuit.select(counted, place, spare)?, 2));
        } else {
            outputs.extend([counted].iter().chain(&leaves).map(|&wire| (wire, 3)));
        }
        Some(Self {
            element,
            leaves,
            table: size.map(|_| sides),
            first_output,
        })
    }

    pub fn lane_steps(&self) -> u64 {
        if self.table.is_some() {
            1
        } else {
            40 + 10 * self.leaves.len() as u64
        }
    }

    fn rebuild(&self, host: &mut dyn Host, symbol: &Symbol, values: &[i64]) -> Outcome<Value> {
        let value = |wire: &Wire| {
            self.leaves
                .iter()
                .position(|leaf| leaf == wire)
                .map_or(0, |place| values[place])
        };
        match symbol {
            Symbol::Known(value) => Ok(value.clone()),
            Symbol::Number(wire, denominator) => {
                Ok((Number::from(value(wire)) / Number::from(*denominator)).into())
            }
            Symbol::Truth(wire) => Ok(Value::Bool(value(wire) == 1)),
            Symbol::Items(shape, items) => {
                let items = items
                    .iter()
                    .map(|item| self.rebuild(host, item, values))
                    .try_collect()?;
                host.collection(*shape, items)
            }
            Symbol::Padded(items) => {
                let items = items
                    .iter()
                    .map(|item| self.rebuild(host, item, values))
                    .filter_ok(|item| *item != Value::Int(0))
                    .try_collect()?;
                host.collection(Shape::Tuple, items)
            }
            Symbol::Later(_, operator, operands) => {
                let (left, right) = (
                    self.rebuild(host, &operands[0], values)?,
                    self.rebuild(host, &operands[1], values)?,
                );
                host.binary(*operator, &left, &right)
            }
            Symbol::Stream(_) => invalid("an iterator is left to the plain evaluator"),
        }
    }
}

pub struct Tally<'l> {
    layout: &'l Layout,
    table: Vec<u64>,
    scattered: HashMap<Vec<i64>, u64>,
}

impl<'l> Tally<'l> {
    pub fn new(layout: &'l Layout) -> Self {
        let size = layout.table.as_ref().map_or(0, |sides| {
            sides.iter().map(|(_, side)| side).product::<usize>() + 1
        });
        Self {
            layout,
            table: vec![0; size],
            scattered: HashMap::new(),
        }
    }

    /// Counts the first lanes of a block. `rows` are the schedule's outputs.
    pub fn count(&mut self, machine: &mut Machine, rows: &[usize], lanes: usize) {
        let rows = &rows[self.layout.first_output..];
        if self.layout.table.is_some() {
            return machine.row::<i32>(rows[0])[..lanes]
                .iter()
                .for_each(|&place| self.table[place as usize] += 1);
        }
        let mut key = vec![0; self.layout.leaves.len()];
        for lane in 0..lanes {
            if machine.row::<i64>(rows[0])[lane] == 1 {
                key.iter_mut()
                    .zip(&rows[1..])
                    .for_each(|(value, &row)| *value = machine.row::<i64>(row)[lane]);
                match self.scattered.get_mut(&key) {
                    Some(count) => *count += 1,
                    None => drop(self.scattered.insert(key.clone(), 1)),
                }
            }
        }
    }

    /// The entries held outside the table.
    pub fn held(&self) -> usize {
        self.scattered.len() * self.layout.leaves.len()
    }

    /// Hands the counts over, in an order that is the same in every run.
    pub fn flush(&mut self, host: &mut dyn Host, accumulator: &mut Accumulator) -> Outcome<()> {
        let layout = self.layout;
        let digits = |mut place: usize| {
            layout
                .table
                .iter()
                .flatten()
                .map(|&(lowest, side)| {
                    let digit = place % side;
                    place /= side;
                    lowest + digit as i64
                })
                .collect_vec()
        };
        let tabled = self
            .table
            .iter_mut()
            .enumerate()
            .rev()
            .skip(1)
            .filter(|(_, count)| **count > 0)
            .map(|(place, count)| (digits(place), std::mem::take(count)));
        for (values, count) in tabled.chain(self.scattered.drain().sorted()) {
            let element = layout.rebuild(host, &layout.element, &values)?;
            accumulator.add(host, element, &Value::Int(count as i64))?;
            accumulator.elements += count;
        }
        Ok(())
    }
}
