//! Grounds a lowered program, a component at a time.

mod conditional;
mod defer;
mod dependency;
mod emit;
mod formula;
mod gather;
mod output;
mod parallel;
mod progress;
mod query;
mod set;
mod tally;
mod task;
mod writer;

pub use writer::Outlet;

use crate::lazy::Deferred;
use crate::plan::Statistics;
use crate::rule::{Literal, OriginId, Program, Set, SetKind, Sign};
use crate::source::{Outcome, Texts, Warnings};
use crate::store::{Match, Store, Symbol, TupleSet};
use crate::{Language, Options};
use cardinal_formats::{Atom, Control, Statement};
use dependency::{Component, Unit};
use gather::Gathered;
use parallel::Workers;
use progress::Progress;
use set::SetTask;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use task::Task;
use writer::Writer;

/// The state of one run of the grounder.
pub struct Engine {
    pub store: Store,
    pub texts: Texts,
    pub warnings: Warnings,
    pub control: Control,
    pub deferred: Deferred,
    writer: Writer,
    statistics: Statistics,
    progress: Progress,
    workers: Workers,
    /// How many instances have been found so far.
    instances: u64,
    costs: Gathered,
    shown_terms: Gathered,
    /// Numbers the ends of `#edge` statements.
    nodes: TupleSet,

    // Buffers that are kept for their capacity.
    scratch: Match,
    tuples: Vec<Symbol>,
    buffers: (Vec<Atom>, Vec<cardinal_formats::Literal>),
}

/// A unit that is being grounded.
enum Work {
    Rule(Box<Task>),
    Set(Box<SetTask>),
}

impl Work {
    fn origin(&self) -> OriginId {
        match self {
            Self::Rule(task) => task.rule.origin,
            Self::Set(task) => task.set.origin,
        }
    }

    /// How many rows the relations that it derives have.
    fn rows(&self, store: &Store) -> u64 {
        let rows = |predicate| u64::from(store.relation(predicate).len());
        match self {
            Self::Rule(task) => task
                .rule
                .head
                .atoms
                .iter()
                .map(|atom| rows(atom.predicate))
                .sum(),
            Self::Set(task) => rows(task.set.results),
        }
    }
}

impl Engine {
    /// An engine with no program.
    pub fn new(options: &Options, language: Language, outlet: Outlet) -> Self {
        Self {
            store: Store::default(),
            texts: Texts::default(),
            warnings: Warnings::default(),
            control: options.control.clone(),
            deferred: Deferred::default(),
            writer: Writer::new(outlet, language),
            statistics: Statistics::default(),
            progress: Progress::new(options.profile),
            workers: Workers::Wanted(options.threads),
            instances: 0,
            costs: Gathered::default(),
            shown_terms: Gathered::default(),
            nodes: TupleSet::new(1),
            scratch: Match::default(),
            tuples: Vec::new(),
            buffers: Default::default(),
        }
    }

    /// Grounds a program whose facts are in the store.
    pub fn ground(&mut self, program: Program, options: &Options) -> Outcome {
        self.progress.origins = program.origins;
        let (heads, sets): (Vec<_>, Vec<_>) = program
            .sets
            .into_iter()
            .partition(|set| matches!(set.kind, SetKind::Disjunction));
        let units = program
            .rules
            .into_iter()
            .map(Unit::Rule)
            .chain(sets.into_iter().map(Box::new).map(Unit::Set));
        for component in dependency::order(units.collect(), &self.store.symbols) {
            if !self.defer(&component) {
                self.ground_component(component)?;
            }
        }
        for head in heads {
            self.ground_conditional_head(head)?;
        }
        self.compile_deferred()?;
        self.enter(None);
        self.control
            .set_status("writing the names of the atoms".to_owned());
        if program.projects {
            self.writer.add(Statement::Project(&[]), 0);
        }
        self.write_costs()?;
        self.write_names(program.shown.as_deref(), options.hidden_names)?;
        self.writer.finish()
    }

    /// Runs the units until none has anything new to read. An open set evaluates a group afresh each
    /// time that it changes, so sets wait for the rules, and costly sets for cheap ones.
    fn ground_component(&mut self, Component { units, readers }: Component) -> Outcome {
        let start = |unit| match unit {
            Unit::Rule(rule) => Work::Rule(Box::new(Task::new(rule))),
            Unit::Set(set) => Work::Set(Box::new(SetTask::new(*set))),
        };
        let mut works: Vec<_> = units.into_iter().map(start).collect();
        let mut is_queued = vec![true; works.len()];
        let (sets, mut rules): (VecDeque<_>, VecDeque<_>) =
            (0..works.len()).partition(|&unit| matches!(works[unit], Work::Set(_)));
        let mut sets: BinaryHeap<_> = sets.into_iter().map(|unit| Reverse((0, unit))).collect();
        let mut waking = Vec::new();
        while let Some(unit) = rules
            .pop_front()
            .or_else(|| sets.pop().map(|Reverse((_, unit))| unit))
        {
            is_queued[unit] = false;
            let work = &mut works[unit];
            let rows = work.rows(&self.store);
            self.enter(Some(work.origin()));
            match work {
                Work::Rule(task) => task.advance(self, &mut Self::emit)?,
                Work::Set(task) => task.advance(self)?,
            }
            if work.rows(&self.store) > rows {
                waking.extend_from_slice(readers.successors(unit as u32));
            }
            while let Some(node) = waking.pop() {
                match works.get(node as usize) {
                    None => waking.extend_from_slice(readers.successors(node)),
                    Some(_) if std::mem::replace(&mut is_queued[node as usize], true) => {}
                    Some(Work::Rule(_)) => rules.push_back(node as usize),
                    Some(Work::Set(task)) => sets.push(Reverse((task.effort, node as usize))),
                }
            }
        }
        for work in works {
            self.enter(Some(work.origin()));
            match work {
                Work::Rule(task) => task.finish(&mut self.store),
                Work::Set(task) => task.finish(self)?,
            }
        }
        Ok(())
    }

    /// Conditional heads come last, when their conditions are complete. Those may be in a loop
    /// with the head all the same, so a double negation must not cancel.
    fn ground_conditional_head(&mut self, mut set: Set) -> Outcome {
        let rules = set.elements.iter_mut().flat_map(|element| {
            element
                .consequents
                .iter_mut()
                .chain([&mut element.condition])
        });
        for literal in rules.flat_map(|rule| &mut rule.body) {
            if let Literal::Atom {
                sign: Sign::Double,
                open,
                ..
            } = literal
            {
                *open = true;
            }
        }
        self.enter(Some(set.origin));
        SetTask::new(set).advance(self)
    }
}
