use fearless_simd::Simd;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::{family, members, trapezoids, window};
use crate::Trapezoid;
use crate::packed::bijections::{Map, Paths};
use crate::packed::lanes::{Lane, Lanes, Register, Task};
use crate::packed::rows::Shape;
use crate::packed::statistics::{Differences, Dinv, Runs, Statistic, WideSum};
use crate::packed::{Instructions, Kernel, Scan, Scanner};

/// What a kernel should report on `members`, given that the theorems hold.
fn literal_scan(kernel: Kernel, trapezoid: &Trapezoid<i64>, members: &[Vec<i64>]) -> Scan {
    let mut scan = Scan {
        tally: vec![0; kernel.tally_len(trapezoid)],
        ..Scan::default()
    };
    for member in members {
        if scan.tally.is_empty() {
            scan.objects += trapezoid.class(member).len() as u64;
            continue;
        }
        scan.objects += 1;
        let weight = match kernel {
            Kernel::LabeledDinv => trapezoid.labeled_weight(&trapezoid.labeled_path(member)),
            _ => 0,
        };
        let is_skeletal = |&k: &usize| match kernel {
            Kernel::PathCount | Kernel::PathBijection => trapezoid.is_skeletal(member, k),
            Kernel::Chips | Kernel::Borrowing => trapezoid.is_skeletal_configuration(member, k),
            _ => trapezoid.is_skeletal_function(member, k),
        };
        let skeletal: Vec<usize> = (0..trapezoid.n).filter(is_skeletal).collect();
        for k in &skeletal {
            scan.tally[weight as usize * trapezoid.n + k] += 1;
        }
        scan.met += u64::from(match kernel {
            Kernel::PathBijection | Kernel::FunctionBijection => !skeletal.is_empty(),
            Kernel::Borrowing => trapezoid.c0(member) && trapezoid.c1(member, 0),
            _ => false,
        });
    }
    scan
}

#[test]
fn each_kernel_counts_what_the_literal_definitions_count() {
    for kernel in Kernel::ALL {
        let cases = (trapezoids(kernel), any::<u64>());
        let outcome =
            TestRunner::new(ProptestConfig::with_cases(48)).run(&cases, |(trapezoid, place)| {
                let family = family(kernel, &trapezoid);
                let ranks = window(&family, place, 70);
                let expected = literal_scan(kernel, &trapezoid, &members(&family, ranks.clone()));
                let mut scanner = Scanner::new(kernel, &trapezoid, &family).expect("lanes fit");
                for instructions in Instructions::ALL {
                    scanner = scanner.with(instructions);
                    prop_assert_eq!(
                        &scanner.scan(ranks.clone()),
                        &expected,
                        "{:?}",
                        instructions
                    );
                }
                Ok(())
            });
        outcome.unwrap_or_else(|failure| panic!("{kernel:?}: {failure}"));
    }
}

/// Compares the values that a kernel computes on the way with their literal definitions.
struct Values<'a> {
    kernel: Kernel,
    trapezoid: &'a Trapezoid<i64>,
    members: &'a [Vec<i64>],
}

impl Task for Values<'_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        match self.kernel.lane_bytes(self.trapezoid) {
            Some(1) => self.compare(Register::<S, i8>::zero(simd)),
            Some(2) => self.compare(Register::<S, i16>::zero(simd)),
            _ => self.compare(Register::<S, i32>::zero(simd)),
        }
    }
}

