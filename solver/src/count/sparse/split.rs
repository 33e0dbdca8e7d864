//! Splits what is left of a component into components, and writes their keys.
//!
//! Invariant: each component on the stack owns a stretch of `members`, inside that of its parent.
//! A split permutes a stretch but never changes what is in it, so the depth costs no memory.

use super::loops::{Derivation, View};
use super::network::{Link, Network};
use crate::count::cache::push_number;
use crate::count::eliminate::sum_lits;
use crate::count::partition::Partition;
use crate::count::residual::Residual;
use crate::kernel::Trail;
use crate::literal::{Lit, Var};
use crate::theory::Sum;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Component {
    pub members: Range<usize>,
    pub key: Range<usize>,
    /// The sum that is its only constraint, if there is one.
    pub lone_sum: Option<u32>,
}

/// A set of the partition, while a split is under way.
#[derive(Clone, Copy, Debug, Default)]
struct Class {
    size: u32,
    /// Where its next member goes.
    next: u32,
    /// How many constraints bind it.
    constraints: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Splitter {
    pub members: Vec<u32>,
    /// The components of every open branch. Those of one branch lie together, smallest first.
    pub components: Vec<Component>,
    pub keys: Vec<u8>,
    /// What the last split found in no constraint, and what it found assigned.
    pub free: Vec<Var>,
    pub assigned: Vec<Lit>,
    pub derivation: Derivation,
    pub work: u64,
    partition: Partition,
    /// By the name of a set.
    classes: Vec<Class>,
    /// By link: the last split that looked at it.
    stamps: Vec<u64>,
    stamp: u64,
    /// The members that are still open, and those that are not.
    open: Vec<u32>,
    closed: Vec<u32>,
    /// A member, and a link of its component that the key must name.
    named: Vec<(u32, u32)>,
}

pub(super) fn residual(sum: &Sum, trail: &Trail) -> Residual {
    let (mut reached, mut open) = (0, 0);
    for term in &sum.terms {
        let sign = trail.sign(term.lit);
        reached += term.weight * i64::from(sign > 0);
        open += term.weight * i64::from(sign == 0);
    }
    Residual::new([sum.lower, sum.upper], reached, open, trail.value(sum.lit))
}

impl Splitter {
    pub fn new(network: &Network) -> Self {
        let atoms = network
            .plain_atoms
            .iter()
            .map(|atom| network.variables + atom);
        Self {
            members: (1..network.variables).chain(atoms).collect(),
            components: Vec::new(),
            keys: Vec::new(),
            free: Vec::new(),
            assigned: Vec::new(),
            derivation: Derivation::new(network.theory.loops.atoms.len()),
            work: 0,
            partition: Partition::new(network.size()),
            classes: vec![Class::default(); network.size()],
            stamps: vec![0; network.links.len()],
            stamp: 0,
            open: Vec::new(),
            closed: Vec::new(),
            named: Vec::new(),
        }
    }

    /// Pushes the components among these members. The assignment is propagated.
    pub fn split(&mut self, view: View, members: Range<usize>) {
        self.sift(view, members.clone());
        self.stamp += 1;
        self.named.clear();
        let open = std::mem::take(&mut self.open);
        for &member in &open {
            match member.checked_sub(view.network.variables) {
                None => self.connect(view, member),
                Some(atom) => {
                    self.classes[member as usize].constraints += 2;
                    self.derivation.connect(view, atom, &mut self.partition);
                }
            }
        }
        self.open = open;
        let first = self.components.len();
        self.arrange(members);
        for entry in &mut self.named {
            entry.0 = self.partition.find(entry.0);
        }
        self.named.sort_unstable();
        self.components[first..].sort_by_key(|component| component.members.len());
        (first..self.components.len()).for_each(|component| self.describe(view, component));
        self.work += std::mem::take(&mut self.derivation.work);
    }

    /// Sorts members into `open` and `closed`.
    fn sift(&mut self, view: View, members: Range<usize>) {
        let members = &mut self.members[members];
        members.sort();
        self.work += 2 * members.len() as u64;
        let first_atom = view.network.variables;
        let (variables, atoms) = members.split_at(members.partition_point(|&m| m < first_atom));
        (self.derivation).derive(view, atoms.iter().map(|member| member - first_atom));
        self.open.clear();
        self.closed.clear();
        self.assigned.clear();
        for &member in variables {
            let var = Var::new(member as usize);
            match view.trail.value(var.positive()) {
                None => self.open.push(member),
                Some(value) => {
                    self.closed.push(member);
                    self.assigned.push(var.with_value(value));
                }
            }
        }
        for &member in atoms {
            match self.derivation.is_pending(view, member - first_atom) {
                true => self.open.push(member),
                false => self.closed.push(member),
            }
        }
        for &member in &self.open {
            self.partition.isolate(member);
            self.classes[member as usize] = Class::default();
        }
    }

