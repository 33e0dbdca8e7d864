//! Prints models as they come, and the summary at the end, in clingo's layouts.
//!
//! The search and the supervisor share the report, so that it can be flushed while the search is
//! silent, and closed if the search cannot stop. Invariant: between calls, the buffer holds only
//! whole items, and the summary agrees with them.

mod json;
mod text;

use super::arguments::Arguments;
use super::stat_file;
use super::summary::{Consequences, Statistic, Summary};
use crate::command::support::terminal::{self, Stdout};
use crate::command::support::{Failure, Results, peak_bytes, status};
use cardinal_formats::{Diagnostic, InputFormat, Outputs, StopReason};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const FLUSH_BYTES: usize = 1 << 16;
const SOLVER: &str = concat!("cardinal version ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Text,
    Json,
    Silent,
}

/// Which models, or which costs, are printed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quiet {
    All,
    /// The last one; or, where all optima are listed, those.
    Last,
    None,
}

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub style: Style,
    pub models: Quiet,
    pub costs: Quiet,
    /// Whether text is only the models and the verdict.
    pub is_bare: bool,
    pub has_statistics: bool,
    /// Whether the number of models is what was asked for.
    pub counts: bool,
}

/// A model, or an estimate of the consequences.
pub struct Answer<'a> {
    pub outputs: &'a Outputs,
    /// The outputs to print, in order.
    pub positions: &'a [u32],
    pub costs: Option<&'a [i64]>,
    pub is_proven_optimal: bool,
    /// Whether it is one of the optima that are listed once the optimum is proven.
    pub is_among_all_optima: bool,
    /// If not, it only counts towards the summary.
    pub is_printed: bool,
    pub consequences: Option<Consequences>,
}

/// An answer, with the parts of it that are to be printed.
struct Witness<'a> {
    answer: &'a Answer<'a>,
    number: u64,
    time: Duration,
    has_atoms: bool,
    has_costs: bool,
}

impl Witness<'_> {
    fn atoms(&self) -> impl Iterator<Item = &str> {
        let Answer {
            outputs, positions, ..
        } = self.answer;
        positions
            .iter()
            .map(|&position| outputs.get(position as usize).text)
    }

    fn costs(&self) -> Option<&[i64]> {
        self.answer.costs.filter(|_| self.has_costs)
    }
}

