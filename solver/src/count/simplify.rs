//! Simplifications that keep the count: fixed and equivalent variables, and one form for each sum.

use super::extract::{Selection, extract, image_of};
use super::problem::{Definition, Problem, Standing};
use crate::engine::Engine;
use crate::lists::Lists;
use crate::literal::{Lit, Term, Var};
use crate::simplify::equivalences;
use crate::theory::{Sum, Theory};
use hashbrown::HashMap;

/// Replaces the variables that an engine on the problem's theory has fixed.
pub(super) fn remove_fixed(problem: &mut Problem, engine: &Engine, gone: &mut Vec<Definition>) {
    let image = (0..problem.theory.variables()).map(|var| {
        let lit = Var::new(var).positive();
        (engine.trail().fixed(lit)).map_or(lit, |value| Lit::TRUE.signed(value))
    });
    substitute(problem, &image.collect::<Vec<_>>(), gone);
}

/// Replaces each cycle of binary implications by its first literal. Returns whether there was one.
pub(super) fn merge_equivalent(problem: &mut Problem, gone: &mut Vec<Definition>) -> bool {
    equivalences(&problem.theory).is_some_and(|image| substitute(problem, &image.0, gone))
}

/// Applies an image that is idempotent. Returns whether it changed anything.
fn substitute(problem: &mut Problem, image: &[Lit], gone: &mut Vec<Definition>) -> bool {
    let before = gone.len();
    for (index, &lit) in image.iter().enumerate() {
        let var = Var::new(index);
        if lit == var.positive() {
            continue;
        }
        if problem.is_counted(var) && lit.var() != Lit::TRUE.var() {
            problem.standings[lit.var().index()] = Standing::Counted;
        }
        problem.standings[index] = Standing::Gone;
        gone.push(Definition::Equal(var, lit));
    }
    if gone.len() == before {
        return false;
    }
    let theory = &problem.theory;
    let replace = |lit| image_of(image, lit);
    problem.theory = extract(
        theory,
        &Selection::all(theory),
        theory.roles.clone(),
        replace,
    );
    problem.costs.retain_mut(|cost| {
        cost.lit = replace(cost.lit);
        cost.lit != Lit::FALSE
    });
    true
}

/// Joins the bounds that must hold on the same terms, which grounders like to state apart, and
/// turns sums that are clauses into clauses.
pub(super) fn tidy_sums(theory: &mut Theory) {
    let mut required: Vec<Sum> = Vec::new();
    let mut positions: HashMap<Vec<Term>, usize> = HashMap::new();
    for mut sum in std::mem::take(&mut theory.sums) {
        affirm(&mut sum);
        if sum.lit != Lit::TRUE {
            theory.sums.push(sum);
            continue;
        }
        divide(&mut sum);
        if !sum.terms[0].lit.is_positive() {
            flip(&mut sum);
        }
        let position = *positions.entry(sum.terms.clone()).or_insert(required.len());
        match required.get_mut(position) {
            Some(known) => tighten(known, sum.lower, sum.upper),
            None => required.push(sum),
        }
    }
    if !required.is_empty() {
        absorb_clauses(theory, &mut required, &positions);
    }
    for sum in required {
        add_required(theory, sum);
    }
}

pub(super) fn total(terms: &[Term]) -> i64 {
    terms.iter().map(|term| term.weight).sum()
}

/// Whether the sum must hold, and allows at most one of its literals.
pub(super) fn is_at_most_one(sum: &Sum) -> bool {
    sum.lit == Lit::TRUE && sum.upper == 1 && sum.terms.iter().all(|term| term.weight == 1)
}

fn tighten(sum: &mut Sum, lower: i64, upper: i64) {
    (sum.lower, sum.upper) = (sum.lower.max(lower), sum.upper.min(upper));
}

/// States a bound that must fail as the opposite bound, which must hold.
fn affirm(sum: &mut Sum) {
    let total = total(&sum.terms);
    if sum.lit == Lit::FALSE && sum.lower == 0 {
        (sum.lit, sum.lower, sum.upper) = (Lit::TRUE, sum.upper + 1, total);
    } else if sum.lit == Lit::FALSE && sum.upper == total {
        (sum.lit, sum.lower, sum.upper) = (Lit::TRUE, 0, sum.lower - 1);
    }
}

/// Divides by the weights' greatest common divisor. The bounds may cross.
fn divide(sum: &mut Sum) {
    let divisor = sum.terms.iter().fold(0, |mut divisor, term| {
        let mut other = term.weight;
        while divisor != 0 {
            (divisor, other) = (other % divisor, divisor);
        }
        other
    });
    sum.terms.iter_mut().for_each(|term| term.weight /= divisor);
    sum.lower = sum.lower / divisor + i64::from(sum.lower % divisor != 0);
    sum.upper /= divisor;
}

/// States the same sum on the opposite literals.
fn flip(sum: &mut Sum) {
    let total = total(&sum.terms);
    sum.terms.iter_mut().for_each(|term| term.lit = !term.lit);
    (sum.lower, sum.upper) = (total - sum.upper, total - sum.lower);
}

/// Makes each long clause over the literals of a required sum into a bound of that sum.
fn absorb_clauses(theory: &mut Theory, sums: &mut [Sum], positions: &HashMap<Vec<Term>, usize>) {
    let mut kept = Lists::default();
    let mut terms = Vec::new();
    for clause in theory.clauses.iter() {
        let position = (clause.len() > 2).then(|| {
            let keep = clause[0].is_positive();
            let lits = clause.iter().map(|lit| lit.signed(keep));
            terms.clear();
            terms.extend(lits.map(|lit| Term { lit, weight: 1 }));
            positions.get(&terms)
        });
        let length = clause.len() as i64;
        match position.flatten() {
            Some(&sum) if clause[0].is_positive() => tighten(&mut sums[sum], 1, length),
            Some(&sum) => tighten(&mut sums[sum], 0, length - 1),
            None => kept.push(clause),
        }
    }
    theory.clauses = kept;
}

fn add_required(theory: &mut Theory, mut sum: Sum) {
    let total = total(&sum.terms);
    let counts = total == sum.terms.len() as i64;
    if counts && sum.lower <= 1 && sum.upper >= total - 1 && sum.lower <= sum.upper {
        let keep = [(sum.lower == 1, true), (sum.upper < total, false)];
        if total <= 2 || !(keep[0].0 && keep[1].0) {
            for (_, keep) in keep.into_iter().filter(|side| side.0) {
                let lits: Vec<Lit> = sum.terms.iter().map(|t| t.lit.signed(keep)).collect();
                theory.clauses.push(&lits);
            }
            return;
        }
    }
    if sum.lower > total - sum.upper {
        flip(&mut sum);
    }
    theory.add_sum(Lit::TRUE, sum.lower.into(), sum.upper.into(), sum.terms);
}
