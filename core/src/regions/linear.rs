//! Linear forms and their arithmetic. Nothing here depends on a region.

use std::array;
use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::{Group, Number};

/// The coefficients of 1, of √d, and of the first unknowns.
pub(super) type Lanes = [i16; 16];
pub(super) const FIRST_UNKNOWN: usize = 2;
/// A lane lies in −LIMIT..LIMIT, so that the sum or difference of two is still an `i16`.
const LIMIT: i16 = 1 << 14;

/// A real number a₀ + a₁x₁ + a₂x₂ + … that depends on unknowns, with exact coefficients.
///
/// Comparing two of them asks the [`Exploration`](super::Exploration) that is running on this
/// thread, which splits its region if the answer is open.
#[derive(Clone)]
pub struct Linear(Repr);

#[derive(Clone)]
enum Repr {
    Small(Small),
    /// The constant, and then each unknown's coefficient. The last of those is not zero.
    Wide(Arc<Vec<Number>>),
}

/// Small numerators over a positive denominator, not always in lowest terms.
///
/// The lanes come first and are aligned, so that a form is copied in the registers it is added in.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(super) struct Small {
    pub lanes: Lanes,
    /// The d of √d, or 0 if no root went into the form.
    pub radicand: u32,
    denominator: i16,
}

impl Small {
    const ZERO: Self = Self {
        lanes: [0; 16],
        denominator: 1,
        radicand: 0,
    };

    /// `None` unless the two are aligned and the result fits.
    #[inline(always)]
    fn combined(&self, other: &Self, operation: impl Fn(i16, i16) -> i16) -> Option<Self> {
        if self.denominator != other.denominator || self.radicand != other.radicand {
            return None;
        }
        let lanes: Lanes = array::from_fn(|i| operation(self.lanes[i], other.lanes[i]));
        // A lane is in range exactly if adding LIMIT leaves its sign bit clear.
        let signs = lanes
            .iter()
            .fold(0, |signs, lane| signs | lane.wrapping_add(LIMIT));
        (signs >= 0).then_some(Self { lanes, ..*self })
    }

    /// Both forms with one denominator and one radicand.
    fn aligned(&self, other: &Self) -> Option<(Self, Self)> {
        let radicand = self.radicand.max(other.radicand);
        if ![0, radicand].contains(&self.radicand.min(other.radicand)) {
            return None;
        }
        let common = i32::from(self.denominator).lcm(&other.denominator.into());
        let denominator = i16::try_from(common).ok()?;
        let expanded = |form: &Self| {
            Some(Self {
                denominator,
                radicand,
                ..form.times(denominator / form.denominator)?
            })
        };
        Some((expanded(self)?, expanded(other)?))
    }

    #[inline]
    fn times(&self, factor: i16) -> Option<Self> {
        let products = self.lanes.map(|lane| i32::from(lane) * i32::from(factor));
        let largest = products.iter().fold(0, |bits, lane| bits | lane.abs());
        (largest < LIMIT.into()).then(|| Self {
            lanes: products.map(|lane| lane as i16),
            ..*self
        })
    }

    fn from_coefficients(coefficients: &[Number]) -> Option<Self> {
        let (constant, slopes) = coefficients.split_first()?;
        let scale = common_denominator(coefficients);
        let mut form = Self {
            denominator: scale.to_i64()?.to_i16()?,
            radicand: constant.radicand().unwrap_or(0),
            ..Self::ZERO
        };
        let parts = [constant.rational_part(), constant.surd_part()].map(Number::from);
        for (place, coefficient) in parts.iter().chain(slopes).enumerate() {
            *form.lanes.get_mut(place)? = lane((coefficient * &scale).to_i64()?)?;
        }
        Some(form)
    }

    #[inline]
    pub fn is_constant(&self) -> bool {
        let slopes = &self.lanes[FIRST_UNKNOWN..];
        slopes.iter().fold(0, |bits, lane| bits | lane) == 0
    }

