//! One run of a circuit through some slots, a block of lanes at a time.

use std::marker::PhantomData;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use itertools::Itertools;
use skeletal_core::families::Tuples;
use skeletal_core::packed::Columns;

use super::machine::{BLOCK, Integers, Machine, with_lane};
use super::tally::{self, Tally};
use super::{Batch, ELEMENTS, MANUAL, MEMBERS};
use crate::backends::accumulator::Accumulator;
use crate::backends::contract::{Ran, Reference, Scan};
use crate::fault::Outcome;
use crate::value::{Flow, Host, Part, Rows, Visitor};

/// `T` is the type of the inputs' lanes.
struct Pass<'p, T> {
    batch: &'p Batch,
    scan: &'p Scan<'p>,
    parts: Vec<Part>,
    /// Whether a lane may hold a tuple that is no member.
    has_others: bool,
    machine: Machine,
    tallies: Vec<Tally<'p>>,
    reference: &'p mut dyn Reference,
    accumulator: &'p mut Accumulator,
    /// The lanes that listed members have filled.
    filled: usize,
    is_spoilt: bool,
    lane: PhantomData<T>,
}

pub fn run(
    batch: &Batch,
    scan: &Scan,
    rows: &dyn Rows,
    slots: Range<u64>,
    accumulator: &mut Accumulator,
    reference: &mut dyn Reference,
) -> Outcome<Ran> {
    with_lane!(batch.input_width, T => {
        let pass = Pass::<T> {
            batch,
            scan,
            parts: rows.parts(),
            has_others: rows.table().is_some_and(|table| table.has_others),
            machine: Machine::new(&batch.schedule),
            tallies: batch.layouts.iter().map(Tally::new).collect(),
            reference,
            accumulator,
            filled: 0,
            is_spoilt: false,
            lane: PhantomData,
        };
        pass.through(rows, slots)
    })
}

impl<T: Integers> Visitor<[i64]> for Pass<'_, T> {
    fn visit(&mut self, tuple: &[i64]) -> Flow {
        for (row, &entry) in T::bank(&mut self.machine).rows.iter_mut().zip(tuple) {
            row.0[self.filled % BLOCK] = T::wrap(entry);
        }
        self.filled = (self.filled + 1) % BLOCK;
        if self.filled == 0 {
            self.block(BLOCK)
        } else {
            Ok(Continue(()))
        }
    }

    fn host(&mut self) -> &mut dyn Host {
        self.reference.as_host()
    }
}

impl<T: Integers> Pass<'_, T> {
    fn through(mut self, rows: &dyn Rows, slots: Range<u64>) -> Outcome<Ran> {
        let flow = match rows.table() {
            Some(table) => self.tabled(table.tuples, slots),
            None => self.listed(rows, slots),
        };
        let flushed = self.flush();
        if self.is_spoilt {
            return Ok(Ran::Spoilt);
        }
        flushed.and(flow).map(|_| Ran::Through)
    }

    fn tabled(&mut self, tuples: &Tuples, ranks: Range<u64>) -> Flow {
        const STRIDE: usize = 4 * BLOCK;
        let mut columns = Columns::new(tuples);
        let mut blocks = vec![T::wrap(0); self.batch.inputs * STRIDE];
        for start in ranks.clone().step_by(STRIDE) {
            let len = (ranks.end - start).min(STRIDE as u64) as usize;
            columns.fill(start, len, &mut blocks, STRIDE);
            for offset in (0..len).step_by(BLOCK) {
                for (row, entries) in blocks.chunks(STRIDE).enumerate() {
                    self.machine
                        .row::<T>(row)
                        .copy_from_slice(&entries[offset..offset + BLOCK]);
                }
                if self.block(BLOCK.min(len - offset))?.is_break() {
                    return Ok(Break(()));
                }
            }
        }
        Ok(Continue(()))
    }

    /// The members that wait in the lanes come before anything that ends the listing.
    fn listed(&mut self, rows: &dyn Rows, slots: Range<u64>) -> Flow {
        let flow = rows.visit_rows(slots, self);
        if self.filled > 0 && self.block(self.filled)?.is_break() {
            return Ok(Break(()));
        }
        flow
    }

    /// Hands one lane to the plain evaluator.
    fn by_hand(&mut self, lane: usize) -> Flow {
        let row = (0..self.batch.inputs).map(|row| self.machine.row::<T>(row)[lane].into());
        let member = Part::member(&self.parts, &row.collect_vec())?;
        if self.has_others
            && !self
                .scan
                .family
                .contains(&member, self.reference.as_host())?
        {
            return Ok(Continue(()));
        }
        self.reference
            .fold_member(self.scan, member, self.accumulator)
    }

    fn block(&mut self, mut lanes: usize) -> Flow {
        let outputs = &self.batch.schedule.outputs;
        let mut flow = Ok(Continue(()));
        self.reference.meter().spend(self.batch.block_steps())?;
        self.machine
            .run(&self.batch.schedule, self.batch.instructions);
        let manual = &self.machine.row::<i8>(outputs[MANUAL])[..lanes];
        if manual.iter().fold(0, |any, flag| any | flag) != 0 {
            for lane in manual.iter().positions(|&flag| flag != 0).collect_vec() {
                flow = self.by_hand(lane);
                if !matches!(flow, Ok(Continue(()))) {
                    lanes = lane;
                    break;
                }
            }
        }
        let flags = &self.machine.row::<i8>(outputs[MEMBERS])[..lanes];
        let members = flags
            .iter()
            .fold(0_u16, |count, &flag| count.wrapping_add(flag as u16));
        self.reference.count_members(members.into());
        if self.tallies.is_empty() {
            let seen = &self.machine.row::<i16>(outputs[ELEMENTS])[..lanes];
            let elements = seen
                .iter()
                .fold(0_u32, |count, &seen| count.wrapping_add(seen as u32));
            self.accumulator.elements += u64::from(elements);
        }
        for tally in &mut self.tallies {
            tally.count(&mut self.machine, outputs, lanes);
        }
        if self.tallies.iter().map(Tally::held).sum::<usize>() > tally::CAPACITY {
            self.flush()?;
        }
        flow
    }

    fn flush(&mut self) -> Outcome<()> {
        let mut tallies = self.tallies.iter_mut();
        let flushed =
            tallies.try_for_each(|tally| tally.flush(self.reference.as_host(), self.accumulator));
        self.is_spoilt |= flushed.as_ref().is_err_and(|fault| !fault.is_over_budget());
        flushed
    }
}
