//! An expression as a claim for the runner.
//!
//! The folds over families that are sure to be evaluated are split into the runner's pieces, so
//! shards and journals work inside them. The rest of the expression is evaluated at the end.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;
use skeletal_core::Number;

use super::evaluator::{Evaluator, Frame, Scope, Trace};
use super::family::FamilyValue;
use super::fault::{Cause, Fault, Outcome};
use super::fold::{Accumulator, Fold};
use super::program::Program;
use super::scan::FamilyScan;
use super::syntax::{Comprehension, Expr, Kind};
use super::value::Value;
use crate::case::{Case, Settings};
use crate::job::{
    self, About, Claim, Conclusion, Coverage, Estimate, Findings, Job, Piece, Share, Stop, Sums,
    Verdict, Witness, saturated,
};
use crate::text::shell_word;

/// Pieces that hand back a whole table are kept this long, so that the handing costs little.
const TABLE_PIECE_STEPS: u64 = 50_000_000;
const SCAN: &str = "scan";
const EVALUATION: &str = "evaluation";

pub struct Conjecture {
    about: About,
    program: Arc<Program>,
    /// For `eval`: any value will do, and is reported.
    wants_value: bool,
}

impl Conjecture {
    /// Without a name, it goes by its text.
    pub fn new(name: Option<String>, program: Program, expect: Verdict) -> Self {
        let statement = super::on_one_line(program.text().text());
        let about = About {
            id: name.unwrap_or_else(|| statement.clone()),
            kind: job::Kind::Conjecture,
            tag: None,
            place: String::new(),
            statement,
            expect,
        };
        Self {
            about,
            program: Arc::new(program),
            wants_value: false,
        }
    }

    pub fn for_value(program: Program) -> Self {
        Self {
            wants_value: true,
            ..Self::new(None, program, Verdict::Holds)
        }
    }
}

impl Claim for Conjecture {
    fn about(&self) -> &About {
        &self.about
    }

    fn uses_k(&self) -> bool {
        self.program.uses_k()
    }

    fn job(self: Arc<Self>, case: &Case, settings: Settings) -> Box<dyn Job> {
        let mut job = Evaluation {
            conjecture: self,
            case: case.clone(),
            settings,
            splits: Vec::new(),
            estimate: Estimate::whole(0, EVALUATION),
        };
        job.plan();
        Box::new(job)
    }

    fn command(&self) -> String {
        let definitions = self
            .program
            .definitions_used()
            .into_iter()
            .map(|definition| format!(" --define {}", shell_word(&definition)))
            .join("");
        format!(
            "skeletal check {}{definitions}",
            shell_word(&self.about.statement)
        )
    }
}

/// A fold whose scan the runner splits.
struct Split {
    /// Where its value is kept once it is known.
    slot: usize,
    fold: Fold,
    comprehension: Arc<Comprehension>,
    family: Arc<FamilyValue>,
}

struct Evaluation {
    conjecture: Arc<Conjecture>,
    case: Case,
    settings: Settings,
    splits: Vec<Split>,
    estimate: Estimate,
}

/// The folds that every evaluation reaches, and that need all of their family or are the whole claim.
fn sure_folds<'e>(expr: &'e Expr, found: &mut Vec<(usize, Fold, &'e Arc<Comprehension>)>) {
    let sure = match (&expr.kind, &expr.unmarked().kind) {
        (&Kind::Once(slot, _), Kind::Fold(fold, comprehension)) => {
            let is_splittable = comprehension.cells == 0
                && (fold.stops_at().is_none() || comprehension.is_outermost_all);
            return found.extend(is_splittable.then_some((slot, *fold, comprehension)));
        }
        (Kind::Fold(..) | Kind::Comprehension(_) | Kind::Lambda(_), _) => 0,
        (Kind::Logic { .. } | Kind::If(_), _) => 1,
        (Kind::Compare(..), _) => 2,
        _ => usize::MAX,
    };
    expr.children()
        .into_iter()
        .take(sure)
        .for_each(|child| sure_folds(child, found));
}

impl Evaluation {
    fn scope(&self) -> Scope {
        Scope::new(
            Arc::clone(&self.conjecture.program),
            self.case.clone(),
            self.settings,
        )
    }

