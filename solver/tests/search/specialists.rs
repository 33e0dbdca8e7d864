//! The methods that count, on programs that are hard enough to reach them.

use crate::generate::{Dice, seeds};
use crate::large::{Builder, queens};
use crate::run::{next_model, solver};
use cardinal_formats::{Atom, Literal, Program};
use cardinal_solver::{Config, Mode, Reuse, Solver, Statistics, Technique, count};

const METHODS: [Technique; 4] = [
    Technique::Relaxation,
    Technique::CuttingPlanes,
    Technique::Walk,
    Technique::Symmetry,
];

/// A solver for one model, with only these of the methods.
fn only(methods: &[Technique], program: &Program) -> Solver {
    let others = METHODS.into_iter().filter(|one| !methods.contains(one));
    let config = Config {
        reuse: Reuse::OneModel,
        disabled: others.collect(),
        ..Config::default()
    };
    solver(program, config)
}

fn refute(method: Technique, program: &Program) -> Statistics {
    let mut solver = only(&[method], program);
    assert!(!next_model(&mut solver));
    solver.statistics()
}

fn forbid_pairs(builder: &mut Builder, literals: &[Literal]) {
    for (at, &first) in literals.iter().enumerate() {
        (literals[..at].iter()).for_each(|&second| builder.rule(&[], &[first, second]));
    }
}

fn edges(dice: &mut Dice, nodes: u32, count: usize) -> Vec<(usize, usize)> {
    let pairs = std::iter::repeat_with(|| (dice.below(nodes) as usize, dice.below(nodes) as usize));
    pairs.filter(|(from, to)| from < to).take(count).collect()
}

fn one_pigeon_too_many(holes: usize) -> Program {
    let mut builder = Builder::default();
    let places = builder.free((holes + 1) * holes);
    (places.chunks(holes)).for_each(|pigeon| builder.between(1, 1, pigeon.iter().copied()));
    (0..holes)
        .for_each(|hole| builder.between(0, 1, places[hole..].iter().step_by(holes).copied()));
    builder.program
}

#[test]
fn pigeons_are_counted_however_they_are_written() {
    let mut spelt_out = Builder::default();
    let atoms = spelt_out.atoms(13 * 12);
    (atoms.chunks(12)).for_each(|pigeon| spelt_out.rule(pigeon, &[]));
    for hole in 0..12 {
        let guests: Vec<_> = atoms[hole..]
            .iter()
            .step_by(12)
            .map(|atom| atom.positive())
            .collect();
        forbid_pairs(&mut spelt_out, &guests);
    }
    for program in [&one_pigeon_too_many(20), &spelt_out.program] {
        assert!(refute(Technique::Relaxation, program).pivots > 0);
        assert!(refute(Technique::CuttingPlanes, program).cutting_planes > 0);
    }
}

#[test]
fn a_board_without_two_opposite_corners_has_no_tiling() {
    let (size, mut builder) = (14, Builder::default());
    let mut dominoes = vec![Vec::new(); size * size];
    let cells = 1..size * size - 1;
    for cell in cells.clone() {
        let neighbours = [
            ((cell + 1) % size > 0).then_some(cell + 1),
            Some(cell + size),
        ];
        for other in neighbours
            .into_iter()
            .flatten()
            .filter(|other| cells.contains(other))
        {
            let domino = builder.free(1)[0];
            dominoes[cell].push(domino);
            dominoes[other].push(domino);
        }
    }
    cells.for_each(|cell| builder.between(1, 1, dominoes[cell].iter().copied()));
    assert!(refute(Technique::Relaxation, &builder.program).pivots > 0);
    assert!(refute(Technique::CuttingPlanes, &builder.program).cutting_planes > 0);
}

#[test]
fn vertex_covers_agree_with_plain_search() {
    let (mut answers, mut pivots) = ([0; 2], 0);
    for seed in seeds(6) {
        let (mut builder, edges) = (Builder::default(), edges(&mut Dice::new(seed), 38, 95));
        let cover = builder.free(38);
        let most = 19 + seed as usize % 6;
        builder.between(0, most as u32, cover.iter().copied());
        (edges.iter()).for_each(|&(from, to)| builder.rule(&[], &[!cover[from], !cover[to]]));
        let expected = next_model(&mut only(&[], &builder.program));
        answers[usize::from(expected)] += 1;
        for &method in &METHODS[..3] {
            let mut solver = only(&[method], &builder.program);
            assert_eq!(next_model(&mut solver), expected, "seed {seed}");
            pivots += solver.statistics().pivots;
            if expected {
                let is_in = |node: usize| solver.is_true(cover[node]);
                assert!((0..38).filter(|&node| is_in(node)).count() <= most);
                assert!(edges.iter().all(|&(from, to)| is_in(from) || is_in(to)));
            }
        }
    }
    assert!(
        answers[0] > 0 && answers[1] > 0 && pivots > 0,
        "{answers:?}"
    );
}