impl Values<'_> {
    fn compare<V: Lanes>(&self, zero: V) {
        let (trapezoid, shape) = (self.trapezoid, Shape::new(self.trapezoid, zero));
        let members: Vec<_> = self.members.iter().cycle().take(V::LEN).collect();
        let row = |i: usize| Vec::from_iter(members.iter().map(|g| V::Lane::wrap(g[i])));
        let rows: Vec<V> = (0..shape.n).map(|i| zero.load(&row(i))).collect();
        let lane = |rows: &[V], lane: usize| {
            Vec::from_iter(rows.iter().map(|row| row.values()[lane].into()))
        };
        let mut value = Vec::new();
        match self.kernel {
            Kernel::Dinv => {
                Dinv(shape).measure(&rows, &mut value);
                let (low, high) = (value[0], value[1]);
                for (i, g) in members.iter().enumerate() {
                    assert_eq!(WideSum { low, high }.lane(i) as i64, trapezoid.dinv(g));
                }
            }
            Kernel::Runs => {
                Runs::new(shape).measure(&rows, &mut value);
                assert_same_partition(V::LEN, |i| lane(&value, i), |i| trapezoid.runs(members[i]));
            }
            Kernel::Differences => {
                Differences::new(shape).measure(&rows, &mut value);
                let literal = |i: usize| trapezoid.folded_differences(members[i]);
                assert_same_partition(V::LEN, |i| lane(&value, i), literal);
            }
            _ => {
                let on_functions = self.kernel == Kernel::FunctionBijection;
                let (mut map, mut paths) = (Map::new(shape, on_functions), Paths::new(&shape));
                map.read(&rows, &mut paths);
                let flat = Trapezoid { m: 0, ..*trapezoid };
                let rises = Shape::new(&flat, zero).rises_too_fast(&paths.g);
                for (i, &rises) in rises.values().iter().enumerate() {
                    assert_eq!(rises.into() == 0, flat.is_area_vector(&lane(&paths.g, i)));
                }
                for k in 0..shape.n {
                    map.apply(&paths, k);
                    for (i, member) in members.iter().enumerate() {
                        let image = match on_functions {
                            true => trapezoid.function_to_skeletal(member, k),
                            false => trapezoid.to_skeletal(member, k),
                        };
                        assert_eq!(lane(&map.image, i), image, "{member:?}, k = {k}");
                    }
                }
            }
        }
    }
}

fn assert_same_partition<A: Eq, B: Eq>(len: usize, a: impl Fn(usize) -> A, b: impl Fn(usize) -> B) {
    let values: Vec<_> = (0..len).map(|i| (a(i), b(i))).collect();
    for (left, right) in itertools::iproduct!(&values, &values) {
        assert_eq!(left.0 == right.0, left.1 == right.1);
    }
}

#[test]
fn statistics_and_maps_have_their_literal_values() {
    use Kernel::{FunctionBijection, PathBijection, PathCount};
    for kernel in [
        Kernel::Dinv,
        Kernel::Runs,
        Kernel::Differences,
        PathBijection,
        FunctionBijection,
    ] {
        let cases = (trapezoids(kernel), prop::array::uniform8(any::<u64>()));
        let outcome =
            TestRunner::new(ProptestConfig::with_cases(48)).run(&cases, |(trapezoid, places)| {
                // The walks measure all of S, though they start from Dyck vectors.
                let family = family(
                    if kernel == FunctionBijection {
                        kernel
                    } else {
                        PathCount
                    },
                    &trapezoid,
                );
                let neighbours = |place| members(&family, window(&family, place, 4));
                let members = &places.map(neighbours).concat();
                for instructions in Instructions::ALL {
                    let trapezoid = &trapezoid;
                    instructions.run(Values {
                        kernel,
                        trapezoid,
                        members,
                    });
                }
                Ok(())
            });
        outcome.unwrap_or_else(|failure| panic!("{kernel:?}: {failure}"));
    }
}

/// Every pair of a constant vector counts m, and one row's worth just fits a lane.
#[test]
fn dinv_carries_into_its_second_digit() {
    for (n, m) in [(40, 1), (7, 18), (7, 4000)] {
        let trapezoid = &Trapezoid::new(n, m, 1);
        for instructions in Instructions::ALL {
            instructions.run(Values {
                kernel: Kernel::Dinv,
                trapezoid,
                members: &[vec![1; n]],
            });
        }
    }
}
