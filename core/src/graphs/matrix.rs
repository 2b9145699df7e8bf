//! Exact linear algebra: fraction-free elimination, and the Smith form.

use std::ops::{Div, Mul};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Budget, GraphError};
use crate::{Element, Number};

/// A ring in which the exact divisions of Bareiss's algorithm can be made.
pub(super) trait Ring: Element + One + for<'a> Div<&'a Self, Output = Self> {
    fn product(&self, other: &Self) -> Self;
}

impl<T: Element + One + for<'a> Div<&'a T, Output = T>> Ring for T
where
    for<'a> &'a T: Mul<Output = T>,
{
    fn product(&self, other: &Self) -> Self {
        self * other
    }
}

/// About how many steps a product and a division take on numbers as long as this one.
fn arithmetic_steps(value: &impl Element) -> u64 {
    let number = value.to_number();
    let words = number.bits() / 64;
    let product = 60 + 20 * words + 3 * words * words;
    match number.radicand() {
        Some(_) => 200 * product + 12 * addition_steps(&number),
        None => product + 12 * addition_steps(&number),
    }
}

/// What a long fraction adds to the cost of an addition: it is brought to lowest terms.
pub(super) fn addition_steps(number: &Number) -> u64 {
    let words = number.bits() / 64;
    match words {
        0 => 0,
        _ if number.denominator().is_one() => words,
        _ => gcd_steps(number.bits()),
    }
}

/// A greatest common divisor takes about a pass over the numbers for each bit.
fn gcd_steps(bits: u64) -> u64 {
    bits * (10 + bits / 64)
}

/// Brings the first `rows.len()` columns to triangular form, and returns their determinant.
fn eliminate<T: Ring>(rows: &mut [Vec<T>], budget: &mut Budget) -> Result<T, GraphError> {
    let (mut previous, mut flipped) = (T::one(), false);
    for p in 0..rows.len() {
        let Some(found) = (p..rows.len()).find(|&i| !rows[i][p].is_zero()) else {
            return Ok(T::zero());
        };
        rows.swap(p, found);
        flipped ^= found != p;
        let (above, below) = rows.split_at_mut(p + 1);
        let pivot_row = &above[p];
        let steps = arithmetic_steps(&pivot_row[p]);
        for (place, row) in below.iter_mut().enumerate() {
            // A row's diagonal entry may be far longer than the pivot.
            let steps = steps.max(arithmetic_steps(&row[p + 1 + place]) / 8);
            let factor = std::mem::replace(&mut row[p], T::zero());
            for (entry, upper) in row.iter_mut().zip(pivot_row).skip(p + 1) {
                if !entry.is_zero() || !(factor.is_zero() || upper.is_zero()) {
                    budget.spend(1, steps)?;
                    *entry = (entry.product(&pivot_row[p]) - factor.product(upper)) / &previous;
                }
            }
        }
        previous = pivot_row[p].clone();
    }
    Ok(if flipped { -previous } else { previous })
}

/// For a nonsingular A: its determinant, and det(A)·A⁻¹b for each b of `sides`.
pub(super) fn solve<T: Ring>(
    mut rows: Vec<Vec<T>>,
    sides: &[Vec<T>],
    budget: &mut Budget,
) -> Result<(T, Vec<Vec<T>>), GraphError> {
    let n = rows.len();
    for (i, row) in rows.iter_mut().enumerate() {
        row.extend(sides.iter().map(|side| side[i].clone()));
    }
    let determinant = eliminate(&mut rows, budget)?;
    let solution = |side: usize| {
        let mut x = vec![T::zero(); n];
        for (i, row) in rows.iter().enumerate().rev() {
            let rest = (i + 1..n).fold(determinant.product(&row[n + side]), |rest, j| {
                rest - row[j].product(&x[j])
            });
            x[i] = rest / &row[i];
        }
        x
    };
    let solutions = (0..sides.len()).map(solution).collect();
    Ok((determinant, solutions))
}

