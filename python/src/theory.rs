//! Grounding, and the questions that take one call.

use crate::errors::{exception, warning};
use crate::search::{Found, found};
use crate::terms;
use crate::watch::Watch;
use cardinal::{CountOptions, Error, Language, Loader, Place};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;

/// A file, or a text with its name.
#[derive(FromPyObject)]
pub enum Source {
    Text(String, String),
    File(PathBuf),
}

/// The fields of `_sources.Inputs`.
#[derive(FromPyObject)]
pub struct Inputs<'py> {
    sources: Vec<Source>,
    /// Yields each fact's predicate and arguments.
    facts: Bound<'py, PyAny>,
    constants: Vec<(String, String)>,
    is_psplus: Option<bool>,
}

impl<'py> Inputs<'py> {
    fn loader(self, watch: &Watch) -> PyResult<Loader> {
        let mut loader = Loader::new().control(&watch.control);
        for source in self.sources {
            loader = match source {
                Source::Text(name, text) => loader.text(name, text),
                Source::File(path) => loader.file(path),
            };
        }
        for fact in self.facts.try_iter()? {
            let (predicate, arguments): (String, Bound<'py, PyAny>) = fact?.extract()?;
            loader = loader.fact(predicate, terms::arguments(&arguments, 0)?);
        }
        for (name, value) in self.constants {
            loader = loader.constant(name, value);
        }
        Ok(match self.is_psplus {
            Some(true) => loader.language(Language::PsPlus),
            Some(false) => loader.language(Language::Asp),
            None => loader,
        })
    }
}

fn count_options(watch: &Watch, project: bool, ignore_costs: bool) -> CountOptions {
    let mut options = CountOptions::default();
    (options.project, options.ignore_costs) = (project, ignore_costs);
    options.control = watch.control.clone();
    options
}

/// A ground program.
#[pyclass(frozen, module = "cardinal_asp._native")]
pub struct Theory(pub cardinal::Theory);

#[pymethods]
impl Theory {
    #[new]
    fn new(py: Python<'_>, inputs: Inputs<'_>, watch: &Watch) -> PyResult<Self> {
        let loader = inputs.loader(watch)?;
        watch.run(py, || loader.load()).map(Self)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], watch: &Watch) -> PyResult<Self> {
        (watch.run(py, || cardinal::Theory::from_bytes(bytes.to_vec()))).map(Self)
    }

    fn to_bytes<'py>(&self, py: Python<'py>, watch: &Watch) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &watch.run(py, || self.0.to_bytes())?))
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        (self.0.warnings().iter().map(|one| warning(py, one))).collect()
    }

    fn has_costs(&self) -> bool {
        self.0.has_costs()
    }

    fn restricted(
        &self,
        py: Python<'_>,
        named: Vec<(String, bool)>,
        cube: Vec<i64>,
    ) -> PyResult<Self> {
        let part = py.detach(|| self.0.restricted(&named, &cube));
        part.map(Self).map_err(|error| exception(py, error))
    }

    fn cubes(
        &self,
        py: Python<'_>,
        wanted: usize,
        project: bool,
        watch: &Watch,
    ) -> PyResult<Vec<Vec<i64>>> {
        watch.run(py, || self.0.cubes(wanted, project, &watch.control))
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        size: usize,
        seed: u64,
        project: bool,
        ignore_costs: bool,
        watch: &Watch,
    ) -> PyResult<Vec<Found<'py>>> {
        let mut options = count_options(watch, project, ignore_costs);
        options.seed = seed;
        let models: Vec<_> = watch.run(py, || self.0.sample(options)?.take(size).collect())?;
        models.iter().map(|model| found(py, model)).collect()
    }

    /// The count in base 256, least significant byte first, and the optimal costs.
    fn count<'py>(
        &self,
        py: Python<'py>,
        project: bool,
        ignore_costs: bool,
        watch: &Watch,
    ) -> PyResult<(Bound<'py, PyBytes>, Vec<i64>)> {
        let count = watch.run(py, || {
            let count = self.0.count(count_options(watch, project, ignore_costs))?;
            (count.stopped()).map_or(Ok(count), |reason| Err(Error::Stopped(reason, None)))
        })?;
        Ok((
            PyBytes::new(py, &count.to_le_bytes()),
            count.costs().to_vec(),
        ))
    }
}

type Statement = (String, usize, String);
type Constraint = (Statement, Vec<(String, String)>);
type OddLoop = (Vec<(String, bool)>, Vec<Statement>);
type Explanation = (String, Vec<Constraint>, Vec<OddLoop>, bool);

/// Why there is no model, in words and as data; `None` if there is one.
#[pyfunction]
pub fn explain(py: Python<'_>, inputs: Inputs<'_>, watch: &Watch) -> PyResult<Option<Explanation>> {
    let loader = inputs.loader(watch)?;
    let statement = |place: Place| (place.file, place.line, place.text);
    let odd_loop =
        |one: cardinal::OddLoop| (one.cycle, one.rules.into_iter().map(statement).collect());
    Ok(watch.run(py, || loader.explain())?.map(|why| {
        let text = why.to_string();
        let constraints = why.constraints.into_iter();
        let constraints = constraints.map(|one| (statement(one.place), one.values));
        let loops = why.odd_loops.into_iter().map(odd_loop);
        (text, constraints.collect(), loops.collect(), why.is_minimal)
    }))
}
