//! Unification with the occurs check, and comparison of terms.
//!
//! A failed operation may leave bindings behind: the caller undoes them.

use super::{Store, Tag, Term};

impl Store {
    /// Walks two terms in step. `settle` decides each differing pair that has a variable in it.
    #[inline]
    fn align(
        &mut self,
        left: Term,
        right: Term,
        mut settle: impl FnMut(&mut Self, Term, Term) -> bool,
    ) -> bool {
        self.pairs.clear();
        let mut next = Some((left, right));
        while let Some((left, right)) = next {
            let (left, right) = (self.resolve(left), self.resolve(right));
            if left != right {
                if left.is_variable() || right.is_variable() {
                    if !settle(self, left, right) {
                        return false;
                    }
                } else if !self.descend(left, right) {
                    return false;
                }
            }
            next = self.pairs.pop();
        }
        true
    }

    fn descend(&mut self, left: Term, right: Term) -> bool {
        let both_interned = left.is_interned() && right.is_interned();
        if both_interned || !left.is_compound() || self.functor(left) != self.functor(right) {
            return false;
        }
        for position in (0..self.arguments(left).len()).rev() {
            self.pairs.push((
                self.arguments(left)[position],
                self.arguments(right)[position],
            ));
        }
        true
    }

    #[inline]
    pub(super) fn bind_checked(&mut self, variable: Term, value: Term) -> bool {
        if value.tag() == Tag::Structure && self.any_subterm(value, |_, inner| inner == variable) {
            return false;
        }
        self.bind(variable, value);
        true
    }

    /// Of two variables, binds one without an attribute if it can, and otherwise the younger.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        self.align(left, right, |store, left, right| {
            let rank = |term: Term| {
                term.is_variable()
                    .then(|| (store.attribute(term).is_none(), term.index()))
            };
            match rank(left) > rank(right) {
                true => store.bind_checked(left, right),
                false => store.bind_checked(right, left),
            }
        })
    }

    /// Whether unification would succeed, constraints aside.
    pub fn unifiable(&mut self, left: Term, right: Term) -> bool {
        let (mark, woken) = (self.mark(), std::mem::take(&mut self.woken));
        let unified = self.unify(left, right);
        self.undo(mark);
        self.woken = woken;
        unified
    }

    /// Unifies by binding universals only. What ordinary variables would have to equal is added to
    /// `equations`.
    pub fn unify_universals(
        &mut self,
        left: Term,
        right: Term,
        equations: &mut Vec<(Term, Term)>,
    ) -> bool {
        self.align(left, right, |store, left, right| {
            match (left.tag(), right.tag()) {
                (_, Tag::Universal) => store.bind_checked(right, left),
                (Tag::Universal, _) => store.bind_checked(left, right),
                (Tag::Variable, _) => {
                    equations.push((left, right));
                    true
                }
                _ => {
                    equations.push((right, left));
                    true
                }
            }
        })
    }

    pub fn identical(&mut self, left: Term, right: Term) -> bool {
        self.align(left, right, |_, _, _| false)
    }

    /// Whether the terms differ only by a one-to-one renaming of the variables with this tag.
    pub fn variants(&mut self, left: Term, right: Term, tag: Tag) -> bool {
        let (ours, theirs) = (self.leaves(&[left], tag), self.leaves(&[right], tag));
        if ours.len() != theirs.len() {
            return false;
        }
        let (mark, woken) = (self.mark(), std::mem::take(&mut self.woken));
        let renaming: hashbrown::HashMap<Term, Term> = ours.into_iter().zip(theirs).collect();
        let renamed = self.substitute(left, |_, leaf| renaming.get(&leaf).copied().unwrap_or(leaf));
        let same = self.identical(renamed, right);
        self.undo(mark);
        self.woken = woken;
        same
    }
}
