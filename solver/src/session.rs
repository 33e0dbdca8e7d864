//! Leads the workers through one search after another: a first model, then better ones, then
//! further ones or consequences.

use crate::consequences::Consequences;
use crate::engine::{Engine, Status, Tuning};
use crate::external::Setup;
use crate::literal::Lit;
use crate::optimise::{Bounds, Optimiser, prefer_cheap_phases};
use crate::problem::Problem;
use crate::specialist::Specialists;
use crate::worker::{Progress, Search, Worker};
use crate::{Config, Event, Mode, OptMode, Propagator, Reuse, SolveError, Statistics, portfolio};
use cardinal_formats::{Literal, Program, StopReason};
use hashbrown::HashSet;
use std::sync::Arc;

/// A larger theory is simplified only after plain search has failed to solve it quickly.
const LARGEST_SIMPLIFIED_AT_ONCE: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Nothing has been searched, and the theory may still be simplified.
    Untouched,
    /// The assumptions are yet to be made.
    Fresh,
    FirstModel,
    /// A first model has been reported, and the optimisers are yet to start.
    BeforeOptimising,
    Optimising,
    /// Models or consequences are being listed; `true` right after one was reported.
    Listing(bool),
    Exhausted,
}

pub(crate) struct Session {
    config: Config,
    pub problem: Problem,
    /// The first holds the last model, and any propagators.
    workers: Vec<Worker>,
    stage: Stage,
    assumptions: Vec<Literal>,
    /// The engine from before optimisation added its bounds, if it will be needed again.
    pristine: Option<Engine>,
    pub bounds: Bounds,
    pub proven_optimal: bool,
    pub consequences: Option<Consequences>,
    pub core: Vec<Literal>,
    models: u64,
    /// The work of engines that are gone.
    past_work: Statistics,
}

impl Session {
    pub fn new(
        mut problem: Problem,
        program: &Program,
        config: Config,
        propagators: Vec<Box<dyn Propagator>>,
    ) -> Result<Self, SolveError> {
        let mut engine = problem.engine(&config);
        let setup = match propagators.is_empty() {
            true => None,
            false => {
                let numbering = Arc::make_mut(&mut problem.numbering);
                let setup = Setup::new(propagators, program.outputs(), numbering, engine.trail());
                Some(setup.map_err(SolveError::Propagator)?)
            }
        };
        // Only a search for one plain model can be tried first and begun again after simplifying.
        let can_wait = setup.is_none()
            && problem.theory.objectives.is_empty()
            && config.reuse != Reuse::Incremental;
        if !can_wait {
            if !engine.is_inconsistent() && problem.theory.size() <= LARGEST_SIMPLIFIED_AT_ONCE {
                let kept = setup
                    .as_ref()
                    .map_or(Some(&[][..]), |s| s.frozen.as_deref());
                engine = problem.simplify(&engine, kept, &config).0;
            }
            problem.release();
        }
        let external = setup.map(|setup| setup.finish(Arc::clone(&problem.numbering)));
        let external = external.transpose().map_err(SolveError::Propagator)?;
        let mut worker = Worker::new(engine, external);
        worker.scout = can_wait.then(|| problem.scout(program, &config)).flatten();
        Ok(Self {
            config,
            assumptions: problem.defaults.clone(),
            problem,
            workers: vec![worker],
            stage: if can_wait {
                Stage::Untouched
            } else {
                Stage::Fresh
            },
            pristine: None,
            bounds: Bounds::default(),
            proven_optimal: false,
            consequences: None,
            core: Vec::new(),
            models: 0,
            past_work: Statistics::default(),
        })
    }

    pub fn engine(&self) -> &Engine {
        &self.workers[0].search.engine
    }

    fn search(&mut self) -> &mut Search {
        &mut self.workers[0].search
    }

    pub fn optimises(&self) -> bool {
        !self.problem.theory.objectives.is_empty()
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.problem.sizes;
        statistics.add_work(self.past_work);
        (self.workers.iter()).for_each(|w| statistics.add_work(w.search.engine.statistics()));
        statistics
    }

