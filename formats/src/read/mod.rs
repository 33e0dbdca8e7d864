//! Reads ground programs, whichever format they are in.
//!
//! A reader holds one block of the input at a time, and allocates only for what it has read: a
//! length in the input is a count to check, never a size to reserve.

mod aspif;
mod aspps;
mod dimacs;
mod numbering;
mod recognise;
mod scanner;
mod smodels;
mod statement_parts;

pub use numbering::Numbering;

use crate::{Control, Diagnostic, Sink, StopReason};
use scanner::Scanner;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// What an input holds, going by its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputFormat {
    /// A theory file of `psgrnd`.
    Aspps,
    /// The intermediate format of gringo 5.
    Aspif,
    /// The numeric format of lparse and smodels.
    Smodels,
    /// DIMACS CNF, or WCNF with or without a header.
    Dimacs,
    /// None of those: text for the grounder.
    Source,
}

/// Why reading ended early.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The input is unreadable or malformed.
    #[error(transparent)]
    Invalid(#[from] Diagnostic),
    /// The [`Control`] asked.
    #[error("reading was stopped")]
    Stopped(StopReason),
    /// The sink refused a statement.
    #[error(transparent)]
    Sink(#[from] io::Error),
}

/// What a ground input says beside its statements.
#[derive(Clone, Debug, Default)]
pub struct ReadSummary {
    /// Whether its source had an ASP-Core-2 query, which is to be answered cautiously.
    pub has_query: bool,
    /// How its own atom numbers correspond to those of the statements.
    pub numbering: Numbering,
}

/// An input whose format has been recognised.
pub struct Input<'a> {
    scanner: Scanner<'a>,
    format: InputFormat,
    /// The size of the file, if it is one.
    size: usize,
}

impl<'a> Input<'a> {
    /// Opens a file, and reads enough to recognise it.
    pub fn open(path: &Path, control: &Control) -> Result<Self, ReadError> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Diagnostic::unreadable(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        let size = usize::try_from(size).unwrap_or(0);
        Self::new(name, file, control).map(|input| Self { size, ..input })
    }

    /// Reads enough of a stream to recognise it. Messages call it `name`.
    pub fn new(name: String, bytes: impl Read + 'a, control: &Control) -> Result<Self, ReadError> {
        let mut scanner = Scanner::new(name, bytes, control.clone())?;
        let format = loop {
            let more = scanner.double_block()?;
            match recognise::format_of(scanner.block()) {
                Some(format) => break format,
                None if more => {}
                None => break InputFormat::Source,
            }
        };
        Ok(Self {
            scanner,
            format,
            size: 0,
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        self.scanner.name()
    }

    /// Its format.
    pub fn format(&self) -> InputFormat {
        self.format
    }

    /// Its whole text, decoded.
    pub fn into_text(self) -> Result<String, ReadError> {
        self.scanner.into_text(self.size)
    }

    /// Sends its statements to a sink. Source text is refused.
    pub fn read(mut self, sink: &mut impl Sink) -> Result<ReadSummary, ReadError> {
        let scanner = &mut self.scanner;
        match self.format {
            InputFormat::Aspps => aspps::read(scanner, sink),
            InputFormat::Aspif => aspif::read(scanner, sink),
            InputFormat::Smodels => smodels::read(scanner, sink),
            InputFormat::Dimacs => dimacs::read(scanner, sink),
            InputFormat::Source => {
                let error = Diagnostic::error("this is not a ground program");
                Err(error.in_file(scanner.name()).into())
            }
        }
    }
}
