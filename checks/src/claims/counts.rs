//! The counts of Corollary 5 and Theorem 25: counted first, then compared with the formula.

use num_bigint::BigUint;
use skeletal_core::counting::{
    Transfer, ballot, count_functions, count_functions_steps, parking_count,
};
use skeletal_core::families::{Conditions, Family, Grain, TooLarge};
use skeletal_core::packed::Kernel;
use skeletal_core::{Element, Scaled, Trapezoid};

use super::definitions::Paper;
use super::family_check::{FamilyCheck, any_group};
use super::scan::ScanJob;
use super::seen::{Check, Naming, Seen, agree, every_k, require};
use super::steps::Steps;
use super::{Builtin, LATTICES, Route};
use crate::case::{Case, Settings};
use crate::job::{Estimate, Findings, Job, Witness, saturated};

/// A larger family is counted by transfer matrices.
const MOST_LISTED: u64 = 30_000_000;

type Formula = fn(usize, &BigUint, &BigUint) -> BigUint;

/// A way to count without listing, and the formula that the count should meet.
#[derive(Clone, Copy)]
pub struct Counter {
    count: fn(&Trapezoid<i64>, Conditions) -> Result<BigUint, TooLarge>,
    steps: fn(&Trapezoid<i64>, Conditions) -> u128,
    formula: Formula,
}

pub fn claims() -> Vec<Builtin> {
    let vectors = Counter {
        count: |trapezoid, conditions| Transfer::new(trapezoid, conditions).count(),
        steps: |trapezoid, conditions| Transfer::new(trapezoid, conditions).count_steps(),
        formula: ballot,
    };
    let functions = Counter {
        count: |trapezoid, conditions| Ok(count_functions(trapezoid, conditions)),
        steps: count_functions_steps,
        formula: parking_count,
    };
    vec![
        Builtin::new(
            "ballot-count",
            2,
            "cor-5",
            "The k-skeletal paths are counted by the ballot number.",
            LATTICES,
            Route::Count(
                FamilyCheck::new(Family::S, any_group!(count_paths), |size| 20 * size.n)
                    .packed(Kernel::PathCount)
                    .then(|scaled, seen| counted_by(ballot, scaled, seen)),
                vectors,
            ),
        ),
        Builtin::new(
            "parking-count",
            3,
            "thm-25",
            "There are c(mn+c)^(n-1) k-skeletal functions.",
            LATTICES,
            Route::Count(
                FamilyCheck::new(
                    Family::Configurations,
                    any_group!(count_skeletal_functions),
                    |size| 50 * size.n,
                )
                .packed(Kernel::FunctionCount)
                .then(as_many_as_parking_functions),
                functions,
            ),
        )
        .for_part("the count"),
    ]
}

fn count_paths<G: Element>(paper: &Paper<G>, g: &[G], seen: &mut Seen) -> Check {
    let x = paper.path(g);
    (0..paper.n)
        .filter(|&k| paper.is_skeletal_path(&x, k))
        .for_each(|k| seen.skeletal(k));
    Ok(())
}

fn count_skeletal_functions<G: Element>(paper: &Paper<G>, f: &[G], seen: &mut Seen) -> Check {
    (0..paper.n)
        .filter(|&k| paper.is_skeletal_function(f, k))
        .for_each(|k| seen.skeletal(k));
    Ok(())
}

fn by_formula(formula: Formula, Scaled { trapezoid, .. }: &Scaled) -> BigUint {
    formula(
        trapezoid.n,
        trapezoid.m.magnitude(),
        trapezoid.c.magnitude(),
    )
}

fn counted_by(formula: Formula, scaled: &Scaled, seen: &Seen) -> Result<Findings, Box<Witness>> {
    let expected = by_formula(formula, scaled);
    every_k(scaled.trapezoid.n, |k| {
        agree(
            ("the count", &seen.count(k).into()),
            ("the formula", &expected),
        )
    })?;
    Ok(Findings {
        value: Some(seen.count(0).to_string()),
        ..Findings::default()
    })
}

/// Cycling keeps fractional parts, so a bijection also matches the cells.
pub fn as_many_for_every_k(scaled: &Scaled, seen: &Seen) -> Result<Findings, Box<Witness>> {
    let n = scaled.trapezoid.n;
    require("some object is (n-1)-skeletal", seen.count(n - 1) > 0)?;
    every_k(n, |k| {
        agree(
            ("the count", seen.count(k)),
            ("the count for k = n-1", seen.count(n - 1)),
        )
    })?;
    Ok(Findings {
        value: (scaled.grain == Grain::Cells).then(|| seen.count(0).to_string()),
        ..Findings::default()
    })
}

pub fn as_many_as_parking_functions(
    scaled: &Scaled,
    seen: &Seen,
) -> Result<Findings, Box<Witness>> {
    if scaled.grain == Grain::Cells {
        as_many_for_every_k(scaled, seen)
    } else {
        counted_by(parking_count, scaled, seen)
    }
}

impl Counter {
    pub fn job(self, check: &FamilyCheck, case: &Case, settings: Settings) -> Box<dyn Job> {
        let scan = ScanJob::new(check.clone(), case, settings);
        let listing = scan.estimate();
        let is_too_long = listing.most_pieces > MOST_LISTED || listing.steps > settings.budget;
        if !is_too_long {
            return Box::new(scan);
        }
        let n = case.n();
        let counted = Scaled::new(&case.trapezoid, &case.group)
            .and_then(|scaled| Some((scaled.for_listing().ok()?, scaled)));
        let Some((trapezoid, scaled)) = counted else {
            return Box::new(scan);
        };
        let steps = saturated(&(self.steps)(&trapezoid, Conditions::skeletal(n / 2)))
            .saturating_mul(n as u64);
        let expected = move || by_formula(self.formula, &scaled);
        let value = expected.clone();
        let job = Steps::new(
            Estimate {
                most_pieces: n as u64,
                ..Estimate::whole(steps, "transfer matrices")
            },
            move |k, objects| {
                let count = (self.count)(&trapezoid, Conditions::skeletal(k as usize))?;
                *objects += 1;
                Ok(agree(("the count", count), ("the formula", expected())).with("k", &k)?)
            },
        );
        Box::new(Steps {
            value: Box::new(move || Some(value().to_string())),
            ..job
        })
    }
}
