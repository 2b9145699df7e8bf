//! Each kernel against the literal definitions, and against planted faults.

mod agreement;
mod faults;
mod layout;
mod plans;
mod planted;

use std::ops::Range;

use proptest::prelude::*;

use super::Kernel;
use crate::Trapezoid;
use crate::families::{Grain, Tuples};

fn family(kernel: Kernel, trapezoid: &Trapezoid<i64>) -> Tuples {
    kernel.family().tuples(trapezoid, Grain::Points).unwrap()
}

fn members(family: &Tuples, ranks: Range<u64>) -> Vec<Vec<i64>> {
    let mut cursor = family.cursor(ranks);
    std::iter::from_fn(|| cursor.advance().map(<[i64]>::to_vec)).collect()
}

/// Up to `len` consecutive members of the family, from a place chosen by `place`.
fn window(family: &Tuples, place: u64, len: u64) -> Range<u64> {
    let start = place % family.len().saturating_sub(len / 2).max(1);
    start..family.len().min(start + len)
}

/// Small cases; tall ones; and those on either side of where `kernel` changes to wider lanes.
fn trapezoids(kernel: Kernel) -> impl Strategy<Value = Trapezoid<i64>> {
    let (small, tall) = match kernel {
        Kernel::Chips | Kernel::Borrowing => (4_usize, 5..=6_usize),
        Kernel::FunctionCount | Kernel::FunctionBijection | Kernel::LabeledDinv => (5, 7..=12),
        _ => (7, 15..=26),
    };
    let edge = (2..=4_usize, 0..3_usize, any::<bool>(), 0..2_i64);
    prop_oneof![
        3 => (1..=small, 0..4_i64, 1..5_i64).prop_map(|(n, m, c)| Trapezoid::new(n, m, c)),
        1 => (tall, 1..3_i64).prop_map(|(n, c)| Trapezoid::new(n, 1, c)),
        3 => edge.prop_map(move |(n, slope, past_bytes, beyond)| {
            let bytes = if past_bytes { 2 } else { 1 };
            let m = [1, 10, 15][slope] * if past_bytes && kernel != Kernel::LabeledDinv { 200 } else { 1 };
            let fits = |c: &i64| kernel.lane_bytes(&Trapezoid::new(n, m, *c)) <= Some(bytes);
            let c = (1..1 << 15).take_while(fits).last().expect("c = 1 fits");
            Trapezoid::new(n, m, c + beyond)
        }),
    ]
}
