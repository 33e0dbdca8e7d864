//! Forgets learnt clauses that have not been of use lately, the widest first.

use crate::kernel::Kernel;
use std::cmp::Reverse;

pub(super) fn reduce(kernel: &mut Kernel) {
    let mut idle = Vec::new();
    for clause in kernel.arena.learnt().collect::<Vec<_>>() {
        match kernel.arena.reprieves(clause).checked_sub(1) {
            Some(left) => kernel.arena.set_reprieves(clause, left),
            None if kernel.is_reason(clause) => {}
            None => {
                let width = (kernel.arena.glue(clause), kernel.arena.lits(clause).len());
                idle.push((Reverse(width), clause));
            }
        }
    }
    idle.sort_unstable();
    for &(_, clause) in &idle[..idle.len() * 3 / 4] {
        kernel.arena.discard(clause);
    }
    kernel.collect_garbage();
}
