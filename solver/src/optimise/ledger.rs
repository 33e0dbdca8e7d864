//! The objective as cores restate it: the OLL rule (Andres, Kaufmann, Matheis and Schaub, 2012).
//!
//! One literal of a core is always paid, so the core's least weight moves into the lower bound.
//! What is paid beyond that is counted by new literals: "at least two", "at least three" and so on,
//! each made only when the one before it has been in a core.
//!
//! Invariant: a wanted model costs at least `lower` plus the weights of its true entries, if each
//! counting literal is true just when its count is reached. With no core waiting, a model without
//! a true entry costs no more than `lower`.

use crate::engine::Engine;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use hashbrown::HashMap;

/// "At least `count` of the literals of this core are paid".
#[derive(Clone, Debug)]
struct Counter {
    core: Vec<Lit>,
    count: usize,
    weight: i64,
    /// The literal for one less, if there is one.
    below: Option<Lit>,
}

#[derive(Debug)]
pub(super) struct Ledger {
    pub lower: i64,
    /// What is left of each cost, oldest first. Spent ones linger until the next tidying.
    entries: Vec<Term>,
    positions: HashMap<Lit, usize>,
    /// For the highest counting literal of each core, what comes after it.
    successors: HashMap<Lit, Counter>,
    /// Counters without a literal yet. Meanwhile further cores are sought among the remaining
    /// weights, which keeps them small (Berg and Järvisalo, 2017).
    waiting: Vec<Counter>,
}

impl Ledger {
    pub fn new(objective: &Objective) -> Self {
        let positions = objective.terms.iter().map(|term| term.lit).zip(0..);
        Self {
            lower: objective.constant,
            entries: objective.terms.clone(),
            positions: positions.collect(),
            successors: HashMap::new(),
            waiting: Vec::new(),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Term> {
        self.entries.iter().copied().filter(|term| term.weight > 0)
    }

    pub fn weight(&self, lit: Lit) -> i64 {
        (self.positions.get(&lit)).map_or(0, |&position| self.entries[position].weight)
    }

    pub fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Books entries of which one at least is paid in every wanted model.
    pub fn book(&mut self, core: &[Lit]) {
        let weight = core.iter().map(|&lit| self.weight(lit)).min().unwrap_or(0);
        if weight == 0 {
            return;
        }
        self.lower = self.lower.saturating_add(weight);
        for lit in core {
            self.entries[self.positions[lit]].weight -= weight;
            self.waiting.extend(self.successors.remove(lit));
        }
        if core.len() > 1 {
            self.waiting.push(Counter {
                core: core.to_vec(),
                count: 2,
                weight,
                below: None,
            });
        }
    }

    /// Books a literal that is always paid. If it counts, returns the one for the next count.
    pub fn book_unit(&mut self, lit: Lit, engine: &mut Engine) -> Option<Lit> {
        let successor = self.successors.remove(&lit);
        self.book(&[lit]);
        successor.map(|counter| self.open(counter, engine))
    }

    /// Gives each waiting counter its literal, and returns these.
    pub fn open_counters(&mut self, engine: &mut Engine) -> Vec<Lit> {
        let waiting = std::mem::take(&mut self.waiting).into_iter();
        waiting.map(|counter| self.open(counter, engine)).collect()
    }

    fn open(&mut self, mut counter: Counter, engine: &mut Engine) -> Lit {
        let reached = engine.add_variable().positive();
        let unpaid = |&lit: &Lit| Term {
            lit: !lit,
            weight: 1,
        };
        let unpaid: Vec<Term> = counter.core.iter().map(unpaid).collect();
        let kernel = engine.root();
        let needed = unpaid.len() - counter.count + 1;
        kernel.add_at_least(!reached, &unpaid, needed as i64);
        if let Some(below) = counter.below.replace(reached) {
            kernel.add_clause(&[!reached, below], None);
        }
        self.positions.insert(reached, self.entries.len());
        self.entries.push(Term {
            lit: reached,
            weight: counter.weight,
        });
        counter.count += 1;
        if counter.count <= counter.core.len() {
            self.successors.insert(reached, counter);
        }
        reached
    }

    /// Books the entries that are true for good and drops the false ones. With a `limit` on the
    /// cost, it first makes false those that would break it (Ansótegui et al., 2012).
    pub fn tidy(&mut self, engine: &mut Engine, limit: Option<i64>) {
        let kernel = engine.root();
        kernel.ticks += self.entries.len() as u64 / 4;
        for position in 0..self.entries.len() {
            let Term { lit, weight } = self.entries[position];
            let too_dear = limit.is_some_and(|limit| self.lower.saturating_add(weight) > limit);
            match kernel.trail.value(lit) {
                _ if weight == 0 => {}
                Some(true) => self.book(&[lit]),
                Some(false) => self.entries[position].weight = 0,
                None if too_dear => {
                    kernel.add_clause(&[!lit], None);
                    self.entries[position].weight = 0;
                }
                None => {}
            }
        }
        if 2 * self.entries().count() < self.entries.len() {
            self.entries.retain(|term| term.weight > 0);
            self.positions = self.entries.iter().map(|term| term.lit).zip(0..).collect();
        }
    }
}
