//! For each literal, what to look at when it becomes true. All lists share one allocation.
//!
//! A list opens with triggers, one word each, which stay: first the other literals of binary
//! clauses, then tagged references to at-most-one groups and rows. Watches of longer clauses
//! follow, two words each: a blocking literal and the clause.

use super::ClauseRef;
use crate::literal::Lit;

const TAG_SHIFT: u32 = 29;
const PAYLOAD: u32 = (1 << TAG_SHIFT) - 1;

/// What a true literal sets off, besides clauses.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trigger {
    /// It is in this at-most-one group.
    AtMostOne(u32),
    /// It falsifies a term of weight 1 in this row.
    UnitTerm(u32),
    /// It falsifies the term at this position among the terms of all rows.
    Term(u32),
    /// It is the guard of this row.
    Guard(u32),
}

impl Trigger {
    fn encode(self) -> u32 {
        match self {
            Self::AtMostOne(group) => 4 << TAG_SHIFT | group,
            Self::UnitTerm(row) => 5 << TAG_SHIFT | row,
            Self::Term(term) => 6 << TAG_SHIFT | term,
            Self::Guard(row) => 7 << TAG_SHIFT | row,
        }
    }

    #[inline]
    pub fn decode(word: u32) -> Self {
        match word >> TAG_SHIFT {
            4 => Self::AtMostOne(word & PAYLOAD),
            5 => Self::UnitTerm(word & PAYLOAD),
            6 => Self::Term(word & PAYLOAD),
            _ => Self::Guard(word & PAYLOAD),
        }
    }
}

/// The literals that binary clauses imply, and the encoded [`Trigger`]s.
#[inline(always)]
pub(super) fn split_triggers(words: &[u32]) -> (&[u32], &[u32]) {
    let last_binary = words.iter().rposition(|&word| word < 4 << TAG_SHIFT);
    words.split_at(last_binary.map_or(0, |last| last + 1))
}

/// Positions in the pool: triggers are `start..middle`, watches `middle..end`, and the list may
/// grow up to `limit`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct List {
    pub start: u32,
    pub middle: u32,
    pub end: u32,
    limit: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Watches {
    pub pool: Vec<u32>,
    pub lists: Vec<List>,
    /// Words of the pool that lists have moved out of.
    abandoned: usize,
}

impl Watches {
    pub fn new(variables: usize) -> Self {
        Self {
            pool: Vec::new(),
            lists: vec![List::default(); 2 * variables],
            abandoned: 0,
        }
    }

    pub fn add_variable(&mut self) {
        self.lists.extend([List::default(); 2]);
    }

    /// Lays all lists out afresh, each with the room it needs and `extra[literal]` words more.
    pub fn lay_out(&mut self, extra: impl Fn(usize, u32) -> u32) {
        let lists = self.lists.iter().enumerate();
        let room = |lit: usize, list: &List| {
            let used = list.end - list.start;
            used + extra(lit, used)
        };
        let words: usize = lists.map(|(lit, list)| room(lit, list) as usize).sum();
        let mut pool = Vec::with_capacity(words + words / 2);
        for (lit, list) in self.lists.iter_mut().enumerate() {
            let start = pool.len() as u32;
            let limit = start + room(lit, list);
            pool.extend_from_slice(&self.pool[list.start as usize..list.end as usize]);
            pool.resize(limit as usize, 0);
            *list = list.moved(start, limit);
        }
        self.pool = pool;
        self.abandoned = 0;
    }

    /// Closes the gaps that growing lists have left, if they are many.
    pub fn defragment(&mut self) {
        if self.abandoned > self.pool.len() / 3 {
            self.lay_out(|_, used| used / 2 + 2);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, lit: Lit) {
        let list = self.lists[lit.index()];
        let start = self.pool.len();
        let limit = start + 2 * (list.end - list.start) as usize + 4;
        let fits = u32::try_from(limit).expect("watch lists stay below 16 GB");
        (self.pool).extend_from_within(list.start as usize..list.end as usize);
        self.pool.resize(limit, 0);
        self.abandoned += (list.limit - list.start) as usize;
        self.lists[lit.index()] = list.moved(start as u32, fits);
    }

    /// Has `lit` imply `implied`.
    #[inline]
    pub fn add_binary(&mut self, lit: Lit, implied: Lit) {
        let (start, last) = self.open_slot(lit);
        let first_tagged = start + split_triggers(&self.pool[start..last]).0.len();
        self.pool[last] = self.pool[first_tagged];
        self.pool[first_tagged] = implied.code();
    }

    pub fn add_trigger(&mut self, lit: Lit, trigger: Trigger) {
        let (_, last) = self.open_slot(lit);
        self.pool[last] = trigger.encode();
    }

    /// Makes room for one more trigger. Returns where the triggers start, and the new place.
    #[inline]
    fn open_slot(&mut self, lit: Lit) -> (usize, usize) {
        if self.lists[lit.index()].end == self.lists[lit.index()].limit {
            self.grow(lit);
        }
        let list = &mut self.lists[lit.index()];
        let (middle, end) = (list.middle as usize, list.end as usize);
        if middle < end {
            self.pool.copy_within(middle..end, middle + 1);
        }
        list.middle += 1;
        list.end += 1;
        (list.start as usize, middle)
    }

    /// Has `clause` visited when `watched` becomes false, unless `blocker` is true.
    #[inline]
    pub fn watch(&mut self, watched: Lit, blocker: Lit, clause: ClauseRef) {
        let lit = !watched;
        if self.lists[lit.index()].end + 2 > self.lists[lit.index()].limit {
            self.grow(lit);
        }
        let list = &mut self.lists[lit.index()];
        let end = list.end as usize;
        self.pool[end..end + 2].copy_from_slice(&[blocker.code(), clause.0]);
        list.end += 2;
    }

    /// Drops the watches on `watched` of all clauses from position `start` on.
    pub fn unwatch_from(&mut self, watched: Lit, start: u32) {
        let list = &mut self.lists[(!watched).index()];
        let mut kept = list.middle as usize;
        for read in (kept..list.end as usize).step_by(2) {
            if self.pool[read + 1] < start {
                self.pool.copy_within(read..read + 2, kept);
                kept += 2;
            }
        }
        list.end = kept as u32;
    }
}

impl List {
    fn moved(self, start: u32, limit: u32) -> Self {
        Self {
            start,
            middle: start + (self.middle - self.start),
            end: start + (self.end - self.start),
            limit,
        }
    }
}
