//! What a check counts as the objects go by, and how it says that two sides differ.

use std::collections::BTreeMap;
use std::fmt::Debug;

use itertools::Itertools;
use num_bigint::BigInt;

use crate::job::{Sums, Witness, saturated};

/// Names among the stored sums.
const MET: &str = "met";
const LISTED: &str = "listed";
const BOTH_TRUE: &str = "true";
const BOTH_FALSE: &str = "false";

pub type Check = Result<(), Box<Witness>>;

/// What a count is kept under: a value of k, and the statistics if the claim has any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub k: usize,
    pub statistics: (i64, i64),
}

impl Key {
    fn of_k(k: usize) -> Self {
        Self {
            k,
            statistics: (0, 0),
        }
    }

    /// Its name among the stored sums.
    fn name(self) -> String {
        let (first, second) = self.statistics;
        format!("{} {first} {second}", self.k)
    }

    fn from_name(name: &str) -> Option<Self> {
        let (k, first, second) = name.split(' ').collect_tuple()?;
        Some(Self {
            k: k.parse().ok()?,
            statistics: (first.parse().ok()?, second.parse().ok()?),
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Seen {
    pub objects: u64,
    /// The objects that met the claim's hypothesis.
    pub met: u64,
    /// The things that a check listed for its objects, such as the functions on each path.
    pub listed: u64,
    /// How often both sides of an equivalence were true, and how often false.
    pub both_true: u64,
    pub both_false: u64,
    pub tally: BTreeMap<Key, u64>,
}

impl Seen {
    pub fn add(&mut self, key: Key, count: u64) {
        if count > 0 {
            *self.tally.entry(key).or_default() += count;
        }
    }

    /// Counts an object that is k-skeletal.
    pub fn skeletal(&mut self, k: usize) {
        self.add(Key::of_k(k), 1);
    }

    /// Counts an object that is k-skeletal, by its statistics.
    pub fn skeletal_with(&mut self, k: usize, statistics: (i64, i64)) {
        self.add(Key { k, statistics }, 1);
    }

    pub fn meets_hypothesis(&mut self) {
        self.met += 1;
    }

    /// Checks an equivalence, and notes which truth value it had.
    pub fn equivalent(&mut self, left: (&str, bool), right: (&str, bool)) -> Check {
        if left.1 {
            self.both_true += 1;
        } else {
            self.both_false += 1;
        }
        agree(left, right)
    }

    pub fn had_both_truths(&self) -> bool {
        // Stored pieces of the first edition count false as k = 0, and true as k = 1.
        self.both_false + self.count(0) > 0 && self.both_true + self.count(1) > 0
    }

    /// The k-skeletal objects, for a claim without statistics.
    pub fn count(&self, k: usize) -> u64 {
        self.tally.get(&Key::of_k(k)).copied().unwrap_or(0)
    }

    /// The counts for one k, by the statistics.
    pub fn table(&self, k: usize) -> impl Iterator<Item = ((i64, i64), u64)> {
        let entries = self.tally.iter().filter(move |(key, _)| key.k == k);
        entries.map(|(key, &count)| (key.statistics, count))
    }

    pub fn sums(&self) -> Sums {
        let totals = [
            (MET, self.met),
            (LISTED, self.listed),
            (BOTH_TRUE, self.both_true),
            (BOTH_FALSE, self.both_false),
        ];
        let totals = totals.map(|(name, count)| (name.to_owned(), count));
        let tally = self.tally.iter().map(|(key, &count)| (key.name(), count));
        let mut sums = Sums::default();
        for (name, count) in tally.chain(totals).filter(|&(_, count)| count > 0) {
            sums.add(name, BigInt::from(count).into());
        }
        sums
    }

    pub fn from_sums(objects: u64, sums: &Sums) -> Self {
        let mut seen = Self {
            objects,
            ..Self::default()
        };
        for (name, sum) in sums.under("") {
            let count = saturated(&sum.floor());
            match name {
                MET => seen.met = count,
                LISTED => seen.listed = count,
                BOTH_TRUE => seen.both_true = count,
                BOTH_FALSE => seen.both_false = count,
                _ => seen.tally.extend(Key::from_name(name).zip(Some(count))),
            }
        }
        seen
    }
}

/// A value in Python's syntax, with tuples for vectors.
pub fn shown(value: &impl Debug) -> String {
    let text = format!("{value:?}")
        .replace("true", "True")
        .replace("false", "False");
    let mut python = String::new();
    // For each bracket that is open, whether it has a comma yet.
    let mut has_comma = Vec::new();
    for letter in text.chars() {
        match letter {
            '[' => has_comma.push(false),
            ',' => {
                if let Some(innermost) = has_comma.last_mut() {
                    *innermost = true;
                }
            }
            ']' if has_comma.pop() == Some(false) && !python.ends_with('(') => python.push(','),
            _ => {}
        }
        python.push(match letter {
            '[' => '(',
            ']' => ')',
            other => other,
        });
    }
    python
}

pub fn agree<T: PartialEq + Debug>(left: (&str, T), right: (&str, T)) -> Check {
    if left.1 == right.1 {
        Ok(())
    } else {
        Err(differ(left.0, shown(&left.1), right.0, shown(&right.1)))
    }
}

pub fn differ(
    left: &str,
    left_value: impl ToString,
    right: &str,
    right_value: impl ToString,
) -> Box<Witness> {
    Box::new(Witness {
        sides: vec![
            (left.into(), left_value.to_string()),
            (right.into(), right_value.to_string()),
        ],
        ..Witness::default()
    })
}

pub fn require(what: &str, holds: bool) -> Check {
    agree((what, holds), ("the claim", true))
}

pub trait Naming {
    /// Adds a variable to a failure's witness, before those that it has.
    fn with(self, name: &str, value: &impl Debug) -> Self;
}

impl<T> Naming for Result<T, Box<Witness>> {
    fn with(self, name: &str, value: &impl Debug) -> Self {
        self.map_err(|mut witness| {
            witness.variables.insert(0, (name.into(), shown(value)));
            witness
        })
    }
}

/// Runs a check for each k.
pub fn every_k(n: usize, mut check: impl FnMut(usize) -> Check) -> Check {
    (0..n).try_for_each(|k| check(k).with("k", &k))
}
