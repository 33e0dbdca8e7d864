//! How the formats spell external values and heuristic modifiers.
//!
//! A value's position in its table is its number in aspif; its word is that of ASP source.

use crate::{ExternalValue, Modifier};

/// A value that formats write as a word or as a small number.
pub(crate) trait Keyword: Copy + PartialEq + 'static {
    const TABLE: &'static [(Self, &'static str)];

    fn number(self) -> usize {
        let position = Self::TABLE.iter().position(|&(value, _)| value == self);
        position.expect("the table lists every value")
    }

    fn word(self) -> &'static str {
        Self::TABLE[self.number()].1
    }

    fn from_number(number: i64) -> Option<Self> {
        Some(Self::TABLE.get(usize::try_from(number).ok()?)?.0)
    }

    fn from_word(word: &str) -> Option<Self> {
        Some(Self::TABLE.iter().find(|entry| entry.1 == word)?.0)
    }
}

impl Keyword for ExternalValue {
    const TABLE: &'static [(Self, &'static str)] = &[
        (Self::Free, "free"),
        (Self::True, "true"),
        (Self::False, "false"),
        (Self::Release, "release"),
    ];
}

impl Keyword for Modifier {
    const TABLE: &'static [(Self, &'static str)] = &[
        (Self::Level, "level"),
        (Self::Sign, "sign"),
        (Self::Factor, "factor"),
        (Self::Init, "init"),
        (Self::True, "true"),
        (Self::False, "false"),
    ];
}
