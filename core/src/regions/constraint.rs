//! Inequalities, and the two kinds of number that they are solved in.

use std::cmp::Ordering;
use std::sync::OnceLock;

use num_traits::Zero;

use super::linear::Linear;
use crate::Number;

/// Exact arithmetic that gives `None` where it would overflow.
pub(super) trait Scalar: Clone + Ord + Zero + From<i64> {
    /// About how many steps an operation takes.
    const STEPS: u64;

    /// self + x·y.
    fn plus_product(&self, x: &Self, y: &Self) -> Option<Self>;

    /// The quotient by a positive number that is known to divide it.
    fn divided(&self, divisor: &Self) -> Self;

    /// How self + surd·√radicand compares with 0.
    fn sign_with_root(&self, surd: &Self, radicand: u32) -> Option<Ordering>;

    fn widened(&self) -> Number;

    /// The constraint in this kind of number, if it fits.
    fn inequality(constraint: &Constraint) -> Option<&Inequality<Self>>;

    #[inline]
    fn times(&self, other: &Self) -> Option<Self> {
        Self::zero().plus_product(self, other)
    }

    #[inline]
    fn negated(&self) -> Option<Self> {
        self.times(&Self::from(-1))
    }
}

impl Scalar for i64 {
    const STEPS: u64 = 2;

    #[inline]
    fn plus_product(&self, x: &Self, y: &Self) -> Option<Self> {
        self.checked_add(x.checked_mul(*y)?)
    }
    #[inline]
    fn divided(&self, divisor: &Self) -> Self {
        if *divisor == 1 { *self } else { self / divisor }
    }
    #[inline]
    fn sign_with_root(&self, surd: &Self, radicand: u32) -> Option<Ordering> {
        if *surd == 0 {
            return Some(self.cmp(&0));
        }
        // x ↦ x·|x| is increasing, and takes b√d to b·|b|·d.
        let signed_square = |x: &Self| i128::from(*x) * i128::from(x.unsigned_abs());
        let root_square = signed_square(surd).checked_mul(radicand.into())?;
        Some(signed_square(self).checked_add(root_square)?.cmp(&0))
    }
    fn widened(&self) -> Number {
        Number::from(*self)
    }
    #[inline]
    fn inequality(constraint: &Constraint) -> Option<&Inequality<Self>> {
        constraint.narrow.as_ref()
    }
}

impl Scalar for Number {
    const STEPS: u64 = 400;

    fn plus_product(&self, x: &Self, y: &Self) -> Option<Self> {
        Some(self + &(x * y))
    }
    fn divided(&self, divisor: &Self) -> Self {
        self / divisor
    }
    fn sign_with_root(&self, surd: &Self, radicand: u32) -> Option<Ordering> {
        Some(with_root(self, surd, radicand).cmp(&Self::zero()))
    }
    fn widened(&self) -> Number {
        self.clone()
    }
    fn inequality(constraint: &Constraint) -> Option<&Inequality<Self>> {
        let widened = || Some(Box::new(constraint.narrow.as_ref()?.widened()));
        constraint.wide.get_or_init(widened).as_deref()
    }
}

/// rational + surd·√radicand.
pub(super) fn with_root(rational: &impl Scalar, surd: &impl Scalar, radicand: u32) -> Number {
    if surd.is_zero() {
        rational.widened()
    } else {
        rational.widened() + surd.widened() * Number::sqrt(radicand)
    }
}

/// constant + surd·√d + Σ coefficient·unknown is positive or, unless it is strict, zero.
pub(super) struct Inequality<T> {
    pub constant: T,
    pub surd: T,
    /// Each unknown that occurs, in ascending order, with its coefficient.
    pub terms: Vec<(usize, T)>,
    pub is_strict: bool,
}

impl Inequality<i64> {
    fn widened(&self) -> Inequality<Number> {
        let widen = |&(unknown, slope): &(usize, i64)| (unknown, slope.into());
        Inequality {
            constant: self.constant.into(),
            surd: self.surd.into(),
            terms: self.terms.iter().map(widen).collect(),
            is_strict: self.is_strict,
        }
    }
}

/// An inequality in machine integers where it fits them, and in big numbers on demand.
pub(super) struct Constraint {
    narrow: Option<Inequality<i64>>,
    wide: OnceLock<Option<Box<Inequality<Number>>>>,
    /// The d of the inequality's √d, or 0.
    pub radicand: u32,
    /// One more than the last unknown that occurs.
    pub unknowns: usize,
}

impl Constraint {
    /// form > 0 if `is_positive`, and otherwise form ≤ 0.
    pub fn new(form: &Linear, is_positive: bool) -> Self {
        let sign = if is_positive { 1 } else { -1 };
        let Some(small) = form.small() else {
            return Self::from_wide(form, sign, is_positive);
        };
        let signed = |(unknown, slope)| (unknown, sign * slope);
        let inequality = Inequality {
            constant: sign * i64::from(small.lanes[0]),
            surd: sign * i64::from(small.lanes[1]),
            terms: small.scaled_terms().map(signed).collect(),
            is_strict: is_positive,
        };
        Self {
            unknowns: inequality.terms.last().map_or(0, |(last, _)| last + 1),
            narrow: Some(inequality),
            wide: OnceLock::new(),
            radicand: small.radicand,
        }
    }

    fn from_wide(form: &Linear, sign: i64, is_strict: bool) -> Self {
        let coefficients = form.coefficients();
        let scale = form.denominator() * Number::from(sign);
        let constant = &coefficients[0] * &scale;
        let slopes = coefficients[1..].iter().map(|slope| slope * &scale);
        let wide = Inequality {
            constant: constant.rational_part().into(),
            surd: constant.surd_part().into(),
            terms: slopes
                .enumerate()
                .filter(|(_, slope)| !slope.is_zero())
                .collect(),
            is_strict,
        };
        Self {
            narrow: narrowed(&wide),
            wide: Some(Box::new(wide)).into(),
            radicand: constant.radicand().unwrap_or(0),
            unknowns: coefficients.len() - 1,
        }
    }
}

fn narrowed(wide: &Inequality<Number>) -> Option<Inequality<i64>> {
    let narrow = |(unknown, slope): &(usize, Number)| Some((*unknown, slope.to_i64()?));
    Some(Inequality {
        constant: wide.constant.to_i64()?,
        surd: wide.surd.to_i64()?,
        terms: wide.terms.iter().map(narrow).collect::<Option<_>>()?,
        is_strict: wide.is_strict,
    })
}
