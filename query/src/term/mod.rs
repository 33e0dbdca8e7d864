//! Terms: one machine word each, pointing into a [`Store`].

mod code;
mod ground;
mod store;
mod symbols;
mod unify;
mod write;

pub use code::{Instruction, Numbering, subterm_length};
pub use store::{SHAPE_SIZE, Store, StoreMark};
pub use symbols::{Flavour, Functor};
pub use write::{Writer, spelled_name};

const TAG_BITS: u32 = 3;

/// What the rest of a [`Term`]'s word means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// The value itself.
    Integer,
    /// The heap cell of an ordinary variable.
    Variable,
    /// The heap cell of a variable that is quantified over one denial.
    Universal,
    /// The heap cell of a functor, which its arguments follow.
    Structure,
    /// An entry in the table of ground terms. Constants are entries with no arguments.
    Ground,
    /// An entry in the table of the numbers that are not small integers.
    Number,
    /// "Any term", numbered within the one disequality that holds it.
    Wildcard,
    /// No term: a functor, or the attribute of an unbound variable.
    Raw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u64);

impl Term {
    /// The content of an unbound cell with no attribute, and of an empty slot.
    pub const UNSET: Self = Self::new(Tag::Raw, 0);
    /// The empty list, which every store interns first.
    pub const NIL: Self = Self::new(Tag::Ground, 0);

    pub const fn new(tag: Tag, index: usize) -> Self {
        Self((index as u64) << TAG_BITS | tag as u64)
    }

    /// `None` if the value does not fit beside the tag.
    pub fn integer(value: i64) -> Option<Self> {
        let shifted = value << TAG_BITS;
        (shifted >> TAG_BITS == value).then_some(Self(shifted as u64))
    }

    #[inline]
    pub fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Integer,
            1 => Tag::Variable,
            2 => Tag::Universal,
            3 => Tag::Structure,
            4 => Tag::Ground,
            5 => Tag::Number,
            6 => Tag::Wildcard,
            _ => Tag::Raw,
        }
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        (self.tag() == Tag::Integer).then_some(self.0 as i64 >> TAG_BITS)
    }

    pub fn is_number(self) -> bool {
        matches!(self.tag(), Tag::Integer | Tag::Number)
    }

    /// Whether the word alone identifies a term without variables.
    #[inline]
    pub fn is_interned(self) -> bool {
        matches!(self.tag(), Tag::Integer | Tag::Ground | Tag::Number)
    }

    pub fn is_variable(self) -> bool {
        matches!(self.tag(), Tag::Variable | Tag::Universal)
    }

    /// Whether it has a functor.
    pub fn is_compound(self) -> bool {
        matches!(self.tag(), Tag::Structure | Tag::Ground)
    }

    /// Folds this word into a hash.
    #[inline]
    pub fn mixed_into(self, hash: u64) -> u64 {
        (hash.rotate_left(26) ^ self.0).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}
