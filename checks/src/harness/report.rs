//! The outcome of a run, which owns all that it needs.

use crate::job::Conclusion;
use crate::report::{Comparison, Results};
use crate::run::Plan;

/// The verdicts of one config, or of one claim, on all its cases.
pub struct Report {
    pub(super) name: String,
    plan: Plan,
    conclusions: Vec<Conclusion>,
    /// With the report on disk, where that was asked for.
    pub(super) comparison: Option<Comparison>,
}

impl Report {
    pub(super) fn new(name: String, plan: Plan, conclusions: Vec<Conclusion>) -> Self {
        Self {
            name,
            plan,
            conclusions,
            comparison: None,
        }
    }

    pub(crate) fn results(&self) -> Results<'_> {
        Results {
            comparison: self.comparison.clone(),
            ..Results::new(&self.plan, self.conclusions.clone())
        }
    }
}
