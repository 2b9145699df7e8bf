//! Runs a kernel with a fault in one of its two sides.

use std::ops::Range;

use fearless_simd::Simd;

use super::family;
use crate::Trapezoid;
use crate::packed::bijections::{Bijection, Map};
use crate::packed::chips::{Borrowing, Chips};
use crate::packed::classes::{Invariance, UniqueRepresentative};
use crate::packed::counts::{FunctionCount, Functions, LabeledDinv, PathCount};
use crate::packed::game::Game;
use crate::packed::lanes::{Lanes, Register, Task};
use crate::packed::rows::{Conditions, Shape, Span};
use crate::packed::scanner::Pass;
use crate::packed::statistics::{Differences, Dinv, Runs, Statistic};
use crate::packed::{Columns, Instructions, Kernel, Scan};

/// The case in which faults are planted. Its families fill several registers.
pub const RIGHT: Trapezoid<i64> = Trapezoid { n: 4, m: 2, c: 1 };

#[derive(Clone, Debug)]
pub enum Fault {
    /// (A0) to (A2), or the statistic, take these parameters.
    Parameters(Trapezoid<i64>),
    /// A bijection's images must be area vectors for these parameters.
    Images(Trapezoid<i64>),
    /// (C2′) takes these parameters.
    PoorestBorrow(Trapezoid<i64>),
    /// This vector is said to be k-skeletal for these k, and its pos to be their end.
    Span(Vec<i64>, Range<i64>),
    /// The statistic of this vector is one too high in this register, which it may not have had.
    Statistic(Vec<i64>, usize),
}

pub fn faulty_scan(kernel: Kernel, faults: &[Fault], instructions: Instructions) -> Scan {
    let family = family(kernel, &RIGHT);
    let pass = Pass {
        kernel,
        trapezoid: &RIGHT,
        columns: Columns::new(&family),
        ranks: 0..family.len(),
    };
    instructions.run(Faulty(pass, faults))
}

/// An honest computation, and the faults that change its results.
struct Planted<'a, T>(T, &'a [Fault]);

fn lanes_holding<V: Lanes>(g: &[V], vector: &[i64]) -> V {
    let equal = |all: V, (row, &entry): (&V, _)| all & row.equals(row.splat(entry));
    g.iter().zip(vector).fold(g[0].splat(-1), equal)
}

impl<V: Lanes> Conditions<V> for Planted<'_, Shape<V>> {
    fn skeletal_span(&self, g: &[V]) -> Span<V> {
        let mut span = self.0.skeletal_span(g);
        for fault in self.1 {
            if let Fault::Span(vector, planted) = fault {
                let here = lanes_holding(g, vector);
                span.start = here.select(here.splat(planted.start), span.start);
                span.end = here.select(here.splat(planted.end), span.end);
            }
        }
        span
    }
}

impl<V: Lanes, F: Statistic<V>> Statistic<V> for Planted<'_, F> {
    fn measure(&mut self, g: &[V], value: &mut Vec<V>) {
        self.0.measure(g, value);
        for fault in self.1 {
            if let Fault::Statistic(vector, register) = fault
                && let here = lanes_holding(g, vector)
                && here.any()
            {
                value.resize(value.len().max(register + 1), here.splat(0));
                value[*register] = value[*register] - here;
            }
        }
    }
}

struct Faulty<'a>(Pass<'a, i8>, &'a [Fault]);

impl Task for Faulty<'_> {
    type Output = Scan;

    fn run<S: Simd>(self, simd: S) -> Scan {
        let Self(pass, faults) = self;
        let shape = |trapezoid| Shape::new(trapezoid, Register::zero(simd));
        let right = shape(&RIGHT);
        let (mut wrong, mut images, mut poorest_borrow) = (right, right, right);
        for fault in faults {
            match fault {
                Fault::Parameters(trapezoid) => wrong = shape(trapezoid),
                Fault::Images(trapezoid) => images = shape(trapezoid),
                Fault::PoorestBorrow(trapezoid) => poorest_borrow = shape(trapezoid),
                Fault::Span(..) | Fault::Statistic(..) => {}
            }
        }
        let conditions = Planted(wrong, faults);
        match pass.kernel {
            Kernel::UniqueRepresentative => {
                pass.drive(simd, UniqueRepresentative::new(right, conditions))
            }
            Kernel::Runs => pass.drive(
                simd,
                Invariance::new(right, Planted(Runs::new(wrong), faults)),
            ),
            Kernel::Dinv => pass.drive(simd, Invariance::new(right, Planted(Dinv(wrong), faults))),
            Kernel::Differences => {
                let differences = Planted(Differences::new(wrong), faults);
                pass.drive(simd, Invariance::new(right, differences))
            }
            Kernel::PathCount => pass.drive(simd, PathCount(wrong)),
            Kernel::PathBijection | Kernel::FunctionBijection => {
                let map = Map::new(right, pass.kernel == Kernel::FunctionBijection);
                pass.drive(simd, Bijection::new(images, conditions, map))
            }
            Kernel::FunctionCount => pass.drive(simd, FunctionCount(Functions::new(wrong))),
            Kernel::LabeledDinv => pass.drive(simd, LabeledDinv(Functions::new(wrong))),
            Kernel::Chips => pass.drive(simd, Chips::new(right, conditions)),
            Kernel::Borrowing => {
                let poorest_borrow = Game::new(poorest_borrow);
                pass.drive(simd, Borrowing::new(right, poorest_borrow, conditions))
            }
        }
    }
}
