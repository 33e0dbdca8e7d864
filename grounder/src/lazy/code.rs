//! Literals and truth constants as table positions, and the assignment over them.

use crate::store::Symbol;
use cardinal_formats::{Atom, Literal};

/// Twice the number of an atom, plus one if it is positive. Atom 0 is always true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(pub u32);

impl Code {
    /// The code of an atom that is no row.
    pub const FALSE: Self = Self(0);
    /// The code of a fact.
    pub const TRUE: Self = Self(1);

    #[inline(always)]
    pub fn of(literal: Literal) -> Self {
        Self(2 * literal.atom().number() + u32::from(literal.is_positive()))
    }

    /// Its literal, unless it is a constant.
    #[inline(always)]
    pub fn literal(self) -> Option<Literal> {
        let atom = (self.0 > 1).then(|| Atom::new(self.0 / 2))?;
        Some(match self.0 & 1 {
            1 => atom.positive(),
            _ => atom.negative(),
        })
    }

    #[inline(always)]
    pub fn negated_if(self, negates: bool) -> Self {
        Self(self.0 ^ u32::from(negates))
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        self.negated_if(true)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// As frames and indexes hold it.
    #[inline(always)]
    pub fn word(self) -> Symbol {
        Symbol(self.0)
    }
}

/// What is known of a literal. The order lets one comparison say "true" or "not false".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Open,
    True,
}

/// A partial assignment.
#[derive(Debug)]
pub struct Values(Vec<Truth>);

impl Values {
    /// The empty assignment to the atoms up to this one.
    pub fn new(last_atom: u32) -> Self {
        let mut values = Self(vec![Truth::Open; 2 * last_atom as usize + 2]);
        values.make_true(Code::TRUE);
        values
    }

    #[inline(always)]
    pub fn of(&self, code: Code) -> Truth {
        self.0[code.index()]
    }

    #[inline(always)]
    pub fn make_true(&mut self, code: Code) {
        self.0[code.index()] = Truth::True;
        self.0[code.negated().index()] = Truth::False;
    }

    #[inline(always)]
    pub fn make_open(&mut self, code: Code) {
        self.0[code.index()] = Truth::Open;
        self.0[code.negated().index()] = Truth::Open;
    }
}
