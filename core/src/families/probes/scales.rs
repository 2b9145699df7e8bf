//! Small positive elements of a group, as the steps of ever finer grids.

use std::iter::successors;

use num_traits::{One, Zero};

use super::{generators, is_field};
use crate::{Element, Group, Number, Trapezoid};

/// In a field, the steps are the unit of the case divided by these.
const DIVISORS: [i64; 16] = [
    1,
    2,
    3,
    4,
    5,
    6,
    10,
    12,
    24,
    100,
    210,
    1000,
    10_000,
    1_000_000,
    1_000_000_000,
    1_000_000_000_000,
];
/// Grids across the whole family are about this much finer than the unit, at most.
const FINEST_GRID: usize = 1000;
/// Irrational steps end about this much below the unit.
const FINEST_IRRATIONAL: usize = 100_000_000;

#[derive(Clone, Debug)]
pub struct Grid {
    pub step: Number,
    /// 1/step.
    pub density: Number,
}

#[derive(Clone, Debug)]
pub struct Scales {
    /// For points anywhere in a family, from the coarsest to the finest.
    pub grids: Vec<Grid>,
    /// For points beside a boundary, from the largest to the smallest.
    pub offsets: Vec<Number>,
}

impl Scales {
    pub fn new(trapezoid: &Trapezoid<Number>, group: &Group) -> Self {
        let Trapezoid { m, c, .. } = trapezoid;
        let unit = lattice_unit(trapezoid, group)
            .unwrap_or_else(|| if m.is_zero() { c } else { m.min(c) }.clone());
        let mut offsets = vec![unit.clone()];
        if is_field(group) {
            offsets.extend(DIVISORS.map(|divisor| &unit / &Number::from(divisor)));
        }
        if let [rational, irrational] = &generators(trapezoid, group)[..] {
            // From the generators, it would take thousands of steps to come down to a tiny unit.
            let (first, second) = match unit.radicand() {
                _ if unit.times(FINEST_IRRATIONAL) > *rational => (rational, irrational),
                Some(_) => (rational, &unit),
                None => (&unit, irrational),
            };
            for step in remainders(first, second).filter(|step| *step < unit) {
                let is_last = step.times(FINEST_IRRATIONAL) < unit;
                offsets.push(step);
                if is_last {
                    break;
                }
            }
        }
        offsets.sort_by(|left, right| right.cmp(left));
        offsets.dedup();
        let coarser = offsets.partition_point(|step| step.times(FINEST_GRID) > unit);
        let grid = |step: &Number| Grid {
            step: step.clone(),
            density: &Number::one() / step,
        };
        let grids = offsets.iter().take(coarser + 1).map(grid).collect();
        Self { grids, offsets }
    }
}

/// The unit of the group if it is a lattice. Otherwise that of the lattice inside the group that m
/// and c generate, with 1 if it can.
pub fn lattice_unit(trapezoid: &Trapezoid<Number>, group: &Group) -> Option<Number> {
    let parameters = [trapezoid.m.clone(), trapezoid.c.clone()];
    let candidates = [
        Some(group.clone()),
        Group::generated_by_one_and(&parameters),
        Group::generated_by(&parameters),
    ];
    candidates
        .into_iter()
        .find_map(|candidate| match candidate? {
            Group::Lattice(unit) if group.contains(&unit) => Some(unit),
            _ => None,
        })
}

/// The remainders of Euclid's algorithm, which never ends on an irrational ratio. They shrink to 0.
pub fn remainders(positive: &Number, other: &Number) -> impl Iterator<Item = Number> + use<> {
    let first = (positive.clone(), other.clone().max(-other));
    let next = |(larger, smaller): &(Number, Number)| {
        Some((smaller.clone(), larger - &larger.round_down_to(smaller)))
    };
    successors(Some(first), next)
        .skip(1)
        .map(|(_, smaller)| smaller)
}
