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
use super::{Fault, Kind, Machine, NodeId, Outcome};
use crate::arithmetic::{self, Obstacle};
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

/// What a look at one condition shows.
enum Verdict {
    True,
    False,
    Open,
    /// It is the same as these; universals may have been bound.
    Replaced(Vec<Signed>),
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

    pub(super) fn refute(&mut self, denial: Denial, parent: NodeId) -> Outcome {
        let mut body = self.conditions_of(denial).to_vec();
        if !self.simplify(&mut body, parent)? {
            return Ok(true);
        }
        let Some((plan, position)) = self.select(&body) else {
            return Ok(false);
        };
        let Condition {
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
                    self.branch(literal, rest, denial.is_known, parent)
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
    fn branch(&mut self, literal: Signed, rest: Goal, is_known: bool, parent: NodeId) -> bool {
        let (functor, is_last) = (self.functor_of(literal.term), matches!(rest, Goal::Fail));
        if literal.term.is_interned()
            && !functor.is_builtin()
            && !self.rules.predicate(functor).is_open
        {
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

    /// Decides what can be decided without search. False if that refutes the denial.
    fn simplify(&mut self, body: &mut Vec<Condition>, parent: NodeId) -> Outcome {
        let (mut position, mut has_changed) = (0, false);
        while position < body.len() {
            body[position].literal.term = self.store.freeze(body[position].literal.term);
            let condition = body[position];
            self.context.clause = condition.clause;
            match self.examine(condition.literal, position == 0, parent)? {
                Verdict::False => return Ok(false),
                Verdict::True => _ = body.remove(position),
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
                    && is_equation(functor)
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

    /// The best plan, and the first condition that it is for. Nothing overtakes a `findall`.
    fn select(&mut self, body: &[Condition]) -> Option<(Plan, usize)> {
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
        is_equation(self.functor_of(term))
            && match arithmetic::difference(&self.store, term) {
                Ok(difference) => difference.coefficient(Unknown(universal.index())).is_some(),
                Err(_) => {
                    let (target, value) = self.store.sides(term);
                    target == universal && !self.store.contains(value, Tag::Universal)
                }
            }
    }
}

fn is_equation(functor: Functor) -> bool {
    matches!(functor, Functor::IS | Functor::SAME_VALUE | Functor::EQUAL)
}