    pub fn is_exhausted(&self) -> bool {
        match (self.stage, &self.consequences) {
            (Stage::Listing(true), Some(consequences)) => consequences.is_final(),
            (Stage::Listing(true), None) => self.is_complete() && self.engine().is_last_model(),
            (stage, _) => stage == Stage::Exhausted,
        }
    }

    /// Whether the engine's models are all of the program's.
    fn is_complete(&self) -> bool {
        self.config.reuse != Reuse::OneModel
            || self.proven_optimal
            || (self.problem.numbering.eliminated == 0 && self.problem.sizes.symmetry_clauses == 0)
    }

    pub fn restart(&mut self, assumptions: &[Literal]) -> Result<(), SolveError> {
        self.dismiss_helpers();
        if let Some(mut consequences) = self.consequences.take() {
            consequences.retire(&mut self.search().engine);
        }
        self.restore_pristine()?;
        let assumed: HashSet<_> = assumptions.iter().map(|literal| literal.atom()).collect();
        let defaults = self.problem.defaults.iter();
        let defaults = defaults.filter(|literal| !assumed.contains(&literal.atom()));
        self.assumptions = defaults.chain(assumptions).copied().collect();
        self.stage = Stage::Fresh;
        (self.bounds, self.proven_optimal, self.models) = (Bounds::default(), false, 0);
        self.core.clear();
        Ok(())
    }

    pub fn outbid(&mut self, costs: &[i64]) {
        let levels = self.problem.theory.objectives.len();
        if !self.optimises() || self.lists_optima() || costs.len() != levels {
            return;
        }
        if self.stage == Stage::Fresh {
            self.begin();
        }
        match self.stage {
            Stage::FirstModel => self.stage = Stage::BeforeOptimising,
            Stage::BeforeOptimising | Stage::Optimising if costs < &self.bounds.best[..] => {}
            _ => return,
        }
        self.bounds.best = costs.to_vec();
    }

    pub fn step(&mut self) -> Result<Event, SolveError> {
        loop {
            match self.stage {
                Stage::Untouched => self.try_unsimplified()?,
                Stage::Fresh => self.begin(),
                Stage::BeforeOptimising => self.begin_optimising(),
                Stage::Listing(true) => self.leave_model()?,
                Stage::Exhausted => return Ok(Event::Exhausted),
                Stage::Optimising if self.bounds.lower >= self.bounds.best => {
                    self.end_optimising()?
                }
                Stage::FirstModel | Stage::Optimising | Stage::Listing(false) => {
                    if let Some(event) = self.advance()? {
                        return Ok(event);
                    }
                }
            }
        }
    }

    /// Searches for about as long as simplifying would take, and simplifies if that was not enough.
    fn try_unsimplified(&mut self) -> Result<(), SolveError> {
        let budget = 100_000 + 4 * self.problem.theory.size() as u64;
        let (status, mut specialists) = self.search_with_specialists(budget)?;
        self.stage = Stage::FirstModel;
        if status == Status::Model {
            self.workers[0].unreported = Some(Progress::Model);
        } else if status == Status::Paused && self.config.control.stopped().is_none() {
            let engine = &mut self.workers[0].search.engine;
            self.past_work.add_work(engine.statistics());
            let renamed;
            (*engine, renamed) = self.problem.simplify(engine, Some(&[]), &self.config);
            let is_left = |lit: &Lit| !self.problem.numbering.is_eliminated(*lit);
            let renamed = |lit| Some(renamed.of(lit)).filter(is_left);
            specialists.iter_mut().for_each(|all| all.rename(renamed));
            (self.workers[0].scout.iter_mut()).for_each(|scout| scout.rename(renamed));
            self.workers[0].specialists = specialists;
            self.stage = Stage::Fresh;
        }
        self.problem.release();
        Ok(())
    }

    /// Searches for `budget` ticks, with the specialists' opening turns in between.
    fn search_with_specialists(
        &mut self,
        budget: u64,
    ) -> Result<(Status, Option<Specialists>), SolveError> {
        let head_start = Specialists::head_start(&self.problem.theory, budget);
        let status = self.search().run(head_start)?;
        if status != Status::Paused || self.config.control.stopped().is_some() {
            return Ok((status, None));
        }
        let engine = &mut self.workers[0].search.engine;
        let specialists = Specialists::open(&mut self.problem, engine, &self.config);
        let rest = match specialists.as_ref().is_some_and(Specialists::have_decided) {
            true => budget,
            false => budget - head_start,
        };
        Ok((self.search().run(rest)?, specialists))
    }

