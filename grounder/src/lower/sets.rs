//! Lowers aggregates, conditional literals and conditional heads to sets.

use super::literals::Scope;
use super::{Lowering, pools};
use crate::join::poll;
use crate::rule::{
    Aggregate, Atom, Effect, Element, Head, Literal, Rule, Set, SetKind, Sign, bound_by,
};
use crate::source::{Outcome, Span};
use crate::store::Symbol;
use crate::syntax::ast::{self, Claim};
use crate::term::{Comparison, Term, Variable, variables_of};

/// More elements than this are not compared in pairs, nor joined with their rule's body.
const FEW_ELEMENTS: usize = 16;

/// A set of a body that waits for its variables to be bound.
pub struct Waiting<'a> {
    /// `None` for a conditional literal.
    aggregate: Option<(Sign, &'a ast::Aggregate)>,
    elements: &'a [ast::Element],
    keys: Vec<Variable>,
    /// Each bound is a value or a variable.
    guards: Vec<(Comparison, Term)>,
    span: Span,
}

/// The named variables of a statement that stand outside its elements.
pub struct Globals {
    pub variables: Vec<Variable>,
    /// Whether the body is copied into several rules.
    pub body_is_shared: bool,
}

impl Globals {
    fn in_elements(&self, elements: &[ast::Element]) -> Vec<Variable> {
        let mut keys = variables_of(elements.iter().flat_map(ast::Element::terms));
        keys.retain(|variable| self.variables.binary_search(variable).is_ok());
        keys
    }
}

impl<'a> Waiting<'a> {
    /// A conditional literal.
    pub fn conditional(element: &'a ast::Element, globals: &Globals) -> Self {
        let elements = std::slice::from_ref(element);
        Self {
            aggregate: None,
            elements,
            keys: globals.in_elements(elements),
            guards: Vec::new(),
            span: element.span,
        }
    }

    /// The guard that can take the aggregate's value, since it is an equation that is not bound.
    fn assigning_guard(&self, bound: &[Variable]) -> Option<usize> {
        self.aggregate.filter(|(sign, _)| *sign == Sign::Positive)?;
        let is_bound = |variable| bound.binary_search(&variable).is_ok();
        let assigns = |guard: &(Comparison, Term)| {
            guard.0 == Comparison::Equal && !guard.1.is_known(&is_bound)
        };
        self.keys.iter().all(|&key| is_bound(key)).then_some(())?;
        self.guards.iter().position(assigns)
    }

    fn is_bound(&self, bound: &[Variable]) -> bool {
        let is_bound = |variable| bound.binary_search(&variable).is_ok();
        self.keys.iter().all(|&key| is_bound(key))
            && self.guards.iter().all(|guard| guard.1.is_known(&is_bound))
    }
}

