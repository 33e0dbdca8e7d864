//! Each method against brute force. Small theories never reach them through the solver, whose
//! engine is done first.

use super::system::{Entry, Row};
use super::*;
use crate::engine::Tuning;
use crate::literal::{Term, normalise_clause, normalise_terms};
use crate::random::Random;

fn holds(lit: Lit, values: &[bool]) -> bool {
    values[lit.var().index()] == lit.is_positive()
}

fn assignments(variables: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << variables).map(move |bits| (0..variables).map(|var| bits >> var & 1 == 1).collect())
}

fn satisfies(system: &System, values: &[bool]) -> bool {
    let meets = |Row { entries, range }| {
        let weights = entries
            .iter()
            .filter(|entry: &&Entry| holds(entry.lit, values));
        (range.lower..=range.upper).contains(&weights.map(|entry| entry.weight).sum())
    };
    !system.contradictory && system.rows().all(meets)
}

fn solutions(system: &System) -> Vec<Vec<bool>> {
    assignments(system.variables)
        .filter(|values| satisfies(system, values))
        .collect()
}

fn is_model(theory: &Theory, values: &[bool]) -> bool {
    let clauses_hold =
        (theory.clauses.iter()).all(|lits| lits.iter().any(|&lit| holds(lit, values)));
    let sums_hold = theory.sums.iter().all(|sum| {
        let weights = sum.terms.iter().filter(|term| holds(term.lit, values));
        (sum.lower..=sum.upper).contains(&weights.map(|term| term.weight).sum())
            == holds(sum.lit, values)
    });
    values[0] && clauses_hold && sums_hold
}

fn random_theory(random: &mut Random) -> Theory {
    let variables = 4 + random.below(5);
    let lit = |random: &mut Random| {
        Var::new(1 + random.below(variables)).with_value(random.below(3) == 0)
    };
    let mut theory = Theory {
        roles: vec![Role::Body; variables + 1],
        ..Theory::default()
    };
    for _ in 0..random.below(14) {
        let (length, keep) = [(2, true), (2, true), (3, false), (4, false)][random.below(4)];
        let mut lits = (0..length).map(|_| lit(random).signed(keep)).collect();
        if normalise_clause(&mut lits) {
            theory.clauses.push(&lits);
        }
    }
    for _ in 0..random.below(3) {
        let heaviest = [1, 4, 1 << 20][random.below(3)];
        let term = |_| Term {
            lit: lit(random),
            weight: 1 + random.below(heaviest) as i64,
        };
        let mut terms = (0..5).map(term).collect();
        normalise_terms(&mut terms);
        let lower = random.below(2 * heaviest + 1) as i128;
        let name = [Lit::TRUE, Lit::FALSE, lit(random)][random.below(3)];
        theory.add_sum(
            name,
            lower,
            lower + random.below(3 * heaviest) as i128,
            terms,
        );
    }
    theory
}

/// The distinct values that assignments give to some of their variables.
fn projected(all: &[Vec<bool>], onto: impl Iterator<Item = usize> + Clone) -> Vec<Vec<bool>> {
    let project = |values: &Vec<bool>| onto.clone().map(|var| values[var]).collect();
    let mut projections: Vec<_> = all.iter().map(project).collect();
    projections.sort();
    projections.dedup();
    projections
}

#[test]
fn every_rewriting_keeps_the_models() {
    let (mut inlined, mut merged) = (0, 0);
    for seed in 0..1500 {
        let theory = random_theory(&mut Random::new(seed));
        let config = Config::default();
        let mut engine = Engine::new(&theory, Tuning::new(&config, 0), config.control);
        if !engine.settle() {
            continue;
        }
        let models: Vec<_> = assignments(theory.variables())
            .filter(|values| is_model(&theory, values))
            .collect();
        let plain = System::of(&theory, engine.trail());
        let shorter = inline::inline_names(&plain, |var| var.index() % 3 > 0);
        let (tightened, grown) = (
            cliques::tighten_clauses(&plain),
            cliques::grow_cliques(&plain),
        );
        inlined += usize::from(shorter.is_some());
        merged += usize::from(grown.as_ref().is_some_and(|grown| {
            grown.rows().filter(|row| row.counts()).count()
                > plain.rows().filter(|row| row.counts()).count()
        }));
        for system in [Some(plain), shorter, tightened, grown]
            .into_iter()
            .flatten()
        {
            let expected = projected(&models, system.origins.iter().map(|var| var.index()));
            assert_eq!(
                projected(&solutions(&system), 0..system.origins.len()),
                expected,
                "seed {seed}"
            );
        }
    }
    assert!(inlined > 100 && merged > 20, "{inlined} {merged}");
}

/// Short rows and one long one, about as likely to have a solution as not.
fn random_system(random: &mut Random, variables: usize) -> System {
    let mut system = System::default();
    system.variables = variables;
    let heaviest = [1, 1, 5, 1 << 24][random.below(4)];
    for row in 0..variables / 2 + random.below(variables) {
        let percent = if row == 0 { 90 } else { 40 };
        let mut entries = Vec::new();
        for var in (0..system.variables).map(Var::new) {
            if random.below(100) < percent {
                let (lit, weight) = (
                    var.with_value(random.below(5) > 0),
                    1 + random.below(heaviest) as i32,
                );
                entries.push(Entry { lit, weight });
            }
        }
        let total: i64 = entries.iter().map(|entry| i64::from(entry.weight)).sum();
        let (lower, upper) = match random.below(6) {
            _ if row == 0 => (0, total / 2),
            0 if heaviest == 1 => (1, 1),
            1 => (total / 4, total * 2 / 3),
            2 => (0, total / 2),
            _ => (total / 3 + 1, total),
        };
        system.add(&mut entries, lower, upper);
    }
    system
}

