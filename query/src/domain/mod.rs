//! Constraint domains for numeric variables. The engine knows a domain only through [`Domain`].

mod linear;
mod project;
mod simplex;

pub use linear::Linear;
pub use simplex::Simplex;

use crate::number::Rational;

/// A variable of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Equal,
    Less,
    AtMost,
}

/// States that `expression` stands in `relation` to zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub expression: Linear,
    pub relation: Relation,
}

/// A backtrackable store of constraints.
pub trait Domain: Send {
    /// A new variable with no constraints.
    fn fresh(&mut self) -> Unknown;

    /// Adds a constraint, and says whether the store still has a solution. If it has none, the
    /// store must be undone before any other use.
    fn post(&mut self, constraint: &Constraint) -> bool;

    /// Hands over one of the variables that posting has left with a single value.
    fn take_fixed(&mut self) -> Option<(Unknown, Rational)>;

    /// Constraints on `kept` alone whose solutions are exactly those that extend to the store.
    fn project(&self, kept: &[Unknown]) -> Vec<Constraint>;

    /// Names the present state. All fixed variables must have been taken.
    fn mark(&self) -> usize;

    fn undo(&mut self, mark: usize);

    /// Whether every solution of the store satisfies the constraint.
    fn entails(&mut self, constraint: &Constraint) -> bool {
        let Constraint {
            expression,
            relation,
        } = constraint;
        let opposite = |relation| Constraint {
            expression: expression.negated(),
            relation,
        };
        let violations = match relation {
            Relation::Less => vec![opposite(Relation::AtMost)],
            Relation::AtMost => vec![opposite(Relation::Less)],
            Relation::Equal => vec![
                opposite(Relation::Less),
                Constraint {
                    expression: expression.clone(),
                    relation: Relation::Less,
                },
            ],
        };
        violations.iter().all(|violation| {
            let mark = self.mark();
            let possible = self.post(violation);
            self.undo(mark);
            !possible
        })
    }
}

impl Relation {
    /// Whether a number stands in this relation to zero.
    pub fn holds_of(self, value: &Rational) -> bool {
        match self {
            Self::Equal => value.is_zero(),
            Self::Less => value.sign().is_lt(),
            Self::AtMost => value.sign().is_le(),
        }
    }
}

#[cfg(test)]
mod tests;
