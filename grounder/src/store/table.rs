//! Compact hash tables over ids whose keys are stored elsewhere.
//!
//! Invariant: the ids of a table are exactly `0..len`, and `len` is below the number of slots.
//! So an id needs only the low bits of a slot, and the high bits hold a tag from its hash, which
//! spares most looks at the keys.

use super::Symbol;
use std::cmp::Ordering;
use std::sync::OnceLock;

/// How many searches are started together.
const BATCH: usize = 32;
/// Tuples of more words than this are not expected to be in the cache.
const CACHED_WORDS: usize = 1 << 18;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Hashes a sequence of words. Both ends of the result are well mixed.
#[inline(always)]
pub fn hash_words(words: impl IntoIterator<Item = Symbol>) -> u64 {
    let fold = |hash: u64, word: Symbol| (hash ^ u64::from(word.0)).wrapping_mul(MULTIPLIER);
    let hash = words
        .into_iter()
        .fold(0, |hash, word| fold(hash, word).rotate_left(32));
    hash.wrapping_mul(MULTIPLIER)
}

/// Compares word by word: for tuples this short, a call to `memcmp` costs more.
#[inline(always)]
pub fn same_words(stored: &[Symbol], words: impl IntoIterator<Item = Symbol>) -> bool {
    stored.iter().zip(words).all(|(&left, right)| left == right)
}

/// An open-addressing table with linear probing, at four bytes a slot.
#[derive(Clone, Debug, Default)]
pub struct IdTable {
    slots: Vec<u32>,
    shift: u32,
}

/// Where a missing key would go. It lasts until the table next changes.
#[derive(Clone, Copy, Debug)]
pub struct Vacancy(usize);

impl IdTable {
    /// The id for which `is_key` holds.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_key: impl Fn(u32) -> bool) -> Result<u32, Vacancy> {
        let mask = self.slots.len().wrapping_sub(1);
        let mut position = (hash >> self.shift) as usize;
        loop {
            let slot = self.slots.get(position).copied().unwrap_or(0);
            if slot == 0 {
                return Err(Vacancy(position));
            }
            if (slot ^ hash as u32) & !(mask as u32) == 0 && is_key((slot & mask as u32) - 1) {
                return Ok((slot & mask as u32) - 1);
            }
            position = (position + 1) & mask;
        }
    }

    /// Enters an id. [`IdTable::reserve`] must have made room before the search.
    #[inline(always)]
    pub fn fill(&mut self, vacancy: Vacancy, hash: u64, id: u32) {
        let mask = (self.slots.len() - 1) as u32;
        self.slots[vacancy.0] = (hash as u32 & !mask) | (id + 1);
    }

    /// Keeps a batch of hashes, and reads the first slot of each, so that their cache misses overlap.
    #[inline(always)]
    fn fetch(&self, hashes: impl Iterator<Item = u64>) -> [u64; BATCH] {
        let (mut kept, mut touched) = ([0; BATCH], 0);
        for (hash, place) in hashes.zip(&mut kept) {
            *place = hash;
            touched ^= self
                .slots
                .get((hash >> self.shift) as usize)
                .copied()
                .unwrap_or(0);
        }
        std::hint::black_box(touched);
        kept
    }

    /// The id in the first slot for a hash if its tag fits, and 0 otherwise, without a branch.
    #[inline(always)]
    fn likely_id(&self, hash: u64) -> u32 {
        let (slot, mask) = (
            self.slots[(hash >> self.shift) as usize],
            (self.slots.len() - 1) as u32,
        );
        (slot & mask).saturating_sub(1) * u32::from((slot ^ hash as u32) & !mask == 0)
    }

    /// Makes room for `wanted` ids in all, given the hash of each of the `len` present ones.
    #[inline(always)]
    pub fn reserve(&mut self, len: u32, wanted: usize, hash_of: impl Fn(u32) -> u64) {
        if wanted * 8 > self.slots.len() * 5 {
            self.rebuild(len, wanted, hash_of);
        }
    }

    #[cold]
    fn rebuild(&mut self, len: u32, wanted: usize, hash_of: impl Fn(u32) -> u64) {
        let capacity = (wanted * 8 / 5 + 1).next_power_of_two().max(8);
        self.slots = Vec::new();
        self.slots = vec![0; capacity];
        self.shift = 64 - capacity.trailing_zeros();
        for first in (0..len).step_by(BATCH) {
            let ids = first..len.min(first + BATCH as u32);
            let hashes = self.fetch(ids.clone().map(&hash_of));
            for (id, &hash) in ids.zip(&hashes) {
                if let Err(vacancy) = self.find(hash, |_| false) {
                    self.fill(vacancy, hash, id);
                }
            }
        }
    }

    /// Forgets every id, in time that follows their number and not an earlier peak.
    pub fn clear(&mut self, len: usize) {
        if self.slots.len() > 16 * len + 64 {
            *self = Self::default();
        } else if len > 0 {
            self.slots.fill(0);
        }
    }
}

