//! Runs a plan: a backtracking machine that finds the instances of a body.
//!
//! It keeps only positions, never references, so a caller can pause it after any instance and add
//! rows. Such rows lie outside its windows, and views change only between runs. It allocates
//! nothing, and does not recurse.

use crate::plan::{NO_STEP, Operation, Plan, Rows, Slot};
use crate::source::{Fault, Message, Outcome, Span};
use crate::store::{Match, Parts, Relation, Status, Store, Symbol, Symbols, wide_record};
use crate::term::{NoValue, Unary, overflow};
use cardinal_formats::Control;
use std::cmp::Ordering;
use std::ops::Range;

/// The place to resume at when no step has run.
const START: u32 = NO_STEP - 1;

/// The symbols, and the means to add to them if a join has it.
pub trait Interner {
    fn symbols(&self) -> &Symbols;

    fn intern(&mut self, record: impl ExactSizeIterator<Item = Symbol> + Clone) -> Outcome<Symbol>;

    #[inline(always)]
    fn integer(&mut self, value: i64) -> Outcome<Symbol> {
        match Symbol::narrow(value) {
            Some(symbol) => Ok(symbol),
            None => intern_wide(self, value),
        }
    }
}

#[cold]
#[inline(never)]
fn intern_wide(interner: &mut (impl Interner + ?Sized), value: i64) -> Outcome<Symbol> {
    interner.intern(wide_record(value))
}

impl Interner for Symbols {
    #[inline(always)]
    fn symbols(&self) -> &Symbols {
        self
    }

    #[inline(always)]
    fn intern(&mut self, record: impl ExactSizeIterator<Item = Symbol> + Clone) -> Outcome<Symbol> {
        if self.is_full() {
            return Err(
                Message::general(format!("more than {} distinct terms", Self::LIMIT)).into(),
            );
        }
        Ok(Symbols::intern(self, record))
    }
}

/// Joins that share the symbols, as on several threads, can only find terms.
impl Interner for &Symbols {
    #[inline(always)]
    fn symbols(&self) -> &Symbols {
        self
    }

    #[inline(always)]
    fn intern(&mut self, record: impl ExactSizeIterator<Item = Symbol> + Clone) -> Outcome<Symbol> {
        let found = self.find(record);
        (found != Symbol::ABSENT)
            .then_some(found)
            .ok_or(Fault::NewSymbol)
    }
}

/// The values of some slots.
#[inline(always)]
pub fn read<'a>(
    frame: &'a [Symbol],
    slots: &'a [Slot],
) -> impl ExactSizeIterator<Item = Symbol> + Clone + 'a {
    slots.iter().map(|&slot| frame[slot as usize])
}

#[inline(always)]
pub fn write(frame: &mut [Symbol], slots: &[Slot], values: &[Symbol]) {
    for (&slot, &value) in slots.iter().zip(values) {
        frame[slot as usize] = value;
    }
}

/// What a generator has left: rows, words of a view, or integers from `base` on.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    next: usize,
    end: usize,
    base: i64,
}

/// A run of a plan.
#[derive(Clone, Debug)]
pub struct Machine {
    /// After an instance is found, it holds the values of the rule's variables first.
    pub frame: Vec<Symbol>,
    /// For each literal of the body, the rows that it may match.
    pub windows: Vec<Range<u32>>,
    /// The operations that were undefined on some instance.
    pub undefined: Vec<Span>,
    cursors: Vec<Cursor>,
    resume: u32,
}

/// What came of a step.
pub enum Progress {
    Passed,
    Failed,
    /// A generator is ready to give its first value.
    Opened,
}

impl Progress {
    #[inline(always)]
    pub fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

/// Brings the views that a plan reads up to date.
#[inline]
pub fn update_views(plan: &Plan, store: &mut Store, scratch: &mut Match) {
    for step in &plan.steps {
        if let Operation::Probe { rows, view, .. } = step.operation {
            store.relations[rows.predicate.index()].update_view(view, &store.symbols, scratch);
        }
    }
}

impl Machine {
    /// A machine at the start of the plan of a body with this many literals.
    pub fn new(plan: &Plan, literals: usize) -> Self {
        Self {
            frame: plan.frame.clone(),
            windows: vec![0..u32::MAX; literals],
            undefined: Vec::new(),
            cursors: vec![Cursor::default(); plan.steps.len()],
            resume: START,
        }
    }

    /// Goes back to the start, with these values for the given variables.
    #[inline]
    pub fn restart(&mut self, given: impl IntoIterator<Item = Symbol>) {
        for (slot, value) in self.frame.iter_mut().zip(given) {
            *slot = value;
        }
        self.resume = START;
    }

