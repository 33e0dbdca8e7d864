//! Lowers terms and literals that have no pools, and checks that variables are safe.

use super::{Lowering, bounds};
use crate::rule::{Atom, Effect, Head, Literal, Rule, Sign, bound_by};
use crate::source::{Message, Outcome, Span};
use crate::store::Signature;
use crate::syntax::ast::{self, Claim};
use crate::term::{Comparison, Term, Variable, variables_of};

impl Lowering<'_> {
    /// A variable that the statement does not have.
    pub fn fresh(&mut self) -> Variable {
        self.next_variable += 1;
        Variable(self.next_variable - 1)
    }

    /// A folded term. Each interval in it becomes a variable, with its range in `body`.
    pub fn term(&mut self, term: &Term, body: &mut Vec<Literal>) -> Term {
        let mut term = self.constants.fold(term, &mut self.store.symbols);
        self.lift_intervals(&mut term, body);
        term
    }

    /// As [`Lowering::term`], for several.
    pub fn terms(&mut self, terms: &[Term], body: &mut Vec<Literal>) -> Vec<Term> {
        terms.iter().map(|term| self.term(term, body)).collect()
    }

    fn lift_intervals(&mut self, term: &mut Term, body: &mut Vec<Literal>) {
        for child in term.children_mut() {
            self.lift_intervals(child, body);
        }
        if matches!(term, Term::Interval(..)) {
            let variable = Term::Variable(self.fresh());
            if let Term::Interval(ends, span) = std::mem::replace(term, variable.clone()) {
                let [low, high] = *ends;
                body.push(Literal::Range([variable, low, high], span));
            }
        }
    }

    /// A value or a variable that equals a lowered term, and exists only where that is defined.
    pub fn name_term(&mut self, term: Term, body: &mut Vec<Literal>) -> Term {
        if matches!(term, Term::Value(_) | Term::Variable(_)) {
            return term;
        }
        let variable = self.fresh();
        body.push(Literal::assignment(variable, term));
        Term::Variable(variable)
    }

    /// Moves arithmetic into equations, which a plan can evaluate, solve or test as suits it.
    fn lift_arithmetic(&mut self, terms: &mut [Term], body: &mut Vec<Literal>) {
        for term in terms {
            match term {
                Term::Function(_, arguments) => self.lift_arithmetic(arguments, body),
                _ => *term = self.name_term(std::mem::replace(term, Term::small(0)), body),
            }
        }
    }

    /// The atom of a literal that has one.
    pub fn atom(&mut self, literal: &ast::Literal, body: &mut Vec<Literal>) -> Atom {
        let Claim::Atom(Term::Function(functor, arguments)) = &literal.claim else {
            unreachable!("an atom without pools is a function term");
        };
        let (functor, arity) = (*functor, arguments.len());
        Atom {
            predicate: self.store.predicate(Signature { functor, arity }),
            arguments: self.terms(arguments, body),
        }
    }

    /// Adds a literal to a body, last, after whatever its terms need.
    pub fn literal(&mut self, literal: &ast::Literal, body: &mut Vec<Literal>) {
        let is_negated = literal.sign == Sign::Negative;
        match &literal.claim {
            Claim::Boolean(value) if *value != is_negated => {}
            Claim::Boolean(_) => {
                body.push(Literal::Compare(Comparison::Less, [0, 0].map(Term::small)))
            }
            Claim::Chain(terms, comparisons) => {
                let terms = self.terms(terms, body);
                for (ends, &comparison) in terms.windows(2).zip(comparisons) {
                    let comparison = if is_negated {
                        comparison.negated()
                    } else {
                        comparison
                    };
                    self.compare(comparison, [ends[0].clone(), ends[1].clone()], body);
                }
            }
            Claim::Atom(_) => {
                let mut atom = self.atom(literal, body);
                self.uses.entry(atom.predicate).or_insert(literal.span);
                if literal.sign == Sign::Positive {
                    self.lift_arithmetic(&mut atom.arguments, body);
                } else if atom.arguments.iter().any(|term| self.has_blank(term)) {
                    atom = self.project_blanks(atom);
                }
                body.push(Literal::signed(literal.sign, atom));
            }
        }
    }

    /// A body of these literals.
    pub fn literals(&mut self, literals: &[ast::Literal]) -> Vec<Literal> {
        let mut body = Vec::new();
        literals
            .iter()
            .for_each(|literal| self.literal(literal, &mut body));
        body
    }

    /// Adds the comparison of two lowered terms.
    pub fn compare(
        &mut self,
        comparison: Comparison,
        mut sides: [Term; 2],
        body: &mut Vec<Literal>,
    ) {
        if comparison == Comparison::Equal {
            if let [Term::Function(f, left), Term::Function(g, right)] = &mut sides
                && (*f, left.len()) == (*g, right.len())
            {
                for (left, right) in left.drain(..).zip(right.drain(..)) {
                    self.compare(comparison, [left, right], body);
                }
                return;
            }
            for side in &mut sides {
                if let Term::Function(_, arguments) = side {
                    self.lift_arithmetic(arguments, body);
                }
            }
        }
        body.push(Literal::Compare(comparison, sides));
    }

    fn has_blank(&self, term: &Term) -> bool {
        match term {
            Term::Variable(variable) => self.variables.is_anonymous(*variable),
            Term::Function(_, arguments) => arguments.iter().any(|term| self.has_blank(term)),
            _ => false,
        }
    }

    /// `not p(X,_)` says that no `p(X,Y)` holds, so it becomes `not q(X)` with `q(X) :- p(X,Y)`.
    fn project_blanks(&mut self, mut atom: Atom) -> Atom {
        let (mut arguments, mut kept, mut count) = (Vec::new(), Vec::new(), 0);
        let mut waiting: Vec<&mut Term> = atom.arguments.iter_mut().collect();
        while let Some(term) = waiting.pop() {
            let has_blank = self.has_blank(term);
            if has_blank && matches!(term, Term::Function(..)) {
                waiting.extend(term.children_mut());
                continue;
            }
            let written = std::mem::replace(term, Term::Variable(Variable(count)));
            if !has_blank {
                arguments.push(written);
                kept.push(Variable(count));
            }
            count += 1;
        }
        let known = self.projections.entry(atom.predicate).or_default();
        let found = known
            .iter()
            .find(|(pattern, head)| (pattern, &variables_of(&head.arguments)) == (&atom, &kept));
        if let Some((_, head)) = found {
            let predicate = head.predicate;
            return Atom {
                predicate,
                arguments,
            };
        }
        let predicate = self.store.auxiliary(kept.len());
        let head = Atom::over(predicate, &kept);
        known.push((atom.clone(), head.clone()));
        let head = Head::of_atoms(Effect::Derive, vec![head]);
        let mut rule = Rule::new(
            self.origin,
            &[],
            head,
            vec![Literal::signed(Sign::Positive, atom)],
        );
        rule.variables.fill_with(|| self.fresh());
        self.program.rules.push(rule);
        Atom {
            predicate,
            arguments,
        }
    }

    /// Adds the ranges that inequalities give to variables that nothing else binds. `outer` is the
    /// body around an element. Returns whether there were any.
    pub fn add_ranges(
        &mut self,
        body: &mut Vec<Literal>,
        outer: &[Literal],
        given: &[Variable],
    ) -> bool {
        let before = body.len();
        let own = variables_of(body.iter().flat_map(Literal::terms));
        let mut bound = bound_by(body, given);
        for (variable, range) in
            bounds::ranges(body.iter().chain(outer), &mut self.store.symbols, self.span)
        {
            if own.binary_search(&variable).is_ok() && bound.binary_search(&variable).is_err() {
                body.push(range);
                bound = bound_by(body, given);
            }
        }
        body.len() > before
    }

    /// The rule of a head and a body, if it is safe.
    pub fn safe_rule(
        &mut self,
        head: Head,
        mut body: Vec<Literal>,
        scope: Scope<'_>,
    ) -> Outcome<Rule> {
        let needed = variables_of(head.all_terms().chain(body.iter().flat_map(Literal::terms)));
        let is_safe = |body: &[Literal]| {
            let bound = bound_by(body, scope.given);
            needed
                .iter()
                .all(|variable| bound.binary_search(variable).is_ok())
        };
        if !needed.is_empty() && !is_safe(&body) {
            self.add_ranges(&mut body, scope.outer, scope.given);
            self.require(&needed, &bound_by(&body, scope.given), scope.span)?;
        }
        Ok(Rule::new(self.origin, scope.given, head, body))
    }

    /// Reports the needed variables that are not bound, at their first place in a span.
    pub fn require(&self, needed: &[Variable], bound: &[Variable], span: Span) -> Outcome {
        let is_unsafe = |variable: &Variable| {
            needed.binary_search(variable).is_ok() && bound.binary_search(variable).is_err()
        };
        if !needed.iter().any(is_unsafe) {
            return Ok(());
        }
        let mut places: Vec<_> = self
            .variables
            .occurrences
            .iter()
            .filter(|(variable, _)| is_unsafe(variable))
            .collect();
        places.sort_by_key(|(_, place)| (!span.contains(*place), place.start));
        let mut names: Vec<&str> = Vec::new();
        for (variable, _) in &places {
            let name = self.variables.names[variable.index()].as_str();
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let cause = match names[..] {
            [name] => format!("the variable {name} is unsafe"),
            _ => format!("the variables {} are unsafe", names.join(", ")),
        };
        let place = if span == self.span {
            "the body"
        } else {
            "this element's condition"
        };
        let name = names.first().unwrap_or(&"X");
        let hint = match *name {
            "_" => "`_` may stand only in a body atom, outside arithmetic".to_owned(),
            _ => format!(
                "bind it in {place}: with an atom that is not negated, such as `item({name})`, or with `{name} = 1..9`"
            ),
        };
        Err(
            Message::at(places.first().map_or(span, |(_, place)| *place), cause)
                .hint(hint)
                .into(),
        )
    }
}

/// Where a rule stands.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// The variables that are bound from outside.
    pub given: &'a [Variable],
    /// The body around it.
    pub outer: &'a [Literal],
    /// Its statement or its element.
    pub span: Span,
}

impl Scope<'_> {
    /// The scope with nothing around it.
    pub fn of(span: Span) -> Self {
        let (given, outer) = (&[][..], &[][..]);
        Self { given, outer, span }
    }
}
