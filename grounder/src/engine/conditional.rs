//! Translates conditional literals, in bodies and in heads.

use super::Engine;
use super::gather::Entry;
use super::query::Query;
use super::set::{Purpose, Queries, SetTask, note_recursive};
use super::writer::Writer;
use crate::join::read;
use crate::rule::{Literal as BodyLiteral, SetKind};
use crate::source::Outcome;
use crate::store::Symbol;
use cardinal_formats::{Atom, Literal};

/// What one element of a conditional head says under one condition.
struct Alternative {
    /// `None` if the condition is true.
    condition: Option<Literal>,
    atoms: Vec<Atom>,
    /// Literals that must not hold.
    forbidden: Vec<Literal>,
}

impl SetTask {
    /// Gathers the conditions of an element, by the values that its consequents are given.
    /// Returns false, without the rest, at a true condition of a conjunction that has no consequent.
    fn gather_conditions(
        &mut self,
        element: usize,
        group: &[Symbol],
        engine: &mut Engine,
    ) -> Outcome<bool> {
        self.gathered.clear();
        self.recursive.clear();
        let Queries {
            condition,
            consequents,
        } = &mut self.queries[element];
        let (mut body, mut ways) = (Vec::new(), Vec::new());
        if let Some(query) = condition {
            query.machine.restart(group.iter().copied());
            while engine.next_instance(query, &mut self.body)? {
                let given = read(&query.machine.frame, &query.plan.terms);
                if self.body.is_empty() && matches!(self.set.kind, SetKind::Conjunction) {
                    if find_ways(consequents, given.clone(), &mut body, &mut ways, engine)? {
                        continue;
                    }
                    if ways.is_empty() {
                        return Ok(false);
                    }
                }
                self.gathered.add(given, &self.body);
                note_recursive(query, engine, &mut self.recursive);
            }
        }
        self.gathered.finish();
        Ok(true)
    }

    /// Evaluates one group of a conditional literal in a body.
    pub fn conjunction(
        &mut self,
        group: &[Symbol],
        purpose: Purpose,
        engine: &mut Engine,
    ) -> Outcome {
        let (mut conjunction, mut ways) = (Vec::new(), Vec::new());
        let mut is_certain = true;
        for element in 0..self.queries.len() {
            if !self.gather_conditions(element, group, engine)? {
                return Ok(());
            }
            is_certain &= !self.set.elements[element]
                .condition
                .body
                .iter()
                .any(BodyLiteral::is_recursive);
            for (given, entries) in self.gathered.tuples() {
                let consequents = &mut self.queries[element].consequents;
                if find_ways(
                    consequents,
                    given.iter().copied(),
                    &mut self.body,
                    &mut ways,
                    engine,
                )? {
                    continue;
                }
                is_certain = false;
                if purpose == Purpose::Translate {
                    self.implications(entries, &ways, &mut conjunction, &mut engine.writer);
                }
            }
        }
        match purpose {
            Purpose::Translate => self.define(group, Some(conjunction), engine),
            Purpose::Probe if is_certain => {
                engine.assert_fact(self.set.results, group.iter().copied())
            }
            Purpose::Probe => _ = engine.allow(self.set.results, group.iter().copied()),
        }
        Ok(())
    }

    /// Adds, for each condition, the literal that says that it implies one of the `ways`.
    fn implications(
        &self,
        entries: &[Entry],
        ways: &[Literal],
        conjunction: &mut Vec<Literal>,
        writer: &mut Writer,
    ) {
        let consequent = (!ways.is_empty()).then(|| writer.any(ways));
        conjunction.extend(consequent.filter(|_| entries.is_empty()));
        for entry in entries {
            let condition = self.gathered.condition(entry);
            let holds = writer.all(condition);
            let fails = writer.not(holds, self.settled);
            let is_recursive = |literal: &&Literal| {
                literal.is_positive() && self.recursive.contains(&literal.atom())
            };
            conjunction.push(match consequent {
                None => fails,
                Some(consequent) if !condition.iter().any(|literal| is_recursive(&literal)) => {
                    writer.any(&[consequent, fails])
                }
                Some(consequent) => {
                    // The implication also holds in each subset of the model that lacks part of
                    // the condition, provided that the model itself has the consequent.
                    let implication = writer.atom();
                    let lacking = writer.not(consequent, false);
                    let in_model = writer.not(lacking, false);
                    writer.rule(&[implication], &[consequent]);
                    writer.rule(&[implication], &[fails]);
                    for literal in condition.iter().filter(is_recursive) {
                        writer.rule(&[implication, literal.atom()], &[in_model]);
                    }
                    implication.positive()
                }
            });
        }
    }

