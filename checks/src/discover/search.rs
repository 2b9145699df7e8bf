//! Searches small integer combinations of features, simplest first, for one that makes a claim true.

use std::collections::HashSet;
use std::sync::Arc;

use itertools::{Itertools, repeat_n};

use super::features::{Term, terms};
use super::printing::combination;
use super::trial::{Candidate, Outcome, Trial};
use crate::case::{Case, Engine, MAX_N, Settings};
use crate::config::{Block, Grid};
use crate::conjecture::Conjecture;
use crate::error::{Located, Result};
use crate::job::{Verdict, saturated};
use crate::language::{Definition, Program, Scope};
use crate::report::Results;
use crate::run::{self, Plan};
use crate::text::grouped;

/// The number of terms, and the range of the largest coefficient, of each round.
const ROUNDS: [(usize, i64, i64); 11] = [
    (0, 0, 0),
    (1, 1, 12),
    (2, 1, 2),
    (2, 3, 6),
    (3, 1, 1),
    (3, 2, 2),
    (3, 3, 3),
    (4, 1, 1),
    (3, 4, 4),
    (4, 2, 2),
    (5, 1, 1),
];
/// The steps that ruling out a candidate takes where its verdict is remembered.
const CANDIDATE_STEPS: u64 = 12;
/// The whole search may take this many budgets.
const BUDGETS: u64 = 2;
const MOST_FOUND: usize = 3;
/// A round that has this many survivors of the small cases has found enough.
const MOST_SURVIVORS: usize = 20_000;

pub struct Found {
    pub formula: String,
    /// The heights on which it holds: those that were given, and larger ones.
    pub searched: Vec<usize>,
    pub confirmed: Vec<usize>,
}

pub struct Search {
    claim: Arc<Program>,
    definitions: Vec<Definition>,
    grid: Grid,
    settings: Settings,
    cases: Vec<Case>,
    terms: Vec<Term>,
    library: String,
    /// For each number of terms, the largest coefficient up to which every candidate was tried.
    finished: Vec<(usize, i64)>,
    candidates: u64,
    spent: u64,
}

impl Search {
    pub fn new(
        claim: Program,
        definitions: Vec<Definition>,
        grid: Grid,
        settings: Settings,
        features: &[Located],
    ) -> Result<Self> {
        if !claim.reads_first_variable()
            || definitions
                .iter()
                .any(|definition| definition.name() == "stat")
        {
            return Err(claim
                .text()
                .diagnose(
                    "the claim must call the unknown function, as in stat(g), and \
                nothing may define it",
                )
                .into());
        }
        let feature_uses_k = features
            .iter()
            .map(|text| Program::new(text, &definitions, &["g"]))
            .process_results(|mut features| features.any(|feature| feature.uses_k()))?;
        let (cases, _) = grid.cases(claim.uses_k() || feature_uses_k)?;
        let (terms, library) = terms(features, &definitions, &cases)?;
        Ok(Self {
            claim: Arc::new(claim),
            definitions,
            grid,
            settings,
            cases,
            terms,
            library,
            finished: Vec::new(),
            candidates: 0,
            spent: 0,
        })
    }

    /// What was searched, in words.
    pub fn extent(&self) -> String {
        let largest = self
            .finished
            .iter()
            .copied()
            .filter(|(terms, _)| *terms > 0)
            .into_grouping_map()
            .max();
        let rounds = largest
            .into_iter()
            .sorted()
            .map(|(terms, coefficient)| {
                format!(
                    "{} up to {coefficient}",
                    crate::text::counted(terms, "term")
                )
            })
            .join(", ");
        format!(
            "{} integer combinations of {} (coefficients, tried in full: {})",
            grouped(self.candidates),
            self.library,
            if rounds.is_empty() { "none" } else { &rounds }
        )
    }

    /// The definitions that `check` needs for a formula.
    pub fn definitions_for(&self, formula: &str) -> Vec<String> {
        self.program(formula)
            .map(|program| {
                program
                    .definitions_used()
                    .filter_map(crate::conjecture::written)
                    .collect()
            })
            .unwrap_or_default()
    }

    fn program(&self, formula: &str) -> Result<Program> {
        let stat = Definition::parse(&Located::new("a candidate", format!("stat(g) = {formula}")))?;
        Ok(Program::new(
            self.claim.text(),
            &[&self.definitions[..], &[stat]].concat(),
            &[],
        )?)
    }

