//! Reads the theory files of `psgrnd`. `docs/formats.md` defines them.

use super::scanner::Scanner;
use super::statement_parts::Parts;
use super::{ReadError, ReadSummary};
use crate::keywords::Keyword;
use crate::{ASPPS_VERSION, Output, OutputKind, Sink, Statement};

pub fn read(scanner: &mut Scanner, sink: &mut impl Sink) -> Result<ReadSummary, ReadError> {
    header(scanner)?;
    let mut parts = Parts::default();
    let mut has_query = false;
    loop {
        scanner.expect_line("the line `end`")?;
        parts.clear();
        match *scanner.word().as_bytes() {
            [b'n'] => output(&mut parts, scanner, OutputKind::ShownAtom, sink)?,
            [b'i'] => output(&mut parts, scanner, OutputKind::HiddenAtom, sink)?,
            [b't'] => output(&mut parts, scanner, OutputKind::ShownTerm, sink)?,
            [b'%', ..] => _ = scanner.take_rest(),
            [letter] => sink.add(statement(&mut parts, scanner, letter)?)?,
            [b'q', b'u', b'e', b'r', b'y'] => has_query = true,
            [b'e', b'n', b'd'] => break,
            _ => return Err(scanner.unexpected("the letter of a statement")),
        }
        scanner.end_line()?;
    }
    match scanner.next_line()? {
        true => Err(scanner.expected("nothing after `end`")),
        false => Ok(parts.into_summary(has_query)),
    }
}

fn header(scanner: &mut Scanner) -> Result<(), ReadError> {
    scanner.next_line()?;
    if scanner.word() != "aspps" {
        return Err(scanner.unexpected("`aspps`"));
    }
    let version = scanner.integer("a version")?;
    if version != ASPPS_VERSION {
        let cause = format!("theory format version {version} is not supported");
        let hint = format!("this release reads version {ASPPS_VERSION}: ground the source again");
        return Err(scanner.diagnostic(cause).with_hint(hint).into());
    }
    scanner.end_line()
}

type Push = fn(&mut Parts, &mut Scanner) -> Result<(), ReadError>;

#[inline(always)]
fn until(stop: u8, push: Push, parts: &mut Parts, scanner: &mut Scanner) -> Result<(), ReadError> {
    while scanner.peek() != stop {
        push(parts, scanner)?;
    }
    if stop != b'\n' {
        scanner.take(1);
    }
    Ok(())
}

fn literals(parts: &mut Parts, scanner: &mut Scanner) -> Result<(), ReadError> {
    until(b'\n', Parts::push_literal, parts, scanner)
}

fn keyword<K: Keyword>(scanner: &mut Scanner, what: &str) -> Result<K, ReadError> {
    K::from_word(scanner.word()).ok_or_else(|| scanner.unexpected(what))
}

fn output(
    parts: &mut Parts,
    scanner: &mut Scanner,
    kind: OutputKind,
    sink: &mut impl Sink,
) -> Result<(), ReadError> {
    until(b':', Parts::push_literal, parts, scanner)?;
    let condition = &parts.literals;
    let names_one_atom = condition.len() <= 1 && condition.iter().all(|one| one.is_positive());
    if kind != OutputKind::ShownTerm && !names_one_atom {
        return Err(scanner.error("a name belongs to one atom, or to none if it is a fact"));
    }
    let text = scanner.take_rest();
    Ok(sink.add(Statement::Output(Output {
        text,
        condition,
        kind,
    }))?)
}

fn statement<'a>(
    parts: &'a mut Parts,
    scanner: &mut Scanner,
    letter: u8,
) -> Result<Statement<'a>, ReadError> {
    Ok(match letter {
        b'r' | b'o' => {
            until(b':', Parts::push_atom, parts, scanner)?;
            literals(parts, scanner)?;
            parts.rule(letter == b'o', None)
        }
        b'R' | b'O' => {
            until(b':', Parts::push_atom, parts, scanner)?;
            let bound = scanner.integer("a bound")?;
            until(b'\n', Parts::push_term, parts, scanner)?;
            let bound = parts.normalise_sum(scanner, bound)?;
            parts.rule(letter == b'O', Some(bound))
        }
        b'f' => {
            until(b'\n', Parts::push_atom, parts, scanner)?;
            Statement::Free(&parts.atoms)
        }
        b'p' => {
            until(b'\n', Parts::push_atom, parts, scanner)?;
            Statement::Project(&parts.atoms)
        }
        b'c' => {
            literals(parts, scanner)?;
            Statement::Clause(&parts.literals)
        }
        b'a' => {
            literals(parts, scanner)?;
            Statement::Assume(&parts.literals)
        }
        b'k' => Statement::Cardinality {
            atom: parts.atom(scanner)?,
            lower: scanner.count("a lower bound")?,
            upper: scanner.count("an upper bound")?,
            literals: {
                literals(parts, scanner)?;
                &parts.literals
            },
        },
        b'm' => Statement::Minimize {
            priority: scanner.integer("a priority")?,
            terms: {
                until(b'\n', Parts::push_term, parts, scanner)?;
                &parts.terms
            },
        },
        b'x' => Statement::External {
            atom: parts.atom(scanner)?,
            value: keyword(scanner, "an external's value")?,
        },
        b'h' => {
            let atom = parts.atom(scanner)?;
            let modifier = keyword(scanner, "a heuristic modifier")?;
            parts.heuristic(scanner, atom, modifier, literals)?
        }
        b'e' => parts.edge(scanner, literals)?,
        _ => return Err(scanner.unexpected("the letter of a statement")),
    })
}
