//! All that there is to say of one graph, or of one object.

mod graph;
mod object;
mod words;

pub use graph::{Configurations, GraphFacts, GraphQuestion};
pub use object::{ObjectFacts, ObjectQuestion};
