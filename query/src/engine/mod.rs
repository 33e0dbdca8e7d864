//! The abstract machine: depth-first search over an explicit stack of goals.
//!
//! A positive literal is resolved against its clauses. A negative one is proved by refuting each
//! clause as a *denial*, whose body variables are universally quantified (`denial.rs`). The literals
//! of open predicates that the proof relies on form the partial model (`model.rs`). No goal runs a
//! nested search on the Rust stack: sub-searches are fenced by choice points.
//!
//! Invariant: between two goals, every binding has been shown to the constraints that wait on it.

mod call;
mod check;
mod constraint;
mod cover;
mod denial;
mod disequality;
mod explain;
mod gather;
mod goal;
mod index;
mod model;
mod proof;
mod simplify;
mod snapshot;
mod state;
mod table;
mod unfold;

use cardinal_formats::{Control, Diagnostic, StopReason};
use hashbrown::{HashMap, HashSet};

pub use proof::{Kind, Node, NodeId};
pub use snapshot::Residue;

use crate::domain::{Domain, Simplex};
use crate::program::{ClauseId, Place, Rules};
use crate::term::{Store, Term};
use crate::{Detail, Error, Options};
use goal::Goal;
use state::{Change, Choice, Context, Frame, Link, NONE};

/// How many warnings one query gives.
const WARNING_LIMIT: usize = 20;

/// Why a goal neither succeeded nor failed.
#[derive(Debug)]
enum Fault {
    Stopped(StopReason),
    /// An attempt used up its steps.
    Budget,
    /// The cause, and the clause that was running.
    Undecided(&'static str, ClauseId),
}

/// Whether a goal succeeded.
type Outcome = Result<bool, Fault>;

pub struct Machine {
    pub store: Store,
    pub rules: Rules,
    pub nodes: Vec<Node>,
    pub warnings: Vec<Diagnostic>,
    /// Whether a branch was abandoned that may have had answers.
    pub is_incomplete: bool,
    domain: Box<dyn Domain>,
    pub control: Control,
    /// Whether proofs are completed for output, and whether they list constraints.
    explains: bool,
    notes_constraints: bool,
    steps: u64,
    started: bool,

    /// The frame of the next goal.
    next: u32,
    context: Context,
    frames: Vec<Frame>,
    choices: Vec<Choice>,
    changes: Vec<Change>,
    links: Vec<Link>,
    conditions: Vec<denial::Condition>,
    deferred: Vec<cover::Deferred>,
    attributes: Vec<constraint::Attribute>,
    suspensions: Vec<constraint::Suspension>,
    /// The variable that each unknown of the domain stands for.
    numeric: Vec<Term>,
    /// By shape, the latest call that has variables and may recur.
    calls: HashMap<u32, NodeId>,
    /// The partial model, by functor and whether negated.
    entries: Vec<[model::Entries; 2]>,

    // Backtracking leaves these alone.
    bags: Vec<gather::Bag>,
    indexes: index::Indexes,
    tables: table::Tables,
    /// Which checks are known to hold in every model.
    verified: Vec<bool>,
    explained: HashSet<(u32, Term)>,
    warned: HashSet<Place>,
}

impl Machine {
    /// A machine that is about to prove the body of `query`. The root node holds its head.
    pub fn new(store: Store, mut rules: Rules, query: ClauseId, options: &Options) -> Self {
        let (mut checks, is_open) = (std::mem::take(&mut rules.checks), |functor| {
            rules.predicate(functor).is_open
        });
        checks.sort_by_key(|check| is_open(check.violated));
        rules.checks = checks;
        let mut machine = Self {
            nodes: Vec::new(),
            warnings: Vec::new(),
            is_incomplete: false,
            domain: Box::new(Simplex::default()),
            control: options.control.clone(),
            explains: options.model || options.justification.is_some(),
            notes_constraints: options.justification == Some(Detail::Full),
            steps: 0,
            started: false,
            next: NONE,
            context: Context::new(query),
            frames: Vec::new(),
            choices: Vec::new(),
            changes: Vec::new(),
            links: Vec::new(),
            conditions: Vec::new(),
            deferred: Vec::new(),
            attributes: Vec::new(),
            suspensions: Vec::new(),
            numeric: Vec::new(),
            calls: HashMap::new(),
            entries: Vec::new(),
            bags: Vec::new(),
            indexes: index::Indexes::default(),
            tables: table::Tables::new(&rules),
            verified: vec![false; rules.checks.len()],
            explained: HashSet::new(),
            warned: HashSet::new(),
            store,
            rules,
        };
        machine.begin(query);
        machine
    }

