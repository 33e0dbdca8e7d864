//! The work on one priority level: branch and bound from above and cores from below, in turns.
//!
//! Each side has an engine of its own where that is possible, since the two learn different things
//! and slow each other down. They pass on what they fix for good.

use super::cores::Cores;
use super::descent::Descent;
use super::exclusive::restate;
use super::share::{Share, Side};
use super::tactic::{Goal, Runner, Tactic};
use crate::engine::{Engine, Status, knob};
use crate::theory::Objective;
use crate::worker::Search;
use crate::{Config, SolveError, Technique};

/// An engine of more variables is not worth the memory of a copy.
const LARGEST_COPIED: usize = 2_000_000;

/// The engine of the side that is resting.
struct Spare {
    engine: Engine,
    /// Only the variables below this mean the same in both.
    common: usize,
    /// By side: how much of its trail the other has been told.
    told: [usize; 2],
}

pub(super) struct Level {
    objective: Objective,
    descent: Option<Runner<Descent>>,
    cores: Option<Runner<Cores>>,
    share: Share,
    /// The side that last ran.
    side: Side,
    spare: Option<Spare>,
    shares_engine: bool,
    best: i64,
}

impl Level {
    /// With `only`, the other side never runs.
    pub fn new(
        objective: &Objective,
        search: &mut Search,
        only: Option<Side>,
        config: &Config,
    ) -> Self {
        let engine = &mut search.engine;
        engine.assume(&[]);
        let objective = match config.uses(Technique::ExclusiveCosts) {
            true => restate(engine, objective.clone()),
            false => objective.clone(),
        };
        let variables = engine.trail().variables();
        let copies =
            search.external.is_none() && variables <= LARGEST_COPIED && knob("COPY", 1.0) > 0.0;
        let spare = (only.is_none() && copies).then(|| Spare {
            engine: engine.clone(),
            common: variables,
            told: [engine.trail().len(); 2],
        });
        let share = Share::new(only, variables);
        Self {
            objective,
            descent: None,
            cores: None,
            side: share.side(),
            share,
            spare,
            shares_engine: only.is_none() && !copies,
            best: i64::MAX,
        }
    }

    /// No model that is still wanted costs less.
    pub fn lower(&self) -> i64 {
        let from_above = self.descent.as_ref().map(|runner| runner.tactic.lower());
        let from_below = self.cores.as_ref().map(|runner| runner.tactic.lower());
        from_above
            .max(from_below)
            .unwrap_or(self.objective.constant)
    }

    /// Works on one question for at most about `budget` ticks, and returns the ticks it took.
    pub fn run(
        &mut self,
        search: &mut Search,
        goal: Goal<'_>,
        budget: u64,
        config: &Config,
    ) -> Result<(Status, u64), SolveError> {
        if std::mem::replace(&mut self.best, goal.best) != goal.best {
            self.interrupt();
        }
        let proven = self
            .cores
            .as_ref()
            .map_or(self.objective.constant, |runner| runner.tactic.lower());
        self.share.observe(
            proven,
            goal.best,
            self.cores.as_ref().map_or(0, |runner| runner.tactic.booked),
        );
        if self.share.side() != self.side {
            self.change_sides(&mut search.engine);
        }
        let (objective, engine) = (&self.objective, &mut search.engine);
        let before = engine.ticks();
        let budget = budget.min(self.share.left());
        let status = match self.side {
            Side::Above => {
                let start = || Descent::new(objective, engine, goal, self.shares_engine, config);
                let runner = self.descent.get_or_insert_with(|| Runner::new({ start }()));
                runner.run(search, goal, budget)?
            }
            Side::Below => {
                let start = || Runner::new(Cores::new(objective, engine, config));
                self.cores
                    .get_or_insert_with(start)
                    .run(search, goal, budget)?
            }
        };
        let ticks = search.engine.ticks() - before + 1;
        self.share.charge(ticks);
        Ok((status, ticks))
    }

    fn interrupt(&mut self) {
        self.descent.iter_mut().for_each(Runner::interrupt);
        self.cores.iter_mut().for_each(Runner::interrupt);
    }

    fn change_sides(&mut self, engine: &mut Engine) {
        let resting = std::mem::replace(&mut self.side, self.share.side());
        let Some(spare) = &mut self.spare else {
            return self.interrupt();
        };
        let fixed = &engine.trail().lits()[..engine.trail().end_of(0)];
        let told = std::mem::replace(&mut spare.told[resting as usize], fixed.len());
        let mut news = fixed[told..].to_vec();
        engine.trade_places(&mut spare.engine);
        news.retain(|&lit| {
            lit.var().index() < spare.common && engine.trail().fixed(lit) != Some(true)
        });
        if !news.is_empty() && knob("UNITS", 1.0) > 0.0 {
            news.iter()
                .for_each(|&lit| _ = engine.root().add_clause(&[lit], None));
            self.interrupt();
        }
    }

    /// Keeps the level at its optimum from now on.
    pub fn close(mut self, engine: &mut Engine, optimum: i64) {
        engine.assume(&[]);
        if let Some(cores) = &mut self.cores
            && (self.spare.is_none() || self.side == Side::Below)
        {
            cores.tactic.harden(engine, optimum);
        }
        self.objective.limit(engine, optimum);
    }
}
