//! Positive loops that are large enough for several unfounded sets to wait at once.

use crate::generate::{Dice, seeds};
use crate::large::Builder;
use crate::oracle::{Set, bit};
use crate::run::{remaining_models, solver, varied};
use cardinal_formats::{Atom, Literal};

const FREE: u32 = 7;
/// Negation is only of the first atoms, so a guess of those settles the reduct.
const GUESSED: u32 = 10;
const ATOMS: u32 = 31;

struct Rule {
    head: Atom,
    body: Vec<Literal>,
}

fn rules(dice: &mut Dice) -> Vec<Rule> {
    let rule = |number: u32| {
        let needs = [0, 1, 1, 1, 1, 1, 2, 2][dice.below(8) as usize];
        let need = |_| Atom::new(FREE + 1 + dice.below(ATOMS - FREE)).positive();
        let mut body: Vec<Literal> = (0..needs).map(need).collect();
        let guard = Atom::new(1 + dice.below(GUESSED));
        body.push([guard.positive(), guard.negative()][dice.below(2) as usize]);
        let head = Atom::new(FREE + 1 + number / 4);
        Rule { head, body }
    };
    (0..4 * (ATOMS - FREE)).map(rule).collect()
}

/// The least model of the reduct, if it bears the guess out.
fn stable_model(rules: &[Rule], guess: Set) -> Option<Set> {
    let (mut model, mut before) = (guess % (1 << FREE), None);
    while before.replace(model) != Some(model) {
        for Rule { head, body } in rules {
            let holds = |literal: &Literal| match literal.is_positive() {
                true => model & bit(literal.atom()) != 0,
                false => guess & bit(literal.atom()) == 0,
            };
            model |= if body.iter().all(holds) {
                bit(*head)
            } else {
                0
            };
        }
    }
    (model % (1 << GUESSED) == guess).then_some(model)
}

#[test]
fn the_models_of_tangled_loops_are_the_stable_ones() {
    for seed in seeds(600) {
        let (rules, mut builder) = (rules(&mut Dice::new(seed)), Builder::default());
        builder.free(FREE as usize);
        (rules.iter()).for_each(|rule| builder.rule(&[rule.head], &rule.body));
        let guesses = 0..1 << GUESSED;
        let mut expected: Vec<Set> = guesses
            .filter_map(|guess| stable_model(&rules, guess))
            .collect();
        expected.sort_unstable();
        let found = remaining_models(&mut solver(&builder.program, varied(seed)), ATOMS);
        assert_eq!(found, expected, "seed {seed}");
    }
}
