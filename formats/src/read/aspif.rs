//! Reads aspif version 1, the output of gringo 5.

use super::scanner::Scanner;
use super::statement_parts::Parts;
use super::{ReadError, ReadSummary};
use crate::keywords::Keyword;
use crate::{Output, OutputKind, Sink, Statement};

pub fn read(scanner: &mut Scanner, sink: &mut impl Sink) -> Result<ReadSummary, ReadError> {
    header(scanner)?;
    let mut parts = Parts::default();
    let mut text = String::new();
    loop {
        scanner.expect_line("the 0 that ends an aspif program")?;
        parts.clear();
        let statement = match scanner.small_integer("a statement type")? {
            0 => break,
            1 => rule(&mut parts, scanner)?,
            4 => output(&mut parts, scanner, &mut text)?,
            10 => {
                scanner.take_rest();
                continue;
            }
            kind => directive(&mut parts, scanner, kind)?,
        };
        scanner.end_line()?;
        sink.add(statement)?;
    }
    if scanner.next_line()? {
        scanner.word();
        return Err(scanner.error("a second step begins here: multi-step aspif is not supported"));
    }
    Ok(parts.into_summary(false))
}

fn header(scanner: &mut Scanner) -> Result<(), ReadError> {
    scanner.next_line()?;
    if scanner.word() != "asp" {
        return Err(scanner.unexpected("`asp`"));
    }
    let major = scanner.integer("a version")?;
    let minor = scanner.integer("a minor version")?;
    if (major, minor) != (1, 0) {
        let cause = format!("aspif version {major}.{minor} is not supported, only version 1.0");
        return Err(scanner.error(cause));
    }
    scanner.count("a revision")?;
    // Some builds of gringo tag every program so; a second step is refused where it begins.
    match scanner.word() {
        "" | "incremental" => scanner.end_line(),
        _ => Err(scanner.error("this aspif tag is not supported")),
    }
}

#[inline]
fn literals(parts: &mut Parts, scanner: &mut Scanner) -> Result<(), ReadError> {
    (0..scanner.count("a number of literals")?).try_for_each(|_| parts.push_literal(scanner))
}

fn terms(parts: &mut Parts, scanner: &mut Scanner) -> Result<(), ReadError> {
    (0..scanner.count("a number of literals")?).try_for_each(|_| parts.push_term(scanner))
}

#[inline]
fn rule<'a>(parts: &'a mut Parts, scanner: &mut Scanner) -> Result<Statement<'a>, ReadError> {
    let choice = scanner.integer_in(0..=1, "a head type")? == 1;
    parts.counted_atoms(scanner)?;
    if scanner.integer_in(0..=1, "a body type")? == 0 {
        literals(parts, scanner)?;
        return Ok(parts.rule(choice, None));
    }
    let bound = scanner.integer("a bound")?;
    terms(parts, scanner)?;
    let bound = parts.normalise_sum(scanner, bound)?;
    Ok(parts.rule(choice, Some(bound)))
}

fn output<'a>(
    parts: &'a mut Parts,
    scanner: &mut Scanner,
    text: &'a mut String,
) -> Result<Statement<'a>, ReadError> {
    let declared = scanner.count("the length of a text")? as usize;
    let separator = scanner.rest_of_line().chars().next();
    scanner.take(separator.map_or(0, char::len_utf8));
    let Some(length) = text_length(scanner.rest_of_line(), declared) else {
        scanner.take_rest();
        return Err(scanner.unexpected(&format!("a text of {declared} bytes and its condition")));
    };
    text.clear();
    text.push_str(scanner.take(length));
    literals(parts, scanner)?;
    let kind = match parts.literals[..] {
        [] => OutputKind::ShownAtom,
        [literal] if literal.is_positive() => OutputKind::ShownAtom,
        _ => OutputKind::ShownTerm,
    };
    Ok(Statement::Output(Output {
        text,
        condition: &parts.literals,
        kind,
    }))
}

/// The declared length counts bytes of UTF-8, or characters if the file was in Windows-1252.
fn text_length(line: &str, declared: usize) -> Option<usize> {
    if line.is_ascii() {
        let is_followed = line.as_bytes().get(declared)?.is_ascii_whitespace();
        return is_followed.then_some(declared);
    }
    let precedes_condition = |&length: &usize| {
        line.get(length..).is_some_and(|rest| {
            let mut words = rest.split_whitespace();
            let count = words.next().and_then(|word| word.parse().ok());
            rest.starts_with(char::is_whitespace) && count == Some(words.count())
        })
    };
    let in_characters = line.char_indices().nth(declared).map(|(length, _)| length);
    std::iter::once(declared)
        .chain(in_characters)
        .find(precedes_condition)
}

fn keyword<K: Keyword>(scanner: &mut Scanner, what: &str) -> Result<K, ReadError> {
    K::from_number(scanner.integer(what)?).ok_or_else(|| scanner.unexpected(what))
}

fn directive<'a>(
    parts: &'a mut Parts,
    scanner: &mut Scanner,
    kind: i64,
) -> Result<Statement<'a>, ReadError> {
    match kind {
        2 => {
            let priority = scanner.integer("a priority")?;
            terms(parts, scanner)?;
            let terms = &parts.terms;
            Ok(Statement::Minimize { priority, terms })
        }
        3 => {
            parts.counted_atoms(scanner)?;
            Ok(Statement::Project(&parts.atoms))
        }
        5 => Ok(Statement::External {
            atom: parts.atom(scanner)?,
            value: keyword(scanner, "an external's value from 0 to 3")?,
        }),
        6 => {
            literals(parts, scanner)?;
            Ok(Statement::Assume(&parts.literals))
        }
        7 => {
            let modifier = keyword(scanner, "a heuristic modifier from 0 to 5")?;
            let atom = parts.atom(scanner)?;
            parts.heuristic(scanner, atom, modifier, literals)
        }
        8 => parts.edge(scanner, literals),
        9 => Err(scanner.error("theory atoms (aspif statement 9) are not supported")),
        _ => Err(scanner.error(format!("aspif has no statement type {kind}"))),
    }
}
