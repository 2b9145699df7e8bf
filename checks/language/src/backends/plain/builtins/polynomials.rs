//! Classical polynomials, and questions about polynomials.

use skeletal_core::laurent::{Laurent, Variable};
use skeletal_core::q_analogues::{self, MAX_QT_CATALAN};

use super::{Call, Evaluator};
use crate::fault::{Outcome, check_weight, invalid};
use crate::value::Value;

pub fn q_binomial(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let i = call[0].natural()?;
    let j = usize::try_from(call[1].machine_integer()?).unwrap_or(usize::MAX);
    let smaller = j.min(i.saturating_sub(j)) as u64;
    let terms = smaller.saturating_mul(i as u64 - smaller);
    let weight = terms.saturating_mul(4 + smaller / 8);
    check_weight(weight)?;
    let passes = smaller + 10;
    evaluator.spend(8 * weight * passes)?;
    evaluator
        .meter
        .polynomial(Laurent::from(q_analogues::q_binomial(i, j)))
}

pub fn qt_catalan(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let j = call[0].natural()?;
    if j > MAX_QT_CATALAN {
        return invalid(format!(
            "the polynomial is too large: qt_catalan goes up to {MAX_QT_CATALAN}"
        ));
    }
    evaluator.spend(2000 + (j as u64).pow(7) / 100)?;
    evaluator
        .meter
        .polynomial(Laurent::from(q_analogues::qt_catalan(j)))
}

pub fn is_symmetric(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    const AN_ENTRY: u64 = 30;
    let polynomial = call[0].polynomial()?;
    evaluator.spend(AN_ENTRY * call[0].weight())?;
    Ok(Value::Bool(
        *polynomial == polynomial.swapped(Variable::Q, Variable::T),
    ))
}
