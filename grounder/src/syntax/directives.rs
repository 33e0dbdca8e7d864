//! Builds whole ASP statements from the parse tree.

use super::asp::{self, Node, Rule};
use super::ast::{Constant, Head, Item, Literal, Precedence, Statement, Syntax};
use super::tokens::{Builder, child};
use crate::rule::{Effect, Sign};
use crate::source::{Message, Outcome, Span};
use crate::store::Signature;
use crate::term::{Term, Unary};

/// The greatest arity in a signature.
const ARITY_LIMIT: usize = 1 << 16;

/// The children of a statement's node, sorted by kind.
#[derive(Default)]
struct Pieces<'i> {
    head: Option<Head>,
    body: Vec<Item>,
    terms: Vec<(Term, Span)>,
    signature: Option<(Signature, Span)>,
    others: Vec<Node<'i>>,
}

/// Adds one statement to the syntax.
pub struct Directives<'a, 'b> {
    pub builder: Builder<'a>,
    pub syntax: &'b mut Syntax,
    pub span: Span,
}

impl Directives<'_, '_> {
    /// Takes a statement. For an `#include`, it returns the path to read.
    pub fn add(mut self, node: Node<'_>) -> Outcome<Option<String>> {
        let kind = node.as_rule();
        if kind == Rule::optimize {
            return self.optimize(node).map(|()| None);
        }
        let mut pieces = self.pieces(node)?;
        let body = std::mem::take(&mut pieces.body);
        match kind {
            Rule::rule => self.push(pieces.head.unwrap_or(Head::Disjunction(Vec::new())), body),
            Rule::weak => {
                let terms = self.weight(pieces.others.remove(0), false)?;
                self.directive(Effect::Minimize, None, terms, body);
            }
            Rule::show => self.show(pieces, body),
            Rule::external => self.external(pieces, body)?,
            Rule::project => self.project(pieces, body)?,
            Rule::heuristic => self.heuristic(pieces, body)?,
            Rule::edge => {
                for ends in pieces.others {
                    let terms = self.builder.terms(ends.into_inner())?;
                    self.directive(Effect::Edge, None, terms, body.clone());
                }
            }
            Rule::constant => self.constant(pieces)?,
            Rule::defined => (self.syntax.defined).extend(pieces.signature.map(|(s, _)| s)),
            Rule::query => self.query(pieces)?,
            Rule::program => self.program(pieces)?,
            _ => return self.include(&pieces.others[0]).map(Some),
        }
        Ok(None)
    }

