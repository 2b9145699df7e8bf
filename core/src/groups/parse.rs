//! Reading exact numbers from text.

use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Number;

const MAX_BITS: u64 = 1 << 14;
const MAX_LENGTH: usize = 4000;
const MAX_NESTING: usize = 32;

/// Why a text is not a [`Number`] or a [`Group`](super::Group).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(pub(crate) String);

fn refuse<T>(reason: impl Into<String>) -> Result<T, ParseError> {
    Err(ParseError(reason.into()))
}

fn too_large<T>() -> Result<T, ParseError> {
    refuse(format!(
        "the number is too large: the limit is {MAX_BITS} bits"
    ))
}

/// Reads `3`, `3/2`, `1.5`, `1e9`, `10^18`, `1+sqrt(2)`, `2√2`, `(1+sqrt5)/2` and the like, exactly.
impl FromStr for Number {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        if text.len() > MAX_LENGTH {
            return refuse(format!("a number may have up to {MAX_LENGTH} characters"));
        }
        let plain = text
            .to_lowercase()
            .replace(['−', '–'], "-")
            .replace('√', "sqrt");
        let plain = plain
            .replace("**", "^")
            .replace(['·', '×'], "*")
            .replace('⁄', "/");
        let mut reader = Reader {
            rest: &plain,
            nesting: 0,
        };
        let number = reader.sum()?;
        match reader.rest.trim() {
            "" => Ok(number),
            rest => refuse(format!("unexpected `{rest}` after the number")),
        }
    }
}

struct Reader<'a> {
    rest: &'a str,
    nesting: usize,
}

impl Reader<'_> {
    fn sees(&self, token: &str) -> bool {
        self.rest.trim_start().starts_with(token)
    }

    fn eat(&mut self, token: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        rest.map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Result<Number, ParseError> {
        let mut total = self.product()?;
        while self.sees("+") || self.sees("-") {
            total = combine(&total, &self.product()?, |x, y| x + y)?;
        }
        Ok(total)
    }

    fn product(&mut self) -> Result<Number, ParseError> {
        let mut total = self.signed_power()?;
        loop {
            if self.eat("*") || self.sees("sqrt") {
                total = combine(&total, &self.signed_power()?, |x, y| x * y)?;
            } else if self.eat("/") {
                let divisor = self.signed_power()?;
                if self.sees("sqrt") {
                    return refuse("a root straight after a divisor is ambiguous: add brackets");
                }
                total = divide(&total, &divisor)?;
            } else {
                return Ok(total);
            }
        }
    }

    fn sign(&mut self) -> i64 {
        if self.eat("-") {
            return -1;
        }
        self.eat("+");
        1
    }

    fn signed_power(&mut self) -> Result<Number, ParseError> {
        let sign = Number::from(self.sign());
        let base = self.atom()?;
        if !self.eat("^") {
            return Ok(sign * base);
        }
        let exponent = Number::from(self.sign()) * self.atom()?;
        Ok(sign * power(&base, &exponent)?)
    }

    fn atom(&mut self) -> Result<Number, ParseError> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return refuse(format!("a number may be nested {MAX_NESTING} deep"));
        }
        let number = if self.eat("sqrt") {
            match self.atom()?.to_i64().map(u32::try_from) {
                Some(Ok(whole)) => Number::sqrt(whole),
                _ => return refuse("a square root needs a whole number from 0 to 4294967295"),
            }
        } else if self.eat("(") {
            let inside = self.sum()?;
            if !self.eat(")") {
                return refuse("a bracket is not closed");
            }
            inside
        } else {
            self.decimal()?
        };
        self.nesting -= 1;
        Ok(number)
    }

    fn digits(&mut self) -> String {
        let end = self.rest.find(|c: char| !c.is_ascii_digit() && c != '_');
        let (digits, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        digits.replace('_', "")
    }

    fn decimal(&mut self) -> Result<Number, ParseError> {
        self.rest = self.rest.trim_start();
        let whole = self.digits();
        let fraction = if self.rest.starts_with('.') && self.eat(".") {
            self.digits()
        } else {
            String::new()
        };
        let mut exponent = Number::from(-(fraction.len() as i64));
        let mantissa = integer(&(whole + &fraction))?;
        if self.eat("e") {
            exponent = exponent + Number::from(self.sign()) * integer(&self.digits())?;
        }
        combine(&mantissa, &power(&Number::from(10), &exponent)?, |x, y| {
            x * y
        })
    }
}

fn integer(digits: &str) -> Result<Number, ParseError> {
    match digits.parse::<BigInt>() {
        Ok(integer) => Ok(integer.into()),
        Err(_) => refuse("expected a number such as 3, 3/2, 1.5 or 1+sqrt(2)"),
    }
}

fn combine(
    x: &Number,
    y: &Number,
    operation: fn(&Number, &Number) -> Number,
) -> Result<Number, ParseError> {
    if !x.shares_field_with(y) {
        return refuse(format!(
            "{x} and {y} have different square roots; one number may use only one"
        ));
    }
    let result = operation(x, y);
    if result.bits() > MAX_BITS {
        too_large()
    } else {
        Ok(result)
    }
}

fn divide(x: &Number, y: &Number) -> Result<Number, ParseError> {
    if y.is_zero() {
        refuse("division by zero")
    } else {
        combine(x, y, |x, y| x / y)
    }
}

fn power(base: &Number, exponent: &Number) -> Result<Number, ParseError> {
    if exponent.to_integer().is_none() {
        return refuse("an exponent must be an integer");
    }
    let Some(exponent) = exponent.to_i64() else {
        return too_large();
    };
    let mut result = Number::one();
    for bit in (0..u64::BITS - exponent.unsigned_abs().leading_zeros()).rev() {
        result = combine(&result, &result, |x, y| x * y)?;
        if exponent.unsigned_abs() >> bit & 1 == 1 {
            result = combine(&result, base, |x, y| x * y)?;
        }
    }
    if exponent < 0 {
        divide(&Number::one(), &result)
    } else {
        Ok(result)
    }
}
