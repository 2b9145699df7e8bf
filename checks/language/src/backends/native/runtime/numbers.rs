//! The arithmetic that is too long to write out in word code. `None` is an overflow or an error.

use num_integer::Integer;

use super::layout::{COEFFICIENT, TERM_WIDTH};
use crate::fault::MAX_EXPONENT;

/// A numerator and a positive denominator, in lowest terms.
pub fn reduce(numerator: i64, denominator: i64) -> Option<[i64; 2]> {
    let divisor = gcd(numerator, denominator)? * denominator.signum();
    Some([
        numerator.checked_div(divisor)?,
        denominator.checked_div(divisor)?,
    ])
}

pub fn gcd(x: i64, y: i64) -> Option<i64> {
    x.unsigned_abs().gcd(&y.unsigned_abs()).try_into().ok()
}

/// The power, if it is an integer.
pub fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        1 | -1 => Some(if exponent.is_even() { 1 } else { base }),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

pub type Term = [i64; TERM_WIDTH];

/// A longer product is left to the plain evaluator.
const MAX_TERMS: usize = 1 << 18;

/// Sorts terms, and adds those with the same exponents.
pub fn collect_terms(mut terms: Vec<Term>) -> Option<Vec<Term>> {
    terms.sort();
    let mut collected = Vec::with_capacity(terms.len());
    for alike in terms.chunk_by(|x, y| x[..COEFFICIENT] == y[..COEFFICIENT]) {
        let mut term = alike[0];
        let mut coefficients = alike.iter().map(|term| term[COEFFICIENT]);
        term[COEFFICIENT] = coefficients.try_fold(0, i64::checked_add)?;
        if term[COEFFICIENT] != 0 {
            collected.push(term);
        }
    }
    Some(collected)
}

pub fn multiply_terms(left: &[Term], right: &[Term]) -> Option<Vec<Term>> {
    if left.len() * right.len() > MAX_TERMS {
        return None;
    }
    let mut terms = Vec::with_capacity(left.len() * right.len());
    for x in left {
        for y in right {
            let mut term: Term = std::array::from_fn(|place| x[place].wrapping_add(y[place]));
            term[COEFFICIENT] = x[COEFFICIENT].checked_mul(y[COEFFICIENT])?;
            if term[..COEFFICIENT].iter().any(|e| e.abs() >= MAX_EXPONENT) {
                return None;
            }
            terms.push(term);
        }
    }
    collect_terms(terms)
}

/// The power, and how many products of two terms it took.
pub fn power_of_terms(base: &[Term], exponent: i64) -> Option<(Vec<Term>, usize)> {
    let mut power = vec![[0, 0, 0, 1]];
    let mut products = 0;
    for _ in 0..u16::try_from(exponent).ok()? {
        products += 1 + power.len() * base.len();
        power = multiply_terms(&power, base).filter(|_| products <= MAX_TERMS)?;
    }
    Some((power, products))
}

pub fn gcd_steps(x: i64, y: i64) -> usize {
    2 * (x.unsigned_abs() | y.unsigned_abs() | 1).ilog2() as usize
}
