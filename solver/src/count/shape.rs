//! The graph of a problem: which choices meet in a constraint.

use super::eliminate::sum_lits;
use super::groups::groups;
use super::problem::Problem;
use super::simplify::total;
use super::tangle::{Kind, Tangle};
use crate::lists::Lists;
use crate::literal::{Lit, Var};

/// A constraint on more nodes than this gets a node of its own, instead of joining each pair.
const LARGEST_CLIQUE: usize = 12;
/// A constraint or loop this long holds together what a small separator would part.
const LONGEST_LOCAL_CONSTRAINT: usize = 64;

/// A node is a variable, a group of them, an atom on a loop, or a long constraint.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    /// The variables of each node. Nodes that have some come first, in the program's order.
    pub variables: Vec<Vec<Var>>,
    /// The logarithm of the number of states of each node.
    pub bits: Vec<f32>,
    /// Ascending.
    pub neighbours: Vec<Vec<u32>>,
    /// The bits of the constraints that reach nearly everywhere, and have no node.
    pub global_bits: f32,
    /// Whether giving values to the variables of a separator parts the problem.
    pub separable: bool,
}

impl Shape {
    pub fn of(problem: &Problem, tangles: &[Tangle]) -> Self {
        let mut shape = Self {
            variables: Vec::new(),
            bits: Vec::new(),
            neighbours: Vec::new(),
            global_bits: 0.0,
            separable: !problem.is_projected(),
        };
        let homes = shape.add_choices(problem.theory.variables(), &groups(problem));
        let choices = shape.bits.len();
        let home = |lit: Lit| homes[lit.var().index()];
        let theory = &problem.theory;
        let mut nodes = Vec::new();
        for clause in theory.clauses.iter() {
            nodes.extend(clause.iter().filter_map(|&lit| home(lit)));
            shape.connect(&mut nodes, 1.0, choices);
        }
        for sum in &theory.sums {
            nodes.extend(sum_lits(sum).filter_map(home));
            let states = sum.upper.min(total(&sum.terms) - sum.lower);
            shape.connect(&mut nodes, (states as f32 + 1.0).log2(), choices);
        }
        let loops = &theory.loops;
        let mut atom_nodes = vec![0; loops.atoms.len()];
        for tangle in tangles {
            if tangle.kind != Kind::Plain {
                nodes.extend(tangle.scope.iter().filter_map(|var| home(var.positive())));
                shape.connect(&mut nodes, tangle.scope.len() as f32, choices);
                continue;
            }
            shape.separable &= tangle.selection.atoms.len() <= LONGEST_LOCAL_CONSTRAINT;
            for atom in tangle.selection.atoms.iter().map(|&atom| atom as usize) {
                atom_nodes[atom] = shape.add_node(Vec::new(), 1.0);
                nodes.extend(
                    home(loops.atoms[atom].lit)
                        .into_iter()
                        .chain([atom_nodes[atom]]),
                );
                shape.connect(&mut nodes, 1.0, choices);
            }
            for support in tangle.selection.supports.iter().map(|&s| s as usize) {
                let atoms = loops.heads[support].iter().chain(&loops.needs[support]);
                nodes.extend(atoms.map(|&atom| atom_nodes[atom as usize]));
                nodes.extend(home(loops.supports[support].lit));
                shape.connect(&mut nodes, 1.0, choices);
            }
        }
        for neighbours in &mut shape.neighbours {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        shape
    }

    pub fn len(&self) -> usize {
        self.bits.len()
    }

    fn add_node(&mut self, variables: Vec<Var>, bits: f32) -> u32 {
        self.variables.push(variables);
        self.bits.push(bits);
        self.neighbours.push(Vec::new());
        self.bits.len() as u32 - 1
    }

    /// Returns the node of each variable.
    fn add_choices(&mut self, variables: usize, groups: &Lists<Lit>) -> Vec<Option<u32>> {
        let mut led: Vec<&[Lit]> = vec![&[]; variables];
        (groups.iter()).for_each(|group| led[group[0].var().index()] = group);
        let mut homes = vec![None; variables];
        for var in 1..variables {
            if homes[var].is_some() {
                continue;
            }
            let members: Vec<Var> = match led[var] {
                [] => vec![Var::new(var)],
                group => group.iter().map(|lit| lit.var()).collect(),
            };
            (members.iter()).for_each(|var| homes[var.index()] = Some(self.len() as u32));
            let bits = (members.len().max(2) as f32).log2();
            self.add_node(members, bits);
        }
        homes
    }

    /// Adds a constraint with this many bits of state, and empties `nodes`.
    fn connect(&mut self, nodes: &mut Vec<u32>, bits: f32, choices: usize) {
        nodes.sort_unstable();
        nodes.dedup();
        let long = nodes.len() > LONGEST_LOCAL_CONSTRAINT;
        self.separable &= !long;
        if nodes.len() <= LARGEST_CLIQUE {
            for &node in &*nodes {
                let others = nodes.iter().filter(|&&other| other != node);
                self.neighbours[node as usize].extend(others);
            }
        } else if long && nodes.len().pow(2) > 16 * choices {
            self.global_bits += bits;
        } else {
            let hub = self.add_node(Vec::new(), bits);
            (nodes.iter()).for_each(|&node| self.neighbours[node as usize].push(hub));
            self.neighbours[hub as usize].extend(&*nodes);
        }
        nodes.clear();
    }
}
