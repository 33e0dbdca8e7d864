//! Grounds PS+ and ASP source.

mod input;
mod report;

use cardinal_formats::{Diagnostic, Sink};
pub use input::{Fact, Language, Options, Role, Source, Value};
pub use report::{Failure, GroundError, Report, RuleProfile};

/// Grounds the sources as one program, and streams it into `sink`.
pub fn ground(
    _sources: Vec<Source>,
    _options: &Options,
    _sink: &mut dyn Sink,
) -> Result<Report, GroundError> {
    Err(GroundError {
        failure: Failure::Input(Diagnostic::error("grounding is not supported yet")),
        report: Box::default(),
    })
}
