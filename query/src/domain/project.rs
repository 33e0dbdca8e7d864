//! Projection of a satisfiable system, by Gaussian and Fourier-Motzkin elimination.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::{Constraint, Domain, Relation, Simplex, Unknown};

/// Eliminates every variable but `kept`, and drops most of what is redundant.
pub fn eliminate(mut system: Vec<Constraint>, kept: &[Unknown]) -> Vec<Constraint> {
    let kept: HashSet<Unknown> = kept.iter().copied().collect();
    let unwanted = |constraint: &Constraint| {
        constraint
            .expression
            .unknowns()
            .find(|unknown| !kept.contains(unknown))
    };
    while let Some((position, unknown)) =
        system
            .iter()
            .enumerate()
            .find_map(|(position, constraint)| {
                Some((
                    position,
                    unwanted(constraint).filter(|_| constraint.relation == Relation::Equal)?,
                ))
            })
    {
        let value = system.remove(position).expression.solved_for(unknown);
        for constraint in &mut system {
            if let Some(expression) = constraint.expression.substituted(unknown, &value) {
                constraint.expression = expression;
            }
        }
    }
    while let Some(unknown) = cheapest(&system, &kept) {
        let before = system.len();
        system = combine(system, unknown);
        if system.len() > before {
            system = prune(system);
        }
    }
    prune(system)
}

/// The unwanted variable whose elimination makes the fewest new constraints.
fn cheapest(system: &[Constraint], kept: &HashSet<Unknown>) -> Option<Unknown> {
    let mut signs: BTreeMap<Unknown, [usize; 2]> = BTreeMap::new();
    for (unknown, coefficient) in system.iter().flat_map(|each| each.expression.terms()) {
        if !kept.contains(unknown) {
            signs.entry(*unknown).or_default()[usize::from(coefficient.sign().is_lt())] += 1;
        }
    }
    let best = signs
        .into_iter()
        .min_by_key(|(_, [above, below])| above * below);
    best.map(|(unknown, _)| unknown)
}

/// Replaces the bounds on a variable by the sums of each lower with each upper one.
fn combine(system: Vec<Constraint>, unknown: Unknown) -> Vec<Constraint> {
    let (mut rest, mut sides) = (Vec::new(), [Vec::new(), Vec::new()]);
    for constraint in system {
        match constraint.expression.coefficient(unknown).cloned() {
            Some(weight) => {
                sides[usize::from(weight.sign().is_lt())].push((weight.abs(), constraint))
            }
            None => rest.push(constraint),
        }
    }
    for (upper_weight, upper) in &sides[0] {
        for (lower_weight, lower) in &sides[1] {
            let mut expression = upper.expression.clone();
            expression.add(&(upper_weight / lower_weight), &lower.expression);
            rest.push(Constraint {
                expression,
                relation: upper.relation.min(lower.relation),
            });
        }
    }
    rest
}

/// Drops each constraint that those before it imply, and then each that those after it imply.
fn prune(mut system: Vec<Constraint>) -> Vec<Constraint> {
    system.retain(|constraint| !constraint.expression.is_constant());
    if system.len() > 1 {
        for _ in 0..2 {
            system.sort_by_key(|constraint| constraint.relation != Relation::Equal);
            let (mut simplex, mut names) = (Simplex::default(), HashMap::new());
            system.retain(|constraint| {
                let rename = |unknown| *names.entry(unknown).or_insert_with(|| simplex.fresh());
                let expression = constraint.expression.renamed(rename);
                let copy = Constraint {
                    expression,
                    relation: constraint.relation,
                };
                (copy.relation == Relation::Equal || !simplex.entails(&copy)) && simplex.post(&copy)
            });
            system.reverse();
        }
    }
    system
}
