//! `--explain`: after a search that found no model, says why.

use super::arguments::Arguments;
use super::report::Report;
use crate::command::support::{Failure, status, terminal};
use crate::explain::{explain, needs_source};
use crate::loader::Opened;
use crate::{Explanation, Place};
use cardinal_grounder::{Options, Source};
use serde_json::{Map, Value, json};

/// What becomes of a run that finds no model.
pub enum Sequel {
    Nothing,
    /// Mention the flag, at a terminal.
    Hint,
    Explain(Vec<Source>, Options),
}

impl Sequel {
    pub fn new(arguments: &Arguments, opened: &Opened) -> Result<Self, Failure> {
        match (opened, arguments.task.explain) {
            (Opened::Source(sources, options), true) => {
                Ok(Self::Explain(sources.clone(), options.clone()))
            }
            (Opened::Ground(_), true) => Err(Failure::new(status::USAGE, needs_source())),
            (Opened::Source(..), false) if arguments.scripts.is_empty() => Ok(Self::Hint),
            _ => Ok(Self::Nothing),
        }
    }

    /// Adds the explanation to the report, if one is wanted and the search found no model.
    pub fn explain(&mut self, report: &Report) -> Result<(), Failure> {
        if !matches!(self, Self::Explain(..)) || !report.is_unsatisfiable() {
            return Ok(());
        }
        let Self::Explain(sources, options) = std::mem::replace(self, Self::Nothing) else {
            return Ok(());
        };
        let control = options.control.clone();
        let explanation = explain(sources, options, true)?;
        let is_partial = explanation.as_ref().is_some_and(|one| !one.is_minimal);
        report.update(|summary| summary.explanation = explanation);
        match control.stopped().filter(|_| is_partial) {
            Some(reason) => Err(Failure::stopped(reason, None)),
            None => Ok(()),
        }
    }

    pub fn hint(&self, report: &Report) {
        if matches!(self, Self::Hint) && report.is_unsatisfiable() && terminal::is_interactive() {
            terminal::remark("There is no model. Run again with --explain to see why.");
        }
    }
}

fn place_json(place: &Place) -> Value {
    json!({ "File": place.file, "Line": place.line, "Text": place.text })
}

pub fn to_json(explanation: &Explanation) -> Value {
    let constraints = explanation.constraints.iter().map(|constraint| {
        let values = constraint.values.iter().cloned();
        let mut entry = place_json(&constraint.place);
        entry["Values"] = Map::from_iter(values.map(|(name, value)| (name, value.into()))).into();
        entry
    });
    let loops = explanation.odd_loops.iter().map(|odd| {
        let sign = |is_negated| if is_negated { "not " } else { "" };
        let cycle = odd
            .cycle
            .iter()
            .map(|(atom, is_negated)| format!("{}{atom}", sign(*is_negated)));
        json!({
            "Cycle": Value::from_iter(cycle),
            "Rules": Value::from_iter(odd.rules.iter().map(place_json)),
        })
    });
    json!({
        "Minimal": explanation.is_minimal,
        "Constraints": Value::from_iter(constraints),
        "Odd loops": Value::from_iter(loops),
    })
}
