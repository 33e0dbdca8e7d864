//! Simplification before the search: fixed and equivalent variables go, then those that
//! resolution can eliminate without adding clauses.
//!
//! The models of the result are those of the input, less the eliminated variables. Whatever a
//! sum, a loop, a cost, an edge or a heuristic mentions is frozen, and never eliminated.

mod clauses;
mod eliminate;
mod equivalence;
mod substitute;

pub(crate) use equivalence::equivalences;
pub(crate) use substitute::Substitution;

use crate::kernel::Trail;
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use crate::numbering::Numbering;
use crate::theory::Theory;
use crate::{Config, Technique};
use substitute::substitute;

const EQUIVALENCE_ROUNDS: usize = 3;

/// Simplifies a theory under what `trail` fixes, and renumbers it densely. `frozen` literals are
/// kept, or merged with kept ones. Returns the new literal of each old variable.
pub(crate) fn simplify(
    theory: &mut Theory,
    numbering: &mut Numbering,
    trail: &Trail,
    frozen: &[Lit],
    config: &Config,
) -> Substitution {
    let fixed = |var| {
        let lit = Var::new(var).positive();
        trail
            .fixed(lit)
            .map_or(lit, |value| Lit::TRUE.signed(value))
    };
    let mut total = Substitution((0..theory.variables()).map(fixed).collect());
    substitute(theory, &total);
    for _ in 0..EQUIVALENCE_ROUNDS {
        if !config.uses(Technique::Equivalence) || config.control.stopped().is_some() {
            break;
        }
        let Some(merged) = equivalence::equivalences(theory) else {
            break;
        };
        substitute(theory, &merged);
        total.then(&merged);
    }
    let mut kept = vec![false; theory.variables()];
    (frozen.iter()).for_each(|&lit| kept[total.of(lit).var().index()] = true);
    substitute::for_each_frozen(theory, |lit| kept[lit.var().index()] = true);
    let removed = match config.uses(Technique::Elimination) {
        true => eliminate::eliminate(&mut theory.clauses, &kept, &config.control),
        false => Lists::default(),
    };
    let dense = renumber(theory, numbering, &total, &removed);
    substitute(theory, &dense);
    total.then(&dense);
    (numbering.atoms.iter_mut()).for_each(|lit| *lit = total.of(*lit));
    total
}

/// Numbers the variables that remain from 0, and the eliminated ones after them.
fn renumber(
    theory: &mut Theory,
    numbering: &mut Numbering,
    merged: &Substitution,
    removed: &Lists<Lit>,
) -> Substitution {
    let mut eliminated = vec![false; theory.variables()];
    (removed.iter()).for_each(|clause| eliminated[clause[0].var().index()] = true);
    let alive = (0..theory.variables()).filter(|&var| merged.0[var] == Var::new(var).positive());
    let (gone, searched): (Vec<usize>, Vec<usize>) = alive.partition(|&var| eliminated[var]);
    let mut dense = Substitution(vec![Lit::TRUE; theory.variables()]);
    for (new, &old) in searched.iter().chain(&gone).enumerate() {
        dense.0[old] = Var::new(new).positive();
    }
    theory.roles = searched.iter().map(|&old| theory.roles[old]).collect();
    (numbering.searched, numbering.eliminated) = (searched.len(), gone.len());
    for clause in removed.iter() {
        let lits: Vec<Lit> = clause.iter().map(|&lit| dense.of(lit)).collect();
        numbering.removed.push(&lits);
    }
    dense
}
