//! The term heap and its trail.
//!
//! Invariant: every change to an existing cell is trailed, so [`Store::undo`] restores any earlier
//! state. A structure that is found to be ground forwards to its entry in the ground table. No
//! operation recurses on the depth of a term.

use indexmap::IndexSet;

use super::ground::GroundTable;
use super::symbols::Symbols;
use super::{Functor, Tag, Term};
use crate::number::Rational;

/// How many subterms of a term with variables go into its shape.
pub const SHAPE_SIZE: usize = 96;

#[derive(Clone, Copy, Debug)]
pub struct StoreMark {
    pub heap: usize,
    pub trail: usize,
    ground: usize,
}

#[derive(Clone, Debug)]
pub struct Store {
    pub symbols: Symbols,
    pub ground: GroundTable,
    /// Variables with an attribute that were bound, with that attribute, until the engine looks.
    pub woken: Vec<(Term, usize)>,
    /// Ground terms below this number are never removed.
    pub(super) permanent: usize,
    pub(super) heap: Vec<Term>,
    pub(super) trail: Vec<(usize, Term)>,
    pub(super) operands: Vec<Term>,
    pub(super) pending: Vec<Term>,
    pub(super) pairs: Vec<(Term, Term)>,
    visits: Vec<(Term, usize)>,
    numbers: IndexSet<Rational, hashbrown::DefaultHashBuilder>,
}

impl Default for Store {
    fn default() -> Self {
        let mut ground = GroundTable::default();
        ground.intern(Functor::NIL, &[]);
        Self {
            symbols: Symbols::default(),
            ground,
            woken: Vec::new(),
            permanent: usize::MAX,
            heap: Vec::new(),
            trail: Vec::new(),
            operands: Vec::new(),
            pending: Vec::new(),
            pairs: Vec::new(),
            visits: Vec::new(),
            numbers: IndexSet::default(),
        }
    }
}

impl Store {
    /// Ends loading: ground terms made from now on may be removed by [`Store::undo`].
    pub fn seal(&mut self) {
        self.permanent = self.ground.count();
    }

    /// Drops all variables and structures, and keeps the ground terms.
    pub fn clear_heap(&mut self) {
        self.heap.clear();
        self.trail.clear();
    }

    #[inline]
    pub fn mark(&self) -> StoreMark {
        StoreMark {
            heap: self.heap.len(),
            trail: self.trail.len(),
            ground: self.ground.count(),
        }
    }

    #[inline]
    pub fn undo(&mut self, mark: StoreMark) {
        self.unbind(mark);
        self.heap.truncate(mark.heap);
        if self.ground.count() > mark.ground {
            self.ground.truncate(mark.ground);
        }
    }

    /// Undoes the bindings since `mark`, and keeps the terms that were built.
    #[inline]
    pub fn unbind(&mut self, mark: StoreMark) {
        for (cell, old) in self.trail.drain(mark.trail..).rev() {
            self.heap[cell] = old;
        }
        self.woken.clear();
    }

    /// Whether a resolved term is a number or a ground term that backtracking never removes.
    pub fn is_permanent(&self, term: Term) -> bool {
        term.is_number() || (term.tag() == Tag::Ground && term.index() < self.permanent)
    }

    /// The variables older than `mark` that have been bound since.
    pub fn bound_since(&self, mark: StoreMark) -> impl Iterator<Item = Term> {
        let cells = self.trail[mark.trail..].iter().map(|change| change.0);
        let older = cells.filter(move |&cell| cell < mark.heap);
        older.map(|cell| Term::new(Tag::Variable, cell))
    }

    /// Follows bindings to an unbound variable or a value.
    #[inline]
    pub fn resolve(&self, mut term: Term) -> Term {
        while matches!(term.tag(), Tag::Variable | Tag::Universal | Tag::Structure) {
            let content = self.heap[term.index()];
            if content.tag() == Tag::Raw {
                break;
            }
            term = content;
        }
        term
    }

    /// A new `Variable` or `Universal`.
    #[inline]
    pub fn fresh(&mut self, tag: Tag) -> Term {
        self.heap.push(Term::UNSET);
        Term::new(tag, self.heap.len() - 1)
    }

    #[inline]
    pub(super) fn overwrite(&mut self, cell: usize, content: Term) -> Term {
        let old = std::mem::replace(&mut self.heap[cell], content);
        self.trail.push((cell, old));
        old
    }

