//! A small problem as bit masks.
//!
//! Binary clauses and at-most-one constraints become one transitive table of implications. Each
//! support of a loop has a variable to itself, so that a set of supports is a set of variables.

use super::bits::{Bits, Lits};
use crate::count::problem::Problem;
use crate::count::simplify::is_at_most_one;
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use crate::theory::{Sum, Theory};
use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Clause,
    /// A clause whose literals exclude each other.
    ExactlyOne,
    /// The sum at this position.
    Sum(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint<const W: usize> {
    /// Those that satisfy it; none for a sum.
    pub lits: Lits<W>,
    pub scope: Bits<W>,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct MaskedSum<const W: usize> {
    pub lit: Lit,
    pub lower: i64,
    pub upper: i64,
    /// The terms of each weight, heaviest first.
    pub classes: Vec<(i64, Lits<W>)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct MaskedAtom<const W: usize> {
    pub lit: Lit,
    pub supports: Bits<W>,
    /// The supports that need it.
    pub needed_by: Bits<W>,
}

#[derive(Clone, Debug)]
pub(super) struct Tables<const W: usize> {
    /// By literal: itself, and all that it implies.
    pub implied: Vec<Lits<W>>,
    /// By variable: those that it shares a binary clause with.
    pub neighbours: Vec<Bits<W>>,
    pub constraints: Vec<Constraint<W>>,
    pub sums: Vec<MaskedSum<W>>,
    pub atoms: Vec<MaskedAtom<W>>,
    /// By variable: its group, or nothing.
    pub groups: Vec<Lits<W>>,
    pub counted: Bits<W>,
}

/// The variable of each support: that of its literal if it can have it, else a new one.
pub(super) fn support_variables(theory: &Theory) -> impl Iterator<Item = Var> {
    let mut taken = vec![false; theory.variables()];
    taken[0] = true;
    let mut next = theory.variables();
    theory.loops.supports.iter().map(move |support| {
        let own = support.lit.var();
        if support.lit.is_positive() && !std::mem::replace(&mut taken[own.index()], true) {
            return own;
        }
        next += 1;
        Var::new(next - 1)
    })
}

/// How many bits a set needs for this theory.
pub(super) fn bits_needed(theory: &Theory) -> usize {
    let variables = support_variables(theory).map(|var| var.index() + 1);
    variables.fold(theory.variables().max(theory.loops.atoms.len()), usize::max)
}

impl<const W: usize> Tables<W> {
    /// The problem has no tangles but plain ones.
    pub fn new(problem: &Problem, groups: &Lists<Lit>) -> Self {
        let theory = &problem.theory;
        let variables = bits_needed(theory);
        let counted = (0..theory.variables()).filter(|&var| problem.is_counted(Var::new(var)));
        let mut tables = Self {
            implied: vec![Lits::EMPTY; 2 * variables],
            neighbours: Vec::new(),
            constraints: Vec::new(),
            sums: Vec::new(),
            atoms: Vec::new(),
            groups: vec![Lits::EMPTY; variables],
            counted: counted.collect(),
        };
        theory.sums.iter().for_each(|sum| tables.add_sum(sum));
        for clause in theory.clauses.iter() {
            match *clause {
                [first, second] => tables.add_binary(first, second),
                _ => tables.add_clause(clause.iter().copied().collect()),
            }
        }
        tables.add_loops(theory);
        for group in groups.iter() {
            let lits = group.iter().copied().collect();
            (group.iter()).for_each(|lit| tables.groups[lit.var().index()] = lits);
        }
        let around = |sides: &[Lits<W>]| sides[0].variables() | sides[1].variables();
        tables.neighbours = tables.implied.chunks(2).map(around).collect();
        tables.mark_exactly_one();
        tables.close_implications();
        tables
    }

    /// All the variables, the constant included, that some constraint or the caller knows.
    pub fn variables(theory: &Theory) -> Bits<W> {
        let supports = support_variables(theory).map(Var::index);
        (0..theory.variables()).chain(supports).collect()
    }

    fn add_binary(&mut self, first: Lit, second: Lit) {
        self.implied[(!first).index()].insert(second);
        self.implied[(!second).index()].insert(first);
    }

    fn add_clause(&mut self, lits: Lits<W>) {
        self.constraints.push(Constraint {
            lits,
            scope: lits.variables(),
            form: Form::Clause,
        });
    }

    fn add_sum(&mut self, sum: &Sum) {
        let lits: Lits<W> = sum.terms.iter().map(|term| term.lit).collect();
        if is_at_most_one(sum) {
            for lit in sum.terms.iter().map(|term| term.lit) {
                let others = lits.without(Bits::only(lit.var().index()));
                self.implied[lit.index()].add(&others.negated());
            }
            if sum.lower == 1 {
                self.add_clause(lits);
            }
            return;
        }
        let mut terms = sum.terms.clone();
        terms.sort_by_key(|term| Reverse(term.weight));
        let classes = terms.chunk_by(|left, right| left.weight == right.weight);
        let classes = classes.map(|class| (class[0].weight, class.iter().map(|t| t.lit).collect()));
        self.constraints.push(Constraint {
            lits: Lits::EMPTY,
            scope: lits.variables() | Bits::only(sum.lit.var().index()),
            form: Form::Sum(self.sums.len() as u32),
        });
        self.sums.push(MaskedSum {
            lit: sum.lit,
            lower: sum.lower,
            upper: sum.upper,
            classes: classes.collect(),
        });
    }

    fn add_loops(&mut self, theory: &Theory) {
        let loops = &theory.loops;
        self.atoms.extend(loops.atoms.iter().map(|atom| MaskedAtom {
            lit: atom.lit,
            supports: Bits::EMPTY,
            needed_by: Bits::EMPTY,
        }));
        for (support, var) in support_variables(theory).enumerate() {
            let lit = loops.supports[support].lit;
            if lit != var.positive() {
                self.add_binary(!lit, var.positive());
                self.add_binary(lit, !var.positive());
                if self.counted.contains(lit.var().index()) {
                    self.counted.insert(var.index());
                }
            }
            for &head in &loops.heads[support] {
                self.atoms[head as usize].supports.insert(var.index());
            }
            for &need in &loops.needs[support] {
                self.atoms[need as usize].needed_by.insert(var.index());
            }
        }
    }

    fn mark_exactly_one(&mut self) {
        for constraint in (self.constraints.iter_mut()).filter(|one| one.form == Form::Clause) {
            let (negated, mut exclusive) = (constraint.lits.negated(), true);
            constraint.lits.for_each(|lit| {
                let others = constraint.scope - Bits::only(lit.var().index());
                exclusive &= (others - self.implied[lit.index()].common(&negated)).is_empty();
            });
            if exclusive {
                constraint.form = Form::ExactlyOne;
            }
        }
    }

    fn close_implications(&mut self) {
        for lit in (0..self.implied.len() as u32).map(Lit::from_code) {
            let mut reached: Lits<W> = [lit].into_iter().collect();
            let mut expanded = Bits::EMPTY;
            loop {
                let fresh = reached.without(expanded);
                if fresh.variables().is_empty() || reached.is_contradictory() {
                    break;
                }
                expanded |= fresh.variables();
                fresh.for_each(|next| reached.add(&self.implied[next.index()]));
            }
            self.implied[lit.index()] = reached;
        }
    }
}
