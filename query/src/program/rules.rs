//! Compiled clauses, and what is known of each predicate.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use cardinal_formats::Diagnostic;
use hashbrown::HashMap;

use crate::term::{Functor, Instruction, Numbering, Store, Term};

/// A run of [`Rules::code`] or [`Rules::literals`].
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// The statement that something comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Found when first needed.
    pub line_ends: OnceLock<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ClauseId(pub u32);

/// An atom or a constraint, perhaps under `not`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signed {
    pub term: Term,
    pub negated: bool,
}

impl Signed {
    pub fn positive(term: Term) -> Self {
        Self {
            term,
            negated: false,
        }
    }

    pub fn negative(term: Term) -> Self {
        Self {
            term,
            negated: true,
        }
    }

    pub fn flipped(self) -> Self {
        Self {
            negated: !self.negated,
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Literal {
    pub functor: Functor,
    /// The predicate that it depends on: its own, the goal of a `findall`, or `call`.
    pub callee: Option<Functor>,
    pub negated: bool,
    pub code: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Clause {
    pub functor: Functor,
    pub head: Span,
    pub body: Span,
    pub slots: u32,
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub struct Predicate {
    pub clauses: Vec<ClauseId>,
    /// Whether any clause has a body.
    pub has_rules: bool,
    /// Whether `#show` names it, and whether it names its negation.
    pub shown: [bool; 2],
    /// Whether it is the hidden partner of an abducible.
    pub is_partner: bool,
    pub is_tabled: bool,
    /// Whether its truth may differ between models. Otherwise it is *determined*.
    pub is_open: bool,
    /// Whether a cycle passes through its negation. Models differ in these atoms first.
    pub is_choice: bool,
    /// Whether it calls itself with no negation between.
    pub is_recursive: bool,
    /// Whether it reaches any cycle of calls.
    pub is_deep: bool,
    /// Its strongly connected component in the graph of positive calls.
    pub component: u32,
    /// Where it occurs in denials, positively and under `not`, as clause and literal.
    pub triggers: [Vec<(ClauseId, u32)>; 2],
}

/// A condition on every model: `violated`, which has no arguments, must be false.
#[derive(Clone, Copy, Debug)]
pub struct Check {
    pub violated: Functor,
    /// The clause that lists the values with which it is violated.
    pub clause: ClauseId,
}

/// The sentence that `#pred` gives to the instances of a literal.
#[derive(Clone, Debug)]
pub struct Wording {
    pub pattern: Vec<Instruction>,
    /// The name of each slot of the pattern.
    pub names: Vec<String>,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub sources: Vec<Arc<Source>>,
    pub code: Vec<Instruction>,
    pub literals: Vec<Literal>,
    pub clauses: Vec<Clause>,
    /// By functor. Analysis extends it to every functor.
    pub predicates: Vec<Predicate>,
    pub checks: Vec<Check>,
    /// By functor and whether negated.
    pub wordings: HashMap<(Functor, bool), Vec<Wording>>,
    pub has_show: bool,
}

impl Rules {
    #[inline]
    pub fn predicate(&self, functor: Functor) -> &Predicate {
        &self.predicates[functor.index()]
    }

    pub fn predicate_mut(&mut self, functor: Functor) -> &mut Predicate {
        self.cover(functor.index() + 1);
        &mut self.predicates[functor.index()]
    }

    /// Makes room for this many functors.
    pub fn cover(&mut self, count: usize) {
        if self.predicates.len() < count {
            self.predicates.resize_with(count, Predicate::default);
        }
    }

    #[inline]
    pub fn clause(&self, id: ClauseId) -> Clause {
        self.clauses[id.0 as usize]
    }

    pub fn body(&self, id: ClauseId) -> &[Literal] {
        &self.literals[self.clause(id).body.range()]
    }

    #[inline]
    pub fn code(&self, span: Span) -> &[Instruction] {
        &self.code[span.range()]
    }

    /// Builds the body of a clause in an environment.
    pub fn build_body(&self, store: &mut Store, id: ClauseId, environment: usize) -> Vec<Signed> {
        let build = |literal: &Literal| Signed {
            term: store.build(self.code(literal.code), environment),
            negated: literal.negated,
        };
        self.body(id).iter().map(build).collect()
    }

    /// A copy of a clause's head and body, with new variables.
    pub fn instance(&self, store: &mut Store, id: ClauseId) -> (Term, Vec<Signed>) {
        let environment = store.environment(self.clause(id).slots);
        let head = store.build(self.code(self.clause(id).head), environment);
        (head, self.build_body(store, id, environment))
    }

    /// Compiles a clause whose head and literals all have functors.
    pub fn add(
        &mut self,
        store: &mut Store,
        head: Term,
        body: &[Signed],
        place: Place,
    ) -> ClauseId {
        let mut numbering = Numbering::new();
        let mut compile = |store: &mut Store, term: Term| {
            let start = self.code.len() as u32;
            store.compile(term, &mut numbering, &mut self.code);
            let functor = store
                .functor(store.resolve(term))
                .expect("a literal has a functor");
            (
                functor,
                Span {
                    start,
                    end: self.code.len() as u32,
                },
            )
        };
        let (functor, head) = compile(store, head);
        let start = self.literals.len() as u32;
        for &Signed { term, negated } in body {
            let (functor, code) = compile(store, term);
            let callee = match functor {
                Functor::FINDALL => store.functor(store.argument(store.resolve(term), 1)),
                Functor::CALL => Some(functor),
                _ => Some(functor).filter(|functor| !functor.is_builtin()),
            };
            self.literals.push(Literal {
                functor,
                callee,
                negated,
                code,
            });
        }
        let id = ClauseId(self.clauses.len() as u32);
        let (body, slots) = (
            Span {
                start,
                end: self.literals.len() as u32,
            },
            numbering.len() as u32,
        );
        self.clauses.push(Clause {
            functor,
            head,
            body,
            slots,
            place,
        });
        let predicate = self.predicate_mut(functor);
        predicate.clauses.push(id);
        predicate.has_rules |= !body.is_empty();
        id
    }

    /// Defines a new hidden predicate of these arguments by one clause, and returns its head.
    pub fn define(
        &mut self,
        store: &mut Store,
        stem: &str,
        arguments: &[Term],
        body: &[Signed],
        place: Place,
    ) -> Term {
        let functor = store.symbols.generate(stem, arguments.len());
        let head = store.make(functor, arguments);
        self.add(store, head, body, place);
        head
    }

    /// Requires of every model that the body is false for all values of its variables.
    pub fn deny(&mut self, store: &mut Store, body: &[Signed], place: Place) {
        let variables = variables_of(store, body);
        let instance = self.define(store, "o_violation", &variables, body, place);
        let clause = ClauseId(self.clauses.len() as u32 - 1);
        let violated = self.define(store, "o_chk", &[], &[Signed::positive(instance)], place);
        self.checks.extend(
            store
                .functor(violated)
                .map(|violated| Check { violated, clause }),
        );
    }

    /// As in `birds.pl:12`.
    pub fn position(&self, place: Place) -> String {
        let source = &self.sources[place.source as usize];
        let ends = source.line_ends.get_or_init(|| {
            source
                .text
                .match_indices('\n')
                .map(|(end, _)| end)
                .collect()
        });
        format!(
            "{}:{}",
            source.name,
            1 + ends.partition_point(|&end| end < place.start as usize)
        )
    }

    /// Points a message at a statement.
    pub fn locate(&self, diagnostic: Diagnostic, place: Place) -> Diagnostic {
        let Source { name, text, .. } = &*self.sources[place.source as usize];
        diagnostic.at(name, text, place.start as usize..place.end as usize)
    }
}

pub fn variables_of(store: &mut Store, body: &[Signed]) -> Vec<Term> {
    let terms: Vec<Term> = body.iter().map(|literal| literal.term).collect();
    store.leaves(&terms, crate::term::Tag::Variable)
}
