//! Branch and bound on the linear relaxation (Land and Doig, 1960).
//!
//! No verdict rests on floating point. The simplex method proposes multipliers; they are rounded
//! to integers, and a branch is closed or a variable fixed only by the exact sum of the rows.
//!
//! Branching pays where one row is a budget that the others press against, as in covering and
//! packing. Without such a row only the root is examined, which settles matching arguments.

use super::simplex::{Line, Outcome, Side, Simplex};
use super::slacks::Slacks;
use super::system::{Row, System};
use super::{Method, Verdict};
use crate::Statistics;
use crate::literal::{Lit, Var};
use crate::random::Random;

const LARGEST_TABLEAU: usize = 4_000_000;
/// The largest multiplier after rounding. With weights below 2^30, sums fit an `i128` easily.
const SCALE: f64 = (1u64 << 32) as f64;
/// Rounding errors pile up, so the tableau is built afresh after this many pivots a line.
const PIVOTS_A_LINE: u64 = 200;
/// A search that is expected to take longer than this many ticks, about an hour, is hopeless.
const HORIZON: f64 = 4e11;

pub(super) struct Relaxation {
    slacks: Slacks,
    simplex: Simplex,
    budget: Option<Side>,
    /// The decisions, and whether the opposite of each is still to be searched.
    path: Vec<(Lit, bool)>,
    /// Whether the simplex method knows the current assignment.
    restricted: bool,
    pivots_left: u64,
    /// The share of the tree that is closed.
    closed: f64,
    coefficients: Vec<i128>,
    scores: Vec<f64>,
    random: Random,
}

impl Relaxation {
    /// The ticks that setting up would take; `None` if the relaxation has nothing to offer.
    pub fn cost(system: &System) -> Option<u64> {
        let cells = system.variables.checked_mul(system.len())?;
        let useful = (1..=LARGEST_TABLEAU).contains(&cells)
            && (budget(system).is_some() || !centre_is_feasible(system));
        useful.then_some((cells / 4 + 4 * system.size()) as u64)
    }

    /// Leaves a branch that has no solution.
    fn close(&mut self) -> Option<Verdict> {
        self.closed += 0.5f64.powi(self.path.len() as i32);
        while let Some((lit, has_sibling)) = self.path.pop() {
            if has_sibling {
                self.slacks.backtrack(self.path.len() as u32);
                self.descend(!lit, false);
                return None;
            }
        }
        Some(Verdict::Refuted)
    }

    fn descend(&mut self, lit: Lit, has_sibling: bool) {
        self.path.push((lit, has_sibling));
        self.slacks.decide(lit);
        self.restricted = false;
    }

    /// Adds up the rows as a line proposes, and fixes what the sum implies. False if it fails.
    fn apply(&mut self, system: &System, line: Line) -> bool {
        let multipliers = self.simplex.multipliers(line);
        let largest = (multipliers.clone()).fold(0.0, |most, (_, one)| one.abs().max(most));
        self.coefficients.fill(0);
        let mut slack = 0i128;
        for (index, multiplier) in multipliers {
            let multiplier = i128::from((multiplier / largest * SCALE).clamp(-SCALE, SCALE) as i64);
            let Row { entries, range } = system.row(index);
            let bound = if multiplier > 0 {
                range.lower
            } else {
                range.upper
            };
            slack -= multiplier * i128::from(bound);
            for entry in entries {
                let coefficient = multiplier * i128::from(entry.coefficient());
                self.coefficients[entry.lit.var().index()] += coefficient;
                slack -= coefficient * i128::from(!entry.lit.is_positive());
            }
            self.slacks.ticks += 1 + entries.len() as u64 / 3;
        }
        let terms = (self.coefficients.iter().enumerate()).map(|(var, &c)| (Var::new(var), c));
        for (var, coefficient) in terms.clone() {
            let value = self.slacks.value(var.positive());
            slack += coefficient * i128::from(value.unwrap_or(coefficient > 0));
        }
        for (var, coefficient) in terms.filter(|_| slack >= 0) {
            if coefficient.abs() > slack && self.slacks.value(var.positive()).is_none() {
                self.slacks.assign(var.with_value(coefficient > 0), None);
                self.restricted = false;
            }
        }
        self.slacks.ticks += system.variables as u64;
        slack >= 0
    }

    /// Branches on a fractional variable that stands in many short rows that can still fail.
    fn branch(&mut self, system: &System, counters: &mut Statistics) -> Option<Verdict> {
        self.scores.fill(0.0);
        for row in system.rows() {
            let (mut reached, mut open) = (0, 0);
            for entry in row.entries {
                match self.slacks.value(entry.lit) {
                    Some(value) => reached += entry.weight * i32::from(value),
                    None => open += entry.weight,
                }
            }
            if reached < row.range.lower || reached + open > row.range.upper {
                for entry in row.entries {
                    let score = f64::from(entry.weight) / f64::from(open.max(1));
                    self.scores[entry.lit.var().index()] += score;
                }
            }
        }
        self.slacks.ticks += (system.size() / 3 + system.variables) as u64;
        let score = |var: usize| {
            let value = self.simplex.value(var);
            self.scores[var] * (value.min(1.0 - value) + 1e-3)
        };
        let open = (0..system.variables).filter(|&var| self.is_open(var));
        let Some(var) = open.max_by(|&left, &right| score(left).total_cmp(&score(right))) else {
            return Some(Verdict::Solved(self.slacks.solution()));
        };
        counters.relaxation_branches += 1;
        self.descend(
            Var::new(var).with_value(self.simplex.value(var) > 0.4),
            true,
        );
        None
    }

