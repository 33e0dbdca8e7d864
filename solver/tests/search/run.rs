//! Drives a solver for the tests.

use crate::oracle::Set;
use cardinal_formats::{Atom, Program};
use cardinal_solver::{Config, Event, Solver};

/// The last model, over the first `atoms` atoms.
pub fn model(solver: &Solver, atoms: u32) -> Set {
    let true_atoms = (1..=atoms).filter(|&number| solver.is_true(Atom::new(number).positive()));
    true_atoms.fold(0, |set, number| set | 1 << (number - 1))
}

/// Steps to the next model. False if there is none.
pub fn next_model(solver: &mut Solver) -> bool {
    let announced_end = solver.is_exhausted();
    loop {
        match solver.step().unwrap() {
            Event::Model if announced_end => panic!("a model came after the announced last one"),
            Event::Model => return true,
            Event::Exhausted => return false,
            Event::LowerBound => assert!(solver.lower_bounds() <= solver.costs()),
            Event::Stopped(reason) => panic!("stopped: {reason:?}"),
        }
    }
}

/// All remaining models, sorted; when optimising, only those reported as optimal.
pub fn remaining_models(solver: &mut Solver, atoms: u32) -> Vec<Set> {
    let mut models = Vec::new();
    while next_model(solver) {
        if !solver.optimises() || solver.is_proven_optimal() {
            models.push(model(solver, atoms));
        }
    }
    models.sort_unstable();
    models
}

pub fn solver(program: &Program, config: Config) -> Solver {
    Solver::new(program, config, Vec::new()).unwrap()
}

/// Settings that vary with the seed, and must not change any answer.
pub fn varied(seed: u64) -> Config {
    Config {
        seed: seed % 3,
        threads: if seed.is_multiple_of(7) { 2 } else { 1 },
        lookahead: seed.is_multiple_of(5).then_some(3),
        domain_heuristic: seed.is_multiple_of(2),
        ..Config::default()
    }
}
