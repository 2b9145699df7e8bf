//! Tries candidates on one small case. Candidates with the same values there share one evaluation.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::{Arc, Mutex};

use rand::{Rng, SeedableRng};
use skeletal_core::Number;

use super::features::Term;
use crate::case::{Case, Settings};
use crate::error::{Error, Result};
use crate::language::{Evaluator, Program, Scope, Value};
use crate::run::locked;

/// Features are held as multiples of one over this, which the usual denominators divide.
const PARTS: i64 = 720_720;
/// A case in which `stat` meets more objects is too large to search.
const MOST_OBJECTS: usize = 500;
const MOST_REMEMBERED: usize = 1 << 22;

/// Terms, by their place, with their coefficients.
pub type Candidate = [(usize, i64)];

/// The objects that `stat` has met, with each term's value on each.
struct Objects {
    places: BTreeMap<Value, usize>,
    /// By object, then by term. `None` where a term is no small rational number.
    values: Vec<Vec<Option<i64>>>,
    candidate: Vec<(usize, i64)>,
    is_overfull: bool,
}

/// The keys are random already.
#[derive(Default)]
struct Unhashed(u64);

impl Hasher for Unhashed {
    fn finish(&self) -> u64 {
        self.0 ^ (self.0 >> 32)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes
            .first_chunk()
            .map_or(0, |bytes| u64::from_ne_bytes(*bytes));
    }
}

pub enum Outcome {
    Holds,
    Fails,
    /// The case is too large to search.
    TooLarge,
}

pub struct Trial<'a> {
    evaluator: Evaluator<'a>,
    stat: Value,
    objects: Arc<Mutex<Objects>>,
    /// For each term, a random linear function of its values on the objects counted in `marked`.
    marks: Vec<u64>,
    marked: usize,
    known: HashMap<u64, bool, BuildHasherDefault<Unhashed>>,
    /// The error of the first evaluation, as long as no evaluation has been free of errors.
    pub standing_error: Option<Result<(), Error>>,
    claim: &'a Program,
}

impl<'a> Trial<'a> {
    pub fn new(
        scope: &'a Scope,
        claim: &'a Program,
        terms: &[Term],
        case: &Case,
        settings: Settings,
    ) -> Self {
        let objects = Arc::new(Mutex::new(Objects {
            places: BTreeMap::new(),
            values: Vec::new(),
            candidate: Vec::new(),
            is_overfull: false,
        }));
        let scopes: Vec<Scope> = terms
            .iter()
            .map(|term| {
                Scope::new(
                    Arc::clone(&term.program),
                    case.clone(),
                    Settings {
                        budget: 100_000_000,
                        ..settings
                    },
                )
            })
            .collect();
        let shared = Arc::clone(&objects);
        let stat = Value::oracle(move |arguments| {
            let [g] = arguments else { return None };
            let Objects {
                places,
                values,
                candidate,
                is_overfull,
            } = &mut *locked(&shared);
            *is_overfull |= values.len() >= MOST_OBJECTS;
            let place = *places
                .entry(Some(g).filter(|_| !*is_overfull)?.clone())
                .or_insert_with(|| {
                    let value = |scope: &Scope| {
                        (Evaluator::new(scope)
                            .run(std::slice::from_ref(g))
                            .ok()?
                            .as_number()?
                            * PARTS.into())
                        .to_i64()
                        .filter(|value| value.unsigned_abs() < 1 << 55)
                    };
                    values.push(scopes.iter().map(value).collect());
                    values.len() - 1
                });
            let total: i64 = candidate
                .iter()
                .map(|&(term, coefficient)| Some(values[place][term]? * coefficient))
                .sum::<Option<_>>()?;
            Some((Number::from(total) / Number::from(PARTS)).into())
        });
        Self {
            evaluator: Evaluator::new(scope),
            stat,
            objects,
            marks: vec![0; terms.len()],
            marked: 0,
            known: HashMap::default(),
            standing_error: None,
            claim,
        }
    }

    /// Equal for candidates with the same values on every object met so far.
    #[inline]
    pub fn mark(&self, candidate: &Candidate) -> u64 {
        candidate.iter().fold(0, |mark, &(term, coefficient)| {
            mark.wrapping_add(self.marks[term].wrapping_mul(coefficient as u64))
        })
    }

    pub fn has_met_objects(&self) -> bool {
        self.marked > 0
    }

    /// Adds the steps of any evaluation to `spent`.
    #[inline]
    pub fn test(&mut self, candidate: &Candidate, spent: &mut u64) -> Outcome {
        match self.known.get(&self.mark(candidate)) {
            Some(true) => Outcome::Holds,
            Some(false) => Outcome::Fails,
            None => self.evaluate(candidate, spent),
        }
    }

    fn evaluate(&mut self, candidate: &Candidate, spent: &mut u64) -> Outcome {
        locked(&self.objects).candidate = candidate.to_vec();
        let result = self.evaluator.run(std::slice::from_ref(&self.stat));
        *spent = spent.saturating_add(self.evaluator.spent() + 500);
        let objects = locked(&self.objects);
        if objects.is_overfull || result.as_ref().is_err_and(|fault| fault.is_over_budget()) {
            return Outcome::TooLarge;
        }
        // A verdict covers the objects met up to then, so new objects need new marks.
        if self.marked < objects.values.len() || self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        for (place, values) in objects.values.iter().enumerate().skip(self.marked) {
            let weight = rand_pcg::Pcg64::seed_from_u64(place as u64).random::<u64>() | 1;
            self.marks.iter_mut().zip(values).for_each(|(mark, value)| {
                *mark = mark
                    .wrapping_add(weight.wrapping_mul(value.map_or(weight, |value| value as u64)))
            });
        }
        self.marked = objects.values.len();
        match &result {
            Ok(Value::Bool(_)) => self.standing_error = Some(Ok(())),
            _ if self.standing_error.is_some() => {}
            Ok(other) => {
                self.standing_error = Some(Err(self
                    .claim
                    .text()
                    .diagnose(format!(
                        "a claim must be true or false, but this is {}",
                        other.described()
                    ))
                    .into()))
            }
            Err(fault) => self.standing_error = Some(Err(self.claim.error(fault).into())),
        }
        let holds = matches!(result, Ok(Value::Bool(true)));
        self.known.insert(self.mark(candidate), holds);
        if holds {
            Outcome::Holds
        } else {
            Outcome::Fails
        }
    }
}
