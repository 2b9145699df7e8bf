//! The Schur expansion of a symmetric sum of fundamental quasisymmetric functions.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use itertools::Itertools;

use crate::laurent::Laurent;

/// A sum Σ weight · F_D of Gessel's fundamental quasisymmetric functions of one degree n, where
/// each descent set D is a subset of 1 to n − 1.
///
/// ```
/// use skeletal_core::laurent::Laurent;
/// use skeletal_core::schur::FundamentalSum;
///
/// let mut sum = FundamentalSum::new(3);
/// sum.add(&[1], &Laurent::constant(1));
/// assert!(sum.schur_expansion().is_err());
/// sum.add(&[2], &Laurent::constant(1));
/// assert_eq!(sum.schur_expansion()?, [(vec![2, 1], Laurent::constant(1))].into());
/// # Ok::<(), Box<skeletal_core::schur::NotSymmetric>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FundamentalSum {
    n: usize,
    /// By descent set, in which bit i − 1 stands for i.
    weights: Vec<Laurent>,
    term_count: usize,
}

/// Two monomials that differ only in the order of their exponents, and have different coefficients.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the sum is not symmetric: the coefficient of {} is {}, but that of {} is {}",
    monomial(&first.0), first.1, monomial(&second.0), second.1
)]
pub struct NotSymmetric {
    first: (Vec<usize>, Laurent),
    second: (Vec<usize>, Laurent),
}

fn monomial(exponents: &[usize]) -> String {
    let factor = |(variable, exponent): (usize, &usize)| match exponent {
        1 => format!("x{variable}"),
        _ => format!("x{variable}**{exponent}"),
    };
    (1..).zip(exponents).map(factor).join("*")
}

impl FundamentalSum {
    /// The highest degree. The sum keeps a weight for each of the 2^(n−1) descent sets.
    pub const MAX_DEGREE: usize = 20;

    /// The empty sum.
    ///
    /// # Panics
    /// If `n` exceeds [`Self::MAX_DEGREE`].
    pub fn new(n: usize) -> Self {
        assert!(n <= Self::MAX_DEGREE, "too many descent sets");
        let weights = vec![Laurent::default(); 1 << n.saturating_sub(1)];
        Self {
            n,
            weights,
            term_count: 0,
        }
    }

    /// Adds weight · F_descents.
    ///
    /// # Panics
    /// If a descent is not between 1 and n − 1.
    pub fn add(&mut self, descents: &[usize], weight: &Laurent) {
        let is_in_range = |descent| (1..self.n).contains(descent);
        assert!(descents.iter().all(is_in_range), "a descent out of range");
        let set = descents.iter().fold(0, |set, i| set | 1 << (i - 1));
        let total = &mut self.weights[set];
        self.term_count -= total.terms().len();
        *total += weight;
        self.term_count += total.terms().len();
    }

    /// The number of terms in all the weights together.
    pub fn term_count(&self) -> usize {
        self.term_count
    }

    /// The weight of each descent set, zeros included.
    pub fn weights(&self) -> &[Laurent] {
        &self.weights
    }

    /// The nonzero coefficient of the Schur function of each partition.
    ///
    /// In a symmetric sum, each F_α may be replaced by s_α, which is then straightened (Egge, Loehr
    /// and Warrington, *From quasisymmetric expansions to Schur expansions via a modified inverse
    /// Kostka matrix*, 2010). That rule answers for any sum, so symmetry is tested first.
    pub fn schur_expansion(&self) -> Result<BTreeMap<Vec<usize>, Laurent>, Box<NotSymmetric>> {
        self.check_symmetry()?;
        let mut expansion: BTreeMap<Vec<usize>, Laurent> = BTreeMap::new();
        for (set, weight) in self.weights.iter().enumerate() {
            if let Some((partition, sign)) = straightened(self.composition(set)) {
                *expansion.entry(partition).or_default() += &(&Laurent::constant(sign) * weight);
            }
        }
        expansion.retain(|_, coefficient| !coefficient.is_zero());
        Ok(expansion)
    }

    /// The monomial whose exponents are the composition of a set occurs in F_D for each subset D.
    fn check_symmetry(&self) -> Result<(), Box<NotSymmetric>> {
        let mut coefficients = self.weights.clone();
        for descent in (1..self.n).map(|i| 1 << (i - 1)) {
            for set in (0..coefficients.len()).filter(|set| set & descent != 0) {
                let (smaller, rest) = coefficients.split_at_mut(set);
                rest[0] += &smaller[set - descent];
            }
        }
        let mut first_of_shape = BTreeMap::new();
        for (set, coefficient) in coefficients.into_iter().enumerate() {
            let exponents = self.composition(set);
            match first_of_shape.entry(exponents.iter().copied().sorted().collect_vec()) {
                Entry::Vacant(place) => {
                    place.insert((exponents, coefficient));
                }
                Entry::Occupied(first) if first.get().1 != coefficient => {
                    return Err(Box::new(NotSymmetric {
                        first: first.remove(),
                        second: (exponents, coefficient),
                    }));
                }
                Entry::Occupied(_) => {}
            }
        }
        Ok(())
    }

    /// The composition of n whose partial sums are a set.
    fn composition(&self, set: usize) -> Vec<usize> {
        let is_cut = |&i: &usize| i == 0 || i == self.n || set >> (i - 1) & 1 == 1;
        let cuts = (0..=self.n).filter(is_cut);
        cuts.tuple_windows().map(|(from, to)| to - from).collect()
    }
}

/// The partition λ and the sign with s_α = ±s_λ, or `None` if s_α is zero.
///
/// By the Jacobi–Trudi determinant, s_(…, a, b, …) = −s_(…, b − 1, a + 1, …).
fn straightened(mut parts: Vec<usize>) -> Option<(Vec<usize>, i64)> {
    let mut sign = 1;
    while let Some(i) = parts.windows(2).position(|pair| pair[0] < pair[1]) {
        if parts[i] + 1 == parts[i + 1] {
            return None;
        }
        (parts[i], parts[i + 1]) = (parts[i + 1] - 1, parts[i] + 1);
        sign = -sign;
    }
    Some((parts, sign))
}
