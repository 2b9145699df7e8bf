//! One run of a circuit through some slots, a block of lanes at a time.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use skeletal_core::packed::{Columns, LabeledColumns};

use super::Batch;
use super::machine::{BLOCK, Banked, Machine};
use super::source::Source;
use super::tally::{self, Tally};
use super::width::{Width, with_lane};
use crate::backends::accumulator::Accumulator;
use crate::backends::contract::{Ran, Reference, Scan};
use crate::fault::Outcome;
use crate::value::{Flow, Host, Part, Rows, Visitor};

/// `T` is the type of the inputs' lanes.
struct Pass<'p, T> {
    batch: &'p Batch,
    scan: &'p Scan<'p>,
    rows: &'p dyn Rows,
    parts: Vec<Part>,
    machine: Machine,
    tallies: Vec<Tally<'p>>,
    reference: &'p mut dyn Reference,
    accumulator: &'p mut Accumulator,
    /// The first entries, as far as all members of the last block had the same.
    shared: Vec<T>,
    /// The lanes that listed members have filled.
    filled: usize,
    is_spoilt: bool,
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
            rows,
            parts: rows.parts(),
            machine: Machine::new(&batch.schedule),
            tallies: batch.layouts.iter().map(Tally::new).collect(),
            reference,
            accumulator,
            shared: Vec::new(),
            filled: 0,
            is_spoilt: false,
        };
        pass.through(slots)
    })
}

impl<T: Banked> Visitor<[i64]> for Pass<'_, T> {
    fn visit(&mut self, member: &[i64]) -> Flow {
        for (row, &entry) in self.machine.rows::<T>().iter_mut().zip(member) {
            row[self.filled] = T::wrap(entry);
        }
        self.filled = (self.filled + 1) % BLOCK;
        if self.filled > 0 {
            return Ok(Continue(()));
        }
        self.block(BLOCK, 0)
    }

    fn host(&mut self) -> &mut dyn Host {
        self.reference.as_host()
    }
}

impl<T: Banked> Pass<'_, T> {
    fn through(mut self, slots: Range<u64>) -> Outcome<Ran> {
        let flow = match Source::of(self.rows) {
            Source::Table(tuples) => self.tabled(Columns::new(tuples), slots),
            Source::Labeled(trapezoid, vectors) => {
                self.labeled(LabeledColumns::new(trapezoid, vectors, slots))
            }
            Source::Listed => self.listed(slots),
        };
        let flushed = self.flush();
        if self.is_spoilt {
            return Ok(Ran::Spoilt);
        }
        flushed.and(flow).map(|_| Ran::Through)
    }

    fn inputs(&mut self) -> &mut [T] {
        self.machine.rows::<T>()[..self.batch.inputs].as_flattened_mut()
    }

    fn tabled(&mut self, mut columns: Columns<T>, ranks: Range<u64>) -> Flow {
        for start in ranks.clone().step_by(BLOCK) {
            let lanes = (ranks.end - start).min(BLOCK as u64) as usize;
            columns.fill(start, lanes, self.inputs(), BLOCK);
            if self.block(lanes, columns.take_steps())?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    fn labeled(&mut self, mut columns: LabeledColumns<T>) -> Flow {
        loop {
            let lanes = self.batch.instructions.vectorize(
                #[inline(always)]
                || columns.fill(self.inputs(), BLOCK),
            );
            if lanes == 0 {
                return Ok(Continue(()));
            }
            if self.block(lanes, columns.take_steps())?.is_break() {
                return Ok(Break(()));
            }
        }
    }

    /// The members that wait in the lanes come before anything that ends the listing.
    fn listed(&mut self, slots: Range<u64>) -> Flow {
        let flow = self.rows.visit_rows(slots, self);
        if self.filled > 0 && self.block(self.filled, 0)?.is_break() {
            return Ok(Break(()));
        }
        flow
    }

    /// Folds the members in the first lanes. Their listing is charged as planned, unless it took more.
    fn block(&mut self, lanes: usize, listing_steps: u64) -> Flow {
        let batch = self.batch;
        let excess = listing_steps.saturating_sub(batch.listing_steps);
        self.reference.meter().spend(batch.block_steps + excess)?;
        let shared = self.share_entries(lanes);
        self.machine
            .run(batch.schedule.steps(shared), batch.instructions);

        let (examined, flow) = self.by_hand(lanes);
        let members = self.machine.total(batch.flags.member, examined);
        self.reference.count_members(members);
        self.accumulator.elements += self.machine.total(batch.flags.elements, examined);
        for tally in &mut self.tallies {
            tally.count(&mut self.machine, &batch.schedule, examined);
        }
        if self.tallies.iter().map(Tally::held).sum::<usize>() > tally::CAPACITY {
            self.flush()?;
        }
        flow
    }

    /// How many entries at the start are the same in all members of this block and of the last.
    fn share_entries(&mut self, lanes: usize) -> usize {
        let inputs = &self.machine.rows::<T>()[..self.batch.inputs];
        // Tables are in lexicographic order, so the members between two that agree agree too.
        let is_ordered = !matches!(Source::of(self.rows), Source::Listed);
        let steady = inputs
            .iter()
            .take_while(|row| is_ordered && row[0] == row[lanes - 1]);
        let entries = steady.map(|row| row[0]);
        let pairs = entries.clone().zip(&self.shared);
        let shared = pairs.take_while(|(entry, before)| entry == *before).count();
        self.shared.clear();
        self.shared.extend(entries);
        shared
    }

    /// Hands the lanes that need it to the plain evaluator, and tells how many lanes came before one
    /// that ends the scan.
    fn by_hand(&mut self, lanes: usize) -> (usize, Flow) {
        let manual = self.batch.flags.manual;
        if self.machine.total(manual, lanes) > 0 {
            for lane in 0..lanes {
                if self.machine.value(manual, lane) == 1 {
                    let flow = self.fold_lane(lane);
                    if !matches!(flow, Ok(Continue(()))) {
                        return (lane, flow);
                    }
                }
            }
        }
        (lanes, Ok(Continue(())))
    }

    fn fold_lane(&mut self, lane: usize) -> Flow {
        let inputs = &self.machine.rows::<T>()[..self.batch.inputs];
        let row: Vec<i64> = inputs.iter().map(|row| row[lane].into()).collect();
        let member = Part::member(&self.parts, &row)?;
        let has_others = self.rows.table().is_some_and(|table| table.has_others);
        if has_others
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

    fn flush(&mut self) -> Outcome<()> {
        let host = self.reference.as_host();
        let mut tallies = self.tallies.iter_mut();
        let flushed = tallies.try_for_each(|tally| tally.flush(host, self.accumulator));
        self.is_spoilt |= flushed.as_ref().is_err_and(|fault| !fault.is_over_budget());
        flushed
    }
}
