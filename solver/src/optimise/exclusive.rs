//! Finds groups of costs of which at most one can be avoided, and restates the objective so that
//! it shows what each group is bound to pay (Ignatiev, Morgado and Marques-Silva, 2019).
//!
//! "Choose one value, and maximise its gain" has this form. Invariant: in every model the restated
//! objective has the value of the given one.

use crate::engine::Engine;
use crate::kernel::Kernel;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use std::cmp::Reverse;

/// The ticks that probing may take whatever it finds, and those it earns with each grouped term.
const FIRST_ALLOWANCE: u64 = 100_000;
const ALLOWANCE_A_MEMBER: u64 = 5_000;
const UNGROUPED: u32 = u32::MAX;

/// Tries to avoid one cost after another, by propagation alone.
struct Prober<'a> {
    kernel: &'a mut Kernel,
    /// Heaviest first.
    terms: &'a [Term],
    /// By literal: the position of its term, until that has been probed.
    positions: Vec<u32>,
    deadline: u64,
}

impl Prober<'_> {
    /// The unprobed terms that must be paid if this one is not, in order; `None` if it is fixed.
    fn probe(&mut self, position: u32) -> Option<Vec<u32>> {
        let (kernel, lit) = (&mut *self.kernel, self.terms[position as usize].lit);
        let probed = std::mem::replace(&mut self.positions[lit.index()], UNGROUPED) == UNGROUPED;
        if probed || !kernel.settle() || kernel.trail.is_assigned(lit.var()) {
            return None;
        }
        let start = kernel.trail.len();
        kernel.decide(!lit);
        let avoidable = kernel.propagate().is_ok();
        let implied = kernel.trail.lits()[start..].iter();
        let mut paid: Vec<u32> = implied.map(|lit| self.positions[lit.index()]).collect();
        kernel.backtrack(0, |_| {});
        if !avoidable {
            kernel.add_clause(&[lit], None);
            return None;
        }
        paid.retain(|&position| position != UNGROUPED);
        paid.sort_unstable();
        Some(paid)
    }

    /// Grows a group greedily from its heaviest term.
    fn group(&mut self, first: u32) -> Vec<u32> {
        let mut group = vec![first];
        let mut candidates = self.probe(first).unwrap_or_default();
        candidates.reverse();
        while let Some(next) = candidates.pop().filter(|_| self.has_time()) {
            if let Some(paid) = self.probe(next) {
                candidates.retain(|candidate| paid.binary_search(candidate).is_ok());
                group.push(next);
                self.deadline += ALLOWANCE_A_MEMBER;
            }
        }
        group
    }

    fn has_time(&self) -> bool {
        self.kernel.ticks < self.deadline
    }
}

/// The groups of two or more terms, as positions in `terms`, ascending.
fn find_groups(kernel: &mut Kernel, terms: &[Term]) -> Vec<Vec<u32>> {
    let variables = kernel.trail.variables();
    let mut positions = vec![UNGROUPED; 2 * variables];
    (0..)
        .zip(terms)
        .for_each(|(position, term)| positions[term.lit.index()] = position);
    let mut prober = Prober {
        deadline: kernel.ticks + FIRST_ALLOWANCE + variables as u64,
        kernel,
        terms,
        positions,
    };
    let firsts = 0..terms.len() as u32;
    let groups = firsts.map_while(|first| prober.has_time().then(|| prober.group(first)));
    groups.filter(|group| group.len() > 1).collect()
}

/// Restates an objective, with new variables that the engine defines.
pub(super) fn restate(engine: &mut Engine, mut objective: Objective) -> Objective {
    objective.terms.sort_by_key(|term| Reverse(term.weight));
    for group in find_groups(engine.root(), &objective.terms) {
        let take = |&position: &u32| {
            let term = &mut objective.terms[position as usize];
            let weight = std::mem::take(&mut term.weight);
            Term { weight, ..*term }
        };
        let members: Vec<Term> = group.iter().map(take).collect();
        add_ladder(engine, &members, &mut objective);
    }
    objective.terms.retain(|term| term.weight > 0);
    objective
}

/// At best a group avoids its heaviest member. It loses the step from one weight to the next
/// lower one whenever all members down to that weight are paid.
fn add_ladder(engine: &mut Engine, members: &[Term], objective: &mut Objective) {
    objective.constant += members[1..].iter().map(|term| term.weight).sum::<i64>();
    let mut rungs = members
        .chunk_by(|left, right| left.weight == right.weight)
        .peekable();
    let mut above = None;
    while let Some(rung) = rungs.next() {
        let parts: Vec<Lit> = rung.iter().map(|term| term.lit).chain(above).collect();
        let lit = conjunction(engine, &parts);
        let weight = rung[0].weight - rungs.peek().map_or(0, |next| next[0].weight);
        objective.terms.push(Term { lit, weight });
        above = Some(lit);
    }
}

fn conjunction(engine: &mut Engine, parts: &[Lit]) -> Lit {
    if let [only] = *parts {
        return only;
    }
    let all = engine.add_variable().positive();
    let kernel = engine.root();
    (parts.iter()).for_each(|&part| _ = kernel.add_clause(&[!all, part], None));
    let converse: Vec<Lit> = parts.iter().map(|&part| !part).chain([all]).collect();
    kernel.add_clause(&converse, None);
    all
}
