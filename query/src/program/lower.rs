//! Turns the statements that the parser reads into clauses of plain literals.
//!
//! `forall`, a negated conjunction and the goal of a `findall` each become a hidden predicate.

use cardinal_formats::{Diagnostic, Severity};
use hashbrown::HashMap;

use super::rules::{Place, Rules, Signed, Wording, variables_of};
use crate::syntax::Statement;
use crate::term::{Flavour, Functor, Numbering, Store, Tag, Term, Writer};

/// How deeply `not`, `call`, `findall` and `forall` may nest in one literal.
const NESTING_LIMIT: usize = 200;
/// How many notes one program gets.
const NOTE_LIMIT: usize = 10;

pub type Lowered<T> = Result<T, Diagnostic>;

pub struct Lowering<'a> {
    pub store: &'a mut Store,
    pub rules: &'a mut Rules,
    pub notes: &'a mut Vec<Diagnostic>,
    pub statement: &'a Statement,
    pub place: Place,
}

/// The parts of a term that commas join.
pub fn conjuncts(store: &Store, term: Term) -> Vec<Term> {
    let (mut parts, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop() {
        let next = store.resolve(next);
        match store.functor(next) {
            Some(Functor::COMMA) => pending.extend(store.arguments(next).iter().rev()),
            _ => parts.push(next),
        }
    }
    parts
}

/// Reads a resolved term as an atom: `-(p(X))` becomes an atom of the predicate `-p`.
pub fn as_atom(store: &mut Store, term: Term) -> Option<Term> {
    let is_atom = |store: &Store, functor: Functor| {
        !(Functor::NIL..=Functor::MODULO).contains(&functor)
            && store.symbols.flavour(functor) != Flavour::Text
    };
    let functor = store.functor(term)?;
    if functor != Functor::NEGATIVE {
        return is_atom(store, functor).then_some(term);
    }
    let inner = store.argument(term, 0);
    let functor = store
        .functor(inner)
        .filter(|&functor| is_atom(store, functor) && !functor.is_builtin())?;
    let complement = store.symbols.complement(functor);
    Some(store.rename(inner, complement))
}

impl Lowering<'_> {
    fn spelled(&self, term: Term) -> String {
        let mut writer = Writer::default();
        for (name, variable) in &self.statement.variables {
            writer.name(*variable, name);
        }
        writer.term(self.store, term).chars().take(60).collect()
    }

    fn error(&self, term: Term, complaint: &str) -> Diagnostic {
        Diagnostic::error(format!("`{}` {complaint}", self.spelled(term)))
    }

    /// An atom that a program may define.
    fn head(&mut self, term: Term) -> Lowered<(Term, Functor)> {
        let atom = as_atom(self.store, term);
        match atom.zip(atom.and_then(|atom| self.store.functor(atom))) {
            Some((_, Functor::COMMA)) => Err(self
                .error(term, "is not one atom")
                .with_hint("end each fact with a full stop, not a comma")),
            Some((_, functor)) if functor.is_builtin() => {
                Err(self.error(term, "is built in, and cannot be defined"))
            }
            found => found.ok_or_else(|| self.error(term, "is not an atom")),
        }
    }

    pub fn clause(&mut self, term: Term) -> Lowered<()> {
        let (head, body) = match self.store.functor(term) {
            Some(Functor::RULE) => self.store.sides(term),
            _ => (term, Term::UNSET),
        };
        if body != Term::UNSET && self.store.functor(head) == Some(Functor::FALSE) {
            return self.denial(body);
        }
        let (head, _) = self.head(head)?;
        let body = if body == Term::UNSET {
            Vec::new()
        } else {
            self.checked_body(head, body)?
        };
        self.rules.add(self.store, head, &body, self.place);
        Ok(())
    }

    pub fn denial(&mut self, body: Term) -> Lowered<()> {
        let body = self.checked_body(Term::NIL, body)?;
        self.rules.deny(self.store, &body, self.place);
        Ok(())
    }

    /// Defines the query as a hidden predicate of these variables.
    pub fn query(&mut self, variables: &[Term]) -> Lowered<Term> {
        let visible = self.store.list(variables);
        let body = self.checked_body(visible, self.statement.term)?;
        Ok(self
            .rules
            .define(self.store, "o_query", variables, &body, self.place))
    }

    /// Lowers a body, and notes a variable that only one `not` mentions.
    fn checked_body(&mut self, head: Term, body: Term) -> Lowered<Vec<Signed>> {
        let body = self.body(body, 0)?;
        let mut uses: HashMap<Term, usize> = HashMap::new();
        for term in body.iter().map(|literal| literal.term).chain([head]) {
            for variable in self.store.leaves(&[term], Tag::Variable) {
                *uses.entry(variable).or_default() += 1;
            }
        }
        for literal in body.iter().filter(|literal| literal.negated) {
            let variables = self.store.leaves(&[literal.term], Tag::Variable);
            let lone = variables.into_iter().find(|variable| uses[variable] == 1);
            let hidden = self
                .store
                .functor(literal.term)
                .map(|functor| self.store.symbols.flavour(functor))
                == Some(Flavour::Hidden);
            if let Some(variable) = lone.filter(|_| !hidden && self.notes.len() < NOTE_LIMIT) {
                let (atom, variable) = (self.spelled(literal.term), self.spelled(variable));
                let cause = format!("`not {atom}` holds if it is false for just one {variable}");
                let hint =
                    format!("to say \"for no {variable}\", write `forall({variable}, not {atom})`");
                self.notes.push(self.rules.locate(
                    Diagnostic::new(Severity::Note, cause).with_hint(hint),
                    self.place,
                ));
            }
        }
        Ok(body)
    }

    fn body(&mut self, term: Term, depth: usize) -> Lowered<Vec<Signed>> {
        if depth > NESTING_LIMIT {
            return Err(Diagnostic::error(format!(
                "goals nest more than {NESTING_LIMIT} deep"
            )));
        }
        let mut body = Vec::new();
        for part in conjuncts(self.store, term) {
            match self.store.functor(part) {
                None if part.is_variable() => {
                    body.push(Signed::positive(self.store.make(Functor::CALL, &[part])))
                }
                Some(Functor::CALL) => {
                    body.extend(self.body(self.store.argument(part, 0), depth + 1)?)
                }
                Some(Functor::NOT) => {
                    let inner = self.body(self.store.argument(part, 0), depth + 1)?;
                    body.push(Signed::negative(self.single(&inner)));
                }
                Some(Functor::FORALL) => body.push(self.forall(part, depth)?),
                Some(Functor::FINDALL) => body.push(self.findall(part, depth)?),
                _ => {
                    let atom = as_atom(self.store, part)
                        .ok_or_else(|| self.error(part, "is not a literal"))?;
                    body.push(Signed::positive(atom));
                }
            }
        }
        Ok(body)
    }

    /// One atom or constraint that means the same as a body.
    fn single(&mut self, body: &[Signed]) -> Term {
        match *body {
            [
                Signed {
                    term,
                    negated: false,
                },
            ] if self.store.functor(term) != Some(Functor::FINDALL) => term,
            _ => self.auxiliary(body, &[]),
        }
    }

    /// A hidden atom for a body, over its variables that are not `local`.
    fn auxiliary(&mut self, body: &[Signed], local: &[Term]) -> Term {
        let mut variables = variables_of(self.store, body);
        variables.retain(|variable| !local.contains(variable));
        self.rules
            .define(self.store, "o_goal", &variables, body, self.place)
    }

    /// `forall(X, G)` holds if there is no X for which G is false.
    fn forall(&mut self, term: Term, depth: usize) -> Lowered<Signed> {
        let (variable, goal) = self.store.sides(term);
        if !variable.is_variable() {
            let hint =
                "for Prolog's `forall(C, G)`, write a rule `bad :- C, not G.` and call `not bad`";
            return Err(self
                .error(variable, "is not a variable, which `forall` takes first")
                .with_hint(hint));
        }
        let exception = match *self.body(goal, depth + 1)? {
            [literal] if literal.negated => literal.flipped(),
            ref body => Signed::negative(self.single(body)),
        };
        Ok(Signed::negative(self.auxiliary(&[exception], &[variable])))
    }

    fn findall(&mut self, term: Term, depth: usize) -> Lowered<Signed> {
        let [template, goal, list] = [0, 1, 2].map(|position| self.store.argument(term, position));
        let goal = match *self.body(goal, depth + 1)? {
            [
                Signed {
                    term,
                    negated: false,
                },
            ] if self
                .store
                .functor(term)
                .is_some_and(|functor| !functor.is_builtin()) =>
            {
                term
            }
            ref body => self.auxiliary(body, &[]),
        };
        Ok(Signed::positive(
            self.store.make(Functor::FINDALL, &[template, goal, list]),
        ))
    }

    /// Lets each instance be true or false, by an even loop with a hidden partner.
    pub fn abducible(&mut self, term: Term) -> Lowered<()> {
        let (atom, functor) = self.head(term)?;
        let variables = self.store.leaves(&[atom], Tag::Variable);
        let stem = format!("o_not_{}", self.store.symbols.name(functor));
        let partner = self.rules.define(
            self.store,
            &stem,
            &variables,
            &[Signed::negative(atom)],
            self.place,
        );
        if let Some(functor) = self.store.functor(partner) {
            self.rules.predicate_mut(functor).is_partner = true;
        }
        self.rules
            .add(self.store, atom, &[Signed::negative(partner)], self.place);
        Ok(())
    }

    fn unnegated(&self, term: Term) -> Signed {
        match self.store.functor(term) {
            Some(Functor::NOT) => Signed::negative(self.store.argument(term, 0)),
            _ => Signed::positive(term),
        }
    }

    /// The predicate that `p/2` or `-p/2` names.
    fn indicated(&mut self, term: Term) -> Lowered<Functor> {
        if self.store.functor(term) == Some(Functor::DIVIDE)
            && let (name, arity) = self.store.sides(term)
            && let Some(Ok(arity)) = arity.as_integer().map(u32::try_from)
            && let Ok((_, functor)) = self.head(name)
            && self.store.symbols.arity(functor) == 0
        {
            let symbols = &mut self.store.symbols;
            let name = symbols.name(functor).to_owned();
            return Ok(symbols.intern(&name, arity as usize, symbols.flavour(functor)));
        }
        Err(self.error(term, "is not a name and an arity, as in `p/2`"))
    }

    pub fn show(&mut self, term: Term) -> Lowered<()> {
        let Signed { term, negated } = self.unnegated(term);
        let functor = self.indicated(term)?;
        let shown = &mut self.rules.predicate_mut(functor).shown;
        *shown = [shown[0] || !negated, true];
        self.rules.has_show = true;
        Ok(())
    }

    pub fn table(&mut self, term: Term) -> Lowered<()> {
        let functor = self.indicated(term)?;
        self.rules.predicate_mut(functor).is_tabled = true;
        Ok(())
    }

    pub fn wording(&mut self, term: Term) -> Lowered<()> {
        let sides =
            (self.store.functor(term) == Some(Functor::WORDING)).then(|| self.store.sides(term));
        let parts = sides.and_then(|(literal, text)| {
            Some((literal, constant_name(self.store, text)?.to_owned()))
        });
        let (literal, text) =
            parts.ok_or_else(|| Diagnostic::error("expected `#pred literal :: 'wording'.`"))?;
        let Signed { term, negated } = self.unnegated(literal);
        let (atom, functor) = self.head(term)?;
        let mut variables = self.statement.variables.clone();
        let mut arguments = self.store.arguments(atom).to_vec();
        for argument in &mut arguments {
            // The older form writes a variable as a quoted atom.
            let mentioned = |name: &&str| {
                [')', ':']
                    .iter()
                    .any(|end| text.contains(&format!("@({name}{end}")))
            };
            if let Some(name) = constant_name(self.store, *argument)
                .filter(mentioned)
                .map(String::from)
            {
                *argument = self.store.fresh(Tag::Variable);
                variables.push((name, *argument));
            }
        }
        let atom = self.store.make(functor, &arguments);
        let (mut numbering, mut pattern) = (Numbering::new(), Vec::new());
        self.store.compile(atom, &mut numbering, &mut pattern);
        let mut names = vec![String::new(); numbering.len()];
        for (name, variable) in variables {
            if let Some(&slot) = numbering.get(&variable) {
                names[slot as usize] = name;
            }
        }
        self.rules
            .wordings
            .entry((functor, negated))
            .or_default()
            .push(Wording {
                pattern,
                names,
                text,
            });
        Ok(())
    }
}

/// The name of a resolved term that is a constant.
pub fn constant_name(store: &Store, term: Term) -> Option<&str> {
    let functor = store
        .functor(term)
        .filter(|&functor| store.symbols.arity(functor) == 0)?;
    Some(store.symbols.name(functor))
}
