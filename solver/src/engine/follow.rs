//! Takes over what a search of another kind has found.

use super::Engine;
use crate::Statistics;
use crate::literal::Lit;

impl Engine {
    /// Decides these literals in turn, without assumptions. False if one of them fails; they are
    /// still tried first then.
    pub fn follow(&mut self, lits: &[Lit]) -> bool {
        let followed = self.settle()
            && lits.iter().all(|&lit| match self.trail().value(lit) {
                Some(value) => value,
                None => self.descend(lit, |_| ()),
            });
        if !followed {
            self.root();
        }
        lits.iter().for_each(|&lit| self.suggest(lit));
        followed
    }

    /// Counts another search's work as this one's.
    pub fn count_work(&mut self, work: Statistics) {
        self.counters.add_work(work);
    }
}
