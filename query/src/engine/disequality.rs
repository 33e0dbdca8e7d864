//! Constructive disequality. `S \= T` says that S and T differ whatever terms its wildcards are.
//!
//! Invariant: a waiting disequality is the negation of a most general unifier, and has no numeric
//! variable. It can therefore be satisfied, by new constants, however many others wait with it.

use super::Machine;
use super::goal::Goal;
use crate::term::{Functor, Tag, Term};

/// Variables, each with the value that a unifier gives it.
type Equations = Vec<(Term, Term)>;

impl Machine {
    /// What would make the sides of a resolved disequality equal. `None` if nothing would.
    pub(super) fn unifier(&mut self, term: Term) -> Option<Equations> {
        let (left, right) = self.store.sides(term);
        if left.is_interned() && right.is_interned() {
            return (left == right).then(Vec::new);
        }
        if left.is_variable() && right.is_interned() {
            return Some(vec![(left, right)]);
        }
        let mark = self.store.mark();
        let open = self
            .store
            .refresh(term, Tag::Wildcard, Tag::Variable, &mut Vec::new());
        let (left, right) = self.store.sides(open);
        if !self.store.unify(left, right) {
            self.store.undo(mark);
            return None;
        }
        let (bound, mut wildcards) = (self.store.bound_since(mark).collect::<Vec<_>>(), Vec::new());
        let close = |variable| {
            let value =
                self.store
                    .substitute(variable, |_, leaf| match leaf.index() >= mark.heap {
                        true => wildcard_for(leaf, &mut wildcards),
                        false => leaf,
                    });
            (variable, value)
        };
        let equations = bound.into_iter().map(close).collect();
        self.store.unbind(mark);
        Some(equations)
    }

    /// The disequality that denies these equations together.
    pub(super) fn disequality(&mut self, equations: &[(Term, Term)]) -> Term {
        let (variables, values): (Vec<Term>, Vec<Term>) = equations.iter().copied().unzip();
        let sides = match equations {
            &[(variable, value)] => [variable, value],
            _ => [self.store.list(&variables), self.store.list(&values)],
        };
        self.store.make(Functor::DIFFER, &sides)
    }

    /// A copy with a wildcard for each universal.
    pub(super) fn with_wildcards(&mut self, term: Term) -> Term {
        let mut wildcards = Vec::new();
        self.store.substitute(term, |_, leaf| match leaf.tag() {
            Tag::Universal => wildcard_for(leaf, &mut wildcards),
            _ => leaf,
        })
    }

    pub(super) fn differ(&mut self, term: Term) -> bool {
        let Some(mut equations) = self.unifier(term) else {
            return true;
        };
        if equations.is_empty() {
            return false;
        }
        if equations
            .iter()
            .any(|&(variable, value)| self.is_numeric(variable) && value.is_compound())
        {
            return true;
        }
        if let Some(position) = equations
            .iter()
            .position(|&(left, right)| self.is_numeric(left) || self.is_numeric(right))
        {
            let numeric = equations.remove(position);
            return self.split_number(numeric, &equations);
        }
        let solved = self.disequality(&equations);
        let variables = self.store.leaves(&[solved], Tag::Variable);
        let Some(inner) = variables
            .iter()
            .copied()
            .find(|&variable| self.is_numeric(variable))
        else {
            self.suspend_constraint(solved, &variables);
            return true;
        };
        let holder = equations
            .into_iter()
            .find(|&(_, value)| self.store.any_subterm(value, |_, leaf| leaf == inner));
        holder.is_some_and(|(variable, value)| self.split_structure(variable, value, solved))
    }

    /// One side is below the other, or above it, or no number; or they are equal and the rest differ.
    fn split_number(&mut self, (left, right): (Term, Term), rest: &[(Term, Term)]) -> bool {
        if !rest.is_empty() {
            let (equal, rest) = (
                self.store.make(Functor::UNIFY, &[left, right]),
                self.disequality(rest),
            );
            self.otherwise(&[Goal::Post(equal), Goal::Post(rest)]);
        }
        let unequal = self.store.make(Functor::UNEQUAL, &[left, right]);
        self.otherwise_non_numbers(unequal);
        self.then(&[Goal::Post(unequal)])
    }

    /// The variable has another functor than `value`, or the same one and the disequality holds.
    fn split_structure(&mut self, variable: Term, value: Term, disequality: Term) -> bool {
        let functor = self.functor_of(value);
        let wildcards: Vec<Term> = (0..self.store.symbols.arity(functor))
            .map(|number| Term::new(Tag::Wildcard, number))
            .collect();
        let pattern = self.store.make(functor, &wildcards);
        let instance = self
            .store
            .refresh(pattern, Tag::Wildcard, Tag::Variable, &mut Vec::new());
        let same = self.store.make(Functor::UNIFY, &[variable, instance]);
        self.otherwise(&[Goal::Post(same), Goal::Post(disequality)]);
        let other = self.store.make(Functor::DIFFER, &[variable, pattern]);
        self.then(&[Goal::Post(other)])
    }
}

fn wildcard_for(leaf: Term, seen: &mut Vec<Term>) -> Term {
    let number = seen
        .iter()
        .position(|&other| other == leaf)
        .unwrap_or_else(|| {
            seen.push(leaf);
            seen.len() - 1
        });
    Term::new(Tag::Wildcard, number)
}
