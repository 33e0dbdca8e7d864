//! Runs a join under an assignment: every literal must be true, but for one target, which need
//! only not be false.
//!
//! The steps are those of the grounder's plan, with its reads of relations replaced. Where that
//! plan keeps the number of a row, this one keeps the code of the literal.

use super::code::{Code, Truth, Values};
use super::grid::Grid;
use super::index::Index;
use super::matrix::{Cells, Matrix};
use super::sieve::Sieve;
use crate::join::{Machine, Progress, poll};
use crate::plan::{NO_STEP, Operation, Slot};
use crate::source::Outcome;
use crate::store::{Symbol, Symbols};
use cardinal_formats::Control;
use std::ops::Range;

/// What a step does.
#[derive(Debug)]
pub enum Action {
    /// Runs through a bucket, and writes each entry.
    Walk {
        index: u32,
        only_true: bool,
        key: Box<[Slot]>,
        targets: Box<[Slot]>,
    },
    Sieve(Sieve),
    /// Writes the code of a literal whose arguments are known.
    Look {
        lookup: u32,
        is_negative: bool,
        is_target: bool,
        tuple: Box<[Slot]>,
        target: Slot,
    },
    /// An operation that reads no relation.
    Compute(Operation),
}

#[derive(Debug)]
pub struct Step {
    pub action: Action,
    /// The generator to resume when this step has no more to give.
    pub back: u32,
    /// The words that a walk has left.
    pub rest: Range<usize>,
}

/// What joins read.
#[derive(Debug)]
pub struct World {
    pub symbols: Symbols,
    pub indexes: Vec<Index>,
    pub lookups: Vec<Grid>,
    pub matrices: Vec<Matrix>,
    pub cells: Cells,
    pub values: Values,
    pub control: Control,
    /// How many steps all joins have taken.
    pub steps: u64,
}

/// A compiled join.
#[derive(Debug)]
pub struct Join {
    pub steps: Vec<Step>,
    /// The generator to resume after an instance.
    pub back: u32,
    pub machine: Machine,
    pub target: Slot,
    /// The slots of the other literals that can be false.
    pub witnesses: Box<[Slot]>,
}

/// An instance that a join has found.
pub struct Instance<'a> {
    pub target: Code,
    frame: &'a [Symbol],
    witnesses: &'a [Slot],
}

impl Instance<'_> {
    /// Its true literals, other than the one that set the join off.
    #[inline(always)]
    pub fn witnesses(&self) -> impl Iterator<Item = Code> + Clone {
        crate::join::read(self.frame, self.witnesses).map(|word| Code(word.0))
    }
}

impl Join {
    /// Shows `found` the instances whose target has at least this truth, until it returns false.
    /// Instances that differ only in literals on which the target does not depend count as one.
    #[inline]
    pub fn run(
        &mut self,
        given: &[Symbol],
        least: Truth,
        world: &mut World,
        found: &mut dyn FnMut(Instance<'_>, &mut Values) -> bool,
    ) -> Outcome {
        self.machine.restart(given.iter().copied());
        let mut next = 0;
        loop {
            let mut at = loop {
                if next == self.steps.len() {
                    let frame = &self.machine.frame[..];
                    let instance = Instance {
                        target: Code(frame[self.target as usize].0),
                        frame,
                        witnesses: &self.witnesses,
                    };
                    match found(instance, &mut world.values) {
                        true => break self.back,
                        false => return Ok(()),
                    }
                }
                world.steps += 1;
                match self.enter(next, least, world)? {
                    Progress::Passed => next += 1,
                    Progress::Failed => break self.steps[next].back,
                    Progress::Opened => break next as u32,
                }
            };
            loop {
                if at == NO_STEP {
                    return Ok(());
                }
                if self.advance(at as usize, least, world)? {
                    break;
                }
                at = self.steps[at as usize].back;
            }
            next = at as usize + 1;
        }
    }

    #[inline(always)]
    fn enter(&mut self, position: usize, least: Truth, world: &mut World) -> Outcome<Progress> {
        let (step, frame) = (&mut self.steps[position], &mut self.machine.frame);
        match &mut step.action {
            Action::Sieve(sieve) => {
                poll(&world.control)?;
                sieve.open(frame, least, world);
                Ok(Progress::Opened)
            }
            Action::Walk {
                index,
                only_true,
                key,
                ..
            } => {
                poll(&world.control)?;
                step.rest = world.indexes[*index as usize].probe(frame, key, *only_true);
                Ok(Progress::Opened)
            }
            Action::Look {
                lookup,
                is_negative,
                is_target,
                tuple,
                target,
            } => {
                let code = Code(world.lookups[*lookup as usize].get(frame, tuple));
                let code = code.negated_if(*is_negative);
                frame[*target as usize] = code.word();
                let least = if *is_target { least } else { Truth::True };
                Ok(Progress::of(world.values.of(code) >= least))
            }
            Action::Compute(operation) => {
                (self.machine).execute(position, operation, &[], &mut world.symbols, &world.control)
            }
        }
    }

    /// Writes the next value of a generator, if it has one.
    #[inline(always)]
    fn advance(&mut self, position: usize, least: Truth, world: &mut World) -> Outcome<bool> {
        let step = &mut self.steps[position];
        match &mut step.action {
            Action::Sieve(sieve) => Ok(sieve.advance(&mut self.machine.frame, world)),
            Action::Walk {
                index,
                only_true,
                targets,
                ..
            } => {
                let entries = world.indexes[*index as usize].entries(*only_true);
                while step.rest.start < step.rest.end {
                    let entry = &entries[step.rest.start..];
                    step.rest.start += targets.len();
                    if *only_true || world.values.of(Code(entry[0].0)) >= least {
                        crate::join::write(&mut self.machine.frame, targets, entry);
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Action::Look { .. } => Ok(false),
            Action::Compute(operation) => {
                (self.machine).advance(position, operation, &[], &mut world.symbols, &world.control)
            }
        }
    }
}
