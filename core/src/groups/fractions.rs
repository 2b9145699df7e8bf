//! Sums and products of fractions, and what long ones cost.
//!
//! `BigRational` reduces each result by a gcd of big integers, even for integers and for short
//! fractions. That gcd is nearly all the time of an operation, so these two cases go round it.
//! Other fractions cancel before they multiply (Knuth, The Art of Computer Programming, 4.5.1),
//! which takes linear time when one of the two is short.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Number;

pub fn sum(x: &BigRational, y: &BigRational) -> BigRational {
    if x.is_integer() && y.is_integer() {
        return (x.numer() + y.numer()).into();
    }
    match (short(x), short(y)) {
        (Some((p, q)), Some((r, s))) => reduced(p * s + r * q, q * s),
        _ => long_sum(x, y),
    }
}

pub fn product(x: &BigRational, y: &BigRational) -> BigRational {
    if x.is_zero() || y.is_zero() || (x.is_integer() && y.is_integer()) {
        return (x.numer() * y.numer()).into();
    }
    match (short(x), short(y)) {
        (Some((p, q)), Some((r, s))) => reduced(p * r, q * s),
        _ => long_product(x, y),
    }
}

fn long_sum(x: &BigRational, y: &BigRational) -> BigRational {
    let shared = gcd(x.denom(), y.denom());
    let x_rest = x.denom() / &shared;
    let numerator = x.numer() * (y.denom() / &shared) + y.numer() * &x_rest;
    if numerator.is_zero() {
        return BigRational::zero();
    }
    let common = gcd(&numerator, &shared);
    BigRational::new_raw(numerator / &common, x_rest * (y.denom() / &common))
}

fn long_product(x: &BigRational, y: &BigRational) -> BigRational {
    let first = gcd(x.numer(), y.denom());
    let second = gcd(y.numer(), x.denom());
    BigRational::new_raw(
        (x.numer() / &first) * (y.numer() / &second),
        (x.denom() / &second) * (y.denom() / &first),
    )
}

/// The positive generator of the group that two fractions generate.
pub fn common_unit(x: &BigRational, y: &BigRational) -> BigRational {
    let denominator = x.denom() * (y.denom() / gcd(x.denom(), y.denom()));
    BigRational::new_raw(gcd(x.numer(), y.numer()), denominator)
}

/// The library's binary algorithm is quadratic in the longer number, so divide first.
pub fn gcd(x: &BigInt, y: &BigInt) -> BigInt {
    let (short, long) = if x.bits() < y.bits() { (x, y) } else { (y, x) };
    if short.is_zero() {
        return long.abs();
    }
    short.gcd(&(long % short))
}

pub fn times_radicand(x: &BigRational, d: u32) -> BigRational {
    product(x, &BigInt::from(d).into())
}

/// The numerator and denominator, if each fits 64 bits. A sum of two products of those fits 128.
fn short(x: &BigRational) -> Option<(i128, i128)> {
    Some((x.numer().to_i64()?.into(), x.denom().to_i64()?.into()))
}

fn reduced(numerator: i128, denominator: i128) -> BigRational {
    let divisor = numerator.gcd(&denominator);
    BigRational::new_raw((numerator / divisor).into(), (denominator / divisor).into())
}

impl Number {
    /// About how many times longer arithmetic takes on combinations of these numbers than on short
    /// ones: 1 below 32 bits. It is for planning, and is the same on every machine.
    pub fn slowdown<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> u64 {
        let bits = numbers.into_iter().map(Self::bits).max().unwrap_or(0);
        // A gcd takes a step for each bit, and the steps of a long one take longer too.
        let gcd_steps = bits / 16;
        gcd_steps.saturating_mul(2000 + bits).max(2000) / 2000
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn the_shortcuts_agree_with_big_fractions() {
        let (least, most) = (i128::from(i64::MIN), i128::from(i64::MAX));
        let fractions = iproduct!(
            [least - 1, least, -6, 0, 1, 35, most, most + 1],
            [1, 4, 15, most, most + 2]
        )
        .map(|(p, q)| BigRational::new(p.into(), BigInt::from(q)))
        .collect_vec();
        for (x, y) in iproduct!(&fractions, &fractions) {
            // Equal fractions compare as equal even if one is not in lowest terms.
            assert_eq!(sum(x, y).into_raw(), (x + y).into_raw());
            assert_eq!(product(x, y).into_raw(), (x * y).into_raw());
        }
    }
}
