//! Operator-precedence parsing with explicit stacks (Dijkstra's shunting yard), so that terms may
//! nest as deeply as memory allows.

use std::ops::Range;

use indexmap::IndexMap;

use super::SyntaxError;
use super::lexer::{Kind, Token};
use super::operators::{self, Operator};
use crate::term::{Flavour, Store, Tag, Term};

/// An operator or a bracket that waits for what follows it.
enum Waiting<'a> {
    Operator {
        name: &'a str,
        operator: Operator,
        arity: usize,
        span: Range<usize>,
    },
    /// `start` is the number of operands that were read before the bracket.
    Bracket {
        bracket: Bracket<'a>,
        start: usize,
        span: Range<usize>,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket<'a> {
    Group,
    Arguments(&'a str),
    Items,
    /// A list after its `|`.
    Tail,
}

struct Parser<'a> {
    store: &'a mut Store,
    text: &'a str,
    tokens: &'a [Token<'a>],
    position: usize,
    /// Terms with their priorities.
    operands: Vec<(Term, u32)>,
    waiting: Vec<Waiting<'a>>,
    /// The brackets among `waiting`.
    brackets: Vec<Bracket<'a>>,
    variables: IndexMap<&'a str, Term>,
}

/// Reads tokens, of which the last ends the statement, as a term with its named variables.
pub fn parse<'a>(
    store: &'a mut Store,
    text: &'a str,
    tokens: &'a [Token<'a>],
) -> Result<(Term, Vec<(String, Term)>), SyntaxError> {
    let mut parser = Parser {
        store,
        text,
        tokens,
        position: 0,
        operands: Vec::new(),
        waiting: Vec::new(),
        brackets: Vec::new(),
        variables: IndexMap::new(),
    };
    loop {
        while !parser.operand()? {}
        if parser.operator()? {
            let named = parser
                .variables
                .iter()
                .map(|(&name, &term)| (name.to_owned(), term));
            return Ok((parser.operands[0].0, named.collect()));
        }
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Token<'a> {
        &self.tokens[self.position.min(self.tokens.len() - 1)]
    }

    fn advance(&mut self) -> &'a Token<'a> {
        let token = self.peek();
        self.position += 1;
        token
    }

    fn open(&mut self, bracket: Bracket<'a>, token: &Token) -> Result<bool, SyntaxError> {
        let (start, span) = (self.operands.len(), token.span.clone());
        self.waiting.push(Waiting::Bracket {
            bracket,
            start,
            span,
        });
        self.brackets.push(bracket);
        Ok(false)
    }

    fn constant(&mut self, name: &str, flavour: Flavour) -> Term {
        let functor = self.store.symbols.intern(name, 0, flavour);
        self.store.make(functor, &[])
    }

    /// Reads a whole operand and returns true, or only something that opens one.
    fn operand(&mut self) -> Result<bool, SyntaxError> {
        let token = self.advance();
        let next = self.peek();
        let touches = token.span.end == next.span.start;
        let called = touches && next.kind == Kind::Symbol("(");
        let term = match (&token.kind, &next.kind) {
            (Kind::Number(value), _) => self.store.number(value.clone()),
            (Kind::Variable("_"), _) => self.store.fresh(Tag::Variable),
            (Kind::Variable(name), _) => *self
                .variables
                .entry(name)
                .or_insert_with(|| self.store.fresh(Tag::Variable)),
            (Kind::Text(content), _) => self.constant(content, Flavour::Text),
            (Kind::Symbol("("), _) => return self.open(Bracket::Group, token),
            (Kind::Symbol("["), Kind::Symbol("]")) => {
                self.advance();
                Term::NIL
            }
            (Kind::Symbol("["), _) => return self.open(Bracket::Items, token),
            (Kind::Symbol("-"), Kind::Number(value)) if touches => {
                self.advance();
                self.store.number(-value)
            }
            (Kind::Quoted(name), _) if called => return self.open_arguments(name),
            (Kind::Quoted(name), _) => self.constant(name, Flavour::Plain),
            (Kind::Name(name), _) if called => return self.open_arguments(name),
            (Kind::Symbol(name), _)
                if called && *name != "," && operators::infix(name).is_some() =>
            {
                return self.open_arguments(name);
            }
            (Kind::Name(name) | Kind::Symbol(name), after) => {
                let alone = matches!(after, Kind::Symbol("," | ")" | "]" | "|"));
                let is_word = matches!(token.kind, Kind::Name(_));
                if let Some(operator) = operators::prefix(name).filter(|_| !alone) {
                    let span = token.span.clone();
                    self.waiting.push(Waiting::Operator {
                        name,
                        operator,
                        arity: 1,
                        span,
                    });
                    return Ok(false);
                }
                let is_sign = alone
                    && *name != ","
                    && !self.brackets.is_empty()
                    && operators::infix(name).is_some();
                if !is_word && !is_sign {
                    return Err(self.unexpected(token, "a term"));
                }
                self.constant(name, Flavour::Plain)
            }
            (Kind::End | Kind::Missing, _) => return Err(self.unexpected(token, "a term")),
        };
        self.operands.push((term, 0));
        Ok(true)
    }

    fn open_arguments(&mut self, name: &'a str) -> Result<bool, SyntaxError> {
        let bracket = self.advance();
        self.open(Bracket::Arguments(name), bracket)
    }

    /// Reads closing brackets, and then what joins two operands. Returns true at the full stop.
    fn operator(&mut self) -> Result<bool, SyntaxError> {
        loop {
            let token = self.advance();
            match (&token.kind, self.brackets.last()) {
                (Kind::Symbol(")"), Some(Bracket::Group | Bracket::Arguments(_)))
                | (Kind::Symbol("]"), Some(Bracket::Items | Bracket::Tail)) => self.close()?,
                (Kind::Symbol(","), Some(Bracket::Arguments(_) | Bracket::Items)) => {
                    return self.reduce(u32::MAX).map(|()| false);
                }
                (Kind::Symbol("|"), Some(Bracket::Items)) => {
                    self.reduce(u32::MAX)?;
                    self.brackets.pop();
                    self.brackets.push(Bracket::Tail);
                    return Ok(false);
                }
                (Kind::Symbol(","), Some(Bracket::Tail)) => {
                    return Err(self.unexpected(token, "`]`"));
                }
                (Kind::End, None) => return self.reduce(u32::MAX).map(|()| true),
                (Kind::Name(name) | Kind::Symbol(name), _) => {
                    let operator = operators::infix(name).ok_or_else(|| self.misplaced(token))?;
                    self.reduce(operator.left)?;
                    let span = token.span.clone();
                    self.waiting.push(Waiting::Operator {
                        name,
                        operator,
                        arity: 2,
                        span,
                    });
                    return Ok(false);
                }
                _ => return Err(self.misplaced(token)),
            }
        }
    }

    /// Applies the waiting operators up to this priority, within the innermost bracket.
    fn reduce(&mut self, limit: u32) -> Result<(), SyntaxError> {
        let binds = |waiting: &mut Waiting| matches!(waiting, Waiting::Operator { operator, .. } if operator.priority <= limit);
        while let Some(Waiting::Operator {
            name,
            operator,
            arity,
            span,
        }) = self.waiting.pop_if(binds)
        {
            if self
                .operands
                .last()
                .is_some_and(|right| right.1 > operator.right)
            {
                let error =
                    SyntaxError::new(format!("the right side of `{name}` needs brackets"), span);
                return Err(match name {
                    ":-" => error.hint("if two rules run together here, a full stop is missing"),
                    _ => error,
                });
            }
            let arguments = self.take_operands(self.operands.len() - arity);
            let term = self.compound(name, &arguments);
            self.operands.push((term, operator.priority));
        }
        Ok(())
    }

    fn take_operands(&mut self, start: usize) -> Vec<Term> {
        self.operands
            .drain(start..)
            .map(|operand| operand.0)
            .collect()
    }

    fn compound(&mut self, name: &str, arguments: &[Term]) -> Term {
        let functor = self
            .store
            .symbols
            .intern(name, arguments.len(), Flavour::Plain);
        self.store.make(functor, arguments)
    }

    fn close(&mut self) -> Result<(), SyntaxError> {
        self.reduce(u32::MAX)?;
        let Some(Waiting::Bracket { bracket, start, .. }) = self.waiting.pop() else {
            unreachable!("only a bracket stops a full reduction");
        };
        let has_tail = self.brackets.pop() == Some(Bracket::Tail);
        let parts = self.take_operands(start);
        let last = parts.len() - 1;
        let term = match bracket {
            Bracket::Group => parts[0],
            Bracket::Arguments(name) => self.compound(name, &parts),
            _ if has_tail => self.store.list_onto(&parts[..last], parts[last]),
            _ => self.store.list(&parts),
        };
        self.operands.push((term, 0));
        Ok(())
    }

    /// The error for a token that cannot follow an operand.
    fn misplaced(&self, token: &Token) -> SyntaxError {
        let before = self.tokens[self.position - 2].span.end;
        let innermost = self.waiting.iter().rev().find_map(|waiting| match waiting {
            Waiting::Bracket { span, .. } => Some(span.clone()),
            Waiting::Operator { .. } => None,
        });
        let ends = matches!(token.kind, Kind::End | Kind::Missing);
        let new_line = self.text[before..token.span.start].contains('\n');
        let advised = operators::advice(&self.text[token.span.clone()]).is_some();
        match innermost {
            Some(span) if ends => SyntaxError::new("this bracket is never closed", span),
            Some(_) => self.unexpected(token, "an operator, a comma or a closing bracket"),
            None if ends || (new_line && !advised) => {
                SyntaxError::new("a full stop is missing", before..before).hint(
                    "end each statement with `.`, and separate the literals of a body with `,`",
                )
            }
            None => self.unexpected(token, "an operator, a comma or a full stop"),
        }
    }

    fn unexpected(&self, token: &Token, wanted: &str) -> SyntaxError {
        let span = token.span.clone();
        let spelling = &self.text[span.clone()];
        let found = match token.kind {
            Kind::End | Kind::Missing => {
                return SyntaxError::new(
                    format!("expected {wanted}, but the statement ends"),
                    span,
                );
            }
            _ if spelling.starts_with(char::is_control) => spelling.escape_unicode().to_string(),
            _ => spelling.chars().take(40).collect(),
        };
        let error = SyntaxError::new(format!("expected {wanted}, but found `{found}`"), span);
        SyntaxError {
            hint: operators::advice(spelling).map(String::from),
            ..error
        }
    }
}