/// One of the layouts. It appends to `out`.
trait Printer: Send {
    fn begin(&self, inputs: &[String], out: &mut Vec<u8>);
    /// What goes before an item: a witness or a bound.
    fn separate(&self, _is_first: bool, _out: &mut Vec<u8>) {}
    fn witness(&self, witness: &Witness<'_>, out: &mut Vec<u8>);
    fn lower_bound(&self, summary: &Summary, time: Duration, out: &mut Vec<u8>);
    fn end(&self, summary: &Summary, has_items: bool, out: &mut Vec<u8>);
}

pub struct Report {
    layout: Layout,
    inputs: Vec<String>,
    stat_file: Option<PathBuf>,
    solver_exit_codes: bool,
    /// Whether there is anything to report: not under `-P`.
    is_wanted: bool,
    start: Instant,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// None until the input's format is known, and for a silent report.
    printer: Option<Box<dyn Printer>>,
    buffer: Vec<u8>,
    /// The latest witness, if it is printed only in case it is the last.
    held: Vec<u8>,
    has_items: bool,
    summary: Summary,
    is_closed: bool,
}

impl Report {
    pub fn new(arguments: &Arguments) -> Self {
        Self {
            layout: arguments.layout(),
            inputs: arguments.inputs.names(),
            stat_file: arguments.stat_file().map(PathBuf::from),
            solver_exit_codes: arguments.output.solver_exit_codes,
            is_wanted: !arguments.task.print_theory,
            start: Instant::now(),
            state: Mutex::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the atoms of a model may be printed.
    pub fn wants_atoms(&self) -> bool {
        self.layout.models != Quiet::None && self.layout.style != Style::Silent
    }

    /// Records that the program is loaded, and prints the heading.
    pub fn begin(&self, format: InputFormat, statistics: Vec<Statistic>) {
        let mut state = self.state();
        state.summary.times.loaded = Some(self.start.elapsed());
        state.summary.statistics = statistics;
        self.open(&mut state, format);
    }

    fn open(&self, state: &mut State, format: InputFormat) {
        let (layout, is_formula) = (self.layout, format == InputFormat::Dimacs);
        let printer: Box<dyn Printer> = match layout.style {
            _ if state.is_closed => return,
            Style::Text => Box::new(text::Text { layout, is_formula }),
            Style::Json => Box::new(json::Json { layout, is_formula }),
            Style::Silent => return,
        };
        printer.begin(&self.inputs, &mut state.buffer);
        state.printer = Some(printer);
    }

    /// Prints a line among the models, or to standard error if those are not text.
    pub fn line(&self, line: std::fmt::Arguments<'_>) -> io::Result<()> {
        if self.layout.style != Style::Text {
            terminal::remark(&line.to_string());
            return Ok(());
        }
        let mut state = self.state();
        writeln!(state.buffer, "{line}")?;
        state.flush_above(FLUSH_BYTES)
    }

    /// Whether the search has ended without a model.
    pub fn is_unsatisfiable(&self) -> bool {
        let summary = &self.state().summary;
        summary.is_complete && !summary.has_model()
    }

    /// Changes what the summary will say.
    pub fn update(&self, change: impl FnOnce(&mut Summary)) {
        change(&mut self.state().summary);
    }

    /// Counts a model, and prints or holds what the quiet levels ask for.
    pub fn model(&self, answer: &Answer<'_>) -> io::Result<()> {
        let state = &mut *self.state();
        let number = record(&mut state.summary, answer);
        let Layout { models, costs, .. } = self.layout;
        let costs = if answer.costs.is_some() {
            costs
        } else {
            Quiet::None
        };
        let times = &mut state.summary.times;
        // Reading the clock would be a large part of what an unprinted model costs.
        if models != Quiet::None
            || answer.costs.is_some()
            || number < 1000
            || number.is_multiple_of(1024)
        {
            times.last_model = Some(self.start.elapsed());
            times.first_model = times.first_model.or(times.last_model);
        }
        let Some(printer) = state.printer.as_deref().filter(|_| answer.is_printed) else {
            return Ok(());
        };
        let time = times.last_model.unwrap_or_default();
        let witness = |is_wanted: &dyn Fn(Quiet) -> bool| {
            let (has_atoms, has_costs) = (is_wanted(models), is_wanted(costs));
            (has_atoms || has_costs).then_some(Witness {
                answer,
                number,
                time,
                has_atoms,
                has_costs,
            })
        };
        let is_final = answer.is_among_all_optima;
        if let Some(now) =
            witness(&|quiet| quiet == Quiet::All || (quiet == Quiet::Last && is_final))
        {
            printer.separate(
                !std::mem::replace(&mut state.has_items, true),
                &mut state.buffer,
            );
            printer.witness(&now, &mut state.buffer);
        }
        state.held.clear();
        if !is_final && (models == Quiet::Last || costs == Quiet::Last) {
            let later = witness(&|quiet| quiet == Quiet::Last).map(|witness| Witness {
                has_costs: costs != Quiet::None,
                ..witness
            });
            later
                .iter()
                .for_each(|later| printer.witness(later, &mut state.held));
        }
        state.flush_above(FLUSH_BYTES)
    }

    /// Records that no model costs less than this.
    pub fn lower_bound(&self, bounds: &[i64]) -> io::Result<()> {
        let state = &mut *self.state();
        let optimisation = state.summary.optimisation.get_or_insert_default();
        if optimisation.lower_bounds == bounds {
            return Ok(());
        }
        optimisation.lower_bounds = bounds.to_vec();
        if let Some(printer) = state
            .printer
            .as_deref()
            .filter(|_| self.layout.costs == Quiet::All)
        {
            printer.separate(
                !std::mem::replace(&mut state.has_items, true),
                &mut state.buffer,
            );
            printer.lower_bound(&state.summary, self.start.elapsed(), &mut state.buffer);
        }
        state.flush_above(FLUSH_BYTES)
    }

    /// Prints the summary, and returns the exit status.
    pub fn finish(&self) -> Result<u8, Failure> {
        self.close(&mut self.state())
    }

    /// Ends the report of a run that failed or was stopped; a stopped one gets its summary.
    pub fn fail(&self, failure: Failure) -> Failure {
        let state = &mut *self.state();
        state.summary.stopped = failure.stop_reason();
        if state.summary.stopped.is_none() && state.printer.is_none() {
            return failure;
        }
        if state.summary.stopped.is_none() && self.layout.style == Style::Text {
            _ = state.flush_above(0);
            return failure;
        }
        match self.close(state) {
            Ok(status) if state.summary.stopped.is_some() => failure.with_status(status),
            _ => failure,
        }
    }

    fn close(&self, state: &mut State) -> Result<u8, Failure> {
        if state.is_closed || !self.is_wanted {
            return Ok(self.status(&state.summary));
        }
        if state.printer.is_none() {
            self.open(state, InputFormat::Source);
        }
        state.is_closed = true;
        let summary = &mut state.summary;
        summary.times.end = self.start.elapsed();
        summary
            .statistics
            .push(Statistic::new("Peak megabytes", peak_bytes() >> 20));
        if let Some(printer) = state.printer.take() {
            if !state.held.is_empty() {
                printer.separate(
                    !std::mem::replace(&mut state.has_items, true),
                    &mut state.buffer,
                );
                state.buffer.append(&mut state.held);
            }
            printer.end(summary, state.has_items, &mut state.buffer);
        }
        let flushed = state.flush_above(0);
        if let Some(path) = &self.stat_file
            && let Err(error) = stat_file::append(path, &self.inputs, &state.summary)
        {
            let warning = Diagnostic::warning(format!("cannot append the statistics: {error}"));
            terminal::report(&warning.in_file(path.display().to_string()));
        }
        flushed?;
        Ok(self.status(&state.summary))
    }

    fn status(&self, summary: &Summary) -> u8 {
        let stopped = summary
            .stopped
            .map_or(status::ANSWERED, |_| status::STOPPED);
        match self.solver_exit_codes {
            true => {
                stopped + 10 * u8::from(summary.has_model()) + 20 * u8::from(summary.is_complete)
            }
            false => stopped,
        }
    }
}

/// Adds an answer to the summary, and returns its number.
fn record(summary: &mut Summary, answer: &Answer<'_>) -> u64 {
    summary.enumerated += 1;
    summary.consequences = answer.consequences;
    let Some(costs) = answer.costs else {
        return summary.enumerated;
    };
    let optimisation = summary.optimisation.get_or_insert_default();
    costs.clone_into(optimisation.costs.get_or_insert_default());
    optimisation.is_proven = answer.is_proven_optimal;
    if answer.is_among_all_optima {
        optimisation.listed_optima += 1;
        return optimisation.listed_optima;
    }
    summary.enumerated
}

impl State {
    fn flush_above(&mut self, bytes: usize) -> io::Result<()> {
        if self.buffer.len() > bytes {
            Stdout::new().write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }
}

impl Results for Report {
    fn flush(&self) -> Result<(), Failure> {
        Ok(self
            .state
            .try_lock()
            .map_or(Ok(()), |mut state| state.flush_above(0))?)
    }

    fn abandon(&self, reason: StopReason) -> u8 {
        let Ok(mut state) = self.state.try_lock() else {
            return status::STOPPED;
        };
        state.summary.stopped = Some(reason);
        self.close(&mut state).unwrap_or(status::STOPPED)
    }
}

/// Appends formatted text to a buffer, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {
        _ = std::io::Write::write_fmt(&mut *$out, format_args!($($format)*))
    };
}
use put;

fn joined(numbers: &[i64], separator: &str) -> String {
    numbers
        .iter()
        .map(i64::to_string)
        .collect::<Vec<_>>()
        .join(separator)
}
