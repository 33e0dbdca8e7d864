//! The constraints of a problem, indexed by what they touch.

use super::tail::{TAIL, Tail};
use crate::count::eliminate::sum_lits;
use crate::count::problem::Problem;
use crate::count::tangle::{Kind, Tangle, tangles};
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use crate::theory::Theory;

/// A longer link may reach into the tail while it has assigned variables.
const LONGEST_LOCAL_LINK: usize = 24;

/// A constraint that is not a binary clause or a plain loop, by its position in the theory.
#[derive(Clone, Copy, Debug)]
pub(super) enum Link {
    Clause(u32),
    Sum(u32),
    Tangle(u32),
}

/// A member of a component is a variable, the tail, or a loop atom: its position plus `variables`.
#[derive(Clone, Debug)]
pub(super) struct Network {
    pub theory: Theory,
    pub variables: u32,
    pub counted: Vec<bool>,
    /// By variable: the earlier ones that it shares a binary clause with.
    pub partners: Lists<u32>,
    pub links: Vec<Link>,
    /// By link: its variables, ascending.
    pub scopes: Lists<u32>,
    /// By variable: positions in `links`. The tail has those that are not local.
    pub links_of: Lists<u32>,
    /// Those that are not plain.
    pub tangles: Vec<Tangle>,
    /// By variable: the positions of its head cycles in `tangles`.
    pub head_cycles: Lists<u32>,
    /// By loop atom: the supports that derive it, and those that need it.
    pub supports: Lists<u32>,
    pub needed_by: Lists<u32>,
    pub tail: Tail,
}

impl Network {
    pub fn new(problem: &Problem) -> Self {
        let theory = problem.theory.clone();
        let variables = theory.variables();
        let (plain, tangles): (Vec<_>, Vec<_>) =
            (tangles(&theory).into_iter()).partition(|tangle| tangle.kind == Kind::Plain);
        let (links, scopes) = links(&theory, &tangles);
        let is_global = |scope: &[u32]| scope.len() > LONGEST_LOCAL_LINK;
        let touches = (0..).zip(scopes.iter()).flat_map(|(link, scope)| {
            let members = scope
                .iter()
                .copied()
                .chain(is_global(scope).then_some(TAIL));
            members.map(move |member| (member as usize, link))
        });
        let cycles = (0..)
            .zip(&tangles)
            .filter(|(_, tangle)| tangle.kind == Kind::HeadCycle);
        let cycles =
            cycles.flat_map(|(at, tangle)| tangle.scope.iter().map(move |var| (var.index(), at)));
        let binary = theory.clauses.iter().filter(|clause| clause.len() == 2);
        let partners =
            binary.map(|clause| (clause[1].var().index(), clause[0].var().index() as u32));
        let by_atom = |lists: &Lists<u32>| {
            let pairs = (0..).zip(lists.iter()).flat_map(|(support, atoms)| {
                atoms.iter().map(move |&atom| (atom as usize, support))
            });
            Lists::grouped(theory.loops.atoms.len(), pairs)
        };
        let mut network = Self {
            variables: variables as u32,
            counted: (0..variables)
                .map(|var| problem.is_counted(Var::new(var)))
                .collect(),
            partners: Lists::grouped(variables, partners),
            links,
            links_of: Lists::grouped(variables, touches),
            head_cycles: Lists::grouped(variables, cycles),
            supports: by_atom(&theory.loops.heads),
            needed_by: by_atom(&theory.loops.needs),
            tangles,
            theory,
            scopes: Lists::default(),
            tail: Tail::default(),
        };
        let atoms: Vec<u32> = plain.into_iter().flat_map(|t| t.selection.atoms).collect();
        let local = scopes.iter().filter(|scope| !is_global(scope));
        let local = local.flat_map(|scope| {
            scope
                .iter()
                .map(|&var| (var as usize, scope[scope.len() - 1]))
        });
        network.tail = Tail::new(&network, &atoms, local);
        network.scopes = scopes;
        network
    }

    /// How many members there can be.
    pub fn size(&self) -> usize {
        self.variables as usize + self.theory.loops.atoms.len()
    }
}

fn links(theory: &Theory, tangles: &[Tangle]) -> (Vec<Link>, Lists<u32>) {
    let (mut links, mut scopes, mut scope) = (Vec::new(), Lists::default(), Vec::new());
    let mut add = |link: Link, variables: &mut dyn Iterator<Item = Var>| {
        scope.clear();
        scope.extend(
            variables
                .map(|var| var.index() as u32)
                .filter(|&var| var > 0),
        );
        scope.sort();
        scopes.push(&scope);
        links.push(link);
    };
    for (position, clause) in (0..).zip(theory.clauses.iter()) {
        if clause.len() > 2 {
            add(
                Link::Clause(position),
                &mut clause.iter().map(|lit| lit.var()),
            );
        }
    }
    for (position, sum) in (0..).zip(&theory.sums) {
        add(Link::Sum(position), &mut sum_lits(sum).map(Lit::var));
    }
    for (position, tangle) in (0..).zip(tangles) {
        add(Link::Tangle(position), &mut tangle.scope.iter().copied());
    }
    (links, scopes)
}
