//! Conflict-driven search over a [`Kernel`], with the propagators that rules need.
//!
//! All assumptions share level 1. A search can pause at any point and go on later, which is how
//! limits, threads and rival strategies take turns.

mod advice;
mod analyze;
mod branch;
mod follow;
mod heap;
mod lemmas;
mod load;
mod lookahead;
mod order;
mod phases;
mod queue;
mod reduce;
mod schedule;
mod search;
mod steer;
mod tuning;
mod vivify;

pub(crate) use lemmas::Lemmas;
pub(crate) use tuning::Tuning;

use crate::Statistics;
use crate::acyclicity::Acyclicity;
use crate::kernel::{Kernel, Trail};
use crate::literal::{Lit, Var};
use crate::minimality::Minimality;
use crate::theory::Role;
use crate::unfounded::Unfounded;
use cardinal_formats::Control;

/// Where a search stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// The trail is a model.
    Model,
    /// There is no model, or no further one, under the assumptions.
    Exhausted,
    /// The budget is spent, or the control asked to stop.
    Paused,
}

/// Learnt clauses that other threads may want.
#[derive(Clone, Debug)]
struct Exports {
    /// Only the variables below this mean the same in every thread.
    shared_variables: usize,
    clauses: Vec<Vec<Lit>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    kernel: Kernel,
    roles: Vec<Role>,
    analyzer: analyze::Analyzer,
    order: order::Order,
    phases: phases::Phases,
    schedule: schedule::Schedule,
    branch: branch::Branch,
    lemmas: Lemmas,
    adviser: Option<advice::Adviser>,
    unfounded: Option<Unfounded>,
    acyclicity: Option<Acyclicity>,
    minimality: Option<Minimality>,
    core: Vec<Lit>,
    exports: Option<Exports>,
    /// The lowest level, and its end on the trail, since external propagators last heard.
    retreat: Option<(u32, usize)>,
    /// The ticks when vivification last ended.
    vivified_at: u64,
    counters: Statistics,
    pub tuning: Tuning,
    control: Control,
}

impl Engine {
    pub fn trail(&self) -> &Trail {
        &self.kernel.trail
    }

    /// The work done so far.
    pub fn ticks(&self) -> u64 {
        self.kernel.ticks
    }

    /// Whether there is no model, whatever is assumed.
    pub fn is_inconsistent(&self) -> bool {
        self.kernel.inconsistent
    }

    /// After a search without any model: assumptions that cannot hold together, in their order.
    pub fn core(&self) -> &[Lit] {
        &self.core
    }

    /// Abandons the current branch, and gives the kernel at level 0, to add constraints to.
    /// The assumptions stay. Variables must be added through [`Engine::add_variable`].
    pub fn root(&mut self) -> &mut Kernel {
        self.branch.abandon();
        self.backtrack(0);
        &mut self.kernel
    }

    /// A new variable, first tried as false.
    pub fn add_variable(&mut self) -> Var {
        self.roles.push(Role::Body);
        self.order.add_variable();
        self.phases.add_variable(false);
        self.kernel.add_variable()
    }

    /// Begins a new search under these assumptions. What was learnt is kept.
    pub fn assume(&mut self, assumptions: &[Lit]) {
        self.root();
        self.core.clear();
        self.branch.assumptions.clear();
        self.branch.assumptions.extend_from_slice(assumptions);
    }

    /// Has `lit` tried first, until the search finds reason to change its mind.
    pub fn suggest(&mut self, lit: Lit) {
        self.phases.suggest(lit);
    }

    /// Has a variable always decided with this value, or no longer.
    pub fn force_phase(&mut self, var: Var, value: Option<bool>) {
        self.phases.force(var, value);
    }

    /// The literal that a decision on `var` would try.
    pub fn phase(&self, var: Var) -> Lit {
        let follow_target = self.schedule.stable && self.tuning.target_phases;
        self.phases.pick(var, follow_target)
    }

    /// Queues a clause without leaving the branch. Unless it is to be kept, it may be forgotten.
    pub fn add_lemma(&mut self, lits: Vec<Lit>, keep: bool) {
        self.lemmas.push(lits, keep);
    }

    /// Starts or stops collecting good learnt clauses over the variables that exist now.
    pub fn export(&mut self, wanted: bool) {
        self.exports = wanted.then(|| Exports {
            shared_variables: self.trail().variables(),
            clauses: Vec::new(),
        });
    }

    pub fn take_exports(&mut self) -> Vec<Vec<Lit>> {
        let exports = self.exports.as_mut();
        exports.map_or_else(Vec::new, |exports| std::mem::take(&mut exports.clauses))
    }

    /// Gives a copy of an engine another character, and counters of its own.
    pub fn retune(&mut self, tuning: Tuning) {
        self.root();
        self.take_statistics();
        self.schedule = schedule::Schedule::new(&tuning);
        self.tuning = tuning;
        self.follow_mode();
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            propagations: self.kernel.propagations,
            ..self.counters
        }
    }

    /// Like [`Engine::statistics`], and starts counting afresh.
    pub fn take_statistics(&mut self) -> Statistics {
        let statistics = self.statistics();
        self.counters = Statistics::default();
        self.kernel.propagations = 0;
        statistics
    }

    /// Swaps two engines but not their counters, so that those in this place cover both.
    pub fn trade_places(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        std::mem::swap(&mut self.counters, &mut other.counters);
        std::mem::swap(
            &mut self.kernel.propagations,
            &mut other.kernel.propagations,
        );
    }

    /// Whether a variable stands for an atom that is more than the name of a body.
    pub fn is_atom(&self, var: Var) -> bool {
        self.roles[var.index()] == Role::Atom
    }

    fn follow_mode(&mut self) {
        let by_activity = self.schedule.stable || self.tuning.focused_by_activity;
        self.order.switch(by_activity, self.trail().variables());
    }

    fn backtrack(&mut self, level: u32) {
        if level >= self.trail().level() {
            return;
        }
        let (order, phases) = (&mut self.order, &mut self.phases);
        self.kernel.backtrack(level, |lit| {
            phases.save(lit);
            order.unassigned(lit.var());
        });
        let trail = &self.kernel.trail;
        let reached = (level, trail.len());
        self.retreat = Some(self.retreat.map_or(reached, |lowest| lowest.min(reached)));
        self.lemmas.backtrack(level);
        if let Some(unfounded) = &mut self.unfounded {
            unfounded.backtrack(trail);
        }
        if let Some(acyclicity) = &mut self.acyclicity {
            acyclicity.backtrack(trail);
        }
        if let Some(adviser) = &mut self.adviser {
            adviser.backtrack(trail, &mut order.heap, phases);
        }
    }
}

impl Exports {
    fn offer(&mut self, lits: &[Lit], glue: u32) {
        let good = lits.len() <= 8 || (glue <= 3 && lits.len() <= 40);
        if good && (lits.iter()).all(|lit| lit.var().index() < self.shared_variables) {
            self.clauses.push(lits.to_vec());
        }
    }
}
