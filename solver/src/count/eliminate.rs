//! Removes variables that add nothing to the count but tie others together.
//!
//! A hidden variable goes by resolution, where that adds no clauses (Eén and Biere, 2005). A
//! counted one goes only if it is a function of counted ones and occurs in its definition alone.

use super::problem::{Definition, Problem, Standing};
use super::tangle::loop_lits;
use crate::lists::Lists;
use crate::literal::{Lit, Var, normalise_clause};
use crate::theory::Sum;

/// A hidden variable stays if it has more pairs of clauses to resolve, or a longer resolvent.
const MOST_PAIRS: usize = 64;
const LONGEST_RESOLVENT: usize = 12;

struct Eliminator<'a> {
    standings: &'a mut [Standing],
    gone: &'a mut Vec<Definition>,
    /// Removed clauses stay here, marked.
    clauses: Lists<Lit>,
    removed: Vec<bool>,
    /// By literal; may name removed clauses.
    occurrences: Vec<Vec<u32>>,
    /// By literal, without the removed clauses.
    counts: Vec<u32>,
    sums: Vec<Option<Sum>>,
    /// By variable: a sum that it is the literal of.
    defines: Vec<Option<u32>>,
    /// By variable: how often it occurs outside clauses.
    ties: Vec<u32>,
    queue: Vec<Var>,
}

pub(super) fn eliminate(problem: &mut Problem, gone: &mut Vec<Definition>) {
    let theory = &mut problem.theory;
    let variables = theory.variables();
    let mut ties = vec![0; variables];
    let mut defines = vec![None; variables];
    let mut tie = |lit: Lit| ties[lit.var().index()] += 1;
    for (position, sum) in theory.sums.iter().enumerate() {
        defines[sum.lit.var().index()] = Some(position as u32);
        sum_lits(sum).for_each(&mut tie);
    }
    let loops = &theory.loops;
    loop_lits(&loops.atoms, &loops.supports).for_each(&mut tie);
    theory.edges.iter().for_each(|edge| tie(edge.lit));
    problem.costs.iter().for_each(|cost| tie(cost.lit));
    let mut eliminator = Eliminator {
        standings: &mut problem.standings,
        gone,
        clauses: Lists::default(),
        removed: Vec::new(),
        occurrences: vec![Vec::new(); 2 * variables],
        counts: vec![0; 2 * variables],
        sums: theory.sums.drain(..).map(Some).collect(),
        defines,
        ties,
        queue: (1..variables).map(Var::new).collect(),
    };
    (std::mem::take(&mut theory.clauses).iter()).for_each(|clause| eliminator.add(clause));
    while let Some(var) = eliminator.queue.pop() {
        eliminator.attempt(var);
    }
    let clauses = eliminator.clauses.iter().zip(eliminator.removed);
    (clauses.filter(|entry| !entry.1)).for_each(|(clause, _)| theory.clauses.push(clause));
    theory.sums.extend(eliminator.sums.into_iter().flatten());
}

/// The terms of a sum, and its own literal.
pub(super) fn sum_lits(sum: &Sum) -> impl Iterator<Item = Lit> + Clone {
    sum.terms.iter().map(|term| term.lit).chain([sum.lit])
}

impl Eliminator<'_> {
    fn add(&mut self, clause: &[Lit]) {
        for lit in clause {
            self.occurrences[lit.index()].push(self.clauses.len() as u32);
            self.counts[lit.index()] += 1;
        }
        self.clauses.push(clause);
        self.removed.push(false);
    }

    fn with(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> {
        let clauses = self.occurrences[lit.index()].iter().map(|&c| c as usize);
        (clauses.filter(|&clause| !self.removed[clause])).map(|clause| &self.clauses[clause])
    }

    fn is_counted(&self, lit: Lit) -> bool {
        self.standings[lit.var().index()] == Standing::Counted
    }

    fn attempt(&mut self, var: Var) {
        let lit = var.positive();
        let [ones, others] = [lit, !lit].map(|lit| self.counts[lit.index()] as usize);
        match (self.standings[var.index()], self.ties[var.index()]) {
            (Standing::Counted, 0) if self.is_gate(lit) || self.is_gate(!lit) => self.remove(var),
            (Standing::Hidden, 0) if ones * others <= MOST_PAIRS => {
                if let Some(resolvents) = self.resolvents(lit, ones + others) {
                    self.remove(var);
                    resolvents.iter().for_each(|clause| self.add(clause));
                }
            }
            (Standing::Counted | Standing::Hidden, 1) if ones + others == 0 => self.remove_sum(var),
            _ => {}
        }
    }

    /// Whether the variable's clauses say only that `output` is a conjunction of counted literals.
    fn is_gate(&self, output: Lit) -> bool {
        if self.counts[output.index()] != 1 {
            return false;
        }
        let clause = self.with(output).next().unwrap_or_default();
        if self.counts[(!output).index()] as usize + 1 < clause.len() {
            return false;
        }
        let mut inputs = Vec::new();
        for other in self.with(!output) {
            match *other {
                [first, second] => inputs.push(if first == !output { !second } else { !first }),
                _ => return false,
            }
        }
        inputs.push(output);
        inputs.sort_unstable();
        inputs.dedup();
        inputs == clause && clause.iter().all(|&lit| self.is_counted(lit))
    }

    fn resolvents(&self, lit: Lit, most: usize) -> Option<Vec<Vec<Lit>>> {
        let mut resolvents = Vec::new();
        for first in self.with(lit) {
            for second in self.with(!lit) {
                let mut resolvent = [first, second].concat();
                resolvent.retain(|other| other.var() != lit.var());
                if normalise_clause(&mut resolvent) {
                    if resolvent.len() > LONGEST_RESOLVENT || resolvents.len() == most {
                        return None;
                    }
                    resolvents.push(resolvent);
                }
            }
        }
        Some(resolvents)
    }

    fn remove(&mut self, var: Var) {
        let needing = self.with(var.positive()).map(<[Lit]>::to_vec).collect();
        self.gone.push(Definition::Needed(var, needing));
        self.standings[var.index()] = Standing::Gone;
        for lit in [var.positive(), !var.positive()] {
            for clause in std::mem::take(&mut self.occurrences[lit.index()]) {
                if !std::mem::replace(&mut self.removed[clause as usize], true) {
                    for other in &self.clauses[clause as usize] {
                        self.counts[other.index()] -= 1;
                        self.queue.push(other.var());
                    }
                }
            }
        }
    }

    fn remove_sum(&mut self, var: Var) {
        let Some(position) = self.defines[var.index()] else {
            return;
        };
        let standings = &*self.standings;
        let counted = |lit: Lit| standings[lit.var().index()] == Standing::Counted;
        let removable = |sum: &mut Sum| !counted(sum.lit) || sum_lits(sum).all(counted);
        let Some(sum) = self.sums[position as usize].take_if(removable) else {
            return;
        };
        for lit in sum_lits(&sum) {
            self.ties[lit.var().index()] -= 1;
            self.queue.push(lit.var());
        }
        self.standings[var.index()] = Standing::Gone;
        self.gone.push(Definition::Sum(sum));
    }
}
