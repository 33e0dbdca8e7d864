//! Refuting a denial: showing that its conditions fail together, for all values of its universals.
//!
//! This is what dual rules under `forall` do, arranged as in the IFF proof procedure (Fung and
//! Kowalski, 1997). Each step takes one condition. One without universals is either made false,
//! which ends the matter, or true, which leaves the rest. A positive atom with universals is
//! replaced by each way it can hold (`unfold.rs`). When only constraints are left, the universals are
//! projected away (`gather.rs`); when literals of open predicates are, they need a cover
//! (`cover.rs`).
//!
//! Invariant: a universal belongs to one denial, which may bind it in place. Refuting a denial never
//! binds an ordinary variable except through a goal of its own.

use super::goal::Goal;
use super::{Machine, NodeId, Outcome};
use crate::arithmetic;
use crate::domain::Unknown;
use crate::program::{ClauseId, Signed};
use crate::term::{Functor, Tag, Term};

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub literal: Signed,
    /// A list of the recursive atoms that were unfolded on the way to this one.
    pub ancestors: Term,
    pub clause: ClauseId,
    pub stage: Stage,
}

/// How far the unfolding of an open atom with universals has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    New,
    /// It is one of the instances that a table gave.
    Instance,
    /// It is an instance that repeats an ancestor, so unfolding would not end. It needs a cover.
    Repeated,
}

impl Condition {
    pub fn new(literal: Signed, clause: ClauseId) -> Self {
        Self {
            literal,
            ancestors: Term::NIL,
            clause,
            stage: Stage::New,
        }
    }
}

/// A run of [`Machine::conditions`].
#[derive(Clone, Copy, Debug)]
pub struct Denial {
    start: u32,
    length: u32,
    /// The position of the condition that is being unfolded.
    pub selected: u32,
    /// Whether it is known to hold, and is refuted only for the reasons.
    pub is_known: bool,
    /// Whether it is what a cover has left over.
    pub is_piece: bool,
}

/// What to do with a condition. The order is that of preference: tests first, then what binds
/// universals cheaply, then the program's own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Plan {
    /// A ground literal that can be tested at once.
    Test,
    /// An equation for an ordinary variable.
    Match,
    /// An atom that facts define, with a bound argument or with none.
    Join,
    Scan,
    /// An equation that gives a universal one value.
    Define,
    /// A constraint without universals.
    Restrict,
    /// Any other literal without universals, or positive atom.
    InOrder,
    /// A negative literal of a determined predicate, with universals.
    Enumerate,
    Findall,
    /// A literal of an open predicate, with universals, that cannot be unfolded.
    Cover,
    /// A constraint with universals.
    Project,
}

impl Machine {
    pub(super) fn denial(&mut self, conditions: &[Condition]) -> Denial {
        let start = self.conditions.len() as u32;
        self.conditions.extend_from_slice(conditions);
        Denial {
            start,
            length: conditions.len() as u32,
            selected: 0,
            is_known: false,
            is_piece: false,
        }
    }

    /// A denial with other conditions, that serves the same purpose.
    pub(super) fn derive(&mut self, from: Denial, conditions: &[Condition]) -> Denial {
        Denial {
            is_known: from.is_known,
            is_piece: from.is_piece,
            ..self.denial(conditions)
        }
    }

    pub(super) fn conditions_of(&self, denial: Denial) -> &[Condition] {
        &self.conditions[denial.start as usize..][..denial.length as usize]
    }

    /// A copy of a denial's conditions with new variables of this tag for its universals.
    pub(super) fn copy_conditions(
        &mut self,
        denial: Denial,
        tag: Tag,
        renamed: &mut Vec<(Term, Term)>,
    ) -> Vec<Condition> {
        let mut copy = self.conditions_of(denial).to_vec();
        for condition in &mut copy {
            condition.literal.term =
                self.store
                    .refresh(condition.literal.term, Tag::Universal, tag, renamed);
            condition.ancestors =
                self.store
                    .refresh(condition.ancestors, Tag::Universal, tag, renamed);
        }
        copy
    }

