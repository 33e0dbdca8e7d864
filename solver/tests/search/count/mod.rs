//! Counting against the definition, against enumeration, and against closed formulas.

mod programs;

use crate::generate::{Dice, Features, program, seeds};
use crate::oracle::{self, Set};
use crate::run::{next_model, solver};
use cardinal_formats::{Atom, Literal, Program, Statement, StopReason, Weighted};
use cardinal_solver::Technique::{
    BitParallel, CountCache, CountRace, Elimination, Equivalence, TreeDecomposition,
};
use cardinal_solver::{Config, Count, CountOptions, OptMode, Sampler, Technique, count};
use dashu_int::UBig;
use programs::{
    Builder, fibonacci, independent_sets_of_path, local_program, network, queens, with_hidden_atom,
};
use std::collections::{BTreeMap, BTreeSet};

fn without(techniques: &[Technique]) -> Config {
    Config {
        disabled: techniques.iter().copied().collect(),
        ..Config::default()
    }
}

/// Each search on its own, with and without what goes before it; then everything together.
fn configurations() -> [Config; 5] {
    [
        without(&[CountRace]),
        without(&[CountRace, BitParallel]),
        without(&[CountRace, TreeDecomposition, Elimination, Equivalence]),
        without(&[
            CountRace,
            TreeDecomposition,
            Elimination,
            Equivalence,
            BitParallel,
        ]),
        Config::default(),
    ]
}

fn counted(program: &Program, config: &Config, options: &CountOptions) -> Count {
    let count = count(program, config, options).unwrap();
    assert!(count.exact && count.stopped.is_none());
    count
}

fn models(program: &Program, config: &Config) -> UBig {
    counted(program, config, &CountOptions::default()).models
}

fn drawn(sampler: &mut Sampler, atoms: u32) -> Vec<Literal> {
    assert!(sampler.draw());
    let value = |atom: Atom| match sampler.is_true(atom.positive()) {
        true => atom.positive(),
        false => atom.negative(),
    };
    (1..=atoms).map(Atom::new).map(value).collect()
}

fn as_set(model: &[Literal]) -> Set {
    (model.iter().rev()).fold(0, |set, literal| {
        set << 1 | Set::from(literal.is_positive())
    })
}

fn enumerated(program: &Program, project: bool) -> UBig {
    let config = Config {
        project,
        opt_mode: OptMode::AllOptima,
        ..Config::default()
    };
    let (mut solver, mut found) = (solver(program, config), 0u64);
    while next_model(&mut solver) {
        found += u64::from(!solver.optimises() || solver.is_proven_optimal());
    }
    found.into()
}

fn features(seed: u64) -> Features {
    Features {
        minimize: seed % 4 >= 2,
        project: seed % 2 == 1,
    }
}

#[test]
fn counts_and_samples_agree_with_the_definition() {
    for seed in seeds(600) {
        let (program, project) = (program(seed, features(seed)), features(seed).project);
        let dice = &mut Dice::new(!seed);
        let assumed = dice.below(3) * u32::from(dice.chance(30) && program.max_atom() > 0);
        let options = CountOptions {
            assumptions: dice.literals(assumed, program.max_atom(), 50),
            ..CountOptions::default()
        };
        let all = oracle::models_assuming(&program, &options.assumptions);
        let optimal = oracle::optimal(&program, all);
        let projections: BTreeSet<_> = optimal
            .iter()
            .map(|&m| oracle::projection(&program, m))
            .collect();
        let expected = if project {
            projections.len()
        } else {
            optimal.len()
        };
        let costs = optimal.first().map(|&model| oracle::costs(&program, model));
        for config in configurations().map(|config| Config { project, ..config }) {
            let count = counted(&program, &config, &options);
            assert_eq!(count.models, expected.into(), "seed {seed}");
            assert_eq!(
                count.costs,
                costs.clone().unwrap_or_default(),
                "seed {seed}"
            );
            let mut sampler = Sampler::new(&program, &config, &options).unwrap();
            assert_eq!(sampler.draw(), expected > 0, "seed {seed}");
            for _ in 0..expected.min(4) {
                let model = as_set(&drawn(&mut sampler, program.max_atom()));
                assert!(optimal.contains(&model), "seed {seed}");
            }
        }
    }
}

