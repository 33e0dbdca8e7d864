//! Loading a program from files and texts, and putting a goal to it.

mod listing;
mod lower;
mod rules;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cardinal_formats::{Control, Diagnostic, read_text};

pub use lower::{as_atom, conjuncts};
pub use rules::{ClauseId, Literal, Place, Rules, Signed, Wording, variables_of};

use crate::syntax::{self, Form, Statement, SyntaxError};
use crate::term::{Store, Term};
use crate::{Answers, Error, Options, analysis};
use lower::{Lowered, Lowering};
use rules::Source;

/// How deeply `#include` may nest.
const INCLUDE_LIMIT: usize = 64;
/// Positions in a text are 32-bit numbers.
const TEXT_LIMIT: usize = 1 << 31;

/// A loaded program, to which any number of goals can be put.
#[derive(Clone, Debug, Default)]
pub struct Program {
    store: Store,
    rules: Rules,
    notes: Vec<Diagnostic>,
    /// The last query, and the number of answers that it asks for.
    query: Option<(Place, Option<usize>)>,
    /// The files read so far. Each is read once.
    files: Vec<PathBuf>,
    control: Control,
}

/// A program with one goal, analysed and ready to run.
pub struct Task {
    pub store: Store,
    pub rules: Rules,
    /// The clause whose body is the goal.
    pub query: ClauseId,
    /// The names of the arguments of its head.
    pub names: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl Program {
    /// An empty program.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty program whose loading can be stopped.
    pub fn with_control(control: Control) -> Self {
        Self {
            control,
            ..Self::default()
        }
    }

    /// Adds the statements of a file. After an error, those before it remain.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.read_file(path.as_ref(), 0)
    }

    /// Adds the statements of a text. Messages call it `name`, and `#include` starts from there.
    pub fn add_text(&mut self, name: &str, text: impl Into<String>) -> Result<(), Error> {
        self.read_source(name, text.into(), 0)
    }

    /// The goal of the last `?-` or `#compute` statement, as it was written.
    pub fn query(&self) -> Option<&str> {
        let (place, _) = self.query?;
        Some(
            &self.rules.sources[place.source as usize].text
                [place.start as usize..place.end as usize],
        )
    }

    /// How many answers the last query asks for, if it is a `#compute` statement. Zero means all.
    pub fn answer_count(&self) -> Option<usize> {
        self.query?.1
    }

    /// Starts on a goal, such as `flies(X), not bird(X)`.
    pub fn ask(&self, goal: &str, options: &Options) -> Result<Answers, Error> {
        Ok(Answers::new(self.task(Some(goal), options)?, options))
    }

    /// Starts on the program's own last query.
    pub fn run(&self, options: &Options) -> Result<Answers, Error> {
        Ok(Answers::new(self.task(None, options)?, options))
    }

    /// The program as text, with the dual of each predicate and the consistency checks.
    pub fn listing(&self) -> String {
        let (mut store, mut rules) = (self.store.clone(), self.rules.clone());
        analysis::add_checks(&mut store, &mut rules);
        listing::write(&mut store, &rules)
    }

    fn task(&self, goal: Option<&str>, options: &Options) -> Result<Task, Error> {
        let mut copy = self.clone();
        let (source, statement) = match (goal, self.query) {
            (Some(goal), _) => {
                let source = copy.add_source("goal", goal.to_owned())?;
                (source, syntax::goal(&mut copy.store, goal).map(Some))
            }
            (None, Some((place, _))) => {
                let text = &self.rules.sources[place.source as usize].text;
                (
                    place.source,
                    syntax::statement(&mut copy.store, text, place.start as usize),
                )
            }
            (None, None) => (0, Ok(None)),
        };
        let statement = statement.map_err(|error| copy.syntax_error(source, error))?;
        let statement = statement.ok_or_else(|| {
            Diagnostic::error("the program has no query")
                .with_hint("end it with `?- goal.`, or give a goal")
        })?;
        let visible = statement
            .variables
            .iter()
            .filter(|(name, _)| !name.starts_with('_'));
        let (names, variables): (Vec<String>, Vec<Term>) = visible.cloned().unzip();
        copy.lower(source, &statement, |lowering| lowering.query(&variables))?;

        let Self {
            mut store,
            mut rules,
            notes: mut warnings,
            ..
        } = copy;
        let query = ClauseId(rules.clauses.len() as u32 - 1);
        warnings.extend(analysis::undefined(&store, &mut rules, options.undefined)?);
        analysis::add_checks(&mut store, &mut rules);
        analysis::prepare(&mut store, &mut rules, query);
        store.clear_heap();
        store.seal();
        Ok(Task {
            store,
            rules,
            query,
            names,
            warnings,
        })
    }

