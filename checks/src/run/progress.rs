//! What is known of a task: the pieces that are done, joined in a way that does not depend on their order.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Task;
use crate::job::{Conclusion, Findings, Piece, Stop, Sums};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    /// The objects and the counted steps of each piece that is done.
    pub pieces: BTreeMap<u64, (u64, u64)>,
    steps: u64,
    sums: Sums,
    /// That of the first piece that stopped.
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<(u64, Stop)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    findings: Option<Findings>,
}

impl Progress {
    pub fn of_piece(
        index: u64,
        Piece {
            objects,
            steps,
            sums,
            stop,
            findings,
        }: Piece,
    ) -> Self {
        Self {
            pieces: [(index, (objects, steps))].into(),
            steps,
            sums,
            stop: stop.map(|stop| (index, stop)),
            findings,
        }
    }

    /// Joins the progress of other pieces.
    pub fn absorb(&mut self, other: Self) {
        self.pieces.extend(other.pieces);
        self.steps = self.steps.saturating_add(other.steps);
        self.sums.absorb(other.sums);
        self.stop = self
            .stop
            .take()
            .into_iter()
            .chain(other.stop)
            .min_by_key(|(index, _)| *index);
        self.findings = self.findings.take().or(other.findings);
    }

    /// Whether a piece is not done, and could still change the outcome.
    pub fn needs(&self, index: u64, budget: u64) -> bool {
        let is_after_stop = self.stop.as_ref().is_some_and(|(stop, _)| index > *stop);
        let is_past_budget = self.steps > budget
            && self
                .pieces
                .last_key_value()
                .is_some_and(|(last, _)| index > *last);
        !(is_after_stop || is_past_budget || self.pieces.contains_key(&index))
    }

    /// The objects up to the first stop, and that stop. `None` if a piece before it is missing.
    fn in_order(&self, task: &Task) -> Option<(u64, Option<Stop>)> {
        let (mut objects, mut steps) = (0_u64, 0_u64);
        for index in 0..task.pieces {
            let (more_objects, more_steps) = self.pieces.get(&index)?;
            (objects, steps) = (
                objects.saturating_add(*more_objects),
                steps.saturating_add(*more_steps),
            );
            match &self.stop {
                Some((stopped, stop)) if *stopped == index => {
                    return Some((objects, Some(stop.clone())));
                }
                _ if steps > task.settings.budget => {
                    return Some((objects, Some(Stop::over_budget())));
                }
                _ => {}
            }
        }
        Some((objects, (task.pieces == 0).then(Stop::over_budget)))
    }

    pub fn has_error(&self) -> bool {
        matches!(self.stop, Some((_, Stop::Error(_))))
    }

    pub fn ends_in_error(&self, task: &Task) -> bool {
        self.has_error() && matches!(self.in_order(task), Some((_, Some(Stop::Error(_)))))
    }

    /// `None` if a piece that matters is missing.
    pub fn conclusion(&self, task: &Task) -> Option<Conclusion> {
        Some(match (self.in_order(task)?, self.findings.clone()) {
            ((objects, None), None) => task.job.conclude(objects, &self.sums),
            ((objects, stop), findings) => Conclusion {
                objects,
                stop,
                findings: findings.unwrap_or_default(),
            },
        })
    }
}
