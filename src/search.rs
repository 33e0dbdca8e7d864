//! The search for models, as an iterator.

use crate::shown::{Selection, Shown};
use crate::theory::Ground;
use crate::{Error, Symbol};
use cardinal_formats::{Control, Literal, Outputs};
use cardinal_solver::{Config, Event, Mode, OptMode, OptStrategy, Propagator, Reuse, Solver};
use std::fmt;
use std::sync::Arc;

/// What to search for, and how.
///
/// ```
/// let mut options = cardinal::SearchOptions::default();
/// options.mode = cardinal::Mode::Cautious;
/// let theory = cardinal::Loader::new().text("a.lp", "a | b. c :- a. c :- b.").load()?;
/// let last = theory.search(options)?.last().expect("there is a model")?;
/// assert_eq!(last.to_string(), "c");
/// # Ok::<(), cardinal::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Models, or consequences. Each "model" is then a better estimate, and the last is exact.
    pub mode: Mode,
    /// What to do about minimize statements.
    pub opt_mode: OptMode,
    /// How to look for an optimum.
    pub opt_strategy: OptStrategy,
    /// Yield one model for each assignment to the projected, or else the shown, atoms.
    pub project: bool,
    /// Follow the program's `#heuristic` statements.
    pub domain_heuristic: bool,
    /// Promise never to call [`Search::assume`], so that the solver may simplify more.
    pub single_search: bool,
    /// With `single_search`: promise also to ask for no more than one model or one optimum.
    #[doc(hidden)]
    pub single_answer: bool,
    /// Varies the search; equal seeds give equal runs on one thread.
    pub seed: u64,
    /// How many differently configured searches run at once; 0 means 1.
    pub threads: usize,
    /// Lets another thread stop the search, and see how far it has come.
    pub control: Control,
}

impl SearchOptions {
    pub(crate) fn into_config(self) -> Config {
        Config {
            mode: self.mode,
            opt_mode: self.opt_mode,
            opt_strategy: self.opt_strategy,
            project: self.project,
            domain_heuristic: self.domain_heuristic,
            reuse: match self.single_search {
                true if self.single_answer => Reuse::OneModel,
                true => Reuse::Enumerate,
                false => Reuse::Incremental,
            },
            seed: self.seed,
            threads: self.threads,
            control: self.control,
            ..Config::default()
        }
    }
}

/// Yields the models of a [`Theory`](crate::Theory), each found when it is asked for.
///
/// With minimize statements, each model is better than the one before, and the last is optimal.
/// An error ends the iteration; after [`Error::Stopped`] it goes on once the control is resumed.
pub struct Search {
    ground: Arc<Ground>,
    solver: Solver,
    shown: Shown,
    mode: Mode,
    control: Control,
    /// The assumptions that the solver has, with their literals.
    assumptions: Vec<(String, bool, Literal)>,
    /// An assumption that grounding has already refuted.
    refuted: Option<(String, bool)>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Searching,
    Stopped,
    Ended,
}

impl Search {
    pub(crate) fn new(
        ground: Arc<Ground>,
        options: SearchOptions,
        propagators: Vec<Box<dyn Propagator>>,
    ) -> Result<Self, Error> {
        let (mode, control) = (options.mode, options.control.clone());
        Ok(Self {
            solver: Solver::new(&ground.program, options.into_config(), propagators)?,
            shown: Shown::new(Selection::Shown, ground.format),
            ground,
            mode,
            control,
            assumptions: Vec::new(),
            refuted: None,
            state: State::Searching,
        })
    }

