//! Goal-directed queries.

use crate::errors::warning;
use crate::search::exclusive;
use crate::theory::Source;
use crate::watch::Watch;
use cardinal::Error;
use cardinal::query::{self, Detail, Options, Program};
use pyo3::prelude::*;
use std::sync::Mutex;

/// The bindings, the constraints, the partial model, and the justification plain and in words.
type Answer = (
    Vec<(String, String)>,
    Vec<String>,
    Vec<String>,
    String,
    String,
);

fn widen(error: query::Error) -> Error {
    match error {
        query::Error::Input(what) => Error::Input(what),
        query::Error::Stopped(reason) => Error::Stopped(reason, None),
        other => cardinal::Diagnostic::error(other.to_string()).into(),
    }
}

/// The answers to a goal.
#[pyclass(frozen, module = "cardinal_asp._native")]
pub struct Answers {
    answers: Mutex<query::Answers>,
    watch: Watch,
}

#[pymethods]
impl Answers {
    #[new]
    fn new(
        py: Python<'_>,
        sources: Vec<Source>,
        goal: Option<String>,
        justify: bool,
        watch: &Watch,
    ) -> PyResult<Self> {
        let mut options = Options::default();
        options.justification = justify.then_some(Detail::Literals);
        options.control = watch.control.clone();
        let ask = || {
            let mut program = Program::with_control(watch.control.clone());
            for source in sources {
                match source {
                    Source::Text(name, text) => program.add_text(&name, text)?,
                    Source::File(path) => program.add_file(path)?,
                }
            }
            goal.map_or_else(
                || program.run(&options),
                |goal| program.ask(&goal, &options),
            )
        };
        Ok(Self {
            answers: Mutex::new(watch.run(py, || ask().map_err(widen))?),
            watch: watch.clone(),
        })
    }

    fn next(&self, py: Python<'_>) -> PyResult<Option<Answer>> {
        let answers = &mut *exclusive(&self.answers)?;
        self.watch.run(py, || {
            Ok(answers.next().transpose().map_err(widen)?.map(|answer| {
                let [tree, words] = [false, true].map(|in_words| answer.tree(in_words));
                (
                    answer.bindings,
                    answer.constraints,
                    answer.model,
                    tree,
                    words,
                )
            }))
        })
    }

    fn take_warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let warnings = exclusive(&self.answers)?.take_warnings();
        warnings.iter().map(|one| warning(py, one)).collect()
    }
}
