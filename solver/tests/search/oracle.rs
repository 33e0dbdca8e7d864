//! Stable models straight from the definition, by trying every set of atoms.

use cardinal_formats::{Atom, Body, ExternalValue, Head, Literal, OutputKind, Program, Statement};
use std::collections::{BTreeMap, BTreeSet};

/// A set of atoms; atom `n` is bit `n - 1`.
pub type Set = u32;

pub fn bit(atom: Atom) -> Set {
    1 << (atom.number() - 1)
}

pub fn holds(literal: Literal, model: Set) -> bool {
    (model & bit(literal.atom()) != 0) == literal.is_positive()
}

fn all_hold(literals: &[Literal], model: Set) -> bool {
    literals.iter().all(|&literal| holds(literal, model))
}

/// Whether a body of the reduct by `model` holds in `subset`.
fn body_holds(body: Body<'_>, model: Set, subset: Set) -> bool {
    let counts =
        |literal: Literal| holds(literal, if literal.is_positive() { subset } else { model });
    match body {
        Body::All(literals) => literals.iter().all(|&literal| counts(literal)),
        Body::Sum { bound, terms } => {
            let counted = terms.iter().filter(|term| counts(term.literal));
            counted.map(|term| i128::from(term.weight)).sum::<i128>() >= i128::from(bound)
        }
    }
}

/// Whether `subset` is a model of the reduct by `model`.
fn satisfies_reduct(statements: &[Statement<'_>], model: Set, subset: Set) -> bool {
    let kept = |atoms: &[Atom]| atoms.iter().all(|&atom| model & !subset & bit(atom) == 0);
    statements.iter().all(|statement| match *statement {
        Statement::Rule { body, .. } if !body_holds(body, model, subset) => true,
        Statement::Rule { head, .. } => match head {
            Head::Disjunction(atoms) => atoms.iter().any(|&atom| subset & bit(atom) != 0),
            Head::Choice(atoms) => kept(atoms),
        },
        Statement::Free(atoms) => kept(atoms),
        Statement::Cardinality { atom, .. } => kept(&[atom]),
        _ => true,
    })
}

fn satisfies_constraints(statements: &[Statement<'_>], model: Set) -> bool {
    let mut edges = Vec::new();
    let satisfied = statements.iter().all(|statement| match *statement {
        Statement::Clause(literals) => literals.iter().any(|&literal| holds(literal, model)),
        Statement::Assume(literals) => all_hold(literals, model),
        Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        } => {
            let count = literals
                .iter()
                .filter(|&&literal| holds(literal, model))
                .count();
            (lower..=upper).contains(&(count as u32)) == holds(atom.positive(), model)
        }
        Statement::Edge {
            from,
            to,
            condition,
        } => {
            edges.extend(all_hold(condition, model).then_some((from, to)));
            true
        }
        _ => true,
    });
    // An edge into a node that no edge leaves is on no cycle.
    while let Some(at) = edges
        .iter()
        .position(|e| edges.iter().all(|next| next.0 != e.1))
    {
        edges.swap_remove(at);
    }
    satisfied && edges.is_empty()
}

/// The external atoms that nothing else derives, with their values.
pub fn externals(program: &Program) -> BTreeMap<Atom, ExternalValue> {
    let (mut externals, mut derived) = (BTreeMap::new(), BTreeSet::<Atom>::new());
    for statement in program.statements() {
        match statement {
            Statement::External { atom, value } => _ = externals.insert(atom, value),
            Statement::Rule { head, .. } => derived.extend(head.atoms()),
            Statement::Free(atoms) => derived.extend(atoms),
            _ => {}
        }
    }
    externals.retain(|atom, value| !derived.contains(atom) && *value != ExternalValue::Release);
    externals
}

/// The stable models in which the assumptions hold. They override the values of external atoms.
pub fn models_assuming(program: &Program, assumptions: &[Literal]) -> Vec<Set> {
    let externals = externals(program);
    let open: Vec<Atom> = externals.keys().copied().collect();
    let mut assumed = assumptions.to_vec();
    for (&atom, &value) in &externals {
        match value {
            _ if assumptions.iter().any(|literal| literal.atom() == atom) => {}
            ExternalValue::True => assumed.push(atom.positive()),
            ExternalValue::False => assumed.push(atom.negative()),
            _ => {}
        }
    }
    let more = [Statement::Free(&open), Statement::Assume(&assumed)];
    let statements: Vec<_> = program.statements().chain(more).collect();
    let is_stable = |&model: &Set| {
        let smaller = |subset: &Set| subset.checked_sub(1).map(|below| below & model);
        let mut subsets = std::iter::successors(smaller(&model), smaller);
        satisfies_reduct(&statements, model, model)
            && satisfies_constraints(&statements, model)
            && !subsets.any(|subset| satisfies_reduct(&statements, model, subset))
    };
    (0..1 << program.max_atom()).filter(is_stable).collect()
}

pub fn models(program: &Program) -> Vec<Set> {
    models_assuming(program, &[])
}

/// A model's costs, highest priority first.
pub fn costs(program: &Program, model: Set) -> Vec<i64> {
    let mut levels = BTreeMap::new();
    for statement in program.statements() {
        if let Statement::Minimize { priority, terms } = statement {
            let paid = terms.iter().filter(|term| holds(term.literal, model));
            *levels.entry(priority).or_insert(0) += paid.map(|term| term.weight).sum::<i64>();
        }
    }
    levels.into_values().rev().collect()
}

/// The cheapest of these models.
pub fn optimal(program: &Program, mut models: Vec<Set>) -> Vec<Set> {
    let optimum = models.iter().map(|&model| costs(program, model)).min();
    models.retain(|&model| Some(costs(program, model)) == optimum);
    models
}

pub fn shown(program: &Program, model: Set) -> BTreeSet<&str> {
    let outputs = program.outputs().iter();
    let shown =
        outputs.filter(|o| o.kind != OutputKind::HiddenAtom && all_hold(o.condition, model));
    shown.map(|output| output.text).collect()
}

/// What tells projected models apart: the projected atoms or, without any, the shown texts.
pub fn projection(program: &Program, model: Set) -> (Set, BTreeSet<&str>) {
    let masks = program
        .statements()
        .filter_map(|statement| match statement {
            Statement::Project(atoms) => Some(atoms.iter().fold(0, |mask, &atom| mask | bit(atom))),
            _ => None,
        });
    match masks.reduce(|left, right| left | right) {
        Some(mask) => (model & mask, BTreeSet::new()),
        None => (0, shown(program, model)),
    }
}