    fn read_file(&mut self, path: &Path, depth: usize) -> Result<(), Error> {
        let name = path.display().to_string();
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.files.contains(&identity) {
            return Ok(());
        }
        let text = read_text(path).map_err(|error| Diagnostic::unreadable(&name, &error))?;
        self.files.push(identity);
        self.read_source(&name, text, depth)
    }

    fn add_source(&mut self, name: &str, text: String) -> Lowered<u32> {
        if text.len() > TEXT_LIMIT {
            return Err(Diagnostic::error("a program text may have at most 2 GB").in_file(name));
        }
        self.rules.sources.push(Arc::new(Source {
            name: name.to_owned(),
            text,
            line_ends: Default::default(),
        }));
        Ok(self.rules.sources.len() as u32 - 1)
    }

    fn read_source(&mut self, name: &str, text: String, depth: usize) -> Result<(), Error> {
        let source = self.add_source(name, text)?;
        let held = Arc::clone(&self.rules.sources[source as usize]);
        let mut position = 0;
        loop {
            if let Some(reason) = self.control.stopped() {
                return Err(Error::Stopped(reason));
            }
            self.store.clear_heap();
            let read = syntax::statement(&mut self.store, &held.text, position);
            let Some(statement) = read.map_err(|error| self.syntax_error(source, error))? else {
                return Ok(());
            };
            position = statement.span.end;
            match statement.form {
                Form::Query(count) => self.query = Some((place_of(source, &statement), count)),
                Form::Include => {
                    let path = self.lower(source, &statement, |lowering| {
                        included(lowering, name, depth)
                    })?;
                    self.read_file(&path, depth + 1)?;
                }
                _ => self.lower(source, &statement, add_statement)?,
            }
        }
    }

    /// Runs a lowering step, and points its error at the statement.
    fn lower<T>(
        &mut self,
        source: u32,
        statement: &Statement,
        step: impl FnOnce(&mut Lowering) -> Lowered<T>,
    ) -> Lowered<T> {
        let Self {
            store,
            rules,
            notes,
            ..
        } = self;
        let place = place_of(source, statement);
        step(&mut Lowering {
            store,
            rules,
            notes,
            statement,
            place,
        })
        .map_err(|error| self.rules.locate(error, place))
    }

    fn syntax_error(&self, source: u32, error: SyntaxError) -> Diagnostic {
        let Source { name, text, .. } = &*self.rules.sources[source as usize];
        let diagnostic = Diagnostic::error(error.cause).at(name, text, error.span);
        error
            .hint
            .into_iter()
            .fold(diagnostic, Diagnostic::with_hint)
    }
}

fn place_of(source: u32, statement: &Statement) -> Place {
    Place {
        source,
        start: statement.span.start as u32,
        end: statement.span.end as u32,
    }
}

fn add_statement(lowering: &mut Lowering) -> Lowered<()> {
    let Statement { form, term, .. } = *lowering.statement;
    let each = match form {
        Form::Denial => return lowering.denial(term),
        Form::Wording => return lowering.wording(term),
        Form::Show => Lowering::show,
        Form::Table => Lowering::table,
        Form::Abducible => Lowering::abducible,
        _ => return lowering.clause(term),
    };
    conjuncts(lowering.store, term)
        .into_iter()
        .try_for_each(|part| each(lowering, part))
}

/// The file that an `#include` statement names.
fn included(lowering: &Lowering, from: &str, depth: usize) -> Lowered<PathBuf> {
    if depth == INCLUDE_LIMIT {
        return Err(Diagnostic::error(format!(
            "files include each other more than {INCLUDE_LIMIT} deep"
        )));
    }
    let name = lower::constant_name(lowering.store, lowering.statement.term)
        .ok_or_else(|| Diagnostic::error("expected `#include 'file'.`"))?;
    let folder = Path::new(from).parent().unwrap_or(Path::new(""));
    let candidates = ["", ".pl", ".asp"].map(|ending| folder.join(format!("{name}{ending}")));
    let missing = Diagnostic::error(format!("there is no file {}", candidates[0].display()));
    candidates
        .into_iter()
        .find(|path| path.is_file())
        .ok_or(missing)
}
