//! One thread's search: an engine, its external propagators, and what it is looking for.

use crate::SolveError;
use crate::engine::{Engine, Status};
use crate::external::External;
use crate::minimality::Scout;
use crate::optimise::{Bounds, Optimiser};
use crate::specialist::Specialists;

/// What a stretch of search came to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The trail is a model.
    Model,
    /// No model is lexicographically cheaper than this.
    LowerBound(Vec<i64>),
    /// There is no model, no further one, or no better one.
    Exhausted,
    Paused,
}

/// An engine with its external propagators.
pub(crate) struct Search {
    pub engine: Engine,
    pub external: Option<External>,
}

impl Search {
    /// Searches for about `budget` ticks; see [`Engine::search`].
    pub fn run(&mut self, budget: u64) -> Result<Status, SolveError> {
        self.engine.search(budget, self.external.as_mut())
    }
}

pub(crate) struct Worker {
    pub search: Search,
    /// Present from the first model on, until the optimum is proven.
    pub optimiser: Option<Optimiser>,
    /// Present until the first model, if the theory suits them.
    pub specialists: Option<Specialists>,
    /// Present until the first model, while it may help.
    pub scout: Option<Scout>,
    /// What it found while another worker's finding was being reported.
    pub unreported: Option<Progress>,
}

impl Worker {
    pub fn new(engine: Engine, external: Option<External>) -> Self {
        Self {
            search: Search { engine, external },
            optimiser: None,
            specialists: None,
            scout: None,
            unreported: None,
        }
    }

    /// Searches for about `budget` ticks.
    pub fn advance(&mut self, bounds: &Bounds, budget: u64) -> Result<Progress, SolveError> {
        if let Some(optimiser) = &mut self.optimiser {
            return optimiser.advance(&mut self.search, bounds, budget);
        }
        if let Some(specialists) = &mut self.specialists {
            specialists.take_turns(&mut self.search.engine, budget);
        }
        let engine = &mut self.search.engine;
        self.scout.take_if(|scout| !scout.take_turn(engine, budget));
        Ok(match self.search.run(budget)? {
            Status::Model => Progress::Model,
            Status::Exhausted => Progress::Exhausted,
            Status::Paused => Progress::Paused,
        })
    }
}
