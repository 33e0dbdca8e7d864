//! Evaluates a set for each of its groups.
//!
//! A set whose elements are complete is evaluated once a group, and its result stands directly
//! for the literals of its translation. One whose elements grow with its own component is *open*:
//! each group is probed whenever it gains an element, to see whether it can hold by now, and is
//! translated when the component is finished.

use super::Engine;
use super::formula::{Formula, Truth, negation};
use super::gather::Gathered;
use super::query::Query;
use super::tally::{Certain, Tally};
use super::task::Task;
use crate::join::read;
use crate::plan::Condition;
use crate::rule::{self, Aggregate, Effect, Element, Function, Head, Rule, Set, SetKind, Sign};
use crate::source::{Message, Outcome};
use crate::store::{Status, Symbol};
use crate::term::{Term, Variable, overflow};
use cardinal_formats::{Atom, Literal};
use hashbrown::HashSet;

/// A longer conjunction gets an atom of its own if several rules may read it.
const INLINE_LIMIT: usize = 3;

/// Why a group is evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To learn whether it can hold, while its elements may still grow.
    Probe,
    Translate,
}

/// The queries of one element.
#[derive(Debug, Default)]
pub struct Queries {
    pub condition: Option<Query>,
    pub consequents: Vec<Option<Query>>,
}

/// A set, and how far it has been evaluated.
#[derive(Debug)]
pub struct SetTask {
    pub set: Set,
    pub queries: Vec<Queries>,
    /// Whether a positive atom in it is in a loop with it.
    is_open: bool,
    /// Whether every atom in it is complete.
    pub settled: bool,
    groups_seen: u32,
    /// How many instances a group took, on average, when it last ran.
    pub effort: u64,
    /// Find the groups that have gained an element.
    watchers: Option<Vec<Task>>,
    /// The atoms of the group at hand that are in a loop with the set.
    pub recursive: HashSet<Atom>,
    pub gathered: Gathered,
    pub body: Vec<Literal>,
}

impl SetTask {
    /// A set that has seen no group.
    pub fn new(set: Set) -> Self {
        let has = |test| set.elements.iter().flat_map(Element::literals).any(test);
        let tests: [fn(&rule::Literal) -> bool; 2] =
            [rule::Literal::is_recursive, rule::Literal::is_open];
        let [is_open, is_unsettled] = tests.map(has);
        let queries = |element: &Element| Queries {
            condition: None,
            consequents: element.consequents.iter().map(|_| None).collect(),
        };
        Self {
            queries: set.elements.iter().map(queries).collect(),
            is_open,
            settled: !is_unsettled,
            set,
            groups_seen: 0,
            effort: 0,
            watchers: None,
            recursive: HashSet::new(),
            gathered: Gathered::default(),
            body: Vec::new(),
        }
    }

    /// Evaluates the groups that are new or have changed.
    pub fn advance(&mut self, engine: &mut Engine) -> Outcome {
        let mut groups = if self.is_open {
            self.changed_groups(engine)?
        } else {
            Vec::new()
        };
        let count = engine.store.relation(self.set.groups).len();
        groups.extend(self.groups_seen..count);
        self.groups_seen = count;
        let before = engine.instances;
        self.evaluate(
            &groups,
            if self.is_open {
                Purpose::Probe
            } else {
                Purpose::Translate
            },
            engine,
        )?;
        self.effort = (engine.instances - before)
            .checked_div(groups.len() as u64)
            .unwrap_or(self.effort);
        Ok(())
    }

    /// Translates an open set, now that its component is complete.
    pub fn finish(mut self, engine: &mut Engine) -> Outcome {
        let groups: Vec<_> = (0..self.groups_seen).filter(|_| self.is_open).collect();
        self.evaluate(&groups, Purpose::Translate, engine)
    }

    fn changed_groups(&mut self, engine: &mut Engine) -> Outcome<Vec<u32>> {
        let set = &self.set;
        let watchers = self.watchers.get_or_insert_with(|| {
            let columns = engine.store.relation(set.groups).arity();
            let rules = set
                .elements
                .iter()
                .flat_map(|element| watching_rules(set, columns, element));
            rules
                .map(|rule| Task::from_now(rule, &engine.store))
                .collect()
        });
        let mut changed = Vec::new();
        for watcher in watchers {
            watcher.advance(engine, &mut |engine, _, query| {
                while engine.next_instance(query, &mut self.body)? {
                    let group = engine
                        .store
                        .relation(set.groups)
                        .find(read(&query.machine.frame, &query.plan.terms));
                    changed.extend(group.filter(|&group| group < self.groups_seen));
                }
                Ok(())
            })?;
        }
        changed.sort_unstable();
        changed.dedup();
        Ok(changed)
    }

