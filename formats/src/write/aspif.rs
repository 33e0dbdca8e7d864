//! Writes aspif version 1.
//!
//! Cardinality atoms need fresh atoms, so they wait for the end, when the largest atom is known.

use super::buffer::Buffer;
use super::{FreshAtoms, inexpressible, lowering};
use crate::keywords::Keyword;
use crate::{Atom, Body, Head, Literal, OutputKind, Program, Statement, Weighted};
use std::io;

pub fn begin(out: &mut Buffer) {
    out.text("asp 1 0 0\n");
}

pub fn finish(cardinalities: &Program, max_atom: u32, out: &mut Buffer) -> io::Result<()> {
    let last = max_atom.max(cardinalities.max_atom());
    let mut fresh = FreshAtoms { last };
    for statement in cardinalities.statements() {
        if let Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        } = statement
        {
            let emit = |rule: Statement<'_>| add(rule, &mut 0, out);
            lowering::cardinality(atom, lower..=upper, literals, &mut fresh, emit)?;
        }
    }
    out.text("0").end_line()
}

/// Writes any statement but a cardinality atom, and raises `max_atom` to the atoms in it.
#[inline]
pub fn add(statement: Statement<'_>, max_atom: &mut u32, out: &mut Buffer) -> io::Result<()> {
    let mut line = Line { out, max_atom };
    match statement {
        Statement::Rule { head, body } => line.rule(head, body),
        Statement::Free(atoms) => line.rule(Head::Choice(atoms), Body::All(&[])),
        Statement::Clause(literals) => {
            line.out.text("1 0 0 0").count(literals.len());
            literals.iter().for_each(|&literal| line.literal(!literal));
        }
        Statement::Output(output) if output.kind == OutputKind::HiddenAtom => return Ok(()),
        Statement::Output(output) => {
            let length = output.text.len();
            line.out
                .text("4")
                .count(length)
                .text(" ")
                .name(output.text)?;
            line.literals(output.condition);
        }
        _ => line.directive(statement)?,
    }
    out.end_line()
}

struct Line<'a, 'b> {
    out: &'a mut Buffer<'b>,
    max_atom: &'a mut u32,
}

impl Line<'_, '_> {
    #[inline(always)]
    fn literal(&mut self, literal: Literal) {
        *self.max_atom = literal.atom().number().max(*self.max_atom);
        self.out.number(literal.signed());
    }

    #[inline(always)]
    fn atoms(&mut self, atoms: &[Atom]) {
        self.out.count(atoms.len());
        for atom in atoms {
            self.literal(atom.positive());
        }
    }

    #[inline(always)]
    fn literals(&mut self, literals: &[Literal]) {
        self.out.count(literals.len());
        for &literal in literals {
            self.literal(literal);
        }
    }

    fn terms(&mut self, terms: &[Weighted]) {
        self.out.count(terms.len());
        for term in terms {
            self.literal(term.literal);
            self.out.number(term.weight);
        }
    }

    #[inline]
    fn rule(&mut self, head: Head<'_>, body: Body<'_>) {
        match head {
            Head::Disjunction([]) => _ = self.out.text("1 0 0"),
            Head::Disjunction([atom]) => {
                self.out.text("1 0 1");
                self.literal(atom.positive());
            }
            Head::Disjunction(atoms) => {
                self.out.text("1 0");
                self.atoms(atoms);
            }
            Head::Choice(atoms) => {
                self.out.text("1 1");
                self.atoms(atoms);
            }
        }
        match body {
            Body::All(literals) => {
                self.out.text(" 0");
                self.literals(literals);
            }
            Body::Sum { bound, terms } => {
                self.out.text(" 1").number(bound);
                self.terms(terms);
            }
        }
    }

    fn directive(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::Minimize { priority, terms } => {
                self.out.text("2").number(priority);
                self.terms(terms);
            }
            Statement::Project(atoms) => {
                self.out.text("3");
                self.atoms(atoms);
            }
            Statement::External { atom, value } => {
                self.out.text("5");
                self.literal(atom.positive());
                self.out.count(value.number());
            }
            Statement::Assume(literals) => {
                self.out.text("6");
                self.literals(literals);
            }
            Statement::Heuristic {
                atom,
                modifier,
                bias,
                priority,
                condition,
            } => {
                self.out.text("7").count(modifier.number());
                self.literal(atom.positive());
                self.out.number(bias).number(priority);
                self.literals(condition);
            }
            Statement::Edge {
                from,
                to,
                condition,
            } => {
                self.out.text("8").numbers([from, to]);
                self.literals(condition);
            }
            _ => return Err(inexpressible("aspif", statement)),
        }
        Ok(())
    }
}
