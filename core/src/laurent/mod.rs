//! Laurent polynomials in `q`, `t` and `z` with exact coefficients.

mod remainder;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt;
use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Neg, RangeInclusive, Sub};

use itertools::Itertools;
use num_traits::Zero;

pub use remainder::{Modulus, ModulusError};

use crate::Number;

/// A variable of a [`Laurent`] polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    /// `q`.
    Q,
    /// `t`.
    T,
    /// `z`.
    Z,
}

impl Variable {
    /// The variables, in the order in which a term prints them.
    pub const ALL: [Self; 3] = [Self::Q, Self::T, Self::Z];

    /// Its letter.
    pub fn name(self) -> &'static str {
        match self {
            Self::Q => "q",
            Self::T => "t",
            Self::Z => "z",
        }
    }

    /// The monomial that is this variable to a power.
    pub fn to_the(self, power: i64) -> Powers {
        let mut powers = Powers::ONE;
        powers[self] = power;
        powers
    }
}

/// A monomial, by the power of each variable. They are ordered by `q`, then `t`, then `z`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Powers {
    /// The power of `q`.
    pub q: i64,
    /// The power of `t`.
    pub t: i64,
    /// The power of `z`.
    pub z: i64,
}

impl Powers {
    /// The monomial 1.
    pub const ONE: Self = Self { q: 0, t: 0, z: 0 };

    fn total_degree(self) -> i128 {
        i128::from(self.q) + i128::from(self.t) + i128::from(self.z)
    }
}

/// From the powers of `q` and of `t`.
impl From<(i64, i64)> for Powers {
    fn from((q, t): (i64, i64)) -> Self {
        Self { q, t, z: 0 }
    }
}

impl Index<Variable> for Powers {
    type Output = i64;

    fn index(&self, variable: Variable) -> &i64 {
        match variable {
            Variable::Q => &self.q,
            Variable::T => &self.t,
            Variable::Z => &self.z,
        }
    }
}

impl IndexMut<Variable> for Powers {
    fn index_mut(&mut self, variable: Variable) -> &mut i64 {
        match variable {
            Variable::Q => &mut self.q,
            Variable::T => &mut self.t,
            Variable::Z => &mut self.z,
        }
    }
}

/// The powers of the product of two monomials.
impl Add for Powers {
    type Output = Self;

    /// # Panics
    /// If a sum does not fit 64 bits.
    fn add(self, other: Self) -> Self {
        let add = |a: i64, b: i64| a.checked_add(b).expect("an exponent beyond 64 bits");
        Self {
            q: add(self.q, other.q),
            t: add(self.t, other.t),
            z: add(self.z, other.z),
        }
    }
}

/// A Laurent polynomial in `q`, `t` and `z`.
///
/// It prints in a syntax that Python and SageMath both read, highest total degree first.
///
/// ```
/// use skeletal_core::laurent::{Laurent, Variable};
///
/// let sum = &Laurent::from(Variable::Q) + &Laurent::monomial(Variable::Z.to_the(-1), 3);
/// assert_eq!((&sum * &sum).to_string(), "q**2 + 6*q*z**-1 + 9*z**-2");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Laurent {
    /// No coefficient is zero, so equal polynomials have equal maps.
    terms: BTreeMap<Powers, Number>,
}

impl Laurent {
    /// A single term.
    pub fn monomial(powers: Powers, coefficient: impl Into<Number>) -> Self {
        Self::from_iter([(powers, coefficient)])
    }

    /// A number as a polynomial.
    pub fn constant(value: impl Into<Number>) -> Self {
        Self::monomial(Powers::ONE, value)
    }

    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The nonzero terms, in the order of their [`Powers`].
    pub fn terms(
        &self,
    ) -> impl ExactSizeIterator<Item = (Powers, &Number)> + DoubleEndedIterator + Clone {
        self.terms.iter().map(|(powers, value)| (*powers, value))
    }

    /// The nonzero terms in the order in which they print.
    pub fn terms_by_degree(&self) -> Vec<(Powers, &Number)> {
        let mut terms: Vec<_> = self.terms().collect();
        terms.sort_by_key(|&(powers, _)| Reverse((powers.total_degree(), powers)));
        terms
    }