/// Numbers distinct word sequences of any length from 0, in order of arrival.
#[derive(Clone, Debug, Default)]
pub struct SliceTable {
    words: Vec<Symbol>,
    ends: Vec<usize>,
    table: IdTable,
}

#[inline(always)]
fn slice_at<'a>(words: &'a [Symbol], ends: &[usize], id: u32) -> &'a [Symbol] {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &words[start..ends[id as usize]]
}

impl SliceTable {
    /// How many sequences there are.
    #[inline]
    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    /// The sequence with this id.
    #[inline(always)]
    pub fn get(&self, id: u32) -> &[Symbol] {
        slice_at(&self.words, &self.ends, id)
    }

    /// The id of a sequence, if it has one.
    #[inline(always)]
    pub fn find(&self, words: impl ExactSizeIterator<Item = Symbol> + Clone) -> Option<u32> {
        self.search(hash_words(words.clone()), words).ok()
    }

    /// The id of a sequence, and whether it is new.
    #[inline(always)]
    pub fn intern(&mut self, words: impl ExactSizeIterator<Item = Symbol> + Clone) -> (u32, bool) {
        let id = self.len();
        self.table.reserve(id, id as usize + 1, |id| {
            hash_words(slice_at(&self.words, &self.ends, id).iter().copied())
        });
        let hash = hash_words(words.clone());
        match self.search(hash, words.clone()) {
            Ok(known) => (known, false),
            Err(vacancy) => {
                self.table.fill(vacancy, hash, id);
                self.words.extend(words);
                self.ends.push(self.words.len());
                (id, true)
            }
        }
    }

    /// Forgets every sequence.
    pub fn clear(&mut self) {
        self.table.clear(self.ends.len());
        self.words.clear();
        self.ends.clear();
    }

    #[inline(always)]
    fn search(
        &self,
        hash: u64,
        words: impl ExactSizeIterator<Item = Symbol> + Clone,
    ) -> Result<u32, Vacancy> {
        self.table.find(hash, |id| {
            let stored = self.get(id);
            stored.len() == words.len() && same_words(stored, words.clone())
        })
    }
}

/// A set of tuples of one width, numbered from 0 in order of arrival.
#[derive(Clone, Debug, Default)]
pub struct TupleSet {
    width: usize,
    len: u32,
    words: Vec<Symbol>,
    table: IdTable,
}

