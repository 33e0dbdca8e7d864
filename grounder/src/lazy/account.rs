//! Notices when matching a constraint costs more than its clauses would, and then grounds it.
//!
//! That happens only once the excess work has reached the cost of grounding, so a wrong choice to
//! be lazy wastes about as much as grounding at the start would have cost.

use super::code::{Code, Truth};
use super::findings::Findings;
use super::search::{Instance, Join, World};
use crate::source::Outcome;

/// More instances than this take too much memory to be grounded for speed.
pub const AFFORDABLE: f64 = 5e6;
/// What it costs to find one instance, and to store it too, in steps of a join.
const STEPS_TO_COUNT: f64 = 8.0;
const STEPS_TO_GROUND: f64 = 60.0;
/// An estimate is often this many times too high, since comparisons are not independent.
const OVERESTIMATE: f64 = 12.0;

/// The work spent on one constraint.
#[derive(Debug, Default)]
pub struct Account {
    /// The join of all instances, as long as grounding is an option.
    whole: Option<Join>,
    /// An estimate, until they are counted.
    instances: f64,
    is_counted: bool,
    /// How many rows can set off its joins, and how often one has.
    rows: f64,
    firings: u64,
    steps: u64,
    is_grounded: bool,
}

impl Account {
    /// The account of a constraint that may be grounded, by this join.
    pub fn new(whole: Join, instances: f64, rows: usize) -> Self {
        Self {
            whole: Some(whole),
            instances,
            rows: rows.max(1) as f64,
            ..Self::default()
        }
    }

    /// Whether all its instances have been handed over.
    #[inline]
    pub fn is_grounded(&self) -> bool {
        self.is_grounded
    }

    /// Notes the steps that one row has cost. Returns whether it is time for [`Account::review`].
    #[inline]
    pub fn charge(&mut self, steps: u64) -> bool {
        self.firings += 1;
        self.steps += steps;
        self.whole.is_some() && {
            // A solver watches two literals of each clause.
            let visits = 2.0 * self.firings as f64 / self.rows;
            let allowance = match self.is_counted {
                true => visits + STEPS_TO_GROUND,
                false => visits / OVERESTIMATE + STEPS_TO_COUNT,
            };
            self.steps as f64 > allowance * self.instances
        }
    }

    /// Counts the instances the first time, and adds them all to the findings the second.
    #[cold]
    pub fn review(&mut self, world: &mut World, findings: &mut Findings) -> Outcome {
        let Some(mut whole) = self.whole.take() else {
            return Ok(());
        };
        let mut count = 0.0;
        whole.run(&[], Truth::False, world, &mut |instance, _| {
            if self.is_counted && body(&instance).all(|code| code != Code::FALSE) {
                findings.add_lasting(body(&instance));
            }
            count += 1.0;
            count <= AFFORDABLE
        })?;
        self.is_grounded = std::mem::replace(&mut self.is_counted, true);
        self.instances = count;
        self.whole = (!self.is_grounded && count <= AFFORDABLE).then_some(whole);
        Ok(())
    }
}

fn body(instance: &Instance<'_>) -> impl Iterator<Item = Code> {
    instance.witnesses().chain([instance.target])
}
