//! Python's iterators. Each reads its sources only as far as it is read itself.

use std::sync::Arc;

use itertools::Itertools;

use super::{Call, Evaluator};
use crate::backends::plain::iteration::{View, by_keys};
use crate::fault::{Outcome, invalid};
use crate::ir::{Operator, Shape};
use crate::value::{Arrangement, Arranging, Cursor, Host, Lazy, Range, Value};

/// An iterator that is a function of the cursors of some iterables.
fn adapted<'v>(
    evaluator: &mut Evaluator,
    sources: impl IntoIterator<Item = &'v Value>,
    mut step: impl FnMut(&mut dyn Host, &mut [Cursor]) -> Outcome<Option<Value>> + Send + 'static,
) -> Outcome<Value> {
    let mut cursors = Vec::new();
    let mut weight = 0;
    for source in sources {
        cursors.push(evaluator.cursor(source)?);
        weight += source.weight();
    }
    let is_scan = cursors.iter().any(|cursor| cursor.is_scan);
    let cursor = Cursor::new(move |host| step(host, &mut cursors));
    Ok(Lazy::new(cursor.scanning(is_scan), weight)?.into())
}

/// The next item of each cursor, unless one has ended or there are none.
fn row(host: &mut dyn Host, cursors: &mut [Cursor]) -> Outcome<Option<Vec<Value>>> {
    let mut row = Vec::with_capacity(cursors.len());
    for cursor in cursors {
        match host.advance(cursor)? {
            Some(item) => row.push(item),
            None => return Ok(None),
        }
    }
    Ok((!row.is_empty()).then_some(row))
}

pub fn range(call: &Call) -> Outcome<Value> {
    let first = call[0].machine_integer()?;
    let (start, stop) = match call.get("stop") {
        Some(stop) => (first, stop.machine_integer()?),
        None => (0, first),
    };
    match call.get("step").map_or(Ok(1), Value::machine_integer)? {
        0 => invalid("the step of a range cannot be zero"),
        step => Ok(Value::Range(Arc::new(Range { start, stop, step }))),
    }
}

pub fn reversed(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let mut values = call[0].clone();
    let is_view = matches!(&values, Value::Lazy(lazy) if lazy.viewed.is_some());
    if is_view || values.shape() == Some(Shape::Dict) {
        values = Value::tuple(evaluator.gather(&values)?)?;
    }
    let Some(len) = values.length().filter(|_| values.has_places()) else {
        return values.is_not("a tuple, list, dict or range to reverse");
    };
    let weight = values.weight();
    let items = (0..len).rev().map_while(move |place| values.entry(place));
    Ok(Lazy::new(Cursor::of(items), weight)?.into())
}

/// The same, but an error unless the cursors end together.
fn full_row(host: &mut dyn Host, cursors: &mut [Cursor]) -> Outcome<Option<Vec<Value>>> {
    let mut row = Vec::new();
    for cursor in cursors.iter_mut() {
        row.extend(host.advance(cursor)?);
    }
    match row.len() {
        0 => Ok(None),
        len if len == cursors.len() => Ok(Some(row)),
        _ => invalid("the sequences of a strict zip differ in length"),
    }
}

pub fn zip(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let is_strict = evaluator.truth(call.get("strict").unwrap_or(&Value::None))?;
    let next_row = if is_strict { full_row } else { row };
    adapted(evaluator, &call.rest, move |host, cursors| {
        let row = next_row(host, cursors)?;
        row.map(|row| host.collection(Shape::Tuple, row))
            .transpose()
    })
}

pub fn enumerate(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let mut number = match call.get("start") {
        Some(start) => start.integer()?.into(),
        None => Value::Int(0),
    };
    adapted(evaluator, [&call[0]], move |host, cursors| {
        let Some(item) = host.advance(&mut cursors[0])? else {
            return Ok(None);
        };
        let next = host.binary(Operator::Add, &number, &Value::Int(1))?;
        let pair = vec![std::mem::replace(&mut number, next), item];
        host.collection(Shape::Tuple, pair).map(Some)
    })
}