    /// Joins an unassigned variable to those that share an open constraint with it.
    #[inline]
    fn connect(&mut self, View { network, trail }: View, var: u32) {
        let unassigned = |var: &u32| !trail.is_assigned(Var::new(*var as usize));
        let index = |lit: Lit| lit.var().index() as u32;
        let (partners, links) = (
            &network.partners[var as usize],
            &network.links_of[var as usize],
        );
        let mut root = self.partition.find(var);
        let mut constraints = 0;
        self.work += (partners.len() + links.len()) as u64;
        for partner in partners.iter().copied().filter(unassigned) {
            root = self.partition.join(root, partner);
            constraints += 1;
        }
        for &link in links {
            if std::mem::replace(&mut self.stamps[link as usize], self.stamp) == self.stamp {
                continue;
            }
            let (mut touched, mut length) = (false, 0);
            let mut join = |var: u32| {
                length += 1;
                match unassigned(&var) {
                    true => root = self.partition.join(root, var),
                    false => touched |= var > 0,
                }
            };
            match network.links[link as usize] {
                Link::Clause(clause) => {
                    let clause = &network.theory.clauses[clause as usize];
                    if clause.iter().any(|&lit| trail.is_true(lit)) {
                        continue;
                    }
                    clause.iter().copied().map(index).for_each(&mut join);
                }
                Link::Sum(sum) => {
                    let sum = &network.theory.sums[sum as usize];
                    let residual = residual(sum, trail);
                    if residual.value.is_some() && residual.decided().is_some() {
                        continue;
                    }
                    sum_lits(sum).map(index).for_each(&mut join);
                    touched = true;
                }
                Link::Tangle(tangle) => {
                    let scope = &network.tangles[tangle as usize].scope;
                    scope.iter().for_each(|var| join(var.index() as u32));
                }
            }
            self.work += length;
            constraints += 1;
            // The variables alone tell that an untouched constraint is open.
            if touched {
                self.named.push((var, link));
            }
        }
        self.classes[var as usize].constraints += constraints;
    }

    /// Lays the members out by component, each ascending, and pushes the components.
    fn arrange(&mut self, members: Range<usize>) {
        for &member in &self.open {
            let root = self.partition.find(member);
            let constraints = std::mem::take(&mut self.classes[member as usize].constraints);
            self.classes[root as usize].constraints += constraints;
            self.classes[root as usize].size += 1;
        }
        self.free.clear();
        let mut end = members.start;
        self.members[end..end + self.closed.len()].copy_from_slice(&self.closed);
        end += self.closed.len();
        for &member in &self.open {
            let root = self.partition.find(member);
            let class = &mut self.classes[root as usize];
            if root == member {
                class.next = end as u32;
                end += class.size as usize;
                match class.constraints {
                    0 => self.free.push(Var::new(member as usize)),
                    _ => self.components.push(Component {
                        members: class.next as usize..end,
                        key: 0..0,
                        lone_sum: None,
                    }),
                }
            }
            self.members[class.next as usize] = member;
            class.next += 1;
        }
    }

    /// Writes a component's key: its members in runs, then its loops, then its touched links.
    fn describe(&mut self, view: View, position: usize) {
        let network = view.network;
        let component = &mut self.components[position];
        let members = &self.members[component.members.clone()];
        let key = &mut self.keys;
        let start = key.len();
        let (variables, atoms) =
            members.split_at(members.partition_point(|&m| m < network.variables));
        write_runs(key, variables);
        self.open.clear();
        let atoms = atoms.iter().map(|member| member - network.variables);
        (self.open).extend(atoms.filter(|&atom| self.derivation.is_outer(atom)));
        write_runs(key, &self.open);
        if !self.open.is_empty() {
            (self.derivation).write_key(view, self.open.iter().copied(), key);
        }
        let root = members[0];
        let named = &self.named[self.named.partition_point(|entry| entry.0 < root)..];
        for &(_, link) in named.iter().take_while(|entry| entry.0 == root) {
            push_number(key, link.into());
            match network.links[link as usize] {
                Link::Clause(_) => {}
                Link::Sum(sum) => {
                    residual(&network.theory.sums[sum as usize], view.trail).write(key);
                    if self.classes[root as usize].constraints == 1 {
                        component.lone_sum = Some(sum);
                    }
                }
                Link::Tangle(tangle) => {
                    for byte in network.tangles[tangle as usize].scope.chunks(8) {
                        let bit = |var: &Var| u8::from(view.trail.is_true(var.positive()));
                        key.push(byte.iter().fold(0, |bits, var| bits << 1 | bit(var)));
                    }
                }
            }
        }
        component.key = start..key.len();
    }
}

/// Appends ascending numbers: the length and the gap before it for each run, then a 0.
fn write_runs(key: &mut Vec<u8>, numbers: &[u32]) {
    let mut end = 0;
    for run in numbers.chunk_by(|left, right| left + 1 == *right) {
        push_number(key, run.len() as u64);
        push_number(key, u64::from(run[0] - end));
        end = run[0] + run.len() as u32;
    }
    key.push(0);
}
