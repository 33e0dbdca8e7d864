//! Local search that repairs one violated row at a time (Minton and others, 1992). A row that it
//! cannot repair weighs more, and such weights fade again (Thornton and others, 2004).

use super::landscape::Landscape;
use super::system::{Row, System};
use super::{Method, Verdict};
use crate::Statistics;
use crate::random::Random;

/// The penalty for missing a bound by an average weight, at first.
const UNIT: i64 = 64;
/// The most that a penalty may be, in multiples of its first value.
const HIGHEST_PENALTY: i32 = 1 << 12;
/// The steps for which a dropped option is not picked again: at least this, and less than double.
const TENURE: usize = 3;
/// How often a move is made that leaves the cost as it is.
const PERCENT_SIDEWAYS: usize = 40;
/// After this many raises, every raised penalty falls by one.
const RAISES_A_FALL: usize = 45;
/// The ticks without a new record after which the share of the search begins to shrink.
const PATIENCE: f64 = 6e7;

/// The best option seen so far, and how many were as good.
struct Best {
    option: Option<usize>,
    change: i64,
    ties: usize,
}

impl Best {
    const NONE: Self = Self {
        option: None,
        change: i64::MAX,
        ties: 0,
    };

    #[inline]
    fn offer(&mut self, option: usize, change: i64, random: &mut Random) {
        if change <= self.change {
            self.ties = if change < self.change {
                1
            } else {
                self.ties + 1
            };
            if self.ties == 1 || random.below(self.ties) == 0 {
                (self.option, self.change) = (Some(option), change);
            }
        }
    }
}

pub(super) struct Walk {
    landscape: Landscape,
    /// The option of each choice; shorter than the choices while the first ones are made.
    picked: Vec<usize>,
    /// For each option, the step before which it is not picked again.
    barred_until: Vec<u64>,
    /// For each row, its first penalty, which is also what a raise adds.
    units: Vec<i32>,
    /// The rows whose penalty is above the first.
    raised: Vec<u32>,
    raises: usize,
    steps: u64,
    /// The fewest violated rows so far, and the ticks when that was reached.
    record: (usize, u64),
    random: Random,
    /// Whether nearly all variables are in exactly-one rows, where few violations are a good sign.
    is_assignment: bool,
}

impl Walk {
    fn pick(&mut self, option: usize) {
        self.landscape.toggle(option);
        self.barred_until[option] = u64::MAX;
    }

    fn make_first_choice(&mut self) {
        let mut best = Best::NONE;
        for option in self.landscape.options(self.picked.len()) {
            best.offer(option, self.landscape.scores()[option], &mut self.random);
        }
        let option = best.option.expect("a choice has options");
        self.picked.push(option);
        self.pick(option);
    }

    /// The best move that brings a violated row closer to its bounds. Where two options of one
    /// choice share a row, its change in cost is an estimate.
    fn best_repair(&mut self, row: usize) -> Best {
        let (landscape, mut best) = (&self.landscape, Best::NONE);
        let (scores, mut work) = (landscape.scores(), landscape.length(row));
        for option in landscape.remedies(row) {
            let choice = landscape.owner(option);
            let picked = self.picked[choice];
            let candidates = match option == picked {
                true => landscape.options(choice),
                false => option..option + 1,
            };
            work += candidates.len();
            for option in candidates.filter(|&option| self.barred_until[option] <= self.steps) {
                best.offer(option, scores[picked] + scores[option], &mut self.random);
            }
        }
        self.landscape.ticks += 4 + work as u64 / 3;
        best
    }

    fn repair(&mut self, counters: &mut Statistics) {
        self.steps += 1;
        let violated = self.landscape.violated();
        let row = violated[self.random.below(violated.len())] as usize;
        let Best { option, change, .. } = self.best_repair(row);
        let is_taken = change < 0 || (change == 0 && self.random.below(100) < PERCENT_SIDEWAYS);
        let Some(option) = option.filter(|_| is_taken) else {
            return self.raise(row);
        };
        counters.walk_moves += 1;
        let old = std::mem::replace(&mut self.picked[self.landscape.owner(option)], option);
        self.landscape.toggle(old);
        self.barred_until[old] = self.steps + (TENURE + self.random.below(TENURE)) as u64;
        self.pick(option);
        if self.landscape.violated().len() < self.record.0 {
            self.record = (self.landscape.violated().len(), self.ticks());
        }
    }

    fn raise(&mut self, row: usize) {
        let landscape = &mut self.landscape;
        let (penalty, unit) = (landscape.penalty(row), self.units[row]);
        self.raised.extend((penalty == unit).then_some(row as u32));
        landscape.set_penalty(row, (penalty + unit).min(unit * HIGHEST_PENALTY));
        self.raises += 1;
        if self.raises.is_multiple_of(RAISES_A_FALL) {
            self.raised.retain(|&row| {
                let (penalty, unit) = (landscape.penalty(row as usize), self.units[row as usize]);
                landscape.set_penalty(row as usize, penalty - unit);
                penalty - unit > unit
            });
        }
    }
}

impl Method for Walk {
    fn new(system: &System, seed: u64) -> Self {
        let mut units = Vec::new();
        let landscape = Landscape::new(system, |Row { entries, range }| {
            let unit = (UNIT * entries.len() as i64 / i64::from(range.total)).max(1) as i32;
            units.push(unit);
            unit
        });
        Self {
            barred_until: vec![0; landscape.scores().len()],
            is_assignment: 10 * landscape.scores().len() <= 11 * system.variables,
            landscape,
            picked: Vec::new(),
            units,
            raised: Vec::new(),
            raises: 0,
            steps: 0,
            record: (usize::MAX, 0),
            random: Random::new(seed),
        }
    }

    fn step(&mut self, system: &System, counters: &mut Statistics) -> Option<Verdict> {
        if self.picked.len() < self.landscape.choices() {
            self.make_first_choice();
        } else if self.landscape.violated().is_empty() {
            return Some(Verdict::Solved(self.landscape.solution(system.variables)));
        } else {
            self.repair(counters);
        }
        None
    }

    fn ticks(&self) -> u64 {
        self.landscape.ticks
    }

    /// By how close it has come, and how long ago.
    fn share(&self) -> f64 {
        let (fewest, when) = self.record;
        let share = match fewest {
            ..=1 if self.is_assignment => 0.6,
            ..=3 if self.is_assignment => 0.15,
            ..=8 => 0.03,
            _ => 0.01,
        };
        share
            * (PATIENCE / (self.ticks() - when + 1) as f64)
                .min(1.0)
                .powi(2)
    }
}