    /// Finds the splits and their cost. An error here is met again, in its turn, by the evaluation.
    fn plan(&mut self) {
        let (scope, mut folds) = (self.scope(), Vec::new());
        let mut evaluator = Evaluator::new(&scope);
        if scope.check_roots().is_ok() {
            sure_folds(&scope.program.root, &mut folds);
        }
        for (slot, fold, comprehension) in folds {
            let Ok(Value::Family(family)) = evaluator
                .helper(1_000_000)
                .eval(&comprehension.clauses[0].iterable, &mut Frame::new())
            else {
                continue;
            };
            let size = family.scanned.planned_size();
            let (steps, slots) = match &size {
                _ if evaluator.by_area(fold, comprehension, 0, &family).is_some() => continue,
                Some(size) if saturated(size) >= self.settings.budget => (saturated(size), 1),
                _ => match FamilyScan::new(
                    &mut evaluator,
                    fold,
                    comprehension,
                    0,
                    &family,
                    &Frame::new(),
                ) {
                    Ok(scan) => (scan.steps(&evaluator), scan.slots()),
                    Err(_) => continue,
                },
            };
            let estimate = &mut self.estimate;
            estimate.steps = estimate.steps.saturating_add(steps);
            estimate.size = size.map(|size| size + estimate.size.take().unwrap_or(BigUint::ZERO));
            estimate.most_pieces = estimate.most_pieces.max(if fold == Fold::All {
                slots
            } else {
                slots.min(estimate.steps / TABLE_PIECE_STEPS)
            });
            (estimate.method, estimate.coverage) = (SCAN, evaluator.trace.coverage);
            self.splits.push(Split {
                slot,
                fold,
                comprehension: Arc::clone(comprehension),
                family,
            });
        }
    }

    fn stop(&self, fault: &Fault) -> Stop {
        match fault.cause {
            Cause::OverBudget => Stop::over_budget(),
            Cause::TooLarge => skeletal_core::families::TooLarge.into(),
            Cause::Invalid(_) => self
                .conjecture
                .program
                .error(fault)
                .note(format!("in the case {}", self.case))
                .into(),
        }
    }

    fn piece(&self, scope: &Scope, scans: &[FamilyScan], share: Share) -> Piece {
        let (mut evaluator, mut piece) = (Evaluator::new(scope), Piece::default());
        let mut scan_all = || {
            for (place, (split, scan)) in self.splits.iter().zip(scans).enumerate() {
                let mut gathered = scan
                    .run(&mut evaluator, share.range(scan.slots()))
                    .map_err(|fault| fault.at(split.comprehension.element.span))?;
                piece.steps = self.settings.budget - evaluator.fuel;
                piece
                    .sums
                    .add("elements".into(), Number::from(gathered.elements as i64));
                if let Some(frame) = gathered.decided.take() {
                    return Ok(Some(evaluator.explanation(|this, witness| {
                        this.explain_element(&split.comprehension, false, frame, witness)
                    })));
                }
                for (value, count) in gathered.into_parts() {
                    piece.sums.add(format!("{place} {value}"), count.number()?);
                }
            }
            Ok(None) as Outcome<Option<Witness>>
        };
        let stop = scan_all().map_or_else(
            |fault| Some(self.stop(&fault)),
            |witness| witness.map(Stop::Fails),
        );
        if evaluator.trace.coverage != Coverage::Exhaustive {
            piece.sums.add("probed".into(), 1.into());
        }
        Piece {
            objects: evaluator.trace.members,
            stop,
            ..piece
        }
    }

