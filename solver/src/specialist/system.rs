//! A theory as linear rows over the variables that are still open.
//!
//! Invariant: every model of the theory extends to a solution of the rows. If the system is
//! `exact`, every solution is a model too.

use crate::kernel::Trail;
use crate::lists::Lists;
use crate::literal::{Lit, Term, Var, normalise_terms};
use crate::theory::{Sum, Theory};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;

/// Heavier sums are left out, so that the total of any row stays below 2^30.
const HEAVIEST_SUM: i64 = 1 << 28;

/// A literal with a positive weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Entry {
    pub lit: Lit,
    pub weight: i32,
}

impl Entry {
    pub fn unit(lit: Lit) -> Self {
        Self { lit, weight: 1 }
    }

    /// Its coefficient on the variable, as opposed to the literal.
    pub fn coefficient(self) -> i32 {
        match self.lit.is_positive() {
            true => self.weight,
            false => -self.weight,
        }
    }
}

/// What the true entries of a row may weigh, and what all of them do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Range {
    pub lower: i32,
    pub upper: i32,
    pub total: i32,
}

/// A constraint. Its entries are sorted, on distinct variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Row<'a> {
    pub entries: &'a [Entry],
    pub range: Range,
}

impl<'a> Row<'a> {
    pub fn lits(self) -> impl Iterator<Item = Lit> + Clone + 'a {
        self.entries.iter().map(|entry| entry.lit)
    }

    pub fn is_unweighted(self) -> bool {
        self.range.total as usize == self.entries.len()
    }

    pub fn is_clause(self) -> bool {
        self.range.lower == 1 && self.range.upper == self.range.total
    }

    /// Whether no two of its literals can be true.
    pub fn is_exclusive(self) -> bool {
        self.range.upper == 1 && self.is_unweighted()
    }

    pub fn is_exactly_one(self) -> bool {
        self.range.lower == 1 && self.is_exclusive()
    }

    /// Whether it is a binary clause, which is kept as two literals that exclude each other.
    pub fn is_pair(self) -> bool {
        self.entries.len() == 2 && self.range.lower == 0 && self.is_exclusive()
    }

    /// Whether it says more than a clause can.
    pub fn counts(self) -> bool {
        !self.is_clause() && !self.is_pair()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct System {
    pub variables: usize,
    /// The theory's variable for each of the first ones. The others are the sides of sums.
    pub origins: Vec<Var>,
    pub exact: bool,
    /// The bounds of some row contradict each other; that row is left out.
    pub contradictory: bool,
    entries: Lists<Entry>,
    ranges: Vec<Range>,
    /// The rows of three or more entries, so that bounds on the same entries meet in one row.
    known: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl System {
    /// The rows of a theory, less what `trail` fixes.
    pub fn of(theory: &Theory, trail: &Trail) -> Self {
        let mut reader = Reader::new(theory, trail);
        for clause in theory.clauses.iter() {
            reader.add_clause(clause);
        }
        for sum in &theory.sums {
            reader.add_sum(sum);
        }
        reader.system
    }

    /// The same variables, with the rows that pass `keep`.
    pub fn filtered(&self, keep: impl Fn(Row<'_>) -> bool) -> Self {
        let mut system = Self {
            variables: self.variables,
            origins: self.origins.clone(),
            exact: self.exact,
            contradictory: self.contradictory,
            ..Self::default()
        };
        (self.rows().filter(|&row| keep(row))).for_each(|row| system.push(row.entries, row.range));
        system
    }

    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    /// The number of entries.
    pub fn size(&self) -> usize {
        self.entries.items().len()
    }

    /// The number of entries in rows that count.
    pub fn counted(&self) -> usize {
        let counting = self.rows().filter(|row| row.counts());
        counting.map(|row| row.entries.len()).sum()
    }

    #[inline]
    pub fn row(&self, index: usize) -> Row<'_> {
        Row {
            entries: &self.entries[index],
            range: self.ranges[index],
        }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (self.entries.iter().zip(&self.ranges)).map(|(entries, &range)| Row { entries, range })
    }

    /// Exactly-one rows that share no variable, the earliest first.
    pub fn choices(&self) -> Vec<usize> {
        let mut taken = vec![false; self.variables];
        let mut choices = Vec::new();
        for (index, row) in self.rows().enumerate() {
            if row.is_exactly_one() && row.lits().all(|lit| !taken[lit.var().index()]) {
                row.lits().for_each(|lit| taken[lit.var().index()] = true);
                choices.push(index);
            }
        }
        choices
    }

    /// Adds that at most one of these sorted literals is true.
    pub fn add_exclusive(&mut self, lits: &[Lit]) {
        let mut entries: Vec<Entry> = lits.iter().copied().map(Entry::unit).collect();
        self.add(&mut entries, 0, 1);
    }

    /// Adds a row of sorted entries, in lowest terms and on the side with the smaller bound.
    pub fn add(&mut self, entries: &mut [Entry], lower: i64, upper: i64) {
        let total: i64 = entries.iter().map(|entry| i64::from(entry.weight)).sum();
        let (lower, upper) = (lower.max(0), upper.min(total));
        if lower > upper || (lower == 0 && upper == total) {
            self.contradictory |= lower > upper;
            return;
        }
        let divisor = (entries.iter()).fold(0, |common, entry| gcd(common, entry.weight));
        if divisor > 1 {
            entries.iter_mut().for_each(|entry| entry.weight /= divisor);
        }
        let total = total as i32 / divisor;
        let (mut lower, mut upper) = (
            (lower as i32 + divisor - 1) / divisor,
            upper as i32 / divisor,
        );
        let bound = if upper < total { upper } else { lower };
        let opposite = total - if lower > 0 { lower } else { upper };
        if opposite < bound || (opposite == bound && upper == total) {
            entries.iter_mut().for_each(|entry| entry.lit = !entry.lit);
            (lower, upper) = (total - upper, total - lower);
        }
        self.push(
            entries,
            Range {
                lower,
                upper,
                total,
            },
        );
    }

    fn push(&mut self, entries: &[Entry], range: Range) {
        if range.lower > range.upper {
            self.contradictory = true;
            return;
        }
        if entries.len() > 2 {
            let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
            let hash = self.hasher.hash_one(entries) as u32;
            let same =
                |known: &(u32, u32)| known.1 == hash && self.entries[known.0 as usize] == *entries;
            if let Some(&(row, _)) = self.known.find(spread(hash), same) {
                let known = &mut self.ranges[row as usize];
                let (lower, upper) = (known.lower.max(range.lower), known.upper.min(range.upper));
                match lower <= upper {
                    true => (known.lower, known.upper) = (lower, upper),
                    false => self.contradictory = true,
                }
                return;
            }
            let new = (self.ranges.len() as u32, hash);
            (self.known).insert_unique(spread(hash), new, |known| spread(known.1));
        }
        self.entries.push(entries);
        self.ranges.push(range);
    }
}

fn gcd(mut left: i32, mut right: i32) -> i32 {
    while left > 1 {
        (left, right) = (right % left, left);
    }
    if left == 1 { 1 } else { right }
}

/// What became of a variable of the theory.
#[derive(Clone, Copy)]
enum Fate {
    Fixed(bool),
    Open(Var),
}

struct Reader {
    system: System,
    fates: Vec<Fate>,
    entries: Vec<Entry>,
}

impl Reader {
    fn new(theory: &Theory, trail: &Trail) -> Self {
        let mut system = System::default();
        let fate = |var: Var| match trail.fixed(var.positive()) {
            Some(value) => Fate::Fixed(value),
            None => {
                system.origins.push(var);
                Fate::Open(Var::new(system.origins.len() - 1))
            }
        };
        let fates = (0..theory.variables()).map(Var::new).map(fate).collect();
        system.variables = system.origins.len();
        system.exact = theory.loops.atoms.is_empty() && theory.edges.is_empty();
        Self {
            system,
            fates,
            entries: Vec::new(),
        }
    }

    fn fixed(&self, lit: Lit) -> Option<bool> {
        match self.fates[lit.var().index()] {
            Fate::Fixed(value) => Some(value == lit.is_positive()),
            Fate::Open(_) => None,
        }
    }

    fn fresh(&mut self) -> Lit {
        self.fates.push(Fate::Open(Var::new(self.system.variables)));
        self.system.variables += 1;
        Var::new(self.fates.len() - 1).positive()
    }

    fn add(&mut self, terms: impl Iterator<Item = Term>, lower: i64, upper: i64) {
        self.entries.clear();
        let mut reached = 0;
        for Term { lit, weight } in terms {
            match self.fates[lit.var().index()] {
                Fate::Fixed(value) => reached += weight * i64::from(value == lit.is_positive()),
                Fate::Open(var) => self.entries.push(Entry {
                    lit: var.with_value(lit.is_positive()),
                    weight: weight as i32,
                }),
            }
        }
        self.entries.sort_unstable();
        (self.system).add(&mut self.entries, lower - reached, upper - reached);
    }

    fn add_clause(&mut self, lits: &[Lit]) {
        if !lits.iter().any(|&lit| self.fixed(lit) == Some(true)) {
            let terms = lits.iter().map(|&lit| Term { lit, weight: 1 });
            self.add(terms, 1, lits.len() as i64);
        }
    }

    fn add_sum(&mut self, sum: &Sum) {
        let total: i64 = sum.terms.iter().map(|term| term.weight).sum();
        if total > HEAVIEST_SUM {
            self.system.exact = false;
        } else if self.fixed(sum.lit) == Some(true) {
            self.add(sum.terms.iter().copied(), sum.lower, sum.upper);
        } else if sum.upper == total {
            self.define(sum.lit, &sum.terms, sum.lower, total);
        } else if sum.lower == 0 {
            self.define(!sum.lit, &sum.terms, sum.upper + 1, total);
        } else {
            let (enough, too_much) = (self.fresh(), self.fresh());
            self.define(enough, &sum.terms, sum.lower, total);
            self.define(too_much, &sum.terms, sum.upper + 1, total);
            self.add_clause(&[!sum.lit, enough]);
            self.add_clause(&[!sum.lit, !too_much]);
            self.add_clause(&[sum.lit, !enough, too_much]);
        }
    }

    /// Adds `lit <-> terms >= bound`, as a row for each direction.
    fn define(&mut self, lit: Lit, terms: &[Term], bound: i64, total: i64) {
        match self.fixed(lit) {
            Some(true) => self.add(terms.iter().copied(), bound, total),
            Some(false) => self.add(terms.iter().copied(), 0, bound - 1),
            None => {
                let directions = [(bound, bound, total + bound), (total - bound + 1, 0, total)];
                for (weight, lower, upper) in directions {
                    let mut terms = [terms, &[Term { lit: !lit, weight }]].concat();
                    let constant = normalise_terms(&mut terms).expect("the sum is light") as i64;
                    self.add(terms.into_iter(), lower - constant, upper - constant);
                }
            }
        }
    }
}
