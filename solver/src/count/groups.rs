//! Finds the literals that stand for the values of one many-valued choice.

use super::problem::Problem;
use super::simplify::is_at_most_one;
use crate::lists::Lists;
use crate::literal::Lit;
use hashbrown::HashSet;

/// Longer clauses are not searched for pairwise exclusions.
const LONGEST_PAIRWISE_GROUP: usize = 64;

/// Disjoint sets of counted literals, of which every model has exactly one true.
///
/// Where sets overlap, as the rows and columns of a board do, the one whose variables lie closest
/// together wins: that is the choice as the program states it.
pub(super) fn groups(problem: &Problem) -> Lists<Lit> {
    let theory = &problem.theory;
    let exact = (theory.sums.iter()).filter(|sum| is_at_most_one(sum) && sum.lower == 1);
    let mut candidates: Vec<Vec<Lit>> =
        (exact.map(|sum| sum.terms.iter().map(|term| term.lit).collect())).collect();
    let lengths = 3..=LONGEST_PAIRWISE_GROUP;
    let long = (theory.clauses.iter()).filter(|clause| lengths.contains(&clause.len()));
    if long.clone().next().is_some() {
        let binary: HashSet<&[Lit]> = theory.clauses.iter().filter(|c| c.len() == 2).collect();
        let exclusive = |clause: &&[Lit]| {
            let excludes = |a: Lit, b: Lit| binary.contains(&[!a, !b][..]);
            (1..clause.len()).all(|at| clause[..at].iter().all(|&a| excludes(a, clause[at])))
        };
        candidates.extend(long.filter(exclusive).map(<[Lit]>::to_vec));
    }
    let gaps = |lits: &Vec<Lit>| {
        let span = lits[lits.len() - 1].var().index() - lits[0].var().index();
        (span + 1) / lits.len()
    };
    candidates.sort_by_key(gaps);
    let mut taken = vec![false; theory.variables()];
    let mut groups = Lists::default();
    for lits in candidates {
        let available = |lit: &Lit| problem.is_counted(lit.var()) && !taken[lit.var().index()];
        if lits.iter().all(available) {
            lits.iter().for_each(|lit| taken[lit.var().index()] = true);
            groups.push(&lits);
        }
    }
    groups
}
