//! The definitions on area vectors, for many vectors at once: a slice holds a register for each row.

use super::lanes::Lanes;
use crate::Trapezoid;

/// The parameters of a case, with a register to make other registers from.
#[derive(Clone, Copy)]
pub(super) struct Shape<V> {
    pub n: usize,
    pub m: i64,
    pub c: i64,
    pub zero: V,
}

impl<V: Lanes> Shape<V> {
    pub fn new(&Trapezoid { n, m, c }: &Trapezoid<i64>, zero: V) -> Self {
        Self { n, m, c, zero }
    }

    /// Room for one object in each lane.
    pub fn rows(&self) -> Vec<V> {
        vec![self.zero; self.n]
    }

    #[inline(always)]
    pub fn splat(&self, value: i64) -> V {
        self.zero.splat(value)
    }

    /// Turns columns into an area vector, or back, by `g_i + x_i = mi + c`.
    #[inline(always)]
    pub fn reflect(&self, rows: &mut [V]) {
        let (m, mut line) = (self.splat(self.m), self.splat(self.c));
        for row in rows {
            *row = line - *row;
            line = line + m;
        }
    }

    /// Where `g` is not an area vector.
    #[inline(always)]
    pub fn rises_too_fast(&self, g: &[V]) -> V {
        let (m, mut found) = (self.splat(self.m), self.zero);
        for pair in g.windows(2) {
            found = found | pair[1].exceeds(pair[0] + m);
        }
        found
    }
}

/// The conditions (A0), (A1) and (A2). Tests plant a fault in them.
pub(super) trait Conditions<V> {
    /// The `k` for which they hold. The span ends at pos(g), if (A0) holds.
    fn skeletal_span(&self, g: &[V]) -> Span<V>;
}

impl<V: Lanes> Conditions<V> for Shape<V> {
    #[inline(always)]
    fn skeletal_span(&self, g: &[V]) -> Span<V> {
        let (one, c) = (self.splat(1), self.splat(self.c));
        let (mut stretch, mut longest, mut pos) = (self.zero, self.zero, self.zero);
        for &entry in g {
            stretch = (stretch + one) & entry.exceeds(c);
            longest = longest.max(stretch);
            pos = (pos + one) & entry.exceeds(self.zero);
        }
        Span {
            start: longest,
            end: pos & !g[0].exceeds(c),
        }
    }
}

/// The values of `k` in `start..end`, which may be empty.
#[derive(Clone, Copy)]
pub(super) struct Span<V> {
    pub start: V,
    pub end: V,
}

impl<V: Lanes> Span<V> {
    #[inline(always)]
    pub fn is_inhabited(self) -> V {
        self.end.exceeds(self.start)
    }

    #[inline(always)]
    pub fn contains(self, k: usize) -> V {
        let k = self.start.splat(k as i64);
        self.end.exceeds(k) & !self.start.exceeds(k)
    }

    /// Where the two differ as sets.
    #[inline(always)]
    pub fn differs(self, other: Self) -> V {
        let same_ends = self.start.equals(other.start) & self.end.equals(other.end);
        (self.is_inhabited() | other.is_inhabited()) & !same_ends
    }

    /// Adds to `tally[k]` the number of `live` lanes that contain `k`.
    #[inline(always)]
    pub fn tally(self, live: V, tally: &mut [u64]) {
        if (self.is_inhabited() & live).any() {
            for (k, count) in tally.iter_mut().enumerate() {
                *count += (self.contains(k) & live).count();
            }
        }
    }
}

/// Where two objects differ.
#[inline(always)]
pub(super) fn differ<V: Lanes>(left: &[V], right: &[V]) -> V {
    let zero = left[0].splat(0);
    let mut bits = zero;
    for (&left, &right) in left.iter().zip(right) {
        bits = bits | (left ^ right);
    }
    !bits.equals(zero)
}
