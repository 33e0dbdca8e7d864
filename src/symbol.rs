//! Ground terms as data.

use cardinal_grounder::Value;
use std::fmt::{self, Write};

/// Terms nested deeper than this are not taken apart, so that no recursion overflows the stack.
const MAX_DEPTH: usize = 1000;

/// A ground term or atom. It displays as source text spells it.
///
/// ```
/// use cardinal::Symbol;
///
/// let edge = Symbol::function("edge", [1.into(), "Köln".into()]);
/// assert_eq!(edge.to_string(), r#"edge(1,"Köln")"#);
/// assert_eq!(Symbol::parse(r#"edge(1,"Köln")"#), Some(edge));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// An integer.
    Integer(i64),
    /// A string, without quotes or escapes.
    String(String),
    /// A name with any number of arguments, or a tuple if the name is empty.
    Function {
        /// The name, with a leading `-` for classical negation.
        name: String,
        /// The arguments.
        arguments: Vec<Symbol>,
    },
    /// `#inf`, the least term.
    Infimum,
    /// `#sup`, the greatest term.
    Supremum,
}

impl Symbol {
    /// A name with these arguments.
    pub fn function(name: impl Into<String>, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::Function {
            name: name.into(),
            arguments: arguments.into_iter().collect(),
        }
    }

    /// The symbol that models print as this text; none if it is no term, or nests over 1000 deep.
    pub fn parse(mut text: &str) -> Option<Self> {
        term(&mut text, 0).filter(|_| text.is_empty())
    }

    pub(crate) fn into_value(self) -> Value {
        match self {
            Self::Integer(integer) => Value::Integer(integer),
            Self::String(string) => Value::String(string),
            Self::Function { name, arguments } => Value::Function {
                name,
                arguments: arguments.into_iter().map(Self::into_value).collect(),
            },
            Self::Infimum => Value::Infimum,
            Self::Supremum => Value::Supremum,
        }
    }
}

impl From<i64> for Symbol {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<&str> for Symbol {
    fn from(string: &str) -> Self {
        Self::String(string.to_owned())
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(out, "{integer}"),
            Self::String(string) => {
                let escaped = string.replace('\\', r"\\").replace('"', "\\\"");
                write!(out, "\"{}\"", escaped.replace('\n', r"\n"))
            }
            Self::Function { name, arguments } => {
                out.write_str(name)?;
                let is_tuple = matches!(name.as_str(), "" | "-");
                if arguments.is_empty() && !is_tuple {
                    return Ok(());
                }
                out.write_char('(')?;
                for (position, argument) in arguments.iter().enumerate() {
                    write!(out, "{}{argument}", if position > 0 { "," } else { "" })?;
                }
                out.write_str(if is_tuple && arguments.len() == 1 {
                    ",)"
                } else {
                    ")"
                })
            }
            Self::Infimum => out.write_str("#inf"),
            Self::Supremum => out.write_str("#sup"),
        }
    }
}

fn skip(text: &mut &str, prefix: char) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

fn term(text: &mut &str, depth: usize) -> Option<Symbol> {
    if skip(text, '"') {
        return string(text);
    }
    let (word, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
    *text = rest;
    let is_name = cardinal_formats::signature(word).is_some();
    if (is_name || matches!(word, "" | "-")) && depth < MAX_DEPTH && skip(text, '(') {
        let mut arguments = Vec::new();
        while !skip(text, ')') {
            arguments.push(term(text, depth + 1)?);
            if !skip(text, ',') && !text.starts_with(')') {
                return None;
            }
        }
        return Some(Symbol::function(word, arguments));
    }
    match word {
        "#inf" => Some(Symbol::Infimum),
        "#sup" => Some(Symbol::Supremum),
        _ if is_name => Some(Symbol::function(word, [])),
        _ => word.parse().ok().map(Symbol::Integer),
    }
}

/// Reads a string whose opening quote has been passed.
fn string(text: &mut &str) -> Option<Symbol> {
    let mut value = String::new();
    let mut characters = text.chars();
    loop {
        value.push(match characters.next()? {
            '"' => break,
            '\\' => characters
                .next()
                .map(|next| if next == 'n' { '\n' } else { next })?,
            plain => plain,
        });
    }
    *text = characters.as_str();
    Some(Symbol::String(value))
}

#[cfg(test)]
mod tests {
    use super::Symbol;

    #[test]
    fn terms_are_displayed_as_they_were_read() {
        let terms = [
            "-3",
            "-p(f(a),())",
            "(1,)",
            "-(1,2)",
            "p(#inf,#sup)",
            r#"s("a\\\"\n,)")"#,
        ];
        for text in terms {
            assert_eq!(Symbol::parse(text).unwrap().to_string(), text);
        }
    }

    #[test]
    fn what_is_no_term_is_refused() {
        let deep = "f(".repeat(100_000);
        for text in [
            "", "p(", "p(1))", "X", "1(2)", "\"open", "a b", "p(,)", &deep,
        ] {
            assert_eq!(Symbol::parse(text), None);
        }
    }
}
