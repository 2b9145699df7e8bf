//! Exact values, the groups that they lie in, and scaling to integers.

mod element;
mod fractions;
mod group;
mod number;
mod parse;
mod scaled;

pub use element::Element;
pub use group::Group;
pub use number::Number;
pub use parse::ParseError;
pub use scaled::Scaled;
