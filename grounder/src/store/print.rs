//! Writes symbols as the user would.

use super::{Functor, Parts, Symbol, Symbols};

/// The longest text of one term. Shared subterms let a small term have an enormous text.
pub const TEXT_LIMIT: usize = 1 << 26;

/// Writes terms into a buffer that it keeps.
#[derive(Debug, Default)]
pub struct Printer<'a> {
    text: String,
    /// For each open bracket: the arguments left, and what closes it.
    open: Vec<(&'a [Symbol], &'static str)>,
}

impl<'a> Printer<'a> {
    /// The text of a term, unless it is longer than [`TEXT_LIMIT`].
    pub fn term(&mut self, symbols: &'a Symbols, symbol: Symbol) -> Option<&str> {
        self.print(symbols, symbols.parts(symbol))
    }

    /// The text of an atom, unless it is longer than [`TEXT_LIMIT`].
    pub fn atom(
        &mut self,
        symbols: &'a Symbols,
        functor: Functor,
        arguments: &'a [Symbol],
    ) -> Option<&str> {
        self.print(symbols, Parts::Function(functor, arguments))
    }

    fn print(&mut self, symbols: &'a Symbols, parts: Parts<'a>) -> Option<&str> {
        self.text.clear();
        self.open.clear();
        let mut next = self.begin(symbols, parts);
        while self.text.len() <= TEXT_LIMIT {
            if let Some(symbol) = next {
                next = self.begin(symbols, symbols.parts(symbol));
                continue;
            }
            match self.open.last_mut() {
                None => return Some(&self.text),
                Some(([], closing)) => {
                    self.text.push_str(closing);
                    self.open.pop();
                }
                Some((rest, _)) => {
                    self.text.push(',');
                    next = Some(rest[0]);
                    *rest = &rest[1..];
                }
            }
        }
        None
    }

    /// Writes a term up to its first argument, and returns that argument.
    #[inline]
    fn begin(&mut self, symbols: &Symbols, parts: Parts<'a>) -> Option<Symbol> {
        match parts {
            Parts::Infimum => self.text.push_str("#inf"),
            Parts::Supremum => self.text.push_str("#sup"),
            Parts::Integer(value) => self.text.push_str(itoa::Buffer::new().format(value)),
            Parts::String(text) => self.quote(text),
            Parts::Function(functor, arguments) => {
                if functor.is_negative() {
                    self.text.push('-');
                }
                self.text.push_str(symbols.name(functor));
                if let Some((&first, rest)) = arguments.split_first() {
                    let is_single = functor.is_tuple() && rest.is_empty();
                    self.text.push('(');
                    self.open.push((rest, if is_single { ",)" } else { ")" }));
                    return Some(first);
                }
                if functor.is_tuple() {
                    self.text.push_str("()");
                }
            }
        }
        None
    }

    fn quote(&mut self, text: &str) {
        self.text.push('"');
        for character in text.chars() {
            match character {
                '\n' => self.text.push_str("\\n"),
                '\\' => self.text.push_str("\\\\"),
                '"' => self.text.push_str("\\\""),
                other => self.text.push(other),
            }
        }
        self.text.push('"');
    }
}
