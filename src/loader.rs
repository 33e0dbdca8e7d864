//! Gathers the inputs of a problem, and reads or grounds them.

use crate::theory::Ground;
use crate::{Error, Symbol, Theory};
use cardinal_formats::{Control, Diagnostic, Input, InputFormat, Program, ReadSummary, Sink};
use cardinal_grounder::{
    Fact, GroundError, Language, Laziness, Matcher, Options, Report, Role, Source, ground_lazily,
};
use std::io::{self, Cursor};
use std::path::PathBuf;

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Text { name: String, text: String },
    StandardInput,
}

/// The inputs of a problem: any number of PS+ or ASP sources, or one ground program.
///
/// The format and the language are recognised from the content. Nothing is read before
/// [`Loader::load`].
///
/// ```
/// use cardinal::{Loader, Symbol};
///
/// let theory = Loader::new()
///     .text("guests.lp", "k { invite(P) : friend(P) } k.")
///     .constant("k", "2")
///     .fact("friend", ["Ann".into()])
///     .fact("friend", ["Bob".into()])
///     .fact("friend", [Symbol::Integer(7)])
///     .load()?;
/// assert_eq!(theory.search(Default::default())?.count(), 3);
/// # Ok::<(), cardinal::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Loader {
    inputs: Vec<(Origin, Role)>,
    pub(crate) options: Options,
}

impl Default for Loader {
    fn default() -> Self {
        let mut options = Options::default();
        options.hidden_names = true;
        let inputs = Vec::new();
        Self { inputs, options }
    }
}

impl Loader {
    /// A loader with no inputs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file. In PS+, one that opens with a declaration holds rules, and any other data.
    pub fn file(self, path: impl Into<PathBuf>) -> Self {
        self.file_as(path, Role::Plain)
    }

    /// Adds a text, as if it were a file of this name.
    pub fn text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        let (name, text) = (name.into(), text.into());
        self.inputs.push((Origin::Text { name, text }, Role::Plain));
        self
    }

    /// Adds a fact. Its arguments stay data: they are never read as source text.
    pub fn fact(
        mut self,
        predicate: impl Into<String>,
        arguments: impl IntoIterator<Item = Symbol>,
    ) -> Self {
        self.options.facts.push(Fact {
            predicate: predicate.into(),
            arguments: arguments.into_iter().map(Symbol::into_value).collect(),
        });
        self
    }

    /// Replaces a constant by the term that `value` spells, as `-c name=value` does.
    pub fn constant(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.constants.push((name.into(), value.into()));
        self
    }

    /// Reads the sources in this language, whatever they look like.
    pub fn language(mut self, language: Language) -> Self {
        self.options.language = Some(language);
        self
    }

    /// Lets another thread stop the loading, and see how far it has come.
    pub fn control(mut self, control: &Control) -> Self {
        self.options.control = control.clone();
        self
    }

    /// Reads the inputs, and grounds them if they are source.
    pub fn load(self) -> Result<Theory, Error> {
        let mut report = Report::default();
        let ground = self.open()?.into_ground(&mut report)?;
        Ok(Theory::new(ground, report.warnings))
    }

    pub(crate) fn file_as(mut self, path: impl Into<PathBuf>, role: Role) -> Self {
        self.inputs.push((Origin::File(path.into()), role));
        self
    }

    pub(crate) fn standard_input(mut self, role: Role) -> Self {
        self.inputs.push((Origin::StandardInput, role));
        self
    }

    /// Recognises the inputs, and reads those that are source.
    pub(crate) fn open(self) -> Result<Opened, Error> {
        let Self { inputs, options } = self;
        let is_alone =
            inputs.len() == 1 && options.constants.is_empty() && options.facts.is_empty();
        let mut sources = Vec::new();
        for (origin, role) in inputs {
            let input = origin.open(&options.control)?;
            let name = input.name().to_owned();
            options.control.set_status(format!("reading {name}"));
            if input.format() == InputFormat::Source || options.language.is_some() {
                let text = input.into_text().map_err(Error::reading)?;
                sources.push(Source::new(name, text, role));
            } else if is_alone {
                return Ok(Opened::Ground(Box::new(input)));
            } else {
                let cause = "this program is already ground, so it must be the only input";
                let hint = "give other files, facts and constants when it is grounded";
                return Err(Diagnostic::error(cause)
                    .in_file(name)
                    .with_hint(hint)
                    .into());
            }
        }
        Ok(Opened::Source(sources, options))
    }
}

impl Origin {
    fn open(self, control: &Control) -> Result<Input<'static>, Error> {
        match self {
            Self::File(path) => Input::open(&path, control),
            Self::Text { name, text } => Input::new(name, Cursor::new(text), control),
            Self::StandardInput => Input::new("stdin".into(), io::stdin(), control),
        }
        .map_err(Error::reading)
    }
}

/// Inputs whose kind is known.
pub(crate) enum Opened {
    Ground(Box<Input<'static>>),
    Source(Vec<Source>, Options),
}

impl Opened {
    /// Reads or grounds the program. `report` gets the grounder's, even if that fails.
    pub fn into_ground(self, report: &mut Report) -> Result<Ground, Error> {
        (self.into_lazy_ground(Laziness::Never, report)).map(|(ground, _)| ground)
    }

    /// The same, with a matcher for the constraints that were left ungrounded.
    pub fn into_lazy_ground(
        self,
        laziness: Laziness,
        report: &mut Report,
    ) -> Result<(Ground, Option<Matcher>), Error> {
        let (mut program, mut matcher) = (Program::default(), None);
        let (format, summary) = match self {
            Self::Ground(input) => {
                let format = input.format();
                (format, input.read(&mut program).map_err(Error::reading)?)
            }
            Self::Source(sources, options) => {
                let outcome = ground_lazily(sources, &options, laziness, &mut program);
                (*report, matcher) = outcome.map_err(|error| failure(error, report))?;
                let summary = ReadSummary {
                    has_query: report.has_query,
                    ..ReadSummary::default()
                };
                (InputFormat::Source, summary)
            }
        };
        Ok((Ground::new(program, format, summary), matcher))
    }
}

/// Grounds into a sink. `report` gets the warnings and the profile, even if that fails.
pub(crate) fn ground(
    sources: Vec<Source>,
    options: &Options,
    sink: &mut dyn Sink,
    report: &mut Report,
) -> Result<(), Error> {
    let outcome = cardinal_grounder::ground(sources, options, sink);
    *report = outcome.map_err(|error| failure(error, report))?;
    Ok(())
}

fn failure(error: GroundError, report: &mut Report) -> Error {
    *report = *error.report;
    Error::grounding(error.failure)
}
