//! Builds ASP terms, literals and rules from the parse tree.

use super::ast::{Aggregate, Claim, Element, Head, Item, Literal};
use super::tokens::{Builder, TermRules, Token, child, comparison, pool};
use crate::rule::{Function, Sign};
use crate::source::{Message, Outcome, Span};
use crate::store::{Functor, Symbol};
use crate::term::{Comparison, Term, Unary};
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/asp.pest"]
pub struct Grammar;

pub type Node<'i> = Pair<'i, Rule>;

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
            Self::function => function(builder, node),
            Self::tuple => {
                let members = node.into_inner().map(|members| tuple(builder, members));
                Ok(pool(members.collect::<Outcome<_>>()?))
            }
            Self::absolute => {
                let span = builder.span(&node);
                let operand = pool(builder.terms(node.into_inner())?);
                Ok(Term::Unary(Unary::Absolute, Box::new(operand), span))
            }
            _ if node.as_str().starts_with("#inf") => Ok(Term::Value(Symbol::INFIMUM)),
            _ => Ok(Term::Value(Symbol::SUPREMUM)),
        }
    }
}

/// The term of a `function` node.
pub fn function(builder: &mut Builder<'_>, node: Node<'_>) -> Outcome<Term> {
    let mut children = node.into_inner();
    let functor = builder.symbols.functor(child(&mut children).as_str());
    if children.is_empty() {
        return Ok(Term::Function(functor, Vec::new()));
    }
    let build = |list: Node<'_>| Ok(Term::Function(functor, builder.terms(list.into_inner())?));
    Ok(pool(children.map(build).collect::<Outcome<_>>()?))
}

fn tuple(builder: &mut Builder<'_>, members: Node<'_>) -> Outcome<Term> {
    let children = members.into_inner();
    let is_bracketed = children.len() == 1;
    let mut terms = builder.terms(children.filter(|node| node.as_rule() == Rule::term))?;
    Ok(match is_bracketed && terms.len() == 1 {
        true => terms.remove(0),
        false => Term::Function(Functor::TUPLE, terms),
    })
}

/// A term that stands where an atom must, with its classical negation moved into the functor.
pub fn atom(term: Term, span: Span) -> Outcome<Term> {
    fn convert(term: Term, negative: bool) -> Option<Term> {
        match term {
            Term::Function(functor, arguments) if !functor.is_tuple() => {
                let functor = if negative { functor.negated() } else { functor };
                Some(Term::Function(functor, arguments))
            }
            Term::Unary(Unary::Minus, operand, _) if !negative => convert(*operand, true),
            Term::Pool(terms) => {
                let atoms = terms.into_iter().map(|term| convert(term, negative));
                atoms.collect::<Option<_>>().map(Term::Pool)
            }
            _ => None,
        }
    }
    let hint = match term {
        Term::Variable(_) => "a name that starts with a capital is a variable",
        _ => "an atom is a name with optional arguments, such as `p(1,X)`",
    };
    let refusal = || Message::at(span, "an atom or a comparison must stand here").hint(hint);
    Ok(convert(term, false).ok_or_else(refusal)?)
}

/// The children of an `item` or a `literal` node, sorted by kind.
struct Pieces<'i> {
    sign: Sign,
    boolean: Option<bool>,
    terms: Vec<Term>,
    comparisons: Vec<Comparison>,
    aggregate: Option<Node<'i>>,
    guard: Option<Node<'i>>,
    condition: Option<Node<'i>>,
    span: Span,
}

impl<'i> Pieces<'i> {
    fn read(builder: &mut Builder<'_>, node: Node<'i>) -> Outcome<Self> {
        let mut pieces = Self {
            sign: Sign::Positive,
            boolean: None,
            terms: Vec::new(),
            comparisons: Vec::new(),
            aggregate: None,
            guard: None,
            condition: None,
            span: builder.span(&node),
        };
        for node in node.into_inner() {
            match node.as_rule() {
                Rule::negation => pieces.sign = pieces.sign.negated(),
                Rule::boolean => pieces.boolean = Some(node.as_str() == "#true"),
                Rule::term => pieces.terms.push(builder.term(node)?),
                Rule::comparison => pieces.comparisons.push(comparison(node.as_str())),
                Rule::aggregate => pieces.aggregate = Some(node),
                Rule::guard => pieces.guard = Some(node),
                _ => pieces.condition = Some(node),
            }
        }
        Ok(pieces)
    }

    fn into_literal(mut self) -> Outcome<Literal> {
        let (sign, span) = (self.sign, self.span);
        let claim = match self.boolean {
            Some(value) => Claim::Boolean(value),
            None if self.comparisons.is_empty() => Claim::Atom(atom(self.terms.remove(0), span)?),
            None => Claim::Chain(self.terms, self.comparisons),
        };
        Ok(Literal { sign, claim, span })
    }
}

