//! The solver as its callers see it: one event at a time.

use crate::problem::Problem;
use crate::session::Session;
use crate::{Config, Propagator, Reuse, SolveError, Statistics};
use cardinal_formats::{Literal, Program, StopReason};
use std::sync::OnceLock;

/// What [`Solver::step`] came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A model: the next one, a cheaper one, or one that changes the consequences.
    Model,
    /// [`Solver::lower_bounds`] has risen.
    LowerBound,
    /// There is no further model; the last one is optimal, and the consequences are final.
    Exhausted,
    /// The control asked to stop. Once it resumes, so can the search.
    Stopped(StopReason),
}

/// Searches a ground program. It keeps no reference to the program.
pub struct Solver {
    /// `Err` if the control stopped the translation.
    session: Result<Session, StopReason>,
    reuse: Reuse,
    /// The values of eliminated variables in the last model.
    completion: OnceLock<Vec<bool>>,
}

impl Solver {
    /// Prepares a search without assumptions. If the control stops this, every step is stopped too.
    pub fn new(
        program: &Program,
        config: Config,
        propagators: Vec<Box<dyn Propagator>>,
    ) -> Result<Self, SolveError> {
        let reuse = config.reuse;
        let session = match Problem::new(program, &config)? {
            Some(problem) => Ok(Session::new(problem, program, config, propagators)?),
            None => Err(config.control.stopped().unwrap_or(StopReason::Interrupt)),
        };
        Ok(Self {
            session,
            reuse,
            completion: OnceLock::new(),
        })
    }

    /// Begins a new search under assumptions, and keeps what was learnt.
    /// It needs [`Reuse::Incremental`]. An assumption on an external atom overrides its value.
    pub fn restart(&mut self, assumptions: &[Literal]) -> Result<(), SolveError> {
        match &mut self.session {
            Ok(session) if self.reuse == Reuse::Incremental => session.restart(assumptions),
            Ok(_) => Err(SolveError::Unsupported(
                "the solver was not set up to solve repeatedly".to_owned(),
            )),
            Err(_) => Ok(()),
        }
    }

    /// Tells a search for one optimum that a model of these costs was found elsewhere, so that only
    /// cheaper ones are wanted.
    pub fn outbid(&mut self, costs: &[i64]) {
        if let Ok(session) = &mut self.session {
            session.outbid(costs);
        }
    }

    /// Searches until there is something to report.
    pub fn step(&mut self) -> Result<Event, SolveError> {
        self.completion.take();
        match &mut self.session {
            Ok(session) => session.step(),
            Err(reason) => Ok(Event::Stopped(*reason)),
        }
    }

    fn read<'a, T: Default>(&'a self, read: impl FnOnce(&'a Session) -> T) -> T {
        self.session.as_ref().map(read).unwrap_or_default()
    }

    /// Whether a literal is true in the model that the last step reported.
    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.read(|session| {
            let (numbering, trail) = (&session.problem.numbering, session.engine().trail());
            let lit = numbering.lit(literal);
            if !numbering.is_eliminated(lit) {
                return trail.is_true(lit);
            }
            let is_true = |lit| trail.is_true(lit);
            let completion = self.completion.get_or_init(|| numbering.complete(is_true));
            numbering.holds(lit, is_true, completion)
        })
    }

    /// Whether there are minimize statements, and they are not ignored.
    pub fn optimises(&self) -> bool {
        self.read(Session::optimises)
    }

    /// The costs of the best model so far, highest priority first.
    pub fn costs(&self) -> &[i64] {
        self.read(|session| &session.bounds.best[..])
    }

    /// No model is lexicographically cheaper than this.
    pub fn lower_bounds(&self) -> &[i64] {
        self.read(|session| &session.bounds.lower[..])
    }

    /// Whether [`Solver::costs`] is known to be the optimum.
    pub fn is_proven_optimal(&self) -> bool {
        self.read(|session| session.proven_optimal)
    }

    /// The brave or cautious consequences of the models so far, as positions in the program's
    /// outputs, one for each text. With minimize statements, only optimal models count.
    pub fn consequences(&self) -> &[u32] {
        self.read(|session| {
            session
                .consequences
                .as_ref()
                .map_or(&[][..], |c| &c.estimate)
        })
    }

    /// Whether it is already known that no further model will come.
    pub fn is_exhausted(&self) -> bool {
        self.read(Session::is_exhausted)
    }

    /// After a search without any model: assumptions that no model satisfies together. It is
    /// empty only if there is no model at all, and may hold the values of external atoms.
    pub fn core(&self) -> &[Literal] {
        self.read(|session| &session.core[..])
    }

    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        self.read(Session::statistics)
    }
}
