//! What a propagator sees of the search.

/// A view of the current assignment.
pub struct Assignment<'a>(pub(crate) &'a ());
/// The assignment, and the means to add to it.
pub struct Context<'a>(pub(crate) &'a ());
