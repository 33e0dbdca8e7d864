//! Answers against the stable models that brute force finds, on seeded random programs.

use crate::load;
use crate::random_program::{
    self, MONADIC, PROPOSITIONAL, RELATIONAL, Random, Rule, satisfies, seeds,
};
use cardinal_formats::{Control, StopReason};
use cardinal_query::{Answer, Detail, Error, Options, Program};
use std::sync::mpsc;
use std::time::Duration;

/// The numbers that programs name, with two others on each side of 1. They compare as text.
const RATIONALS: &[&str] = &["0", "0.5", "1", "2", "3", "4"];

/// A ground rule as sets of atoms. A denial has an empty head.
struct Masks {
    head: u32,
    positive: u32,
    negative: u32,
}

/// Whether a ground literal is a true comparison or `d` atom; `None` if it is neither.
fn evaluate(literal: &str) -> Option<bool> {
    Some(match literal.split(' ').collect::<Vec<_>>()[..] {
        [left, "=", right] => left == right,
        [left, "\\=", right] => left != right,
        [left, "<" | "#<", right] => left < right,
        [left, "#>", right] => left > right,
        [left, "#=<", right] => left <= right,
        [left, ">=" | "#>=", right] => left >= right,
        [atom] if atom.starts_with("d(") => true,
        _ => return None,
    })
}

fn ground(rules: &[Rule], domain: &[&str]) -> (Vec<String>, Vec<Masks>) {
    let mut atoms: Vec<String> = Vec::new();
    let mut bit = |atom: &str| {
        let known = atoms.iter().position(|known| known == atom);
        1 << known.unwrap_or_else(|| (atoms.len(), atoms.push(atom.to_owned())).0)
    };
    let mut ground = Vec::new();
    for (x, y) in domain
        .iter()
        .flat_map(|x| domain.iter().map(move |y| (x, y)))
    {
        for rule in rules {
            let instance = |text: &String| text.replace('X', x).replace('Y', y);
            let body: Vec<String> = rule.body.iter().map(instance).collect();
            if body.iter().all(|literal| evaluate(literal) != Some(false)) {
                let head = if rule.head.is_empty() {
                    0
                } else {
                    bit(&instance(&rule.head))
                };
                let mut masks = Masks {
                    head,
                    positive: 0,
                    negative: 0,
                };
                for literal in body.iter().filter(|literal| evaluate(literal).is_none()) {
                    match literal.strip_prefix("not ") {
                        Some(atom) => masks.negative |= bit(atom),
                        None => masks.positive |= bit(literal),
                    }
                }
                ground.push(masks);
            }
        }
    }
    (atoms, ground)
}

/// The stable models, by their definition.
fn stable_models(rules: &[Rule], domain: &[&str]) -> Vec<Vec<String>> {
    let (atoms, ground) = ground(rules, domain);
    let is_stable = |&set: &u32| {
        let fired = |within: u32| {
            ground
                .iter()
                .filter(move |rule| rule.negative & set == 0 && rule.positive & !within == 0)
        };
        let least = || {
            atoms.iter().fold(0, |derived, _| {
                fired(derived).fold(derived, |all, rule| all | rule.head)
            })
        };
        fired(set).all(|rule| rule.head & set != 0) && least() == set
    };
    let named = |set: u32| {
        let held = atoms
            .iter()
            .enumerate()
            .filter(|(bit, _)| set >> bit & 1 == 1)
            .map(|(_, atom)| atom.clone());
        held.chain(["d(1)", "d(2)"].map(String::from))
            .collect::<Vec<_>>()
    };
    let is_consistent =
        |model: &Vec<String>| !model.iter().any(|atom| model.contains(&format!("-{atom}")));
    (0..1 << atoms.len())
        .filter(is_stable)
        .map(named)
        .filter(is_consistent)
        .collect()
}

/// Whether some model has the goal, and all the ground literals of an answer's partial model.
fn extends(models: &[Vec<String>], goal: &str, answer: &Answer) -> bool {
    let ground = answer
        .model
        .iter()
        .map(String::as_str)
        .filter(|literal| !literal.contains(['_', '|']));
    models.iter().any(|model| {
        ground
            .clone()
            .chain(goal.split(", "))
            .all(|literal| satisfies(model, literal))
    })
}

