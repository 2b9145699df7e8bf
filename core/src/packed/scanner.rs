//! Runs a kernel over a range of a family.

use std::ops::Range;

use fearless_simd::Simd;

use super::bijections::{Bijection, Map};
use super::chips::{Borrowing, Chips};
use super::classes::{Invariance, UniqueRepresentative};
use super::counts::{FunctionCount, Functions, LabeledDinv, PathCount};
use super::game::Game;
use super::lanes::{Lane, Lanes, Register, Task};
use super::rows::Shape;
use super::statistics::{Differences, Dinv, Runs};
use super::{Columns, Examiner, Instructions, Kernel};
use crate::Trapezoid;
use crate::families::Tuples;

/// How many members are laid out at a time. It is no power of two, so that rows do not compete
/// for one set of the cache.
const BLOCK: usize = 17 * 64;

/// What a kernel found in a range.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scan {
    /// How many objects were examined, up to and including the suspect.
    pub objects: u64,
    /// How many of them met the hypothesis: for a bijection, those that are k-skeletal for some k,
    /// and for [`Kernel::Borrowing`], those with (C0) and (C1) for k = 0. Otherwise 0.
    pub met: u64,
    /// How many of them are k-skeletal, at `k`; for [`Kernel::LabeledDinv`], at `weight * n + k`.
    /// It is empty for the kernels that walk classes.
    pub tally: Vec<u64>,
    /// The first member on which the claim failed.
    pub suspect: Option<Suspect>,
}

/// A member of the family on which a kernel saw its claim fail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suspect {
    /// Its place in the family, from 0.
    pub rank: u64,
    /// Its entries.
    pub tuple: Vec<i64>,
}

/// A kernel, ready for one case. Threads share it.
pub struct Scanner {
    kernel: Kernel,
    trapezoid: Trapezoid<i64>,
    family: Tuples,
    lane_bytes: usize,
    instructions: Instructions,
}

impl Scanner {
    /// Prepares to scan `family`, which is the one that `kernel` names. `None` if no lanes fit.
    pub fn new(kernel: Kernel, trapezoid: &Trapezoid<i64>, family: &Tuples) -> Option<Self> {
        Some(Self {
            kernel,
            trapezoid: trapezoid.clone(),
            family: family.clone(),
            lane_bytes: kernel.lane_bytes(trapezoid)?,
            instructions: Instructions::Best,
        })
    }

    /// Limits the vector instructions, for tests and benchmarks.
    pub fn with(self, instructions: Instructions) -> Self {
        Self {
            instructions,
            ..self
        }
    }

    /// Examines the members with these ranks, in order, until one fails.
    pub fn scan(&self, ranks: Range<u64>) -> Scan {
        let start = ranks.start;
        let scan = self.scan_registers(ranks);
        match &scan.suspect {
            // Count again without the rest of its register, whose size depends on the machine.
            Some(suspect) => self.scan_registers(start..suspect.rank + 1),
            None => scan,
        }
    }

    fn scan_registers(&self, ranks: Range<u64>) -> Scan {
        match self.lane_bytes {
            1 => self.instructions.run(self.pass::<i8>(ranks)),
            2 => self.instructions.run(self.pass::<i16>(ranks)),
            _ => self.instructions.run(self.pass::<i32>(ranks)),
        }
    }

    fn pass<T: Lane>(&self, ranks: Range<u64>) -> Pass<'_, T> {
        Pass {
            kernel: self.kernel,
            trapezoid: &self.trapezoid,
            columns: Columns::new(&self.family),
            ranks,
        }
    }
}

/// One scan, once the type of a lane is known.
pub(super) struct Pass<'a, T> {
    pub kernel: Kernel,
    pub trapezoid: &'a Trapezoid<i64>,
    pub columns: Columns<'a, T>,
    pub ranks: Range<u64>,
}

impl<T: Lane> Task for Pass<'_, T> {
    type Output = Scan;

    fn run<S: Simd>(self, simd: S) -> Scan {
        let shape = Shape::new(self.trapezoid, Register::<S, T>::zero(simd));
        match self.kernel {
            Kernel::UniqueRepresentative => {
                self.drive(simd, UniqueRepresentative::new(shape, shape))
            }
            Kernel::Runs => self.drive(simd, Invariance::new(shape, Runs::new(shape))),
            Kernel::Dinv => self.drive(simd, Invariance::new(shape, Dinv(shape))),
            Kernel::Differences => {
                self.drive(simd, Invariance::new(shape, Differences::new(shape)))
            }
            Kernel::PathCount => self.drive(simd, PathCount(shape)),
            Kernel::PathBijection | Kernel::FunctionBijection => {
                let map = Map::new(shape, self.kernel == Kernel::FunctionBijection);
                self.drive(simd, Bijection::new(shape, shape, map))
            }
            Kernel::FunctionCount => self.drive(simd, FunctionCount(Functions::new(shape))),
            Kernel::LabeledDinv => self.drive(simd, LabeledDinv(Functions::new(shape))),
            Kernel::Chips => self.drive(simd, Chips::new(shape, shape)),
            Kernel::Borrowing => self.drive(simd, Borrowing::new(shape, Game::new(shape), shape)),
        }
    }
}

impl<T: Lane> Pass<'_, T> {
    /// Hands the range to `examiner`, a register at a time.
    pub fn drive<S: Simd>(mut self, simd: S, mut examiner: impl Examiner<Register<S, T>>) -> Scan {
        let mut scan = Scan {
            tally: vec![0; self.kernel.tally_len(self.trapezoid)],
            ..Scan::default()
        };
        let mut block = vec![T::wrap(0); self.trapezoid.n * BLOCK];
        let mut rows = vec![Register::zero(simd); self.trapezoid.n];
        for start in self.ranks.clone().step_by(BLOCK) {
            let len = (self.ranks.end - start).min(BLOCK as u64) as usize;
            self.columns.fill(start, len, &mut block, BLOCK);
            let failure = simd.vectorize(
                #[inline(always)]
                || first_failure(&mut examiner, &block, len, &mut rows, &mut scan),
            );
            if let Some(place) = failure {
                scan.suspect = Some(Suspect {
                    rank: start + place as u64,
                    tuple: block.chunks(BLOCK).map(|row| row[place].into()).collect(),
                });
                break;
            }
        }
        examiner.finish(&mut scan);
        scan
    }
}

#[inline(always)]
fn first_failure<V: Lanes>(
    examiner: &mut impl Examiner<V>,
    block: &[V::Lane],
    len: usize,
    rows: &mut [V],
    scan: &mut Scan,
) -> Option<usize> {
    for start in (0..len).step_by(V::LEN) {
        for (row, entries) in rows.iter_mut().zip(block.chunks_exact(BLOCK)) {
            *row = row.load(&entries[start..start + V::LEN]);
        }
        let live = rows[0].first_lanes(V::LEN.min(len - start));
        let fails = (examiner.examine(rows, live, scan) & live).bits();
        if fails != 0 {
            return Some(start + fails.trailing_zeros() as usize);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::Grain;

    /// Otherwise the tests of each instruction set would all run the best one.
    #[test]
    fn a_scanner_keeps_the_instructions_that_it_is_given() {
        let trapezoid = Trapezoid::new(2, 1, 1);
        let family = Kernel::Dinv
            .family()
            .tuples(&trapezoid, Grain::Points)
            .unwrap();
        let scanner = Scanner::new(Kernel::Dinv, &trapezoid, &family).unwrap();
        assert_eq!(
            scanner.with(Instructions::Avx2).instructions,
            Instructions::Avx2
        );
    }
}
