//! Turns the instances of a rule into rows and ground statements.

use super::Engine;
use super::query::Query;
use crate::join::{poll, read};
use crate::rule::{Effect, Rule};
use crate::source::{Message, Outcome};
use crate::store::{Parts, Predicate, Relation, Status, Symbol};
use cardinal_formats::{Atom, ExternalValue, Literal, Modifier, Statement};

/// How many words of facts are gathered before they are inserted together.
const FACT_BATCH: usize = 1 << 12;

impl Engine {
    /// Takes every instance of a query.
    pub fn emit(&mut self, rule: &Rule, query: &mut Query) -> Outcome {
        if let [atom] = &rule.head.atoms[..]
            && rule.derives_one_atom()
            && query.plan.conditions.is_empty()
            && self.store.relation(atom.predicate).takes_plain_facts()
        {
            return self.emit_facts(atom.predicate, query);
        }
        let (mut head, mut body) = std::mem::take(&mut self.buffers);
        while self.next_instance(query, &mut body)? {
            self.emit_instance(rule, query, &mut head, &body);
            if self.instances.is_multiple_of(1024) {
                self.check(rule.head.atoms.iter().map(|atom| atom.predicate))?;
            }
        }
        self.buffers = (head, body);
        self.check(rule.head.atoms.iter().map(|atom| atom.predicate))
    }

    /// Fails if the work is to stop, or has reached a limit.
    pub fn check(&self, growing: impl IntoIterator<Item = Predicate>) -> Outcome {
        if growing
            .into_iter()
            .any(|predicate| self.store.relation(predicate).len() > Relation::LIMIT)
        {
            return Err(Message::general(format!(
                "more than {} atoms of one predicate",
                Relation::LIMIT
            ))
            .into());
        }
        self.writer.check()?;
        poll(&self.control)
    }

    /// Inserts the facts that a query has left.
    pub fn insert_facts(&mut self, predicate: Predicate, query: &mut Query) -> Outcome {
        let mut tuples = std::mem::take(&mut self.tuples);
        let slots = std::mem::take(&mut query.plan.atoms[0]);
        let mut has_more = true;
        while has_more {
            tuples.clear();
            has_more = self.run(query, |frame| {
                tuples.extend(read(frame, &slots));
                tuples.len() < FACT_BATCH
            })?;
            self.instances += (tuples.len() / slots.len()) as u64;
            self.store.relation_mut(predicate).add_facts(&tuples);
            self.check([predicate])?;
        }
        (self.tuples, query.plan.atoms[0]) = (tuples, slots);
        Ok(())
    }

    #[inline(always)]
    fn emit_instance(
        &mut self,
        rule: &Rule,
        query: &Query,
        head: &mut Vec<Atom>,
        body: &[Literal],
    ) {
        let frame = &query.machine.frame[..];
        let atoms = rule.head.atoms.iter().zip(&query.plan.atoms);
        let mut atoms = atoms.map(|(atom, slots)| (atom.predicate, read(frame, slots)));
        match (rule.head.effect, atoms.len()) {
            (Effect::Derive, 0) => self.writer.constraint(body),
            (Effect::Derive | Effect::Collect, 1) if body.is_empty() => {
                atoms.for_each(|(predicate, tuple)| self.assert_fact(predicate, tuple));
            }
            (Effect::Derive, 1) => {
                if let Some(atom) = atoms
                    .next()
                    .and_then(|(predicate, tuple)| self.allow(predicate, tuple))
                {
                    self.writer.rule(&[atom], body);
                }
            }
            (Effect::Derive, count) => {
                // A fact among the atoms satisfies the rule, and then no other may become possible.
                head.clear();
                for (predicate, tuple) in atoms.clone() {
                    let relation = self.store.relation(predicate);
                    match relation.find(tuple).map(|row| relation.status(row)) {
                        Some(Status::Fact) => return,
                        status => head.extend(status.and_then(Status::atom)),
                    }
                }
                if head.len() < count {
                    head.clear();
                    head.extend(
                        atoms.filter_map(|(predicate, tuple)| self.allow(predicate, tuple)),
                    );
                }
                self.writer.rule(head, body);
            }
            (Effect::Choose | Effect::Free, _) => {
                if let Some(atom) = atoms
                    .next()
                    .and_then(|(predicate, tuple)| self.allow(predicate, tuple))
                {
                    self.writer.choose(atom, body);
                }
            }
            _ => self.emit_directive(rule, query, body),
        }
    }

    /// Makes an atom possible, and returns its number unless it is a fact.
    #[inline]
    pub fn allow(
        &mut self,
        predicate: Predicate,
        tuple: impl Iterator<Item = Symbol> + Clone,
    ) -> Option<Atom> {
        let relation = self.store.relation_mut(predicate);
        let (row, is_new) = relation.insert(tuple);
        if !is_new {
            return relation.status(row).atom();
        }
        let atom = relation.promised(row).unwrap_or_else(|| self.writer.atom());
        relation.set_status(row, Status::Literal(atom.positive()));
        Some(atom)
    }

