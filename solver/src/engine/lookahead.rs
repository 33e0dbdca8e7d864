//! Chooses a decision by trying both values of the best candidates (Freeman, 1995).

use crate::kernel::{Conflict, Kernel};
use crate::literal::{Lit, Var};

/// The candidate whose two values together imply the most.
///
/// If a value fails, it stays decided and its conflict is returned, to be learnt from like any other.
pub(super) fn most_constraining(
    kernel: &mut Kernel,
    candidates: &[Var],
) -> Result<Option<Var>, Conflict> {
    let mut best = (0, None);
    for &var in candidates {
        let score = implied(kernel, var.positive())? * implied(kernel, !var.positive())?;
        if score > best.0 {
            best = (score, Some(var));
        }
    }
    Ok(best.1)
}

fn implied(kernel: &mut Kernel, lit: Lit) -> Result<u64, Conflict> {
    let (level, before) = (kernel.trail.level(), kernel.trail.len());
    kernel.decide(lit);
    kernel.propagate()?;
    let count = kernel.trail.len() - before;
    kernel.backtrack(level, |_| {});
    Ok(count as u64)
}
