//! Writes the theory files of `psgrnd`. `docs/formats.md` defines them.

use super::buffer::Buffer;
use crate::keywords::Keyword;
use crate::{ASPPS_VERSION, Atom, Body, Head, Literal, OutputKind, Statement, Weighted};
use std::io;

pub fn begin(out: &mut Buffer) {
    out.text("aspps").number(ASPPS_VERSION).text("\n");
}

pub fn finish(has_query: bool, out: &mut Buffer) {
    out.text(if has_query { "query\nend\n" } else { "end\n" });
}

pub fn add(statement: Statement<'_>, out: &mut Buffer) -> io::Result<()> {
    match statement {
        Statement::Rule { head, body } => rule(head, body, out),
        Statement::Free(list) => atoms(list, out.text("f")),
        Statement::Clause(list) => literals(list, out.text("c")),
        Statement::Cardinality {
            atom,
            lower,
            upper,
            literals: list,
        } => literals(list, out.text("k").numbers([atom.number(), lower, upper])),
        Statement::Minimize { priority, terms } => sum(priority, terms, out.text("m")),
        Statement::Output(output) => {
            out.text(match output.kind {
                OutputKind::ShownAtom => "n",
                OutputKind::HiddenAtom => "i",
                OutputKind::ShownTerm => "t",
            });
            literals(output.condition, out);
            out.text(" : ").name(output.text)?;
        }
        Statement::External { atom, value } => {
            out.text("x")
                .number(atom.number())
                .text(" ")
                .text(value.word());
        }
        Statement::Assume(list) => literals(list, out.text("a")),
        Statement::Project(list) => atoms(list, out.text("p")),
        Statement::Heuristic {
            atom,
            modifier,
            bias,
            priority,
            condition,
        } => {
            out.text("h")
                .number(atom.number())
                .text(" ")
                .text(modifier.word());
            literals(condition, out.number(bias).number(priority));
        }
        Statement::Edge {
            from,
            to,
            condition,
        } => literals(condition, out.text("e").numbers([from, to])),
    }
    out.end_line()
}

fn rule(head: Head<'_>, body: Body<'_>, out: &mut Buffer) {
    out.text(match (head, body) {
        (Head::Disjunction(_), Body::All(_)) => "r",
        (Head::Disjunction(_), Body::Sum { .. }) => "R",
        (Head::Choice(_), Body::All(_)) => "o",
        (Head::Choice(_), Body::Sum { .. }) => "O",
    });
    atoms(head.atoms(), out);
    match body {
        Body::All(list) => literals(list, out.text(" :")),
        Body::Sum { bound, terms } => sum(bound, terms, out.text(" :")),
    }
}

fn atoms(atoms: &[Atom], out: &mut Buffer) {
    out.numbers(atoms.iter().map(|atom| atom.number()));
}

fn literals(literals: &[Literal], out: &mut Buffer) {
    out.numbers(literals.iter().map(|literal| literal.signed()));
}

fn sum(first: i64, terms: &[Weighted], out: &mut Buffer) {
    out.number(first);
    for term in terms {
        out.number(term.literal.signed()).number(term.weight);
    }
}