/// Colours are guessed by disjunction. Returns the program, and each node's atoms.
fn colouring(nodes: usize, colours: usize, edges: &[(usize, usize)]) -> (Builder, Vec<Vec<Atom>>) {
    let mut builder = Builder::default();
    let nodes: Vec<_> = (0..nodes).map(|_| builder.atoms(colours)).collect();
    nodes.iter().for_each(|node| builder.rule(node, &[]));
    for &(from, to) in edges {
        for (first, second) in nodes[from].iter().zip(&nodes[to]) {
            builder.rule(&[], &[first.positive(), second.positive()]);
        }
    }
    (builder, nodes)
}

#[test]
fn colourings_agree_with_plain_search() {
    let (mut answers, mut ordered, mut moves) = ([0; 2], 0, 0);
    for seed in seeds(4) {
        let edges = edges(&mut Dice::new(seed), 100, 410 + 15 * (seed as usize % 4));
        let (builder, nodes) = colouring(100, 4, &edges);
        let expected = next_model(&mut only(&[], &builder.program));
        answers[usize::from(expected)] += 1;
        let mut solver = only(&METHODS, &builder.program);
        assert_eq!(next_model(&mut solver), expected, "seed {seed}");
        ordered += solver.statistics().symmetry_clauses;
        moves += solver.statistics().walk_moves;
        if expected {
            let colour = |node: usize| {
                nodes[node]
                    .iter()
                    .position(|atom| solver.is_true(atom.positive()))
                    .unwrap()
            };
            assert!(edges.iter().all(|&(from, to)| colour(from) != colour(to)));
            assert!(!solver.is_exhausted());
        }
    }
    assert!(
        answers[0] > 0 && answers[1] > 0 && ordered > 0 && moves > 0,
        "{answers:?}"
    );
}

#[test]
fn values_stay_unordered_when_every_model_matters() {
    let pairs = (0..8).flat_map(|to| (0..to).map(move |from| (from, to)));
    let (builder, _) = colouring(8, 7, &pairs.collect::<Vec<_>>());
    assert!(refute(Technique::Symmetry, &builder.program).symmetry_clauses > 0);
    let cases = [
        (Reuse::Enumerate, Mode::Models, false),
        (Reuse::OneModel, Mode::Brave, false),
        (Reuse::OneModel, Mode::Models, true),
    ];
    for (reuse, mode, project) in cases {
        let config = Config {
            reuse,
            mode,
            project,
            disabled: METHODS[..3].iter().copied().collect(),
            ..Config::default()
        };
        let mut solver = solver(&builder.program, config);
        assert!(!next_model(&mut solver));
        assert_eq!(solver.statistics().symmetry_clauses, 0);
    }
}

#[test]
fn the_walk_places_many_queens() {
    let mut solver = only(&[Technique::Walk], &queens(60));
    assert!(next_model(&mut solver) && solver.statistics().walk_moves > 0);
    let placed = (1..=3600).filter(|&cell| solver.is_true(Atom::new(cell).positive()));
    assert_eq!(placed.count(), 60);
}

#[test]
fn enumeration_goes_on_from_a_model_that_the_walk_found() {
    let mut solver = solver(&queens(40), Config::default());
    let mut boards = std::collections::HashSet::new();
    for _ in 0..5 {
        assert!(next_model(&mut solver));
        let placed = (1..=1600).filter(|&cell| solver.is_true(Atom::new(cell).positive()));
        let board: Vec<u32> = placed.collect();
        assert!(board.len() == 40 && boards.insert(board));
    }
    assert!(solver.statistics().walk_moves > 0);
}

#[test]
fn a_count_of_too_many_pigeons_is_zero() {
    let program = one_pigeon_too_many(40);
    let count = count(&program, &Config::default(), &Default::default()).unwrap();
    assert!(count.exact && count.models.is_zero());
}