/// The first answers, and whether there are no others. Without `is_finite` the search may not end,
/// and is stopped after a while.
fn search(
    program: &Program,
    goal: &str,
    options: &mut Options,
    is_finite: bool,
) -> (Vec<Answer>, bool) {
    options.control = Control::default();
    let ((_running, ended), control) = (mpsc::channel::<()>(), options.control.clone());
    if !is_finite {
        std::thread::spawn(move || {
            _ = ended.recv_timeout(Duration::from_millis(40));
            control.stop(StopReason::TimeLimit);
        });
    }
    let mut answers = program.ask(goal, options).unwrap();
    let found = answers.by_ref().take(if is_finite { 3 } else { 1 });
    let found = found.filter(|answer| !matches!(answer, Err(Error::Stopped(_))));
    (found.map(Result::unwrap).collect(), answers.is_complete())
}

/// Makes each variable of a rule numeric, and may compare it with 1.
fn bound_variables(random: &mut Random, rule: &mut Rule) {
    for variable in ["X", "Y"]
        .into_iter()
        .filter(|variable| rule.mentions(variable))
        .collect::<Vec<_>>()
    {
        let comparison = random.pick(&["#< 1", "#> 1", "#=< 1", "#>= 1", "#>= 0", "#>= 0"]);
        rule.body.insert(
            random.below(rule.body.len() + 1),
            format!("{variable} {comparison}"),
        );
        rule.body.insert(0, format!("{variable} #>= 0"));
    }
}

/// Checks one program against several goals, and returns how many of them were left undecided.
fn compare(seed: u64, vocabulary: &[(&str, usize)], domain: &[&str]) -> usize {
    let mut random = Random::new(seed);
    let mut rules = random_program::program(&mut random, vocabulary, domain.len() == 2);
    if domain == RATIONALS {
        rules
            .iter_mut()
            .for_each(|rule| bound_variables(&mut random, rule));
    }
    let (text, models) = (random_program::text(&rules), stable_models(&rules, domain));
    let program = load(&text).unwrap();
    let mut options = Options::default();
    options.justification = seed.is_multiple_of(4).then_some(Detail::Full);
    let mut undecided = 0;
    for round in 0..4 {
        let terms: &[&str] = if round < 2 {
            &["1", "2"]
        } else {
            &["X", "X", "1"]
        };
        let literals: Vec<String> = (0..=round % 2)
            .map(|_| random_program::literal(&mut random, vocabulary, terms))
            .collect();
        for value in ["1", "2"].into_iter().take(1 + round / 2) {
            let (open, closed) = (literals.join(", "), literals.join(", ").replace('X', value));
            let goal = format!("{open}, X = {value}");
            let context = format!("seed {seed}:\n{text}?- {goal}.");
            let (found, is_complete) = search(&program, &goal, &mut options, domain.len() == 2);
            for answer in &found {
                assert!(
                    extends(&models, &closed, answer),
                    "{context}\n{:?}",
                    answer.model
                );
            }
            if found.is_empty() && is_complete {
                assert!(
                    !extends(&models, &closed, &Answer::default()),
                    "{context}\nhas an answer"
                );
            }
            undecided += usize::from(found.is_empty() && !is_complete);
        }
    }
    undecided
}

#[test]
fn propositional_programs() {
    seeds(1500)
        .for_each(|seed| assert_eq!(compare(seed, PROPOSITIONAL, &["1", "2"]), 0, "seed {seed}"));
}

#[test]
fn programs_that_can_be_grounded() {
    seeds(600)
        .for_each(|seed| assert_eq!(compare(seed, RELATIONAL, &["1", "2"]), 0, "seed {seed}"));
}

/// With one argument a predicate and two variables a rule, three unnamed constants stand for all.
#[test]
fn programs_whose_variables_range_over_all_terms() {
    let undecided: usize = seeds(200)
        .map(|seed| compare(seed, MONADIC, &["1", "2", "3", "4", "5"]))
        .sum();
    assert!(
        undecided < seeds(200).count(),
        "{undecided} goals are undecided"
    );
}

#[test]
fn programs_whose_variables_range_over_the_rationals() {
    let undecided: usize = seeds(100)
        .map(|seed| compare(seed, MONADIC, RATIONALS))
        .sum();
    assert!(
        undecided < seeds(100).count(),
        "{undecided} goals are undecided"
    );
}
