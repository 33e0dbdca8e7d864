//! Core-guided search: assumes that nothing more is paid, and learns from each refusal.
//!
//! Heavy costs are assumed first and lighter ones join when those can be met (stratification:
//! Ansótegui, Bonet, Gabàs and Levy, 2012). Each core is made smaller before it is booked, and
//! each new counter is tried on its own (exhaustion: Ansótegui et al., 2013).

use super::ledger::Ledger;
use super::tactic::{Answer, Goal, Tactic, sweep};
use crate::engine::Engine;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use crate::{Config, Technique};
use std::cmp::Reverse;

/// The ticks that shrinking may take before extraction has earned any.
const FIRST_CREDIT: i64 = 200_000;
/// The ticks of shrinking that one of extraction earns.
const EARNINGS: i64 = 2;
/// The ticks of search that any attempt to shrink a core is worth.
const LEAST_PATIENCE: u64 = 20_000;
/// Weights this many times lighter than a stratum hardly bear on its optimum.
const DWARFING_RATIO: i64 = 16;

/// A core on its way to being booked.
#[derive(Debug)]
struct Shrinking {
    /// Paid literals that stay in the core.
    kept: Vec<Lit>,
    /// Those yet to be tried without, the next one last.
    doubtful: Vec<Lit>,
    /// The whole core is asked again, in the opposite order, as long as that shortens it.
    trimming: bool,
    patience: u64,
}

impl Shrinking {
    fn len(&self) -> usize {
        self.kept.len() + self.doubtful.len()
    }

    fn assumptions(&self) -> Vec<Lit> {
        let tried = self.doubtful.len() - usize::from(!self.trimming);
        let lits = self.kept.iter().chain(&self.doubtful[..tried]);
        lits.map(|&lit| !lit).collect()
    }

    fn narrow(&mut self, mut core: Vec<Lit>) {
        core.sort_unstable();
        for lits in [&mut self.kept, &mut self.doubtful] {
            lits.retain(|&lit| core.binary_search(&!lit).is_ok());
        }
    }
}

#[derive(Debug)]
enum Task {
    Extract,
    /// The last question had a model: there is more to assume.
    Widen,
    Shrink(Shrinking),
    /// Trying this counting literal alone.
    Exhaust(Lit),
}

pub(super) struct Cores {
    ledger: Ledger,
    task: Task,
    /// Entries of this weight or more are assumed.
    stratum: i64,
    /// New counting literals that are yet to be tried alone.
    untried: Vec<Lit>,
    /// The ticks that shrinking and exhaustion may still take; extraction earns them.
    credit: i64,
    /// The ticks that the last core took to find.
    last_effort: u64,
    /// About the ticks of a search that meets no conflict.
    sweep: u64,
    minimises: bool,
    hardens: bool,
}

impl Cores {
    pub fn new(objective: &Objective, engine: &Engine, config: &Config) -> Self {
        let mut cores = Self {
            ledger: Ledger::new(objective),
            task: Task::Extract,
            stratum: 1,
            untried: Vec::new(),
            credit: FIRST_CREDIT,
            last_effort: 0,
            sweep: sweep(engine),
            minimises: config.uses(Technique::CoreMinimisation),
            hardens: config.uses(Technique::Hardening),
        };
        if config.uses(Technique::Stratification) {
            cores.stratum = i64::MAX;
            cores.lower_stratum();
        }
        cores
    }

    /// Rules out what the cores show to cost more than `limit`.
    pub fn harden(&mut self, engine: &mut Engine, limit: i64) {
        self.ledger.open_counters(engine);
        self.ledger.tidy(engine, Some(limit));
    }

    /// The greatest weight that is not assumed.
    fn heaviest_left_out(&self) -> Option<i64> {
        let weights = self.ledger.entries().map(|term| term.weight);
        weights.filter(|&weight| weight < self.stratum).max()
    }

    fn lower_stratum(&mut self) {
        self.stratum = self.heaviest_left_out().map_or(1, |weight| weight / 2 + 1);
    }

    /// Assumes lighter entries before new counters, since the optimum of a stratum alone can be
    /// far harder than the whole. Only a stratum that dwarfs the rest is finished first.
    fn widen(&mut self, engine: &mut Engine) {
        let is_close = |weight: i64| weight >= self.stratum / DWARFING_RATIO;
        if self.ledger.has_waiting() && !self.heaviest_left_out().is_some_and(is_close) {
            self.untried = self.ledger.open_counters(engine);
        } else {
            self.lower_stratum();
        }
    }

