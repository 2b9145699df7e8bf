//! What an iterator, a family or an accumulator may ask of the evaluation that uses it.

use std::ops::ControlFlow;

use super::{Cursor, Meter, Suspended, Value};
use crate::fault::Outcome;
use crate::ir::{Comparison, Operator, Shape};

/// Whether a run through some items goes on.
pub type Flow = Outcome<ControlFlow<()>>;

/// The language's operations. Each pays its own steps.
pub trait Host {
    fn meter(&mut self) -> &mut Meter;

    fn call(&mut self, function: &Value, arguments: Vec<Value>) -> Outcome<Value>;

    fn binary(&mut self, operator: Operator, left: &Value, right: &Value) -> Outcome<Value>;

    fn compare(&mut self, comparison: Comparison, left: &Value, right: &Value) -> Outcome<bool>;

    fn truth(&mut self, value: &Value) -> Outcome<bool>;

    /// A new collection. A dict's values are pairs.
    fn collection(&mut self, shape: Shape, values: Vec<Value>) -> Outcome<Value>;

    /// Every item of an iterable, in memory.
    fn gather(&mut self, iterable: &Value) -> Outcome<Vec<Value>>;

    fn cursor(&mut self, iterable: &Value) -> Outcome<Cursor>;

    fn advance(&mut self, cursor: &mut Cursor) -> Outcome<Option<Value>>;

    /// Runs a generator up to its next item.
    fn resume(&mut self, generator: &mut Suspended) -> Outcome<Option<Value>>;

    /// Notes that so many members of a family were examined.
    fn count_members(&mut self, members: u64);
}

/// Takes items one by one, and lends its host to whatever lists them.
pub trait Visitor<Item: ?Sized> {
    fn visit(&mut self, item: &Item) -> Flow;

    fn host(&mut self) -> &mut dyn Host;
}

/// A visitor made of a host and a function that needs it.
pub struct Hosted<'h, H: ?Sized, F>(pub &'h mut H, pub F);

impl<Item: ?Sized, H: Host, F: FnMut(&mut H, &Item) -> Flow> Visitor<Item> for Hosted<'_, H, F> {
    fn visit(&mut self, item: &Item) -> Flow {
        self.1(self.0, item)
    }

    fn host(&mut self) -> &mut dyn Host {
        self.0
    }
}

impl<'d, Item: ?Sized, F: FnMut(&mut dyn Host, &Item) -> Flow> Visitor<Item>
    for Hosted<'_, dyn Host + 'd, F>
{
    fn visit(&mut self, item: &Item) -> Flow {
        self.1(self.0, item)
    }

    fn host(&mut self) -> &mut dyn Host {
        self.0
    }
}
