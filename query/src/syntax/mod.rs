//! Reads statements in Prolog syntax, as terms.

mod lexer;
mod operators;
mod parser;

use std::ops::Range;

pub use operators::{ARGUMENT_PRIORITY, infix, is_operator};

use crate::term::{Store, Term};
use lexer::{Kind, Token};

const DIRECTIVES: [&str; 6] = ["include", "show", "pred", "abducible", "table", "compute"];

/// Whether a word that starts so is a name. Letters that have no case start names.
pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() && !character.is_uppercase()
}

pub fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

#[derive(Debug)]
pub struct SyntaxError {
    pub cause: String,
    pub span: Range<usize>,
    pub hint: Option<String>,
}

impl SyntaxError {
    pub fn new(cause: impl Into<String>, span: Range<usize>) -> Self {
        Self {
            cause: cause.into(),
            span,
            hint: None,
        }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A fact, or a rule as a `:-` term.
    Clause,
    Denial,
    /// A query, with the number of answers that `#compute` asks for.
    Query(Option<usize>),
    Include,
    Show,
    Wording,
    Abducible,
    Table,
}

pub struct Statement {
    pub form: Form,
    pub term: Term,
    /// The named variables, in order of first occurrence.
    pub variables: Vec<(String, Term)>,
    pub span: Range<usize>,
}

/// Reads the statement at `start`, if there is one.
pub fn statement(
    store: &mut Store,
    text: &str,
    start: usize,
) -> Result<Option<Statement>, SyntaxError> {
    let mut tokens = lexer::statement(text, start)?;
    if tokens[0].kind == Kind::Missing {
        return Ok(None);
    }
    let span = tokens[0].span.start..tokens[tokens.len() - 1].span.end;
    let (form, skipped) = form(&mut tokens)?;
    let (term, variables) = parser::parse(store, text, &tokens[skipped..])?;
    Ok(Some(Statement {
        form,
        term,
        variables,
        span,
    }))
}

/// Reads a text that is one goal. The `?-` and the full stop may be left off.
pub fn goal(store: &mut Store, text: &str) -> Result<Statement, SyntaxError> {
    let mut tokens = lexer::statement(text, 0)?;
    let last = tokens.len() - 1;
    let span = tokens[0].span.start..tokens[last].span.end;
    let following = &lexer::statement(text, span.end)?[0];
    if following.kind != Kind::Missing {
        let error = SyntaxError::new("text after the end of the goal", following.span.clone());
        return Err(error.hint("join the parts of a goal with commas"));
    }
    tokens[last].kind = Kind::End;
    let skipped = usize::from(tokens[0].kind == Kind::Symbol("?-"));
    let (term, variables) = parser::parse(store, text, &tokens[skipped..])?;
    Ok(Statement {
        form: Form::Query(None),
        term,
        variables,
        span,
    })
}

/// The form of a statement, and how many tokens announce it.
fn form(tokens: &mut Vec<Token>) -> Result<(Form, usize), SyntaxError> {
    let kind = |position: usize| tokens.get(position).map(|token| &token.kind);
    let name = match (kind(0), kind(1)) {
        (Some(Kind::Symbol("?-")), _) => return Ok((Form::Query(None), 1)),
        (Some(Kind::Symbol("#")), Some(Kind::Name(name))) => *name,
        // SWI-Prolog's library writes directives so.
        (Some(Kind::Symbol(":-")), Some(Kind::Name(name)))
            if DIRECTIVES.contains(name)
                && matches!(
                    kind(2),
                    Some(Kind::Name(_) | Kind::Quoted(_) | Kind::Symbol("-"))
                ) =>
        {
            *name
        }
        (Some(Kind::Symbol(":-")), _) => return Ok((Form::Denial, 1)),
        _ => return Ok((Form::Clause, 0)),
    };
    let form = match name {
        "include" => Form::Include,
        "show" => Form::Show,
        "pred" => Form::Wording,
        "abducible" => Form::Abducible,
        "table" => Form::Table,
        "compute" => return compute(tokens),
        _ => {
            let error = SyntaxError::new(
                format!("unknown directive `#{name}`"),
                tokens[1].span.clone(),
            );
            return Err(error.hint(format!("the directives are #{}", DIRECTIVES.join(", #"))));
        }
    };
    Ok((form, 2))
}

/// Takes the braces off `#compute N { goals }`.
fn compute(tokens: &mut Vec<Token>) -> Result<(Form, usize), SyntaxError> {
    if let [_, _, count, open, .., close, _] = &tokens[..]
        && let Kind::Number(count) = &count.kind
        && let Ok(count) = count.to_string().parse()
        && (&open.kind, &close.kind) == (&Kind::Symbol("{"), &Kind::Symbol("}"))
    {
        tokens.remove(tokens.len() - 2);
        return Ok((Form::Query(Some(count)), 4));
    }
    Err(SyntaxError::new(
        "expected `#compute N { goals }.`",
        tokens[1].span.clone(),
    ))
}
