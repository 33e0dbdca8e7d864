//! Constraints on variables: arithmetic goes to the domain, and the rest waits for bindings.
//!
//! A variable becomes *numeric* when arithmetic first mentions it, and from then on ranges over the
//! rationals. A comparison is also false of what is no number. So that `not` does not depend on the
//! order of literals, negating one has a branch in which a variable is to become a non-number; that
//! branch counts only if the variable does get bound.

use cardinal_formats::Diagnostic;

use super::goal::Goal;
use super::state::{Change, Mode, NONE};
use super::{Fault, Machine, NodeId, Outcome};
use crate::arithmetic::{self, Obstacle, variable_of};
use crate::domain::{Constraint, Linear, Relation, Unknown};
use crate::number::Rational;
use crate::program::{ClauseId, Signed};
use crate::term::{Functor, Tag, Term, Writer};

/// What constrains one unbound variable.
#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub unknown: Option<Unknown>,
    /// A list of suspensions.
    pub watchers: u32,
}

/// A constraint that is posted again when one of its variables is bound or becomes numeric.
#[derive(Clone, Copy, Debug)]
pub struct Suspension {
    pub term: Term,
    pub clause: ClauseId,
    pub is_waiting: bool,
}

impl Suspension {
    /// The fault of needing the truth of a constraint that is still not linear.
    pub(super) fn fault(&self) -> Fault {
        Fault::Undecided(
            "this arithmetic is not linear, and its variables are never bound",
            self.clause,
        )
    }
}

impl Machine {
    pub(super) fn attribute(&self, variable: Term) -> Attribute {
        let attribute = self
            .store
            .attribute(variable)
            .map(|index| self.attributes[index]);
        attribute.unwrap_or(Attribute {
            unknown: None,
            watchers: NONE,
        })
    }

    fn set_attribute(&mut self, variable: Term, attribute: Attribute) {
        self.store.set_attribute(variable, self.attributes.len());
        self.attributes.push(attribute);
    }

    /// Whether a resolved term is a numeric variable.
    pub(super) fn is_numeric(&self, term: Term) -> bool {
        term.is_variable() && self.attribute(term).unknown.is_some()
    }

    pub(super) fn suspend_constraint(&mut self, term: Term, variables: &[Term]) {
        let index = self.suspensions.len() as u32;
        self.suspensions.push(Suspension {
            term,
            clause: self.context.clause,
            is_waiting: true,
        });
        if self.functor_of(term) != Functor::DIFFER {
            self.context.unsettled = self.link(index, self.context.unsettled);
        }
        for &variable in variables {
            let old = self.attribute(variable);
            let watchers = self.link(index, old.watchers);
            self.set_attribute(variable, Attribute { watchers, ..old });
        }
    }

    /// The waiting suspensions, other than disequalities, that are newer than an `unsettled` list.
    pub(super) fn waiting_since(&self, unsettled: u32) -> Vec<Suspension> {
        let all = self
            .linked(self.context.unsettled, unsettled)
            .map(|index| self.suspensions[index as usize]);
        all.filter(|suspension| suspension.is_waiting).collect()
    }

    fn wake_watchers(&mut self, mut list: u32) {
        while let Some(&link) = self.links.get(list as usize) {
            let suspension = &mut self.suspensions[link.value as usize];
            if std::mem::replace(&mut suspension.is_waiting, false) {
                let goal = Goal::Post(suspension.term);
                self.changes.push(Change::Woken(link.value));
                self.push(goal);
            }
            list = link.next;
        }
    }

    /// Shows the latest bindings to the domain, and queues the constraints that wait on them.
    pub(super) fn wake(&mut self) -> bool {
        while let Some((variable, attribute)) = self.store.woken.pop() {
            let Attribute { unknown, watchers } = self.attributes[attribute];
            self.wake_watchers(watchers);
            let Some(unknown) = unknown else { continue };
            let value = self.store.resolve(variable);
            let mut expression: Linear = match self.store.value(value) {
                Some(number) => number.into(),
                None if value.is_variable() => self.unknown(value).into(),
                None => return false,
            };
            expression.add_term(unknown, Rational::Small(-1));
            if !self.post_to_domain(&Constraint {
                expression,
                relation: Relation::Equal,
            }) {
                return false;
            }
        }
        true
    }

    /// Makes a variable numeric.
    fn unknown(&mut self, variable: Term) -> Unknown {
        let old = self.attribute(variable);
        old.unknown.unwrap_or_else(|| {
            let unknown = self.domain.fresh();
            self.numeric.resize(unknown.0, Term::NIL);
            self.numeric.push(variable);
            self.wake_watchers(old.watchers);
            self.set_attribute(
                variable,
                Attribute {
                    unknown: Some(unknown),
                    watchers: NONE,
                },
            );
            unknown
        })
    }

    fn post_to_domain(&mut self, constraint: &Constraint) -> bool {
        if !self.domain.post(constraint) {
            return false;
        }
        while let Some((unknown, value)) = self.domain.take_fixed() {
            let variable = self.numeric[unknown.0];
            if self.store.resolve(variable) == variable {
                self.wake_watchers(self.attribute(variable).watchers);
                let value = self.store.number(value);
                self.store.bind(variable, value);
                // The domain knows already.
                self.store.woken.pop();
            }
        }
        true
    }

    /// Posts a constraint over heap variables.
    pub(super) fn post_linear(&mut self, constraint: Constraint) -> bool {
        if let (Relation::Equal, &[(only, _)]) =
            (constraint.relation, constraint.expression.terms())
        {
            let value = self
                .store
                .number(constraint.expression.solved_for(only).constant);
            self.store.bind(variable_of(only), value);
            return true;
        }
        let expression = constraint
            .expression
            .renamed(|cell| self.unknown(variable_of(cell)));
        self.post_to_domain(&Constraint {
            expression,
            ..constraint
        })
    }

