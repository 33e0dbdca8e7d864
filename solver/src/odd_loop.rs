//! Finds the cycles through an odd number of negations.
//!
//! A normal program without constraints and without such a cycle always has a stable model
//! (Fages, 1994). Choice rules are left out, since they never take a model away.

use crate::graph::strong_components;
use crate::lists::Lists;
use crate::translate::body_literals;
use cardinal_formats::{Atom, Head, Literal, Program, Statement};
use hashbrown::HashMap;
use std::collections::{BTreeMap, VecDeque};

/// A component of the dependency graph in which every atom depends on its own negation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OddLoop {
    /// Its atoms.
    pub atoms: Vec<Atom>,
    /// A shortest odd cycle through one of them: each atom depends on the next literal, and the
    /// last atom on the first literal.
    pub cycle: Vec<Literal>,
}

/// Node `2 * atom + p` is an atom reached through a number of negations of parity `p`.
fn parity_graph(program: &Program) -> Lists<u32> {
    let mut edges = Vec::new();
    let mut depends = |atom: Atom, literal: Literal| {
        let (from, to) = (2 * atom.index(), 2 * literal.atom().number());
        let flip = u32::from(!literal.is_positive());
        edges.extend([(from, to + flip), (from + 1, to + 1 - flip)]);
    };
    for statement in program.statements() {
        match statement {
            Statement::Rule {
                head: Head::Disjunction(heads),
                body,
            } => {
                for &head in heads {
                    body_literals(body).for_each(|literal| depends(head, literal));
                }
            }
            Statement::Cardinality {
                atom,
                lower,
                upper,
                literals,
            } => {
                for &literal in literals {
                    if lower > 0 {
                        depends(atom, literal);
                    }
                    if (upper as usize) < literals.len() {
                        depends(atom, !literal);
                    }
                }
            }
            _ => {}
        }
    }
    Lists::grouped(2 * (program.max_atom() as usize + 1), edges.iter().copied())
}

/// The odd loops of a program. Each cycle starts at an atom that `is_preferred`, if there is one.
pub fn odd_loops(program: &Program, is_preferred: impl Fn(Atom) -> bool) -> Vec<OddLoop> {
    let graph = parity_graph(program);
    let component = strong_components(&graph);
    let mut loops: BTreeMap<u32, Vec<Atom>> = BTreeMap::new();
    for atom in (1..=program.max_atom()).map(Atom::new) {
        if component[2 * atom.index()] == component[2 * atom.index() + 1] {
            loops
                .entry(component[2 * atom.index()])
                .or_default()
                .push(atom);
        }
    }
    let with_cycle = |atoms: Vec<Atom>| {
        let start = atoms
            .iter()
            .find(|&&atom| is_preferred(atom))
            .unwrap_or(&atoms[0]);
        let cycle = shortest_cycle(&graph, &component, 2 * start.number());
        OddLoop { atoms, cycle }
    };
    loops.into_values().map(with_cycle).collect()
}

fn shortest_cycle(graph: &Lists<u32>, component: &[u32], start: u32) -> Vec<Literal> {
    let mut parents: HashMap<u32, u32> = [(start, start)].into();
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &next in &graph[node as usize] {
            if component[next as usize] == component[start as usize] && !parents.contains_key(&next)
            {
                parents.insert(next, node);
                queue.push_back(next);
            }
        }
    }
    let path = std::iter::successors(Some(start + 1), |node| Some(parents[node]));
    let step = |node: u32| match (node ^ parents[&node]) & 1 {
        0 => Atom::new(node / 2).positive(),
        _ => Atom::new(node / 2).negative(),
    };
    let mut cycle: Vec<Literal> = path.take_while(|&node| node != start).map(step).collect();
    cycle[1..].reverse();
    cycle
}