    fn is_open(&self, var: usize) -> bool {
        self.slacks.value(Var::new(var).positive()).is_none()
    }

    /// Whether there have been enough pivots to blame a false alarm on rounding errors.
    fn is_worn(&self, system: &System) -> bool {
        self.pivots_left < (PIVOTS_A_LINE - 2) * system.len() as u64
    }

    fn rebuild(&mut self, system: &System) {
        self.slacks.ticks += self.simplex.ticks;
        self.simplex = Simplex::new(system, self.budget, &mut self.random);
        self.pivots_left = PIVOTS_A_LINE * system.len() as u64;
        self.restricted = false;
    }
}

impl Method for Relaxation {
    fn new(system: &System, seed: u64) -> Self {
        let (budget, mut random) = (budget(system), Random::new(seed));
        Self {
            slacks: Slacks::new(system),
            simplex: Simplex::new(system, budget, &mut random),
            budget,
            path: Vec::new(),
            restricted: false,
            pivots_left: PIVOTS_A_LINE * system.len() as u64,
            closed: 0.0,
            coefficients: vec![0; system.variables],
            scores: vec![0.0; system.variables],
            random,
        }
    }

    fn step(&mut self, system: &System, counters: &mut Statistics) -> Option<Verdict> {
        if !self.restricted {
            if self.slacks.propagate().is_some() {
                return self.close();
            }
            (self.simplex).restrict(|var| self.slacks.value(Var::new(var).positive()));
            self.restricted = true;
        }
        let outcome = self.simplex.iterate();
        let line = match outcome {
            Outcome::Pivoted => {
                counters.pivots += 1;
                self.pivots_left -= 1;
                if self.pivots_left == 0 {
                    self.rebuild(system);
                }
                return None;
            }
            Outcome::Infeasible(line) => Some(line),
            Outcome::Optimal => self.simplex.goal_line(),
        };
        if line.is_some_and(|line| !self.apply(system, line)) {
            self.close()
        } else if !self.restricted {
            None
        } else if matches!(outcome, Outcome::Infeasible(_)) && self.is_worn(system) {
            self.rebuild(system);
            None
        } else if self.budget.is_some() {
            self.branch(system, counters)
        } else {
            Some(Verdict::GaveUp)
        }
    }

    fn ticks(&self) -> u64 {
        self.slacks.ticks + self.simplex.ticks
    }

    /// By the time that the closed share of the tree predicts (Kilby and others, 2006).
    fn share(&self) -> f64 {
        match self.budget {
            Some(_) if self.ticks() as f64 <= self.closed * HORIZON => 3.0,
            Some(_) => 0.2,
            None => 0.1,
        }
    }
}

/// The longest row that bounds a count over a good part of the variables, on the side that the
/// other rows press against.
pub(super) fn budget(system: &System) -> Option<Side> {
    let rows = system.rows().enumerate();
    let counting = rows.filter(|(_, row)| row.counts() && !row.is_exclusive());
    let (index, row) = counting.max_by_key(|(_, row)| row.entries.len())?;
    if 5 * row.entries.len() < system.variables {
        return None;
    }
    let mut wanted = vec![0i64; 2 * system.variables];
    for other in system.rows() {
        for lit in other.lits() {
            wanted[lit.index()] += i64::from(other.range.lower > 0);
            wanted[(!lit).index()] += i64::from(other.range.upper < other.range.total);
        }
    }
    let pressure = |lit: Lit| wanted[lit.index()] - wanted[(!lit).index()];
    let upper = row.range.lower == 0
        || (row.range.upper < row.range.total && row.lits().map(pressure).sum::<i64>() >= 0);
    Some(Side { row: index, upper })
}

/// Whether all rows hold when each choice is spread evenly, and other variables are a half.
fn centre_is_feasible(system: &System) -> bool {
    let mut point = vec![0.5; 2 * system.variables];
    for row in system.choices().into_iter().map(|index| system.row(index)) {
        let value = 1.0 / row.entries.len() as f64;
        (row.lits())
            .for_each(|lit| (point[lit.index()], point[(!lit).index()]) = (value, 1.0 - value));
    }
    system.rows().all(|Row { entries, range }| {
        let weights = entries
            .iter()
            .map(|e| f64::from(e.weight) * point[e.lit.index()]);
        (f64::from(range.lower) - 1e-9..=f64::from(range.upper) + 1e-9).contains(&weights.sum())
    })
}
