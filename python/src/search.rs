//! Models, one at a time.

use crate::errors::{exception, propagator_exception};
use crate::script::{Methods, PythonScript};
use crate::theory::Theory;
use crate::watch::Watch;
use cardinal::{Error, Mode, Model, OptMode, SearchOptions};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};
use std::sync::{Arc, Mutex, MutexGuard};

/// A model's atoms and costs, and whether it is proven optimal.
pub type Found<'py> = (Bound<'py, PyTuple>, Bound<'py, PyTuple>, bool);

pub fn found<'py>(py: Python<'py>, model: &Model) -> PyResult<Found<'py>> {
    let (atoms, costs) = (
        PyTuple::new(py, model.atoms())?,
        PyTuple::new(py, model.costs())?,
    );
    Ok((atoms, costs, model.is_proven_optimal()))
}

/// Never waits: the holder may be waiting for the GIL, or be further up this thread's stack.
pub fn exclusive<T>(mutex: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    (mutex.try_lock()).map_err(|_| PyRuntimeError::new_err("this search is already running"))
}

/// The fields of `_search.Settings`.
#[derive(FromPyObject)]
struct Settings {
    goal: String,
    is_reused: bool,
    project: bool,
    ignore_costs: bool,
    heuristics: bool,
    seed: u64,
    threads: usize,
}

impl Settings {
    fn options(&self, watch: &Watch) -> SearchOptions {
        let mut options = SearchOptions::default();
        options.mode = match &*self.goal {
            "brave" => Mode::Brave,
            "cautious" => Mode::Cautious,
            _ => Mode::Models,
        };
        options.opt_mode = match &*self.goal {
            _ if self.ignore_costs => OptMode::Ignore,
            "all" => OptMode::AllOptima,
            _ => OptMode::Optimum,
        };
        (options.single_search, options.single_answer) = (!self.is_reused, self.goal != "all");
        (options.project, options.domain_heuristic) = (self.project, self.heuristics);
        (options.seed, options.threads) = (self.seed, self.threads);
        options.control = watch.control.clone();
        options
    }
}

struct Progress {
    search: cardinal::Search,
    /// A model that was found just as an exception was raised. The next call returns it.
    held: Option<Model>,
}

/// A search. After an exception that is not its own or a propagator's, it can go on.
#[pyclass(frozen, module = "cardinal_asp._native")]
pub struct Search {
    progress: Mutex<Progress>,
    watch: Watch,
    /// Then the calling thread may only wait for the others, and would not poll.
    is_parallel: bool,
    /// What the propagators hold, for the garbage collector to see.
    methods: Vec<Methods>,
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        py: Python<'_>,
        theory: &Theory,
        settings: Settings,
        propagators: Vec<(String, String, Py<PyTuple>)>,
        watch: &Watch,
    ) -> PyResult<Self> {
        let (mut methods, mut adapted) = (Vec::new(), Vec::new());
        for (name, directory, table) in propagators {
            let (table, keeper) = (Arc::new(table), watch.clone());
            methods.push(table.clone());
            let script = PythonScript::new(py, name, table, move |_, error| {
                keeper.keep(error);
                String::new()
            });
            let propagator = cardinal::plugin::propagator(Box::new(script), &theory.0, &directory);
            watch.verdict()?;
            adapted.push(propagator.map_err(|error| propagator_exception(py, error))?);
        }
        let options = settings.options(watch);
        let search = watch.here(py, || theory.0.search_with(options, adapted))?;
        // A search whose preparation was stopped could never go on.
        let stopped = watch.control.stopped();
        watch.verdict()?;
        let search = stopped.map_or(search, |reason| Err(Error::Stopped(reason, None)));
        let search = search.map_err(|error| exception(py, error))?;
        Ok(Self {
            progress: Mutex::new(Progress { search, held: None }),
            watch: watch.clone(),
            is_parallel: settings.threads > 1 && methods.is_empty(),
            methods,
        })
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Found<'py>>> {
        let Progress { search, held } = &mut *exclusive(&self.progress)?;
        if held.is_none() {
            let next = match self.is_parallel {
                true => self.watch.aside(py, || search.next()),
                false => self.watch.here(py, || search.next()),
            };
            let outcome = next?.transpose().map(|model| *held = model);
            self.watch.verdict()?;
            outcome.map_err(|error| exception(py, error))?;
        }
        held.take().map(|model| found(py, &model)).transpose()
    }

    fn assume(&self, py: Python<'_>, assumptions: Vec<(String, bool)>) -> PyResult<()> {
        let Progress { search, held } = &mut *exclusive(&self.progress)?;
        *held = None;
        let outcome = py.detach(|| search.assume(assumptions));
        self.watch.verdict()?;
        outcome.map_err(|error| exception(py, error))
    }

    fn core(&self) -> PyResult<Vec<(String, bool)>> {
        let progress = exclusive(&self.progress)?;
        let core = progress.search.core().into_iter();
        Ok(core.map(|(atom, value)| (atom.to_owned(), value)).collect())
    }

    fn outbid(&self, costs: Vec<i64>) -> PyResult<()> {
        exclusive(&self.progress).map(|mut progress| progress.search.outbid(&costs))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        (self.methods.iter()).try_for_each(|table| visit.call(&**table))
    }
}
