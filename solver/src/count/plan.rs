//! From a program to independent parts: translate, find the optimum, scout, simplify, split.

use super::eliminate::eliminate;
use super::parts::{Part, split};
use super::problem::{Cost, Definition, Problem, Standing};
use super::referee::{Enumerator, new_engine};
use super::simplify::{merge_equivalent, remove_fixed, tidy_sums};
use crate::engine::{Engine, Status};
use crate::literal::{Lit, Var};
use crate::translate::{Needs, Translation, translate};
use crate::{Config, Event, Mode, OptMode, Reuse, SolveError, Solver, Technique};
use cardinal_formats::{Atom, Literal, Program};
use hashbrown::HashSet;

/// Enumeration first gets this many ticks for each literal of the theory: about what it costs to
/// prepare a count. A large theory with few models needs no more.
const SCOUTING_TICKS: u64 = 8;
const MOST_ROUNDS: usize = 4;

/// A program whose count is the product of its parts' counts, doubled for each free variable.
pub(super) struct Plan {
    pub parts: Vec<Part>,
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
    /// The optimum, if there is one to find and it has been proven.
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
    let mut scout_up_to = scout_up_to * u64::from(config.uses(Technique::CountRace));
    if !objectives.is_empty() && config.opt_mode != OptMode::Ignore {
        let lits = objectives
            .iter()
            .enumerate()
            .flat_map(|(level, objective)| {
                (objective.terms.iter()).map(move |term| Cost {
                    level,
                    lit: term.lit,
                    weight: term.weight,
                    paid: false,
                })
            });
        problem.costs = lits.collect();
        let solver = optimiser(program, config, assumptions)?;
        if !optimise(solver, &mut problem, &atoms, &mut prospect)? {
            return Ok(prospect);
        }
        scout_up_to = 0;
    }
    let mut scout = Enumerator::new(&problem.theory, problem.projection(), config);
    if scout_up_to > 0 {
        let until = scout.work() + SCOUTING_TICKS * problem.theory.size() as u64;
        let status = scout.advance(scout_up_to, until);
        (prospect.seen, prospect.seen_all) = (scout.found, status == Status::Exhausted);
        if status != Status::Paused {
            return Ok(prospect);
        }
    }
    let definitions = simplify(&mut problem, scout.engine, config);
    prospect.seen_all = definitions.is_none();
    if let Some(definitions) = definitions.filter(|_| config.control.stopped().is_none()) {
        let (parts, free) = split(&problem);
        prospect.plan = Some(Plan {
            parts,
            free,
            definitions,
            variables: problem.theory.variables(),
            atoms,
        });
    }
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

fn optimiser(
    program: &Program,
    config: &Config,
    assumptions: &[Literal],
) -> Result<Solver, SolveError> {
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
    Ok(solver)
}

/// Notes which costs an optimal model pays. False if there is no model, or no time.
fn optimise(
    mut solver: Solver,
    problem: &mut Problem,
    atoms: &[Lit],
    prospect: &mut Prospect,
) -> Result<bool, SolveError> {
    let mut names = vec![None; problem.theory.variables()];
    for (number, lit) in atoms.iter().enumerate().skip(1) {
        names[lit.var().index()] = Some((Atom::new(number as u32), *lit));
    }
    let mut satisfiable = false;
    loop {
        match solver.step()? {
            Event::Model => satisfiable = true,
            Event::LowerBound => continue,
            Event::Exhausted => break,
            Event::Stopped(_) => return Ok(false),
        }
        for cost in &mut problem.costs {
            let (atom, lit) = names[cost.lit.var().index()].expect("only atoms have costs");
            cost.paid = solver.is_true(atom.positive()) == (lit == cost.lit);
        }
    }
    (prospect.seen, prospect.seen_all) = (satisfiable.into(), !satisfiable);
    if satisfiable {
        prospect.costs = solver.costs().to_vec();
    }
    Ok(satisfiable)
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
