//! Cubes, and bounds that come from another search.

use crate::generate::{Dice, Features, program, seeds};
use crate::oracle::{costs, holds, models, projection};
use crate::run::{model, next_model, solver};
use cardinal_formats::{Atom, Literal};
use cardinal_solver::{Config, OptStrategy, Reuse, cubes};
use std::collections::BTreeMap;

#[test]
fn each_model_and_each_projection_lies_in_one_cube() {
    let mut most = 0;
    for seed in seeds(600) {
        let (minimize, project) = (false, seed % 3 == 0);
        let program = program(seed, Features { minimize, project });
        let config = Config {
            project,
            ..Config::default()
        };
        let wanted = 1 + seed as usize % 13;
        let is_eligible = |atom: Atom| atom.number() != 2;
        let cubes = cubes(&program, &config, wanted, is_eligible)
            .unwrap()
            .unwrap();
        assert!(cubes.len() <= wanted, "seed {seed}");
        assert!(cubes.iter().flatten().all(|one| is_eligible(one.atom())));
        most = most.max(cubes.len());

        let mut homes = BTreeMap::new();
        for model in models(&program) {
            let contains = |cube: &&Vec<Literal>| cube.iter().all(|&one| holds(one, model));
            let found: Vec<_> = cubes.iter().filter(contains).collect();
            assert_eq!(found.len(), 1, "seed {seed}");
            let home = *homes.entry(projection(&program, model)).or_insert(found[0]);
            assert!(!project || home == found[0], "seed {seed}");
        }
    }
    assert!(most > 8);
}

#[test]
fn an_outbid_search_finds_the_optimum_if_that_is_cheaper() {
    let mut improved = 0;
    for seed in seeds(2500) {
        let (minimize, project) = (true, false);
        let program = program(seed, Features { minimize, project });
        let all = models(&program).into_iter();
        let Some(optimum) = all.map(|model| costs(&program, model)).min() else {
            continue;
        };
        let mut dice = Dice::new(seed);
        let near = |cost: &i64| cost + [0, 0, 1, -1, 3, -50][dice.below(6) as usize];
        let bid: Vec<i64> = optimum.iter().map(near).collect();
        let strategies = [
            OptStrategy::Auto,
            OptStrategy::BranchAndBound,
            OptStrategy::CoreGuided,
        ];
        let config = Config {
            opt_strategy: strategies[seed as usize % 3],
            reuse: Reuse::OneModel,
            ..Config::default()
        };
        let mut solver = solver(&program, config);
        let (mut found, delay) = (Vec::new(), dice.below(3) as usize);
        if delay == 0 {
            solver.outbid(&bid);
        }
        while !optimum.is_empty() && next_model(&mut solver) {
            let reached = costs(&program, model(&solver, program.max_atom()));
            assert!(found.len() < delay || reached < bid, "seed {seed}");
            found.push(reached);
            if found.len() == delay {
                solver.outbid(&bid);
            }
        }
        if optimum < bid {
            assert_eq!(found.last(), Some(&optimum), "seed {seed}");
            improved += usize::from(found.len() > delay);
        }
    }
    assert!(improved > 0);
}
