//! Reads plain facts without a grammar, since data files reach hundreds of megabytes.
//!
//! It takes only what is plainly right: integers, names, strings without escapes, and shallow
//! functions and tuples of those. On anything else it moves nothing, and the grammar decides.

use super::scan::Scanner;
use crate::store::{Functor, Predicate, Signature, Store, Symbol, Symbols};

/// Deeper terms are left to the grammar, which enforces the limit on nesting.
const DEPTH_LIMIT: usize = 64;
/// Any 18 digits fit in 64 bits.
const SAFE_DIGITS: usize = 18;

/// Facts that wait for the constants to be known, as `#const` may come last.
#[derive(Debug, Default)]
pub struct PlainFacts {
    /// For each predicate that has any, by position: the arguments of its facts, end to end.
    pub tuples: Vec<Option<(Predicate, Vec<Symbol>)>>,
    /// The arguments read so far, of the fact and of each open term.
    stack: Vec<Symbol>,
    /// Facts of one predicate mostly stand together.
    last: Option<(Signature, Predicate)>,
}

impl PlainFacts {
    /// Reads one fact if it is plain. PS+ has no `nested` terms, and `refused` names.
    #[inline]
    pub fn read(
        &mut self,
        scanner: &mut Scanner<'_>,
        store: &mut Store,
        nested: bool,
        refused: impl Fn(Functor) -> bool,
    ) -> Option<()> {
        self.stack.clear();
        let mut cursor = Cursor {
            text: scanner.text,
            position: scanner.position,
            symbols: &mut store.symbols,
            stack: &mut self.stack,
        };
        let name = cursor.name()?;
        if cursor.eat(b'(') {
            cursor.arguments(if nested { DEPTH_LIMIT } else { 0 })?;
        }
        if !cursor.eat(b'.') || cursor.peek() == b'.' {
            return None;
        }
        let (end, arity) = (cursor.position, self.stack.len());
        let predicate = match self.last {
            Some((last, known))
                if last.arity == arity && store.symbols.name(last.functor) == name =>
            {
                known
            }
            _ => {
                let functor = Some(store.symbols.functor(name)).filter(|&name| !refused(name))?;
                let signature = Signature { functor, arity };
                self.last.insert((signature, store.predicate(signature))).1
            }
        };
        if self.tuples.len() <= predicate.index() {
            self.tuples.resize(predicate.index() + 1, None);
        }
        let (_, tuples) = self.tuples[predicate.index()].get_or_insert((predicate, Vec::new()));
        tuples.extend(self.stack.iter().copied());
        scanner.position = end;
        Some(())
    }
}

struct Cursor<'a, 'b> {
    text: &'a str,
    position: usize,
    symbols: &'b mut Symbols,
    stack: &'b mut Vec<Symbol>,
}

impl<'a> Cursor<'a, '_> {
    #[inline(always)]
    fn peek(&self) -> u8 {
        (self.text.as_bytes().get(self.position).copied()).unwrap_or(0)
    }

    #[inline(always)]
    fn skip(&mut self, test: impl Fn(u8) -> bool) {
        while test(self.peek()) {
            self.position += 1;
        }
    }

    #[inline(always)]
    fn skip_spaces(&mut self) {
        self.skip(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        self.skip_spaces();
        let found = self.peek() == byte;
        self.position += usize::from(found);
        found
    }

    #[inline(always)]
    fn name(&mut self) -> Option<&'a str> {
        let start = self.position;
        if !self.peek().is_ascii_lowercase() {
            return None;
        }
        self.skip(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        Some(&self.text[start..self.position]).filter(|&name| name != "not")
    }

    /// Pushes the terms up to a closing bracket.
    fn arguments(&mut self, depth: usize) -> Option<()> {
        loop {
            self.skip_spaces();
            let term = match self.peek() {
                b'0'..=b'9' | b'-' => self.integer()?,
                b'"' => self.string()?,
                _ => self.function(depth)?,
            };
            self.stack.push(term);
            if !self.eat(b',') {
                return self.eat(b')').then_some(());
            }
        }
    }

    #[inline(always)]
    fn integer(&mut self) -> Option<Symbol> {
        let sign = if self.eat(b'-') { -1 } else { 1 };
        let (start, mut value) = (self.position, 0);
        while self.peek().is_ascii_digit() && self.position - start < SAFE_DIGITS {
            value = value * 10 + i64::from(self.peek() - b'0');
            self.position += 1;
        }
        (self.position > start).then(|| self.symbols.integer(sign * value))
    }

    fn string(&mut self) -> Option<Symbol> {
        let rest = &self.text[self.position + 1..];
        let length = memchr::memchr3(b'"', b'\\', b'\n', rest.as_bytes())?;
        self.position += length + 2;
        (rest.as_bytes()[length] == b'"').then(|| self.symbols.string(&rest[..length]))
    }

    fn function(&mut self, depth: usize) -> Option<Symbol> {
        let name = if self.peek() == b'(' {
            ""
        } else {
            self.name()?
        };
        let functor = self.symbols.functor(name);
        let first = self.stack.len();
        if self.eat(b'(') {
            self.arguments(depth.checked_sub(1)?)?;
        }
        let symbol = match &self.stack[first..] {
            &[bracketed] if name.is_empty() => bracketed,
            arguments => self.symbols.function(functor, arguments),
        };
        self.stack.truncate(first);
        Some(symbol)
    }
}
