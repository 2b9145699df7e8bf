//! The plain evaluator, as iterators, families and the fast backends see it.

use super::Evaluator;
use crate::backends::accumulator::Accumulator;
use crate::backends::contract::{Reference, Scan};
use crate::fault::Outcome;
use crate::ir::{Arguments, Builtin, Comparison, Expr, FunctionId, Operator, Shape, costs};
use crate::value::{Cursor, Flow, Frame, Host, Meter, Suspended, Value};

impl Host for Evaluator<'_> {
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    fn call(&mut self, function: &Value, arguments: Vec<Value>) -> Outcome<Value> {
        Evaluator::call(self, function, arguments)
    }

    fn binary(&mut self, operator: Operator, left: &Value, right: &Value) -> Outcome<Value> {
        Evaluator::binary(self, operator, left, right)
    }

    fn compare(&mut self, comparison: Comparison, left: &Value, right: &Value) -> Outcome<bool> {
        Evaluator::compare(self, comparison, left, right)
    }

    fn truth(&mut self, value: &Value) -> Outcome<bool> {
        Evaluator::truth(self, value)
    }

    fn collection(&mut self, shape: Shape, values: Vec<Value>) -> Outcome<Value> {
        Evaluator::collection(self, shape, values)
    }

    fn gather(&mut self, iterable: &Value) -> Outcome<Vec<Value>> {
        Evaluator::gather(self, iterable)
    }

    fn cursor(&mut self, iterable: &Value) -> Outcome<Cursor> {
        Evaluator::cursor(self, iterable)
    }

    fn advance(&mut self, cursor: &mut Cursor) -> Outcome<Option<Value>> {
        Evaluator::advance(self, cursor)
    }

    fn resume(&mut self, generator: &mut Suspended) -> Outcome<Option<Value>> {
        Evaluator::resume(self, generator)
    }

    fn count_members(&mut self, members: u64) {
        if !self.in_scan {
            self.trace.members += members;
        }
    }
}

impl Reference for Evaluator<'_> {
    fn constant(&mut self, expr: &Expr) -> Outcome<Value> {
        let value = self.scanning(true, |this| this.eval(expr, &mut Frame::default()))?;
        self.frozen(&value)
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &Arguments<Value>) -> Outcome<Value> {
        self.spend(costs::CALL)?;
        let value = self.scanning(true, |this| this.run_builtin(builtin, arguments))?;
        self.frozen(&value)
    }

    fn function(&mut self, id: FunctionId, arguments: Vec<Value>) -> Outcome<Value> {
        self.spend(costs::CALL)?;
        let value = self.scanning(true, |this| this.call_function(id, arguments))?;
        self.frozen(&value)
    }

    fn index(&mut self, object: &Value, index: &Value) -> Outcome<Value> {
        Evaluator::index(self, object, index)
    }

    fn slice(&mut self, object: &Value, bounds: &[Option<Value>; 3]) -> Outcome<Value> {
        let slice = Evaluator::slice(self, object, bounds)?;
        self.frozen(&slice)
    }

    fn apply(
        &mut self,
        function: &Value,
        positional: Vec<Value>,
        keywords: Vec<(&str, Value)>,
    ) -> Outcome<Value> {
        let value = self.scanning(true, |this| this.call_with(function, positional, keywords))?;
        self.frozen(&value)
    }

    fn known_length(&self, iterable: &Value) -> Option<u64> {
        Evaluator::known_length(self, iterable)
    }

    fn fold_member(&mut self, scan: &Scan, member: Value, into: &mut Accumulator) -> Flow {
        self.spend(costs::ENTRY * member.weight())?;
        self.count_members(1);
        let walk = self.walk(scan.site.over);
        let mut frame = scan.frame.clone();
        self.scanning(true, |this| {
            walk.with(this, scan.site.clause, member, &mut frame, into)
        })
    }

    fn as_host(&mut self) -> &mut dyn Host {
        self
    }
}