    /// The constant term times the denominator.
    pub fn scaled_constant(&self) -> Number {
        let [rational, surd] = [0, 1].map(|place| Number::from(i64::from(self.lanes[place])));
        if surd.is_zero() {
            rational
        } else {
            rational + surd * Number::sqrt(self.radicand)
        }
    }

    fn unscaled(&self, numerator: Number) -> Number {
        match self.denominator {
            1 => numerator,
            denominator => numerator / Number::from(i64::from(denominator)),
        }
    }

    /// The unknowns that occur, each with its coefficient times the denominator.
    pub fn scaled_terms(&self) -> impl Iterator<Item = (usize, i64)> {
        let slopes = self.lanes[FIRST_UNKNOWN..].iter().map(|&lane| lane.into());
        slopes.enumerate().filter(|(_, slope)| *slope != 0)
    }
}

/// The least positive integer that clears the fractions of all the numbers.
pub fn common_denominator(numbers: &[Number]) -> Number {
    let others = numbers.iter().filter(|number| number.to_i64().is_none());
    let denominators = others.map(Number::denominator);
    denominators.fold(BigInt::one(), |x, y| x.lcm(&y)).into()
}

fn lane(integer: i64) -> Option<i16> {
    let lane = i16::try_from(integer).ok()?;
    (-LIMIT..LIMIT).contains(&lane).then_some(lane)
}

impl Linear {
    /// The unknown with this number, from 0.
    pub(super) fn unknown(index: usize) -> Self {
        let mut form = Small::ZERO;
        if let Some(lane) = form.lanes.get_mut(FIRST_UNKNOWN + index) {
            *lane = 1;
            return Self(Repr::Small(form));
        }
        let mut coefficients = vec![Number::zero(); index + 1];
        coefficients.push(Number::one());
        Self::from_coefficients(coefficients)
    }

    fn from_coefficients(mut coefficients: Vec<Number>) -> Self {
        let last = coefficients.iter().rposition(|number| !number.is_zero());
        coefficients.truncate(last.unwrap_or(0) + 1);
        match Small::from_coefficients(&coefficients) {
            Some(small) => Self(Repr::Small(small)),
            None => Self(Repr::Wide(Arc::new(coefficients))),
        }
    }

    /// The constant, and then the coefficient of each unknown up to the last that occurs.
    pub(super) fn coefficients(&self) -> Vec<Number> {
        let small = match &self.0 {
            Repr::Small(small) => small,
            Repr::Wide(coefficients) => return coefficients.to_vec(),
        };
        let mut coefficients = vec![small.unscaled(small.scaled_constant())];
        for (unknown, slope) in small.scaled_terms() {
            coefficients.resize(unknown + 1, Number::zero());
            coefficients.push(small.unscaled(slope.into()));
        }
        coefficients
    }

    #[inline]
    pub(super) fn small(&self) -> Option<&Small> {
        match &self.0 {
            Repr::Small(small) => Some(small),
            Repr::Wide(_) => None,
        }
    }

    /// The positive integer by which a constraint on this form is multiplied, to clear fractions.
    pub(super) fn denominator(&self) -> Number {
        match &self.0 {
            Repr::Small(small) => i64::from(small.denominator).into(),
            Repr::Wide(coefficients) => common_denominator(coefficients),
        }
    }

    /// Its value, if no unknown occurs in it. See also [`Self::fixed`].
    pub fn as_constant(&self) -> Option<Number> {
        match &self.0 {
            Repr::Small(small) => small
                .is_constant()
                .then(|| small.unscaled(small.scaled_constant())),
            Repr::Wide(coefficients) => coefficients.iter().exactly_one().ok().cloned(),
        }
    }

    /// Whether its value is sure to lie in a group that holds the unknowns.
    pub fn stays_in(&self, group: &Group) -> bool {
        let coefficients = self.coefficients();
        let keeps_the_group = |slope: &Number| match group {
            Group::Lattice(_) | Group::Plane(..) => slope.to_integer().is_some(),
            field => field.contains(slope),
        };
        group.contains(&coefficients[0]) && coefficients[1..].iter().all(keeps_the_group)
    }

