//! Keeps counting from being much worse than enumeration, and says when to stop.
//!
//! A search reports its work. Now and then the referee lets plain enumeration of the same part
//! catch up. Whichever has found more models for its work gets most of the time; the first to
//! finish gives the count.

use super::problem::Problem;
use crate::engine::{Engine, Status, Tuning};
use crate::literal::Lit;
use crate::specialist::Specialists;
use crate::theory::Theory;
use crate::{Config, Technique};
use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// The work between two turns of enumeration, and before the first, in the engine's ticks.
const TURN: u64 = 1 << 16;
const HEAD_START: u64 = 1 << 21;
/// The ticks that enumeration gets for each of the search's, when it is ahead and behind.
const SHARE_AHEAD: f64 = 4.0;
const SHARE_BEHIND: f64 = 1.0 / 16.0;
/// Enumeration cannot finish a count of more bits than this.
const MOST_ENUMERABLE_BITS: usize = 40;
/// What a model costs beside the propagation that finds it.
const TICKS_A_MODEL: u64 = 4;

/// Visits the models of a problem one by one.
pub(super) struct Enumerator {
    pub engine: Engine,
    projection: Option<Vec<Lit>>,
    pub found: u64,
    at_model: bool,
}

impl Enumerator {
    pub fn new(theory: &Theory, projection: Option<Vec<Lit>>, config: &Config) -> Self {
        Self {
            engine: new_engine(theory, config),
            projection,
            found: 0,
            at_model: false,
        }
    }

    pub fn work(&self) -> u64 {
        self.engine.ticks() + TICKS_A_MODEL * self.found
    }

    /// Goes on until `enough` models are found in all, with the last on the engine's trail, or
    /// until none is left, or the work done in all is `until`.
    pub fn advance(&mut self, enough: u64, until: u64) -> Status {
        while self.found < enough {
            if std::mem::take(&mut self.at_model) {
                match &self.projection {
                    Some(projection) => self.engine.next_projected_branch(projection),
                    None => self.engine.next_branch(),
                }
            }
            let Some(budget) = until.checked_sub(self.work()) else {
                return Status::Paused;
            };
            match self.engine.search(budget, None) {
                Ok(Status::Model) => (self.found, self.at_model) = (self.found + 1, true),
                Ok(status) => return status,
                Err(_) => unreachable!("only a propagator can fail"),
            }
        }
        Status::Model
    }
}

pub(super) fn new_engine(theory: &Theory, config: &Config) -> Engine {
    Engine::new(theory, Tuning::new(config, 0), config.control.clone())
}

pub(super) struct Referee<'a> {
    config: &'a Config,
    /// What enumeration works on, if it takes part.
    rival: Option<&'a Problem>,
    enumerator: Option<Enumerator>,
    /// They help enumeration to a first model, once it has had a turn in vain.
    specialists: Option<Option<Specialists>>,
    /// The count at which to stop.
    limit: Option<UBig>,
    /// The search's work so far, to which it adds.
    pub work: u64,
    next_turn: u64,
    last_turn: u64,
    /// The work that enumeration has been granted.
    granted: f64,
    most_bits: usize,
    /// The search must unwind. From then on, it returns lower bounds.
    pub stopped: bool,
    /// Enumeration has found every model.
    pub enumerated_all: bool,
}

impl<'a> Referee<'a> {
    pub fn new(config: &'a Config, rival: Option<&'a Problem>, limit: Option<UBig>) -> Self {
        Self {
            config,
            rival: rival.filter(|_| config.uses(Technique::CountRace)),
            enumerator: None,
            specialists: None,
            limit,
            work: 0,
            next_turn: 0,
            last_turn: 0,
            granted: 0.0,
            most_bits: 0,
            stopped: false,
            enumerated_all: false,
        }
    }

    /// How many models enumeration has found.
    pub fn enumerated(&self) -> u64 {
        self.enumerator.as_ref().map_or(0, |rival| rival.found)
    }

    /// The length of the largest count that the search has seen.
    pub fn most_bits(&self) -> usize {
        self.most_bits
    }

    /// Takes note of the count of a component so far. If `certain`, the part has at least as many.
    #[inline]
    pub fn observe(&mut self, count: &UBig, certain: bool) {
        self.most_bits = self.most_bits.max(count.bit_len());
        if let Some(limit) = &self.limit {
            self.stopped |= certain && count >= limit;
        }
    }

    #[inline]
    pub fn must_stop(&mut self) -> bool {
        if self.work >= self.next_turn && !self.stopped {
            self.take_turn();
        }
        self.stopped
    }

    #[cold]
    fn take_turn(&mut self) {
        self.next_turn = self.work + TURN;
        self.stopped = self.config.control.stopped().is_some();
        let Some(problem) = self.rival else { return };
        let found = self.enumerated();
        let hopeless = self.most_bits > MOST_ENUMERABLE_BITS && self.limit.is_none();
        if self.stopped || self.work < HEAD_START || (hopeless && found > 0) {
            return;
        }
        let enumerator = self.enumerator.get_or_insert_with(|| {
            Enumerator::new(&problem.theory, problem.projection(), self.config)
        });
        let own_rate = (self.most_bits.min(1000) as f64).exp2() / self.work as f64;
        let rate = found as f64 / (enumerator.work() + TURN) as f64;
        let ahead = self.last_turn > 0 && (self.most_bits == 0 || rate > own_rate);
        let share = if ahead { SHARE_AHEAD } else { SHARE_BEHIND };
        let grant = share * (self.work - self.last_turn) as f64;
        if found == 0 && self.last_turn > 0 {
            let engine = &mut enumerator.engine;
            let open = || Specialists::open_for_all(&problem.theory, engine, self.config);
            if let Some(specialists) = self.specialists.get_or_insert_with(open) {
                specialists.take_turns(engine, grant as u64);
            }
        }
        self.granted += grant;
        self.last_turn = self.work;
        let enough = (self.limit.as_ref()).and_then(|limit| u64::try_from(limit).ok());
        let status = enumerator.advance(enough.unwrap_or(u64::MAX), self.granted as u64);
        self.enumerated_all = status == Status::Exhausted;
        self.stopped = status != Status::Paused;
    }
}
