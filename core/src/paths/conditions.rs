//! The k-skeletal conditions, on paths and on area vectors.

use std::ops::Range;

use super::{Trapezoid, pos};
use crate::Element;

impl<G: Element> Trapezoid<G> {
    /// Condition (P0): the path is nonnegative.
    pub fn p0(&self, x: &[G]) -> bool {
        x[0] >= G::zero()
    }

    /// Condition (P1): the last k + 1 north steps start strictly left of x = my + c.
    pub fn p1(&self, x: &[G], k: usize) -> bool {
        (self.n - (k + 1)..self.n).all(|i| x[i] < self.line(i))
    }

    /// Condition (P2): no k + 1 consecutive north steps all start strictly left of x = my.
    pub fn p2(&self, x: &[G], k: usize) -> bool {
        (0..self.n - k).all(|i| (i..=i + k).any(|j| x[j] >= self.m.times(j)))
    }

    /// Whether `x` is a path in SKP_k (section 2.1).
    pub fn is_skeletal_path(&self, x: &[G], k: usize) -> bool {
        x.is_sorted() && self.p0(x) && self.p1(x, k) && self.p2(x, k)
    }

    /// Condition (A0): g₀ ≤ c.
    pub fn a0(&self, g: &[G]) -> bool {
        g[0] <= self.c
    }

    /// Condition (A1): the last k + 1 entries are positive.
    pub fn a1(&self, g: &[G], k: usize) -> bool {
        g[self.n - (k + 1)..].iter().all(|entry| *entry > G::zero())
    }

    /// Condition (A2): no k + 1 consecutive entries all exceed c.
    pub fn a2(&self, g: &[G], k: usize) -> bool {
        !g.windows(k + 1)
            .any(|stretch| stretch.iter().all(|entry| *entry > self.c))
    }

    /// Whether `g` is an area vector in SKV_k (Proposition 9).
    ///
    /// ```
    /// # use skeletal_core::Trapezoid;
    /// let g = [4_i64, 5, 6, 3, 4, 5, 5, 2, -1, 0, 1, 2, 3, 3]; // Example 11
    /// let skeletal_for = (0..14).filter(|&k| Trapezoid::new(14, 1, 4).is_skeletal(&g, k));
    /// assert!(skeletal_for.eq([2, 3]));
    /// ```
    pub fn is_skeletal(&self, g: &[G], k: usize) -> bool {
        self.a0(g) && self.a1(g, k) && self.a2(g, k) && self.is_area_vector(g)
    }

    /// The k for which the area vector `g` is k-skeletal: from its longest stretch of entries above c,
    /// up to pos(g). The range is empty if `g` fails (A0).
    pub fn skeletal_for(&self, g: &[G]) -> Range<usize> {
        if !self.a0(g) {
            return 0..0;
        }
        let stretches = g.split(|entry| *entry <= self.c);
        stretches.map(<[G]>::len).max().unwrap_or(0)..pos(g)
    }

    /// Whether a stretch of entries above c ends just before position p, for 1 ≤ p ≤ n:
    /// the hypothesis of (A2′) and (C2′).
    pub fn ends_high_stretch(&self, g: &[G], p: usize) -> bool {
        (p == self.n || g[p] <= self.c) && g[p - 1] > self.c
    }

    /// Condition (A2′) of Proposition 19.
    pub fn a2_prime(&self, g: &[G], k: usize) -> bool {
        (1..=self.n)
            .filter(|&p| self.ends_high_stretch(g, p))
            .all(|p| pos(&self.cycle_by(g, p as i64)) <= k)
    }

    /// Condition (A2″) of Proposition 20: pos ≤ k for each of C(g), …, Cⁿ(g) that is in S.
    pub fn a2_double_prime(&self, g: &[G], k: usize) -> bool {
        (1..=self.n)
            .map(|p| self.cycle_by(g, p as i64))
            .all(|h| !self.is_in_s(&h) || pos(&h) <= k)
    }

    /// Condition (A2‴) of Proposition 21: pos ≤ k for every positive power of C that lands in S.
    pub fn a2_triple_prime(&self, g: &[G], k: usize) -> bool {
        self.later_powers(g)
            .all(|h| !self.is_in_s(&h) || pos(&h) <= k)
    }
}