    /// Binds an unbound variable, with no occurs check.
    #[inline]
    pub fn bind(&mut self, variable: Term, value: Term) {
        let old = self.overwrite(variable.index(), value);
        if old != Term::UNSET {
            self.woken.push((variable, old.index() - 1));
        }
    }

    /// The engine's number for the constraints on an unbound variable.
    pub fn attribute(&self, variable: Term) -> Option<usize> {
        self.heap[variable.index()].index().checked_sub(1)
    }

    pub fn set_attribute(&mut self, variable: Term, attribute: usize) {
        self.overwrite(variable.index(), Term::new(Tag::Raw, attribute + 1));
    }

    pub fn number(&mut self, value: Rational) -> Term {
        if let Rational::Small(small) = value
            && let Some(term) = Term::integer(small)
        {
            return term;
        }
        Term::new(Tag::Number, self.numbers.insert_full(value).0)
    }

    /// The value of a resolved term, if it is a number.
    pub fn value(&self, term: Term) -> Option<Rational> {
        match term.tag() {
            Tag::Number => Some(self.numbers[term.index()].clone()),
            _ => term.as_integer().map(Rational::Small),
        }
    }

    /// The functor of a resolved term, if it has one.
    #[inline]
    pub fn functor(&self, term: Term) -> Option<Functor> {
        match term.tag() {
            Tag::Ground => Some(self.ground.parts(term.index()).0),
            Tag::Structure => Some(Functor(self.heap[term.index()].index() as u32)),
            _ => None,
        }
    }

