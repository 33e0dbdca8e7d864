//! Splits what is left of a component into components, and writes their keys.
//!
//! Invariant: each component on the stack owns a stretch of `members`, inside that of its parent.
//! A split permutes a stretch but never changes what is in it, so the depth costs no memory.
//! Only a component with the tail is copied, together with what leaves the tail.

use super::loops::{Derivation, View};
use super::network::{Link, Network};
use super::tail::TAIL;
use crate::count::cache::push_number;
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
    /// Where the tail begins, if it is a member.
    pub tail: Option<u32>,
}

impl Component {
    /// The whole problem, all of it still in the tail.
    pub const ROOT: Self = Self {
        members: 0..1,
        key: 0..0,
        lone_sum: None,
        tail: Some(1),
    };
}

/// The heights of the splitter's stacks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heights {
    members: usize,
    components: usize,
    keys: usize,
    derived: usize,
}

impl Heights {
    pub const BOTTOM: Self = Self {
        members: 1,
        components: 0,
        keys: 0,
        derived: 0,
    };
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
        Self {
            members: vec![TAIL],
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

    pub fn heights(&self) -> Heights {
        Heights {
            members: self.members.len(),
            components: self.components.len(),
            keys: self.keys.len(),
            derived: self.derivation.mark(),
        }
    }

    pub fn undo(&mut self, heights: Heights) {
        self.members.truncate(heights.members);
        self.components.truncate(heights.components);
        self.keys.truncate(heights.keys);
        self.derivation.undo(heights.derived);
    }

    /// Pushes the components that are left of `whole`. The assignment is propagated, and the
    /// horizon is what it calls for.
    pub fn split(&mut self, mut view: View, whole: &Component) {
        view.horizon = whole.tail.map_or(u32::MAX, |tail| tail.max(view.horizon));
        let mut members = whole.members.clone();
        if let Some(old) = whole.tail {
            let start = self.members.len();
            self.members.extend_from_within(members);
            (self.members).extend(view.network.tail.between(old, view.horizon));
            members = start..self.members.len();
        }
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
        self.arrange(members, view.horizon);
        for entry in &mut self.named {
            entry.0 = self.partition.find(entry.0);
        }
        self.named.sort_unstable();
        self.components[first..].sort_by_key(|one| (one.tail.is_some(), one.members.len()));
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
                _ if member == TAIL && view.horizon < u32::MAX => self.open.push(member),
                _ if member == TAIL => self.closed.push(member),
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

    /// Joins an unassigned variable, or the tail, to those that share an open constraint with it.
    #[inline]
    fn connect(&mut self, view: View, var: u32) {
        let View { network, trail, .. } = view;
        let unassigned = |var: &u32| !trail.is_assigned(Var::new(*var as usize));
        let partners = &network.partners[var as usize];
        let links = &network.links_of[var as usize];
        let mut root = self.partition.find(var);
        let mut constraints = 2 * u32::from(var == TAIL);
        self.work += (partners.len() + links.len()) as u64;
        let tail = view.touches_tail(var).then_some(TAIL);
        for partner in partners.iter().copied().filter(unassigned).chain(tail) {
            root = self.partition.join(root, partner);
            constraints += 1;
        }
        for &link in links {
            let scope = &network.scopes[link as usize];
            let reaches_tail = || scope[scope.len() - 1] >= view.horizon;
            if self.stamps[link as usize] == self.stamp || (var == TAIL && !reaches_tail()) {
                continue;
            }
            self.stamps[link as usize] = self.stamp;
            self.work += scope.len() as u64;
            let mut named = match network.links[link as usize] {
                Link::Clause(clause) => {
                    let clause = &network.theory.clauses[clause as usize];
                    if clause.iter().any(|&lit| trail.is_true(lit)) {
                        continue;
                    }
                    false
                }
                Link::Sum(sum) => {
                    let residual = residual(&network.theory.sums[sum as usize], trail);
                    if residual.value.is_some() && residual.decided().is_some() {
                        continue;
                    }
                    true
                }
                Link::Tangle(_) => false,
            };
            for other in scope.iter().take_while(|&&other| other < view.horizon) {
                match unassigned(other) {
                    true => root = self.partition.join(root, *other),
                    // The variables alone tell that an untouched constraint is open.
                    false => named = true,
                }
            }
            if reaches_tail() {
                root = self.partition.join(root, TAIL);
            }
            constraints += 1;
            self.named.extend(named.then_some((var, link)));
        }
        self.classes[var as usize].constraints += constraints;
    }

    /// Lays the members out by component, each ascending, and pushes the components.
    fn arrange(&mut self, members: Range<usize>, horizon: u32) {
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
                        tail: (member == TAIL).then_some(horizon),
                    }),
                }
            }
            self.members[class.next as usize] = member;
            class.next += 1;
        }
    }

    /// Writes a component's key: its tail, its variables in runs, its loops, its touched links.
    fn describe(&mut self, view: View, position: usize) {
        let network = view.network;
        let component = &mut self.components[position];
        let members = &self.members[component.members.clone()];
        let key = &mut self.keys;
        let start = key.len();
        let (variables, atoms) =
            members.split_at(members.partition_point(|&m| m < network.variables));
        push_number(key, component.tail.unwrap_or(0).into());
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
