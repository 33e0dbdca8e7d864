//! The native half of the Python package: `cardinal_asp._native`, which `_native.pyi` describes.
//!
//! It only carries calls and data across. Defaults, checks of arguments and all that users see are
//! written in Python.

mod commands;
mod errors;
mod query;
mod script;
mod search;
mod terms;
mod theory;
mod watch;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: cardinal::command::Allocator = cardinal::command::Allocator;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let methods = cardinal::plugin::Method::ALL.iter().map(|one| one.name());
    module.add("METHODS", methods.collect::<Vec<_>>())?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<query::Answers>()?;
    module.add_class::<search::Search>()?;
    module.add_class::<theory::Theory>()?;
    module.add_class::<watch::Watch>()?;
    module.add_function(wrap_pyfunction!(commands::command, module)?)?;
    module.add_function(wrap_pyfunction!(terms::parse, module)?)?;
    module.add_function(wrap_pyfunction!(theory::explain, module)?)
}
