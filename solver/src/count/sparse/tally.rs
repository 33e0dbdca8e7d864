//! Counting the cheapest models alone: a count comes with the cost of the models in it.

use crate::count::problem::Problem;
use crate::literal::{Lit, Var};
use dashu_int::UBig;
use std::cmp::Ordering;

/// What each literal costs, with all priorities folded into one number. Empty if nothing does.
#[derive(Clone, Debug, Default)]
pub(in crate::count) struct Prices(Vec<i128>);

impl Prices {
    /// `None` if the priorities do not fit one number.
    pub fn new(problem: &Problem) -> Option<Self> {
        let mut costs = problem.costs.clone();
        costs.sort_by_key(|cost| cost.level);
        let mut prices = vec![0; 2 * problem.theory.variables()];
        let mut below = 0i128;
        for level in costs
            .chunk_by(|left, right| left.level == right.level)
            .rev()
        {
            let unit = below.checked_add(1)?;
            for cost in level {
                let price = unit.checked_mul(cost.weight.into())?;
                below = below.checked_add(price)?;
                prices[cost.lit.index()] += price;
            }
        }
        Some(Self(prices))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn of(&self, lits: impl IntoIterator<Item = Lit>) -> i128 {
        match self.is_empty() {
            true => 0,
            false => lits.into_iter().map(|lit| self.0[lit.index()]).sum(),
        }
    }

    /// Whether both values cost the same.
    pub(super) fn is_neutral(&self, var: Var) -> bool {
        self.of([var.positive()]) == self.of([!var.positive()])
    }

    pub(super) fn cheaper(&self, var: Var) -> Lit {
        var.with_value(self.of([var.positive()]) < self.of([!var.positive()]))
    }
}

/// How many models have the least cost. Without any, the cost means nothing.
#[derive(Clone, Debug)]
pub(super) struct Tally {
    pub cost: i128,
    pub count: UBig,
}

impl Tally {
    pub const NONE: Self = Self {
        cost: 0,
        count: UBig::ZERO,
    };

    pub fn multiply(&mut self, other: &Self) {
        self.cost += other.cost;
        self.count *= &other.count;
    }

    /// Takes in the models of another branch. Unless `distinct`, they project on the same one.
    pub fn add(&mut self, other: Self, distinct: bool) {
        match other.cost.cmp(&self.cost) {
            _ if other.count.is_zero() => {}
            _ if self.count.is_zero() => *self = other,
            Ordering::Less => *self = other,
            Ordering::Equal if distinct => self.count += other.count,
            _ => {}
        }
    }
}
