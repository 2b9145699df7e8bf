//! Kernels that count the `k`-skeletal objects, for every `k` in one pass.

use super::lanes::Lanes;
use super::rows::{Conditions, Shape};
use super::sorting::Network;
use super::statistics::WideSum;
use super::{Examiner, Scan};

/// Corollary 5, on area vectors.
pub(super) struct PathCount<V>(pub Shape<V>);

impl<V: Lanes> Examiner<V> for PathCount<V> {
    #[inline(always)]
    fn examine(&mut self, g: &[V], live: V, scan: &mut Scan) -> V {
        scan.objects += live.count();
        self.0.skeletal_span(g).tally(live, &mut scan.tally);
        self.0.zero
    }
}

/// Room to read functions as labeled paths.
pub(super) struct Functions<V> {
    shape: Shape<V>,
    network: Network,
    g: Vec<V>,
    w: Vec<V>,
}

impl<V: Lanes> Functions<V> {
    pub fn new(shape: Shape<V>) -> Self {
        Self {
            shape,
            network: Network::new(shape.n),
            g: shape.rows(),
            w: shape.rows(),
        }
    }
}

/// The count in Theorem 25.
pub(super) struct FunctionCount<V>(pub Functions<V>);

impl<V: Lanes> Examiner<V> for FunctionCount<V> {
    #[inline(always)]
    fn examine(&mut self, function: &[V], live: V, scan: &mut Scan) -> V {
        let Functions {
            shape, network, g, ..
        } = &mut self.0;
        network.area_vector(shape, function, g);
        PathCount(*shape).examine(g, live, scan)
    }
}

/// Theorem 37: the distribution of labeled dinv for each `k`.
pub(super) struct LabeledDinv<V>(pub Functions<V>);

impl<V: Lanes> Examiner<V> for LabeledDinv<V> {
    #[inline(always)]
    fn examine(&mut self, function: &[V], live: V, scan: &mut Scan) -> V {
        let Functions {
            shape,
            network,
            g,
            w,
        } = &mut self.0;
        scan.objects += live.count();
        network.labeled_path(shape, function, g, w);
        let span = shape.skeletal_span(g);
        let mut skeletal = (span.is_inhabited() & live).bits();
        if skeletal == 0 {
            return shape.zero;
        }
        let statistic = labeled_dinv(shape, g, w);
        while skeletal != 0 {
            let lane = skeletal.trailing_zeros() as usize;
            skeletal &= skeletal - 1;
            let row = statistic.lane(lane) as usize * shape.n;
            let start = span.start.values()[lane].into() as usize;
            let end = span.end.values()[lane].into() as usize;
            // A span is marked at its two ends, and `finish` fills it in.
            let opens = &mut scan.tally[row + start];
            *opens = opens.wrapping_add(1);
            let closes = &mut scan.tally[row + end.min(shape.n - 1)];
            *closes = closes.wrapping_sub(u64::from(end < shape.n));
        }
        shape.zero
    }

    fn finish(&self, scan: &mut Scan) {
        for row in scan.tally.chunks_mut(self.0.shape.n) {
            for k in 1..row.len() {
                row[k] = row[k].wrapping_add(row[k - 1]);
            }
        }
    }
}

/// The sum over `i < j` of `max(0, m − |ζ|)`, where `ζ` is `g_i − g_j` if `w_i < w_j`, and
/// `c − (g_i − g_j)` otherwise.
#[inline(always)]
fn labeled_dinv<V: Lanes>(shape: &Shape<V>, g: &[V], w: &[V]) -> WideSum<V> {
    let (m, c) = (shape.splat(shape.m), shape.splat(shape.c));
    let mut total = WideSum::new(shape.zero);
    for (i, (&entry, &label)) in g.iter().zip(w).enumerate() {
        let mut row = shape.zero;
        for (&later, &later_label) in g[i + 1..].iter().zip(&w[i + 1..]) {
            let zeta = entry - later - (c & label.exceeds(later_label));
            row = row + m.unsigned_excess(zeta.max(shape.zero - zeta));
        }
        total.add(row);
    }
    total
}
