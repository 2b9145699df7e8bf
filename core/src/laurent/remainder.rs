//! Remainders on division by a polynomial in one variable.

use super::{Laurent, Powers, Variable};
use crate::Number;

/// Why there is no remainder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModulusError {
    /// The divisor is a constant, or has several variables.
    #[error("the divisor of a remainder must be a polynomial in exactly one variable")]
    NotInOneVariable,
    /// The divisor has a negative power.
    #[error("the divisor of a remainder must have no negative power")]
    NegativePower,
    /// The dividend has a negative power of a variable that divides the divisor.
    #[error("a negative power of {} has no remainder by a multiple of {}", .0.name(), .0.name())]
    NoInverse(Variable),
}

/// A polynomial in one variable, to divide by.
///
/// ```
/// use skeletal_core::laurent::{Modulus, ModulusError};
/// use skeletal_core::q_analogues::{cyclotomic, q_binomial};
///
/// let at_minus_one = Modulus::new(&cyclotomic(2).into())?;
/// let value = at_minus_one.remainder(&q_binomial(4, 2).into(), |_, _| Ok::<_, ModulusError>(()))?;
/// assert_eq!(value.to_string(), "2");
/// # Ok::<(), ModulusError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Modulus {
    variable: Variable,
    /// The divisor with its variable renamed to q, by whose power a polynomial's terms are sorted.
    in_q: Laurent,
    degree: i64,
}

impl Modulus {
    /// Checks that a polynomial is fit to divide by.
    pub fn new(divisor: &Laurent) -> Result<Self, ModulusError> {
        let [variable] = divisor.variables()[..] else {
            return Err(ModulusError::NotInOneVariable);
        };
        let (lowest, degree) = divisor.extent(variable).into_inner();
        if lowest < 0 {
            return Err(ModulusError::NegativePower);
        }
        Ok(Self {
            variable,
            in_q: divisor.swapped(variable, Variable::Q),
            degree,
        })
    }

    /// The polynomial that differs from `dividend` by a multiple of the divisor, and whose powers
    /// of the divisor's variable are from 0 to below the divisor's degree.
    ///
    /// `pay` is shown the coefficient of each multiple, and what is left before that is subtracted.
    /// It may stop the division with an error.
    pub fn remainder<E: From<ModulusError>>(
        &self,
        dividend: &Laurent,
        mut pay: impl FnMut(&Number, &Laurent) -> Result<(), E>,
    ) -> Result<Laurent, E> {
        let mut rest = dividend.swapped(self.variable, Variable::Q);
        while let Some((powers, cancelling_power)) = self.term_to_cancel(&rest) {
            let Some(cancelling) = self.in_q.terms.get(&Variable::Q.to_the(cancelling_power))
            else {
                return Err(ModulusError::NoInverse(self.variable).into());
            };
            let factor = -(&rest.coefficient(powers) / cancelling);
            pay(&factor, &rest)?;
            let shift = powers + Variable::Q.to_the(-cancelling_power);
            for (powers, coefficient) in self.in_q.terms() {
                rest.add_term(powers + shift, coefficient * &factor);
            }
        }
        Ok(rest.swapped(self.variable, Variable::Q))
    }

    /// A monomial whose power of q is out of range, and the power of the divisor's term that cancels it.
    fn term_to_cancel(&self, rest: &Laurent) -> Option<(Powers, i64)> {
        let (&lowest, _) = rest.terms.first_key_value()?;
        let (&highest, _) = rest.terms.last_key_value()?;
        if lowest.q < 0 {
            Some((lowest, 0))
        } else {
            (highest.q >= self.degree).then_some((highest, self.degree))
        }
    }
}
