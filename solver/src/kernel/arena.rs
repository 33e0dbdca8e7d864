//! Clauses of three or more literals, end to end in one allocation.
//!
//! A clause is its length, a word of flags, and its literals; the first two are watched.

use crate::literal::Lit;

/// Where a clause begins in the arena. Collection moves clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(pub(super) u32);

pub(super) const HEADER: usize = 2;

const LEARNT: u32 = 1;
const GARBAGE: u32 = 1 << 1;
const VIVIFIED: u32 = 1 << 2;
const USED_SHIFT: u32 = 3;
const USED_MASK: u32 = 0x7;
const GLUE_SHIFT: u32 = 6;
const GLUE_MASK: u32 = 0x3ff;
/// The upper half holds the position at which the last search for a watch ended, less two.
pub(super) const RESUME_SHIFT: u32 = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    pub(super) words: Vec<Lit>,
    /// No clause before this position is learnt or garbage.
    pub(super) settled: u32,
}

impl Arena {
    /// Stores a clause; one with a glue is learnt, and may be deleted.
    pub(super) fn push(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let clause = ClauseRef(self.words.len() as u32);
        let flags = glue.map_or(0, |glue| {
            LEARNT | glue.min(GLUE_MASK) << GLUE_SHIFT | 1 << USED_SHIFT
        });
        (self.words).extend([lits.len() as u32, flags].map(Lit::from_code));
        self.words.extend_from_slice(lits);
        clause
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..start + HEADER + self.words[start].index()]
    }

    /// Every clause from `start` on.
    pub(super) fn from(&self, start: u32) -> impl Iterator<Item = ClauseRef> {
        let at = |start: usize| (start < self.words.len()).then_some(ClauseRef(start as u32));
        std::iter::successors(at(start as usize), move |clause| {
            at(clause.0 as usize + HEADER + self.words[clause.0 as usize].index())
        })
    }

    /// The learnt clauses that are not garbage, oldest first.
    pub fn learnt(&self) -> impl Iterator<Item = ClauseRef> {
        let live = |&clause: &ClauseRef| self.flags(clause) & (LEARNT | GARBAGE) == LEARNT;
        self.from(self.settled).filter(live)
    }

    #[inline]
    fn flags(&self, clause: ClauseRef) -> u32 {
        self.words[clause.0 as usize + 1].code()
    }

    #[inline]
    fn set_field(&mut self, clause: ClauseRef, mask: u32, shift: u32, value: u32) {
        let flags = self.flags(clause) & !(mask << shift) | value.min(mask) << shift;
        self.words[clause.0 as usize + 1] = Lit::from_code(flags);
    }

    fn set_flag(&mut self, clause: ClauseRef, flag: u32) {
        self.words[clause.0 as usize + 1] = Lit::from_code(self.flags(clause) | flag);
    }

    #[inline]
    pub fn is_learnt(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & LEARNT != 0
    }

    pub(super) fn is_garbage(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & GARBAGE != 0
    }

    /// Marks a learnt clause for the next collection. Until then it still propagates.
    pub fn discard(&mut self, clause: ClauseRef) {
        self.set_flag(clause, GARBAGE);
    }

    pub fn is_vivified(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & VIVIFIED != 0
    }

    pub fn set_vivified(&mut self, clause: ClauseRef) {
        self.set_flag(clause, VIVIFIED);
    }

    /// The fewest decision levels that the clause has been seen to span.
    #[inline]
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.flags(clause) >> GLUE_SHIFT & GLUE_MASK
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        self.set_field(clause, GLUE_MASK, GLUE_SHIFT, glue);
    }

    /// How many more reductions the clause survives without being used again.
    pub fn reprieves(&self, clause: ClauseRef) -> u32 {
        self.flags(clause) >> USED_SHIFT & USED_MASK
    }

    #[inline]
    pub fn set_reprieves(&mut self, clause: ClauseRef, reprieves: u32) {
        self.set_field(clause, USED_MASK, USED_SHIFT, reprieves);
    }
}
