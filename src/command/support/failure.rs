//! How a command ends when it has no answer.

use super::terminal;
use crate::Error;
use crate::error::stop_cause;
use cardinal_formats::{Diagnostic, StopReason};
use cardinal_solver::SolveError;
use std::io;

/// The exit statuses.
pub mod status {
    /// The question was answered, with a yes or a no.
    pub const ANSWERED: u8 = 0;
    /// A limit or a signal stopped the run.
    pub const STOPPED: u8 = 1;
    /// The command line is wrong.
    pub const USAGE: u8 = 2;
    /// The input is wrong.
    pub const BAD_INPUT: u8 = 65;
    /// The command has a defect.
    pub const DEFECT: u8 = 70;
    /// The output cannot be written.
    pub const CANNOT_WRITE: u8 = 74;
}

/// An exit status, and the message that goes with it.
#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: Option<Diagnostic>,
    stop_reason: Option<StopReason>,
}

impl Failure {
    pub fn new(status: u8, message: Diagnostic) -> Self {
        Self {
            status,
            message: Some(message),
            stop_reason: None,
        }
    }

    /// A wrong command line.
    pub fn usage(cause: impl Into<String>) -> Self {
        Self::new(status::USAGE, Diagnostic::error(cause))
    }

    /// A run that was stopped, and what it was doing if that is known.
    pub fn stopped(reason: StopReason, doing: Option<Diagnostic>) -> Self {
        let message = doing.unwrap_or_else(|| Diagnostic::error(stop_cause(reason)));
        let message = match reason {
            StopReason::MemoryLimit if message.hint().is_none() => {
                message.with_hint("--memory-limit sets another limit")
            }
            _ => message,
        };
        Self {
            stop_reason: Some(reason),
            ..Self::new(status::STOPPED, message)
        }
    }

    /// A failure to write to `place`. A reader that has closed its pipe is no failure.
    pub fn writing(place: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self {
                status: status::ANSWERED,
                message: None,
                stop_reason: None,
            },
            io::ErrorKind::Unsupported if error.raw_os_error().is_none() => {
                Diagnostic::error(error.to_string()).into()
            }
            _ => {
                let message = Diagnostic::error(format!("cannot write {place}: {error}"));
                Self::new(status::CANNOT_WRITE, message)
            }
        }
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }

    pub fn with_status(self, status: u8) -> Self {
        Self { status, ..self }
    }

    /// Prints the message, and returns the status.
    pub fn report(self) -> u8 {
        self.message.iter().for_each(terminal::report);
        self.status
    }
}

impl From<Diagnostic> for Failure {
    fn from(message: Diagnostic) -> Self {
        Self::new(status::BAD_INPUT, message)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::writing("the output", &error)
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            // A script's errors have a place, and one may be that it was stopped.
            SolveError::Propagator(cause) => match cause.downcast::<Error>() {
                Ok(error) => (*error).into(),
                Err(cause) => Diagnostic::error(cause.to_string()).into(),
            },
            _ => Diagnostic::error(error.to_string()).into(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) => message.into(),
            Error::Stopped(reason, doing) => Self::stopped(reason, doing),
            Error::Solve(error) => error.into(),
            Error::Output(error) => error.into(),
        }
    }
}
