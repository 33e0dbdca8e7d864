//! An answer set programming toolchain: it grounds PS+ and ASP, and finds their models.
//!
//! A [`Loader`] reads or grounds the inputs into a [`Theory`]. A [`Search`] of the theory yields
//! its [`Model`]s one at a time, can be repeated under assumptions, and can have [`Propagator`]s.
//!
//! ```
//! let theory = cardinal::Loader::new()
//!     .text("pick.lp", "1 { pick(1..n) } 1. :- pick(2).")
//!     .constant("n", "3")
//!     .load()?;
//! let mut models = Vec::new();
//! for model in theory.search(Default::default())? {
//!     models.push(model?.to_string());
//! }
//! models.sort();
//! assert_eq!(models, ["pick(1)", "pick(3)"]);
//! # Ok::<(), cardinal::Error>(())
//! ```

#[doc(hidden)]
pub mod command;
mod count;
mod cube;
mod error;
mod explain;
mod loader;
#[doc(hidden)]
pub mod plugin;
mod search;
mod shown;
mod symbol;
mod theory;

pub use cardinal_formats::{Atom, Control, Diagnostic, Literal, Severity, StopReason};
pub use cardinal_grounder::Language;
#[doc(inline)]
pub use cardinal_query as query;
pub use cardinal_solver::{
    Assignment, Context, Mode, Notification, OptMode, OptStrategy, Propagator, PropagatorError,
    SolveError,
};
pub use count::{Count, CountOptions, Samples};
pub use error::Error;
pub use explain::{Constraint, Explanation, OddLoop, Place};
pub use loader::Loader;
pub use search::{Model, Search, SearchOptions};
pub use symbol::Symbol;
pub use theory::Theory;
