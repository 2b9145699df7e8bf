//! A case that is decided by regions: how it is cut into pieces, and judged.

use std::sync::{Arc, OnceLock};

use num_traits::One;
use skeletal_core::regions::{Branch, Forecast, Halt, Intervals, branches};
use skeletal_core::{Group, Number};

use super::piece::{Explorer, SEEDED_POINT, Seeded, UNWITNESSED};
use super::question::Question;
use super::{AtPoint, Sampler, Subject, fallback};
use crate::job::{
    Conclusion, Estimate, Findings, Found, Gathered, Job, Route, Scan, Stop, Sums, Witness,
};

/// A piece is about this long, so that cutting it out and checking its points cost little.
const PIECE_STEPS: u64 = 100_000_000;
const MOST_PIECES: u64 = 1024;
/// Branches differ in size, so each piece is dealt several.
const BRANCHES_PER_PIECE: usize = 16;
const SEEDED_POINTS: u64 = 16;
/// How many of those had a result, as the first piece stores it.
const POINTS_WATCHED: &str = "seeded points";

pub struct Decision<S> {
    question: Arc<Question<S>>,
    forecast: Forecast,
    sampler: Sampler,
}

impl<S: Subject> Decision<S> {
    pub fn new(question: Arc<Question<S>>, forecast: Forecast, sampler: Sampler) -> Self {
        Self {
            question,
            forecast,
            sampler,
        }
    }

    /// A point at which the claim raises an error is left for its region to report.
    fn seeded(&self) -> Seeded {
        let mut seeded = Seeded::default();
        let allowance = self.question.settings.budget / SEEDED_POINTS;
        for attempt in 0..SEEDED_POINTS {
            let (mut unknowns, mut tally) = (self.question.drawn(attempt), S::Tally::default());
            let outcome = self
                .question
                .on_numbers(&mut unknowns, allowance, &mut tally);
            if let Ok(outcome @ (AtPoint::True | AtPoint::False(_))) = outcome {
                seeded.points.push(unknowns.into_point());
                seeded.truths.push(outcome.truth());
            }
        }
        seeded
    }

    fn cut(&self, pieces: u64) -> Result<Vec<Branch>, Halt> {
        let wanted = match pieces {
            1 => 1,
            _ => BRANCHES_PER_PIECE * pieces as usize,
        };
        let rehearse = |unknowns: &mut _| self.question.rehearse(unknowns);
        branches(rehearse, wanted, self.question.settings.budget)
    }

    /// Judges a case all of whose regions were explored.
    fn exhausted(&self, regions: u64, sums: &Sums, found: Option<Found>) -> Conclusion {
        let total = |name| sums.under(name).next().map(|(_, sum)| sum.clone());
        let single = sums.under(SEEDED_POINT).filter(|(_, sum)| sum.is_one());
        if Number::from(single.count() as i64) != total(POINTS_WATCHED).unwrap_or_default() {
            let bug = Halt::Bug("a seeded point is not in exactly one region");
            return stopped(regions, self.question.stop(bug));
        }
        if total(UNWITNESSED).is_some() {
            let group = &self.question.case.group;
            let objects = match self.question.subject.is_existential() {
                true => "examples",
                false => "counterexamples",
            };
            let reason = format!("it has {objects} over R, but none was found in {group}");
            return fallback::sample(&self.sampler, self.question.settings, reason);
        }
        let (witness, values) = found.map(|own| (own.witness, own.values.0)).unzip();
        let values = values.unwrap_or_default();
        let (witness, failing) = match self.question.subject.is_existential() {
            true => self.without_an_example(&values),
            false => (witness, values),
        };
        let mut findings = self.question.subject.findings(sums);
        findings.fails_for = self.question.case.real.only().map(|_| failing);
        Conclusion {
            objects: regions,
            stop: witness.map(Stop::Fails),
            findings,
        }
    }

    /// Where an existential claim fails, given the values of the real parameter with an example.
    fn without_an_example(&self, examples: &Intervals) -> (Option<Witness>, Intervals) {
        let mut witness = Witness {
            sides: vec![("any(...)".into(), "False".into())],
            ..Witness::default()
        };
        let Some((name, range)) = self.question.case.real.only() else {
            return (Some(witness), Intervals::default());
        };
        let failing = examples.complement_in(range.interval());
        let Some(value) = failing.parts().first() else {
            return (None, failing);
        };
        let value = value.simplest(&Group::Reals).unwrap_or_default();
        witness.variables.push((name.into(), value.to_string()));
        (Some(witness), failing)
    }
}

fn stopped(objects: u64, stop: Stop) -> Conclusion {
    Conclusion {
        objects,
        stop: Some(stop),
        findings: Findings::default(),
    }
}

impl<S: Subject> Job for Decision<S> {
    fn estimate(&self) -> Estimate {
        Estimate {
            most_pieces: (self.forecast.steps / PIECE_STEPS).clamp(1, MOST_PIECES),
            route: Some(Route::Regions),
            ..Estimate::whole(self.forecast.steps, "regions")
        }
    }

    fn start(&self) -> Result<Scan<'_>, Stop> {
        let (seeded, cut) = (self.seeded(), OnceLock::new());
        Ok(Box::new(move |share| {
            let branches = match cut.get_or_init(|| self.cut(share.of)) {
                Ok(branches) => branches.iter().skip(share.index as usize),
                Err(halt) => return self.question.stop(halt.clone()).into(),
            };
            let own = branches.step_by(share.of as usize);
            let mut piece = Explorer::new(&self.question, &seeded).piece(own);
            if share.index == 0 {
                let watched = seeded.points.len() as i64;
                piece.sums.add(POINTS_WATCHED.into(), watched.into());
            }
            piece
        }))
    }

    fn conclude(&self, objects: u64, sums: &Sums) -> Conclusion {
        self.exhausted(objects, sums, None)
    }

    fn judge(&self, gathered: Gathered) -> Conclusion {
        let is_existential = self.question.subject.is_existential();
        let objects = gathered.objects;
        match (gathered.stop, gathered.found) {
            (None, found) => self.exhausted(objects, gathered.sums, found),
            (Some(Stop::Fails(_)), _) if is_existential => Conclusion {
                objects,
                stop: None,
                findings: self.question.subject.findings(&Sums::default()),
            },
            (Some(Stop::Skipped(_)), Some(found)) if !is_existential => {
                stopped(objects, Stop::Fails(found.witness))
            }
            (Some(stop), _) if stop == Stop::over_budget() => {
                let reason = fallback::reason(&Halt::TooMany);
                fallback::sample(&self.sampler, self.question.settings, reason)
            }
            (Some(Stop::Skipped(reason)), _) => {
                fallback::sample(&self.sampler, self.question.settings, reason)
            }
            (Some(stop), _) => stopped(objects, stop),
        }
    }
}
