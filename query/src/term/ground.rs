//! The table that gives each ground term one number, and shrinks on backtracking.
//!
//! Invariant: each hash chain runs from newer entries to older ones, so the newest entry of the
//! table is always at the head of its chain.

use super::{Functor, Term};

const END: u32 = u32::MAX;

#[derive(Clone, Debug)]
struct Entry {
    functor: Functor,
    hash: u32,
    next: u32,
    /// Free for the engine's use; zero at first.
    note: u32,
    arguments: std::ops::Range<usize>,
}

#[derive(Clone, Debug)]
pub struct GroundTable {
    entries: Vec<Entry>,
    arguments: Vec<Term>,
    /// A power of two in length.
    buckets: Vec<u32>,
}

impl Default for GroundTable {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            arguments: Vec::new(),
            buckets: vec![END; 256],
        }
    }
}

impl GroundTable {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    fn hash(functor: Functor, arguments: &[Term]) -> u32 {
        let seed = Term::NIL.mixed_into(functor.0.into());
        (arguments
            .iter()
            .fold(seed, |hash, term| term.mixed_into(hash))
            >> 32) as u32
    }

    pub fn find(&self, functor: Functor, arguments: &[Term]) -> Option<usize> {
        self.search(Self::hash(functor, arguments), functor, arguments)
    }

    #[inline]
    fn search(&self, hash: u32, functor: Functor, arguments: &[Term]) -> Option<usize> {
        let mut index = self.buckets[hash as usize & (self.buckets.len() - 1)];
        while index != END {
            let entry = &self.entries[index as usize];
            if entry.hash == hash && self.parts(index as usize) == (functor, arguments) {
                return Some(index as usize);
            }
            index = entry.next;
        }
        None
    }

    pub fn intern(&mut self, functor: Functor, arguments: &[Term]) -> usize {
        let hash = Self::hash(functor, arguments);
        if let Some(index) = self.search(hash, functor, arguments) {
            return index;
        }
        let bucket = hash as usize & (self.buckets.len() - 1);
        let (index, start) = (self.entries.len(), self.arguments.len());
        self.arguments.extend_from_slice(arguments);
        let next = std::mem::replace(&mut self.buckets[bucket], index as u32);
        let arguments = start..self.arguments.len();
        self.entries.push(Entry {
            functor,
            hash,
            next,
            note: 0,
            arguments,
        });
        if index >= self.buckets.len() {
            self.grow();
        }
        index
    }

    fn grow(&mut self) {
        self.buckets = vec![END; self.buckets.len() * 4];
        let mask = self.buckets.len() - 1;
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let head = &mut self.buckets[entry.hash as usize & mask];
            entry.next = std::mem::replace(head, index as u32);
        }
    }

    pub fn truncate(&mut self, count: usize) {
        let mask = self.buckets.len() - 1;
        for entry in self.entries.drain(count..).rev() {
            self.buckets[entry.hash as usize & mask] = entry.next;
            self.arguments.truncate(entry.arguments.start);
        }
    }

    #[inline]
    pub fn parts(&self, index: usize) -> (Functor, &[Term]) {
        let entry = &self.entries[index];
        (entry.functor, &self.arguments[entry.arguments.clone()])
    }

    pub fn note(&self, index: usize) -> u32 {
        self.entries[index].note
    }

    pub fn set_note(&mut self, index: usize, note: u32) {
        self.entries[index].note = note;
    }
}
