//! Goal-directed answer set programming with constraints, without grounding.
//!
//! The language and its meaning are those of s(CASP) (Arias, Carro, Salazar, Marple and Gupta,
//! "Constraint Answer Set Programming without Grounding", 2018). Load a [`Program`], ask it a goal,
//! and read the [`Answers`] as they are found:
//!
//! ```
//! use cardinal_query::{Options, Program};
//!
//! let mut program = Program::new();
//! program.add_text("birds", "bird(tweety). bird(sam). odd(sam). flies(X) :- bird(X), not odd(X).")?;
//! let answer = program.ask("flies(X)", &Options::default())?.next().unwrap()?;
//! assert_eq!(answer.binding("X"), Some("tweety"));
//! assert!(answer.model.contains(&"not odd(tweety)".to_owned()));
//! # Ok::<(), cardinal_query::Error>(())
//! ```

mod analysis;
mod answer;
mod arithmetic;
mod domain;
mod engine;
mod number;
mod program;
mod syntax;
mod term;

use cardinal_formats::{Control, Diagnostic, StopReason};

pub use answer::{Answer, Answers, HtmlPage, Reason, Step};
pub use program::Program;

/// Why loading or a query did not finish.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program or the goal is wrong, or asks something that cannot be decided.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The [`Control`] asked for a stop.
    #[error("the query was stopped")]
    Stopped(StopReason),
}

/// What to do about a call to a predicate that has no clauses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undefined {
    /// It is false.
    Fail,
    /// It is false, with a warning.
    #[default]
    Warn,
    /// The program is refused.
    Refuse,
}

/// How much of a proof a justification shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Only the literals that `#pred` or `#show` names.
    Named,
    /// The literals of the program's predicates.
    Literals,
    /// Those, with every equation, disequality and constraint.
    Full,
}

/// The settings of one query.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether answers carry their partial model. True by default.
    pub model: bool,
    /// Whether answers carry a justification, and how detailed. None by default.
    pub justification: Option<Detail>,
    /// Leaves `not` literals out of models and justifications.
    pub positive_only: bool,
    /// Writes fractions as decimals with this many places.
    pub decimals: Option<u8>,
    /// What to do about predicates that have no clauses.
    pub undefined: Undefined,
    /// Stops the query from another thread.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: true,
            justification: None,
            positive_only: false,
            decimals: None,
            undefined: Undefined::default(),
            control: Control::default(),
        }
    }
}
