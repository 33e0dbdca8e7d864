//! What it takes to count only the optimal models.
//!
//! Costs add up over parts, so a model is optimal exactly when it is optimal in each. A thin part
//! finds its own optimum as it is counted. For any other, the solver first finds an optimal model.

use super::extract::add_loose_sum;
use super::problem::{Cost, Problem};
use super::simplify::tidy_sums;
use crate::literal::{Lit, Term};
use crate::theory::Objective;
use crate::{Config, Event, OptMode, Reuse, SolveError, Solver};
use cardinal_formats::{Atom, Literal, Program};

/// The terms of the objectives. `atoms` has the literal of each atom, by its number.
pub(super) fn costs(objectives: &[Objective], atoms: &[Lit], variables: usize) -> Vec<Cost> {
    let mut names = vec![None; 2 * variables];
    for (number, &lit) in atoms.iter().enumerate().skip(1) {
        let atom = Atom::new(number as u32);
        names[lit.index()] = Some(atom.positive());
        names[(!lit).index()] = Some(atom.negative());
    }
    let mut costs = Vec::new();
    for (level, objective) in objectives.iter().enumerate() {
        costs.extend(objective.terms.iter().map(|term| Cost {
            level,
            lit: term.lit,
            weight: term.weight,
            name: names[term.lit.index()].expect("only atoms have costs"),
        }));
    }
    costs
}

/// An optimal model.
pub(super) struct Optimum {
    /// By atom number.
    values: Vec<bool>,
    pub costs: Vec<i64>,
}

/// What became of the search for an optimum.
pub(super) enum Outcome {
    Found(Optimum),
    NoModel,
    Stopped,
}

pub(super) fn optimise(
    program: &Program,
    config: &Config,
    assumptions: &[Literal],
) -> Result<Outcome, SolveError> {
    let config = Config {
        project: false,
        opt_mode: OptMode::Optimum,
        reuse: match assumptions {
            [] => Reuse::OneModel,
            _ => Reuse::Incremental,
        },
        ..config.clone()
    };
    let mut solver = Solver::new(program, config, Vec::new())?;
    if !assumptions.is_empty() {
        let mut known = assumptions.to_vec();
        known.retain(|literal| literal.atom().number() <= program.max_atom());
        solver.restart(&known)?;
    }
    let mut best = Outcome::NoModel;
    loop {
        match solver.step()? {
            Event::Model => {
                let value = |number| number > 0 && solver.is_true(Atom::new(number).positive());
                best = Outcome::Found(Optimum {
                    values: (0..=program.max_atom()).map(value).collect(),
                    costs: solver.costs().to_vec(),
                });
            }
            Event::LowerBound => {}
            Event::Exhausted => return Ok(best),
            Event::Stopped(_) => return Ok(Outcome::Stopped),
        }
    }
}

impl Optimum {
    /// Replaces a part's costs by the constraint that they are no higher than in this model.
    pub fn impose(&self, problem: &mut Problem) {
        let mut costs = std::mem::take(&mut problem.costs);
        costs.sort_by_key(|cost| cost.level);
        let paid = |cost: &&Cost| self.values[cost.name.atom().index()] == cost.name.is_positive();
        for level in costs.chunk_by(|left, right| left.level == right.level) {
            let bounds = [0, level.iter().filter(paid).map(|cost| cost.weight).sum()];
            let terms = level.iter().map(|cost| Term {
                lit: cost.lit,
                weight: cost.weight,
            });
            add_loose_sum(&mut problem.theory, Lit::TRUE, bounds, terms.collect());
        }
        if !costs.is_empty() {
            tidy_sums(&mut problem.theory);
        }
    }
}
