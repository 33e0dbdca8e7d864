//! The one form that both languages lower to: flat rules, and sets.
//!
//! A flat rule has only atoms, comparisons and ranges in its body. Each aggregate, conditional
//! literal and conditional head is a [`Set`], which talks to rules through two predicates: a rule
//! derives the *groups* for which the set is wanted, and the set derives a *result* for each
//! group in which it can hold. So joins, recursion and decomposition know flat rules alone.
//!
//! Invariants: every rule is safe; no term holds a pool or an interval; and the arguments of a
//! positive atom hold no arithmetic, which stands in equations of its own.

use crate::source::Span;
use crate::store::{Predicate, Signature, Symbol};
use crate::term::{Comparison, Term, Variable, variables_of};
use hashbrown::HashMap;

/// How many times `not` stands before a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Positive,
    Negative,
    Double,
}

impl Sign {
    /// The sign with one more `not`.
    pub fn negated(self) -> Self {
        match self {
            Self::Negative => Self::Double,
            Self::Positive | Self::Double => Self::Negative,
        }
    }
}

/// A predicate with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Atom {
    pub predicate: Predicate,
    pub arguments: Vec<Term>,
}

impl Atom {
    /// An atom whose arguments are these variables.
    pub fn over(predicate: Predicate, variables: &[Variable]) -> Self {
        Self {
            predicate,
            arguments: variables.iter().copied().map(Term::Variable).collect(),
        }
    }
}

/// One part of a flat body.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Atom {
        atom: Atom,
        sign: Sign,
        /// Whether rows that match it may still be derived while its rule is grounded.
        open: bool,
    },
    Compare(Comparison, [Term; 2]),
    /// The first term, a variable, is an integer from the second to the third.
    Range([Term; 3], Span),
}

impl Literal {
    /// An atom with a sign.
    pub fn signed(sign: Sign, atom: Atom) -> Self {
        let open = false;
        Self::Atom { atom, sign, open }
    }

    /// The equation of a variable and a term.
    pub fn assignment(variable: Variable, term: Term) -> Self {
        Self::Compare(Comparison::Equal, [Term::Variable(variable), term])
    }

    /// Its atom, if it is a positive one.
    pub fn positive_atom(&self) -> Option<&Atom> {
        match self {
            Self::Atom { atom, sign, .. } if *sign == Sign::Positive => Some(atom),
            _ => None,
        }
    }

    /// Whether it is an atom whose rows are not all known yet.
    pub fn is_open(&self) -> bool {
        matches!(self, Self::Atom { open: true, .. })
    }

    /// Whether it is a positive atom in a loop with its rule.
    pub fn is_recursive(&self) -> bool {
        self.is_open() && self.positive_atom().is_some()
    }

    /// Its terms.
    pub fn terms(&self) -> &[Term] {
        match self {
            Self::Atom { atom, .. } => &atom.arguments,
            Self::Compare(_, terms) => terms,
            Self::Range(terms, _) => terms,
        }
    }

    /// Its terms, to change them.
    pub fn terms_mut(&mut self) -> &mut [Term] {
        match self {
            Self::Atom { atom, .. } => &mut atom.arguments,
            Self::Compare(_, terms) => terms,
            Self::Range(terms, _) => terms,
        }
    }

    /// Whether a join can take it next, which binds all its variables.
    pub fn is_ready(&self, is_bound: &impl Fn(Variable) -> bool, liberal: bool) -> bool {
        let is_known = |term: &Term| term.is_known(is_bound);
        match self {
            Self::Compare(Comparison::Equal, [left, right]) => {
                is_known(left) && right.is_matchable(is_bound, liberal)
                    || is_known(right) && left.is_matchable(is_bound, liberal)
            }
            Self::Range([_, low, high], _) => is_known(low) && is_known(high),
            _ => self.positive_atom().is_some() || self.terms().iter().all(is_known),
        }
    }
}

/// What an instance of a rule does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Derives the disjunction of the atoms; with none, forbids the body.
    Derive,
    /// Lets the atom be chosen.
    Choose,
    /// Makes the atom a fact as soon as the body can hold.
    Collect,
    /// Makes the atom possible. A set writes the rules that derive it.
    Allow,
    /// Makes the atom free.
    Free,
    /// Makes the atom external. The term is its value.
    External,
    /// The terms are a weight, a priority and the rest of a tuple.
    Minimize,
    /// Shows the term.
    Show,
    /// Projects on the atom.
    Project,
    /// The terms are a bias, a priority and a modifier for the atom.
    Heuristic,
    /// The terms are the ends of an edge.
    Edge,
    /// Hands the terms, or the atom, to the set that owns the rule.
    Element,
}

impl Effect {
    /// Whether it matters under which literals the body holds, and not only that it can.
    pub fn needs_conditions(self) -> bool {
        use Effect::*;
        !matches!(self, Collect | Allow | Free | External | Project)
    }

    /// Whether it adds rows for the atoms of the head.
    pub fn derives(self) -> bool {
        use Effect::*;
        matches!(self, Derive | Choose | Collect | Allow | Free | External)
    }
}

/// The head of a flat rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    pub effect: Effect,
    pub atoms: Vec<Atom>,
    pub terms: Vec<Term>,
}

impl Head {
    /// A head of atoms alone.
    pub fn of_atoms(effect: Effect, atoms: Vec<Atom>) -> Self {
        let terms = Vec::new();
        Self {
            effect,
            atoms,
            terms,
        }
    }

    /// A head of terms alone.
    pub fn of_terms(effect: Effect, terms: Vec<Term>) -> Self {
        let atoms = Vec::new();
        Self {
            effect,
            atoms,
            terms,
        }
    }

