//! Exact real numbers of the form a + b√d.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::fractions::{gcd, product, sum, times_radicand};

/// An exact real number a + b√d, with a and b rational and d square-free.
///
/// ```
/// use skeletal_core::Number;
/// let golden: Number = "(1 + sqrt(5))/2".parse()?;
/// assert_eq!(&golden * &golden, &golden + &Number::from(1));
/// assert!(golden > "1.618".parse()?);
/// # Ok::<(), skeletal_core::ParseError>(())
/// ```
///
/// # Panics
/// Arithmetic and ordering panic on numbers with different radicands: see
/// [`Number::shares_field_with`]. Division panics on zero.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// A value that fits `Small` is never `Big`, and `d` is 0 when `b` is, so equality is structural.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small { a: i64, b: i32, d: u32 },
    Big(Arc<Parts>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Parts {
    a: BigRational,
    b: BigRational,
    d: u32,
}

impl Number {
    /// The square root of a whole number.
    pub fn sqrt(whole: u32) -> Self {
        let (mut outside, mut inside) = (1_u32, whole);
        let mut factor = 2_u32;
        while let Some(square) = factor.checked_mul(factor).filter(|&s| s <= inside) {
            if inside.is_multiple_of(square) {
                inside /= square;
                outside *= factor;
            } else {
                factor += 1;
            }
        }
        match inside {
            0 | 1 => Self::from(i64::from(outside * inside)),
            d => Self::small(0, outside as i32, d),
        }
    }

    /// The a of a + b√d.
    pub fn rational_part(&self) -> BigRational {
        self.parts().a
    }

    /// The b of a + b√d.
    pub fn surd_part(&self) -> BigRational {
        self.parts().b
    }

    /// The d of a + b√d, unless the number is rational.
    pub fn radicand(&self) -> Option<u32> {
        let d = match &self.0 {
            Repr::Small { d, .. } => *d,
            Repr::Big(parts) => parts.d,
        };
        (d != 0).then_some(d)
    }

    /// Whether the two numbers lie in one field ℚ(√d), and so can be combined.
    pub fn shares_field_with(&self, other: &Self) -> bool {
        self.radicand()
            .zip(other.radicand())
            .is_none_or(|(d, e)| d == e)
    }

    /// The number as a fraction, if it is rational.
    pub fn to_rational(&self) -> Option<BigRational> {
        self.radicand().is_none().then(|| self.rational_part())
    }

    /// The number as an integer, if it is one.
    pub fn to_integer(&self) -> Option<BigInt> {
        if let Some(small) = self.to_i64() {
            return Some(small.into());
        }
        self.to_rational()
            .filter(BigRational::is_integer)
            .map(|a| a.to_integer())
    }

    /// The number as a machine integer, if it is one.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small { a, b: 0, .. } => Some(a),
            _ => None,
        }
    }

    /// The least positive integer whose product with this number has integer a and b.
    pub fn denominator(&self) -> BigInt {
        let Parts { a, b, .. } = self.parts();
        a.denom() / gcd(a.denom(), b.denom()) * b.denom()
    }

    /// The greatest integer that is at most this number.
    pub fn floor(&self) -> BigInt {
        let Parts { a, b, d } = self.parts();
        if d == 0 {
            return a.floor().to_integer();
        }
        let denominator = self.denominator();
        let [a, b] = [a, b].map(|part| part.numer() * (&denominator / part.denom()));
        let root = (&b * &b * d).sqrt();
        // b√d is irrational, so it lies strictly between two integers.
        let surd_floor = if b.is_positive() { root } else { -root - 1 };
        (a + surd_floor).div_floor(&denominator)
    }

    /// The least integer that is at least this number.
    pub fn ceil(&self) -> BigInt {
        -(-self).floor()
    }

    /// The length in bits of the longest integer needed to write the number down.
    pub fn bits(&self) -> u64 {
        let Parts { a, b, .. } = match &self.0 {
            Repr::Small { a, b, .. } => {
                return u64::from((a.unsigned_abs() | u64::from(b.unsigned_abs()) | 1).ilog2()) + 1;
            }
            Repr::Big(parts) => &**parts,
        };
        let integers = [a.numer(), a.denom(), b.numer(), b.denom()];
        integers.into_iter().map(BigInt::bits).fold(0, u64::max)
    }

    fn small(a: i64, b: i32, d: u32) -> Self {
        Self(Repr::Small {
            a,
            b,
            d: if b == 0 { 0 } else { d },
        })
    }

    fn from_parts(a: BigRational, b: BigRational, d: u32) -> Self {
        let d = if b.is_zero() { 0 } else { d };
        if a.is_integer()
            && b.is_integer()
            && let (Some(a), Some(b)) = (a.numer().to_i64(), b.numer().to_i32())
        {
            return Self::small(a, b, d);
        }
        Self(Repr::Big(Arc::new(Parts { a, b, d })))
    }

    fn parts(&self) -> Parts {
        match &self.0 {
            Repr::Small { a, b, d } => Parts {
                a: BigInt::from(*a).into(),
                b: BigInt::from(*b).into(),
                d: *d,
            },
            Repr::Big(parts) => Parts::clone(parts),
        }
    }

    /// The coefficients of both numbers, widened so that no sum or product of two overflows.
    fn both_small(&self, other: &Self) -> Option<[i128; 4]> {
        match (&self.0, &other.0) {
            (&Repr::Small { a, b, .. }, &Repr::Small { a: x, b: y, .. }) => {
                Some([a.into(), b.into(), x.into(), y.into()])
            }
            _ => None,
        }
    }

    /// Both numbers, if they are integers. Fractions would reduce after each operation, which is slow.
    fn both_integers(&self, other: &Self) -> Option<(BigInt, BigInt)> {
        Some((self.to_integer()?, other.to_integer()?))
    }

    fn from_wide(a: i128, b: i128, d: u32) -> Self {
        match (i64::try_from(a), i32::try_from(b)) {
            (Ok(a), Ok(b)) => Self::small(a, b, d),
            _ => Self::from_parts(BigInt::from(a).into(), BigInt::from(b).into(), d),
        }
    }

    fn common_radicand(&self, other: &Self) -> u32 {
        assert!(
            self.shares_field_with(other),
            "{self} and {other} lie in different fields"
        );
        self.radicand().or(other.radicand()).unwrap_or(0)
    }

    fn reciprocal(&self) -> Self {
        let Parts { a, b, d } = self.parts();
        if d == 0 {
            return a.recip().into();
        }
        let norm = &a * &a - &b * &b * BigInt::from(d);
        Self::from_parts(a / &norm, -b / norm, d)
    }
}

