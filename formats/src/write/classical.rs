//! What the DIMACS and OPB writers share: a program seen as clauses and cardinality atoms.

use super::buffer::Buffer;
use super::inexpressible;
use crate::{Body, Head, Literal, OutputKind, Program, Statement};
use std::io;

/// Refuses a statement whose meaning is not classical.
pub fn check(statement: Statement<'_>, format: &str) -> io::Result<()> {
    match statement {
        Statement::Free(_)
        | Statement::Clause(_)
        | Statement::Cardinality { .. }
        | Statement::Assume(_)
        | Statement::Output(_)
        | Statement::Rule {
            head: Head::Disjunction([]),
            body: Body::All(_),
        }
        | Statement::Rule {
            head: Head::Choice(_) | Head::Disjunction([_]),
            body: Body::All([]),
        } => Ok(()),
        _ => Err(inexpressible(format, statement)),
    }
}

/// Emits every clause of a checked program, with a unit clause for each atom that must be false
/// because nothing frees or defines it.
pub fn clauses(
    program: &Program,
    mut emit: impl FnMut(&[Literal]) -> io::Result<()>,
) -> io::Result<()> {
    let mut is_defined = vec![false; program.max_atom() as usize + 1];
    let mut define = |atoms: &[crate::Atom]| {
        atoms
            .iter()
            .for_each(|atom| is_defined[atom.index()] = true);
    };
    for statement in program.statements() {
        match statement {
            Statement::Free(atoms) => define(atoms),
            Statement::Cardinality { atom, .. } => define(&[atom]),
            Statement::Clause(literals) => emit(literals)?,
            Statement::Assume(literals) => literals.chunks(1).try_for_each(&mut emit)?,
            Statement::Rule {
                head,
                body: Body::All(body),
            } => {
                define(head.atoms());
                if let Head::Disjunction(atoms) = head {
                    let derived = atoms.iter().map(|atom| atom.positive());
                    emit(
                        &derived
                            .chain(body.iter().map(|&one| !one))
                            .collect::<Vec<_>>(),
                    )?;
                }
            }
            _ => {}
        }
    }
    (1..=program.max_atom())
        .filter(|&number| !is_defined[number as usize])
        .try_for_each(|number| emit(&[crate::Atom::new(number).negative()]))
}

/// Writes a comment for each name: `marker`, then its variable or `true`, then the name.
pub fn names(program: &Program, marker: &str, prefix: &str, out: &mut Buffer) -> io::Result<()> {
    for output in program.outputs().iter() {
        match output.condition {
            _ if output.kind == OutputKind::ShownTerm => continue,
            [] => out.text(marker).text(" true"),
            [literal, ..] => out
                .text(marker)
                .text(" ")
                .text(prefix)
                .digits(literal.signed()),
        };
        out.text(" ").name(output.text)?.end_line()?;
    }
    Ok(())
}
