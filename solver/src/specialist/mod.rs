//! Methods that beat clause learning on theories that count, and take turns with it in the search
//! for a first model.
//!
//! They work on their own copy of the theory, as linear rows. A refutation of the rows refutes the
//! theory. A solution is only a path for the engine to follow, so every model is the engine's own.
//! Each method has an opening allowance, and then earns a share of the engine's work that depends
//! on how well it is doing.

mod accumulator;
mod automorphism;
mod cliques;
mod cutting;
mod inline;
mod landscape;
mod relaxation;
mod simplex;
mod slacks;
mod symmetry;
mod system;
#[cfg(test)]
mod tests;
mod walk;

use crate::engine::Engine;
use crate::kernel::Trail;
use crate::literal::{Lit, Var, normalise_clause};
use crate::problem::Problem;
use crate::theory::{Role, Theory};
use crate::{Config, Mode, Reuse, Statistics, Technique};
use cardinal_formats::Control;
use cutting::Cutting;
use relaxation::Relaxation;
use symmetry::Symmetry;
use system::System;
use walk::Walk;

/// Up to this size, any theory is worth a look.
const SMALL: usize = 50_000;
/// Beyond this size, only a theory that is mostly sums is.
const LARGE: usize = 1_500_000;
/// The ticks of an opening turn that is likely to settle the matter: some 10 ms.
const OPENING: u64 = 1_000_000;
/// The share of a method that is still saving up for its tables.
const WAITING_SHARE: f64 = 0.01;
/// A method rests until it has earned this many ticks, since each turn empties the caches.
const SHORTEST_TURN: i64 = 100_000;

enum Verdict {
    Refuted,
    /// A value for each variable of the system.
    Solved(Vec<bool>),
    GaveUp,
}

trait Method: Send {
    fn new(system: &System, seed: u64) -> Self
    where
        Self: Sized;

    /// Does a little work.
    fn step(&mut self, system: &System, counters: &mut Statistics) -> Option<Verdict>;

    /// The work so far, setting up included.
    fn ticks(&self) -> u64;

    /// The work that it deserves for each tick of the engine's.
    fn share(&self) -> f64;
}

type Build = fn(&System, u64) -> Box<dyn Method>;

fn build<M: Method + 'static>(system: &System, seed: u64) -> Box<dyn Method> {
    Box::new(M::new(system, seed))
}

/// A method and its account of work.
struct Account {
    build: Build,
    method: Option<Box<dyn Method>>,
    /// The credit that it needs before it is built.
    price: u64,
    credit: i64,
}

pub(crate) struct Specialists {
    system: System,
    /// The engine's literal for each variable of the system that it still has.
    lits: Vec<Option<Lit>>,
    symmetry: Option<Symmetry>,
    accounts: Vec<Account>,
    decided: bool,
    seed: u64,
    control: Control,
}

impl Specialists {
    /// How much of `budget` the engine gets to itself first: little, if sums are what matters.
    pub fn head_start(theory: &Theory, budget: u64) -> u64 {
        if is_mostly_sums(theory) {
            budget / 16
        } else {
            budget
        }
    }

    /// Gives each method that suits the theory its opening turn, and breaks a symmetry if one
    /// model is enough. The engine must be the unsimplified theory's, without assumptions.
    pub fn open(problem: &mut Problem, engine: &mut Engine, config: &Config) -> Option<Self> {
        let (mut specialists, plain) = Self::begin(&problem.theory, engine, config)?;
        let one_model =
            config.reuse == Reuse::OneModel && config.mode == Mode::Models && !config.project;
        let any_model = !specialists.lits.is_empty();
        if any_model && one_model && !specialists.decided && config.uses(Technique::Symmetry) {
            specialists.symmetry = Symmetry::find(plain.as_ref().unwrap_or(&specialists.system));
            specialists.break_symmetry(problem);
        }
        (specialists.decided || !specialists.accounts.is_empty()).then_some(specialists)
    }

    /// The same for a search that needs every model.
    pub fn open_for_all(theory: &Theory, engine: &mut Engine, config: &Config) -> Option<Self> {
        Self::begin(theory, engine, config).map(|(specialists, _)| specialists)
    }

    /// The methods after their opening turns, and the system without cliques if it has any.
    fn begin(
        theory: &Theory,
        engine: &mut Engine,
        config: &Config,
    ) -> Option<(Self, Option<System>)> {
        if !engine.settle() || !is_promising(theory, engine.trail()) {
            return None;
        }
        let plain = System::of(theory, engine.trail());
        let is_name = |var: Var| theory.roles[var.index()] == Role::Body;
        let plain = inline::inline_names(&plain, is_name).unwrap_or(plain);
        let plain = cliques::tighten_clauses(&plain).unwrap_or(plain);
        let grown = config
            .uses(Technique::Cliques)
            .then(|| cliques::grow_cliques(&plain));
        let (system, plain) = match grown.flatten() {
            Some(grown) => (grown, Some(plain)),
            None => (plain, None),
        };
        // Heuristic statements say which model is wanted first.
        let any_model = system.exact && theory.advice.is_empty();
        let mut specialists = Self {
            lits: system
                .origins
                .iter()
                .map(|var| Some(var.positive()))
                .collect(),
            accounts: accounts(&system, any_model, config),
            system,
            symmetry: None,
            decided: false,
            seed: config.seed,
            control: config.control.clone(),
        };
        if !any_model {
            specialists.lits.clear();
        }
        if specialists.system.contradictory {
            specialists.conclude(Verdict::Refuted, engine);
        }
        specialists.take_turns(engine, 0);
        Some((specialists, plain))
    }

