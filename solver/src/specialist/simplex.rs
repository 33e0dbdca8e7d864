//! The dual simplex method on a dense tableau, for the rows with variables anywhere in `0..=1`.
//!
//! It works in floating point, so it only proposes: multipliers for the rows, and a point.
//!
//! Invariant: each basic quantity is its line of the tableau times the non-basic ones, and each
//! non-basic one lies at the bound that its reduced cost favours. A quantity is a variable or,
//! from `width` on, the weighted sum of a row's variables. All have two bounds, so any basis stays
//! dual feasible when bounds change.

use super::system::System;
use crate::random::Random;

/// Smaller entries of the tableau are noise.
const NOISE: f64 = 1e-11;
const SMALLEST_PIVOT: f64 = 1e-4;
const TOLERANCE: f64 = 1e-5;
/// The size of the random costs that keep the method from cycling.
const PERTURBATION: f64 = 1e-5;

/// One bound of a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub row: usize,
    pub upper: bool,
}

/// A line of the tableau, and which bound of its quantity is at stake.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    index: usize,
    upper: bool,
}

pub(super) enum Outcome {
    Pivoted,
    Optimal,
    /// The quantity of this line cannot be brought within its bound.
    Infeasible(Line),
}

pub(super) struct Simplex {
    width: usize,
    tableau: Vec<f64>,
    costs: Vec<f64>,
    /// The quantity of each line, and of each column.
    basic: Vec<usize>,
    non_basic: Vec<usize>,
    values: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    /// What each row was multiplied by, to make its largest weight 1.
    scales: Vec<f64>,
    /// The bound that the objective keeps away from.
    goal: Option<Side>,
    pivot_line: Vec<f64>,
    support: Vec<usize>,
    pub ticks: u64,
}

impl Simplex {
    pub fn new(system: &System, goal: Option<Side>, random: &mut Random) -> Self {
        let (width, height) = (system.variables, system.len());
        let mut tableau = vec![0.0; width * height];
        let mut bounds = vec![(0.0, 1.0); width];
        let mut scales = Vec::with_capacity(height);
        for (index, row) in system.rows().enumerate() {
            let heaviest = row
                .entries
                .iter()
                .fold(1, |most, entry| entry.weight.max(most));
            let scaled = |amount: i32| f64::from(amount) / f64::from(heaviest);
            let mut offset = 0;
            for entry in row.entries {
                tableau[index * width + entry.lit.var().index()] = scaled(entry.coefficient());
                offset += entry.coefficient().min(0);
            }
            bounds.push((
                scaled(row.range.lower + offset),
                scaled(row.range.upper + offset),
            ));
            scales.push(scaled(1));
        }
        let cost = |column: usize| {
            let noise = PERTURBATION * (1.0 + random.below(1 << 20) as f64 / f64::from(1 << 20));
            match goal {
                Some(Side { row, upper: true }) => noise + tableau[row * width + column],
                Some(Side { row, upper: false }) => noise - tableau[row * width + column],
                None => noise / PERTURBATION,
            }
        };
        Self {
            width,
            costs: (0..width).map(cost).collect(),
            basic: (width..width + height).collect(),
            non_basic: (0..width).collect(),
            values: vec![0.0; width + height],
            bounds,
            scales,
            goal,
            pivot_line: vec![0.0; width],
            support: Vec::new(),
            ticks: tableau.len() as u64 / 4,
            tableau,
        }
    }

    pub fn value(&self, variable: usize) -> f64 {
        self.values[variable]
    }

    /// Fixes the variables that have a value, and frees the others.
    pub fn restrict(&mut self, value: impl Fn(usize) -> Option<bool>) {
        for (variable, bounds) in self.bounds[..self.width].iter_mut().enumerate() {
            *bounds = value(variable).map_or((0.0, 1.0), |value| (value.into(), value.into()));
        }
        for column in 0..self.width {
            let quantity = self.non_basic[column];
            if quantity < self.width {
                let (lower, upper) = self.bounds[quantity];
                let target = if self.costs[column] < 0.0 {
                    upper
                } else {
                    lower
                };
                self.shift(column, target - self.values[quantity]);
                self.values[quantity] = target;
            }
        }
        self.ticks += self.width as u64 / 2;
    }

    /// Moves the basic quantities along with a non-basic one.
    fn shift(&mut self, column: usize, by: f64) {
        if by != 0.0 {
            for (line, &quantity) in self.tableau.chunks_exact(self.width).zip(&self.basic) {
                self.values[quantity] += by * line[column];
            }
            self.ticks += self.basic.len() as u64 / 4;
        }
    }

