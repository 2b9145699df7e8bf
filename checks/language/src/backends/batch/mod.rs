//! The batch evaluator: a fold's body as a circuit, run on hundreds of members at once.

mod calls;
mod circuit;
mod functions;
mod machine;
mod operators;
mod paper;
mod pass;
mod symbolic;
mod tally;

use std::ops::Range;

use itertools::Itertools;
use skeletal_core::packed::Instructions;

use super::accumulator::Accumulator;
use super::contract::{Compiled, Ran, Reference, Refusal, Route, Scan};
use crate::fault::Outcome;
use crate::ir::{Fold, Shape};
use crate::value::{Part, Rows, Value};
use circuit::{Circuit, FALSE, TRUE, Wire};
use machine::{BLOCK, Schedule, Width, width_for};
use symbolic::{Compiler, Symbol};
use tally::Layout;

/// The places of three outputs: the lanes for the plain evaluator, and, of the others, which are
/// members and how many elements an `all` or `any` saw in each.
const MANUAL: usize = 0;
const MEMBERS: usize = 1;
const ELEMENTS: usize = 2;

pub struct Batch {
    schedule: Schedule,
    layouts: Vec<Layout>,
    inputs: usize,
    input_width: Width,
    /// Whether members come one at a time, because they are not the tuples of a table.
    is_listed: bool,
    /// The steps that finding the members of all slots takes, for each slot.
    search_steps: u64,
    slots: u64,
    pub instructions: Instructions,
}

impl Compiler<'_> {
    /// A member, made of the circuit's inputs.
    fn member(&mut self, parts: &[Part], mut inputs: &[Wire]) -> Option<Symbol> {
        let mut tuples = Vec::new();
        for Part { len, unit } in parts {
            let own;
            (own, inputs) = inputs.split_at(*len);
            let (multiple, denominator) = operators::fraction(unit)?;
            let entries = own.iter().map(|&input| self.circuit.scale(input, multiple));
            let entries: Vec<Wire> = entries.collect::<Option<_>>()?;
            tuples.push(self.entries(Shape::Tuple, &entries, denominator)?);
        }
        match tuples.len() {
            1 => tuples.pop(),
            _ => Some(Symbol::Items(Shape::Tuple, tuples)),
        }
    }

    /// The wires to read, and how each element is tallied from them.
    fn outputs(
        &mut self,
        fold: Fold,
        is_member: Wire,
        elements: Vec<(Wire, Symbol)>,
    ) -> Option<(Vec<(Wire, Width)>, Vec<Layout>)> {
        let decided = match fold.stops_at() {
            Some(stop) => self.decides(stop, &elements)?,
            None => FALSE,
        };
        // Of equal elements that print differently, the plain evaluator keeps the first.
        let is_alike = elements.len() == 1
            || matches!(fold, Fold::All | Fold::Any | Fold::Sum | Fold::Len)
            || elements.iter().all(|(_, element)| {
                matches!(element, Symbol::Number(..) | Symbol::Known(Value::Int(_)))
            });
        if !is_alike || !self.keeps_postponed(&elements) {
            return None;
        }
        let circuit = &mut self.circuit;
        let manual = circuit.max(self.hazard, decided)?;
        let automatic = circuit.not(manual)?;
        let counted = elements
            .iter()
            .map(|(present, _)| circuit.min(*present, automatic));
        let counted: Vec<Wire> = counted.collect::<Option<_>>()?;
        let mut outputs = vec![
            (manual, 0),
            (circuit.min(is_member, automatic)?, 0),
            (FALSE, 1),
        ];
        if fold.stops_at().is_some() {
            outputs[ELEMENTS].0 = circuit.sum(&counted)?;
            return Some((outputs, Vec::new()));
        }
        let room = tally::CAPACITY / elements.len().max(1);
        let layout = |(counted, (_, element)): (Wire, (Wire, Symbol))| {
            // A length needs no more of an element than that it can be computed.
            let is_plain_data = fold == Fold::Len && self.postponed == 0;
            let element = if is_plain_data {
                Symbol::Known(Value::None)
            } else {
                element
            };
            Layout::new(circuit, counted, element, room, &mut outputs)
        };
        let layouts = counted
            .into_iter()
            .zip(elements)
            .map(layout)
            .collect::<Option<_>>()?;
        Some((outputs, layouts))
    }
}

