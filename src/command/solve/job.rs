//! A loaded program with what is asked of it, and the loop that reports an engine's models.

use super::arguments::{Arguments, EnumMode};
use super::engine::Engine;
use super::report::{Answer, Report};
use super::summary::{Consequences, Optimisation, Statistic};
use crate::command::support::Failure;
use crate::shown::{Selection, Shown};
use crate::theory::Ground;
use cardinal_formats::{Control, Diagnostic, Outputs};
use cardinal_solver::{Config, Event, Mode, OptMode, Reuse};
use hashbrown::HashSet;
use std::mem::ManuallyDrop;

pub struct Job<'a> {
    pub arguments: &'a Arguments,
    pub ground: Ground,
    pub config: Config,
    /// How many models are wanted, if not all. Under `AllOptima` only optimal ones count.
    pub limit: Option<u64>,
    pub report: &'a Report,
}

impl<'a> Job<'a> {
    /// Settles the solver's configuration, and opens the report.
    pub fn new(
        arguments: &'a Arguments,
        mut ground: Ground,
        report: &'a Report,
        control: &Control,
    ) -> Self {
        let (task, search) = (&arguments.task, &arguments.search);
        let counts = task.count.is_some() || task.sample.is_some();
        let mode = match task.enum_mode {
            EnumMode::Brave => Mode::Brave,
            EnumMode::Cautious => Mode::Cautious,
            EnumMode::Auto if ground.summary.has_query && !counts => Mode::Cautious,
            EnumMode::Auto => Mode::Models,
        };
        let optimises = task.opt_mode != OptMode::Ignore && ground.program.has_minimize();
        let opt_mode = match optimises && counts {
            true => OptMode::AllOptima,
            false => task.opt_mode,
        };
        let goes_to_the_end = counts || optimises || mode != Mode::Models;
        let wanted = task.count.flatten().or(task.models);
        let limit = Some(wanted.unwrap_or((!goes_to_the_end).into())).filter(|&count| count > 0);
        let enumerates = mode == Mode::Models
            && limit != Some(1)
            && (!optimises || opt_mode == OptMode::AllOptima);
        if mode != Mode::Models && arguments.selects_atoms() {
            ground.program.reveal_hidden_atoms();
        }
        warn_of_absent_predicates(arguments, ground.program.outputs());
        report.begin(ground.format, program_statistics(&ground));
        let config = Config {
            seed: search.seed,
            threads: search.threads.unwrap_or(1),
            lookahead: search.lookahead,
            domain_heuristic: search.domain_heuristic,
            mode,
            project: task.project,
            opt_mode,
            opt_strategy: search.opt_strategy,
            reuse: if enumerates {
                Reuse::Enumerate
            } else {
                Reuse::OneModel
            },
            disabled: search.disable.iter().copied().collect(),
            control: control.clone(),
        };
        Self {
            arguments,
            ground,
            config,
            limit,
            report,
        }
    }

    /// Frees the rules, and reports the engine's models up to the limit.
    pub fn enumerate(self, engine: impl Engine) -> Result<(), Failure> {
        // The process ends after this, and the system frees memory much faster than we would.
        let mut engine = ManuallyDrop::new(engine);
        let selection = self.arguments.selection();
        let outputs = ManuallyDrop::new(self.ground.program.into_outputs());
        let mut listing = Listing {
            extent: Extent::new(self.config.mode, &outputs, &selection),
            shown: Shown::new(selection, self.ground.format),
            outputs: &outputs,
            lists_optima: engine.optimises()
                && self.config.opt_mode == OptMode::AllOptima
                && self.config.mode == Mode::Models,
            counts: self.arguments.task.count.is_some(),
            mode: self.config.mode,
            report: self.report,
        };
        let outcome = listing.run(&mut *engine, self.limit);
        (self.report).update(|summary| summary.statistics.extend(engine.statistics()));
        outcome
    }
}

fn warn_of_absent_predicates(arguments: &Arguments, outputs: &Outputs) {
    for predicate in &arguments.output.show {
        let selection = Selection::Predicates(vec![predicate.clone()]);
        if !outputs.iter().any(|output| selection.includes(output)) {
            let arity = predicate
                .1
                .map_or_else(String::new, |arity| format!("/{arity}"));
            let cause = format!("-S {}{arity}: the program has no such atom", predicate.0);
            arguments.inputs.warn(&Diagnostic::warning(cause));
        }
    }
}

fn program_statistics(ground: &Ground) -> Vec<Statistic> {
    vec![
        Statistic::new("Atoms", ground.program.max_atom()),
        Statistic::new("Statements", ground.program.statements().len()),
    ]
}

/// The bounds that the number of consequences has before any search.
#[derive(Clone, Copy, Default)]
struct Extent {
    facts: usize,
    all: usize,
}

impl Extent {
    fn new(mode: Mode, outputs: &Outputs, selection: &Selection) -> Self {
        if mode == Mode::Models {
            return Self::default();
        }
        let distinct = |only_facts: bool| {
            let selected = outputs.iter().filter(|&output| selection.includes(output));
            let kept = selected.filter(|output| !only_facts || output.condition.is_empty());
            kept.map(|output| output.text).collect::<HashSet<_>>().len()
        };
        Self {
            facts: distinct(true),
            all: distinct(false),
        }
    }
}

struct Listing<'a> {
    outputs: &'a Outputs,
    shown: Shown,
    extent: Extent,
    mode: Mode,
    lists_optima: bool,
    counts: bool,
    report: &'a Report,
}

impl Listing<'_> {
    fn run(&mut self, engine: &mut impl Engine, limit: Option<u64>) -> Result<(), Failure> {
        if engine.optimises() {
            let optimisation = Optimisation {
                is_counted: self.counts,
                ..Optimisation::default()
            };
            (self.report).update(|summary| summary.optimisation = Some(optimisation));
        }
        let mut found = 0;
        while limit.is_none_or(|limit| found < limit) {
            match engine.step()? {
                Event::Model => {
                    let is_listed = !self.lists_optima || engine.is_proven_optimal();
                    found += u64::from(is_listed);
                    self.model(engine, is_listed)?;
                }
                Event::LowerBound => self.report.lower_bound(engine.lower_bounds())?,
                Event::Exhausted => {
                    self.report.update(|summary| summary.complete());
                    return Ok(());
                }
                Event::Stopped(reason) => return Err(Failure::stopped(reason, None)),
            }
        }
        if engine.is_exhausted() {
            self.report.update(|summary| summary.complete());
        }
        Ok(())
    }

    fn model(&mut self, engine: &impl Engine, is_listed: bool) -> Result<(), Failure> {
        let is_printed = is_listed || !self.counts;
        let (outputs, mut consequences) = (self.outputs, None);
        let positions = if self.mode != Mode::Models {
            let positions = self.shown.among(outputs, engine.consequences());
            let is_brave = self.mode == Mode::Brave;
            consequences = Some(Consequences {
                is_brave,
                least: if is_brave {
                    positions.len()
                } else {
                    self.extent.facts
                },
                most: if is_brave {
                    self.extent.all
                } else {
                    positions.len()
                },
            });
            positions
        } else if is_printed && self.report.wants_atoms() {
            self.shown
                .of_model(outputs, |literal| engine.is_true(literal))
        } else {
            &[]
        };
        Ok(self.report.model(&Answer {
            outputs,
            positions,
            costs: engine.optimises().then(|| engine.costs()),
            is_proven_optimal: engine.is_proven_optimal(),
            is_among_all_optima: self.lists_optima && is_listed,
            is_printed,
            consequences,
        })?)
    }
}
