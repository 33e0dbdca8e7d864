//! Stable models by brute force, from the definition. A set of atoms is a bit mask.

use cardinal_formats::{Atom, Body, Head, Literal, OutputKind, Program, Statement};
use std::collections::{BTreeMap, BTreeSet};

/// The shown texts of a model, and its costs from the lowest priority up.
pub type Model = (BTreeSet<String>, Vec<i64>);

fn holds(literal: Literal, set: u32) -> bool {
    (set >> literal.atom().number() & 1 == 1) == literal.is_positive()
}

/// Whether `subset` satisfies the statement's reduct by `model`.
fn satisfies(statement: Statement<'_>, model: u32, subset: u32) -> bool {
    let reduced = |one: Literal| holds(one, if one.is_positive() { subset } else { model });
    let is_kept = |atom: &Atom| holds(atom.positive(), subset) == holds(atom.positive(), model);
    match statement {
        Statement::Rule { head, body } => {
            let applies = match body {
                Body::All(literals) => literals.iter().all(|&one| reduced(one)),
                Body::Sum { bound, terms } => {
                    let held = terms.iter().filter(|term| reduced(term.literal));
                    held.map(|term| term.weight).sum::<i64>() >= bound
                }
            };
            !applies
                || match head {
                    Head::Disjunction(atoms) => atoms.iter().any(|one| reduced(one.positive())),
                    Head::Choice(atoms) => atoms.iter().all(is_kept),
                }
        }
        Statement::Free(atoms) => atoms.iter().all(is_kept),
        Statement::Clause(literals) => literals.iter().any(|&one| holds(one, model)),
        Statement::Assume(literals) => literals.iter().all(|&one| holds(one, model)),
        Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        } => {
            let count = literals.iter().filter(|&&one| holds(one, model)).count() as u32;
            is_kept(&atom) && holds(atom.positive(), model) == (lower..=upper).contains(&count)
        }
        _ => true,
    }
}

fn describe(program: &Program, model: u32) -> Model {
    let shown = program.outputs().iter().filter(|output| {
        output.kind != OutputKind::HiddenAtom
            && output.condition.iter().all(|&one| holds(one, model))
    });
    let mut costs = BTreeMap::<i64, i64>::new();
    for statement in program.statements() {
        if let Statement::Minimize { priority, terms } = statement {
            let held = terms.iter().filter(|term| holds(term.literal, model));
            *costs.entry(priority).or_default() += held.map(|term| term.weight).sum::<i64>();
        }
    }
    (
        shown.map(|output| output.text.to_owned()).collect(),
        costs.into_values().collect(),
    )
}

/// Every stable model, sorted.
pub fn of(program: &Program) -> Vec<Model> {
    let statements: Vec<_> = program.statements().collect();
    let is_model = |model, subset| statements.iter().all(|&one| satisfies(one, model, subset));
    let is_stable = |&model: &u32| {
        let smaller = |&subset: &u32| (subset > 0).then(|| (subset - 1) & model);
        let mut subsets = std::iter::successors(Some(model), smaller).skip(1);
        is_model(model, model) && !subsets.any(|subset| is_model(model, subset))
    };
    let sets = (0..1u32 << program.max_atom()).map(|set| set << 1);
    let mut models: Vec<_> = sets
        .filter(is_stable)
        .map(|set| describe(program, set))
        .collect();
    models.sort();
    models
}
