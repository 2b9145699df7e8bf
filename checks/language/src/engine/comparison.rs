//! The comparison of a fast route with the plain one, which every outermost scan makes.

use std::ops::Range;
use std::sync::Arc;

use super::openings::Openings;
use super::scan::run;
use super::threads::Share;
use crate::backends::contract::{Compiled, Scan};
use crate::backends::plain::Evaluator;
use crate::fault::{Outcome, invalid};
use crate::value::Value;

/// Either route may take so many steps on one stretch, or this share of the scan's steps if that is more.
const LEAST_ALLOWANCE: u64 = 2_000_000;
const STEPS_FOR_ONE_ALLOWED: u64 = 300;
/// The third of the family at which each stretch starts, and its number of slots.
const STRETCHES: [(u64, u64); 3] = [(1, 1), (0, 40), (2, 40)];

/// All that a route found in some slots.
#[derive(PartialEq)]
struct Found {
    members: u64,
    elements: u64,
    is_decided: bool,
    values: Vec<(Value, Value)>,
}

fn found(
    scan: &Scan,
    compiled: Option<&dyn Compiled>,
    mut helper: Evaluator,
    slots: Range<u64>,
) -> Outcome<Found> {
    let gathered = run(scan, compiled, &mut helper, slots)?;
    let mut found = Found {
        members: helper.trace.members,
        elements: gathered.elements,
        is_decided: gathered.decided.is_some(),
        values: gathered.into_parts(),
    };
    for (value, _) in &mut found.values {
        *value = helper.frozen(value)?;
    }
    Ok(found)
}

/// Runs both routes on a few stretches of a scan of so many steps. Where the allowance is too small
/// for a stretch, they run on the first members of its slots.
pub fn compare_routes(
    scan: &Scan,
    compiled: &dyn Compiled,
    evaluator: &Evaluator,
    steps: u64,
) -> Outcome<()> {
    let affordable = steps.min(evaluator.meter.fuel);
    let allowance = LEAST_ALLOWANCE.max(affordable / STEPS_FOR_ONE_ALLOWED);
    // `None` if either route was cut short.
    let agree = |scan: &Scan, slots: Range<u64>| {
        let outcomes = [Some(compiled), None]
            .map(|route| found(scan, route, evaluator.helper(allowance), slots.clone()));
        let mut faults = outcomes.iter().filter_map(|outcome| outcome.as_ref().err());
        let is_cut_short = faults.any(|fault| fault.is_over_budget());
        (!is_cut_short).then(|| outcomes[0] == outcomes[1])
    };
    let openings = Scan {
        listing: Arc::new(Openings(Arc::clone(&scan.listing))),
        ..scan.clone()
    };
    let all_slots = scan.listing.slots();
    for (index, length) in STRETCHES {
        let start = Share { index, of: 3 }.range(all_slots).start;
        let slots = start..all_slots.min(start + length);
        let verdict = match agree(scan, slots.clone()) {
            None if scan.listing.rows().is_some() => agree(&openings, slots),
            verdict => verdict,
        };
        if verdict == Some(false) {
            return invalid(
                "the evaluators disagree; this is a bug in Skeletal, and --engine reference avoids it",
            );
        }
    }
    Ok(())
}
