//! Builds an engine from a theory.

use super::advice::Adviser;
use super::order::Order;
use super::phases::Phases;
use super::schedule::Schedule;
use super::{Engine, Tuning};
use crate::acyclicity::Acyclicity;
use crate::kernel::Kernel;
use crate::literal::{Lit, Term, Var};
use crate::minimality::Minimality;
use crate::random::Random;
use crate::theory::{Role, Sum, Theory};
use crate::unfounded::Unfounded;
use cardinal_formats::Control;

impl Engine {
    /// An engine at level 0, with clauses and sums propagated. Objectives are left to the caller.
    pub fn new(theory: &Theory, tuning: Tuning, control: Control) -> Self {
        let mut kernel = Kernel::new(theory.variables());
        let mut roles = theory.roles.clone();
        kernel.load_clauses(&theory.clauses);
        for sum in &theory.sums {
            add_sum(&mut kernel, sum);
        }
        roles.resize(kernel.trail.variables(), Role::Body);
        let mut phases = Phases::default();
        for &role in &roles {
            phases.add_variable(role != Role::Atom);
        }
        let schedule = Schedule::new(&tuning);
        let by_activity = schedule.stable || tuning.focused_by_activity;
        let mut order = Order::new(&first_scores(&kernel, &tuning), by_activity);
        let adviser = (!theory.advice.is_empty())
            .then(|| Adviser::new(&theory.advice, &kernel.trail, &mut order.heap));
        Self {
            unfounded: Unfounded::new(&theory.loops, &kernel.trail),
            acyclicity: Acyclicity::new(&theory.edges, kernel.trail.variables()),
            minimality: Minimality::new(&theory.loops, &kernel.trail, &tuning, &control),
            kernel,
            roles,
            order,
            phases,
            schedule,
            adviser,
            tuning,
            control,
            analyzer: Default::default(),
            lemmas: Default::default(),
            branch: Default::default(),
            core: Vec::new(),
            counters: Default::default(),
            exports: None,
            retreat: None,
            vivified_at: 0,
        }
    }
}

/// Prefers variables with many binary implications on both sides; the seed breaks ties.
fn first_scores(kernel: &Kernel, tuning: &Tuning) -> Vec<f32> {
    let mut random = Random::new(tuning.seed);
    let score = |var: usize| {
        let lit = Var::new(var).positive();
        let [ones, others] = [lit, !lit].map(|lit| kernel.triggers(lit) as f32);
        let noise = if tuning.seed == 0 {
            0
        } else {
            random.below(1024)
        };
        let weight = ones * others + (ones + others) / 64.0 + noise as f32 / 1024.0;
        weight / (weight + 64.0)
    };
    (0..kernel.trail.variables()).map(score).collect()
}

/// Ties a sum's literal to its bounds in both directions. One that may be false on either side of
/// two bounds gets a variable for each side.
fn add_sum(kernel: &mut Kernel, sum: &Sum) {
    let total: i64 = sum.terms.iter().map(|term| term.weight).sum();
    let negate = |&Term { lit, weight }: &Term| Term { lit: !lit, weight };
    let negated: Vec<Term> = sum.terms.iter().map(negate).collect();
    // Each bound reads "these terms reach this much", and its negation likewise.
    let lower = (&sum.terms, &negated, sum.lower);
    let upper = (&negated, &sum.terms, total - sum.upper);
    let bounds: Vec<_> = [lower, upper]
        .into_iter()
        .filter(|side| side.2 > 0)
        .collect();
    let mut sides: Vec<Lit> = vec![sum.lit; bounds.len()];
    if bounds.len() == 2 && !kernel.trail.is_true(sum.lit) {
        sides.fill_with(|| kernel.add_variable().positive());
        kernel.add_clause(&[!sum.lit, sides[0]], None);
        kernel.add_clause(&[!sum.lit, sides[1]], None);
        kernel.add_clause(&[sum.lit, !sides[0], !sides[1]], None);
        kernel.add_clause(&sides, None);
    }
    for (side, (terms, opposite, bound)) in sides.into_iter().zip(bounds) {
        kernel.add_at_least(side, terms, bound);
        kernel.add_at_least(!side, opposite, total - bound + 1);
    }
}
