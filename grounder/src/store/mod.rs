//! Ground terms and the relations over them.

mod print;
mod relation;
mod symbol;
mod table;
mod view;

pub use print::{Printer, TEXT_LIMIT};
pub use relation::{Relation, Status};
pub use symbol::{Functor, Parts, Symbol, Symbols, wide_record};
pub use table::{SliceTable, TupleSet};
pub use view::{Match, Shape};

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

/// A predicate of the user's or of the grounder's own, as a position among the relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate(u32);

impl Predicate {
    /// Its position among the relations.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The predicate that is made this many after it.
    pub fn later(self, count: usize) -> Self {
        Self(self.0 + count as u32)
    }
}

/// The name, sign and arity of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub functor: Functor,
    pub arity: usize,
}

/// Everything that joins read.
#[derive(Debug, Default)]
pub struct Store {
    pub symbols: Symbols,
    pub relations: Vec<Relation>,
    /// The user's predicates, in order of first mention.
    pub named: IndexMap<Signature, Predicate, DefaultHashBuilder>,
}

impl Store {
    /// The predicate with this signature, which is made if need be.
    pub fn predicate(&mut self, signature: Signature) -> Predicate {
        if let Some(&known) = self.named.get(&signature) {
            return known;
        }
        let predicate = self.auxiliary(signature.arity);
        self.named.insert(signature, predicate);
        predicate
    }

    /// The predicate that will be made next.
    pub fn next_predicate(&self) -> Predicate {
        Predicate(self.relations.len() as u32)
    }

    /// A new predicate with no name.
    pub fn auxiliary(&mut self, arity: usize) -> Predicate {
        let predicate = self.next_predicate();
        self.relations.push(Relation::new(arity));
        predicate
    }

    /// The relation of a predicate.
    #[inline(always)]
    pub fn relation(&self, predicate: Predicate) -> &Relation {
        &self.relations[predicate.index()]
    }

    /// The relation of a predicate, to change it.
    #[inline(always)]
    pub fn relation_mut(&mut self, predicate: Predicate) -> &mut Relation {
        &mut self.relations[predicate.index()]
    }

    /// A signature as messages write it: `-p/2`.
    pub fn describe(&self, signature: Signature) -> String {
        let sign = if signature.functor.is_negative() {
            "-"
        } else {
            ""
        };
        let name = self.symbols.name(signature.functor);
        format!("{sign}{name}/{}", signature.arity)
    }
}
