//! Which variable to decide next: by recency or by activity, as the mode asks.

use super::heap::Heap;
use super::queue::Queue;
use crate::kernel::Trail;
use crate::literal::Var;

#[derive(Clone, Debug)]
pub(super) struct Order {
    pub heap: Heap,
    queue: Queue,
    by_activity: bool,
    sorted: Vec<(u64, Var)>,
}

impl Order {
    /// `scores` holds a first preference in `0..1` for each variable.
    pub fn new(scores: &[f32], by_activity: bool) -> Self {
        let mut heap = Heap::new();
        (scores.iter()).for_each(|&score| heap.add_variable(f64::from(score)));
        let mut order: Vec<Var> = (1..scores.len()).rev().map(Var::new).collect();
        order.sort_by_key(|var| scores[var.index()].to_bits());
        Self {
            heap,
            queue: Queue::new(&order),
            by_activity,
            sorted: Vec::new(),
        }
    }

    pub fn add_variable(&mut self) {
        self.heap.add_variable(0.0);
        self.queue.add_variable();
    }

    pub fn switch(&mut self, by_activity: bool, variables: usize) {
        if by_activity && !self.by_activity {
            (1..variables).for_each(|var| self.heap.insert(Var::new(var)));
        }
        self.queue.rewind();
        self.by_activity = by_activity;
    }

    #[inline]
    pub fn unassigned(&mut self, var: Var) {
        match self.by_activity {
            true => self.heap.insert(var),
            false => self.queue.unassigned(var),
        }
    }

    /// Favours the assigned variables that took part in a conflict.
    pub fn bump(&mut self, vars: &[Var], decay: f64) {
        if self.by_activity {
            vars.iter().for_each(|&var| self.heap.bump(var));
            self.heap.decay(decay);
        } else {
            self.sorted.clear();
            (self.sorted).extend(vars.iter().map(|&var| (self.queue.stamp(var), var)));
            self.sorted.sort_unstable_by_key(|&(stamp, _)| stamp);
            (self.sorted.iter()).for_each(|&(_, var)| self.queue.bump(var));
        }
    }

    /// The higher, the sooner the variable is decided.
    pub fn priority(&self, var: Var) -> u64 {
        match self.by_activity {
            true => self.heap.key(var),
            false => self.queue.stamp(var),
        }
    }

    /// The best unassigned variable.
    #[inline]
    pub fn best(&mut self, trail: &Trail) -> Option<Var> {
        if !self.by_activity {
            return self.queue.best(|var| trail.is_assigned(var));
        }
        loop {
            let var = self.heap.peek()?;
            if !trail.is_assigned(var) {
                return Some(var);
            }
            self.heap.pop();
        }
    }

    /// Up to `count` of the best unassigned variables, best first.
    pub fn several(&mut self, count: usize, trail: &Trail) -> Vec<Var> {
        if !self.by_activity {
            self.best(trail);
            let open = (self.queue.candidates()).filter(|&var| !trail.is_assigned(var));
            return open.take(count).collect();
        }
        let take = || {
            let best = self.best(trail)?;
            self.heap.pop();
            Some(best)
        };
        let vars: Vec<Var> = std::iter::from_fn(take).take(count).collect();
        vars.iter().for_each(|&var| self.heap.insert(var));
        vars
    }
}
