//! Propagation on bit masks. An assignment is passed by value, so there is nothing to undo.

use super::bits::{Bits, Lits};
use super::tables::{Form, MaskedSum, Tables};
use crate::count::residual::Residual;
use crate::literal::Lit;

/// Unassigned variables, and what still constrains them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Component<const W: usize> {
    pub free: Bits<W>,
    /// The loop atoms that are neither false nor derived yet.
    pub pending: Bits<W>,
    /// Where its open constraints lie on the search's stack of lists. They are ascending.
    pub start: usize,
    pub end: usize,
}

impl<const W: usize> MaskedSum<W> {
    #[inline(always)]
    pub fn residual(&self, assignment: &Lits<W>) -> Residual {
        let assigned = assignment.variables();
        let (mut reached, mut open) = (0, 0);
        for (weight, lits) in &self.classes {
            reached += weight * i64::from(lits.common(assignment).len());
            open += weight * i64::from((lits.variables() - assigned).len());
        }
        let known = assigned.contains(self.lit.var().index());
        let value = known.then(|| assignment.contains(self.lit));
        Residual::new([self.lower, self.upper], reached, open, value)
    }
}

impl<const W: usize> Tables<W> {
    #[inline(always)]
    pub fn assign(&self, assignment: &mut Lits<W>, lit: Lit) -> Option<()> {
        assignment.add(&self.implied[lit.index()]);
        (!assignment.is_contradictory()).then_some(())
    }

    /// Extends an assignment to a fixpoint, and returns what is left of `whole`, with its list on
    /// top of `lists`. `None` after a conflict.
    #[inline(always)]
    pub fn propagate(
        &self,
        assignment: &mut Lits<W>,
        whole: &Component<W>,
        lists: &mut Vec<u32>,
        work: &mut u64,
    ) -> Option<Component<W>> {
        let start = lists.len();
        lists.extend_from_within(whole.start..whole.end);
        let mut pending = whole.pending;
        loop {
            *work += (lists.len() - start + 4) as u64 * (W as u64 + 3) / 16;
            let (kept, stale) = self.sweep(assignment, &mut lists[start..])?;
            lists.truncate(start + kept);
            if !stale
                && (pending.is_empty() || !self.check_loops(assignment, &mut pending, work)?)
            {
                return Some(Component {
                    free: whole.free - assignment.variables(),
                    pending,
                    start,
                    end: lists.len(),
                });
            }
        }
    }

    /// Visits each constraint once, and moves the open ones to the front. Returns how many they
    /// are, and whether one of them needs another visit.
    #[inline(always)]
    fn sweep(&self, assignment: &mut Lits<W>, list: &mut [u32]) -> Option<(usize, bool)> {
        let (mut kept, mut stale) = (0, false);
        for position in 0..list.len() {
            let constraint = &self.constraints[list[position] as usize];
            let open = constraint.scope - assignment.variables();
            let keep = if let Form::Sum(sum) = constraint.form {
                let keep = self.visit_sum(assignment, &self.sums[sum as usize])?;
                stale |= open.meets(assignment.variables());
                keep
            } else {
                let unsatisfied = constraint.lits.common(assignment).is_empty();
                let several = open.has_several();
                if unsatisfied & !several {
                    self.assign(assignment, constraint.lits.lit(open.first()?))?;
                    stale |= kept > 0;
                }
                unsatisfied & several
            };
            list[kept] = list[position];
            kept += usize::from(keep);
        }
        Some((kept, stale))
    }

    /// Returns whether the sum is still open.
    #[inline(always)]
    fn visit_sum(&self, assignment: &mut Lits<W>, sum: &MaskedSum<W>) -> Option<bool> {
        let residual = sum.residual(assignment);
        if let Some(value) = residual.decided() {
            self.assign(assignment, sum.lit.signed(value))?;
            return Some(false);
        }
        let Some([may_lose, may_gain]) = residual.slack() else {
            return Some(true);
        };
        let assigned = assignment.variables();
        for (weight, lits) in &sum.classes {
            if *weight <= may_lose.min(may_gain) {
                break;
            }
            let needed = *weight > may_lose;
            (lits.without(assigned))
                .for_each(|lit| assignment.add(&self.implied[lit.signed(needed).index()]));
        }
        (!assignment.is_contradictory()).then_some(true)
    }

    /// Drops the atoms that are derived, and falsifies those that cannot be. Returns whether it
    /// assigned anything.
    #[inline(always)]
    fn check_loops(
        &self,
        assignment: &mut Lits<W>,
        pending: &mut Bits<W>,
        work: &mut u64,
    ) -> Option<bool> {
        let (mut supports, mut blocked) = (Bits::EMPTY, Bits::EMPTY);
        pending.for_each(|position| {
            let atom = &self.atoms[position];
            if assignment.contains(!atom.lit) {
                *pending = *pending - Bits::only(position);
            } else {
                supports |= atom.supports;
                blocked |= atom.needed_by;
            }
        });
        *work += u64::from(pending.len()) * (W as u64 + 3) / 4;
        (*pending, blocked) = self.underived(*pending, blocked, assignment.positive);
        let (unfounded, _) = self.underived(*pending, blocked, supports - assignment.negative);
        if unfounded.is_empty() {
            return Some(false);
        }
        unfounded.for_each(|atom| assignment.add(&self.implied[(!self.atoms[atom].lit).index()]));
        (!assignment.is_contradictory()).then_some(true)
    }

    /// Those of `atoms` that the `usable` supports do not derive, and the supports that need them.
    /// `blocked` are the supports that need one of `atoms`.
    #[inline(always)]
    fn underived(
        &self,
        mut atoms: Bits<W>,
        mut blocked: Bits<W>,
        usable: Bits<W>,
    ) -> (Bits<W>, Bits<W>) {
        loop {
            let ready = usable - blocked;
            let mut left = Bits::EMPTY;
            blocked = Bits::EMPTY;
            atoms.for_each(|position| {
                let atom = &self.atoms[position];
                if !atom.supports.meets(ready) {
                    left.insert(position);
                    blocked |= atom.needed_by;
                }
            });
            if left.is_empty() || (atoms - left).is_empty() {
                return (left, blocked);
            }
            atoms = left;
        }
    }

    /// The supports of these atoms, and the variables of the atoms themselves.
    #[inline(always)]
    pub fn loop_scope(&self, pending: Bits<W>) -> (Bits<W>, Bits<W>) {
        let (mut supports, mut variables) = (Bits::EMPTY, Bits::EMPTY);
        pending.for_each(|atom| {
            supports |= self.atoms[atom].supports;
            variables.insert(self.atoms[atom].lit.var().index());
        });
        (supports, variables)
    }
}
