//! An inequality that others are added to, while it goes on failing under an assignment.
//!
//! Invariant: no weight exceeds the degree, which is below 2^24 between additions. What is added
//! has a degree below 2^30, so no `i64` can overflow.

use super::slacks::{Inequality, Slacks};
use super::system::Entry;
use crate::literal::{Lit, Var};

const LARGEST_DEGREE: i64 = 1 << 24;
/// What a degree is divided down to when it gets too large.
const REDUCED_DEGREE: i64 = 1 << 12;

pub(super) struct Accumulator {
    /// By variable: the weight of its positive literal, or minus that of its negative one.
    coefficients: Vec<i64>,
    /// The variables with a weight.
    pub variables: Vec<Var>,
    degree: i64,
    /// The variables that were false in some part of the sum.
    pub involved: Vec<Var>,
    pub is_involved: Vec<bool>,
}

impl Accumulator {
    pub fn new(variables: usize) -> Self {
        Self {
            coefficients: vec![0; variables],
            variables: Vec::new(),
            degree: 0,
            involved: Vec::new(),
            is_involved: vec![false; variables],
        }
    }

    pub fn clear(&mut self) {
        (self.variables.drain(..)).for_each(|var| self.coefficients[var.index()] = 0);
        (self.involved.drain(..)).for_each(|var| self.is_involved[var.index()] = false);
        self.degree = 0;
    }

    pub fn weight(&self, lit: Lit) -> i64 {
        (self.coefficients[lit.var().index()] * sign(lit)).max(0)
    }

    fn terms(&self) -> impl Iterator<Item = (Lit, i64)> {
        self.variables.iter().map(|&var| {
            let coefficient = self.coefficients[var.index()];
            (var.with_value(coefficient > 0), coefficient.abs())
        })
    }

    /// Adds a multiple of an inequality that is first divided, rounding up. Literals that are not
    /// false give up their remainders beforehand, so that the division adds no slack.
    pub fn add(&mut self, inequality: &Inequality, divisor: i64, multiplier: i64, slacks: &Slacks) {
        let (mut degree, mut cancelled) = (inequality.degree, 0);
        for &Entry { lit, weight } in &inequality.entries {
            let (var, weight, value) = (lit.var(), i64::from(weight), slacks.value(lit));
            // The implied literal of a reason is above level 0, so it is never dropped here.
            if value.is_some() && slacks.cause(var).level == 0 {
                degree -= weight * i64::from(value == Some(true));
                continue;
            }
            let (quotient, given_up) = divide(weight, divisor, value == Some(false));
            degree -= given_up;
            if value == Some(false) && !std::mem::replace(&mut self.is_involved[var.index()], true)
            {
                self.involved.push(var);
            }
            if quotient > 0 {
                cancelled += self.weight(!lit).min(quotient * multiplier);
                let coefficient = &mut self.coefficients[var.index()];
                if *coefficient == 0 {
                    self.variables.push(var);
                }
                *coefficient += quotient * multiplier * sign(lit);
            }
        }
        self.degree += (degree + divisor - 1).div_euclid(divisor) * multiplier - cancelled;
        if self.degree >= LARGEST_DEGREE {
            self.scale_down(slacks);
        }
        self.saturate();
    }

    fn scale_down(&mut self, slacks: &Slacks) {
        let divisor = self.degree / REDUCED_DEGREE;
        for &var in &self.variables {
            let coefficient = &mut self.coefficients[var.index()];
            let is_false = slacks.is_false(var.with_value(*coefficient > 0));
            let (quotient, given_up) = divide(coefficient.abs(), divisor, is_false);
            *coefficient = quotient * coefficient.signum();
            self.degree -= given_up;
        }
        self.degree = (self.degree + divisor - 1) / divisor;
    }

    fn saturate(&mut self) {
        self.variables.retain(|var| {
            let coefficient = &mut self.coefficients[var.index()];
            *coefficient = (*coefficient).clamp(-self.degree, self.degree);
            *coefficient != 0
        });
    }

    /// The slack before the current level began, and the heaviest literal falsified since.
    pub fn before_this_level(&self, slacks: &Slacks) -> (i64, i64) {
        let (mut slack, mut heaviest) = (-self.degree, 0);
        for (lit, weight) in self.terms() {
            if !slacks.is_false(lit) {
                slack += weight;
            } else if slacks.cause(lit.var()).level == slacks.level() {
                slack += weight;
                heaviest = heaviest.max(weight);
            }
        }
        (slack, heaviest)
    }

    pub fn inequality(&self) -> Inequality {
        let entry = |(lit, weight)| Entry {
            lit,
            weight: weight as i32,
        };
        Inequality {
            entries: self.terms().map(entry).collect(),
            degree: self.degree,
        }
    }
}

fn sign(lit: Lit) -> i64 {
    if lit.is_positive() { 1 } else { -1 }
}

/// A divided weight, and the part of it that is given up beforehand.
#[inline]
fn divide(weight: i64, divisor: i64, is_false: bool) -> (i64, i64) {
    match is_false {
        _ if divisor == 1 => (weight, 0),
        true => ((weight + divisor - 1) / divisor, 0),
        false => (weight / divisor, weight % divisor),
    }
}
