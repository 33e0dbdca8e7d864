//! Solver variables and literals.

use std::fmt;
use std::ops::Not;

/// A solver variable; never a ground atom. Variable 0 is the constant true.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(u32);

impl Var {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    /// The literal that holds when the variable has this value.
    #[inline]
    pub fn with_value(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

/// A variable and a sign, packed so that a literal and its negation sort side by side.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline]
    pub fn from_code(code: u32) -> Self {
        Self(code)
    }

    #[inline]
    pub fn code(self) -> u32 {
        self.0
    }

    /// Its position in a table with two entries a variable.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal itself if `keep`, else its negation.
    #[inline]
    pub fn signed(self, keep: bool) -> Self {
        Self(self.0 ^ u32::from(!keep))
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_positive() { "" } else { "-" };
        write!(formatter, "{sign}x{}", self.0 >> 1)
    }
}

/// A literal that contributes `weight` to a sum when it is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term {
    pub lit: Lit,
    pub weight: i64,
}

/// Sorts a clause and drops repeated and constant-false literals. False if it is a tautology.
pub(crate) fn normalise_clause(lits: &mut Vec<Lit>) -> bool {
    lits.sort_unstable();
    lits.dedup();
    if lits.first() == Some(&Lit::TRUE) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
        return false;
    }
    if lits.first() == Some(&Lit::FALSE) {
        lits.remove(0);
    }
    true
}

/// Rewrites a sum to positive weights on distinct variables, none constant, plus the returned
/// constant. `None` if the weights that remain add up to more than `i64::MAX`.
pub(crate) fn normalise_terms(terms: &mut Vec<Term>) -> Option<i128> {
    terms.sort_unstable();
    let (mut constant, mut total) = (0i128, 0i64);
    let (mut read, mut kept) = (0, 0);
    while read < terms.len() {
        let var = terms[read].lit.var();
        let (mut if_true, mut if_false) = (0i128, 0i128);
        while let Some(term) = terms.get(read).filter(|term| term.lit.var() == var) {
            let side = match term.lit.is_positive() {
                true => &mut if_true,
                false => &mut if_false,
            };
            *side += i128::from(term.weight);
            read += 1;
        }
        if var == Lit::TRUE.var() || if_true == if_false {
            constant += if_true;
            continue;
        }
        constant += if_true.min(if_false);
        let weight = i64::try_from((if_true - if_false).abs()).ok()?;
        total = total.checked_add(weight)?;
        let lit = var.with_value(if_true > if_false);
        terms[kept] = Term { lit, weight };
        kept += 1;
    }
    terms.truncate(kept);
    Some(constant)
}
