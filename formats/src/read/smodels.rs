//! Reads the numeric format of lparse and smodels, with clasp's rule types 90, 91 and 92.

use super::scanner::Scanner;
use super::statement_parts::Parts;
use super::{ReadError, ReadSummary};
use crate::{Atom, ExternalValue, Output, OutputKind, Sink, Statement, Weighted};

pub fn read(scanner: &mut Scanner, sink: &mut impl Sink) -> Result<ReadSummary, ReadError> {
    let mut parts = Parts::default();
    rules(&mut parts, scanner, sink)?;
    symbol_table(&mut parts, scanner, sink)?;
    compute_statement(&mut parts, scanner, sink)?;
    Ok(parts.into_summary(false))
}

fn rules(parts: &mut Parts, scanner: &mut Scanner, sink: &mut impl Sink) -> Result<(), ReadError> {
    // Of two minimize statements, the later one counts more.
    let mut priority = -1;
    loop {
        scanner.expect_line("the 0 that ends the rules")?;
        parts.clear();
        let statement = match scanner.small_integer("a rule type")? {
            0 => return scanner.end_line(),
            kind @ (1 | 2 | 3 | 5 | 8) => rule(parts, scanner, kind)?,
            6 => {
                scanner.integer_in(0..=0, "the bound of a minimize statement")?;
                weighted_body(parts, scanner)?;
                priority += 1;
                let terms = &parts.terms;
                Statement::Minimize { priority, terms }
            }
            90 => {
                scanner.integer_in(0..=0, "the argument of rule type 90")?;
                continue;
            }
            91 => Statement::External {
                atom: parts.atom(scanner)?,
                value: match scanner.integer_in(0..=2, "an external's value")? {
                    0 => ExternalValue::False,
                    1 => ExternalValue::True,
                    _ => ExternalValue::Free,
                },
            },
            92 => Statement::External {
                atom: parts.atom(scanner)?,
                value: ExternalValue::Release,
            },
            kind => {
                let error = scanner.diagnostic(format!("there is no rule type {kind}"));
                let hint = "the numeric format has types 1, 2, 3, 5, 6, 8, 90, 91 and 92";
                return Err(error.with_hint(hint).into());
            }
        };
        scanner.end_line()?;
        sink.add(statement)?;
    }
}

#[inline]
fn rule<'a>(
    parts: &'a mut Parts,
    scanner: &mut Scanner,
    kind: i64,
) -> Result<Statement<'a>, ReadError> {
    match kind {
        3 | 8 => parts.counted_atoms(scanner)?,
        _ => parts.push_atom(scanner)?,
    }
    let bound = match kind {
        2 => {
            let sizes = body_sizes(scanner)?;
            let bound = scanner.integer("a bound")?;
            body_literals(parts, scanner, sizes)?;
            let weigh = |&literal| Weighted { literal, weight: 1 };
            parts.terms.extend(parts.literals.iter().map(weigh));
            Some(bound)
        }
        5 => {
            let bound = scanner.integer("a bound")?;
            weighted_body(parts, scanner)?;
            Some(parts.normalise_sum(scanner, bound)?)
        }
        _ => {
            let sizes = body_sizes(scanner)?;
            body_literals(parts, scanner, sizes)?;
            None
        }
    };
    Ok(parts.rule(kind == 3, bound))
}

/// How many literals follow, and how many of them, the first ones, are negative.
#[inline]
fn body_sizes(scanner: &mut Scanner) -> Result<(u32, u32), ReadError> {
    let all = scanner.count("a number of literals")?;
    let negative = scanner.integer_in(0..=all, "a number of negative literals")?;
    Ok((all, negative))
}

#[inline]
fn body_literals(
    parts: &mut Parts,
    scanner: &mut Scanner,
    (all, negative): (u32, u32),
) -> Result<(), ReadError> {
    for position in 0..all {
        let atom = parts.atom(scanner)?;
        parts.literals.push(match position < negative {
            true => atom.negative(),
            false => atom.positive(),
        });
    }
    Ok(())
}

fn weighted_body(parts: &mut Parts, scanner: &mut Scanner) -> Result<(), ReadError> {
    let sizes = body_sizes(scanner)?;
    body_literals(parts, scanner, sizes)?;
    for &literal in &parts.literals {
        let weight = scanner.integer("a weight")?;
        parts.terms.push(Weighted { literal, weight });
    }
    Ok(())
}

/// The next atom of a list that ends with 0.
fn listed_atom(
    parts: &mut Parts,
    scanner: &mut Scanner,
    end: &str,
) -> Result<Option<Atom>, ReadError> {
    scanner.expect_line(end)?;
    match scanner.count("an atom")? {
        0 => Ok(None),
        number => parts.intern(scanner, number.into()).map(Some),
    }
}

fn symbol_table(
    parts: &mut Parts,
    scanner: &mut Scanner,
    sink: &mut impl Sink,
) -> Result<(), ReadError> {
    while let Some(atom) = listed_atom(parts, scanner, "the 0 that ends the symbol table")? {
        if scanner.peek() == b'\n' {
            return Err(scanner.expected("the atom's name"));
        }
        sink.add(Statement::Output(Output {
            text: scanner.take_rest(),
            condition: &[atom.positive()],
            kind: OutputKind::ShownAtom,
        }))?;
    }
    Ok(())
}

fn compute_statement(
    parts: &mut Parts,
    scanner: &mut Scanner,
    sink: &mut impl Sink,
) -> Result<(), ReadError> {
    for (heading, holds) in [("B+", true), ("B-", false)] {
        scanner.expect_line(heading)?;
        if scanner.word() != heading {
            return Err(scanner.unexpected(heading));
        }
        while let Some(atom) = listed_atom(parts, scanner, "the 0 that ends a list of atoms")? {
            let literal = if holds {
                atom.positive()
            } else {
                atom.negative()
            };
            sink.add(Statement::Clause(&[literal]))?;
        }
    }
    let last = "the number of models";
    scanner.expect_line(last)?;
    if scanner.peek() == b'E' {
        scanner.take(1);
        while let Some(atom) = listed_atom(parts, scanner, "the 0 that ends the externals")? {
            let value = ExternalValue::Free;
            sink.add(Statement::External { atom, value })?;
        }
        scanner.expect_line(last)?;
    }
    // As in clasp and WASP, the command line says how many models are wanted.
    scanner.count(last)?;
    if scanner.next_line()? {
        scanner.word();
        let cause = "more follows the end of the program: multi-step input is not supported";
        return Err(scanner.error(cause));
    }
    Ok(())
}
