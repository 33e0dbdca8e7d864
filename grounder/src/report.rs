//! What the grounder hands back.

use crate::Language;
use cardinal_formats::{Diagnostic, StopReason};
use std::io;
use std::time::Duration;

/// What one source statement cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleProfile {
    /// The name of its source.
    pub file: String,
    /// Its first line, counted from 1.
    pub line: usize,
    /// Its text on one line, clipped if long.
    pub text: String,
    /// The time spent on its instances.
    pub time: Duration,
    /// How many instances of it, and of its elements, were produced.
    pub instances: u64,
}

/// What grounding found out, beside the ground program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The language that the sources were read in.
    pub language: Language,
    /// At most one for each place in the sources.
    pub warnings: Vec<Diagnostic>,
    /// The statements other than plain facts, slowest first, if a profile was asked for.
    pub profile: Vec<RuleProfile>,
    /// Whether there was a query line. Only its instances are shown then, and the answer is
    /// those that hold in every model.
    pub has_query: bool,
    /// Empty unless they were asked for.
    pub labels: crate::Labels,
}

/// Why grounding ended early.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The input is wrong, or beyond a limit.
    #[error("{0}")]
    Input(Diagnostic),
    /// The control asked to stop. The diagnostic points at the rule that was being grounded.
    #[error("{1}")]
    Stopped(StopReason, Diagnostic),
    /// The sink failed.
    #[error("{0}")]
    Output(io::Error),
}

/// A failure, with the warnings and the profile gathered before it.
#[derive(Debug, thiserror::Error)]
#[error("{failure}")]
pub struct GroundError {
    /// What went wrong.
    pub failure: Failure,
    /// What was known by then.
    pub report: Box<Report>,
}
