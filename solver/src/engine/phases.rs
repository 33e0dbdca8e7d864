//! Which value to try first: saved phases (Pipatsrisawat and Darwiche, 2007), and target phases
//! with rephasing (Biere and Fleury, 2020).

use crate::literal::{Lit, Var};

#[derive(Clone, Copy, Debug, Default)]
struct Phase {
    original: bool,
    saved: bool,
    /// Its value in the longest assignment without a conflict since the last rephasing.
    target: Option<bool>,
    /// A value that overrides all others.
    forced: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Phases {
    phases: Vec<Phase>,
    target_length: usize,
    rephasings: u64,
}

impl Phases {
    pub fn add_variable(&mut self, original: bool) {
        self.phases.push(Phase {
            original,
            saved: original,
            ..Phase::default()
        });
    }

    #[inline]
    pub fn save(&mut self, lit: Lit) {
        self.phases[lit.var().index()].saved = lit.is_positive();
    }

    /// Has `lit` tried first, until the search finds reason to change its mind.
    pub fn suggest(&mut self, lit: Lit) {
        self.save(lit);
        self.phases[lit.var().index()].target = None;
        self.target_length = 0;
    }

    pub fn force(&mut self, var: Var, value: Option<bool>) {
        self.phases[var.index()].forced = value;
    }

    #[inline]
    pub fn pick(&self, var: Var, follow_target: bool) -> Lit {
        let phase = self.phases[var.index()];
        let target = phase.target.filter(|_| follow_target);
        var.with_value(phase.forced.or(target).unwrap_or(phase.saved))
    }

    /// Takes an assignment without a conflict as the target, if it is the longest so far.
    #[inline]
    pub fn offer_target(&mut self, lits: &[Lit]) {
        if lits.len() > self.target_length {
            self.target_length = lits.len();
            for lit in lits {
                self.phases[lit.var().index()].target = Some(lit.is_positive());
            }
        }
    }

    /// Restarts the saved phases from the target, and every third time from the original ones.
    pub fn rephase(&mut self) {
        self.rephasings += 1;
        let afresh = self.rephasings.is_multiple_of(3);
        for phase in &mut self.phases {
            let best = phase.target.take().unwrap_or(phase.saved);
            phase.saved = if afresh { phase.original } else { best };
        }
        self.target_length = 0;
    }
}
