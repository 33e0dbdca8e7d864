//! The consistency checks: in full after the query, and early against the literals chosen so far.
//!
//! An early check (a *probe*) only rejects a model in which a denial's whole body already holds. No
//! extension of that model could pass the full check, so probing loses no answer.

use cardinal_formats::{Diagnostic, Severity};

use super::goal::Goal;
use super::state::{Mode, NONE};
use super::{Kind, Machine, NodeId};
use crate::program::Signed;
use crate::term::Functor;

/// The steps that one probe may take.
const PROBE_BUDGET: u64 = 5_000;

impl Machine {
    pub(super) fn check(&mut self, index: u32) -> bool {
        let Some(&check) = self.rules.checks.get(index as usize) else {
            return true;
        };
        self.push(Goal::Check { index: index + 1 });
        self.context.clause = check.clause;
        let atom = self.store.make(check.violated, &[]);
        let parent = self.add_node(Kind::Check, Signed::negative(atom), NodeId::ROOT);
        if self.rules.predicate(check.violated).is_open {
            self.then(&[Goal::Solve {
                literal: Signed::negative(atom),
                parent,
            }])
        } else if self.verified[index as usize] {
            self.absent(atom, parent)
        } else {
            self.decide(
                atom,
                parent,
                Goal::Violated { index },
                Goal::Verified { index },
            )
        }
    }

    /// Ends the search: a check fails that no choice can affect.
    pub(super) fn violated(&mut self, index: u32) -> bool {
        let note = Diagnostic::new(
            Severity::Note,
            "the program has no model at all, because of this statement",
        );
        let place = self
            .rules
            .clause(self.rules.checks[index as usize].clause)
            .place;
        self.warnings.push(self.rules.locate(note, place));
        self.choices.clear();
        false
    }

    pub(super) fn probe(&mut self, node: NodeId, from: u32) -> bool {
        let (atom, negated) = (
            self.store.resolve(self.node(node).term),
            self.node(node).negated,
        );
        let triggers = &self.rules.predicate(self.functor_of(atom)).triggers[usize::from(negated)];
        let pattern = |position: u32| self.rules.literals[position as usize].code;
        let mut remaining = triggers.iter().copied().enumerate().skip(from as usize);
        let Some((index, (clause, position))) = remaining
            .find(|(_, (_, position))| self.may_match(self.rules.code(pattern(*position)), atom))
        else {
            return true;
        };
        let choice = self.attempt(
            PROBE_BUDGET,
            &[Goal::Probe {
                node,
                index: index as u32 + 1,
            }],
        );
        self.context.mode = Mode::Probe;
        let rule = self.rules.clause(clause);
        let environment = self.store.environment(rule.slots);
        let trigger = self.store.build(
            self.rules.code(self.rules.literals[position as usize].code),
            environment,
        );
        let body = Goal::Body {
            clause,
            position: rule.body.start,
            environment,
            parent: NodeId::ROOT,
        };
        self.then(&[
            body,
            Goal::Conflict {
                choice,
                unsettled: self.context.unsettled,
            },
        ]);
        self.store.unify(trigger, atom)
    }

    pub(super) fn recall(&mut self, literal: Signed, from: u32) -> bool {
        let atom = self.store.resolve(literal.term);
        if atom.is_interned() {
            return self
                .known(atom)
                .is_some_and(|known| self.node(known).negated == literal.negated);
        }
        let functor = self.functor_of(atom);
        let Some(entries) = self.entries.get(functor.index()) else {
            return false;
        };
        let store = &self.store;
        let bound = || {
            (0..store.arguments(atom).len())
                .map(|at| (at, store.argument(atom, at)))
                .filter(|(_, term)| term.is_interned())
        };
        let candidates = entries[usize::from(literal.negated)]
            .ground
            .iter()
            .enumerate()
            .skip(from as usize);
        let mut candidates =
            candidates.map(|(index, &id)| (index, store.resolve(self.node(id).term)));
        let Some((index, entry)) = candidates
            .find(|&(_, entry)| bound().all(|(at, term)| store.arguments(entry)[at] == term))
        else {
            return false;
        };
        self.otherwise(&[Goal::Recall {
            literal,
            index: index as u32 + 1,
        }]);
        self.store.unify(atom, entry)
    }

    pub(super) fn conflict(&mut self, choice: u32, unsettled: u32) -> bool {
        if self.waiting_since(unsettled).is_empty() {
            self.choices.truncate(choice as usize);
        }
        false
    }

    pub(super) fn is_settled(&self) -> bool {
        self.waiting_since(NONE)
            .iter()
            .all(|waiting| self.functor_of(waiting.term) != Functor::NON_NUMBER)
    }
}
