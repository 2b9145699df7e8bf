//! The operators on sets, families and dicts.

use itertools::Itertools;

use super::Evaluator;
use crate::families::Combination;
use crate::fault::Outcome;
use crate::ir::{Comparison, Operator, Shape};
use crate::value::{Flavour, Items, Value};

impl Evaluator<'_> {
    /// The result is of the left side's kind. The right side need only have members.
    pub(super) fn on_sets(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
    ) -> Outcome<Value> {
        if let (Value::Family(left), Value::Family(right)) = (left, right)
            && let Some(combined) = Combination::of(left, operator, right)
        {
            return Ok(Value::Family(combined));
        }
        let members = match operator {
            // Of an intersection, the side that is already in memory is the one to run through.
            Operator::And if matches!(left, Value::Family(_)) => self.sifted(right, left, true)?,
            Operator::And => self.sifted(left, right, true)?,
            Operator::Subtract => self.sifted(left, right, false)?,
            Operator::Xor => [
                self.sifted(left, right, false)?,
                self.sifted(right, left, false)?,
            ]
            .concat(),
            _ => [self.gather(left)?, self.gather(right)?].concat(),
        };
        self.flavoured(Shape::Set, left.flavour().clone(), members)
    }

    /// The members that the sieve has, or those that it lacks.
    fn sifted(&mut self, members: &Value, sieve: &Value, inside: bool) -> Outcome<Vec<Value>> {
        let mut kept = Vec::new();
        for member in self.gather(members)? {
            if self.contains(sieve, &member)? == inside {
                kept.push(member);
            }
        }
        Ok(kept)
    }

    /// `None` if the operator does not apply.
    pub(super) fn on_dicts(
        &mut self,
        operator: Operator,
        left: &Items,
        right: &Items,
    ) -> Outcome<Option<Value>> {
        let pairs = match (&left.flavour, operator, &right.flavour) {
            (
                Flavour::Counter,
                Operator::Add | Operator::Subtract | Operator::And | Operator::Or,
                Flavour::Counter,
            ) => self.on_counters(operator, left, right)?,
            (Flavour::Counter, ..) => return Ok(None),
            (_, Operator::Or, _) => [&left.values[..], &right.values].concat(),
            _ => return Ok(None),
        };
        self.flavoured(Shape::Dict, left.flavour.clone(), pairs)
            .map(Some)
    }

    /// As in Python, only positive counts are kept.
    fn on_counters(
        &mut self,
        operator: Operator,
        left: &Items,
        right: &Items,
    ) -> Outcome<Vec<Value>> {
        const ZERO: &Value = &Value::Int(0);
        let new_keys = right.pairs().filter(|(key, _)| left.lookup(key).is_none());
        let mut pairs = Vec::new();
        for (key, _) in left.pairs().chain(new_keys).collect_vec() {
            let [x, y] = [left, right].map(|counts| counts.lookup(key).unwrap_or(ZERO));
            let count = match operator {
                Operator::And | Operator::Or => {
                    let is_less = self.compare(Comparison::Less, x, y)?;
                    if is_less == (operator == Operator::And) {
                        x
                    } else {
                        y
                    }
                    .clone()
                }
                _ => self.binary(operator, x, y)?,
            };
            if self.compare(Comparison::Greater, &count, ZERO)? {
                pairs.push(Value::tuple([key.clone(), count])?);
            }
        }
        Ok(pairs)
    }
}