    /// The length in bits of its longest coefficient, or a little more.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(_) => i16::BITS.into(),
            Repr::Wide(coefficients) => coefficients.iter().map(Number::bits).fold(0, u64::max),
        }
    }

    /// Its product with a number.
    pub fn scaled(&self, factor: &Number) -> Self {
        let on_lanes = |small: &Small| {
            if let Some(integer) = factor.to_i64() {
                return small.times(lane(integer)?);
            }
            let fraction = factor.to_rational()?;
            Some(Small {
                denominator: small.denominator.checked_mul(fraction.denom().to_i16()?)?,
                ..small.times(fraction.numer().to_i16()?)?
            })
        };
        match self.small().and_then(on_lanes) {
            Some(small) => Self(Repr::Small(small)),
            None => self.by_coefficients(&Self::from(0), |own, _| own * factor),
        }
    }

    #[inline(always)]
    fn combined(
        &self,
        other: &Self,
        on_lanes: impl Fn(i16, i16) -> i16 + Copy,
        on_numbers: fn(&Number, &Number) -> Number,
    ) -> Self {
        if let (Repr::Small(left), Repr::Small(right)) = (&self.0, &other.0)
            && let Some(small) = left.combined(right, on_lanes)
        {
            return Self(Repr::Small(small));
        }
        self.combined_slowly(other, on_lanes, on_numbers)
    }

    #[inline(never)]
    fn combined_slowly(
        &self,
        other: &Self,
        on_lanes: impl Fn(i16, i16) -> i16,
        on_numbers: fn(&Number, &Number) -> Number,
    ) -> Self {
        if let (Repr::Small(left), Repr::Small(right)) = (&self.0, &other.0)
            && let Some((left, right)) = left.aligned(right)
            && let Some(small) = left.combined(&right, on_lanes)
        {
            return Self(Repr::Small(small));
        }
        self.by_coefficients(other, on_numbers)
    }

    #[cold]
    fn by_coefficients(
        &self,
        other: &Self,
        operation: impl Fn(&Number, &Number) -> Number,
    ) -> Self {
        let pairs = self
            .coefficients()
            .into_iter()
            .zip_longest(other.coefficients())
            .map(|pair| pair.or_default());
        let coefficients = pairs.map(|(left, right)| operation(&left, &right));
        let result = Self::from_coefficients(coefficients.collect());
        super::spend(20_000 + result.bits().pow(2) / 10);
        result
    }
}

impl Add for &Linear {
    type Output = Linear;
    #[inline(always)]
    fn add(self, other: Self) -> Linear {
        self.combined(other, i16::wrapping_add, |left, right| left + right)
    }
}

impl Sub for &Linear {
    type Output = Linear;
    #[inline(always)]
    fn sub(self, other: Self) -> Linear {
        self.combined(other, i16::wrapping_sub, |left, right| left - right)
    }
}

impl Add for Linear {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        &self + &other
    }
}

impl Sub for Linear {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        &self - &other
    }
}

impl Neg for Linear {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        &Self::from(0) - &self
    }
}

impl From<i64> for Linear {
    #[inline]
    fn from(integer: i64) -> Self {
        let Some(constant) = lane(integer) else {
            return Self(Repr::Wide(Arc::new(vec![integer.into()])));
        };
        let mut form = Small::ZERO;
        form.lanes[0] = constant;
        Self(Repr::Small(form))
    }
}

impl From<&Number> for Linear {
    fn from(number: &Number) -> Self {
        match number.to_i64() {
            Some(integer) => integer.into(),
            None => Self::from_coefficients(vec![number.clone()]),
        }
    }
}

/// As `1 + (-2)*x0 + x3`.
impl fmt::Display for Linear {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let coefficients = self.coefficients();
        write!(out, "{}", coefficients[0])?;
        for (unknown, slope) in coefficients[1..].iter().enumerate() {
            match slope.to_i64() {
                Some(0) => {}
                Some(1) => write!(out, " + x{unknown}")?,
                _ => write!(out, " + ({slope})*x{unknown}")?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Linear {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
