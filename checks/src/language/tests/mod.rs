mod batch;
mod meaning;

use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};
use skeletal_core::{Number, Trapezoid};

use super::{Definition, Evaluator, Program, Scope};
use crate::case::{Case, Settings};
use crate::error::Located;

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(240_806_923),
        failure_persistence: None,
        ..Config::default()
    }
}

const DEFINITIONS: [&str; 3] = [
    "lean(g, j) = g[j] - g[0]",
    "fib(j) = j if j < 2 else fib(j-1) + fib(j-2)",
    "endless(j) = endless(j + 1)",
];

fn scope(text: &str, (n, m, c): (usize, &str, &str)) -> Result<Scope, String> {
    let definitions =
        DEFINITIONS.map(|text| Definition::parse(&Located::new("test", text)).unwrap());
    let program = Program::new(&Located::new("test", text), &definitions, &[])
        .map_err(|error| error.to_string())?;
    let (m, c): (Number, Number) = (m.parse().unwrap(), c.parse().unwrap());
    let case = Case {
        k: Some(n / 2),
        ..Case::new(
            Trapezoid::new(n, m.clone(), c.clone()),
            skeletal_core::Group::generated_by_one_and([&m, &c]).unwrap(),
        )
    };
    Ok(Scope::new(Arc::new(program), case, Settings::default()))
}

/// The value's text or the error's, on a stack as large as the program's.
fn evaluate(text: &str, parameters: (usize, &str, &str)) -> Result<String, String> {
    let run = || {
        let scope = scope(text, parameters)?;
        Evaluator::new(&scope)
            .run(&[])
            .map(|value| value.to_string())
            .map_err(|fault| scope.program.error(&fault).to_string())
    };
    std::thread::scope(|threads| {
        std::thread::Builder::new()
            .stack_size(crate::harness::STACK_BYTES)
            .spawn_scoped(threads, run)
            .unwrap()
            .join()
            .unwrap()
    })
}