    /// The arguments of its atoms, then its terms.
    pub fn all_terms(&self) -> impl Iterator<Item = &Term> {
        let arguments = self.atoms.iter().flat_map(|atom| &atom.arguments);
        arguments.chain(&self.terms)
    }
}

/// The position of a statement among [`Program::origins`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OriginId(pub u32);

/// A source statement.
#[derive(Clone, Debug)]
pub struct Origin {
    /// `None` for the constraints that keep an atom and its classical negation apart.
    pub span: Option<Span>,
    /// The names of its variables. Lowering numbers its own variables after these.
    pub names: Vec<String>,
}

/// A flat rule.
#[derive(Clone, Debug)]
pub struct Rule {
    pub origin: OriginId,
    pub head: Head,
    pub body: Vec<Literal>,
    /// For each of its variables, the statement's variable that it stands for.
    pub variables: Vec<Variable>,
    /// How many of the first variables are bound before the join starts.
    pub given: usize,
}

impl Rule {
    /// A rule whose variables are numbered afresh, the given ones first.
    pub fn new(
        origin: OriginId,
        given: &[Variable],
        mut head: Head,
        mut body: Vec<Literal>,
    ) -> Self {
        let mut variables = given.to_vec();
        let mut numbers: HashMap<_, _> = given.iter().copied().zip(0..).collect();
        let mut number = |variable| {
            Variable(*numbers.entry(variable).or_insert_with(|| {
                variables.push(variable);
                variables.len() as u32 - 1
            }))
        };
        let in_atoms = head.atoms.iter_mut().flat_map(|atom| &mut atom.arguments);
        let in_body = body.iter_mut().flat_map(Literal::terms_mut);
        for term in in_atoms.chain(&mut head.terms).chain(in_body) {
            term.rename(&mut number);
        }
        let given = given.len();
        Self {
            origin,
            head,
            body,
            variables,
            given,
        }
    }

    /// A rule made of parts of this one.
    pub fn derived(&self, given: &[Variable], head: Head, body: Vec<Literal>) -> Self {
        let mut rule = Self::new(self.origin, given, head, body);
        for variable in &mut rule.variables {
            *variable = self.variables[variable.index()];
        }
        rule
    }

    /// Whether an instance with a true body is a fact.
    pub fn derives_one_atom(&self) -> bool {
        matches!(self.head.effect, Effect::Derive | Effect::Collect) && self.head.atoms.len() == 1
    }
}

/// The variables that a body binds, in ascending order, given some at the start.
pub fn bound_by(body: &[Literal], given: &[Variable]) -> Vec<Variable> {
    let mut bound: hashbrown::HashSet<Variable> = given.iter().copied().collect();
    let mut waiting: Vec<&Literal> = body.iter().collect();
    loop {
        let before = waiting.len();
        waiting.retain(|literal| {
            let is_ready = literal.is_ready(&|variable| bound.contains(&variable), false);
            if is_ready {
                bound.extend(variables_of(literal.terms()));
            }
            !is_ready
        });
        if waiting.len() == before || waiting.is_empty() {
            let mut bound: Vec<_> = bound.into_iter().collect();
            bound.sort_unstable();
            return bound;
        }
    }
}

/// What an aggregate computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Count,
    /// A count that reaches the solver as it was written: a PS+ cardinality atom.
    Cardinality,
    Sum,
    SumPositive,
    Min,
    Max,
}

impl Function {
    /// Its value on no tuples.
    pub fn value_of_nothing(self) -> Symbol {
        match self {
            Self::Min => Symbol::SUPREMUM,
            Self::Max => Symbol::INFIMUM,
            _ => Symbol::small(0),
        }
    }
}

/// The part of an aggregate that is not its elements.
#[derive(Clone, Debug)]
pub struct Aggregate {
    pub function: Function,
    pub sign: Sign,
    /// How its value must compare to each of the last columns of a group.
    pub guards: Vec<Comparison>,
    /// Whether the result has one more column, for each value that it can take.
    pub assigns: bool,
    /// Whether no two instances of its elements have the same tuple.
    pub distinct: bool,
}

/// What a set means.
#[derive(Clone, Debug)]
pub enum SetKind {
    /// The head terms of each condition are its tuple.
    Aggregate(Aggregate),
    /// For each instance of a condition, some instance of its consequents holds.
    Conjunction,
    /// A head, which each true group derives: for some instance of a condition, every instance
    /// of its consequents. A consequent without an atom is a constraint.
    Disjunction,
}

/// One element of a set. Its condition is given the keys of a group, and each of its
/// consequents the head terms of the condition.
#[derive(Clone, Debug)]
pub struct Element {
    pub condition: Rule,
    pub consequents: Vec<Rule>,
}

impl Element {
    /// The literals of its condition and its consequents.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        let consequents = self.consequents.iter().flat_map(|rule| &rule.body);
        self.condition.body.iter().chain(consequents)
    }
}

/// An aggregate, a conditional literal or a conditional head.
#[derive(Clone, Debug)]
pub struct Set {
    pub origin: OriginId,
    pub span: Span,
    pub kind: SetKind,
    /// Its columns are the `keys` variables that the elements share with their rule, then the
    /// values of the guards.
    pub groups: Predicate,
    pub keys: usize,
    /// Has the columns of `groups`. A disjunction leaves it empty.
    pub results: Predicate,
    /// Whether each result stands in one ground rule, so that a long one needs no name.
    pub used_once: bool,
    pub elements: Vec<Element>,
}

/// A lowered program. Its plain facts are in the store already.
#[derive(Debug, Default)]
pub struct Program {
    pub origins: Vec<Origin>,
    pub rules: Vec<Rule>,
    pub sets: Vec<Set>,
    /// The predicates that models show; `None` for all.
    pub shown: Option<Vec<Signature>>,
    /// Whether there is a `#project` statement.
    pub projects: bool,
}
