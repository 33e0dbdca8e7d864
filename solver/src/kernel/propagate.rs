//! Unit propagation.
//!
//! Watch invariant: once a watched literal has been propagated as false, its watch has a true
//! blocker, or the clause's other watch is true, or the clause is in conflict. A clause attached
//! during search may miss an implication after backtracking, but never a conflict.

use super::arena::{HEADER, RESUME_SHIFT};
use super::rows::Violation;
use super::watches::Trigger;
use super::{ClauseRef, Conflict, Kernel, Reason, Trail};
use crate::literal::Lit;

impl Kernel {
    /// Propagates to a fixpoint. After a conflict, the current level must be undone.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        let first = self.head;
        let mut result = Ok(());
        while result.is_ok() && self.head < self.trail.len() {
            let lit = self.trail.lits()[self.head];
            self.head += 1;
            let list = self.watches.lists[lit.index()];
            self.ticks += 1 + u64::from(list.end - list.start) / 16;
            result = self.fire_triggers(lit, list.start as usize, list.middle as usize);
            if result.is_ok() && list.middle < list.end {
                result = self.visit_clauses(lit, list.middle as usize, list.end as usize);
            }
        }
        self.propagations += (self.head - first) as u64;
        self.inconsistent |= result.is_err() && self.trail.level() == 0;
        result
    }

    #[inline(always)]
    fn fire_triggers(&mut self, lit: Lit, start: usize, end: usize) -> Result<(), Conflict> {
        let trail = &mut self.trail;
        for &word in &self.watches.pool[start..end] {
            let (row, weight) = match Trigger::decode(word) {
                Trigger::Binary(implied) => match imply(trail, lit, implied) {
                    true => continue,
                    false => return Err(self.fail([!lit, implied])),
                },
                Trigger::AtMostOne(group) => {
                    let members = &self.at_most_one[group as usize];
                    self.ticks += 1 + members.len() as u64 / 16;
                    let clash = |&&other: &&Lit| other != lit && !imply(trail, lit, !other);
                    match members.iter().find(clash) {
                        None => continue,
                        Some(&other) => return Err(self.fail([!lit, !other])),
                    }
                }
                Trigger::UnitTerm(row) => (row, 1),
                Trigger::Term(term) => self.rows.term(term),
                Trigger::Guard(row) => (row, 0),
            };
            self.ticks += 1;
            if let Err(violation) = self.rows.lower(row, !lit, weight, trail) {
                return Err(self.fail_row(violation));
            }
        }
        Ok(())
    }

    #[cold]
    pub(super) fn fail_row(&mut self, violation: Violation) -> Conflict {
        self.conflict.clear();
        self.rows.explain(violation.0, |lit| {
            self.conflict.push(lit);
            true
        });
        Conflict
    }

    #[inline(always)]
    fn visit_clauses(&mut self, lit: Lit, start: usize, end: usize) -> Result<(), Conflict> {
        let false_lit = !lit;
        let (mut read, mut kept) = (start, start);
        let mut violated = None;
        while read < end {
            let pool = &mut self.watches.pool;
            let (blocker, clause) = (pool[read], ClauseRef(pool[read + 1]));
            read += 2;
            pool[kept] = blocker;
            pool[kept + 1] = clause.0;
            kept += 2;
            if self.trail.is_true(Lit::from_code(blocker)) {
                continue;
            }
            self.ticks += 1;
            let words = &mut self.arena.words[clause.0 as usize..];
            let length = words[0].index();
            let (header, lits) = words[..HEADER + length].split_at_mut(HEADER);
            let other = Lit::from_code(lits[0].code() ^ lits[1].code() ^ false_lit.code());
            let other_sign = self.trail.sign(other);
            if other_sign > 0 {
                pool[kept - 2] = other.code();
                continue;
            }
            let replacement = find_watch(&self.trail, &mut header[1], lits);
            lits[0] = other;
            match replacement {
                Some(position) => {
                    let watched = lits[position];
                    lits[1] = watched;
                    lits[position] = false_lit;
                    kept -= 2;
                    self.watches.watch(watched, other, clause);
                }
                None if other_sign == 0 => {
                    lits[1] = false_lit;
                    self.trail.assign(other, Reason::Clause(clause));
                }
                None => {
                    lits[1] = false_lit;
                    violated = Some(clause);
                    break;
                }
            }
        }
        let Some(clause) = violated else {
            self.watches.lists[lit.index()].end = kept as u32;
            return Ok(());
        };
        self.watches.pool.copy_within(read..end, kept);
        self.watches.lists[lit.index()].end = (kept + end - read) as u32;
        self.conflict.clear();
        self.conflict.extend_from_slice(self.arena.lits(clause));
        self.conflict_clause = Some(clause);
        Err(Conflict)
    }
}

/// Makes `implied` true because `lit` is. False if it is already false.
#[inline(always)]
fn imply(trail: &mut Trail, lit: Lit, implied: Lit) -> bool {
    let sign = trail.sign(implied);
    if sign == 0 {
        trail.assign(implied, Reason::Binary(!lit));
    }
    sign >= 0
}

/// The position of an unwatched literal that is not false. The search goes round from where the
/// last one ended (Gent, 2013), which keeps long clauses linear along a branch.
#[inline(always)]
fn find_watch(trail: &Trail, flags: &mut Lit, lits: &[Lit]) -> Option<usize> {
    if let [_, _, third] = *lits {
        return (!trail.is_false(third)).then_some(2);
    }
    let rest = &lits[2..];
    let resume = (flags.code() >> RESUME_SHIFT) as usize;
    let open = |&lit: &Lit| !trail.is_false(lit);
    let found = match rest[resume..].iter().position(open) {
        Some(offset) => resume + offset,
        None => rest[..resume].iter().position(open)?,
    };
    let saved = found.min(usize::from(u16::MAX)) as u32;
    *flags = Lit::from_code(flags.code() & ((1 << RESUME_SHIFT) - 1) | saved << RESUME_SHIFT);
    Some(found + 2)
}
