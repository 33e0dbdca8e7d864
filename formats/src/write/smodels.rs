//! Writes the numeric format of lparse and smodels.
//!
//! As gringo does, it keeps atom 1 false as the head of constraints; so atom n is written n + 1.

use super::buffer::Buffer;
use super::{FreshAtoms, inexpressible, lowering};
use crate::{Atom, Body, ExternalValue, Head, Literal, OutputKind, Program, Statement, Weighted};
use std::collections::BTreeMap;
use std::io;

const FALSE_ATOM: u32 = 1;

pub fn check(statement: Statement<'_>) -> io::Result<()> {
    match statement {
        Statement::Project(_) | Statement::Heuristic { .. } | Statement::Edge { .. } => {
            Err(inexpressible("smodels", statement))
        }
        _ => Ok(()),
    }
}

pub fn write(program: &Program, out: &mut Buffer) -> io::Result<()> {
    let last = program.max_atom();
    let mut fresh = FreshAtoms { last };
    let mut levels: BTreeMap<i64, Vec<Weighted>> = BTreeMap::new();
    for statement in program.statements() {
        match statement {
            Statement::Minimize { priority, terms } => {
                levels.entry(priority).or_default().extend(terms);
            }
            _ => add(statement, &mut fresh, out)?,
        }
    }
    for terms in levels.into_values() {
        minimize(terms, out)?;
    }
    let symbols = name_atoms(program, &mut fresh, out)?;
    out.text("0").end_line()?;
    for (atom, text) in symbols {
        out.digits(number(atom)).text(" ").name(text)?.end_line()?;
    }
    out.text("0\nB+\n0\nB-\n").digits(FALSE_ATOM);
    out.text("\n0\n1").end_line()
}

fn number(atom: Atom) -> u32 {
    atom.number() + FALSE_ATOM
}

fn add(statement: Statement<'_>, fresh: &mut FreshAtoms, out: &mut Buffer) -> io::Result<()> {
    match statement {
        Statement::Rule { head, body } => match body {
            Body::All(literals) => rule(head, literals, out),
            Body::Sum { bound, terms } => sum_rule(head, bound, terms, fresh, out),
        },
        Statement::Free(atoms) => rule(Head::Choice(atoms), &[], out),
        Statement::Clause(literals) => {
            let violation: Vec<Literal> = literals.iter().map(|&literal| !literal).collect();
            rule(Head::Disjunction(&[]), &violation, out)
        }
        Statement::Assume(literals) => literals
            .iter()
            .try_for_each(|&literal| rule(Head::Disjunction(&[]), &[!literal], out)),
        Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        } => lowering::cardinality(atom, lower..=upper, literals, fresh, |rule| {
            // A rule with one head atom needs no fresh ones.
            add(rule, &mut FreshAtoms { last: Atom::MAX }, out)
        }),
        Statement::External { atom, value } => {
            let (kind, value) = match value {
                ExternalValue::False => ("91", " 0"),
                ExternalValue::True => ("91", " 1"),
                ExternalValue::Free => ("91", " 2"),
                ExternalValue::Release => ("92", ""),
            };
            out.text(kind).number(number(atom)).text(value).end_line()
        }
        _ => Err(inexpressible("smodels", statement)),
    }
}

fn rule(head: Head<'_>, body: &[Literal], out: &mut Buffer) -> io::Result<()> {
    match head {
        Head::Choice([]) => return Ok(()),
        Head::Choice(atoms) => out.text("3").count(atoms.len()),
        Head::Disjunction([]) => out.text("1").number(FALSE_ATOM),
        Head::Disjunction([_]) => out.text("1"),
        Head::Disjunction(atoms) => out.text("8").count(atoms.len()),
    };
    out.numbers(head.atoms().iter().copied().map(number));
    let negative = body.iter().filter(|literal| !literal.is_positive());
    let positive = body.iter().filter(|literal| literal.is_positive());
    out.count(body.len()).count(negative.clone().count());
    out.numbers(
        negative
            .chain(positive)
            .map(|literal| number(literal.atom())),
    );
    out.end_line()
}

fn sum_rule(
    head: Head<'_>,
    bound: i64,
    terms: &[Weighted],
    fresh: &mut FreshAtoms,
    out: &mut Buffer,
) -> io::Result<()> {
    let derived = match head {
        Head::Disjunction([]) => FALSE_ATOM,
        Head::Disjunction(&[atom]) => number(atom),
        _ => {
            let body = fresh.next()?;
            rule(head, &[body.positive()], out)?;
            number(body)
        }
    };
    let (terms, negative) = negative_first(terms.to_vec());
    let atoms = terms.iter().map(|term| number(term.literal.atom()));
    if terms.iter().all(|term| term.weight == 1) {
        out.text("2")
            .number(derived)
            .count(terms.len())
            .count(negative);
        out.number(bound.max(0)).numbers(atoms).end_line()
    } else {
        weighted_body(
            &terms,
            negative,
            out.text("5").number(derived).number(bound.max(0)),
        )
    }
}

/// The terms in the format's order, and how many are negative.
fn negative_first(mut terms: Vec<Weighted>) -> (Vec<Weighted>, usize) {
    terms.sort_by_key(|term| term.literal.is_positive());
    let negative = terms.partition_point(|term| !term.literal.is_positive());
    (terms, negative)
}

fn weighted_body(terms: &[Weighted], negative: usize, out: &mut Buffer) -> io::Result<()> {
    out.count(terms.len()).count(negative);
    out.numbers(terms.iter().map(|term| number(term.literal.atom())));
    out.numbers(terms.iter().map(|term| term.weight)).end_line()
}

/// The format has no negative weights. As in gringo, each goes to the opposite literal, which
/// keeps the order of the models and adds a constant to their costs.
fn minimize(mut terms: Vec<Weighted>, out: &mut Buffer) -> io::Result<()> {
    for term in terms.iter_mut().filter(|term| term.weight < 0) {
        let overflow = || super::unsupported("a weight overflows 64 bits".into());
        term.weight = term.weight.checked_neg().ok_or_else(overflow)?;
        term.literal = !term.literal;
    }
    let (terms, negative) = negative_first(terms);
    weighted_body(&terms, negative, out.text("6 0"))
}

/// Gives each shown text an atom of its own, writing a rule where it needs a new one.
fn name_atoms<'a>(
    program: &'a Program,
    fresh: &mut FreshAtoms,
    out: &mut Buffer,
) -> io::Result<Vec<(Atom, &'a str)>> {
    let mut is_named = vec![false; program.max_atom() as usize + 1];
    let mut symbols = Vec::new();
    for output in program.outputs().iter() {
        let atom = match *output.condition {
            _ if output.kind == OutputKind::HiddenAtom => continue,
            [literal] if literal.is_positive() && !is_named[literal.atom().index()] => {
                is_named[literal.atom().index()] = true;
                literal.atom()
            }
            _ => {
                let atom = fresh.next()?;
                rule(Head::Disjunction(&[atom]), output.condition, out)?;
                atom
            }
        };
        symbols.push((atom, output.text));
    }
    Ok(symbols)
}
