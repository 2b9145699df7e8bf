//! A value of data in the form in which it is stored, or handed to another language.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use serde::{Deserialize, Serialize};
use skeletal_core::Number;
use skeletal_core::laurent::{Laurent, Powers};

use super::{Flavour, Range, Value};
use crate::fault::{Outcome, invalid};
use crate::ir::Shape;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Datum {
    None,
    Bool(bool),
    Int(i64),
    /// Any other number.
    Number(#[serde(with = "exact")] Number),
    /// The exponents of q, t and z, with each coefficient.
    Polynomial(Vec<([i64; 3], Datum)>),
    Range(Range),
    Tuple(Vec<Datum>),
    List(Vec<Datum>),
    Set(Vec<Datum>),
    Frozenset(Vec<Datum>),
    Dict(Vec<(Datum, Datum)>),
}

/// a + b√d, as the digits of its five integers.
mod exact {
    use serde::de::Error;

    use super::*;

    #[derive(Serialize, Deserialize)]
    struct Parts {
        rational: [String; 2],
        #[serde(default, skip_serializing_if = "Option::is_none")]
        surd: Option<([String; 2], u32)>,
    }

    fn digits(fraction: BigRational) -> [String; 2] {
        [fraction.numer().to_string(), fraction.denom().to_string()]
    }

    fn fraction([numerator, denominator]: &[String; 2]) -> Option<Number> {
        let denominator = denominator
            .parse::<BigInt>()
            .ok()
            .filter(|d| !d.is_zero())?;
        Some(BigRational::new(numerator.parse().ok()?, denominator).into())
    }

    pub fn serialize<S: serde::Serializer>(number: &Number, out: S) -> Result<S::Ok, S::Error> {
        let parts = Parts {
            rational: digits(number.rational_part()),
            surd: number.radicand().map(|d| (digits(number.surd_part()), d)),
        };
        parts.serialize(out)
    }

    pub fn deserialize<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Number, D::Error> {
        let parts = Parts::deserialize(input)?;
        let surd = match &parts.surd {
            Some((factor, d)) => fraction(factor).map(|factor| factor * Number::sqrt(*d)),
            None => Some(Number::zero()),
        };
        let sum = fraction(&parts.rational).zip(surd).map(|(a, b)| a + b);
        sum.ok_or_else(|| D::Error::custom("a number is malformed"))
    }
}

impl Datum {
    /// `None` for a value that holds a family, an iterator, a function or a collection that changes.
    pub fn of(value: &Value) -> Option<Self> {
        let all = |values: &[Value]| {
            let mut data = Vec::with_capacity(values.len());
            // Most entries are integers, and the general call costs several times as much.
            if values.iter().all(|value| matches!(value, Value::Int(_))) {
                data.extend(values.iter().map(|value| match value {
                    Value::Int(integer) => Self::Int(*integer),
                    _ => unreachable!("every entry is an integer"),
                }));
                return Some(data);
            }
            for value in values {
                data.push(Self::of(value)?);
            }
            Some(data)
        };
        Some(match value {
            Value::None => Self::None,
            Value::Bool(truth) => Self::Bool(*truth),
            Value::Int(integer) => Self::Int(*integer),
            Value::Number(number) => Self::Number(Number::clone(number)),
            Value::Real(_) => return None,
            Value::Polynomial(polynomial) => {
                let term = |(Powers { q, t, z }, coefficient): (Powers, &Number)| {
                    Some(([q, t, z], Self::of(&coefficient.clone().into())?))
                };
                Self::Polynomial(polynomial.terms().map(term).collect::<Option<_>>()?)
            }
            Value::Range(range) => Self::Range(**range),
            Value::Items(Shape::Tuple, items) => Self::Tuple(all(&items.values)?),
            Value::Items(Shape::List, items) => Self::List(all(&items.values)?),
            Value::Items(Shape::Set, items) => match items.flavour {
                Flavour::Frozenset => Self::Frozenset(all(&items.values)?),
                _ => Self::Set(all(&items.values)?),
            },
            Value::Items(Shape::Dict, items) => {
                let pair = |(key, value)| Self::of(key).zip(Self::of(value));
                Self::Dict(items.pairs().map(pair).collect::<Option<_>>()?)
            }
            Value::Mutable(_) | Value::Family(_) | Value::Lazy(_) | Value::Function(_) => {
                return None;
            }
        })
    }

    /// It fails beyond the limits on a collection.
    pub fn value(&self) -> Outcome<Value> {
        let all = |data: &[Self]| data.iter().map(Self::value).try_collect::<_, Vec<_>, _>();
        match self {
            Self::None => Ok(Value::None),
            Self::Bool(truth) => Ok(Value::Bool(*truth)),
            Self::Int(integer) => Ok(Value::Int(*integer)),
            Self::Number(number) => Ok(number.clone().into()),
            Self::Polynomial(terms) => {
                let mut polynomial = Laurent::default();
                for &([q, t, z], ref coefficient) in terms {
                    polynomial.add_term(Powers { q, t, z }, coefficient.value()?.number()?);
                }
                Ok(polynomial.into())
            }
            Self::Range(Range { step: 0, .. }) => invalid("the step of a range cannot be zero"),
            Self::Range(range) => Ok(Value::Range(Arc::new(*range))),
            Self::Tuple(data) => Value::collection(Shape::Tuple, all(data)?),
            Self::List(data) => Value::collection(Shape::List, all(data)?),
            Self::Set(data) => Value::collection(Shape::Set, all(data)?),
            Self::Frozenset(data) => Value::flavoured(Shape::Set, Flavour::Frozenset, all(data)?),
            Self::Dict(pairs) => {
                let pair =
                    |(key, value): &(Self, Self)| Value::tuple([key.value()?, value.value()?]);
                Value::collection(Shape::Dict, pairs.iter().map(pair).try_collect()?)
            }
        }
    }
}
