//! Finds values that are interchangeable, such as colours, and has them first used in order
//! (value precedence; Law and Lee, 2004). Some model survives if there is any.
//!
//! A rotation of the values and a swap of the first two generate all their permutations, so only
//! these two are sought and checked. Invariant: both preserve the rows, and act on each line of
//! the table as on its positions.

use super::automorphism::{Colours, Permutation};
use super::system::{Row, System};
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use hashbrown::HashSet;
use std::cmp::Reverse;

/// How many kinds of row are tried as the list of values.
const ATTEMPTS: usize = 2;
const MOST_VALUES: usize = 64;
/// The lines that are put in order, beyond one for each value.
const EXTRA_LINES: usize = 12;
/// The lines that the search for a clique starts from.
const CLIQUE_STARTS: usize = 48;

/// The literals that give one object each of the values.
struct Line {
    lits: Vec<Lit>,
    exclusive: bool,
}

pub(super) struct Symmetry {
    table: Vec<Line>,
    /// For each value but the last, how the variables move when it trades places with the next.
    swaps: Vec<Vec<(Var, Var)>>,
}

impl Symmetry {
    /// The system must be exact.
    pub fn find(system: &System) -> Option<Self> {
        let is_list = |row: &Row<'_>| {
            (3..=MOST_VALUES).contains(&row.entries.len())
                && row.is_unweighted()
                && row.range.lower == 1
        };
        system.rows().find(is_list)?;
        let colours = Colours::of(system);
        let mut degrees = vec![0usize; system.variables];
        (system.rows().flat_map(Row::lits)).for_each(|lit| degrees[lit.var().index()] += 1);
        let is_uniform = |row: &Row<'_>| {
            (row.lits()).all(|lit| colours.colour(lit) == colours.colour(row.entries[0].lit))
        };
        let mut lists: Vec<Row<'_>> = system.rows().filter(is_list).filter(is_uniform).collect();
        let degree = |row: &Row<'_>| degrees[row.entries[0].lit.var().index()];
        lists.sort_by_key(|row| Reverse((row.is_exclusive(), degree(row))));
        let mut tried = HashSet::new();
        let kinds = lists
            .iter()
            .filter(|row| tried.insert((row.entries.len(), row.range)));
        kinds.take(ATTEMPTS).find_map(|&values| {
            let (rotation, swap) = generators(system, &colours, values)?;
            let length = values.entries.len();
            let alike = lists.iter().filter(|row| row.entries.len() == length);
            let lines = alike.filter_map(|&row| line(row, &rotation, &swap));
            let lines = lines.filter(|line| {
                line.lits
                    .iter()
                    .all(|lit| lit.var().index() < system.origins.len())
            });
            let table = arrange(system, lines.collect(), length + EXTRA_LINES);
            let swaps = neighbour_swaps(&rotation, &swap, length);
            (table.len() > 1).then_some(Self { table, swaps })
        })
    }

    /// No line takes a value unless the value before it is taken by then.
    pub fn clauses(&self) -> impl Iterator<Item = Vec<Lit>> {
        (self.table.iter().enumerate()).flat_map(move |(at, line)| {
            let earlier = &self.table[..at + usize::from(!line.exclusive)];
            (1..line.lits.len()).map(move |value| {
                let uses = earlier.iter().map(|line| line.lits[value - 1]);
                uses.chain([!line.lits[value]]).collect()
            })
        })
    }

    /// Renames the values of a solution so that it meets the clauses.
    pub fn normalise(&self, solution: &mut [bool]) {
        let first_use = |value: usize, solution: &[bool]| {
            let holds = |lit: Lit| solution[lit.var().index()] == lit.is_positive();
            let uses = self.table.iter().position(|line| holds(line.lits[value]));
            uses.unwrap_or(usize::MAX)
        };
        for last in 0..self.swaps.len() {
            for value in (0..=last).rev() {
                if first_use(value, solution) > first_use(value + 1, solution) {
                    let moves = self.swaps[value].iter();
                    let moved: Vec<_> = moves
                        .map(|(from, to)| (to, solution[from.index()]))
                        .collect();
                    (moved.into_iter()).for_each(|(to, truth)| solution[to.index()] = truth);
                }
            }
        }
    }
}

/// Symmetries that rotate the literals of a row, and that swap its first two.
fn generators(
    system: &System,
    colours: &Colours,
    values: Row<'_>,
) -> Option<(Permutation, Permutation)> {
    let lits: Vec<Lit> = values.lits().collect();
    let (plain, rounds) = colours.marked(&lits).stable(system);
    let (mut rotated, mut swapped) = (lits.clone(), lits);
    rotated.rotate_left(1);
    swapped.swap(0, 1);
    let guess = |images: &[Lit]| {
        Permutation::between(&plain, &colours.marked(images).refined(system, rounds))
    };
    let (rotation, swap) = (guess(&rotated)?, guess(&swapped)?);
    let rows: HashSet<Row<'_>> = system.rows().collect();
    (rotation.preserves(system, &rows) && swap.preserves(system, &rows)).then_some((rotation, swap))
}

