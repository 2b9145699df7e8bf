//! A case's parameters by name: n, k, m, c and the user's own.

use skeletal_core::Number;

use crate::case::Case;
use crate::config::Flags;

/// The largest size of a parameter that a formula may use. Products of three still fit 64 bits.
pub const LARGEST: i64 = 1_000_000;

pub fn names(case: &Case) -> Vec<String> {
    let standard = ["n", "k", "m", "c"]
        .into_iter()
        .filter(|name| value(case, name).is_some());
    let own = case.lets.iter().map(|(name, _)| name.as_str());
    standard.chain(own).map(str::to_owned).collect()
}

pub fn value(case: &Case, name: &str) -> Option<Number> {
    let count = |count: usize| Number::from(count as i64);
    match name {
        "n" => case.has_n.then(|| count(case.n())),
        "k" => case.k.map(count),
        "m" => Some(case.trapezoid.m.clone()),
        "c" => Some(case.trapezoid.c.clone()),
        _ => case
            .lets
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, value)| value.clone()),
    }
}

/// The flags with one value for a parameter. `None` if its values follow from something else, as
/// those of `-k n-1` do, since another value might then mean nothing.
pub fn with_value(flags: &Flags, name: &str, value: i64) -> Option<Flags> {
    let is_plain = |text: &str| !text.replace("step", "").contains(char::is_alphabetic);
    let mut flags = flags.clone();
    let mut value = value.to_string();
    let text = match name {
        "n" if flags.vertices.is_some() => {
            value = (value.parse::<i64>().ok()? + 1).to_string();
            (flags.graph, flags.graph_file, flags.edges, flags.sink) = (None, None, None, None);
            flags.vertices.as_mut()?
        }
        "n" if flags.has_graphs() => return None,
        "n" => flags.n.get_or_insert_default(),
        "k" => flags.k.as_mut()?,
        "m" => flags.m.as_mut()?,
        "c" => flags.c.as_mut()?,
        _ => {
            let own = |text: &&mut String| text.split('=').next().map(str::trim) == Some(name);
            let text = flags.lets.iter_mut().rfind(own)?;
            is_plain(text.split_once('=')?.1).then(|| *text = format!("{name}={value}"))?;
            return Some(flags);
        }
    };
    is_plain(text).then(|| *text = value)?;
    Some(flags)
}
