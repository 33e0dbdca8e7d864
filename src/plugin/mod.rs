//! Runs scripts that were written for WASP's plugin interface (Dodaro, Ricca and Schüller, 2016).
//! This is no part of the library's interface, and changes without notice.
//!
//! `adapter` turns the events of a [`Propagator`] into calls of a [`Script`], and knows nothing of
//! where the script runs. `pipe` is the [`Script`] that runs in an interpreter's process.

mod adapter;
mod inference;
mod method;
mod pipe;
mod process;
mod variables;

pub use method::Method;
pub(crate) use pipe::PipedScript;
pub(crate) use process::{Language, Location};

use crate::theory::Ground;
use crate::{Error, Propagator, Theory};
use cardinal_formats::Diagnostic;
use std::fmt::Display;
use std::path::Path;

/// Loads a Python script, given its file or module and its directory, into this very process.
pub type Embedded = fn(&Path, &Path) -> Result<Box<dyn Script>, Error>;

/// What a method returned: its numbers, a lone number as a list of one, or nothing at all.
pub type Reply = Option<Vec<i64>>;

/// A loaded script. Only the methods that it defines are called.
pub trait Script: Send {
    /// What messages call it.
    fn name(&self) -> &str;

    /// Whether it has this method.
    fn defines(&self, method: Method) -> bool;

    /// Calls a method whose result is of no interest, with the numbers and then the text as its
    /// arguments. The call may be put off, but not past a later one.
    fn tell(&mut self, method: Method, numbers: &[i64], text: Option<&str>) -> Result<(), Error>;

    /// Calls a method for its result.
    fn ask(&mut self, method: Method, numbers: &[i64]) -> Result<Reply, Error>;

    /// Calls `onLiteralTrue` for the first of these literals, and may go on while nothing is
    /// inferred. Returns the number of calls, and the last one's result.
    fn notify(&mut self, literals: &[i64], level: i64) -> Result<(usize, Reply), Error> {
        Ok((1, self.ask(Method::OnLiteralTrue, &[literals[0], level])?))
    }
}

/// Makes a propagator of a script, for one search of `theory`. The script is told that it lives
/// in `directory`. Whatever the propagator fails with is an [`Error`].
pub fn propagator(
    script: Box<dyn Script>,
    theory: &Theory,
    directory: &str,
) -> Result<Box<dyn Propagator>, Error> {
    adapt(script, &theory.ground, directory)
}

pub(crate) fn adapt(
    script: Box<dyn Script>,
    ground: &Ground,
    directory: &str,
) -> Result<Box<dyn Propagator>, Error> {
    let variables = variables::Variables::of(ground);
    let adapter = adapter::Adapter::new(script, variables, directory)?;
    Ok(Box::new(adapter))
}

/// The error for a method of this script that failed or broke its contract.
pub fn fault(script: &str, method: impl Display, cause: impl Display) -> Error {
    let message = Diagnostic::error(format!("in {method}: {cause}"));
    message.in_file(script).into()
}

/// The literals in the result of a propagation, in which a lone 0 also stands for none.
pub fn inferred(reply: &Reply) -> &[i64] {
    match reply.as_deref() {
        None | Some([0]) => &[],
        Some(literals) => literals,
    }
}
