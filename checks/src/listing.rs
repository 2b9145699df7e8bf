//! The members of a family, one at a time, with a filter and computed columns.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use itertools::Itertools;

use crate::case::{Case, Settings};
use crate::config::{Flags, Question};
use crate::error::{Error, Located, Result};
use crate::language::{Evaluator, Fault, Program, Scope, Value};

pub struct Listing {
    pub cases: Vec<Case>,
    family: Arc<Program>,
    filter: Option<Arc<Program>>,
    columns: Vec<Arc<Program>>,
    settings: Settings,
}

pub struct Member {
    pub object: Value,
    pub columns: Vec<Value>,
}

/// A bare name stands for the family at the case's k.
fn called(family: &str) -> String {
    match family.trim() {
        name @ ("S" | "Dyck" | "Configurations") => format!("{name}()"),
        name @ ("SKV" | "SKP" | "SKF" | "SKC" | "Labeled" | "IntegralSKV") => format!("{name}(k)"),
        text => text.to_owned(),
    }
}

impl Listing {
    /// In the columns and in the filter of `flags`, the object is g.
    pub fn new(family: &str, columns: &[String], flags: &Flags) -> Result<Self> {
        let case_flags = Flags {
            filter: None,
            ..flags.clone()
        };
        let mut question = Question::at_every_height(&called(family), &[], &case_flags, "1..4")?;
        let of_object = |flag: &str, text: &String| {
            let text = Located::new(flag, text);
            question
                .grid
                .vocabulary
                .program(&text, &["g"])
                .map(Arc::new)
        };
        let filter = flags.filter.as_ref().map(|text| of_object("--where", text));
        let filter = filter.transpose()?;
        let columns = columns.iter().map(|text| of_object("--column", text));
        let columns: Vec<_> = columns.try_collect()?;
        let of_objects = || filter.iter().chain(&columns);
        let shows_n = !flags.lets.is_empty() && of_objects().any(|program| program.depends_on_n());
        if !question.program.depends_on_n() && !shows_n {
            question.drop_default_heights(&case_flags);
        }
        let uses_k = question.program.uses_k() || of_objects().any(|program| program.uses_k());
        Ok(Self {
            cases: question.grid.cases(uses_k)?.0,
            family: Arc::new(question.program),
            filter,
            columns,
            settings: question.settings,
        })
    }

    /// Hands over each member of one case that passes the filter, until `take` gives an error.
    pub fn each(&self, case: &Case, mut take: impl FnMut(Member) -> Result<()>) -> Result<()> {
        let scope = |program| Scope::new(Arc::clone(program), case.clone(), self.settings);
        let filter_scope = self.filter.as_ref().map(scope);
        let column_scopes = self.columns.iter().map(scope).collect_vec();
        let mut filter = self
            .filter
            .as_ref()
            .zip(filter_scope.as_ref().map(Evaluator::new));
        let mut evaluators = column_scopes.iter().map(Evaluator::new).collect_vec();
        let mut visit = |object: Value| {
            let value = |program: &Program, evaluator: &mut Evaluator| {
                let outcome = evaluator.run(std::slice::from_ref(&object));
                outcome.map_err(|fault| {
                    error(program, &fault, case).note(format!("with g = {object}"))
                })
            };
            if let Some((program, evaluator)) = &mut filter
                && !program_truth(program, value(program, evaluator)?)?
            {
                return Ok(());
            }
            let columns = self.columns.iter().zip(&mut evaluators);
            let columns = columns.map(|(program, evaluator)| value(program, evaluator));
            let columns = columns.try_collect()?;
            take(Member { object, columns })
        };
        let mut visited = Ok(());
        let streamed = Evaluator::new(&scope(&self.family)).stream(&mut |object| {
            visited = visit(object);
            if visited.is_ok() {
                Continue(())
            } else {
                Break(())
            }
        });
        visited.and(streamed.map_err(|fault| error(&self.family, &fault, case)))
    }
}

fn error(program: &Program, fault: &Fault, case: &Case) -> Error {
    program
        .error(fault)
        .note(format!("in the case {case}"))
        .into()
}

fn program_truth(filter: &Program, value: Value) -> Result<bool> {
    match value {
        Value::Bool(truth) => Ok(truth),
        other => Err(filter
            .text()
            .diagnose(format!(
                "--where must be true or false, but is {}",
                other.described()
            ))
            .into()),
    }
}
