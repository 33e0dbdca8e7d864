//! A plan together with its machine, and the literals of each instance that it finds.

use super::Engine;
use crate::join::{Machine, read, update_views};
use crate::plan::{Condition, Plan};
use crate::rule::Rule;
use crate::source::Outcome;
use crate::store::{Status, Symbol};
use crate::term::undefined;
use cardinal_formats::Literal;

/// A join that is ready to run.
#[derive(Debug)]
pub struct Query {
    pub plan: Plan,
    pub machine: Machine,
}

impl Query {
    /// How many steps it should take on its windows. A plan is costed on whole relations.
    #[inline]
    pub fn expected_work(&self) -> f64 {
        let windows = self
            .machine
            .windows
            .iter()
            .filter(|window| window.start > 0);
        let share = |window: &std::ops::Range<u32>| window.len() as f64 / f64::from(window.end);
        self.plan.cost * windows.map(share).product::<f64>()
    }
}

impl Engine {
    /// Plans a rule, unless the query that was kept still serves, and brings its views up to date.
    pub fn prepare<'q>(
        &mut self,
        kept: &'q mut Option<Query>,
        rule: &Rule,
        first: Option<usize>,
    ) -> &'q mut Query {
        kept.take_if(|query| query.plan.is_stale(&self.store));
        let query = kept.get_or_insert_with(|| {
            let plan = Plan::new(rule, first, &mut self.store, &mut self.statistics);
            let machine = Machine::new(&plan, rule.body.len());
            Query { plan, machine }
        });
        update_views(&query.plan, &mut self.store, &mut self.scratch);
        query.machine.restart([]);
        query
    }

    /// Runs a query until `accept` returns false. Returns whether that happened.
    #[inline]
    pub fn run(
        &mut self,
        query: &mut Query,
        accept: impl FnMut(&[Symbol]) -> bool,
    ) -> Outcome<bool> {
        let (relations, symbols) = (&self.store.relations, &mut self.store.symbols);
        let outcome = query
            .machine
            .run(&query.plan, relations, symbols, &self.control, accept);
        if !matches!(outcome, Ok(true)) && !query.machine.undefined.is_empty() {
            self.warn_of_undefined(&mut query.machine);
        }
        outcome
    }

    /// Finds the next instance whose body can hold, and leaves its literals in `body`.
    #[inline]
    pub fn next_instance(&mut self, query: &mut Query, body: &mut Vec<Literal>) -> Outcome<bool> {
        while self.step(query)? {
            if self.read_conditions(query, body) {
                self.instances += 1;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// One copy of the machine serves every caller that takes an instance at a time.
    #[inline(never)]
    fn step(&mut self, query: &mut Query) -> Outcome<bool> {
        self.run(query, |_| false)
    }

    /// Returns false if a literal is known to fail.
    #[inline(always)]
    fn read_conditions(&mut self, query: &Query, body: &mut Vec<Literal>) -> bool {
        let frame = &query.machine.frame[..];
        body.clear();
        for condition in &query.plan.conditions {
            match *condition {
                Condition::Holds { predicate, row, .. } => {
                    let status = self.store.relation(predicate).status(frame[row as usize].0);
                    self.writer.expand(status, body);
                }
                Condition::Fails { row, .. } if frame[row as usize] == Symbol::ABSENT => {}
                Condition::Fails { predicate, row } => {
                    match self.store.relation(predicate).status(frame[row as usize].0) {
                        Status::Literal(literal) => body.push(!literal),
                        _ => return false,
                    }
                }
                Condition::Open {
                    predicate,
                    ref tuple,
                    is_double,
                } => {
                    let relation = self.store.relation_mut(predicate);
                    let negation = match relation
                        .find(read(frame, tuple))
                        .map(|row| relation.status(row))
                    {
                        Some(Status::Literal(literal)) => !literal,
                        Some(_) if is_double => continue,
                        Some(_) => return false,
                        None => relation
                            .promise(read(frame, tuple), || self.writer.atom())
                            .negative(),
                    };
                    body.push(if is_double {
                        self.writer.not(negation, false)
                    } else {
                        negation
                    });
                }
            }
        }
        true
    }

    /// Warns of the operations that a machine found undefined.
    #[cold]
    pub fn warn_of_undefined(&mut self, machine: &mut Machine) {
        for span in machine.undefined.drain(..) {
            self.warnings.once(span, || undefined(span));
        }
    }
}
