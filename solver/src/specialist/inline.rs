//! Resolves away the names that translation gives to conjunctions which are used only once, so
//! that the methods see the constraint as the user meant it.
//!
//! The solutions of the result are those of the input, less the variables that are gone.

use super::system::{Entry, Row, System};
use crate::lists::Lists;
use crate::literal::{Lit, Var};

/// A variable with more resolvents than this is not looked at.
const MOST_RESOLVENTS: usize = 256;

/// `None` if none of the variables that are names can go.
pub(super) fn inline_names(system: &System, is_name: impl Fn(Var) -> bool) -> Option<System> {
    let mut candidate: Vec<bool> = system.origins.iter().map(|&var| is_name(var)).collect();
    candidate.contains(&true).then_some(())?;
    candidate.resize(system.variables, false);
    let counting = system.rows().filter(|row| row.counts());
    (counting.flat_map(Row::lits)).for_each(|lit| candidate[lit.var().index()] = false);
    let occurrences = system.rows().enumerate().flat_map(|(index, row)| {
        let names = clause(row).filter(|lit| candidate[lit.var().index()]);
        names.map(move |lit| (lit.index(), index))
    });
    let occurrences = Lists::grouped(2 * system.variables, occurrences);
    let (mut removed, mut kept) = (vec![false; system.len()], vec![true; system.variables]);
    let mut added = Lists::default();
    for var in (0..system.variables)
        .filter(|&var| candidate[var])
        .map(Var::new)
    {
        let sides = [true, false].map(|value| &occurrences[var.with_value(value).index()]);
        let rows = sides.into_iter().flatten();
        if !rows.clone().any(|&row| removed[row])
            && let Some(resolvents) = resolvents(system, var, sides)
        {
            rows.for_each(|&row| removed[row] = true);
            resolvents.iter().for_each(|lits| added.push(lits));
            kept[var.index()] = false;
        }
    }
    kept.contains(&false)
        .then(|| rebuilt(system, &kept, &removed, &added))
}

/// The literals of a row that does not count, as a clause.
fn clause(row: Row<'_>) -> impl Iterator<Item = Lit> + Clone {
    row.lits().map(move |lit| lit.signed(row.is_clause()))
}

/// The resolvents on a variable, if there is at most one or all are binary.
fn resolvents(system: &System, var: Var, [with, against]: [&[usize]; 2]) -> Option<Lists<Lit>> {
    if with.len().min(against.len()) > 2 || with.len() * against.len() > MOST_RESOLVENTS {
        return None;
    }
    let (mut resolvents, mut lits, mut longest) = (Lists::default(), Vec::new(), 0);
    for (&first, &second) in with
        .iter()
        .flat_map(|first| against.iter().map(move |second| (first, second)))
    {
        let both = clause(system.row(first)).chain(clause(system.row(second)));
        lits.clear();
        lits.extend(both.filter(|lit| lit.var() != var));
        lits.sort_unstable();
        lits.dedup();
        if lits.windows(2).all(|pair| pair[0] != !pair[1]) {
            resolvents.push(&lits);
            longest = longest.max(lits.len());
            (resolvents.len() == 1 || longest <= 2).then_some(())?;
        }
    }
    Some(resolvents)
}

fn rebuilt(system: &System, kept: &[bool], removed: &[bool], added: &Lists<Lit>) -> System {
    let mut result = system.filtered(|_| false);
    let mut keeps = kept.iter();
    result.origins.retain(|_| keeps.next() == Some(&true));
    result.variables = 0;
    let number = |&kept: &bool| {
        result.variables += usize::from(kept);
        Var::new(result.variables.saturating_sub(1))
    };
    let numbers: Vec<Var> = kept.iter().map(number).collect();
    let renamed = |entry: Entry| Entry {
        lit: numbers[entry.lit.var().index()].with_value(entry.lit.is_positive()),
        ..entry
    };
    let mut entries = Vec::new();
    for lits in added.iter() {
        entries.clear();
        entries.extend(lits.iter().copied().map(Entry::unit).map(renamed));
        result.add(&mut entries, 1, i64::MAX);
    }
    for (row, _) in system.rows().zip(removed).filter(|(_, removed)| !**removed) {
        entries.clear();
        entries.extend(row.entries.iter().copied().map(renamed));
        result.add(&mut entries, row.range.lower.into(), row.range.upper.into());
    }
    result
}
