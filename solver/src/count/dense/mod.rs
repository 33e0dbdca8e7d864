//! Counting for parts of up to a thousand variables, with every set in a few machine words.
//!
//! A step costs tens of nanoseconds and learns nothing, so every cached count is exact. The depth
//! of the recursion is bounded by the number of variables.

mod bits;
mod choose;
mod propagate;
mod search;
mod split;
mod symmetry;
mod tables;

use super::counter::{Counter, Settings};
use super::problem::Problem;
use search::Search;

/// A counter for the problem, if it has at most `most` variables. Its tangles are all plain.
pub(super) fn counter(
    problem: &Problem,
    most: usize,
    settings: Settings,
) -> Option<Box<dyn Counter>> {
    Some(match tables::bits_needed(&problem.theory) {
        needed if needed > most => return None,
        0..=64 => Box::new(Search::<1>::new(problem, settings)),
        65..=128 => Box::new(Search::<2>::new(problem, settings)),
        129..=192 => Box::new(Search::<3>::new(problem, settings)),
        193..=256 => Box::new(Search::<4>::new(problem, settings)),
        257..=512 => Box::new(Search::<8>::new(problem, settings)),
        513..=1024 => Box::new(Search::<16>::new(problem, settings)),
        _ => return None,
    })
}
