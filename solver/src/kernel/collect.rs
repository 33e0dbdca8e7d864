//! Garbage collection of the arena.
//!
//! Only the part after the settled clauses is compacted, and only the watch lists that it touches
//! are swept, so a collection costs the learnt clauses and not the whole theory.

use super::arena::HEADER;
use super::{ClauseRef, Kernel, Reason};

impl Kernel {
    /// Whether a clause is the reason of a literal above level 0.
    pub fn is_reason(&self, clause: ClauseRef) -> bool {
        let first = self.arena.lits(clause)[0];
        self.trail.is_true(first)
            && self.trail.level_of(first.var()) > 0
            && self.trail.reason(first.var()) == Reason::Clause(clause)
    }

    /// Removes discarded clauses, and unsettled ones that level 0 satisfies. Reasons stay.
    pub fn collect_garbage(&mut self) {
        let start = self.arena.settled;
        let clauses: Vec<ClauseRef> = self.arena.from(start).collect();
        let mut watched = Vec::with_capacity(2 * clauses.len());
        for &clause in &clauses {
            watched.extend_from_slice(&self.arena.lits(clause)[..2]);
        }
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches.unwatch_from(lit, start);
        }
        let mut end = start as usize;
        for clause in clauses {
            let lits = self.arena.lits(clause);
            let is_reason = self.is_reason(clause);
            let satisfied = || lits.iter().any(|&lit| self.trail.fixed(lit) == Some(true));
            if !is_reason && (self.arena.is_garbage(clause) || satisfied()) {
                continue;
            }
            let (first, second, words) = (lits[0], lits[1], HEADER + lits.len());
            let (from, moved) = (clause.0 as usize, ClauseRef(end as u32));
            self.arena.words.copy_within(from..from + words, end);
            end += words;
            if is_reason {
                self.trail.set_reason(first.var(), Reason::Clause(moved));
            }
            if self.arena.settled == moved.0 && !self.arena.is_learnt(moved) {
                self.arena.settled = end as u32;
            }
            self.watches.watch(first, second, moved);
            self.watches.watch(second, first, moved);
        }
        self.arena.words.truncate(end);
        self.watches.defragment();
    }
}