pub fn map(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let function = call[0].clone();
    adapted(evaluator, call.given().skip(1), move |host, cursors| {
        let row = row(host, cursors)?;
        row.map(|row| host.call(&function, row)).transpose()
    })
}

pub fn filter(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let test = call.given_value("f").cloned();
    adapted(evaluator, [&call[1]], move |host, cursors| {
        while let Some(item) = host.advance(&mut cursors[0])? {
            let answer = match &test {
                Some(test) => host.call(test, vec![item.clone()])?,
                None => item.clone(),
            };
            if host.truth(&answer)? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    })
}

pub fn iter(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    match &call[0] {
        Value::Lazy(lazy) if lazy.viewed.is_none() => Ok(call[0].clone()),
        values => adapted(evaluator, [values], |host, cursors| {
            host.advance(&mut cursors[0])
        }),
    }
}

pub fn next(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let item = match &call[0] {
        Value::Lazy(lazy) if lazy.viewed.is_none() => evaluator.deeper(|this| lazy.next(this))?,
        other => return other.is_not("an iterator, such as iter(...) gives"),
    };
    let item = item.or_else(|| call.get("default").cloned());
    item.map_or_else(
        || invalid("the iterator has no next item; next(it, None) gives a default"),
        Ok,
    )
}

pub fn chain(evaluator: &mut Evaluator, sequences: &Value) -> Outcome<Value> {
    let mut current: Option<Cursor> = None;
    adapted(evaluator, [sequences], move |host, cursors| {
        loop {
            if let Some(cursor) = &mut current
                && let Some(item) = host.advance(cursor)?
            {
                return Ok(Some(item));
            }
            match host.advance(&mut cursors[0])? {
                Some(sequence) => current = Some(host.cursor(&sequence)?),
                None => return Ok(None),
            }
        }
    })
}

pub fn accumulate(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let function = call.given_value("func").cloned();
    let mut initial = call.given_value("initial").cloned();
    let mut total = None;
    adapted(evaluator, [&call[0]], move |host, cursors| {
        let item = match initial.take() {
            Some(initial) => Some(initial),
            None => host.advance(&mut cursors[0])?,
        };
        total = match (total.take(), item, &function) {
            (Some(total), Some(item), Some(join)) => Some(host.call(join, vec![total, item])?),
            (Some(total), Some(item), None) => Some(host.binary(Operator::Add, &total, &item)?),
            (_, first_or_end, _) => first_or_end,
        };
        Ok(total.clone())
    })
}

pub fn pairwise(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let mut previous = None;
    adapted(evaluator, [&call[0]], move |host, cursors| {
        while let Some(item) = host.advance(&mut cursors[0])? {
            if let Some(previous) = previous.replace(item.clone()) {
                return host
                    .collection(Shape::Tuple, vec![previous, item])
                    .map(Some);
            }
        }
        Ok(None)
    })
}

pub fn product(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let factors = call
        .rest
        .iter()
        .map(|factor| evaluator.gather(factor))
        .try_collect()?;
    let repeat = call.get("repeat").map_or(Ok(1), Value::natural)?;
    Ok(Lazy::arranging(Arrangement::Product { factors, repeat })?.into())
}

pub fn choices(evaluator: &mut Evaluator, call: &Call, how: Arranging) -> Outcome<Value> {
    let values = evaluator.gather(&call[0])?;
    let size = match call.get("r") {
        None | Some(Value::None) if how == Arranging::Permutations => values.len(),
        _ => call[1].natural()?,
    };
    Ok(Lazy::arranging(Arrangement::Choices { how, values, size })?.into())
}

/// Python's views of a dict compare unlike any list, so these are iterators, which do not compare.
pub fn view(dict: &Value, view: View) -> Outcome<Value> {
    let mut lazy = Lazy::new(by_keys(dict.clone(), view), dict.weight())?;
    lazy.viewed = Some(dict.clone());
    Ok(lazy.into())
}
