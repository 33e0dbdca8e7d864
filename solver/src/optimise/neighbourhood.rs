//! Large-neighbourhood search (Shaw, 1998): keeps most of the best model, and searches the rest.
//!
//! Each kind of neighbourhood widens when it holds no better model, and narrows when it is too
//! large to search.

use super::tactic::Answer;
use crate::engine::Engine;
use crate::literal::{Lit, Term};
use crate::random::Random;

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Frees true atoms at random.
    Scattered,
    /// Frees a run of true atoms. Grounding numbers related atoms closely.
    Adjacent,
    /// Frees a run of the avoided costs, and everything that is no cost.
    Costs,
}

const KINDS: [Kind; 3] = [Kind::Scattered, Kind::Adjacent, Kind::Costs];

pub(super) struct Neighbourhoods {
    random: Random,
    /// For each kind, the share that it frees.
    freed: [f64; KINDS.len()],
    current: usize,
    /// The best model's true atoms and avoided costs, by variable.
    atoms: Vec<Lit>,
    avoided: Vec<Lit>,
    /// The cost of the model that these are from.
    centre: Option<i64>,
}

impl Neighbourhoods {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Random::new(seed),
            freed: [0.3; KINDS.len()],
            current: 0,
            atoms: Vec::new(),
            avoided: Vec::new(),
            centre: None,
        }
    }

    /// Moves to a model of this cost, unless it is there already. The engine is at level 0.
    pub fn centre_on(&mut self, model: &[Lit], cost: i64, terms: &[Term], engine: &Engine) {
        if self.centre.replace(cost) == Some(cost) {
            return;
        }
        let mut open = model.to_vec();
        open.retain(|lit| !engine.trail().is_assigned(lit.var()));
        open.sort_unstable();
        self.avoided = terms.iter().map(|term| !term.lit).collect();
        self.avoided.retain(|lit| open.binary_search(lit).is_ok());
        self.avoided.sort_unstable();
        open.retain(|lit| lit.is_positive() && engine.is_atom(lit.var()));
        self.atoms = open;
    }

    /// The literals that the next neighbourhood keeps.
    pub fn choose(&mut self) -> Vec<Lit> {
        let (kind, share) = (KINDS[self.current], self.freed[self.current]);
        let mut kept = match kind {
            Kind::Scattered | Kind::Adjacent => self.atoms.clone(),
            Kind::Costs => self.avoided.clone(),
        };
        let count = kept.len();
        match kind {
            Kind::Scattered => (1..count).for_each(|at| kept.swap(at, self.random.below(at + 1))),
            Kind::Adjacent | Kind::Costs => kept.rotate_left(self.random.below(count)),
        }
        kept.truncate((count as f64 * (1.0 - share)) as usize);
        kept
    }

    /// Adapts to how the last neighbourhood went. A kind that succeeds is used again.
    pub fn hear(&mut self, answer: &Answer) {
        let share = &mut self.freed[self.current];
        let odds = *share / (1.0 - *share);
        let odds = match answer {
            Answer::Model => return,
            Answer::Core(_) => odds * 1.2,
            Answer::Unknown => odds / 1.4,
        };
        *share = (odds / (1.0 + odds)).clamp(0.001, 0.999);
        self.current = (self.current + 1) % KINDS.len();
    }
}
