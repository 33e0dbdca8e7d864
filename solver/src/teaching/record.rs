//! The state of one layer: a sequence of distinct literals, some of them marked as decisions.
//!
//! Invariant: a record is inconsistent only through its last entry, since nothing is added after.

use super::rules::Names;
use cardinal_formats::{Atom, Literal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Decided(Literal),
    Inferred(Literal),
    /// What an empty clause yields.
    Falsity,
}

#[derive(Default)]
pub struct Record {
    entries: Vec<Entry>,
    /// Whether each literal is among the entries: `a` at twice its number, and `not a` after it.
    members: Vec<bool>,
}

fn slot(literal: Literal) -> usize {
    2 * literal.atom().index() + usize::from(!literal.is_positive())
}

impl Entry {
    pub fn literal(self) -> Option<Literal> {
        match self {
            Self::Decided(literal) | Self::Inferred(literal) => Some(literal),
            Self::Falsity => None,
        }
    }
}

impl Record {
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn contains(&self, literal: Literal) -> bool {
        self.members.get(slot(literal)) == Some(&true)
    }

    pub fn assigns(&self, atom: Atom) -> bool {
        self.contains(atom.positive()) || self.contains(atom.negative())
    }

    pub fn is_inconsistent(&self) -> bool {
        let contradicts = |entry: &Entry| entry.literal().is_none_or(|one| self.contains(!one));
        self.entries.last().is_some_and(contradicts)
    }

    /// The position of the last decision, and its literal.
    pub fn last_decision(&self) -> Option<(usize, Literal)> {
        let mut entries = self.entries.iter().enumerate().rev();
        entries.find_map(|(position, entry)| match *entry {
            Entry::Decided(literal) => Some((position, literal)),
            _ => None,
        })
    }

    pub fn push(&mut self, entry: Entry) {
        if let Some(slot) = entry.literal().map(slot) {
            self.members.resize(self.members.len().max(slot + 1), false);
            self.members[slot] = true;
        }
        self.entries.push(entry);
    }

    pub fn truncate(&mut self, length: usize) {
        for literal in self.entries.drain(length..).filter_map(Entry::literal) {
            self.members[slot(literal)] = false;
        }
    }

    pub fn text(&self, names: &Names) -> String {
        let signed = |literal: Literal| {
            let sign = if literal.is_positive() { "" } else { "¬" };
            format!("{sign}{}", names.get(literal.atom()))
        };
        let word = |entry: &Entry| match *entry {
            Entry::Decided(literal) => signed(literal) + "^Δ",
            Entry::Inferred(literal) => signed(literal),
            Entry::Falsity => "⊥".to_owned(),
        };
        match self.entries.is_empty() {
            true => "∅".to_owned(),
            false => self.entries.iter().map(word).collect::<Vec<_>>().join(" "),
        }
    }
}
