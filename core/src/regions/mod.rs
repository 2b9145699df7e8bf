//! Deciding piecewise linear claims over ℝ.
//!
//! A claim runs on [`Linear`] forms in unknown reals. A comparison that the constraints so far
//! leave open splits the run in two. Each finished run is a *region*: a polyhedron, with strict
//! and weak faces, on which the run is the same at every point. The regions cover the unknowns.
//!
//! ```
//! use skeletal_core::families::Family;
//! use skeletal_core::regions::{Exploration, Linear, Unknowns};
//! use skeletal_core::{Group, Trapezoid};
//!
//! // Lemma 16: each class has one Dyck vector.
//! let trapezoid = Trapezoid::new(3, Linear::from(1), Linear::from(1));
//! let claim = |unknowns: &mut Unknowns| {
//!     let g = unknowns.member(Family::S, &trapezoid, &Group::Reals).unwrap();
//!     trapezoid.class(&g).iter().filter(|h| trapezoid.is_dyck(h)).count() == 1
//! };
//! let mut exploration = Exploration::new(u64::MAX);
//! while exploration.advance() {
//!     assert_eq!(exploration.run(claim), Ok(true));
//! }
//! ```

mod comparisons;
mod constraint;
mod exploration;
mod farkas;
mod interval;
mod linear;
mod polyhedron;
mod search;
mod simplex;
mod survey;
mod unknowns;
mod witness;

pub use exploration::{Branch, Exploration, Halt, halt, spend, steps_left};
pub use interval::{Cut, Interval, Intervals, Side};
pub use linear::{Linear, common_denominator};
pub use survey::{Forecast, branches, forecast};
pub use unknowns::{Point, Unknowns};