impl Lowering<'_> {
    /// An aggregate whose guards are lowered into `body`.
    pub fn waiting_aggregate<'a>(
        &mut self,
        sign: Sign,
        aggregate: &'a ast::Aggregate,
        globals: &Globals,
        body: &mut Vec<Literal>,
    ) -> Waiting<'a> {
        let guard = |(comparison, bound): &(Comparison, Term)| {
            let bound = self.term(bound, body);
            (*comparison, self.name_term(bound, body))
        };
        Waiting {
            aggregate: Some((sign, aggregate)),
            elements: &aggregate.elements,
            keys: globals.in_elements(&aggregate.elements),
            guards: aggregate.guards.iter().map(guard).collect(),
            span: aggregate.span,
        }
    }

    /// Adds the results of the sets to a body, each once the body binds what it needs. Afterwards
    /// the body binds every global variable.
    pub fn attach_sets(
        &mut self,
        mut waiting: Vec<Waiting<'_>>,
        globals: &Globals,
        body: &mut Vec<Literal>,
    ) -> Outcome {
        while !waiting.is_empty() || !globals.variables.is_empty() {
            let bound = bound_by(body, &[]);
            if let Some(ready) = waiting.iter().position(|set| set.is_bound(&bound)) {
                self.attach(waiting.remove(ready), None, &bound, globals, body)?;
            } else if let Some(ready) = waiting
                .iter()
                .position(|set| set.assigning_guard(&bound).is_some())
            {
                let guard = waiting[ready].assigning_guard(&bound);
                self.attach(waiting.remove(ready), guard, &bound, globals, body)?;
            } else {
                let guards = waiting
                    .iter()
                    .flat_map(|set| &set.guards)
                    .map(|guard| &guard.1);
                let terms = guards.chain(body.iter().flat_map(Literal::terms));
                let mut needed = [variables_of(terms), globals.variables.clone()].concat();
                needed.sort_unstable();
                let required = self.require(&needed, &bound, self.span);
                if required.is_ok() || !self.add_ranges(body, &[], &[]) {
                    return required;
                }
            }
        }
        Ok(())
    }

    fn attach(
        &mut self,
        mut set: Waiting<'_>,
        assigning: Option<usize>,
        bound: &[Variable],
        globals: &Globals,
        body: &mut Vec<Literal>,
    ) -> Outcome {
        let is_bound = |variable| bound.binary_search(&variable).is_ok();
        let known = body
            .iter()
            .filter(|literal| literal.terms().iter().all(|term| term.is_known(&is_bound)));
        let known: Vec<Literal> = known.cloned().collect();
        let value = assigning.map(|guard| set.guards.remove(guard).1);
        if let Some(value) = &value {
            for (comparison, other) in set.guards.drain(..) {
                body.push(Literal::Compare(comparison, [value.clone(), other]));
            }
        }
        let (kind, elements) = self.elements(&set, value.is_some(), body)?;
        let mut arguments: Vec<Term> = set.keys.iter().copied().map(Term::Variable).collect();
        arguments.extend(set.guards.into_iter().map(|guard| guard.1));
        let groups = self.store.auxiliary(arguments.len());
        let group = Atom {
            predicate: groups,
            arguments: arguments.clone(),
        };
        let head = Head::of_atoms(Effect::Collect, vec![group]);
        for reason in reasons_for_groups(&kind, &elements, &arguments, &set.keys, &known) {
            let body = [known.clone(), reason].concat();
            self.program
                .rules
                .push(Rule::new(self.origin, &[], head.clone(), body));
        }
        arguments.extend(value);
        let results = self.store.auxiliary(arguments.len());
        let columns = variables_of(&arguments);
        self.program.sets.push(Set {
            origin: self.origin,
            span: set.span,
            kind,
            groups,
            keys: set.keys.len(),
            results,
            used_once: !globals.body_is_shared
                && globals
                    .variables
                    .iter()
                    .all(|global| columns.contains(global)),
            elements,
        });
        body.push(Literal::signed(
            Sign::Positive,
            Atom {
                predicate: results,
                arguments,
            },
        ));
        Ok(())
    }

    fn elements(
        &mut self,
        set: &Waiting<'_>,
        assigns: bool,
        outer: &[Literal],
    ) -> Outcome<(SetKind, Vec<Element>)> {
        let mut elements = Vec::new();
        for element in set.elements {
            poll(self.control)?;
            let scope = Scope {
                given: &set.keys,
                outer,
                span: element.span,
            };
            match set.aggregate {
                Some((_, aggregate)) => self.aggregate_element(
                    element,
                    aggregate.counts_literals,
                    scope,
                    &mut elements,
                )?,
                None => self.conditional_element(element, None, scope, &mut elements)?,
            }
        }
        let kind = set
            .aggregate
            .map_or(SetKind::Conjunction, |(sign, aggregate)| {
                SetKind::Aggregate(Aggregate {
                    function: aggregate.function,
                    sign,
                    guards: set.guards.iter().map(|guard| guard.0).collect(),
                    assigns,
                    distinct: have_distinct_tuples(&elements),
                })
            });
        Ok((kind, elements))
    }

    fn aggregate_element(
        &mut self,
        element: &ast::Element,
        counts_literals: bool,
        scope: Scope<'_>,
        lowered: &mut Vec<Element>,
    ) -> Outcome {
        let conditions = pools::condition(&element.condition)?;
        let tuples = pools::terms(&element.tuple)?;
        let literals = pools::product(element.literal.iter().map(pools::literal))?;
        pools::check_product(conditions.len(), tuples.len())?;
        pools::check_product(conditions.len() * tuples.len(), literals.len())?;
        for literal in literals {
            let number = lowered.len() as u32;
            let written = variables_of(literal.iter().flat_map(ast::Literal::terms));
            let links =
                pools::product(literal.into_iter().map(|literal| Ok(pools::links(literal))))?;
            for link in &links {
                let mut start = self.literals(link);
                let mut identity = Vec::new();
                if counts_literals {
                    let variables = if links.len() == 1 {
                        variables_of(start.iter().flat_map(Literal::terms))
                    } else {
                        written.clone()
                    };
                    identity = identity_of(start.last(), number, variables);
                }
                for (tuple, condition) in tuples
                    .iter()
                    .flat_map(|tuple| conditions.iter().map(move |c| (tuple, c)))
                {
                    let shared = start.len();
                    let terms = [identity.clone(), self.terms(tuple, &mut start)].concat();
                    let body = [start.clone(), self.literals(condition)].concat();
                    start.truncate(shared);
                    let condition =
                        self.safe_rule(Head::of_terms(Effect::Element, terms), body, scope)?;
                    lowered.push(Element {
                        condition,
                        consequents: Vec::new(),
                    });
                }
            }
        }
        Ok(())
    }

    /// An element of a conjunction, or of the disjunction that has this `group` atom.
    fn conditional_element(
        &mut self,
        element: &ast::Element,
        group: Option<&Atom>,
        scope: Scope<'_>,
        lowered: &mut Vec<Element>,
    ) -> Outcome {
        let literal = element
            .literal
            .clone()
            .expect("a conditional element has a literal");
        let derives = group.is_some() && is_positive_atom(&literal);
        let literal = if group.is_some() && !derives {
            literal.negated()
        } else {
            literal
        };
        let alternatives = pools::alternatives(&literal)?;
        for condition in pools::condition(&element.condition)? {
            let known = variables_of(condition.iter().flat_map(ast::Literal::terms));
            let mut shared = variables_of(literal.terms());
            shared.retain(|variable| known.contains(variable) || scope.given.contains(variable));
            let body = self.literals(&condition);
            let head = Head::of_terms(
                Effect::Element,
                shared.iter().copied().map(Term::Variable).collect(),
            );
            let condition = self.safe_rule(head, body.clone(), scope)?;
            let mut consequents = Vec::new();
            for alternative in &alternatives {
                let (mut atoms, mut own) = (Vec::new(), Vec::new());
                match group.filter(|_| derives) {
                    Some(group) => {
                        atoms.push(self.derived_atom(alternative, &mut own));
                        let group = Literal::signed(Sign::Positive, group.clone());
                        let body = [vec![group], body.clone(), own.clone()].concat();
                        let head = Head::of_atoms(Effect::Allow, atoms.clone());
                        let rule = self.safe_rule(
                            head,
                            body,
                            Scope {
                                given: &[],
                                ..scope
                            },
                        )?;
                        self.program.rules.push(rule);
                    }
                    None => self.literal(alternative, &mut own),
                }
                let scope = Scope {
                    given: &shared,
                    ..scope
                };
                consequents.push(self.safe_rule(
                    Head::of_atoms(Effect::Element, atoms),
                    own,
                    scope,
                )?);
            }
            lowered.push(Element {
                condition,
                consequents,
            });
        }
        Ok(())
    }

    /// Lowers a head in which some literal has a condition, and returns the atom that stands for it.
    pub fn conditional_head(
        &mut self,
        written: &[ast::Element],
        globals: &Globals,
        outer: &[Literal],
    ) -> Outcome<Atom> {
        let keys = globals.in_elements(written);
        let group = Atom::over(self.store.auxiliary(keys.len()), &keys);
        let mut elements = Vec::new();
        for element in written {
            let scope = Scope {
                given: &keys,
                outer,
                span: element.span,
            };
            self.conditional_element(element, Some(&group), scope, &mut elements)?;
        }
        self.program.sets.push(Set {
            origin: self.origin,
            span: self.span,
            kind: SetKind::Disjunction,
            groups: group.predicate,
            keys: keys.len(),
            results: group.predicate,
            used_once: true,
            elements,
        });
        Ok(group)
    }
}

