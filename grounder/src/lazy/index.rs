//! The rows of a relation by key: all of them, and those that are true now.
//!
//! Invariant: the true entries of a bucket are a stack, in the order in which they became true.

use super::code::Code;
use super::grid::Grid;
use crate::plan::Slot;
use crate::store::{Match, Relation, Shape, Symbol, Symbols, TupleSet};
use std::ops::Range;

/// Positions in words, the same among all entries and among the true ones.
#[derive(Clone, Copy, Debug, Default)]
struct Bucket {
    start: usize,
    end: usize,
    true_end: usize,
}

/// Where an entry is.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    bucket: u32,
    entry: u32,
}

/// The rows that match a shape. Each entry is the code of a row, then its wanted terms.
#[derive(Debug)]
pub struct Index {
    /// Bucket 0 is empty.
    keys: Grid,
    buckets: Vec<Bucket>,
    width: usize,
    entries: Vec<Symbol>,
    /// Empty until [`Index::track`].
    true_entries: Vec<Symbol>,
}

impl Index {
    /// Indexes a relation whose rows have these codes.
    pub fn new(relation: &Relation, codes: &[Code], shape: &[Shape], symbols: &Symbols) -> Self {
        let count = |wanted: Shape| shape.iter().filter(|&&node| node == wanted).count();
        let (mut keys, width) = (TupleSet::new(count(Shape::Key)), 1 + count(Shape::Wanted));
        let (mut found, mut rows) = (Match::default(), Vec::new());
        let mut buckets = vec![Bucket::default()];
        for row in 0..relation.len() {
            if found.read(shape, row, relation.row(row), symbols) {
                let bucket = keys.insert(found.key.iter().copied()).0 + 1;
                buckets.resize(keys.len() as usize + 1, Bucket::default());
                buckets[bucket as usize].end += width;
                rows.push((row, bucket));
            }
        }
        let mut words = 0;
        for bucket in &mut buckets {
            let size = bucket.end;
            (bucket.start, bucket.end, bucket.true_end) = (words, words, words);
            words += size;
        }
        let mut entries = vec![Symbol::ABSENT; words];
        for (row, bucket) in rows {
            found.read(shape, row, relation.row(row), symbols);
            found.entry[0] = codes[row as usize].word();
            let end = &mut buckets[bucket as usize].end;
            entries[*end..*end + width].copy_from_slice(&found.entry);
            *end += width;
        }
        let numbers = (1..=keys.len()).collect();
        Self {
            keys: Grid::new(keys, numbers),
            buckets,
            width,
            entries,
            true_entries: Vec::new(),
        }
    }

    /// Starts to list the true entries, unless it does so already. That is the facts for now;
    /// `watch` is shown the others, each to be pushed when its literal becomes true.
    pub fn track(&mut self, mut watch: impl FnMut(Code, Place)) {
        if !self.true_entries.is_empty() {
            return;
        }
        self.true_entries = vec![Symbol::ABSENT; self.entries.len()];
        for bucket in 0..self.buckets.len() as u32 {
            let Bucket { start, end, .. } = self.buckets[bucket as usize];
            for entry in (start / self.width) as u32..(end / self.width) as u32 {
                let place = Place { bucket, entry };
                match Code(self.entries[entry as usize * self.width].0) {
                    Code::TRUE => self.push(place),
                    code => watch(code, place),
                }
            }
        }
    }

    /// Lists an entry as true.
    #[inline]
    pub fn push(&mut self, place: Place) {
        let end = &mut self.buckets[place.bucket as usize].true_end;
        let entry = &self.entries[place.entry as usize * self.width..][..self.width];
        for (word, &value) in self.true_entries[*end..].iter_mut().zip(entry) {
            *word = value;
        }
        *end += self.width;
    }

    /// Takes the latest true entry from the bucket of this one.
    #[inline]
    pub fn pop(&mut self, place: Place) {
        self.buckets[place.bucket as usize].true_end -= self.width;
    }

    /// The words of [`Index::entries`] that have the key in these slots.
    #[inline(always)]
    pub fn probe(&self, frame: &[Symbol], key: &[Slot], only_true: bool) -> Range<usize> {
        let bucket = &self.buckets[self.keys.get(frame, key) as usize];
        bucket.start..if only_true {
            bucket.true_end
        } else {
            bucket.end
        }
    }

    #[inline(always)]
    pub fn entries(&self, only_true: bool) -> &[Symbol] {
        match only_true {
            true => &self.true_entries,
            false => &self.entries,
        }
    }
}

/// The map from the arguments of each row to its code.
pub fn lookup(relation: &Relation, codes: &[Code]) -> Grid {
    let mut keys = TupleSet::new(relation.arity());
    keys.reserve(codes.len());
    (0..relation.len()).for_each(|row| _ = keys.insert(relation.row(row).iter().copied()));
    Grid::new(keys, codes.iter().map(|code| code.0).collect())
}
