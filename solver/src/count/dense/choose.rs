//! What to branch on.

use super::bits::{Bits, Lits};
use super::propagate::Component;
use super::tables::{Form, Tables};
use crate::literal::Var;

/// How to pick among the candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// The first. A fixed order makes components recur.
    InOrder,
    /// The one in the most constraints, which shrinks a problem without structure fastest.
    Busiest,
    /// The choice with the fewest values left, which finds dead ends soonest.
    MostConstrained,
}

impl<const W: usize> Tables<W> {
    /// Literals of which every model of the component has exactly one. They are of counted
    /// variables, as long as there are any.
    #[inline]
    pub fn choose(&self, component: &Component<W>, list: &[u32], mut rule: Rule) -> Lits<W> {
        let mut candidates = component.free & self.counted;
        if candidates.is_empty() {
            candidates = component.free;
        }
        if !component.pending.is_empty() {
            // Growing what is derived leaves few different sets of atoms pending.
            let mut ready = self.loop_scope(component.pending).0 & candidates;
            (component.pending).for_each(|atom| ready = ready - self.atoms[atom].needed_by);
            if !ready.is_empty() {
                (candidates, rule) = (ready, Rule::MostConstrained);
            }
        }
        if rule == Rule::MostConstrained
            && let Some(choice) = self.smallest_choice(component.free, list, candidates)
        {
            return choice.within(component.free);
        }
        let var = match rule {
            Rule::Busiest => self.busiest(component.free, list, candidates),
            _ => candidates.first().expect("a component has a variable"),
        };
        let group = &self.groups[var];
        if !group.variables().is_empty() {
            return group.within(component.free);
        }
        let lit = Var::new(var).positive();
        [lit, !lit].into_iter().collect()
    }

    /// The candidate that is in the most open clauses, short ones above all.
    #[inline(never)]
    fn busiest(&self, free: Bits<W>, list: &[u32], candidates: Bits<W>) -> usize {
        let mut scores = [[0u32; 64]; W];
        let scores = scores.as_flattened_mut();
        for &position in list {
            let open = self.constraints[position as usize].scope & free;
            let score = 16 >> open.len().min(4);
            open.for_each(|var| scores[var] += score);
        }
        let (mut best, mut highest) = (0, 0);
        candidates.for_each(|var| {
            let score = 1 + scores[var] + 4 * (self.neighbours[var] & free).len();
            if score > highest {
                (best, highest) = (var, score);
            }
        });
        best
    }

    /// The open exactly-one constraint with the fewest literals left, all among `candidates`.
    #[inline(always)]
    fn smallest_choice(
        &self,
        free: Bits<W>,
        list: &[u32],
        candidates: Bits<W>,
    ) -> Option<&Lits<W>> {
        let (mut best, mut fewest) = (None, u32::MAX);
        for &position in list {
            let constraint = &self.constraints[position as usize];
            let open = constraint.scope & free;
            if constraint.form == Form::ExactlyOne && (open - candidates).is_empty() {
                let size = open.len();
                if size < fewest {
                    (best, fewest) = (Some(&constraint.lits), size);
                }
                if size == 2 {
                    break;
                }
            }
        }
        best
    }
}
