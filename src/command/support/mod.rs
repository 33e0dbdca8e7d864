//! What the commands share: arguments, limits, messages and exit statuses.

mod allocator;
pub mod arguments;
mod atomic_file;
mod failure;
mod memory;
mod supervisor;
pub mod terminal;

pub use allocator::{Allocator, with_small_pages};
pub use atomic_file::AtomicFile;
pub use failure::{Failure, status};
pub use memory::{cpu_time, peak_bytes};
pub use supervisor::{Limits, Results, supervise};