    /// Hands the frame of each instance to `accept`, until that returns false. Returns whether it
    /// was paused so, and can be called again for the rest.
    #[inline]
    pub fn run(
        &mut self,
        plan: &Plan,
        relations: &[Relation],
        interner: &mut impl Interner,
        control: &Control,
        mut accept: impl FnMut(&[Symbol]) -> bool,
    ) -> Outcome<bool> {
        let mut at = self.resume;
        while at != NO_STEP {
            let mut next = 0;
            if at != START {
                let step = &plan.steps[at as usize];
                if !self.advance(at as usize, &step.operation, relations, interner, control)? {
                    at = step.back;
                    continue;
                }
                next = at as usize + 1;
            }
            at = loop {
                let Some(step) = plan.steps.get(next) else {
                    if accept(&self.frame) {
                        break plan.back;
                    }
                    self.resume = plan.back;
                    return Ok(true);
                };
                match self.execute(next, &step.operation, relations, interner, control)? {
                    Progress::Passed => next += 1,
                    Progress::Failed => break step.back,
                    Progress::Opened => break next as u32,
                }
            };
        }
        self.resume = NO_STEP;
        Ok(false)
    }

    /// Runs from the start until the first generator is open, and returns how many values that has.
    pub fn open_first(
        &mut self,
        plan: &Plan,
        relations: &[Relation],
        symbols: &mut Symbols,
        control: &Control,
    ) -> Outcome<usize> {
        for (position, step) in plan.steps.iter().enumerate() {
            match self.execute(position, &step.operation, relations, symbols, control)? {
                Progress::Passed => {}
                Progress::Failed => break,
                Progress::Opened => {
                    self.resume = position as u32;
                    let Cursor { next, end, .. } = self.cursors[position];
                    return Ok(end.saturating_sub(next) / step.operation.stride());
                }
            }
        }
        Ok(0)
    }

    /// A machine for these values of the generator that [`Machine::open_first`] opened.
    pub fn part(&self, plan: &Plan, values: Range<usize>) -> Self {
        let mut part = self.clone();
        let stride = plan.steps[self.resume as usize].operation.stride();
        let cursor = &mut part.cursors[self.resume as usize];
        cursor.end = cursor.next + values.end * stride;
        cursor.next += values.start * stride;
        part
    }

