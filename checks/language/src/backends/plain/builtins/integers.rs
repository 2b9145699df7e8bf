//! Python's functions of numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::{Call, Evaluator};
use crate::fault::{Outcome, check_bits, invalid};
use crate::ir::{Comparison, Operator, Shape, costs};
use crate::value::Value;

const ZERO: &Value = &Value::Int(0);
const ONE: &Value = &Value::Int(1);
/// Setting up an operation on big integers.
const SETTING_UP: u64 = 200;

fn checked(x: &Value) -> Outcome<&Value> {
    if x.is_number() {
        Ok(x)
    } else {
        x.is_not("a number")
    }
}

fn is_negative(evaluator: &mut Evaluator, x: &Value) -> Outcome<bool> {
    evaluator.compare(Comparison::Less, checked(x)?, ZERO)
}

pub fn abs(evaluator: &mut Evaluator, x: &Value) -> Outcome<Value> {
    let sign = if is_negative(evaluator, x)? {
        Operator::Subtract
    } else {
        Operator::Add
    };
    evaluator.binary(sign, ZERO, x)
}

pub fn floor(evaluator: &mut Evaluator, x: &Value) -> Outcome<Value> {
    evaluator.binary(Operator::FloorDivide, checked(x)?, ONE)
}

pub fn ceil(evaluator: &mut Evaluator, x: &Value) -> Outcome<Value> {
    let negated = evaluator.binary(Operator::FloorDivide, checked(x)?, &Value::Int(-1))?;
    evaluator.binary(Operator::Subtract, ZERO, &negated)
}

pub fn truncate(evaluator: &mut Evaluator, x: &Value) -> Outcome<Value> {
    if is_negative(evaluator, x)? {
        ceil(evaluator, x)
    } else {
        floor(evaluator, x)
    }
}

pub fn fraction(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let numerator = checked(call.get("numerator").unwrap_or(ZERO))?;
    let denominator = checked(call.given_value("denominator").unwrap_or(ONE))?;
    evaluator.binary(Operator::Divide, numerator, denominator)
}

pub fn rational(x: &Value) -> Outcome<BigRational> {
    x.number()?
        .to_rational()
        .map_or_else(|| x.is_not("a rational number"), Ok)
}

pub fn pow(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let Some(modulus) = call.given_value("mod") else {
        return evaluator.binary(Operator::Power, &call[0], &call[1]);
    };
    let exponent = call[1].integer()?;
    let modulus = modulus.integer()?;
    if modulus.is_zero() {
        return invalid("division by zero");
    }
    let mut base = call[0].integer()?.mod_floor(&modulus);
    let a_square = costs::number(&modulus.clone().into());
    evaluator.spend(SETTING_UP + costs::gcd(modulus.bits()) + exponent.bits() * a_square)?;
    if exponent.is_negative() {
        match base.modinv(&modulus) {
            Some(inverse) => base = inverse,
            None => return invalid(format!("{} has no inverse modulo {modulus}", call[0])),
        }
    }
    Ok(base.modpow(&exponent.abs(), &modulus).into())
}

pub fn divmod(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let quotient = evaluator.binary(Operator::FloorDivide, &call[0], &call[1])?;
    let remainder = evaluator.binary(Operator::Modulo, &call[0], &call[1])?;
    evaluator.collection(Shape::Tuple, vec![quotient, remainder])
}

fn joined(
    evaluator: &mut Evaluator,
    call: &Call,
    mut result: BigInt,
    join: fn(&BigInt, &BigInt) -> BigInt,
) -> Outcome<Value> {
    for value in &call.rest {
        let integer = value.integer()?;
        evaluator.spend(SETTING_UP + costs::gcd(integer.bits().max(result.bits())))?;
        result = join(&result, &integer);
        check_bits(result.bits())?;
    }
    Ok(result.into())
}

pub fn gcd(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    joined(evaluator, call, 0.into(), BigInt::gcd)
}

pub fn lcm(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    joined(evaluator, call, 1.into(), BigInt::lcm)
}

pub fn isqrt(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let j = call[0].integer()?;
    if j.is_negative() {
        return call[0].is_not("an integer that is 0 or more");
    }
    evaluator.spend(SETTING_UP + costs::gcd(j.bits()))?;
    Ok(j.sqrt().into())
}
