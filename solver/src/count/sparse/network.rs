//! The constraints of a problem, indexed by what they touch.

use crate::count::eliminate::sum_lits;
use crate::count::problem::{Problem, Standing};
use crate::count::tangle::{Kind, Tangle, tangles};
use crate::lists::Lists;
use crate::literal::Lit;
use crate::theory::Theory;

/// A constraint that is not a binary clause or a plain loop, by its position in the theory.
#[derive(Clone, Copy, Debug)]
pub(super) enum Link {
    Clause(u32),
    Sum(u32),
    Tangle(u32),
}

/// A member of a component is a variable, or a loop atom: its position plus `variables`.
#[derive(Clone, Debug)]
pub(super) struct Network {
    pub theory: Theory,
    pub variables: u32,
    pub counted: Vec<bool>,
    /// By variable: the earlier ones that it shares a binary clause with.
    pub partners: Lists<u32>,
    pub links: Vec<Link>,
    /// By variable: positions in `links`.
    pub links_of: Lists<u32>,
    /// Those that are not plain.
    pub tangles: Vec<Tangle>,
    /// By variable: the positions of its head cycles in `tangles`.
    pub head_cycles: Lists<u32>,
    /// The atoms of the plain loops.
    pub plain_atoms: Vec<u32>,
    /// By loop atom: the supports that derive it, and those that need it.
    pub supports: Lists<u32>,
    pub needed_by: Lists<u32>,
}

impl Network {
    pub fn new(problem: &Problem) -> Self {
        let theory = problem.theory.clone();
        let variables = theory.variables();
        let (plain, tangles): (Vec<_>, Vec<_>) =
            (tangles(&theory).into_iter()).partition(|tangle| tangle.kind == Kind::Plain);
        let index = |lit: &Lit| lit.var().index();
        let mut links = Vec::new();
        let mut touches: Vec<(usize, u32)> = Vec::new();
        let mut link = |link: Link, scope: &mut dyn Iterator<Item = usize>| {
            touches.extend(scope.map(|var| (var, links.len() as u32)));
            links.push(link);
        };
        for (position, clause) in (0..).zip(theory.clauses.iter()) {
            if clause.len() > 2 {
                link(Link::Clause(position), &mut clause.iter().map(index));
            }
        }
        for (position, sum) in (0..).zip(&theory.sums) {
            link(
                Link::Sum(position),
                &mut sum_lits(sum).map(|lit| index(&lit)),
            );
        }
        let mut cycles = Vec::new();
        for (position, tangle) in (0..).zip(&tangles) {
            let scope = tangle.scope.iter().map(|var| var.index());
            link(Link::Tangle(position), &mut scope.clone());
            if tangle.kind == Kind::HeadCycle {
                cycles.extend(scope.map(|var| (var, position)));
            }
        }
        let binary = theory.clauses.iter().filter(|clause| clause.len() == 2);
        let partners = binary.map(|clause| (index(&clause[1]), index(&clause[0]) as u32));
        let by_atom = |lists: &Lists<u32>| {
            let pairs = (0..).zip(lists.iter()).flat_map(|(support, atoms)| {
                atoms.iter().map(move |&atom| (atom as usize, support))
            });
            Lists::grouped(theory.loops.atoms.len(), pairs)
        };
        let counted = problem.standings.iter();
        Self {
            variables: variables as u32,
            counted: counted
                .map(|&standing| standing == Standing::Counted)
                .collect(),
            partners: Lists::grouped(variables, partners),
            links,
            links_of: Lists::grouped(variables, touches.into_iter()),
            tangles,
            head_cycles: Lists::grouped(variables, cycles.into_iter()),
            plain_atoms: plain.into_iter().flat_map(|t| t.selection.atoms).collect(),
            supports: by_atom(&theory.loops.heads),
            needed_by: by_atom(&theory.loops.needs),
            theory,
        }
    }

    /// How many members there can be.
    pub fn size(&self) -> usize {
        self.variables as usize + self.theory.loops.atoms.len()
    }
}
