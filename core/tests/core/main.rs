//! Tests of the public library.

mod algebra;
mod critical_family;
mod families;
mod graphs;
mod numbers;
mod regions;
mod sagemath;
mod samples;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(240_806_923),
        failure_persistence: None,
        ..Config::default()
    }
}
