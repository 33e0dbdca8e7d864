//! The search loop: propagate, learn from conflicts, keep house, decide.

use super::analyze::reprieves;
use super::lookahead::most_constraining;
use super::reduce::reduce;
use super::vivify::vivify;
use super::{Engine, Status};
use crate::external::External;
use crate::kernel::{Conflict, Reason};
use crate::minimality::Verdict;
use crate::theory::Role;
use crate::{SolveError, Technique};

/// How fast activities fade in focused mode, where it uses them.
const FOCUSED_DECAY: f64 = 0.92;
/// Vivification may add one part in this many to the work of the search.
const VIVIFICATION_SHARE: u64 = 10;

/// Why propagation did not come to rest.
pub(super) enum Setback {
    Conflict,
    Failure(SolveError),
}

impl From<Conflict> for Setback {
    fn from(Conflict: Conflict) -> Self {
        Self::Conflict
    }
}

impl From<SolveError> for Setback {
    fn from(error: SolveError) -> Self {
        Self::Failure(error)
    }
}

impl Engine {
    /// Searches for about `budget` ticks, from where the last call stopped. After a model, change
    /// the branch, the constraints or the assumptions first. Only a propagator can make it fail.
    pub fn search(
        &mut self,
        budget: u64,
        mut external: Option<&mut External>,
    ) -> Result<Status, SolveError> {
        let limit = self.ticks().saturating_add(budget);
        loop {
            if self.kernel.inconsistent {
                self.core.clear();
                return Ok(Status::Exhausted);
            }
            if self.branch.exhausted {
                return Ok(Status::Exhausted);
            }
            if self.ticks() > limit || self.control.stopped().is_some() {
                return Ok(Status::Paused);
            }
            match self.advance(external.as_deref_mut()) {
                Ok(true) => return Ok(Status::Model),
                Ok(false) => {}
                Err(Setback::Conflict) => self.resolve_conflict(),
                Err(Setback::Failure(error)) => return Err(error),
            }
        }
    }

    /// Propagates, then takes one step. Returns whether the trail is a model.
    #[inline]
    fn advance(&mut self, mut external: Option<&mut External>) -> Result<bool, Setback> {
        self.propagate(external.as_deref_mut())?;
        if self.trail().level() <= self.branch.root() && self.make_assumptions()? {
            return Ok(false);
        }
        let checks = &mut self.counters.minimality_checks;
        if let Some(minimality) = &mut self.minimality
            && minimality.check(&mut self.kernel, &mut self.lemmas, checks) != Verdict::Passed
        {
            return Ok(false);
        }
        if !self.trail().is_total() {
            if !self.keep_house() {
                self.decide()?;
            }
            return Ok(false);
        }
        match external {
            Some(external) => Ok(external.check(&mut self.kernel, &mut self.lemmas)??),
            None => Ok(true),
        }
    }

    /// Runs every propagator to a common fixpoint, the cheapest first.
    #[inline]
    pub(super) fn propagate(&mut self, mut external: Option<&mut External>) -> Result<(), Setback> {
        let kernel = &mut self.kernel;
        if let Some(external) = &mut external
            && let Some((level, length)) = self.retreat.take()
        {
            external.backtrack(level, length)?;
        }
        loop {
            kernel.propagate()?;
            if !self.lemmas.is_idle() {
                self.lemmas.flush(kernel)?;
                continue;
            }
            if let Some(external) = &mut external {
                external.notify(kernel, &mut self.lemmas)??;
                if !self.lemmas.is_at_rest(kernel) {
                    continue;
                }
            }
            if let Some(unfounded) = &mut self.unfounded {
                unfounded.propagate(kernel, &mut self.counters.unfounded_sets)?;
            }
            if kernel.is_propagated()
                && let Some(acyclicity) = &mut self.acyclicity
            {
                acyclicity.propagate(kernel)?;
            }
            if kernel.is_propagated()
                && let Some(external) = &mut external
            {
                external.fixpoint(kernel, &mut self.lemmas)??;
            }
            if self.lemmas.is_at_rest(kernel) {
                return Ok(());
            }
        }
    }

