//! Splits a problem into parts that share no variable, so that their counts multiply.

use super::eliminate::sum_lits;
use super::extract::{Selection, extract, image_of};
use super::partition::Partition;
use super::problem::{Cost, Problem, Standing};
use super::tangle::tangles;
use crate::literal::{Lit, Var};
use crate::theory::Role;

/// A problem over some variables of a larger one.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub problem: Problem,
    /// For each variable from 1 on, what it is in the larger problem.
    pub origins: Vec<Var>,
}

#[derive(Clone, Debug, Default)]
struct Share {
    variables: Vec<Var>,
    selection: Selection,
    costs: Vec<Cost>,
}

/// The parts, smallest first, and the counted variables that nothing constrains.
pub(super) fn split(problem: &Problem) -> (Vec<Part>, Vec<Var>) {
    let theory = &problem.theory;
    let tangles = tangles(theory);
    let mut partition = Partition::new(theory.variables());
    // What has no variable at all goes with the constant.
    let mut join = |lits: &mut dyn Iterator<Item = Lit>| {
        let variables = lits.map(|lit| lit.var().index() as u32);
        (partition.join_all(variables.filter(|&var| var > 0))).unwrap_or(0)
    };
    let mut anchors = Vec::new();
    anchors.extend((theory.clauses.iter()).map(|clause| join(&mut clause.iter().copied())));
    anchors.extend(theory.sums.iter().map(|sum| join(&mut sum_lits(sum))));
    anchors.extend((tangles.iter()).map(|t| join(&mut t.scope.iter().map(|var| var.positive()))));
    anchors.extend((problem.costs.iter()).map(|cost| cost.lit.var().index() as u32));

    let mut positions = vec![None; theory.variables()];
    let mut shares: Vec<Share> = Vec::new();
    let mut homes = anchors.into_iter().map(|anchor| {
        *positions[partition.find(anchor) as usize].get_or_insert_with(|| {
            shares.push(Share::default());
            shares.len() - 1
        })
    });
    let [clauses, sums, tangled, costs] = [
        theory.clauses.len(),
        theory.sums.len(),
        tangles.len(),
        problem.costs.len(),
    ]
    .map(|count| homes.by_ref().take(count).collect::<Vec<_>>());
    for (clause, home) in (0..).zip(clauses) {
        shares[home].selection.clauses.push(clause);
    }
    for (sum, home) in (0..).zip(sums) {
        shares[home].selection.sums.push(sum);
    }
    for (tangle, home) in tangles.into_iter().zip(tangled) {
        let selection = &mut shares[home].selection;
        selection.atoms.extend(tangle.selection.atoms);
        selection.supports.extend(tangle.selection.supports);
        selection.edges.extend(tangle.selection.edges);
    }
    for (&cost, home) in problem.costs.iter().zip(costs) {
        shares[home].costs.push(cost);
    }
    let mut free = Vec::new();
    for var in (1..theory.variables()).map(Var::new) {
        match positions[partition.find(var.index() as u32) as usize] {
            Some(home) => shares[home].variables.push(var),
            None if problem.is_counted(var) => free.push(var),
            None => {}
        }
    }
    shares.sort_by_key(|share| share.variables.len());
    let mut image = vec![Lit::TRUE; theory.variables()];
    let parts = shares
        .into_iter()
        .map(|share| cut(problem, share, &mut image));
    (parts.collect(), free)
}

impl Part {
    /// The same part, with its variables numbered in this order.
    pub fn reordered(self, order: Vec<Var>) -> Self {
        let share = Share {
            variables: order,
            selection: Selection::all(&self.problem.theory),
            costs: self.problem.costs.clone(),
        };
        let mut image = vec![Lit::TRUE; self.problem.theory.variables()];
        let mut part = cut(&self.problem, share, &mut image);
        (part.origins.iter_mut()).for_each(|var| *var = self.origins[var.index() - 1]);
        part
    }
}

fn cut(problem: &Problem, mut share: Share, image: &mut [Lit]) -> Part {
    let (mut roles, mut standings) = (vec![Role::Atom], vec![Standing::Gone]);
    for var in &share.variables {
        image[var.index()] = Var::new(roles.len()).positive();
        roles.push(problem.theory.roles[var.index()]);
        standings.push(problem.standings[var.index()]);
    }
    let replace = |lit| image_of(image, lit);
    (share.costs.iter_mut()).for_each(|cost| cost.lit = replace(cost.lit));
    share.selection.atoms.sort_unstable();
    let problem = Problem {
        theory: extract(&problem.theory, &share.selection, roles, replace),
        standings,
        costs: share.costs,
    };
    Part {
        problem,
        origins: share.variables,
    }
}
