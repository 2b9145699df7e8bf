//! Lays labeled paths out by rows: the entries of g, and then those of w.
//!
//! The labels of a path's last runs are ordered in the same ways, whichever labels are left for
//! them. So those ways are laid out once for each pattern of runs, and copied with other labels.

use std::ops::Range;
use std::rc::Rc;

use super::Lane;
use super::tails::TailCache;
use crate::Trapezoid;
use crate::families::{Cursor, Labelings, Tuples};

/// The most orders of labels in one table.
const MOST_TAILS: usize = 1024;
/// Fewer orders than this are quicker to list than to copy.
const FEWEST_TAILS: usize = 8;
/// The steps of choosing a head, for each row of the path.
const ROW_STEPS: u64 = 4;

/// One thread's source of blocks of labeled paths. The entries and the labels must fit `T`.
pub struct LabeledColumns<'a, T> {
    trapezoid: &'a Trapezoid<i64>,
    paths: Cursor<'a>,
    /// By the lengths of the runs.
    cache: TailCache<Vec<usize>, T>,
    path: Option<Path<T>>,
    steps: u64,
}

/// A path, part of the way through its label sequences.
struct Path<T> {
    g: Vec<i64>,
    labelings: Labelings,
    /// The labels before the tail, and the same in ascending order.
    head: Vec<usize>,
    taken: Vec<usize>,
    /// The `count` label sequences of the last runs alone, row after row.
    tails: Rc<[T]>,
    count: usize,
    /// How many of them have gone by with this head.
    passed: usize,
    /// The heads that are not yet counted in steps.
    heads: u64,
}

impl<'a, T: Lane> LabeledColumns<'a, T> {
    /// A source for the labeled paths of the area vectors that have these ranks.
    pub fn new(trapezoid: &'a Trapezoid<i64>, vectors: &'a Tuples, ranks: Range<u64>) -> Self {
        Self {
            trapezoid,
            paths: vectors.cursor(ranks),
            cache: TailCache::default(),
            path: None,
            steps: 0,
        }
    }

    /// Writes entry i of the j-th next labeled path to `block[i * len + j]`, for j below `len`.
    /// Tells how many there were, which is less than `len` only at the end.
    #[inline(always)]
    pub fn fill(&mut self, block: &mut [T], len: usize) -> usize {
        let mut lane = 0;
        while lane < len {
            let Some(mut path) = self.path.take().or_else(|| self.next_path()) else {
                break;
            };
            let (vectors, labels) = block.split_at_mut(path.g.len() * len);
            let end = path.write_labels(labels, lane..len);
            for (row, &entry) in vectors.chunks_mut(len).zip(&path.g) {
                row[lane..end].fill(T::wrap(entry));
            }
            self.steps += std::mem::take(&mut path.heads) * ROW_STEPS * path.g.len() as u64;
            lane = end;
            self.path = (end == len).then_some(path);
        }
        lane
    }

    /// As [`super::Columns::take_steps`]. That is little, unless the paths have few runs.
    pub fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps)
    }

    fn next_path(&mut self) -> Option<Path<T>> {
        let g = self.paths.advance()?.to_vec();
        let columns = self.trapezoid.path(&g);
        let runs: Vec<usize> = columns.chunk_by(i64::eq).map(<[i64]>::len).collect();
        let (tail_runs, count) = tail(&runs);
        let head = vec![0; g.len() - tail_runs.iter().sum::<usize>()];
        Some(Path {
            g,
            labelings: Labelings::of_runs(&runs),
            taken: head.clone(),
            head,
            tails: self.tails(tail_runs.to_vec(), count),
            count,
            passed: count,
            heads: 0,
        })
    }

    fn tails(&mut self, runs: Vec<usize>, count: usize) -> Rc<[T]> {
        if let Some(known) = self.cache.get(&runs) {
            return known;
        }
        let mut rows = vec![T::wrap(0); runs.iter().sum::<usize>() * count];
        let mut labelings = Labelings::of_runs(&runs);
        for lane in 0..count {
            let w = labelings.advance().expect("they were counted");
            for (row, &label) in rows.chunks_mut(count).zip(w) {
                row[lane] = T::wrap(label as i64);
            }
        }
        self.cache.insert(runs, rows)
    }
}

/// The last runs whose label sequences are tabled, and the number of those.
fn tail(runs: &[usize]) -> (&[usize], usize) {
    let (mut first, mut labels, mut count) = (runs.len(), 0, 1);
    'runs: for &run in runs.iter().rev() {
        // The multinomial coefficient, a label at a time.
        let mut longer = count;
        for place in 1..=run {
            longer = longer * (labels + place) / place;
            if longer > MOST_TAILS {
                break 'runs;
            }
        }
        first -= 1;
        labels += run;
        count = longer;
    }
    if count < FEWEST_TAILS {
        (&[], 1)
    } else {
        (&runs[first..], count)
    }
}

impl<T: Lane> Path<T> {
    /// Writes label sequences to these lanes of rows that end with them, and tells where it stopped.
    #[inline(always)]
    fn write_labels(&mut self, rows: &mut [T], lanes: Range<usize>) -> usize {
        let (head_rows, tail_rows) = rows.split_at_mut(self.head.len() * lanes.end);
        let mut lane = lanes.start;
        while lane < lanes.end && (self.passed < self.count || self.next_head()) {
            let len = (self.count - self.passed).min(lanes.end - lane);
            for (row, &label) in head_rows.chunks_mut(lanes.end).zip(&self.head) {
                match &mut row[lane..][..len] {
                    [only] => *only = T::wrap(label as i64),
                    row => row.fill(T::wrap(label as i64)),
                }
            }
            for (row, tails) in tail_rows
                .chunks_mut(lanes.end)
                .zip(self.tails.chunks(self.count))
            {
                let row = &mut row[lane..][..len];
                row.copy_from_slice(&tails[self.passed..][..len]);
                for &taken in &self.taken {
                    make_room(row, taken as i64);
                }
            }
            self.passed += len;
            lane += len;
        }
        lane
    }

    fn next_head(&mut self) -> bool {
        let Some(head) = self.labelings.advance_head(self.head.len()) else {
            return false;
        };
        self.head.copy_from_slice(head);
        if !self.tails.is_empty() {
            self.taken.copy_from_slice(head);
            self.taken.sort_unstable();
        }
        self.passed = 0;
        self.heads += 1;
        true
    }
}

/// Raises by one each label from `taken` on.
#[inline(always)]
fn make_room<T: Lane>(labels: &mut [T], taken: i64) {
    let taken = T::wrap(taken);
    for label in labels {
        *label = T::wrap((*label).into() + i64::from(*label >= taken));
    }
}

#[cfg(test)]
mod tests {
    use super::tail;

    #[test]
    fn the_tail_is_as_long_as_its_table_allows() {
        assert_eq!(tail(&[1; 8]), (&[1; 6][..], 720));
        assert_eq!(tail(&[2, 3, 2, 2]), (&[3, 2, 2][..], 210));
        assert_eq!(tail(&[1, 1, 1023]), (&[1, 1023][..], 1024));
        assert_eq!(tail(&[7, 1]), (&[7, 1][..], 8));
        assert_eq!(tail(&[6, 1]), (&[][..], 1));
        assert_eq!(tail(&[7, 7]), (&[][..], 1));
    }
}
