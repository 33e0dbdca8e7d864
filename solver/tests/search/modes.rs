//! Every reasoning mode against brute force.

use crate::generate::{Dice, Features, program, seeds};
use crate::oracle;
use crate::run::{model, next_model, remaining_models, solver, varied};
use cardinal_solver::{Config, Mode, OptMode, OptStrategy, Reuse};
use std::collections::BTreeSet;

const STRATEGIES: [OptStrategy; 3] = [
    OptStrategy::Auto,
    OptStrategy::BranchAndBound,
    OptStrategy::CoreGuided,
];

fn features(minimize: bool, project: bool) -> Features {
    Features { minimize, project }
}

#[test]
fn enumeration_gives_each_stable_model_once() {
    let mut total = 0;
    for seed in seeds(3000) {
        let program = program(seed, Features::default());
        let found = remaining_models(&mut solver(&program, varied(seed)), program.max_atom());
        assert_eq!(found, oracle::models(&program), "seed {seed}");
        total += found.len();
    }
    assert!(
        total > 5000,
        "the programs are too constrained to test much"
    );
}

#[test]
fn optimisation_improves_through_stable_models_to_the_optimum() {
    for seed in seeds(1500) {
        let program = program(seed, features(true, false));
        let models = oracle::models(&program);
        let optimum = models.iter().map(|&m| oracle::costs(&program, m)).min();
        let config = Config {
            reuse: Reuse::OneModel,
            opt_strategy: STRATEGIES[(seed / 3 % 3) as usize],
            ..varied(seed)
        };
        let mut solver = solver(&program, config);
        let mut last = None;
        while next_model(&mut solver) {
            let found = model(&solver, program.max_atom());
            assert!(models.contains(&found), "seed {seed}");
            let costs = oracle::costs(&program, found);
            assert_eq!(solver.costs(), costs, "seed {seed}");
            assert!(
                Some(solver.lower_bounds()) <= optimum.as_deref(),
                "seed {seed}"
            );
            assert!(last.is_none_or(|last| costs < last), "seed {seed}");
            last = Some(costs);
        }
        assert_eq!(last, optimum, "seed {seed}");
        assert_eq!(solver.is_proven_optimal(), optimum.is_some(), "seed {seed}");
    }
}

#[test]
fn all_optima_are_listed_after_the_proof() {
    for seed in seeds(600) {
        let program = program(seed, features(true, false));
        let config = Config {
            opt_mode: OptMode::AllOptima,
            opt_strategy: STRATEGIES[(seed / 3 % 3) as usize],
            ..varied(seed)
        };
        let found = remaining_models(&mut solver(&program, config), program.max_atom());
        let expected = oracle::optimal(&program, oracle::models(&program));
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn projection_gives_one_model_for_each_class() {
    for seed in seeds(1000) {
        let program = program(seed, features(seed % 3 == 1, true));
        let config = Config {
            project: true,
            opt_mode: OptMode::AllOptima,
            ..varied(seed)
        };
        let found = remaining_models(&mut solver(&program, config), program.max_atom());
        let models = oracle::optimal(&program, oracle::models(&program));
        assert!(
            found.iter().all(|model| models.contains(model)),
            "seed {seed}"
        );
        let classes = |models: &[u32]| -> BTreeSet<_> {
            models
                .iter()
                .map(|&m| oracle::projection(&program, m))
                .collect()
        };
        assert_eq!(classes(&found), classes(&models), "seed {seed}");
        assert_eq!(classes(&found).len(), found.len(), "seed {seed}");
    }
}

#[test]
fn consequences_are_the_union_and_the_intersection() {
    for seed in seeds(1000) {
        let program = program(seed, features(seed % 3 == 1, false));
        let mode = [Mode::Brave, Mode::Cautious][(seed / 2 % 2) as usize];
        let mut solver = solver(
            &program,
            Config {
                mode,
                ..varied(seed)
            },
        );
        let mut found = None;
        while next_model(&mut solver) {
            let text = |&at: &u32| program.outputs().get(at as usize).text;
            found = Some(
                solver
                    .consequences()
                    .iter()
                    .map(text)
                    .collect::<BTreeSet<_>>(),
            );
        }
        let models = oracle::optimal(&program, oracle::models(&program));
        let shown = models.iter().map(|&model| oracle::shown(&program, model));
        let expected = shown.reduce(|left, right| match mode {
            Mode::Brave => &left | &right,
            _ => &left & &right,
        });
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn repeated_searches_follow_their_assumptions_and_give_cores() {
    for seed in seeds(500) {
        let program = program(seed, features(seed % 3 == 1, false));
        let atoms = program.max_atom();
        let config = Config {
            reuse: Reuse::Incremental,
            opt_mode: OptMode::AllOptima,
            ..varied(seed)
        };
        let (mut solver, mut dice) = (solver(&program, config), Dice::new(seed));
        for _ in 0..4 * u32::from(atoms > 0) {
            let count = dice.below(4);
            let assumptions = dice.literals(count, atoms, 50);
            solver.restart(&assumptions).unwrap();
            if dice.chance(25) {
                next_model(&mut solver);
                next_model(&mut solver);
                continue;
            }
            let expected =
                oracle::optimal(&program, oracle::models_assuming(&program, &assumptions));
            assert_eq!(
                remaining_models(&mut solver, atoms),
                expected,
                "seed {seed}"
            );
            if expected.is_empty() && oracle::externals(&program).is_empty() {
                let core = solver.core();
                assert!(core.iter().all(|literal| assumptions.contains(literal)));
                assert_eq!(oracle::models_assuming(&program, core), [], "seed {seed}");
            }
        }
    }
}
