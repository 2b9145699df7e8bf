//! The folds of a claim that may range over an infinite family: those that are part of one
//! quantifier over the whole claim.
//!
//! For `all`, such a fold being false makes the claim false, so the claim may be tried on one of its
//! members at a time. For `any` it is the other way round.

use std::collections::BTreeMap;

use crate::backends::contract::Site;
use crate::ir::{Body, ComprehensionId, Expr, Fold, FunctionId, Kind, Program};

/// What leads to a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    /// Nothing: it is reached at most once, and no other such clause is reached beside it.
    Start,
    /// Likewise, for each item of this clause of this comprehension.
    Item(ComprehensionId, usize),
    /// It is one of several operands of an `and` or an `or`.
    Several,
}

#[derive(Debug)]
pub struct Quantifiers(BTreeMap<ComprehensionId, Lead>);

impl Quantifiers {
    /// `fold` is `all` or `any`.
    pub fn of(program: &Program, fold: Fold) -> Self {
        let mut search = Search {
            program,
            mentions: BTreeMap::new(),
            found: BTreeMap::new(),
        };
        search.count_mentions(program.root());
        search.descend(program.root(), fold == Fold::Any, Lead::Start);
        Self(search.found)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `None` unless the clause is one of these.
    pub fn lead(&self, site: Site) -> Option<Lead> {
        let first = *self.0.get(&site.over)?;
        let earlier = site.clause.checked_sub(1);
        Some(earlier.map_or(first, |earlier| Lead::Item(site.over, earlier)))
    }
}

struct Search<'p> {
    program: &'p Program,
    /// How often the code that the claim can reach names each function.
    mentions: BTreeMap<FunctionId, usize>,
    found: BTreeMap<ComprehensionId, Lead>,
}

impl<'p> Search<'p> {
    fn count_mentions(&mut self, root: &'p Expr) {
        let mut waiting = vec![root];
        while let Some(expr) = waiting.pop() {
            waiting.extend(self.program.children(expr));
            if let Kind::CallFunction(id, _) | Kind::Function(id) | Kind::Constant(id) = expr.kind {
                let count = self.mentions.entry(id).or_default();
                *count += 1;
                if *count == 1 {
                    let function = self.program.function(id);
                    waiting.extend(function.defaults.iter().chain(function.body.expressions()));
                }
            }
        }
    }

    /// The claim is settled if `expr` has the truth value `settling`.
    fn descend(&mut self, expr: &'p Expr, settling: bool, lead: Lead) {
        match &expr.unmarked().kind {
            Kind::Fold { fold, over, .. } if fold.stops_at() == Some(settling) => {
                self.found.insert(*over, lead);
                let comprehension = self.program.comprehension(*over);
                let last = Lead::Item(*over, comprehension.clauses.len() - 1);
                self.descend(&comprehension.element, settling, last);
            }
            Kind::Not(operand) => self.descend(operand, !settling, lead),
            Kind::Logic { stops_at, operands } if *stops_at == settling => {
                for operand in operands {
                    self.descend(operand, settling, Lead::Several);
                }
            }
            Kind::Logic { operands, .. } => {
                if let Some(last) = operands.last() {
                    self.descend(last, settling, lead);
                }
            }
            Kind::If {
                then, otherwise, ..
            } => {
                self.descend(then, settling, lead);
                self.descend(otherwise, settling, lead);
            }
            // Elsewhere the same function might stand under a `not`.
            Kind::CallFunction(id, _) | Kind::Constant(id) if self.mentions[id] == 1 => {
                if let Body::Expression(body) = &self.program.function(*id).body {
                    self.descend(body, settling, lead);
                }
            }
            _ => {}
        }
    }
}
