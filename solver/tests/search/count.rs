//! Counting against the definition, against enumeration, and against closed formulas.

use crate::generate::{Dice, Features, program, seeds};
use crate::oracle::{self, Set};
use crate::run::{next_model, solver};
use cardinal_formats::{Atom, Body, Head, Literal, Program, Sink, Statement, StopReason, Weighted};
use cardinal_solver::Technique::{
    BitParallel, CountCache, CountRace, Elimination, Equivalence, TreeDecomposition,
};
use cardinal_solver::{Config, Count, CountOptions, OptMode, Sampler, Technique, count};
use dashu_int::UBig;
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

/// A program under construction.
#[derive(Default)]
struct Builder {
    program: Program,
    atoms: u32,
}

impl Builder {
    fn add(&mut self, statement: Statement<'_>) {
        self.program.add(statement).unwrap();
    }

    fn atoms(&mut self, count: u32) -> Vec<Atom> {
        self.atoms += count;
        (self.atoms - count + 1..=self.atoms)
            .map(Atom::new)
            .collect()
    }

    fn choices(&mut self, count: u32) -> Vec<Atom> {
        let atoms = self.atoms(count);
        self.add(Statement::Free(&atoms));
        atoms
    }

    fn rule(&mut self, heads: &[Atom], body: &[Literal]) {
        let (head, body) = (Head::Disjunction(heads), Body::All(body));
        self.add(Statement::Rule { head, body });
    }

    fn cardinality(&mut self, lower: u32, upper: u32, atoms: &[Atom]) -> Literal {
        let atom = self.atoms(1)[0];
        let literals: Vec<Literal> = atoms.iter().map(|atom| atom.positive()).collect();
        self.add(Statement::Cardinality {
            atom,
            lower,
            upper,
            literals: &literals,
        });
        atom.positive()
    }

    fn require(&mut self, lower: u32, upper: u32, atoms: &[Atom]) {
        let holds = self.cardinality(lower, upper, atoms);
        self.rule(&[], &[!holds]);
    }

    /// Chooses edges, and returns for each node whether the first reaches it.
    fn reachability(&mut self, nodes: u32, edges: &[(u32, u32)], undirected: bool) -> Vec<Atom> {
        let reached = self.atoms(nodes);
        self.rule(&reached[..1], &[]);
        for &(from, to) in edges {
            let edge = self.choices(1)[0].positive();
            for (from, to) in [(from, to), (to, from)]
                .into_iter()
                .take(1 + usize::from(undirected))
            {
                self.rule(
                    &[reached[to as usize]],
                    &[reached[from as usize].positive(), edge],
                );
            }
        }
        reached
    }
}

fn independent_sets_of_path(length: u32) -> Builder {
    let mut builder = Builder::default();
    for pair in builder.choices(length).windows(2) {
        builder.rule(&[], &[pair[0].positive(), pair[1].positive()]);
    }
    builder
}

fn fibonacci(position: u32) -> UBig {
    (0..position)
        .fold((UBig::ZERO, UBig::ONE), |(a, b), _| (b.clone(), a + b))
        .0
}

fn queens(size: usize) -> Program {
    let mut builder = Builder::default();
    let board = builder.choices((size * size) as u32);
    let line = |on: &dyn Fn(usize, usize) -> bool| -> Vec<Atom> {
        let squares = (0..size * size).filter(|square| on(square / size, square % size));
        squares.map(|square| board[square]).collect()
    };
    for at in 0..2 * size - 1 {
        if at < size {
            builder.require(1, 1, &line(&|row, _| row == at));
            builder.require(1, 1, &line(&|_, column| column == at));
        }
        builder.require(0, 1, &line(&|row, column| row + column == at));
        builder.require(0, 1, &line(&|row, column| row + size - 1 - column == at));
    }
    builder.program
}

