//! Clauses and implications that arrive during search, from outside conflict analysis.

use crate::kernel::{Conflict, Kernel};
use crate::literal::{Lit, normalise_clause};

/// An implication that was made on a higher level than its reason needs.
#[derive(Clone, Debug)]
struct Late {
    lit: Lit,
    reason: Vec<Lit>,
    level: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lemmas {
    /// Clauses to attach, and whether each is to be kept for good.
    waiting: Vec<(Vec<Lit>, bool)>,
    late: Vec<Late>,
    /// Backtracking may have undone a late implication.
    late_undone: bool,
}

impl Lemmas {
    /// Queues a clause. Unless it is to be kept, it is forgotten like a learnt one.
    pub fn push(&mut self, mut lits: Vec<Lit>, keep: bool) {
        if normalise_clause(&mut lits) {
            self.waiting.push((lits, keep));
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.waiting.is_empty() && !self.late_undone
    }

    /// Whether neither the lemmas nor the kernel have anything left to do.
    pub fn is_at_rest(&self, kernel: &Kernel) -> bool {
        self.is_idle() && kernel.is_propagated()
    }

    /// Has `lit` implied again after each backtrack that leaves `reason` false, up to `level`.
    pub fn repeat(&mut self, lit: Lit, reason: &[Lit], level: u32) {
        let reason = reason.to_vec();
        self.late.push(Late { lit, reason, level });
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        if !self.late.is_empty() {
            self.late.retain(|late| late.level <= level);
            self.late_undone = true;
        }
    }

    /// Repeats late implications and attaches waiting clauses, as far as the first conflict.
    pub(super) fn flush(&mut self, kernel: &mut Kernel) -> Result<(), Conflict> {
        if std::mem::take(&mut self.late_undone) {
            for late in &self.late {
                if !kernel.trail.is_true(late.lit) {
                    let stored = kernel.store_reason(&late.reason);
                    kernel.imply(late.lit, stored, &late.reason)?;
                }
            }
            self.late.retain(|late| late.level < kernel.trail.level());
        }
        // The clause that failed earliest goes first, as it leads to the longest backjump.
        let trail = &kernel.trail;
        let failed_at = |lits: &[Lit]| match lits.iter().all(|&lit| trail.is_false(lit)) {
            true => trail.highest_level(lits),
            false => u32::MAX,
        };
        let first = (0..self.waiting.len()).min_by_key(|&at| failed_at(&self.waiting[at].0));
        if let Some(first) = first {
            let last = self.waiting.len() - 1;
            self.waiting.swap(first, last);
        }
        while let Some((mut lits, keep)) = self.waiting.pop() {
            if lits
                .iter()
                .any(|&lit| kernel.trail.fixed(lit) == Some(true))
            {
                continue;
            }
            lits.retain(|&lit| kernel.trail.fixed(lit).is_none());
            if let [unit] = lits[..]
                && kernel.trail.level() > 0
            {
                self.repeat(unit, &[], 0);
            }
            kernel.ticks += lits.len() as u64;
            let glue = (!keep).then(|| kernel.trail.glue(&lits));
            kernel.attach_during_search(&mut lits, glue)?;
        }
        Ok(())
    }
}