    fn evaluate(&mut self, groups: &[u32], purpose: Purpose, engine: &mut Engine) -> Outcome {
        if groups.is_empty() {
            return Ok(());
        }
        engine.announce(100.0 * groups.len() as f64);
        for (element, queries) in self.set.elements.iter().zip(&mut self.queries) {
            engine.prepare(&mut queries.condition, &element.condition, None);
            for (rule, kept) in element.consequents.iter().zip(&mut queries.consequents) {
                engine.prepare(kept, rule, None);
            }
        }
        let kind = self.set.kind.clone();
        let (mut group, mut certain) = (Vec::new(), None);
        for &row in groups {
            engine.check([self.set.results])?;
            let columns = engine.store.relation(self.set.groups).row(row);
            // Groups that differ only in their bounds have the same elements.
            certain = certain.filter(|_| group[..self.set.keys] == columns[..self.set.keys]);
            group.clear();
            group.extend_from_slice(columns);
            if self.is_open && self.is_decided(&group, purpose, engine) {
                continue;
            }
            match &kind {
                SetKind::Aggregate(aggregate) => {
                    let sum = certain.map_or_else(|| self.gather(aggregate, &group, engine), Ok)?;
                    certain = Some(sum);
                    self.aggregate(aggregate, sum, &group, purpose, engine)?;
                }
                SetKind::Conjunction => self.conjunction(&group, purpose, engine)?,
                SetKind::Disjunction => self.disjunction(row, &group, engine)?,
            }
        }
        Ok(())
    }

    /// Whether evaluating a group of an open set could tell nothing new.
    fn is_decided(&self, group: &[Symbol], purpose: Purpose, engine: &Engine) -> bool {
        let results = engine.store.relation(self.set.results);
        if results.arity() != group.len() {
            return false;
        }
        match (results.find(group.iter().copied()), purpose) {
            (found, Purpose::Probe) => found.is_some(),
            (found, Purpose::Translate) => {
                found.is_none_or(|row| results.status(row) == Status::Fact)
            }
        }
    }

    /// Joins the elements of an aggregate, and returns what the certain tuples give.
    fn gather(
        &mut self,
        aggregate: &Aggregate,
        group: &[Symbol],
        engine: &mut Engine,
    ) -> Outcome<Certain> {
        let mut certain = Certain::new(aggregate.function);
        self.gathered.clear();
        self.recursive.clear();
        for query in self
            .queries
            .iter_mut()
            .flat_map(|queries| &mut queries.condition)
        {
            query
                .machine
                .restart(group[..self.set.keys].iter().copied());
            if aggregate.distinct && aggregate.function.counts() && query.plan.conditions.is_empty()
            {
                let mut count = 0;
                engine.run(query, |_| {
                    count += 1;
                    true
                })?;
                certain.sum += i128::from(count);
                engine.instances += count;
                continue;
            }
            while engine.next_instance(query, &mut self.body)? {
                let tuple = read(&query.machine.frame, &query.plan.terms);
                let weight = tuple.clone().next();
                if !aggregate.function.accepts(weight, &engine.store.symbols) {
                    let span = self.set.span;
                    engine.warnings.once(span, || {
                        Message::at(
                            span,
                            "some tuples are ignored: they lack a weight of the right kind",
                        )
                    });
                    continue;
                }
                let weight = weight.unwrap_or_default();
                if aggregate.distinct && !self.body.is_empty() {
                    self.gathered.add_distinct(weight, &self.body);
                } else if aggregate.distinct || self.gathered.add(tuple, &self.body) {
                    certain.add(weight, &engine.store.symbols);
                }
                if self.is_open && aggregate.sign == Sign::Positive {
                    note_recursive(query, engine, &mut self.recursive);
                }
            }
        }
        self.gathered.finish();
        Ok(certain)
    }

