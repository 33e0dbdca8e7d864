//! Reads the sources, a statement at a time.

mod asp;
pub mod ast;
mod directives;
mod facts;
mod given;
mod mistakes;
mod psplus;
mod scan;
mod theory;
mod tokens;

pub use facts::PlainFacts;
pub use scan::NESTING_LIMIT;

use crate::source::{Fault, Message, Outcome, Span, Texts};
use crate::store::Store;
use crate::{Language, Options, Role, Source};
use ast::{Constant, Precedence, Syntax};
use cardinal_formats::Control;
use directives::{Directives, single_value};
use hashbrown::HashSet;
use mistakes::Refused;
use pest::iterators::Pair;
use pest::{Parser, RuleType};
use scan::Scanner;
use std::path::{Path, PathBuf};
use theory::Theory;
use tokens::{Builder, child};

/// How deep `#include` may nest.
const INCLUDE_LIMIT: usize = 200;

/// Whether a text opens with a PS+ declaration.
fn opens_with_declaration(text: &str) -> bool {
    let (file, position) = (0, 0);
    let mut scanner = Scanner {
        text,
        file,
        position,
    };
    _ = scanner.skip_blanks();
    let Some(word) = ["pred", "var"]
        .into_iter()
        .find(|word| scanner.rest().starts_with(word))
    else {
        return false;
    };
    scanner.position += word.len();
    let after_word = scanner.position;
    _ = scanner.skip_blanks();
    scanner.position > after_word && scanner.rest().starts_with(char::is_alphabetic)
}

/// The language that the sources are in.
pub fn detect_language(sources: &[Source]) -> Language {
    let declares =
        |source: &Source| source.role != Role::Data && opens_with_declaration(&source.text);
    match sources.iter().any(declares) {
        true => Language::PsPlus,
        false => Language::Asp,
    }
}

/// Whether a text is a name that a predicate, a function or a constant may have.
fn is_name(text: &str) -> bool {
    asp::Grammar::parse(asp::Rule::name, text).is_ok_and(|pairs| pairs.as_str() == text)
}

/// What a file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Asp,
    Clauses,
    Data,
}

/// Reads the sources, and the constants and facts of the options.
pub fn read(
    sources: Vec<Source>,
    language: Language,
    options: &Options,
    store: &mut Store,
    texts: &mut Texts,
) -> Outcome<(Syntax, PlainFacts)> {
    let mut reader = Reader {
        store,
        texts,
        control: &options.control,
        syntax: Syntax::default(),
        facts: PlainFacts::default(),
        theory: Theory::default(),
        included: HashSet::new(),
        include_depth: 0,
    };
    for (name, value) in &options.constants {
        reader.define(name, value)?;
    }
    match language {
        Language::Asp => reader.read_asp(sources)?,
        Language::PsPlus => reader.read_psplus(sources)?,
    }
    given::add_facts(&options.facts, reader.store, |name| {
        reader.theory.declares(name)
    })?;
    if language == Language::PsPlus {
        reader.theory.finish(reader.store, &mut reader.syntax)?;
    }
    Ok((reader.syntax, reader.facts))
}

struct Reader<'a> {
    store: &'a mut Store,
    texts: &'a mut Texts,
    control: &'a Control,
    syntax: Syntax,
    facts: PlainFacts,
    theory: Theory,
    /// Each file is read once, however often it is included.
    included: HashSet<PathBuf>,
    include_depth: usize,
}