    /// Writes the next value of a generator, if it has one.
    #[inline(always)]
    pub fn advance(
        &mut self,
        position: usize,
        operation: &Operation,
        relations: &[Relation],
        interner: &mut impl Interner,
        control: &Control,
    ) -> Outcome<bool> {
        let cursor = &mut self.cursors[position];
        let next = cursor.next;
        if next >= cursor.end {
            return Ok(false);
        }
        match operation {
            Operation::Probe {
                rows,
                view,
                targets,
                ..
            } => {
                cursor.next += targets.len();
                let entries = relations[rows.predicate.index()].view(*view).entries();
                write(
                    &mut self.frame,
                    targets,
                    &entries[next..next + targets.len()],
                );
            }
            Operation::Scan { rows, targets } => {
                cursor.next += 1;
                self.frame[targets[0] as usize] = Symbol(next as u32);
                write(
                    &mut self.frame,
                    &targets[1..],
                    relations[rows.predicate.index()].row(next as u32),
                );
            }
            Operation::Count { target, .. } => {
                cursor.next += 1;
                poll(control)?;
                self.frame[*target as usize] =
                    interner.integer(cursor.base.wrapping_add(next as i64))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    #[inline(always)]
    fn window(&self, rows: Rows) -> Range<u32> {
        self.windows[rows.literal as usize].clone()
    }

    #[inline(always)]
    fn open(
        &mut self,
        position: usize,
        range: Range<usize>,
        base: i64,
        control: &Control,
    ) -> Outcome<Progress> {
        poll(control)?;
        let (next, end) = (range.start, range.end);
        self.cursors[position] = Cursor { next, end, base };
        Ok(Progress::Opened)
    }

    #[inline(always)]
    fn set(&mut self, target: Slot, value: Symbol) -> Progress {
        self.frame[target as usize] = value;
        Progress::Passed
    }

    #[inline(always)]
    pub fn execute(
        &mut self,
        position: usize,
        operation: &Operation,
        relations: &[Relation],
        interner: &mut impl Interner,
        control: &Control,
    ) -> Outcome<Progress> {
        let frame = &self.frame[..];
        let at = |slot: &Slot| frame[*slot as usize];
        let symbols = interner.symbols();
        let integers =
            |[a, b]: &[Slot; 2]| symbols.as_integer(at(a)).zip(symbols.as_integer(at(b)));
        Ok(match operation {
            Operation::Scan { rows, .. } => {
                let window = self.window(*rows);
                let end = window.end.min(relations[rows.predicate.index()].len());
                self.open(position, window.start as usize..end as usize, 0, control)?
            }
            Operation::Probe {
                rows, view, key, ..
            } => {
                let view = relations[rows.predicate.index()].view(*view);
                let words = view.probe(read(frame, key), self.window(*rows));
                self.open(position, words, 0, control)?
            }
            Operation::Count { ends, span, .. } => match integers(ends) {
                Some((low, high)) if low <= high => {
                    let count = usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX);
                    self.open(position, 0..count.saturating_add(1), low, control)?
                }
                Some(_) => Progress::Failed,
                None => self.fail(NoValue::Undefined, Some(*span))?,
            },
            Operation::Present {
                rows,
                tuple,
                target,
            } => match relations[rows.predicate.index()].find(read(frame, tuple)) {
                Some(row) if self.window(*rows).contains(&row) => self.set(*target, Symbol(row)),
                _ => Progress::Failed,
            },
            Operation::NoFact {
                predicate,
                tuple,
                target,
            } => {
                let relation = &relations[predicate.index()];
                match relation.find(read(frame, tuple)) {
                    Some(row) if relation.status(row) == Status::Fact => Progress::Failed,
                    row => self.set(*target, row.map_or(Symbol::ABSENT, Symbol)),
                }
            }
            Operation::Within { value, ends, span } => match integers(ends) {
                Some((low, high)) => Progress::of(
                    symbols
                        .as_integer(at(value))
                        .is_some_and(|value| (low..=high).contains(&value)),
                ),
                None => self.fail(NoValue::Undefined, Some(*span))?,
            },
            Operation::Compare {
                comparison,
                sides: [a, b],
            } => Progress::of(symbols.satisfies(at(a), *comparison, at(b))),
            Operation::CompareAll { comparison, pairs } => {
                Progress::of(match pairs.iter().find(|[a, b]| at(a) != at(b)) {
                    Some([a, b]) => symbols.satisfies(at(a), *comparison, at(b)),
                    None => comparison.holds(Ordering::Equal),
                })
            }
            Operation::Copy { target, source } => self.set(*target, at(source)),
            Operation::Unary {
                unary,
                target,
                operand,
                span,
            } => match apply_unary(*unary, at(operand), interner)? {
                Ok(value) => self.set(*target, value),
                Err(why) => self.fail(why, *span)?,
            },
            Operation::Binary {
                binary,
                target,
                operands,
                span,
            } => {
                match integers(operands)
                    .map_or(Err(NoValue::Undefined), |(a, b)| binary.apply(a, b))
                {
                    Ok(value) => self.set(*target, interner.integer(value)?),
                    Err(why) => self.fail(why, *span)?,
                }
            }
            Operation::Build { target, record } => {
                let value = interner.intern(read(frame, record))?;
                self.set(*target, value)
            }
            Operation::Recall { target, record } => {
                self.set(*target, symbols.find(read(frame, record)))
            }
            Operation::Unpack {
                source,
                functor,
                targets,
            } => {
                let arguments = symbols.arguments(at(source), *functor, targets.len());
                write(&mut self.frame, targets, arguments.unwrap_or_default());
                Progress::of(arguments.is_some())
            }
        })
    }

    #[inline(always)]
    fn fail(&mut self, why: NoValue, span: Option<Span>) -> Outcome<Progress> {
        if let Some(span) = span {
            note_failure(why, span, &mut self.undefined)?;
        }
        Ok(Progress::Failed)
    }
}

#[cold]
fn note_failure(why: NoValue, span: Span, undefined: &mut Vec<Span>) -> Outcome {
    match why {
        NoValue::Overflow => return Err(overflow(span).into()),
        NoValue::Undefined if undefined.contains(&span) => {}
        NoValue::Undefined => undefined.push(span),
    }
    Ok(())
}

/// Fails if the work is to stop.
#[inline(always)]
pub fn poll(control: &Control) -> Outcome {
    control
        .stopped()
        .map_or(Ok(()), |reason| Err(Fault::Stopped(reason)))
}

#[inline(always)]
fn apply_unary(
    unary: Unary,
    operand: Symbol,
    interner: &mut impl Interner,
) -> Outcome<Result<Symbol, NoValue>> {
    match interner
        .symbols()
        .as_integer(operand)
        .map(|value| unary.apply(value))
    {
        Some(Ok(value)) => interner.integer(value).map(Ok),
        Some(Err(why)) => Ok(Err(why)),
        None if unary == Unary::Minus => flip_sign(operand, interner),
        None => Ok(Err(NoValue::Undefined)),
    }
}

#[cold]
fn flip_sign(operand: Symbol, interner: &mut impl Interner) -> Outcome<Result<Symbol, NoValue>> {
    let Parts::Function(functor, arguments) = interner.symbols().parts(operand) else {
        return Ok(Err(NoValue::Undefined));
    };
    let record = [&[functor.negated().word()], arguments].concat();
    interner.intern(record.into_iter()).map(Ok)
}