    /// Whether the engine has been told the answer, and needs only to go on to report it.
    pub fn have_decided(&self) -> bool {
        self.decided
    }

    /// Follows a simplification. `renamed` gives the new literal of each one that is left.
    pub fn rename(&mut self, renamed: impl Fn(Lit) -> Option<Lit>) {
        (self.lits.iter_mut()).for_each(|lit| *lit = lit.and_then(&renamed));
    }

    /// Lets each method spend its share of `work` ticks of the engine's.
    pub fn take_turns(&mut self, engine: &mut Engine, work: u64) {
        let mut counters = Statistics::default();
        let mut next = 0;
        while let Some(account) = self.accounts.get_mut(next) {
            account.earn(work);
            match account.spend(&self.system, self.seed, &self.control, &mut counters) {
                None => next += 1,
                Some(verdict) => {
                    self.accounts.remove(next);
                    self.conclude(verdict, engine);
                }
            }
        }
        engine.count_work(counters);
    }

    fn conclude(&mut self, verdict: Verdict, engine: &mut Engine) {
        match verdict {
            Verdict::GaveUp => return,
            Verdict::Refuted => {
                engine.root().add_clause(&[], None);
                self.decided = true;
            }
            Verdict::Solved(mut solution) => {
                if let Some(symmetry) = &self.symmetry {
                    symmetry.normalise(&mut solution);
                }
                let values = self.lits.iter().zip(solution);
                let lits: Vec<Lit> = values
                    .filter_map(|(&lit, value)| Some(lit?.signed(value)))
                    .collect();
                self.decided = !lits.is_empty() && engine.follow(&lits);
                debug_assert!(self.decided || lits.is_empty(), "a solution is a model");
            }
        }
        self.accounts.clear();
    }

    /// Adds the clauses to the theory, from which the next engine is built.
    fn break_symmetry(&self, problem: &mut Problem) {
        for mut clause in self.symmetry.iter().flat_map(Symmetry::clauses) {
            for lit in &mut clause {
                let origin: Var = self.system.origins[lit.var().index()];
                *lit = origin.with_value(lit.is_positive());
            }
            if normalise_clause(&mut clause) {
                problem.theory.clauses.push(&clause);
                problem.sizes.symmetry_clauses += 1;
            }
        }
    }
}

impl Account {
    fn earn(&mut self, work: u64) {
        let share = self
            .method
            .as_ref()
            .map_or(WAITING_SHARE, |method| method.share());
        self.credit += (share * work as f64) as i64;
    }

    fn spend(
        &mut self,
        system: &System,
        seed: u64,
        control: &Control,
        counters: &mut Statistics,
    ) -> Option<Verdict> {
        let (spent, price) = self
            .method
            .as_ref()
            .map_or((0, self.price), |method| (method.ticks(), 0));
        if self.credit < SHORTEST_TURN.max(price as i64) {
            return None;
        }
        let method = self
            .method
            .get_or_insert_with(|| (self.build)(system, seed));
        let limit = spent + self.credit as u64;
        while method.ticks() < limit && control.stopped().is_none() {
            if let Some(verdict) = method.step(system, counters) {
                return Some(verdict);
            }
        }
        self.credit = limit as i64 - method.ticks() as i64;
        None
    }
}

/// Whether the theory is mostly guesses and constraints on them, as opposed to definitions.
fn is_promising(theory: &Theory, trail: &Trail) -> bool {
    let size = theory.size();
    let open = (theory.roles.iter().zip(0..)).filter(|&(_, var)| !trail.is_assigned(Var::new(var)));
    let is_mostly_guesses = || {
        2 * open
            .clone()
            .filter(|&(&role, _)| role == Role::Atom)
            .count()
            >= open.clone().count()
    };
    size <= SMALL || is_mostly_sums(theory) || (size <= LARGE && is_mostly_guesses())
}

fn is_mostly_sums(theory: &Theory) -> bool {
    3 * theory.clauses.items().len() <= 2 * theory.size()
}

/// The methods that suit a system, in the order of their turns.
fn accounts(system: &System, any_model: bool, config: &Config) -> Vec<Account> {
    let (size, counted) = (system.size() as u64, system.counted());
    let mut accounts = Vec::new();
    if 2 * counted <= system.variables {
        return accounts;
    }
    let mut open = |technique, build: Build, price, credit: u64| {
        accounts.extend(config.uses(technique).then_some(Account {
            build,
            method: None,
            price,
            credit: credit as i64,
        }));
    };
    if let Some(price) = Relaxation::cost(system) {
        open(Technique::Relaxation, build::<Relaxation>, price, OPENING);
    }
    if any_model {
        let credit = SHORTEST_TURN as u64 + 8 * size.min(counted as u64 * 2);
        open(Technique::Walk, build::<Walk>, 4 * size, credit);
    }
    let credit = match Cutting::aptness(system) < 1.0 {
        true => 0,
        false => OPENING / 4 + 10 * size,
    };
    open(Technique::CuttingPlanes, build::<Cutting>, 8 * size, credit);
    accounts
}