    fn assumed_lits(&self) -> Vec<Lit> {
        let lit = |&literal: &Literal| self.problem.numbering.lit(literal);
        self.assumptions.iter().map(lit).collect()
    }

    fn begin(&mut self) {
        let assumed = self.assumed_lits();
        let objectives = &self.problem.theory.objectives;
        let engine = &mut self.workers[0].search.engine;
        engine.assume(&assumed);
        prefer_cheap_phases(engine, objectives);
        self.bounds.lower = objectives.iter().map(|level| level.constant).collect();
        self.recruit_helpers();
        self.stage = Stage::FirstModel;
    }

    fn recruit_helpers(&mut self) {
        if self.config.threads < 2 || self.search().external.is_some() {
            return;
        }
        self.search().engine.export(true);
        for thread in 1..self.config.threads {
            let mut engine = self.engine().clone();
            engine.retune(Tuning::new(&self.config, thread));
            self.workers.push(Worker::new(engine, None));
        }
    }

    fn dismiss_helpers(&mut self) {
        for helper in self.workers.drain(1..) {
            self.past_work.add_work(helper.search.engine.statistics());
        }
        let worker = &mut self.workers[0];
        (worker.optimiser, worker.specialists, worker.unreported) = (None, None, None);
        worker.scout = None;
        worker.search.engine.export(false);
    }

    fn advance(&mut self) -> Result<Option<Event>, SolveError> {
        let describe = |conflicts: u64| {
            let Bounds { best, lower, .. } = &self.bounds;
            let line = format!("solving: {conflicts} conflicts, {} models", self.models);
            match best.is_empty() {
                true => line,
                false => format!("{line}, cost {best:?}, lower bound {lower:?}"),
            }
        };
        let control = &self.config.control;
        let (finder, progress) =
            portfolio::run(&mut self.workers, &self.bounds, control, &describe)?;
        self.workers.swap(0, finder);
        match progress {
            Progress::Model => self.take_model(),
            Progress::LowerBound(lower) => self.take_lower_bound(lower),
            Progress::Exhausted => self.take_exhaustion().map(|()| None),
            Progress::Paused => {
                let reason = self.config.control.stopped();
                Ok(Some(Event::Stopped(
                    reason.unwrap_or(StopReason::Interrupt),
                )))
            }
        }
    }

    fn take_model(&mut self) -> Result<Option<Event>, SolveError> {
        let improving = self.optimises() && !self.proven_optimal;
        if improving {
            let trail = self.engine().trail();
            let levels = self.problem.theory.objectives.iter();
            let costs: Vec<i64> = levels.map(|level| level.cost(trail)).collect();
            if self.stage == Stage::Optimising && costs >= self.bounds.best {
                return Ok(None);
            }
            let variables = self.problem.sizes.variables as usize;
            let in_theory = |lit: &Lit| lit.var().index() <= variables;
            self.bounds.model = trail.lits().iter().copied().filter(in_theory).collect();
            self.bounds.best = costs;
            if self.stage == Stage::FirstModel {
                self.stage = Stage::BeforeOptimising;
            }
            if self.config.mode != Mode::Models {
                return Ok(None);
            }
        } else {
            self.dismiss_helpers();
            self.stage = Stage::Listing(true);
            self.record_consequences();
        }
        self.models += 1;
        let Search { engine, external } = &mut self.workers[0].search;
        if let Some(external) = external {
            external.tell_model(engine.trail())?;
            if improving {
                external.tell_all(|one| one.upper_bound(&self.bounds.best))?;
            }
        }
        Ok(Some(Event::Model))
    }

    fn record_consequences(&mut self) {
        if self.config.mode != Mode::Models {
            let start = || Consequences::new(&self.problem.shown, self.config.mode == Mode::Brave);
            let consequences = self.consequences.get_or_insert_with(start);
            consequences.record(self.workers[0].search.engine.trail());
        }
    }

