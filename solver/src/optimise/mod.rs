//! Finds cheaper and cheaper models, one priority level after the other.
//!
//! Invariant: whatever is added to the engine for good holds in every model that is
//! lexicographically cheaper than the best so far. Such a model is called wanted.

mod ceiling;
mod cores;
mod descent;
mod exclusive;
mod ledger;
mod level;
mod neighbourhood;
mod share;
mod tactic;
mod totaliser;

use crate::engine::{Engine, Status};
use crate::kernel::Trail;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use crate::worker::{Progress, Search};
use crate::{Config, OptStrategy, SolveError};
use level::Level;
use share::Side;
use tactic::Goal;

/// What is known of the optimum, highest priority first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bounds {
    /// The costs of the best model so far; empty before the first.
    pub best: Vec<i64>,
    /// No model is lexicographically cheaper.
    pub lower: Vec<i64>,
    /// The best model that this solver has found, if any, on the variables of the theory.
    pub model: Vec<Lit>,
}

impl Objective {
    pub(crate) fn cost(&self, trail: &Trail) -> i64 {
        let paid = self.terms.iter().filter(|term| trail.is_true(term.lit));
        self.constant + paid.map(|term| term.weight).sum::<i64>()
    }

    /// Allows no higher cost from now on.
    pub(crate) fn limit(&self, engine: &mut Engine, limit: i64) {
        let (terms, bound) = self.savings(limit);
        engine.root().add_at_least(Lit::TRUE, &terms, bound);
    }

    /// "The cost is at most `limit`", as terms that must reach a bound.
    fn savings(&self, limit: i64) -> (Vec<Term>, i64) {
        let negate = |&Term { lit, weight }: &Term| Term { lit: !lit, weight };
        let total: i64 = self.terms.iter().map(|term| term.weight).sum();
        let terms = self.terms.iter().map(negate).collect();
        (terms, self.constant + total - limit)
    }
}

/// Prepares an engine for the search for a first model, which no optimiser takes part in.
pub(crate) fn prefer_cheap_phases(engine: &mut Engine, objectives: &[Objective]) {
    let terms = objectives.iter().rev().flat_map(|level| &level.terms);
    terms.for_each(|term| engine.suggest(!term.lit));
}

pub(crate) struct Optimiser {
    objectives: Vec<Objective>,
    config: Config,
    /// The one side that this thread works from, if it does not take turns.
    only: Option<Side>,
    /// The optima of the levels that are done.
    optima: Vec<i64>,
    level: Option<Level>,
}

impl Optimiser {
    pub fn new(objectives: &[Objective], config: &Config, thread: usize) -> Self {
        let only = match config.opt_strategy {
            OptStrategy::BranchAndBound => Some(Side::Above),
            OptStrategy::CoreGuided => Some(Side::Below),
            OptStrategy::Auto => [None, Some(Side::Above), Some(Side::Below)][thread % 3],
        };
        Self {
            objectives: objectives.to_vec(),
            config: config.clone(),
            only,
            optima: Vec::new(),
            level: None,
        }
    }

    /// Works for about `budget` ticks, or until it has a model that is better than `bounds.best`.
    pub fn advance(
        &mut self,
        search: &mut Search,
        bounds: &Bounds,
        mut budget: u64,
    ) -> Result<Progress, SolveError> {
        loop {
            let Some(goal) = self.next_goal(&mut search.engine, bounds) else {
                return Ok(Progress::Exhausted);
            };
            if budget == 0 || self.config.control.stopped().is_some() {
                return Ok(self.report(goal.lower, bounds));
            }
            let Some(level) = &mut self.level else {
                let objective = &self.objectives[self.optima.len()];
                self.level = Some(Level::new(objective, search, self.only, &self.config));
                continue;
            };
            let (status, ticks) = level.run(search, goal, budget, &self.config)?;
            budget = budget.saturating_sub(ticks);
            let costs = (self.objectives.iter()).map(|level| level.cost(search.engine.trail()));
            if status == Status::Model && costs.lt(bounds.best.iter().copied()) {
                return Ok(Progress::Model);
            }
        }
    }

    /// Closes the levels whose bounds have met. `None` if there is no better model.
    fn next_goal<'a>(&mut self, engine: &mut Engine, bounds: &'a Bounds) -> Option<Goal<'a>> {
        while !engine.is_inconsistent() && bounds.best.starts_with(&self.optima) {
            let index = self.optima.len();
            let (objective, best) = (&self.objectives[index], bounds.best[index]);
            let is_last = index + 1 == self.objectives.len();
            let mut lower = self.level.as_ref().map_or(objective.constant, Level::lower);
            if bounds.lower.starts_with(&self.optima) {
                lower = lower.max(bounds.lower[index]);
            }
            if lower < best {
                return Some(Goal {
                    lower,
                    best,
                    limit: best - i64::from(is_last),
                    model: &bounds.model,
                });
            }
            match self.level.take() {
                // Only a model that was found elsewhere can cost less than the lower bound.
                _ if is_last || lower > best => break,
                Some(level) => level.close(engine, best, &bounds.model),
                None => objective.limit(engine, best),
            }
            self.optima.push(best);
        }
        None
    }

    /// The lower bound, if it is news, given the one of the level in hand.
    fn report(&self, lower: i64, bounds: &Bounds) -> Progress {
        let later = self.objectives[self.optima.len() + 1..].iter();
        let known = self.optima.iter().copied().chain([lower]);
        let lower: Vec<i64> = known.chain(later.map(|level| level.constant)).collect();
        match lower > bounds.lower {
            true => Progress::LowerBound(lower),
            false => Progress::Paused,
        }
    }
}