/// A program of some thirty atoms whose statements are mostly local, so that it falls apart and
/// its remainders recur. It is too large for the oracle, and small enough to enumerate.
fn local_program(seed: u64, features: Features) -> Program {
    let dice = &mut Dice::new(seed);
    let mut builder = Builder::default();
    let size = 10 + dice.below(22);
    let atoms = builder.atoms(size);
    let (spread, recursive, odd) = (2 + dice.below(5), dice.below(100), dice.below(4));
    let mut free = 0;
    for at in 0..size {
        let near = |dice: &mut Dice| {
            atoms[((at + size + dice.below(2 * spread) - spread) % size) as usize]
        };
        let literals = |dice: &mut Dice, count: u32, positive: u32| -> Vec<Literal> {
            let literal = |_| match (near(dice), dice.chance(positive)) {
                (atom, true) => atom.positive(),
                (atom, false) => atom.negative(),
            };
            (0..count).map(literal).collect()
        };
        let own = atoms[at as usize];
        if free < 14 && !dice.chance(recursive * 2 / 3) {
            free += 1;
            builder.add(Statement::Free(&[own]));
        } else {
            for _ in 0..1 + dice.below(3) {
                let count = 1 + dice.below(2);
                let heads = [own, near(dice)];
                let width = 1 + usize::from(odd == 1 && dice.chance(30));
                builder.rule(&heads[..width], &literals(dice, count, 85));
            }
        }
        let terms: Vec<Weighted> = (literals(dice, 4, 75).into_iter())
            .map(|literal| Weighted {
                literal,
                weight: 1 + i64::from(dice.below(3)),
            })
            .collect();
        let members: Vec<Atom> = terms.iter().map(|term| term.literal.atom()).collect();
        match dice.below(24) {
            0..=3 => builder.rule(&[], &literals(dice, 3, 50)),
            4 => builder.rule(&[], &literals(dice, 2, 70)),
            5 => builder.require(dice.below(2), 1 + dice.below(2), &members),
            6 => {
                let holds = builder.cardinality(dice.below(3), 2, &members);
                builder.add(Statement::Clause(&[
                    holds,
                    own.positive(),
                    !terms[0].literal,
                ]));
            }
            7..=10 if odd == 2 => builder.add(Statement::Rule {
                head: Head::Disjunction(&[own]),
                body: Body::Sum {
                    bound: 3,
                    terms: &terms,
                },
            }),
            7..=14 if odd == 3 => builder.add(Statement::Edge {
                from: at / 3,
                to: (at / 3 + dice.below(3)).saturating_sub(1),
                condition: &[own.positive()],
            }),
            15..=17 if features.minimize => builder.add(Statement::Minimize {
                priority: dice.below(2).into(),
                terms: &terms[..2],
            }),
            _ => {}
        }
    }
    if dice.chance(25) {
        builder.require(dice.below(size / 2), size / 2, &atoms);
    }
    let projected: Vec<Atom> = atoms.iter().copied().filter(|_| dice.chance(60)).collect();
    builder.add(Statement::Project(&projected));
    builder.program
}

/// Reachability in a random strip, with some nodes that must, or must not, be reached.
fn network(seed: u64) -> Program {
    let dice = &mut Dice::new(seed);
    let nodes = 4 + dice.below(6);
    let edge = |at: u32| match (at % nodes, (at + 1 + dice.below(3)) % nodes) {
        (from, to) if dice.chance(30) => (to, from),
        edge => edge,
    };
    let edges: Vec<_> = (0..13).map(edge).collect();
    let mut builder = Builder::default();
    let reached = builder.reachability(nodes, &edges, dice.chance(60));
    let required = dice.below(120);
    for node in &reached[1..] {
        match () {
            () if dice.chance(required) => builder.rule(&[], &[node.negative()]),
            () if dice.chance(10) => builder.rule(&[], &[node.positive()]),
            () if dice.chance(20) => {
                let mut other = || reached[dice.below(nodes) as usize].positive();
                builder.rule(&[*node], &[other(), other()]);
            }
            () => {}
        }
    }
    builder.program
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

/// The same count under projection, which leaves the search without a tail: one more atom is
/// hidden, and always has a value to take.
fn with_hidden_atom(program: &Program) -> Program {
    let mut builder = Builder {
        program: program.clone(),
        atoms: program.max_atom(),
    };
    let all: Vec<Atom> = (1..=builder.atoms).map(Atom::new).collect();
    builder.add(Statement::Project(&all));
    let hidden = builder.choices(1)[0];
    let middle = all.len() / 2;
    builder.require(
        1,
        3,
        &[hidden, all[middle], all[middle + 1], all[middle + 2]],
    );
    builder.program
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
fn queens_are_counted_where_caching_does_not_pay() {
    for config in [Config::default(), without(&[CountRace, BitParallel])] {
        assert_eq!(models(&queens(8), &config), 92u32.into());
    }
    assert_eq!(models(&queens(11), &Config::default()), 2680u32.into());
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
