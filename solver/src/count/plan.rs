//! From a program to independent parts: translate, scout, simplify, split, order.

use super::counter::finds_own_optimum;
use super::eliminate::eliminate;
use super::optimum::{Optimum, Outcome, costs, optimise};
use super::order::{Width, arrange};
use super::parts::{Part, split};
use super::problem::{Definition, Problem, Standing};
use super::referee::{Enumerator, new_engine};
use super::simplify::{merge_equivalent, remove_fixed, tidy_sums};
use crate::engine::{Engine, Status};
use crate::literal::{Lit, Var};
use crate::translate::{Needs, Translation, translate};
use crate::{Config, Mode, OptMode, SolveError, Technique};
use cardinal_formats::{Atom, Literal, Program};
use hashbrown::HashSet;

/// Enumeration first gets this many ticks for each literal of the theory: about what it costs to
/// prepare a count. A large theory with few models needs no more.
const SCOUTING_TICKS: u64 = 8;
const MOST_ROUNDS: usize = 4;

/// A program whose count is the product of its parts' counts, doubled for each free variable.
pub(super) struct Plan {
    pub parts: Vec<(Part, Width)>,
    pub optimum: Option<Optimum>,
    pub free: Vec<Var>,
    pub definitions: Vec<Definition>,
    pub variables: usize,
    /// The literal of each atom, by its number.
    pub atoms: Vec<Lit>,
}

/// What is known once a program is prepared.
#[derive(Default)]
pub(super) struct Prospect {
    /// `None` if there is nothing left to do, or the control has asked to stop.
    pub plan: Option<Plan>,
    /// How many models have been seen, and whether they are all.
    pub seen: u64,
    pub seen_all: bool,
    /// The optimal costs, less those of the parts that find their own optimum.
    pub costs: Vec<i64>,
}

/// Enumerates up to `scout_up_to` models on the way, if they come cheap.
pub(super) fn prepare(
    program: &Program,
    config: &Config,
    assumptions: &[Literal],
    scout_up_to: u64,
) -> Result<Prospect, SolveError> {
    if config.mode != Mode::Models {
        let cause = "consequences cannot be counted or sampled";
        return Err(SolveError::Unsupported(cause.to_owned()));
    }
    let mut prospect = Prospect::default();
    let needs = Needs {
        open_externals: !assumptions.is_empty(),
        projection: config.project,
        ..Needs::default()
    };
    let Some(translation) = translate(program, needs, &config.control)? else {
        return Ok(prospect);
    };
    let (mut problem, atoms) = pose(translation, assumptions, config.project);
    if problem.theory.clauses.iter().any(<[Lit]>::is_empty) {
        prospect.seen_all = true;
        return Ok(prospect);
    }
    let objectives = std::mem::take(&mut problem.theory.objectives);
    if config.opt_mode != OptMode::Ignore {
        problem.costs = costs(&objectives, &atoms, problem.theory.variables());
        prospect.costs = objectives.iter().map(|level| level.constant).collect();
    }
    let mut scout = Enumerator::new(&problem.theory, problem.projection(), config);
    if scout_up_to > 0 && problem.costs.is_empty() && config.uses(Technique::CountRace) {
        let until = scout.work() + SCOUTING_TICKS * problem.theory.size() as u64;
        let status = scout.advance(scout_up_to, until);
        (prospect.seen, prospect.seen_all) = (scout.found, status == Status::Exhausted);
        if status != Status::Paused {
            return Ok(prospect);
        }
    }
    let definitions = simplify(&mut problem, scout.engine, config);
    prospect.seen_all = definitions.is_none();
    let Some(definitions) = definitions.filter(|_| config.control.stopped().is_none()) else {
        return Ok(prospect);
    };
    let (parts, free) = split(&problem);
    let mut plan = Plan {
        parts: parts.into_iter().map(|one| arrange(one, config)).collect(),
        optimum: None,
        free,
        definitions,
        variables: problem.theory.variables(),
        atoms,
    };
    drop(problem);
    if !plan.parts.iter().all(finds_own_optimum) {
        let outcome = optimise(program, config, assumptions)?;
        prospect.seen_all = matches!(outcome, Outcome::NoModel);
        let Outcome::Found(optimum) = outcome else {
            return Ok(prospect);
        };
        (prospect.seen, prospect.costs) = (1, optimum.costs.clone());
        plan.optimum = Some(optimum);
    }
    prospect.plan = Some(plan);
    Ok(prospect)
}

/// The literal of a program's literal. An atom that the program does not know is false.
pub(super) fn lit_of(atoms: &[Lit], literal: Literal) -> Lit {
    let lit = atoms.get(literal.atom().index()).unwrap_or(&Lit::FALSE);
    lit.signed(literal.is_positive())
}

fn pose(translation: Translation, assumptions: &[Literal], project: bool) -> (Problem, Vec<Lit>) {
    let (mut theory, atoms) = (translation.theory, translation.atoms);
    let assumed: HashSet<Atom> = assumptions.iter().map(|literal| literal.atom()).collect();
    let defaults = (translation.defaults.iter()).filter(|one| !assumed.contains(&one.atom()));
    for &literal in assumptions.iter().chain(defaults) {
        match lit_of(&atoms, literal) {
            Lit::TRUE => {}
            Lit::FALSE => theory.clauses.push(&[]),
            unit => theory.clauses.push(&[unit]),
        }
    }
    let mut standings = vec![Standing::Hidden; theory.variables()];
    standings[0] = Standing::Gone;
    (translation.projection.iter())
        .for_each(|lit| standings[lit.var().index()] = Standing::Counted);
    // The atoms decide every other variable, so a projection on all of them is none.
    if !project || (atoms.iter()).all(|lit| standings[lit.var().index()] != Standing::Hidden) {
        standings[1..].fill(Standing::Counted);
    }
    let problem = Problem {
        theory,
        standings,
        costs: Vec::new(),
    };
    (problem, atoms)
}

/// Returns how to undo the simplification; `None` if there is no model.
fn simplify(problem: &mut Problem, engine: Engine, config: &Config) -> Option<Vec<Definition>> {
    let mut definitions = Vec::new();
    let mut first_engine = Some(engine);
    for _ in 0..MOST_ROUNDS {
        let has_units = problem.theory.clauses.iter().any(|clause| clause.len() < 2);
        let fresh = || has_units.then(|| new_engine(&problem.theory, config));
        if let Some(mut engine) = first_engine.take().or_else(fresh) {
            engine.settle().then_some(())?;
            remove_fixed(problem, &engine, &mut definitions);
        }
        tidy_sums(&mut problem.theory);
        let merged =
            config.uses(Technique::Equivalence) && merge_equivalent(problem, &mut definitions);
        if !merged
            && problem
                .theory
                .clauses
                .iter()
                .all(|clause| clause.len() >= 2)
        {
            break;
        }
    }
    if config.uses(Technique::Elimination) {
        eliminate(problem, &mut definitions);
    }
    Some(definitions)
}
