//! What remains of a sum under a partial assignment.

use super::cache::push_number;

/// The unassigned terms, which weigh `open` together, add up to `lower..=upper` exactly when the
/// sum's literal is true. The bounds are cut to `0..=open`, so that equal remainders look equal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Residual {
    pub lower: i64,
    pub upper: i64,
    open: i64,
    /// The value of the sum's literal.
    pub value: Option<bool>,
}

impl Residual {
    #[inline(always)]
    pub fn new([lower, upper]: [i64; 2], reached: i64, open: i64, value: Option<bool>) -> Self {
        Self {
            lower: (lower - reached).max(0),
            upper: (upper - reached).min(open),
            open,
            value,
        }
    }

    /// The value that the literal must have, if the unassigned terms no longer matter.
    #[inline(always)]
    pub fn decided(&self) -> Option<bool> {
        if self.lower > self.upper {
            return Some(false);
        }
        (self.lower == 0 && self.upper == self.open).then_some(true)
    }

    /// For an undecided sum: how much weight may still become false, and how much true.
    #[inline(always)]
    pub fn slack(&self) -> Option<[i64; 2]> {
        match self.value? {
            true => Some([self.open - self.lower, self.upper]),
            false if self.lower == 0 => Some([self.open - self.upper - 1, self.open]),
            false if self.upper == self.open => Some([self.open, self.lower - 1]),
            false => None,
        }
    }

    /// Appends an undecided sum to a key that also says which variables are unassigned.
    #[inline(always)]
    pub fn write(&self, key: &mut Vec<u8>) {
        push_number(
            key,
            (self.lower as u64) << 1 | u64::from(self.value == Some(true)),
        );
        push_number(key, self.upper as u64);
    }
}
