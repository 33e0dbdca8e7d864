//! `--strategy` and `--trace`: the two-layer solvers.

use super::arguments::{Arguments, EnumMode, one_of};
use super::engine::Engine;
use super::job::Job;
use super::report::Report;
use super::summary::Statistic;
use crate::command::support::Failure;
use cardinal_formats::{Diagnostic, Literal, StopReason};
use cardinal_solver::{Event, Mode, OptMode, OptStrategy, SolveError, Strategy, TwoLayerSolver};
use std::io;

/// The width of the longest name of a transition rule.
const RULE_WIDTH: usize = 20;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Teaching")]
pub struct StrategyArguments {
    /// The real search, or a plain backtracking solver in two layers
    // The full path keeps clap from taking the option for a flag that may be absent.
    #[arg(long = "strategy", value_name = "NAME", default_value = "native", value_parser = one_of(&[
        ("native", None), ("cmodels", Some(Strategy::Cmodels)), ("gnt", Some(Strategy::Gnt)),
        ("dlv", Some(Strategy::Dlv)), ("dpll-sm", Some(Strategy::DpllSm))]))]
    pub two_layers: std::option::Option<Strategy>,

    /// Print each transition of such a solver, and the state that it leads to
    #[arg(long)]
    pub trace: bool,
}

impl StrategyArguments {
    pub fn is_native(&self) -> bool {
        self.two_layers.is_none()
    }
}

/// Refuses the flags that a two-layer solver cannot honour.
pub fn check_flags(arguments: &Arguments) -> Result<(), Failure> {
    let (task, search) = (&arguments.task, &arguments.search);
    if arguments.strategy.is_native() {
        return match arguments.strategy.trace {
            true => Err(Failure::usage(
                "--trace needs --strategy=cmodels, gnt, dlv or dpll-sm",
            )),
            false => Ok(()),
        };
    }
    let flags = [
        (task.enum_mode != EnumMode::Auto, "--enum-mode"),
        (task.project, "--project"),
        (task.opt_mode == OptMode::AllOptima, "--opt-mode=optN"),
        (task.sample.is_some(), "--sample"),
        (search.opt_strategy != OptStrategy::Auto, "--opt-strategy"),
        (search.domain_heuristic, "--heuristic"),
        (search.lookahead.is_some(), "-L"),
        (search.threads.is_some_and(|count| count > 1), "-t"),
        (search.seed != 0, "--seed"),
        (!search.disable.is_empty(), "--disable"),
        (!arguments.scripts.is_empty(), "a propagator script"),
    ];
    match flags.iter().find(|flag| flag.0) {
        Some((_, flag)) => Err(Failure::usage(format!("{flag} needs --strategy=native"))),
        None => Ok(()),
    }
}

pub fn answer(job: Job<'_>, strategy: Strategy) -> Result<(), Failure> {
    let refuse = |cause: &str, hint: &str| Err(Diagnostic::error(cause).with_hint(hint).into());
    if job.config.mode != Mode::Models {
        return refuse(
            "this strategy cannot answer a query",
            "use --strategy=native",
        );
    }
    if job.config.opt_mode != OptMode::Ignore && job.ground.program.has_minimize() {
        return refuse(
            "this strategy does not take minimize statements or weak constraints",
            "use --strategy=native, or --opt-mode=ignore",
        );
    }
    let solver = TwoLayerSolver::new(&job.ground.program, strategy, &job.config.control)?;
    let trace = job.arguments.strategy.trace.then_some(job.report);
    if let Some(report) = trace {
        print_state(report, "Initial state", &solver)?;
    }
    let mut write_error = None;
    let outcome = job.enumerate(Traced {
        solver,
        trace,
        write_error: &mut write_error,
    });
    write_error.map_or(outcome, |error| Err(error.into()))
}

fn print_state(report: &Report, rule: &str, solver: &TwoLayerSolver) -> io::Result<()> {
    report.line(format_args!("{rule:RULE_WIDTH$} : {}", solver.state()))
}

struct Traced<'a> {
    solver: TwoLayerSolver,
    trace: Option<&'a Report>,
    /// Why the trace could not be printed. That stops the search.
    write_error: &'a mut Option<io::Error>,
}

impl Engine for Traced<'_> {
    fn step(&mut self) -> Result<Event, SolveError> {
        loop {
            let (transition, event) = self.solver.advance();
            if let Some((report, transition)) = self.trace.zip(transition)
                && let Err(error) = print_state(report, &transition.to_string(), &self.solver)
            {
                *self.write_error = Some(error);
                return Ok(Event::Stopped(StopReason::Interrupt));
            }
            if let Some(event) = event {
                return Ok(event);
            }
        }
    }

    fn is_true(&self, literal: Literal) -> bool {
        self.solver.is_true(literal)
    }

    fn is_exhausted(&self) -> bool {
        self.solver.is_exhausted()
    }

    fn statistics(&self) -> Vec<Statistic> {
        let counters = self.solver.statistics();
        vec![
            Statistic::new("Choices", counters.choices),
            Statistic::new("Conflicts", counters.conflicts),
            Statistic::new("Propagations", counters.propagations),
            Statistic::new("Minimality checks", counters.minimality_checks),
        ]
    }
}
