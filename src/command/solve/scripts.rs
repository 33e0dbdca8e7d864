//! Propagator scripts on the command line, by our flag or by WASP's.

use super::arguments::Arguments;
use super::job::Job;
use crate::command::support::Failure;
use crate::plugin::{self, Embedded, Language, Location, Method, PipedScript};
use cardinal_formats::Diagnostic;
use cardinal_solver::{Propagator, Solver};
use clap::ValueHint;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Propagator scripts")]
pub struct Scripts {
    /// Run this Python (.py) or Perl (.pl) propagator; may be repeated. CARDINAL_PYTHON and
    /// CARDINAL_PERL name other interpreters than python3 and perl
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plugin: Vec<PathBuf>,

    /// As in WASP: Python modules, or Perl files
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    plugins_files: Vec<PathBuf>,

    /// The language of the scripts whose extension does not tell
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    interpreter: Option<Language>,

    /// Where --plugins-files are, and the modules that scripts import
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    script_directory: Option<PathBuf>,

    #[arg(skip)]
    pub embedded: Option<Embedded>,
}

impl Scripts {
    pub fn is_empty(&self) -> bool {
        self.plugin.is_empty() && self.plugins_files.is_empty()
    }

    /// Finds what is wrong with the flags, before any time is spent on the input.
    pub fn check_flags(&self, arguments: &Arguments) -> Result<(), Failure> {
        if self.is_empty() && (self.interpreter.is_some() || self.script_directory.is_some()) {
            return Err(Failure::usage(
                "--interpreter and --script-directory need a script: give --plugins-files",
            ));
        }
        let rivals = [
            (arguments.task.sample.is_some(), "--sample"),
            (arguments.task.explain, "--explain"),
        ];
        if let Some((_, flag)) = rivals.iter().find(|rival| rival.0 && !self.is_empty()) {
            return Err(Failure::usage(format!(
                "{flag} cannot go with a propagator script"
            )));
        }
        self.locations().map(drop)
    }

    fn locations(&self) -> Result<Vec<Location>, Failure> {
        let files = self.plugin.iter().map(|path| self.locate_file(path));
        let modules = self.plugins_files.iter().map(|name| self.locate_name(name));
        files.chain(modules).collect()
    }

    fn language_of(&self, path: &Path) -> Option<Language> {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("py") => Some(Language::Python),
            Some("pl" | "pm") => Some(Language::Perl),
            _ => self.interpreter,
        }
    }

    fn location(&self, language: Language, path: &Path) -> Location {
        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        let directory = self.script_directory.as_deref().or(folder);
        Location {
            language,
            path: path.to_owned(),
            directory: directory.unwrap_or(Path::new(".")).to_owned(),
        }
    }

    fn locate_file(&self, path: &Path) -> Result<Location, Failure> {
        let name = path.display().to_string();
        let language = self.language_of(path).ok_or_else(|| {
            Failure::usage(format!(
                "{name} ends in neither .py nor .pl: give --interpreter"
            ))
        })?;
        std::fs::read(path).map_err(|error| Diagnostic::unreadable(name, &error))?;
        Ok(self.location(language, path))
    }

    fn locate_name(&self, name: &Path) -> Result<Location, Failure> {
        let is_module = self.language_of(name) != Some(Language::Perl)
            && name.extension().is_none_or(|extension| extension != "py");
        let mut file = name.as_os_str().to_owned();
        file.push(if is_module { ".py" } else { "" });
        let in_directory = self
            .script_directory
            .iter()
            .map(|folder| folder.join(&file));
        match in_directory
            .chain([(&file).into()])
            .find(|path| path.is_file())
        {
            Some(path) => self.locate_file(&path),
            None if is_module => Ok(self.location(Language::Python, name)),
            None => self.locate_file(name),
        }
    }
}

/// Searches with the scripts, after any other propagators.
pub fn answer(job: Job<'_>, mut propagators: Vec<Box<dyn Propagator>>) -> Result<(), Failure> {
    let warn = |warning: Diagnostic| job.arguments.inputs.warn(&warning);
    if job.config.threads > 1 {
        warn(Diagnostic::warning(
            "a script follows one search, so the search uses one thread",
        ));
    }
    let mut scripts = Vec::new();
    for location in job.arguments.scripts.locations()? {
        let stays = location.language == Language::Python && location.language.chosen().is_none();
        let script = match job.arguments.scripts.embedded.filter(|_| stays) {
            Some(load) => load(&location.path, &location.directory)?,
            None => {
                let piped = PipedScript::start(&location, &job.config.control)?;
                scripts.push(piped.clone());
                Box::new(piped)
            }
        };
        if !Method::ALL.iter().any(|&method| script.defines(method)) {
            let cause = "the script defines no method that takes part in the search";
            warn(Diagnostic::warning(cause).in_file(script.name()));
        }
        let directory = location.directory.to_string_lossy();
        propagators.push(plugin::adapt(script, &job.ground, &directory)?);
    }
    let solver = Solver::new(&job.ground.program, job.config.clone(), propagators)?;
    let mut outcome = job.enumerate(solver);
    // The first failure is the one to report, but the other scripts still get to end in order.
    for script in &scripts {
        let ending = script.finish();
        outcome = outcome.and_then(|()| Ok(ending?));
    }
    outcome
}
