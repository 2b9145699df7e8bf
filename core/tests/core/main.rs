//! Tests of the public library.

mod algebra;
mod critical_family;
mod families;
mod graphs;
mod numbers;
mod regions;
mod sagemath;
mod samples;
