//! A family of integer tuples as local conditions, which tables and transfer matrices both read.

use std::ops::RangeInclusive;

use num_traits::ToPrimitive;

use super::{Conditions, TooLarge};
use crate::{Element, Number, Trapezoid};

/// What one entry may be.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub lowest: i64,
    pub highest: i64,
    /// The values that count towards a stretch of (A2).
    pub high: RangeInclusive<i64>,
}

impl Row {
    #[inline]
    pub fn width(&self) -> u64 {
        self.highest.abs_diff(self.lowest) + 1
    }
}

/// How an entry depends on the one before it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Link {
    Free,
    RiseAtMost(i64),
    Ascending,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub rows: Vec<Row>,
    pub link: Link,
    /// The most consecutive entries that may be high.
    pub longest_stretch: Option<usize>,
}

impl Rule {
    /// Area vectors under (A0) and the conditions.
    pub fn vectors(trapezoid: &Trapezoid<i64>, conditions: Conditions) -> Self {
        let Trapezoid { n, m, c } = *trapezoid;
        let first_positive = n - conditions.pos_at_least.clamp(1, n);
        let row = |i: usize| Row {
            // Anything lower could not climb to a positive entry in time.
            lowest: 1 - m.times(first_positive.saturating_sub(i)),
            highest: trapezoid.line(i),
            high: c + 1..=i64::MAX,
        };
        Self {
            rows: (0..n).map(row).collect(),
            link: Link::RiseAtMost(m),
            longest_stretch: Some(conditions.stretch_at_most).filter(|&longest| longest + 1 < n),
        }
    }

    /// The same family by its columns.
    pub fn paths(trapezoid: &Trapezoid<i64>, conditions: Conditions) -> Self {
        let mut rule = Self::vectors(trapezoid, conditions);
        for (i, row) in rule.rows.iter_mut().enumerate() {
            *row = Row {
                lowest: 0,
                highest: trapezoid.line(i) - row.lowest,
                high: i64::MIN..=trapezoid.m.times(i) - 1,
            };
        }
        Self {
            link: Link::Ascending,
            ..rule
        }
    }

    /// The negated columns of the k-skeletal paths whose columns are integers.
    pub fn integral(trapezoid: &Trapezoid<Number>, k: usize) -> Result<Self, TooLarge> {
        let last_left_of = |x: Number| x.ceil().to_i32().map(|x| i64::from(x) - 1).ok_or(TooLarge);
        let row = |i: usize| {
            Ok(Row {
                lowest: -last_left_of(trapezoid.line(i.max(trapezoid.n - 1 - k)))?,
                highest: 0,
                high: -last_left_of(trapezoid.m.times(i))?..=i64::MAX,
            })
        };
        Ok(Self {
            rows: (0..trapezoid.n).map(row).collect::<Result<_, _>>()?,
            link: Link::RiseAtMost(0),
            longest_stretch: Some(k),
        })
    }

    /// Entries between the bounds of each row, with no limit on stretches.
    pub fn between(n: usize, link: Link, bounds: impl Fn(usize) -> (i64, i64)) -> Self {
        let row = |(lowest, highest)| Row {
            lowest,
            highest,
            high: lowest..=highest,
        };
        Self {
            rows: (0..n).map(bounds).map(row).collect(),
            link,
            longest_stretch: None,
        }
    }

    /// The values that a row may take after `previous`.
    #[inline]
    pub fn choices(&self, row: usize, previous: i64) -> RangeInclusive<i64> {
        let Row {
            lowest, highest, ..
        } = self.rows[row];
        match self.link {
            Link::RiseAtMost(m) if row > 0 => lowest..=highest.min(previous + m),
            Link::Ascending if row > 0 => lowest.max(previous)..=highest,
            _ => lowest..=highest,
        }
    }

    /// The length of the stretch once a row takes a value, unless that is too long.
    #[inline]
    pub fn stretch_after(&self, row: usize, value: i64, stretch: usize) -> Option<usize> {
        match self.longest_stretch {
            Some(longest) if self.rows[row].high.contains(&value) => {
                (stretch < longest).then_some(stretch + 1)
            }
            _ => Some(0),
        }
    }

    /// How many lengths a stretch can have.
    #[inline]
    pub fn stretches(&self) -> usize {
        self.longest_stretch.map_or(1, |longest| longest + 1)
    }
}