/// The literals of a `condition` node.
pub fn condition(builder: &mut Builder<'_>, node: Option<Node<'_>>) -> Outcome<Vec<Literal>> {
    let literals = node.into_iter().flat_map(|node| node.into_inner().skip(1));
    literals
        .map(|node| Pieces::read(builder, node)?.into_literal())
        .collect()
}

fn item(builder: &mut Builder<'_>, node: Node<'_>, in_head: bool) -> Outcome<Item> {
    let mut pieces = Pieces::read(builder, node)?;
    if let Some(node) = pieces.aggregate.take() {
        let mut aggregate = aggregate(builder, node, in_head)?;
        if let Some(lower) = pieces.terms.pop() {
            let written = pieces.comparisons.pop().unwrap_or(Comparison::LessOrEqual);
            aggregate.guards.push((written.mirrored(), lower));
        }
        if let Some(guard) = pieces.guard {
            let mut children = guard.into_inner().rev();
            let upper = builder.term(child(&mut children))?;
            let written = children.next().map(|node| comparison(node.as_str()));
            let guard = (written.unwrap_or(Comparison::LessOrEqual), upper);
            aggregate.guards.push(guard);
        }
        aggregate.span = pieces.span;
        return Ok(Item::Aggregate(pieces.sign, aggregate));
    }
    let (span, node) = (pieces.span, pieces.condition.take());
    let literal = pieces.into_literal()?;
    Ok(match node {
        None => Item::Literal(literal),
        node => Item::Conditional(Element {
            tuple: Vec::new(),
            literal: Some(literal),
            condition: condition(builder, node)?,
            span,
        }),
    })
}

fn aggregate(builder: &mut Builder<'_>, node: Node<'_>, in_head: bool) -> Outcome<Aggregate> {
    let span = builder.span(&node);
    let mut children = node.into_inner().peekable();
    let name = children.next_if(|node| node.as_rule() == Rule::aggregate_name);
    let function = match name.as_ref().map(Pair::as_str) {
        Some("#sum") => Function::Sum,
        Some("#sum+") => Function::SumPositive,
        Some("#min") => Function::Min,
        Some("#max") => Function::Max,
        _ => Function::Count,
    };
    let elements = children.map(|node| element(builder, node, in_head));
    Ok(Aggregate {
        function,
        counts_literals: name.is_none(),
        guards: Vec::new(),
        elements: elements.collect::<Outcome<_>>()?,
        span,
    })
}

/// The element of a `counted` or an `element` node.
fn element(builder: &mut Builder<'_>, node: Node<'_>, in_head: bool) -> Outcome<Element> {
    let span = builder.span(&node);
    let (mut tuple, mut literal, mut conditions) = (Vec::new(), None, Vec::new());
    for node in node.into_inner() {
        match node.as_rule() {
            Rule::term => tuple.push(builder.term(node)?),
            Rule::literal => literal = Some(Pieces::read(builder, node)?.into_literal()?),
            _ => conditions.push(condition(builder, Some(node))?),
        }
    }
    if in_head && literal.is_none() {
        if conditions
            .first()
            .is_none_or(|literals| literals.len() != 1)
        {
            let cause =
                "in a head, an element is `terms : literal` or `terms : literal : condition`";
            return Err(Message::at(span, cause).into());
        }
        literal = conditions.remove(0).pop();
    }
    if conditions.len() > 1 {
        let message = Message::at(span, "in a body, an element has one colon");
        return Err(message
            .hint("separate the literals of a condition with commas")
            .into());
    }
    let condition = conditions.pop().unwrap_or_default();
    Ok(Element {
        tuple,
        literal,
        condition,
        span,
    })
}

/// The items of a `body` node.
pub fn body(builder: &mut Builder<'_>, node: Node<'_>) -> Outcome<Vec<Item>> {
    let items = node.into_inner().map(|node| item(builder, node, false));
    items.collect()
}

/// The head of a `head` node.
pub fn head(builder: &mut Builder<'_>, node: Node<'_>) -> Outcome<Head> {
    let items = node.into_inner();
    let is_alone = items.len() == 1;
    let mut elements = Vec::new();
    for node in items {
        elements.push(match item(builder, node, true)? {
            Item::Conditional(element) => element,
            Item::Literal(literal) => Element::of(literal),
            Item::Aggregate(Sign::Positive, only) if is_alone => return Ok(Head::Aggregate(only)),
            Item::Aggregate(_, aggregate) => {
                let cause = "an aggregate in a head stands alone, and without `not`";
                return Err(Message::at(aggregate.span, cause).into());
            }
        });
    }
    Ok(Head::Disjunction(elements))
}
