//! Runs a check on every object of a family: by a packed kernel, by the literal definitions, or on probes.

use std::ops::Range;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use skeletal_core::families::{Family, Grain, Probes, Tuples};
use skeletal_core::packed::{Kernel, Scanner};
use skeletal_core::{Element, Number, Scaled, Trapezoid};

use super::definitions::Paper;
use super::seen::{Check, Naming, Seen};
use crate::case::{Case, Engine, Settings, listing_parameters};
use crate::error::Error;
use crate::job::{
    Conclusion, Coverage, Estimate, Findings, Job, Piece, Scan, Share, Stop, Sums, Witness,
    saturated,
};

/// The steps spent on comparing a kernel with the literal check, in each case of each run.
const COMPARISON_STEPS: u64 = 3_000_000;

pub type Examine<G> = fn(&Paper<G>, &[G], &mut Seen) -> Check;
type Failure = (Vec<i64>, Box<Witness>);
pub type Conclude = fn(&Scaled, &Seen) -> Result<Findings, Box<Witness>>;

/// A check in its two instances: on scaled machine integers, and on exact numbers.
macro_rules! both {
    ($check:ident) => {
        ($check::<i64>, Some($check::<skeletal_core::Number>))
    };
}
pub(super) use both;

/// What a case's cost depends on.
#[derive(Clone, Copy)]
pub struct Shape {
    pub n: u64,
    /// The powers of C that a literal search for a class tries.
    pub powers: u64,
    /// 2ⁿ.
    pub subsets: u64,
    /// mn + c, in units.
    pub width: u64,
}

/// What shows that a claim was put to the test.
#[derive(Clone, Copy, PartialEq)]
pub enum Exercise {
    Always,
    /// Some object met its hypothesis.
    Hypothesis,
    /// The equivalence was true of some objects and false of others.
    BothTruths,
}

#[derive(Clone)]
pub struct FamilyCheck {
    pub family: Family,
    /// What the paper calls an object.
    pub variable: &'static str,
    pub narrow: Examine<i64>,
    /// Absent for a claim about ℤ alone.
    pub exact: Option<Examine<Number>>,
    /// The factors of the steps that the literal check takes on one object.
    pub steps: fn(Shape) -> [u64; 3],
    pub kernel: Option<Kernel>,
    pub exercise: Exercise,
    /// Judges the counts of an exhaustive scan.
    pub conclude: Option<Conclude>,
}

impl FamilyCheck {
    pub fn new(
        family: Family,
        (narrow, exact): (Examine<i64>, Option<Examine<Number>>),
        steps: fn(Shape) -> [u64; 3],
    ) -> Self {
        let variable = match family {
            Family::Configurations => "f",
            Family::AroundConfigurations => "D",
            _ => "g",
        };
        Self {
            family,
            variable,
            narrow,
            exact,
            steps,
            kernel: None,
            exercise: Exercise::Always,
            conclude: None,
        }
    }

    pub fn packed(self, kernel: Kernel) -> Self {
        Self {
            kernel: Some(kernel),
            ..self
        }
    }

    pub fn exercised_by(self, exercise: Exercise) -> Self {
        Self { exercise, ..self }
    }

    pub fn then(self, conclude: Conclude) -> Self {
        Self {
            conclude: Some(conclude),
            ..self
        }
    }

    /// A walk starts from a Dyck vector, and counts the members of its class itself.
    fn examine<G: Element>(
        &self,
        examine: Examine<G>,
        paper: &Paper<G>,
        object: &[G],
        seen: &mut Seen,
    ) -> Check {
        let before = seen.objects;
        let check = examine(paper, object, seen);
        seen.objects = seen.objects.max(before + 1);
        check.with(self.variable, &object)
    }

    /// The literal check on a range of tuples, up to the first that fails.
    pub fn literally(
        &self,
        paper: &Paper<i64>,
        tuples: &Tuples,
        ranks: Range<u64>,
    ) -> (Seen, Option<Failure>) {
        let (mut seen, mut cursor) = (Seen::default(), tuples.cursor(ranks));
        while let Some(tuple) = cursor.advance() {
            if let Err(witness) = self.examine(self.narrow, paper, tuple, &mut seen) {
                return (seen, Some((tuple.to_vec(), witness)));
            }
        }
        (seen, None)
    }
}

/// A family's size, or 2⁶⁴ where the formula would be slow and the family far out of reach.
pub fn planned_size(family: Family, scaled: &Scaled) -> BigUint {
    let Trapezoid { n, m, c } = &scaled.trapezoid;
    let is_vast = match scaled.grain {
        _ if *n > 1 && (m + c).bits() > 64 => true,
        Grain::Cells => *n > 24,
        Grain::Points => {
            *n > 200
                && (m * (n - 1) + c > BigInt::from(64) || family == Family::AroundConfigurations)
        }
    };
    if is_vast {
        BigUint::from(u64::MAX) + 1_u8
    } else {
        family.size(&scaled.trapezoid, scaled.grain)
    }
}

