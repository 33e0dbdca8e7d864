//! A set of tuples, each with the conditions under which it is present.

use super::writer::Writer;
use crate::store::{SliceTable, Symbol};
use cardinal_formats::Literal;
use std::ops::Range;

/// One condition of a tuple.
#[derive(Clone, Debug)]
pub struct Entry {
    pub tuple: u32,
    /// The first term of the tuple.
    pub weight: Symbol,
    literals: Range<usize>,
}

/// Tuples and their conditions.
#[derive(Debug, Default)]
pub struct Gathered {
    tuples: SliceTable,
    /// For each tuple, whether it has a condition that is true.
    certain: Vec<bool>,
    entries: Vec<Entry>,
    literals: Vec<Literal>,
}

impl Gathered {
    /// Forgets everything.
    pub fn clear(&mut self) {
        self.tuples.clear();
        self.certain.clear();
        self.entries.clear();
        self.literals.clear();
    }

    /// Adds a tuple under a condition. Returns whether that made it certain.
    #[inline]
    pub fn add(
        &mut self,
        tuple: impl ExactSizeIterator<Item = Symbol> + Clone,
        condition: &[Literal],
    ) -> bool {
        let weight = tuple.clone().next().unwrap_or_default();
        let (id, is_new) = self.tuples.intern(tuple);
        if is_new {
            self.certain.push(false);
        }
        if self.certain[id as usize] {
            return false;
        }
        match condition {
            [] => self.certain[id as usize] = true,
            _ => self.push(id, weight, condition),
        }
        condition.is_empty()
    }

    /// Adds a tuple that is known to be new, under a condition that is not empty. Its terms are
    /// not kept, so this does not mix with [`Gathered::add`].
    #[inline]
    pub fn add_distinct(&mut self, weight: Symbol, condition: &[Literal]) {
        self.push(self.entries.len() as u32, weight, condition);
    }

    #[inline]
    fn push(&mut self, tuple: u32, weight: Symbol, condition: &[Literal]) {
        let literals = self.literals.len()..self.literals.len() + condition.len();
        self.literals.extend_from_slice(condition);
        self.entries.push(Entry {
            tuple,
            weight,
            literals,
        });
    }

    /// Puts the entries of each tuple together, and drops those of certain tuples.
    pub fn finish(&mut self) {
        if !self.certain.is_empty() {
            self.entries
                .retain(|entry| !self.certain[entry.tuple as usize]);
            self.entries.sort_by_key(|entry| entry.tuple);
        }
    }

    /// The entries of each tuple that is not certain, once finished.
    pub fn uncertain(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries.chunk_by(|a, b| a.tuple == b.tuple)
    }

    /// Each tuple with its entries, once finished. A certain one has none.
    pub fn tuples(&self) -> impl Iterator<Item = (&[Symbol], &[Entry])> {
        let mut uncertain = self.uncertain();
        (0..).zip(&self.certain).map(move |(id, &is_certain)| {
            let entries = if is_certain { None } else { uncertain.next() };
            (self.tuples.get(id), entries.unwrap_or_default())
        })
    }

    /// The literals of an entry.
    #[inline]
    pub fn condition(&self, entry: &Entry) -> &[Literal] {
        &self.literals[entry.literals.clone()]
    }

    /// A literal that holds when one of these entries does.
    #[inline]
    pub fn literal(&self, entries: &[Entry], writer: &mut Writer) -> Literal {
        if let [only] = entries {
            return writer.all(self.condition(only));
        }
        let mut ways: Vec<_> = entries
            .iter()
            .map(|entry| writer.all(self.condition(entry)))
            .collect();
        ways.sort_unstable();
        ways.dedup();
        writer.any(&ways)
    }
}
