//! Finds equivalent literals: the strongly connected components of the binary implications.

use super::substitute::Substitution;
use crate::graph::strong_components;
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use crate::theory::Theory;

/// Maps each variable to the lowest literal equivalent to it; a unit is equivalent to the
/// constant. `None` if that changes nothing.
pub(crate) fn equivalences(theory: &Theory) -> Option<Substitution> {
    let implications = theory.clauses.iter().flat_map(|clause| {
        let pairs = match *clause {
            [first, second] => Some([(!first, second), (!second, first)]),
            _ => None,
        };
        (pairs.into_iter().flatten()).map(|(from, to)| (from.index(), to.code()))
    });
    let component = strong_components(&Lists::grouped(2 * theory.variables(), implications));
    let mut lowest = vec![None; component.len()];
    for clause in theory.clauses.iter() {
        if let [unit] = *clause {
            lowest[component[(!unit).index()] as usize] = Some(Lit::FALSE);
            lowest[component[unit.index()] as usize] = Some(Lit::TRUE);
        }
    }
    // A literal that is equivalent to its own negation leaves clauses that contradict each other.
    let mut changed = false;
    let representative = |var: usize| {
        let lit = Var::new(var).positive();
        let found = *lowest[component[lit.index()] as usize].get_or_insert(lit);
        lowest[component[(!lit).index()] as usize].get_or_insert(!found);
        changed |= found != lit;
        found
    };
    let substitution = Substitution((0..theory.variables()).map(representative).collect());
    changed.then_some(substitution)
}
