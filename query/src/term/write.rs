//! Terms as text, with no spaces to spare and minimal quoting. What is written reads back the same.

use std::borrow::Cow;
use std::fmt::Write;

use hashbrown::{HashMap, HashSet};

use super::symbols::Symbols;
use super::{Flavour, Functor, Store, Tag, Term};
use crate::syntax::{self, ARGUMENT_PRIORITY};

const SYMBOL_CHARACTERS: &str = "+-*/\\^<>=#:.";

/// A functor's name as a program would spell it.
#[inline]
pub fn spelled_name(symbols: &Symbols, functor: Functor) -> Cow<'_, str> {
    let name = symbols.name(functor);
    let bare = symbols.is_bare(functor);
    match symbols.flavour(functor) {
        Flavour::Text => quoted(name, '"').into(),
        Flavour::Classical if bare => format!("-{name}").into(),
        Flavour::Classical => format!("-{}", quoted(name, '\'')).into(),
        _ if bare => name.into(),
        _ => quoted(name, '\'').into(),
    }
}

fn quoted(name: &str, quote: char) -> String {
    let mut text = String::from(quote);
    for character in name.chars() {
        match character {
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            _ if character == quote || character == '\\' => text.extend(['\\', character]),
            _ if character.is_control() => _ = write!(text, "\\x{:x}\\", character as u32),
            _ => text.push(character),
        }
    }
    text.push(quote);
    text
}

#[derive(Clone)]
enum Piece {
    Term(Term, u32),
    Infix(Functor),
    /// What follows an item of a list.
    Tail(Term),
    Text(&'static str),
}

/// Writes terms, and gives each variable one name for as long as it lives.
#[derive(Clone, Default)]
pub struct Writer {
    /// Write fractions as decimals with this many places.
    pub decimals: Option<usize>,
    names: HashMap<Term, String>,
    taken: HashSet<String>,
    generated: usize,
    pieces: Vec<Piece>,
}

impl Writer {
    /// Names a variable, unless it has a name.
    pub fn name(&mut self, variable: Term, name: &str) {
        self.taken.insert(name.to_owned());
        if variable.is_variable() {
            self.names
                .entry(variable)
                .or_insert_with(|| name.to_owned());
        }
    }

    fn name_of(&mut self, variable: Term) -> &str {
        self.names.entry(variable).or_insert_with(|| {
            loop {
                let (round, letter) = (
                    self.generated / 26,
                    (b'A' + (self.generated % 26) as u8) as char,
                );
                self.generated += 1;
                let name = if round == 0 {
                    format!("_{letter}")
                } else {
                    format!("_{letter}{round}")
                };
                if !self.taken.contains(&name) {
                    return name;
                }
            }
        })
    }

    pub fn term(&mut self, store: &Store, term: Term) -> String {
        let mut text = String::new();
        self.write(store, term, ARGUMENT_PRIORITY, &mut text);
        text
    }

    /// A literal, with spaces around the operator of a constraint.
    pub fn literal(&mut self, store: &Store, term: Term, negated: bool, text: &mut String) {
        let term = store.resolve(term);
        if negated {
            text.push_str("not ");
        }
        match store.functor(term) {
            Some(Functor::NOT) => {
                text.push_str("not ");
                self.write(store, store.argument(term, 0), 900, text);
            }
            Some(functor) if functor <= Functor::DIFFER => {
                let (left, right) = store.sides(term);
                self.write(store, left, 699, text);
                text.extend([" ", store.symbols.name(functor), " "]);
                self.write(store, right, 699, text);
            }
            _ => self.write(store, term, 900, text),
        }
    }

    pub fn literals(&mut self, store: &Store, terms: &[Term]) -> Vec<String> {
        let written = terms.iter().map(|&term| {
            let mut text = String::new();
            self.literal(store, term, false, &mut text);
            text
        });
        written.collect()
    }

    fn write(&mut self, store: &Store, term: Term, priority: u32, text: &mut String) {
        self.pieces.push(Piece::Term(term, priority));
        while let Some(piece) = self.pieces.pop() {
            match piece {
                Piece::Text(part) => text.push_str(part),
                Piece::Term(term, priority) => {
                    self.open(store, store.resolve(term), priority, text)
                }
                Piece::Infix(functor) => {
                    let name = store.symbols.name(functor);
                    let space = if name.starts_with(char::is_alphabetic) {
                        " "
                    } else {
                        ""
                    };
                    text.extend([space, name, space]);
                }
                Piece::Tail(rest) => self.items(store, rest, ',', text),
            }
        }
    }

