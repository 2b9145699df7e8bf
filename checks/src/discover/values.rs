//! The language's values as the searches need them.

use skeletal_core::Number;
use skeletal_core::polynomial::Polynomial;

use crate::language::{Datum, Value};

pub fn number(datum: &Datum) -> Option<Number> {
    match datum {
        Datum::Bool(truth) => Some(i64::from(*truth).into()),
        Datum::Int(integer) => Some((*integer).into()),
        Datum::Number(number) => Some(number.clone()),
        _ => None,
    }
}

/// The entries of a tuple or a list.
pub fn entries(datum: &Datum) -> Option<&[Datum]> {
    match datum {
        Datum::Tuple(entries) | Datum::List(entries) => Some(entries),
        _ => None,
    }
}

/// A rational number, or a polynomial in q alone with rational coefficients.
pub fn in_q(value: &Value) -> Option<Polynomial> {
    let rational = |datum: &Datum| number(datum).filter(|number| number.radicand().is_none());
    let term = |(exponents, coefficient): &([i64; 3], Datum)| match exponents {
        [q, 0, 0] => Some(((*q, 0), rational(coefficient)?)),
        _ => None,
    };
    match Datum::of(value)? {
        Datum::Polynomial(terms) => terms.iter().map(term).collect(),
        constant => Some(Polynomial::monomial((0, 0), rational(&constant)?)),
    }
}