impl TupleSet {
    /// An empty set.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    /// The length of each tuple.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many tuples there are.
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.len
    }

    /// The tuple with this id.
    #[inline(always)]
    pub fn get(&self, id: u32) -> &[Symbol] {
        &self.words[id as usize * self.width..][..self.width]
    }

    /// The id of a tuple, if it is present.
    #[inline(always)]
    pub fn find(&self, tuple: impl Iterator<Item = Symbol> + Clone) -> Option<u32> {
        self.search(hash_words(tuple.clone()), tuple).ok()
    }

    /// The id of a tuple, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, tuple: impl Iterator<Item = Symbol> + Clone) -> (u32, bool) {
        self.reserve(1);
        self.insert_hashed(hash_words(tuple.clone()), tuple)
    }

    /// Inserts tuples that lie end to end, and tells `note` the id of each. The width must not be 0.
    pub fn insert_all(&mut self, tuples: &[Symbol], note: impl FnMut(u32)) {
        match self.width {
            1 => self.insert_batches(tuples, 1, note),
            2 => self.insert_batches(tuples, 2, note),
            3 => self.insert_batches(tuples, 3, note),
            width => self.insert_batches(tuples, width, note),
        }
    }

    /// Appends to `missing` those of some tuples that are not present. The width must not be 0.
    pub fn copy_missing(&self, tuples: &[Symbol], missing: &mut Vec<Symbol>) {
        match self.width {
            2 => self.filter_batches(tuples, 2, missing),
            width => self.filter_batches(tuples, width, missing),
        }
    }

    /// Makes room for this many more tuples.
    #[inline(always)]
    pub fn reserve(&mut self, more: usize) {
        let (words, width) = (&self.words, self.width);
        let hash_of = |id: u32| hash_words(words[id as usize * width..][..width].iter().copied());
        self.table
            .reserve(self.len, self.len as usize + more, hash_of);
    }

    #[inline(always)]
    fn hash_batch(&self, batch: &[Symbol], width: usize) -> [u64; BATCH] {
        let tuples = batch.chunks_exact(width);
        let hashes = self
            .table
            .fetch(tuples.map(|tuple| hash_words(tuple.iter().copied())));
        if self.words.len() > CACHED_WORDS {
            let first_word =
                |&hash: &u64| self.words[self.table.likely_id(hash) as usize * width].0;
            std::hint::black_box(
                hashes
                    .iter()
                    .map(first_word)
                    .fold(0, |all, word| all ^ word),
            );
        }
        hashes
    }

    #[inline(always)]
    fn insert_batches(&mut self, tuples: &[Symbol], width: usize, mut note: impl FnMut(u32)) {
        for batch in tuples.chunks(BATCH * width) {
            self.reserve(batch.len() / width);
            let hashes = self.hash_batch(batch, width);
            for (tuple, &hash) in batch.chunks_exact(width).zip(&hashes) {
                note(self.insert_hashed(hash, tuple.iter().copied()).0);
            }
        }
    }

    #[inline(always)]
    fn filter_batches(&self, tuples: &[Symbol], width: usize, missing: &mut Vec<Symbol>) {
        for batch in tuples.chunks(BATCH * width) {
            let hashes = self.hash_batch(batch, width);
            for (tuple, &hash) in batch.chunks_exact(width).zip(&hashes) {
                if self.search(hash, tuple.iter().copied()).is_err() {
                    missing.extend_from_slice(tuple);
                }
            }
        }
    }

    #[inline(always)]
    fn insert_hashed(
        &mut self,
        hash: u64,
        tuple: impl Iterator<Item = Symbol> + Clone,
    ) -> (u32, bool) {
        match self.search(hash, tuple.clone()) {
            Ok(known) => (known, false),
            Err(vacancy) => {
                self.table.fill(vacancy, hash, self.len);
                self.words.extend(tuple);
                self.len += 1;
                (self.len - 1, true)
            }
        }
    }

    #[inline(always)]
    fn search(
        &self,
        hash: u64,
        tuple: impl Iterator<Item = Symbol> + Clone,
    ) -> Result<u32, Vacancy> {
        self.table
            .find(hash, |id| same_words(self.get(id), tuple.clone()))
    }
}

/// Numbers distinct strings from 0, in order of arrival.
#[derive(Clone, Debug, Default)]
pub struct TextTable {
    text: String,
    ends: Vec<usize>,
    table: IdTable,
    /// The place of each string in alphabetical order, once two have been compared.
    ranks: OnceLock<Vec<u32>>,
}

/// Sorting more strings than this might cost more than all comparisons.
const RANK_LIMIT: usize = 1 << 18;

#[inline(always)]
fn text_at<'a>(text: &'a str, ends: &[usize], id: u32) -> &'a str {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start..ends[id as usize]]
}

fn hash_text(text: &str) -> u64 {
    let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &b| word << 8 | u32::from(b));
    hash_words(text.as_bytes().chunks(4).map(word).map(Symbol))
}

impl TextTable {
    /// The string with this id.
    #[inline]
    pub fn get(&self, id: u32) -> &str {
        text_at(&self.text, &self.ends, id)
    }

    /// The alphabetical order of two strings.
    #[inline]
    pub fn compare(&self, left: u32, right: u32) -> Ordering {
        if self.ends.len() > RANK_LIMIT {
            return self.get(left).cmp(self.get(right));
        }
        let ranks = self.ranks.get_or_init(|| {
            let mut sorted: Vec<u32> = (0..self.ends.len() as u32).collect();
            sorted.sort_unstable_by_key(|&id| self.get(id));
            let mut ranks = vec![0; sorted.len()];
            (0..)
                .zip(sorted)
                .for_each(|(rank, id)| ranks[id as usize] = rank);
            ranks
        });
        ranks[left as usize].cmp(&ranks[right as usize])
    }

    /// The id of a string.
    pub fn intern(&mut self, text: &str) -> u32 {
        let id = self.ends.len() as u32;
        self.table.reserve(id, id as usize + 1, |id| {
            hash_text(text_at(&self.text, &self.ends, id))
        });
        let hash = hash_text(text);
        let found = self.table.find(hash, |id| self.get(id) == text);
        found.unwrap_or_else(|vacancy| {
            self.table.fill(vacancy, hash, id);
            self.ranks.take();
            self.text.push_str(text);
            self.ends.push(self.text.len());
            id
        })
    }
}
