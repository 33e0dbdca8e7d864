//! What the two grammars share: numbers, strings, operators and their precedence.

use super::ast::Variables;
use super::scan::{NESTING_LIMIT, too_deep};
use crate::source::{Message, Outcome, Span};
use crate::store::Symbols;
use crate::term::{Binary, Comparison, Term, Unary, overflow};
use pest::RuleType;
use pest::iterators::Pair;
use std::iter::Peekable;

/// What a child of a `term` node is.
pub enum Token {
    Prefix,
    Operator,
    Number,
    Operand,
}

/// The state of building one statement from its parse tree.
pub struct Builder<'a> {
    pub symbols: &'a mut Symbols,
    pub variables: Variables,
    /// Where the statement starts.
    start: Span,
    depth: usize,
}

/// The nodes of a grammar's terms.
pub trait TermRules: RuleType {
    /// What a child of a `term` node is.
    fn token(self) -> Token;

    /// Builds an operand that is no number.
    fn operand(builder: &mut Builder<'_>, pair: Pair<'_, Self>) -> Outcome<Term>;
}

impl<'a> Builder<'a> {
    /// A builder for the statement that starts here.
    pub fn new(symbols: &'a mut Symbols, start: Span) -> Self {
        Self {
            symbols,
            variables: Variables::default(),
            start,
            depth: 0,
        }
    }

    /// The place of a node.
    pub fn span<R: RuleType>(&self, pair: &Pair<'_, R>) -> Span {
        let start = self.start.start + pair.as_span().start() as u32;
        Span {
            file: self.start.file,
            start,
            end: start + pair.as_str().trim_end().len() as u32,
        }
    }

    /// The term of a `variable` node.
    pub fn variable<R: RuleType>(&mut self, pair: &Pair<'_, R>) -> Term {
        let span = self.span(pair);
        Term::Variable(self.variables.mention(pair.as_str(), span))
    }

