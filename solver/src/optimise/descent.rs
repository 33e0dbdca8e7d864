//! Branch and bound: one row keeps the cost below the best, and each model tightens it.
//!
//! Besides the costs the row holds levers: fresh literals that change nothing while true, and
//! tighten it by their weight when assumed false. So a leap to a far better cost can be tried and
//! taken back without a second row. Invariant: with all levers true, the row holds in every
//! wanted model.

use super::neighbourhood::Neighbourhoods;
use super::tactic::{Answer, Goal, Tactic};
use crate::engine::{Engine, knob};
use crate::kernel::RowId;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use crate::{Config, Technique};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Attempt {
    /// Any better model.
    Step,
    /// A model that is better by more than the weight of this lever.
    Leap(usize),
    /// A better model near the best.
    Nearby,
}

pub(super) struct Descent {
    terms: Vec<Term>,
    row: RowId,
    /// What makes the row demand a better model, where it may not do so for good.
    demands: Vec<Lit>,
    /// Of weights 2, 4, 8 and so on.
    levers: Vec<Term>,
    /// The goal's `best` when the row was last tightened.
    best: i64,
    lower: i64,
    attempt: Attempt,
    /// The questions in a row that have had a model.
    streak: u32,
    /// By how much the last model was better than the one before.
    gain: i64,
    /// A moving average of the ticks that a model takes.
    effort: u64,
    sweep: u64,
    neighbourhoods: Option<Neighbourhoods>,
    /// The ticks that neighbourhoods may still take; plain search and success earn them.
    credit: i64,
    /// The ticks of plain search since the last model.
    stalled: u64,
    guides: bool,
}

impl Descent {
    /// With `shares_engine` the row binds only during this tactic's own questions.
    pub fn new(
        objective: &Objective,
        engine: &mut Engine,
        goal: Goal<'_>,
        shares_engine: bool,
        config: &Config,
    ) -> Self {
        let (mut terms, mut bound) = objective.savings(goal.best - 1);
        let mut demands = Vec::new();
        if goal.limit == goal.best {
            let lit = idle_variable(engine, true);
            terms.push(Term { lit, weight: 1 });
            demands.push(!lit);
        }
        let mut levers = Vec::new();
        let mut total = terms
            .iter()
            .fold(0i64, |sum, term| sum.saturating_add(term.weight));
        let mut weight = 2;
        while config.uses(Technique::Leaps) && weight <= goal.gap() / 2 && weight < i64::MAX - total
        {
            let lit = idle_variable(engine, true);
            levers.push(Term { lit, weight });
            (total, bound, weight) = (total + weight, bound + weight, 2 * weight);
        }
        terms.extend(&levers);
        let mut guard = Lit::TRUE;
        if shares_engine {
            guard = idle_variable(engine, false);
            demands.push(guard);
        }
        let seed = engine.tuning.seed;
        Self {
            terms: objective.terms.clone(),
            row: engine.root().add_bound(guard, &terms, bound),
            demands,
            levers,
            best: goal.best,
            lower: goal.lower,
            attempt: Attempt::Step,
            streak: 0,
            gain: 0,
            effort: 0,
            sweep: 10 * engine.trail().variables() as u64,
            neighbourhoods: (config.uses(Technique::Neighbourhoods))
                .then(|| Neighbourhoods::new(seed)),
            credit: 0,
            stalled: 0,
            guides: !config.domain_heuristic,
        }
    }

    fn tighten(&mut self, engine: &mut Engine, goal: Goal<'_>) {
        self.gain = self.best - goal.best;
        self.best = goal.best;
        self.stalled = 0;
        engine.root().raise(self.row, self.gain);
        let guide = knob("GUIDE", 1.0) as u32;
        if guide & 1 != 0 {
            goal.model.iter().for_each(|&lit| engine.suggest(lit));
        }
        if guide & 2 != 0 && self.guides {
            goal.model
                .iter()
                .for_each(|&lit| engine.force_phase(lit.var(), Some(lit.is_positive())));
        }
        if guide & 4 != 0 {
            self.terms.iter().for_each(|term| engine.suggest(!term.lit));
        }
        if guide & 8 != 0 && self.guides {
            self.terms
                .iter()
                .for_each(|term| engine.force_phase(term.lit.var(), Some(!term.lit.is_positive())));
        }
    }