/// Whether a literal is an atom with no `not`.
pub fn is_positive_atom(literal: &ast::Literal) -> bool {
    literal.sign == Sign::Positive && matches!(literal.claim, Claim::Atom(_))
}

/// What must hold beside the `known` body for a group to be worth evaluating: any one of these.
///
/// Where the keys come from several atoms, their product may be huge while few groups have an
/// element. An aggregate then needs only those, and the groups whose guards allow the empty set.
fn reasons_for_groups(
    kind: &SetKind,
    elements: &[Element],
    columns: &[Term],
    keys: &[Variable],
    known: &[Literal],
) -> Vec<Vec<Literal>> {
    let has_all_keys = |atom: &Atom| {
        let variables = variables_of(&atom.arguments);
        keys.iter().all(|key| variables.contains(key))
    };
    let is_product = keys.len() > 1
        && !known
            .iter()
            .filter_map(Literal::positive_atom)
            .any(has_all_keys);
    let aggregate = match kind {
        SetKind::Aggregate(aggregate)
            if is_product
                && aggregate.sign == Sign::Positive
                && !aggregate.assigns
                && elements.len() <= FEW_ELEMENTS =>
        {
            aggregate
        }
        _ => return vec![Vec::new()],
    };
    let empty = Term::Value(aggregate.function.value_of_nothing());
    let guards = aggregate.guards.iter().zip(&columns[keys.len()..]);
    let allows_empty =
        guards.map(|(&guard, bound)| Literal::Compare(guard, [empty.clone(), bound.clone()]));
    let has_instance = |Element { condition, .. }: &Element| {
        let mut body = condition.body.clone();
        for term in body.iter_mut().flat_map(Literal::terms_mut) {
            term.rename(&mut |variable| condition.variables[variable.index()]);
        }
        body
    };
    [allows_empty.collect()]
        .into_iter()
        .chain(elements.iter().map(has_instance))
        .collect()
}