/// A row in the order of the values, if the generators permute it as they do the values.
fn line(row: Row<'_>, rotation: &Permutation, swap: &Permutation) -> Option<Line> {
    let first = row.lits().find(|&lit| swap.of(lit) == rotation.of(lit))?;
    let orbit = std::iter::successors(Some(first), |&lit| Some(rotation.of(lit)));
    let lits: Vec<Lit> = orbit.take(row.entries.len()).collect();
    let mut sorted = lits.clone();
    sorted.sort_unstable();
    let fits = row.lits().eq(sorted)
        && rotation.of(lits[lits.len() - 1]) == first
        && swap.of(lits[1]) == first
        && lits[2..].iter().all(|&lit| swap.of(lit) == lit);
    let exclusive = row.is_exclusive();
    fits.then_some(Line { lits, exclusive })
}

/// The swap of the first two values, carried along by the rotation.
fn neighbour_swaps(
    rotation: &Permutation,
    swap: &Permutation,
    values: usize,
) -> Vec<Vec<(Var, Var)>> {
    let moves = (0..).map(Var::new).zip(swap.0.iter().copied());
    let first: Vec<_> = moves.filter(|(from, to)| from != to).collect();
    let rotate = |&(from, to): &(Var, Var)| (rotation.0[from.index()], rotation.0[to.index()]);
    let all = std::iter::successors(Some(first), |moves| {
        Some(moves.iter().map(rotate).collect())
    });
    all.take(values - 1).collect()
}

/// Picks up to `count` lines, beginning with many that must all differ: precedence fixes those.
fn arrange(system: &System, lines: Vec<Line>, count: usize) -> Vec<Line> {
    let mut line_of = vec![None; 2 * system.variables];
    (lines.iter().enumerate()).for_each(|(at, line)| line_of[line.lits[0].index()] = Some(at));
    let mut rivalries = Vec::new();
    for row in system.rows().filter(|row| row.is_exclusive()) {
        let members = row.lits().filter_map(|lit| line_of[lit.index()]);
        let members: Vec<usize> = members.take(MOST_VALUES).collect();
        for &member in &members {
            let others = members.iter().filter(|&&other| other != member);
            rivalries.extend(others.map(|&other| (member, other)));
        }
    }
    rivalries.sort_unstable();
    rivalries.dedup();
    let rivals = Lists::grouped(lines.len(), rivalries.iter().copied());
    let mut starts: Vec<usize> = (0..lines.len()).collect();
    starts.sort_by_key(|&line| Reverse(rivals[line].len()));
    let cliques = starts
        .iter()
        .take(CLIQUE_STARTS)
        .map(|&start| clique(&rivals, start));
    let reach = |clique: &[usize]| clique.iter().map(|&line| rivals[line].len()).sum::<usize>();
    let mut order =
        (cliques.max_by_key(|clique| (clique.len(), reach(clique)))).unwrap_or_default();
    let mut ties = vec![Some(0); lines.len()];
    order.iter().for_each(|&line| ties[line] = None);
    for at in 0..count.min(lines.len()) {
        if at == order.len() {
            let next = (0..lines.len())
                .rev()
                .max_by_key(|&line| (ties[line], rivals[line].len()));
            order.extend(next);
            ties[order[at]] = None;
        }
        (rivals[order[at]].iter())
            .for_each(|&rival| ties[rival] = ties[rival].map(|ties| ties + 1));
    }
    let mut lines: Vec<_> = lines.into_iter().map(Some).collect();
    order
        .into_iter()
        .take(count)
        .filter_map(|line| lines[line].take())
        .collect()
}

/// Grows a clique, each time by the line that keeps the most candidates.
fn clique(rivals: &Lists<usize>, start: usize) -> Vec<usize> {
    let (mut clique, mut candidates) = (vec![start], rivals[start].to_vec());
    candidates.truncate(MOST_VALUES);
    loop {
        let are_rivals = |line: usize, other: &usize| rivals[line].binary_search(other).is_ok();
        let kept = |line: usize| {
            candidates
                .iter()
                .filter(|other| are_rivals(line, other))
                .count()
        };
        let best =
            (candidates.iter().copied()).max_by_key(|&line| (kept(line), rivals[line].len()));
        let Some(best) = best else { return clique };
        candidates.retain(|other| are_rivals(best, other));
        clique.push(best);
    }
}
