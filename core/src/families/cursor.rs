//! Streams the tuples of a family, one at a time.

use std::ops::Range;

use super::{Node, Tuples};

/// A place in a [`Tuples`]. It lends each tuple, so it is no `Iterator`.
#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    tuples: &'a Tuples,
    /// The prefix of each length.
    nodes: Vec<Node>,
    entries: Vec<i64>,
    remaining: u64,
    started: bool,
}

impl Tuples {
    /// Streams the tuples whose ranks lie in a range.
    pub fn cursor(&self, ranks: Range<u64>) -> Cursor<'_> {
        let remaining = ranks.end.min(self.len()).saturating_sub(ranks.start);
        let mut cursor = Cursor {
            tuples: self,
            nodes: vec![self.root(); self.n() + 1],
            entries: vec![0; self.n()],
            remaining,
            started: false,
        };
        if remaining > 0 {
            cursor.descend(0, ranks.start);
        }
        cursor
    }

    /// The tuple of a rank.
    pub fn get(&self, rank: u64) -> Option<Vec<i64>> {
        self.cursor(rank..rank.saturating_add(1))
            .advance()
            .map(<[i64]>::to_vec)
    }
}

impl Cursor<'_> {
    /// The next tuple.
    pub fn advance(&mut self) -> Option<&[i64]> {
        self.remaining = self.remaining.checked_sub(1)?;
        if std::mem::replace(&mut self.started, true) {
            let row = (0..self.entries.len()).rev().find(|&row| self.raise(row))?;
            self.descend(row + 1, 0);
        }
        Some(&self.entries)
    }

    /// Moves a row to its next value, if it has one.
    fn raise(&mut self, row: usize) -> bool {
        let Some((value, child)) = self.tuples.child_after(self.nodes[row], self.entries[row])
        else {
            return false;
        };
        self.entries[row] = value;
        self.nodes[row + 1] = child;
        true
    }

    /// Fills the rows from `start` on with the completion of a given rank.
    fn descend(&mut self, start: usize, mut rank: u64) {
        for row in start..self.entries.len() {
            (self.entries[row], self.nodes[row + 1]) =
                self.tuples.child_holding(self.nodes[row], &mut rank);
        }
    }
}
