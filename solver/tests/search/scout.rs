//! Disjunctive programs whose supported models are hard to find.

use crate::generate::{Dice, seeds};
use crate::large::Builder;
use crate::run::{next_model, solver};
use cardinal_formats::{Atom, Program};
use cardinal_solver::{Config, Reuse};
use std::collections::BTreeSet;

type Rule = (Vec<Atom>, Vec<Atom>);

/// Strategic companies (Cadoli, Eiter and Gottlob, 1997), of which the first must be one.
fn companies(seed: u64, count: usize) -> (Program, Vec<Rule>) {
    let (mut builder, mut dice) = (Builder::default(), Dice::new(seed));
    let atoms = builder.atoms(count);
    let mut some = |size| -> Vec<Atom> {
        let pick = || atoms[dice.below(count as u32) as usize];
        std::iter::repeat_with(pick).take(size).collect()
    };
    let mut rules: Vec<Rule> = (0..3 * count).map(|_| (some(4), Vec::new())).collect();
    rules.extend((0..9 * count).map(|_| (some(1), some(4))));
    for (heads, body) in &rules {
        let body: Vec<_> = body.iter().map(|atom| atom.positive()).collect();
        builder.rule(heads, &body);
    }
    builder.rule(&[], &[atoms[0].negative()]);
    (builder.program, rules)
}

fn assert_is_minimal_model(model: &BTreeSet<Atom>, rules: &[Rule], count: usize) {
    let holds = |atom: &Atom| model.contains(atom);
    let is_satisfied = |(heads, body): &Rule| heads.iter().any(holds) || !body.iter().all(holds);
    assert!(holds(&Atom::new(1)) && rules.iter().all(is_satisfied));

    let mut smaller = Builder::default();
    let atoms = smaller.free(count).into_iter();
    let (kept, absent): (Vec<_>, Vec<_>) = atoms.partition(|one| holds(&one.atom()));
    smaller.rule(&[], &kept);
    absent.iter().for_each(|&one| smaller.rule(&[], &[one]));
    for (heads, body) in rules {
        let unmet = heads.iter().map(|atom| atom.negative());
        let met = body.iter().map(|atom| atom.positive());
        smaller.rule(&[], &unmet.chain(met).collect::<Vec<_>>());
    }
    assert!(!next_model(&mut solver(
        &smaller.program,
        Config::default()
    )));
}

/// Clause learning alone finds no model of this size in any time that a test could wait.
#[test]
fn scouted_models_are_minimal_and_enumeration_goes_on_from_them() {
    let count = 300;
    for seed in seeds(4) {
        let (program, rules) = companies(seed, count);
        let (reuse, wanted) = [(Reuse::OneModel, 1), (Reuse::Enumerate, 5)][seed as usize % 2];
        let config = Config {
            reuse,
            ..Config::default()
        };
        let (mut search, mut seen) = (solver(&program, config), BTreeSet::new());
        for _ in 0..wanted {
            assert!(next_model(&mut search));
            let atoms = (1..=count as u32).map(Atom::new);
            let model = atoms
                .filter(|atom| search.is_true(atom.positive()))
                .collect();
            assert_is_minimal_model(&model, &rules, count);
            assert!(seen.insert(model));
        }
    }
}
