//! Evaluates an expression once, with wires for the entries of an object, to build its circuit.
//!
//! Loops unroll for the case's n, and both arms of a branch are computed. `None` means that the
//! expression has no circuit. Where an error could occur, the lane is marked for the plain evaluator.

use std::collections::BTreeSet;

use super::circuit::{Circuit, FALSE, TRUE, Wire};
use crate::backends::contract::Reference;
use crate::fault::Outcome;
use crate::ir::{Comprehension, Expr, Fold, Kind, Operator, Program, Shape, Target};
use crate::source::Span;
use crate::value::{Case, Frame, Value};

/// The longest sequence that is unrolled.
const MAX_ITEMS: usize = 20_000;
/// The most expressions inside each other, those of called functions included.
const MAX_DEPTH: usize = 2000;

#[derive(Clone, Debug)]
pub enum Symbol {
    Known(Value),
    /// A numerator, and a positive denominator.
    Number(Wire, i64),
    Truth(Wire),
    /// A tuple or a list.
    Items(Shape, Vec<Symbol>),
    /// A tuple of positive integers, padded at its end with zeros that are no part of it.
    Padded(Vec<Symbol>),
    /// An iterator, or a filtered list: each item with the condition that it is there.
    Stream(Vec<(Wire, Symbol)>),
    /// An operation that lanes cannot do, such as `q**x`. It is made once for each distinct element.
    Later(usize, Operator, Box<[Symbol; 2]>),
}

impl Symbol {
    /// Calls `visit` on this symbol and all that it holds.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Items(_, items) | Self::Padded(items) => {
                items.iter().for_each(|item| item.walk(visit))
            }
            Self::Later(_, _, operands) => operands.iter().for_each(|operand| operand.walk(visit)),
            _ => {}
        }
    }

    /// The symbol, if it may be read twice.
    pub fn reusable(self) -> Option<Self> {
        match &self {
            Self::Stream(_) => None,
            Self::Known(value) if !value.is_reusable() => None,
            _ => Some(self),
        }
    }
}

pub type Symbols = Vec<Option<Symbol>>;

pub struct Compiler<'a> {
    pub circuit: Circuit,
    /// Evaluates what does not depend on the object. Its fuel bounds the compiler's work too.
    pub reference: &'a mut dyn Reference,
    pub program: &'a Program,
    pub case: &'a Case,
    /// The condition under which the current expression is evaluated.
    pub reached: Wire,
    /// Where the plain evaluator must take over.
    pub hazard: Wire,
    /// How many [`Symbol::Later`] there are.
    pub postponed: usize,
    pub calls: usize,
    pub depth: usize,
    /// The innermost expression that has no circuit.
    pub stuck_at: Option<Span>,
}

