//! Turns a PS+ theory into statements.
//!
//! A declaration becomes a rule that frees the atoms of its predicate. A clause becomes the
//! constraint that forbids its antecedent together with the negation of its consequent, and each
//! variable is bound by an atom of its type. An atom outside its declaration is never freed, so
//! it is false.

use super::ast::{Aggregate, Claim, Element, Head, Item, Literal, Statement, Syntax, Variables};
use crate::rule::{Effect, Function, Sign};
use crate::source::{Message, Outcome, Span};
use crate::store::{Functor, Signature, Store};
use crate::term::{Comparison, Term, Variable, variables_of};
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexMap;

/// The name of a predicate, where it was written.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub functor: Functor,
    pub span: Span,
}

impl Name {
    fn atom(self, arguments: Vec<Term>) -> Literal {
        Literal::atom(
            Sign::Positive,
            Term::Function(self.functor, arguments),
            self.span,
        )
    }
}

/// What `pred` says.
#[derive(Debug)]
pub struct Declaration {
    pub types: Vec<Name>,
    pub restriction: Option<Name>,
    pub span: Span,
}

/// An atom with its conditions, and its list of local variables if it has one.
#[derive(Debug)]
pub struct Member {
    pub element: Element,
    pub listed: Option<Vec<Term>>,
}

/// One part of a side of a clause.
#[derive(Debug)]
pub enum Part {
    Comparison(Literal),
    /// An atom or an e-atom.
    Member(Member),
    Cardinality {
        guards: Vec<(Comparison, Term)>,
        members: Vec<Member>,
        span: Span,
    },
}

/// A clause, whose consequent has the negative sign.
#[derive(Debug)]
pub struct Clause {
    pub parts: Vec<(Sign, Part)>,
    pub variables: Variables,
    pub span: Span,
}

/// The statements of a theory as they were read.
#[derive(Debug, Default)]
pub struct Theory {
    /// The names that the caller gave values.
    pub constants: HashSet<Functor>,
    pub clauses: Vec<Clause>,
    /// The facts that are not plain.
    pub data: Vec<Statement>,
    predicates: IndexMap<Functor, Declaration, DefaultHashBuilder>,
    types: HashMap<String, Name>,
}

impl Theory {
    /// Whether a name is a program predicate.
    pub fn declares(&self, name: Functor) -> bool {
        self.predicates.contains_key(&name)
    }

    /// Takes a `pred` statement.
    pub fn declare_predicate(&mut self, name: Name, declaration: Declaration) -> Outcome {
        match self.predicates.insert(name.functor, declaration) {
            None => Ok(()),
            Some(_) => Err(Message::at(name.span, "this predicate is declared twice").into()),
        }
    }

    /// Takes one variable of a `var` statement.
    pub fn declare_variable(&mut self, variable: &str, of_type: Name, span: Span) -> Outcome {
        match self.types.insert(variable.to_owned(), of_type) {
            _ if variable == "_" => Err(Message::at(span, "`_` cannot be declared").into()),
            Some(earlier) if earlier.functor != of_type.functor => {
                let cause = format!("the variable {variable} is declared with two types");
                Err(Message::at(span, cause).into())
            }
            _ => Ok(()),
        }
    }

    /// Adds the statements of the theory to the syntax. The store knows the plain facts.
    pub fn finish(mut self, store: &Store, syntax: &mut Syntax) -> Outcome {
        let mut data: HashSet<Signature> = store.named.keys().copied().collect();
        for statement in &self.data {
            if let Head::Disjunction(elements) = &statement.head {
                for atom in elements.iter().flat_map(Element::terms) {
                    let pool = if let Term::Pool(atoms) = atom {
                        atoms
                    } else {
                        std::slice::from_ref(atom)
                    };
                    data.extend(pool.iter().filter_map(signature));
                }
            }
        }
        syntax.statements.append(&mut self.data);
        let clauses = std::mem::take(&mut self.clauses);
        let checker = Checker {
            theory: &self,
            store,
            data,
        };
        for (&name, declaration) in &self.predicates {
            syntax
                .statements
                .push(checker.declaration(name, declaration)?);
        }
        for clause in clauses {
            syntax.statements.push(checker.clause(clause)?);
        }
        syntax.shown = Some(
            self.predicates
                .iter()
                .map(|(&functor, declaration)| {
                    let arity = declaration.types.len();
                    (Signature { functor, arity }, declaration.span)
                })
                .collect(),
        );
        Ok(())
    }
}

