//! Propagation of `guard -> weights of the true terms >= bound`.
//!
//! Invariant: `slack` is the weight of the terms not yet seen false, minus the bound. Under a true
//! guard every term heavier than the slack is implied; a negative slack refutes the guard. Each
//! change is logged, and the log entries of one row form a chain: it undoes them, and it explains
//! an implied literal only when conflict analysis asks. A row with a false guard is left alone,
//! since whatever happens to it is undone no later than the guard.

use super::{Reason, Trail};
use crate::literal::{Lit, Term};

const NONE: u32 = u32::MAX;

/// A row whose bound can be raised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RowId(pub(super) u32);

#[derive(Clone, Copy, Debug)]
struct Row {
    slack: i64,
    /// The weight of the term at `next`: a slack of this much or more implies nothing new.
    threshold: i64,
    guard: Lit,
    /// The row's latest log entry.
    latest: u32,
    /// The heavier terms before this position are all assigned.
    next: u32,
}

/// Terms lie heaviest first, and each row's end in one of weight 0.
#[derive(Clone, Copy, Debug)]
struct RowTerm {
    lit: Lit,
    row: u32,
    weight: i64,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    row: u32,
    previous: u32,
    next: u32,
    false_lit: Lit,
    weight: i64,
}

/// The state of a row when it implied a literal.
#[derive(Clone, Copy, Debug)]
struct Implication {
    /// The negated guard; the constant false where that is no part of the reason.
    unguarded: Lit,
    latest: u32,
    /// False terms of up to this weight can be left out of the reason.
    surplus: i64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    log: u32,
    implications: u32,
}

/// A row is violated under its true guard.
pub(super) struct Violation(pub u32);

#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    terms: Vec<RowTerm>,
    log: Vec<Entry>,
    implications: Vec<Implication>,
}

impl Rows {
    /// Adds a row over unassigned terms, heaviest first. Returns it, and its first term's position.
    pub fn push(&mut self, guard: Lit, terms: &[Term], slack: i64) -> (u32, u32) {
        let (row, first) = (self.rows.len() as u32, self.terms.len() as u32);
        let end = Term {
            lit: Lit::TRUE,
            weight: 0,
        };
        let terms = terms.iter().chain([&end]);
        (self.terms).extend(terms.map(|&Term { lit, weight }| RowTerm { lit, row, weight }));
        self.rows.push(Row {
            slack,
            threshold: self.terms[first as usize].weight,
            guard,
            latest: NONE,
            next: first,
        });
        (row, first)
    }

    /// The rows whose guard is true, each with its unassigned terms and its slack.
    pub fn enforced(&self, trail: &Trail) -> impl Iterator<Item = (RowId, Vec<Term>, i64)> {
        let rows = (0..)
            .zip(&self.rows)
            .filter(|(_, row)| trail.is_true(row.guard));
        rows.map(|(index, row)| {
            let terms = self.terms[row.next as usize..].iter();
            let terms = terms.take_while(|term| term.weight > 0);
            let open = terms.filter(|term| trail.sign(term.lit) == 0);
            let open = open.map(|&RowTerm { lit, weight, .. }| Term { lit, weight });
            (RowId(index), open.collect(), row.slack)
        })
    }

    pub fn retire(&mut self, row: RowId) {
        self.rows[row.0 as usize].guard = Lit::FALSE;
    }

    pub fn mark(&self) -> Mark {
        Mark {
            log: self.log.len() as u32,
            implications: self.implications.len() as u32,
        }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for entry in self.log.drain(mark.log as usize..).rev() {
            let row = &mut self.rows[entry.row as usize];
            row.slack += entry.weight;
            row.latest = entry.previous;
            if row.next != entry.next {
                row.next = entry.next;
                row.threshold = self.terms[entry.next as usize].weight;
            }
        }
        self.implications.truncate(mark.implications as usize);
    }

    /// The row and the weight of a term.
    #[inline]
    pub fn term(&self, term: u32) -> (u32, i64) {
        let term = self.terms[term as usize];
        (term.row, term.weight)
    }

    /// Takes `weight` off a row's slack because `false_lit` is false, and propagates. With a
    /// weight of 0 it only propagates. At level 0 the change is for good.
    #[inline]
    pub fn lower(
        &mut self,
        index: u32,
        false_lit: Lit,
        weight: i64,
        trail: &mut Trail,
    ) -> Result<(), Violation> {
        let row = &mut self.rows[index as usize];
        if trail.is_false(row.guard) {
            return Ok(());
        }
        if trail.level() > 0 {
            let previous = std::mem::replace(&mut row.latest, self.log.len() as u32);
            self.log.push(Entry {
                row: index,
                previous,
                next: row.next,
                false_lit,
                weight,
            });
        }
        row.slack -= weight;
        match row.slack < row.threshold {
            true => self.propagate(index, trail),
            false => Ok(()),
        }
    }

    #[inline(never)]
    fn propagate(&mut self, index: u32, trail: &mut Trail) -> Result<(), Violation> {
        let row = &mut self.rows[index as usize];
        let (slack, latest, enforced) = (row.slack, row.latest, trail.is_true(row.guard));
        let unguarded = if enforced { !row.guard } else { Lit::FALSE };
        let mut record = |weight: i64| {
            self.implications.push(Implication {
                unguarded,
                latest,
                surplus: weight - 1 - slack,
            });
            self.implications.len() as u32 - 1
        };
        match (slack < 0, enforced) {
            (true, true) => return Err(Violation(record(0))),
            (true, false) => trail.assign(!row.guard, Reason::Row(record(0))),
            (false, false) => {}
            (false, true) => {
                let mut recorded = (0, Reason::Unit);
                for term in &self.terms[row.next as usize..] {
                    if term.weight <= slack {
                        row.threshold = term.weight;
                        break;
                    }
                    row.next += 1;
                    if trail.sign(term.lit) == 0 {
                        if recorded.0 != term.weight {
                            recorded = (term.weight, Reason::Row(record(term.weight)));
                        }
                        trail.assign(term.lit, recorded.1);
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether `test` passes for each false literal behind an implication or a violation.
    #[inline]
    pub fn explain(&self, implication: u32, mut test: impl FnMut(Lit) -> bool) -> bool {
        let Implication {
            unguarded,
            mut latest,
            mut surplus,
        } = self.implications[implication as usize];
        while latest != NONE {
            let entry = &self.log[latest as usize];
            if entry.weight <= surplus {
                surplus -= entry.weight;
            } else if !test(entry.false_lit) {
                return false;
            }
            latest = entry.previous;
        }
        unguarded == Lit::FALSE || test(unguarded)
    }
}
