//! Brave and cautious consequences, by asking each time for a model that changes the estimate.

use crate::engine::Engine;
use crate::kernel::Trail;
use crate::literal::Lit;

/// Retired demands are collected after this many models.
const MODELS_A_COLLECTION: u64 = 32;

pub(crate) struct Consequences {
    brave: bool,
    /// Outputs whose place in the estimate may still change, each with the literal that would.
    open: Vec<(u32, Lit)>,
    /// Positions in the outputs.
    pub estimate: Vec<u32>,
    guard: Option<Lit>,
    models: u64,
}

impl Consequences {
    pub fn new(shown: &[(u32, Lit)], brave: bool) -> Self {
        let open = shown.iter().map(|&(at, lit)| (at, lit.signed(brave)));
        Self {
            brave,
            open: open.collect(),
            estimate: Vec::new(),
            guard: None,
            models: 0,
        }
    }

    /// Whether no model could change the estimate.
    pub fn is_final(&self) -> bool {
        self.open.is_empty()
    }

    pub fn record(&mut self, model: &Trail) {
        self.models += 1;
        let changed = self.open.extract_if(.., |&mut (_, lit)| model.is_true(lit));
        let changed: Vec<u32> = changed.map(|(output, _)| output).collect();
        match self.brave {
            true => self.estimate.extend(changed),
            false => self.estimate = self.open.iter().map(|&(output, _)| output).collect(),
        }
    }

    /// Asks the engine for a model that changes the estimate, and as much of it as it can.
    pub fn demand_change(&mut self, engine: &mut Engine, assumptions: &[Lit]) {
        self.retire(engine);
        let guard = *self.guard.insert(engine.add_variable().positive());
        let lits = self.open.iter().map(|&(_, lit)| lit);
        engine.assume(&[assumptions, &[guard]].concat());
        lits.clone().for_each(|lit| engine.suggest(lit));
        let kernel = engine.root();
        kernel.add_clause(&lits.chain([!guard]).collect::<Vec<_>>(), None);
        if self.models.is_multiple_of(MODELS_A_COLLECTION) {
            kernel.collect_garbage();
        }
    }

    /// Withdraws the last demand, which leaves the engine with the models that it began with.
    pub fn retire(&mut self, engine: &mut Engine) {
        if let Some(guard) = self.guard.take() {
            engine.root().add_clause(&[!guard], None);
        }
    }
}