    fn pieces<'i>(&mut self, node: Node<'i>) -> Outcome<Pieces<'i>> {
        let mut pieces = Pieces::default();
        for node in node.into_inner() {
            let span = self.builder.span(&node);
            match node.as_rule() {
                Rule::head => pieces.head = Some(asp::head(&mut self.builder, node)?),
                Rule::body => pieces.body = asp::body(&mut self.builder, node)?,
                Rule::term => pieces.terms.push((self.builder.term(node)?, span)),
                Rule::signature => pieces.signature = Some((self.signature(node)?, span)),
                Rule::end | Rule::colon | Rule::show_word | Rule::constant_word => {}
                _ => pieces.others.push(node),
            }
        }
        Ok(pieces)
    }

    fn statement(&self, head: Head, body: Vec<Item>) -> Statement {
        Statement {
            head,
            body,
            variables: self.builder.variables.clone(),
            span: self.span,
        }
    }

    fn push(&mut self, head: Head, body: Vec<Item>) {
        let statement = self.statement(head, body);
        self.syntax.statements.push(statement);
    }

    fn directive(
        &mut self,
        effect: Effect,
        atom: Option<Literal>,
        terms: Vec<Term>,
        body: Vec<Item>,
    ) {
        self.push(
            Head::Directive {
                effect,
                atom,
                terms,
            },
            body,
        );
    }

    fn signature(&mut self, node: Node<'_>) -> Outcome<Signature> {
        let span = self.builder.span(&node);
        let mut children = node.into_inner().rev();
        let arity = child(&mut children).as_str().parse().ok();
        let arity = arity.filter(|&arity| arity <= ARITY_LIMIT).ok_or_else(|| {
            Message::at(
                span,
                format!("an arity is a decimal number up to {ARITY_LIMIT}"),
            )
        })?;
        let name = self.builder.symbols.functor(child(&mut children).as_str());
        let functor = children.next().map_or(name, |_| name.negated());
        Ok(Signature { functor, arity })
    }

    /// The weight, the priority and the other terms of a `weight` node.
    fn weight(&mut self, node: Node<'_>, negated: bool) -> Outcome<Vec<Term>> {
        let mut children = node.into_inner().peekable();
        let first = child(&mut children);
        let span = self.builder.span(&first);
        let mut weight = self.builder.term(first)?;
        if negated {
            weight = Term::Unary(Unary::Minus, Box::new(weight), span);
        }
        let priority = match children.next_if(|node| node.as_rule() == Rule::priority) {
            Some(priority) => self.builder.term(child(&mut priority.into_inner()))?,
            None => Term::small(0),
        };
        Ok([vec![weight, priority], self.builder.terms(children)?].concat())
    }

    /// Each element is a statement of its own, with its own variables.
    fn optimize(&mut self, node: Node<'_>) -> Outcome {
        let mut children = node.into_inner();
        let negated = child(&mut children).as_rule() == Rule::maximize;
        for cost in children.filter(|node| node.as_rule() == Rule::cost) {
            self.builder.variables = Default::default();
            let mut parts = cost.into_inner();
            let terms = self.weight(child(&mut parts), negated)?;
            let condition = asp::condition(&mut self.builder, parts.next())?;
            let body = condition.into_iter().map(Item::Literal).collect();
            self.directive(Effect::Minimize, None, terms, body);
        }
        Ok(())
    }

    fn show(&mut self, mut pieces: Pieces<'_>, body: Vec<Item>) {
        match pieces.terms.pop() {
            Some((term, _)) => self.directive(Effect::Show, None, vec![term], body),
            None => (self.syntax.shown.get_or_insert_default()).extend(pieces.signature),
        }
    }

    fn external(&mut self, mut pieces: Pieces<'_>, body: Vec<Item>) -> Outcome {
        let atom = first_atom(&mut pieces)?;
        let value = pieces.terms.pop().map_or_else(
            || Term::Function(self.builder.symbols.functor("false"), Vec::new()),
            |(value, _)| value,
        );
        self.directive(Effect::External, Some(atom), vec![value], body);
        Ok(())
    }

    fn project(&mut self, mut pieces: Pieces<'_>, body: Vec<Item>) -> Outcome {
        let atom = match pieces.signature {
            Some((Signature { functor, arity }, span)) => {
                let fresh = |_| Term::Variable(self.builder.variables.fresh("_"));
                let atom = Term::Function(functor, (0..arity).map(fresh).collect());
                Literal::atom(Sign::Positive, atom, span)
            }
            None => first_atom(&mut pieces)?,
        };
        self.directive(Effect::Project, Some(atom), Vec::new(), body);
        Ok(())
    }

    fn heuristic(&mut self, mut pieces: Pieces<'_>, body: Vec<Item>) -> Outcome {
        let atom = first_atom(&mut pieces)?;
        let span = self.builder.span(&pieces.others[0]);
        let terms = self.weight(pieces.others.remove(0), false)?;
        if terms.len() != 3 {
            let cause = "a heuristic ends in `[value, modifier]` or `[value@priority, modifier]`";
            return Err(Message::at(span, cause).into());
        }
        self.directive(Effect::Heuristic, Some(atom), terms, body);
        Ok(())
    }

    fn constant(&mut self, mut pieces: Pieces<'_>) -> Outcome {
        let (value, span) = pieces.terms.remove(0);
        let overrides = pieces
            .others
            .get(1)
            .is_some_and(|node| node.as_str() == "override");
        self.syntax.constants.push(Constant {
            name: self.builder.symbols.functor(pieces.others[0].as_str()),
            value: single_value(value, span)?,
            precedence: if overrides {
                Precedence::Override
            } else {
                Precedence::Default
            },
            span: self.span,
        });
        Ok(())
    }

    fn query(&mut self, pieces: Pieces<'_>) -> Outcome {
        let mut nodes = pieces.others.into_iter().rev();
        let mut term = asp::function(&mut self.builder, child(&mut nodes))?;
        if nodes.next().is_some() {
            term = Term::Unary(Unary::Minus, Box::new(term), self.span);
        }
        let atom = Literal::atom(Sign::Positive, asp::atom(term, self.span)?, self.span);
        let head = Head::Directive {
            effect: Effect::Show,
            atom: Some(atom),
            terms: Vec::new(),
        };
        let query = self.statement(head, Vec::new());
        match self.syntax.query.replace(query) {
            None => Ok(()),
            Some(_) => Err(Message::at(self.span, "a program has at most one query").into()),
        }
    }

    fn program(&mut self, pieces: Pieces<'_>) -> Outcome {
        if pieces.terms[0].0 == Term::Function(self.builder.symbols.functor("base"), Vec::new()) {
            return Ok(());
        }
        let message = Message::at(
            self.span,
            "`#program` parts other than `base` are not supported",
        );
        Err(message
            .hint("a program is grounded in one step: make the step an argument")
            .into())
    }

    fn include(&self, node: &Node<'_>) -> Outcome<String> {
        if node.as_rule() == Rule::string {
            return self.builder.unquote(node);
        }
        let cause = format!("`#include <{}>` is not supported", node.as_str());
        let hint = "a program is grounded in one step, with no built-in scripts";
        Err(Message::at(self.span, cause).hint(hint).into())
    }
}

fn first_atom(pieces: &mut Pieces<'_>) -> Outcome<Literal> {
    let (term, span) = pieces.terms.remove(0);
    Ok(Literal::atom(Sign::Positive, asp::atom(term, span)?, span))
}

/// A term that may be the value of a constant.
pub fn single_value(value: Term, span: Span) -> Outcome<Term> {
    if value.any(&|term| matches!(term, Term::Variable(_) | Term::Pool(_) | Term::Interval(..))) {
        let cause = "the value of a constant holds no variable, pool or interval";
        let hint = "a name starts with a small letter, and a string stands in double quotes";
        return Err(Message::at(span, cause).hint(hint).into());
    }
    Ok(value)
}