    /// Conditions that say these equations, and then these constraints.
    pub(super) fn conditions_for(
        &mut self,
        equations: &[(Term, Term)],
        constraints: &[Term],
    ) -> Vec<Condition> {
        let clause = self.context.clause;
        let equations = equations
            .iter()
            .map(|&(left, right)| self.store.make(Functor::UNIFY, &[left, right]));
        equations
            .chain(constraints.iter().copied())
            .map(|term| Condition::new(Signed::positive(term), clause))
            .collect()
    }

    pub(super) fn is_constraint(&self, condition: &Condition) -> bool {
        self.functor_of(condition.literal.term).is_constraint()
    }

    /// Whether a condition is a ground literal with one truth value. At the front of a denial it is
    /// tested first, so that reasons follow the order of the rule.
    pub(super) fn is_test(&self, condition: &Condition) -> bool {
        let functor = self.functor_of(condition.literal.term);
        condition.literal.term.is_interned()
            && !functor.is_builtin()
            && !self.rules.predicate(functor).is_open
    }

    pub(super) fn refute(&mut self, denial: Denial, parent: NodeId) -> Outcome {
        let mut body = self.conditions_of(denial).to_vec();
        if !self.simplify(&mut body, parent)? {
            return Ok(true);
        }
        let Some((plan, position)) = self.select(&body) else {
            return Ok(false);
        };
        let condition @ Condition {
            literal, clause, ..
        } = body[position];
        self.context.clause = clause;
        let is_universal = self.store.contains(literal.term, Tag::Universal);
        Ok(match plan {
            Plan::Match => self.split_equation(denial, body, position, parent),
            Plan::Findall => self.run_findall(denial, body, position, parent),
            Plan::Cover | Plan::Project => {
                let denial = self.derive(denial, &body);
                if plan == Plan::Cover {
                    self.defer(denial, parent)
                } else {
                    self.eliminate(denial, parent)
                }
            }
            _ if is_universal && plan != Plan::Define => {
                let denial = Denial {
                    selected: position as u32,
                    ..self.derive(denial, &body)
                };
                self.unfold(denial, parent)?
            }
            _ => {
                body.remove(position);
                let rest = self.rest(denial, &body, parent);
                if plan == Plan::Define {
                    self.otherwise_non_numbers(literal.term);
                    self.then(&[
                        Goal::Promote(literal.term),
                        Goal::Solve { literal, parent },
                        rest,
                    ])
                } else {
                    self.branch(condition, rest, denial.is_known, parent)
                }
            }
        })
    }

    /// The goal of refuting what is left.
    fn rest(&mut self, denial: Denial, body: &[Condition], parent: NodeId) -> Goal {
        match body {
            [] => Goal::Fail,
            _ => Goal::Refute {
                denial: self.derive(denial, body),
                parent,
            },
        }
    }

    /// Makes a literal without universals false, or else true before going on with `rest`.
    fn branch(&mut self, condition: Condition, rest: Goal, is_known: bool, parent: NodeId) -> bool {
        let (literal, is_last) = (condition.literal, matches!(rest, Goal::Fail));
        if self.is_test(&condition) {
            return match literal.negated {
                false if is_known && is_last => self.absent(literal.term, parent),
                false => self.decide(literal.term, parent, rest, Goal::True),
                true => self.decide(literal.term, parent, Goal::True, rest),
            };
        }
        if !is_last {
            self.otherwise(&[Goal::Solve { literal, parent }, rest]);
        }
        self.then(&[Goal::Solve {
            literal: literal.flipped(),
            parent,
        }])
    }

    /// A variable does not match a pattern, or it does and the pattern's universals are its parts.
    fn split_equation(
        &mut self,
        denial: Denial,
        mut body: Vec<Condition>,
        position: usize,
        parent: NodeId,
    ) -> bool {
        let mut denied = Vec::new();
        if body
            .iter()
            .all(|condition| self.functor_of(condition.literal.term) == Functor::UNIFY)
        {
            denied.extend(
                body.iter()
                    .map(|condition| self.store.sides(condition.literal.term)),
            );
        } else {
            let literal = body.remove(position).literal;
            let rest = self.rest(denial, &body, parent);
            self.otherwise(&[
                Goal::Promote(literal.term),
                Goal::Solve { literal, parent },
                rest,
            ]);
            denied.push(self.store.sides(literal.term));
        }
        let disequality = self.disequality(&denied);
        let literal = Signed::positive(self.with_wildcards(disequality));
        self.then(&[Goal::Solve { literal, parent }])
    }

