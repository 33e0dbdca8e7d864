//! What can be decided about the conditions of a denial without search.

use super::denial::Condition;
use super::{Fault, Kind, Machine, NodeId, Outcome};
use crate::arithmetic::{self, Obstacle};
use crate::program::Signed;
use crate::term::{Functor, Tag, Term};

/// What a look at one condition shows.
enum Verdict {
    True,
    False,
    Open,
    /// It is the same as these; universals may have been bound.
    Replaced(Vec<Signed>),
}

impl Machine {
    /// Drops the true conditions. False if one is false, which refutes the denial.
    pub(super) fn simplify(&mut self, body: &mut Vec<Condition>, parent: NodeId) -> Outcome {
        let (mut position, mut has_changed) = (0, false);
        while position < body.len() {
            body[position].literal.term = self.store.freeze(body[position].literal.term);
            let condition = body[position];
            self.context.clause = condition.clause;
            match self.examine(condition.literal, position == 0, parent)? {
                Verdict::False => return Ok(false),
                Verdict::True => _ = body.remove(position),
                Verdict::Open if position == 0 && self.is_test(&condition) => break,
                Verdict::Open => position += 1,
                Verdict::Replaced(literals) => {
                    body.splice(
                        position..=position,
                        literals.into_iter().map(|literal| Condition {
                            literal,
                            ..condition
                        }),
                    );
                    has_changed |= position > 0;
                }
            }
            if position == body.len() && std::mem::take(&mut has_changed) {
                position = 0;
            }
        }
        Ok(true)
    }

    fn examine(
        &mut self,
        literal: Signed,
        is_first: bool,
        parent: NodeId,
    ) -> Result<Verdict, Fault> {
        let (Signed { term, negated }, functor) = (literal, self.functor_of(literal.term));
        let truth = match functor {
            _ if functor.is_comparison() => {
                return self.examine_comparison(literal, is_first, parent);
            }
            Functor::UNIFY | Functor::DIFFER if negated => {
                return Ok(Verdict::Replaced(vec![Signed::positive(
                    self.store.rename(term, functor.opposite()),
                )]));
            }
            Functor::UNIFY => return Ok(self.examine_equation(term, parent)),
            Functor::DIFFER => self.unifier(term).map_or(Some(true), |equations| {
                equations.is_empty().then_some(false)
            }),
            Functor::NUMBER | Functor::NON_NUMBER => {
                let value = self.store.argument(term, 0);
                let is_number = value.is_number() || self.is_numeric(value);
                (is_number || !value.is_variable())
                    .then_some(is_number == (functor == Functor::NUMBER))
            }
            Functor::TRUE | Functor::FAIL | Functor::FALSE => Some(functor == Functor::TRUE),
            Functor::CALL if !self.store.argument(term, 0).is_variable() => {
                match *self.called_literals(term)? {
                    [only] if negated => return Ok(Verdict::Replaced(vec![only.flipped()])),
                    ref all if !negated => return Ok(Verdict::Replaced(all.to_vec())),
                    _ => None,
                }
            }
            _ if functor.is_builtin() => None,
            _ => self.examine_atom(term, parent),
        };
        if functor == Functor::DIFFER && truth == Some(false) {
            let equation = self.store.rename(term, Functor::UNIFY);
            self.note_constraint(Signed::positive(equation), parent);
        }
        Ok(truth.map_or(Verdict::Open, |truth| {
            if truth != negated {
                Verdict::True
            } else {
                Verdict::False
            }
        }))
    }

    /// The truth of an atom that has no clauses, or that the proof has decided.
    fn examine_atom(&mut self, atom: Term, parent: NodeId) -> Option<bool> {
        if self
            .rules
            .predicate(self.functor_of(atom))
            .clauses
            .is_empty()
        {
            let atom = self
                .store
                .refresh(atom, Tag::Universal, Tag::Universal, &mut Vec::new());
            self.add_node(Kind::Call, Signed::negative(atom), parent);
            return Some(false);
        }
        let known = self.known(atom)?;
        self.reuse(known, parent);
        Some(!self.node(known).negated)
    }

    fn examine_equation(&mut self, term: Term, parent: NodeId) -> Verdict {
        let ((left, right), mut equations) = (self.store.sides(term), Vec::new());
        if left.tag() == Tag::Variable && right.tag() != Tag::Universal && left != right {
            return Verdict::Open;
        }
        if !self.store.unify_universals(left, right, &mut equations) {
            let disequality = self.store.rename(term, Functor::DIFFER);
            self.note_constraint(Signed::positive(disequality), parent);
            return Verdict::False;
        }
        Verdict::Replaced(
            self.conditions_for(&equations, &[])
                .iter()
                .map(|condition| condition.literal)
                .collect(),
        )
    }

    fn examine_comparison(
        &mut self,
        literal: Signed,
        is_first: bool,
        parent: NodeId,
    ) -> Result<Verdict, Fault> {
        let (Signed { term, negated }, functor) = (literal, self.functor_of(literal.term));
        let (truth, reason) = match arithmetic::difference(&self.store, term) {
            Ok(difference) if term.is_interned() => {
                let truth = arithmetic::holds(functor, difference.constant.sign());
                let shown = if truth || !self.notes_constraints {
                    term
                } else {
                    self.store.rename(term, functor.opposite())
                };
                (truth, Signed::positive(shown))
            }
            Ok(difference) => {
                if let (false, &[(only, _)]) = (negated, difference.terms())
                    && functor.is_equation()
                    && !self.store.contains(term, Tag::Variable)
                {
                    let value = self.store.number(difference.solved_for(only).constant);
                    self.store.bind(Term::new(Tag::Universal, only.0), value);
                    return Ok(Verdict::Replaced(Vec::new()));
                }
                return Ok(Verdict::Open);
            }
            Err(Obstacle::NonLinear) => return Ok(Verdict::Open),
            // An earlier condition may guard it.
            Err(Obstacle::Unsupported(_)) if !is_first => return Ok(Verdict::Open),
            Err(obstacle) => (
                self.undefined(obstacle, is_first).map(|()| false)?,
                Signed::negative(term),
            ),
        };
        if truth != negated {
            return Ok(Verdict::True);
        }
        self.note_constraint(reason, parent);
        Ok(Verdict::False)
    }
}
