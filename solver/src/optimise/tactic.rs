//! A way to optimise one priority level, as a series of questions to an engine.
//!
//! Asking may change the engine and hearing the answer may not, so that a model is still on the
//! trail when it is reported. A question that was interrupted is simply asked again.

use crate::SolveError;
use crate::engine::{Engine, Status};
use crate::literal::Lit;
use crate::worker::Search;

/// What is known and wanted at the level in hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal<'a> {
    /// No model that is still wanted costs less.
    pub lower: i64,
    /// The cost of the best model; more than `lower`.
    pub best: i64,
    /// No model that is still wanted costs more: `best`, or one less at the last level.
    pub limit: i64,
    /// The best model, on the variables that all engines have in common.
    pub model: &'a [Lit],
}

/// About the ticks of a search that meets no conflict.
pub(super) fn sweep(engine: &Engine) -> u64 {
    10 * engine.trail().variables() as u64
}

#[derive(Debug)]
pub(super) enum Answer {
    Model,
    /// These assumptions cannot hold together. Without any, no model is still wanted.
    Core(Vec<Lit>),
    /// The tactic's patience ran out.
    Unknown,
}

pub(super) trait Tactic {
    /// Sets the engine's assumptions, and returns how many ticks the answer is worth.
    fn ask(&mut self, engine: &mut Engine, goal: Goal<'_>) -> u64;

    /// Takes the answer to the last question, which took `ticks`.
    fn hear(&mut self, answer: Answer, ticks: u64);

    /// No model that is still wanted costs less.
    fn lower(&self) -> i64;
}

/// A tactic at work.
pub(super) struct Runner<T> {
    pub tactic: T,
    /// The patience for the question that the engine is set up for, if there is one.
    patience: Option<u64>,
    /// The ticks that went into the open question.
    waited: u64,
}

impl<T: Tactic> Runner<T> {
    pub fn new(tactic: T) -> Self {
        Self {
            tactic,
            patience: None,
            waited: 0,
        }
    }

    /// Has the open question asked again, because the goal or the engine has changed.
    pub fn interrupt(&mut self) {
        self.patience = None;
    }

    /// Gives up the open question, so that the next one has its patience in full.
    pub fn abandon(&mut self) {
        (self.patience, self.waited) = (None, 0);
    }

    /// Works on one question for at most about `budget` ticks.
    pub fn run(
        &mut self,
        search: &mut Search,
        goal: Goal<'_>,
        budget: u64,
    ) -> Result<Status, SolveError> {
        let ask = || self.tactic.ask(&mut search.engine, goal);
        let patience = *self.patience.get_or_insert_with(ask);
        if self.tactic.lower() >= goal.best {
            return Ok(Status::Exhausted);
        }
        let before = search.engine.ticks();
        let status = search.run(budget.min(patience.saturating_sub(self.waited)))?;
        self.waited += search.engine.ticks() - before;
        let answer = match status {
            Status::Model => Answer::Model,
            Status::Exhausted => Answer::Core(search.engine.core().to_vec()),
            Status::Paused if self.waited >= patience => Answer::Unknown,
            Status::Paused => return Ok(status),
        };
        self.patience = None;
        self.tactic.hear(answer, std::mem::take(&mut self.waited));
        Ok(status)
    }
}
