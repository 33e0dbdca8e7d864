//! Guesses permutations of the variables by colour refinement (Weisfeiler and Leman, 1968), and
//! checks exactly that they map the rows onto themselves. A hash collision can only lose one.

use super::system::{Entry, Row, System};
use crate::literal::{Lit, Var};
use crate::random::Random;
use hashbrown::HashSet;

/// Refinement spreads by a row in each round, and gives up on systems that are wider than this.
const MOST_ROUNDS: usize = 40;

/// The image of each variable.
pub(super) struct Permutation(pub Vec<Var>);

impl Permutation {
    pub fn of(&self, lit: Lit) -> Lit {
        self.0[lit.var().index()].with_value(lit.is_positive())
    }

    /// Pairs the variables of equal colour, in order. `None` if the colours differ.
    pub fn between(from: &Colours, to: &Colours) -> Option<Self> {
        let mut images = vec![Var::default(); from.0.len()];
        for (source, target) in from.sorted().into_iter().zip(to.sorted()) {
            if source.0 != target.0 {
                return None;
            }
            images[source.1.index()] = target.1;
        }
        Some(Self(images))
    }

    /// Whether the image of each row of `system` is among its `rows`.
    pub fn preserves(&self, system: &System, rows: &HashSet<Row<'_>>) -> bool {
        let mut entries = Vec::new();
        system.rows().all(|row| {
            let image = |entry: &Entry| Entry {
                lit: self.of(entry.lit),
                ..*entry
            };
            entries.clear();
            entries.extend(row.entries.iter().map(image));
            entries.sort_unstable();
            let (entries, range) = (&entries[..], row.range);
            entries == row.entries || rows.contains(&Row { entries, range })
        })
    }
}

/// For each variable, a hash of its surroundings.
#[derive(Clone)]
pub(super) struct Colours(Vec<u64>);

impl Colours {
    /// Tells variables apart by the rows within two steps.
    pub fn of(system: &System) -> Self {
        Self(vec![0; system.variables]).refined(system, 2)
    }

    pub fn colour(&self, lit: Lit) -> u64 {
        self.0[lit.var().index()] ^ u64::from(lit.is_positive())
    }

    /// Gives each of these literals the colour of its position.
    pub fn marked(&self, lits: &[Lit]) -> Self {
        let mut marked = self.clone();
        (1..)
            .zip(lits)
            .for_each(|(at, lit)| marked.0[lit.var().index()] = mix(at));
        marked
    }

    pub fn refined(mut self, system: &System, rounds: usize) -> Self {
        for _ in 0..rounds {
            let mut next: Vec<u64> = self.0.iter().map(|&colour| mix(colour)).collect();
            for Row { entries, range } in system.rows() {
                let seen = |entry: &Entry| {
                    let colour = self.0[entry.lit.var().index()];
                    mix(colour.wrapping_add(entry.coefficient() as u64))
                };
                let bounds = (range.lower as u64) << 32 | range.upper as u64;
                let row = entries.iter().map(seen).fold(bounds, u64::wrapping_add);
                for entry in entries {
                    let colour = &mut next[entry.lit.var().index()];
                    *colour = colour.wrapping_add(mix(row ^ entry.coefficient() as u64));
                }
            }
            self.0 = next;
        }
        self
    }

    /// Refines until no class splits any more, and says how many rounds were of use.
    pub fn stable(mut self, system: &System) -> (Self, usize) {
        let classes = |colours: &Self| colours.0.iter().collect::<HashSet<_>>().len();
        let mut known = classes(&self);
        for round in 0..MOST_ROUNDS {
            let next = self.clone().refined(system, 1);
            let found = classes(&next);
            if found <= known {
                return (self, round);
            }
            (self, known) = (next, found);
        }
        (self, MOST_ROUNDS)
    }

    fn sorted(&self) -> Vec<(u64, Var)> {
        let mut pairs: Vec<_> = self.0.iter().copied().zip((0..).map(Var::new)).collect();
        pairs.sort_unstable();
        pairs
    }
}

#[inline]
fn mix(bits: u64) -> u64 {
    Random::new(bits).next()
}
