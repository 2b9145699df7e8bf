//! Python's functions and methods that make or read a collection.

use std::sync::Arc;

use itertools::{Itertools, repeat_n};

use super::summaries::key_of;
use super::{Call, Evaluator, changes, iterators};
use crate::backends::plain::comparison::order;
use crate::backends::plain::iteration::View;
use crate::fault::{Outcome, invalid};
use crate::ir::{Comparison, Fold, Operator, Shape, costs};
use crate::value::{Cursor, Flavour, Gathered, Items, Lazy, Mutable, Range, Value};

pub fn convert(
    evaluator: &mut Evaluator,
    call: &Call,
    shape: Shape,
    flavour: Flavour,
) -> Outcome<Value> {
    let values = call
        .get("values")
        .map(|values| evaluator.gather(values))
        .transpose()?;
    evaluator.flavoured(shape, flavour, values.unwrap_or_default())
}

/// The values in the order of their keys. Equal ones keep their order.
fn in_order(
    evaluator: &mut Evaluator,
    values: Vec<Value>,
    keys: &[Value],
    is_reversed: bool,
) -> Outcome<Vec<Value>> {
    let weight = keys.iter().map(Value::weight).sum();
    evaluator.spend(costs::sorting(keys.len() as u64, weight))?;
    let mut places = (0..keys.len()).collect_vec();
    places.sort_by(|&a, &b| {
        let order = keys[a].cmp(&keys[b]);
        if is_reversed { order.reverse() } else { order }
    });
    // The order of keys is total, and is Python's where neighbours can be compared.
    for (&a, &b) in places.iter().tuple_windows() {
        order(&keys[a], &keys[b])?;
    }
    Ok(places
        .into_iter()
        .map(|place| values[place].clone())
        .collect())
}

/// By the call's `key` and `reverse`.
pub fn sorted(evaluator: &mut Evaluator, values: &Value, call: &Call) -> Outcome<Vec<Value>> {
    let values = evaluator.gather(values)?;
    let mut keys = Gathered::default();
    for value in &values {
        let key = key_of(evaluator, call, value)?.key(&mut evaluator.meter)?;
        keys.push(&mut evaluator.meter, key)?;
    }
    let is_reversed = evaluator.truth(call.get("reverse").unwrap_or(&Value::None))?;
    in_order(evaluator, values, &keys.into_values(), is_reversed)
}

/// The pairs of a dict, or the items of an iterable, each of which must be a pair.
pub fn pairs(evaluator: &mut Evaluator, source: &Value) -> Outcome<Vec<[Value; 2]>> {
    let items = match evaluator.viewed(source)? {
        Value::Items(Shape::Dict, items) => items.values.clone(),
        _ => evaluator.gather(source)?,
    };
    let pair = |item: &Value| {
        evaluator
            .gather(item)?
            .try_into()
            .or_else(|_| item.is_not("a pair"))
    };
    items.iter().map(pair).collect()
}

pub fn dict(evaluator: &mut Evaluator, call: &Call, flavour: Flavour) -> Outcome<Value> {
    let pairs = call
        .get("pairs")
        .map(|source| pairs(evaluator, source))
        .transpose()?;
    let pairs = pairs
        .into_iter()
        .flatten()
        .map(Value::tuple)
        .try_collect()?;
    evaluator.flavoured(Shape::Dict, flavour, pairs)
}

pub fn counter(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let empty = evaluator.items(Shape::Dict, Flavour::Counter, Vec::new())?;
    let counts = Mutable::value(Shape::Dict, empty);
    if let Some(values) = call.given_value("values") {
        changes::count(evaluator, &counts, Operator::Add, values)?;
    }
    if evaluator.program().mutates() {
        Ok(counts)
    } else {
        evaluator.viewed(&counts)
    }
}

/// Where a value stands in a sequence.
pub fn places_of(evaluator: &mut Evaluator, sequence: &Value, x: &Value) -> Outcome<Vec<usize>> {
    if !sequence.has_places() {
        return sequence.is_not("a tuple, list or range");
    }
    let mut places = Vec::new();
    for (place, entry) in evaluator.gather(sequence)?.iter().enumerate() {
        if evaluator.compare(Comparison::Equal, entry, x)? {
            places.push(place);
        }
    }
    Ok(places)
}

