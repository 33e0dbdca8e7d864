//! `--lazy`: constraints that the grounder has left out take part in the search as a propagator.

use super::arguments::Arguments;
use super::job::Job;
use super::scripts;
use super::summary::Statistic;
use crate::Error;
use crate::command::inputs::Inputs;
use crate::command::support::Failure;
use crate::loader::Opened;
use cardinal_formats::{Atom, Diagnostic, Literal};
use cardinal_grounder::{Findings, Laziness, Matcher};
use cardinal_solver::{Context, Propagator, PropagatorError, Solver};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// From this many expected instances on, a constraint costs more to ground than to match.
const LARGE: u64 = 100_000;
/// From this many on, that outweighs the component counter and the other threads too.
const HUGE: u64 = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Lazy {
    Auto,
    Always,
    Never,
}

/// Which constraints this run leaves ungrounded. Warns if `always` cannot be honoured.
pub fn laziness(arguments: &Arguments, opened: &Opened) -> Laziness {
    let (task, search) = (&arguments.task, &arguments.search);
    let obstacles = [
        (
            matches!(opened, Opened::Ground(_)),
            "the input is already ground",
        ),
        (arguments.cubes.uses_numbers(), "cubes need every instance"),
        (task.print_theory, "-P prints every instance"),
        (task.sample.is_some(), "--sample needs every instance"),
        (
            !arguments.strategy.is_native(),
            "--strategy needs every instance",
        ),
    ];
    let obstacle = obstacles.iter().find(|obstacle| obstacle.0);
    let has_faster_way = arguments.scripts.is_empty()
        && (task.count.is_some() || search.threads.is_some_and(|threads| threads > 1));
    match (search.lazy, obstacle) {
        (Lazy::Always, Some((_, why))) => {
            let warning = Diagnostic::warning(format!("--lazy=always has no effect: {why}"));
            arguments.inputs.warn(&warning);
            Laziness::Never
        }
        (Lazy::Never, _) | (_, Some(_)) => Laziness::Never,
        (Lazy::Always, None) => Laziness::Always,
        (Lazy::Auto, None) => Laziness::From(if has_faster_way { HUGE } else { LARGE }),
    }
}

/// Searches with the matcher, and with any scripts after it.
pub fn answer(job: Job<'_>, matcher: Matcher) -> Result<(), Failure> {
    let (arguments, report) = (job.arguments, job.report);
    if job.config.threads > 1 && arguments.scripts.is_empty() {
        let cause = "some constraints are instantiated lazily, so the search uses one thread";
        let warning = Diagnostic::warning(cause).with_hint("--lazy=never grounds them");
        arguments.inputs.warn(&warning);
    }
    let constraints = Statistic::new("Lazy constraint", matcher.constraints());
    report.update(|summary| summary.statistics.push(constraints));
    let counters = Arc::new(Counters::default());
    let propagators: Vec<Box<dyn Propagator>> = vec![Box::new(Adapter {
        matcher,
        inputs: arguments.inputs.clone(),
        counters: counters.clone(),
        clause: Vec::new(),
    })];
    let outcome = match arguments.scripts.is_empty() {
        true => {
            let solver = Solver::new(&job.ground.program, job.config.clone(), propagators)?;
            job.enumerate(solver)
        }
        false => scripts::answer(job, propagators),
    };
    let rows = [
        Statistic::new("Lazy implications", counters.implications.load(Relaxed)),
        Statistic::new("Lazy violations", counters.violations.load(Relaxed)),
        Statistic::new("Lazy stored", counters.stored.load(Relaxed)),
    ];
    report.update(|summary| summary.statistics.extend(rows));
    outcome
}

#[derive(Debug, Default)]
struct Counters {
    implications: AtomicU64,
    violations: AtomicU64,
    stored: AtomicU64,
}

struct Adapter {
    matcher: Matcher,
    /// Prints the warnings.
    inputs: Inputs,
    counters: Arc<Counters>,
    clause: Vec<Literal>,
}

impl Adapter {
    #[inline]
    fn catch_up(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        if !self.matcher.is_behind() {
            return Ok(());
        }
        let findings = self.matcher.propagate().map_err(|failure| match failure {
            cardinal_grounder::Failure::Stopped(reason, _) => Error::Stopped(reason, None),
            other => Error::grounding(other),
        })?;
        if !findings.is_empty() {
            pass_on(findings, context, &mut self.clause, &self.counters)?;
        }
        while let Some(warning) = self.matcher.next_warning() {
            self.inputs.warn(&warning);
        }
        Ok(())
    }
}

/// Makes the implications, as far as the first conflict, and learns every violated instance.
fn pass_on(
    findings: &Findings,
    context: &mut Context<'_>,
    clause: &mut Vec<Literal>,
    counters: &Counters,
) -> Result<(), PropagatorError> {
    let (mut implications, mut violations) = (0, 0);
    for (implied, reason) in findings.implications() {
        if context.has_conflict() {
            break;
        }
        context.imply(implied, reason)?;
        implications += implied.len() as u64;
    }
    for violated in findings.violations() {
        clause.clear();
        clause.extend(violated);
        context.add_clause(clause)?;
        violations += 1;
    }
    for lasting in findings.lasting() {
        clause.clear();
        clause.extend(lasting);
        context.store_clause(clause)?;
        counters.stored.fetch_add(1, Relaxed);
    }
    counters.implications.fetch_add(implications, Relaxed);
    counters.violations.fetch_add(violations, Relaxed);
    Ok(())
}

impl Propagator for Adapter {
    fn watches(&mut self, _: u32, fixed: &[Literal]) -> Result<Vec<Literal>, PropagatorError> {
        let mut fixed = fixed.to_vec();
        fixed.retain(|&literal| self.matcher.is_watched(literal));
        self.matcher.assign(&fixed);
        Ok(self.matcher.watched())
    }

    fn frozen(&mut self) -> Result<Option<Vec<Atom>>, PropagatorError> {
        Ok(Some(Vec::new()))
    }

    fn simplify(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        self.catch_up(context)
    }

    fn literals_true(
        &mut self,
        literals: &[Literal],
        context: &mut Context<'_>,
    ) -> Result<(), PropagatorError> {
        self.matcher.assign(literals);
        self.catch_up(context)
    }

    /// A round that met too many violated instances has left some literals for later.
    fn fixpoint(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        self.catch_up(context)
    }

    fn undo(&mut self, _: u32, literals: &[Literal]) -> Result<(), PropagatorError> {
        self.matcher.undo(literals.len());
        Ok(())
    }
}
