//! What remains of the plain loops.
//!
//! An atom is pending while it is not false and true supports do not yet derive it. Pending atoms
//! play the part of the copy atoms of sharpASP (Kabir, Chakraborty and Meel, 2024): they are members
//! of components, true or not, so that the count is that of answer sets.
//!
//! Keys go further. An atom is inner if it is true and touches only true supports that need one
//! pending atom each. It will be derived as soon as the other atoms are, so it is left out, and
//! the key says only which of the others reach which. All the ways to connect a frontier alike
//! then share one entry, however they differ behind it.

use super::network::Network;
use super::tail::TAIL;
use crate::count::cache::push_number;
use crate::count::partition::Partition;
use crate::kernel::Trail;

/// With more outer atoms than this, a key has the paths between them but not their closure.
const MOST_CLOSED_ATOMS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Derivation {
    derived: Vec<bool>,
    /// The derived atoms, oldest first.
    history: Vec<u32>,
    /// By pending atom, as of the last split: whether it is not inner.
    outer: Vec<bool>,
    visited: Vec<u64>,
    visit: u64,
    stack: Vec<u32>,
    found: Vec<u32>,
    pub work: u64,
}

/// A network under an assignment.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub network: &'a Network,
    pub trail: &'a Trail,
    /// Where the tail begins.
    pub horizon: u32,
}

impl View<'_> {
    /// The member itself, or the tail if it lies there.
    #[inline]
    pub fn stand_in(self, member: u32) -> u32 {
        match self.network.tail.positions[member as usize] < self.horizon {
            true => member,
            false => TAIL,
        }
    }

    /// Whether a member has a binary clause with the tail, or is needed by an atom there.
    #[inline]
    pub fn touches_tail(self, member: u32) -> bool {
        self.network.tail.furthest[member as usize] >= self.horizon
    }
}

impl Derivation {
    pub fn new(atoms: usize) -> Self {
        Self {
            derived: vec![false; atoms],
            history: Vec::new(),
            outer: vec![false; atoms],
            visited: vec![0; atoms],
            visit: 0,
            stack: Vec::new(),
            found: Vec::new(),
            work: 0,
        }
    }

    pub fn mark(&self) -> usize {
        self.history.len()
    }

    pub fn undo(&mut self, mark: usize) {
        (self.history.drain(mark..)).for_each(|atom| self.derived[atom as usize] = false);
    }

    #[inline]
    pub fn is_pending(&self, view: View, atom: u32) -> bool {
        let lit = view.network.theory.loops.atoms[atom as usize].lit;
        !self.derived[atom as usize] && !view.trail.is_false(lit)
    }

    #[inline]
    pub fn is_outer(&self, atom: u32) -> bool {
        self.outer[atom as usize]
    }

    #[inline]
    fn pending_needs<'a>(&'a self, view: View<'a>, support: u32) -> impl Iterator<Item = u32> + 'a {
        let needs = view.network.theory.loops.needs[support as usize].iter();
        needs
            .copied()
            .filter(move |&need| self.is_pending(view, need))
    }

    #[inline]
    fn fires(&self, view: View, support: u32) -> bool {
        let lit = view.network.theory.loops.supports[support as usize].lit;
        view.trail.is_true(lit) && self.pending_needs(view, support).next().is_none()
    }

    /// Derives what can be derived among these atoms, and takes the rest for inner.
    pub fn derive(&mut self, view: View, atoms: impl Iterator<Item = u32>) {
        let network = view.network;
        for atom in atoms {
            self.outer[atom as usize] = false;
            let supports = &network.supports[atom as usize];
            self.work += supports.len() as u64;
            if !self.is_pending(view, atom) || !supports.iter().any(|&s| self.fires(view, s)) {
                continue;
            }
            let mut next = self.history.len();
            self.record(atom);
            while let Some(&known) = self.history.get(next) {
                next += 1;
                for &support in &network.needed_by[known as usize] {
                    for &head in &network.theory.loops.heads[support as usize] {
                        if self.is_pending(view, head) && self.fires(view, support) {
                            self.record(head);
                        }
                    }
                }
            }
        }
    }

    fn record(&mut self, atom: u32) {
        self.derived[atom as usize] = true;
        self.history.push(atom);
    }

    /// Joins a pending atom to all that may help derive it, and notes which atoms are outer.
    pub fn connect(&mut self, view: View, atom: u32, partition: &mut Partition) {
        let View { network, trail, .. } = view;
        let loops = &network.theory.loops;
        let mut root = partition.find(network.variables + atom);
        if view.touches_tail(network.variables + atom) {
            root = partition.join(root, TAIL);
            self.outer[atom as usize] = true;
        }
        let own = loops.atoms[atom as usize].lit.var();
        if !trail.is_assigned(own) {
            root = partition.join(root, view.stand_in(own.index() as u32));
            self.outer[atom as usize] = true;
        }
        for &support in &network.supports[atom as usize] {
            let lit = loops.supports[support as usize].lit;
            let outer = match trail.value(lit) {
                Some(false) => continue,
                Some(true) => self.pending_needs(view, support).nth(1).is_some(),
                None => {
                    root = partition.join(root, view.stand_in(lit.var().index() as u32));
                    true
                }
            };
            self.outer[atom as usize] |= outer;
            for &need in &loops.needs[support as usize] {
                if self.is_pending(view, need) {
                    root = partition.join(root, view.stand_in(network.variables + need));
                    self.outer[need as usize] |= outer;
                }
            }
        }
    }

    /// Appends, for each of a component's outer atoms, what the true supports say about it.
    pub fn write_key(
        &mut self,
        view: View,
        outer: impl Iterator<Item = u32> + Clone,
        key: &mut Vec<u8>,
    ) {
        let loops = &view.network.theory.loops;
        let fixed = |atom: u32| {
            let supports = view.network.supports[atom as usize].iter().copied();
            supports.filter(|&s| view.trail.is_true(loops.supports[s as usize].lit))
        };
        let supported = outer.filter(|&atom| fixed(atom).next().is_some());
        let close = supported.clone().nth(MOST_CLOSED_ATOMS).is_none();
        for atom in supported {
            self.visit += 1;
            self.visited[atom as usize] = self.visit;
            self.stack.push(atom);
            while let Some(next) = self.stack.pop() {
                self.work += view.network.supports[next as usize].len() as u64;
                for support in fixed(next) {
                    let mut needs = self.pending_needs(view, support);
                    let ends = (needs.next(), needs.next());
                    drop(needs);
                    match ends {
                        (Some(need), None) => self.reach(need, close),
                        _ if next == atom => self.found.push(2 * support + 1),
                        _ => {}
                    }
                }
            }
            if !self.found.is_empty() {
                self.found.sort_unstable();
                push_number(key, u64::from(atom) + 1);
                push_number(key, self.found.len() as u64);
                (self.found.drain(..)).for_each(|source| push_number(key, source.into()));
            }
        }
        key.push(0);
    }

    fn reach(&mut self, atom: u32, close: bool) {
        if std::mem::replace(&mut self.visited[atom as usize], self.visit) == self.visit {
            return;
        }
        if self.is_outer(atom) {
            self.found.push(2 * atom);
        }
        if close || !self.is_outer(atom) {
            self.stack.push(atom);
        }
    }
}
