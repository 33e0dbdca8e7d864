//! Recovers at-most-one rows from the binary clauses that spell them out (Biere, Le Berre, Lonca
//! and Manthey, 2014). The solutions stay the same.

use super::system::System;
use crate::lists::Lists;
use crate::literal::Lit;

/// The neighbours that may be looked at, for each binary clause.
const EFFORT: usize = 60;

/// Makes an exactly-one row of each clause whose literals exclude each other. No choice is
/// involved, so symmetries survive. `None` without binary clauses.
pub(super) fn tighten_clauses(system: &System) -> Option<System> {
    let mut graph = Graph::of(system)?;
    let mut tightened = system.filtered(|row| !row.is_pair());
    let mut lits = Vec::new();
    for row in system.rows().filter(|row| row.is_clause()) {
        lits.clear();
        lits.extend(row.lits());
        if graph.effort > 0 && graph.is_clique(&lits) {
            graph.cover(&lits);
            tightened.add_exclusive(&lits);
        }
    }
    graph.effort = 0;
    graph.cover_the_rest(&mut tightened);
    Some(tightened)
}

/// Replaces binary clauses by greedily grown cliques. `None` without binary clauses.
pub(super) fn grow_cliques(system: &System) -> Option<System> {
    let mut graph = Graph::of(system)?;
    let mut grown = system.filtered(|row| !row.is_pair());
    graph.cover_the_rest(&mut grown);
    Some(grown)
}

/// Which literals exclude each other.
struct Graph {
    /// The neighbours of literal `l` are at `starts[l]..starts[l + 1]`, sorted.
    starts: Vec<usize>,
    neighbours: Vec<Lit>,
    /// For each neighbour, whether a row of the result holds that edge.
    covered: Vec<bool>,
    marks: Vec<u64>,
    mark: u64,
    effort: usize,
}

impl Graph {
    fn of(system: &System) -> Option<Self> {
        let pairs = system.rows().filter(|row| row.is_pair());
        pairs.clone().next()?;
        let arcs = pairs.flat_map(|row| {
            let (first, second) = (row.entries[0].lit, row.entries[1].lit);
            [(first.index(), second), (second.index(), first)]
        });
        let (mut starts, mut neighbours, mut sorted) = (vec![0], Vec::new(), Vec::new());
        for list in Lists::grouped(2 * system.variables, arcs).iter() {
            list.clone_into(&mut sorted);
            sorted.sort_unstable();
            sorted.dedup();
            neighbours.extend_from_slice(&sorted);
            starts.push(neighbours.len());
        }
        Some(Self {
            starts,
            covered: vec![false; neighbours.len()],
            effort: EFFORT * neighbours.len() / 2,
            neighbours,
            marks: vec![0; 2 * system.variables],
            mark: 0,
        })
    }

    /// The positions of a literal's neighbours, charged to the effort.
    fn visit(&mut self, lit: Lit) -> std::ops::Range<usize> {
        let span = self.starts[lit.index()]..self.starts[lit.index() + 1];
        self.effort = self.effort.saturating_sub(span.len());
        span
    }

    fn mark_only(&mut self, lits: &[Lit]) {
        self.mark += 1;
        (lits.iter()).for_each(|lit| self.marks[lit.index()] = self.mark);
    }

    fn is_marked(&self, position: usize) -> bool {
        self.marks[self.neighbours[position].index()] == self.mark
    }

    fn is_clique(&mut self, lits: &[Lit]) -> bool {
        let degree = |lit: &Lit| self.starts[lit.index() + 1] - self.starts[lit.index()];
        if lits.iter().any(|lit| degree(lit) + 1 < lits.len()) {
            return false;
        }
        self.mark_only(lits);
        (lits.iter()).all(|&lit| {
            let inside = self.visit(lit).filter(|&at| self.is_marked(at));
            inside.count() + 1 == lits.len()
        })
    }

    fn cover(&mut self, clique: &[Lit]) {
        self.mark_only(clique);
        for &lit in clique {
            for at in self.visit(lit) {
                self.covered[at] |= self.is_marked(at);
            }
        }
    }

    /// Adds a row for each edge that has none: a maximal clique, while the effort lasts.
    fn cover_the_rest(&mut self, system: &mut System) {
        for lit in (0..self.marks.len() as u32).map(Lit::from_code) {
            for at in self.visit(lit) {
                let other = self.neighbours[at];
                if self.covered[at] || other < lit {
                    continue;
                }
                if self.effort == 0 {
                    system.add_exclusive(&[lit, other]);
                    continue;
                }
                let clique = self.grow(lit, other);
                if clique.len() > 2 {
                    self.cover(&clique);
                }
                system.add_exclusive(&clique);
            }
        }
    }

    /// A sorted maximal clique around an edge, preferring edges that are not covered yet.
    fn grow(&mut self, first: Lit, second: Lit) -> Vec<Lit> {
        let mut clique = vec![first];
        let mut candidates: Vec<usize> = self.visit(first).collect();
        let mut next = Some(second);
        while let Some(lit) = next {
            clique.push(lit);
            self.mark += 1;
            for at in self.visit(lit) {
                self.marks[self.neighbours[at].index()] = self.mark;
            }
            // A row holds each variable once.
            candidates.retain(|&at| self.is_marked(at) && self.neighbours[at] != !lit);
            let best = candidates.iter().min_by_key(|&&at| self.covered[at]);
            next = best.map(|&at| self.neighbours[at]);
        }
        clique.sort_unstable();
        clique
    }
}