    pub fn iterate(&mut self) -> Outcome {
        self.ticks += (self.basic.len() + self.width) as u64 / 2;
        let Some(line) = self.leaving() else {
            return Outcome::Optimal;
        };
        let Some(column) = self.entering(line) else {
            return Outcome::Infeasible(line);
        };
        let (leaving, entering) = (self.basic[line.index], self.non_basic[column]);
        let (lower, upper) = self.bounds[leaving];
        let target = if line.upper { upper } else { lower };
        let step = (target - self.values[leaving]) / self.line(line.index)[column];
        self.shift(column, step);
        self.values[entering] += step;
        self.values[leaving] = target;
        self.pivot(line.index, column);
        Outcome::Pivoted
    }

    fn line(&self, index: usize) -> &[f64] {
        &self.tableau[index * self.width..][..self.width]
    }

    /// The line that is furthest out of bounds; the goal's before any other. With a goal the
    /// tableau fills up, and it pays to go by the steepest edge (Forrest and Goldfarb, 1992).
    fn leaving(&mut self) -> Option<Line> {
        let goal = self.goal.map(|goal| self.width + goal.row);
        let (mut worst, mut found) = (0.0, None);
        for (index, &quantity) in self.basic.iter().enumerate() {
            let (value, (lower, upper)) = (self.values[quantity], self.bounds[quantity]);
            let excess = (lower - value).max(value - upper);
            let line = Line {
                index,
                upper: value > upper,
            };
            if excess <= TOLERANCE {
                continue;
            } else if Some(quantity) == goal {
                return Some(line);
            }
            let mut score = excess * excess;
            if goal.is_some() && score > worst {
                score /= 1.0
                    + self
                        .line(index)
                        .iter()
                        .map(|entry| entry * entry)
                        .sum::<f64>();
                self.ticks += self.width as u64 / 12;
            }
            if score > worst {
                (worst, found) = (score, Some(line));
            }
        }
        found
    }

    /// The ratio test. Of nearly equal ratios it prefers the larger pivot.
    fn entering(&self, line: Line) -> Option<usize> {
        let (mut least, mut found) = (f64::INFINITY, None);
        for (column, &entry) in self.line(line.index).iter().enumerate() {
            if entry.abs() < SMALLEST_PIVOT {
                continue;
            }
            let quantity = self.non_basic[column];
            let (value, (lower, upper)) = (self.values[quantity], self.bounds[quantity]);
            let must_rise = (entry > 0.0) != line.upper;
            let can_move = if must_rise {
                value < upper
            } else {
                value > lower
            };
            let ratio = (self.costs[column].abs() + NOISE) / entry.abs();
            if can_move && ratio < least {
                (least, found) = (ratio, Some(column));
            }
        }
        found
    }

    fn pivot(&mut self, index: usize, column: usize) {
        let width = self.width;
        let line = &mut self.tableau[index * width..][..width];
        let scale = -1.0 / std::mem::replace(&mut line[column], -1.0);
        line.iter_mut().for_each(|entry| *entry *= scale);
        self.pivot_line.copy_from_slice(line);
        self.support.clear();
        (self.support).extend((0..width).filter(|&column| line[column] != 0.0));
        let is_sparse = 3 * self.support.len() < width;
        let work = self.support.len().min(width / 3) as u64 / 6 + 2;
        let lines = self.tableau.chunks_exact_mut(width);
        for (at, line) in lines.chain([&mut self.costs[..]]).enumerate() {
            if at == index || line[column] == 0.0 {
                continue;
            }
            let factor = std::mem::take(&mut line[column]);
            let update = |entry: &mut f64, pivot: f64| {
                let sum = *entry + factor * pivot;
                *entry = if sum.abs() < NOISE { 0.0 } else { sum };
            };
            match is_sparse {
                true => {
                    (self.support.iter()).for_each(|&at| update(&mut line[at], self.pivot_line[at]))
                }
                false => (line.iter_mut().zip(&self.pivot_line))
                    .for_each(|(entry, &pivot)| update(entry, pivot)),
            }
            self.ticks += work;
        }
        std::mem::swap(&mut self.basic[index], &mut self.non_basic[column]);
    }

    /// The line of the goal, which holds the reduced costs.
    pub fn goal_line(&self) -> Option<Line> {
        let Side { row, upper } = self.goal?;
        let index = self.basic.iter().position(|&q| q == self.width + row)?;
        Some(Line { index, upper })
    }

    /// The multiples of rows that add up to a line. A positive one is of the row's lower bound.
    pub fn multipliers(&self, line: Line) -> impl Iterator<Item = (usize, f64)> + Clone {
        let others = self.non_basic.iter().zip(self.line(line.index));
        let all = (others.map(|(&quantity, &entry)| (quantity, -entry)))
            .chain([(self.basic[line.index], 1.0)]);
        let sign = if line.upper { -1.0 } else { 1.0 };
        all.filter(|&(quantity, multiplier)| quantity >= self.width && multiplier != 0.0)
            .map(move |(quantity, multiplier)| (quantity - self.width, sign * multiplier))
            .map(|(row, multiplier)| (row, multiplier * self.scales[row]))
    }
}
