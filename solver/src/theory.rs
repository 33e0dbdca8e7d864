//! A ground program as constraints on solver variables.
//!
//! Invariant, as translation leaves it: the stable models of the program correspond one to one
//! to the assignments that satisfy the clauses and sums, have no unfounded set in `loops`, and
//! leave `edges` acyclic. Each variable that stands for no atom is a function of those that do.

use crate::lists::Lists;
use crate::literal::{Lit, Term};
use cardinal_formats::Modifier;

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Atom,
    /// A conjunction, and perhaps the atom that it alone derives.
    Body,
    /// The truth value of a cardinality atom or a weighted body.
    Sum,
}

/// `lit` is true exactly when the weights of the true terms add up to `lower..=upper`.
///
/// Weights are positive, on distinct variables, and their total fits an `i64`.
/// `0 <= lower <= upper <= total`, and at least one bound excludes something.
#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub lit: Lit,
    pub lower: i64,
    pub upper: i64,
    pub terms: Vec<Term>,
}

/// An atom on a positive cycle. Distinct ones may share a literal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LoopAtom {
    pub lit: Lit,
    /// Its strongly connected component of the positive dependency graph, numbered from 0.
    pub component: u32,
}

/// A term of a recursive weighted body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LoopTerm {
    pub lit: Lit,
    pub weight: i64,
    /// The loop atom that it is, if it is positive and in the component of the rule's heads.
    pub atom: Option<u32>,
}

/// A weighted body that depends on its own heads. The weights' total fits an `i64`.
#[derive(Clone, Debug)]
pub(crate) struct LoopSum {
    pub bound: i64,
    pub terms: Vec<LoopTerm>,
}

/// A rule, as seen from one component that holds some of its heads.
#[derive(Clone, Debug)]
pub(crate) struct Support {
    /// For a true head: true exactly when the body holds and, in a disjunction, no head outside
    /// the component does.
    pub lit: Lit,
    /// The heads are two or more of one disjunction. Otherwise the rule derives each on its own.
    pub disjunctive: bool,
    /// For a recursive weighted body, the weight that founded atoms and other literals must reach.
    /// Without it, every atom in the rule's `needs` must be founded.
    pub sum: Option<Box<LoopSum>>,
}

/// The rules that can derive atoms on positive cycles. Atoms are positions in `atoms`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loops {
    pub atoms: Vec<LoopAtom>,
    pub supports: Vec<Support>,
    /// For each support, its heads in the component; never empty.
    pub heads: Lists<u32>,
    /// For each support, the distinct atoms of its positive body that lie in the component.
    pub needs: Lists<u32>,
}

impl Loops {
    pub fn has_head_cycle(&self) -> bool {
        self.supports.iter().any(|support| support.disjunctive)
    }
}

/// The cost at one priority: `constant` plus the weights of the true terms.
///
/// Weights are positive and on distinct variables. Every possible cost fits an `i64`.
#[derive(Clone, Debug)]
pub(crate) struct Objective {
    pub constant: i64,
    pub terms: Vec<Term>,
}

/// An edge that exists when `lit` is true. Nodes are numbered densely from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub lit: Lit,
}

/// A `#heuristic` statement about the atom that `target` stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Advice {
    pub target: Lit,
    pub modifier: Modifier,
    pub bias: i32,
    pub priority: u32,
    pub condition: Lit,
}

/// A translated program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Theory {
    /// One for each variable, the constant included.
    pub roles: Vec<Role>,
    /// Sorted, without constants or repeated variables. May hold units, and the empty clause.
    pub clauses: Lists<Lit>,
    pub sums: Vec<Sum>,
    pub loops: Loops,
    /// Highest priority first.
    pub objectives: Vec<Objective>,
    pub edges: Vec<Edge>,
    pub advice: Vec<Advice>,
}

impl Theory {
    pub fn variables(&self) -> usize {
        self.roles.len()
    }

    /// The number of literals in clauses and sums.
    pub fn size(&self) -> usize {
        let in_sums: usize = self.sums.iter().map(|sum| sum.terms.len()).sum();
        self.clauses.items().len() + in_sums
    }

    /// Adds `lit <-> lower <= terms <= upper` for normalised terms, as a unit if it is constant.
    pub fn add_sum(&mut self, lit: Lit, lower: i128, upper: i128, terms: Vec<Term>) {
        let total: i128 = terms.iter().map(|term| i128::from(term.weight)).sum();
        let (lower, upper) = (lower.max(0), upper.min(total));
        if lower > upper || (lower == 0 && upper == total) {
            match lit.signed(lower <= upper) {
                Lit::TRUE => {}
                Lit::FALSE => self.clauses.push(&[]),
                unit => self.clauses.push(&[unit]),
            }
        } else {
            self.sums.push(Sum {
                lit,
                lower: lower as i64,
                upper: upper as i64,
                terms,
            });
        }
    }
}
