//! The classical numbers of combinatorics.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use skeletal_core::{Number, Scaled, counting};

use super::{Call, Evaluator};
use crate::fault::{Outcome, check_bits, invalid, saturated};
use crate::ir::Operator;
use crate::value::Value;

/// Pays for a number of up to so many bits that takes so many multiplications.
fn pay(evaluator: &mut Evaluator, bits: u64, multiplications: u64) -> Outcome<()> {
    check_bits(bits)?;
    let a_multiplication = 100 + bits / 8;
    evaluator.spend(multiplications.saturating_mul(a_multiplication))
}

fn pay_for_binomial(evaluator: &mut Evaluator, top: &BigUint, bottom: u64) -> Outcome<()> {
    let bits_a_factor = top.bits() + 2 - u64::from((bottom / 2 + 1).ilog2()).min(top.bits());
    let bits = bottom.saturating_mul(bits_a_factor).min(saturated(top));
    pay(evaluator, bits, bottom)
}

pub fn factorial(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let j = call[0].natural()?;
    let bits = (j as u64).saturating_mul((j + 1).ilog2().into());
    pay(evaluator, bits, j as u64)?;
    Ok(BigInt::from(counting::factorial(j)).into())
}

pub fn fibonacci(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let j = call[0].natural()? as u64;
    let bits = j / 10 * 7;
    pay(evaluator, bits, j)?;
    let start = (BigInt::ZERO, BigInt::from(1));
    let (number, _) = (0..j).fold(start, |(a, b), _| (b.clone(), a + b));
    Ok(number.into())
}

fn ballot_number(evaluator: &mut Evaluator, n: usize, m: &BigUint, c: &BigUint) -> Outcome<Value> {
    pay_for_binomial(evaluator, &(m * n + n + c), n as u64)?;
    Ok(BigInt::from(counting::ballot(n, m, c)).into())
}

pub fn catalan(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let one = BigUint::from(1_u8);
    ballot_number(evaluator, call[0].natural()?, &one, &one)
}

pub fn ballot(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let trapezoid = evaluator.trapezoid(call, 1)?;
    let group = &evaluator.scope.case.group;
    let Some(Scaled { trapezoid, .. }) =
        Scaled::new(&trapezoid, group).filter(|_| group.is_lattice())
    else {
        return invalid(format!(
            "ballot needs a lattice that holds m and c, but the group is {group}"
        ));
    };
    ballot_number(
        evaluator,
        call[0].natural()?,
        trapezoid.m.magnitude(),
        trapezoid.c.magnitude(),
    )
}

pub fn binomial(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let top = call[0].number()?;
    let bottom = call[1].integer()?;
    match top.to_integer().filter(|top| !top.is_negative()) {
        _ if bottom.is_negative() => Ok(Value::Int(0)),
        Some(top) if bottom > top => Ok(Value::Int(0)),
        Some(top) => {
            let smaller = saturated(&(&top - &bottom).min(bottom));
            pay_for_binomial(evaluator, top.magnitude(), smaller)?;
            Ok(BigInt::from(counting::binomial(top.magnitude(), smaller as usize)).into())
        }
        None => {
            let mut product = Number::from(1);
            for i in 0..call[1].machine_integer()? {
                product =
                    evaluator.on_numbers(Operator::Multiply, &product, &(&top - &i.into()))?;
                product = evaluator.on_numbers(Operator::Divide, &product, &(i + 1).into())?;
            }
            Ok(product.into())
        }
    }
}

/// As in Python, a negative argument is an error.
pub fn comb(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    for argument in call.given() {
        if argument.integer()?.is_negative() {
            return argument.is_not("an integer that is 0 or more");
        }
    }
    binomial(evaluator, call)
}
