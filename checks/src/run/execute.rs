//! Hands pieces to the threads, in order.

use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;

use super::{Journal, Plan, Progress, Shard, Task};
use crate::error::{Error, Result};
use crate::job::{Conclusion, Scan, Share, Stop};
use crate::language::locked;
use crate::watch::{Event, Watch};

/// A task's tables, built by the first thread that needs them and dropped by the last.
type Started<'a> = Arc<OnceLock<Result<Scan<'a>, Stop>>>;

struct Dispatcher<'a> {
    plan: &'a Plan,
    shard: Option<Shard>,
    progress: Vec<Progress>,
    task: usize,
    piece: u64,
    started: Started<'a>,
    /// No task after one that ends in an error matters.
    last_task: usize,
    steps_done: u64,
}

impl<'a> Dispatcher<'a> {
    fn is_wanted(&self, task: usize, piece: u64) -> bool {
        let Task {
            place, settings, ..
        } = self.plan.tasks[task];
        self.shard.is_none_or(|shard| shard.owns(place, piece))
            && self.progress[task].needs(piece, settings.budget)
    }

    fn piece_steps(&self, task: usize) -> u64 {
        let task = &self.plan.tasks[task];
        (task.estimate.steps / task.pieces.max(1)).saturating_add(1000)
    }

    fn steps_left(&self, task: usize) -> u64 {
        ((0..self.plan.tasks[task].pieces)
            .filter(|&piece| self.is_wanted(task, piece))
            .count() as u64)
            .saturating_mul(self.piece_steps(task))
    }

    fn next(&mut self) -> Option<(usize, u64, Started<'a>)> {
        loop {
            let task = self
                .plan
                .tasks
                .get(self.task)
                .filter(|_| self.task <= self.last_task)?;
            if let Some(piece) =
                (self.piece..task.pieces).find(|&piece| self.is_wanted(self.task, piece))
            {
                self.piece = piece + 1;
                return Some((self.task, piece, Arc::clone(&self.started)));
            }
            (self.task, self.piece, self.started) = (self.task + 1, 0, Arc::default());
        }
    }

    fn finish(&mut self, task: usize, piece: Progress) {
        self.progress[task].absorb(piece);
        self.steps_done = self.steps_done.saturating_add(self.piece_steps(task));
        if self.shard.is_none() && self.progress[task].ends_in_error(&self.plan.tasks[task]) {
            self.last_task = self.last_task.min(task);
        }
    }
}

/// Does the pieces that `progress` lacks: all of them, or a shard's.
pub fn execute(
    plan: &Plan,
    shard: Option<Shard>,
    progress: Vec<Progress>,
    journal: Option<&Journal>,
) -> Result<Vec<Progress>> {
    let watch = Watch::current();
    let dispatcher = Dispatcher {
        plan,
        shard,
        progress,
        task: 0,
        piece: 0,
        started: Arc::default(),
        last_task: usize::MAX,
        steps_done: 0,
    };
    let total = (0..plan.tasks.len())
        .map(|task| dispatcher.steps_left(task))
        .fold(0, u64::saturating_add);
    let dispatcher = Mutex::new(dispatcher);
    let may_go_on = || {
        watch.check()?;
        journal.map_or(Ok(()), Journal::check)
    };
    let work = || -> Result<()> {
        while let Some((number, index, started)) = { locked(&dispatcher).next() } {
            let task = &plan.tasks[number];
            let done = locked(&dispatcher).steps_done;
            watch.tell(Event::Progress {
                done,
                total,
                case: &task.key,
            });
            let piece = match started.get_or_init(|| task.job.start()) {
                Ok(scan) => scan(Share {
                    index,
                    of: task.pieces,
                }),
                Err(stop) => stop.clone().into(),
            };
            // A piece that was cut short by cancelling says nothing, and must not be kept.
            may_go_on()?;
            let piece = Progress::of_piece(index, piece);
            journal.inspect(|journal| journal.record(task.place, &piece));
            locked(&dispatcher).finish(number, piece);
        }
        Ok(())
    };
    let outcome = match &plan.tasks[..] {
        // The other threads stay free for the piece's own use.
        [only] if only.pieces == 1 => work(),
        _ => rayon::broadcast(|_| work()).into_iter().collect(),
    };
    watch.tell(Event::Finished);
    outcome?;
    Ok(std::mem::take(&mut locked(&dispatcher).progress))
}

/// Each task's outcome, or the first error.
pub fn conclude(plan: &Plan, progress: &[Progress]) -> Result<Vec<Conclusion>> {
    let conclusions: Vec<Option<Conclusion>> = plan
        .tasks
        .par_iter()
        .zip(progress)
        .map(|(task, progress)| progress.conclusion(task))
        .collect();
    Watch::current().check()?;
    let checked = |(conclusion, task): (Option<Conclusion>, &Task)| match conclusion {
        None => Err(Error::incomplete(format!(
            "a piece of `{}` is missing",
            task.key
        ))),
        Some(Conclusion {
            stop: Some(Stop::Error(error)),
            ..
        }) => Err(error),
        Some(conclusion) => Ok(conclusion),
    };
    conclusions
        .into_iter()
        .zip(&plan.tasks)
        .map(checked)
        .collect()
}
