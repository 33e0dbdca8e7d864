//! Writes ground programs.
//!
//! `.aspps` and aspif are written as the statements arrive. The other formats need the whole
//! program first: its size, its largest atom or its names.

mod aspif;
mod aspps;
mod buffer;
mod classical;
mod dimacs;
mod lowering;
mod names;
mod opb;
mod smodels;
mod text;

use crate::{Atom, Program, Sink, Statement};
use buffer::Buffer;
use std::io::{self, Write};

/// A form in which a ground program can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputFormat {
    /// Our theory file, which holds every statement as it is.
    Aspps,
    /// The intermediate format of gringo 5.
    Aspif,
    /// The numeric format of lparse and smodels.
    Smodels,
    /// ASP source with the same models.
    Text,
    /// For people: as `Text`, but clauses are written as in PS+.
    Readable,
    /// DIMACS CNF with the same number of models; for classical theories only.
    Dimacs,
    /// Pseudo-Boolean constraints with the same number of models; for classical theories only.
    Opb,
}

impl OutputFormat {
    /// Whether the format has a use for the names of atoms that `#show` hides.
    pub fn keeps_hidden_names(self) -> bool {
        !matches!(self, Self::Aspif | Self::Smodels)
    }
}

/// The sink that writes. The output is incomplete until [`Writer::finish`] has succeeded.
///
/// A statement that the format cannot express fails with [`io::ErrorKind::Unsupported`].
pub struct Writer<'a> {
    format: OutputFormat,
    buffer: Buffer<'a>,
    /// The statements that must wait for the end.
    held: Program,
    /// The largest atom that aspif has written.
    max_atom: u32,
}

impl<'a> Writer<'a> {
    /// A writer to `out`, which needs no buffer of its own.
    pub fn new(format: OutputFormat, out: impl Write + Send + 'a) -> Self {
        let mut buffer = Buffer::new(Box::new(out));
        match format {
            OutputFormat::Aspps => aspps::begin(&mut buffer),
            OutputFormat::Aspif => aspif::begin(&mut buffer),
            _ => {}
        }
        Self {
            format,
            buffer,
            held: Program::default(),
            max_atom: 0,
        }
    }

    /// Writes what is left, and flushes. Only `.aspps` records that the source had a query.
    pub fn finish(mut self, has_query: bool) -> io::Result<()> {
        let (held, out) = (&self.held, &mut self.buffer);
        match self.format {
            OutputFormat::Aspps => aspps::finish(has_query, out),
            OutputFormat::Aspif => aspif::finish(held, self.max_atom, out)?,
            OutputFormat::Smodels => smodels::write(held, out)?,
            OutputFormat::Text => text::write(held, text::Style::Asp, out)?,
            OutputFormat::Readable => text::write(held, text::Style::Readable, out)?,
            OutputFormat::Dimacs => dimacs::write(held, out)?,
            OutputFormat::Opb => opb::write(held, out)?,
        }
        self.buffer.flush()
    }
}

impl Sink for Writer<'_> {
    #[inline]
    fn add(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match self.format {
            OutputFormat::Aspps => return aspps::add(statement, &mut self.buffer),
            OutputFormat::Aspif if !matches!(statement, Statement::Cardinality { .. }) => {
                return aspif::add(statement, &mut self.max_atom, &mut self.buffer);
            }
            OutputFormat::Smodels => smodels::check(statement)?,
            OutputFormat::Dimacs => classical::check(statement, "dimacs")?,
            OutputFormat::Opb => classical::check(statement, "opb")?,
            OutputFormat::Aspif | OutputFormat::Text | OutputFormat::Readable => {}
        }
        self.held.add(statement)
    }
}

/// Hands out atoms that a program does not use.
struct FreshAtoms {
    last: u32,
}

impl FreshAtoms {
    fn next(&mut self) -> io::Result<Atom> {
        if self.last == Atom::MAX {
            return Err(unsupported("the output would have too many atoms".into()));
        }
        self.last += 1;
        Ok(Atom::new(self.last))
    }
}

fn unsupported(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, cause)
}

/// The error for a statement that `format` has no way to say.
fn inexpressible(format: &str, statement: Statement<'_>) -> io::Error {
    let construct = match statement {
        Statement::Rule { .. } => "ASP rules",
        Statement::Minimize { .. } => "minimize statements",
        Statement::External { .. } => "#external",
        Statement::Project(_) => "#project",
        Statement::Heuristic { .. } => "#heuristic",
        Statement::Edge { .. } => "#edge",
        _ => "this statement",
    };
    unsupported(format!("the {format} format cannot express {construct}"))
}
