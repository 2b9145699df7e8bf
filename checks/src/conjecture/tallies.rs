//! The tallies of a conjecture's pieces, as the named sums that shards and journals hold.

use skeletal_core::Number;

use crate::job::Sums;
use crate::language::{Datum, Tally};

/// A sum's name is its tally in JSON.
pub fn stored(tallies: Vec<(Tally, Number)>) -> Sums {
    let mut sums = Sums::default();
    for (tally, count) in tallies {
        let name = serde_json::to_string(&tally).expect("a tally holds no map");
        sums.add(name, count);
    }
    sums
}

/// It fails with the name of a sum that stands for no tally.
pub fn read(sums: &Sums) -> Result<Vec<(Tally, Number)>, &str> {
    let read = |(name, count): (_, &Number)| {
        let tally = of_first_edition(name).or_else(|| serde_json::from_str(name).ok());
        Ok((tally.ok_or(name)?, count.clone()))
    };
    sums.under("").map(read).collect()
}

/// The first release named a sum by the place of its scan and the printed value.
fn of_first_edition(name: &str) -> Option<Tally> {
    match name {
        "elements" => Some(Tally::Elements),
        "probed" => Some(Tally::Probed),
        _ => {
            let (place, printed) = name.split_once(' ')?;
            let place = place.parse().ok()?;
            Some(match Datum::from_printed(printed) {
                Some(datum) => Tally::Value(place, datum),
                None => Tally::Unordered(place),
            })
        }
    }
}
