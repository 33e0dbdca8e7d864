//! The command line of `solve`.

use super::cubes::Cubes;
use super::lazy::Lazy;
use super::report::{Layout, Quiet, Style};
use super::scripts::Scripts;
use super::strategy::{self, StrategyArguments};
use crate::command::inputs::{self, Inputs};
use crate::command::support::{Failure, Limits, arguments};
use crate::shown::Selection;
use cardinal_solver::{OptMode, OptStrategy, Technique};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum, ValueHint};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  solve encoding.lp instance.lp -c k=3     grounds, and prints a model or an optimum
  solve encoding.lp -n 0                   prints every model
  solve -r queens.rl -d board.dt -c n=8 -C counts the models of a PS+ theory
  solve -f n=8-queens-board.aspps -S queen solves what psgrnd wrote
  gringo encoding.lp | solve --json        stands in for clasp

Exit status: 0 answered (satisfiable or not), 1 stopped by a limit or Ctrl-C, 2 wrong call,
65 bad input, 74 cannot write.";

const DEFAULT_STAT_FILE: &str = "aspps.stat";
const DEFAULT_LOOKAHEAD: &str = "10";

/// Finds, optimises and counts the models of a PS+ theory, an ASP program or a ground program
#[derive(Clone, Debug, Parser)]
#[command(name = "solve", after_help = EXAMPLES)]
pub struct Arguments {
    /// A theory file; the run is recorded in aspps.stat
    #[arg(short = 'f', long = "file", value_name = "THEORY", value_hint = ValueHint::FilePath,
          help_heading = "Input")]
    theory: Vec<PathBuf>,

    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    pub task: Task,

    #[command(flatten)]
    pub search: SearchArguments,

    #[command(flatten)]
    pub strategy: StrategyArguments,

    #[command(flatten)]
    pub scripts: Scripts,

    #[command(flatten)]
    pub cubes: Cubes,

    #[command(flatten)]
    pub output: OutputArguments,

    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "What to compute")]
pub struct Task {
    /// How many models; 0 for all. A bare number means the same [default: 1, or up to the optimum]
    #[arg(short = 'n', long, value_name = "N")]
    pub models: Option<u64>,

    /// Count the models, or stop at X; with minimize statements, the optimal ones
    #[arg(short = 'C', long, value_name = "X", num_args = 0..=1, require_equals = true,
          value_parser = clap::value_parser!(u64).range(1..))]
    pub count: Option<Option<u64>>,

    /// Print N models, drawn uniformly and independently; with minimize statements, optimal ones
    #[arg(long, value_name = "N", conflicts_with_all = ["count", "enum_mode"],
          value_parser = clap::value_parser!(u64).range(1..))]
    pub sample: Option<u64>,

    /// Models, or what holds in some (brave) or in all (cautious) of them
    #[arg(short, long, value_enum, value_name = "MODE", default_value = "auto")]
    pub enum_mode: EnumMode,

    /// One model for each assignment to the #project atoms, or else to the shown ones
    #[arg(long)]
    pub project: bool,

    /// Find one optimum, list all optima, or ignore the minimize statements
    #[arg(long, value_name = "MODE", default_value = "opt", value_parser = one_of(&[
        ("opt", OptMode::Optimum), ("optN", OptMode::AllOptima), ("ignore", OptMode::Ignore)]))]
    pub opt_mode: OptMode,

    /// If there is no model, print a minimal set of constraints that conflict, or the odd loop
    #[arg(long, conflicts_with = "print_theory")]
    pub explain: bool,

    /// Print the ground theory readably, and exit
    #[arg(short = 'P', long)]
    pub print_theory: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum EnumMode {
    Auto,
    Brave,
    Cautious,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "How to search")]
