//! Unfolds a sum into a tree of partial sums, as clauses (Bailleux and Boufkhad, 2003; with
//! weights, Joshi, Martins and Manquinho, 2015).
//!
//! A row propagates as much and is faster, but conflict analysis can only name its terms. With
//! literals for partial sums, one learnt clause covers every way to reach them, which shortens
//! some proofs exponentially. So a search that stalls unfolds the rows that are small enough
//! (Abío and Stuckey, 2012).

use crate::engine::Engine;
use crate::kernel::RowId;
use crate::literal::{Lit, Term};

/// The clauses that one unfolding may add.
const MOST_CLAUSES: usize = 100_000;
/// A row of fewer terms has few ways to be met anyway.
const FEWEST_TERMS: usize = 32;
/// A row is unfolded if it has more than this many terms for each unit of slack.
const TERMS_A_SLACK: i64 = 8;

/// `lit` is true if the sum is `value` or more.
#[derive(Clone, Copy, Debug)]
struct Rung {
    value: i64,
    lit: Lit,
}

/// The positive values that a sum of two can take, ascending. All above `cap` count as `cap`.
fn sums(left: &[i64], right: &[i64], cap: i64) -> Vec<i64> {
    let pairs = left
        .iter()
        .flat_map(|&one| right.iter().map(move |&other| one + other));
    let values = pairs.chain(left.iter().chain(right).copied());
    let mut values: Vec<i64> = values.map(|value| value.min(cap)).collect();
    values.sort_unstable();
    values.dedup();
    values
}

/// The values of a sum, if its clauses fit `room`; they are taken off it.
fn measure(terms: &[Term], cap: i64, room: &mut usize) -> Option<Vec<i64>> {
    if terms.len() < 2 {
        return Some(terms.iter().map(|term| term.weight.min(cap)).collect());
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    let (left, right) = (measure(left, cap, room)?, measure(right, cap, room)?);
    *room = room.checked_sub((left.len() + 1) * (right.len() + 1))?;
    Some(sums(&left, &right, cap))
}

/// The rungs of the sum of the true terms, ascending as far as `cap`.
fn build(engine: &mut Engine, terms: &[Term], cap: i64) -> Vec<Rung> {
    if terms.len() < 2 {
        let rung = |&Term { lit, weight }: &Term| Rung {
            value: weight.min(cap),
            lit,
        };
        return terms.iter().map(rung).collect();
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    let halves = [build(engine, left, cap), build(engine, right, cap)];
    let values = |rungs: &[Rung]| rungs.iter().map(|rung| rung.value).collect::<Vec<_>>();
    let rung = |value| Rung {
        value,
        lit: engine.add_variable().positive(),
    };
    let rungs: Vec<Rung> = sums(&values(&halves[0]), &values(&halves[1]), cap)
        .into_iter()
        .map(rung)
        .collect();
    let kernel = engine.root();
    for pair in rungs.windows(2) {
        kernel.add_clause(&[!pair[1].lit, pair[0].lit], None);
    }
    let zero = [Rung {
        value: 0,
        lit: Lit::TRUE,
    }];
    for one in zero.iter().chain(&halves[0]) {
        for other in zero.iter().chain(&halves[1]) {
            let value = (one.value + other.value).min(cap);
            if let Ok(position) = rungs.binary_search_by_key(&value, |rung| rung.value) {
                kernel.add_clause(&[!one.lit, !other.lit, rungs[position].lit], None);
            }
            if value == cap {
                break;
            }
        }
    }
    rungs
}

/// Replaces long rows that allow few false terms, except the one to `keep`.
pub(super) fn unfold_rows(engine: &mut Engine, keep: Option<RowId>) {
    let kernel = engine.root();
    if !kernel.settle() {
        return;
    }
    let suits = |(row, terms, slack): &(RowId, Vec<Term>, i64)| {
        Some(*row) != keep
            && terms.len() >= FEWEST_TERMS
            && (1..terms.len() as i64 / TERMS_A_SLACK).contains(slack)
    };
    let mut rows: Vec<_> = kernel.enforced_rows().filter(suits).collect();
    rows.sort_by_key(|(_, terms, _)| std::cmp::Reverse(terms.len()));
    let mut room = MOST_CLAUSES;
    for (row, mut terms, slack) in rows {
        terms.iter_mut().for_each(|term| term.lit = !term.lit);
        // Neighbouring variables tend to be related, so they share a subtree.
        terms.sort_unstable_by_key(|term| term.lit);
        let mut left = room;
        if measure(&terms, slack + 1, &mut left).is_none() {
            continue;
        }
        room = left;
        let rungs = build(engine, &terms, slack + 1);
        let kernel = engine.root();
        kernel.retire(row);
        if let Some(excess) = rungs.last().filter(|rung| rung.value > slack) {
            kernel.add_clause(&[!excess.lit], None);
        }
    }
}