impl Reader<'_> {
    /// Reads the definition of a constant that the caller gives.
    fn define(&mut self, name: &str, value: &str) -> Outcome {
        let text = format!("{name}={value}");
        let file = self.texts.open("-c".to_owned());
        self.texts.keep(file, text.clone());
        let mut scanner = Scanner {
            text: &text,
            file,
            position: 0,
        };
        if !is_name(name) {
            let cause = "the name of a constant starts with a small letter";
            return Err(Message::at(scanner.span(name.len()), cause).into());
        }
        scanner.position = name.len() + 1;
        let span = scanner.span(value.len());
        scanner.copy_statement(&mut String::new())?;
        let mut nodes = asp::Grammar::parse(asp::Rule::lone_term, value).map_err(|_| {
            let hint = "a value is an integer, a name, a term, or a string in double quotes";
            Message::at(span, "this value is not a term").hint(hint)
        })?;
        let value = Builder::new(&mut self.store.symbols, span).term(child(&mut nodes))?;
        let name = self.store.symbols.functor(name);
        self.theory.constants.insert(name);
        self.syntax.constants.push(Constant {
            name,
            value: single_value(value, span)?,
            precedence: Precedence::Caller,
            span,
        });
        Ok(())
    }

    /// Reads ASP sources.
    fn read_asp(&mut self, sources: Vec<Source>) -> Outcome {
        let paths = sources
            .iter()
            .filter_map(|source| Path::new(&source.name).canonicalize().ok());
        self.included.extend(paths);
        (sources.into_iter())
            .try_for_each(|source| self.read(source.name, source.text, Content::Asp))
    }

    /// Reads a PS+ theory: the rules first, since data must not use their predicates.
    fn read_psplus(&mut self, sources: Vec<Source>) -> Outcome {
        let (mut rules, mut data): (Vec<_>, Vec<_>) = sources.into_iter().partition(|source| {
            source.role == Role::Rules
                || source.role == Role::Plain && opens_with_declaration(&source.text)
        });
        if rules.is_empty()
            && data
                .first()
                .is_some_and(|source| source.role == Role::Plain)
        {
            rules.push(data.remove(0));
        }
        for (sources, content) in [(rules, Content::Clauses), (data, Content::Data)] {
            (sources.into_iter())
                .try_for_each(|source| self.read(source.name, source.text, content))?;
        }
        Ok(())
    }

    /// Keeps the text only if a message may yet point into it.
    fn read(&mut self, name: String, text: String, content: Content) -> Outcome {
        if u32::try_from(text.len()).is_err() {
            let message = Message::general(format!("{name} is larger than 4 GiB"));
            return Err(message.hint("split it into several files").into());
        }
        self.control.set_status(format!("reading {name}"));
        let file = self.texts.open(name);
        let outcome = self.read_statements(
            Scanner {
                text: &text,
                file,
                position: 0,
            },
            content,
        );
        if !matches!(outcome, Ok(true)) {
            self.texts.keep(file, text);
        }
        outcome.map(|_| ())
    }

    /// Returns whether all were plain facts.
    fn read_statements(&mut self, mut scanner: Scanner<'_>, content: Content) -> Outcome<bool> {
        let mut blanked = String::new();
        let mut only_facts = true;
        loop {
            scanner.skip_blanks()?;
            if scanner.position == scanner.text.len() {
                return Ok(only_facts);
            }
            if let Some(reason) = self.control.stopped() {
                return Err(Fault::Stopped(reason));
            }
            let is_declared = |name| self.theory.declares(name);
            if content != Content::Clauses
                && (self.facts.read(
                    &mut scanner,
                    self.store,
                    content == Content::Asp,
                    is_declared,
                ))
                .is_some()
            {
                continue;
            }
            only_facts = false;
            scanner.position += match content {
                Content::Asp => self.read_asp_statement(scanner, &mut blanked)?,
                _ => self.read_psplus_statement(scanner, &mut blanked, content)?,
            };
        }
    }

    /// Returns the length of the statement.
    fn read_asp_statement(&mut self, scanner: Scanner<'_>, blanked: &mut String) -> Outcome<usize> {
        if let Some(refusal) = mistakes::foreign_directive(scanner.rest(), scanner.span(0)) {
            return Err(refusal.into());
        }
        scanner.copy_statement(blanked)?;
        let entry = match blanked.contains('?') {
            true => asp::Rule::query_or_statement,
            false => asp::Rule::statement,
        };
        let node = parse::<asp::Grammar, _>(entry, scanner, blanked, Language::Asp)?;
        let length = node.as_str().trim_end().len();
        let span = scanner.span(length);
        let directives = Directives {
            builder: Builder::new(&mut self.store.symbols, span),
            syntax: &mut self.syntax,
            span,
        };
        if let Some(path) = directives.add(node)? {
            self.include(&path, span)?;
        }
        Ok(length)
    }

    fn read_psplus_statement(
        &mut self,
        scanner: Scanner<'_>,
        blanked: &mut String,
        content: Content,
    ) -> Outcome<usize> {
        let rule = match content {
            Content::Data => psplus::Rule::datum,
            _ => psplus::Rule::statement,
        };
        scanner.copy_statement(blanked)?;
        let node = parse::<psplus::Grammar, _>(rule, scanner, blanked, Language::PsPlus)?;
        let length = node.as_str().len();
        let builder = Builder::new(&mut self.store.symbols, scanner.span(length));
        psplus::add(builder, node, &mut self.theory)?;
        Ok(length)
    }

    /// As gringo does, it looks in the current folder, and then beside the including file.
    fn include(&mut self, path: &str, span: Span) -> Outcome {
        let beside = Path::new(self.texts.name(span.file)).with_file_name(path);
        let found = if Path::new(path).is_file() {
            PathBuf::from(path)
        } else {
            beside
        };
        let unreadable = |error| Message::at(span, format!("cannot read {path}: {error}"));
        if !self
            .included
            .insert(found.canonicalize().map_err(unreadable)?)
        {
            return Ok(());
        }
        if self.include_depth == INCLUDE_LIMIT {
            let cause = format!("`#include` is nested more than {INCLUDE_LIMIT} files deep");
            return Err(Message::at(span, cause).into());
        }
        let text = cardinal_formats::read_text(&found).map_err(unreadable)?;
        self.include_depth += 1;
        self.read(found.display().to_string(), text, Content::Asp)?;
        self.include_depth -= 1;
        Ok(())
    }
}

/// Parses the blanked copy of the statement at the scanner.
fn parse<'i, G: Parser<R>, R: RuleType>(
    rule: R,
    scanner: Scanner<'i>,
    blanked: &'i str,
    language: Language,
) -> Outcome<Pair<'i, R>> {
    let refused = Refused {
        blanked,
        written: scanner.rest(),
        start: scanner.span(0),
        language,
    };
    let mut nodes = G::parse(rule, refused.blanked).map_err(|error| refused.explain(&error))?;
    Ok(child(&mut nodes))
}
