//! Copies some of a theory's constraints into a new theory, with other literals in them.

use crate::literal::{Lit, Term, normalise_clause, normalise_terms};
use crate::theory::{Edge, LoopAtom, Loops, Role, Theory};
use hashbrown::HashMap;

/// Positions of constraints in a theory. Loop atoms come in whole components, with their supports.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub clauses: Vec<u32>,
    pub sums: Vec<u32>,
    /// Ascending.
    pub atoms: Vec<u32>,
    pub supports: Vec<u32>,
    pub edges: Vec<u32>,
}

impl Selection {
    pub fn all(theory: &Theory) -> Self {
        let first = |count: usize| (0..count as u32).collect();
        Self {
            clauses: first(theory.clauses.len()),
            sums: first(theory.sums.len()),
            atoms: first(theory.loops.atoms.len()),
            supports: first(theory.loops.supports.len()),
            edges: first(theory.edges.len()),
        }
    }
}

/// What `lit` becomes, given the image of each variable.
pub(super) fn image_of(image: &[Lit], lit: Lit) -> Lit {
    image[lit.var().index()].signed(lit.is_positive())
}

/// The selected constraints over variables with these roles, each literal replaced by its image.
pub(super) fn extract(
    theory: &Theory,
    selection: &Selection,
    roles: Vec<Role>,
    image: impl Fn(Lit) -> Lit,
) -> Theory {
    let mut copy = Theory {
        roles,
        loops: extract_loops(&theory.loops, selection, &image),
        ..Theory::default()
    };
    let mut lits = Vec::new();
    for &clause in &selection.clauses {
        lits.clear();
        lits.extend(theory.clauses[clause as usize].iter().copied().map(&image));
        if normalise_clause(&mut lits) {
            copy.clauses.push(&lits);
        }
    }
    for sum in (selection.sums.iter()).map(|&sum| &theory.sums[sum as usize]) {
        let replace = |term: &Term| Term {
            lit: image(term.lit),
            weight: term.weight,
        };
        let terms = sum.terms.iter().map(replace).collect();
        add_loose_sum(&mut copy, image(sum.lit), [sum.lower, sum.upper], terms);
    }
    let mut nodes = HashMap::new();
    for edge in (selection.edges.iter()).map(|&edge| theory.edges[edge as usize]) {
        let lit = image(edge.lit);
        if lit != Lit::FALSE {
            let [from, to] = [edge.from, edge.to].map(|node| number(&mut nodes, node));
            copy.edges.push(Edge { from, to, lit });
        }
    }
    copy
}

/// Adds a sum whose terms may hold constants and repeats. Their weights' total fits an `i64`.
pub(super) fn add_loose_sum(theory: &mut Theory, lit: Lit, bounds: [i64; 2], mut terms: Vec<Term>) {
    let constant = normalise_terms(&mut terms).expect("merging terms cannot raise their total");
    let [lower, upper] = bounds.map(|bound| i128::from(bound) - constant);
    theory.add_sum(lit, lower, upper, terms);
}

/// Numbers things densely, in the order they are first seen.
fn number(numbers: &mut HashMap<u32, u32>, old: u32) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(old).or_insert(next)
}

fn extract_loops(loops: &Loops, selection: &Selection, image: impl Fn(Lit) -> Lit) -> Loops {
    let mut copy = Loops::default();
    let mut components = HashMap::new();
    for atom in (selection.atoms.iter()).map(|&atom| loops.atoms[atom as usize]) {
        copy.atoms.push(LoopAtom {
            lit: image(atom.lit),
            component: number(&mut components, atom.component),
        });
    }
    let position = |atom: u32| selection.atoms.partition_point(|&other| other < atom) as u32;
    let positions = |atoms: &[u32]| atoms.iter().copied().map(position).collect::<Vec<_>>();
    for original in selection.supports.iter().map(|&support| support as usize) {
        let mut support = loops.supports[original].clone();
        support.lit = image(support.lit);
        if support.lit == Lit::FALSE {
            continue;
        }
        for term in support.sum.iter_mut().flat_map(|sum| &mut sum.terms) {
            term.lit = image(term.lit);
            term.atom = term.atom.map(position);
        }
        copy.supports.push(support);
        copy.heads.push(&positions(&loops.heads[original]));
        copy.needs.push(&positions(&loops.needs[original]));
    }
    copy
}
