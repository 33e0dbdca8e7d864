//! Lowers statements to flat rules and sets.

mod bounds;
mod constants;
mod exclusions;
mod literals;
mod pools;
mod sets;
mod underivable;

pub use exclusions::count_exclusions;

use crate::Language;
use crate::join::poll;
use crate::rule::{Atom, Effect, Function, Head, Literal, Origin, OriginId, Program, Rule, Sign};
use crate::source::{Fault, Outcome, Span, Warnings};
use crate::store::{Predicate, Signature, Store};
use crate::syntax::PlainFacts;
use crate::syntax::ast::{self, Item, Statement, Syntax, Variables};
use crate::term::{Term, Variable, variables_of};
use cardinal_formats::Control;
use constants::{Constants, values};
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexMap;
use literals::Scope;
use sets::{Globals, Waiting, is_positive_atom};

/// Lowers a program, and puts its facts in the store.
pub fn lower(
    (mut syntax, facts): (Syntax, PlainFacts),
    language: Language,
    store: &mut Store,
    warnings: &mut Warnings,
    control: &Control,
) -> Outcome<Program> {
    let constants = Constants::resolve(syntax.constants, &mut store.symbols)?;
    constants.load(facts, store);
    if let Some(query) = syntax.query {
        let shows = |statement: &Statement| {
            matches!(
                statement.head,
                ast::Head::Directive {
                    effect: Effect::Show,
                    ..
                }
            )
        };
        syntax.statements.retain(|statement| !shows(statement));
        syntax.statements.push(query);
        syntax.shown = Some(Vec::new());
    }
    let mut lowering = Lowering {
        derivable: syntax
            .defined
            .into_iter()
            .map(|signature| store.predicate(signature))
            .collect(),
        store,
        control,
        constants,
        program: Program::default(),
        uses: IndexMap::default(),
        projections: HashMap::new(),
        origin: OriginId(0),
        span: Span::default(),
        variables: Variables::default(),
        next_variable: 0,
    };
    for statement in syntax.statements {
        let span = statement.span;
        lowering.statement(statement).map_err(|fault| match fault {
            Fault::Input(message) => message.or_at(Some(span)).into(),
            other => other,
        })?;
    }
    lowering.forbid_contradictions();
    for &(signature, span) in syntax.shown.iter().flatten() {
        lowering
            .uses
            .entry(lowering.store.predicate(signature))
            .or_insert(span);
    }
    lowering.warn_of_underivable(language, warnings);
    let shown = syntax
        .shown
        .map(|shown| shown.into_iter().map(|(signature, _)| signature).collect());
    Ok(Program {
        shown,
        ..lowering.program
    })
}

struct Lowering<'a> {
    store: &'a mut Store,
    control: &'a Control,
    constants: Constants,
    program: Program,
    /// The predicates that some head or `#defined` has.
    derivable: HashSet<Predicate>,
    /// Where each predicate is first read.
    uses: IndexMap<Predicate, Span, DefaultHashBuilder>,
    /// For each predicate, the patterns with `_` that were projected, and the heads they got.
    projections: HashMap<Predicate, Vec<(Atom, Atom)>>,

    // The statement at hand.
    origin: OriginId,
    span: Span,
    variables: Variables,
    next_variable: u32,
}