impl Compiler<'_> {
    pub fn symbols(frame: &Frame) -> Symbols {
        let symbol = |value: Option<Value>| Symbol::Known(value?).reusable();
        frame.values().map(symbol).collect()
    }

    /// A result of the plain evaluator, as a symbol.
    pub fn known(&mut self, result: Outcome<Value>) -> Option<Symbol> {
        let value = result.ok()?.frozen(self.reference.meter());
        value.ok().map(Symbol::Known)
    }

    /// Whether these elements hold every postponed operation. One that is dropped would hide its errors.
    pub fn keeps_postponed(&self, elements: &[(Wire, Symbol)]) -> bool {
        let mut kept = BTreeSet::new();
        elements.iter().for_each(|(_, element)| {
            element.walk(&mut |symbol| {
                kept.extend(if let Symbol::Later(id, ..) = symbol {
                    Some(*id)
                } else {
                    None
                })
            })
        });
        kept.len() == self.postponed
    }

    pub fn fails_if(&mut self, condition: Wire) -> Option<()> {
        let fails = self.circuit.min(self.reached, condition)?;
        self.hazard = self.circuit.max(self.hazard, fails)?;
        Some(())
    }

    pub fn fails_unless(&mut self, condition: Wire) -> Option<()> {
        let fails = self.circuit.not(condition)?;
        self.fails_if(fails)
    }

    fn given<T>(
        &mut self,
        condition: Wire,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let outside = self.reached;
        self.reached = self.circuit.min(outside, condition)?;
        let result = work(self);
        self.reached = outside;
        result
    }

    /// Counts a copy of a symbol against the compiler's fuel, so that nothing grows without bound.
    pub fn paid(&mut self, symbol: Symbol) -> Option<Symbol> {
        let mut size = 0;
        symbol.walk(&mut |_| size += 1);
        self.reference.meter().spend(20 * size).ok()?;
        (size <= MAX_ITEMS as u64).then_some(symbol)
    }

    pub fn eval(&mut self, expr: &Expr, frame: &mut Symbols) -> Option<Symbol> {
        self.depth += 1;
        let symbol = (self.depth < MAX_DEPTH)
            .then(|| self.eval_kind(expr, frame))
            .flatten();
        self.depth -= 1;
        if symbol.is_none() {
            self.stuck_at.get_or_insert(expr.span);
        }
        self.paid(symbol?)
    }

    fn eval_kind(&mut self, expr: &Expr, frame: &mut Symbols) -> Option<Symbol> {
        match &expr.kind {
            Kind::Literal(_)
            | Kind::Parameter(_)
            | Kind::Constant(_)
            | Kind::Builtin(_)
            | Kind::Function(_)
            | Kind::Once(..) => self.reference.constant(expr).ok().map(Symbol::Known),
            Kind::Local(slot) => frame.get(*slot)?.clone(),
            Kind::Closure(_) | Kind::Method(..) => None,
            Kind::Not(_) | Kind::Compare(..) => {
                self.test(expr, frame).map(|truth| self.truth_symbol(truth))
            }
            Kind::Chain(first, rest) => {
                rest.iter()
                    .try_fold(self.eval(first, frame)?, |left, (operator, operand)| {
                        let right = self.eval(operand, frame)?;
                        let result = self.binary(*operator, left, right)?;
                        self.paid(result)
                    })
            }
            Kind::Logic { stops_at, operands } => self.logic(*stops_at, operands, frame),
            Kind::If {
                condition,
                then,
                otherwise,
            } => {
                let condition = self.test(condition, frame)?;
                self.branch(
                    condition,
                    frame,
                    |this, frame| this.eval(then, frame),
                    |this, frame| this.eval(otherwise, frame),
                )
            }
            Kind::Collection(shape, entries) => {
                let entries = entries
                    .iter()
                    .map(|entry| self.eval(&entry.value, frame).filter(|_| !entry.is_spread))
                    .collect::<Option<_>>()?;
                self.collection(*shape, entries)
            }
            Kind::Comprehension(id) => {
                let comprehension = self.program.comprehension(*id);
                match (comprehension.shape, self.elements(comprehension, frame)?) {
                    (Some(shape), elements)
                        if elements.iter().all(|(present, _)| *present == TRUE) =>
                    {
                        self.collection(
                            shape,
                            elements.into_iter().map(|(_, element)| element).collect(),
                        )
                    }
                    (None | Some(Shape::List), elements) => Some(Symbol::Stream(elements)),
                    _ => None,
                }
            }
            Kind::Fold {
                default: Some(_), ..
            } => None,
            Kind::Fold { fold, over, .. } => {
                let elements = self.elements(self.program.comprehension(*over), frame)?;
                self.fold(*fold, elements)
            }
            Kind::Index(object, index) => {
                let (object, index) = (self.eval(object, frame)?, self.eval(index, frame)?);
                self.index(object, index)
            }
            Kind::Slice(object, bounds) => {
                let object = self.eval(object, frame)?;
                let [start, stop, step] = bounds.each_ref().map(|bound| {
                    bound.as_ref().map_or(Some(None), |bound| {
                        self.eval(bound, frame)?.known().map(Some)
                    })
                });
                self.slice(object, &[start?, stop?, step?])
            }
            Kind::CallBuiltin(builtin, arguments) => self.builtin_call(*builtin, arguments, frame),
            Kind::CallFunction(id, arguments) => self.function_call(*id, arguments, frame),
            Kind::Call(function, arguments) => self.open_call(function, arguments, frame),
        }
    }

    fn branch(
        &mut self,
        condition: Wire,
        frame: &mut Symbols,
        then: impl FnOnce(&mut Self, &mut Symbols) -> Option<Symbol>,
        otherwise: impl FnOnce(&mut Self, &mut Symbols) -> Option<Symbol>,
    ) -> Option<Symbol> {
        match condition {
            TRUE => then(self, frame),
            FALSE => otherwise(self, frame),
            _ => {
                let negation = self.circuit.not(condition)?;
                let (x, y) = (
                    self.given(condition, |this| then(this, frame))?,
                    self.given(negation, |this| otherwise(this, frame))?,
                );
                self.select(condition, x, y)
            }
        }
    }

    fn logic(&mut self, stops_at: bool, operands: &[Expr], frame: &mut Symbols) -> Option<Symbol> {
        let (first, rest) = operands.split_first().filter(|_| operands.len() < 200)?;
        let value = self.eval(first, frame)?;
        if rest.is_empty() {
            return Some(value);
        }
        let truth = self.truth(&value)?;
        let stops = if stops_at {
            truth
        } else {
            self.circuit.not(truth)?
        };
        self.branch(
            stops,
            frame,
            |_, _| Some(value),
            |this, frame| this.logic(stops_at, rest, frame),
        )
    }

    /// The truth of an expression.
    pub fn test(&mut self, expr: &Expr, frame: &mut Symbols) -> Option<Wire> {
        // Where evaluation has not been cut short.
        let mut going = TRUE;
        match &expr.kind {
            Kind::Not(operand) => self
                .test(operand, frame)
                .and_then(|truth| self.circuit.not(truth)),
            Kind::Logic { stops_at, operands } => {
                for operand in operands {
                    let truth = if going == FALSE {
                        FALSE
                    } else {
                        self.given(going, |this| this.test(operand, frame))?
                    };
                    let continues = if *stops_at {
                        self.circuit.not(truth)?
                    } else {
                        truth
                    };
                    going = self.circuit.min(going, continues)?;
                }
                if *stops_at {
                    self.circuit.not(going)
                } else {
                    Some(going)
                }
            }
            Kind::Compare(first, rest) => {
                let mut left = self.eval(first, frame)?;
                for (comparison, operand) in rest {
                    if going == FALSE {
                        break;
                    }
                    let right = self.given(going, |this| this.eval(operand, frame))?;
                    let holds = self.compare(*comparison, left, right.clone())?;
                    (going, left) = (self.circuit.min(going, holds)?, right);
                }
                Some(going)
            }
            _ => self.eval(expr, frame).and_then(|value| self.truth(&value)),
        }
    }

    fn elements(
        &mut self,
        comprehension: &Comprehension,
        frame: &mut Symbols,
    ) -> Option<Vec<(Wire, Symbol)>> {
        let mut elements = Vec::new();
        self.clause(comprehension, 0, TRUE, frame, &mut elements)
            .map(|()| elements)
    }

    fn clause(
        &mut self,
        comprehension: &Comprehension,
        clause: usize,
        present: Wire,
        frame: &mut Symbols,
        elements: &mut Vec<(Wire, Symbol)>,
    ) -> Option<()> {
        let Some(current) = comprehension.clauses.get(clause) else {
            elements.push((
                present,
                self.given(present, |this| this.eval(&comprehension.element, frame))?
                    .reusable()?,
            ));
            return (elements.len() <= MAX_ITEMS).then_some(());
        };
        let iterable = self.given(present, |this| this.eval(&current.iterable, frame))?;
        self.stream(iterable)?
            .into_iter()
            .try_for_each(|(listed, item)| {
                let present = self.circuit.min(present, listed)?;
                self.item(comprehension, clause, (present, item), frame, elements)
            })
    }

    /// Goes on with one item of a clause, and adds the elements that come of it.
    pub fn item(
        &mut self,
        comprehension: &Comprehension,
        clause: usize,
        (mut present, item): (Wire, Symbol),
        frame: &mut Symbols,
        elements: &mut Vec<(Wire, Symbol)>,
    ) -> Option<()> {
        self.bind(&comprehension.clauses[clause].target, item, frame)?;
        for filter in &comprehension.clauses[clause].filters {
            let passes = if present == FALSE {
                FALSE
            } else {
                self.given(present, |this| this.test(filter, frame))?
            };
            present = self.circuit.min(present, passes)?;
        }
        if present == FALSE {
            Some(())
        } else {
            self.clause(comprehension, clause + 1, present, frame, elements)
        }
    }

    fn bind(&mut self, target: &Target, item: Symbol, frame: &mut Symbols) -> Option<()> {
        match target {
            Target::Variable(variable) => {
                // A filter could drop it, and its errors with it.
                let mut is_postponed = false;
                item.walk(&mut |symbol| is_postponed |= matches!(symbol, Symbol::Later(..)));
                frame.resize(frame.len().max(variable.slot + 1), None);
                frame[variable.slot] = Some(item.reusable().filter(|_| !is_postponed)?);
                Some(())
            }
            Target::Unpack {
                parts,
                starred: None,
            } => {
                let items = self
                    .items(item)
                    .filter(|items| items.len() == parts.len())?;
                parts
                    .iter()
                    .zip(items)
                    .try_for_each(|(part, item)| self.bind(part, item, frame))
            }
            Target::Unpack { .. } | Target::Index(..) | Target::Slice(..) => None,
        }
    }

    pub fn stream(&mut self, iterable: Symbol) -> Option<Vec<(Wire, Symbol)>> {
        let items = match iterable {
            Symbol::Stream(items) => return Some(items),
            Symbol::Padded(items) => {
                return items
                    .into_iter()
                    .map(|item| Some((self.truth(&item)?, item)))
                    .collect();
            }
            Symbol::Items(_, items) => items,
            Symbol::Known(value)
                if self
                    .reference
                    .known_length(&value)
                    .is_none_or(|len| len <= MAX_ITEMS as u64) =>
            {
                self.reference
                    .gather(&value)
                    .ok()?
                    .into_iter()
                    .map(Symbol::Known)
                    .collect()
            }
            _ => return None,
        };
        Some(items.into_iter().map(|item| (TRUE, item)).collect())
    }

    /// The items of an iterable whose length does not depend on the object.
    pub fn items(&mut self, iterable: Symbol) -> Option<Vec<Symbol>> {
        self.stream(iterable)?
            .into_iter()
            .map(|(present, item)| (present == TRUE).then_some(item))
            .collect()
    }

    pub fn fold(&mut self, fold: Fold, elements: Vec<(Wire, Symbol)>) -> Option<Symbol> {
        match fold {
            Fold::All | Fold::Any => {
                let decided = self.decides(fold == Fold::Any, &elements)?;
                let truth = if fold == Fold::Any {
                    decided
                } else {
                    self.circuit.not(decided)?
                };
                Some(self.truth_symbol(truth))
            }
            Fold::Sum => self.sum(elements),
            Fold::Len => self.sum(
                elements
                    .into_iter()
                    .map(|(present, _)| (present, Symbol::Known(Value::Int(1))))
                    .collect(),
            ),
            Fold::Min | Fold::Max => self.extreme(fold == Fold::Max, elements),
            Fold::Set | Fold::Dist | Fold::Frequencies => None,
        }
    }

    /// Where some element is there, and has this truth value.
    pub fn decides(&mut self, stop: bool, elements: &[(Wire, Symbol)]) -> Option<Wire> {
        let stops = elements.iter().map(|(present, element)| {
            let truth = self.truth(element)?;
            let matches = if stop {
                truth
            } else {
                self.circuit.not(truth)?
            };
            self.circuit.min(*present, matches)
        });
        let stops: Vec<Wire> = stops.collect::<Option<_>>()?;
        self.circuit.any(&stops)
    }
}
