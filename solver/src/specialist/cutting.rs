//! Conflict-driven search that learns inequalities instead of clauses, by the division rule of
//! Elffers and Nordström (2018). It can count, which resolution cannot.
//!
//! Invariant of the analysis: the sum at hand follows from the rows, and fails under the trail.

use super::accumulator::Accumulator;
use super::relaxation::budget;
use super::slacks::{Inequality, Slacks};
use super::system::{Entry, System};
use super::{Method, Verdict};
use crate::Statistics;
use crate::literal::{Lit, Var};

const DECAY: f64 = 0.95;
const RESTART_UNIT: u64 = 100;
const FIRST_CAPACITY: usize = 300;
/// The ticks after which the share of the search begins to shrink.
const PATIENCE: f64 = 3e7;

pub(super) struct Cutting {
    slacks: Slacks,
    /// The inequalities before this one are the system's.
    first_learnt: usize,
    /// For each inequality, the last conflict that it took part in.
    used_at: Vec<u64>,
    /// How many learnt inequalities may be kept.
    capacity: usize,
    sum: Accumulator,
    activities: Vec<f64>,
    increment: f64,
    /// The variables by falling activity; those before `cursor` are assigned.
    order: Vec<Var>,
    cursor: usize,
    phases: Vec<bool>,
    conflicts: u64,
    /// The learnt inequalities that need several of their heaviest literals.
    counting: u64,
    restarts: u64,
    next_restart: u64,
    aptness: f64,
}

impl Cutting {
    /// The largest share that it may get: most where hardly any row is a clause, and some where
    /// there is a budget.
    pub fn aptness(system: &System) -> f64 {
        match 20 * system.counted() >= 19 * system.size() {
            true => 1.0,
            false if budget(system).is_some() => 0.2,
            false => 0.02,
        }
    }

    fn pop(&mut self) {
        if let Some(lit) = self.slacks.last() {
            self.phases[lit.var().index()] = lit.is_positive();
            self.slacks.pop();
        }
    }

    fn backtrack(&mut self, level: u32) {
        while self.slacks.level() > level {
            self.pop();
        }
        self.cursor = 0;
    }

    /// Derives an inequality that implies something on a lower level. False if level 0 fails.
    fn analyze(&mut self, failed: u32) -> bool {
        self.sum.clear();
        self.add_to_sum(failed, 1, 1);
        while let Some(lit) = self.slacks.last().filter(|_| self.slacks.level() > 0) {
            let multiplier = self.sum.weight(!lit);
            if multiplier > 0 {
                let (slack, heaviest) = self.sum.before_this_level(&self.slacks);
                if slack < 0 {
                    self.backtrack(self.slacks.level() - 1);
                    continue;
                }
                if heaviest > slack {
                    return true;
                }
                let reason = self.slacks.cause(lit.var()).inequality;
                let reason = reason.expect("a sum that fails by a decision alone implies it");
                let entries = &self.slacks.inequalities[reason as usize].entries;
                let implied = entries.iter().find(|entry| entry.lit == lit);
                let divisor = implied.expect("a reason holds its literal").weight;
                self.add_to_sum(reason, i64::from(divisor), multiplier);
            }
            self.pop();
        }
        false
    }

    fn add_to_sum(&mut self, index: u32, divisor: i64, multiplier: i64) {
        self.used_at[index as usize] = self.conflicts;
        let inequality = &self.slacks.inequalities[index as usize];
        (self.sum).add(inequality, divisor, multiplier, &self.slacks);
        self.slacks.ticks += (inequality.entries.len() + self.sum.variables.len()) as u64 / 2;
    }

    fn learn(&mut self) {
        let learnt = self.sum.inequality();
        let is_light = |entry: &Entry| i64::from(entry.weight) < learnt.degree;
        self.counting += u64::from(learnt.entries.iter().all(is_light));
        self.bump();
        self.backtrack(self.first_implying_level(&learnt));
        self.slacks.add(learnt);
        self.used_at.push(self.conflicts);
    }

