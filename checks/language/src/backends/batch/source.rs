//! The ways in which members get into lanes.

use skeletal_core::Trapezoid;
use skeletal_core::families::Tuples;

use super::machine::BLOCK;
use crate::value::Rows;

#[derive(Clone, Copy)]
pub enum Source<'r> {
    /// Copied from a table, whose ranks are the slots.
    Table(&'r Tuples),
    /// Each area vector of a table, with all its labelings.
    Labeled(&'r Trapezoid<i64>, &'r Tuples),
    /// One at a time.
    Listed,
}

impl<'r> Source<'r> {
    pub fn of(rows: &'r dyn Rows) -> Self {
        match (rows.table(), rows.labeled()) {
            (Some(table), _) => Self::Table(table.tuples),
            (None, Some((trapezoid, vectors))) => Self::Labeled(trapezoid, vectors),
            (None, None) => Self::Listed,
        }
    }

    /// About how many steps it takes to fill a block with members of so many entries.
    pub fn block_steps(self, entries: usize) -> u64 {
        let lanes = BLOCK as u64;
        match self {
            Self::Table(_) => lanes / 2,
            Self::Labeled(..) => lanes * entries as u64 / 8,
            Self::Listed => lanes * entries as u64 * 2,
        }
    }
}
