//! A propagator that lives in this interpreter.

use cardinal::Error;
use cardinal::plugin::{Method, Reply, Script, fault, inferred};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString, PyTuple};
use std::sync::Arc;

/// For each [`Method`] in order, what to call, or `None`.
pub type Methods = Arc<Py<PyTuple>>;

/// Takes an exception that a method raised, and puts it into words.
type Blame = dyn Fn(Python<'_>, PyErr) -> String + Send;

pub struct PythonScript {
    name: String,
    methods: Methods,
    defined: Vec<bool>,
    blame: Box<Blame>,
}

impl PythonScript {
    pub fn new(
        py: Python<'_>,
        name: String,
        methods: Methods,
        blame: impl Fn(Python<'_>, PyErr) -> String + Send + 'static,
    ) -> Self {
        Self {
            name,
            defined: methods.bind(py).iter().map(|one| !one.is_none()).collect(),
            methods,
            blame: Box::new(blame),
        }
    }

    /// Takes the GIL for `work`, which gets the method.
    fn with<T>(
        &self,
        method: Method,
        work: impl FnOnce(&Bound<'_, PyAny>) -> Result<T, Mishap>,
    ) -> Result<T, Error> {
        let outcome = Python::try_attach(|py| {
            let function = self.methods.bind(py).get_item(method as usize);
            let outcome = function.map_err(Mishap::from).and_then(|one| work(&one));
            outcome.map_err(|mishap| match mishap {
                Mishap::Raised(error) => (self.blame)(py, error),
                Mishap::Returned(text) => {
                    format!("it returned {text:.200}, which is no integer and no list of integers")
                }
            })
        });
        let outcome = outcome.unwrap_or_else(|| Err("Python has shut down".to_owned()));
        outcome.map_err(|cause| fault(&self.name, method, cause.trim_end()))
    }
}

enum Mishap {
    Raised(PyErr),
    /// The text of a result that is of no use.
    Returned(String),
}

impl From<PyErr> for Mishap {
    fn from(error: PyErr) -> Self {
        Self::Raised(error)
    }
}

fn reply(result: &Bound<'_, PyAny>) -> Result<Reply, Mishap> {
    let number = |item: &Bound<'_, PyAny>| {
        (item.extract::<i64>()).map_err(|_| Mishap::Returned(format!("{result:?}")))
    };
    if result.is_none() {
        return Ok(None);
    }
    let is_text = || result.is_instance_of::<PyString>() || result.is_instance_of::<PyBytes>();
    let numbers = if let Ok(list) = result.cast_exact::<PyList>() {
        list.iter().map(|item| number(&item)).collect()
    } else if result.is_instance_of::<pyo3::types::PyInt>() || is_text() {
        number(result).map(|lone| vec![lone])
    } else {
        match result.try_iter() {
            Ok(items) => items.map(|item| number(&item?)).collect(),
            Err(_) => number(result).map(|lone| vec![lone]),
        }
    };
    numbers.map(Some)
}

impl Script for PythonScript {
    fn name(&self) -> &str {
        &self.name
    }

    fn defines(&self, method: Method) -> bool {
        self.defined.get(method as usize) == Some(&true)
    }

    fn tell(&mut self, method: Method, numbers: &[i64], text: Option<&str>) -> Result<(), Error> {
        self.with(method, |function| {
            match text {
                Some(text) => function.call1((numbers[0], text))?,
                None => function.call1(PyTuple::new(function.py(), numbers)?)?,
            };
            Ok(())
        })
    }

    fn ask(&mut self, method: Method, numbers: &[i64]) -> Result<Reply, Error> {
        self.with(method, |function| {
            reply(&function.call1(PyTuple::new(function.py(), numbers)?)?)
        })
    }

    fn notify(&mut self, literals: &[i64], level: i64) -> Result<(usize, Reply), Error> {
        self.with(Method::OnLiteralTrue, |function| {
            for (calls, &literal) in (1..).zip(literals) {
                let reply = reply(&function.call1((literal, level))?)?;
                if !inferred(&reply).is_empty() {
                    return Ok((calls, reply));
                }
            }
            Ok((literals.len(), None))
        })
    }
}