#[test]
fn counts_agree_with_enumeration() {
    for seed in seeds(200) {
        let program = local_program(seed, features(seed));
        let project = features(seed).project;
        let expected = enumerated(&program, project);
        // Every third run has room for only a few entries.
        let mut options = CountOptions::default();
        if seed % 3 == 0 {
            options.memory = 2000;
        }
        for config in configurations().map(|config| Config { project, ..config }) {
            assert_eq!(
                counted(&program, &config, &options).models,
                expected,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn reachability_agrees_with_enumeration() {
    for seed in seeds(80) {
        let program = network(seed);
        let expected = enumerated(&program, false);
        for config in configurations()
            .into_iter()
            .chain([without(&[CountRace, CountCache])])
        {
            assert_eq!(models(&program, &config), expected, "seed {seed}");
        }
    }
}

/// Hard enough to learn from, in blocks that fall apart once a few shared atoms are decided.
#[test]
fn learning_leaves_the_cache_sound() {
    let mut conflicts = 0;
    for seed in seeds(150) {
        let dice = &mut Dice::new(seed);
        let mut builder = Builder::default();
        let shared = builder.choices(5);
        for _ in 0..4 {
            let block = builder.choices(7);
            for _ in 0..28 {
                let mut body: Vec<Literal> = (0..3)
                    .map(|_| block[dice.below(7) as usize].positive())
                    .collect();
                body.push(shared[dice.below(5) as usize].positive());
                body.iter_mut()
                    .filter(|_| dice.chance(50))
                    .for_each(|one| *one = !*one);
                builder.rule(&[], &body);
            }
        }
        let learning = without(&[CountRace, BitParallel]);
        let count = counted(&builder.program, &learning, &CountOptions::default());
        assert_eq!(
            count.models,
            models(&builder.program, &without(&[CountRace])),
            "seed {seed}"
        );
        conflicts += count.statistics.conflicts;
    }
    assert!(conflicts > 500);
}

/// The searches part ways only on programs too long to enumerate: one of them keeps a tail.
#[test]
fn long_programs_are_counted_alike_by_every_search() {
    for seed in seeds(18) {
        let dice = &mut Dice::new(seed);
        let (mut builder, length) = (Builder::default(), 30 + dice.below(30));
        let edges: Vec<_> = (0..2 * length)
            .map(|at| (at / 2, at / 2 + 1 + at % 2 * dice.below(3)))
            .collect();
        let reached = builder.reachability(length + 3, &edges, seed % 2 == 0);
        let chosen: Vec<Atom> = (length + 4..=builder.atoms).map(Atom::new).collect();
        for (node, near) in reached
            .iter()
            .zip(chosen.chunks(2).zip(chosen.windows(4).step_by(2)))
        {
            match dice.below(8) {
                0..=2 => builder.rule(&[], &[node.negative()]),
                3 => builder.require(1, 3, near.1),
                4 => builder.rule(&[], &[near.0[0].positive(), near.1[3].positive()]),
                _ => {}
            }
        }
        if seed % 3 == 0 {
            let few: Vec<Atom> = chosen.iter().copied().step_by(2).collect();
            builder.require(length - 2, length, &few);
        }
        let projected = Config {
            project: true,
            ..without(&[CountRace, BitParallel])
        };
        let (program, config) = (&builder.program, without(&[CountRace, BitParallel]));
        let mut sampler = Sampler::new(program, &config, &CountOptions::default()).unwrap();
        let hidden = with_hidden_atom(program);
        assert_eq!(
            sampler.count().models,
            models(&hidden, &projected),
            "seed {seed}"
        );
        if !sampler.count().models.is_zero() {
            let options = CountOptions {
                assumptions: drawn(&mut sampler, program.max_atom()),
                ..CountOptions::default()
            };
            assert_eq!(
                counted(program, &config, &options).models,
                UBig::ONE,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn interchangeable_values_are_counted_once() {
    let mut saved = 0;
    for seed in seeds(150) {
        let dice = &mut Dice::new(seed);
        let mut builder = Builder::default();
        let (nodes, colours) = (4 + dice.below(6), 3 + dice.below(3));
        let table: Vec<Vec<Atom>> = (0..nodes).map(|_| builder.choices(colours)).collect();
        table.iter().for_each(|row| builder.require(1, 1, row));
        if dice.chance(30) {
            builder.rule(&[], &[table[0][0].positive()]);
        }
        for _ in 0..2 * nodes {
            let rows: Vec<_> = (0..3).map(|_| &table[dice.below(nodes) as usize]).collect();
            // Now and then a constraint leaves the first colour out, or the last.
            let skipped = dice.chance(4).then(|| dice.below(2) * (colours - 1));
            let form = dice.below(8);
            for colour in (0..colours).filter(|&colour| Some(colour) != skipped) {
                let cells: Vec<Atom> = rows.iter().map(|row| row[colour as usize]).collect();
                let column: Vec<Atom> = table.iter().map(|row| row[colour as usize]).collect();
                match form {
                    0 => builder.require(0, nodes / 2, &column),
                    1 => builder.require(0, 2, &cells),
                    _ if cells[0] == cells[1] => {}
                    _ => builder.require(0, 1, &cells[..2]),
                }
            }
        }
        let [with, without] = [
            without(&[CountRace]),
            without(&[CountRace, Technique::CountSymmetry]),
        ]
        .map(|config| counted(&builder.program, &config, &CountOptions::default()));
        assert_eq!(with.models, without.models, "seed {seed}");
        saved += u32::from(2 * with.statistics.branches < without.statistics.branches);
    }
    assert!(saved > 30);
}

#[test]
fn samples_are_uniform() {
    let mut tested = 0;
    for seed in seeds(120) {
        let Features { project, .. } = features(seed);
        let program = local_program(seed, features(seed));
        let config = Config {
            project,
            seed,
            ..configurations()[seed as usize / 4 % 4].clone()
        };
        let mut sampler = Sampler::new(&program, &config, &CountOptions::default()).unwrap();
        let Ok(cells @ 4..=150) = usize::try_from(&sampler.count().models) else {
            continue;
        };
        let projected = |literal: &Literal| {
            let names =
                |one| matches!(one, Statement::Project(atoms) if atoms.contains(&literal.atom()));
            !project || program.statements().any(names)
        };
        let kept: Vec<bool> = drawn(&mut sampler, program.max_atom())
            .iter()
            .map(projected)
            .collect();
        let mut tally = BTreeMap::<Vec<bool>, f64>::new();
        for _ in 0..30 * cells {
            let model = drawn(&mut sampler, program.max_atom());
            let cell = model
                .iter()
                .zip(&kept)
                .map(|(one, &kept)| kept && one.is_positive());
            *tally.entry(cell.collect()).or_default() += 1.0;
        }
        assert_eq!(tally.len(), cells, "seed {seed}");
        let chi_square: f64 = tally
            .values()
            .map(|seen| (seen - 30.0).powi(2) / 30.0)
            .sum();
        let freedom = cells as f64 - 1.0;
        assert!(
            chi_square < freedom + 5.0 * (2.0 * freedom).sqrt() + 10.0,
            "seed {seed}"
        );
        tested += 1;
    }
    assert!(tested >= 20);
}

#[test]
fn a_long_path_needs_no_deep_stack() {
    let program = independent_sets_of_path(100_000).program;
    let mut sampler = Sampler::new(&program, &Config::default(), &CountOptions::default()).unwrap();
    assert_eq!(sampler.count().models, fibonacci(100_002));
    let model = drawn(&mut sampler, 100_000);
    assert!(
        model
            .windows(2)
            .all(|pair| !pair[0].is_positive() || !pair[1].is_positive())
    );
    let in_order = without(&[TreeDecomposition]);
    assert_eq!(
        models(&independent_sets_of_path(3000).program, &in_order),
        fibonacci(3002)
    );
}

#[test]
fn optimal_models_of_a_narrow_program_are_not_enumerated() {
    // Each of the 60 triples has three ways to meet its minimum, bar the ends that touch.
    let mut builder = Builder::default();
    let atoms = builder.choices(180);
    atoms
        .chunks(3)
        .for_each(|triple| builder.require(1, 3, triple));
    for pair in atoms[2..179].chunks(3) {
        builder.rule(&[], &[pair[0].positive(), pair[1].positive()]);
    }
    let term = |atom: &Atom| Weighted {
        literal: atom.positive(),
        weight: 1,
    };
    let terms: Vec<_> = atoms.iter().map(term).collect();
    builder.add(Statement::Minimize {
        priority: 0,
        terms: &terms,
    });
    let count = counted(
        &builder.program,
        &Config::default(),
        &CountOptions::default(),
    );
    assert_eq!((count.models, count.costs), (fibonacci(122), vec![60]));
}

#[test]
fn connected_subgraphs_of_a_grid_share_their_frontiers() {
    let width = 3;
    let count = |length: u32| {
        let across = (0..width * length)
            .filter(|node| node % width > 0)
            .map(|node| (node - 1, node));
        let along = (width..width * length).map(|node| (node - width, node));
        let mut builder = Builder::default();
        let edges: Vec<_> = across.chain(along).collect();
        for node in builder.reachability(width * length, &edges, true) {
            builder.rule(&[], &[node.negative()]);
        }
        counted(
            &builder.program,
            &without(&[CountRace]),
            &CountOptions::default(),
        )
    };
    assert_eq!(count(3).models, 431u32.into());
    let (short, long) = (count(15).statistics, count(30).statistics);
    assert!(long.branches < 3 * short.branches);
}

#[test]
fn a_lone_sum_is_counted_by_formula() {
    let mut builder = Builder::default();
    let atoms = builder.choices(2000);
    builder.require(2, 2, &atoms);
    let count = counted(
        &builder.program,
        &Config::default(),
        &CountOptions::default(),
    );
    assert_eq!(count.models, (2000u32 * 1999 / 2).into());
    assert_eq!(count.statistics.branches, 0);
}

#[test]
fn queens_are_counted_where_caching_does_not_pay() {
    for config in [Config::default(), without(&[CountRace, BitParallel])] {
        assert_eq!(models(&queens(8), &config), 92u32.into());
    }
    assert_eq!(models(&queens(11), &Config::default()), 2680u32.into());
}

#[test]
fn a_part_that_enumeration_finishes_first_is_sampled_too() {
    let (program, config) = (queens(10), without(&[BitParallel]));
    let mut sampler = Sampler::new(&program, &config, &CountOptions::default()).unwrap();
    assert_eq!(sampler.count().models, 724u32.into());
    assert_eq!(sampler.count().statistics.enumerated_parts, 1);
    let samples: BTreeSet<Vec<Literal>> = (0..256).map(|_| drawn(&mut sampler, 100)).collect();
    // So many uniform draws give 216 different models, give or take 5.
    assert!((196..=236).contains(&samples.len()));
    for assumptions in samples.into_iter().step_by(20) {
        let options = CountOptions {
            assumptions,
            ..CountOptions::default()
        };
        assert_eq!(counted(&program, &config, &options).models, UBig::ONE);
    }
}

#[test]
fn a_limit_gives_a_lower_bound() {
    let program = queens(9);
    for config in configurations() {
        for (limit, models, exact) in [(10u32, 10u32, false), (351, 351, false), (353, 352, true)] {
            let options = CountOptions {
                limit: Some(limit.into()),
                ..CountOptions::default()
            };
            let count = count(&program, &config, &options).unwrap();
            assert_eq!(
                (count.models, count.exact, count.stopped),
                (models.into(), exact, None)
            );
        }
    }
}

#[test]
fn limits_never_overstate() {
    for seed in seeds(80) {
        let program = local_program(seed, Features::default());
        let all = models(&program, &Config::default());
        let limit = UBig::from(1 + Dice::new(seed).below(300));
        let options = CountOptions {
            limit: Some(limit.clone()),
            ..CountOptions::default()
        };
        for config in configurations() {
            let count = count(&program, &config, &options).unwrap();
            assert_eq!(&count.models, (&all).min(&limit), "seed {seed}");
            assert!(all == limit || count.exact == (all < limit), "seed {seed}");
        }
    }
}

#[test]
fn a_stopped_count_is_marked() {
    let config = Config::default();
    config.control.stop(StopReason::TimeLimit);
    let count = count(&queens(8), &config, &CountOptions::default()).unwrap();
    assert_eq!(
        (count.exact, count.stopped),
        (false, Some(StopReason::TimeLimit))
    );
    let mut sampler = Sampler::new(&queens(8), &config, &CountOptions::default()).unwrap();
    assert!(!sampler.draw());
}
