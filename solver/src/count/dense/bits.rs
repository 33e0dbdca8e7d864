//! Sets of a few hundred variables or literals, as machine words.

use crate::literal::{Lit, Var};
use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A set of numbers below `64 * W`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bits<const W: usize>([u64; W]);

impl<const W: usize> Bits<W> {
    pub const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    pub fn only(member: usize) -> Self {
        Self(from_fn(|word| {
            u64::from(word == member / 64) << (member % 64)
        }))
    }

    #[inline(always)]
    pub fn insert(&mut self, member: usize) {
        *self |= Self::only(member);
    }

    #[inline(always)]
    pub fn contains(self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    #[inline(always)]
    pub fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// Whether it has two members or more. Cheaper than counting them.
    #[inline(always)]
    pub fn has_several(self) -> bool {
        let mut twice = 0;
        let mut words = 0;
        for word in self.0 {
            twice |= word & word.wrapping_sub(1);
            words += u32::from(word != 0);
        }
        twice != 0 || words > 1
    }

    #[inline(always)]
    pub fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        let member = self.first()?;
        *self = *self - Self::only(member);
        Some(member)
    }

    /// Shows `visit` the members, ascending.
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (position, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * position + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    #[inline(always)]
    pub fn write(self, key: &mut Vec<u8>) {
        key.extend_from_slice(self.0.map(u64::to_le_bytes).as_flattened());
    }
}

impl<const W: usize> FromIterator<usize> for Bits<W> {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        (members.into_iter()).fold(Self::EMPTY, |set, member| set | Self::only(member))
    }
}

impl<const W: usize> BitAnd for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const W: usize> BitOr for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const W: usize> BitOrAssign for Bits<W> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const W: usize> Sub for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & !other.0[word]))
    }
}

/// A set of literals. As an assignment, those that are true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lits<const W: usize> {
    pub positive: Bits<W>,
    pub negative: Bits<W>,
}

impl<const W: usize> Lits<W> {
    pub const EMPTY: Self = Self {
        positive: Bits::EMPTY,
        negative: Bits::EMPTY,
    };

    #[inline(always)]
    pub fn contains(&self, lit: Lit) -> bool {
        match lit.is_positive() {
            true => self.positive.contains(lit.var().index()),
            false => self.negative.contains(lit.var().index()),
        }
    }

    #[inline(always)]
    pub fn variables(&self) -> Bits<W> {
        self.positive | self.negative
    }

    /// The variables of the literals that are in both sets.
    #[inline(always)]
    pub fn common(&self, other: &Self) -> Bits<W> {
        self.positive & other.positive | self.negative & other.negative
    }

    #[inline(always)]
    pub fn is_contradictory(&self) -> bool {
        self.positive.meets(self.negative)
    }

    /// The literal that it has of this variable.
    #[inline(always)]
    pub fn lit(&self, var: usize) -> Lit {
        Var::new(var).with_value(self.positive.contains(var))
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        self.positive |= other.positive;
        self.negative |= other.negative;
    }

    #[inline(always)]
    pub fn insert(&mut self, lit: Lit) {
        match lit.is_positive() {
            true => self.positive.insert(lit.var().index()),
            false => self.negative.insert(lit.var().index()),
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            positive: self.negative,
            negative: self.positive,
        }
    }

    #[inline(always)]
    pub fn without(&self, variables: Bits<W>) -> Self {
        Self {
            positive: self.positive - variables,
            negative: self.negative - variables,
        }
    }

    #[inline(always)]
    pub fn within(&self, variables: Bits<W>) -> Self {
        Self {
            positive: self.positive & variables,
            negative: self.negative & variables,
        }
    }

    /// Takes a literal out: the positive ones first.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Lit> {
        match self.positive.pop() {
            Some(var) => Some(Var::new(var).positive()),
            None => Some(!Var::new(self.negative.pop()?).positive()),
        }
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Lit)) {
        (self.positive).for_each(|var| visit(Var::new(var).positive()));
        (self.negative).for_each(|var| visit(!Var::new(var).positive()));
    }
}

impl<const W: usize> FromIterator<Lit> for Lits<W> {
    fn from_iter<I: IntoIterator<Item = Lit>>(lits: I) -> Self {
        let mut set = Self::EMPTY;
        lits.into_iter().for_each(|lit| set.insert(lit));
        set
    }
}