pub fn absent<T>(collection: &Value, x: &Value) -> Outcome<T> {
    invalid(format!("{x} is not in {}", collection.described()))
}

pub fn index_of(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let mut places = places_of(evaluator, &call[0], &call[1])?.into_iter();
    let bounds = [call.get("start").cloned(), call.get("stop").cloned(), None];
    let allowed = Range::slicing(call[0].length().unwrap_or(0), &bounds)?;
    match places.find(|&place| allowed.contains(place as i64)) {
        Some(place) => Ok(place.into()),
        None => absent(&call[0], &call[1]),
    }
}

pub fn count(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    Ok(places_of(evaluator, &call[0], &call[1])?.len().into())
}

pub fn copy(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    match evaluator.viewed(&call[0])? {
        Value::Items(shape, items) if shape != Shape::Tuple => {
            evaluator.flavoured(shape, items.flavour.clone(), items.values.clone())
        }
        other => other.is_not("a list, set or dict"),
    }
}

fn checked_dict(value: &Value) -> Outcome<&Value> {
    match value.shape() {
        Some(Shape::Dict) => Ok(value),
        _ => value.is_not("a dict"),
    }
}

pub fn view(call: &Call, view: View) -> Outcome<Value> {
    iterators::view(checked_dict(&call[0])?, view)
}

pub fn get(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let found = checked_dict(&call[0])?.lookup(&call[1].key(&mut evaluator.meter)?);
    Ok(found
        .or_else(|| call.get("default").cloned())
        .unwrap_or(Value::None))
}

fn counts(evaluator: &mut Evaluator, call: &Call) -> Outcome<Arc<Items>> {
    match evaluator.viewed(&call[0])? {
        Value::Items(_, items) if matches!(items.flavour, Flavour::Counter) => Ok(items),
        other => other.is_not("a Counter"),
    }
}

pub fn most_common(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let counts = counts(evaluator, call)?;
    let keys = counts.pairs().map(|(_, count)| count.clone()).collect_vec();
    let mut pairs = in_order(evaluator, counts.values.clone(), &keys, true)?;
    if let Some(j) = call.given_value("j") {
        pairs.truncate(j.machine_integer()?.max(0) as usize);
    }
    evaluator.collection(Shape::List, pairs)
}

pub fn total(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    counts(evaluator, call)?;
    evaluator.fold_items(Fold::Sum, &view(call, View::Values)?, None)
}

pub fn elements(evaluator: &mut Evaluator, call: &Call) -> Outcome<Value> {
    let counts = counts(evaluator, call)?;
    let mut runs = Vec::new();
    for (key, count) in counts.pairs() {
        runs.push(repeat_n(
            key.clone(),
            count.machine_integer()?.max(0) as usize,
        ));
    }
    Ok(Lazy::new(Cursor::of(runs.into_iter().flatten()), counts.weight)?.into())
}

/// The set whose method is called, and its other arguments as sets.
fn sets(evaluator: &mut Evaluator, call: &Call) -> Outcome<(Value, Vec<Value>)> {
    if call[0].shape() != Some(Shape::Set) && !matches!(call[0], Value::Family(_)) {
        return call[0].is_not("a set");
    }
    let as_set = |other: &Value| match (other, other.shape()) {
        (Value::Family(_), _) | (_, Some(Shape::Set)) => Ok(other.clone()),
        _ => evaluator.fold_items(Fold::Set, other, None),
    };
    Ok((
        call[0].clone(),
        call.given().skip(1).map(as_set).try_collect()?,
    ))
}

/// `set.union(...)` and its kin.
pub fn combined(evaluator: &mut Evaluator, call: &Call, operator: Operator) -> Outcome<Value> {
    match sets(evaluator, call)? {
        (_, others) if others.is_empty() => copy(evaluator, call),
        (set, others) => others
            .iter()
            .try_fold(set, |set, other| evaluator.binary(operator, &set, other)),
    }
}

pub fn compared(evaluator: &mut Evaluator, call: &Call, comparison: Comparison) -> Outcome<Value> {
    let (set, others) = sets(evaluator, call)?;
    evaluator
        .compare(comparison, &set, &others[0])
        .map(Value::Bool)
}