    /// A comparison as a constraint over heap variables, if it is linear and convex.
    pub(super) fn as_linear(&self, term: Term) -> Option<Constraint> {
        let term = self.store.resolve(term);
        let functor = self
            .store
            .functor(term)
            .filter(|functor| functor.is_comparison())?;
        arithmetic::constraint(functor, arithmetic::difference(&self.store, term).ok()?)
    }

    /// Whether the store implies a linear constraint over heap variables.
    pub(super) fn entails(&mut self, constraint: &Constraint) -> bool {
        let unknown = |cell| self.attribute(variable_of(cell)).unknown;
        if !constraint
            .expression
            .unknowns()
            .all(|cell| unknown(cell).is_some())
        {
            return false;
        }
        let expression = constraint
            .expression
            .renamed(|cell| unknown(cell).unwrap_or(cell));
        self.domain.entails(&Constraint {
            expression,
            relation: constraint.relation,
        })
    }

    /// Posts a constraint or its negation.
    pub(super) fn constrain(&mut self, literal: Signed, parent: NodeId) -> Outcome {
        let mut term = self.store.resolve(literal.term);
        let mut functor = self.functor_of(term);
        if literal.negated && functor.is_comparison() {
            return self.negate_comparison(term, parent);
        }
        if literal.negated {
            functor = functor.opposite();
            term = self
                .store
                .refresh(term, Tag::Wildcard, Tag::Variable, &mut Vec::new());
            term = self.store.rename(term, functor);
        }
        if functor <= Functor::DIFFER {
            self.note_constraint(Signed::positive(term), parent);
        }
        let first = self.store.argument(term, 0);
        Ok(match functor {
            Functor::UNIFY => self.store.unify(first, self.store.argument(term, 1)),
            Functor::DIFFER => self.differ(term),
            Functor::NUMBER if first.is_variable() => {
                self.unknown(first);
                true
            }
            Functor::NUMBER => first.is_number(),
            Functor::NON_NUMBER if self.is_numeric(first) => false,
            Functor::NON_NUMBER if first.is_variable() => {
                self.suspend_constraint(term, &[first]);
                true
            }
            Functor::NON_NUMBER => !first.is_number(),
            _ => self.compare(term, functor)?,
        })
    }

    fn make_numeric(&mut self, term: Term) -> Vec<Term> {
        let variables = self.store.leaves(&[term], Tag::Variable);
        variables
            .iter()
            .for_each(|&variable| _ = self.unknown(variable));
        variables
    }

    fn compare(&mut self, term: Term, functor: Functor) -> Outcome {
        let difference = match arithmetic::difference(&self.store, term) {
            Ok(difference) => difference,
            Err(Obstacle::NonLinear) => {
                let variables = self.make_numeric(term);
                self.suspend_constraint(term, &variables);
                return Ok(true);
            }
            Err(obstacle) => return self.undefined(obstacle, true).map(|()| false),
        };
        if difference.is_constant() {
            self.make_numeric(term);
            return Ok(arithmetic::holds(functor, difference.constant.sign()));
        }
        Ok(match arithmetic::constraint(functor, difference) {
            Some(constraint) => self.post_linear(constraint),
            None => {
                let [below, above] = [Functor::LESS, Functor::GREATER]
                    .map(|side| Goal::Post(self.store.rename(term, side)));
                self.otherwise(&[above]);
                self.then(&[below])
            }
        })
    }

    /// Accepts that a comparison is false because a side has no value, and may warn of it.
    pub(super) fn undefined(&mut self, obstacle: Obstacle, warns: bool) -> Result<(), Fault> {
        if let Obstacle::Unsupported(cause) = obstacle {
            return Err(self.undecided(cause));
        }
        if warns && matches!(self.context.mode, Mode::Exact | Mode::Closed) {
            self.warn(self.context.clause, |store| {
                let cause = match obstacle {
                    Obstacle::NotNumeric(term) => {
                        let spelled: String = Writer::default()
                            .term(store, term)
                            .chars()
                            .take(60)
                            .collect();
                        format!("`{spelled}` is not a number")
                    }
                    Obstacle::Undefined(cause) => cause.to_owned(),
                    _ => unreachable!("the caller delays what is not linear"),
                };
                Diagnostic::warning(format!("{cause}, so the arithmetic here is false"))
            });
        }
        Ok(())
    }

    /// Makes a choice point for each variable of a comparison that may yet become a non-number.
    pub(super) fn otherwise_non_numbers(&mut self, term: Term) {
        for variable in self.store.leaves(&[term], Tag::Variable) {
            if !self.is_numeric(variable) {
                let non_number = self.store.make(Functor::NON_NUMBER, &[variable]);
                self.otherwise(&[Goal::Post(non_number)]);
            }
        }
    }

    fn negate_comparison(&mut self, term: Term, parent: NodeId) -> Outcome {
        let (functor, (target, value)) = (self.functor_of(term), self.store.sides(term));
        if let Err(obstacle) = arithmetic::difference(&self.store, term)
            && !matches!(obstacle, Obstacle::NonLinear)
        {
            self.note_constraint(Signed::negative(term), parent);
            return self.undefined(obstacle, true).map(|()| true);
        }
        let opposite = match arithmetic::linearize(&self.store, value) {
            Ok(value) if functor == Functor::IS && target.is_variable() && value.is_constant() => {
                let value = self.store.number(value.constant);
                self.store.make(Functor::DIFFER, &[target, value])
            }
            _ => {
                self.otherwise_non_numbers(term);
                self.store.rename(term, functor.opposite())
            }
        };
        self.constrain(Signed::positive(opposite), parent)
    }
}
