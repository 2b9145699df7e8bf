//! Sums and products of fractions, and what long ones cost.
//!
//! `BigRational` reduces each result by a gcd of big integers, even for integers and for short
//! fractions. That gcd is nearly all the time of an operation, so these two cases go round it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::Number;

pub fn sum(x: &BigRational, y: &BigRational) -> BigRational {
    if x.is_integer() && y.is_integer() {
        return (x.numer() + y.numer()).into();
    }
    match (short(x), short(y)) {
        (Some((p, q)), Some((r, s))) => reduced(p * s + r * q, q * s),
        _ => x + y,
    }
}

pub fn product(x: &BigRational, y: &BigRational) -> BigRational {
    if x.is_zero() || y.is_zero() || (x.is_integer() && y.is_integer()) {
        return (x.numer() * y.numer()).into();
    }
    match (short(x), short(y)) {
        (Some((p, q)), Some((r, s))) => reduced(p * r, q * s),
        _ => x * y,
    }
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