impl Batch {
    /// The circuit of a clause and all that follows it.
    pub fn compile(scan: &Scan, reference: &mut dyn Reference) -> Result<Self, Refusal> {
        let mut compiler = Compiler {
            circuit: Circuit::new(),
            reference,
            program: scan.program,
            case: scan.case,
            reached: TRUE,
            hazard: FALSE,
            postponed: 0,
            calls: 0,
            depth: 0,
            stuck_at: None,
        };
        let Some(rows) = scan.listing.rows() else {
            let place = scan.comprehension().clauses[scan.site.clause].iterable.span;
            return Err(Refusal::new(
                "the members are not rows of machine integers",
                Some(place),
            ));
        };
        Self::build(&mut compiler, scan, rows)
            .ok_or_else(|| Refusal::new("this has no circuit of a fixed size", compiler.stuck_at))
    }

    fn build(compiler: &mut Compiler, scan: &Scan, rows: &dyn Rows) -> Option<Self> {
        let bounds = rows
            .bounds()?
            .into_iter()
            .map(|range| range.into_inner())
            .collect_vec();
        let inputs = bounds.iter().enumerate();
        let inputs: Vec<Wire> = inputs
            .map(|(row, &(lowest, highest))| compiler.circuit.input(row, lowest, highest))
            .collect::<Option<_>>()?;
        let member = compiler.member(&rows.parts(), &inputs)?;
        let is_member = match rows.table() {
            Some(table) if table.has_others => compiler.is_member(&scan.family, &member)?,
            _ => TRUE,
        };
        let mut elements = Vec::new();
        let frame = &mut Compiler::symbols(&scan.frame);
        compiler.item(
            scan.comprehension(),
            scan.site.clause,
            (is_member, member),
            frame,
            &mut elements,
        )?;
        let (outputs, layouts) = compiler.outputs(scan.site.fold, is_member, elements)?;
        let magnitudes = bounds
            .iter()
            .map(|(lowest, highest)| lowest.unsigned_abs().max(highest.unsigned_abs()));
        let input_width = width_for(magnitudes.max()?);
        let is_listed = rows.table().is_none();
        Some(Self {
            schedule: Schedule::new(&mut compiler.circuit, inputs.len(), input_width, &outputs),
            layouts,
            inputs: inputs.len(),
            input_width,
            is_listed,
            search_steps: if is_listed { rows.search_steps() } else { 0 },
            slots: scan.listing.slots(),
            instructions: Instructions::Best,
        })
    }

    /// About how many steps one block of lanes takes.
    fn block_steps(&self) -> u64 {
        let listing = if self.is_listed {
            2 * self.inputs as u64
        } else {
            1
        };
        let tallying: u64 = self.layouts.iter().map(Layout::lane_steps).sum();
        self.schedule.block_steps() + BLOCK as u64 * (listing + tallying)
    }
}

impl Compiled for Batch {
    fn route(&self) -> Route {
        Route::Batch
    }

    fn steps(&self, members: u64) -> Option<u64> {
        let lanes = members
            .div_ceil(BLOCK as u64)
            .saturating_mul(self.block_steps());
        Some(lanes.saturating_add(self.slots.saturating_mul(self.search_steps)))
    }

    fn run(
        &self,
        scan: &Scan,
        slots: Range<u64>,
        into: &mut Accumulator,
        reference: &mut dyn Reference,
    ) -> Outcome<Ran> {
        let Some(rows) = scan.listing.rows() else {
            return Ok(Ran::Spoilt);
        };
        reference
            .meter()
            .spend((slots.end - slots.start).saturating_mul(self.search_steps))?;
        pass::run(self, scan, rows, slots, into, reference)
    }
}
