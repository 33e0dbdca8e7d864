//! Builds PS+ declarations, clauses and data from the parse tree.

use super::ast::{Claim, Element, Head, Literal, Statement};
use super::mistakes::NO_NEGATION;
use super::theory::{Clause, Declaration, Member, Name, Part, Theory};
use super::tokens::{Builder, TermRules, Token, child, comparison, pool};
use crate::rule::Sign;
use crate::source::{Message, Outcome, Span};
use crate::term::{Binary, Comparison, Term, Unary};
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/psplus.pest"]
pub struct Grammar;

type Node<'i> = Pair<'i, Rule>;

impl TermRules for Rule {
    fn token(self) -> Token {
        match self {
            Self::prefix => Token::Prefix,
            Self::operator => Token::Operator,
            Self::number => Token::Number,
            _ => Token::Operand,
        }
    }

    fn operand(builder: &mut Builder<'_>, node: Node<'_>) -> Outcome<Term> {
        match node.as_rule() {
            Self::variable => Ok(builder.variable(&node)),
            Self::string => builder.string(&node),
            Self::function => built_in(builder, node),
            _ => builder.term(node),
        }
    }
}

/// A name, or a call of one of the four functions.
fn built_in(builder: &mut Builder<'_>, node: Node<'_>) -> Outcome<Term> {
    let span = builder.span(&node);
    let mut children = node.into_inner();
    let name = child(&mut children).as_str();
    let mut arguments = builder.terms(children)?;
    let binary = match (name, arguments.len()) {
        (_, 0) => return Ok(Term::Function(builder.symbols.functor(name), arguments)),
        ("abs", 1) => {
            return Ok(Term::Unary(
                Unary::Absolute,
                Box::new(arguments.remove(0)),
                span,
            ));
        }
        ("mod", 2) => Binary::Remainder,
        ("max", 2) => Binary::Max,
        ("min", 2) => Binary::Min,
        _ => return Err(no_functions(span).into()),
    };
    let left = arguments.remove(0);
    Ok(Term::Binary(
        binary,
        Box::new([left, arguments.remove(0)]),
        span,
    ))
}

fn no_functions(span: Span) -> Message {
    Message::at(span, "PS+ has no function symbols")
        .hint("its only functions are abs(X), mod(X, Y), max(X, Y) and min(X, Y)")
}

/// Adds one statement to the theory.
pub fn add(mut builder: Builder<'_>, node: Node<'_>, theory: &mut Theory) -> Outcome {
    let span = builder.span(&node);
    let kind = node.as_rule();
    let is_content = |node: &Node<'_>| {
        !matches!(
            node.as_rule(),
            Rule::end | Rule::pred_word | Rule::var_word | Rule::arrow
        )
    };
    let mut children = node.into_inner().filter(is_content);
    if kind == Rule::clause {
        let mut parts = Vec::new();
        for side in children {
            let sign = if side.as_rule() == Rule::antecedent {
                Sign::Positive
            } else {
                Sign::Negative
            };
            for node in side.into_inner() {
                parts.push((sign, part(&mut builder, node, theory)?));
            }
        }
        let variables = builder.variables;
        theory.clauses.push(Clause {
            parts,
            variables,
            span,
        });
        return Ok(());
    }
    let first = name(&mut builder, &child(&mut children));
    match kind {
        Rule::fact => fact(builder, first, children.collect(), span, theory),
        Rule::variables => children.try_for_each(|node| {
            theory.declare_variable(node.as_str(), first, builder.span(&node))
        }),
        _ => {
            let (mut types, mut restriction) = (Vec::new(), None);
            for node in children {
                match node.as_rule() {
                    Rule::name => types.push(name(&mut builder, &node)),
                    _ => restriction = Some(name(&mut builder, &child(&mut node.into_inner()))),
                }
            }
            theory.declare_predicate(
                first,
                Declaration {
                    types,
                    restriction,
                    span,
                },
            )
        }
    }
}

fn name(builder: &mut Builder<'_>, node: &Node<'_>) -> Name {
    Name {
        functor: builder.symbols.functor(node.as_str()),
        span: builder.span(node),
    }
}

fn fact(
    mut builder: Builder<'_>,
    name: Name,
    tuples: Vec<Node<'_>>,
    span: Span,
    theory: &mut Theory,
) -> Outcome {
    if theory.declares(name.functor) {
        let cause = format!(
            "{} is a program predicate",
            builder.symbols.name(name.functor)
        );
        let hint =
            "a data file holds only data predicates; state this as a clause in the rule file";
        return Err(Message::at(name.span, cause).hint(hint).into());
    }
    let mut atoms = Vec::new();
    for tuple in tuples {
        let arguments = tuple
            .into_inner()
            .map(|node| argument(&mut builder, node, theory));
        atoms.push(Term::Function(
            name.functor,
            arguments.collect::<Outcome<_>>()?,
        ));
    }
    if atoms.is_empty() {
        atoms.push(Term::Function(name.functor, Vec::new()));
    }
    if let Some(&(_, span)) = builder.variables.occurrences.first() {
        let message = Message::at(span, "a data file holds no variables");
        return Err(message.hint("a name starts with a small letter").into());
    }
    theory.data.push(Statement {
        head: Head::Disjunction(vec![Element::of(Literal::atom(
            Sign::Positive,
            pool(atoms),
            span,
        ))]),
        body: Vec::new(),
        variables: builder.variables,
        span,
    });
    Ok(())
}

