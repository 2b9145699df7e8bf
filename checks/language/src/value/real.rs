//! Numbers that depend on the unknowns of a region. Only the regions route makes them.
//!
//! An operation that is not linear does not return: it halts the run, which then goes to samples.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_traits::Zero;
use skeletal_core::regions::{Halt, Linear, halt};
use skeletal_core::{Element, Number};

use super::Value;

/// A linear form, or a quotient of two such as `u / c`, which can still be rounded or compared.
#[derive(Clone, Debug)]
pub struct Real {
    numerator: Linear,
    /// Positive throughout the region, and no constant.
    denominator: Option<Linear>,
}

pub fn not_linear(why: &str) -> ! {
    halt(Halt::NotLinear(why.into()))
}

fn product(x: &Linear, y: &Linear) -> Linear {
    let product = x.product(y);
    product.unwrap_or_else(|| not_linear("it multiplies or divides two real values"))
}

fn is_same_form(x: &Linear, y: &Linear) -> bool {
    (x - y).as_constant().is_some_and(|gap| gap.is_zero())
}

impl Real {
    /// The denominator must not be zero anywhere in the region.
    fn ratio(numerator: Linear, denominator: Linear) -> Self {
        match denominator.as_constant() {
            Some(constant) => numerator.scaled(&(Number::from(1) / constant)).into(),
            None if denominator.is_positive() => Self {
                numerator,
                denominator: Some(denominator),
            },
            None => Self {
                numerator: -numerator,
                denominator: Some(-denominator),
            },
        }
    }

    /// Both numerators over one denominator, and that denominator.
    fn aligned(&self, other: &Self) -> (Linear, Linear, Option<Linear>) {
        let (x, y) = (&self.numerator, &other.numerator);
        match (&self.denominator, &other.denominator) {
            (None, None) => (x.clone(), y.clone(), None),
            (Some(own), None) => (x.clone(), product(y, own), Some(own.clone())),
            (None, Some(its)) => (product(x, its), y.clone(), Some(its.clone())),
            (Some(own), Some(its)) if is_same_form(own, its) => {
                (x.clone(), y.clone(), Some(own.clone()))
            }
            (Some(own), Some(its)) => (product(x, its), product(y, own), Some(product(own, its))),
        }
    }

    fn over(numerator: Linear, denominator: Option<Linear>) -> Self {
        match denominator {
            Some(denominator) => Self::ratio(numerator, denominator),
            None => numerator.into(),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let (x, y, denominator) = self.aligned(other);
        Self::over(x + y, denominator)
    }

    pub fn minus(&self, other: &Self) -> Self {
        let (x, y, denominator) = self.aligned(other);
        Self::over(x - y, denominator)
    }

    pub fn times(&self, other: &Self) -> Self {
        let denominator = match (&self.denominator, &other.denominator) {
            (Some(own), Some(its)) => Some(product(own, its)),
            (own, its) => own.as_ref().or(its.as_ref()).cloned(),
        };
        Self::over(product(&self.numerator, &other.numerator), denominator)
    }

    /// The other must not be zero.
    pub fn divided_by(&self, other: &Self) -> Self {
        let (x, y, _) = self.aligned(other);
        Self::ratio(x, y)
    }

    pub fn floor(&self) -> i64 {
        let step = self.denominator.clone().unwrap_or_else(|| 1.into());
        self.numerator.floor_quotient(&step)
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// This splits a region in two at most, where [`Self::order`] splits it in three.
    pub fn exceeds(&self, other: &Self) -> bool {
        let (x, y, _) = self.aligned(other);
        x > y
    }

    pub fn order(&self, other: &Self) -> Ordering {
        let (x, y, _) = self.aligned(other);
        x.cmp(&y)
    }

    /// It halts if it is a quotient whose denominator the region does not fix.
    pub fn form(&self) -> Linear {
        match &self.denominator {
            None => self.numerator.clone(),
            Some(denominator) => {
                let reciprocal = Number::from(1) / denominator.to_number();
                self.numerator.scaled(&reciprocal)
            }
        }
    }

    pub fn bits(&self) -> u64 {
        let forms = [&self.numerator].into_iter().chain(&self.denominator);
        forms.map(Linear::bits).fold(0, u64::max)
    }
}

impl From<Linear> for Real {
    fn from(numerator: Linear) -> Self {
        Self {
            numerator,
            denominator: None,
        }
    }
}

impl From<Real> for Value {
    fn from(real: Real) -> Self {
        match (&real.denominator, real.numerator.as_constant()) {
            (None, Some(constant)) => constant.into(),
            _ => Self::Real(Arc::new(real)),
        }
    }
}

impl From<Linear> for Value {
    fn from(form: Linear) -> Self {
        Real::from(form).into()
    }
}

impl Value {
    pub fn is_real(&self) -> bool {
        matches!(self, Self::Real(_))
    }

    /// Any number, whether it depends on the unknowns or not.
    pub fn as_real(&self) -> Option<Real> {
        match self {
            Self::Real(real) => Some(Real::clone(real)),
            _ => Some(Linear::from(&self.as_number()?).into()),
        }
    }

    /// Two numbers, if one of them depends on the unknowns.
    #[inline]
    pub fn reals(left: &Self, right: &Self) -> Option<(Real, Real)> {
        if !left.is_real() && !right.is_real() {
            return None;
        }
        left.as_real().zip(right.as_real())
    }

    pub fn form(&self) -> crate::fault::Outcome<Linear> {
        let form = self.as_real().map(|real| real.form());
        form.map_or_else(|| self.is_not("a number"), Ok)
    }
}

impl fmt::Display for Real {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.denominator {
            None => self.numerator.fmt(out),
            Some(denominator) => write!(out, "({})/({denominator})", self.numerator),
        }
    }
}