    /// The simplest statistics, from the first round that has any.
    pub fn run(&mut self) -> Result<Vec<Found>> {
        // The batch evaluator cannot call the oracle.
        let (claim, settings) = (
            Arc::clone(&self.claim),
            Settings {
                engine: Engine::Reference,
                ..self.settings
            },
        );
        let scopes = self
            .cases
            .iter()
            .take(200)
            .map(|case| Scope::new(Arc::clone(&claim), case.clone(), settings))
            .collect_vec();
        let mut trials = scopes
            .iter()
            .zip(&self.cases)
            .map(|(scope, case)| Trial::new(scope, &claim, &self.terms, case, settings))
            .collect_vec();
        for round @ (size, _, largest) in ROUNDS {
            let Some((survivors, is_whole)) = self.round(&mut trials, round) else {
                continue;
            };
            if size > 0 {
                trials
                    .iter()
                    .filter_map(|trial| trial.standing_error.clone())
                    .next()
                    .transpose()?;
            }
            let (mut found, mut seen) = (Vec::new(), HashSet::new());
            let written = survivors.into_iter().map(|candidate| {
                (
                    combination(
                        candidate
                            .iter()
                            .sorted_by_key(|(_, coefficient)| *coefficient < 0)
                            .map(|&(term, coefficient)| {
                                (coefficient.into(), &self.terms[term].text)
                            }),
                    ),
                    candidate,
                )
            });
            for (tried, (formula, candidate)) in written
                .sorted_by_key(|(formula, _)| formula.len())
                .enumerate()
            {
                let values = trials
                    .iter()
                    .filter(|trial| trial.has_met_objects())
                    .map(|trial| trial.mark(&candidate))
                    .collect_vec();
                if found.len() < MOST_FOUND
                    && (tried == 0 || !self.is_spent())
                    && !seen.contains(&values)
                    && let Some(confirmed) = self.confirm(formula)?
                {
                    found.push(confirmed);
                    seen.insert(values);
                }
            }
            self.finished
                .extend((is_whole && !self.is_spent()).then_some((size, largest)));
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    fn is_spent(&self) -> bool {
        self.spent > self.settings.budget.saturating_mul(BUDGETS)
    }

    /// The candidates of a round that hold on the small cases, and whether all were tried.
    /// `None` if the round is over the budget.
    fn round(
        &mut self,
        trials: &mut Vec<Trial>,
        (size, least, largest): (usize, i64, i64),
    ) -> Option<(Vec<Box<Candidate>>, bool)> {
        let nonzero = (1..=largest).flat_map(|coefficient| [coefficient, -coefficient]);
        let patterns = repeat_n(nonzero, size)
            .multi_cartesian_product()
            .filter(|pattern| {
                size == 0 || pattern.iter().any(|coefficient| coefficient.abs() >= least)
            })
            .collect_vec();
        let count = saturated(
            &(skeletal_core::counting::binomial(&self.terms.len().into(), size) * patterns.len()),
        );
        if self
            .spent
            .saturating_add(count.saturating_mul(CANDIDATE_STEPS))
            > self.settings.budget.saturating_mul(BUDGETS)
        {
            return None;
        }
        let (mut survivors, mut candidate) = (Vec::new(), vec![(0, 0); size]);
        for chosen in (0..self.terms.len()).combinations(size) {
            for pattern in &patterns {
                candidate
                    .iter_mut()
                    .zip(chosen.iter().zip(pattern))
                    .for_each(|(slot, (&term, &coefficient))| *slot = (term, coefficient));
                if self.survives(trials, &candidate) {
                    survivors.push(candidate.clone().into());
                }
            }
            self.candidates += patterns.len() as u64;
            self.spent += patterns.len() as u64 * CANDIDATE_STEPS;
            if self.is_spent() || survivors.len() >= MOST_SURVIVORS {
                return Some((survivors, false));
            }
        }
        Some((survivors, true))
    }

    fn survives(&mut self, trials: &mut Vec<Trial>, candidate: &Candidate) -> bool {
        for place in 0..trials.len() {
            match trials[place].test(candidate, &mut self.spent) {
                Outcome::Holds => {}
                Outcome::Fails => return false,
                Outcome::TooLarge => {
                    trials.truncate(place);
                    break;
                }
            }
        }
        true
    }

    /// Checks a formula as `check` would: on each height that was given, then on the next two.
    fn confirm(&mut self, formula: String) -> Result<Option<Found>> {
        let largest = self.grid.n.last().copied().unwrap_or(0);
        let mut found = Found {
            formula,
            searched: Vec::new(),
            confirmed: Vec::new(),
        };
        for n in self.grid.n.clone().into_iter().chain(
            [largest + 1, largest + 2]
                .into_iter()
                .filter(|&n| n <= MAX_N),
        ) {
            let settings = Settings {
                budget: if n > largest {
                    self.settings.budget / 4
                } else {
                    self.settings.budget
                },
                ..self.settings
            };
            let Ok(block) = Block::of_expression(
                Conjecture::new(None, self.program(&found.formula)?, Verdict::Holds),
                &self.grid.at_height(n),
                settings,
            ) else {
                continue;
            };
            let plan = Plan::of_block(block, Vec::new())?;
            self.spent = self.spent.saturating_add(
                plan.tasks
                    .iter()
                    .map(|task| {
                        200_000
                            + if task.pieces > 0 {
                                task.estimate.steps / 4
                            } else {
                                0
                            }
                    })
                    .sum(),
            );
            // A formula that cannot be evaluated on a larger case is no answer.
            match run::run(&plan).map(|conclusions| Results::new(&plan, conclusions)) {
                Ok(results)
                    if results.count(Verdict::Fails) == 0
                        && results.count(Verdict::Skipped) > 0 =>
                {
                    break;
                }
                Ok(results) if results.count(Verdict::Fails) == 0 => if n > largest {
                    &mut found.confirmed
                } else {
                    &mut found.searched
                }
                .push(n),
                _ => return Ok(None),
            }
        }
        Ok(Some(found).filter(|found| !found.searched.is_empty()))
    }
}