    /// Writes the items of a resolved list up to one that is not simple, and queues the rest.
    fn items(&mut self, store: &Store, mut list: Term, mut before: char, text: &mut String) {
        while store.functor(list) == Some(Functor::CONS) {
            let (item, rest) = store.sides(list);
            text.push(before);
            if !write_simple(store, item, text) {
                return self
                    .pieces
                    .extend([Piece::Tail(rest), Piece::Term(item, ARGUMENT_PRIORITY)]);
            }
            (list, before) = (rest, ',');
        }
        if list == Term::NIL {
            return text.push(']');
        }
        text.push('|');
        self.pieces
            .extend([Piece::Text("]"), Piece::Term(list, ARGUMENT_PRIORITY)]);
    }

    /// The same for the arguments of a term, from their opening bracket on.
    fn arguments(&mut self, store: &Store, arguments: &[Term], text: &mut String) {
        for (position, &argument) in arguments.iter().enumerate() {
            text.push(if position == 0 { '(' } else { ',' });
            if !write_simple(store, store.resolve(argument), text) {
                self.pieces.push(Piece::Text(")"));
                for &later in arguments[position + 1..].iter().rev() {
                    self.pieces
                        .extend([Piece::Term(later, ARGUMENT_PRIORITY), Piece::Text(",")]);
                }
                return self.pieces.push(Piece::Term(argument, ARGUMENT_PRIORITY));
            }
        }
        text.extend(arguments.first().map(|_| ')'));
    }

    /// Writes the start of a resolved term, and queues the rest.
    fn open(&mut self, store: &Store, term: Term, priority: u32, text: &mut String) {
        let Some(functor) = store.functor(term) else {
            return self.leaf(store, term, priority, text);
        };
        if functor == Functor::CONS {
            return self.items(store, term, '[', text);
        }
        let arguments = store.arguments(term);
        let plain = store.symbols.flavour(functor) == Flavour::Plain;
        if let [left, right] = *arguments
            && plain
            && let Some(operator) = syntax::infix(store.symbols.name(functor))
        {
            self.bracket(operator.priority > priority, text);
            self.pieces.extend([
                Piece::Term(right, operator.right),
                Piece::Infix(functor),
                Piece::Term(left, operator.left),
            ]);
        } else if functor == Functor::NEGATIVE {
            let operand = store.argument(term, 0);
            let is_operator = |inner| syntax::is_operator(store.symbols.name(inner));
            self.bracket(priority < 200, text);
            separate(text);
            text.push('-');
            self.bracket(
                operand.is_number() || store.functor(operand).is_some_and(is_operator),
                text,
            );
            self.pieces.push(Piece::Term(operand, ARGUMENT_PRIORITY));
        } else {
            let is_operand = priority != ARGUMENT_PRIORITY && arguments.is_empty();
            self.bracket(
                is_operand && plain && syntax::is_operator(store.symbols.name(functor)),
                text,
            );
            text.push_str(&spelled_name(&store.symbols, functor));
            self.arguments(store, arguments, text);
        }
    }

    fn bracket(&mut self, needed: bool, text: &mut String) {
        if needed {
            text.push('(');
            self.pieces.push(Piece::Text(")"));
        }
    }

    fn leaf(&mut self, store: &Store, term: Term, priority: u32, text: &mut String) {
        let Some(value) = store.value(term) else {
            return match term.tag() {
                Tag::Wildcard => _ = write!(text, "_{}", term.index()),
                _ => text.push_str(self.name_of(term)),
            };
        };
        // `1/2` is one number, so a number beside a `/` of its own needs brackets.
        let fraction = !value.is_integer();
        let after_slash = text.ends_with('/');
        let joins = after_slash && text[..text.len() - 1].ends_with(|c: char| c.is_ascii_digit());
        self.bracket(joins || (fraction && priority < 400), text);
        if value.sign().is_lt() {
            separate(text);
        }
        match self.decimals.filter(|_| fraction) {
            Some(places) => text.push_str(&value.decimal(places)),
            None => _ = write!(text, "{value}"),
        }
    }
}

/// Writes a resolved argument if it is a small integer or a constant, and says whether it was.
fn write_simple(store: &Store, term: Term, text: &mut String) -> bool {
    match (term.as_integer(), store.functor(term)) {
        (Some(value), _) => text.push_str(itoa::Buffer::new().format(value)),
        (_, Some(functor)) if store.symbols.arity(functor) == 0 => {
            text.push_str(&spelled_name(&store.symbols, functor))
        }
        _ => return false,
    }
    true
}

/// Keeps a minus sign from running into the operator before it.
fn separate(text: &mut String) {
    if text.ends_with(|last| SYMBOL_CHARACTERS.contains(last)) {
        text.push(' ');
    }
}
