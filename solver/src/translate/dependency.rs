//! Finds the atoms that lie on positive cycles.

use super::survey::Survey;
use crate::graph::strong_components;
use crate::lists::Lists;
use cardinal_formats::{Atom, Body, Literal, Program, Statement};

pub(crate) fn body_literals(body: Body<'_>) -> impl Iterator<Item = Literal> + Clone {
    let (plain, weighted) = match body {
        Body::All(literals) => (literals, &[][..]),
        Body::Sum { terms, .. } => (&[][..], terms),
    };
    let weighted = weighted.iter().map(|term| term.literal);
    plain.iter().copied().chain(weighted)
}

/// Each atom on a positive cycle, with its component; components are numbered from 0.
pub(super) fn cyclic_atoms(program: &Program, survey: &Survey) -> Vec<(Atom, u32)> {
    let derived = |atom: &Atom| survey.origins[atom.index()].needs_support();
    let atoms = survey.origins.len();
    let mut nodes = atoms;
    let mut edges: Vec<(u32, u32)> = Vec::new();
    for statement in program.statements() {
        let Statement::Rule { head, body } = statement else {
            continue;
        };
        let positive = body_literals(body).filter(|literal| literal.is_positive());
        let needs = positive.map(Literal::atom).filter(derived);
        // A rule with several heads gets a node, so that it costs a sum of edges, not a product.
        let from = match head.atoms() {
            [] => continue,
            [only] if derived(only) => only.number(),
            [_] => continue,
            heads => {
                let rule = nodes as u32;
                nodes += 1;
                let heads = heads.iter().filter(|head| derived(head));
                edges.extend(heads.map(|head| (head.number(), rule)));
                rule
            }
        };
        edges.extend(needs.map(|need| (from, need.number())));
    }
    let successors = Lists::grouped(nodes, edges.iter().map(|&(from, to)| (from as usize, to)));
    drop(edges);
    let component = strong_components(&successors);
    let mut numbers = vec![None; nodes];
    let mut count = 0;
    let mut cyclic = Vec::new();
    for atom in 1..atoms {
        let own = component[atom];
        if (successors[atom].iter()).any(|&next| component[next as usize] == own) {
            let number = *numbers[own as usize].get_or_insert(count);
            count += u32::from(number == count);
            cyclic.push((Atom::new(atom as u32), number));
        }
    }
    cyclic
}
