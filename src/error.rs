//! Why a call of the library failed.

use cardinal_formats::{Diagnostic, ReadError, StopReason};
use cardinal_grounder::Failure;
use cardinal_solver::SolveError;
use std::io;

/// Why loading or solving did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is unreadable, wrong, or beyond a limit.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The [`Control`](crate::Control) asked to stop. If that was during grounding, the
    /// diagnostic points at the rule that was being grounded.
    #[error("{}", .1.as_ref().map_or_else(|| stop_cause(*.0).to_owned(), Diagnostic::to_string))]
    Stopped(StopReason, Option<Diagnostic>),
    /// The solver refused the program or the call, or a propagator failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// A ground program could not be stored or written.
    #[error(transparent)]
    Output(#[from] io::Error),
}

pub(crate) fn stop_cause(reason: StopReason) -> &'static str {
    match reason {
        StopReason::TimeLimit => "stopped by the time limit",
        StopReason::MemoryLimit => "stopped by the memory limit",
        _ => "interrupted",
    }
}

impl Error {
    pub(crate) fn reading(error: ReadError) -> Self {
        match error {
            ReadError::Invalid(diagnostic) => Self::Input(diagnostic),
            ReadError::Stopped(reason) => Self::Stopped(reason, None),
            ReadError::Sink(error) => Self::Output(error),
        }
    }

    pub(crate) fn grounding(failure: Failure) -> Self {
        match failure {
            Failure::Input(diagnostic) => Self::Input(diagnostic),
            Failure::Stopped(reason, rule) => Self::Stopped(reason, Some(rule)),
            Failure::Output(error) => Self::Output(error),
        }
    }
}
