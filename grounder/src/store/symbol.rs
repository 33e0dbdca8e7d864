//! Ground terms, as one word each.
//!
//! Invariant: equal terms are equal words. An integer of 31 bits lies in the word, biased so that
//! words order as integers do; any other term is the id of an interned record, whose arguments
//! all have smaller ids. Nothing here recurses, since terms can grow to any depth at run time.

use super::table::{SliceTable, TextTable};
use crate::term::Comparison;
use std::cmp::Ordering;

/// A ground term. Frames and records also keep row numbers and functors in this type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Symbol(pub u32);

const INTERNED: u32 = 1 << 31;
const BIAS: i64 = 1 << 30;

/// The first words of the records that are not functions.
const INFIMUM: Symbol = Symbol(0);
const SUPREMUM: Symbol = Symbol(1);
const STRING: Symbol = Symbol(2);
const WIDE_INTEGER: Symbol = Symbol(3);
const FIRST_FUNCTOR: u32 = 4;

impl Symbol {
    /// `#inf`.
    pub const INFIMUM: Self = Self(INTERNED);
    /// `#sup`.
    pub const SUPREMUM: Self = Self(INTERNED + 1);
    /// Stands for a term that was never built, or a row that was not found. It equals no term.
    pub const ABSENT: Self = Self(u32::MAX);

    /// The symbol of an integer that fits in the word.
    #[inline(always)]
    pub fn narrow(value: i64) -> Option<Self> {
        (-BIAS..BIAS)
            .contains(&value)
            .then(|| Self((value + BIAS) as u32))
    }

    /// The symbol of a count or a position, which must be below 2^30.
    #[inline]
    pub fn small(value: u32) -> Self {
        Self(value + BIAS as u32)
    }

    /// Its value, if it is an integer that lies in the word.
    #[inline(always)]
    pub fn as_narrow(self) -> Option<i64> {
        (self.0 < INTERNED).then(|| i64::from(self.0) - BIAS)
    }
}

/// A name and a classical sign. The name of a tuple is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor(u32);

impl Functor {
    /// The functor of tuples.
    pub const TUPLE: Self = Self(FIRST_FUNCTOR);

    /// The same name with the other sign.
    pub fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Whether it is classically negated.
    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether its name is empty.
    pub fn is_tuple(self) -> bool {
        self.0 & !1 == FIRST_FUNCTOR
    }

    #[inline(always)]
    fn text(self) -> u32 {
        (self.0 - FIRST_FUNCTOR) / 2
    }

    /// The first word of its records.
    #[inline(always)]
    pub fn word(self) -> Symbol {
        Symbol(self.0)
    }
}

/// A symbol, taken apart.
#[derive(Clone, Copy, Debug)]
pub enum Parts<'a> {
    Infimum,
    Integer(i64),
    String(&'a str),
    Function(Functor, &'a [Symbol]),
    Supremum,
}

/// The names and records that symbols stand for.
#[derive(Debug)]
pub struct Symbols {
    texts: TextTable,
    records: SliceTable,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self {
            texts: TextTable::default(),
            records: SliceTable::default(),
        };
        symbols.functor("");
        symbols.intern([INFIMUM].into_iter());
        symbols.intern([SUPREMUM].into_iter());
        symbols
    }
}

/// The record of an integer that does not fit in a word.
pub fn wide_record(value: i64) -> std::array::IntoIter<Symbol, 3> {
    let (low, high) = (Symbol(value as u32), Symbol((value >> 32) as u32));
    [WIDE_INTEGER, low, high].into_iter()
}

impl Symbols {
    /// The most terms that can be interned.
    pub const LIMIT: u32 = 2_000_000_000;

