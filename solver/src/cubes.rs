//! Splits a program into cubes by lookahead, for cube and conquer (Heule, Kullmann, Wieringa and
//! Biere, 2011).
//!
//! Invariant: every model satisfies exactly one of the cubes. They are the leaves of a decision
//! tree, less those that propagation refutes. The leaf with the most open variables is split next.

use crate::engine::Engine;
use crate::literal::{Lit, Var};
use crate::problem::Problem;
use crate::theory::Theory;
use crate::{Config, Reuse, SolveError};
use cardinal_formats::{Atom, Literal, Program};
use std::collections::BinaryHeap;

/// The ticks of lookahead that one split gets. The first ranks the candidates for all the others.
const FIRST_EFFORT: u64 = 20_000_000;
const EFFORT: u64 = 300_000;
/// This many candidates are tried, whatever they cost.
const FEWEST_TRIED: usize = 8;
/// Where most leaves are refuted, splitting would go on to solve the program, slowly.
const SPLITS_PER_CUBE: usize = 4;

/// At most `wanted` conjunctions, the largest first, of which each model satisfies exactly one.
///
/// They mention only atoms that `is_eligible` accepts and, if the configuration projects, only
/// projected ones, so that counts add up. `None` if the control stopped the work.
pub fn cubes(
    program: &Program,
    config: &Config,
    wanted: usize,
    is_eligible: impl Fn(Atom) -> bool,
) -> Result<Option<Vec<Vec<Literal>>>, SolveError> {
    // External atoms must keep their values, since a cube that named one would override it.
    let config = Config {
        reuse: Reuse::Enumerate,
        ..config.clone()
    };
    let Some(problem) = Problem::new(program, &config)? else {
        return Ok(None);
    };
    let names = names(&problem, config.project, is_eligible);
    let mut splitter = Splitter::new(problem.engine(&config), &problem.theory, &names);
    let mut leaves = BinaryHeap::from_iter(splitter.root());
    let mut indivisible = Vec::new();
    for round in 0..wanted.saturating_mul(SPLITS_PER_CUBE) {
        let count = leaves.len() + indivisible.len();
        if config.control.stopped().is_some() {
            return Ok(None);
        }
        if count >= wanted {
            break;
        }
        let Some(leaf) = leaves.pop() else { break };
        (config.control).set_status(format!("splitting: {count} cubes"));
        match splitter.divide(&leaf, if round == 0 { FIRST_EFFORT } else { EFFORT }) {
            Some(halves) => leaves.extend(halves),
            None => indivisible.push(leaf),
        }
    }
    let name = |lit: &Lit| {
        let positive = names[lit.var().index()].expect("only named variables are decided");
        if lit.is_positive() {
            positive
        } else {
            !positive
        }
    };
    let leaves = leaves.into_sorted_vec().into_iter().rev();
    let cube = |leaf: Leaf| leaf.decisions.iter().map(name).collect();
    Ok(Some(leaves.chain(indivisible).map(cube).collect()))
}

/// For each variable that a cube may decide, a literal of the program that holds when it does.
fn names(
    problem: &Problem,
    project: bool,
    is_eligible: impl Fn(Atom) -> bool,
) -> Vec<Option<Literal>> {
    let mut is_allowed = vec![!project; problem.theory.variables()];
    (problem.projection.iter()).for_each(|lit| is_allowed[lit.var().index()] = true);
    let mut names = vec![None; is_allowed.len()];
    for (number, lit) in (0..).zip(&problem.numbering.atoms).skip(1) {
        let (atom, index) = (Atom::new(number), lit.var().index());
        if is_allowed[index] && is_eligible(atom) {
            names[index].get_or_insert(match lit.is_positive() {
                true => atom.positive(),
                false => atom.negative(),
            });
        }
    }
    names
}

/// Ordered by how many variables it leaves open.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    open: usize,
    decisions: Vec<Lit>,
    /// What failed lookaheads have shown to follow from the decisions.
    implied: Vec<Lit>,
}

struct Candidate {
    var: Var,
    /// What its last lookahead came to; before the first, what its own two values are worth.
    score: f64,
}

struct Splitter {
    engine: Engine,
    /// By literal: how much it constrains the rest when it becomes true.
    worth: Vec<f32>,
    /// The most promising first.
    candidates: Vec<Candidate>,
}