fn argument(builder: &mut Builder<'_>, node: Node<'_>, theory: &Theory) -> Outcome<Term> {
    let span = builder.span(&node);
    let mut ends = node.into_inner();
    if ends.len() == 1 {
        return builder.term(child(&mut ends));
    }
    let low = limit(builder, child(&mut ends), theory)?;
    let high = limit(builder, child(&mut ends), theory)?;
    Ok(Term::Interval(Box::new([low, high]), span))
}

/// The term of a bound or of the end of a range, in which every name must be a set constant.
fn limit(builder: &mut Builder<'_>, node: Node<'_>, theory: &Theory) -> Outcome<Term> {
    let functions = node
        .clone()
        .into_inner()
        .flatten()
        .filter(|node| node.as_rule() == Rule::function);
    for function in functions.filter(|function| function.clone().into_inner().len() == 1) {
        let name = function.as_str().trim_end();
        if !theory.constants.contains(&builder.symbols.functor(name)) {
            let message = Message::at(
                builder.span(&function),
                format!("the constant {name} has no value"),
            );
            return Err(message
                .hint(format!("set it with `-c {name}=NUMBER`"))
                .into());
        }
    }
    let span = builder.span(&node);
    Ok(builder.term(node)?.required_integer(span))
}

/// The atom of a `term` node.
fn atom(builder: &mut Builder<'_>, node: Node<'_>) -> Outcome<Literal> {
    let span = builder.span(&node);
    let mut children = node.into_inner();
    let (is_alone, function) = (children.len() == 1, child(&mut children));
    if function.as_rule() == Rule::prefix {
        return Err(Message::at(span, NO_NEGATION.0).hint(NO_NEGATION.1).into());
    }
    if !is_alone || function.as_rule() != Rule::function {
        return Err(Message::at(span, "an atom or a comparison must stand here").into());
    }
    let mut children = function.into_inner();
    let functor = builder.symbols.functor(child(&mut children).as_str());
    let atom = Term::Function(functor, builder.terms(children)?);
    Ok(Literal::atom(Sign::Positive, atom, span))
}

/// An atom, or the comparison of the three nodes.
fn literal(builder: &mut Builder<'_>, mut nodes: Vec<Node<'_>>, span: Span) -> Outcome<Literal> {
    if nodes.len() == 1 {
        return atom(builder, nodes.remove(0));
    }
    let comparison = comparison(nodes.remove(1).as_str());
    let claim = Claim::Chain(builder.terms(nodes)?, vec![comparison]);
    let sign = Sign::Positive;
    Ok(Literal { sign, claim, span })
}

fn member(builder: &mut Builder<'_>, nodes: Vec<Node<'_>>, span: Span) -> Outcome<Member> {
    let mut nodes = nodes.into_iter();
    let mut element = Element::of(atom(builder, child(&mut nodes))?);
    element.span = span;
    let mut listed = None;
    for node in nodes {
        let span = builder.span(&node);
        if node.as_rule() == Rule::locals {
            listed = Some(
                node.into_inner()
                    .map(|node| builder.variable(&node))
                    .collect(),
            );
        } else {
            element
                .condition
                .push(literal(builder, node.into_inner().collect(), span)?);
        }
    }
    Ok(Member { element, listed })
}

fn part(builder: &mut Builder<'_>, node: Node<'_>, theory: &Theory) -> Outcome<Part> {
    let span = builder.span(&node);
    let nodes: Vec<_> = node.into_inner().collect();
    let has = |rule| nodes.iter().any(|node| node.as_rule() == rule);
    if has(Rule::comparison) {
        return Ok(Part::Comparison(literal(builder, nodes, span)?));
    }
    if !has(Rule::set) {
        return Ok(Part::Member(member(builder, nodes, span)?));
    }
    let (mut guards, mut members) = (Vec::new(), Vec::new());
    for node in nodes {
        match node.as_rule() {
            Rule::term => guards.push((Comparison::GreaterOrEqual, limit(builder, node, theory)?)),
            Rule::upper => {
                let bound = limit(builder, child(&mut node.into_inner()), theory)?;
                guards.push((Comparison::LessOrEqual, bound));
            }
            _ => {
                for node in node.into_inner() {
                    let span = builder.span(&node);
                    members.push(member(builder, node.into_inner().collect(), span)?);
                }
            }
        }
    }
    Ok(Part::Cardinality {
        guards,
        members,
        span,
    })
}