/// The sign of a + b√d, from the signs of a and b and, only if they differ, a² against b²d.
fn sign_of_sum(a: Ordering, b: Ordering, squares: impl FnOnce() -> Ordering) -> Ordering {
    match (a, b) {
        (sign, Ordering::Equal) | (Ordering::Equal, sign) => sign,
        _ if a == b || squares().is_gt() => a,
        _ => b,
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        let d = self.common_radicand(other);
        if let Some([a, b, x, y]) = self.both_small(other) {
            let squares = || {
                a.abs_diff(x)
                    .pow(2)
                    .cmp(&(b.abs_diff(y).pow(2) * u128::from(d)))
            };
            return sign_of_sum(a.cmp(&x), b.cmp(&y), squares);
        }
        let (left, right) = (self.parts(), other.parts());
        let squares = || {
            let a = sum(&left.a, &-&right.a);
            let b = sum(&left.b, &-&right.b);
            // Both sides are multiplied by the squares of the denominators.
            let rational = a.numer() * b.denom();
            let surd = b.numer() * a.denom();
            (&rational * &rational).cmp(&(&surd * &surd * d))
        };
        sign_of_sum(left.a.cmp(&right.a), left.b.cmp(&right.b), squares)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Number {
    type Output = Number;
    fn add(self, other: Self) -> Number {
        let d = self.common_radicand(other);
        if let Some([a, b, x, y]) = self.both_small(other) {
            return Number::from_wide(a + x, b + y, d);
        }
        if let Some((x, y)) = self.both_integers(other) {
            return (x + y).into();
        }
        let (left, right) = (self.parts(), other.parts());
        Number::from_parts(sum(&left.a, &right.a), sum(&left.b, &right.b), d)
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: Self) -> Number {
        self + &-other
    }
}

impl Mul for &Number {
    type Output = Number;
    fn mul(self, other: Self) -> Number {
        let d = self.common_radicand(other);
        if let Some([a, b, x, y]) = self.both_small(other) {
            return Number::from_wide(a * x + b * y * i128::from(d), a * y + b * x, d);
        }
        if let Some((x, y)) = self.both_integers(other) {
            return (x * y).into();
        }
        let (Parts { a, b, .. }, Parts { a: x, b: y, .. }) = (self.parts(), other.parts());
        let rational = sum(&product(&a, &x), &times_radicand(&product(&b, &y), d));
        let surd = sum(&product(&a, &y), &product(&b, &x));
        Number::from_parts(rational, surd, d)
    }
}

impl Div for &Number {
    type Output = Number;
    fn div(self, other: Self) -> Number {
        if let (Some(x), Some(y)) = (self.to_i64(), other.to_i64())
            && x.checked_rem(y) == Some(0)
        {
            return Number::from(x / y);
        }
        self.mul(&other.reciprocal())
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        match &self.0 {
            &Repr::Small { a, b, d } => Number::from_wide(-i128::from(a), -i128::from(b), d),
            Repr::Big(parts) => Number::from_parts(-&parts.a, -&parts.b, parts.d),
        }
    }
}

impl Neg for Number {
    type Output = Number;
    fn neg(self) -> Number {
        -&self
    }
}

macro_rules! by_value {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Number {
            type Output = Number;
            fn $method(self, other: Self) -> Number {
                (&self).$method(&other)
            }
        }
    )*};
}
by_value!(Add::add, Sub::sub, Mul::mul, Div::div);

impl Div<&Number> for Number {
    type Output = Number;
    fn div(self, other: &Number) -> Number {
        &self / other
    }
}

impl Zero for Number {
    fn zero() -> Self {
        Self::from(0)
    }
    fn is_zero(&self) -> bool {
        self.to_i64() == Some(0)
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::zero()
    }
}

impl One for Number {
    fn one() -> Self {
        Self::from(1)
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self::small(integer, 0, 0)
    }
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        BigRational::from(integer).into()
    }
}

impl From<BigRational> for Number {
    fn from(fraction: BigRational) -> Self {
        Self::from_parts(fraction, BigRational::zero(), 0)
    }
}

/// In the syntax of Python and SageMath: `3/2`, `1+sqrt(2)`, `1/2-3*sqrt(5)/2`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { a, b, d } = self.parts();
        if d == 0 {
            return write!(f, "{a}");
        }
        if !a.is_zero() {
            write!(f, "{a}{}", if b.is_positive() { "+" } else { "" })?;
        }
        if b.is_negative() {
            write!(f, "-")?;
        }
        if !b.numer().abs().is_one() {
            write!(f, "{}*", b.numer().abs())?;
        }
        write!(f, "sqrt({d})")?;
        if !b.is_integer() {
            write!(f, "/{}", b.denom())?;
        }
        Ok(())
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
