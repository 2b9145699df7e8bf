//! What a literal check costs, in steps of about a nanosecond.

use std::ops::{Add, Mul};

use num_bigint::BigInt;
use skeletal_core::{Group, Number, Scaled, Trapezoid};

use crate::case::Case;
use crate::job::saturated;

/// A count whose sums and products stop at `u64::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(pub u64);

impl Mul for Count {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0.saturating_mul(other.0))
    }
}

impl Add for Count {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Mul<Count> for u64 {
    type Output = Count;
    fn mul(self, other: Count) -> Count {
        Count(self) * other
    }
}

impl Add<u64> for Count {
    type Output = Self;
    fn add(self, other: u64) -> Self {
        self + Self(other)
    }
}

/// The quantities of a case that costs depend on.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub n: Count,
    /// The powers of C that a literal search for a class tries.
    pub powers: Count,
    /// 2ⁿ.
    pub subsets: Count,
    /// mn + c, in units.
    pub width: Count,
}

/// The steps that a literal check takes on one object of machine integers.
pub type Cost = fn(Sizes) -> Count;

impl Sizes {
    pub fn new(case: &Case, scaled: Option<&Scaled>) -> Self {
        let n = Count(case.n() as u64);
        let turns = saturated(&(&case.trapezoid.width() / &case.trapezoid.c).ceil());
        Self {
            n,
            powers: (Count(turns) + 1) * n,
            subsets: subsets(case.n()),
            width: Count(scaled.map_or(1, |scaled| saturated(&scaled.trapezoid.line(case.n())))),
        }
    }
}

pub fn subsets(n: usize) -> Count {
    Count(2_u64.saturating_pow(n as u32))
}

/// How many times slower a check is on a lattice whose entries overflow a machine integer.
pub fn wide_lattice_slowdown(case: &Case) -> Count {
    50 * length_slowdown(parameters(case))
}

/// How many times slower a check is on probes than on machine integers.
pub fn probe_slowdown(case: &Case) -> Count {
    let Trapezoid { m, c, .. } = &case.trapezoid;
    let has_fractions =
        is_fractional(m) || is_fractional(c) || !matches!(case.group, Group::Plane(..));
    let slowdown = if has_fractions { 150 } else { 6 };
    slowdown * length_slowdown(parameters(case))
}

/// m, c and the group's generators: every number of the case is a combination of these.
fn parameters(case: &Case) -> Vec<&Number> {
    let generators = match &case.group {
        Group::Lattice(unit) => vec![unit],
        Group::Plane(rational, irrational) => vec![rational, irrational],
        _ => Vec::new(),
    };
    [vec![&case.trapezoid.m, &case.trapezoid.c], generators].concat()
}

fn is_fractional(number: &Number) -> bool {
    number.denominator() > BigInt::from(1)
}

/// How many times slower arithmetic is on combinations of these numbers than on short ones.
fn length_slowdown<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Count {
    Count(Number::slowdown(numbers))
}
