//! What the fuzzers and the property tests call. It is no part of the stable interface.

use std::sync::Arc;

use skeletal_core::graphs::{Budget, Complex};
use skeletal_core::{Group, Number, Trapezoid};

use crate::case::{Case, Settings};
use crate::error::Located;
use crate::language::{Evaluator, Program, Scope, Value};

/// Evaluates a text on a small budget. A value must read back as itself.
pub fn expression(text: &str) {
    let Ok(program) = Program::new(&Located::new("fuzz", text), &[], &[]) else {
        return;
    };
    let case = Case {
        k: Some(1),
        ..Case::new(Trapezoid::new(3, 1.into(), 2.into()), Group::integers())
    };
    let (program, settings) = (
        Arc::new(program),
        Settings {
            budget: 2_000_000,
            ..Settings::default()
        },
    );
    match Evaluator::new(&Scope::new(Arc::clone(&program), case, settings)).run(&[]) {
        Ok(value) if value.weight() < 1000 => {
            assert_eq!(Value::read(&value.to_string()), Ok(value))
        }
        Ok(_) => {}
        Err(fault) => assert!(program.error(&fault).to_string().starts_with("error")),
    }
}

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
