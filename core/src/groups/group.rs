//! The additive subgroups of ℝ that have names.

use std::fmt;
use std::str::FromStr;

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::fractions::common_unit;
use super::{Number, ParseError};

/// An additive subgroup of ℝ: the paper's 𝒢.
///
/// ```
/// use skeletal_core::{Group, Number};
/// let m: Number = "3/2".parse()?;
/// assert_eq!(Group::generated_by(&[Number::from(1), m]), Some("(1/2)Z".parse()?));
/// # Ok::<(), skeletal_core::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Group {
    /// The integer multiples of a positive number: ℤ, (1/2)ℤ, 3ℤ.
    Lattice(Number),
    /// The integer combinations of a rational and an irrational number: ℤ\[√2\] for 1 and √2.
    Plane(Number, Number),
    /// ℚ.
    Rationals,
    /// ℚ(√d), for a square-free d above 1.
    QuadraticField(u32),
    /// ℝ.
    Reals,
}

impl Group {
    /// ℤ.
    pub fn integers() -> Self {
        Self::Lattice(Number::one())
    }

    /// The smallest group that holds 1 and the numbers. `None` if two have different radicands.
    pub fn generated_by_one_and<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Option<Self> {
        let generators: Vec<Number> = numbers.into_iter().cloned().chain([1.into()]).collect();
        Self::generated_by(&generators)
    }

    /// The smallest group that holds the numbers. `None` if all are zero, or two have different radicands.
    pub fn generated_by(numbers: &[Number]) -> Option<Self> {
        // Euclid's algorithm on the surd parts leaves one irrational generator, and rational ones.
        let (mut rational, mut irrational) = (BigRational::zero(), Number::zero());
        for number in numbers {
            if !number.shares_field_with(&irrational) {
                return None;
            }
            let mut remainder = number.clone();
            while remainder.radicand().is_some() {
                let quotient =
                    Number::from((irrational.surd_part() / remainder.surd_part()).floor());
                let next = &irrational - &(&quotient * &remainder);
                irrational = std::mem::replace(&mut remainder, next);
            }
            rational = common_unit(&rational, &remainder.rational_part());
        }
        match (rational.is_zero(), irrational.is_zero()) {
            (true, true) => None,
            (false, true) => Some(Self::Lattice(rational.into())),
            (true, false) => Some(Self::Lattice((-&irrational).max(irrational))),
            (false, false) => {
                let irrational = if irrational.surd_part().is_negative() {
                    -irrational
                } else {
                    irrational
                };
                let excess = (irrational.rational_part() / &rational).floor() * &rational;
                Some(Self::Plane(rational.into(), irrational - excess.into()))
            }
        }
    }

    /// Whether the number belongs to the group.
    pub fn contains(&self, number: &Number) -> bool {
        let is_multiple = |number: &Number, unit: &Number| {
            number.shares_field_with(unit) && (number / unit).to_integer().is_some()
        };
        match self {
            Self::Lattice(unit) => is_multiple(number, unit),
            Self::Plane(rational, irrational) => {
                let copies = number.surd_part() / irrational.surd_part();
                number.shares_field_with(irrational)
                    && copies.is_integer()
                    && is_multiple(&(number - &(irrational * &copies.into())), rational)
            }
            Self::Rationals => number.radicand().is_none(),
            Self::QuadraticField(d) => number.radicand().is_none_or(|e| e == *d),
            Self::Reals => true,
        }
    }

    /// Whether the group is cyclic, so that its families are finite.
    pub fn is_lattice(&self) -> bool {
        matches!(self, Self::Lattice(_))
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let multiples = |unit: &Number| match unit.to_integer() {
            Some(unit) if unit.is_one() => "Z".to_owned(),
            Some(unit) => format!("{unit}Z"),
            None => format!("({unit})Z"),
        };
        match self {
            Self::Lattice(unit) => write!(f, "{}", multiples(unit)),
            Self::Plane(rational, irrational) => match irrational.radicand() {
                Some(d) if rational.is_one() && *irrational == Number::sqrt(d) => {
                    write!(f, "Z[sqrt{d}]")
                }
                _ => write!(f, "{}+{}", multiples(rational), multiples(irrational)),
            },
            Self::Rationals => write!(f, "Q"),
            Self::QuadraticField(d) => write!(f, "Q(sqrt{d})"),
            Self::Reals => write!(f, "R"),
        }
    }
}

/// Reads `Z`, `(1/2)Z`, `3Z`, `Q`, `R`, `Z[sqrt2]`, `Q(sqrt5)` and `Z+(2*sqrt(2))Z`, in any case,
/// and the spellings `ℤ`, `ZZ` and `√2`.
impl FromStr for Group {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut name: String = text.split_whitespace().collect::<String>().to_lowercase();
        for (spelling, letter) in [
            ("ℤ", "z"),
            ("zz", "z"),
            ("ℚ", "q"),
            ("qq", "q"),
            ("ℝ", "r"),
            ("rr", "r"),
        ] {
            name = name.replace(spelling, letter);
        }
        let adjoined = |ring: char| {
            name.strip_prefix(ring)?
                .strip_prefix(['[', '('])?
                .strip_suffix([']', ')'])
        };
        if let Some(root) = adjoined('z') {
            return Ok(Self::Plane(
                Number::one(),
                Number::sqrt(square_free_radicand(root)?),
            ));
        }
        if let Some(root) = adjoined('q') {
            return Ok(Self::QuadraticField(square_free_radicand(root)?));
        }
        if let Some(divisor) = name.strip_prefix("z/") {
            let divisor = divisor.trim_end_matches('z');
            return Err(ParseError(format!(
                "`{text}` is ambiguous: write `(1/{divisor})Z` for the lattice; integers modulo {divisor} are no subgroup of R"
            )));
        }
        let unknown = || {
            ParseError(format!(
                "unknown group `{text}`: write Z, a lattice such as (1/2)Z or 3Z, Q, R, Z[sqrt2] or Q(sqrt5)"
            ))
        };
        match name.as_str() {
            "q" => Ok(Self::Rationals),
            "r" => Ok(Self::Reals),
            _ => {
                let units = name.strip_suffix('z').ok_or_else(unknown)?.splitn(2, "z+");
                let units = units.map(|unit| match unit.trim_end_matches('*') {
                    "" => Ok(Number::one()),
                    unit => unit.parse().map_err(|_| unknown()),
                });
                Self::generated_by(&units.collect::<Result<Vec<_>, _>>()?).ok_or_else(unknown)
            }
        }
    }
}

fn square_free_radicand(text: &str) -> Result<u32, ParseError> {
    let root: Number = text.parse()?;
    let radicand = root.radicand().filter(|&d| root == Number::sqrt(d));
    radicand.ok_or_else(|| {
        ParseError(format!(
            "`{text}` is not the root of a square-free number above 1, such as sqrt2"
        ))
    })
}
