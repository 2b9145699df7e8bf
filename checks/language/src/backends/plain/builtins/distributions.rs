//! Tests on the shape of a sequence of counts.

use itertools::Itertools;
use skeletal_core::Number;

use super::polynomials::coefficient_list;
use super::{Call, Evaluator};
use crate::fault::Outcome;
use crate::ir::{Operator, Shape};
use crate::value::Value;

/// A dict would be read by its keys, which is never what a test of shape means.
fn sequence(evaluator: &mut Evaluator, call: &Call) -> Outcome<Vec<Number>> {
    let xs = &call[0];
    match xs.shape() {
        _ if xs.polynomial().is_ok() => coefficient_list(evaluator, call),
        Some(Shape::Set | Shape::Dict) => xs.is_not("a sequence, such as frequencies(...) gives"),
        _ => evaluator.gather(xs)?.iter().map(Value::number).collect(),
    }
}

pub fn is_unimodal(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let xs = sequence(evaluator, call)?;
    let mut after_the_rise = xs.windows(2).skip_while(|pair| pair[0] <= pair[1]);
    Ok(Value::Bool(after_the_rise.all(|pair| pair[0] >= pair[1])))
}

pub fn is_log_concave(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    for (before, x, after) in sequence(evaluator, call)?.iter().tuple_windows() {
        let square = evaluator.on_numbers(Operator::Multiply, x, x)?;
        if square < evaluator.on_numbers(Operator::Multiply, before, after)? {
            return Ok(Value::Bool(false));
        }
    }
    Ok(Value::Bool(true))
}
