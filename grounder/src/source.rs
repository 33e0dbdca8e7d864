//! Places in the source texts, and the messages that point at them.

use cardinal_formats::{Diagnostic, Severity, StopReason};
use hashbrown::HashSet;
use std::sync::OnceLock;

/// The most warnings that are kept.
const WARNING_LIMIT: usize = 100;
/// The most characters of a statement that a profile or a status line shows.
const EXCERPT_LIMIT: usize = 200;

/// A range of bytes in one of the [`Texts`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, later: Self) -> Self {
        Self {
            end: later.end,
            ..self
        }
    }

    /// Whether the other span lies within this one.
    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

/// An error or a warning, before it is given its source line.
#[derive(Debug)]
pub struct Message {
    span: Option<Span>,
    cause: String,
    hint: Option<String>,
}

impl Message {
    /// A message about a place.
    pub fn at(span: Span, cause: impl Into<String>) -> Self {
        Self {
            span: Some(span),
            ..Self::general(cause)
        }
    }

    /// A message about no place.
    pub fn general(cause: impl Into<String>) -> Self {
        Self {
            span: None,
            cause: cause.into(),
            hint: None,
        }
    }

    /// Adds a word on how to mend it.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Gives it a place, unless it has one.
    pub fn or_at(mut self, span: Option<Span>) -> Self {
        self.span = self.span.or(span);
        self
    }
}

/// Why work inside the grounder ended early.
#[derive(Debug)]
pub enum Fault {
    /// The input is wrong or beyond a limit. Without a place, the current rule is to blame.
    Input(Box<Message>),
    /// The control asked to stop.
    Stopped(StopReason),
    /// The sink takes no more statements.
    Closed,
    /// A join that may only read the symbols needed a new one.
    NewSymbol,
}

impl From<Message> for Fault {
    #[cold]
    fn from(message: Message) -> Self {
        Self::Input(Box::new(message))
    }
}

/// The result of work inside the grounder.
pub type Outcome<T = ()> = Result<T, Fault>;

/// The warnings so far, at most one for each place.
#[derive(Debug, Default)]
pub struct Warnings {
    places: HashSet<Span>,
    messages: Vec<Message>,
}

impl Warnings {
    /// Warns about a place, unless that was done before.
    #[cold]
    pub fn once(&mut self, span: Span, message: impl FnOnce() -> Message) {
        if self.places.insert(span) && self.messages.len() < WARNING_LIMIT {
            self.messages.push(message());
        }
    }

    /// The warnings, with their source lines.
    pub fn render(self, texts: &Texts) -> Vec<Diagnostic> {
        let dropped = self.places.len() - self.messages.len();
        let more = (dropped > 0).then(|| format!("{dropped} more warnings are not shown"));
        (self.messages.into_iter())
            .chain(more.map(Message::general))
            .map(|message| texts.render(Severity::Warning, message))
            .collect()
    }
}

#[derive(Debug)]
struct Text {
    name: String,
    text: String,
    line_ends: OnceLock<Vec<u32>>,
}

/// The texts that spans point into.
#[derive(Debug, Default)]
pub struct Texts(Vec<Text>);

impl Texts {
    /// Takes a number for a text, which [`Texts::keep`] supplies once it has been read.
    pub fn open(&mut self, name: String) -> u32 {
        self.0.push(Text {
            name,
            text: String::new(),
            line_ends: OnceLock::new(),
        });
        self.0.len() as u32 - 1
    }

    /// Keeps a text for messages.
    pub fn keep(&mut self, file: u32, text: String) {
        self.0[file as usize].text = text;
    }

    /// The name of a text.
    pub fn name(&self, file: u32) -> &str {
        &self.0[file as usize].name
    }

    /// The source text of a span.
    pub fn text(&self, span: Span) -> &str {
        let text = &self.0[span.file as usize].text;
        text.get(span.start as usize..span.end as usize)
            .unwrap_or_default()
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let file = &self.0[span.file as usize];
        let ends = file.line_ends.get_or_init(|| {
            let ends = memchr::memchr_iter(b'\n', file.text.as_bytes());
            ends.map(|end| end as u32).collect()
        });
        ends.partition_point(|&end| end < span.start) + 1
    }

    /// The text of a span on one line, clipped if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        let words = self.text(span).split_whitespace();
        let mut characters = words
            .flat_map(|word| " ".chars().chain(word.chars()))
            .skip(1);
        let mut excerpt: String = characters.by_ref().take(EXCERPT_LIMIT).collect();
        if characters.next().is_some() {
            excerpt.push_str("...");
        }
        excerpt
    }

    /// A message with its file, line and source text.
    pub fn render(&self, severity: Severity, message: Message) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(severity, message.cause);
        if let Some(span) = message.span {
            let file = &self.0[span.file as usize];
            let bytes = span.start as usize..span.end as usize;
            diagnostic = diagnostic.at(&file.name, &file.text, bytes);
        }
        match message.hint {
            Some(hint) => diagnostic.with_hint(hint),
            None => diagnostic,
        }
    }
}
