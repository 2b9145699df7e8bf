//! Conditions (C0) to (C2), with firing and borrowing tried on every subset.

use itertools::Itertools;

use super::lanes::Lanes;
use super::rows::{Shape, Span};

/// A nonempty set of vertices: an earlier set, and one more vertex.
#[derive(Clone, Copy)]
struct Subset {
    members: u16,
    /// The earlier set's place in the list of all subsets, where the empty set is first.
    earlier: u16,
    vertex: u8,
}

/// The nonempty subsets of `0..n`, by size.
fn subsets_by_size(n: usize) -> Vec<Vec<Subset>> {
    let mut places = vec![0; 1 << n];
    let mut listed = 0;
    let mut list = |vertices: Vec<u8>| {
        let members = vertices.iter().fold(0, |set, vertex| set | 1 << vertex);
        let vertex = vertices[0];
        listed += 1;
        places[usize::from(members)] = listed;
        Subset {
            members,
            earlier: places[usize::from(members ^ 1 << vertex)],
            vertex,
        }
    };
    (1..=n)
        .map(|size| (0..n as u8).combinations(size).map(&mut list).collect())
        .collect()
}

/// Firing on the weighted complete graph.
struct Firing<V> {
    shape: Shape<V>,
    subsets: Vec<Vec<Subset>>,
    /// For each size from 1, what a member of a firing set gives up: `m(n − size) + c`.
    prices: Vec<V>,
    /// For each subset, the fewest chips that a member has.
    poorest: Vec<V>,
}

impl<V: Lanes> Firing<V> {
    /// The size of the smallest set that can fire, less one, or `n` if none can. So (C1) holds
    /// for the `k` below it. Lanes that are not `wanted` get 0.
    #[inline(always)]
    fn stable_below(&mut self, chips: &[V], wanted: V) -> V {
        let (mut bound, mut searching) = (self.shape.zero, wanted);
        let mut place = 1;
        for (subsets, &price) in self.subsets.iter().zip(&self.prices) {
            for subset in subsets {
                let poorest = subset.poorest(chips, &self.poorest);
                self.poorest[place] = poorest;
                place += 1;
                searching = searching & price.exceeds(poorest);
            }
            if !searching.any() {
                break;
            }
            bound = bound - searching;
        }
        bound
    }
}

impl Subset {
    #[inline(always)]
    fn poorest<V: Lanes>(self, chips: &[V], known: &[V]) -> V {
        known[usize::from(self.earlier)].min(chips[usize::from(self.vertex)])
    }
}

/// Conditions (C0) to (C2).
pub(super) struct Game<V> {
    firing: Firing<V>,
    /// For each subset, the fewest chips that a member has before any borrowing.
    poorest: Vec<V>,
    /// The legal moves: who lends, and in which lanes.
    loans: Vec<(u16, V)>,
    after: Vec<V>,
}

impl<V: Lanes> Game<V> {
    pub fn new(shape: Shape<V>) -> Self {
        let mut prices = Vec::new();
        for size in 1..=shape.n {
            prices.push(shape.splat(shape.m * (shape.n - size) as i64 + shape.c));
        }
        // The empty set has no poorest member.
        let richest = shape.splat((1 << (8 * size_of::<V::Lane>() - 1)) - 1);
        let poorest = vec![richest; 1 << shape.n];
        Self {
            firing: Firing {
                shape,
                subsets: subsets_by_size(shape.n),
                prices,
                poorest: poorest.clone(),
            },
            poorest,
            loans: vec![(0, shape.zero); 1 << shape.n],
            after: shape.rows(),
        }
    }

    /// (C0) and (C1) hold for `k < end`. Among those `k`, (C2) holds from `start` on.
    #[inline(always)]
    pub fn skeletal_span(&mut self, chips: &[V], live: V) -> Span<V> {
        let zero = self.firing.shape.zero;
        let mut nonnegative = live;
        for &count in chips {
            nonnegative = nonnegative & !zero.exceeds(count);
        }
        let end = self.firing.stable_below(chips, nonnegative);
        let relevant = end.exceeds(zero);
        let mut start = zero;
        if relevant.any() {
            for loan in 0..self.list_loans(chips, relevant) {
                let (lenders, legal) = self.loans[loan];
                start = start.max(self.stable_after_loan(chips, lenders, legal));
            }
        }
        Span { start, end }
    }

    /// Lists the sets that can borrow in some `relevant` lane, by their complements, and counts them.
    #[inline(always)]
    fn list_loans(&mut self, chips: &[V], relevant: V) -> usize {
        let shape = self.firing.shape;
        self.loans[0] = (0, relevant);
        let (mut place, mut count) = (1, 1);
        for (subsets, borrowers) in self.firing.subsets.iter().zip((1..shape.n).rev()) {
            let loss = shape.splat(shape.m * borrowers as i64);
            for lenders in subsets {
                let poorest = lenders.poorest(chips, &self.poorest);
                self.poorest[place] = poorest;
                place += 1;
                let legal = relevant & !loss.exceeds(poorest);
                self.loans[count] = (lenders.members, legal);
                count += usize::from(legal.any());
            }
        }
        count
    }

    /// [`Firing::stable_below`] once all but the `lenders` have borrowed.
    #[inline(always)]
    pub fn stable_after_loan(&mut self, chips: &[V], lenders: u16, wanted: V) -> V {
        let shape = self.firing.shape;
        let borrowers = shape.n - lenders.count_ones() as usize;
        let gain = self.firing.prices[borrowers - 1];
        let changes = [gain, shape.splat(-shape.m * borrowers as i64)];
        for (vertex, (after, &before)) in self.after.iter_mut().zip(chips).enumerate() {
            *after = before + changes[usize::from(lenders >> vertex & 1)];
        }
        self.firing.stable_below(&self.after, wanted)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Simd;
    use itertools::{Itertools, repeat_n};

    use super::*;
    use crate::Trapezoid;
    use crate::packed::Instructions;
    use crate::packed::lanes::{Register, Task};

    struct Loans;

    impl Task for Loans {
        type Output = ();

        fn run<S: Simd>(self, simd: S) {
            let trapezoid = Trapezoid::new(3, 2, 1);
            let shape = Shape::new(&trapezoid, Register::<S, i8>::zero(simd));
            let mut game = Game::new(shape);
            for d in repeat_n(0..6, 3).multi_cartesian_product() {
                let chips = d.iter().map(|&count| shape.splat(count)).collect_vec();
                let count = game.list_loans(&chips, shape.splat(-1));
                let listed = game.loans[..count].iter().map(|&(lenders, _)| {
                    (1..=3)
                        .filter(|vertex| lenders >> (vertex - 1) & 1 == 0)
                        .collect_vec()
                });
                let sets = (1..=3).powerset().skip(1);
                let legal = sets.filter(|set| trapezoid.can_borrow(&d, set));
                assert!(listed.sorted().eq(legal.sorted()), "{d:?}");
            }
        }
    }

    /// Allowing other loans changes no verdict, so no test of a whole kernel would see it.
    #[test]
    fn the_loans_that_are_tried_are_the_legal_ones() {
        Instructions::Best.run(Loans);
    }
}