    fn take_lower_bound(&mut self, lower: Vec<i64>) -> Result<Option<Event>, SolveError> {
        let lower = lower.min(self.bounds.best.clone());
        if lower <= self.bounds.lower {
            return Ok(None);
        }
        if let Some(external) = &mut self.search().external {
            external.tell_all(|one| one.lower_bound(&lower))?;
        }
        self.bounds.lower = lower;
        Ok((self.bounds.lower < self.bounds.best).then_some(Event::LowerBound))
    }

    fn take_exhaustion(&mut self) -> Result<(), SolveError> {
        if self.stage == Stage::Optimising {
            return self.take_lower_bound(self.bounds.best.clone()).map(drop);
        }
        if self.stage == Stage::FirstModel {
            let mut blamed: HashSet<Lit> = self.engine().core().iter().copied().collect();
            let numbering = &self.problem.numbering;
            let is_blamed = |literal: &Literal| blamed.remove(&numbering.lit(*literal));
            self.core = self.assumptions.iter().copied().filter(is_blamed).collect();
        }
        self.stage = Stage::Exhausted;
        Ok(())
    }

    fn leave_model(&mut self) -> Result<(), SolveError> {
        if self.consequences.is_some() {
            let assumed = self.assumed_lits();
            if let Some(consequences) = &mut self.consequences {
                consequences.demand_change(&mut self.workers[0].search.engine, &assumed);
            }
        } else if self.config.project {
            let engine = &mut self.workers[0].search.engine;
            engine.next_projected_branch(&self.problem.projection);
        } else if self.config.reuse != Reuse::OneModel || self.proven_optimal || self.is_exhausted()
        {
            self.search().engine.next_branch();
        } else {
            let cause = "the solver was set up to find one model only";
            return Err(SolveError::Unsupported(cause.to_owned()));
        }
        self.stage = Stage::Listing(false);
        Ok(())
    }

    fn lists_optima(&self) -> bool {
        self.config.opt_mode == OptMode::AllOptima || self.config.mode != Mode::Models
    }

    /// Puts a copy of the engine aside, so that this one can be given constraints for good.
    fn save_pristine(&mut self) {
        let Search { engine, external } = &mut self.workers[0].search;
        engine.assume(&[]);
        let mut copy = engine.clone();
        copy.take_statistics();
        copy.export(false);
        self.pristine = Some(copy);
        if let Some(external) = external {
            external.open_scope(engine.trail());
        }
    }

    fn restore_pristine(&mut self) -> Result<(), SolveError> {
        let Some(pristine) = self.pristine.take() else {
            return Ok(());
        };
        self.past_work.add_work(self.engine().statistics());
        let Search { engine, external } = self.search();
        *engine = pristine;
        if let Some(external) = external {
            let stored = external.close_scope()?;
            stored
                .into_iter()
                .for_each(|lits| engine.add_lemma(lits, true));
        }
        Ok(())
    }

    fn begin_optimising(&mut self) {
        if self.lists_optima() || self.config.reuse == Reuse::Incremental {
            self.save_pristine();
        }
        let assumed = self.assumed_lits();
        for (thread, worker) in self.workers.iter_mut().enumerate() {
            let engine = &mut worker.search.engine;
            engine.assume(&[]);
            (assumed.iter()).for_each(|&lit| _ = engine.root().add_clause(&[lit], None));
            let objectives = &self.problem.theory.objectives;
            worker.optimiser = Some(Optimiser::new(objectives, &self.config, thread));
            worker.unreported = None;
        }
        self.stage = Stage::Optimising;
    }

    fn end_optimising(&mut self) -> Result<(), SolveError> {
        self.proven_optimal = true;
        self.dismiss_helpers();
        self.stage = Stage::Exhausted;
        if !self.lists_optima() {
            return Ok(());
        }
        self.restore_pristine()?;
        if self.config.reuse == Reuse::Incremental {
            self.save_pristine();
        }
        let assumed = self.assumed_lits();
        let engine = &mut self.workers[0].search.engine;
        engine.assume(&assumed);
        for (objective, &optimum) in self.problem.theory.objectives.iter().zip(&self.bounds.best) {
            objective.limit(engine, optimum);
        }
        self.stage = Stage::Listing(false);
        Ok(())
    }
}
