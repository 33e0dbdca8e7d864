//! Branch and bound: asks for a better model until there is none.
//!
//! While better models are slow to come, it spends a part of its time near the best one.

use super::ceiling::Ceiling;
use super::neighbourhood::Neighbourhoods;
use super::share::Challenge;
use super::tactic::{Answer, Goal, Tactic, sweep};
use super::totaliser::unfold_rows;
use crate::engine::Engine;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use crate::{Config, Technique};

/// The ticks of search that any neighbourhood is worth.
const LEAST_NEARBY_PATIENCE: u64 = 100_000;
/// The ticks of plain search that earn one for neighbourhoods.
const PLAIN_A_NEARBY: u64 = 10;
/// The fewest further neighbourhoods that a successful one earns.
const NEARBY_REWARD: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Attempt {
    /// Any better model.
    Step,
    /// A better model near the best.
    Nearby,
    /// A proof that no model costs less than this, which is known already.
    Challenge(i64),
}

pub(super) struct Descent {
    terms: Vec<Term>,
    ceiling: Ceiling,
    lower: i64,
    attempt: Attempt,
    sweep: u64,
    neighbourhoods: Option<Neighbourhoods>,
    /// The ticks that neighbourhoods may still take; plain search and success earn them.
    credit: i64,
    /// The ticks of all questions so far.
    age: u64,
    /// The ticks of plain search since the last model.
    stalled: u64,
    /// Whether decisions may be tied to the best model, and whether they are.
    guides: bool,
    guided: bool,
    /// What to prove next, to compare this side with the other.
    pub challenge: Option<Challenge>,
    /// Whether the last challenge was met, until that has been noted.
    pub verdict: Option<bool>,
}

impl Descent {
    /// With `shares_engine` the ceiling binds only during this tactic's own questions.
    pub fn new(
        objective: &Objective,
        engine: &mut Engine,
        goal: Goal<'_>,
        shares_engine: bool,
        config: &Config,
    ) -> Self {
        let guarded = shares_engine || goal.limit == goal.best;
        let neighbourhoods = Neighbourhoods::new(engine.tuning.seed);
        let guides = config.uses(Technique::ModelPhases) && !config.domain_heuristic;
        Self {
            terms: objective.terms.clone(),
            ceiling: Ceiling::new(objective, engine, goal, guarded),
            lower: goal.lower,
            attempt: Attempt::Step,
            sweep: sweep(engine),
            neighbourhoods: config
                .uses(Technique::Neighbourhoods)
                .then_some(neighbourhoods),
            credit: 0,
            age: 0,
            stalled: 0,
            guides,
            guided: false,
            challenge: None,
            verdict: None,
        }
    }

    /// Takes the ceiling out of a copy of the engine.
    pub fn withdraw(&self, copy: &mut Engine) {
        copy.root().retire(self.ceiling.row);
    }

    /// Lets decisions follow the search's own phases again.
    pub fn release_phases(&self, engine: &mut Engine, model: &[Lit]) {
        if self.guides {
            model
                .iter()
                .for_each(|lit| engine.force_phase(lit.var(), None));
        }
    }

    /// Unfolds the engine's rows, but not the ceiling.
    pub fn unfold(&self, engine: &mut Engine) {
        unfold_rows(engine, Some(self.ceiling.row));
    }

    /// Either ties every decision to the best model (Demirović and Stuckey, 2019), or starts from
    /// it with no cost paid and lets the search drift.
    fn set_phases(&self, engine: &mut Engine, model: &[Lit], improved: bool) {
        engine.root().ticks += model.len() as u64 / 4;
        if self.guides && (self.guided || self.attempt == Attempt::Nearby) {
            model
                .iter()
                .for_each(|lit| engine.force_phase(lit.var(), Some(lit.is_positive())));
            return;
        }
        self.release_phases(engine, model);
        if improved && self.guides {
            model.iter().for_each(|&lit| engine.suggest(lit));
            (self.terms.iter()).for_each(|term| engine.suggest(!term.lit));
        }
    }

    fn choose(&self) -> Attempt {
        match self.challenge {
            Some(Challenge { bound, .. }) if bound >= self.ceiling.reach() => {
                Attempt::Challenge(bound)
            }
            _ if self.credit > 0 && self.neighbourhoods.is_some() => Attempt::Nearby,
            _ => Attempt::Step,
        }
    }

    fn nearby_patience(&self) -> u64 {
        self.sweep + LEAST_NEARBY_PATIENCE + self.stalled / 200
    }

    fn hear_nearby(&mut self, answer: &Answer, ticks: u64) {
        self.neighbourhoods
            .iter_mut()
            .for_each(|all| all.hear(answer));
        self.credit -= (ticks + self.sweep / 10) as i64;
        if matches!(answer, Answer::Model) {
            let reward = (NEARBY_REWARD * self.nearby_patience()).max(self.age / 4);
            self.credit = self.credit.max(reward as i64);
        }
    }
}

impl Tactic for Descent {
    fn ask(&mut self, engine: &mut Engine, goal: Goal<'_>) -> u64 {
        let improved = goal.best < self.ceiling.height;
        if improved {
            self.stalled = 0;
            self.ceiling.lower_to(goal.best, engine);
        }
        self.attempt = self.choose();
        self.set_phases(engine, goal.model, improved);
        let (height, patience) = match self.attempt {
            Attempt::Step => (goal.best, 5 * self.nearby_patience() + self.stalled / 2),
            Attempt::Nearby => (goal.best, self.nearby_patience()),
            Attempt::Challenge(height) => (height, self.challenge.map_or(0, |it| it.ticks)),
        };
        let mut assumed = self.ceiling.assumptions(height);
        if let (Attempt::Nearby, Some(neighbourhoods)) = (self.attempt, &mut self.neighbourhoods) {
            neighbourhoods.centre_on(goal.model, goal.best, &self.terms, engine);
            assumed.extend(neighbourhoods.choose());
        }
        engine.assume(&assumed);
        patience
    }

    fn hear(&mut self, answer: Answer, ticks: u64) {
        self.age += ticks;
        if self.attempt == Attempt::Step && ticks > self.nearby_patience() {
            self.credit += (ticks / PLAIN_A_NEARBY) as i64;
        }
        match (self.attempt, &answer) {
            (_, Answer::Core(core)) if core.iter().all(|&lit| lit == self.ceiling.guard) => {
                self.lower = self.ceiling.height;
            }
            (Attempt::Nearby, _) => self.hear_nearby(&answer, ticks),
            (Attempt::Challenge(_), _) => {
                self.verdict = Some(matches!(answer, Answer::Core(_)));
                self.challenge = None;
            }
            (Attempt::Step, Answer::Unknown) => {
                self.stalled += ticks;
                self.guided = !self.guided;
            }
            _ => {}
        }
    }

    fn lower(&self) -> i64 {
        self.lower
    }
}
