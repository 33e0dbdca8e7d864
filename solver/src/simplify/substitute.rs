//! Replaces variables by literals throughout a theory.

use crate::literal::{Lit, Term, normalise_clause, normalise_terms};
use crate::theory::Theory;

/// The literal that takes the place of each variable.
pub(crate) struct Substitution(pub Vec<Lit>);

impl Substitution {
    #[inline]
    pub fn of(&self, lit: Lit) -> Lit {
        self.0[lit.var().index()].signed(lit.is_positive())
    }

    /// Applies `next` to the results.
    pub(super) fn then(&mut self, next: &Self) {
        self.0.iter_mut().for_each(|lit| *lit = next.of(*lit));
    }

    /// Rewrites normalised terms, and returns the constant that they shed.
    fn apply_to_terms(&self, terms: &mut Vec<Term>) -> i128 {
        terms
            .iter_mut()
            .for_each(|term| term.lit = self.of(term.lit));
        normalise_terms(terms).expect("merging terms never raises their total")
    }
}

pub(super) fn substitute(theory: &mut Theory, by: &Substitution) {
    let mut lits = Vec::new();
    for clause in std::mem::take(&mut theory.clauses).iter() {
        lits.clear();
        lits.extend(clause.iter().map(|&lit| by.of(lit)));
        if normalise_clause(&mut lits) {
            theory.clauses.push(&lits);
        }
    }
    for mut sum in std::mem::take(&mut theory.sums) {
        let constant = by.apply_to_terms(&mut sum.terms);
        let [lower, upper] = [sum.lower, sum.upper].map(|bound| i128::from(bound) - constant);
        theory.add_sum(by.of(sum.lit), lower, upper, sum.terms);
    }
    for objective in &mut theory.objectives {
        objective.constant += by.apply_to_terms(&mut objective.terms) as i64;
    }
    for_each_plain(theory, |lit| *lit = by.of(*lit));
}

/// Visits the literals outside clauses, sums and objectives.
fn for_each_plain(theory: &mut Theory, mut visit: impl FnMut(&mut Lit)) {
    (theory.loops.atoms.iter_mut()).for_each(|atom| visit(&mut atom.lit));
    for support in &mut theory.loops.supports {
        visit(&mut support.lit);
        let terms = support.sum.iter_mut().flat_map(|sum| &mut sum.terms);
        terms.for_each(|term| visit(&mut term.lit));
    }
    theory
        .edges
        .iter_mut()
        .for_each(|edge| visit(&mut edge.lit));
    for advice in &mut theory.advice {
        visit(&mut advice.target);
        visit(&mut advice.condition);
    }
}

/// Visits every literal outside the clauses, and the constant.
pub(super) fn for_each_frozen(theory: &mut Theory, mut visit: impl FnMut(Lit)) {
    visit(Lit::TRUE);
    theory.sums.iter().for_each(|sum| visit(sum.lit));
    let in_sums = theory.sums.iter().flat_map(|sum| &sum.terms);
    let in_costs = theory.objectives.iter().flat_map(|level| &level.terms);
    in_sums.chain(in_costs).for_each(|term| visit(term.lit));
    for_each_plain(theory, |lit| visit(*lit));
}