/// The diagonal of the Smith form of a square matrix, each entry dividing the next. `None` if it
/// is singular.
///
/// ```
/// use skeletal_core::graphs::{Budget, smith_form};
/// let matrix = [[2, 0, 68], [0, 4, 36], [0, 0, 97]].map(|row| row.map(Into::into).to_vec());
/// let diagonal = smith_form(&matrix, &mut Budget::unlimited())?;
/// assert_eq!(diagonal, Some(vec![1.into(), 2.into(), 388.into()]));
/// # Ok::<(), skeletal_core::graphs::GraphError>(())
/// ```
pub fn smith_form(
    matrix: &[Vec<BigInt>],
    budget: &mut Budget,
) -> Result<Option<Vec<BigInt>>, GraphError> {
    // The determinant annihilates the cokernel, so working modulo it keeps the entries short.
    let modulus = eliminate(&mut matrix.to_vec(), budget)?.abs();
    if modulus.is_zero() {
        return Ok(None);
    }
    let mut rows: Vec<Vec<BigInt>> = matrix
        .iter()
        .map(|row| row.iter().map(|entry| entry.mod_floor(&modulus)).collect())
        .collect();
    let mut diagonal = Vec::new();
    while !rows.is_empty() {
        let order = clear_first_column(&mut rows, &modulus, budget)?;
        if rows[0].iter().all(|entry| entry.is_multiple_of(&order)) {
            diagonal.push(order);
            rows.remove(0);
            rows.iter_mut().for_each(|row| drop(row.remove(0)));
        } else {
            rows = (0..rows.len())
                .map(|j| {
                    rows.iter_mut()
                        .map(|row| std::mem::take(&mut row[j]))
                        .collect()
                })
                .collect();
        }
    }
    diagonal.sort();
    for i in diagonal.partition_point(BigInt::is_one)..diagonal.len() {
        for j in i + 1..diagonal.len() {
            (diagonal[i], diagonal[j]) = diagonal[i].gcd_lcm(&diagonal[j]);
        }
    }
    Ok(Some(diagonal))
}

fn euclid_steps(number: &BigInt) -> u64 {
    4 * gcd_steps(number.bits().saturating_sub(64))
}

/// Zeroes the first column below its top by row operations, and returns gcd(top, modulus).
fn clear_first_column(
    rows: &mut [Vec<BigInt>],
    modulus: &BigInt,
    budget: &mut Budget,
) -> Result<BigInt, GraphError> {
    let steps = arithmetic_steps(modulus);
    let Some((top, others)) = rows.split_first_mut() else {
        return Ok(BigInt::one());
    };
    budget.spend(1, euclid_steps(&top[0]))?;
    let mut pivot = top[0].extended_gcd(modulus);
    for row in others.iter_mut().filter(|row| !row[0].is_zero()) {
        budget.spend(top.iter().filter(|entry| !entry.is_zero()).count(), steps)?;
        if row[0].is_multiple_of(&pivot.gcd) {
            let factor = &pivot.x * (&row[0] / &pivot.gcd) % modulus;
            for (entry, upper) in row
                .iter_mut()
                .zip(&*top)
                .filter(|(_, upper)| !upper.is_zero())
            {
                *entry = (&*entry - &factor * upper).mod_floor(modulus);
            }
        } else {
            budget.spend(2, euclid_steps(&top[0]))?;
            let common = top[0].extended_gcd(&row[0]);
            let (a, b) = (&top[0] / &common.gcd, &row[0] / &common.gcd);
            for (upper, entry) in top.iter_mut().zip(row) {
                (*upper, *entry) = (
                    (&common.x * &*upper + &common.y * &*entry).mod_floor(modulus),
                    (&a * &*entry - &b * &*upper).mod_floor(modulus),
                );
            }
            pivot = top[0].extended_gcd(modulus);
        }
    }
    Ok(pivot.gcd)
}
