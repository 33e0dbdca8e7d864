//! Splits a text into statements, and each into tokens.

use std::borrow::Cow;
use std::ops::Range;

use pest::Parser;

use super::{SyntaxError, operators, starts_name};
use crate::number::Rational;
use grammar::{Rule, Tokens};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/tokens.pest"]
    pub struct Tokens;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind<'a> {
    /// A word, which may be an operator.
    Name(&'a str),
    Variable(&'a str),
    Number(Rational),
    Quoted(Cow<'a, str>),
    Text(Cow<'a, str>),
    /// An operator sign, a bracket, or a character with no meaning.
    Symbol(&'a str),
    /// The full stop.
    End,
    /// The text ended with no full stop.
    Missing,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Range<usize>,
}

/// The tokens of the statement at `start`; the last is `End` or `Missing`.
pub fn statement(text: &str, start: usize) -> Result<Vec<Token<'_>>, SyntaxError> {
    plain_fact(text, start).map_or_else(|| any_statement(text, start), Ok)
}

/// The fast path for data: a statement of ASCII words, whole numbers, brackets and commas.
fn plain_fact(text: &str, mut start: usize) -> Option<Vec<Token<'_>>> {
    let (bytes, mut tokens) = (text.as_bytes(), Vec::with_capacity(16));
    loop {
        let run = |belongs: fn(&u8) -> bool| {
            bytes[start..]
                .iter()
                .take_while(|byte| belongs(byte))
                .count()
        };
        let (rule, length) = match bytes.get(start)? {
            b' ' | b'\n' => {
                start += 1;
                continue;
            }
            b'(' | b')' | b',' => (Rule::punctuation, 1),
            b'0'..=b'9' => (Rule::number, run(u8::is_ascii_digit)),
            b'a'..=b'z' => (
                Rule::word,
                run(|&byte| byte.is_ascii_alphanumeric() || byte == b'_'),
            ),
            b'.' if matches!(bytes.get(start + 1), Some(b' ' | b'\n')) => (Rule::end, 1),
            _ => return None,
        };
        let span = start..start + length;
        start = span.end;
        tokens.push(Token {
            kind: classify(rule, text, span.clone()).ok()?,
            span,
        });
        if rule == Rule::end {
            return Some(tokens);
        }
    }
}

fn any_statement(text: &str, start: usize) -> Result<Vec<Token<'_>>, SyntaxError> {
    let parsed = Tokens::parse(Rule::statement, &text[start..])
        .map_err(|_| SyntaxError::new("this cannot be read", start..start))?;
    let mut tokens: Vec<Token> = Vec::new();
    for pair in parsed.flatten().skip(1) {
        let span = start + pair.as_span().start()..start + pair.as_span().end();
        let kind = classify(pair.as_rule(), text, span.clone())?;
        tokens.push(Token { kind, span });
    }
    if tokens.last().is_none_or(|last| last.kind != Kind::End) {
        let end = tokens.last().map_or(start, |last| last.span.end);
        tokens.push(Token {
            kind: Kind::Missing,
            span: end..end,
        });
    }
    Ok(tokens)
}

fn classify(rule: Rule, text: &str, span: Range<usize>) -> Result<Kind<'_>, SyntaxError> {
    let token = &text[span.clone()];
    let error = |cause: &str| SyntaxError::new(cause, span.clone());
    let unquote = || {
        unescape(token).ok_or_else(|| {
            error("unknown escape after a backslash").hint("write `\\\\` for a backslash")
        })
    };
    Ok(match rule {
        Rule::end => Kind::End,
        Rule::word => {
            let called = token.starts_with('_') && text[span.end..].starts_with('(');
            if called || token.starts_with(starts_name) {
                Kind::Name(token)
            } else {
                Kind::Variable(token)
            }
        }
        Rule::number => {
            Kind::Number(Rational::parse(token).ok_or_else(|| error("the exponent is too large"))?)
        }
        Rule::quoted => Kind::Quoted(unquote()?),
        Rule::text => Kind::Text(unquote()?),
        Rule::open_comment => return Err(error("this comment is never closed with `*/`")),
        _ => match token {
            "'" | "\"" => return Err(error("this quote is not closed on its line")),
            "‘" | "’" | "“" | "”" | "„" => {
                return Err(error("a curly quote, as word processors write")
                    .hint("use the straight quote '"));
            }
            "–" | "—" | "−" => {
                return Err(error("a typographic dash").hint("use the plain minus sign -"));
            }
            _ => Kind::Symbol(operators::usual_spelling(token)),
        },
    })
}

/// The content of a quoted token.
fn unescape(token: &str) -> Option<Cow<'_, str>> {
    let (quote, inner) = (token.chars().next()?, &token[1..token.len() - 1]);
    if !inner.contains([quote, '\\']) {
        return Some(inner.into());
    }
    let (mut content, mut rest) = (String::new(), inner.chars());
    while let Some(character) = rest.next() {
        content.push(match character {
            '\\' => match rest.next()? {
                '\n' => continue,
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                'x' => {
                    let (digits, after) = rest.as_str().split_once('\\')?;
                    rest = after.chars();
                    char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
                }
                plain @ ('\\' | '\'' | '"' | '`') => plain,
                _ => return None,
            },
            _ if character == quote => rest.next()?,
            _ => character,
        });
    }
    Some(content.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_agrees_with_the_grammar() {
        const PIECES: [&str; 10] = ["a", "B_", "1", "(", ",", " ", ".", "/", "é", "e"];
        let mut taken = 0;
        for number in 0..10_000 {
            let text = [1, 10, 100, 1000]
                .map(|place| PIECES[number / place % 10])
                .concat()
                + ".\n";
            if let Some(tokens) = plain_fact(&text, 0) {
                assert_eq!(tokens, any_statement(&text, 0).unwrap(), "{text}");
                taken += 1;
            }
        }
        assert!(taken > 1000);
    }
}
