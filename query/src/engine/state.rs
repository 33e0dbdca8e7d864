//! The goal stack, choice points, and undoing.
//!
//! Invariant: the machine's arenas only grow between choice points, and every change to an older
//! item is listed in `changes`.

use super::goal::Goal;
use super::{Kind, Machine, NodeId};
use crate::program::ClauseId;
use crate::term::{Functor, StoreMark};

/// The end of a list of frames or links; no choice point.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub goal: Goal,
    pub next: u32,
}

/// A cell of a list that shares its tail.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub value: u32,
    pub next: u32,
}

/// How the literals of open predicates are treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// They are proved, and join the model.
    Exact,
    /// Negative ones are taken to hold, which finds every atom that could be true.
    Optimistic,
    /// Only those that the model has hold.
    Probe,
    /// They cannot be decided.
    Closed,
}

/// The registers that a choice point saves.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub mode: Mode,
    /// The clause that messages point at.
    pub clause: ClauseId,
    /// The choice point of the innermost attempt, and the step at which the attempt is abandoned.
    pub attempt: u32,
    pub deadline: u64,
    /// The component whose calls wait for answers, because one of its tables is being filled.
    pub tabling: u32,
    /// Counts the commitments that another proof might avoid.
    pub assumptions: u32,
    /// The suspensions that a solution must not leave behind unnoticed.
    pub unsettled: u32,
    /// The deferred denials with one open literal, and with more.
    pub deferred: [u32; 2],
    /// The deferred denials whose cover has begun.
    pub covering: u32,
    /// How many covers are being searched for, one within another.
    pub cover_depth: u8,
    /// Whether a `findall` is running, so that the order of solutions shows.
    pub is_collecting: bool,
}

impl Context {
    pub fn new(clause: ClauseId) -> Self {
        Self {
            mode: Mode::Exact,
            clause,
            attempt: NONE,
            deadline: u64::MAX,
            tabling: NONE,
            assumptions: 0,
            unsettled: NONE,
            deferred: [NONE; 2],
            covering: NONE,
            cover_depth: 0,
            is_collecting: false,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// The ground term with this number got a note.
    Noted(usize),
    Done(NodeId),
    /// The answer of a table at this node was found to be explained elsewhere.
    Repeated(NodeId),
    /// The old list of a node's users.
    Users(NodeId, u32),
    /// The old latest call of a shape.
    Call(u32, NodeId),
    Entry {
        functor: Functor,
        negated: bool,
        is_ground: bool,
    },
    /// A suspension was woken.
    Woken(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    store: StoreMark,
    domain: usize,
    changes: usize,
    next: u32,
    frames: u32,
    nodes: u32,
    links: u32,
    conditions: u32,
    deferred: u32,
    attributes: u32,
    suspensions: u32,
    context: Context,
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    goal: Goal,
    mark: Mark,
}

impl Machine {
    /// Runs a goal before the others.
    #[inline]
    pub(super) fn push(&mut self, goal: Goal) {
        self.frames.push(Frame {
            goal,
            next: self.next,
        });
        self.next = self.frames.len() as u32 - 1;
    }

    /// Runs these goals, in order, before the others. Always true, so that it can end a step.
    #[inline]
    pub(super) fn then(&mut self, goals: &[Goal]) -> bool {
        goals.iter().rev().for_each(|&goal| self.push(goal));
        true
    }

    #[inline]
    pub(super) fn pop_goal(&mut self) -> Goal {
        let frame = self.frames[self.next as usize];
        if self
            .choices
            .last()
            .is_none_or(|choice| self.next >= choice.mark.frames)
        {
            self.frames.truncate(self.next as usize);
        }
        self.next = frame.next;
        frame.goal
    }

    /// Makes a choice point that runs these goals in place of the present step, and returns its
    /// number. The step must not have bound anything yet.
    #[inline]
    pub(super) fn otherwise(&mut self, goals: &[Goal]) -> u32 {
        debug_assert!(self.store.woken.is_empty());
        let next = self.next;
        self.then(&goals[1..]);
        self.choices.push(Choice {
            goal: goals[0],
            mark: self.mark(),
        });
        self.next = next;
        self.choices.len() as u32 - 1
    }

    /// As [`Self::otherwise`]; the goals also run if the next `budget` steps do not reach a
    /// [`Goal::Commit`], or meet something that cannot be decided.
    pub(super) fn attempt(&mut self, budget: u64, goals: &[Goal]) -> u32 {
        self.context.attempt = self.otherwise(goals);
        self.context.deadline = self.context.deadline.min(self.steps.saturating_add(budget));
        self.context.attempt
    }

    pub(super) fn commit(&mut self, choice: u32) -> bool {
        let Context {
            attempt, deadline, ..
        } = self.choices[choice as usize].mark.context;
        self.context = Context {
            attempt,
            deadline,
            ..self.context
        };
        self.choices.truncate(choice as usize);
        true
    }

    #[inline]
    pub(super) fn backtrack(&mut self) -> Option<Goal> {
        let choice = self.choices.pop()?;
        self.undo(&choice.mark);
        Some(choice.goal)
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            store: self.store.mark(),
            domain: self.domain.mark(),
            changes: self.changes.len(),
            next: self.next,
            frames: self.frames.len() as u32,
            nodes: self.nodes.len() as u32,
            links: self.links.len() as u32,
            conditions: self.conditions.len() as u32,
            deferred: self.deferred.len() as u32,
            attributes: self.attributes.len() as u32,
            suspensions: self.suspensions.len() as u32,
            context: self.context,
        }
    }

    pub(super) fn undo(&mut self, mark: &Mark) {
        while self.changes.len() > mark.changes
            && let Some(change) = self.changes.pop()
        {
            match change {
                Change::Noted(index) => self.store.ground.set_note(index, 0),
                Change::Done(node) => self.nodes[node.index()].is_done = false,
                Change::Repeated(node) => self.nodes[node.index()].kind = Kind::Tabled,
                Change::Users(node, old) => self.nodes[node.index()].users = old,
                Change::Call(shape, NodeId::SILENT) => _ = self.calls.remove(&shape),
                Change::Call(shape, old) => _ = self.calls.insert(shape, old),
                Change::Entry {
                    functor,
                    negated,
                    is_ground,
                } => _ = self.entries_mut(functor, negated).list(is_ground).pop(),
                Change::Woken(index) => self.suspensions[index as usize].is_waiting = true,
            }
        }
        self.store.undo(mark.store);
        self.domain.undo(mark.domain);
        self.frames.truncate(mark.frames as usize);
        self.nodes.truncate(mark.nodes as usize);
        self.links.truncate(mark.links as usize);
        self.conditions.truncate(mark.conditions as usize);
        self.deferred.truncate(mark.deferred as usize);
        self.attributes.truncate(mark.attributes as usize);
        self.suspensions.truncate(mark.suspensions as usize);
        (self.next, self.context) = (mark.next, mark.context);
    }

    /// Runs something that makes no choice point, and undoes it.
    pub(super) fn tentatively<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let result = work(self);
        self.undo(&mark);
        result
    }

    /// The list with `value` before `next`.
    pub(super) fn link(&mut self, value: u32, next: u32) -> u32 {
        self.links.push(Link { value, next });
        self.links.len() as u32 - 1
    }

    /// The values of a list, up to its tail `end`.
    pub(super) fn linked(&self, mut list: u32, end: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let link = (list != end).then(|| self.links[list as usize])?;
            list = link.next;
            Some(link.value)
        })
    }
}