    /// The unresolved arguments of a resolved term; none if it has no functor.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        match term.tag() {
            Tag::Ground => self.ground.parts(term.index()).1,
            Tag::Structure => {
                let functor = Functor(self.heap[term.index()].index() as u32);
                &self.heap[term.index() + 1..][..self.symbols.arity(functor)]
            }
            _ => &[],
        }
    }

    /// One resolved argument of a resolved term.
    #[inline]
    pub fn argument(&self, term: Term, position: usize) -> Term {
        self.resolve(self.arguments(term)[position])
    }

    /// The first two resolved arguments of a resolved term.
    pub fn sides(&self, term: Term) -> (Term, Term) {
        (self.argument(term, 0), self.argument(term, 1))
    }

    pub fn make(&mut self, functor: Functor, arguments: &[Term]) -> Term {
        let start = self.operands.len();
        for &argument in arguments {
            self.operands.push(self.resolve(argument));
        }
        self.reduce(functor, start)
    }

    /// Pops the operands from `start` on, as the arguments of a new term.
    #[inline]
    pub(super) fn reduce(&mut self, functor: Functor, start: usize) -> Term {
        let arguments = &self.operands[start..];
        let term = if arguments.iter().all(|argument| argument.is_interned()) {
            Term::new(Tag::Ground, self.ground.intern(functor, arguments))
        } else {
            let cell = self.heap.len();
            self.heap.push(Term::new(Tag::Raw, functor.index()));
            self.heap.extend_from_slice(arguments);
            Term::new(Tag::Structure, cell)
        };
        self.operands.truncate(start);
        term
    }

    /// The arguments of a resolved term under another functor.
    pub fn rename(&mut self, term: Term, functor: Functor) -> Term {
        let arguments = self.arguments(term).to_vec();
        self.make(functor, &arguments)
    }

    pub fn pair(&mut self, first: Term, second: Term) -> Term {
        self.make(Functor::PAIR, &[first, second])
    }

    pub fn list(&mut self, items: &[Term]) -> Term {
        self.list_onto(items, Term::NIL)
    }

    pub fn list_onto(&mut self, items: &[Term], tail: Term) -> Term {
        let cons = |rest, &item| self.make(Functor::CONS, &[item, rest]);
        items.iter().rev().fold(tail, cons)
    }

    /// The resolved items of a list.
    pub fn items(&self, list: Term) -> Vec<Term> {
        let (mut items, mut rest) = (Vec::new(), self.resolve(list));
        while self.functor(rest) == Some(Functor::CONS) {
            items.push(self.argument(rest, 0));
            rest = self.argument(rest, 1);
        }
        items
    }

    /// Resolves a term, and interns it if bindings have made it ground.
    #[inline]
    pub fn freeze(&mut self, term: Term) -> Term {
        let term = self.resolve(term);
        if term.tag() == Tag::Structure {
            self.freeze_structure(term)
        } else {
            term
        }
    }

    fn freeze_structure(&mut self, root: Term) -> Term {
        self.visits.clear();
        self.visits.push((root, 0));
        while let Some((term, position)) = self.visits.pop() {
            if let Some(&argument) = self.arguments(term).get(position) {
                self.visits.push((term, position + 1));
                let argument = self.resolve(argument);
                if argument.tag() == Tag::Structure {
                    self.visits.push((argument, 0));
                } else if !argument.is_interned() {
                    return root;
                }
            } else {
                let start = self.operands.len();
                for position in 0..position {
                    self.operands.push(self.argument(term, position));
                }
                let functor = Functor(self.heap[term.index()].index() as u32);
                let interned = self.reduce(functor, start);
                self.overwrite(term.index(), interned);
            }
        }
        self.resolve(root)
    }

    /// Shows `visit` the resolved subterms from left to right, without entering interned ones,
    /// until it returns true. Says whether it did.
    #[inline]
    pub fn any_subterm(&mut self, term: Term, mut visit: impl FnMut(&Self, Term) -> bool) -> bool {
        let mut pending = std::mem::take(&mut self.pending);
        pending.push(term);
        let mut found = false;
        while !found && let Some(next) = pending.pop() {
            let next = self.resolve(next);
            found = visit(self, next);
            if next.tag() == Tag::Structure {
                pending.extend(self.arguments(next).iter().rev());
            }
        }
        pending.clear();
        self.pending = pending;
        found
    }

    pub fn contains(&mut self, term: Term, tag: Tag) -> bool {
        self.any_subterm(term, |_, subterm| subterm.tag() == tag)
    }

    /// The distinct leaves with this tag, in order of first occurrence.
    pub fn leaves(&mut self, terms: &[Term], tag: Tag) -> Vec<Term> {
        let mut found = IndexSet::<Term, hashbrown::DefaultHashBuilder>::default();
        for &term in terms {
            self.any_subterm(term, |_, subterm| {
                if subterm.tag() == tag {
                    found.insert(subterm);
                }
                false
            });
        }
        found.into_iter().collect()
    }

    /// A hash that variants nearly always share, and the size of the part that is not interned.
    /// Both look at a bounded part of the term.
    pub fn shape(&mut self, term: Term) -> (u64, usize) {
        let (mut hash, mut size) = (0, 0);
        self.any_subterm(term, |store, subterm| {
            let word = match subterm.tag() {
                Tag::Structure => store.heap[subterm.index()],
                _ if subterm.is_variable() => Term::UNSET,
                _ => subterm,
            };
            hash = word.mixed_into(hash);
            size += 1;
            size == SHAPE_SIZE
        });
        (hash, size)
    }

    /// Copies a term, putting `replace(leaf)` for each unbound variable and wildcard.
    pub fn substitute(
        &mut self,
        term: Term,
        mut replace: impl FnMut(&mut Self, Term) -> Term,
    ) -> Term {
        let term = self.resolve(term);
        if term.is_interned() {
            return term;
        }
        let mut visits = std::mem::take(&mut self.visits);
        visits.clear();
        visits.push((term, 0));
        while let Some((term, position)) = visits.pop() {
            let result = if term.is_interned() {
                term
            } else if let Some(functor) = self.functor(term) {
                if let Some(&argument) = self.arguments(term).get(position) {
                    visits.extend([(term, position + 1), (self.resolve(argument), 0)]);
                    continue;
                }
                self.reduce(functor, self.operands.len() - position)
            } else {
                replace(self, term)
            };
            self.operands.push(result);
        }
        self.visits = visits;
        self.operands.pop().unwrap_or(term)
    }

    /// Copies a term with a fresh `to` variable for each `from` leaf. `renamed` lists the pairs.
    pub fn refresh(
        &mut self,
        term: Term,
        from: Tag,
        to: Tag,
        renamed: &mut Vec<(Term, Term)>,
    ) -> Term {
        self.substitute(term, |store, leaf| {
            if leaf.tag() != from {
                return leaf;
            }
            if let Some(pair) = renamed.iter().find(|pair| pair.0 == leaf) {
                return store.resolve(pair.1);
            }
            let fresh = store.fresh(to);
            renamed.push((leaf, fresh));
            fresh
        })
    }
}
