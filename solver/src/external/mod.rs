//! Runs external propagators inside the search.
//!
//! Invariant: when a propagator is called, the literals that it has been told of, and not told to
//! undo, are exactly the watched ones on a prefix of the trail. Undoing waits for the next call.

mod context;
mod setup;

pub use context::{Assignment, Context};
pub(crate) use setup::Setup;

use crate::engine::Lemmas;
use crate::kernel::{Conflict, Kernel, Trail};
use crate::lists::Lists;
use crate::literal::Lit;
use crate::numbering::Numbering;
use crate::{Propagator, PropagatorError, SolveError};
use cardinal_formats::Literal;
use std::cell::OnceCell;
use std::sync::Arc;

/// A propagator can fail; short of that, it can give a conflict.
type Outcome<T> = Result<Result<T, Conflict>, SolveError>;

struct Member {
    propagator: Box<dyn Propagator>,
    single: bool,
    /// By engine literal: the watched program literals that are true with it.
    watches: Lists<Literal>,
    /// The next trail position to notify, and how many of its watches are done.
    head: (usize, usize),
    /// What it has been told, each with its trail position.
    notified: Vec<(usize, Literal)>,
}

/// A stretch of search whose engine will be thrown away, as after optimising. Its level 0 is shown
/// to propagators as level 1, so that it can be undone.
struct Scope {
    trail_length: usize,
    stored: Vec<Vec<Lit>>,
}

pub(crate) struct External {
    members: Vec<Member>,
    numbering: Arc<Numbering>,
    /// How many propagators have simplified. Then they all start.
    simplified: usize,
    started: bool,
    scope: Option<Scope>,
    /// The length of the trail when the propagators were last told of a fixpoint.
    rested_at: Option<usize>,
    batch: Vec<Literal>,
    buffer: Vec<Lit>,
}

impl Member {
    /// Takes the next watched literal that has become true.
    #[inline]
    fn next(&mut self, trail: &Trail) -> Option<Literal> {
        loop {
            let (position, done) = self.head;
            let lit = trail.lits().get(position)?.index();
            if lit < self.watches.len()
                && let Some(&literal) = self.watches[lit].get(done)
            {
                self.head.1 += 1;
                self.notified.push((position, literal));
                return Some(literal);
            }
            self.head = (position + 1, 0);
        }
    }
}