fn signature(atom: &Term) -> Option<Signature> {
    match atom {
        Term::Function(functor, arguments) => Some(Signature {
            functor: *functor,
            arity: arguments.len(),
        }),
        _ => None,
    }
}

fn signature_of(literal: &Literal) -> Option<Signature> {
    match &literal.claim {
        Claim::Atom(atom) => signature(atom),
        _ => None,
    }
}

/// Checks statements against the declarations and the data, and translates them.
struct Checker<'a> {
    theory: &'a Theory,
    store: &'a Store,
    data: HashSet<Signature>,
}

impl Checker<'_> {
    /// Checks the arity of an atom, and returns whether it is a program atom.
    fn is_program_atom(&self, literal: &Literal) -> Outcome<bool> {
        let Some(used) = signature_of(literal) else {
            return Ok(false);
        };
        let declared = self.theory.predicates.get(&used.functor);
        let expected = match declared {
            Some(declaration) => Some(declaration.types.len()),
            None if self.data.contains(&used) => None,
            None => (self
                .data
                .iter()
                .filter(|known| known.functor == used.functor)
                .map(|known| known.arity))
            .min(),
        };
        match expected.filter(|&arity| arity != used.arity) {
            None => Ok(declared.is_some()),
            Some(arity) => {
                let name = self.store.symbols.name(used.functor);
                let source = if declared.is_some() {
                    "its declaration"
                } else {
                    "the data"
                };
                let cause = format!(
                    "wrong arity: {name} has {arity} in {source}, and {} here",
                    used.arity
                );
                Err(Message::at(literal.span, cause).into())
            }
        }
    }

    /// A literal that stands where no program atom may.
    fn data_literal(&self, literal: Literal, role: &str) -> Outcome<Literal> {
        if self.is_program_atom(&literal)? {
            let cause = format!("a program predicate cannot be {role}");
            return Err(Message::at(literal.span, cause)
                .hint("use a data predicate")
                .into());
        }
        Ok(literal)
    }

    fn declaration(&self, name: Functor, declaration: &Declaration) -> Outcome<Statement> {
        let mut variables = Variables::default();
        let fresh = |_| Term::Variable(variables.fresh("X"));
        let arguments: Vec<_> = declaration.types.iter().map(fresh).collect();
        let mut body = Vec::new();
        for (of_type, argument) in declaration.types.iter().zip(&arguments) {
            body.push(self.data_literal(of_type.atom(vec![argument.clone()]), "a type")?);
        }
        if let Some(restriction) = declaration.restriction {
            body.push(self.data_literal(restriction.atom(arguments.clone()), "a restriction")?);
        }
        let span = declaration.span;
        Ok(Statement {
            head: Head::Directive {
                effect: Effect::Free,
                atom: Some(
                    Name {
                        functor: name,
                        span,
                    }
                    .atom(arguments),
                ),
                terms: Vec::new(),
            },
            body: body.into_iter().map(Item::Literal).collect(),
            variables,
            span,
        })
    }

    fn clause(&self, clause: Clause) -> Outcome<Statement> {
        let Clause {
            parts,
            mut variables,
            span,
        } = clause;
        self.check_declared(&variables)?;
        let mut outside = Vec::new();
        for (_, part) in &parts {
            match part {
                Part::Comparison(literal) => outside.extend(literal.terms()),
                Part::Member(member) if !self.is_set(member, &variables)? => {
                    outside.extend(member.element.terms())
                }
                Part::Member(_) => {}
                Part::Cardinality { guards, .. } => {
                    outside.extend(guards.iter().map(|guard| &guard.1))
                }
            }
        }
        let outside = variables_of(outside);
        let mut scope = Scope {
            own: outside.clone(),
            outside,
            variables: &mut variables,
        };
        let mut body = Vec::new();
        for (sign, part) in parts {
            body.push(self.item(sign, part, &mut scope)?);
        }
        let mut own = scope.own;
        own.sort_unstable();
        own.dedup();
        for variable in own {
            body.extend(self.type_atom(variable, &variables)?.map(Item::Literal));
        }
        let head = Head::Disjunction(Vec::new());
        Ok(Statement {
            head,
            body,
            variables,
            span,
        })
    }

    fn check_declared(&self, variables: &Variables) -> Outcome {
        for &(variable, span) in &variables.occurrences {
            let name = &variables.names[variable.index()];
            if name != "_" && !self.theory.types.contains_key(name) {
                let message = Message::at(span, format!("the variable {name} is not declared"));
                return Err(message
                    .hint(format!("declare it with `var TYPE {name}.`"))
                    .into());
            }
        }
        Ok(())
    }

    fn type_atom(&self, variable: Variable, variables: &Variables) -> Outcome<Option<Literal>> {
        let of_type = self.theory.types.get(&variables.names[variable.index()]);
        let atom = of_type.map(|of_type| of_type.atom(vec![Term::Variable(variable)]));
        atom.map(|atom| self.data_literal(atom, "a type"))
            .transpose()
    }

    /// Whether a member that stands alone is an e-atom.
    fn is_set(&self, member: &Member, variables: &Variables) -> Outcome<bool> {
        if member.listed.is_some() || !member.element.condition.is_empty() {
            return Ok(true);
        }
        let has_blank = variables_of(member.element.terms())
            .iter()
            .any(|&v| variables.is_anonymous(v));
        let is_program_atom = member
            .element
            .literal
            .as_ref()
            .map(|atom| self.is_program_atom(atom));
        Ok(is_program_atom.transpose()? == Some(true) && has_blank)
    }

    fn item(&self, sign: Sign, part: Part, scope: &mut Scope<'_>) -> Outcome<Item> {
        let (function, guards, members, span) = match part {
            Part::Comparison(literal) => return Ok(Item::Literal(Literal { sign, ..literal })),
            Part::Member(member) if !self.is_set(&member, scope.variables)? => {
                let literal = member.element.literal.expect("a member has an atom");
                return Ok(Item::Literal(Literal { sign, ..literal }));
            }
            Part::Member(member) => {
                let (some, span) = (
                    (Comparison::GreaterOrEqual, Term::small(1)),
                    member.element.span,
                );
                (Function::Count, vec![some], vec![member], span)
            }
            Part::Cardinality {
                guards,
                members,
                span,
            } => (Function::Cardinality, guards, members, span),
        };
        let elements = members
            .into_iter()
            .map(|member| self.element(member, scope));
        let aggregate = Aggregate {
            function,
            counts_literals: true,
            guards,
            elements: elements.collect::<Outcome<_>>()?,
            span,
        };
        Ok(Item::Aggregate(sign, aggregate))
    }

    /// Renames the local variables apart, since the clause may use the same names as its own.
    fn element(&self, member: Member, scope: &mut Scope<'_>) -> Outcome<Element> {
        let Member {
            mut element,
            listed,
        } = member;
        if let Some(atom) = &element.literal
            && !self.is_program_atom(atom)?
        {
            let message = Message::at(atom.span, "an element of a set must be a program atom");
            return Err(message.hint("declare its predicate with `pred`").into());
        }
        let conditions = element
            .condition
            .drain(..)
            .map(|literal| self.data_literal(literal, "a condition"));
        element.condition = conditions.collect::<Outcome<_>>()?;
        let locals = listed.as_ref().map(variables_of).unwrap_or_else(|| {
            let atoms = element
                .condition
                .iter()
                .filter(|literal| signature_of(literal).is_some());
            let mut locals = variables_of(atoms.flat_map(Literal::terms));
            locals.retain(|variable| !scope.outside.contains(variable));
            locals
        });
        let used = variables_of(element.terms());
        scope
            .own
            .extend(used.iter().filter(|variable| !locals.contains(variable)));
        for local in locals {
            let Some(type_atom) = self.type_atom(local, scope.variables)? else {
                continue;
            };
            element.condition.push(type_atom);
            let fresh = scope
                .variables
                .fresh(&scope.variables.names[local.index()].clone());
            let literals = element.literal.iter_mut().chain(&mut element.condition);
            for term in literals.flat_map(Literal::terms_mut) {
                term.rename(&mut |variable| if variable == local { fresh } else { variable });
            }
        }
        Ok(element)
    }
}

/// The variables of a clause.
struct Scope<'a> {
    variables: &'a mut Variables,
    /// Those that occur outside elements.
    outside: Vec<Variable>,
    /// Those that the clause quantifies.
    own: Vec<Variable>,
}
