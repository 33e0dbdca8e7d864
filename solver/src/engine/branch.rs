//! Assumptions, and enumeration by backtracking in constant memory (Gebser, Kaufmann, Neumann and
//! Schaub, 2007; with projection, Gebser, Kaufmann and Schaub, 2009).
//!
//! Invariant: a closed level holds a decision whose opposite has been searched completely. No
//! backjump or restart goes below the highest closed level, so no model is found twice.

use super::Engine;
use crate::kernel::{Conflict, Reason};
use crate::literal::Lit;

#[derive(Clone, Debug, Default)]
pub(super) struct Branch {
    pub assumptions: Vec<Lit>,
    /// How many assumptions level 1 holds so far.
    assumed: usize,
    /// The closed levels, ascending.
    closed: Vec<u32>,
    /// Nothing is left to search.
    pub exhausted: bool,
}

impl Branch {
    /// The level that holds the assumptions; 0 without any.
    pub fn root(&self) -> u32 {
        u32::from(!self.assumptions.is_empty())
    }

    /// The lowest level that a backjump may reach.
    pub fn floor(&self) -> u32 {
        self.closed.last().copied().unwrap_or(0)
    }

    pub fn abandon(&mut self) {
        self.closed.clear();
        self.exhausted = false;
    }
}

impl Engine {
    /// Makes the remaining assumptions, propagating the kernel after each. Returns whether there
    /// were any. One that is already false ends the search, with a core.
    pub(super) fn make_assumptions(&mut self) -> Result<bool, Conflict> {
        let branch = &mut self.branch;
        if self.kernel.trail.level() < branch.root() {
            self.kernel.open_level();
            branch.assumed = 0;
        }
        let pending = branch.assumptions.get(branch.assumed..).unwrap_or_default();
        for &lit in pending {
            branch.assumed += 1;
            match self.kernel.trail.value(lit) {
                Some(true) => {}
                Some(false) => {
                    self.core = self.analyzer.decisions_behind(&self.kernel, &[lit]);
                    self.core.push(lit);
                    branch.exhausted = true;
                    break;
                }
                None => {
                    self.kernel.trail.assign(lit, Reason::Decision);
                    self.kernel.propagate()?;
                }
            }
        }
        Ok(!pending.is_empty())
    }

    /// Leaves the current model, or any searched branch, for the next one.
    pub fn next_branch(&mut self) {
        let mut level = self.trail().level();
        let closed = &mut self.branch.closed;
        while let Some(highest) = closed.pop_if(|highest| *highest >= level) {
            level -= u32::from(highest == level);
        }
        if level <= self.branch.root() {
            self.branch.exhausted = true;
            return;
        }
        let decision = self.trail().decision(level);
        self.backtrack(level - 1);
        self.kernel.decide(!decision);
        self.branch.closed.push(level);
    }

    /// Leaves the current model, and all that agree with it on the variables of `projection`.
    ///
    /// The branch is rebuilt from decisions on those variables alone, so that only they are flipped.
    pub fn next_projected_branch(&mut self, projection: &[Lit]) {
        let value = |&lit: &Lit| lit.signed(self.trail().is_true(lit));
        let mut model: Vec<Lit> = projection.iter().map(value).collect();
        model.sort_unstable_by_key(|lit| self.trail().position(lit.var()));
        self.backtrack(self.branch.floor().max(self.branch.root()));
        for lit in model {
            if self.trail().is_false(lit) {
                break;
            }
            if !self.trail().is_true(lit) {
                self.kernel.decide(lit);
                if self.kernel.propagate().is_err() {
                    break;
                }
            }
        }
        self.next_branch();
    }

    /// Whether the current model is known to be the last one.
    pub fn is_last_model(&self) -> bool {
        self.branch.closed.len() as u32 + self.branch.root() >= self.trail().level()
    }
}
