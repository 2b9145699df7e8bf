//! Ranges of integers, and the places that a slice picks.

use std::fmt;

use num_traits::Signed;
use serde::{Deserialize, Serialize};

use super::Value;
use crate::fault::{Outcome, invalid};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Range {
    pub start: i64,
    pub stop: i64,
    /// Never 0.
    pub step: i64,
}

/// A bound of a slice. One beyond the machine's integers is beyond every sequence too.
fn clamped(bound: &Option<Value>) -> Outcome<Option<i64>> {
    let Some(bound) = bound.as_ref().filter(|bound| !matches!(bound, Value::None)) else {
        return Ok(None);
    };
    Ok(Some(match bound.small() {
        Some(bound) => bound,
        None if bound.integer()?.is_negative() => -i64::MAX,
        None => i64::MAX,
    }))
}

impl Range {
    /// The places that a slice picks from a sequence.
    pub fn slicing(len: u64, [start, stop, step]: &[Option<Value>; 3]) -> Outcome<Self> {
        let Ok(len) = i64::try_from(len) else {
            return invalid("the range is too long to slice");
        };
        let step = clamped(step)?.unwrap_or(1);
        if step == 0 {
            return invalid("the step of a slice cannot be zero");
        }
        let (first, last) = if step > 0 { (0, len) } else { (len - 1, -1) };
        let place = |bound: i64| {
            let from_start = if bound < 0 { bound + len } else { bound };
            from_start.clamp(first.min(last), first.max(last))
        };
        Ok(Self {
            start: clamped(start)?.map_or(first, place),
            stop: clamped(stop)?.map_or(last, place),
            step,
        })
    }

    pub fn slice(&self, bounds: &[Option<Value>; 3]) -> Outcome<Self> {
        let places = Self::slicing(self.len(), bounds)?;
        let sliced = || {
            Some(Self {
                start: self.at(places.start.into()).try_into().ok()?,
                stop: self.at(places.stop.into()).try_into().ok()?,
                step: self.step.checked_mul(places.step)?,
            })
        };
        sliced().map_or_else(
            || invalid("the ends and step of a range may have up to 63 bits"),
            Ok,
        )
    }

    pub fn is_empty(&self) -> bool {
        if self.step > 0 {
            self.stop <= self.start
        } else {
            self.stop >= self.start
        }
    }

    pub fn len(&self) -> u64 {
        if self.is_empty() {
            return 0;
        }
        let width = self.stop.abs_diff(self.start);
        width.div_ceil(self.step.unsigned_abs())
    }

    fn at(&self, place: i128) -> i128 {
        i128::from(self.start) + place * i128::from(self.step)
    }

    /// The entry at a place below its length.
    pub fn get(&self, place: u64) -> i64 {
        self.at(place.into()) as i64
    }

    pub fn iter(self) -> impl Iterator<Item = i64> {
        (0..self.len()).map(move |place| self.get(place))
    }

    pub fn contains(&self, value: i64) -> bool {
        let offset = i128::from(value) - i128::from(self.start);
        let step = i128::from(self.step);
        offset % step == 0 && (0..self.len().into()).contains(&(offset / step))
    }

    /// Equal exactly for ranges with the same entries.
    pub fn identity(&self) -> (u64, Option<i64>, Option<i64>) {
        let mut entries = self.iter();
        (self.len(), entries.next(), entries.next())
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self {
                start,
                stop,
                step: 1,
            } => write!(out, "range({start}, {stop})"),
            Self { start, stop, step } => write!(out, "range({start}, {stop}, {step})"),
        }
    }
}
