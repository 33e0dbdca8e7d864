//! The assignment: values, levels and reasons, in the order they were made.
//!
//! Invariant: levels never fall along the trail, and a reason holds only earlier literals.

use super::ClauseRef;
use crate::literal::{Lit, Var};

/// Why a literal is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// It was decided or assumed.
    Decision,
    /// It holds in every model.
    Unit,
    /// This literal is false.
    Binary(Lit),
    /// It is the first literal of this clause, and the others are false.
    Clause(ClauseRef),
    /// A row implied it, and explains on demand.
    Row(u32),
    /// The reason is stored with the level, at this position.
    Stored(u32),
}

#[derive(Clone, Copy, Debug)]
struct Assigned {
    level: u32,
    position: u32,
    reason: Reason,
}

const NEVER_ASSIGNED: Assigned = Assigned {
    level: 0,
    position: 0,
    reason: Reason::Decision,
};

#[derive(Clone, Debug)]
pub(crate) struct Trail {
    /// By literal: 1 for true, -1 for false, 0 for unassigned.
    values: Vec<i8>,
    assigned: Vec<Assigned>,
    lits: Vec<Lit>,
    /// Where each level above 0 begins in `lits`.
    starts: Vec<u32>,
}

impl Trail {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            values: vec![0; 2 * variables],
            assigned: vec![NEVER_ASSIGNED; variables],
            lits: Vec::with_capacity(variables),
            starts: Vec::new(),
        }
    }

    pub(super) fn add_variable(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.assigned.push(NEVER_ASSIGNED);
        Var::new(self.assigned.len() - 1)
    }

    pub fn variables(&self) -> usize {
        self.assigned.len()
    }

    /// 1 for true, -1 for false, 0 for unassigned.
    #[inline]
    pub fn sign(&self, lit: Lit) -> i8 {
        self.values[lit.index()]
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.sign(lit) > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.sign(lit) < 0
    }

    #[inline]
    pub fn is_assigned(&self, var: Var) -> bool {
        self.sign(var.positive()) != 0
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let sign = self.sign(lit);
        (sign != 0).then_some(sign > 0)
    }

    /// The value that a literal has at level 0.
    #[inline]
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit.var()) == 0)
    }

    /// The current decision level.
    #[inline]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline]
    pub fn level_of(&self, var: Var) -> u32 {
        self.assigned[var.index()].level
    }

    /// The highest level among assigned literals; 0 for none.
    pub fn highest_level(&self, lits: &[Lit]) -> u32 {
        let levels = lits.iter().map(|lit| self.level_of(lit.var()));
        levels.max().unwrap_or(0)
    }

    /// The levels that a clause spans, less one; an unassigned literal is a level of its own.
    pub fn glue(&self, lits: &[Lit]) -> u32 {
        let assigned = lits.iter().filter(|lit| self.is_assigned(lit.var()));
        let mut levels: Vec<u32> = assigned.map(|lit| self.level_of(lit.var())).collect();
        let open = lits.len() - levels.len();
        levels.sort_unstable();
        levels.dedup();
        (levels.len() + open).saturating_sub(1) as u32
    }

    #[inline]
    pub fn position(&self, var: Var) -> u32 {
        self.assigned[var.index()].position
    }

    #[inline]
    pub fn reason(&self, var: Var) -> Reason {
        self.assigned[var.index()].reason
    }

    pub(super) fn set_reason(&mut self, var: Var, reason: Reason) {
        self.assigned[var.index()].reason = reason;
    }

    /// The true literals, oldest first.
    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.lits.len()
    }

    pub fn is_total(&self) -> bool {
        self.len() == self.variables()
    }

    /// How many literals are assigned at `level` or below.
    pub fn end_of(&self, level: u32) -> usize {
        let start = self.starts.get(level as usize);
        start.map_or(self.len(), |&start| start as usize)
    }

    /// The first literal of a level above 0.
    pub fn decision(&self, level: u32) -> Lit {
        self.lits[self.starts[level as usize - 1] as usize]
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert_eq!(self.sign(lit), 0);
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] = Assigned {
            level: self.level(),
            position: self.lits.len() as u32,
            reason,
        };
        self.lits.push(lit);
    }

    pub(super) fn open_level(&mut self) {
        self.starts.push(self.lits.len() as u32);
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let end = self.end_of(level);
        for &lit in &self.lits[end..] {
            let pair = lit.index() & !1;
            self.values[pair..pair + 2].fill(0);
            undone(lit);
        }
        self.lits.truncate(end);
        self.starts.truncate(level as usize);
    }
}