impl External {
    /// Calls one propagator. Returns whether it gave a clause that is false.
    fn call(
        &mut self,
        member: usize,
        kernel: &mut Kernel,
        lemmas: &mut Lemmas,
        event: impl FnOnce(&mut dyn Propagator, &mut Context<'_>) -> Result<(), PropagatorError>,
    ) -> Outcome<bool> {
        kernel.ticks += 8;
        let mut context = Context {
            kernel,
            lemmas,
            numbering: &self.numbering,
            completion: OnceCell::new(),
            journal: self.scope.as_mut().map(|scope| &mut scope.stored),
            buffer: &mut self.buffer,
            conflict: false,
            violated: false,
        };
        let propagator = self.members[member].propagator.as_mut();
        event(propagator, &mut context).map_err(SolveError::Propagator)?;
        Ok(match context.conflict {
            true => Err(Conflict),
            false => Ok(context.violated),
        })
    }

    /// Notifies new literals, until one propagator has something to add.
    pub fn notify(&mut self, kernel: &mut Kernel, lemmas: &mut Lemmas) -> Outcome<()> {
        for member in 0..self.members.len() {
            while self.members[member].single
                && let Some(literal) = self.members[member].next(&kernel.trail)
            {
                let result = self.call(member, kernel, lemmas, |one, context| {
                    one.literal_true(literal, context)
                })?;
                if result.is_err() || !lemmas.is_at_rest(kernel) {
                    return Ok(result.map(drop));
                }
            }
        }
        for member in 0..self.members.len() {
            let mut batch = std::mem::take(&mut self.batch);
            batch.clear();
            batch.extend(std::iter::from_fn(|| {
                self.members[member].next(&kernel.trail)
            }));
            let result = match batch.is_empty() {
                true => Ok(false),
                false => self.call(member, kernel, lemmas, |one, context| {
                    one.literals_true(&batch, context)
                })?,
            };
            self.batch = batch;
            if result.is_err() || !lemmas.is_at_rest(kernel) {
                return Ok(result.map(drop));
            }
        }
        match self.started {
            true => Ok(Ok(())),
            false => self.start(kernel, lemmas),
        }
    }

    /// What one propagator simplifies is propagated and notified before the next, and the start.
    fn start(&mut self, kernel: &mut Kernel, lemmas: &mut Lemmas) -> Outcome<()> {
        for member in self.simplified..self.members.len() {
            self.simplified += 1;
            let result = self.call(member, kernel, lemmas, |one, context| one.simplify(context))?;
            if result.is_err() || !lemmas.is_at_rest(kernel) {
                return Ok(result.map(drop));
            }
        }
        self.started = true;
        self.tell_all(|one| one.start()).map(Ok)
    }

    /// Tells of a fixpoint, once for each assignment.
    pub fn fixpoint(&mut self, kernel: &mut Kernel, lemmas: &mut Lemmas) -> Outcome<()> {
        if self.rested_at == Some(kernel.trail.len()) {
            return Ok(Ok(()));
        }
        self.rested_at = Some(kernel.trail.len());
        for member in 0..self.members.len() {
            let result = self.call(member, kernel, lemmas, |one, context| one.fixpoint(context))?;
            if result.is_err() || !kernel.is_propagated() {
                return Ok(result.map(drop));
            }
        }
        Ok(Ok(()))
    }

    /// Whether every propagator accepts a total assignment.
    pub fn check(&mut self, kernel: &mut Kernel, lemmas: &mut Lemmas) -> Outcome<bool> {
        for member in 0..self.members.len() {
            match self.call(member, kernel, lemmas, |one, context| one.check(context))? {
                Ok(false) => {}
                rejected => return Ok(rejected.map(|_| false)),
            }
        }
        Ok(Ok(true))
    }

    /// Catches up with a search that went back to `level`, where its trail had this length.
    pub fn backtrack(&mut self, level: u32, length: usize) -> Result<(), SolveError> {
        // A search that went back to where the scope begins has left the scope's first level too.
        let is_inside = |scope: &Scope| level > 0 || length > scope.trail_length;
        let level = level + u32::from(self.scope.as_ref().is_some_and(is_inside));
        self.rested_at = None;
        for member in &mut self.members {
            member.head = member.head.min((length, 0));
            let undone = || member.notified.pop_if(|entry| entry.0 >= length);
            self.batch.clear();
            (self.batch).extend(std::iter::from_fn(undone).map(|(_, literal)| literal));
            if !self.batch.is_empty() {
                let undone = member.propagator.undo(level, &self.batch);
                undone.map_err(SolveError::Propagator)?;
            }
        }
        Ok(())
    }

    /// Marks the point at which a copy of the engine, at level 0, is put aside.
    pub fn open_scope(&mut self, trail: &Trail) {
        self.scope = Some(Scope {
            trail_length: trail.len(),
            stored: Vec::new(),
        });
    }

    /// Returns to that point. The copy must be given the returned clauses.
    pub fn close_scope(&mut self) -> Result<Vec<Vec<Lit>>, SolveError> {
        let Some(scope) = self.scope.take() else {
            return Ok(Vec::new());
        };
        self.backtrack(0, scope.trail_length)?;
        Ok(scope.stored)
    }

    pub fn tell_model(&mut self, trail: &Trail) -> Result<(), SolveError> {
        let numbering = Arc::clone(&self.numbering);
        let model = Assignment {
            trail,
            numbering: &numbering,
            completion: &OnceCell::new(),
        };
        self.tell_all(|one| one.model(&model))
    }

    pub fn tell_all(
        &mut self,
        mut event: impl FnMut(&mut dyn Propagator) -> Result<(), PropagatorError>,
    ) -> Result<(), SolveError> {
        (self.members.iter_mut())
            .try_for_each(|member| event(member.propagator.as_mut()))
            .map_err(SolveError::Propagator)
    }
}