    pub(super) fn promote(&mut self, term: Term) -> bool {
        for universal in self.store.leaves(&[term], Tag::Universal) {
            let variable = self.store.fresh(Tag::Variable);
            self.store.bind(universal, variable);
        }
        true
    }

    /// Replaces a `findall` by an equation for its result.
    fn run_findall(
        &mut self,
        denial: Denial,
        mut body: Vec<Condition>,
        position: usize,
        parent: NodeId,
    ) -> bool {
        let Signed { term, negated } = body[position].literal;
        let copy = self
            .store
            .refresh(term, Tag::Universal, Tag::Variable, &mut Vec::new());
        let ((template, goal), result) = (self.store.sides(copy), self.store.fresh(Tag::Variable));
        let literal =
            Signed::positive(self.store.make(Functor::FINDALL, &[template, goal, result]));
        let wanted = self.store.argument(term, 2);
        body[position].literal = Signed {
            term: self.store.make(Functor::UNIFY, &[result, wanted]),
            negated,
        };
        let rest = self.rest(denial, &body, parent);
        self.then(&[Goal::Solve { literal, parent }, rest])
    }

    /// The best plan, and the first condition that it is for. Nothing overtakes a `findall`.
    fn select(&mut self, body: &[Condition]) -> Option<(Plan, usize)> {
        if self.is_test(body.first()?) {
            return Some((Plan::Test, 0));
        }
        let is_findall =
            |condition: &Condition| self.functor_of(condition.literal.term) == Functor::FINDALL;
        let end = body
            .iter()
            .position(is_findall)
            .map_or(body.len(), |position| position + 1);
        (0..end)
            .map(|position| (self.plan(&body[position]), position))
            .min()
    }

    fn plan(&mut self, condition: &Condition) -> Plan {
        let Signed { term, negated } = condition.literal;
        let functor = self.functor_of(term);
        let is_universal = self.store.contains(term, Tag::Universal);
        let predicate = self.rules.predicate(functor);
        match functor {
            Functor::UNIFY => Plan::Match,
            Functor::FINDALL => Plan::Findall,
            _ if functor.is_constraint() && term.is_interned() => Plan::InOrder,
            _ if functor.is_constraint() && !is_universal => Plan::Restrict,
            _ if functor.is_constraint() => {
                if !negated && self.defines_universal(term) {
                    Plan::Define
                } else {
                    Plan::Project
                }
            }
            Functor::CALL if !is_universal => Plan::InOrder,
            Functor::CALL if !negated => Plan::Enumerate,
            _ if term.is_interned() && !predicate.has_rules => Plan::Test,
            _ if !is_universal => Plan::InOrder,
            _ if condition.stage == Stage::Repeated => Plan::Cover,
            _ if negated => {
                if predicate.is_open {
                    Plan::Cover
                } else {
                    Plan::Enumerate
                }
            }
            _ if predicate.has_rules => Plan::InOrder,
            _ if self
                .store
                .arguments(term)
                .iter()
                .any(|&argument| self.store.resolve(argument).tag() != Tag::Universal) =>
            {
                Plan::Join
            }
            _ => Plan::Scan,
        }
    }

    /// Whether a constraint is an equation that has one universal, and exactly one value for it.
    fn defines_universal(&mut self, term: Term) -> bool {
        let [universal] = *self.store.leaves(&[term], Tag::Universal) else {
            return false;
        };
        self.functor_of(term).is_equation()
            && match arithmetic::difference(&self.store, term) {
                // `V is E` must leave V free to be any other term.
                Ok(difference) if self.functor_of(term) != Functor::IS => {
                    difference.coefficient(Unknown(universal.index())).is_some()
                }
                _ => {
                    let (target, value) = self.store.sides(term);
                    target == universal && !self.store.contains(value, Tag::Universal)
                }
            }
    }
}