impl Lowering<'_> {
    /// The elements of one `#minimize` are statements with one span, and share an origin as long
    /// as their variables allow it.
    fn begin(&mut self, span: Option<Span>, variables: Variables) {
        let is_same = |last: &Origin| last.span == span && last.names == variables.names;
        if !self.program.origins.last().is_some_and(is_same) {
            let names = variables.names.clone();
            self.program.origins.push(Origin { span, names });
        }
        self.origin = OriginId(self.program.origins.len() as u32 - 1);
        self.span = span.unwrap_or_default();
        self.variables = variables;
    }

    fn statement(&mut self, statement: Statement) -> Outcome {
        let Statement {
            mut head,
            mut body,
            variables,
            span,
        } = statement;
        self.begin(Some(span), variables);
        if let ast::Head::Disjunction(elements) = &mut head {
            // A head literal that cannot be derived says as much as its negation in the body.
            let is_test = |element: &mut ast::Element| {
                element.condition.is_empty() && !element.literal.iter().all(is_positive_atom)
            };
            let tests = elements
                .extract_if(.., is_test)
                .filter_map(|element| element.literal);
            body.extend(tests.map(|literal| Item::Literal(literal.negated())));
        }
        let (heads, bodies) = (pools::head(&head)?, pools::body(&body)?);
        pools::check_product(heads.len(), bodies.len())?;
        for head in &heads {
            for body in &bodies {
                poll(self.control)?;
                self.next_variable = self.variables.names.len() as u32;
                self.rule(head, body)?;
            }
        }
        Ok(())
    }

    fn rule(&mut self, head: &ast::Head, items: &[Item]) -> Outcome {
        let globals = globals(head, items, &self.variables);
        let (mut body, mut waiting) = (Vec::new(), Vec::new());
        for item in items {
            match item {
                Item::Literal(literal) => self.literal(literal, &mut body),
                Item::Conditional(element) => waiting.push(Waiting::conditional(element, &globals)),
                Item::Aggregate(sign, aggregate) => {
                    waiting.push(self.waiting_aggregate(*sign, aggregate, &globals, &mut body))
                }
            }
        }
        if let ast::Head::Directive {
            effect: Effect::Project | Effect::Heuristic | Effect::Show,
            atom: Some(atom),
            ..
        } = head
        {
            return self.about_atom(head, atom, waiting, &globals, body);
        }
        self.attach_sets(waiting, &globals, &mut body)?;
        let head = match head {
            ast::Head::Aggregate(aggregate) => return self.choice(aggregate, globals, body),
            ast::Head::Disjunction(elements)
                if elements.iter().any(|element| !element.condition.is_empty()) =>
            {
                Head::of_atoms(
                    Effect::Derive,
                    vec![self.conditional_head(elements, &globals, &body)?],
                )
            }
            ast::Head::Disjunction(elements) => {
                let literals = elements.iter().flat_map(|element| &element.literal);
                let atoms = literals.map(|literal| self.derived_atom(literal, &mut body));
                Head::of_atoms(Effect::Derive, atoms.collect())
            }
            ast::Head::Directive {
                effect,
                atom,
                terms,
            } => Head {
                effect: *effect,
                atoms: atom
                    .iter()
                    .map(|atom| self.derived_atom(atom, &mut body))
                    .collect(),
                terms: self.terms(terms, &mut body),
            },
        };
        self.add_rule(head, body, self.span)
    }

    fn derived_atom(&mut self, literal: &ast::Literal, body: &mut Vec<Literal>) -> Atom {
        let atom = self.atom(literal, body);
        self.derivable.insert(atom.predicate);
        atom
    }

    fn add_rule(&mut self, head: Head, body: Vec<Literal>, span: Span) -> Outcome {
        if let (Effect::Derive, [atom], []) = (head.effect, &head.atoms[..], &body[..])
            && let Some(values) = values(&atom.arguments)
        {
            self.store
                .relation_mut(atom.predicate)
                .insert(values.into_iter());
            return Ok(());
        }
        let rule = self.safe_rule(head, body, Scope::of(span))?;
        self.program.rules.push(rule);
        Ok(())
    }

    /// A query, a projection or a heuristic, whose atom binds variables as a body atom would.
    fn about_atom(
        &mut self,
        head: &ast::Head,
        literal: &ast::Literal,
        waiting: Vec<Waiting<'_>>,
        globals: &Globals,
        mut body: Vec<Literal>,
    ) -> Outcome {
        let (ast::Head::Directive { effect, terms, .. }, [Term::Function(functor, _)]) =
            (head, literal.terms())
        else {
            unreachable!("only a directive is about an atom");
        };
        self.program.projects |= *effect == Effect::Project;
        self.literal(literal, &mut body);
        let atom = body
            .last()
            .and_then(Literal::positive_atom)
            .cloned()
            .expect("the atom comes last");
        let head = if *effect == Effect::Show {
            Head::of_terms(*effect, vec![Term::Function(*functor, atom.arguments)])
        } else {
            // The atom need only be possible: it is no part of the condition.
            let variables = variables_of(&atom.arguments);
            let possible = Atom::over(self.store.auxiliary(variables.len()), &variables);
            let collect = Head::of_atoms(Effect::Collect, vec![possible.clone()]);
            let source = body.pop().into_iter().collect();
            self.program
                .rules
                .push(Rule::new(self.origin, &[], collect, source));
            body.push(Literal::signed(Sign::Positive, possible));
            let terms = self.terms(terms, &mut body);
            Head {
                effect: *effect,
                atoms: vec![atom],
                terms,
            }
        };
        self.attach_sets(waiting, globals, &mut body)?;
        self.add_rule(head, body, self.span)
    }

    /// A head aggregate is a choice rule for each element, and a constraint for its guards.
    fn choice(
        &mut self,
        aggregate: &ast::Aggregate,
        mut globals: Globals,
        mut body: Vec<Literal>,
    ) -> Outcome {
        let bounds = self.waiting_aggregate(Sign::Negative, aggregate, &globals, &mut body);
        for element in &aggregate.elements {
            if let Some(literal) = element
                .literal
                .as_ref()
                .filter(|literal| is_positive_atom(literal))
            {
                poll(self.control)?;
                self.choose(literal, element, aggregate.function, &body)?;
            }
        }
        if aggregate.guards.is_empty() {
            return Ok(());
        }
        globals.body_is_shared = false;
        self.attach_sets(vec![bounds], &globals, &mut body)?;
        self.add_rule(Head::of_atoms(Effect::Derive, Vec::new()), body, self.span)
    }

    fn choose(
        &mut self,
        literal: &ast::Literal,
        element: &ast::Element,
        function: Function,
        outer: &[Literal],
    ) -> Outcome {
        let (literals, tuples) = (pools::literal(literal)?, pools::terms(&element.tuple)?);
        let conditions = pools::condition(&element.condition)?;
        pools::check_product(literals.len(), tuples.len())?;
        pools::check_product(literals.len() * tuples.len(), conditions.len())?;
        for literal in &literals {
            for (tuple, condition) in tuples
                .iter()
                .flat_map(|tuple| conditions.iter().map(move |c| (tuple, c)))
            {
                let mut body = [outer.to_vec(), self.literals(condition)].concat();
                // An element whose tuple is undefined is dropped whole.
                for (position, term) in self.terms(tuple, &mut body).into_iter().enumerate() {
                    let is_weight =
                        position == 0 && matches!(function, Function::Sum | Function::SumPositive);
                    self.name_term(
                        if is_weight {
                            term.required_integer(element.span)
                        } else {
                            term
                        },
                        &mut body,
                    );
                }
                let atom = self.derived_atom(literal, &mut body);
                self.add_rule(
                    Head::of_atoms(Effect::Choose, vec![atom]),
                    body,
                    element.span,
                )?;
            }
        }
        Ok(())
    }

    /// Adds `:- p(X), -p(X).` for each predicate that has both signs.
    fn forbid_contradictions(&mut self) {
        let positive = |signature: &Signature| Signature {
            functor: signature.functor.negated(),
            ..*signature
        };
        let negative = self
            .store
            .named
            .iter()
            .filter(|(signature, _)| signature.functor.is_negative());
        let pair = |(signature, &predicate): (&Signature, &Predicate)| {
            Some([*self.store.named.get(&positive(signature))?, predicate])
        };
        for pair in negative.filter_map(pair).collect::<Vec<_>>() {
            self.begin(None, Variables::default());
            let variables: Vec<_> = (0..self.store.relation(pair[0]).arity() as u32)
                .map(Variable)
                .collect();
            let body = pair.map(|predicate| {
                Literal::signed(Sign::Positive, Atom::over(predicate, &variables))
            });
            let head = Head::of_atoms(Effect::Derive, Vec::new());
            self.program
                .rules
                .push(Rule::new(self.origin, &[], head, body.to_vec()));
        }
    }
}

fn globals(head: &ast::Head, body: &[Item], variables: &Variables) -> Globals {
    let mut terms: Vec<&Term> = Vec::new();
    match head {
        ast::Head::Disjunction(elements) => {
            let plain = elements
                .iter()
                .filter(|element| element.condition.is_empty());
            terms.extend(plain.flat_map(ast::Element::terms));
        }
        ast::Head::Aggregate(aggregate) => {
            terms.extend(aggregate.guards.iter().map(|guard| &guard.1))
        }
        ast::Head::Directive {
            atom, terms: own, ..
        } => terms.extend(atom.iter().flat_map(ast::Literal::terms).chain(own)),
    }
    for item in body {
        match item {
            Item::Literal(literal) => terms.extend(literal.terms()),
            Item::Aggregate(_, aggregate) => {
                terms.extend(aggregate.guards.iter().map(|guard| &guard.1))
            }
            Item::Conditional(_) => {}
        }
    }
    let mut named = variables_of(terms);
    named.retain(|&variable| !variables.is_anonymous(variable));
    Globals {
        variables: named,
        body_is_shared: matches!(head, ast::Head::Aggregate(_)),
    }
}