/// The tuple under which a literal is counted. Equal atoms count once, and comparisons once for
/// each element and each value of their variables.
fn identity_of(literal: Option<&Literal>, element: u32, variables: Vec<Variable>) -> Vec<Term> {
    match literal {
        Some(Literal::Atom { atom, sign, .. }) => {
            let code = Term::small(3 * atom.predicate.index() as u32 + *sign as u32);
            [vec![code], atom.arguments.clone()].concat()
        }
        _ => [Term::Value(Symbol::INFIMUM), Term::small(element)]
            .into_iter()
            .chain(variables.into_iter().map(Term::Variable))
            .collect(),
    }
}

fn have_distinct_tuples(elements: &[Element]) -> bool {
    let differ = |a: &Element, b: &Element| {
        let (a, b) = (&a.condition.head.terms, &b.condition.head.terms);
        a.len() != b.len()
            || a.iter()
                .zip(b)
                .any(|pair| matches!(pair, (Term::Value(a), Term::Value(b)) if a != b))
    };
    elements.len() <= FEW_ELEMENTS
        && elements.iter().enumerate().all(|(position, element)| {
            tuple_determines_instance(&element.condition)
                && elements[..position]
                    .iter()
                    .all(|other| differ(element, other))
        })
}

fn tuple_determines_instance(rule: &Rule) -> bool {
    let injective =
        |term: &&Term| !term.any(&|term| matches!(term, Term::Unary(..) | Term::Binary(..)));
    let mut known = variables_of(rule.head.terms.iter().filter(injective));
    known.extend((0..rule.given as u32).map(Variable));
    let equations = rule
        .body
        .iter()
        .filter(|literal| matches!(literal, Literal::Compare(..)));
    bound_by(&equations.cloned().collect::<Vec<_>>(), &known).len() == rule.variables.len()
}
