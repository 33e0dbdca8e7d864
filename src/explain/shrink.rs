//! Shrinks contradictory assumptions to a minimal set: each is left out in turn, and every core
//! that this gives replaces the candidates (Marques-Silva and Lynce, 2011).

use crate::Error;
use cardinal_formats::{Control, Literal, Program, StopReason};
use cardinal_solver::{Config, Event, OptMode, Reuse, Solver};
use hashbrown::HashSet;

/// Assumptions that no model satisfies together.
pub(super) struct Shrunk {
    /// Ascending.
    pub positions: Vec<usize>,
    pub is_minimal: bool,
}

impl Shrunk {
    pub fn minimal(positions: Vec<usize>) -> Self {
        Self {
            positions,
            is_minimal: true,
        }
    }
}

enum Verdict {
    Satisfiable,
    Core(HashSet<Literal>),
    Stopped(StopReason),
}

fn solve(solver: &mut Solver, assumed: impl Iterator<Item = Literal>) -> Result<Verdict, Error> {
    solver.restart(&assumed.collect::<Vec<_>>())?;
    Ok(match solver.step()? {
        Event::Exhausted => Verdict::Core(solver.core().iter().copied().collect()),
        Event::Stopped(reason) => Verdict::Stopped(reason),
        Event::Model | Event::LowerBound => Verdict::Satisfiable,
    })
}

/// `None` if the assumptions have a model. `is_refuted` says that they are known to have none, so
/// that even a search that is stopped at once has a result.
pub(super) fn shrink(
    program: &Program,
    assumptions: &[Literal],
    is_refuted: bool,
    control: &Control,
) -> Result<Option<Shrunk>, Error> {
    let config = Config {
        reuse: Reuse::Incremental,
        opt_mode: OptMode::Ignore,
        control: control.clone(),
        ..Config::default()
    };
    let mut solver = Solver::new(program, config, Vec::new())?;
    let mut candidates: Vec<usize> = (0..assumptions.len()).collect();
    let mut is_minimal = true;
    match solve(&mut solver, assumptions.iter().copied())? {
        Verdict::Satisfiable => return Ok(None),
        Verdict::Core(core) => candidates.retain(|&at| core.contains(&assumptions[at])),
        Verdict::Stopped(reason) if !is_refuted => return Err(Error::Stopped(reason, None)),
        Verdict::Stopped(_) => is_minimal = false,
    }
    let mut needed = Vec::new();
    while is_minimal && let Some(left_out) = candidates.pop() {
        let (least, most) = (needed.len(), needed.len() + candidates.len() + 1);
        control.set_status(format!("explaining: between {least} and {most} causes"));
        let rest = needed.iter().chain(&candidates);
        match solve(&mut solver, rest.map(|&at: &usize| assumptions[at]))? {
            Verdict::Core(core) => candidates.retain(|&at| core.contains(&assumptions[at])),
            verdict => {
                is_minimal = matches!(verdict, Verdict::Satisfiable);
                needed.push(left_out);
            }
        }
    }
    candidates.extend(needed.into_iter().rev());
    Ok(Some(Shrunk {
        positions: candidates,
        is_minimal,
    }))
}
