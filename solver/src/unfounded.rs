//! Falsifies atoms that only a positive cycle could support, with source pointers (Simons,
//! Niemelä and Soininen, 2002; Anger, Gebser and Schaub, 2006).
//!
//! Invariant: a founded atom has a source, a rule that needs only founded atoms with smaller
//! stamps, and that is not false unless the atom is. So sources never form a cycle, and an atom
//! whose source fails can switch to any other such rule without disturbing those that depend on
//! it. Every other atom is waiting, suspect or parked. Sources survive backtracking.

use crate::kernel::{Conflict, Kernel, Trail};
use crate::lists::Lists;
use crate::literal::{Lit, normalise_clause};
use crate::theory::{LoopSum, Loops};

const UNFOUNDED: u64 = u64::MAX;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// When it was last founded, or [`UNFOUNDED`].
    stamp: u64,
    lit: Lit,
    source: u32,
}

/// The parts of a rule that the common case, one head and at most one need, looks at.
#[derive(Clone, Copy, Debug)]
struct Rule {
    lit: Lit,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    External,
    One(u32),
    Several,
    Weighted,
}

#[derive(Clone, Debug)]
pub(crate) struct Unfounded {
    loops: Loops,
    nodes: Vec<Node>,
    rules: Vec<Rule>,
    /// By atom: the rules that can derive it, external ones first.
    supports: Lists<u32>,
    /// By atom: each rule that needs it, with each of that rule's heads.
    dependents: Lists<(u32, u32)>,
    /// By literal: each rule that it weakens when true, with each of that rule's heads.
    weakened: Lists<(u32, u32)>,
    head: usize,
    clock: u64,
    /// Unfounded atoms that have yet to look for a source.
    waiting: Vec<u32>,
    /// Atoms that found none, and cannot until the search backtracks.
    suspects: Vec<u32>,
    /// By level: unfounded atoms that became false on it.
    parked: Vec<Vec<u32>>,
    listed: Vec<bool>,
    stack: Vec<u32>,
    set: Vec<u32>,
    in_set: Vec<bool>,
    reason: Vec<Lit>,
}

impl Unfounded {
    /// `None` for a tight program.
    pub fn new(loops: &Loops, trail: &Trail) -> Option<Self> {
        let atoms = loops.atoms.len();
        if atoms == 0 {
            return None;
        }
        let rule = |index: usize| Rule {
            lit: loops.supports[index].lit,
            shape: match loops.needs[index] {
                _ if loops.supports[index].sum.is_some() => Shape::Weighted,
                [] => Shape::External,
                [only] => Shape::One(only),
                _ => Shape::Several,
            },
        };
        let rules: Vec<Rule> = (0..loops.supports.len()).map(rule).collect();
        let live = (0..rules.len()).filter(|&index| !trail.is_false(rules[index].lit));
        let mut edges: Vec<(u32, u32)> = live
            .flat_map(|index| {
                loops.heads[index]
                    .iter()
                    .map(move |&head| (index as u32, head))
            })
            .collect();
        edges.sort_by_key(|&(rule, _)| rules[rule as usize].shape != Shape::External);
        let dependents = edges.iter().flat_map(|&edge| {
            let needs = loops.needs[edge.0 as usize].iter();
            needs.map(move |&need| (need as usize, edge))
        });
        let weakened = edges.iter().flat_map(|&edge| {
            let support = &loops.supports[edge.0 as usize];
            let terms = support.sum.iter().flat_map(|sum| &sum.terms);
            let lits = terms.map(|term| term.lit).chain([support.lit]);
            lits.map(move |lit| ((!lit).index(), edge))
        });
        let node = |lit| Node {
            stamp: UNFOUNDED,
            lit,
            source: 0,
        };
        Some(Self {
            nodes: loops.atoms.iter().map(|atom| node(atom.lit)).collect(),
            supports: Lists::grouped(atoms, edges.iter().map(|&(r, head)| (head as usize, r))),
            dependents: Lists::grouped(atoms, dependents),
            weakened: Lists::grouped(2 * trail.variables(), weakened),
            loops: loops.clone(),
            rules,
            head: trail.len(),
            clock: 0,
            waiting: (0..atoms as u32).rev().collect(),
            suspects: Vec::new(),
            parked: Vec::new(),
            listed: vec![true; atoms],
            stack: Vec::new(),
            set: Vec::new(),
            in_set: vec![false; atoms],
            reason: Vec::new(),
        })
    }

