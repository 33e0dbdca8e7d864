//! Finds the model of a given rank, by following the counts down.

use super::split::Component;
use super::tally::Tally;
use super::{Product, Search};
use crate::count::referee::Referee;
use crate::literal::Var;
use dashu_int::UBig;
use dashu_int::ops::DivRem;

/// A component that is yet to be assigned, and which of its cheapest models it is to get.
struct Task {
    component: Component,
    cost: i128,
    rank: UBig,
}

impl Search {
    /// Leaves `values` unfinished if the referee stops it.
    pub(super) fn unrank(&mut self, rank: UBig, values: &mut [bool], referee: &mut Referee) {
        let mut tasks = Vec::new();
        let consistent = self.restart(referee);
        let root = self.open(&Component::ROOT, consistent, false);
        self.share_out(&root, rank, &mut tasks, values, referee);
        while let Some(mut task) = tasks.pop().filter(|_| !referee.must_stop()) {
            // A learnt clause may have assigned some of it by now, as all its models do.
            let open = |var: &Var| !self.engine.trail().is_assigned(*var);
            let Some(var) = self.choose(&task.component).filter(open) else {
                let rest = self.open(&task.component, true, false);
                self.share_out(&rest, task.rank, &mut tasks, values, referee);
                continue;
            };
            let consistent = self.decide(var.positive(), referee);
            let branch = self.open(&task.component, consistent, false);
            let tally = self.finish(branch, referee);
            let count = if tally.cost == task.cost {
                tally.count
            } else {
                UBig::ZERO
            };
            if task.rank >= count {
                task.rank -= count;
                self.engine.ascend();
                self.decide(!var.positive(), referee);
            }
            if referee.stopped {
                return;
            }
            let branch = self.open(&task.component, true, false);
            self.share_out(&branch, task.rank, &mut tasks, values, referee);
        }
        for (var, value) in values.iter_mut().enumerate() {
            let assigned = self.engine.trail().value(Var::new(var).positive());
            *value = assigned.unwrap_or(*value);
        }
    }

    /// Divides a rank among the free variables and the components of the branch just opened.
    fn share_out(
        &mut self,
        branch: &Product,
        mut rank: UBig,
        tasks: &mut Vec<Task>,
        values: &mut [bool],
        referee: &mut Referee,
    ) {
        let mut bits = 0;
        for &var in &self.splitter.free {
            let doubles = self.network.counted[var.index()] && self.prices.is_neutral(var);
            values[var.index()] = match doubles {
                true => dashu_int::ops::BitTest::bit(&rank, bits),
                false => self.prices.cheaper(var).is_positive(),
            };
            bits += usize::from(doubles);
        }
        rank >>= bits;
        for position in branch.components.clone() {
            let component = self.splitter.components[position].clone();
            let Tally { cost, count } = self.recount(&component, referee);
            if referee.stopped {
                return;
            }
            let own;
            (rank, own) = rank.div_rem(count);
            tasks.push(Task {
                component,
                cost,
                rank: own,
            });
        }
    }

    fn recount(&mut self, component: &Component, referee: &mut Referee) -> Tally {
        self.recall(component, referee).unwrap_or_else(|| {
            let branch = self.open(component, true, false);
            self.finish(branch, referee)
        })
    }
}
