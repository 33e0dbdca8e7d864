//! The two-layer solvers against the native one, and against the definition.

use crate::generate::{Dice, Features, program, seeds};
use crate::oracle::{self, Set};
use crate::run::{remaining_models, solver};
use cardinal_formats::{Atom, Body, Control, Head, Program, Sink, Statement, StopReason, Weighted};
use cardinal_solver::{Config, Event, Strategy, TwoLayerSolver};

const STRATEGIES: [Strategy; 4] = [
    Strategy::Cmodels,
    Strategy::Gnt,
    Strategy::Dlv,
    Strategy::DpllSm,
];

/// The models, sorted, and how many candidates had a witness.
fn run(program: &Program, strategy: Strategy) -> (Vec<Set>, u64) {
    let mut solver = TwoLayerSolver::new(program, strategy, &Control::default()).unwrap();
    let (mut models, mut announced_end) = (Vec::new(), false);
    loop {
        match solver.advance().1 {
            Some(Event::Model) => {
                assert!(!announced_end);
                announced_end = solver.is_exhausted();
                let atoms = 1..=program.max_atom();
                let held = atoms.filter(|&number| solver.is_true(Atom::new(number).positive()));
                models.push(held.fold(0, |set, number| set | 1 << (number - 1)));
            }
            Some(event) => break assert_eq!(event, Event::Exhausted),
            None => {}
        }
    }
    models.sort_unstable();
    let refuted = solver.statistics().minimality_checks - models.len() as u64;
    (models, refuted)
}

/// Returns how many candidates each strategy refuted.
fn compare_all(program: &Program, seed: u64) -> [u64; 4] {
    let expected = oracle::models(program);
    let native = remaining_models(&mut solver(program, Config::default()), program.max_atom());
    assert_eq!(native, expected, "seed {seed}");
    STRATEGIES.map(|strategy| {
        let (models, refuted) = run(program, strategy);
        assert_eq!(models, expected, "{strategy:?}, seed {seed}");
        refuted
    })
}

#[test]
fn all_five_agree_with_the_definition_on_disjunctive_programs() {
    let mut refuted = [0; 4];
    for seed in seeds(500) {
        let (dice, mut program) = (&mut Dice::new(seed), Program::default());
        let atoms = 2 + dice.below(6);
        for _ in 0..1 + dice.below(3 * atoms) {
            let width = [0, 1, 1, 1, 1, 1, 2, 2, 2, 3][dice.below(10) as usize];
            let heads: Vec<Atom> = (0..width).map(|_| dice.atom(atoms)).collect();
            let length = dice.below(3) + u32::from(width < 2);
            let body = Body::All(&dice.literals(length, atoms, 80));
            let head = Head::Disjunction(&heads);
            program.add(Statement::Rule { head, body }).unwrap();
        }
        let counts = compare_all(&program, seed);
        refuted = std::array::from_fn(|position| refuted[position] + counts[position]);
    }
    assert!(refuted.iter().all(|&count| count > 3), "{refuted:?}");
}

#[test]
fn choices_sums_counts_and_externals_are_translated() {
    for seed in seeds(200) {
        let program = program(seed, Features::default());
        if (program.statements()).any(|statement| matches!(statement, Statement::Edge { .. })) {
            let refusal = TwoLayerSolver::new(&program, Strategy::Dlv, &Control::default());
            assert!(refusal.err().unwrap().to_string().contains("#edge"));
        } else {
            compare_all(&program, seed);
        }
    }
}

#[test]
fn an_empty_constraint_leaves_no_model() {
    let mut program = Program::default();
    program.add(Statement::Clause(&[])).unwrap();
    assert_eq!(compare_all(&program, 0), [0; 4]);
}

#[test]
fn a_weight_rule_with_too_many_partial_sums_is_refused() {
    let term = |number| Weighted {
        literal: Atom::new(number).positive(),
        weight: (1 << 40) + (1 << number),
    };
    let terms: Vec<Weighted> = (1..=38).map(term).collect();
    let (head, bound, mut program) = (Head::Disjunction(&[]), 19 << 40, Program::default());
    let body = Body::Sum {
        bound,
        terms: &terms,
    };
    program.add(Statement::Rule { head, body }).unwrap();
    let refusal = TwoLayerSolver::new(&program, Strategy::Gnt, &Control::default());
    assert!(refusal.err().unwrap().to_string().contains("weight rule"));
}

#[test]
fn a_stopped_search_goes_on_once_resumed() {
    let control = Control::default();
    let mut solver = TwoLayerSolver::new(&Program::default(), Strategy::Dlv, &control).unwrap();
    control.stop(StopReason::TimeLimit);
    let stopped = Some(Event::Stopped(StopReason::TimeLimit));
    assert_eq!(solver.advance(), (None, stopped));
    control.resume();
    assert_eq!(solver.advance().0.unwrap().to_string(), "Cross_LR");
}
