//! Local search over clauses (WalkSAT; Selman, Kautz and Cohen, 1994).
//!
//! A tester's successive candidates differ in a few literals, so the last unfounded set usually
//! needs only a few flips to fit the next. Inputs are set from outside, and never flipped by the walk.

use crate::lists::Lists;
use crate::literal::{Lit, Var};
use crate::random::Random;

/// Out of 256: how often a flip that must break something is chosen at random.
const NOISE: usize = 130;

/// The true literals of a clause: how many, and the exclusive or of their variables.
#[derive(Clone, Copy, Debug, Default)]
struct Cover {
    count: u32,
    vars: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Walker {
    /// Each clause's literals that may be flipped.
    flippable: Lists<Lit>,
    occurrences: Lists<u32>,
    values: Vec<bool>,
    covers: Vec<Cover>,
    /// By variable: the clauses that only it satisfies.
    breaks: Vec<u32>,
    violated: Vec<u32>,
    /// By violated clause: its place in `violated`.
    places: Vec<u32>,
    /// The flips since the last [`Walker::commit`].
    flipped: Vec<Var>,
    random: Random,
    pub ticks: u64,
}

impl Walker {
    /// Starts with every variable false.
    pub fn new(clauses: &Lists<Lit>, is_input: &[bool], seed: u64) -> Self {
        let pairs = (0..).zip(clauses.iter());
        let pairs = pairs.flat_map(|(at, lits)| lits.iter().map(move |lit| (lit.index(), at)));
        let mut walker = Self {
            flippable: Lists::default(),
            occurrences: Lists::grouped(2 * is_input.len(), pairs),
            values: vec![false; is_input.len()],
            covers: Vec::new(),
            breaks: vec![0; is_input.len()],
            violated: Vec::new(),
            places: vec![0; clauses.len()],
            flipped: Vec::new(),
            random: Random::new(seed),
            ticks: 0,
        };
        walker.values[Lit::TRUE.var().index()] = true;
        for (clause, lits) in (0..).zip(clauses.iter()) {
            let open = lits.iter().filter(|lit| !is_input[lit.var().index()]);
            walker.flippable.push(&open.copied().collect::<Vec<_>>());
            let mut cover = Cover::default();
            for lit in lits.iter().filter(|lit| !lit.is_positive()) {
                cover.count += 1;
                cover.vars ^= lit.var().index() as u32;
            }
            walker.covers.push(cover);
            match cover.count {
                0 => walker.note_violated(clause),
                1 => walker.breaks[cover.vars as usize] += 1,
                _ => {}
            }
        }
        walker
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.var().index()] == lit.is_positive()
    }

    /// Whether flipping the variable would violate a clause.
    pub fn is_needed(&self, var: Var) -> bool {
        var == Lit::TRUE.var() || self.breaks[var.index()] > 0
    }

    pub fn set(&mut self, lit: Lit) {
        if !self.is_true(lit) {
            self.flipped.push(lit.var());
            self.flip(lit.var());
        }
    }

    /// Makes the flips so far permanent.
    pub fn commit(&mut self) {
        self.flipped.clear();
    }

    /// Returns to the last commit.
    pub fn roll_back(&mut self) {
        let mut flipped = std::mem::take(&mut self.flipped);
        flipped.sort_unstable();
        for flips in flipped
            .chunk_by(Var::eq)
            .filter(|flips| flips.len() % 2 == 1)
        {
            self.flip(flips[0]);
        }
        flipped.clear();
        self.flipped = flipped;
    }

    /// Whether at most `flips` flips satisfy every clause.
    pub fn repair(&mut self, flips: usize) -> bool {
        for _ in 0..flips {
            if self.violated.is_empty() {
                break;
            }
            let clause = self.violated[self.random.below(self.violated.len())];
            let lits = &self.flippable[clause as usize];
            let breaks = |lit: &&Lit| self.breaks[lit.var().index()];
            let first = self.random.below(lits.len().max(1));
            let Some(best) = lits[first..]
                .iter()
                .chain(&lits[..first])
                .min_by_key(breaks)
            else {
                return false;
            };
            let noisy = breaks(&best) > 0 && self.random.below(256) < NOISE;
            self.ticks += lits.len() as u64 / 4;
            self.set(if noisy { lits[first] } else { *best });
        }
        self.violated.is_empty()
    }

    fn note_violated(&mut self, clause: u32) {
        self.places[clause as usize] = self.violated.len() as u32;
        self.violated.push(clause);
    }

    fn flip(&mut self, var: Var) {
        let value = &mut self.values[var.index()];
        *value = !*value;
        let (lit, own) = (var.with_value(*value), var.index() as u32);
        let (gained, lost) = (
            &self.occurrences[lit.index()],
            &self.occurrences[(!lit).index()],
        );
        self.ticks += 2 + (gained.len() + lost.len()) as u64 / 4;
        // Variable 0 is in no clause, so its counter takes the updates that belong to none.
        for &clause in gained {
            let cover = &mut self.covers[clause as usize];
            let sole = if cover.count == 1 { cover.vars } else { 0 };
            self.breaks[sole as usize] = self.breaks[sole as usize].wrapping_sub(1);
            cover.count += 1;
            cover.vars ^= own;
            if cover.count == 1 {
                self.breaks[var.index()] += 1;
                let place = self.places[clause as usize];
                self.violated.swap_remove(place as usize);
                if let Some(&moved) = self.violated.get(place as usize) {
                    self.places[moved as usize] = place;
                }
            }
        }
        for &clause in lost {
            let cover = &mut self.covers[clause as usize];
            cover.count -= 1;
            cover.vars ^= own;
            let sole = if cover.count == 1 { cover.vars } else { 0 };
            self.breaks[sole as usize] = self.breaks[sole as usize].wrapping_add(1);
            if cover.count == 0 {
                self.breaks[var.index()] -= 1;
                self.places[clause as usize] = self.violated.len() as u32;
                self.violated.push(clause);
            }
        }
    }
}
