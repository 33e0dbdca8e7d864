//! Minimality of components with a head cycle, where source pointers miss unfounded sets.
//!
//! Each such component has a tester: a second, incremental engine whose models are the unfounded
//! sets of the current assignment (Gebser, Kaufmann and Schaub, 2013). A set that it finds becomes
//! a loop nogood. Only total assignments are checked.

mod encode;
mod scout;
mod tester;
mod walk;

pub(crate) use scout::Scout;

use crate::engine::{Lemmas, Tuning};
use crate::kernel::{Kernel, Trail};
use crate::lists::Lists;
use crate::theory::Loops;
use cardinal_formats::Control;
use tester::{Finding, Tester};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// No unfounded set was found; on a total assignment, there is none.
    Passed,
    /// A violated clause is among the lemmas.
    Refuted,
    /// The control asked to stop.
    Stopped,
}

#[derive(Clone, Debug)]
pub(crate) struct Minimality {
    testers: Vec<Tester>,
}

impl Minimality {
    /// `None` if no component has a head cycle.
    pub fn new(loops: &Loops, trail: &Trail, tuning: &Tuning, control: &Control) -> Option<Self> {
        if !loops.has_head_cycle() {
            return None;
        }
        let component = |rule: usize| loops.atoms[loops.heads[rule][0] as usize].component as usize;
        let count = loops.atoms.iter().map(|atom| atom.component).max()? as usize + 1;
        let live = (0..loops.supports.len()).filter(|&r| !trail.is_false(loops.supports[r].lit));
        let rules = Lists::grouped(count, live.map(|rule| (component(rule), rule as u32)));
        let atoms = (0..).zip(&loops.atoms);
        let atoms = Lists::grouped(count, atoms.map(|(at, atom)| (atom.component as usize, at)));
        let has_head_cycle = |rules: &[u32]| {
            rules
                .iter()
                .any(|&r| loops.supports[r as usize].disjunctive)
        };
        let testers = (atoms.iter().zip(rules.iter()))
            .filter(|(_, rules)| has_head_cycle(rules))
            .map(|(atoms, rules)| Tester::new(loops, atoms, rules, trail, tuning, control));
        Some(Self {
            testers: testers.collect(),
        })
    }

    /// Looks for an unfounded set among the true atoms, once the assignment is total.
    pub fn check(&mut self, kernel: &mut Kernel, lemmas: &mut Lemmas, checks: &mut u64) -> Verdict {
        if !kernel.trail.is_total() {
            return Verdict::Passed;
        }
        for tester in &mut self.testers {
            *checks += 1;
            match tester.find(&kernel.trail, &mut kernel.ticks) {
                Finding::Minimal => {}
                Finding::Stopped => return Verdict::Stopped,
                Finding::Violated(clause) => {
                    lemmas.push(clause, false);
                    return Verdict::Refuted;
                }
            }
        }
        Verdict::Passed
    }
}