impl Splitter {
    fn new(engine: Engine, theory: &Theory, names: &[Option<Literal>]) -> Self {
        let mut worth = vec![1.0; 2 * engine.trail().variables()];
        // A binary clause shows in what is implied. A longer one is worth more the shorter it gets.
        for clause in theory.clauses.iter().filter(|clause| clause.len() > 2) {
            let share = 1.0 / ((clause.len() - 2) as f32).powi(2);
            (clause.iter()).for_each(|&lit| worth[(!lit).index()] += share);
        }
        for sum in &theory.sums {
            let share = 1.0 / sum.terms.len() as f32;
            for lit in sum.terms.iter().flat_map(|term| [term.lit, !term.lit]) {
                worth[lit.index()] += share;
            }
        }
        let candidate = |index| {
            let var = Var::new(index);
            let [yes, no] = [true, false].map(|value| worth[var.with_value(value).index()]);
            let score = f64::from(yes) * f64::from(no);
            Candidate { var, score }
        };
        let named = (1..names.len()).filter(|&index| names[index].is_some());
        Self {
            candidates: named.map(candidate).collect(),
            engine,
            worth,
        }
    }

    fn root(&mut self) -> Option<Leaf> {
        self.engine.settle().then(Leaf::default)
    }

    /// The halves of a leaf that are not refuted. `None` if it has no variable left to decide.
    fn divide(&mut self, leaf: &Leaf, effort: u64) -> Option<Vec<Leaf>> {
        self.ascend_to(0);
        let mut path = leaf.decisions.iter().chain(&leaf.implied);
        if !self.engine.settle() || !path.all(|&lit| self.enter(lit)) {
            return Some(Vec::new());
        }
        let mut leaf = leaf.clone();
        let Some(ranking) = self.look_ahead(&mut leaf.implied, effort) else {
            return Some(Vec::new());
        };
        let untried = self.candidates.iter().map(|candidate| candidate.var);
        let mut choices = ranking.into_iter().chain(untried);
        let var = choices.find(|&var| !self.engine.trail().is_assigned(var))?;
        let halves = [true, false].map(|value| self.half(&leaf, var.with_value(value)));
        Some(halves.into_iter().flatten().collect())
    }

    fn half(&mut self, leaf: &Leaf, decision: Lit) -> Option<Leaf> {
        let level = self.engine.trail().level();
        let half = self.enter(decision).then(|| Leaf {
            open: self.engine.trail().variables() - self.engine.trail().len(),
            decisions: [&leaf.decisions[..], &[decision]].concat(),
            implied: leaf.implied.clone(),
        });
        self.ascend_to(level);
        half
    }

    /// Tries both values of the candidates, and returns those tried, best first. The opposite of
    /// a value that fails is entered, and added to `implied`. `None` if that fails too.
    fn look_ahead(&mut self, implied: &mut Vec<Lit>, effort: u64) -> Option<Vec<Var>> {
        (self.candidates).sort_by(|left, right| right.score.total_cmp(&left.score));
        let (until, mut tried) = (self.engine.ticks() + effort, Vec::new());
        for (step, position) in (0..).zip(0..self.candidates.len()) {
            let var = self.candidates[position].var;
            if tried.len() >= FEWEST_TRIED && self.engine.ticks() + step > until {
                break;
            }
            if self.engine.trail().is_assigned(var) {
                continue;
            }
            match [true, false].map(|value| self.probe(var.with_value(value))) {
                [Some(yes), Some(no)] => {
                    self.candidates[position].score = yes * no;
                    tried.push((yes * no, var));
                }
                [yes, _] => {
                    let survivor = var.with_value(yes.is_some());
                    self.enter(survivor).then(|| implied.push(survivor))?;
                }
            }
        }
        tried.sort_by(|left, right| right.0.total_cmp(&left.0));
        Some(tried.into_iter().map(|(_, var)| var).collect())
    }

    /// The worth of all that `lit` implies; `None` if it fails.
    fn probe(&mut self, lit: Lit) -> Option<f64> {
        let (level, before) = (self.engine.trail().level(), self.engine.trail().len());
        let worth = self.enter(lit).then(|| {
            let implied = self.engine.trail().lits()[before..].iter();
            implied.map(|lit| f64::from(self.worth[lit.index()])).sum()
        });
        self.ascend_to(level);
        worth
    }

    /// Makes a literal true. False if that fails.
    fn enter(&mut self, lit: Lit) -> bool {
        (self.engine.trail().value(lit)).unwrap_or_else(|| self.engine.descend(lit, |_| {}))
    }

    fn ascend_to(&mut self, level: u32) {
        while self.engine.trail().level() > level {
            self.engine.ascend();
        }
    }
}
