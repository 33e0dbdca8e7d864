//! Writes a classical theory as linear constraints, in the format of the pseudo-Boolean competition.
//!
//! A cardinality atom that the theory asserts becomes one constraint a bound. Any other is tied to
//! its variable in both directions, so the constraints have as many models as the theory.

use super::buffer::Buffer;
use super::{FreshAtoms, classical};
use crate::{Atom, Literal, Program, Statement};
use hashbrown::HashSet;
use std::collections::BTreeMap;
use std::io;

pub fn write(program: &Program, out: &mut Buffer) -> io::Result<()> {
    let mut constraints = 0usize;
    let variables = encode(program, &mut |_| {
        constraints += 1;
        Ok(())
    })?;
    out.text("* #variable=").number(variables);
    out.text(" #constraint=").count(constraints).end_line()?;
    classical::names(program, "*", "x", out)?;
    encode(program, &mut |constraint| constraint.write(out))?;
    Ok(())
}

/// "The sum of the coefficients of the true variables is at least `bound`."
struct Constraint {
    coefficients: BTreeMap<Atom, i64>,
    bound: i64,
}

impl Constraint {
    fn at_least(bound: i64, literals: impl IntoIterator<Item = Literal>) -> Self {
        let coefficients = BTreeMap::new();
        let empty = Self {
            coefficients,
            bound,
        };
        literals
            .into_iter()
            .fold(empty, |sum, one| sum.plus(1, one))
    }

    /// Adds a term, writing a negative literal as one minus its variable.
    fn plus(mut self, weight: i64, literal: Literal) -> Self {
        let coefficient = self.coefficients.entry(literal.atom()).or_default();
        if literal.is_positive() {
            *coefficient += weight;
        } else {
            *coefficient -= weight;
            self.bound -= weight;
        }
        self
    }

    fn write(mut self, out: &mut Buffer) -> io::Result<()> {
        self.coefficients.retain(|_, coefficient| *coefficient != 0);
        if self.coefficients.is_empty() {
            // The format has no empty sum: x1 >= 2 stands for false, and x1 >= 0 for true.
            self.coefficients.insert(Atom::new(1), 1);
            self.bound = if self.bound > 0 { 2 } else { 0 };
        }
        for (atom, coefficient) in self.coefficients {
            out.text(if coefficient > 0 { "+" } else { "" });
            out.digits(coefficient)
                .text(" x")
                .digits(atom.number())
                .text(" ");
        }
        out.text(">=").number(self.bound).text(" ;").end_line()
    }
}

/// Emits the constraints, and returns the number of variables.
fn encode(
    program: &Program,
    emit: &mut dyn FnMut(Constraint) -> io::Result<()>,
) -> io::Result<u32> {
    let last = program.max_atom();
    let mut fresh = FreshAtoms { last };
    if last == 0 {
        emit(Constraint::at_least(1, [fresh.next()?.negative()]))?;
    }
    let mut asserted = HashSet::new();
    classical::clauses(program, |clause| {
        if let &[unit] = clause {
            asserted.insert(unit);
        }
        emit(Constraint::at_least(1, clause.iter().copied()))
    })?;
    for statement in program.statements() {
        let Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        } = statement
        else {
            continue;
        };
        let size = literals.len() as i64;
        let count = |bound, value: bool| {
            Constraint::at_least(
                bound,
                literals.iter().map(|&one| if value { one } else { !one }),
            )
        };
        // Each bound asks for so many literals with one value.
        let bounds = [(i64::from(lower), true), (size - i64::from(upper), false)];
        let mut all_met = Constraint::at_least(1, [atom.positive()]);
        for (bound, value) in bounds.into_iter().filter(|&(bound, _)| bound > 0) {
            if asserted.contains(&atom.positive()) {
                emit(count(bound, value))?;
                continue;
            }
            let met = fresh.next()?;
            let opposite = (size - bound + 1).max(0);
            emit(count(bound, value).plus(bound, met.negative()))?;
            emit(count(opposite, !value).plus(opposite, met.positive()))?;
            emit(Constraint::at_least(1, [atom.negative(), met.positive()]))?;
            all_met = all_met.plus(1, met.negative());
        }
        if !asserted.contains(&atom.positive()) {
            emit(all_met)?;
        }
    }
    Ok(fresh.last)
}
