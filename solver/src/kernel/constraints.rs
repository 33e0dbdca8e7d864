//! Adds constraints, each in the cheapest form that propagates it fully.

use super::watches::Trigger;
use super::{ClauseRef, Conflict, Kernel, Reason, RowId};
use crate::lists::Lists;
use crate::literal::{Lit, Term, normalise_clause};
use std::cmp::Reverse;

/// An at-most-one constraint of up to this many literals becomes binary clauses.
const LARGEST_PAIRWISE_GROUP: usize = 4;

impl Kernel {
    /// Loads a theory's clauses into a fresh kernel, with every watch list sized beforehand.
    pub fn load_clauses(&mut self, clauses: &Lists<Lit>) {
        let mut words = vec![0u32; self.watches.lists.len()];
        let mut arena_words = 0;
        for clause in clauses.iter() {
            if let [first, second, ref rest @ ..] = *clause {
                let size = if rest.is_empty() { 1 } else { 2 };
                words[(!first).index()] += size;
                words[(!second).index()] += size;
                arena_words += if rest.is_empty() { 0 } else { 2 + clause.len() };
            }
        }
        self.watches.lay_out(|lit, _| words[lit] + 2);
        self.arena.words.reserve(arena_words + arena_words / 4);
        for clause in clauses.iter() {
            match *clause {
                [] => self.inconsistent = true,
                [unit] => self.inconsistent |= self.imply(unit, Reason::Unit, &[]).is_err(),
                [first, second] => self.attach_binary(first, second),
                _ => {}
            }
        }
        // Nothing has been propagated yet, so any two literals may be watched.
        for clause in clauses.iter().filter(|clause| clause.len() > 2) {
            self.attach_long(clause, None);
        }
        self.arena.settled = self.arena.words.len() as u32;
        self.settle();
    }

    /// Propagates at level 0. False if the constraints are inconsistent.
    pub fn settle(&mut self) -> bool {
        debug_assert_eq!(self.trail.level(), 0);
        !self.inconsistent && self.propagate().is_ok()
    }

    fn attach_binary(&mut self, first: Lit, second: Lit) {
        self.watches.add_binary(!first, second);
        self.watches.add_binary(!second, first);
    }

    fn attach_long(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let clause = self.arena.push(lits, glue);
        self.watches.watch(lits[0], lits[1], clause);
        self.watches.watch(lits[1], lits[0], clause);
        clause
    }

    /// Watches the first two literals of a clause, and returns it as a reason for the first.
    /// With a glue it is learnt, and may be deleted later unless it is binary.
    pub fn attach(&mut self, lits: &[Lit], glue: Option<u32>) -> Reason {
        match *lits {
            [] | [_] => Reason::Unit,
            [first, second] => {
                self.attach_binary(first, second);
                Reason::Binary(second)
            }
            _ => Reason::Clause(self.attach_long(lits, glue)),
        }
    }

