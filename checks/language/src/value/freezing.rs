//! Copies that cannot change: to compare, to use as keys, and to share among threads.

use std::sync::Arc;

use itertools::Itertools;

use super::collections::check_depth;
use super::{Callable, Frame, Items, Meter, Value};
use crate::fault::{Outcome, invalid};
use crate::ir::Slot;

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Collections,
    /// What functions have captured too. An iterator is an error.
    Everything,
}

impl Value {
    /// The value with a snapshot in place of every collection that can change.
    #[inline]
    pub fn frozen(&self, meter: &mut Meter) -> Outcome<Self> {
        self.freeze(meter, Reach::Collections, 0)
    }

    /// The frozen value, if it can be a key of a set or dict.
    pub fn key(&self, meter: &mut Meter) -> Outcome<Self> {
        let key = self.frozen(meter)?;
        key.check_key().map(|()| key)
    }

    /// A copy that nothing can change, even through a function, if there is one.
    pub fn sealed(&self, meter: &mut Meter) -> Outcome<Option<Self>> {
        match self.freeze(meter, Reach::Everything, 0) {
            Err(fault) if !fault.is_over_budget() => Ok(None),
            sealed => sealed.map(Some),
        }
    }

    fn freeze(&self, meter: &mut Meter, reach: Reach, depth: usize) -> Outcome<Self> {
        if self.is_data() {
            return Ok(self.clone());
        }
        check_depth(depth)?;
        let mut inner = |value: &Self| value.freeze(meter, reach, depth + 1);
        match self {
            Self::Mutable(collection) => {
                Self::Items(collection.shape, collection.items(meter)?).freeze(meter, reach, depth)
            }
            Self::Items(shape, items) => {
                let values = items.values.iter().map(inner).try_collect()?;
                let items = Items::paid(meter, *shape, items.flavour.clone(), values)?;
                Ok(Self::Items(*shape, items))
            }
            Self::Lazy(_) if reach == Reach::Everything => invalid("an iterator cannot be shared"),
            Self::Function(function) if reach == Reach::Everything => match &**function {
                Callable::Method(method, object) => {
                    Ok(Callable::Method(*method, inner(object)?).into())
                }
                Callable::Closure(closure) => Ok(Callable::Closure(closure.sealed(inner)?).into()),
                _ => Ok(Self::Function(Arc::clone(function))),
            },
            _ => Ok(self.clone()),
        }
    }
}

impl Frame {
    /// A frame with sealed copies of these variables alone, if each has one.
    pub fn sealed(
        &self,
        meter: &mut Meter,
        slots: impl Iterator<Item = Slot>,
    ) -> Outcome<Option<Self>> {
        let mut sealed = Self::default();
        for slot in slots {
            let Some(value) = self.get(slot) else {
                continue;
            };
            match value.sealed(meter)? {
                Some(value) => sealed.declare(slot, value),
                None => return Ok(None),
            }
        }
        Ok(Some(sealed))
    }
}