pub struct ScanJob {
    check: FamilyCheck,
    case: Case,
    settings: Settings,
    /// Absent where the family can only be probed.
    scaled: Option<Scaled>,
    kernel: Option<Kernel>,
    literal_steps: u64,
    estimate: Estimate,
}

impl ScanJob {
    pub fn new(check: FamilyCheck, case: &Case, settings: Settings) -> Self {
        let (scaled, n) = (Scaled::new(&case.trapezoid, &case.group), case.n() as u64);
        let narrow = scaled.as_ref().and_then(Scaled::narrow);
        let width = scaled
            .as_ref()
            .map_or(1, |scaled| saturated(&scaled.trapezoid.line(case.n())));
        let powers = saturated(&(&case.trapezoid.width() / &case.trapezoid.c).ceil())
            .saturating_add(1)
            .saturating_mul(n);
        let shape = Shape {
            n,
            powers,
            subsets: 2_u64.saturating_pow(n as u32),
            width,
        };
        let literal_steps = (check.steps)(shape)
            .into_iter()
            .fold(1, u64::saturating_mul)
            .saturating_add(30);
        let packed = check
            .kernel
            .filter(|_| settings.engine == Engine::Auto)
            .zip(narrow.as_ref())
            .and_then(|(kernel, narrow)| Some((kernel, kernel.steps_per_slot(narrow)?)));
        let size = scaled
            .as_ref()
            .map(|scaled| planned_size(check.family, scaled));
        let (slots, steps, method) = match (&scaled, &size) {
            (Some(scaled), Some(size)) => {
                let steps = packed.map_or(
                    literal_steps.saturating_mul(if narrow.is_some() { 1 } else { 50 }),
                    |(_, steps)| steps,
                );
                (
                    saturated(size),
                    steps,
                    if scaled.grain == Grain::Cells {
                        "scan of cells"
                    } else {
                        "scan"
                    },
                )
            }
            _ => {
                let is_fractional = [&case.trapezoid.m, &case.trapezoid.c]
                    .iter()
                    .any(|number| number.denominator() > 1.into());
                let slowdown =
                    if is_fractional || !matches!(case.group, skeletal_core::Group::Plane(..)) {
                        150
                    } else {
                        6
                    };
                let attempts = settings
                    .probes(check.family, &case.trapezoid, &case.group)
                    .map_or(u64::MAX, |probes| probes.attempts());
                (
                    attempts,
                    literal_steps
                        .saturating_add(1000 * n)
                        .saturating_mul(slowdown),
                    "scan",
                )
            }
        };
        let coverage = if scaled.is_some() {
            Coverage::Exhaustive
        } else {
            settings.probing()
        };
        let steps = if narrow.is_none() && check.exact.is_none() {
            u64::MAX
        } else {
            slots.saturating_mul(steps)
        };
        let size = size.filter(|size| *size != BigUint::from(u64::MAX) + 1_u8);
        let estimate = Estimate {
            steps,
            size,
            most_pieces: slots,
            coverage,
            method,
            route: None,
        };
        Self {
            check,
            case: case.clone(),
            settings,
            scaled,
            kernel: packed.map(|(kernel, _)| kernel),
            literal_steps,
            estimate,
        }
    }

    fn exactly(&self, objects: impl Iterator<Item = Vec<Number>>) -> Piece {
        let (paper, mut seen) = (Paper::new(self.case.trapezoid.clone()), Seen::default());
        let mut examined = self
            .check
            .exact
            .iter()
            .flat_map(|&exact| std::iter::repeat(exact))
            .zip(objects);
        let stop = examined
            .try_for_each(|(exact, object)| self.check.examine(exact, &paper, &object, &mut seen))
            .err()
            .map(Stop::from);
        piece(&seen, stop)
    }

    /// Confirms a failure on the unscaled object, by the literal definitions in exact arithmetic.
    fn confirmed(&self, scaled: &Scaled, tuple: &[i64], found: Option<Box<Witness>>) -> Stop {
        match (self.check.exact, found) {
            (None, Some(witness)) => witness.into(),
            _ => self
                .exactly([unscaled(scaled, tuple)].into_iter())
                .stop
                .unwrap_or_else(|| self.disagreement(&format!("at {tuple:?}"))),
        }
    }

    fn disagreement(&self, place: &str) -> Stop {
        Error::new(format!(
            "the engines disagree {place} in the case {}; this is a bug in \
            Skeletal, and --engine reference avoids it",
            self.case
        ))
        .into()
    }

