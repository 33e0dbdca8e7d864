//! The work on one priority level: branch and bound from above and cores from below, in turns.
//!
//! Each side has an engine of its own where that is possible, since the two learn different things
//! and slow each other down. They pass on what they fix for good.

use super::cores::Cores;
use super::descent::Descent;
use super::exclusive::restate;
use super::share::{Share, Side};
use super::tactic::{Goal, Runner, Tactic, sweep};
use super::totaliser::unfold_rows;
use crate::engine::{Engine, Status};
use crate::literal::Lit;
use crate::theory::Objective;
use crate::worker::Search;
use crate::{Config, SolveError, Technique};

/// An engine of more variables is not worth the memory of a copy.
const LARGEST_COPIED: usize = 2_000_000;
/// A side that is still at work after this long unfolds rows.
const TICKS_BEFORE_UNFOLDING: u64 = 2_000_000;

/// The engine of the side that is resting.
struct Spare {
    engine: Engine,
    /// Only the variables below this mean the same in both.
    common: usize,
    /// By side: how much of its trail the other has been told.
    told: [usize; 2],
}

impl Spare {
    /// Takes the engine of a side that is going to rest, and gives its own with the other's news.
    /// Returns whether there was any.
    fn relieve(&mut self, engine: &mut Engine, resting: Side) -> bool {
        let fixed = &engine.trail().lits()[..engine.trail().end_of(0)];
        let told = std::mem::replace(&mut self.told[resting as usize], fixed.len());
        let mut news = fixed[told..].to_vec();
        engine.trade_places(&mut self.engine);
        let is_news =
            |&lit: &Lit| lit.var().index() < self.common && engine.trail().fixed(lit) != Some(true);
        news.retain(is_news);
        (news.iter()).for_each(|&lit| _ = engine.root().add_clause(&[lit], None));
        !news.is_empty()
    }
}

pub(super) struct Level {
    objective: Objective,
    descent: Option<Runner<Descent>>,
    cores: Option<Runner<Cores>>,
    share: Share,
    /// Made when the cores get their first turn, unless the sides share an engine.
    spare: Option<Spare>,
    shares_engine: bool,
    /// By side: the ticks after which it unfolds rows.
    unfold_at: [u64; 2],
    /// The cost that the open questions were asked for.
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
        // A propagator follows one trail.
        let copies = search.external.is_none() && engine.trail().variables() <= LARGEST_COPIED;
        let unfold_at = match config.uses(Technique::Unfolding) {
            true => TICKS_BEFORE_UNFOLDING + sweep(engine),
            false => u64::MAX,
        };
        Self {
            share: Share::new(only, objective.constant, sweep(engine)),
            objective,
            descent: None,
            cores: None,
            spare: None,
            shares_engine: only.is_none() && !copies,
            unfold_at: [unfold_at; 2],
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
        if std::mem::replace(&mut self.best, goal.best) > goal.best {
            self.share.note_better_model();
            self.interrupt();
        }
        if self.share.left() == 0 {
            self.change_sides(&mut search.engine, goal);
        }
        let (before, budget) = (search.engine.ticks(), budget.min(self.share.left()));
        let status = match self.share.side() {
            Side::Above => self.run_descent(search, goal, budget, config)?,
            Side::Below => self.run_cores(search, goal, budget, config)?,
        };
        let ticks = search.engine.ticks() - before + 1;
        self.share.charge(ticks);
        if let Some(cores) = &self.cores {
            self.share.note_bound(cores.tactic.lower());
        }
        Ok((status, ticks))
    }

    /// Whether the side at work should unfold rows now. It does so once.
    fn take_unfolding(&mut self) -> bool {
        let at = &mut self.unfold_at[self.share.side() as usize];
        let due = self.share.spent() > *at;
        if due {
            *at = u64::MAX;
        }
        due
    }

    fn run_descent(
        &mut self,
        search: &mut Search,
        goal: Goal<'_>,
        budget: u64,
        config: &Config,
    ) -> Result<Status, SolveError> {
        let (unfolds, engine) = (self.take_unfolding(), &mut search.engine);
        let start = || {
            Runner::new(Descent::new(
                &self.objective,
                engine,
                goal,
                self.shares_engine,
                config,
            ))
        };
        let runner = self.descent.get_or_insert_with(start);
        if unfolds {
            runner.tactic.unfold(engine);
            runner.interrupt();
        }
        let status = runner.run(search, goal, budget)?;
        if let Some(met) = runner.tactic.verdict.take() {
            self.share.note_verdict(met);
        }
        Ok(status)
    }

    fn run_cores(
        &mut self,
        search: &mut Search,
        goal: Goal<'_>,
        budget: u64,
        config: &Config,
    ) -> Result<Status, SolveError> {
        let (unfolds, engine) = (
            self.take_unfolding() && !self.shares_engine,
            &mut search.engine,
        );
        let start = || Runner::new(Cores::new(&self.objective, engine, config));
        let runner = self.cores.get_or_insert_with(start);
        if unfolds {
            unfold_rows(engine, None);
            runner.interrupt();
        }
        runner.run(search, goal, budget)
    }

    fn interrupt(&mut self) {
        self.descent.iter_mut().for_each(Runner::interrupt);
        self.cores.iter_mut().for_each(Runner::interrupt);
    }

    fn change_sides(&mut self, engine: &mut Engine, goal: Goal<'_>) {
        let resting = self.share.side();
        self.share.turn(goal.best);
        let Some(descent) = &mut self.descent else {
            return;
        };
        if resting == Side::Below && descent.tactic.challenge.is_none() {
            descent.tactic.challenge = self.share.take_challenge();
            if descent.tactic.challenge.is_some() {
                descent.abandon();
            }
        }
        if self.shares_engine {
            descent.tactic.release_phases(engine, goal.model);
            return self.interrupt();
        }
        let spare = self.spare.get_or_insert_with(|| {
            let mut copy = engine.clone();
            descent.tactic.withdraw(&mut copy);
            descent.tactic.release_phases(&mut copy, goal.model);
            Spare {
                common: copy.trail().variables(),
                told: [copy.trail().len(); 2],
                engine: copy,
            }
        });
        if spare.relieve(engine, resting) {
            self.interrupt();
        }
    }

    /// Keeps the level at its optimum from now on.
    pub fn close(mut self, engine: &mut Engine, optimum: i64, model: &[Lit]) {
        engine.assume(&[]);
        if let Some(descent) = &self.descent {
            descent.tactic.release_phases(engine, model);
        }
        if let Some(cores) = &mut self.cores
            && (self.spare.is_none() || self.share.side() == Side::Below)
        {
            cores.tactic.harden(engine, optimum);
        }
        self.objective.limit(engine, optimum);
    }
}
