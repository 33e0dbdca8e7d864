//! Programs with known answers that are large enough for restarts, forgetting and simplification.

use crate::generate::{Dice, seeds};
use crate::run::{next_model, solver, varied};
use cardinal_formats::{
    Atom, Body, Control, Head, Literal, Program, Sink, Statement, StopReason, Weighted,
};
use cardinal_solver::{Config, Event, Reuse, SolveError, Solver, Technique};

#[derive(Default)]
pub struct Builder {
    pub program: Program,
    atoms: u32,
}

impl Builder {
    pub fn atoms(&mut self, count: usize) -> Vec<Atom> {
        self.atoms += count as u32;
        (self.atoms + 1 - count as u32..=self.atoms)
            .map(Atom::new)
            .collect()
    }

    pub fn free(&mut self, count: usize) -> Vec<Literal> {
        let atoms = self.atoms(count);
        self.program.add(Statement::Free(&atoms)).unwrap();
        atoms.into_iter().map(Atom::positive).collect()
    }

    pub fn rule(&mut self, heads: &[Atom], body: &[Literal]) {
        let (head, body) = (Head::Disjunction(heads), Body::All(body));
        self.program.add(Statement::Rule { head, body }).unwrap();
    }

    pub fn between(&mut self, lower: u32, upper: u32, literals: impl Iterator<Item = Literal>) {
        let (atom, literals) = (self.atoms(1)[0], &literals.collect::<Vec<_>>());
        let whole = Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        };
        self.program.add(whole).unwrap();
        self.rule(&[], &[atom.negative()]);
    }
}

fn count(program: &Program, config: Config) -> usize {
    let mut solver = solver(program, config);
    std::iter::from_fn(|| next_model(&mut solver).then_some(())).count()
}

pub fn queens(size: usize) -> Program {
    let mut builder = Builder::default();
    let board = builder.free(size * size);
    let line = |on: fn(usize, usize, usize) -> usize, which| {
        let cells =
            (0..size * size).filter(move |cell| on(cell / size, cell % size, size) == which);
        cells.map(|cell| board[cell])
    };
    for which in 0..size {
        builder.between(1, 1, line(|row, _, _| row, which));
        builder.between(1, 1, line(|_, column, _| column, which));
    }
    for which in 0..2 * size {
        builder.between(0, 1, line(|row, column, _| row + column, which));
        builder.between(0, 1, line(|row, column, size| row + size - column, which));
    }
    builder.program
}

#[test]
fn nine_queens_have_352_placements_in_any_configuration() {
    for seed in [0, 1, 2, 3] {
        assert_eq!(count(&queens(9), varied(seed)), 352);
    }
}

#[test]
fn a_complete_graph_has_a_hamiltonian_cycle_for_each_order() {
    let size = 7;
    let mut builder = Builder::default();
    let (arcs, reached) = (builder.free(size * size), builder.atoms(size));
    for node in 0..size {
        builder.between(1, 1, (0..size).map(|to| arcs[node * size + to]));
        builder.between(1, 1, (0..size).map(|from| arcs[from * size + node]));
        builder.rule(&[reached[node]], &[arcs[node]]);
        for from in 1..size {
            builder.rule(
                &[reached[node]],
                &[reached[from].positive(), arcs[from * size + node]],
            );
        }
        builder.rule(&[], &[reached[node].negative()]);
    }
    assert_eq!(count(&builder.program, Config::default()), 720);
}

#[test]
fn a_long_disjunction_on_a_cycle_has_one_model_for_each_head() {
    let mut builder = Builder::default();
    let (heads, echoes) = (builder.atoms(30), builder.atoms(30));
    builder.rule(&heads, &[]);
    for (&head, &echo) in heads.iter().zip(&echoes) {
        builder.rule(&[echo], &[head.positive()]);
        builder.rule(&[head], &[echo.positive()]);
    }
    assert_eq!(count(&builder.program, Config::default()), 30);
    // Two heads that derive each other form one model between them.
    builder.rule(&[heads[0]], &[heads[1].positive()]);
    builder.rule(&[heads[1]], &[heads[0].positive()]);
    assert_eq!(count(&builder.program, Config::default()), 29);
}

/// Random 3-SAT near the threshold, each clause an atom with three rules.
#[test]
fn simplification_keeps_satisfiability_and_gives_whole_models() {
    let (mut satisfiable, mut simplified) = (0, 0);
    for seed in seeds(8) {
        let (mut builder, mut dice) = (Builder::default(), Dice::new(seed));
        builder.free(150);
        let clauses: Vec<_> = (0..630).map(|_| dice.literals(3, 150, 50)).collect();
        let names = builder.atoms(clauses.len());
        for (clause, &name) in clauses.iter().zip(&names) {
            let first_two = builder.atoms(1);
            clause[..2]
                .iter()
                .for_each(|&literal| builder.rule(&first_two, &[literal]));
            builder.rule(&[name], &[first_two[0].positive()]);
            builder.rule(&[name], &clause[2..]);
            builder.rule(&[], &[name.negative()]);
        }
        let config = |disabled: &[Technique]| Config {
            reuse: Reuse::OneModel,
            disabled: disabled.iter().copied().collect(),
            ..Config::default()
        };
        let mut full = solver(&builder.program, config(&[]));
        let mut bare = solver(&builder.program, config(Technique::ALL));
        let found = next_model(&mut full);
        assert_eq!(found, next_model(&mut bare), "seed {seed}");
        satisfiable += u32::from(found);
        simplified += u32::from(found && full.statistics().variables <= 150);
        for (at, clause) in clauses.iter().enumerate().filter(|_| found) {
            let first_two = Atom::new(781 + at as u32).positive();
            assert!(
                clause.iter().any(|&literal| full.is_true(literal)),
                "seed {seed}"
            );
            assert_eq!(
                full.is_true(first_two),
                full.is_true(clause[0]) || full.is_true(clause[1])
            );
        }
    }
    assert!(satisfiable > 0 && simplified > 0);
}

#[test]
fn a_stopped_search_resumes() {
    let control = Control::default();
    let config = Config {
        control: control.clone(),
        ..Config::default()
    };
    let mut solver = solver(&queens(6), config);
    assert!(next_model(&mut solver));
    control.stop(StopReason::TimeLimit);
    assert_eq!(
        solver.step().unwrap(),
        Event::Stopped(StopReason::TimeLimit)
    );
    control.resume();
    assert_eq!(
        std::iter::from_fn(|| next_model(&mut solver).then_some(())).count(),
        3
    );
}

#[test]
fn costs_use_64_bits_and_overflow_is_an_error() {
    let with_weight = |weight: i64| {
        let mut builder = Builder::default();
        let literals = builder.free(2);
        builder.between(1, 2, literals.iter().copied());
        let term = |(less, &literal): (i64, &Literal)| Weighted {
            literal,
            weight: weight - less,
        };
        let terms: &Vec<_> = &(0..).zip(&literals).map(term).collect();
        builder
            .program
            .add(Statement::Minimize { priority: 0, terms })
            .unwrap();
        Solver::new(&builder.program, Config::default(), Vec::new())
    };
    let mut solver = with_weight(1 << 62).unwrap();
    while next_model(&mut solver) {}
    assert_eq!(solver.costs(), [(1 << 62) - 1]);
    assert!(matches!(
        with_weight((1 << 62) + 1),
        Err(SolveError::Overflow(_))
    ));
}
