//! How `stat` is given its object, and so what a formula calls the object's parts.

use itertools::Itertools;

use super::trials::{Object, Trial};
use crate::discover::printing::renamed;
use crate::discover::values::entries;
use crate::error::{Error, Result};
use crate::language::Datum;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// `stat(g)`: an area vector, a function, a configuration or a path.
    Vector,
    /// `stat(g, w)`: a labeled path.
    Labeled,
    /// `stat(g)`, where g is the pair of a labeled path.
    Pair,
}

impl Shape {
    pub fn of(trials: &[Trial]) -> Result<Self> {
        let shape = |object: &Object| match &object[..] {
            [only] => Some(match Datum::of(only).as_ref().and_then(entries) {
                Some([g, w]) if entries(g).and(entries(w)).is_some() => Self::Pair,
                _ => Self::Vector,
            }),
            [_, _] => Some(Self::Labeled),
            _ => None,
        };
        let shapes = trials.iter().flat_map(|trial| &trial.objects).map(shape);
        shapes.into_iter().all_equal_value().ok().flatten().ok_or_else(|| {
            Error::new("stat takes one kind of object: a vector, as in stat(g), or a labeled path, as in stat(g, w)")
        })
    }

    pub fn variables(self) -> &'static [&'static str] {
        match self {
            Self::Vector | Self::Pair => &["g"],
            Self::Labeled => &["g", "w"],
        }
    }

    /// A formula in the vector g and the labels w, in this shape's variables.
    pub fn formula(self, text: &str) -> String {
        match self {
            Self::Vector | Self::Labeled => text.to_owned(),
            Self::Pair => renamed(&renamed(text, "g", "g[0]"), "w", "g[1]"),
        }
    }

    /// The vector and any labels, if they are integers and of one length.
    pub fn integers(self, object: &Object) -> Option<Vec<Vec<i64>>> {
        let arguments: Vec<Datum> = object.iter().map(Datum::of).collect::<Option<_>>()?;
        let parts = match self {
            Self::Vector | Self::Labeled => &arguments,
            Self::Pair => entries(&arguments[0])?,
        };
        let integer = |entry: &Datum| match entry {
            Datum::Int(integer) => Some(*integer),
            _ => None,
        };
        let vector = |part| entries(part)?.iter().map(integer).collect();
        let vectors: Vec<Vec<i64>> = parts.iter().map(vector).collect::<Option<_>>()?;
        vectors.iter().map(Vec::len).all_equal().then_some(vectors)
    }
}
