//! Turns the library's errors and warnings into those of `cardinal_asp._errors`.

use cardinal::{Diagnostic, Error, SolveError};
use pyo3::prelude::*;

fn instance<'py>(py: Python<'py>, class: &str, what: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let (message, cause) = (what.render(false), what.cause());
    let fields = (
        message,
        cause,
        what.file(),
        what.line(),
        what.column(),
        what.hint(),
    );
    py.import("cardinal_asp._errors")?
        .call_method1(class, fields)
}

/// A diagnostic as a `ProgramWarning`, which is yet to be issued.
pub fn warning<'py>(py: Python<'py>, what: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    instance(py, "ProgramWarning", what)
}

/// The exception for an error. Whatever else stops work has an exception of its own already, so a
/// stop is the time limit's.
pub fn exception(py: Python<'_>, error: Error) -> PyErr {
    let plain = |error: &dyn std::fmt::Display| Diagnostic::error(error.to_string());
    let (class, what) = match error {
        Error::Input(what) => ("InputError", what),
        Error::Stopped(_, Some(what)) => ("TimeLimitError", what),
        Error::Stopped(..) => ("TimeLimitError", plain(&error)),
        Error::Solve(SolveError::Propagator(fault)) => match fault.downcast() {
            Ok(fault) => return propagator_exception(py, *fault),
            Err(fault) => ("PropagatorError", plain(&fault)),
        },
        Error::Solve(_) => ("InputError", plain(&error)),
        _ => ("Error", plain(&error)),
    };
    instance(py, class, &what).map_or_else(|error| error, PyErr::from_value)
}

/// The exception for a propagator that broke its contract.
pub fn propagator_exception(py: Python<'_>, error: Error) -> PyErr {
    match error {
        Error::Input(what) => {
            instance(py, "PropagatorError", &what).map_or_else(|error| error, PyErr::from_value)
        }
        other => exception(py, other),
    }
}
