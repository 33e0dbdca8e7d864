//! Ground programs as data, and their readers and writers.
//!
//! A producer (the grounder, a reader) streams [`Statement`]s into a [`Sink`]. A [`Program`] is
//! the sink that keeps them for the solver; a writer is a sink that prints them.

mod control;
mod decode;
mod diagnostic;
mod keywords;
mod literal;
mod program;
mod read;
mod signature;
mod statement;
mod write;

pub use control::{Control, StopReason};
pub use decode::{decode, read_text};
pub use diagnostic::{Diagnostic, Severity};
pub use literal::{Atom, Literal, Weighted};
pub use program::{Outputs, Program};
pub use read::{Input, InputFormat, Numbering, ReadError, ReadSummary};
pub use signature::signature;
pub use statement::{Body, ExternalValue, Head, Modifier, Output, OutputKind, Sink, Statement};
pub use write::{OutputFormat, Writer};

/// The version of the `.aspps` format that is read and written.
const ASPPS_VERSION: i64 = 1;
