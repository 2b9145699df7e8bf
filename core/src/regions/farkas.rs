//! The check of a proof that some inequalities have no common solution. It knows nothing of how
//! the proof was found, and no branch is dropped without it.

use super::constraint::{Constraint, Scalar};

/// Multiples of constraints, each given by its place.
pub(super) type Combination<T> = Vec<(usize, T)>;

/// Whether the multiples are positive and add up to "a negative number ≥ 0" or to "0 > 0".
/// `None` on overflow.
pub(super) fn is_contradiction<T: Scalar>(
    combination: &Combination<T>,
    constraints: &[Constraint],
    unknowns: usize,
    radicand: u32,
) -> Option<bool> {
    let mut slopes = vec![T::zero(); unknowns];
    let (mut constant, mut surd, mut is_strict) = (T::zero(), T::zero(), false);
    for (place, multiple) in combination {
        if *multiple <= T::zero() {
            return Some(false);
        }
        let inequality = T::inequality(&constraints[*place])?;
        for (unknown, slope) in &inequality.terms {
            slopes[*unknown] = slopes[*unknown].plus_product(multiple, slope)?;
        }
        constant = constant.plus_product(multiple, &inequality.constant)?;
        surd = surd.plus_product(multiple, &inequality.surd)?;
        is_strict |= inequality.is_strict;
    }
    let sign = constant.sign_with_root(&surd, radicand)?;
    Some(slopes.iter().all(T::is_zero) && (sign.is_lt() || (sign.is_eq() && is_strict)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::regions::Linear;

    #[test]
    fn only_a_true_proof_passes() {
        let x = Linear::unknown(0);
        let constraints = [
            Constraint::new(&x, true),                        // x > 0
            Constraint::new(&x, false),                       // x ≤ 0
            Constraint::new(&-x.clone(), false),              // x ≥ 0
            Constraint::new(&(&x - &Linear::from(1)), true),  // x > 1
            Constraint::new(&(&x - &Linear::from(1)), false), // x ≤ 1
        ];
        let proves = |combination: &[(usize, i64)]| {
            is_contradiction(&combination.to_vec(), &constraints, 1, 0).unwrap()
        };
        assert!(proves(&[(0, 1), (1, 1)]));
        assert!(proves(&[(3, 2), (1, 2)]));
        assert!(!proves(&[(2, 1), (1, 1)]), "x = 0 meets both");
        assert!(!proves(&[(2, 1), (1, 1), (0, 0)]), "x > 0 takes no part");
        assert!(!proves(&[(0, 1), (4, 1)]), "x = 1 meets both");
        assert!(!proves(&[(3, 1), (1, 2)]), "x does not cancel");
        assert!(!proves(&[(3, 1), (2, -1)]), "a multiple is negative");
        assert!(!proves(&[]));
    }
}