pub struct SearchArguments {
    /// Branch and bound, unsatisfiable cores, or both
    #[arg(long, value_name = "STRATEGY", default_value = "auto", value_parser = one_of(&[
        ("auto", OptStrategy::Auto), ("bb", OptStrategy::BranchAndBound),
        ("usc", OptStrategy::CoreGuided)]))]
    pub opt_strategy: OptStrategy,

    /// Domain follows the program's #heuristic statements
    #[arg(long = "heuristic", value_name = "NAME", default_value = "auto", ignore_case = true,
          action = clap::ArgAction::Set,
          value_parser = one_of(&[("auto", false), ("Domain", true)]))]
    pub domain_heuristic: bool,

    /// Try both values of the X best candidates before each decision [X: 10]
    #[arg(short = 'L', long, value_name = "X", num_args = 0..=1, require_equals = true,
          default_missing_value = DEFAULT_LOOKAHEAD,
          value_parser = clap::value_parser!(u32).range(1..))]
    pub lookahead: Option<u32>,

    /// Run this many differently configured searches at once [default: 1]
    #[arg(short, long, alias = "parallel-mode", value_name = "N", value_parser = inputs::threads)]
    pub threads: Option<usize>,

    /// Which constraints to instantiate only as the search needs them: the large ones, all or none
    #[arg(long, value_enum, value_name = "WHEN", default_value = "auto")]
    pub lazy: Lazy,

    /// Vary the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,

    /// Switch techniques off, to measure what they gain
    #[arg(long, value_name = "TECHNIQUES", value_delimiter = ',', value_parser = one_of(
        &Technique::ALL.iter().map(|&one| (one.name(), one)).collect::<Vec<_>>()))]
    pub disable: Vec<Technique>,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArguments {
    /// Print every true named atom, whatever #show says
    #[arg(short = 'A', long)]
    all_atoms: bool,

    /// Print only the true atoms of this predicate; may be repeated
    #[arg(short = 'S', long, value_name = "NAME[/ARITY]", value_parser = predicate)]
    pub show: Vec<(String, Option<usize>)>,

    /// Print all (0), the last (1) or none (2) of the models; a second number is for their costs
    #[arg(short, long, value_name = "LEVEL", num_args = 0..=1, require_equals = true,
          default_missing_value = "2", value_parser = quiet_levels)]
    quiet: Option<(Quiet, Quiet)>,

    /// With 0, print only the models and the verdict
    #[arg(short = 'V', long, value_name = "LEVEL", num_args = 0..=1, require_equals = true,
          default_value_t = 1, default_missing_value = "1",
          value_parser = clap::value_parser!(u8).range(0..=1))]
    verbose: u8,

    /// Text (0), JSON (2) or nothing (3)
    #[arg(long, value_name = "FORMAT", default_value = "0", value_parser = one_of(&[
        ("0", Style::Text), ("2", Style::Json), ("3", Style::Silent)]))]
    outf: Style,

    /// Short for --outf=2
    #[arg(long)]
    json: bool,

    /// Print statistics; 0 does not
    #[arg(short, long, value_name = "LEVEL", num_args = 0..=1, require_equals = true,
          default_value_t = 0, hide_default_value = true, default_missing_value = "1",
          value_parser = clap::value_parser!(u8).range(0..=2))]
    stats: u8,

    /// Append a line of statistics to this file [default with -f: aspps.stat]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    stat_file: Option<PathBuf>,

    /// Append to no file
    #[arg(long, overrides_with = "stat_file")]
    no_stat_file: bool,

    /// Exit as clasp does: 10 with a model, 20 when the search is complete, 30 for both
    #[arg(long)]
    pub solver_exit_codes: bool,
}

/// A parser for one of these names, which gives the value beside it.
pub fn one_of<T>(choices: &[(&'static str, T)]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Copy + Send + Sync + 'static,
{
    let choices = choices.to_vec();
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |name| {
        let choice = choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&name));
        choice.map(|choice| choice.1).ok_or("unknown name")
    })
}

fn predicate(word: &str) -> Result<(String, Option<usize>), &'static str> {
    let (name, arity) = word
        .split_once('/')
        .map_or((word, None), |(name, n)| (name, Some(n)));
    match arity.map(str::parse).transpose() {
        Ok(arity) if cardinal_formats::signature(name) == Some((name, 0)) => {
            Ok((name.into(), arity))
        }
        _ => Err("expected a predicate, such as color or color/2"),
    }
}

