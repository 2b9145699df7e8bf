//! The `skeletal` program: it verifies the theorems of Backman, Charbonneau, Loehr, Mullins, O'Connor
//! and Warrington, *Skeletal generalizations of Dyck paths, parking functions, and chip-firing games*,
//! and tests conjectures about them.
//!
//! Its interface is the command line, the config format and the JSON. The mathematics is a library
//! of its own, `skeletal-core`.

mod as_text;
mod case;
mod claims;
mod cli;
mod config;
mod conjecture;
mod discover;
mod error;
mod figures;
#[doc(hidden)]
pub mod fuzzing;
mod graph_files;
mod harness;
mod inspect;
mod job;
mod listing;
mod reading;
mod real;
mod regions;
mod report;
mod run;
mod text;
mod watch;

use skeletal_language as language;

pub use cli::{main, main_with};
pub use config::Flags;
pub use discover::{Discoveries, Discovery, Guess, GuessQuestion, Guesses, Obstruction, Side};
pub use error::{Error, ErrorKind, Span};
pub use harness::{Delivery, Harness, Output, Report, Verification};
pub use inspect::{Configurations, GraphFacts, GraphQuestion, ObjectFacts, ObjectQuestion};
pub use run::{Event, Shard};
