//! Writes a classical theory as DIMACS CNF.
//!
//! A cardinality atom becomes a sequential counter (Sinz, 2005). Every added variable is defined
//! by an equivalence, so the formula has as many models as the theory.

use super::buffer::Buffer;
use super::{FreshAtoms, classical};
use crate::{Literal, Program, Statement};
use std::io;
use std::ops::Not;

pub fn write(program: &Program, out: &mut Buffer) -> io::Result<()> {
    // The header comes first, and encoding twice is cheaper than keeping the clauses.
    let mut clauses = 0;
    let variables = encode(program, &mut |_| {
        clauses += 1;
        Ok(())
    })?;
    out.text("p cnf")
        .number(variables)
        .count(clauses)
        .end_line()?;
    classical::names(program, "c", "", out)?;
    encode(program, &mut |clause| {
        for literal in clause {
            out.digits(literal.signed()).text(" ");
        }
        out.text("0").end_line()
    })?;
    Ok(())
}

type Emit<'a> = &'a mut dyn FnMut(&[Literal]) -> io::Result<()>;

/// Emits the clauses, and returns the number of variables.
fn encode(program: &Program, emit: Emit<'_>) -> io::Result<u32> {
    classical::clauses(program, &mut *emit)?;
    let last = program.max_atom();
    let fresh = FreshAtoms { last };
    let mut encoder = Encoder { fresh, emit };
    for statement in program.statements() {
        if let Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        } = statement
        {
            encoder.cardinality(atom.positive(), lower as usize, upper as usize, literals)?;
        }
    }
    Ok(encoder.fresh.last)
}

#[derive(Clone, Copy, PartialEq)]
enum Signal {
    Constant(bool),
    Literal(Literal),
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Literal(literal) => Self::Literal(!literal),
        }
    }
}

struct Encoder<'a> {
    fresh: FreshAtoms,
    emit: Emit<'a>,
}

impl Encoder<'_> {
    fn clause(&mut self, signals: &[Signal]) -> io::Result<()> {
        let mut literals = Vec::new();
        for &signal in signals {
            match signal {
                Signal::Constant(true) => return Ok(()),
                Signal::Constant(false) => {}
                Signal::Literal(literal) => literals.push(literal),
            }
        }
        (self.emit)(&literals)
    }

    fn cardinality(
        &mut self,
        atom: Literal,
        lower: usize,
        upper: usize,
        literals: &[Literal],
    ) -> io::Result<()> {
        let atom = Signal::Literal(atom);
        let size = literals.len();
        if lower > upper.min(size) {
            return self.clause(&[!atom]);
        }
        let beyond = upper.min(size) + 1;
        // Only the counts that can still decide one of the two bounds get a variable.
        let least = if lower > 0 { lower } else { beyond };
        let most = if beyond <= size { beyond } else { lower };
        let mut at_least = vec![Signal::Constant(false); size + 2];
        at_least[0] = Signal::Constant(true);
        for (position, &literal) in literals.iter().enumerate() {
            let remaining = size - position - 1;
            for count in (least.saturating_sub(remaining).max(1)..=most.min(position + 1)).rev() {
                at_least[count] = self.step(at_least[count], at_least[count - 1], literal)?;
            }
        }
        let (enough, too_many) = (at_least[lower], at_least[beyond]);
        self.clause(&[!atom, enough])?;
        self.clause(&[!atom, !too_many])?;
        self.clause(&[atom, !enough, too_many])
    }

    /// A signal for "`reached`, or `one_short` and `literal`", given that the first implies the second.
    fn step(&mut self, reached: Signal, one_short: Signal, literal: Literal) -> io::Result<Signal> {
        let literal = Signal::Literal(literal);
        if (reached, one_short) == (Signal::Constant(false), Signal::Constant(true)) {
            return Ok(literal);
        }
        let result = Signal::Literal(self.fresh.next()?.positive());
        self.clause(&[!reached, result])?;
        self.clause(&[!one_short, !literal, result])?;
        self.clause(&[!result, reached, literal])?;
        self.clause(&[!result, one_short])?;
        Ok(result)
    }
}
