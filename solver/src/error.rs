//! Why a program cannot be solved.

use crate::PropagatorError;

/// Why solving failed. Running out of models, time or memory is no failure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The weights of one sum, or the costs at one priority, do not fit 64 bits.
    #[error("integer overflow: the weights of {0} add up to more than 64 bits hold")]
    Overflow(&'static str),
    /// The program is beyond what 32-bit positions can address.
    #[error("the ground program is too large: it has more than 2^29 variables or literals")]
    TooLarge,
    /// The call does not fit the configuration, or the program.
    #[error("{0}")]
    Unsupported(String),
    /// A propagator failed, or broke its contract.
    #[error("{0}")]
    Propagator(PropagatorError),
}
