//! Says a cardinality atom with rules, for the formats that lack it.

use super::FreshAtoms;
use crate::{Atom, Body, Head, Literal, Statement, Weighted};
use std::io;
use std::ops::RangeInclusive;

/// Emits `atom :- not too_few, not too_many`, and a rule for each of the two.
///
/// The atom depends on its literals only through negation, so no positive loop can run through it.
pub fn cardinality(
    atom: Atom,
    bounds: RangeInclusive<u32>,
    literals: &[Literal],
    fresh: &mut FreshAtoms,
    mut emit: impl FnMut(Statement<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let size = literals.len() as i64;
    let (lower, upper) = (i64::from(*bounds.start()), i64::from(*bounds.end()));
    if lower > size.min(upper) {
        return Ok(());
    }
    let mut body = Vec::new();
    for (bound, counts_false) in [(size - lower + 1, true), (upper + 1, false)] {
        if bound > size {
            continue;
        }
        let violated = fresh.next()?;
        body.push(violated.negative());
        let counted = literals
            .iter()
            .map(|&one| if counts_false { !one } else { one });
        let head = Head::Disjunction(&[violated]);
        if bound == size {
            let body = Body::All(&counted.collect::<Vec<_>>());
            emit(Statement::Rule { head, body })?;
        } else {
            let terms: Vec<_> = counted
                .map(|literal| Weighted { literal, weight: 1 })
                .collect();
            let body = Body::Sum {
                bound,
                terms: &terms,
            };
            emit(Statement::Rule { head, body })?;
        }
    }
    let (head, body) = (Head::Disjunction(&[atom]), Body::All(&body));
    emit(Statement::Rule { head, body })
}
