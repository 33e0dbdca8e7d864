//! The assignment and the constraints that propagate on it: clauses, at-most-one groups and rows.
//!
//! The kernel knows nothing of heuristics or of rules. It assigns, propagates, explains, undoes.

mod arena;
mod collect;
mod constraints;
mod propagate;
mod rows;
mod trail;
mod watches;

pub(crate) use arena::{Arena, ClauseRef};
pub(crate) use rows::RowId;
pub(crate) use trail::{Reason, Trail};

use crate::lists::Lists;
use crate::literal::{Lit, Var};
use rows::Rows;
use watches::Watches;

/// A constraint is violated; its false literals are in [`Kernel::conflict`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Conflict;

/// The lengths, when a level began, of the stacks that are cut back with it.
#[derive(Clone, Copy, Debug)]
struct Marks {
    rows: rows::Mark,
    stored: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Kernel {
    pub trail: Trail,
    pub arena: Arena,
    watches: Watches,
    rows: Rows,
    at_most_one: Lists<Lit>,
    /// Reasons that last as long as their level: each a length, then that many false literals.
    stored: Vec<Lit>,
    marks: Vec<Marks>,
    /// Scratch space for propagation, at least as long as any at-most-one group.
    open: Vec<u32>,
    /// The literals before this position of the trail have been propagated.
    head: usize,
    /// The false literals of the last conflict.
    pub conflict: Vec<Lit>,
    /// The clause that propagation last found violated, until analysis or backtracking takes it.
    pub conflict_clause: Option<ClauseRef>,
    /// There is no model, whatever is assumed.
    pub inconsistent: bool,
    /// Work done, in rough cache misses. Every effort limit is counted in these.
    pub ticks: u64,
    pub propagations: u64,
}

impl Kernel {
    /// A kernel with this many variables, the constant included.
    pub fn new(variables: usize) -> Self {
        let mut kernel = Self {
            trail: Trail::new(variables),
            arena: Arena::default(),
            watches: Watches::new(variables),
            rows: Rows::default(),
            at_most_one: Lists::default(),
            stored: Vec::new(),
            marks: Vec::new(),
            open: Vec::new(),
            head: 0,
            conflict: Vec::new(),
            conflict_clause: None,
            inconsistent: false,
            ticks: 0,
            propagations: 0,
        };
        kernel.trail.assign(Lit::TRUE, Reason::Unit);
        kernel
    }

    pub fn add_variable(&mut self) -> Var {
        self.watches.add_variable();
        self.trail.add_variable()
    }

    /// Whether every assigned literal has been propagated.
    pub fn is_propagated(&self) -> bool {
        self.head == self.trail.len()
    }

    /// Begins a decision level. Everything so far must have been propagated.
    pub fn open_level(&mut self) {
        debug_assert!(self.is_propagated());
        self.marks.push(Marks {
            rows: self.rows.mark(),
            stored: self.stored.len() as u32,
        });
        self.trail.open_level();
    }

    /// Begins a decision level with an unassigned literal.
    pub fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.trail.assign(lit, Reason::Decision);
    }

    /// Undoes every level above `level`, and shows `undone` each literal that it unassigns.
    #[inline]
    pub fn backtrack(&mut self, level: u32, undone: impl FnMut(Lit)) {
        let Some(&marks) = self.marks.get(level as usize) else {
            return;
        };
        self.marks.truncate(level as usize);
        self.rows.undo(marks.rows);
        self.stored.truncate(marks.stored as usize);
        self.trail.backtrack(level, undone);
        self.head = self.trail.len();
        self.conflict_clause = None;
    }

    /// Keeps false literals as a reason, until the current level is undone.
    pub fn store_reason(&mut self, lits: &[Lit]) -> Reason {
        debug_assert!(lits.iter().all(|&lit| self.trail.is_false(lit)));
        match *lits {
            [only] => Reason::Binary(only),
            _ if lits.is_empty() || self.trail.level() == 0 => Reason::Unit,
            _ => {
                let start = self.stored.len() as u32;
                self.stored.push(Lit::from_code(lits.len() as u32));
                self.stored.extend_from_slice(lits);
                Reason::Stored(start)
            }
        }
    }

    /// Makes `lit` true because the literals of `reason` are false; `stored` stands for them.
    pub fn imply(&mut self, lit: Lit, stored: Reason, reason: &[Lit]) -> Result<(), Conflict> {
        match self.trail.value(lit) {
            None => self.trail.assign(lit, stored),
            Some(true) => {}
            Some(false) => return Err(self.fail(reason.iter().copied().chain([lit]))),
        }
        Ok(())
    }

    /// Records a conflict among these false literals.
    #[cold]
    pub fn fail(&mut self, lits: impl IntoIterator<Item = Lit>) -> Conflict {
        self.conflict.clear();
        self.conflict.extend(lits);
        debug_assert!(self.conflict.iter().all(|&lit| self.trail.is_false(lit)));
        Conflict
    }

    /// Whether `test` passes for each false literal in the reason of an assigned variable.
    #[inline]
    pub fn reason_all(&self, var: Var, mut test: impl FnMut(Lit) -> bool) -> bool {
        let lits = match self.trail.reason(var) {
            Reason::Decision | Reason::Unit => return true,
            Reason::Binary(other) => return test(other),
            Reason::Row(implication) => return self.rows.explain(implication, test),
            Reason::Clause(clause) => &self.arena.lits(clause)[1..],
            Reason::Stored(start) => {
                let rest = &self.stored[start as usize..];
                &rest[1..=rest[0].index()]
            }
        };
        lits.iter().all(|&lit| test(lit))
    }

    /// Shows `visit` each false literal in the reason of an assigned variable.
    #[inline]
    pub fn explain(&self, var: Var, mut visit: impl FnMut(Lit)) {
        self.reason_all(var, |lit| {
            visit(lit);
            true
        });
    }

    /// How many binary clauses, at-most-one groups and rows `lit` sets off when it is true.
    pub fn triggers(&self, lit: Lit) -> u32 {
        let list = self.watches.lists[lit.index()];
        list.middle - list.start
    }
}