    /// The coefficient of one monomial, which may be zero.
    pub fn coefficient(&self, powers: Powers) -> Number {
        self.terms.get(&powers).cloned().unwrap_or_default()
    }

    /// From the lowest to the highest power of a variable. The zero polynomial has `0..=0`.
    pub fn extent(&self, variable: Variable) -> RangeInclusive<i64> {
        let powers = self.terms.keys().map(|powers| powers[variable]);
        let (lowest, highest) = powers.minmax().into_option().unwrap_or_default();
        lowest..=highest
    }

    /// The variables that occur.
    pub fn variables(&self) -> Vec<Variable> {
        let occurs = |&variable: &Variable| self.terms.keys().any(|powers| powers[variable] != 0);
        Variable::ALL.into_iter().filter(occurs).collect()
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Number> {
        let is_constant = self.terms.keys().all(|&powers| powers == Powers::ONE);
        is_constant.then(|| self.coefficient(Powers::ONE))
    }

    /// Adds one term in place.
    pub fn add_term(&mut self, powers: Powers, coefficient: Number) {
        if coefficient.is_zero() {
            return;
        }
        match self.terms.entry(powers) {
            Entry::Vacant(place) => {
                place.insert(coefficient);
            }
            Entry::Occupied(mut place) => {
                let sum = place.get() + &coefficient;
                if sum.is_zero() {
                    place.remove();
                } else {
                    place.insert(sum);
                }
            }
        }
    }

    /// The polynomial with two variables exchanged.
    pub fn swapped(&self, first: Variable, second: Variable) -> Self {
        let swap = |(mut powers, coefficient): (Powers, &Number)| {
            (powers[first], powers[second]) = (powers[second], powers[first]);
            (powers, coefficient.clone())
        };
        self.terms().map(swap).collect()
    }
}

impl From<Variable> for Laurent {
    fn from(variable: Variable) -> Self {
        Self::monomial(variable.to_the(1), 1)
    }
}

/// Sums terms, which may repeat.
impl<C: Into<Number>> FromIterator<(Powers, C)> for Laurent {
    fn from_iter<I: IntoIterator<Item = (Powers, C)>>(terms: I) -> Self {
        let mut sum = Self::default();
        for (powers, coefficient) in terms {
            sum.add_term(powers, coefficient.into());
        }
        sum
    }
}

impl AddAssign<&Laurent> for Laurent {
    fn add_assign(&mut self, other: &Laurent) {
        for (powers, coefficient) in other.terms() {
            self.add_term(powers, coefficient.clone());
        }
    }
}

impl Add for &Laurent {
    type Output = Laurent;

    fn add(self, other: Self) -> Laurent {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Neg for &Laurent {
    type Output = Laurent;

    fn neg(self) -> Laurent {
        self.terms().map(|(key, value)| (key, -value)).collect()
    }
}

impl Sub for &Laurent {
    type Output = Laurent;

    fn sub(self, other: Self) -> Laurent {
        self + &-other
    }
}

impl Mul for &Laurent {
    type Output = Laurent;

    /// # Panics
    /// If an exponent of the product does not fit 64 bits.
    fn mul(self, other: Self) -> Laurent {
        let pairs = self.terms().cartesian_product(other.terms());
        pairs
            .map(|((left, a), (right, b))| (left + right, a * b))
            .collect()
    }
}

impl fmt::Display for Laurent {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return out.write_str("0");
        }
        for (place, (powers, coefficient)) in self.terms_by_degree().into_iter().enumerate() {
            let written = coefficient.to_string();
            let is_sum = written[1..].contains(['+', '-']);
            let (is_negative, magnitude) = match written.strip_prefix('-') {
                _ if is_sum => (false, format!("({written})")),
                Some(magnitude) => (true, magnitude.to_owned()),
                None => (false, written),
            };
            let mut factors = Vec::new();
            if magnitude != "1" || powers == Powers::ONE {
                factors.push(magnitude);
            }
            for variable in Variable::ALL {
                match powers[variable] {
                    0 => {}
                    1 => factors.push(variable.name().to_owned()),
                    power => factors.push(format!("{}**{power}", variable.name())),
                }
            }
            let sign = match (place, is_negative) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            write!(out, "{sign}{}", factors.join("*"))?;
        }
        Ok(())
    }
}