    /// Whether [`Symbols::LIMIT`] is reached. There is room left to finish the term at hand.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.records.len() >= Self::LIMIT
    }

    /// The positive functor of this name.
    pub fn functor(&mut self, name: &str) -> Functor {
        Functor(FIRST_FUNCTOR + 2 * self.texts.intern(name))
    }

    /// The name of a functor, without its sign.
    #[inline]
    pub fn name(&self, functor: Functor) -> &str {
        self.texts.get(functor.text())
    }

    /// The symbol of an integer.
    #[inline]
    pub fn integer(&mut self, value: i64) -> Symbol {
        Symbol::narrow(value).unwrap_or_else(|| self.intern(wide_record(value)))
    }

    /// The symbol of a string.
    pub fn string(&mut self, text: &str) -> Symbol {
        let text = Symbol(self.texts.intern(text));
        self.intern([STRING, text].into_iter())
    }

    /// The symbol of a name, function term or tuple.
    pub fn function(&mut self, functor: Functor, arguments: &[Symbol]) -> Symbol {
        let word = |index: usize| {
            index
                .checked_sub(1)
                .map_or(functor.word(), |i| arguments[i])
        };
        self.intern((0..arguments.len() + 1).map(word))
    }

    /// The symbol of a record.
    #[inline(always)]
    pub fn intern(&mut self, record: impl ExactSizeIterator<Item = Symbol> + Clone) -> Symbol {
        Symbol(INTERNED + self.records.intern(record).0)
    }

    /// The symbol of a record, or [`Symbol::ABSENT`] if it was never built.
    #[inline(always)]
    pub fn find(&self, record: impl ExactSizeIterator<Item = Symbol> + Clone) -> Symbol {
        let id = self.records.find(record);
        id.map_or(Symbol::ABSENT, |id| Symbol(INTERNED + id))
    }

    /// Every interned symbol, arguments before the terms that hold them.
    pub fn interned(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.records.len()).map(|id| Symbol(INTERNED + id))
    }

    /// The position of a symbol in [`Symbols::interned`].
    #[inline]
    pub fn position(symbol: Symbol) -> Option<usize> {
        symbol.0.checked_sub(INTERNED).map(|id| id as usize)
    }

    /// The arguments of a symbol, if it has this functor and arity.
    #[inline(always)]
    pub fn arguments(&self, symbol: Symbol, functor: Functor, arity: usize) -> Option<&[Symbol]> {
        let record = self.records.get(symbol.0.checked_sub(INTERNED)?);
        (record.len() == arity + 1 && record[0] == functor.word()).then(|| &record[1..])
    }

    /// The value of a symbol, if it is an integer.
    #[inline(always)]
    pub fn as_integer(&self, symbol: Symbol) -> Option<i64> {
        symbol.as_narrow().or_else(|| self.as_wide(symbol))
    }

    #[cold]
    fn as_wide(&self, symbol: Symbol) -> Option<i64> {
        match self.parts(symbol) {
            Parts::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// Takes a symbol apart.
    #[inline(always)]
    pub fn parts(&self, symbol: Symbol) -> Parts<'_> {
        if let Some(value) = symbol.as_narrow() {
            return Parts::Integer(value);
        }
        let record = self.records.get(symbol.0 - INTERNED);
        match record[0] {
            INFIMUM => Parts::Infimum,
            SUPREMUM => Parts::Supremum,
            STRING => Parts::String(self.texts.get(record[1].0)),
            WIDE_INTEGER => Parts::Integer(i64::from(record[1].0) | i64::from(record[2].0) << 32),
            Symbol(functor) => Parts::Function(Functor(functor), &record[1..]),
        }
    }

    /// The total order on terms, as gringo defines it: `#inf`, integers, names, strings,
    /// functions, `#sup`. Functions order by sign, arity, name and arguments.
    #[inline(always)]
    pub fn compare(&self, left: Symbol, right: Symbol) -> Ordering {
        if left.0 | right.0 < INTERNED {
            left.0.cmp(&right.0)
        } else {
            self.compare_interned(left, right)
        }
    }

    /// Whether two terms are in a relation.
    #[inline(always)]
    pub fn satisfies(&self, left: Symbol, comparison: Comparison, right: Symbol) -> bool {
        if left.0 | right.0 < INTERNED
            || matches!(comparison, Comparison::Equal | Comparison::NotEqual)
        {
            comparison.holds(left.0.cmp(&right.0))
        } else {
            comparison.holds(self.compare_interned(left, right))
        }
    }

    fn compare_interned(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
        while left != right {
            match (self.parts(left), self.parts(right)) {
                (Parts::Integer(a), Parts::Integer(b)) => return a.cmp(&b),
                (Parts::String(a), Parts::String(b)) => return a.cmp(b),
                (Parts::Function(f, a), Parts::Function(g, b)) => {
                    if f != g || a.len() != b.len() {
                        let key = |functor: Functor, arity: usize| {
                            (arity > 0, functor.is_negative(), arity)
                        };
                        let by_name = || self.texts.compare(f.text(), g.text());
                        return key(f, a.len()).cmp(&key(g, b.len())).then_with(by_name);
                    }
                    let differing = a.iter().zip(b).find(|(a, b)| a != b);
                    (left, right) = differing.map_or((left, left), |(&a, &b)| (a, b));
                }
                (a, b) => return a.rank().cmp(&b.rank()),
            }
        }
        Ordering::Equal
    }
}

impl Parts<'_> {
    fn rank(self) -> u8 {
        match self {
            Self::Infimum => 0,
            Self::Integer(_) => 1,
            Self::Function(_, []) => 2,
            Self::String(_) => 3,
            Self::Function(..) => 4,
            Self::Supremum => 5,
        }
    }
}