    fn resolve_conflict(&mut self) {
        self.counters.conflicts += 1;
        let level = self.trail().highest_level(&self.kernel.conflict);
        self.backtrack(level);
        if level == 0 {
            self.kernel.inconsistent = true;
        } else if level <= self.branch.root() {
            self.core = (self.analyzer).decisions_behind(&self.kernel, &self.kernel.conflict);
            self.branch.exhausted = true;
        } else if level <= self.branch.floor() {
            self.next_branch();
        } else {
            self.learn();
        }
    }

    fn learn(&mut self) {
        let stable = self.schedule.stable;
        if stable && self.tuning.target_phases {
            let trail = &self.kernel.trail;
            (self.phases).offer_target(&trail.lits()[..trail.end_of(trail.level() - 1)]);
        }
        let glue = self.analyzer.analyze(&mut self.kernel, true, stable);
        let decay = match stable {
            true => self.tuning.decay,
            false => FOCUSED_DECAY,
        };
        self.order.bump(&self.analyzer.involved, decay);
        self.schedule.record_conflict(glue);

        let second = self.analyzer.learnt.get(1);
        let jump = second.map_or(0, |lit| self.trail().level_of(lit.var()));
        self.backtrack(jump.max(self.branch.floor()));
        let learnt = &self.analyzer.learnt;
        self.counters.learnt_literals += learnt.len() as u64;
        let reason = self.kernel.attach(learnt, Some(glue));
        match reason {
            Reason::Clause(clause) => self
                .kernel
                .arena
                .set_reprieves(clause, reprieves(glue).min(2)),
            Reason::Unit if self.branch.floor() > 0 => self.lemmas.repeat(learnt[0], &[], 0),
            _ => {}
        }
        self.kernel.trail.assign(learnt[0], reason);
        if let Some(exports) = &mut self.exports {
            exports.offer(learnt, glue);
        }
    }

    /// Restarts, changes mode, rephases or reduces when it is due. Returns whether it did.
    #[inline]
    fn keep_house(&mut self) -> bool {
        let base = self.branch.floor().max(self.branch.root());
        if self
            .schedule
            .take_mode_change(&self.tuning, self.kernel.ticks)
        {
            self.backtrack(base);
            self.follow_mode();
        } else if self.schedule.take_rephase(&self.tuning) {
            self.backtrack(base);
            self.phases.rephase();
        } else if self.schedule.take_reduction() {
            self.vivify();
            reduce(&mut self.kernel);
        } else if self.schedule.take_restart(&self.tuning) {
            self.restart(base);
        } else {
            return false;
        }
        true
    }

    /// Keeps the decisions that would be made again (van der Tak, Ramos and Heule, 2011).
    fn restart(&mut self, mut level: u32) {
        self.counters.restarts += 1;
        let trail = &self.kernel.trail;
        if let Some(next) = self.order.best(trail) {
            let threshold = self.order.priority(next);
            let repeats = |level| self.order.priority(trail.decision(level).var()) > threshold;
            while level < trail.level() && repeats(level + 1) {
                level += 1;
            }
        }
        self.backtrack(level);
    }

    fn vivify(&mut self) {
        let budget = (self.ticks() - self.vivified_at) / VIVIFICATION_SHARE;
        if self.tuning.disabled.contains(Technique::Vivification) || self.branch.floor() > 0 {
            return;
        }
        self.backtrack(0);
        let shortened = vivify(&mut self.kernel, &mut self.analyzer, budget);
        self.counters.vivified += shortened.len() as u64;
        if let Some(exports) = &mut self.exports {
            (shortened.iter()).for_each(|lits| exports.offer(lits, lits.len() as u32));
        }
        self.vivified_at = self.ticks();
    }

    #[inline]
    fn decide(&mut self) -> Result<(), Conflict> {
        let kernel = &mut self.kernel;
        if let Some(adviser) = &mut self.adviser {
            adviser.update(&kernel.trail, &mut self.order.heap, &mut self.phases);
        }
        let best = match self.tuning.lookahead {
            0 => self.order.best(&kernel.trail),
            width => {
                let candidates = self.order.several(width, &kernel.trail);
                self.counters.lookaheads += candidates.len() as u64;
                most_constraining(kernel, &candidates)?
            }
        };
        let var = best.expect("the order holds every unassigned variable");
        self.counters.choices += 1;
        self.counters.cardinality_choices += u64::from(self.roles[var.index()] == Role::Sum);
        self.kernel.decide(self.phase(var));
        Ok(())
    }
}
