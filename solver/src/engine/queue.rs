//! Variables by recency (move-to-front; Ryan, 2004; Biere and Fröhlich, 2015).
//!
//! Invariant: every variable in front of `cursor` is assigned. The constant, variable 0, is the
//! list's sentinel at both ends.

use crate::literal::Var;

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    older: Var,
    newer: Var,
    stamp: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Queue {
    links: Vec<Link>,
    cursor: Var,
    cursor_stamp: u64,
    clock: u64,
}

impl Queue {
    /// A queue of all variables but the constant; the last of `order` is decided first.
    pub fn new(order: &[Var]) -> Self {
        let mut queue = Self {
            links: vec![Link::default(); order.len() + 1],
            cursor: Var::default(),
            cursor_stamp: 0,
            clock: 0,
        };
        order.iter().for_each(|&var| queue.push_front(var));
        queue.rewind();
        queue
    }

    pub fn add_variable(&mut self) {
        self.links.push(Link::default());
        self.push_front(Var::new(self.links.len() - 1));
        self.rewind();
    }

    /// Starts the next search for an unassigned variable at the front.
    pub fn rewind(&mut self) {
        self.cursor = self.links[0].older;
        self.cursor_stamp = self.stamp(self.cursor);
    }

    #[inline]
    pub fn stamp(&self, var: Var) -> u64 {
        self.links[var.index()].stamp
    }

    #[inline]
    fn push_front(&mut self, var: Var) {
        let front = std::mem::replace(&mut self.links[0].older, var);
        self.links[front.index()].newer = var;
        self.clock += 1;
        self.links[var.index()] = Link {
            older: front,
            newer: Var::default(),
            stamp: self.clock,
        };
    }

    /// Moves an assigned variable to the front.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        let Link { older, newer, .. } = self.links[var.index()];
        if var == self.cursor {
            self.cursor = older;
            self.cursor_stamp = self.stamp(older);
        }
        self.links[older.index()].newer = newer;
        self.links[newer.index()].older = older;
        self.push_front(var);
    }

    #[inline]
    pub fn unassigned(&mut self, var: Var) {
        let stamp = self.stamp(var);
        if stamp > self.cursor_stamp {
            (self.cursor, self.cursor_stamp) = (var, stamp);
        }
    }

    /// The variables from the cursor on, most recent first.
    pub fn candidates(&self) -> impl Iterator<Item = Var> {
        std::iter::successors(Some(self.cursor), |var| Some(self.links[var.index()].older))
            .take_while(|&var| var != Var::default())
    }

    /// The most recent variable that is not assigned.
    #[inline]
    pub fn best(&mut self, is_assigned: impl Fn(Var) -> bool) -> Option<Var> {
        let best = self.candidates().find(|&var| !is_assigned(var));
        self.cursor = best.unwrap_or_default();
        self.cursor_stamp = self.stamp(self.cursor);
        best
    }
}
