//! The commands. This is no part of the library's interface, and changes without notice.
//!
//! Each takes the whole command line, with the program's name first, and returns the exit status.
//! It expects the process to end soon after, and so leaves large structures unfreed.

mod inputs;
mod psgrnd;
mod query;
mod solve;
mod support;

pub use psgrnd::main as psgrnd;
pub use query::main as query;
pub use solve::{main as solve, main_within as solve_within};
pub use support::Allocator;
