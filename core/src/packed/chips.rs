//! Theorem 32 and the forms of (C2). Only one side of each comparison sorts a configuration.

use super::game::Game;
use super::lanes::Lanes;
use super::rows::{Conditions, Shape, Span};
use super::sorting::Network;
use super::{Examiner, Scan};

/// The sorted configuration, as a path.
struct Sorted<V> {
    shape: Shape<V>,
    network: Network,
    g: Vec<V>,
}

impl<V: Lanes> Sorted<V> {
    fn new(shape: Shape<V>) -> Self {
        Self {
            shape,
            network: Network::new(shape.n),
            g: shape.rows(),
        }
    }

    #[inline(always)]
    fn area_vector(&mut self, chips: &[V]) -> &[V] {
        self.network.area_vector(&self.shape, chips, &mut self.g);
        &self.g
    }
}

/// Theorem 32: (C0) to (C2) hold for the same `k` as (A0) to (A2).
pub(super) struct Chips<V, C> {
    game: Game<V>,
    sorted: Sorted<V>,
    conditions: C,
}

impl<V: Lanes, C> Chips<V, C> {
    pub fn new(shape: Shape<V>, conditions: C) -> Self {
        Self {
            game: Game::new(shape),
            sorted: Sorted::new(shape),
            conditions,
        }
    }
}

impl<V: Lanes, C: Conditions<V>> Examiner<V> for Chips<V, C> {
    #[inline(always)]
    fn examine(&mut self, chips: &[V], live: V, scan: &mut Scan) -> V {
        scan.objects += live.count();
        let by_firing = self.game.skeletal_span(chips, live);
        by_firing.tally(live, &mut scan.tally);
        let g = self.sorted.area_vector(chips);
        by_firing.differs(self.conditions.skeletal_span(g))
    }
}

/// Given (C0) and (C1), the conditions (C2), (C2′) and (A2′) hold for the same `k`.
pub(super) struct Borrowing<V, C> {
    game: Game<V>,
    sorted: Sorted<V>,
    /// For (C2′).
    poorest_borrow: Game<V>,
    columns: Vec<V>,
    /// For (A2′).
    conditions: C,
    cycled: Vec<V>,
}

impl<V: Lanes, C> Borrowing<V, C> {
    pub fn new(shape: Shape<V>, poorest_borrow: Game<V>, conditions: C) -> Self {
        Self {
            game: Game::new(shape),
            sorted: Sorted::new(shape),
            poorest_borrow,
            columns: shape.rows(),
            conditions,
            cycled: shape.rows(),
        }
    }
}

impl<V: Lanes, C: Conditions<V>> Examiner<V> for Borrowing<V, C> {
    #[inline(always)]
    fn examine(&mut self, chips: &[V], live: V, scan: &mut Scan) -> V {
        let shape = self.sorted.shape;
        let (n, zero, c) = (shape.n, shape.zero, shape.splat(shape.c));
        scan.objects += live.count();
        let c2 = self.game.skeletal_span(chips, live);
        let relevant = c2.end.exceeds(zero);
        if !relevant.any() {
            return zero;
        }
        scan.met += relevant.count();
        c2.tally(live, &mut scan.tally);

        let g = self.sorted.area_vector(chips);
        self.columns.copy_from_slice(g);
        shape.reflect(&mut self.columns);
        let mut c2_prime = Span { start: zero, ..c2 };
        let mut a2_prime = c2_prime;
        for p in 1..=n {
            let next_is_high = if p < n { g[p].exceeds(c) } else { zero };
            let applies = relevant & g[p - 1].exceeds(c) & !next_is_high;
            if applies.any() {
                // The vertices are renumbered by wealth, so the p poorest are the first p.
                let lenders = ((1u32 << n) - (1 << p)) as u16;
                let stable = self
                    .poorest_borrow
                    .stable_after_loan(&self.columns, lenders, applies);
                c2_prime.start = c2_prime.start.max(stable);

                self.cycled[..n - p].copy_from_slice(&g[p..]);
                for (new, &old) in self.cycled[n - p..].iter_mut().zip(g) {
                    *new = old - c;
                }
                let pos = self.conditions.skeletal_span(&self.cycled).end;
                a2_prime.start = a2_prime.start.max(pos & applies);
            }
        }
        c2.differs(c2_prime) | c2.differs(a2_prime)
    }
}
