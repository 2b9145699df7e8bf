//! Reduction where some edges are far heavier than others.
//!
//! Heavy edges tie sites into a cluster, which loses only a few chips each time that all its sites
//! fire. So firings are made in *waves*, in which each site of a set fires once, and a wave is
//! repeated as often as it is legal in a single step.

use itertools::Itertools;
use num_traits::{One, Zero};

use super::{Budget, Complex, Graph, GraphError, Reduction};
use crate::{Element, Number};

impl Graph<Number> {
    /// Whether some degree is far more than the lightest edge could make up.
    pub(super) fn is_lopsided(&self) -> bool {
        let inner = self.neighbours.iter().flatten().map(|(_, weight)| weight);
        let weights = inner
            .chain(&self.to_sink)
            .filter(|weight| !weight.is_zero());
        let extremes = weights.min().zip(self.degrees.iter().max());
        extremes.is_some_and(|(lightest, degree)| *degree > lightest.times(64 * self.sites()))
    }

    /// Every stable D − Lw has w > L⁻¹(D − deg), and the Δ-critical one has the least such w.
    /// Legal firings that start below it never pass it, so they end there.
    pub(super) fn reduce_by_waves(
        &self,
        d: &[Number],
        complex: &Complex,
        budget: &mut Budget,
    ) -> Result<Reduction, GraphError> {
        let excess = d
            .iter()
            .zip(&self.degrees)
            .map(|(chips, degree)| chips - degree);
        let mut state = self.after_solving(d, excess.collect(), budget)?;
        let two = Number::from(2);
        let mut times = Number::one();
        loop {
            while !self
                .wave(&state.configuration, &(&times * &two), complex, budget)?
                .is_empty()
            {
                times = &times * &two;
            }
            let mut wave = self.wave(&state.configuration, &times, complex, budget)?;
            while wave.is_empty() {
                if times.is_one() {
                    return Ok(state);
                }
                times = &times / &two;
                wave = self.wave(&state.configuration, &times, complex, budget)?;
            }
            self.fire_often(&mut state, &wave, &times, budget)?;
        }
    }

    /// A set whose wave is legal `times` times in a row, or the empty set. Its sites only lose
    /// chips from one wave to the next, so it is enough that the last is legal.
    fn wave(
        &self,
        d: &[Number],
        times: &Number,
        complex: &Complex,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, GraphError> {
        let earlier = times - &Number::one();
        let mut set = (0..self.sites()).collect_vec();
        loop {
            let mut state = Reduction::unfired(d);
            self.fire_often(&mut state, &set, &earlier, budget)?;
            let fired = self.fire_each_once(state, &set, complex, budget)?;
            if fired.len() == set.len() {
                return Ok(set);
            }
            set = fired;
        }
    }

    /// The sites of a set that come to fire, if none may fire twice and no other may fire.
    fn fire_each_once(
        &self,
        mut state: Reduction,
        set: &[usize],
        complex: &Complex,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, GraphError> {
        let mut is_waiting = vec![false; self.sites()];
        set.iter().for_each(|&v| is_waiting[v] = true);
        loop {
            // A site in debt is in no legal face.
            let chips = state.configuration.iter().zip(&is_waiting);
            let visible = chips
                .map(|(chips, &waits)| if waits { chips.clone() } else { -Number::one() })
                .collect_vec();
            let Some(face) = self.firing_face(&visible, complex, budget)? else {
                return Ok(set.iter().copied().filter(|&v| !is_waiting[v]).collect());
            };
            self.fire_often(&mut state, &face, &Number::one(), budget)?;
            face.iter().for_each(|&v| is_waiting[v] = false);
        }
    }
}
