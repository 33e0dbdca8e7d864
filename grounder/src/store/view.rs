//! Indexes on a relation, one for each way in which joins read it.
//!
//! A view matches each row against a shape once, and files what the join needs from it under its
//! key. A join then reads one contiguous run of entries, and never takes a term apart.
//!
//! Invariant: the entries of a bucket ascend by row, so a window of rows is a run of entries.

use super::table::TupleSet;
use super::{Functor, Symbol, Symbols};
use std::ops::Range;

/// One node of the pattern of a view, in prefix order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A term that the join knows.
    Key,
    /// A term that the join asks for.
    Wanted,
    /// A term that nobody reads.
    Ignored,
    /// A function with this functor and arity; its arguments follow.
    Function(Functor, u32),
}

#[derive(Clone, Copy, Debug, Default)]
struct Bucket {
    /// In words.
    start: usize,
    /// In entries.
    len: u32,
    capacity: u32,
}

/// The rows of a relation that match a shape, grouped by key.
#[derive(Debug)]
pub struct View {
    shape: Vec<Shape>,
    keys: TupleSet,
    buckets: Vec<Bucket>,
    /// Each entry is a row number, then the wanted terms.
    entries: Vec<Symbol>,
    entry_width: usize,
    rows_seen: u32,
}

/// The key and the entry of one row.
#[derive(Debug, Default)]
pub struct Match {
    pub key: Vec<Symbol>,
    pub entry: Vec<Symbol>,
}

impl Match {
    /// Whether a row fits a shape. If so, its key and entry are left here.
    #[inline]
    pub fn read(&mut self, shape: &[Shape], row: u32, tuple: &[Symbol], symbols: &Symbols) -> bool {
        self.key.clear();
        self.entry.clear();
        self.entry.push(Symbol(row));
        self.read_terms(&mut shape.iter(), tuple, symbols)
    }

    fn read_terms(
        &mut self,
        shape: &mut std::slice::Iter<'_, Shape>,
        terms: &[Symbol],
        symbols: &Symbols,
    ) -> bool {
        for &term in terms {
            match shape.next() {
                Some(Shape::Key) => self.key.push(term),
                Some(Shape::Wanted) => self.entry.push(term),
                Some(&Shape::Function(functor, arity)) => {
                    let arguments = symbols.arguments(term, functor, arity as usize);
                    if !arguments.is_some_and(|terms| self.read_terms(shape, terms, symbols)) {
                        return false;
                    }
                }
                Some(Shape::Ignored) | None => {}
            }
        }
        true
    }
}

impl View {
    /// A view that has seen no row.
    pub fn new(shape: Vec<Shape>) -> Self {
        let count = |wanted: Shape| shape.iter().filter(|&&node| node == wanted).count();
        Self {
            keys: TupleSet::new(count(Shape::Key)),
            entry_width: 1 + count(Shape::Wanted),
            shape,
            buckets: Vec::new(),
            entries: Vec::new(),
            rows_seen: 0,
        }
    }

    /// Its pattern.
    pub fn shape(&self) -> &[Shape] {
        &self.shape
    }

    /// Every entry, end to end, with gaps between buckets.
    #[inline(always)]
    pub fn entries(&self) -> &[Symbol] {
        &self.entries
    }

    /// The words of [`View::entries`] that have this key and a row in this window.
    #[inline(always)]
    pub fn probe(
        &self,
        key: impl Iterator<Item = Symbol> + Clone,
        rows: Range<u32>,
    ) -> Range<usize> {
        let Some(bucket) = self.keys.find(key) else {
            return 0..0;
        };
        let bucket = self.buckets[bucket as usize];
        let first = match rows.start {
            0 => 0,
            row => self.entries_before(bucket, row),
        };
        let end = match rows.end >= self.rows_seen {
            true => bucket.len as usize,
            false => self.entries_before(bucket, rows.end),
        };
        bucket.start + first * self.entry_width..bucket.start + end * self.entry_width
    }

    fn entries_before(&self, bucket: Bucket, row: u32) -> usize {
        let (mut low, mut high) = (0, bucket.len as usize);
        while low < high {
            let middle = (low + high) / 2;
            if self.entries[bucket.start + middle * self.entry_width].0 < row {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// Takes in the rows that are new since the last call.
    #[inline]
    pub fn catch_up(&mut self, tuples: &TupleSet, symbols: &Symbols, found: &mut Match) {
        if self.rows_seen == tuples.len() {
            return;
        }
        if self.buckets.is_empty() {
            self.build(tuples, symbols, found);
        } else {
            for row in self.rows_seen..tuples.len() {
                if found.read(&self.shape, row, tuples.get(row), symbols) {
                    let bucket = self.bucket_of(&found.key);
                    self.append(bucket, &found.entry);
                }
            }
        }
        self.rows_seen = tuples.len();
    }

    /// Counts before it fills, so that the view of a finished relation has no gaps. Each pass is
    /// one short loop, in which the cache misses of a large relation overlap.
    fn build(&mut self, tuples: &TupleSet, symbols: &Symbols, found: &mut Match) {
        let (mut keys, mut places, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        for row in self.rows_seen..tuples.len() {
            if found.read(&self.shape, row, tuples.get(row), symbols) {
                keys.extend(found.key.iter().copied());
                entries.extend(found.entry.iter().copied());
            }
        }
        if entries.is_empty() {
            return;
        }
        if keys.is_empty() {
            let len = (entries.len() / self.entry_width) as u32;
            let only = self.bucket_of(&[]);
            self.buckets[only] = Bucket {
                start: 0,
                len,
                capacity: len,
            };
            self.entries = entries;
            return;
        }
        self.keys.insert_all(&keys, |bucket| places.push(bucket));
        drop(keys);
        let mut counts = vec![0_u32; self.keys.len() as usize];
        places
            .iter()
            .for_each(|&bucket| counts[bucket as usize] += 1);
        let mut before = 0;
        for count in &mut counts {
            let (start, len) = (before as usize * self.entry_width, *count);
            self.buckets.push(Bucket {
                start,
                len,
                capacity: len,
            });
            (*count, before) = (before, before + len);
        }
        for place in &mut places {
            let next = &mut counts[*place as usize];
            (*place, *next) = (*next, *next + 1);
        }
        self.entries = vec![Symbol(0); entries.len()];
        for (entry, place) in entries.chunks_exact(self.entry_width).zip(places) {
            let target = &mut self.entries[place as usize * self.entry_width..];
            target
                .iter_mut()
                .zip(entry)
                .for_each(|(word, &value)| *word = value);
        }
    }

    #[inline(always)]
    fn bucket_of(&mut self, key: &[Symbol]) -> usize {
        let (bucket, is_new) = self.keys.insert(key.iter().copied());
        if is_new {
            self.buckets.push(Bucket::default());
        }
        bucket as usize
    }

    #[inline(always)]
    fn append(&mut self, bucket: usize, entry: &[Symbol]) {
        let bucket = &mut self.buckets[bucket];
        let used = bucket.len as usize * self.entry_width;
        if bucket.len == bucket.capacity {
            if bucket.start + used != self.entries.len() {
                let start = self.entries.len();
                self.entries
                    .extend_from_within(bucket.start..bucket.start + used);
                bucket.start = start;
            }
            bucket.capacity = bucket.len.saturating_mul(2).max(1);
            let end = bucket.start + bucket.capacity as usize * self.entry_width;
            self.entries.resize(end, Symbol(0));
        }
        for (word, &value) in self.entries[bucket.start + used..].iter_mut().zip(entry) {
            *word = value;
        }
        bucket.len += 1;
    }
}
