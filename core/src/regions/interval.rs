//! Intervals of ℝ with exact ends, and their unions.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::{Number, ParseError};

/// Which side of a number a [`Cut`] is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// The number is above the cut.
    Below,
    /// The number is below the cut.
    Above,
}

/// A place between the numbers, so that open and closed ends need no separate rules.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cut {
    /// Below every number.
    Bottom,
    /// Right beside a number.
    At(Number, Side),
    /// Above every number.
    Top,
}

impl Cut {
    /// The number that it is beside.
    pub fn number(&self) -> Option<&Number> {
        match self {
            Self::At(number, _) => Some(number),
            Self::Bottom | Self::Top => None,
        }
    }

    /// Its image under a decreasing map.
    pub(super) fn mirrored(&self, map: impl Fn(&Number) -> Number) -> Self {
        match self {
            Self::Bottom => Self::Top,
            Self::At(number, Side::Below) => Self::At(map(number), Side::Above),
            Self::At(number, Side::Above) => Self::At(map(number), Side::Below),
            Self::Top => Self::Bottom,
        }
    }

    pub(super) fn negated(&self) -> Self {
        self.mirrored(|number| -number)
    }
}

/// The numbers between two cuts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    /// The lower end.
    pub from: Cut,
    /// The upper end.
    pub to: Cut,
}

impl Interval {
    /// Whether it has no number.
    pub fn is_empty(&self) -> bool {
        self.from >= self.to
    }

    /// Whether it has the number.
    pub fn contains(&self, number: &Number) -> bool {
        self.from <= Cut::At(number.clone(), Side::Below)
            && Cut::At(number.clone(), Side::Above) <= self.to
    }

    /// Its number, if it has just one.
    pub fn only_point(&self) -> Option<&Number> {
        let (from, to) = self.from.number().zip(self.to.number())?;
        (from == to && !self.is_empty()).then_some(from)
    }
}

/// As `(0, 3/7]`, `[1, 1]` and `(2, inf)`.
impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.from {
            Cut::At(number, Side::Below) => write!(out, "[{number}, ")?,
            Cut::At(number, Side::Above) => write!(out, "({number}, ")?,
            Cut::Bottom | Cut::Top => write!(out, "(-inf, ")?,
        }
        match &self.to {
            Cut::At(number, Side::Below) => write!(out, "{number})"),
            Cut::At(number, Side::Above) => write!(out, "{number}]"),
            Cut::Bottom | Cut::Top => write!(out, "inf)"),
        }
    }
}

impl FromStr for Interval {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let malformed = || ParseError(format!("`{text}` is no interval such as (0, 1/2]"));
        let (from, to) = text.split_once(", ").ok_or_else(malformed)?;
        let from = match (from.strip_prefix('['), from.strip_prefix('(')) {
            (_, Some("-inf")) => Cut::Bottom,
            (Some(number), _) => Cut::At(number.parse()?, Side::Below),
            (_, Some(number)) => Cut::At(number.parse()?, Side::Above),
            (None, None) => return Err(malformed()),
        };
        let to = match (to.strip_suffix(']'), to.strip_suffix(')')) {
            (_, Some("inf")) => Cut::Top,
            (Some(number), _) => Cut::At(number.parse()?, Side::Above),
            (_, Some(number)) => Cut::At(number.parse()?, Side::Below),
            (None, None) => return Err(malformed()),
        };
        Ok(Self { from, to })
    }
}

/// A union of intervals, kept as its maximal intervals in ascending order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Intervals(Vec<Interval>);

impl Intervals {
    /// The maximal intervals, ascending.
    pub fn parts(&self) -> &[Interval] {
        &self.0
    }

    /// Whether it has the number.
    pub fn contains(&self, number: &Number) -> bool {
        self.0.iter().any(|part| part.contains(number))
    }

    /// Adds the numbers of an interval.
    pub fn insert(&mut self, mut interval: Interval) {
        if interval.is_empty() {
            return;
        }
        let first = self.0.partition_point(|part| part.to < interval.from);
        let end = self.0.partition_point(|part| part.from <= interval.to);
        for touching in self.0.drain(first..end) {
            interval.from = interval.from.min(touching.from);
            interval.to = interval.to.max(touching.to);
        }
        self.0.insert(first, interval);
    }

    /// The other numbers of an interval that holds them all.
    pub fn complement_in(&self, whole: &Interval) -> Self {
        let inner = self.0.iter().flat_map(|part| [&part.from, &part.to]);
        let cuts = [&whole.from].into_iter().chain(inner).chain([&whole.to]);
        let gaps = cuts.cloned().tuples();
        gaps.map(|(from, to)| Interval { from, to }).collect()
    }
}

impl FromIterator<Interval> for Intervals {
    fn from_iter<I: IntoIterator<Item = Interval>>(intervals: I) -> Self {
        let mut union = Self::default();
        for interval in intervals {
            union.insert(interval);
        }
        union
    }
}

/// As `(0, 1/2), [1, 1]`.
impl fmt::Display for Intervals {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.0.iter().format(", "))
    }
}
