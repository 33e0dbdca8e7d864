//! Ground terms, to and from `int`, `str`, `tuple` and `cardinal_asp.Symbol`.

use cardinal::Symbol;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyString, PyTuple, PyType};

/// Keeps the recursion within the stack of any thread.
const DEEPEST: usize = 200;

fn symbol_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    CLASS.import(py, "cardinal_asp._symbol", "Symbol")
}

/// The term that models print as this text, or `None`.
#[pyfunction]
pub fn parse<'py>(py: Python<'py>, text: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
    (Symbol::parse(text).map(|symbol| to_python(py, symbol))).transpose()
}

fn to_python(py: Python<'_>, symbol: Symbol) -> PyResult<Bound<'_, PyAny>> {
    match symbol {
        Symbol::Integer(integer) => integer.into_bound_py_any(py),
        Symbol::String(string) => string.into_bound_py_any(py),
        Symbol::Function { name, arguments } => {
            let mut items = Vec::with_capacity(arguments.len() + 1);
            items.extend((!name.is_empty()).then(|| PyString::new(py, &name).into_any()));
            for argument in arguments {
                items.push(to_python(py, argument)?);
            }
            match name.is_empty() {
                true => Ok(PyTuple::new(py, items)?.into_any()),
                false => symbol_class(py)?.call1(PyTuple::new(py, items)?),
            }
        }
        bound => symbol_class(py)?.call1((bound.to_string(),)),
    }
}

/// The terms in a sequence that lies `depth` levels down in a fact.
pub fn arguments(sequence: &Bound<'_, PyAny>, depth: usize) -> PyResult<Vec<Symbol>> {
    if depth > DEEPEST {
        let cause = format!("a fact is nested more than {DEEPEST} levels deep");
        return Err(PyValueError::new_err(cause));
    }
    (sequence.try_iter()?.map(|item| from_python(&item?, depth))).collect()
}

fn from_python(term: &Bound<'_, PyAny>, depth: usize) -> PyResult<Symbol> {
    let py = term.py();
    if term.is_instance_of::<PyString>() {
        return term.extract().map(Symbol::String);
    }
    if term.is_instance_of::<PyTuple>() {
        return Ok(Symbol::function("", arguments(term, depth + 1)?));
    }
    if term.get_type().is(symbol_class(py)?) {
        let name: String = term.getattr("name")?.extract()?;
        let arguments = arguments(&term.getattr("arguments")?, depth + 1)?;
        return Ok(match (&*name, &arguments[..]) {
            ("#inf", []) => Symbol::Infimum,
            ("#sup", []) => Symbol::Supremum,
            _ => Symbol::Function { name, arguments },
        });
    }
    match term.extract::<i64>() {
        Ok(integer) if !term.is_instance_of::<PyBool>() => Ok(Symbol::Integer(integer)),
        Err(error) if !error.is_instance_of::<PyTypeError>(py) => Err(error),
        _ => Err(PyTypeError::new_err(format!(
            "{} is no term: give an int, a str, a tuple or a Symbol",
            term.repr()?
        ))),
    }
}