    /// Adds a clause at level 0, and propagates. Returns it if it is long enough for the arena.
    pub fn add_clause(&mut self, lits: &[Lit], glue: Option<u32>) -> Option<ClauseRef> {
        if !self.settle() || lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return None;
        }
        let mut lits = lits.to_vec();
        lits.retain(|&lit| !self.trail.is_false(lit));
        if !normalise_clause(&mut lits) {
            return None;
        }
        match lits[..] {
            [] => self.inconsistent = true,
            [unit] => self.trail.assign(unit, Reason::Unit),
            [first, second] => self.attach_binary(first, second),
            _ => return Some(self.attach_long(&lits, glue)),
        }
        self.settle();
        None
    }

    /// Adds `guard -> terms >= bound` at level 0, and propagates. Weights are positive, on distinct
    /// variables, and their total fits an `i64`.
    pub fn add_at_least(&mut self, guard: Lit, terms: &[Term], bound: i64) {
        if !self.settle() || self.trail.is_false(guard) {
            return;
        }
        let (mut terms, bound) = self.open_terms(guard, terms, bound);
        if bound <= 0 {
            return;
        }
        for term in &mut terms {
            term.weight = term.weight.min(bound);
        }
        let slack = terms.iter().map(|term| term.weight).sum::<i64>() - bound;
        let lits: Vec<Lit> = terms.iter().map(|term| term.lit).collect();
        match terms[..] {
            [.., lightest] if slack >= 0 && lightest.weight == bound => {
                self.add_clause(&[&lits[..], &[!guard]].concat(), None);
            }
            [.., lightest] if slack >= 0 && lightest.weight > slack => {
                (lits.iter()).for_each(|&lit| _ = self.add_clause(&[!guard, lit], None));
            }
            [heaviest, .., light, lightest]
                if self.trail.is_true(guard)
                    && heaviest.weight <= slack
                    && light.weight + lightest.weight > slack =>
            {
                self.add_at_most_one(lits.iter().map(|&lit| !lit).collect());
            }
            _ => _ = self.add_row(guard, &terms, slack),
        }
    }

    /// Like [`Kernel::add_at_least`], but always as a row, whose bound [`Kernel::raise`] can raise.
    /// `bound` lies between 0 and the total weight.
    pub fn add_bound(&mut self, guard: Lit, terms: &[Term], bound: i64) -> RowId {
        self.settle();
        let (terms, bound) = self.open_terms(guard, terms, bound);
        let total: i64 = terms.iter().map(|term| term.weight).sum();
        self.add_row(guard, &terms, total - bound)
    }

    /// Raises a row's bound at level 0, to at most one more than its total weight, and propagates.
    pub fn raise(&mut self, row: RowId, by: i64) {
        if !self.settle() {
            return;
        }
        let raised = self.rows.lower(row.0, Lit::FALSE, by, &mut self.trail);
        self.inconsistent |= raised.is_err();
        self.settle();
    }

    /// At a settled level 0: the rows that hold for good, each with its open terms and its slack.
    pub fn enforced_rows(&self) -> impl Iterator<Item = (RowId, Vec<Term>, i64)> {
        self.rows.enforced(&self.trail)
    }

    /// Drops a row, at level 0.
    pub fn retire(&mut self, row: RowId) {
        self.rows.retire(row);
    }

    /// The terms that are unassigned once the guard is true, heaviest first, and what they owe.
    fn open_terms(&self, guard: Lit, terms: &[Term], mut bound: i64) -> (Vec<Term>, i64) {
        let mut open = Vec::with_capacity(terms.len());
        for &term in terms {
            if term.lit == guard || self.trail.is_true(term.lit) {
                bound = bound.saturating_sub(term.weight);
            } else if term.lit != !guard && !self.trail.is_false(term.lit) {
                open.push(term);
            }
        }
        open.sort_by_key(|term| Reverse(term.weight));
        (open, bound)
    }

    fn add_at_most_one(&mut self, members: Vec<Lit>) {
        if members.len() <= LARGEST_PAIRWISE_GROUP {
            for (position, &first) in members.iter().enumerate() {
                for &second in &members[..position] {
                    self.attach_binary(!first, !second);
                }
            }
            return;
        }
        let group = self.at_most_one.len() as u32;
        self.at_most_one.push(&members);
        self.open.resize(self.open.len().max(members.len()), 0);
        for member in members {
            self.watches.add_trigger(member, Trigger::AtMostOne(group));
        }
    }

    fn add_row(&mut self, guard: Lit, terms: &[Term], slack: i64) -> RowId {
        let (row, first) = self.rows.push(guard, terms, slack);
        for (position, term) in (first..).zip(terms) {
            let trigger = match term.weight {
                1 => Trigger::UnitTerm(row),
                _ => Trigger::Term(position),
            };
            self.watches.add_trigger(!term.lit, trigger);
        }
        if !self.trail.is_assigned(guard.var()) {
            self.watches.add_trigger(guard, Trigger::Guard(row));
        }
        self.raise(RowId(row), 0);
        RowId(row)
    }

    /// Attaches a normalised clause at any level, and implies its last open literal if it has just
    /// one. The caller must see to it that a unit clause outlasts the current level.
    pub fn attach_during_search(
        &mut self,
        lits: &mut [Lit],
        glue: Option<u32>,
    ) -> Result<(), Conflict> {
        let trail = &self.trail;
        let rank = |lit: Lit| match trail.sign(lit) {
            -1 => u64::from(trail.position(lit.var())),
            0 => 1 << 32,
            _ => (1 << 34) - u64::from(trail.position(lit.var())),
        };
        for watch in 0..lits.len().min(2) {
            let best = (watch..lits.len()).max_by_key(|&position| rank(lits[position]));
            lits.swap(watch, best.unwrap_or(watch));
        }
        let reason = self.attach(lits, glue);
        match *lits {
            [] => Err(self.fail([])),
            [_, second, ..] if !self.trail.is_false(second) => Ok(()),
            [first, ref rest @ ..] => self.imply(first, reason, rest),
        }
    }
}
