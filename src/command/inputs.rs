//! The arguments with which `psgrnd` and `solve` name and ground their inputs.

use super::support::{Failure, terminal};
use crate::Loader;
use crate::loader::Opened;
use cardinal_formats::{Control, Diagnostic, Severity};
use cardinal_grounder::{Language, Report, Role, RuleProfile};
use clap::{ValueEnum, ValueHint};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// The name that stands for standard input, or standard output.
pub const STANDARD_STREAM: &str = "-";

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Inputs {
    /// Input files; `-` or no file at all reads standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// The rule file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub rules: Vec<PathBuf>,

    /// Data files
    #[arg(short, long, value_name = "FILE", num_args = 1.., value_hint = ValueHint::FilePath)]
    pub data: Vec<PathBuf>,

    /// Replace constants; takes each following word that has a `=`
    #[arg(short, long = "const", value_name = "NAME=VALUE", value_parser = constant)]
    pub constants: Vec<(String, String)>,

    /// The source language [default: psplus if the rules open with `pred` or `var`]
    #[arg(long, value_enum)]
    language: Option<LanguageName>,

    /// Which of the grounder's warnings to print
    #[arg(
        short = 'W',
        long,
        value_enum,
        value_name = "WHICH",
        default_value = "all"
    )]
    warn: Warnings,

    /// Print the time and the ground instances of each rule, to standard error
    #[arg(long)]
    profile: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum LanguageName {
    Psplus,
    Asp,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Warnings {
    All,
    None,
}

fn constant(word: &str) -> Result<(String, String), &'static str> {
    match word
        .split_once('=')
        .map(|(name, value)| (name.trim(), value.trim()))
    {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => {
            Ok((name.to_owned(), value.to_owned()))
        }
        _ => Err("expected a name, `=` and a value, as in n=8"),
    }
}

/// Reads a thread count as clingo's `-t` has it. Of its two modes, `compete` is the one we have.
pub fn threads(word: &str) -> Result<usize, &'static str> {
    let count = word.strip_suffix(",compete").unwrap_or(word).parse().ok();
    (count.filter(|count| (1..=256).contains(count))).ok_or("expected a number from 1 to 256")
}

impl Inputs {
    /// Every input, rules first; standard input if none is named.
    pub fn paths(&self) -> Vec<(&Path, Role)> {
        let groups = [
            (&self.rules, Role::Rules),
            (&self.files, Role::Plain),
            (&self.data, Role::Data),
        ];
        let mut paths: Vec<(&Path, Role)> = (groups.into_iter())
            .flat_map(|(paths, role)| paths.iter().map(move |path| (&**path, role)))
            .collect();
        if paths.is_empty() {
            paths.push((Path::new(STANDARD_STREAM), Role::Plain));
        }
        paths
    }

    /// What reports call the inputs.
    pub fn names(&self) -> Vec<String> {
        let name = |(path, _): (&Path, Role)| match path == STANDARD_STREAM {
            true => "stdin".to_owned(),
            false => path.display().to_string(),
        };
        self.paths().into_iter().map(name).collect()
    }

    /// Recognises the inputs, and reads those that are source. `threads` bounds the grounder's.
    pub fn open(
        &self,
        hidden_names: bool,
        threads: Option<usize>,
        control: &Control,
    ) -> Result<Opened, crate::Error> {
        let mut loader = Loader::new().control(control);
        for (path, role) in self.paths() {
            loader = if path == STANDARD_STREAM {
                if io::stdin().is_terminal() {
                    let note = "reading standard input: end it with Ctrl-D, or see --help";
                    terminal::report(&Diagnostic::new(Severity::Note, note));
                }
                loader.standard_input(role)
            } else {
                loader.file_as(path, role)
            };
        }
        let options = &mut loader.options;
        options.constants.clone_from(&self.constants);
        options.language = self.language.map(|name| match name {
            LanguageName::Psplus => Language::PsPlus,
            LanguageName::Asp => Language::Asp,
        });
        options.hidden_names = hidden_names;
        options.profile = self.profile;
        options.threads = threads.unwrap_or(0);
        let opened = loader.open()?;
        self.warn_of_mistakes(&opened);
        Ok(opened)
    }

    fn warn_of_mistakes(&self, opened: &Opened) {
        match opened {
            Opened::Ground(_) if self.profile => {
                self.warn(&Diagnostic::warning(
                    "--profile needs source: this input is ground",
                ));
            }
            Opened::Ground(_) => {}
            // A command that has failed leaves an empty pipe or an empty file.
            Opened::Source(sources, _) => {
                for source in sources.iter().filter(|source| source.text.is_empty()) {
                    self.warn(&Diagnostic::warning("the input is empty").in_file(&source.name));
                }
            }
        }
    }

    /// Prints a warning, unless warnings are off.
    pub fn warn(&self, warning: &Diagnostic) {
        if self.warn == Warnings::All {
            terminal::report(warning);
        }
    }

    /// Prints the warnings and the profile of a grounding.
    pub fn print_report(&self, report: &Report) {
        report
            .warnings
            .iter()
            .for_each(|warning| self.warn(warning));
        if !report.profile.is_empty() {
            terminal::remark(&profile_table(&report.profile));
        }
    }

    /// Refuses an output that would replace an input.
    pub fn protect_from(&self, output: &Path) -> Result<(), Failure> {
        let Some(output) = output.canonicalize().ok().filter(|path| path.is_file()) else {
            return Ok(());
        };
        let is_output = |path: &Path| path.canonicalize().is_ok_and(|path| path == output);
        match self.paths().into_iter().find(|(path, _)| is_output(path)) {
            Some((path, _)) => Err(Failure::usage(format!(
                "the output would replace the input {}",
                path.display()
            ))),
            None => Ok(()),
        }
    }
}

fn profile_table(profile: &[RuleProfile]) -> String {
    let rows = profile.iter().map(|rule| {
        let (seconds, instances) = (rule.time.as_secs_f64(), rule.instances);
        format!(
            "\n{seconds:9.3} {instances:12}  {}:{}  {}",
            rule.file, rule.line, rule.text
        )
    });
    format!(
        "{:>9} {:>12}  rule{}",
        "seconds",
        "instances",
        rows.collect::<String>()
    )
}