    /// Makes an atom a fact. If rules already name it, the solver is told so too.
    pub fn assert_fact(
        &mut self,
        predicate: Predicate,
        tuple: impl Iterator<Item = Symbol> + Clone,
    ) {
        let relation = self.store.relation_mut(predicate);
        let (row, is_new) = relation.insert(tuple);
        let named = if is_new {
            relation.promised(row)
        } else {
            relation.status(row).atom()
        };
        if let Some(atom) = named {
            relation.set_status(row, Status::Fact);
            self.writer.rule(&[atom], &[]);
        }
    }

    fn emit_directive(&mut self, rule: &Rule, query: &Query, body: &[Literal]) {
        let frame = &query.machine.frame[..];
        let terms = read(frame, &query.plan.terms);
        let term = |position: usize| frame[query.plan.terms[position] as usize];
        let allow = |engine: &mut Self| {
            engine.allow(
                rule.head.atoms[0].predicate,
                read(frame, &query.plan.atoms[0]),
            )
        };
        match rule.head.effect {
            Effect::Minimize
                if terms
                    .clone()
                    .take(2)
                    .all(|term| self.store.symbols.as_integer(term).is_some()) =>
            {
                self.costs.add(terms, body);
            }
            Effect::Minimize => self.ignore("a weight or a priority is not an integer"),
            Effect::Show => _ = self.shown_terms.add(terms, body),
            Effect::External => match self.keyword(term(0), &EXTERNAL_VALUES) {
                Some(value) => allow(self)
                    .into_iter()
                    .for_each(|atom| self.writer.add(Statement::External { atom, value }, 1)),
                None => {
                    self.ignore("the value of an external atom is not true, false, free or release")
                }
            },
            Effect::Project => allow(self)
                .into_iter()
                .for_each(|atom| self.writer.add(Statement::Project(&[atom]), 1)),
            Effect::Heuristic => {
                let atom = allow(self);
                self.emit_heuristic(atom, [0, 1, 2].map(term), body);
            }
            Effect::Edge => {
                let [from, to] = [0, 1].map(|end| self.nodes.insert([term(end)].into_iter()).0);
                self.writer.add(
                    Statement::Edge {
                        from,
                        to,
                        condition: body,
                    },
                    body.len(),
                );
            }
            _ => _ = allow(self),
        }
    }

    fn emit_heuristic(
        &mut self,
        atom: Option<Atom>,
        [bias, priority, modifier]: [Symbol; 3],
        condition: &[Literal],
    ) {
        let bias = self
            .store
            .symbols
            .as_integer(bias)
            .and_then(|bias| i32::try_from(bias).ok());
        let priority = self
            .store
            .symbols
            .as_integer(priority)
            .and_then(|priority| u32::try_from(priority).ok());
        match (atom, bias.zip(priority), self.keyword(modifier, &MODIFIERS)) {
            (_, None, _) => {
                self.ignore("a heuristic needs a 32-bit value, and a priority that is not negative")
            }
            (_, _, None) => {
                self.ignore("a modifier is not level, sign, factor, init, true or false")
            }
            (Some(atom), Some((bias, priority)), Some(modifier)) => {
                self.writer.add(
                    Statement::Heuristic {
                        atom,
                        modifier,
                        bias,
                        priority,
                        condition,
                    },
                    condition.len(),
                );
            }
            (None, ..) => {}
        }
    }

    fn keyword<T: Copy>(&self, symbol: Symbol, meanings: &[(&str, T)]) -> Option<T> {
        let Parts::Function(functor, []) = self.store.symbols.parts(symbol) else {
            return None;
        };
        let name = self.store.symbols.name(functor);
        let found = meanings
            .iter()
            .find(|(word, _)| *word == name && !functor.is_negative());
        found.map(|&(_, meaning)| meaning)
    }

    /// Warns that an instance of the current statement means nothing.
    fn ignore(&mut self, why: &str) {
        if let Some(span) = self.current_span() {
            self.warnings.once(span, || {
                Message::at(span, format!("some instances are ignored: {why}"))
            });
        }
    }
}

const EXTERNAL_VALUES: [(&str, ExternalValue); 4] = [
    ("false", ExternalValue::False),
    ("true", ExternalValue::True),
    ("free", ExternalValue::Free),
    ("release", ExternalValue::Release),
];

const MODIFIERS: [(&str, Modifier); 6] = [
    ("level", Modifier::Level),
    ("sign", Modifier::Sign),
    ("factor", Modifier::Factor),
    ("init", Modifier::Init),
    ("true", Modifier::True),
    ("false", Modifier::False),
];
