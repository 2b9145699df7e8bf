//! Looking at a claim's regions before they are explored: how many there are, and how to share
//! them out. Both answers are the same on every machine.

use std::collections::VecDeque;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::exploration::{Branch, Exploration, Halt};
use super::search::Course;
use super::unknowns::Unknowns;

/// The regions that are counted one by one, and then the descents that estimate the rest.
const RUNS: u64 = 40;

/// The size of an exploration, exact if it is small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Forecast {
    /// The runs, also those that end outside the family.
    pub regions: u64,
    /// Their steps.
    pub steps: u64,
}

/// Estimates an exploration from its first regions and some seeded descents (Knuth, *Estimating
/// the efficiency of backtrack programs*, 1975), in at most `allowance` steps.
pub fn forecast(claim: impl Fn(&mut Unknowns), allowance: u64) -> Result<Forecast, Halt> {
    let mut exploration = Exploration::new(allowance);
    for regions in 0..RUNS {
        if !exploration.advance() {
            let steps = exploration.spent();
            return Ok(Forecast { regions, steps });
        }
        exploration.run(&claim)?;
    }
    // A descent solves for every fork on its way, so it overstates the solver's share.
    let solving_steps = exploration.search().polyhedron.steps / RUNS;
    exploration.enter_on(Course::Outwards, &Branch::default())?;
    exploration.run(&claim)?;

    let (mut regions, mut steps) = (0_u128, 0_u128);
    for seed in 0..RUNS {
        let course = Course::Random(Pcg64::seed_from_u64(seed));
        exploration.enter_on(course, &Branch::default())?;
        let before = exploration.search().steps;
        exploration.run(&claim)?;
        let search = exploration.search();
        let (weight, own_steps) = (u128::from(search.weight), search.steps - before);
        regions += weight;
        steps = steps.saturating_add(weight * u128::from(own_steps + solving_steps));
    }
    let mean = |total: u128| u64::try_from(total / u128::from(RUNS)).unwrap_or(u64::MAX);
    Ok(Forecast {
        regions: mean(regions).max(RUNS),
        steps: mean(steps),
    })
}

/// Cuts the space into branches that have each region once: at least `wanted` of them, if there
/// are that many regions.
pub fn branches(
    claim: impl Fn(&mut Unknowns),
    wanted: usize,
    allowance: u64,
) -> Result<Vec<Branch>, Halt> {
    let mut exploration = Exploration::new(allowance);
    let (mut finished, mut open) = (Vec::new(), VecDeque::from([Branch::default()]));
    while finished.len() + open.len() < wanted
        && let Some(parent) = open.pop_front()
    {
        exploration.enter_on(Course::DownTo(2), &parent)?;
        while exploration.advance() {
            match exploration.run(&claim) {
                Ok(()) => finished.push(exploration.search().branch.clone()),
                Err(Halt::Paused) => open.push_back(exploration.search().branch.clone()),
                Err(reason) => return Err(reason),
            }
        }
    }
    finished.extend(open);
    Ok(finished)
}
