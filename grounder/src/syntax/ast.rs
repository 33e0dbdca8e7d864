//! Statements as they were written. PS+ clauses take this form too, as constraints.

use crate::rule::{Effect, Function, Sign};
use crate::source::Span;
use crate::store::{Functor, Signature};
use crate::term::{Comparison, Term, Variable};

/// What a literal says, under its sign.
#[derive(Clone, Debug)]
pub enum Claim {
    Boolean(bool),
    /// A function term, or a pool of them.
    Atom(Term),
    /// Each term and the next are in the relation between them.
    Chain(Vec<Term>, Vec<Comparison>),
}

#[derive(Clone, Debug)]
pub struct Literal {
    pub sign: Sign,
    pub claim: Claim,
    pub span: Span,
}

impl Literal {
    /// An atom with a sign.
    pub fn atom(sign: Sign, atom: Term, span: Span) -> Self {
        let claim = Claim::Atom(atom);
        Self { sign, claim, span }
    }

    /// The same with one more `not`.
    pub fn negated(mut self) -> Self {
        self.sign = self.sign.negated();
        self
    }

    /// Its terms; an atom counts as one.
    pub fn terms(&self) -> &[Term] {
        match &self.claim {
            Claim::Boolean(_) => &[],
            Claim::Atom(atom) => std::slice::from_ref(atom),
            Claim::Chain(terms, _) => terms,
        }
    }

    /// Its terms, to change them.
    pub fn terms_mut(&mut self) -> &mut [Term] {
        match &mut self.claim {
            Claim::Boolean(_) => &mut [],
            Claim::Atom(atom) => std::slice::from_mut(atom),
            Claim::Chain(terms, _) => terms,
        }
    }
}

/// `tuple : literal : condition`, of which each kind of set leaves parts out.
#[derive(Clone, Debug)]
pub struct Element {
    pub tuple: Vec<Term>,
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
    pub span: Span,
}

impl Element {
    /// The element of a literal with no condition.
    pub fn of(literal: Literal) -> Self {
        Self {
            tuple: Vec::new(),
            span: literal.span,
            literal: Some(literal),
            condition: Vec::new(),
        }
    }

    /// All its terms.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let literals = self.literal.iter().chain(&self.condition);
        self.tuple.iter().chain(literals.flat_map(Literal::terms))
    }
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub function: Function,
    /// Whether it counts literals, as `{ a; b }` does, and not tuples.
    pub counts_literals: bool,
    /// With the aggregate on the left of each comparison.
    pub guards: Vec<(Comparison, Term)>,
    pub elements: Vec<Element>,
    pub span: Span,
}

/// One part of a body.
#[derive(Clone, Debug)]
pub enum Item {
    Literal(Literal),
    Conditional(Element),
    Aggregate(Sign, Aggregate),
}

#[derive(Clone, Debug)]
pub enum Head {
    /// Literals, each with an optional condition. With none, the rule is a constraint.
    Disjunction(Vec<Element>),
    Aggregate(Aggregate),
    /// The head of a directive.
    Directive {
        effect: Effect,
        atom: Option<Literal>,
        terms: Vec<Term>,
    },
}

/// The variables of one statement.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    /// Each `_` is a variable of its own.
    pub names: Vec<String>,
    pub occurrences: Vec<(Variable, Span)>,
}

impl Variables {
    /// Notes an occurrence of a named or anonymous variable.
    pub fn mention(&mut self, name: &str, span: Span) -> Variable {
        let known = (name != "_").then(|| self.names.iter().position(|known| known == name));
        let variable = match known.flatten() {
            Some(number) => Variable(number as u32),
            None => self.fresh(name),
        };
        self.occurrences.push((variable, span));
        variable
    }

    /// A variable that differs from all others, whatever its name.
    pub fn fresh(&mut self, name: &str) -> Variable {
        self.names.push(name.to_owned());
        Variable(self.names.len() as u32 - 1)
    }

    /// Whether a variable was written as `_`.
    pub fn is_anonymous(&self, variable: Variable) -> bool {
        self.names
            .get(variable.index())
            .is_some_and(|name| name == "_")
    }
}

/// A rule, or a directive that has instances.
#[derive(Clone, Debug)]
pub struct Statement {
    pub head: Head,
    pub body: Vec<Item>,
    pub variables: Variables,
    pub span: Span,
}

/// The definition of a constant.
#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Functor,
    pub value: Term,
    pub precedence: Precedence,
    pub span: Span,
}

/// Of two definitions of a constant, the one that comes later here wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Default,
    Override,
    Caller,
}

/// Everything that the sources say, but their plain facts.
#[derive(Debug, Default)]
pub struct Syntax {
    pub statements: Vec<Statement>,
    pub constants: Vec<Constant>,
    /// The signatures of `#show`; `None` if nothing hides atoms.
    pub shown: Option<Vec<(Signature, Span)>>,
    /// The signatures of `#defined`.
    pub defined: Vec<Signature>,
    /// The statement that shows the instances of the query line.
    pub query: Option<Statement>,
}
