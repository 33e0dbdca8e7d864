//! The three commands, with Python scripts run in this process.

use crate::script::PythonScript;
use cardinal::Error;
use cardinal::plugin::{Script, fault};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

const HELPERS: &str = "cardinal_asp._scripts";

/// Runs a command, and returns its exit status.
#[pyfunction]
pub fn command(py: Python<'_>, name: &str, arguments: Vec<OsString>) -> u8 {
    let words = [name.into()].into_iter().chain(arguments).collect();
    py.detach(|| match name {
        "psgrnd" => cardinal::command::psgrnd(words),
        "query" => cardinal::command::query(words),
        _ => cardinal::command::solve_within(words, Some(load)),
    })
}

fn describe(py: Python<'_>, error: PyErr) -> String {
    let plain = error.to_string();
    let helpers = py.import(HELPERS);
    let text = helpers.and_then(|one| one.call_method1("describe", (error.into_value(py),)));
    text.map_or(plain, |text| text.to_string())
}

/// Without this, each call into Python would make a state for the thread and destroy it again,
/// with the script's thread-local data. The command's thread keeps one for good.
fn adopt_thread() {
    // SAFETY: the interpreter is running, since it waits for the command. The first call attaches
    // this thread, which the second needs, and the second leaves it detached as it was.
    unsafe {
        pyo3::ffi::PyGILState_Ensure();
        pyo3::ffi::PyEval_SaveThread();
    }
}

fn load(path: &Path, directory: &Path) -> Result<Box<dyn Script>, Error> {
    adopt_thread();
    let name = path.display().to_string();
    Python::attach(|py| {
        let methods = || -> PyResult<Py<PyTuple>> {
            let arguments = (path.as_os_str(), directory.as_os_str());
            let methods = py.import(HELPERS)?.call_method1("methods_in", arguments)?;
            Ok(methods.cast_into::<PyTuple>()?.unbind())
        };
        match methods() {
            Ok(methods) => {
                Ok(Box::new(PythonScript::new(py, name, Arc::new(methods), describe)) as _)
            }
            Err(error) => {
                let cause = describe(py, error);
                Err(fault(&name, "the loading of the script", cause.trim_end()))
            }
        }
    })
}