    pub fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
        self.waiting.append(&mut self.suspects);
        while self.parked.len() > trail.level() as usize + 1 {
            self.waiting.extend(self.parked.pop().unwrap_or_default());
        }
    }

    /// Falsifies one unfounded set, if there is any, and counts it. The kernel must be propagated.
    pub fn propagate(&mut self, kernel: &mut Kernel, found: &mut u64) -> Result<(), Conflict> {
        let trail = &kernel.trail;
        let mut work = self.withdraw_sources(trail);
        let old_suspects = self.suspects.len();
        while let Some(atom) = self.waiting.pop() {
            if self.needs_source(atom, trail) {
                work += 1 + self.supports[atom as usize].len() as u64 / 4;
                match self.find_source(atom, UNFOUNDED, trail) {
                    Some(rule) => {
                        self.listed[atom as usize] = false;
                        work += self.found_from(atom, rule, trail);
                    }
                    None => self.suspects.push(atom),
                }
            }
        }
        // One that was founded after all must look for a source anew, should it lose this one.
        for at in (old_suspects..self.suspects.len()).rev() {
            if !self.needs_source(self.suspects[at], trail) {
                self.suspects.swap_remove(at);
            }
        }
        kernel.ticks += work;
        while let Some(&atom) = self.suspects.last() {
            if self.needs_source(atom, &kernel.trail) {
                *found += 1;
                return self.falsify_set_of(atom, kernel);
            }
            self.suspects.pop();
        }
        Ok(())
    }

    /// Whether a listed atom is unfounded and not false. If not, it is parked or taken off the lists.
    #[inline]
    fn needs_source(&mut self, atom: u32, trail: &Trail) -> bool {
        let node = self.nodes[atom as usize];
        if node.stamp != UNFOUNDED {
            self.listed[atom as usize] = false;
            return false;
        }
        if !trail.is_false(node.lit) {
            return true;
        }
        let level = trail.level_of(node.lit.var()) as usize;
        if self.parked.len() <= level {
            self.parked.resize_with(level + 1, Vec::new);
        }
        self.parked[level].push(atom);
        false
    }

    /// Replaces or withdraws the sources that the new part of the trail has spoilt.
    fn withdraw_sources(&mut self, trail: &Trail) -> u64 {
        let mut work = 0;
        for position in self.head..trail.len() {
            let lit = trail.lits()[position];
            if lit.index() >= self.weakened.len() {
                continue;
            }
            for at in 0..self.weakened[lit.index()].len() {
                let (rule, head) = self.weakened[lit.index()][at];
                let node = self.nodes[head as usize];
                work += 1;
                // A head that is false as long as `lit` is true can keep its source.
                if node.source == rule
                    && node.stamp != UNFOUNDED
                    && !(trail.is_false(node.lit)
                        && trail.level_of(node.lit.var()) <= trail.level_of(lit.var()))
                {
                    self.replace_source(head, trail);
                }
            }
        }
        self.head = trail.len();
        while let Some(atom) = self.stack.pop() {
            work += 1 + self.dependents[atom as usize].len() as u64 / 2;
            for at in 0..self.dependents[atom as usize].len() {
                let (rule, head) = self.dependents[atom as usize][at];
                let node = self.nodes[head as usize];
                if node.source == rule && node.stamp != UNFOUNDED {
                    self.replace_source(head, trail);
                }
            }
        }
        work
    }

    fn replace_source(&mut self, atom: u32, trail: &Trail) {
        let index = atom as usize;
        if let Some(rule) = self.find_source(atom, self.nodes[index].stamp, trail) {
            self.nodes[index].source = rule;
            return;
        }
        self.nodes[index].stamp = UNFOUNDED;
        self.stack.push(atom);
        if !std::mem::replace(&mut self.listed[index], true) {
            self.waiting.push(atom);
        }
    }

    #[inline]
    fn find_source(&self, atom: u32, before: u64, trail: &Trail) -> Option<u32> {
        let mut rules = self.supports[atom as usize].iter().copied();
        rules.find(|&rule| self.can_found(rule, before, trail))
    }

    /// Whether a rule is not false, and needs only atoms founded before `before`.
    #[inline]
    fn can_found(&self, rule: u32, before: u64, trail: &Trail) -> bool {
        let Rule { lit, shape } = self.rules[rule as usize];
        let founded = |atom: u32| self.nodes[atom as usize].stamp < before;
        !trail.is_false(lit)
            && match shape {
                Shape::External => true,
                Shape::One(need) => founded(need),
                Shape::Several => self.loops.needs[rule as usize].iter().all(|&n| founded(n)),
                Shape::Weighted => self.sum(rule).is_some_and(|sum| {
                    sum.is_reached(|lit, atom| !trail.is_false(lit) && atom.is_none_or(founded))
                }),
            }
    }

    fn sum(&self, rule: u32) -> Option<&LoopSum> {
        self.loops.supports[rule as usize].sum.as_deref()
    }

    /// Founds an atom, and then breadth first whatever it lets be founded.
    fn found_from(&mut self, atom: u32, rule: u32, trail: &Trail) -> u64 {
        self.set_source(atom, rule);
        let (mut next, mut work) = (0, 0);
        while let Some(&atom) = self.stack.get(next) {
            next += 1;
            work += 1 + self.dependents[atom as usize].len() as u64 / 2;
            for at in 0..self.dependents[atom as usize].len() {
                let (rule, head) = self.dependents[atom as usize][at];
                if self.nodes[head as usize].stamp == UNFOUNDED
                    && self.can_found(rule, UNFOUNDED, trail)
                {
                    self.set_source(head, rule);
                }
            }
        }
        self.stack.clear();
        work
    }

    #[inline]
    fn set_source(&mut self, atom: u32, rule: u32) {
        self.clock += 1;
        let node = &mut self.nodes[atom as usize];
        (node.stamp, node.source) = (self.clock, rule);
        self.stack.push(atom);
    }

    fn falsify_set_of(&mut self, atom: u32, kernel: &mut Kernel) -> Result<(), Conflict> {
        self.grow_set(atom, &kernel.trail);
        self.collect_reason(&kernel.trail);
        kernel.ticks += (self.set.len() + self.reason.len()) as u64;
        for &member in &self.set {
            self.in_set[member as usize] = false;
        }
        let lits = (self.set.iter()).map(|&member| self.nodes[member as usize].lit);
        if kernel.trail.level() > 0 {
            let culprit = lits.clone().find(|&lit| kernel.trail.is_true(lit));
            let mut clause = self.reason.clone();
            clause.push(!culprit.unwrap_or(self.nodes[atom as usize].lit));
            if normalise_clause(&mut clause) && clause.len() > 1 {
                let glue = kernel.trail.glue(&clause);
                kernel.attach_during_search(&mut clause, Some(glue))?;
            }
        }
        let stored = kernel.store_reason(&self.reason);
        lits.into_iter()
            .try_for_each(|lit| kernel.imply(!lit, stored, &self.reason))
    }

    /// Collects a small unfounded set around an atom: each rule that is not false gets one of its
    /// unfounded needs into the set, and a weighted one all of them.
    fn grow_set(&mut self, atom: u32, trail: &Trail) {
        self.set.clear();
        self.set.push(atom);
        self.in_set[atom as usize] = true;
        let mut next = 0;
        while let Some(&member) = self.set.get(next) {
            next += 1;
            for &rule in &self.supports[member as usize] {
                let Rule { lit, shape } = self.rules[rule as usize];
                let needs = &self.loops.needs[rule as usize];
                let weighted = shape == Shape::Weighted;
                if trail.is_false(lit)
                    || !weighted && needs.iter().any(|&n| self.in_set[n as usize])
                {
                    continue;
                }
                for &need in needs {
                    let node = self.nodes[need as usize];
                    if node.stamp == UNFOUNDED
                        && !self.in_set[need as usize]
                        && !(weighted && trail.is_false(node.lit))
                    {
                        self.in_set[need as usize] = true;
                        self.set.push(need);
                        if !weighted {
                            break;
                        }
                    }
                }
            }
        }
    }

    /// The false literals that keep every rule from supporting the set from outside.
    fn collect_reason(&mut self, trail: &Trail) {
        let mut reason = std::mem::take(&mut self.reason);
        reason.clear();
        let inside = |atom: u32| self.in_set[atom as usize];
        for &member in &self.set {
            for &rule in &self.supports[member as usize] {
                let lit = self.rules[rule as usize].lit;
                match self.sum(rule) {
                    Some(sum) => sum.explain_failure(lit, inside, trail, &mut reason),
                    None if self.loops.needs[rule as usize].iter().any(|&n| inside(n)) => {}
                    None => reason.push(lit),
                }
            }
        }
        reason.retain(|lit| trail.level_of(lit.var()) > 0);
        reason.sort_unstable();
        reason.dedup();
        self.reason = reason;
    }
}

