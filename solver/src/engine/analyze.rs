//! Conflict analysis: the first unique implication point, then minimisation (Sörensson and Biere,
//! 2009) and shrinking of each level to one literal (Fleury and Biere, 2021).

use crate::kernel::{ClauseRef, Kernel, Reason};
use crate::literal::{Lit, Var};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const SEEN: u8 = 1;
/// In the clause, or implied by its literals.
const REDUNDANT: u8 = 2;
const NEEDED: u8 = 4;
const SHRINKING: u8 = 8;

const DEEPEST_MINIMISATION: u32 = 200;
/// Learnt clauses of at most this glue are kept longest, and those up to the next for a while.
pub(super) const CORE_GLUE: u32 = 2;
pub(super) const MIDDLE_GLUE: u32 = 6;

/// The literals of the clause that lie on one level.
#[derive(Clone, Copy, Debug, Default)]
struct OnLevel {
    count: u32,
    earliest: u32,
    stamp: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Analyzer {
    marks: Vec<u8>,
    marked: Vec<Var>,
    /// The variables that the conflict involved.
    pub involved: Vec<Var>,
    /// The learnt clause: the asserted literal, then the others from the highest level down.
    pub learnt: Vec<Lit>,
    levels: Vec<OnLevel>,
    stamp: u64,
    frontier: BinaryHeap<u32>,
    shrinking: Vec<Var>,
}

impl Analyzer {
    fn prepare(&mut self, kernel: &Kernel) {
        self.marks.resize(kernel.trail.variables(), 0);
        let levels = self.levels.len().max(kernel.trail.level() as usize + 1);
        self.levels.resize(levels, OnLevel::default());
        self.involved.clear();
    }

    fn clear_marks(&mut self) {
        for var in self.involved.iter().chain(&self.marked) {
            self.marks[var.index()] = 0;
        }
        self.marked.clear();
    }

    /// Learns from the kernel's conflict, which has a literal on the current level, and that level
    /// has one decision. Returns the glue of [`Analyzer::learnt`].
    pub fn analyze(&mut self, kernel: &mut Kernel, shrink: bool, bump_reasons: bool) -> u32 {
        self.prepare(kernel);
        self.resolve(kernel);
        let trail = &kernel.trail;
        self.learnt[1..].sort_unstable_by_key(|lit| Reverse(trail.position(lit.var())));
        self.minimise(kernel, shrink);
        let levels = self.learnt[1..]
            .chunk_by(|left, right| trail.level_of(left.var()) == trail.level_of(right.var()));
        let glue = levels.count() as u32;
        if bump_reasons {
            self.involve_reasons(kernel);
        }
        kernel.ticks += (self.involved.len() + self.marked.len()) as u64;
        self.clear_marks();
        glue
    }

    fn resolve(&mut self, kernel: &mut Kernel) {
        self.learnt.clear();
        self.learnt.push(Lit::FALSE);
        let mut open = 0;
        if let Some(clause) = kernel.conflict_clause.take() {
            self.reward(kernel, clause);
        }
        for &lit in &kernel.conflict {
            self.involve(kernel, lit, &mut open);
        }
        let mut position = kernel.trail.len();
        loop {
            position -= 1;
            let lit = kernel.trail.lits()[position];
            if self.marks[lit.var().index()] == 0 {
                continue;
            }
            open -= 1;
            if open == 0 {
                self.learnt[0] = !lit;
                return;
            }
            if let Reason::Clause(clause) = kernel.trail.reason(lit.var()) {
                self.reward(kernel, clause);
            }
            kernel.explain(lit.var(), |cause| self.involve(kernel, cause, &mut open));
        }
    }

    #[inline(always)]
    fn involve(&mut self, kernel: &Kernel, lit: Lit, open: &mut u32) {
        let var = lit.var();
        if self.marks[var.index()] != 0 {
            return;
        }
        let level = kernel.trail.level_of(var);
        if level == 0 {
            return;
        }
        self.involved.push(var);
        if level == kernel.trail.level() {
            self.marks[var.index()] = SEEN;
            *open += 1;
        } else {
            self.marks[var.index()] = SEEN | REDUNDANT;
            self.learnt.push(lit);
        }
    }

    /// Notes that a clause was of use, and lowers its glue if it now spans fewer levels.
    #[inline]
    fn reward(&mut self, kernel: &mut Kernel, clause: ClauseRef) {
        if !kernel.arena.is_learnt(clause) {
            return;
        }
        let mut glue = kernel.arena.glue(clause);
        if glue > CORE_GLUE {
            self.stamp += 1;
            let mut spanned = 0;
            for lit in kernel.arena.lits(clause) {
                let level = &mut self.levels[kernel.trail.level_of(lit.var()) as usize];
                spanned += u32::from(level.stamp != self.stamp);
                level.stamp = self.stamp;
                if spanned > glue {
                    break;
                }
            }
            glue = glue.min(spanned - 1);
            kernel.arena.set_glue(clause, glue);
        }
        kernel.arena.set_reprieves(clause, reprieves(glue));
    }

