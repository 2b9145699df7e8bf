//! The tuned kernels, which examine up to 64 objects at once, one in each lane of a vector register.
//!
//! This module serves the harness and is no part of the stable interface. The literal definitions
//! are the authority: a kernel only names a [`Suspect`], which they then confirm.

mod bijections;
mod chips;
mod classes;
mod columns;
mod counts;
mod cycling;
mod game;
mod kernel;
mod labeled;
mod lanes;
mod rows;
mod scanner;
mod sorting;
mod statistics;
mod tails;
#[cfg(test)]
mod tests;

pub use columns::Columns;
pub use kernel::Kernel;
pub use labeled::LabeledColumns;
pub use lanes::{Instructions, Lane};
pub use scanner::{Scan, Scanner, Suspect};
pub use sorting::comparators;

/// A kernel's work on one register of family members.
trait Examiner<V> {
    /// Counts the `live` lanes into `scan`, and tells in which lanes the claim fails.
    /// Implementations are `#[inline(always)]`.
    fn examine(&mut self, rows: &[V], live: V, scan: &mut Scan) -> V;

    /// Puts the tally into its final form.
    fn finish(&self, _scan: &mut Scan) {}
}
