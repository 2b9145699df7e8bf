//! The outcome of a run, which owns all that it needs.

use crate::job::Conclusion;
use crate::report::Results;
use crate::run::Plan;

/// The verdicts of one config, or of one claim, on all its cases.
pub struct Report {
    pub(super) name: String,
    plan: Plan,
    conclusions: Vec<Conclusion>,
}

impl Report {
    pub(super) fn new(name: String, plan: Plan, conclusions: Vec<Conclusion>) -> Self {
        Self {
            name,
            plan,
            conclusions,
        }
    }

    pub(crate) fn results(&self) -> Results<'_> {
        Results::new(&self.plan, self.conclusions.clone())
    }
}
