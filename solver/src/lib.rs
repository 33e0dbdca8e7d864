//! Finds, optimises and counts the models of a ground program.

mod acyclicity;
mod config;
mod consequences;
mod count;
mod engine;
mod error;
mod external;
mod graph;
mod kernel;
mod lists;
mod literal;
mod minimality;
mod numbering;
mod optimise;
mod portfolio;
mod problem;
mod propagator;
mod random;
mod session;
mod simplify;
mod solver;
mod specialist;
mod statistics;
mod teaching;
mod theory;
mod translate;
mod unfounded;
mod worker;

pub use config::{Config, Mode, OptMode, OptStrategy, Reuse, Technique, Techniques};
pub use count::{Count, CountOptions, CountStatistics, Sampler, count};
pub use error::SolveError;
pub use external::{Assignment, Context};
pub use propagator::{Notification, Propagator, PropagatorError};
pub use solver::{Event, Solver};
pub use statistics::Statistics;
pub use teaching::{Strategy, Transition, TwoLayerSolver};
