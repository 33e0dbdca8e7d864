//! The atoms of one predicate that can be true.
//!
//! Invariants: rows are only appended, and a row's status only ever changes to a fact. An atom
//! that a negative literal names before it is derived is no row, so that joins do not see it.

use super::table::TupleSet;
use super::view::{Match, Shape, View};
use super::{Symbol, Symbols};
use cardinal_formats::{Atom, Literal};

/// What stands for a row in the ground program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It is true in every model, and needs no literal.
    Fact,
    /// It is true when this literal is. For the user's predicates the literal is positive.
    Literal(Literal),
    /// It is true when the conjunction that the writer keeps under this number is. Only the
    /// results of sets have this status.
    Conjunction(u32),
}

impl Status {
    /// The atom of its literal, if it has one.
    #[inline(always)]
    pub fn atom(self) -> Option<Atom> {
        match self {
            Self::Literal(literal) => Some(literal.atom()),
            _ => None,
        }
    }

    #[inline(always)]
    fn pack(self) -> i32 {
        match self {
            Self::Fact => 0,
            Self::Literal(literal) => literal.signed(),
            Self::Conjunction(number) => (Atom::MAX + 1 + number) as i32,
        }
    }

    #[inline(always)]
    fn unpack(word: i32) -> Self {
        match Literal::from_signed(word.into()) {
            Some(literal) => Self::Literal(literal),
            None if word == 0 => Self::Fact,
            None => Self::Conjunction(word as u32 - Atom::MAX - 1),
        }
    }
}

/// The rows of a predicate, with their statuses and indexes.
#[derive(Debug, Default)]
pub struct Relation {
    tuples: TupleSet,
    /// Packed. The rows past its end are facts.
    statuses: Vec<i32>,
    views: Vec<View>,
    /// Atoms that were given a number before any rule derived them.
    promised: TupleSet,
    promised_atoms: Vec<Atom>,
}

impl Relation {
    /// The most rows in one relation.
    pub const LIMIT: u32 = 2_000_000_000;

    /// A relation with no rows.
    pub fn new(arity: usize) -> Self {
        Self {
            tuples: TupleSet::new(arity),
            promised: TupleSet::new(arity),
            ..Self::default()
        }
    }

    /// The number of rows.
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.tuples.len()
    }

    /// The number of columns.
    #[inline(always)]
    pub fn arity(&self) -> usize {
        self.tuples.width()
    }

    /// The arguments of a row.
    #[inline(always)]
    pub fn row(&self, row: u32) -> &[Symbol] {
        self.tuples.get(row)
    }

    /// The row with these arguments.
    #[inline(always)]
    pub fn find(&self, tuple: impl Iterator<Item = Symbol> + Clone) -> Option<u32> {
        self.tuples.find(tuple)
    }

    /// Whether every row so far has always been a fact.
    #[inline(always)]
    pub fn has_only_facts(&self) -> bool {
        self.statuses.is_empty()
    }

    /// Whether [`Relation::add_facts`] may be used.
    pub fn takes_plain_facts(&self) -> bool {
        self.has_only_facts() && self.promised_atoms.is_empty() && self.arity() > 0
    }

    /// What stands for a row.
    #[inline(always)]
    pub fn status(&self, row: u32) -> Status {
        Status::unpack(self.statuses.get(row as usize).copied().unwrap_or(0))
    }

    /// Sets the status of a new row, or turns a row into a fact.
    #[inline(always)]
    pub fn set_status(&mut self, row: u32, status: Status) {
        if let Some(word) = self.statuses.get_mut(row as usize) {
            *word = status.pack();
        } else if status != Status::Fact {
            self.statuses.resize(row as usize, 0);
            self.statuses.push(status.pack());
        }
    }

    /// The row with these arguments, and whether it is new. A new row starts as a fact.
    #[inline(always)]
    pub fn insert(&mut self, tuple: impl Iterator<Item = Symbol> + Clone) -> (u32, bool) {
        self.tuples.insert(tuple)
    }

    /// Adds facts that lie end to end.
    pub fn add_facts(&mut self, tuples: &[Symbol]) {
        debug_assert!(self.takes_plain_facts());
        self.tuples.insert_all(tuples, |_| {});
    }

    /// Appends to `missing` those of some tuples, which lie end to end, that are no rows.
    pub fn copy_missing(&self, tuples: &[Symbol], missing: &mut Vec<Symbol>) {
        self.tuples.copy_missing(tuples, missing);
    }

    /// Makes room for this many more rows.
    pub fn reserve(&mut self, more: usize) {
        self.tuples.reserve(more);
    }

    /// The number of an atom that is no row yet, made by `fresh` the first time.
    pub fn promise(
        &mut self,
        tuple: impl Iterator<Item = Symbol> + Clone,
        fresh: impl FnOnce() -> Atom,
    ) -> Atom {
        let (id, is_new) = self.promised.insert(tuple);
        if is_new {
            self.promised_atoms.push(fresh());
        }
        self.promised_atoms[id as usize]
    }

    /// The number that was promised to a row before it was derived.
    #[inline(always)]
    pub fn promised(&self, row: u32) -> Option<Atom> {
        if self.promised_atoms.is_empty() {
            return None;
        }
        let id = self.promised.find(self.row(row).iter().copied())?;
        Some(self.promised_atoms[id as usize])
    }

    /// The number of the view with this shape, which is made if need be.
    pub fn view_with(&mut self, shape: Vec<Shape>) -> u32 {
        let known = self.views.iter().position(|view| view.shape() == shape);
        known.unwrap_or_else(|| {
            self.views.push(View::new(shape));
            self.views.len() - 1
        }) as u32
    }

    /// A view, as of its last update.
    #[inline(always)]
    pub fn view(&self, view: u32) -> &View {
        &self.views[view as usize]
    }

    /// Brings a view up to date. No join may be in the middle of reading it.
    #[inline]
    pub fn update_view(&mut self, view: u32, symbols: &Symbols, scratch: &mut Match) {
        self.views[view as usize].catch_up(&self.tuples, symbols, scratch);
    }
}
