//! The constraints that are neither clauses nor sums: loops and acyclicity, by strong component.

use super::extract::Selection;
use crate::graph::strong_components;
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use crate::theory::{LoopAtom, Support, Theory};

/// What makes a tangle hard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// A positive loop of normal rules. The searches can tell what remains of one.
    Plain,
    /// Recursion through a sum, or a cycle of edges. Propagation decides it.
    Opaque,
    /// A loop through a disjunction's heads. It needs a minimality check.
    HeadCycle,
}

/// One strong component of the positive dependency graph, or of the `#edge` graph.
#[derive(Clone, Debug)]
pub(super) struct Tangle {
    pub kind: Kind,
    pub selection: Selection,
    /// The variables that decide it, ascending and without the constant.
    pub scope: Vec<Var>,
}

/// Every literal that these atoms and supports mention.
pub(super) fn loop_lits<'a>(
    atoms: impl IntoIterator<Item = &'a LoopAtom>,
    supports: impl IntoIterator<Item = &'a Support>,
) -> impl Iterator<Item = Lit> {
    let in_supports = supports.into_iter().flat_map(|support| {
        let terms = support.sum.iter().flat_map(|sum| &sum.terms);
        terms.map(|term| term.lit).chain([support.lit])
    });
    atoms.into_iter().map(|atom| atom.lit).chain(in_supports)
}

pub(super) fn tangles(theory: &Theory) -> Vec<Tangle> {
    let selections = loop_components(theory).into_iter();
    let selections = selections.chain(edge_components(theory));
    selections.map(|one| Tangle::new(theory, one)).collect()
}

impl Tangle {
    fn new(theory: &Theory, selection: Selection) -> Self {
        let loops = &theory.loops;
        let atoms = selection.atoms.iter().map(|&a| &loops.atoms[a as usize]);
        let supports = (selection.supports.iter()).map(|&s| &loops.supports[s as usize]);
        let edges = selection
            .edges
            .iter()
            .map(|&e| theory.edges[e as usize].lit);
        let lits = loop_lits(atoms, supports.clone()).chain(edges);
        let mut scope: Vec<Var> = lits.map(Lit::var).filter(|var| var.index() > 0).collect();
        scope.sort_unstable();
        scope.dedup();
        let kinds = supports.map(|support| match (support.disjunctive, &support.sum) {
            (true, _) => Kind::HeadCycle,
            (false, Some(_)) => Kind::Opaque,
            (false, None) => Kind::Plain,
        });
        let kind = match selection.edges.is_empty() {
            true => kinds.max().unwrap_or(Kind::Plain),
            false => Kind::Opaque,
        };
        Self {
            kind,
            selection,
            scope,
        }
    }
}

fn loop_components(theory: &Theory) -> Vec<Selection> {
    let loops = &theory.loops;
    let component = |atom: usize| loops.atoms[atom].component as usize;
    let count = (0..loops.atoms.len()).map(|atom| component(atom) + 1).max();
    let mut selections = vec![Selection::default(); count.unwrap_or(0)];
    for atom in 0..loops.atoms.len() {
        selections[component(atom)].atoms.push(atom as u32);
    }
    for (support, heads) in loops.heads.iter().enumerate() {
        (selections[component(heads[0] as usize)].supports).push(support as u32);
    }
    selections
}

/// Edges between components lie on no cycle, and are left out.
fn edge_components(theory: &Theory) -> Vec<Selection> {
    let ends = theory
        .edges
        .iter()
        .map(|edge| (edge.from as usize, edge.to));
    let nodes = (ends.clone().map(|(from, to)| from.max(to as usize) + 1)).max();
    let components = strong_components(&Lists::grouped(nodes.unwrap_or(0), ends.clone()));
    let mut selections = vec![Selection::default(); components.len()];
    for (edge, (from, to)) in ends.enumerate() {
        if components[from] == components[to as usize] {
            selections[components[from] as usize]
                .edges
                .push(edge as u32);
        }
    }
    selections.retain(|selection| !selection.edges.is_empty());
    selections
}
