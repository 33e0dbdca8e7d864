//! How the program's atoms appear among the variables that a search works on.

use crate::lists::Lists;
use crate::literal::Lit;
use cardinal_formats::Literal;

/// Variables below `searched` are the engine's. The ones from there on were eliminated, and have
/// nothing to do with the variables that an engine adds under the same numbers.
#[derive(Clone, Debug)]
pub(crate) struct Numbering {
    /// The literal of each atom, by its number.
    pub atoms: Vec<Lit>,
    pub searched: usize,
    pub eliminated: usize,
    /// Clauses that elimination removed, in order, each with the eliminated literal first.
    pub removed: Lists<Lit>,
}

impl Numbering {
    pub fn new(atoms: Vec<Lit>, variables: usize) -> Self {
        Self {
            atoms,
            searched: variables,
            eliminated: 0,
            removed: Lists::default(),
        }
    }

    /// The literal of a program literal. An atom that the program does not mention is false.
    #[inline]
    pub fn lit(&self, literal: Literal) -> Lit {
        let atom = self.atoms.get(literal.atom().index());
        atom.unwrap_or(&Lit::FALSE).signed(literal.is_positive())
    }

    #[inline]
    pub fn is_eliminated(&self, lit: Lit) -> bool {
        lit.var().index() >= self.searched
    }

    /// Values for the eliminated variables that extend a model (Eén and Biere, 2005).
    pub fn complete(&self, is_true: impl Fn(Lit) -> bool + Copy) -> Vec<bool> {
        let mut values = vec![false; self.eliminated];
        for index in (0..self.removed.len()).rev() {
            let clause = &self.removed[index];
            if !clause.iter().any(|&lit| self.holds(lit, is_true, &values)) {
                values[clause[0].var().index() - self.searched] = clause[0].is_positive();
            }
        }
        values
    }

    /// Whether a literal is true in a model, given what [`Numbering::complete`] made of it.
    #[inline]
    pub fn holds(&self, lit: Lit, is_true: impl Fn(Lit) -> bool, completion: &[bool]) -> bool {
        match lit.var().index().checked_sub(self.searched) {
            Some(eliminated) => completion[eliminated] == lit.is_positive(),
            None => is_true(lit),
        }
    }
}
