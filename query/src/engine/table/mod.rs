//! Tables: the answers of a call, computed once and on demand.
//!
//! This is SLG resolution for positive recursion (Chen and Warren, 1996), with entailment between
//! constraints as in tabled CLP. A *session* holds the tables that one call needs within its own
//! component. A recursive call there is stored with the rest of its clause, and resumed with each
//! answer. Work stops as soon as the caller has the answer it wants, so a table may be infinite.
//!
//! A table of a determined predicate is exact. One of an open predicate ignores open negative
//! literals: it lists the candidates, which the caller then proves in its own model.

mod job;

use std::collections::VecDeque;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::goal::Goal;
use super::snapshot::Snapshot;
use super::state::{Mode, NONE};
use super::{Kind, Machine, Node, NodeId, Outcome};
use crate::program::{ClauseId, Rules, Signed};
use crate::term::{Functor, Instruction, Tag, Term};

/// How many new answers a job may give before others get their turn. It grows each time.
const FIRST_QUOTA: usize = 16;
/// A recursion is watched for repeated calls after this many calls, and until this many.
const WATCHED_CALLS: std::ops::Range<usize> = 2_000..200_000;

#[derive(Clone, Copy, Debug)]
pub struct TableId(u32);

type BySkeleton<T> = HashMap<Box<[Instruction]>, Vec<T>>;

pub struct Answer {
    pub instance: Snapshot,
    /// The instance paired with the terms of these nodes.
    pub proof: Option<(Snapshot, Vec<Node>)>,
}

/// A clause that waits for the answers of a call.
struct Consumer {
    owner: TableId,
    clause: ClauseId,
    /// A list of the head, the call, the terms of `nodes`, and the remaining literals.
    state: Snapshot,
    negated: Vec<bool>,
    nodes: Vec<Node>,
}

#[derive(Clone)]
enum Job {
    Start(TableId),
    Resume(Arc<Consumer>, u32),
}

struct Table {
    session: usize,
    functor: Functor,
    negated: bool,
    call: Arc<Snapshot>,
    answers: Vec<u32>,
    by_skeleton: BySkeleton<u32>,
    consumers: Vec<Arc<Consumer>>,
}

struct Session {
    root: u32,
    /// A job stays at the front until it is finished, so an abandoned one runs again.
    agenda: VecDeque<Job>,
    quota: usize,
    /// How many more answers the running job may give, and the choice point below it.
    allowance: usize,
    choice: u32,
}

/// How the calls of one component are run.
#[derive(Default)]
struct Recursion {
    /// Whether all go to tables: the program says so, or a loop was met.
    is_tabled: bool,
    /// Whether they repeat so much that tables pay.
    is_repetitive: bool,
    calls: usize,
    distinct: HashSet<u64>,
}

#[derive(Default)]
pub struct Tables {
    tables: Vec<Table>,
    sessions: Vec<Session>,
    answers: Vec<Arc<Answer>>,
    by_call: [BySkeleton<TableId>; 2],
    recursions: HashMap<u32, Recursion>,
    overflowed: HashSet<Functor>,
}

impl Tables {
    pub fn new(rules: &Rules) -> Self {
        let declared = rules
            .predicates
            .iter()
            .filter(|predicate| predicate.is_tabled);
        let recursions = declared.map(|predicate| {
            (
                predicate.component,
                Recursion {
                    is_tabled: true,
                    ..Recursion::default()
                },
            )
        });
        Self {
            recursions: recursions.collect(),
            ..Self::default()
        }
    }

    fn table(&self, id: TableId) -> &Table {
        &self.tables[id.0 as usize]
    }

    fn session(&mut self, id: TableId) -> &mut Session {
        &mut self.sessions[self.tables[id.0 as usize].session]
    }

    pub fn is_complete(&self, id: TableId) -> bool {
        self.sessions[self.table(id).session].agenda.is_empty()
    }

    /// The answer at a position of a table, with its number among all answers.
    pub fn answer(&self, id: TableId, index: u32) -> Option<(u32, Arc<Answer>)> {
        self.table(id)
            .answers
            .get(index as usize)
            .map(|&number| (number, self.numbered(number)))
    }

    pub fn numbered(&self, number: u32) -> Arc<Answer> {
        Arc::clone(&self.answers[number as usize])
    }

    pub fn has_overflowed(&self, functor: Functor) -> bool {
        self.overflowed.contains(&functor)
    }

    pub fn note_overflow(&mut self, functor: Functor) {
        self.overflowed.insert(functor);
    }
}

impl Machine {
    /// Whether a call to a recursive, determined predicate should go to a table at once.
    #[inline]
    pub(super) fn prefers_table(&mut self, atom: Term, parent: NodeId) -> bool {
        let functor = self.functor_of(atom);
        let component = self.rules.predicate(functor).component;
        let is_inner = self.is_in(parent, component);
        let recursion = self.tables.recursions.entry(component).or_default();
        recursion.calls = if is_inner { recursion.calls + 1 } else { 0 };
        if recursion.calls == WATCHED_CALLS.start {
            recursion.distinct.clear();
        }
        if WATCHED_CALLS.contains(&recursion.calls) {
            let mut arguments = self
                .store
                .arguments(atom)
                .iter()
                .map(|&argument| self.store.resolve(argument));
            // A call with structures or constraints counts as new: its table might be vast.
            let key = arguments.try_fold(functor.0.into(), |hash, argument| match argument.tag() {
                Tag::Variable => self
                    .store
                    .attribute(argument)
                    .is_none()
                    .then(|| Term::UNSET.mixed_into(hash)),
                _ => (self.store.is_permanent(argument)
                    && self.store.arguments(argument).is_empty())
                .then(|| argument.mixed_into(hash)),
            });
            recursion
                .distinct
                .insert(key.unwrap_or(recursion.calls as u64));
            recursion.is_repetitive |=
                recursion.calls > WATCHED_CALLS.start + 1_000 + 8 * recursion.distinct.len();
        }
        recursion.is_tabled || (recursion.is_repetitive && !self.context.is_collecting)
    }

