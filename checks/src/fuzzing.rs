//! What the fuzzers and the property tests call. It is no part of the stable interface.

use skeletal_core::graphs::{Budget, Complex};
use skeletal_core::{Group, Number};

pub use crate::language::fuzzing::{expression, file};

/// Reads a text as a number and as a group. A short one must read back as itself.
pub fn number(text: &str) {
    if let Some(number) = text
        .parse::<Number>()
        .ok()
        .filter(|number| number.bits() < 1000)
    {
        assert_eq!(number.to_string().parse(), Ok(number));
    }
    if let Ok(group) = text.parse::<Group>() {
        assert!(group.contains(&0.into()));
    }
}

/// Reads bytes as a file of graphs, each of which must then be usable.
pub fn graphs(bytes: &[u8]) {
    let text = crate::reading::decode(bytes).unwrap_or_default();
    for named in crate::graph_files::read_all("fuzz", &text).unwrap_or_default() {
        let graph = named
            .graph(named.labels.len() - 1)
            .expect("a graph that was read is valid");
        let reduction = graph.reduce(
            &vec![(-1).into(); graph.sites()],
            &Complex::FULL,
            &mut Budget::new(100_000),
        );
        assert!(
            reduction
                .into_iter()
                .flat_map(|reduction| reduction.configuration)
                .all(|chips| chips >= 0.into())
        );
    }
}
