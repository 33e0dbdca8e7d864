//! A translated program, and its way to an engine that is ready to search.

use crate::engine::{Engine, Tuning};
use crate::literal::Lit;
use crate::minimality::Scout;
use crate::numbering::Numbering;
use crate::simplify::{Substitution, simplify};
use crate::theory::Theory;
use crate::translate::{Needs, translate};
use crate::{Config, Mode, OptMode, Reuse, SolveError, Statistics, Technique};
use cardinal_formats::{Literal, Program};
use std::sync::Arc;

pub(crate) struct Problem {
    /// Its clauses and loops are dropped once no further engine will be built from them.
    pub theory: Theory,
    pub numbering: Arc<Numbering>,
    /// The values of external atoms, where a search assumes nothing else.
    pub defaults: Vec<Literal>,
    pub projection: Vec<Lit>,
    pub shown: Vec<(u32, Lit)>,
    /// The sizes of the theory.
    pub sizes: Statistics,
}

impl Problem {
    /// `None` if the control stopped the translation.
    pub fn new(program: &Program, config: &Config) -> Result<Option<Self>, SolveError> {
        let needs = Needs {
            open_externals: config.reuse == Reuse::Incremental,
            advice: config.domain_heuristic,
            projection: config.project,
            shown: config.mode != Mode::Models,
        };
        config.control.set_status("preparing the search".to_owned());
        let Some(mut translation) = translate(program, needs, &config.control)? else {
            return Ok(None);
        };
        if config.opt_mode == OptMode::Ignore {
            translation.theory.objectives.clear();
        }
        let variables = translation.theory.variables();
        let mut problem = Self {
            theory: translation.theory,
            numbering: Arc::new(Numbering::new(translation.atoms, variables)),
            defaults: translation.defaults,
            projection: translation.projection,
            shown: translation.shown,
            sizes: Statistics::default(),
        };
        problem.measure();
        Ok(Some(problem))
    }

    /// A scout for the program that this was translated from, if it suits one.
    pub fn scout(&self, program: &Program, config: &Config) -> Option<Scout> {
        let theory = &self.theory;
        // Heuristic statements say which model is wanted first.
        if !(theory.loops.has_head_cycle()
            && theory.advice.is_empty()
            && config.uses(Technique::Scout))
        {
            return None;
        }
        Scout::new(
            program,
            &self.numbering.atoms,
            theory.variables(),
            config.seed,
        )
    }

    pub fn engine(&self, config: &Config) -> Engine {
        Engine::new(&self.theory, Tuning::new(config, 0), config.control.clone())
    }

    /// Simplifies under what `engine` has fixed, and returns an engine for the result with the
    /// new literal of each variable. `kept` are the literals that propagators need; `None` for all atoms.
    pub fn simplify(
        &mut self,
        engine: &Engine,
        kept: Option<&[Lit]>,
        config: &Config,
    ) -> (Engine, Substitution) {
        config.control.set_status("simplifying".to_owned());
        let numbering = Arc::make_mut(&mut self.numbering);
        let enumerates = config.reuse == Reuse::Enumerate || config.opt_mode == OptMode::AllOptima;
        let tells_models_apart = enumerates && config.mode == Mode::Models && !config.project;
        let mut frozen = match kept {
            Some(kept) if !tells_models_apart && config.reuse != Reuse::Incremental => {
                kept.to_vec()
            }
            _ => numbering.atoms.clone(),
        };
        frozen.extend(&self.projection);
        frozen.extend(self.shown.iter().map(|&(_, lit)| lit));
        let before = self.theory.variables();
        let renamed = simplify(&mut self.theory, numbering, engine.trail(), &frozen, config);
        let visible = (self.projection.iter_mut()).chain(self.shown.iter_mut().map(|(_, lit)| lit));
        visible.for_each(|lit| *lit = renamed.of(*lit));
        self.measure();
        self.sizes.removed_variables = (before - self.theory.variables()) as u64;
        (self.engine(config), renamed)
    }

    /// Frees what only building an engine needs.
    pub fn release(&mut self) {
        self.theory = Theory {
            objectives: std::mem::take(&mut self.theory.objectives),
            ..Theory::default()
        };
    }

    fn measure(&mut self) {
        self.sizes.variables = self.theory.variables() as u64 - 1;
        self.sizes.clauses = self.theory.clauses.len() as u64;
        self.sizes.sums = self.theory.sums.len() as u64;
        self.sizes.loop_atoms = self.theory.loops.atoms.len() as u64;
    }
}
