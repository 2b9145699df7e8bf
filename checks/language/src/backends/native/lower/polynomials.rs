//! Polynomials with integer coefficients. A monomial, such as `q**a * t**b`, stays in registers.

use super::types::{Type, Typed};
use super::{Lowered, Lowering};
use crate::backends::native::code::Operation::{Add, Multiply};
use crate::backends::native::code::Word;
use crate::backends::native::runtime::{COEFFICIENT, Service, TERM_WIDTH};
use crate::fault::MAX_EXPONENT;
use crate::ir::Operator;

impl Lowering<'_> {
    pub fn monomial(&mut self, value: &Typed) -> Lowered<Typed> {
        if value.kind == Type::Monomial {
            return Ok(value.clone());
        }
        let mut constant = Typed::zeros(Type::Monomial);
        constant.words[COEFFICIENT] = self.integer(value)?;
        Ok(constant)
    }

    pub fn polynomial(&mut self, value: &Typed) -> Lowered<Typed> {
        if value.kind == Type::Polynomial {
            return Ok(value.clone());
        }
        let term = self.monomial(value)?;
        let address = self.allocate((TERM_WIDTH as i64).into());
        self.write(address, &term);
        let len = self.code.unequal(term.words[COEFFICIENT], 0);
        Ok(Typed::new(Type::Polynomial, [address, len]))
    }

    /// A polynomial as the tuple of its terms, which equal polynomials share.
    pub fn terms(&mut self, value: &Typed) -> Lowered<Typed> {
        let term = Type::Record(vec![Type::INT; TERM_WIDTH].into());
        Ok(Typed::new(
            Type::Tuple(term.into()),
            self.polynomial(value)?.words,
        ))
    }

    pub fn on_polynomials(
        &mut self,
        operator: Operator,
        left: &Typed,
        right: &Typed,
    ) -> Lowered<Typed> {
        let are_monomials = left.kind != Type::Polynomial && right.kind != Type::Polynomial;
        match operator {
            Operator::Multiply if are_monomials => self.multiply_monomials(left, right),
            Operator::Divide if are_monomials => {
                let reciprocal = self.monomial_power(right, (-1).into())?;
                self.multiply_monomials(left, &reciprocal)
            }
            Operator::Power if left.kind == Type::Monomial => {
                let exponent = self.integer(right)?;
                self.monomial_power(left, exponent)
            }
            Operator::Power if left.kind == Type::Polynomial => {
                let arguments = [left.words[0], left.words[1], self.integer(right)?];
                let words = self.serve(Service::PolynomialPower, &arguments, &left.kind.bounds());
                Ok(Typed::new(Type::Polynomial, words))
            }
            Operator::Subtract => {
                let negated = self.on_polynomials(Operator::Multiply, right, &Typed::int(-1))?;
                match left.words[..] {
                    [Word::Constant(0)] if left.kind.is_number() => Ok(negated),
                    _ => self.on_terms(Service::PolynomialSum, left, &negated),
                }
            }
            Operator::Add => self.on_terms(Service::PolynomialSum, left, right),
            Operator::Multiply => self.on_terms(Service::PolynomialProduct, left, right),
            _ => self.unsupported(format!(
                "`{}` is not compiled for polynomials",
                operator.symbol()
            )),
        }
    }

    fn on_terms(&mut self, service: Service, left: &Typed, right: &Typed) -> Lowered<Typed> {
        let arguments = [self.polynomial(left)?.words, self.polynomial(right)?.words].concat();
        let words = self.serve(service, &arguments, &Type::Polynomial.bounds());
        Ok(Typed::new(Type::Polynomial, words))
    }

    fn multiply_monomials(&mut self, left: &Typed, right: &Typed) -> Lowered<Typed> {
        let mut words = self.monomial(left)?.words;
        let other = self.monomial(right)?.words;
        for place in 0..COEFFICIENT {
            let exponent = self.code.exactly(Add, words[place], other[place]);
            if words[place] != exponent && other[place] != exponent {
                self.check_exponent(exponent);
            }
            words[place] = exponent;
        }
        words[COEFFICIENT] = self
            .code
            .exactly(Multiply, words[COEFFICIENT], other[COEFFICIENT]);
        Ok(Typed::new(Type::Monomial, words))
    }

    fn monomial_power(&mut self, base: &Typed, times: Word) -> Lowered<Typed> {
        let mut words = self.monomial(base)?.words;
        self.check_exponent(times);
        for exponent in &mut words[..COEFFICIENT] {
            *exponent = self.code.exactly(Multiply, *exponent, times);
            if *exponent != times {
                self.check_exponent(*exponent);
            }
        }
        words[COEFFICIENT] = self.integer_power(words[COEFFICIENT], times);
        Ok(Typed::new(Type::Monomial, words))
    }

    fn check_exponent(&mut self, exponent: Word) {
        let shifted = self.code.add(exponent, MAX_EXPONENT - 1);
        let fits = self.code.below(shifted, 2 * MAX_EXPONENT - 1);
        self.code.guard(fits);
    }
}
