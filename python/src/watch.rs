//! Runs work without the GIL, and stops it for a signal, a time limit or the caller's own reasons.
//!
//! Python handles a signal only when the thread that called us asks it to. So either that thread
//! waits while the work runs `aside`, or the work runs `here` and a ticker has it poll now and then.

use crate::errors::exception;
use cardinal::{Control, Error, StopReason};
use pyo3::prelude::*;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(40);
/// As in the commands. An unused stack costs no memory.
const STACK_BYTES: usize = 256 << 20;

#[derive(Default)]
struct State {
    deadline: Option<Instant>,
    /// Called at each poll. It stops the work by raising.
    on_tick: Option<Arc<Py<PyAny>>>,
    /// The exception that stopped the work.
    raised: Option<PyErr>,
    works_here: bool,
    has_ticker: bool,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<State>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn poll(&self, control: &Control) {
        let (deadline, on_tick) = {
            let state = self.lock();
            (state.deadline, state.on_tick.clone())
        };
        heed(deadline, control);
        let outcome = Python::try_attach(|py| {
            py.check_signals()?;
            on_tick.map_or(Ok(()), |on_tick| on_tick.call0(py).map(drop))
        });
        if let Some(Err(error)) = outcome {
            self.keep(error);
            control.stop(StopReason::Interrupt);
        }
    }

    fn keep(&self, error: PyErr) {
        let mut state = self.lock();
        if state.raised.is_none() {
            state.raised = Some(error);
        }
    }

    /// Ends as soon as it finds no work going on, so that a search at rest has no thread.
    fn tick(&self, control: &Control) {
        loop {
            thread::sleep(TICK);
            let mut state = self.lock();
            state.has_ticker = state.works_here;
            if !state.has_ticker {
                return;
            }
            control.request_poll();
        }
    }
}

fn heed(deadline: Option<Instant>, control: &Control) {
    if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
        control.stop(StopReason::TimeLimit);
    }
}

/// Watches over one piece of work at a time. Clones share one state.
#[pyclass(frozen, module = "cardinal_asp._native")]
#[derive(Clone)]
pub struct Watch {
    shared: Shared,
    pub control: Control,
}

#[pymethods]
impl Watch {
    #[new]
    #[pyo3(signature = (seconds, on_tick = None))]
    fn new(seconds: Option<f64>, on_tick: Option<Py<PyAny>>) -> PyResult<Self> {
        let shared = Shared::default();
        shared.lock().on_tick = on_tick.map(Arc::new);
        let polled = shared.clone();
        let control = Control::with_poll(move |control| polled.poll(control));
        let watch = Self { shared, control };
        watch.allow(seconds).map(|()| watch)
    }

    /// Sets the time limit, from now on.
    fn allow(&self, seconds: Option<f64>) -> PyResult<()> {
        if seconds.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
            let cause = "time_limit must be a number of seconds, or None";
            return Err(pyo3::exceptions::PyValueError::new_err(cause));
        }
        let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        self.shared.lock().deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Ok(())
    }
}

impl Watch {
    /// Has the call in hand end with this exception.
    pub fn keep(&self, error: PyErr) {
        self.shared.keep(error);
    }

    /// Runs work on this thread, at next to no cost for a call. The work must itself ask the
    /// control often. Whatever it returns, [`Watch::verdict`] comes next.
    pub fn here<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        self.begin();
        let mut state = self.shared.lock();
        if !state.has_ticker {
            let watch = self.clone();
            thread::Builder::new().spawn(move || watch.shared.tick(&watch.control))?;
        }
        (state.has_ticker, state.works_here) = (true, true);
        drop(state);
        let result = py.detach(work);
        self.shared.lock().works_here = false;
        Ok(result)
    }

    /// Runs work on a thread with a deep stack. [`Watch::verdict`] comes next.
    pub fn aside<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        self.begin();
        py.detach(|| {
            thread::scope(|scope| {
                let (alive, ended) = mpsc::channel::<()>();
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                let worker = builder.spawn_scoped(scope, move || {
                    let _alive = alive;
                    work()
                })?;
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    self.shared.poll(&self.control);
                }
                Ok(worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        })
    }

    /// Runs work aside, for its result or its exception.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let outcome = self.aside(py, work)?;
        self.verdict()?;
        outcome.map_err(|error| exception(py, error))
    }

    /// Fails with the exception that was raised during the work, if any.
    pub fn verdict(&self) -> PyResult<()> {
        self.shared.lock().raised.take().map_or(Ok(()), Err)
    }

    fn begin(&self) {
        self.control.resume();
        heed(self.shared.lock().deadline, &self.control);
    }
}