/// Runs a method on random systems, and returns how often it refuted, solved and gave up.
fn check(build: Build, steps: usize, counters: &mut Statistics) -> [usize; 3] {
    let mut tally = [0; 3];
    for seed in 0..1000 {
        let system = random_system(&mut Random::new(seed), 7 + seed as usize % 4);
        if system.contradictory {
            continue;
        }
        let is_satisfiable =
            assignments(system.variables).any(|values| satisfies(&system, &values));
        let mut method = build(&system, seed);
        match (0..steps).find_map(|_| method.step(&system, counters)) {
            Some(Verdict::Refuted) => {
                assert!(!is_satisfiable, "seed {seed}");
                tally[0] += 1;
            }
            Some(Verdict::Solved(values)) => {
                assert!(satisfies(&system, &values), "seed {seed}");
                tally[1] += 1;
            }
            Some(Verdict::GaveUp) | None => tally[2] += usize::from(is_satisfiable),
        }
    }
    tally
}

#[test]
fn cutting_planes_agree_with_brute_force() {
    let mut counters = Statistics::default();
    let [refuted, solved, missed] = check(build::<Cutting>, 10_000, &mut counters);
    assert!(
        refuted > 100 && solved > 100 && missed == 0,
        "{refuted} {solved} {missed}"
    );
    assert!(counters.cutting_planes > 100);
}

#[test]
fn the_relaxation_agrees_with_brute_force() {
    let mut counters = Statistics::default();
    let [refuted, solved, missed] = check(build::<Relaxation>, 10_000, &mut counters);
    assert!(
        refuted > 100 && solved > 100 && missed < 10,
        "{refuted} {solved} {missed}"
    );
    assert!(counters.pivots > 1000 && counters.relaxation_branches > 1000);
}

#[test]
fn both_complete_methods_agree_on_larger_systems() {
    let mut counters = Statistics::default();
    for seed in 0..150 {
        let system = random_system(&mut Random::new(seed), 26);
        let [cut, relaxed] = [build::<Cutting>, build::<Relaxation>].map(|build| {
            let mut method = build(&system, seed);
            match std::iter::repeat_with(|| method.step(&system, &mut counters))
                .flatten()
                .next()
            {
                Some(Verdict::Solved(values)) => {
                    Some(system.contradictory || satisfies(&system, &values))
                }
                _ => None,
            }
        });
        assert!(cut == relaxed && cut != Some(false), "seed {seed}");
    }
    assert!(counters.cutting_planes > 1000, "{counters:?}");
}

#[test]
fn the_walk_finds_solutions_and_nothing_else() {
    let [refuted, solved, missed] = check(build::<Walk>, 500, &mut Statistics::default());
    assert!(
        refuted == 0 && solved > 100 && missed < solved / 10,
        "{solved} {missed}"
    );
}

/// Three colours for four nodes; sometimes with a row that treats one colour differently.
fn random_colouring(random: &mut Random) -> System {
    let mut system = System::default();
    (system.variables, system.origins) = (12, (0..12).map(Var::new).collect());
    let lit = |node: usize, colour: usize| Var::new(3 * node + colour).positive();
    let (most, shift) = (
        1 + random.below(2) as i64,
        usize::from(random.below(5) == 0),
    );
    for node in 0..4 {
        system.add(
            &mut [0, 1, 2].map(|colour| Entry::unit(lit(node, colour))),
            1,
            most,
        );
        for other in (0..node).filter(|_| random.below(3) > 0) {
            let shifted = |colour: usize| (colour + shift * other) % 3;
            (0..3).for_each(|colour| {
                system.add_exclusive(&[lit(other, shifted(colour)), lit(node, colour)])
            });
        }
    }
    if random.below(3) == 0 {
        system.add_exclusive(&[
            lit(0, random.below(3)),
            lit(1 + random.below(3), random.below(3)),
        ]);
    }
    system
}

#[test]
fn every_solution_has_a_renaming_that_keeps_the_values_in_order() {
    let (mut found, mut excluded) = (0, 0);
    for seed in 0..200 {
        let system = random_colouring(&mut Random::new(seed));
        let Some(symmetry) = Symmetry::find(&system) else {
            continue;
        };
        found += 1;
        let is_ordered = |values: &[bool]| {
            (symmetry.clauses()).all(|lits| lits.iter().any(|&lit| holds(lit, values)))
        };
        for mut values in solutions(&system) {
            excluded += usize::from(!is_ordered(&values));
            symmetry.normalise(&mut values);
            assert!(
                satisfies(&system, &values) && is_ordered(&values),
                "seed {seed}"
            );
        }
    }
    assert!(
        (80..190).contains(&found) && excluded > 1000,
        "{found} {excluded}"
    );
}
