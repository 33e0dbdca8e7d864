//! Finds cheaper and cheaper models, one priority level after the other.
//!
//! Invariant: whatever is added to the engine for good holds in every model that is
//! lexicographically cheaper than the best so far.

use crate::engine::{Engine, Status};
use crate::kernel::{RowId, Trail};
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use crate::worker::{Progress, Search};
use crate::{Config, SolveError};

/// What is known of the optimum, highest priority first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bounds {
    /// The costs of the best model so far; empty before the first.
    pub best: Vec<i64>,
    /// No model is lexicographically cheaper.
    pub lower: Vec<i64>,
}

impl Objective {
    pub(crate) fn cost(&self, trail: &Trail) -> i64 {
        let paid = self.terms.iter().filter(|term| trail.is_true(term.lit));
        self.constant + paid.map(|term| term.weight).sum::<i64>()
    }

    /// "The cost is at most `limit`", as terms that must reach a bound.
    pub(crate) fn savings(&self, limit: i64) -> (Vec<Term>, i64) {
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

/// The demand that one level be cheaper than `below`, while `guard` is assumed.
struct Demand {
    guard: Lit,
    row: RowId,
    below: i64,
}

pub(crate) struct Optimiser {
    objectives: Vec<Objective>,
    level: usize,
    demand: Option<Demand>,
}

impl Optimiser {
    pub fn new(objectives: &[Objective], _config: &Config, _thread: usize) -> Self {
        Self {
            objectives: objectives.to_vec(),
            level: 0,
            demand: None,
        }
    }

    /// Works for about `budget` ticks. A model that is no better than `bounds.best` is ignored.
    pub fn advance(
        &mut self,
        search: &mut Search,
        bounds: &Bounds,
        budget: u64,
    ) -> Result<Progress, SolveError> {
        let Some(objective) = self.objectives.get(self.level) else {
            return Ok(Progress::Exhausted);
        };
        let (engine, best) = (&mut search.engine, bounds.best[self.level]);
        let demand = self.demand.get_or_insert_with(|| {
            let guard = engine.add_variable().positive();
            let (terms, bound) = objective.savings(best);
            engine.assume(&[guard]);
            let row = engine.root().add_bound(guard, &terms, bound + 1);
            let below = best;
            Demand { guard, row, below }
        });
        if best < demand.below {
            engine.root().raise(demand.row, demand.below - best);
            demand.below = best;
        }
        Ok(match search.run(budget)? {
            Status::Model => Progress::Model,
            Status::Paused => Progress::Paused,
            Status::Exhausted => {
                let (terms, bound) = objective.savings(best);
                let kernel = search.engine.root();
                kernel.add_clause(&[!demand.guard], None);
                kernel.add_at_least(Lit::TRUE, &terms, bound);
                self.demand = None;
                self.level += 1;
                let open = self.objectives[self.level..].iter();
                let proven = bounds.best[..self.level].iter().copied();
                Progress::LowerBound(proven.chain(open.map(|level| level.constant)).collect())
            }
        })
    }
}