    /// Shortens the clause, whose literals after the first are sorted latest first.
    fn minimise(&mut self, kernel: &Kernel, shrink: bool) {
        let trail = &kernel.trail;
        let mut clause = std::mem::take(&mut self.learnt);
        for lit in &clause[1..] {
            let level = &mut self.levels[trail.level_of(lit.var()) as usize];
            level.count += 1;
            level.earliest = trail.position(lit.var());
        }
        let (mut start, mut kept) = (1, 1);
        while start < clause.len() {
            let level = trail.level_of(clause[start].var());
            let end = start + self.levels[level as usize].count as usize;
            let block = kept;
            for position in start..end {
                let lit = clause[position];
                if position + 1 == end || !self.follows(kernel, lit.var(), 0) {
                    clause[kept] = lit;
                    kept += 1;
                }
            }
            if shrink
                && kept - block > 1
                && let Some(dominator) = self.dominator(kernel, &clause[block..kept], level)
            {
                clause[block] = dominator;
                kept = block + 1;
            }
            // Lower levels never depend on this one.
            self.levels[level as usize].count = 0;
            start = end;
        }
        clause.truncate(kept);
        self.learnt = clause;
    }

    /// Whether the reason of `var` follows from the clause's other literals.
    fn follows(&mut self, kernel: &Kernel, var: Var, depth: u32) -> bool {
        kernel.trail.reason(var) != Reason::Decision
            && kernel.reason_all(var, |cause| {
                self.is_redundant(kernel, cause.var(), depth + 1)
            })
    }

    #[inline]
    fn is_redundant(&mut self, kernel: &Kernel, var: Var, depth: u32) -> bool {
        let mark = self.marks[var.index()];
        if mark & (REDUNDANT | NEEDED) != 0 {
            return mark & REDUNDANT != 0;
        }
        let level = kernel.trail.level_of(var);
        let on_level = self.levels[level as usize];
        if level == 0 {
            return true;
        }
        if on_level.count == 0
            || kernel.trail.position(var) < on_level.earliest
            || depth > DEEPEST_MINIMISATION
        {
            return false;
        }
        let redundant = self.follows(kernel, var, depth);
        self.marks[var.index()] |= if redundant { REDUNDANT } else { NEEDED };
        self.marked.push(var);
        redundant
    }

    /// One false literal of `level` that, with the clause's lower levels, falsifies all of `block`.
    fn dominator(&mut self, kernel: &Kernel, block: &[Lit], level: u32) -> Option<Lit> {
        let trail = &kernel.trail;
        self.frontier.clear();
        block.iter().for_each(|lit| self.reach(kernel, lit.var()));
        let found = loop {
            let Some(position) = self.frontier.pop() else {
                break None;
            };
            let lit = trail.lits()[position as usize];
            if self.frontier.is_empty() {
                break Some(!lit);
            }
            let resolved = trail.reason(lit.var()) != Reason::Decision
                && kernel.reason_all(lit.var(), |cause| {
                    if trail.level_of(cause.var()) < level {
                        return self.is_redundant(kernel, cause.var(), 1);
                    }
                    self.reach(kernel, cause.var());
                    true
                });
            if !resolved {
                break None;
            }
        };
        for var in self.shrinking.drain(..) {
            self.marks[var.index()] &= !SHRINKING;
        }
        let var = found?.var();
        if self.marks[var.index()] & SEEN == 0 {
            self.marks[var.index()] |= SEEN;
            self.involved.push(var);
        }
        found
    }

    #[inline]
    fn reach(&mut self, kernel: &Kernel, var: Var) {
        if self.marks[var.index()] & SHRINKING == 0 {
            self.marks[var.index()] |= SHRINKING;
            self.shrinking.push(var);
            self.frontier.push(kernel.trail.position(var));
        }
    }

    /// Involves what implied the clause's literals too (Liang et al., 2016), unless that is a lot.
    fn involve_reasons(&mut self, kernel: &Kernel) {
        let before = self.involved.len();
        let within_limit = self.learnt[1..].iter().all(|lit| {
            kernel.reason_all(lit.var(), |cause| {
                let var = cause.var();
                if self.marks[var.index()] & SEEN == 0 && kernel.trail.level_of(var) > 0 {
                    self.marks[var.index()] |= SEEN;
                    self.involved.push(var);
                }
                self.involved.len() <= 4 * before
            })
        });
        if !within_limit {
            self.marked.extend(self.involved.drain(before..));
        }
    }

    /// The decisions and assumptions that make these assigned literals' values follow.
    pub fn decisions_behind(&mut self, kernel: &Kernel, lits: &[Lit]) -> Vec<Lit> {
        self.prepare(kernel);
        let mut decisions = Vec::new();
        let mut visit = |var: Var, involved: &mut Vec<Var>| {
            if self.marks[var.index()] == 0 && kernel.trail.level_of(var) > 0 {
                self.marks[var.index()] = SEEN;
                involved.push(var);
            }
        };
        (lits.iter()).for_each(|lit| visit(lit.var(), &mut self.involved));
        let mut next = 0;
        while let Some(&var) = self.involved.get(next) {
            next += 1;
            if kernel.trail.reason(var) == Reason::Decision {
                decisions.push(var.with_value(kernel.trail.is_true(var.positive())));
            }
            kernel.explain(var, |cause| visit(cause.var(), &mut self.involved));
        }
        self.clear_marks();
        decisions.sort_unstable_by_key(|lit| kernel.trail.position(lit.var()));
        decisions
    }
}

/// How many reductions a clause of this glue survives after it was last used.
pub(super) fn reprieves(glue: u32) -> u32 {
    match glue {
        ..=CORE_GLUE => 7,
        _ if glue <= MIDDLE_GLUE => 2,
        _ => 1,
    }
}
