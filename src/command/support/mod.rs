//! What the commands share: arguments, limits, messages and exit statuses.

pub mod arguments;
mod atomic_file;
mod failure;
mod memory;
mod supervisor;
pub mod terminal;

pub use atomic_file::AtomicFile;
pub use failure::{Failure, status};
pub use memory::{Allocator, cpu_time, peak_bytes};
pub use supervisor::{Limits, Results, supervise};
