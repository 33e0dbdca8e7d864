//! The counts of components seen before, under exact keys and within a memory budget.
//!
//! Invariant: entries lie in the order they were stored, so the newest can be withdrawn.

use super::CountStatistics;
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hasher};

#[derive(Clone, Debug)]
struct Entry<Note> {
    count: UBig,
    note: Note,
    /// Where its key ends in `keys`; it begins where the one before ends.
    key_end: usize,
    serial: u64,
    hash: u32,
    /// Whether it was looked up since the last eviction.
    used: bool,
}

/// Each count comes with a `Note`, which is the search's own business.
#[derive(Clone, Debug)]
pub(super) struct Cache<Note> {
    /// The hash and the position of each entry.
    table: HashTable<(u32, u32)>,
    entries: Vec<Entry<Note>>,
    keys: Vec<u8>,
    hasher: DefaultHashBuilder,
    /// The memory that the entries take, in bytes.
    size: usize,
    budget: usize,
    serial: u64,
    hits: u64,
    evictions: u64,
}

/// The table wants entropy in both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<Note: Copy> Cache<Note> {
    /// A cache that takes at most about `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self {
            table: HashTable::new(),
            entries: Vec::new(),
            keys: Vec::new(),
            hasher: DefaultHashBuilder::default(),
            size: 0,
            // Vectors grow by doubling, and the table is indexed by 32 bits.
            budget: (budget / 2).min(u32::MAX as usize),
            serial: 0,
            hits: 0,
            evictions: 0,
        }
    }

    #[inline]
    pub fn hash(&self, key: &[u8]) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(key);
        hasher.finish() as u32
    }

    #[inline]
    fn key_start(&self, position: usize) -> usize {
        (position.checked_sub(1)).map_or(0, |before| self.entries[before].key_end)
    }

    #[inline]
    pub fn get(&mut self, key: &[u8], hash: u32) -> Option<(&UBig, Note)> {
        let &(_, position) = self.table.find(spread(hash), |&(other, position)| {
            let position = position as usize;
            other == hash
                && self.keys[self.key_start(position)..self.entries[position].key_end] == *key
        })?;
        self.hits += 1;
        let entry = &mut self.entries[position as usize];
        entry.used = true;
        Some((&entry.count, entry.note))
    }

    fn entry_size(key_length: usize, count: &UBig) -> usize {
        size_of::<Entry<Note>>() + 16 + key_length + count.bit_len() / 8
    }

    pub fn insert(&mut self, key: &[u8], hash: u32, count: UBig, note: Note) {
        if self.size > self.budget {
            self.evict();
        }
        self.size += Self::entry_size(key.len(), &count);
        self.keys.extend_from_slice(key);
        self.entries.push(Entry {
            count,
            note,
            key_end: self.keys.len(),
            serial: self.serial,
            hash,
            used: false,
        });
        self.serial += 1;
        self.index(self.entries.len() - 1);
    }

    fn index(&mut self, position: usize) {
        let hash = self.entries[position].hash;
        (self.table).insert_unique(spread(hash), (hash, position as u32), |slot| spread(slot.0));
    }

    pub fn add_statistics(&self, statistics: &mut CountStatistics) {
        statistics.cache_stores += self.serial;
        statistics.cache_hits += self.hits;
        statistics.cache_evictions += self.evictions;
    }

    /// A moment that [`Cache::withdraw_since`] can go back to.
    pub fn mark(&self) -> u64 {
        self.serial
    }

    pub fn withdraw_since(&mut self, mark: u64) {
        while let Some(entry) = self.entries.pop_if(|entry| entry.serial >= mark) {
            let position = self.entries.len();
            let is_it = |&(_, other): &(u32, u32)| other as usize == position;
            if let Ok(slot) = self.table.find_entry(spread(entry.hash), is_it) {
                slot.remove();
            }
            let start = self.key_start(position);
            self.size -= Self::entry_size(entry.key_end - start, &entry.count);
            self.keys.truncate(start);
        }
    }

    /// Frees half of the memory: first the unused entries, oldest first, then the oldest.
    #[cold]
    fn evict(&mut self) {
        let target = self.size / 2;
        let before = self.entries.len();
        for spare_used in [true, false] {
            let (mut read, mut write) = (0, 0);
            self.entries.retain_mut(|entry| {
                let key = std::mem::replace(&mut read, entry.key_end)..entry.key_end;
                if self.size > target && !(spare_used && entry.used) {
                    self.size -= Self::entry_size(key.len(), &entry.count);
                    return false;
                }
                self.keys.copy_within(key.clone(), write);
                write += key.len();
                (entry.key_end, entry.used) = (write, false);
                true
            });
            self.keys.truncate(write);
        }
        self.evictions += (before - self.entries.len()) as u64;
        self.table.clear();
        (0..self.entries.len()).for_each(|position| self.index(position));
    }
}

/// Appends a number to a key, in as few bytes as it needs.
#[inline]
pub(super) fn push_number(key: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        key.push(number as u8 | 0x80);
        number >>= 7;
    }
    key.push(number as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lookup(cache: &mut Cache<()>, number: u32) -> Option<UBig> {
        // One hash for every key: only the keys themselves tell entries apart.
        (cache.get(&number.to_le_bytes(), 7)).map(|(count, ())| count.clone())
    }

    #[test]
    fn keeps_to_its_budget_and_withdraws_across_evictions() {
        let mut cache = Cache::new(4000);
        let mut mark = 0;
        for number in 0..200u32 {
            if number == 190 {
                mark = cache.mark();
            }
            cache.insert(&number.to_le_bytes(), 7, number.into(), ());
            assert_eq!(lookup(&mut cache, 0), Some(UBig::ZERO));
            assert!(cache.size <= 4000);
        }
        assert_eq!(lookup(&mut cache, 1), None);
        assert_eq!(lookup(&mut cache, 199), Some(199u32.into()));
        cache.withdraw_since(mark);
        assert_eq!(lookup(&mut cache, 190), None);
        assert_eq!(lookup(&mut cache, 189), Some(189u32.into()));
    }
}
