//! Shortens learnt clauses by falsifying their literals one at a time and propagating
//! (Piette, Hamadi and Saïs, 2008; Luo et al., 2017).
//!
//! Literals are taken in order of frequency and clauses in lexical order, so that neighbours share
//! their first decisions.

use super::analyze::{Analyzer, MIDDLE_GLUE, reprieves};
use crate::kernel::{ClauseRef, Kernel};
use crate::literal::Lit;
use hashbrown::HashMap;
use std::cmp::Reverse;

/// Works from level 0 for about `budget` ticks, and ends there. Returns the shortened clauses.
pub(super) fn vivify(kernel: &mut Kernel, analyzer: &mut Analyzer, budget: u64) -> Vec<Vec<Lit>> {
    let limit = kernel.ticks + budget;
    let mut shortened = Vec::new();
    for (lits, clause) in candidates(kernel) {
        if kernel.ticks > limit || kernel.inconsistent {
            break;
        }
        kernel.arena.set_vivified(clause);
        let Some(shorter) = shorten(kernel, analyzer, &lits) else {
            continue;
        };
        kernel.backtrack(0, |_| {});
        let glue = kernel.arena.glue(clause).min(shorter.len() as u32 - 1);
        kernel.arena.discard(clause);
        if let Some(added) = kernel.add_clause(&shorter, Some(glue)) {
            kernel.arena.set_vivified(added);
            kernel.arena.set_reprieves(added, reprieves(glue));
        }
        shortened.push(shorter);
    }
    kernel.backtrack(0, |_| {});
    shortened
}

fn candidates(kernel: &Kernel) -> Vec<(Vec<Lit>, ClauseRef)> {
    let arena = &kernel.arena;
    let worthwhile = |&clause: &ClauseRef| {
        arena.glue(clause) <= MIDDLE_GLUE
            && !arena.is_vivified(clause)
            && arena.reprieves(clause) > 0
    };
    let clauses = arena.learnt().filter(worthwhile);
    let mut candidates: Vec<_> = clauses.map(|c| (arena.lits(c).to_vec(), c)).collect();
    let mut counts: HashMap<Lit, u32> = HashMap::new();
    for &lit in candidates.iter().flat_map(|(lits, _)| lits) {
        *counts.entry(lit).or_default() += 1;
    }
    let rank = |lit: &Lit| (Reverse(counts[lit]), *lit);
    for (lits, _) in &mut candidates {
        lits.sort_by_cached_key(rank);
    }
    candidates.sort_by_cached_key(|(lits, _)| [0, 1, 2].map(|position| rank(&lits[position])));
    candidates
}

/// A shorter clause that the constraints imply, if falsifying `lits` in turn shows one.
fn shorten(kernel: &mut Kernel, analyzer: &mut Analyzer, lits: &[Lit]) -> Option<Vec<Lit>> {
    if lits
        .iter()
        .any(|&lit| kernel.trail.fixed(lit) == Some(true))
    {
        return None;
    }
    let mut level = 0;
    let mut implied = None;
    let mut conflict = false;
    for &lit in lits {
        let reused = level < kernel.trail.level() && kernel.trail.decision(level + 1) == !lit;
        if reused {
            level += 1;
            continue;
        }
        if !kernel.trail.is_assigned(lit.var()) || kernel.trail.level_of(lit.var()) > level {
            kernel.backtrack(level, |_| {});
            kernel.decide(!lit);
            level += 1;
            conflict = kernel.propagate().is_err();
        } else if kernel.trail.is_true(lit) {
            implied = Some(lit);
        }
        if conflict || implied.is_some() {
            break;
        }
    }
    let causes = match implied {
        _ if conflict => kernel.conflict.clone(),
        Some(lit) => vec![lit],
        None => lits.to_vec(),
    };
    let decisions = analyzer.decisions_behind(kernel, &causes);
    if conflict {
        kernel.backtrack(level - 1, |_| {});
    }
    let shorter: Vec<Lit> = decisions
        .into_iter()
        .map(|lit| !lit)
        .chain(implied)
        .collect();
    (1..lits.len()).contains(&shorter.len()).then_some(shorter)
}