fn quiet_levels(word: &str) -> Result<(Quiet, Quiet), &'static str> {
    let level = |word| match word {
        "0" => Ok(Quiet::All),
        "1" => Ok(Quiet::Last),
        "2" => Ok(Quiet::None),
        _ => Err("expected 0, 1 or 2, or two of them with a comma between"),
    };
    let (models, costs) = word.split_once(',').unwrap_or((word, word));
    Ok((level(models)?, level(costs)?))
}

impl Arguments {
    /// The error is the exit status, once a message or the help has been printed.
    pub fn from_words(words: Vec<OsString>) -> Result<Self, u8> {
        let mut arguments: Self = arguments::parse(arguments::attach_values(words))?;
        arguments.settle().map_err(Failure::report)?;
        Ok(arguments)
    }

    fn settle(&mut self) -> Result<(), Failure> {
        let mut numbers = Vec::new();
        for paths in [&mut self.inputs.files, &mut self.inputs.data] {
            let is_count = |path: &mut PathBuf| {
                path.to_str().is_some_and(arguments::is_number) && !path.is_file()
            };
            numbers.extend(paths.extract_if(.., is_count));
        }
        for number in numbers {
            let number = number.to_string_lossy().parse();
            let number = number.map_err(|_| Failure::usage("the number of models is too large"))?;
            if self
                .task
                .models
                .replace(number)
                .is_some_and(|other| other != number)
            {
                return Err(Failure::usage("the number of models is given twice"));
            }
        }
        self.inputs.files.extend(self.theory.iter().cloned());
        strategy::check_flags(self)?;
        self.scripts.check_flags(self)?;
        if self.task.count.is_some() && self.task.enum_mode != EnumMode::Auto {
            return Err(Failure::usage(
                "-C counts models, so it cannot go with --enum-mode",
            ));
        }
        if self.task.sample.is_some() && self.task.models.is_some() {
            return Err(Failure::usage(
                "--sample already gives the number of models",
            ));
        }
        if self.task.count.flatten().is_some() && self.task.models.is_some() {
            return Err(Failure::usage(
                "-C with a number and -n both limit the models: give one",
            ));
        }
        Ok(())
    }

    pub fn selection(&self) -> Selection {
        match (&self.output.show[..], self.output.all_atoms) {
            ([], false) => Selection::Shown,
            ([], true) => Selection::Atoms,
            (predicates, _) => Selection::Predicates(predicates.to_vec()),
        }
    }

    /// Whether `-A` or `-S` chooses the atoms to print.
    pub fn selects_atoms(&self) -> bool {
        self.output.all_atoms || !self.output.show.is_empty()
    }

    /// Whether the grounder must name the atoms that `#show` hides.
    pub fn needs_hidden_names(&self) -> bool {
        self.selects_atoms()
            || self.task.print_theory
            || self.strategy.trace
            || self.cubes.needs_hidden_names()
            || !self.scripts.is_empty()
    }

    pub fn layout(&self) -> Layout {
        let output = &self.output;
        let only_counts = self.task.count.is_some() && !self.selects_atoms();
        let default = if only_counts { Quiet::None } else { Quiet::All };
        let (models, costs) = output
            .quiet
            .filter(|_| !only_counts)
            .unwrap_or((default, default));
        Layout {
            style: if output.json {
                Style::Json
            } else {
                output.outf
            },
            models,
            costs,
            is_bare: output.verbose == 0,
            has_statistics: output.stats > 0,
            counts: self.task.count.is_some(),
        }
    }

    pub fn stat_file(&self) -> Option<&Path> {
        let by_default = (!self.theory.is_empty()).then_some(Path::new(DEFAULT_STAT_FILE));
        let file = self.output.stat_file.as_deref().or(by_default);
        file.filter(|_| !self.output.no_stat_file)
    }
}