    /// Begins again, among the models in which each of these atoms has the given truth value.
    ///
    /// Atoms are spelled as models print them; one that the theory does not have is false. The
    /// assumptions replace any earlier ones, and what the solver has learnt is kept.
    ///
    /// ```
    /// let text = "{ a; b; c }. :- a, b.";
    /// let theory = cardinal::Loader::new().text("abc.lp", text).load()?;
    /// let mut search = theory.search(Default::default())?;
    ///
    /// search.assume([("a", true), ("c", false)])?;
    /// assert_eq!(search.next().expect("there is a model")?.to_string(), "a");
    ///
    /// search.assume([("a", true), ("b", true), ("c", true)])?;
    /// assert!(search.next().is_none());
    /// assert_eq!(search.core(), [("a", true), ("b", true)]);
    /// # Ok::<(), cardinal::Error>(())
    /// ```
    pub fn assume<N: Into<String>>(
        &mut self,
        assumptions: impl IntoIterator<Item = (N, bool)>,
    ) -> Result<(), Error> {
        let (mut open, mut refuted) = (Vec::new(), None);
        for (name, value) in assumptions {
            let name = name.into();
            match self.ground.condition_of(&name) {
                Some(&[atom]) => open.push((name, value, if value { atom } else { !atom })),
                fact if fact.is_some() != value => refuted = Some((name, value)),
                _ => {}
            }
        }
        let literals: Vec<Literal> = open.iter().map(|&(_, _, literal)| literal).collect();
        self.solver.restart(&literals)?;
        self.state = match refuted {
            Some(_) => State::Ended,
            None => State::Searching,
        };
        (self.assumptions, self.refuted) = (open, refuted);
        Ok(())
    }

    /// After a search that found no model: assumptions that together have none, in the order given.
    pub fn core(&self) -> Vec<(&str, bool)> {
        if let Some((name, value)) = &self.refuted {
            return vec![(name, *value)];
        }
        let core: hashbrown::HashSet<_> = self.solver.core().iter().collect();
        let blamed = self.assumptions.iter().filter(|one| core.contains(&one.2));
        blamed.map(|(name, value, _)| (&**name, *value)).collect()
    }

    /// From now on, a search for one optimum yields only the models that cost less than this.
    #[doc(hidden)]
    pub fn outbid(&mut self, costs: &[i64]) {
        self.solver.outbid(costs);
    }

    fn model(&mut self) -> Model {
        let (outputs, solver) = (self.ground.program.outputs(), &self.solver);
        let positions = match self.mode {
            Mode::Models => self.shown.of_model(outputs, |one| solver.is_true(one)),
            _ => self.shown.among(outputs, solver.consequences()),
        };
        Model::new(
            outputs,
            positions,
            solver.costs(),
            solver.is_proven_optimal(),
        )
    }
}

impl Iterator for Search {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.state == State::Stopped && self.control.stopped().is_none() {
            self.state = State::Searching;
        }
        while self.state == State::Searching {
            match self.solver.step() {
                Ok(Event::Model) => return Some(Ok(self.model())),
                Ok(Event::Exhausted) => self.state = State::Ended,
                Ok(Event::Stopped(reason)) => {
                    // A solver whose preparation was stopped stays so when the control resumes.
                    self.state = self
                        .control
                        .stopped()
                        .map_or(State::Ended, |_| State::Stopped);
                    return Some(Err(Error::Stopped(reason, None)));
                }
                Ok(_) => {}
                Err(error) => {
                    self.state = State::Ended;
                    return Some(Err(error.into()));
                }
            }
        }
        None
    }
}

/// What one model shows. It displays as `solve` prints it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Model {
    atoms: Vec<String>,
    costs: Vec<i64>,
    is_proven_optimal: bool,
}

impl Model {
    /// The model that shows the outputs at these positions.
    pub(crate) fn new(
        outputs: &Outputs,
        positions: &[u32],
        costs: &[i64],
        is_proven_optimal: bool,
    ) -> Self {
        let text = |&position: &u32| outputs.get(position as usize).text.to_owned();
        Self {
            atoms: positions.iter().map(text).collect(),
            costs: costs.to_vec(),
            is_proven_optimal,
        }
    }

    /// The shown atoms and terms as text, in natural order: `p(2)` comes before `p(10)`.
    pub fn atoms(&self) -> &[String] {
        &self.atoms
    }

    /// The same, taken apart. A name from a ground input that is no term is kept whole, as a
    /// [`Symbol::Function`] without arguments.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let whole = |text: &String| Symbol::function(text, []);
        (self.atoms.iter()).map(move |text| Symbol::parse(text).unwrap_or_else(|| whole(text)))
    }

    /// The costs, highest priority first; empty without minimize statements.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// Whether it was already known, when it was found, that no model costs less.
    pub fn is_proven_optimal(&self) -> bool {
        self.is_proven_optimal
    }
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.atoms.join(" "))
    }
}