    /// A call that repeats an ancestor.
    pub(super) fn call_looping(&mut self, atom: Term, parent: NodeId) -> bool {
        let component = self.rules.predicate(self.functor_of(atom)).component;
        self.tables
            .recursions
            .entry(component)
            .or_default()
            .is_tabled = true;
        self.call_table(atom, parent)
    }

    pub(super) fn call_table(&mut self, call: Term, mut parent: NodeId) -> bool {
        let table = self.root_table(Signed::positive(call));
        if call.is_interned() {
            parent = self.add_node(Kind::Root, Signed::positive(call), parent);
            self.push_exit(parent);
        }
        self.consume(table, 0, call, parent)
    }

    pub(super) fn root_table(&mut self, literal: Signed) -> TableId {
        self.table_for(literal, None)
    }

    /// A table that has all answers of a call: an old one if it is complete or in `session`.
    /// Disequalities are left out of the call, so that more calls share a table.
    fn table_for(&mut self, Signed { term, negated }: Signed, session: Option<usize>) -> TableId {
        let variables = self.store.leaves(&[term], Tag::Variable);
        let constraints = self.project_linear(&variables);
        let call = self.snapshot(term, &constraints);
        let similar = self.tables.by_call[usize::from(negated)]
            .get(call.skeleton())
            .cloned();
        for id in similar.into_iter().flatten() {
            let table = self.tables.table(id);
            let (old, is_root) = (
                Arc::clone(&table.call),
                self.tables.sessions[table.session].root == id.0,
            );
            let is_shared = session == Some(table.session) || self.tables.is_complete(id);
            if (session.is_none() && is_root && *old == call)
                || (is_shared && self.is_within(term, &[], &old))
            {
                return id;
            }
        }
        let (functor, tables) = (self.functor_of(term), &mut self.tables);
        let id = TableId(tables.tables.len() as u32);
        let session = session.unwrap_or_else(|| {
            tables.sessions.push(Session {
                root: id.0,
                agenda: VecDeque::new(),
                quota: FIRST_QUOTA,
                allowance: 0,
                choice: NONE,
            });
            tables.sessions.len() - 1
        });
        tables.sessions[session].agenda.push_back(Job::Start(id));
        tables.by_call[usize::from(negated)]
            .entry(call.skeleton().into())
            .or_default()
            .push(id);
        tables.tables.push(Table {
            session,
            functor,
            negated,
            call: Arc::new(call),
            answers: Vec::new(),
            by_skeleton: HashMap::new(),
            consumers: Vec::new(),
        });
        id
    }

    pub(super) fn consume(
        &mut self,
        table: TableId,
        index: u32,
        call: Term,
        parent: NodeId,
    ) -> bool {
        let Some((number, answer)) = self.tables.answer(table, index) else {
            let again = [
                Goal::Drive {
                    table,
                    wanted: index + 1,
                },
                Goal::Consume {
                    table,
                    index,
                    call,
                    parent,
                },
            ];
            return !self.tables.is_complete(table) && self.then(&again);
        };
        self.otherwise(&[Goal::Consume {
            table,
            index: index + 1,
            call,
            parent,
        }]);
        if self.context.mode == Mode::Exact && self.rules.predicate(self.functor_of(call)).is_open {
            self.push(Goal::Prove {
                call,
                answer: number,
                parent,
            });
        } else {
            self.add_tabled(call, number, parent);
        }
        let instance = self.restore(&answer.instance);
        self.store.unify(instance, call)
    }

    fn add_tabled(&mut self, call: Term, answer: u32, parent: NodeId) {
        let node = self.add_node(Kind::Tabled, Signed::positive(call), parent);
        self.nodes[node.index()].answer = answer;
    }

    /// Proves a candidate, unless an ancestor is proving the same one.
    pub(super) fn prove(&mut self, call: Term, answer: u32, parent: NodeId) -> Outcome {
        let literal = Signed::positive(self.store.freeze(call));
        if literal.term.is_interned() {
            return self.solve(literal, parent);
        }
        let (candidate, mut above) = (self.tables.numbered(answer), self.node(parent));
        while above.is_positive_call() {
            if above.answer != NONE
                && self.tables.numbered(above.answer).instance == candidate.instance
            {
                return Ok(false);
            }
            above = self.node(above.parent);
        }
        let (node, (shape, _)) = (
            self.add_node(Kind::Call, literal, parent),
            self.shape(literal),
        );
        self.nodes[node.index()].answer = answer;
        self.enter(node, shape);
        Ok(self.expand(node))
    }
}
