//! An assignment that propagates inequalities by counting.
//!
//! Invariant: the slack of an inequality is the weight of its literals that are not among the
//! propagated false ones, minus its degree. Heavier literals are implied; below zero it fails.

use super::system::{Entry, System};
use crate::literal::{Lit, Var};
use std::cmp::Reverse;

/// The true entries weigh at least `degree`.
#[derive(Clone, Debug)]
pub(super) struct Inequality {
    pub entries: Vec<Entry>,
    pub degree: i64,
}

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    inequality: u32,
    weight: i32,
}

/// How a variable got its value.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cause {
    pub level: u32,
    pub inequality: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Slacks {
    /// Their entries are sorted heaviest first.
    pub inequalities: Vec<Inequality>,
    /// For each inequality, its slack minus its heaviest weight: only below zero can it act.
    margins: Vec<i64>,
    occurrences: Vec<Vec<Occurrence>>,
    values: Vec<Option<bool>>,
    causes: Vec<Cause>,
    trail: Vec<Lit>,
    /// Where each level above 0 begins on the trail.
    starts: Vec<usize>,
    propagated: usize,
    failed: Option<u32>,
    pub ticks: u64,
}

impl Slacks {
    pub fn new(system: &System) -> Self {
        let mut slacks = Self {
            occurrences: vec![Vec::new(); 2 * system.variables],
            values: vec![None; 2 * system.variables],
            causes: vec![Cause::default(); system.variables],
            ..Self::default()
        };
        for row in system.rows() {
            let range = row.range;
            for (keep, degree) in [(true, range.lower), (false, range.total - range.upper)] {
                let entry = |entry: &Entry| Entry {
                    lit: entry.lit.signed(keep),
                    weight: entry.weight.min(degree),
                };
                if degree > 0 {
                    let entries = row.entries.iter().map(entry).collect();
                    let degree = i64::from(degree);
                    slacks.add(Inequality { entries, degree });
                }
            }
        }
        slacks
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Some(false)
    }

    #[inline]
    pub fn cause(&self, var: Var) -> Cause {
        self.causes[var.index()]
    }

    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn last(&self) -> Option<Lit> {
        self.trail.last().copied()
    }

    /// The value of each variable of a total assignment.
    pub fn solution(&self) -> Vec<bool> {
        let positives = self.values.iter().step_by(2);
        positives.map(|&value| value == Some(true)).collect()
    }

    /// Adds an inequality with at least one entry, and makes its implications.
    pub fn add(&mut self, mut inequality: Inequality) {
        (inequality.entries).sort_by_key(|entry| Reverse(entry.weight));
        let index = self.inequalities.len() as u32;
        let mut margin = -inequality.degree - i64::from(inequality.entries[0].weight);
        let pending = &self.trail[self.propagated..];
        for &Entry { lit, weight } in &inequality.entries {
            self.occurrences[lit.index()].push(Occurrence {
                inequality: index,
                weight,
            });
            if self.values[lit.index()] != Some(false) || pending.contains(&!lit) {
                margin += i64::from(weight);
            }
        }
        self.ticks += 8 + 2 * inequality.entries.len() as u64;
        self.inequalities.push(inequality);
        self.margins.push(margin);
        self.examine(index);
    }

    /// Drops inequalities at level 0, where no cause is looked at again.
    pub fn retain(&mut self, keep: &[bool]) {
        self.occurrences.iter_mut().for_each(Vec::clear);
        self.margins.clear();
        let all = std::mem::take(&mut self.inequalities).into_iter();
        (all.zip(keep).filter(|(_, keep)| **keep)).for_each(|(one, _)| self.add(one));
    }

    pub fn decide(&mut self, lit: Lit) {
        self.starts.push(self.trail.len());
        self.assign(lit, None);
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, inequality: Option<u32>) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let level = self.level();
        self.causes[lit.var().index()] = Cause { level, inequality };
        self.trail.push(lit);
    }

    /// Propagates, and returns an inequality that fails, if there is one.
    pub fn propagate(&mut self) -> Option<u32> {
        while self.failed.is_none() && self.propagated < self.trail.len() {
            let falsified = (!self.trail[self.propagated]).index();
            self.propagated += 1;
            let occurrences = std::mem::take(&mut self.occurrences[falsified]);
            self.ticks += 2 + occurrences.len() as u64 / 3;
            for occurrence in &occurrences {
                let margin = &mut self.margins[occurrence.inequality as usize];
                *margin -= i64::from(occurrence.weight);
                if *margin < 0 && self.failed.is_none() {
                    self.examine(occurrence.inequality);
                }
            }
            self.occurrences[falsified] = occurrences;
        }
        self.failed.take()
    }

    fn examine(&mut self, index: u32) {
        let entries = std::mem::take(&mut self.inequalities[index as usize].entries);
        let slack = self.margins[index as usize] + i64::from(entries[0].weight);
        if slack < 0 {
            self.failed = Some(index);
        } else {
            let heavy = entries.partition_point(|entry| i64::from(entry.weight) > slack);
            self.ticks += 2 + heavy as u64 / 6;
            for entry in &entries[..heavy] {
                if self.value(entry.lit).is_none() {
                    self.assign(entry.lit, Some(index));
                }
            }
        }
        self.inequalities[index as usize].entries = entries;
    }

    /// Unassigns the last literal, and ends its level if it was the decision.
    pub fn pop(&mut self) {
        let Some(lit) = self.trail.pop() else { return };
        self.values[lit.index()] = None;
        self.values[(!lit).index()] = None;
        if self.propagated > self.trail.len() {
            self.propagated -= 1;
            let occurrences = &self.occurrences[(!lit).index()];
            self.ticks += 1 + occurrences.len() as u64 / 6;
            for occurrence in occurrences {
                self.margins[occurrence.inequality as usize] += i64::from(occurrence.weight);
            }
        }
        self.starts.pop_if(|start| *start == self.trail.len());
    }

    pub fn backtrack(&mut self, level: u32) {
        while self.level() > level {
            self.pop();
        }
    }
}