    fn begin(&mut self, clause: ClauseId) {
        let query = self.rules.clause(clause);
        let environment = self.store.environment(query.slots);
        let head = self.store.build(self.rules.code(query.head), environment);
        let parent = self.add_node(
            Kind::Root,
            crate::program::Signed::positive(head),
            NodeId::SILENT,
        );
        let body = Goal::Body {
            clause,
            position: query.body.start,
            environment,
            parent,
        };
        self.then(&[
            body,
            Goal::Check { index: 0 },
            Goal::Discharge,
            Goal::Settled,
            Goal::Yield,
        ]);
    }

    /// Finds the next proof of the query that passes every check.
    pub fn next_proof(&mut self) -> Result<bool, Error> {
        let is_first = !std::mem::replace(&mut self.started, true);
        self.run(is_first)
    }

    /// Fills in the parts of the present proof that the search left out.
    pub fn complete_proof(&mut self) -> Result<(), Error> {
        if self.explains {
            self.explained.clear();
            self.then(&[Goal::Explain { from: 0 }, Goal::Yield]);
            self.run(true)?;
        }
        Ok(())
    }

    /// Whether there is no other proof to look for.
    pub fn is_exhausted(&self) -> bool {
        self.started && self.choices.is_empty()
    }

    pub fn stopped(&self) -> Result<(), Error> {
        self.control
            .stopped()
            .map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
    }

    fn run(&mut self, mut succeeded: bool) -> Result<bool, Error> {
        loop {
            let goal = match succeeded {
                true => self.pop_goal(),
                false => match self.backtrack() {
                    Some(goal) => goal,
                    None => return Ok(false),
                },
            };
            if matches!(goal, Goal::Yield) {
                return Ok(true);
            }
            succeeded = match self.tick().and_then(|()| self.step(goal)) {
                Ok(succeeded) => succeeded && (self.store.woken.is_empty() || self.wake()),
                Err(fault) => self.recover(fault)?,
            };
        }
    }

    #[inline]
    fn tick(&mut self) -> Result<(), Fault> {
        self.steps += 1;
        match self.control.stopped() {
            Some(reason) => Err(Fault::Stopped(reason)),
            None if self.steps > self.context.deadline => Err(Fault::Budget),
            None => Ok(()),
        }
    }

    /// Abandons the innermost attempt, or ends the query if there is none.
    #[cold]
    fn recover(&mut self, fault: Fault) -> Result<bool, Error> {
        match fault {
            Fault::Stopped(reason) => Err(Error::Stopped(reason)),
            Fault::Undecided(cause, clause) if self.context.attempt == NONE => Err(self
                .rules
                .locate(Diagnostic::error(cause), self.rules.clause(clause).place)
                .into()),
            _ => {
                self.choices.truncate(self.context.attempt as usize + 1);
                Ok(false)
            }
        }
    }

    fn undecided(&self, cause: &'static str) -> Fault {
        Fault::Undecided(cause, self.context.clause)
    }

    /// Reports something about a clause, once.
    fn warn(&mut self, clause: ClauseId, message: impl FnOnce(&Store) -> Diagnostic) {
        let place = self.rules.clause(clause).place;
        if self.warned.len() < WARNING_LIMIT && self.warned.insert(place) {
            self.warnings
                .push(self.rules.locate(message(&self.store), place));
        }
    }

    /// Fails in a branch that would not end, and that may have had answers.
    fn give_up(&mut self) -> bool {
        self.note_incomplete();
        false
    }

    fn note_incomplete(&mut self) {
        if !std::mem::replace(&mut self.is_incomplete, true) {
            let warning = Diagnostic::warning(
                "a loop over unbound variables was cut short, so answers may be missing",
            )
            .with_hint(
                "bind the variables of this rule with a positive literal before they reach `not`",
            );
            self.warnings.push(
                self.rules
                    .locate(warning, self.rules.clause(self.context.clause).place),
            );
        }
    }
}
