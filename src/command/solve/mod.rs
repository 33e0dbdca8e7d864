//! The `solve` command: loads a program, and reports its models.
//!
//! [`answer`] picks the way to an answer. Each way gets a [`Job`] and writes to its [`Report`]:
//! either it implements [`engine::Engine`] and calls [`Job::enumerate`], or it fills in the
//! summary itself.

mod arguments;
mod count;
mod cubes;
mod engine;
mod explain;
mod job;
mod lazy;
mod report;
mod scripts;
mod stat_file;
mod strategy;
mod summary;

use super::support::terminal::Stdout;
use super::support::{Failure, status, supervise};
use crate::plugin::Embedded;
use crate::theory::Ground;
use arguments::Arguments;
use cardinal_formats::{Control, OutputFormat, Writer};
use cardinal_grounder::Matcher;
use cardinal_solver::Solver;
use explain::Sequel;
use job::Job;
use report::Report;
use std::ffi::OsString;
use std::sync::Arc;

/// Runs `solve`.
pub fn main(words: Vec<OsString>) -> u8 {
    main_within(words, None)
}

/// Runs `solve` in a process that may have a Python interpreter of its own for scripts.
pub fn main_within(words: Vec<OsString>, python: Option<Embedded>) -> u8 {
    let mut arguments = match Arguments::from_words(words) {
        Ok(arguments) => arguments,
        Err(status) => return status,
    };
    arguments.scripts.embedded = python;
    let report = Arc::new(Report::new(&arguments));
    let shared = report.clone();
    supervise(arguments.limits, &*report, move |control| {
        match run(&arguments, &shared, control) {
            Ok(_) if arguments.task.print_theory || arguments.cubes.split.is_some() => {
                Ok(status::ANSWERED)
            }
            Ok(sequel) => shared.finish().inspect(|_| sequel.hint(&shared)),
            Err(failure) => Err(shared.fail(failure)),
        }
    })
}

fn run(arguments: &Arguments, report: &Report, control: &Control) -> Result<Sequel, Failure> {
    let (ground, matcher, mut sequel) = load(arguments, control)?;
    if arguments.task.print_theory {
        control.set_status(String::new());
        let mut writer = Writer::new(OutputFormat::Readable, Stdout::new());
        ground.program.replay(&mut writer)?;
        writer.finish(false)?;
        return Ok(sequel);
    }
    if let Some(wanted) = arguments.cubes.split {
        return cubes::print(arguments, &ground, wanted, control).map(|()| sequel);
    }
    control.set_status("preparing the search".into());
    answer(Job::new(arguments, ground, report, control), matcher)?;
    sequel.explain(report)?;
    Ok(sequel)
}

fn load(
    arguments: &Arguments,
    control: &Control,
) -> Result<(Ground, Option<Matcher>, Sequel), Failure> {
    let inputs = &arguments.inputs;
    let opened = inputs.open(
        arguments.needs_hidden_names(),
        arguments.search.threads,
        control,
    )?;
    let sequel = Sequel::new(arguments, &opened)?;
    let mut grounding = cardinal_grounder::Report::default();
    let laziness = lazy::laziness(arguments, &opened);
    let ground =
        super::support::with_small_pages(|| opened.into_lazy_ground(laziness, &mut grounding));
    inputs.print_report(&grounding);
    let (mut ground, matcher) = ground?;
    cubes::assume(arguments, &mut ground)?;
    Ok((ground, matcher, sequel))
}

fn answer(job: Job<'_>, matcher: Option<Matcher>) -> Result<(), Failure> {
    if let Some(matcher) = matcher {
        return lazy::answer(job, matcher);
    }
    if let Some(strategy) = job.arguments.strategy.two_layers {
        return strategy::answer(job, strategy);
    }
    if !job.arguments.scripts.is_empty() {
        return scripts::answer(job, Vec::new());
    }
    if let Some(samples) = job.arguments.task.sample {
        return count::sample(job, samples);
    }
    if job.arguments.task.count.is_some() && !job.report.wants_atoms() {
        return count::count(job);
    }
    let solver = Solver::new(&job.ground.program, job.config.clone(), Vec::new())?;
    job.enumerate(solver)
}
