//! A theory to count, and the way back from its models to those of the theory it was made from.

use crate::literal::{Lit, Var};
use crate::theory::{Sum, Theory};
use cardinal_formats::Literal;

/// What a variable adds to the count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    /// Models that differ on it are counted apart.
    Counted,
    /// It is projected away: it only needs some value.
    Hidden,
    /// It occurs nowhere any more, and a [`Definition`] gives its value.
    Gone,
}

/// A term of an objective.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    /// 0 is the highest priority.
    pub level: usize,
    pub lit: Lit,
    pub weight: i64,
    /// What `lit` is in the program.
    pub name: Literal,
}

/// How a variable that is gone gets its value from those that outlasted it.
#[derive(Clone, Debug)]
pub(super) enum Definition {
    Equal(Var, Lit),
    /// It is true exactly when one of these clauses, each with it positive, needs it to be.
    Needed(Var, Vec<Vec<Lit>>),
    /// It is the literal of this sum.
    Sum(Sum),
}

#[derive(Clone, Debug)]
pub(super) struct Problem {
    pub theory: Theory,
    /// By variable. The constant is gone.
    pub standings: Vec<Standing>,
    pub costs: Vec<Cost>,
}

impl Problem {
    pub fn is_counted(&self, var: Var) -> bool {
        self.standings[var.index()] == Standing::Counted
    }

    pub fn is_projected(&self) -> bool {
        self.standings.contains(&Standing::Hidden)
    }

    /// One literal for each counted variable, if some variable is hidden.
    pub fn projection(&self) -> Option<Vec<Lit>> {
        let counted = (0..self.standings.len()).map(Var::new);
        let counted = counted.filter(|&var| self.is_counted(var));
        (self.is_projected()).then(|| counted.map(Var::positive).collect())
    }
}

/// Whether a literal is true, given the value of each variable.
pub(super) fn holds(values: &[bool], lit: Lit) -> bool {
    values[lit.var().index()] == lit.is_positive()
}

/// Gives values to the variables that are gone. `definitions` are in the order they went.
pub(super) fn complete(definitions: &[Definition], values: &mut [bool]) {
    values[0] = true;
    for definition in definitions.iter().rev() {
        let (lit, value) = match definition {
            Definition::Equal(var, lit) => (var.positive(), holds(values, *lit)),
            Definition::Needed(var, clauses) => {
                values[var.index()] = false;
                let fails = |clause: &Vec<Lit>| !clause.iter().any(|&lit| holds(values, lit));
                (var.positive(), clauses.iter().any(fails))
            }
            Definition::Sum(sum) => {
                let terms = sum.terms.iter().filter(|term| holds(values, term.lit));
                let total: i64 = terms.map(|term| term.weight).sum();
                (sum.lit, (sum.lower..=sum.upper).contains(&total))
            }
        };
        values[lit.var().index()] = value == lit.is_positive();
    }
}