    fn choose(&self, goal: Goal<'_>) -> Attempt {
        let reach = self.gain.saturating_mul(2).min(goal.gap() / 2);
        let lever = self.levers.iter().rposition(|lever| lever.weight <= reach);
        match lever {
            Some(lever) if self.streak >= knob("STREAK", 3.0) as u32 => Attempt::Leap(lever),
            _ if self.credit > 0 && self.neighbourhoods.is_some() => Attempt::Nearby,
            _ => Attempt::Step,
        }
    }

    fn nearby_patience(&self) -> u64 {
        self.sweep + knob("NEAR", 100_000.0) as u64 + self.stalled / 200
    }
}

/// A new variable that takes `value` unless something forces the other.
fn idle_variable(engine: &mut Engine, value: bool) -> Lit {
    let var = engine.add_variable();
    engine.force_phase(var, Some(value));
    var.positive()
}

impl Tactic for Descent {
    fn ask(&mut self, engine: &mut Engine, goal: Goal<'_>) -> u64 {
        if goal.best < self.best {
            self.tighten(engine, goal);
        }
        self.attempt = self.choose(goal);
        let mut assumed = self.demands.clone();
        let patience = match (self.attempt, &mut self.neighbourhoods) {
            (Attempt::Leap(lever), _) => {
                assumed.push(!self.levers[lever].lit);
                self.sweep + knob("LEAP", 4.0) as u64 * self.effort
            }
            (Attempt::Nearby, Some(neighbourhoods)) => {
                engine.root();
                neighbourhoods.centre_on(goal.model, goal.best, &self.terms, engine);
                assumed.extend(neighbourhoods.choose());
                engine.root().ticks += goal.model.len() as u64 / 4;
                goal.model.iter().for_each(|&lit| engine.suggest(lit));
                self.nearby_patience()
            }
            (_, Some(_)) => 10 * self.nearby_patience() + self.stalled / 2,
            (_, None) => u64::MAX,
        };
        engine.assume(&assumed);
        patience
    }

    fn hear(&mut self, answer: Answer, ticks: u64) {
        if knob("TRACE", 0.0) > 1.0 {
            eprintln!(
                "{:?} best {} ticks {ticks} {}",
                self.attempt,
                self.best,
                match &answer {
                    Answer::Model => "model",
                    Answer::Core(_) => "core",
                    _ => "unknown",
                }
            );
        }
        let found = matches!(answer, Answer::Model);
        match (self.attempt, &mut self.neighbourhoods) {
            (Attempt::Nearby, Some(neighbourhoods)) => {
                neighbourhoods.hear(&answer);
                self.credit -= (ticks + self.sweep / 10) as i64;
                if found {
                    self.credit = self
                        .credit
                        .max(knob("REWARD", 10.0) as i64 * self.nearby_patience() as i64);
                }
            }
            _ => {
                self.stalled += ticks;
                self.credit += (ticks as f64 * knob("LNS", 0.1)) as i64 * i64::from(!found);
            }
        }
        self.streak = if found { self.streak + 1 } else { 0 };
        match (answer, self.attempt) {
            (Answer::Model, _) => self.effort = (3 * self.effort + ticks) / 4,
            (Answer::Core(core), _) if core.iter().all(|lit| self.demands.contains(lit)) => {
                self.lower = self.best;
            }
            (Answer::Core(_), Attempt::Leap(lever)) => {
                self.lower = self.lower.max(self.best - self.levers[lever].weight);
            }
            _ => {}
        }
    }

    fn lower(&self) -> i64 {
        self.lower
    }
}
