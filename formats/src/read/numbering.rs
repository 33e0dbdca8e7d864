//! Makes the numbers of an input dense, so that no table is sized by a number that it merely names.
//!
//! Invariant: numbers up to `kept` stand for themselves. `kept` grows while the input's size
//! justifies it, and is frozen at the first number that is too large; the numbers above it then
//! get the next free ones, in order of appearance.

use crate::Atom;
use hashbrown::HashMap;

/// A number this far beyond the count of bytes read is still taken as it is.
const ALLOWANCE: u64 = 1 << 18;

/// The correspondence between the atom numbers in an input and those of its statements.
#[derive(Clone, Debug, Default)]
pub struct Numbering {
    kept: u32,
    renumbered: HashMap<u32, u32>,
    /// The input's numbers for `kept + 1` and up.
    originals: Vec<u32>,
}

impl Numbering {
    /// The numbering in which `1..=count` stand for themselves.
    pub(super) fn identity(count: u32) -> Self {
        Self {
            kept: count,
            ..Self::default()
        }
    }

    /// How many atoms the input has: they are numbered `1..=count` in the statements.
    pub fn count(&self) -> u32 {
        self.kept + self.originals.len() as u32
    }

    /// The input's number for this atom; none if the reader introduced it.
    pub fn original(&self, atom: Atom) -> Option<u32> {
        match atom.number().checked_sub(self.kept + 1) {
            None => Some(atom.number()),
            Some(position) => self.originals.get(position as usize).copied(),
        }
    }

    /// The atom that the input calls by this number, if it has one.
    pub fn atom(&self, original: u32) -> Option<Atom> {
        match (1..=self.kept).contains(&original) {
            true => Some(Atom::new(original)),
            false => self.renumbered.get(&original).copied().map(Atom::new),
        }
    }

    /// The atom for a positive number met after `bytes_read` bytes; none if there are too many.
    #[inline]
    pub(super) fn intern(&mut self, original: u32, bytes_read: u64) -> Option<Atom> {
        if original > self.kept {
            let justified = u64::from(original) <= (bytes_read + ALLOWANCE).min(Atom::MAX.into());
            if !(justified && self.originals.is_empty()) {
                return self.renumber(original);
            }
            self.kept = original;
        }
        Some(Atom::new(original))
    }

    #[cold]
    fn renumber(&mut self, original: u32) -> Option<Atom> {
        let next = self.count() + 1;
        if next > Atom::MAX {
            return None;
        }
        let number = self.renumbered.entry(original).or_insert_with(|| {
            self.originals.push(original);
            next
        });
        Some(Atom::new(*number))
    }
}