    fn aggregate(
        &self,
        aggregate: &Aggregate,
        certain: Certain,
        group: &[Symbol],
        purpose: Purpose,
        engine: &mut Engine,
    ) -> Outcome {
        let tally = Tally::new(certain, &self.gathered, &engine.store.symbols);
        let mut formula = Formula::new(&tally, &self.recursive, self.settled)
            .map_err(|_| overflow(self.set.span))?;
        if aggregate.assigns {
            let mut result = [group, &[Symbol::ABSENT]].concat();
            for value in tally.values(&engine.control)?.into_iter().rev() {
                engine.check([self.set.results])?;
                let term = tally.term(value, &mut engine.store.symbols);
                result[group.len()] = term.ok_or_else(|| overflow(self.set.span))?;
                if purpose == Purpose::Probe {
                    engine.allow(self.set.results, result.iter().copied());
                } else {
                    let truth = formula.within(&[(value, value)], &mut engine.writer);
                    self.define(&result, truth, engine);
                }
            }
            return Ok(());
        }
        let bounds = &group[self.set.keys..];
        let allowed = tally.allowed(&aggregate.guards, bounds, &engine.store.symbols);
        if purpose == Purpose::Probe {
            // Under a negation, the aggregate needs no support: it may rest on its own consequences.
            match (
                aggregate.sign,
                tally.holds_for_good(aggregate, bounds, &engine.store.symbols),
            ) {
                (Sign::Negative, true) => {}
                (_, true) => engine.assert_fact(self.set.results, group.iter().copied()),
                (Sign::Positive, _) if allowed.is_empty() => {}
                _ => _ = engine.allow(self.set.results, group.iter().copied()),
            }
            return Ok(());
        }
        let writer = &mut engine.writer;
        let truth = match aggregate.sign {
            Sign::Negative if self.is_open || aggregate.function == Function::Cardinality => {
                negation(formula.within(&allowed, writer), self.settled, writer)
            }
            Sign::Negative => formula.within(&tally.complement(&allowed), writer),
            Sign::Double if self.is_open => {
                let fails = negation(formula.within(&allowed, writer), false, writer);
                negation(fails, false, writer)
            }
            _ => formula.within(&allowed, writer),
        };
        self.define(group, truth, engine);
        Ok(())
    }

    /// Says when a result holds.
    pub fn define(&self, result: &[Symbol], truth: Truth, engine: &mut Engine) {
        let Some(mut literals) = truth else {
            return;
        };
        let results = engine.store.relation_mut(self.set.results);
        if self.is_open {
            if let Some(atom) = results
                .find(result.iter().copied())
                .and_then(|row| results.status(row).atom())
            {
                engine.writer.rule(&[atom], &literals);
            }
            return;
        }
        if literals.len() > INLINE_LIMIT && !self.set.used_once {
            literals = vec![engine.writer.all(&literals)];
        }
        let (row, _) = results.insert(result.iter().copied());
        results.set_status(row, engine.writer.status_of(&literals));
    }
}

/// Notes the atoms of the instance at hand that are in a loop with its set.
pub fn note_recursive(query: &Query, engine: &Engine, recursive: &mut HashSet<Atom>) {
    for condition in &query.plan.conditions {
        if let Condition::Holds {
            predicate,
            row,
            is_recursive: true,
        } = *condition
        {
            recursive.extend(
                engine
                    .store
                    .relation(predicate)
                    .status(query.machine.frame[row as usize].0)
                    .atom(),
            );
        }
    }
}

/// Rules whose instances name the groups in which an element has an instance. A conjunction can
/// only come to hold through its consequents, so it is those that are watched.
fn watching_rules(set: &Set, columns: usize, element: &Element) -> Vec<Rule> {
    let condition = &element.condition;
    let first_free = condition.variables.len() as u32;
    let guards = (first_free..).take(columns - set.keys);
    let group: Vec<_> = (0..set.keys as u32).chain(guards).map(Variable).collect();
    let group = rule::Atom::over(set.groups, &group);
    let watch = |mut more: Vec<rule::Literal>| {
        more.push(rule::Literal::signed(Sign::Positive, group.clone()));
        let head = Head::of_terms(Effect::Collect, group.arguments.clone());
        Rule::new(
            set.origin,
            &[],
            head,
            [condition.body.clone(), more].concat(),
        )
    };
    if matches!(set.kind, SetKind::Aggregate(_)) {
        return vec![watch(Vec::new())];
    }
    let with_consequent = |consequent: &Rule| {
        let mut body = consequent.body.clone();
        for term in body.iter_mut().flat_map(rule::Literal::terms_mut) {
            term.rename(
                &mut |variable| match condition.head.terms.get(variable.index()) {
                    Some(Term::Variable(shared)) => *shared,
                    _ => Variable(first_free + variable.0),
                },
            );
        }
        watch(body)
    };
    element.consequents.iter().map(with_consequent).collect()
}
