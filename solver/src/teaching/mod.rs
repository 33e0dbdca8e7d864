//! The abstract disjunctive solvers of Brochenin, Lierler and Maratea (2014), for teaching and as a
//! second opinion on the real search. They share no code with it.
//!
//! A solver has two layers of plain backtracking. The left one looks for a model of the program
//! that a *generating function* makes. The right one looks for a model of the program that a
//! *witness function* makes of that candidate: a witness that the candidate is not minimal. A
//! candidate without a witness is an answer set.

mod driver;
mod functions;
mod inference;
mod layer;
mod record;
mod rules;
mod translate;

pub use driver::{Transition, TwoLayerSolver};

use inference::Calculus;
use record::Record;
use rules::{Names, Rule};

/// A pair of layers, with their generating and witness functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// DPLL on the completion, and DPLL on a formula for a smaller model of the reduct.
    Cmodels,
    /// SMODELS on two normal programs.
    Gnt,
    /// SMODELS without unfounded sets on the program itself, and DPLL on a formula for one.
    Dlv,
    /// The left layer of CMODELS, and the right layer of GNT.
    DpllSm,
}

/// A generating function, and how its program is searched.
type Generator = (fn(&[Rule], &mut Names) -> Vec<Rule>, Calculus);
/// A witness function, and how its program is searched.
type Tester = (fn(&[Rule], &Record, &mut Names) -> Vec<Rule>, Calculus);

impl Strategy {
    fn generator(self) -> Generator {
        match self {
            Self::Cmodels | Self::DpllSm => (functions::completion, Calculus::Dpll),
            Self::Gnt => (functions::supported_guess, Calculus::Smodels),
            Self::Dlv => (|program, _| program.to_vec(), Calculus::DisjunctiveSmodels),
        }
    }

    fn tester(self) -> Tester {
        match self {
            Self::Cmodels => (functions::smaller_model, Calculus::Dpll),
            Self::Gnt | Self::DpllSm => (functions::smaller_stable_model, Calculus::Smodels),
            Self::Dlv => (functions::unfounded_set, Calculus::Dpll),
        }
    }
}