    fn packed(&self, scanner: &Scanner, ranks: Range<u64>) -> (Seen, Option<Vec<i64>>) {
        let (scan, n) = (scanner.scan(ranks), self.case.n());
        let mut seen = Seen {
            objects: scan.objects,
            ..Seen::default()
        };
        scan.tally
            .into_iter()
            .enumerate()
            .for_each(|(place, count)| {
                seen.add([(place % n) as i64, (place / n) as i64, 0], count)
            });
        (seen, scan.suspect.map(|suspect| suspect.tuple))
    }

    /// Compares the engines on all of a small case, and on four stretches of a large one.
    fn compare_engines(
        &self,
        scanner: &Scanner,
        paper: &Paper<i64>,
        tuples: &Tuples,
    ) -> Result<(), Stop> {
        for index in 0..4 {
            let quarter = Share { index, of: 4 }.range(tuples.len());
            let length = (COMPARISON_STEPS / 4 / self.literal_steps)
                .max(1)
                .min(quarter.end - quarter.start);
            let start = quarter.start + (quarter.end - quarter.start - length) / 3;
            let ((literal, failure), (packed, suspect)) = (
                self.check.literally(paper, tuples, start..start + length),
                self.packed(scanner, start..start + length),
            );
            if failure.map(|(tuple, _)| tuple) != suspect
                || (suspect.is_none() && literal != packed)
            {
                return Err(self.disagreement(&format!("on the ranks from {start}")));
            }
        }
        Ok(())
    }
}

fn unscaled(scaled: &Scaled, tuple: &[i64]) -> Vec<Number> {
    tuple
        .iter()
        .map(|&entry| &scaled.unit * &entry.into())
        .collect_vec()
}

fn piece(seen: &Seen, stop: Option<Stop>) -> Piece {
    Piece {
        objects: seen.objects,
        sums: seen.sums(),
        stop,
        ..Piece::default()
    }
}

impl Job for ScanJob {
    fn estimate(&self) -> Estimate {
        self.estimate.clone()
    }

    fn start(&self) -> Result<Scan<'_>, Stop> {
        let Some(scaled) = &self.scaled else {
            let probes: Probes =
                self.settings
                    .probes(self.check.family, &self.case.trapezoid, &self.case.group)?;
            return Ok(Box::new(move |share| {
                self.exactly(
                    share
                        .range(probes.attempts())
                        .filter_map(|attempt| probes.get(attempt)),
                )
            }));
        };
        let tuples = self
            .check
            .family
            .tuples(&listing_parameters(scaled)?, scaled.grain)?;
        if tuples.len() != self.estimate.most_pieces {
            return Err(self.disagreement("on the size of the family"));
        }
        let Some(paper) = scaled.narrow().map(Paper::new) else {
            return Ok(Box::new(move |share| {
                self.exactly(
                    share
                        .range(tuples.len())
                        .filter_map(|rank| Some(unscaled(scaled, &tuples.get(rank)?))),
                )
            }));
        };
        let Some(scanner) = self
            .kernel
            .and_then(|kernel| Scanner::new(kernel, &paper, &tuples))
        else {
            return Ok(Box::new(move |share| {
                let (seen, failure) =
                    self.check
                        .literally(&paper, &tuples, share.range(tuples.len()));
                piece(
                    &seen,
                    failure.map(|(tuple, witness)| self.confirmed(scaled, &tuple, Some(witness))),
                )
            }));
        };
        self.compare_engines(&scanner, &paper, &tuples)?;
        Ok(Box::new(move |share| {
            let (seen, suspect) = self.packed(&scanner, share.range(tuples.len()));
            piece(
                &seen,
                suspect.map(|tuple| self.confirmed(scaled, &tuple, None)),
            )
        }))
    }

    fn conclude(&self, objects: u64, sums: &Sums) -> Conclusion {
        let seen = Seen::from_sums(objects, sums);
        let judged = self
            .check
            .conclude
            .zip(self.scaled.as_ref())
            .map(|(conclude, scaled)| conclude(scaled, &seen));
        let exercised = match self.check.exercise {
            Exercise::Always => None,
            Exercise::Hypothesis => Some(!seen.tally.is_empty()),
            Exercise::BothTruths => Some(seen.count(0) > 0 && seen.count(1) > 0),
        };
        match judged.transpose() {
            Ok(findings) => Conclusion {
                objects,
                stop: None,
                findings: Findings {
                    exercised,
                    ..findings.unwrap_or_default()
                },
            },
            Err(witness) => Conclusion {
                objects,
                stop: Some(witness.into()),
                findings: Findings::default(),
            },
        }
    }
}
