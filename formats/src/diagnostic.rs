//! A message about the user's input, with the place that it points at.

use std::fmt;
use std::ops::Range;

/// How many characters of a long line are kept before the place, and in all.
const LEAD_CHARS: usize = 60;
const EXCERPT_CHARS: usize = 140;

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work cannot go on.
    Error,
    /// The work goes on, perhaps not as the user meant.
    Warning,
    /// A plain fact.
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    /// The source line, clipped around the place.
    excerpt: String,
    /// In characters of `excerpt`.
    underline: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    severity: Severity,
    cause: String,
    file: Option<String>,
    place: Option<Place>,
    hint: Option<String>,
}

/// An error or a warning. It displays as follows, with no final line end:
///
/// ```text
/// queens.lp:2:3: error: the variable X is unsafe
///   2 | p(X) :- not q(X).
///     |   ^
///   hint: bind it with a positive atom
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

impl Diagnostic {
    /// A message that has no place yet.
    pub fn new(severity: Severity, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity,
            cause: cause.into(),
            file: None,
            place: None,
            hint: None,
        }))
    }

    /// An error that has no place yet.
    pub fn error(cause: impl Into<String>) -> Self {
        Self::new(Severity::Error, cause)
    }

    /// A warning that has no place yet.
    pub fn warning(cause: impl Into<String>) -> Self {
        Self::new(Severity::Warning, cause)
    }

    /// The error for a file that could not be opened, read or decoded.
    pub fn unreadable(file: impl Into<String>, error: &std::io::Error) -> Self {
        Self::error(format!("cannot read the file: {error}")).in_file(file)
    }

    /// Points at a file as a whole.
    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file = Some(file.into());
        self
    }

    /// Points at these bytes of a file's text. Any range is accepted; its first line is shown.
    #[must_use]
    pub fn at(self, file: impl Into<String>, text: &str, bytes: Range<usize>) -> Self {
        self.at_from_line(file, 1, text, bytes)
    }

    /// As [`Diagnostic::at`], for a part of a file that starts at the beginning of `first_line`.
    #[must_use]
    pub fn at_from_line(
        mut self,
        file: impl Into<String>,
        first_line: usize,
        text: &str,
        bytes: Range<usize>,
    ) -> Self {
        self.0.place = Some(Place::new(first_line, text, bytes));
        self.in_file(file)
    }

    /// Adds a word on how to mend it.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// How grave it is.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file that it is about.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    /// How to mend it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The displayed form, with terminal colours if asked.
    pub fn render(&self, colour: bool) -> String {
        let paint = |code: &str, text: &str| match colour {
            true => format!("\x1b[{code}m{text}\x1b[0m"),
            false => text.to_owned(),
        };
        let (label, tint) = match self.severity() {
            Severity::Error => ("error:", "1;31"),
            Severity::Warning => ("warning:", "1;33"),
            Severity::Note => ("note:", "1;36"),
        };
        let mut text = match (self.file(), &self.0.place) {
            (Some(file), Some(at)) => paint("1", &format!("{file}:{}:{}: ", at.line, at.column)),
            (Some(file), None) => paint("1", &format!("{file}: ")),
            (None, _) => String::new(),
        };
        text += &format!("{} {}", paint(tint, label), self.cause());
        if let Some(place) = &self.0.place {
            let number = place.line.to_string();
            let gutter = " ".repeat(number.len());
            let indent = " ".repeat(place.underline.start);
            let marks = paint(tint, &"^".repeat(place.underline.len().max(1)));
            text += &format!("\n  {number} | {}", place.excerpt);
            text += &format!("\n  {gutter} | {indent}{marks}");
        }
        if let Some(hint) = self.hint() {
            text += &format!("\n  {} {hint}", paint("1", "hint:"));
        }
        text
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

impl Place {
    fn new(first_line: usize, text: &str, bytes: Range<usize>) -> Self {
        let start = boundary_before(text, bytes.start);
        let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |n| start + n);
        let end = boundary_before(text, bytes.end.clamp(start, line_end));
        let earlier_lines = memchr::memchr_iter(b'\n', &text.as_bytes()[..line_start]).count();

        let before = &text[line_start..start];
        let column = before.chars().count() + 1;
        let is_long = text[line_start..line_end]
            .chars()
            .nth(EXCERPT_CHARS)
            .is_some();
        let skipped = match is_long {
            true => column.saturating_sub(LEAD_CHARS + 1),
            false => 0,
        };
        let mut excerpt = String::from(if skipped > 0 { "..." } else { "" });
        let offset = excerpt.len() + column - 1 - skipped;
        let mut rest = text[line_start..line_end].chars().skip(skipped);
        excerpt.extend(rest.by_ref().take(EXCERPT_CHARS).map(printable));
        let underline_end =
            (offset + text[start..end].chars().count()).min(excerpt.chars().count());
        if rest.next().is_some() {
            excerpt.push_str("...");
        }
        Self {
            line: first_line + earlier_lines,
            column,
            excerpt,
            underline: offset..underline_end,
        }
    }
}

fn boundary_before(text: &str, position: usize) -> usize {
    let mut positions = (0..=position.min(text.len())).rev();
    positions.find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// Keeps the underline aligned, and the input from driving the terminal.
fn printable(character: char) -> char {
    match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_the_line_and_underlines_the_place() {
        let diagnostic = Diagnostic::error("unsafe")
            .at("a.lp", "a.\né(Xy) :- b.\nc.", 6..8)
            .with_hint("bind it");
        let expected = "a.lp:2:3: error: unsafe\n  2 | é(Xy) :- b.\n    |   ^^\n  hint: bind it";
        assert_eq!(diagnostic.to_string(), expected);
    }

    #[test]
    fn a_long_line_is_clipped_around_the_place() {
        let text = "a".repeat(5000) + "X" + &"b".repeat(5000);
        let shown = Diagnostic::error("here")
            .at("f", &text, 5000..5001)
            .to_string();
        let lines: Vec<&str> = shown.lines().collect();
        assert_eq!(lines[0], "f:1:5001: error: here");
        assert!(lines[1].len() < 200);
        assert_eq!(lines[1].find('X'), lines[2].find('^'));
    }

    #[test]
    fn any_range_is_accepted() {
        let text = "é\n\nü";
        for (start, end) in (0..9).flat_map(|start| (0..9).map(move |end| (start, end))) {
            let diagnostic = Diagnostic::warning("w").at("f", text, start..end);
            assert!(diagnostic.to_string().contains('^'));
        }
    }
}
