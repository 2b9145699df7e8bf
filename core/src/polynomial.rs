//! Laurent polynomials in `q` and `t` with exact coefficients.

use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use crate::Number;
use crate::laurent::{Laurent, Powers, Variable};

/// The exponents of `q` and of `t` in one term.
pub type Exponents = (i64, i64);

/// A Laurent polynomial in `q` and `t`: a [`Laurent`] in which `z` does not occur.
///
/// It prints in a syntax that Python and SageMath both read, highest total degree first.
///
/// ```
/// use skeletal_core::polynomial::Polynomial;
///
/// let sum = &Polynomial::q() + &Polynomial::t();
/// assert_eq!((&sum * &sum).to_string(), "q**2 + 2*q*t + t**2");
///
/// let tally: Polynomial = [((0, 1), 2), ((-1, 0), 1), ((0, 1), 3)].into_iter().collect();
/// assert_eq!(tally.to_string(), "5*t + q**-1");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(Laurent);

impl Polynomial {
    /// The single term `coefficient * q**i * t**j`, where `exponents` is `(i, j)`.
    pub fn monomial(exponents: Exponents, coefficient: impl Into<Number>) -> Self {
        Self::from_iter([(exponents, coefficient)])
    }

    /// The variable `q`.
    pub fn q() -> Self {
        Self::monomial((1, 0), 1)
    }

    /// The variable `t`.
    pub fn t() -> Self {
        Self::monomial((0, 1), 1)
    }

    /// The nonzero terms, by ascending exponent of `q`, then of `t`.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Exponents, &Number)> {
        self.0.terms().map(without_z)
    }

    /// The nonzero terms in the order in which they print.
    pub fn terms_by_degree(&self) -> Vec<(Exponents, &Number)> {
        self.0
            .terms_by_degree()
            .into_iter()
            .map(without_z)
            .collect()
    }

    /// The coefficient of one monomial, which may be zero.
    pub fn coefficient(&self, exponents: Exponents) -> Number {
        self.0.coefficient(exponents.into())
    }

    /// The value, if neither variable occurs.
    pub fn as_constant(&self) -> Option<Number> {
        self.0.as_constant()
    }

    /// Adds one term in place.
    pub fn add_term(&mut self, exponents: Exponents, coefficient: Number) {
        self.0.add_term(exponents.into(), coefficient);
    }

    /// The polynomial with `q` and `t` exchanged.
    pub fn swap_variables(&self) -> Self {
        Self(self.0.swapped(Variable::Q, Variable::T))
    }
}

fn without_z((powers, coefficient): (Powers, &Number)) -> (Exponents, &Number) {
    ((powers.q, powers.t), coefficient)
}

impl From<Polynomial> for Laurent {
    fn from(polynomial: Polynomial) -> Self {
        polynomial.0
    }
}

/// Sums terms, which may repeat.
impl<C: Into<Number>> FromIterator<(Exponents, C)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Exponents, C)>>(terms: I) -> Self {
        let with_z = |(exponents, coefficient): (Exponents, C)| (exponents.into(), coefficient);
        Self(terms.into_iter().map(with_z).collect())
    }
}

impl AddAssign<&Polynomial> for Polynomial {
    fn add_assign(&mut self, other: &Polynomial) {
        self.0 += &other.0;
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial(&self.0 + &other.0)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(-&self.0)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        Polynomial(&self.0 - &other.0)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    /// # Panics
    /// If an exponent of the product does not fit 64 bits.
    fn mul(self, other: Self) -> Polynomial {
        Polynomial(&self.0 * &other.0)
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelled_terms_vanish() {
        let (q, t) = (Polynomial::q(), Polynomial::t());
        let product = &(&q + &t) * &(&q - &t);
        assert_eq!(product.to_string(), "q**2 - t**2");
        assert_eq!(product.swap_variables(), -&product);
        assert_eq!(product.as_constant(), None);
        let nothing = &product + &product.swap_variables();
        assert_eq!(nothing.to_string(), "0");
        assert_eq!(nothing.as_constant(), Some(Number::from(0)));
    }

    #[test]
    fn coefficients_keep_their_meaning_in_print() {
        let number = |text: &str| text.parse::<Number>().unwrap();
        let polynomial: Polynomial = [
            ((2, 0), number("-3/2")),
            ((1, 0), number("-1+sqrt(2)")),
            ((0, 1), number("-1")),
            ((0, 0), number("1")),
        ]
        .into_iter()
        .collect();
        assert_eq!(
            polynomial.to_string(),
            format!("-3/2*q**2 + ({})*q - t + 1", number("-1+sqrt(2)"))
        );
    }
}
