//! Weighted problems that take real search, against dynamic programming and closed formulas.

use crate::generate::{Dice, seeds};
use crate::large::Builder;
use crate::run::next_model;
use cardinal_formats::{Body, Head, Literal, Program, Sink, Statement, Weighted};
use cardinal_solver::{Config, OptMode, OptStrategy, Propagator, Reuse, Solver, Technique};

const STRATEGIES: [OptStrategy; 3] = [
    OptStrategy::Auto,
    OptStrategy::BranchAndBound,
    OptStrategy::CoreGuided,
];

const TECHNIQUES: [Technique; 6] = [
    Technique::ExclusiveCosts,
    Technique::Stratification,
    Technique::Hardening,
    Technique::ModelPhases,
    Technique::Unfolding,
    Technique::Neighbourhoods,
];

/// Makes both sides of the optimiser share one engine.
struct Bystander;

impl Propagator for Bystander {}

struct Problem {
    program: Program,
    /// Highest priority first.
    levels: Vec<Vec<Weighted>>,
    optimum: Vec<i64>,
}

impl Problem {
    fn new(mut builder: Builder, levels: Vec<Vec<Weighted>>, optimum: Vec<i64>) -> Self {
        for (priority, terms) in (0..).zip(levels.iter().rev()) {
            let minimize = Statement::Minimize { priority, terms };
            builder.program.add(minimize).unwrap();
        }
        Self {
            program: builder.program,
            levels,
            optimum,
        }
    }

    fn costs(&self, solver: &Solver) -> Vec<i64> {
        let paid = |term: &Weighted| term.weight * i64::from(solver.is_true(term.literal));
        self.levels
            .iter()
            .map(|terms| terms.iter().map(paid).sum())
            .collect()
    }

    /// Every strategy, with settings that vary with the seed, must reach and prove the optimum.
    fn check(&self, seed: u64) {
        for (variant, opt_strategy) in (seed..).zip(STRATEGIES) {
            let off = TECHNIQUES.get((variant % 13) as usize).copied();
            let config = Config {
                seed,
                opt_strategy,
                threads: if seed % 5 == 4 { 3 } else { 1 },
                disabled: off.into_iter().collect(),
                ..Config::default()
            };
            self.check_with(config, seed % 4 == 1);
        }
    }

    fn check_with(&self, config: Config, watched: bool) {
        let context = format!("{config:?}, watched: {watched}");
        let bystander = watched.then(|| Box::new(Bystander) as Box<dyn Propagator>);
        let config = Config {
            reuse: Reuse::OneModel,
            ..config
        };
        let mut solver = Solver::new(&self.program, config, Vec::from_iter(bystander)).unwrap();
        let mut last = None;
        while next_model(&mut solver) {
            let costs = self.costs(&solver);
            assert_eq!(solver.costs(), costs, "{context}");
            assert!(solver.lower_bounds() <= &self.optimum[..], "{context}");
            assert!(last.is_none_or(|last| costs < last), "{context}");
            last = Some(costs);
        }
        assert_eq!(last.as_ref(), Some(&self.optimum), "{context}");
        assert!(solver.is_proven_optimal(), "{context}");
    }
}

fn weighted(literals: &[Literal], weights: impl IntoIterator<Item = i64>) -> Vec<Weighted> {
    let term = |(&literal, weight)| Weighted { literal, weight };
    literals.iter().zip(weights).map(term).collect()
}

/// Short random clauses over nearby variables, so that a sliding window solves them exactly.
/// Returns the problem, and how many optima it has.
fn banded(seed: u64, length: usize, heaviest: [u32; 2], scale: i64) -> (Problem, u64) {
    const WINDOW: usize = 7;
    let (mut dice, mut builder) = (Dice::new(seed), Builder::default());
    let variables = builder.free(length);
    let weights = heaviest.map(|heaviest| {
        let mut weight =
            || (1 + i64::from(dice.below(heaviest))) * if dice.chance(10) { -scale } else { scale };
        (0..length).map(|_| weight()).collect::<Vec<_>>()
    });
    // For each value of the latest variables, the newest in bit 0: the least costs, and their ways.
    let mut table: Vec<Option<([i64; 2], u64)>> = vec![None; 1 << WINDOW];
    table[0] = Some(([0, 0], 1));
    for position in 0..length {
        let mut covers = Vec::new();
        for _ in 0..2 * usize::from(position + 1 >= WINDOW) {
            let mut older = || 2 << dice.below(WINDOW as u32 - 1);
            let cover: usize = 1 | older() | older();
            let members = (0..WINDOW).filter(|age| cover >> age & 1 == 1);
            let none: Vec<Literal> = members.map(|age| !variables[position - age]).collect();
            builder.rule(&[], &none);
            covers.push(cover);
        }
        let mut next: Vec<Option<([i64; 2], u64)>> = vec![None; 1 << WINDOW];
        for (window, entry) in table.iter().enumerate() {
            let Some((costs, ways)) = *entry else {
                continue;
            };
            for value in 0..2 {
                let window = (window << 1 | value) % (1 << WINDOW);
                let costs =
                    [0, 1].map(|level| costs[level] + value as i64 * weights[level][position]);
                if covers.iter().all(|cover| cover & window != 0) {
                    next[window] = cheaper(next[window], (costs, ways));
                }
            }
        }
        table = next;
    }
    let (optimum, ways) = table.into_iter().flatten().fold(None, cheaper).unwrap();
    let levels = weights.map(|weights| weighted(&variables, weights));
    (
        Problem::new(builder, levels.to_vec(), optimum.to_vec()),
        ways,
    )
}

