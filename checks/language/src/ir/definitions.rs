//! What an expression may name besides the built-ins.

use crate::source::{Diagnostic, Located};

#[derive(Clone, Debug)]
pub enum Definition {
    /// `head = body`, where the head is `f(g, j)` or a bare name.
    Expression { head: Located, body: Located },
    /// A file of Python. If the name of its origin ends in `.sage`, `^` is the power in it.
    File(Located),
    /// A further parameter, whose value each case gives.
    Parameter(String),
    /// `G`, which each case gives.
    Graph,
}

impl Definition {
    /// Reads `f(g) = EXPR`.
    pub fn parse(text: &Located) -> Result<Self, Diagnostic> {
        let Some(split) = text.text().find('=') else {
            return Err(text.diagnose("a definition has the form `f(g) = EXPR`"));
        };
        Ok(Self::Expression {
            head: text.part(0..split),
            body: text.part(split + 1..text.text().len()),
        })
    }

    /// The name that it defines, or that of its file.
    pub fn name(&self) -> &str {
        match self {
            Self::Expression { head, .. } => head.text().split('(').next().unwrap_or("").trim(),
            Self::File(text) => text.origin(),
            Self::Parameter(name) => name,
            Self::Graph => "G",
        }
    }
}