    fn first_implying_level(&self, inequality: &Inequality) -> u32 {
        let level = |entry: &Entry| match self.slacks.value(entry.lit) {
            Some(_) => self.slacks.cause(entry.lit.var()).level,
            None => u32::MAX,
        };
        let mut entries: Vec<_> = inequality.entries.iter().map(|e| (level(e), *e)).collect();
        entries.sort_unstable_by_key(|&(level, _)| std::cmp::Reverse(level));
        let open = entries.iter().filter(|(_, e)| !self.slacks.is_false(e.lit));
        let mut slack = open.map(|(_, e)| i64::from(e.weight)).sum::<i64>() - inequality.degree;
        let (mut heaviest, mut first) = (0, self.slacks.level() - 1);
        for (at, &(level, entry)) in entries.iter().enumerate() {
            heaviest = heaviest.max(i64::from(entry.weight));
            slack += i64::from(entry.weight) * i64::from(self.slacks.is_false(entry.lit));
            let below = entries.get(at + 1).map_or(0, |next| next.0);
            if below < level && heaviest > slack {
                first = first.min(below);
            }
        }
        first
    }

    fn bump(&mut self) {
        for var in &self.sum.involved {
            self.activities[var.index()] += self.increment;
        }
        self.increment /= DECAY;
        if self.increment > 1e100 {
            (self.activities.iter_mut()).for_each(|activity| *activity /= self.increment);
            self.increment = 1.0;
        }
        // With the bumped ones at the end the rest is one sorted run, which the sort only merges.
        self.order.retain(|var| !self.sum.is_involved[var.index()]);
        self.order.extend_from_slice(&self.sum.involved);
        let activity = |var: &Var| std::cmp::Reverse(self.activities[var.index()].to_bits());
        self.order.sort_by_key(activity);
        self.slacks.ticks += (self.order.len() / 2 + 4 * self.sum.involved.len()) as u64;
    }

    /// Restarts by the reluctant doubling sequence, and forgets the half that was used longest ago.
    fn restart(&mut self) {
        self.backtrack(0);
        self.restarts += 1;
        self.next_restart = self.conflicts + (RESTART_UNIT << self.restarts.trailing_zeros());
        let mut uses = self.used_at[self.first_learnt..].to_vec();
        if uses.len() > self.capacity {
            let threshold = *uses.select_nth_unstable(self.capacity / 2).1;
            let is_kept = |(index, &used)| index < self.first_learnt || used > threshold;
            let keep: Vec<bool> = self.used_at.iter().enumerate().map(is_kept).collect();
            self.slacks.retain(&keep);
            let mut keep = keep.into_iter();
            self.used_at.retain(|_| keep.next() == Some(true));
            self.capacity += FIRST_CAPACITY / 10;
        }
    }

    fn next_decision(&mut self) -> Option<Lit> {
        let is_open = |var: &Var| self.slacks.value(var.positive()).is_none();
        self.cursor += self.order[self.cursor..].iter().position(is_open)?;
        let var = self.order[self.cursor];
        Some(var.with_value(self.phases[var.index()]))
    }
}

impl Method for Cutting {
    fn new(system: &System, _: u64) -> Self {
        let slacks = Slacks::new(system);
        Self {
            first_learnt: slacks.inequalities.len(),
            used_at: vec![0; slacks.inequalities.len()],
            slacks,
            capacity: FIRST_CAPACITY,
            sum: Accumulator::new(system.variables),
            activities: vec![0.0; system.variables],
            increment: 1.0,
            order: (0..system.variables).map(Var::new).collect(),
            cursor: 0,
            phases: vec![false; system.variables],
            conflicts: 0,
            counting: 0,
            restarts: 0,
            next_restart: RESTART_UNIT,
            aptness: Self::aptness(system),
        }
    }

    fn step(&mut self, _: &System, counters: &mut Statistics) -> Option<Verdict> {
        if let Some(failed) = self.slacks.propagate() {
            self.conflicts += 1;
            counters.cutting_planes += 1;
            if !self.analyze(failed) {
                return Some(Verdict::Refuted);
            }
            self.learn();
        } else if self.conflicts >= self.next_restart {
            self.restart();
        } else if let Some(lit) = self.next_decision() {
            self.slacks.decide(lit);
        } else {
            return Some(Verdict::Solved(self.slacks.solution()));
        }
        None
    }

    fn ticks(&self) -> u64 {
        self.slacks.ticks
    }

    /// By how much of what it learns is more than a clause. A counting argument is short, so the
    /// share shrinks when none turns up.
    fn share(&self) -> f64 {
        let counting = (self.counting + 1) as f64 / (self.conflicts + 1) as f64;
        let freshness = (PATIENCE / (self.ticks() + 1) as f64).min(1.0);
        (self.aptness * counting.powi(3) * freshness.powi(2)).max(0.01)
    }
}