fn cheaper(old: Option<([i64; 2], u64)>, new: ([i64; 2], u64)) -> Option<([i64; 2], u64)> {
    Some(match old {
        Some(old) if old.0 < new.0 => old,
        Some(old) if old.0 == new.0 => (old.0, old.1 + new.1),
        _ => new,
    })
}

/// Takes at most one item of each kind, within a capacity, for the greatest gain.
fn knapsack(seed: u64, kinds: usize, choices: usize) -> Problem {
    let (mut dice, mut builder) = (Dice::new(seed), Builder::default());
    let capacity = 8 * kinds;
    let (mut sizes, mut gains) = (Vec::new(), Vec::new());
    let mut least = vec![0; capacity + 1];
    for _ in 0..kinds {
        let items = builder.free(choices);
        builder.between(0, 1, items.iter().copied());
        let before = least.clone();
        for literal in items {
            let size = 1 + dice.below(20) as usize;
            let weight = -(size as i64 / 2 + i64::from(dice.below(8)));
            for room in size..=capacity {
                least[room] = least[room].min(before[room - size] + weight);
            }
            sizes.extend(weighted(&[literal], [size as i64]));
            gains.push(Weighted { literal, weight });
        }
    }
    let (head, bound) = (Head::Disjunction(&[]), capacity as i64 + 1);
    let body = Body::Sum {
        bound,
        terms: &sizes,
    };
    builder.program.add(Statement::Rule { head, body }).unwrap();
    Problem::new(builder, vec![gains], vec![least[capacity]])
}

/// Each client pays for one of its own offers or a fine, and there is room for all but one.
fn crowded(clients: usize, offers: usize) -> Problem {
    let (mut dice, mut builder) = (Dice::new(1), Builder::default());
    let (mut all, mut costs) = (Vec::new(), Vec::new());
    let (mut served, mut least_loss) = (0, i64::MAX);
    for _ in 0..clients {
        let (own, fined) = (builder.free(offers), builder.atoms(1));
        builder.rule(&fined, &own.iter().map(|&offer| !offer).collect::<Vec<_>>());
        let prices: Vec<i64> = (0..offers).map(|_| i64::from(dice.below(2))).collect();
        let (cheapest, fine) = (
            *prices.iter().min().unwrap(),
            50 + i64::from(dice.below(50)),
        );
        (served, least_loss) = (served + cheapest, least_loss.min(fine - cheapest));
        costs.extend(weighted(&own, prices));
        costs.extend(weighted(&[fined[0].positive()], [fine]));
        all.extend(own);
    }
    builder.between(0, clients as u32 - 1, all.into_iter());
    Problem::new(builder, vec![costs], vec![served + least_loss])
}

#[test]
fn two_priorities_match_dynamic_programming() {
    for seed in seeds(60) {
        let heaviest = [[1, 9], [3, 1000], [40, 1]][seed as usize % 3];
        banded(seed, 44, heaviest, 1).0.check(seed);
    }
}

#[test]
fn costs_may_fill_64_bits() {
    for seed in seeds(20) {
        banded(seed, 30, [7, 7], i64::MAX / (30 * 7)).0.check(seed);
    }
    let mut builder = Builder::default();
    let pair = builder.free(2);
    builder.rule(&[], &[!pair[0], !pair[1]]);
    let halves = [i64::MAX / 2 + 1, i64::MAX / 2];
    let levels = vec![weighted(&pair, halves), weighted(&pair, [-1, 1])];
    let problem = Problem::new(builder, levels, vec![i64::MAX / 2, 1]);
    (0..6).for_each(|seed| problem.check(seed));
}

#[test]
fn gains_of_exclusive_choices_match_dynamic_programming() {
    seeds(40).for_each(|seed| knapsack(seed, 6, 5).check(seed));
}

#[test]
fn the_default_turns_to_cores_where_branch_and_bound_is_hopeless() {
    for seed in seeds(4) {
        let (problem, _) = banded(seed, 260, [3, 20], 1);
        problem.check_with(Config::default(), seed % 2 == 1);
    }
}

#[test]
fn a_long_row_is_unfolded_when_counting_stalls_the_search() {
    let problem = crowded(10, 12);
    for (opt_strategy, watched) in STRATEGIES.into_iter().zip([true, false, false]) {
        let config = Config {
            opt_strategy,
            ..Config::default()
        };
        problem.check_with(config, watched);
    }
}

#[test]
fn optimising_leaves_nothing_behind_that_hides_an_optimum() {
    for seed in seeds(15) {
        let (problem, optima) = banded(seed, 36, [1, 1], 1);
        let config = Config {
            opt_mode: OptMode::AllOptima,
            opt_strategy: STRATEGIES[seed as usize % 3],
            ..Config::default()
        };
        let mut solver = Solver::new(&problem.program, config, Vec::new()).unwrap();
        let mut listed = 0;
        while next_model(&mut solver) {
            if solver.is_proven_optimal() {
                assert_eq!(problem.costs(&solver), problem.optimum, "seed {seed}");
                listed += 1;
            }
        }
        assert_eq!(listed, optima, "seed {seed}");
    }
}
