//! Core-guided search: assumes that nothing more is paid, and learns from each refusal.
//!
//! Heavy costs are assumed first and lighter ones join when those can be met (stratification:
//! Ansótegui, Bonet, Gabàs and Levy, 2012). Each new counter is tried on its own (exhaustion:
//! Ansótegui et al., 2013).

use super::ledger::Ledger;
use super::tactic::{Answer, Goal, Tactic, sweep};
use crate::engine::Engine;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use crate::{Config, Technique};
use std::cmp::Reverse;

/// The ticks that exhaustion may take before extraction has earned any.
const FIRST_CREDIT: i64 = 200_000;
/// The ticks of exhaustion that one of extraction earns.
const EARNINGS: i64 = 2;
/// The ticks of search that any attempt to exhaust a counter is worth.
const LEAST_PATIENCE: u64 = 20_000;
/// Weights this many times lighter than a stratum hardly bear on its optimum.
const DWARFING_RATIO: i64 = 16;

#[derive(Debug)]
enum Task {
    Extract,
    /// The last question had a model: there is more to assume.
    Widen,
    /// The last question had a core: one of these must be paid.
    Book(Vec<Lit>),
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
    /// The ticks that exhaustion may still take; extraction earns them.
    credit: i64,
    /// The ticks that the last core took to find.
    last_effort: u64,
    /// About the ticks of a search that meets no conflict.
    sweep: u64,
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

    fn book(&mut self, core: &[Lit], engine: &mut Engine) {
        engine.root().add_clause(core, None);
        match *core {
            [unit] => self.untried.extend(self.ledger.book_unit(unit, engine)),
            _ => self.ledger.book(core),
        }
    }
}

impl Tactic for Cores {
    fn ask(&mut self, engine: &mut Engine, goal: Goal<'_>) -> u64 {
        match std::mem::replace(&mut self.task, Task::Extract) {
            Task::Extract => {}
            Task::Widen => self.widen(engine),
            Task::Book(core) => self.book(&core, engine),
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
            (_, Answer::Core(core)) => {
                self.last_effort = ticks;
                Task::Book(core.iter().rev().map(|&lit| !lit).collect())
            }
            (Task::Extract, _) => Task::Widen,
            _ => Task::Extract,
        };
    }

    fn lower(&self) -> i64 {
        self.ledger.lower
    }
}
