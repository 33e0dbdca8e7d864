//! Finds where statements start and end, before a grammar sees them.
//!
//! The scan also blanks out comments, and refuses what a grammar would choke on: deep nesting,
//! and strings or comments that never end.

use crate::source::{Message, Outcome, Span};

/// How deep brackets and operators may nest in the source.
pub const NESTING_LIMIT: usize = 5_000;

/// The error for a term beyond [`NESTING_LIMIT`].
pub fn too_deep(span: Span) -> Message {
    let cause = format!("this term is nested more than {NESTING_LIMIT} levels deep");
    Message::at(span, cause).hint("each bracket and each operator in a row counts as a level")
}

/// A position in a source text.
#[derive(Clone, Copy, Debug)]
pub struct Scanner<'a> {
    pub text: &'a str,
    pub file: u32,
    pub position: usize,
}

impl<'a> Scanner<'a> {
    /// The text that is left.
    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// The span of this many bytes from the position.
    pub fn span(&self, length: usize) -> Span {
        Span {
            file: self.file,
            start: self.position as u32,
            end: (self.position + length) as u32,
        }
    }

    #[inline]
    fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.position + ahead).copied()
    }

    /// Moves past white space and comments.
    #[inline]
    pub fn skip_blanks(&mut self) -> Outcome {
        loop {
            match self.peek(0) {
                Some(b' ' | b'\t'..=b'\r') => self.position += 1,
                Some(b'%') if self.peek(1) == Some(b'*') => self.skip_block_comment()?,
                Some(b'%') => self.skip_line(),
                Some(b'#') if self.peek(1) == Some(b'!') => self.skip_line(),
                Some(0x80..) => match self.rest().chars().next().filter(|&c| is_blank(c)) {
                    Some(blank) => self.position += blank.len_utf8(),
                    None => return Ok(()),
                },
                _ => return Ok(()),
            }
        }
    }

    fn skip_line(&mut self) {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += memchr::memchr(b'\n', rest).unwrap_or(rest.len());
    }

    /// As in gringo, block comments nest, and a lone `%` within one hides the rest of its line.
    fn skip_block_comment(&mut self) -> Outcome {
        let opening = self.span(2);
        let mut depth = 0;
        loop {
            match (self.peek(0), self.peek(1)) {
                (Some(b'%'), Some(b'*')) => (depth, self.position) = (depth + 1, self.position + 2),
                (Some(b'*'), Some(b'%')) => (depth, self.position) = (depth - 1, self.position + 2),
                (Some(b'%'), _) => self.skip_line(),
                (Some(_), _) => self.position += 1,
                (None, _) => {
                    let message = Message::at(opening, "this block comment is never closed");
                    return Err(message.hint("close it with `*%`").into());
                }
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    fn string_length(&self) -> Outcome<usize> {
        let mut length = 1;
        loop {
            match self.peek(length) {
                Some(b'"') => return Ok(length + 1),
                Some(b'\\') if !matches!(self.peek(length + 1), Some(b'\n') | None) => length += 2,
                Some(b'\n') | None => {
                    let message = Message::at(self.span(length), "this string is never closed");
                    return Err(message.hint("close it with `\"` on the same line").into());
                }
                Some(_) => length += 1,
            }
        }
    }

    /// Copies the next statement, with a space for each byte of white space or comment, so that
    /// offsets carry over. It ends at a full stop, or at the `[...]` after one.
    pub fn copy_statement(mut self, copy: &mut String) -> Outcome {
        copy.clear();
        let (mut depth, mut open_bars) = (0_usize, 0_usize);
        let mut follows_operand = false;
        let mut stopped = false;
        loop {
            let before = self.position;
            match self.skip_blanks() {
                Err(_) if stopped => return Ok(()),
                skipped => skipped?,
            }
            let Some(first) = self.rest().chars().next() else {
                return Ok(());
            };
            if stopped && depth == 0 && first != '[' {
                return Ok(());
            }
            copy.extend(std::iter::repeat_n(' ', self.position - before));
            let mut length = first.len_utf8();
            match first {
                '"' => length = self.string_length()?,
                '.' if self.peek(1) == Some(b'.') => length = 2,
                '.' if stopped => return Ok(()),
                '.' => (stopped, depth) = (true, 0),
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                '|' if follows_operand => open_bars = open_bars.saturating_sub(1),
                '|' => open_bars += 1,
                _ => {}
            }
            if first != '|' {
                follows_operand = first.is_alphanumeric() || ")\"_'".contains(first);
            }
            if depth + open_bars > NESTING_LIMIT {
                return Err(too_deep(self.span(1)).into());
            }
            copy.push_str(&self.rest()[..length]);
            self.position += length;
        }
    }
}

/// No-break and other typographic spaces count as blanks, and so does a stray byte-order mark.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}
