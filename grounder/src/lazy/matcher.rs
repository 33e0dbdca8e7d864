//! Follows an assignment, and finds the instances that it violates or leaves one literal open in.
//!
//! Invariant: the literals of the trail before `head` are listed as true in the indexes, and have
//! set off their joins. So each instance is met when the last but one of its literals is taken
//! from the trail, and again with the last.

use super::account::Account;
use super::chains::Chains;
use super::code::{Code, Truth};
use super::findings::Findings;
use super::index::Place;
use super::search::{Join, World};
use crate::Failure;
use crate::source::{Fault, Message, Outcome, Span, Texts};
use crate::store::Symbol;
use crate::term::undefined;
use cardinal_formats::{Diagnostic, Literal, Severity};
use std::ops::Range;

/// The most words that are spent on remembered targets.
const MEMORY_LIMIT: usize = 1 << 23;

/// What a row has led to, in a constraint with only two literals that can be false. That does not
/// depend on the assignment, so the join need not be repeated.
#[derive(Clone, Debug)]
pub enum Memory {
    Unused,
    UsedOnce,
    /// Positions in [`Matcher::remembered`].
    Targets(Range<u32>),
}

/// A literal of a constraint, and the joins that its rows set off when they become true.
#[derive(Debug)]
pub struct Trigger {
    pub constraint: usize,
    pub joins: Vec<Join>,
    /// For each row, the values of the literal's `width` variables.
    pub arguments: Vec<Symbol>,
    pub width: usize,
    /// One for each row, or none.
    pub memories: Vec<Memory>,
}

/// The constraints that [`ground_lazily`](crate::ground_lazily) has left out of a program.
///
/// A search tells it of each watched literal that becomes true or open again, and calls
/// [`Matcher::propagate`] before each decision and before it accepts a model.
#[derive(Debug)]
pub struct Matcher {
    pub(super) world: World,
    pub(super) texts: Texts,
    /// These two have an item for each constraint.
    pub(super) spans: Vec<Span>,
    pub(super) accounts: Vec<Account>,
    /// The joins that no literal sets off. They run once, first of all.
    pub(super) openers: Vec<(Span, Join)>,
    pub(super) triggers: Vec<Trigger>,
    /// The triggers and their rows.
    pub(super) firings: Chains<(u32, u32)>,
    /// The indexes and their entries.
    pub(super) listings: Chains<(u32, Place)>,
    pub(super) last_atom: u32,
    pub(super) state: State,
}

/// What changes as a search goes on.
#[derive(Debug, Default)]
pub struct State {
    trail: Vec<Code>,
    head: usize,
    findings: Findings,
    remembered: Vec<Code>,
    /// The terms that were undefined on some instance; the first `warned` are reported.
    undefined: Vec<Span>,
    warned: usize,
}

impl Matcher {
    /// The place and the text of each constraint.
    pub fn constraints(&self) -> Vec<String> {
        let describe = |&span: &Span| {
            let (file, line) = (self.texts.name(span.file), self.texts.line(span));
            format!("{file}:{line}: {}", self.texts.excerpt(span))
        };
        let mut spans = self.spans.clone();
        spans.sort_by_key(|span| (span.file, span.start));
        spans.dedup();
        spans.iter().map(describe).collect()
    }

    /// Whether it must be told of this literal.
    pub fn is_watched(&self, literal: Literal) -> bool {
        let fires = |literal| self.firings.of(Code::of(literal)).next().is_some();
        fires(literal) || fires(!literal)
    }

    /// The literals that it must be told of. No other atom occurs in what it finds.
    pub fn watched(&self) -> Vec<Literal> {
        let literals = (0..2 * self.last_atom + 2).filter_map(|code| Code(code).literal());
        literals.filter(|&one| self.is_watched(one)).collect()
    }

    /// Tells that watched literals have become true.
    pub fn assign(&mut self, literals: &[Literal]) {
        for code in literals.iter().map(|&literal| Code::of(literal)) {
            self.world.values.make_true(code);
            self.world.cells.toggle(code);
            self.state.trail.push(code);
        }
    }

    /// Tells that this many of the latest are open again. Those from before the first call of
    /// [`Matcher::propagate`] must stay.
    pub fn undo(&mut self, count: usize) {
        let length = self.state.trail.len() - count;
        self.rewind(length);
        for code in self.state.trail.drain(length..) {
            self.world.values.make_open(code);
            self.world.cells.toggle(code);
        }
    }

    /// Finds what the literals that are new imply, and the instances that they violate.
    /// It fails on an overflow, and when the control stops it.
    pub fn propagate(&mut self) -> Result<&Findings, Failure> {
        self.state.findings.clear();
        let outcome = self.open().and_then(|()| self.catch_up());
        self.state.findings.retract(&mut self.world.values);
        match outcome {
            Ok(()) => Ok(&self.state.findings),
            Err(fault) => Err(self.failure(fault)),
        }
    }

    /// Whether some literal has not been matched yet.
    #[inline]
    pub fn is_behind(&self) -> bool {
        self.state.head < self.state.trail.len() || !self.openers.is_empty()
    }

