//! Finds, optimises and counts the models of a ground program.

mod config;
mod error;
mod external;
mod graph;
mod lists;
mod literal;
mod propagator;
mod random;
mod theory;
mod translate;

pub use config::{Config, Mode, OptMode, OptStrategy, Reuse, Technique, Techniques};
pub use error::SolveError;
pub use external::{Assignment, Context};
pub use propagator::{Notification, Propagator, PropagatorError};