    /// The terms of some `term` nodes.
    pub fn terms<'i, R: TermRules>(
        &mut self,
        pairs: impl IntoIterator<Item = Pair<'i, R>>,
    ) -> Outcome<Vec<Term>> {
        pairs.into_iter().map(|pair| self.term(pair)).collect()
    }

    /// The term of a `term` node.
    pub fn term<R: TermRules>(&mut self, pair: Pair<'_, R>) -> Outcome<Term> {
        let span = self.span(&pair);
        let children = pair.into_inner();
        let is_operator =
            |pair: &Pair<'_, R>| matches!(pair.as_rule().token(), Token::Prefix | Token::Operator);
        let levels = match children.len() {
            1 => 1,
            _ => children.clone().filter(is_operator).count(),
        };
        self.depth += levels;
        if self.depth > NESTING_LIMIT {
            return Err(too_deep(span).into());
        }
        let (term, _) = self.climb(&mut children.peekable(), 0)?;
        self.depth -= levels;
        Ok(term)
    }

    /// Precedence climbing: takes the operators that bind at least as tightly as `least`.
    fn climb<'i, R: TermRules>(
        &mut self,
        pairs: &mut Peekable<impl Iterator<Item = Pair<'i, R>>>,
        least: u8,
    ) -> Outcome<(Term, Span)> {
        let (mut left, mut span) = self.prefixed(pairs)?;
        while let Some(pair) = pairs.next_if(|pair| operator(pair.as_str()).0 >= least) {
            let (precedence, binary) = operator(pair.as_str());
            let groups_left = u8::from(binary != Some(Binary::Power));
            let (right, end) = self.climb(pairs, precedence + groups_left)?;
            span = span.to(end);
            left = match binary {
                Some(binary) => Term::Binary(binary, Box::new([left, right]), span),
                None => Term::Interval(Box::new([left, right]), span),
            };
        }
        Ok((left, span))
    }

    fn prefixed<'i, R: TermRules>(
        &mut self,
        pairs: &mut Peekable<impl Iterator<Item = Pair<'i, R>>>,
    ) -> Outcome<(Term, Span)> {
        let pair = child(pairs);
        let span = self.span(&pair);
        match pair.as_rule().token() {
            Token::Number => Ok((self.number(pair.as_str(), 1, span)?, span)),
            Token::Prefix if pair.as_str() == "~" => {
                let (operand, end) = self.prefixed(pairs)?;
                let span = span.to(end);
                Ok((
                    Term::Unary(Unary::Complement, Box::new(operand), span),
                    span,
                ))
            }
            Token::Prefix => {
                // The least integer has no positive twin, so its sign is read with its digits.
                if let Some(digits) =
                    pairs.next_if(|p| matches!(p.as_rule().token(), Token::Number))
                {
                    let span = span.to(self.span(&digits));
                    return Ok((self.number(digits.as_str(), -1, span)?, span));
                }
                let (operand, end) = self.prefixed(pairs)?;
                let span = span.to(end);
                Ok((Term::Unary(Unary::Minus, Box::new(operand), span), span))
            }
            Token::Operand | Token::Operator => Ok((R::operand(self, pair)?, span)),
        }
    }

    fn number(&mut self, text: &str, sign: i128, span: Span) -> Outcome<Term> {
        let (digits, radix) = match text.get(..2) {
            Some("0x") => (&text[2..], 16),
            Some("0o") => (&text[2..], 8),
            Some("0b") => (&text[2..], 2),
            _ => (text, 10),
        };
        let value = i128::from_str_radix(digits, radix).ok();
        let value = value.and_then(|value| i64::try_from(sign * value).ok());
        let value = value.ok_or_else(|| overflow(span))?;
        Ok(Term::Value(self.symbols.integer(value)))
    }

    /// The term of a `string` node.
    pub fn string<R: RuleType>(&mut self, pair: &Pair<'_, R>) -> Outcome<Term> {
        let text = self.unquote(pair)?;
        Ok(Term::Value(self.symbols.string(&text)))
    }

    /// What a `string` node says.
    pub fn unquote<R: RuleType>(&self, pair: &Pair<'_, R>) -> Outcome<String> {
        let quoted = pair.as_str();
        let mut characters = quoted[1..quoted.len() - 1].chars();
        let mut text = String::with_capacity(quoted.len());
        while let Some(character) = characters.next() {
            text.push(match (character, character == '\\') {
                (_, false) => character,
                _ => match characters.next().unwrap_or('\\') {
                    'n' => '\n',
                    escaped @ ('\\' | '"') => escaped,
                    other => {
                        let cause = format!("`\\{other}` is no escape in a string");
                        let message = Message::at(self.span(pair), cause);
                        return Err(message.hint(r#"the escapes are \n, \\ and \""#).into());
                    }
                },
            });
        }
        Ok(text)
    }
}

/// The next child of a node, where the grammar promises one.
pub fn child<T>(children: &mut impl Iterator<Item = T>) -> T {
    children.next().expect("the grammar requires this child")
}

/// The precedence and meaning of an operator; an interval has no [`Binary`].
fn operator(text: &str) -> (u8, Option<Binary>) {
    match text {
        "^" => (1, Some(Binary::Xor)),
        "?" => (2, Some(Binary::Or)),
        "&" => (3, Some(Binary::And)),
        "+" => (4, Some(Binary::Add)),
        "-" => (4, Some(Binary::Subtract)),
        "*" => (5, Some(Binary::Multiply)),
        "/" => (5, Some(Binary::Divide)),
        "\\" => (5, Some(Binary::Remainder)),
        "**" => (6, Some(Binary::Power)),
        _ => (0, None),
    }
}

/// The meaning of a `comparison` node.
pub fn comparison(text: &str) -> Comparison {
    match text {
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        "=" | "==" => Comparison::Equal,
        _ => Comparison::NotEqual,
    }
}

/// The only term, or the pool of several.
pub fn pool(mut terms: Vec<Term>) -> Term {
    match terms.len() {
        1 => terms.remove(0),
        _ => Term::Pool(terms),
    }
}
