//! The interface through which outside code takes part in the search.
//!
//! The events are those of WASP's plugins (Dodaro, Ricca and Schüller, 2016). A propagator speaks
//! of the program's own atoms, and never sees how the solver renumbers or merges them.

use crate::external::{Assignment, Context};
use cardinal_formats::{Atom, Literal};

/// Whatever a propagator fails with. It ends the search, and reaches the solver's caller.
pub type PropagatorError = Box<dyn std::error::Error + Send + Sync>;

/// When a propagator hears of the literals that it watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notification {
    /// One at a time, as soon as clauses and sums have propagated, through
    /// [`Propagator::literal_true`].
    Single,
    /// Together, once single notification has nothing left, through
    /// [`Propagator::literals_true`].
    Batched,
}

/// A constraint that lives outside the program. Every method is optional.
///
/// Setting up calls, in this order: `name` for each named atom, `watches`, `notification`,
/// `frozen`, `eliminated` for each atom that simplification removes, notification of the watched
/// literals that have become true since, `simplify`, notification of what follows from that, and
/// `start`. The search then notifies, undoes and checks. Unfounded sets are looked for only when
/// no propagator has anything to add.
///
/// A propagator may only remove models: each clause and reason that it gives must hold in every
/// model that it would accept, since the solver learns from them.
#[allow(unused_variables)]
pub trait Propagator: Send {
    /// Tells the name of an atom, hidden or shown. A fact may have a name but no atom of its own;
    /// it is then given a number past the program's atoms, and is among the fixed literals.
    fn name(&mut self, atom: Atom, name: &str) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Returns the literals to be notified of. Atoms are numbered `1..=atoms`, and the literals
    /// in `fixed` already hold: they are not notified again. Watched atoms are never eliminated.
    fn watches(&mut self, atoms: u32, fixed: &[Literal]) -> Result<Vec<Literal>, PropagatorError> {
        Ok(Vec::new())
    }

    /// Chooses between the two kinds of notification.
    fn notification(&self) -> Notification {
        Notification::Batched
    }

    /// Returns the atoms, besides the watched ones, that simplification must keep. `None`, the
    /// default, keeps all. An atom that is not kept must not occur in a clause or a reason.
    fn frozen(&mut self) -> Result<Option<Vec<Atom>>, PropagatorError> {
        Ok(None)
    }

    /// Tells that simplification removed an atom. It still has its value in every model.
    fn eliminated(&mut self, atom: Atom) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Adds what follows before any decision, as clauses or implied literals.
    fn simplify(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells that the search begins.
    fn start(&mut self) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells, under [`Notification::Single`], that a watched literal has become true.
    fn literal_true(
        &mut self,
        literal: Literal,
        context: &mut Context<'_>,
    ) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells, under [`Notification::Batched`], which watched literals have become true.
    fn literals_true(
        &mut self,
        literals: &[Literal],
        context: &mut Context<'_>,
    ) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells that propagation has come to rest without a conflict. It may add more.
    fn fixpoint(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells that notified literals, latest first, are unassigned again, and the search is back at
    /// decision level `level`. Literals of level 0 are never undone.
    fn undo(&mut self, level: u32, literals: &[Literal]) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Judges a total assignment that is an answer set of the program. To reject it, add at least
    /// one clause that it falsifies. A rejected candidate is neither a model nor a bound.
    fn check(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells of a model that every propagator has accepted.
    fn model(&mut self, model: &Assignment<'_>) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells that no model costs less than this, highest priority first.
    fn lower_bound(&mut self, costs: &[i64]) -> Result<(), PropagatorError> {
        Ok(())
    }

    /// Tells the costs of a better model, highest priority first.
    fn upper_bound(&mut self, costs: &[i64]) -> Result<(), PropagatorError> {
        Ok(())
    }
}
