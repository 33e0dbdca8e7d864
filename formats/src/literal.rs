//! Atoms and literals of a ground program.

use std::ops::Not;

/// A ground atom, numbered from 1; never a solver variable.
///
/// Producers number atoms densely, since consumers size their tables by the largest one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

impl Atom {
    /// The largest atom number.
    pub const MAX: u32 = (1 << 30) - 1;

    /// The atom with this number, which must lie in `1..=Atom::MAX`.
    #[inline]
    pub fn new(number: u32) -> Self {
        debug_assert!((1..=Self::MAX).contains(&number));
        Self(number)
    }

    /// Its number.
    #[inline]
    pub fn number(self) -> u32 {
        self.0
    }

    /// Its number, as a position in a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that holds when the atom is true.
    #[inline]
    pub fn positive(self) -> Literal {
        Literal(self.0 as i32)
    }

    /// The literal that holds when the atom is false.
    #[inline]
    pub fn negative(self) -> Literal {
        Literal(-(self.0 as i32))
    }
}

/// An atom or its default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(i32);

impl Literal {
    /// The literal that aspif and DIMACS write as this number, if there is one.
    #[inline]
    pub fn from_signed(number: i64) -> Option<Self> {
        (1..=u64::from(Atom::MAX))
            .contains(&number.unsigned_abs())
            .then_some(Self(number as i32))
    }

    /// The atom's number, negated for a negative literal.
    #[inline]
    pub fn signed(self) -> i32 {
        self.0
    }

    /// Its atom.
    #[inline]
    pub fn atom(self) -> Atom {
        Atom(self.0.unsigned_abs())
    }

    /// Whether it holds when its atom is true.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 > 0
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// A literal that contributes `weight` to a sum when it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Weighted {
    /// The condition.
    pub literal: Literal,
    /// The contribution.
    pub weight: i64,
}