    fn ask_for_core(&mut self, engine: &mut Engine, goal: Goal<'_>) -> u64 {
        if let Some(lit) = self.untried.pop().filter(|_| self.credit > 0) {
            self.task = Task::Exhaust(lit);
            return self.ask(engine, goal);
        }
        self.untried.clear();
        self.task = Task::Extract;
        self.ledger.tidy(engine, self.hardens.then_some(goal.limit));
        let entries = self.ledger.entries();
        let mut assumed: Vec<Term> = entries.filter(|term| term.weight >= self.stratum).collect();
        // Among equal weights the newest go first, so that cores build on the latest counters.
        assumed.reverse();
        assumed.sort_by_key(|term| Reverse(term.weight));
        let assumed: Vec<Lit> = assumed.iter().map(|term| !term.lit).collect();
        engine.root().ticks += assumed.len() as u64;
        engine.assume(&assumed);
        u64::MAX
    }

    fn patience(&self) -> u64 {
        self.sweep + LEAST_PATIENCE + self.last_effort / 4
    }

    fn book(&mut self, shrinking: &Shrinking, engine: &mut Engine) {
        let core = [&shrinking.kept[..], &shrinking.doubtful].concat();
        engine.root().add_clause(&core, None);
        match core[..] {
            [unit] => self.untried.extend(self.ledger.book_unit(unit, engine)),
            _ => self.ledger.book(&core),
        }
    }

    fn is_shrunk(&self, shrinking: &Shrinking) -> bool {
        let worthwhile = self.minimises && (shrinking.trimming || self.credit > 0);
        !worthwhile || shrinking.len() < 2 || shrinking.doubtful.is_empty()
    }

    fn shrink(&mut self, mut shrinking: Shrinking, answer: Answer) -> Task {
        let before = shrinking.len();
        match answer {
            Answer::Core(core) => shrinking.narrow(core),
            _ if shrinking.trimming => {}
            _ => shrinking.kept.extend(shrinking.doubtful.pop()),
        }
        if shrinking.trimming {
            shrinking.doubtful.reverse();
            shrinking.trimming = shrinking.len() < before;
            if !shrinking.trimming {
                // Dropping the lightest literals raises the weight of the core.
                (shrinking.doubtful).sort_by_key(|&lit| Reverse(self.ledger.weight(lit)));
            }
        }
        Task::Shrink(shrinking)
    }
}

impl Tactic for Cores {
    fn ask(&mut self, engine: &mut Engine, goal: Goal<'_>) -> u64 {
        match std::mem::replace(&mut self.task, Task::Extract) {
            Task::Extract => {}
            Task::Widen => self.widen(engine),
            Task::Shrink(shrinking) if self.is_shrunk(&shrinking) => self.book(&shrinking, engine),
            Task::Shrink(shrinking) => {
                engine.assume(&shrinking.assumptions());
                let patience = shrinking.patience;
                self.task = Task::Shrink(shrinking);
                return patience;
            }
            Task::Exhaust(lit) => {
                engine.assume(&[!lit]);
                self.task = Task::Exhaust(lit);
                return self.patience();
            }
        }
        self.ask_for_core(engine, goal)
    }

    fn hear(&mut self, answer: Answer, ticks: u64) {
        let task = std::mem::replace(&mut self.task, Task::Extract);
        match task {
            Task::Extract => self.credit += EARNINGS * ticks as i64,
            _ => self.credit -= ticks as i64,
        }
        self.task = match (task, answer) {
            (Task::Shrink(shrinking), answer) => self.shrink(shrinking, answer),
            (_, Answer::Core(core)) => {
                self.last_effort = ticks;
                Task::Shrink(Shrinking {
                    kept: Vec::new(),
                    doubtful: core.iter().rev().map(|&lit| !lit).collect(),
                    trimming: true,
                    patience: self.patience(),
                })
            }
            (Task::Extract, _) => Task::Widen,
            _ => Task::Extract,
        };
    }

    fn lower(&self) -> i64 {
        self.ledger.lower
    }
}