    /// Warns of a term that was found undefined since the last call, if there is one.
    #[inline]
    pub fn next_warning(&mut self) -> Option<Diagnostic> {
        let span = *self.state.undefined.get(self.state.warned)?;
        self.state.warned += 1;
        Some(self.texts.render(Severity::Warning, undefined(span)))
    }

    #[cold]
    fn failure(&self, fault: Fault) -> Failure {
        let error = |message| self.texts.render(Severity::Error, message);
        match fault {
            Fault::Input(message) => Failure::Input(error(*message)),
            Fault::Stopped(reason) => {
                Failure::Stopped(reason, error(Message::general("the search was stopped")))
            }
            Fault::Closed | Fault::NewSymbol => unreachable!("a matcher writes no statement"),
        }
    }

    fn list(&mut self, code: Code) {
        for (index, place) in self.listings.of(code) {
            self.world.indexes[index as usize].push(place);
        }
    }

    /// Moves the head back to this position.
    fn rewind(&mut self, head: usize) {
        while self.state.head > head {
            self.state.head -= 1;
            for (index, place) in self.listings.of(self.state.trail[self.state.head]) {
                self.world.indexes[index as usize].pop(place);
            }
        }
    }

    /// Matches the facts and the first literals, all at once.
    fn open(&mut self) -> Outcome {
        if self.openers.is_empty() {
            return Ok(());
        }
        (self.state.head..self.state.trail.len()).for_each(|at| self.list(self.state.trail[at]));
        self.state.head = self.state.trail.len();
        for (span, join) in &mut self.openers {
            let outcome = self.state.search(join, &[], Code::TRUE, &mut self.world);
            outcome.map_err(|fault| placed(fault, *span))?;
        }
        self.openers = Vec::new();
        Ok(())
    }

    fn catch_up(&mut self) -> Outcome {
        while let Some(&code) = self.state.trail.get(self.state.head) {
            self.list(code);
            self.state.head += 1;
            let outcome = self.firings.of(code).try_for_each(|(trigger, row)| {
                let trigger = &mut self.triggers[trigger as usize];
                let (account, world) = (&mut self.accounts[trigger.constraint], &mut self.world);
                if account.is_grounded() {
                    return Ok(());
                }
                let steps = world.steps;
                let mut outcome = self.state.fire(trigger, row as usize, code, world);
                if outcome.is_ok() && account.charge(world.steps - steps) {
                    outcome = account.review(world, &mut self.state.findings);
                }
                outcome.map_err(|fault| placed(fault, self.spans[trigger.constraint]))
            });
            if outcome.is_err() || !self.state.findings.has_room() {
                self.rewind(self.state.head - 1);
                return outcome;
            }
        }
        Ok(())
    }
}

#[cold]
fn placed(fault: Fault, span: Span) -> Fault {
    match fault {
        Fault::Input(message) => Message::or_at(*message, Some(span)).into(),
        other => other,
    }
}

impl State {
    #[inline]
    fn fire(
        &mut self,
        trigger: &mut Trigger,
        row: usize,
        code: Code,
        world: &mut World,
    ) -> Outcome {
        let given = &trigger.arguments[row * trigger.width..][..trigger.width];
        if let Some(memory) = trigger.memories.get_mut(row) {
            match memory {
                Memory::Unused => *memory = Memory::UsedOnce,
                Memory::UsedOnce if self.remembered.len() < MEMORY_LIMIT => {
                    *memory = self.remember(&mut trigger.joins[0], given, world)?;
                }
                _ => {}
            }
            if let Memory::Targets(targets) = memory {
                for &target in &self.remembered[targets.start as usize..targets.end as usize] {
                    (self.findings).add(target, [code].into_iter(), &mut world.values);
                }
                return Ok(());
            }
        }
        // One join is enough to find the violated instances.
        for (position, join) in trigger.joins.iter_mut().enumerate() {
            if position == 0 || self.findings.least() == Truth::Open {
                self.search(join, given, code, world)?;
            }
        }
        Ok(())
    }

    fn search(
        &mut self,
        join: &mut Join,
        given: &[Symbol],
        code: Code,
        world: &mut World,
    ) -> Outcome {
        let findings = &mut self.findings;
        join.run(given, findings.least(), world, &mut |instance, values| {
            findings.add(instance.target, instance.witnesses().chain([code]), values);
            findings.has_room()
        })?;
        self.note_undefined(join);
        Ok(())
    }

    fn remember(
        &mut self,
        join: &mut Join,
        given: &[Symbol],
        world: &mut World,
    ) -> Outcome<Memory> {
        let (start, remembered) = (self.remembered.len(), &mut self.remembered);
        join.run(given, Truth::False, world, &mut |instance, _| {
            if instance.target != Code::FALSE {
                remembered.push(instance.target);
            }
            remembered.len() < 2 * MEMORY_LIMIT
        })?;
        self.note_undefined(join);
        Ok(match self.remembered.len() {
            end if end < 2 * MEMORY_LIMIT => Memory::Targets(start as u32..end as u32),
            _ => Memory::UsedOnce,
        })
    }

    #[inline]
    fn note_undefined(&mut self, join: &mut Join) {
        while let Some(span) = join.machine.undefined.pop() {
            if !self.undefined.contains(&span) {
                self.undefined.push(span);
            }
        }
    }
}
