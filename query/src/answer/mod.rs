//! Answers: finding them one at a time, and writing them down.

mod html;
mod reader;
mod text;
mod wording;

use std::hash::{DefaultHasher, Hash, Hasher};

use cardinal_formats::{Control, Diagnostic};
use hashbrown::HashSet;

pub use html::HtmlPage;

use crate::engine::Machine;
use crate::program::Task;
use crate::{Error, Options};
use reader::Reader;

/// One way in which a goal holds. Every instance of the bindings that satisfies the constraints
/// makes the goal true in a stable model that contains the matching instance of the partial model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// Each variable of the goal with its value, which is its own name if it is unbound. Variables
    /// that start with `_` are left out; new ones are called `_A`, `_B`, and so on.
    pub bindings: Vec<(String, String)>,
    /// What is required of the variables in the values, such as `X #> 7/12` or `Y \= a`.
    pub constraints: Vec<String>,
    /// The literals that the proof relies on, such as `p(1)` or `not q(X) | {X \= a}`.
    pub model: Vec<String>,
    /// The proof as a tree, each step before those that support it.
    pub justification: Vec<Step>,
}

impl Answer {
    /// The value of one variable of the goal.
    pub fn binding(&self, variable: &str) -> Option<&str> {
        self.bindings
            .iter()
            .find(|(name, _)| name == variable)
            .map(|(_, value)| value.as_str())
    }
}

/// A node of a justification. Its children are the next steps that are one level deeper.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Zero for a literal of the goal, and for a check.
    pub depth: usize,
    /// What kind of step it is.
    pub reason: Reason,
    /// The literal or constraint; for a check, its file and line.
    pub literal: String,
    /// The step in English, with the program's `#pred` wording.
    pub sentence: String,
}

/// Why a [`Step`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// By its children: the body of a rule, or under `not` what defeats each rule.
    Rule,
    /// It is justified elsewhere in the tree.
    Proved,
    /// It is assumed, as an abducible or to close a loop.
    Assumed,
    /// It is an equation, a disequality or a comparison.
    Constraint,
    /// The children rule out each case in which the literal holds.
    Cases,
    /// No values satisfy these constraints.
    Unsatisfiable,
    /// The children show that a denial, or the like, is not violated.
    Check,
}

/// The answers to one goal, found as they are asked for. After an error there are no more.
///
/// Two answers differ in their bindings, or in what they assume. Without
/// [`Options::model`] they differ in their bindings.
pub struct Answers {
    machine: Machine,
    names: Vec<String>,
    options: Options,
    /// Fingerprints of the answers so far.
    seen: HashSet<[u64; 2]>,
    has_ended: bool,
}

impl Answers {
    pub(crate) fn new(task: Task, options: &Options) -> Self {
        let mut machine = Machine::new(task.store, task.rules, task.query, options);
        machine.warnings = task.warnings;
        Self {
            machine,
            names: task.names,
            options: options.clone(),
            seen: HashSet::new(),
            has_ended: false,
        }
    }

    /// The warnings and notes since the last call: about the program at first, then from the search.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.machine.warnings)
    }

    /// Lets another handle stop the search from now on.
    pub fn set_control(&mut self, control: Control) {
        self.machine.control = control;
    }

    /// Whether the search has ended with every answer found.
    pub fn is_complete(&self) -> bool {
        self.has_ended && !self.machine.is_incomplete
    }

    fn advance(&mut self) -> Result<Option<Answer>, Error> {
        while self.machine.next_proof()? {
            let mut reader = Reader::new(&mut self.machine, &self.names, &self.options);
            let mut answer = reader.bindings(&self.names);
            let assumed = if self.options.model {
                reader.assumptions()
            } else {
                Vec::new()
            };
            let fingerprint = [0u8, 1].map(|salt| {
                let mut hasher = DefaultHasher::new();
                (salt, &answer.bindings, &answer.constraints, &assumed).hash(&mut hasher);
                hasher.finish()
            });
            if self.seen.insert(fingerprint) {
                reader.explain(&mut answer)?;
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let found = self.advance();
        self.has_ended = !matches!(found, Ok(Some(_))) || self.machine.is_exhausted();
        self.machine.is_incomplete |= found.is_err();
        found.transpose()
    }
}

impl std::fmt::Debug for Answers {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Answers")
            .field("found", &self.seen.len())
            .finish_non_exhaustive()
    }
}