    /// Evaluates what the splits left, or all of the expression if there are none.
    fn finish(&self, scanned: u64, sums: &Sums) -> Outcome<Conclusion> {
        let scope = self.scope();
        let (mut evaluator, root) = (Evaluator::new(&scope), &scope.program.root);
        // A later clause may have sampled, though the one that was split did not.
        let coverage = sums
            .under("probed")
            .next()
            .map_or(self.estimate.coverage, |_| self.settings.probing());
        evaluator.trace = Trace {
            members: scanned,
            coverage,
            ..Trace::default()
        };
        for (place, split) in self.splits.iter().enumerate() {
            let (mut accumulator, mut joiner) =
                (Accumulator::new(split.fold), evaluator.helper(u64::MAX));
            for (text, count) in sums.under(&format!("{place} ")) {
                accumulator.add(&mut joiner, Value::read(text)?, &count.clone().into())?;
            }
            evaluator.constants[split.slot] = Some(
                accumulator
                    .finish(&mut joiner)
                    .map_err(|fault| fault.at(split.comprehension.element.span))?,
            );
        }
        let (value, elements, stop) = match &root.unmarked().kind {
            Kind::Fold(Fold::All, _) if !self.splits.is_empty() => (
                Value::Bool(true),
                sums.under("elements")
                    .next()
                    .map(|(_, count)| saturated(&count.floor())),
                None,
            ),
            Kind::Fold(Fold::All, comprehension) => {
                scope.check_roots()?;
                let Accumulator {
                    decided, elements, ..
                } = evaluator.fold(Fold::All, comprehension, &mut Frame::new())?;
                let witness = decided.map(|frame| {
                    evaluator.explanation(|this, witness| {
                        this.explain_element(comprehension, false, frame, witness)
                    })
                });
                (Value::Bool(witness.is_none()), Some(elements), witness)
            }
            _ if self.conjecture.wants_value => (evaluator.run(&[])?, None, None),
            _ => match evaluator.run_lazily(&[])? {
                Value::Bool(truth) => (
                    Value::Bool(truth),
                    None,
                    (!truth).then(|| {
                        evaluator.explanation(|this, witness| {
                            this.explain(root, false, &mut Frame::new(), witness)
                        })
                    }),
                ),
                Value::Lazy(_) => {
                    return super::fault::invalid(
                        "a claim must be true or false, but this is a generator; put it in all(...)",
                    );
                }
                other => {
                    return super::fault::invalid(format!(
                        "a claim must be true or false, but this is {}; compare it with \
                            something, or tabulate it with `skeletal eval`",
                        other.described()
                    ));
                }
            },
        };
        let Trace {
            members,
            coverage,
            mut methods,
        } = evaluator.trace.clone();
        methods.extend((members > 0).then_some(SCAN));
        let findings = Findings {
            value: self.conjecture.wants_value.then(|| value.to_string()),
            met: None,
            exercised: elements.map(|elements| elements > 0),
            coverage: Some(coverage).filter(|&coverage| coverage != Coverage::Exhaustive),
            method: Some(methods.iter().join(", ")).filter(|methods| !methods.is_empty()),
            route: None,
            table: if self.conjecture.wants_value {
                Vec::new()
            } else {
                table(&evaluator, root)
            },
            ..Findings::default()
        };
        Ok(Conclusion {
            objects: if members > 0 {
                members
            } else {
                elements.unwrap_or(1)
            },
            stop: stop.map(Stop::Fails),
            findings,
        })
    }
}

/// The left side of a comparison, if it is a table of counts in q and t.
fn table(evaluator: &Evaluator, root: &Expr) -> Vec<(i64, i64, u64)> {
    let Kind::Compare(left, _) = &root.kind else {
        return Vec::new();
    };
    let Kind::Once(slot, _) = left.kind else {
        return Vec::new();
    };
    let Some(Value::Polynomial(polynomial)) = &evaluator.constants[slot] else {
        return Vec::new();
    };
    let cells = polynomial
        .terms()
        .map(|((i, j), coefficient)| Some((i, j, coefficient.to_i64()?.try_into().ok()?)))
        .collect::<Option<Vec<_>>>();
    cells
        .filter(|cells| {
            cells.len() <= 20_000
                && !cells.iter().map(|cell| cell.0).all_equal()
                && !cells.iter().map(|cell| cell.1).all_equal()
        })
        .unwrap_or_default()
}

impl Job for Evaluation {
    fn estimate(&self) -> Estimate {
        self.estimate.clone()
    }

    fn start(&self) -> Result<job::Scan<'_>, Stop> {
        if self.splits.is_empty() {
            return Ok(Box::new(|_| match self.finish(0, &Sums::default()) {
                Ok(Conclusion {
                    objects,
                    stop,
                    findings,
                }) => Piece {
                    objects,
                    stop,
                    findings: Some(findings),
                    ..Piece::default()
                },
                Err(fault) => self.stop(&fault).into(),
            }));
        }
        let scope = self.scope();
        let mut evaluator = Evaluator::new(&scope);
        let scans = self.splits.iter().map(|split| {
            FamilyScan::new(
                &mut evaluator,
                split.fold,
                &split.comprehension,
                0,
                &split.family,
                &Frame::new(),
            )
        });
        let scans: Vec<FamilyScan> = scans.try_collect().map_err(|fault| self.stop(&fault))?;
        Ok(Box::new(move |share| self.piece(&scope, &scans, share)))
    }

    fn conclude(&self, objects: u64, sums: &Sums) -> Conclusion {
        self.finish(objects, sums)
            .unwrap_or_else(|fault| Conclusion {
                objects,
                stop: Some(self.stop(&fault)),
                findings: Findings::default(),
            })
    }
}

impl Value {
    /// Reads back what a value of data printed.
    pub fn read(text: &str) -> Outcome<Self> {
        let case = Case::new(
            skeletal_core::Trapezoid::new(1, 1.into(), 1.into()),
            skeletal_core::Group::integers(),
        );
        let scope = Scope::new(
            Arc::new(Program::of_printed(text)?),
            case,
            Settings {
                budget: u64::MAX,
                ..Settings::default()
            },
        );
        Evaluator::new(&scope).run(&[])
    }
}
