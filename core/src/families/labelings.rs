//! The label sequences of one path.

use crate::{Element, Trapezoid};

/// The permutations of 1 to n that increase along each run of an area vector, in lexicographic order.
#[derive(Clone, Debug)]
pub struct Labelings {
    /// For each row, how many later rows are in its run.
    run_ahead: Vec<usize>,
    w: Vec<usize>,
    started: bool,
}

impl Labelings {
    /// The label sequences of the path with area vector `g`.
    pub fn new<G: Element>(trapezoid: &Trapezoid<G>, g: &[G]) -> Self {
        let x = trapezoid.path(g);
        let runs: Vec<usize> = x.chunk_by(G::eq).map(<[G]>::len).collect();
        Self::of_runs(&runs)
    }

    /// The label sequences of any path whose runs have these lengths, from the first row on.
    pub(crate) fn of_runs(runs: &[usize]) -> Self {
        let run_ahead: Vec<usize> = runs.iter().flat_map(|&run| (0..run).rev()).collect();
        Self {
            w: (1..=run_ahead.len()).collect(),
            run_ahead,
            started: false,
        }
    }

    /// The next label sequence. It is lent, so this is no `Iterator`.
    pub fn advance(&mut self) -> Option<&[usize]> {
        self.advance_head(self.w.len())
    }

    /// The next way to label the first `rows` rows, which end a run. `rows` is the same in each call.
    pub(crate) fn advance_head(&mut self, rows: usize) -> Option<&[usize]> {
        if !std::mem::replace(&mut self.started, true) {
            return Some(&self.w[..rows]);
        }
        for row in (0..rows.min(self.run_ahead.len())).rev() {
            // The later labels are kept sorted, and this one joins them.
            let (unused, mut place) = (&mut self.w[row..], 0);
            while place + 1 < unused.len() && unused[place] > unused[place + 1] {
                unused.swap(place, place + 1);
                place += 1;
            }
            // The row takes the next larger label, if enough larger ones remain to finish its run.
            let run = 1 + self.run_ahead[row];
            if place + run < unused.len() {
                for taken in 0..run {
                    (taken..=taken + place)
                        .rev()
                        .for_each(|i| unused.swap(i, i + 1));
                }
                return Some(&self.w[..rows]);
            }
        }
        self.run_ahead.clear();
        None
    }
}
