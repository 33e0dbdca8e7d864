//! Semi-naive evaluation of one rule.
//!
//! A task remembers how many rows of each recursive atom it has joined. When it runs again, it
//! joins the new rows of each atom with the old rows of the atoms before it and all rows of those
//! after it. So each instance is found once, and tasks can run in any order.

use super::Engine;
use super::query::Query;
use crate::plan::decompose;
use crate::rule::{Literal, Rule};
use crate::source::Outcome;
use crate::store::{Predicate, Relation, Store};

/// A recursive rule is first considered for decomposition again at this many rows.
const FIRST_REVIEW: u64 = 256;

/// A positive atom whose relation may still grow.
#[derive(Debug)]
struct Growing {
    literal: usize,
    predicate: Predicate,
    seen: u32,
    /// The rows when the current run began.
    size: u32,
    /// The join that starts with its new rows.
    query: Option<Query>,
}

/// A rule, and how far it has been grounded.
#[derive(Debug)]
pub struct Task {
    pub rule: Rule,
    growing: Vec<Growing>,
    /// The join of all rows.
    whole: Option<Query>,
    has_run: bool,
    /// The rules that were split off, in the order in which they run.
    helpers: Vec<Task>,
    /// At how many growing rows to consider decomposition.
    review_at: u64,
}

/// What is done with the instances of a query.
pub type Consumer<'a> = &'a mut dyn FnMut(&mut Engine, &Rule, &mut Query) -> Outcome;

impl Task {
    /// A task that has not run.
    pub fn new(rule: Rule) -> Self {
        let atoms = rule
            .body
            .iter()
            .enumerate()
            .filter(|(_, literal)| literal.is_recursive());
        let growing = atoms.filter_map(|(position, literal)| {
            Some(Growing {
                literal: position,
                predicate: literal.positive_atom()?.predicate,
                seen: 0,
                size: 0,
                query: None,
            })
        });
        Self {
            growing: growing.collect(),
            rule,
            whole: None,
            has_run: false,
            helpers: Vec::new(),
            review_at: 0,
        }
    }

    /// A task that is never split.
    fn whole(rule: Rule) -> Self {
        Self {
            review_at: u64::MAX,
            ..Self::new(rule)
        }
    }

    /// A task that finds only the instances which use a row that is added from now on.
    pub fn from_now(rule: Rule, store: &Store) -> Self {
        let mut task = Self {
            has_run: true,
            ..Self::whole(rule)
        };
        for atom in &mut task.growing {
            atom.seen = store.relation(atom.predicate).len();
        }
        task
    }

    /// Frees the relations of the helpers.
    pub fn finish(self, store: &mut Store) {
        for atom in self
            .helpers
            .iter()
            .flat_map(|helper| &helper.rule.head.atoms)
        {
            *store.relation_mut(atom.predicate) = Relation::new(atom.arguments.len());
        }
    }

    /// Finds the instances that are new since the last call.
    pub fn advance(&mut self, engine: &mut Engine, consume: Consumer<'_>) -> Outcome {
        let is_empty = |atom: &crate::rule::Atom| engine.store.relation(atom.predicate).len() == 0;
        if !self.has_run
            && self.helpers.is_empty()
            && self
                .rule
                .body
                .iter()
                .filter_map(Literal::positive_atom)
                .any(is_empty)
        {
            return Ok(());
        }
        self.review(engine);
        for helper in &mut self.helpers {
            helper.advance(engine, consume)?;
        }
        for atom in &mut self.growing {
            atom.size = engine.store.relation(atom.predicate).len();
        }
        if !self.has_run {
            let before = engine.instances;
            self.join(None, engine, consume)?;
            // A ground rule is simply tried until it applies, which needs just one plan.
            self.has_run = !self.rule.variables.is_empty() || engine.instances > before;
            if self.has_run {
                self.whole = None;
                self.growing.retain(|_| !self.rule.variables.is_empty());
            }
        } else {
            for delta in 0..self.growing.len() {
                if self.growing[delta].size > self.growing[delta].seen {
                    self.join(Some(delta), engine, consume)?;
                }
            }
        }
        for atom in &mut self.growing {
            atom.seen = atom.size;
        }
        Ok(())
    }

    fn join(
        &mut self,
        delta: Option<usize>,
        engine: &mut Engine,
        consume: Consumer<'_>,
    ) -> Outcome {
        let mut kept = match delta {
            Some(delta) => self.growing[delta].query.take(),
            None => self.whole.take(),
        };
        let query = engine.prepare(
            &mut kept,
            &self.rule,
            delta.map(|delta| self.growing[delta].literal),
        );
        for (position, atom) in self.growing.iter().enumerate() {
            query.machine.windows[atom.literal] = match delta {
                Some(delta) if position < delta => 0..atom.seen,
                Some(delta) if position == delta => atom.seen..atom.size,
                _ => 0..atom.size,
            };
        }
        engine.announce(query.expected_work());
        consume(engine, &self.rule, query)?;
        match delta {
            Some(delta) => self.growing[delta].query = kept,
            None => self.whole = kept,
        }
        Ok(())
    }

    /// Splits the rule if that pays. The pieces start from nothing, so a rule that has already
    /// run is split only while its instances are facts, which can be derived twice at no harm.
    fn review(&mut self, engine: &mut Engine) {
        let rows = |atom: &Growing| u64::from(engine.store.relation(atom.predicate).len());
        let size: u64 = self.growing.iter().map(rows).sum();
        if size < self.review_at {
            return;
        }
        self.review_at = FIRST_REVIEW.max(3 * size);
        let is_settled = |literal: &Literal| match literal {
            Literal::Atom { atom, .. } => {
                engine.store.relation(atom.predicate).has_only_facts()
                    && literal.is_open() == literal.is_recursive()
            }
            _ => true,
        };
        if self.has_run && !(self.rule.derives_one_atom() && self.rule.body.iter().all(is_settled))
        {
            return;
        }
        if let Some(mut rules) = decompose(&self.rule, &mut engine.store, &mut engine.statistics)
            && let Some(rest) = rules.pop()
        {
            *self = Self::whole(rest);
            self.helpers = rules.into_iter().map(Self::whole).collect();
        }
    }
}
