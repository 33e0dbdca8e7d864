//! Constraints that are left ungrounded, and matched against the assignment of a search instead.
//!
//! `select` takes them out of the program. Once every atom is known, `build` compiles a `search`
//! join for each pair of a literal that has just become true and a literal that may be the last
//! one open. Those read `index`es that list the true rows apart, and `sieve` dense relations as a
//! `matrix` of bits. The `matcher` keeps both in step with the assignment, and runs the joins.
//! An `account` of each constraint grounds it after all if that is faster.
//! Nothing here knows a solver.

mod account;
mod build;
mod chains;
mod code;
mod findings;
mod grid;
mod index;
mod matcher;
mod matrix;
mod search;
mod select;
mod sieve;
mod translate;

pub use build::Builder;
pub use findings::Findings;
pub use matcher::Matcher;
pub use select::{Deferred, Laziness};
