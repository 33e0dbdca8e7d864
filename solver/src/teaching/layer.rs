//! One layer: plain backtracking on one program, a transition at a time.
//!
//! Invariant: whatever follows from the first `examined` entries of the record, unfounded sets
//! aside, is in the record or on the agenda. A decision is made only when nothing more follows.

use super::inference::{Inference, Theory};
use super::record::{Entry, Record};
use std::collections::VecDeque;

/// The transition rule that a layer applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Propagate(&'static str),
    Decide,
    Backtrack,
    /// The record is inconsistent without a decision: there is no further model.
    Conclude,
}

pub struct Layer {
    theory: Theory,
    record: Record,
    agenda: VecDeque<Inference>,
    examined: usize,
}

impl Layer {
    pub fn new(theory: Theory) -> Self {
        Self {
            agenda: theory.first_inferences().into(),
            theory,
            record: Record::default(),
            examined: 0,
        }
    }

    pub fn record(&self) -> &Record {
        &self.record
    }

    /// Applies one transition rule. If none applies, the record is a model.
    pub fn advance(&mut self) -> Option<Move> {
        if self.record.is_inconsistent() {
            return Some(match self.backtrack() {
                true => Move::Backtrack,
                false => Move::Conclude,
            });
        }
        if let Some((name, entry)) = self.next_inference() {
            self.record.push(entry);
            return Some(Move::Propagate(name));
        }
        let mut atoms = self.theory.atoms.iter();
        let atom = atoms.find(|&&atom| !self.record.assigns(atom))?;
        self.record.push(Entry::Decided(atom.positive()));
        Some(Move::Decide)
    }

    /// Replaces the last decision, and all after it, by its opposite. False if there is none.
    pub fn backtrack(&mut self) -> bool {
        let Some((position, decision)) = self.record.last_decision() else {
            return false;
        };
        self.record.truncate(position);
        self.record.push(Entry::Inferred(!decision));
        self.agenda.clear();
        self.examined = position;
        true
    }

    fn next_inference(&mut self) -> Option<Inference> {
        loop {
            while let Some((name, entry)) = self.agenda.pop_front() {
                if entry.literal().is_none_or(|one| !self.record.contains(one)) {
                    return Some((name, entry));
                }
            }
            let unexamined = self.record.entries().get(self.examined);
            if let Some(literal) = unexamined.and_then(|entry| entry.literal()) {
                self.examined += 1;
                self.agenda = (self.theory.inferences_near(literal.atom(), &self.record)).into();
            } else {
                self.agenda = self.theory.unfounded(&self.record).into();
                return self.agenda.pop_front();
            }
        }
    }
}
