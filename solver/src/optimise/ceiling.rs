//! The row that keeps the cost below the best.
//!
//! Besides the costs it holds levers: fresh literals that change nothing while true, and tighten
//! it by their weight when assumed false. So any lower ceiling can be tried and taken back without
//! a second row. Invariant: with all levers true and the guard false, it holds in every wanted
//! model.

use super::tactic::Goal;
use crate::engine::Engine;
use crate::kernel::RowId;
use crate::literal::{Lit, Term};
use crate::theory::Objective;

pub(super) struct Ceiling {
    pub row: RowId,
    /// The row binds while this is true; the constant, where it may bind for good.
    pub guard: Lit,
    /// Costs stay below this.
    pub height: i64,
    /// Of weights 1, 2, 4 and so on.
    levers: Vec<Lit>,
}

impl Ceiling {
    pub fn new(objective: &Objective, engine: &mut Engine, goal: Goal<'_>, guarded: bool) -> Self {
        let (mut terms, mut bound) = objective.savings(goal.best - 1);
        let mut room = i64::MAX - terms.iter().map(|term| term.weight).sum::<i64>();
        let mut levers = Vec::new();
        for weight in (0..i64::BITS - 1).map(|bit| 1 << bit) {
            if weight > goal.best - objective.constant || weight >= room {
                break;
            }
            let lit = idle_variable(engine, true);
            levers.push(lit);
            terms.push(Term { lit, weight });
            (room, bound) = (room - weight, bound + weight);
        }
        let guard = if guarded {
            idle_variable(engine, false)
        } else {
            Lit::TRUE
        };
        Self {
            row: engine.root().add_bound(guard, &terms, bound),
            guard,
            height: goal.best,
            levers,
        }
    }

    /// Lowers it for good.
    pub fn lower_to(&mut self, height: i64, engine: &mut Engine) {
        engine.root().raise(self.row, self.height - height);
        self.height = height;
    }

    /// The lowest height that the levers reach.
    pub fn reach(&self) -> i64 {
        self.height.saturating_sub((1 << self.levers.len()) - 1)
    }

    /// The assumptions that keep costs below `height`, which is within reach.
    pub fn assumptions(&self, height: i64) -> Vec<Lit> {
        let pulled = |(bit, _): &(usize, &Lit)| (self.height - height) >> bit & 1 == 1;
        let levers = self
            .levers
            .iter()
            .enumerate()
            .filter(pulled)
            .map(|(_, &lever)| !lever);
        levers
            .chain((self.guard != Lit::TRUE).then_some(self.guard))
            .collect()
    }
}

/// A new variable that takes `value` unless something forces the other.
fn idle_variable(engine: &mut Engine, value: bool) -> Lit {
    let var = engine.add_variable();
    engine.force_phase(var, Some(value));
    var.positive()
}
