//! Lets a search of another kind make the decisions, while the engine propagates and learns.
//!
//! Such a search backtracks in order, and head cycles are its own to check.

use super::Engine;
use super::reduce::reduce;
use crate::literal::{Lit, Var};

impl Engine {
    /// Propagates at level 0, loops and edges included. False if there is no model.
    pub fn settle(&mut self) -> bool {
        let inconsistent = self.root().inconsistent || self.propagate(None).is_err();
        self.kernel.inconsistent = inconsistent;
        !inconsistent
    }

    /// Opens a level with an unassigned literal, and propagates. After a conflict it shows
    /// `involved` the variables to blame, and the level must be undone.
    pub fn descend(&mut self, lit: Lit, involved: impl FnOnce(&[Var])) -> bool {
        if self.schedule.take_reduction() {
            reduce(&mut self.kernel);
        }
        self.kernel.decide(lit);
        if self.propagate(None).is_ok() {
            return true;
        }
        if self.trail().highest_level(&self.kernel.conflict) == self.trail().level() {
            let glue = self.analyzer.analyze(&mut self.kernel, false, false);
            self.schedule.record_conflict(glue);
            self.lemmas.push(self.analyzer.learnt.clone(), false);
            involved(&self.analyzer.involved);
        }
        false
    }

    /// Undoes the last level.
    pub fn ascend(&mut self) {
        self.backtrack(self.trail().level() - 1);
    }
}
