//! Turns a flat rule into a plan: a straight line of steps over a frame of slots.
//!
//! The first slots of a frame are the rule's variables; the others hold constants, row numbers
//! and the values of subterms. Each slot is written by one step, and read only by later ones.

mod compile;
mod decompose;
mod estimate;
mod order;

pub use compile::compile;
pub use decompose::{RULE_COST, cost_if_split, decompose};
pub use estimate::Statistics;
pub use order::{Part, Problem, parts_of};

use crate::rule::Rule;
use crate::source::Span;
use crate::store::{Functor, Predicate, Store, Symbol};
use crate::term::{Binary, Comparison, Unary, variables_of};

/// A position in a frame.
pub type Slot = u32;

/// Stands for a step when there is none to go back to.
pub const NO_STEP: u32 = u32::MAX;

/// The rows that an atom may match.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    pub predicate: Predicate,
    /// The position of the atom in its body, under which a join keeps its window of rows.
    pub literal: u32,
}

/// What a step does. The first three are generators, which may succeed many times.
#[derive(Debug)]
pub enum Operation {
    /// Runs through a relation, and writes the row number and each column.
    Scan {
        rows: Rows,
        targets: Box<[Slot]>,
    },
    /// Runs through a bucket of a view, and writes each entry.
    Probe {
        rows: Rows,
        view: u32,
        key: Box<[Slot]>,
        targets: Box<[Slot]>,
    },
    /// Runs through a range of integers.
    Count {
        target: Slot,
        ends: [Slot; 2],
        span: Span,
    },
    /// Finds a row.
    Present {
        rows: Rows,
        tuple: Box<[Slot]>,
        target: Slot,
    },
    /// Fails on a fact. Writes the row, or [`Symbol::ABSENT`].
    NoFact {
        predicate: Predicate,
        tuple: Box<[Slot]>,
        target: Slot,
    },
    /// Tests that a value lies in a range of integers.
    Within {
        value: Slot,
        ends: [Slot; 2],
        span: Span,
    },
    Compare {
        comparison: Comparison,
        sides: [Slot; 2],
    },
    /// Compares two tuples without building them.
    CompareAll {
        comparison: Comparison,
        pairs: Box<[[Slot; 2]]>,
    },
    Copy {
        target: Slot,
        source: Slot,
    },
    /// With no span, it solves an equation, and any failure just means that there is no match.
    Unary {
        unary: Unary,
        target: Slot,
        operand: Slot,
        span: Option<Span>,
    },
    Binary {
        binary: Binary,
        target: Slot,
        operands: [Slot; 2],
        span: Option<Span>,
    },
    /// Interns the term of a functor and its arguments.
    Build {
        target: Slot,
        record: Box<[Slot]>,
    },
    /// Writes that term if it was ever built, and [`Symbol::ABSENT`] otherwise.
    Recall {
        target: Slot,
        record: Box<[Slot]>,
    },
    /// Takes a function term apart.
    Unpack {
        source: Slot,
        functor: Functor,
        targets: Box<[Slot]>,
    },
}

#[derive(Debug)]
pub struct Step {
    pub operation: Operation,
    /// The generator to resume when this step has no more to give. It passes over those whose
    /// values nothing reads from here on, which is how unused variables are projected away.
    pub back: u32,
}

/// A body literal that may have to stay in the ground rule.
#[derive(Debug)]
pub enum Condition {
    /// The row in this slot holds.
    Holds {
        predicate: Predicate,
        row: Slot,
        is_recursive: bool,
    },
    /// The row in this slot, if there is one, does not hold.
    Fails { predicate: Predicate, row: Slot },
    /// An atom under one or two negations, which may not have been derived yet.
    Open {
        predicate: Predicate,
        tuple: Box<[Slot]>,
        is_double: bool,
    },
}

/// A compiled rule.
#[derive(Debug, Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    /// The generator to resume after an instance.
    pub back: u32,
    /// The frame at the start, which holds the constants.
    pub frame: Vec<Symbol>,
    /// The arguments of each head atom.
    pub atoms: Vec<Box<[Slot]>>,
    /// The head terms.
    pub terms: Box<[Slot]>,
    pub conditions: Vec<Condition>,
    /// The cost that was expected, in steps.
    pub cost: f64,
    /// For each relation that it reads: its size, and whether it had only facts, when planned.
    assumptions: Vec<(Predicate, u32, bool)>,
}

impl Plan {
    /// Plans a rule for the relations as they are now, starting with the literal at `first`.
    pub fn new(
        rule: &Rule,
        first: Option<usize>,
        store: &mut Store,
        statistics: &mut Statistics,
    ) -> Self {
        let parts = parts_of(rule, store, statistics);
        let problem = Problem::new(&parts, rule, &variables_of(rule.head.all_terms()));
        let order = problem.solve(first).expect("every rule is safe");
        let mut plan = compile(rule, &parts, &order.sequence, store);
        plan.cost = order.cost;
        for literal in &rule.body {
            if let crate::rule::Literal::Atom { atom, .. } = literal {
                let relation = store.relation(atom.predicate);
                plan.assumptions
                    .push((atom.predicate, relation.len(), relation.has_only_facts()));
            }
        }
        plan
    }

    /// Whether threads can share out the values of its first generator: it builds no term, and
    /// never stops at the first of them that succeeds.
    pub fn can_be_split(&self) -> bool {
        let later = self
            .steps
            .iter()
            .skip_while(|step| !step.operation.is_generator())
            .skip(1);
        later
            .map(|step| step.back)
            .chain([self.back])
            .all(|back| back != NO_STEP)
            && !self
                .steps
                .iter()
                .any(|step| matches!(step.operation, Operation::Build { .. }))
    }

    /// Whether it must be made again: a relation has its first row that is no fact, or has grown
    /// so much that another order may be better.
    #[inline]
    pub fn is_stale(&self, store: &Store) -> bool {
        self.assumptions
            .iter()
            .any(|&(predicate, size, had_only_facts)| {
                let relation = store.relation(predicate);
                relation.has_only_facts() != had_only_facts
                    || self.assumptions.len() > 1 && estimate::has_outgrown(size, relation.len())
            })
    }
}
