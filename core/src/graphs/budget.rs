//! A bound on work, so that a hard input ends in an error instead of a long wait.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::GraphError;

/// The steps that a computation may still take. A step is roughly a nanosecond of one core, and
/// the count is the same on every machine.
#[derive(Clone, Debug)]
pub struct Budget {
    left: u64,
    stop: Option<Arc<AtomicBool>>,
}

impl Budget {
    /// A budget of so many steps.
    pub fn new(steps: u64) -> Self {
        Self {
            left: steps,
            stop: None,
        }
    }

    /// A budget that would last for centuries.
    pub fn unlimited() -> Self {
        Self::new(u64::MAX)
    }

    /// The steps that are left.
    pub fn left(&self) -> u64 {
        self.left
    }

    /// The same budget, which runs out as soon as another thread sets the flag.
    pub fn until(self, stop: Arc<AtomicBool>) -> Self {
        Self {
            stop: Some(stop),
            ..self
        }
    }

    /// Gives some work a part of the budget, and pays for what it used.
    pub(super) fn with_at_most<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let given = steps.min(self.left);
        let mut part = Self {
            left: given,
            stop: self.stop.clone(),
        };
        let outcome = work(&mut part);
        self.left -= given - part.left;
        outcome
    }

    /// Pays for `count` operations of `steps` steps each.
    pub(super) fn spend(&mut self, count: usize, steps: u64) -> Result<(), GraphError> {
        if self
            .stop
            .as_ref()
            .is_some_and(|stop| stop.load(Ordering::Relaxed))
        {
            return Err(GraphError::OverBudget);
        }
        let total = steps.saturating_mul(count as u64);
        self.left = self.left.checked_sub(total).ok_or(GraphError::OverBudget)?;
        Ok(())
    }
}