    /// Writes the rule for one group of a conditional head.
    pub fn disjunction(&mut self, row: u32, group: &[Symbol], engine: &mut Engine) -> Outcome {
        let mut alternatives = Vec::new();
        for element in 0..self.queries.len() {
            self.gather_conditions(element, group, engine)?;
            'tuples: for (given, entries) in self.gathered.tuples() {
                let (mut atoms, mut forbidden) = (Vec::new(), Vec::new());
                let rules = self.set.elements[element].consequents.iter();
                for (rule, query) in
                    rules.zip(self.queries[element].consequents.iter_mut().flatten())
                {
                    query.machine.restart(given.iter().copied());
                    while engine.next_instance(query, &mut self.body)? {
                        match rule.head.atoms.first() {
                            Some(atom) => atoms.extend(engine.allow(
                                atom.predicate,
                                read(&query.machine.frame, &query.plan.atoms[0]),
                            )),
                            None if self.body.is_empty() => continue 'tuples,
                            None => forbidden.push(engine.writer.all(&self.body)),
                        }
                    }
                }
                if entries.is_empty() && atoms.is_empty() && forbidden.is_empty() {
                    return Ok(());
                }
                let condition = (!entries.is_empty())
                    .then(|| self.gathered.literal(entries, &mut engine.writer));
                alternatives.push(Alternative {
                    condition,
                    atoms,
                    forbidden,
                });
            }
        }
        let head: Vec<_> = alternatives
            .iter()
            .map(|alternative| alternative.atom(&mut engine.writer))
            .collect();
        self.body.clear();
        engine.writer.expand(
            engine.store.relation(self.set.groups).status(row),
            &mut self.body,
        );
        engine.writer.rule(&head, &self.body);
        Ok(())
    }
}

/// Finds the literals of which one must hold. Returns whether one is certain.
fn find_ways(
    consequents: &mut [Option<Query>],
    given: impl Iterator<Item = Symbol> + Clone,
    body: &mut Vec<Literal>,
    ways: &mut Vec<Literal>,
    engine: &mut Engine,
) -> Outcome<bool> {
    ways.clear();
    for query in consequents.iter_mut().flatten() {
        query.machine.restart(given.clone());
        while engine.next_instance(query, body)? {
            if body.is_empty() {
                return Ok(true);
            }
            ways.push(engine.writer.all(body));
        }
    }
    Ok(false)
}

impl Alternative {
    /// The atom that stands for it in the disjunction, defined as gringo does.
    fn atom(&self, writer: &mut Writer) -> Atom {
        if let (None, [only], []) = (self.condition, &self.atoms[..], &self.forbidden[..]) {
            return *only;
        }
        let chosen = writer.atom();
        let applies: Vec<_> = self
            .condition
            .into_iter()
            .chain([chosen.positive()])
            .collect();
        let mut holds: Vec<_> = self.condition.into_iter().collect();
        for &atom in &self.atoms {
            writer.rule(&[atom], &applies);
            holds.push(atom.positive());
        }
        for &literal in &self.forbidden {
            writer.constraint(&[&applies[..], &[literal]].concat());
            holds.push(writer.not(literal, false));
        }
        writer.rule(&[chosen], &holds);
        if let Some(condition) = self.condition {
            writer.constraint(&[chosen.positive(), !condition]);
        }
        chosen
    }
}
