//! Unit propagation.
//!
//! Watch invariant: once a watched literal has been propagated as false, its watch has a true
//! blocker, or the clause's other watch is true, or the clause is in conflict. A clause attached
//! during search may miss an implication after backtracking, but never a conflict.
//!
//! Whether an entry of a list needs attention is close to a coin toss, so each list is first
//! sifted without a branch, and only what remains is worked on.

use super::arena::{HEADER, RESUME_SHIFT};
use super::rows::Violation;
use super::watches::{Trigger, split_triggers};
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
            if self.open.len() < (list.end - list.start) as usize {
                self.open.resize(2 * (list.end - list.start) as usize, 0);
            }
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
        let (trail, open) = (&mut self.trail, &mut self.open[..]);
        let (binaries, tagged) = split_triggers(&self.watches.pool[start..end]);
        let implied = binaries.iter().map(|&word| Lit::from_code(word));
        if let Err(violated) = imply_all(trail, open, lit, implied) {
            return Err(self.fail([!lit, violated]));
        }
        for &word in tagged {
            self.ticks += 1;
            let (row, weight) = match Trigger::decode(word) {
                Trigger::AtMostOne(group) => {
                    let members = &self.at_most_one[group as usize];
                    self.ticks += members.len() as u64 / 16;
                    let others = members.iter().map(|&m| (!m).signed(m != lit));
                    match imply_all(trail, open, lit, others) {
                        Ok(()) => continue,
                        Err(violated) => return Err(self.fail([!lit, violated])),
                    }
                }
                Trigger::UnitTerm(row) => (row, 1),
                Trigger::Term(term) => self.rows.term(term),
                Trigger::Guard(row) => (row, 0),
            };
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
        let watches = self.watches.pool[start..end].as_chunks_mut::<2>().0;
        let open = self.open.as_chunks_mut::<2>().0;
        let (mut blocked, mut count) = (0, 0);
        for read in 0..watches.len() {
            let watch = watches[read];
            let is_blocked = self.trail.is_true(Lit::from_code(watch[0]));
            (watches[blocked], open[count]) = (watch, watch);
            blocked += usize::from(is_blocked);
            count += usize::from(!is_blocked);
        }
        self.ticks += count as u64;
        let open = &open[..count];
        let mut kept = start + 2 * blocked;
        let mut rest = open.iter();
        let mut violated = None;
        for &[_, clause] in rest.by_ref() {
            let words = &mut self.arena.words[clause as usize..];
            let length = words[0].index();
            let (header, lits) = words[..HEADER + length].split_at_mut(HEADER);
            let other = Lit::from_code(lits[0].code() ^ lits[1].code() ^ false_lit.code());
            let other_sign = self.trail.sign(other);
            if other_sign <= 0 {
                lits[0] = other;
                if let Some(position) = find_watch(&self.trail, &mut header[1], lits) {
                    lits[1] = std::mem::replace(&mut lits[position], false_lit);
                    self.watches.watch(lits[1], other, ClauseRef(clause));
                    continue;
                }
                lits[1] = false_lit;
            }
            self.watches.pool[kept..kept + 2].copy_from_slice(&[other.code(), clause]);
            kept += 2;
            if other_sign == 0 {
                self.trail.assign(other, Reason::Clause(ClauseRef(clause)));
            } else if other_sign < 0 {
                violated = Some(ClauseRef(clause));
                break;
            }
        }
        let Some(clause) = violated else {
            self.watches.lists[lit.index()].end = kept as u32;
            return Ok(());
        };
        let rest = rest.as_slice().as_flattened();
        self.watches.pool[kept..kept + rest.len()].copy_from_slice(rest);
        self.watches.lists[lit.index()].end = (kept + rest.len()) as u32;
        self.conflict.clear();
        self.conflict.extend_from_slice(self.arena.lits(clause));
        self.conflict_clause = Some(clause);
        Err(Conflict)
    }
}

/// Makes literals true because `lit` is, or returns one that is false. `open` is scratch space.
#[inline(always)]
fn imply_all(
    trail: &mut Trail,
    open: &mut [u32],
    lit: Lit,
    implied: impl Iterator<Item = Lit>,
) -> Result<(), Lit> {
    let mut count = 0;
    for other in implied {
        open[count] = other.code();
        count += usize::from(!trail.is_true(other));
    }
    for other in open[..count].iter().map(|&code| Lit::from_code(code)) {
        match trail.sign(other) {
            0 => trail.assign(other, Reason::Binary(!lit)),
            1 => {}
            _ => return Err(other),
        }
    }
    Ok(())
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