impl LoopSum {
    /// Whether the terms that `counts` accepts, given each one's literal and atom, reach the bound.
    pub(crate) fn is_reached(&self, counts: impl Fn(Lit, Option<u32>) -> bool) -> bool {
        let mut missing = self.bound;
        missing <= 0
            || self.terms.iter().any(|term| {
                missing -= if counts(term.lit, term.atom) {
                    term.weight
                } else {
                    0
                };
                missing <= 0
            })
    }

    /// Adds the false literals that keep this body, whose rule has the literal `lit`, from holding
    /// without the atoms `inside` a set. Either `lit` is false, or enough terms are.
    pub(crate) fn explain_failure(
        &self,
        lit: Lit,
        inside: impl Fn(u32) -> bool,
        trail: &Trail,
        reason: &mut Vec<Lit>,
    ) {
        let outside = (self.terms.iter()).filter(|term| !term.atom.is_some_and(&inside));
        let mut reachable: i64 = outside.clone().map(|term| term.weight).sum();
        if reachable >= self.bound && trail.is_false(lit) {
            return reason.push(lit);
        }
        for term in outside.filter(|term| trail.is_false(term.lit)) {
            if reachable >= self.bound {
                reachable -= term.weight;
                reason.push(term.lit);
            }
        }
        debug_assert!(reachable < self.bound);
    }
}
