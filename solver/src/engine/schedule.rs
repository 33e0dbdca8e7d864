//! When to restart, change mode, rephase, reduce and vivify.
//!
//! Focused search restarts whenever recent glue rises above its long average (Audemard and Simon,
//! 2012); stable search restarts by the Luby sequence. They alternate on equal work (Oh, 2015).

use super::Tuning;

/// The conflicts of the first focused stretch, whose work sets the length of all later ones.
const FIRST_STRETCH: u64 = 1000;
/// The fewest conflicts between two focused restarts.
const RESTART_GAP: u64 = 2;
/// How far recent glue must exceed its long average for a focused restart.
const RESTART_MARGIN: f64 = 1.1;
/// The conflicts before the first rephasing and the first reduction. Later intervals grow.
const FIRST_INTERVAL: u64 = 1000;

/// An exponential moving average that starts as a plain one.
#[derive(Clone, Copy, Debug, Default)]
struct Average {
    value: f64,
    samples: f64,
}

impl Average {
    fn add(&mut self, sample: f64, window: f64) {
        self.samples = (self.samples + 1.0).min(window);
        self.value += (sample - self.value) / self.samples;
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    pub stable: bool,
    fast_glue: Average,
    slow_glue: Average,
    conflicts: u64,
    last_restart: u64,
    /// Knuth's reluctant doubling pair; the second is the current Luby number.
    luby: (u64, u64),
    mode_began: u64,
    /// The ticks that the first focused stretch took; 0 during it.
    mode_unit: u64,
    mode_changes: u64,
    next_rephase: u64,
    rephasings: u64,
    next_reduction: u64,
    reductions: u64,
}

impl Schedule {
    pub fn new(tuning: &Tuning) -> Self {
        Self {
            stable: !tuning.focused,
            luby: (1, 1),
            next_rephase: FIRST_INTERVAL,
            next_reduction: FIRST_INTERVAL,
            ..Self::default()
        }
    }

    pub fn record_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        if !self.stable {
            self.fast_glue.add(f64::from(glue), 33.0);
            self.slow_glue.add(f64::from(glue), 1e4);
        }
    }

    /// Whether to restart now. A yes starts the next interval.
    pub fn take_restart(&mut self, tuning: &Tuning) -> bool {
        let since = self.conflicts - self.last_restart;
        let due = match self.stable {
            true => since >= self.luby.1 * tuning.luby_unit,
            false => {
                since >= RESTART_GAP && self.fast_glue.value > RESTART_MARGIN * self.slow_glue.value
            }
        };
        if due {
            self.last_restart = self.conflicts;
            if self.stable {
                let (count, run) = self.luby;
                let ends = count & count.wrapping_neg() == run;
                self.luby = if ends {
                    (count + 1, 1)
                } else {
                    (count, 2 * run)
                };
            }
        }
        due
    }

    /// Whether to change mode now. A yes changes it.
    pub fn take_mode_change(&mut self, tuning: &Tuning, ticks: u64) -> bool {
        let rounds = self.mode_changes / 2 + 1;
        let due = match self.mode_unit {
            _ if !(tuning.focused && tuning.stable) => false,
            0 => self.conflicts >= FIRST_STRETCH,
            unit => ticks - self.mode_began >= unit * rounds * rounds,
        };
        if due {
            if self.mode_unit == 0 {
                self.mode_unit = ticks.max(1);
            }
            self.stable = !self.stable;
            self.mode_changes += 1;
            self.mode_began = ticks;
            self.last_restart = self.conflicts;
            self.luby = (1, 1);
        }
        due
    }

    pub fn take_rephase(&mut self, tuning: &Tuning) -> bool {
        let due = self.stable && tuning.target_phases && self.conflicts >= self.next_rephase;
        if due {
            self.rephasings += 1;
            self.next_rephase = self.conflicts + FIRST_INTERVAL * (self.rephasings + 1);
        }
        due
    }

    pub fn take_reduction(&mut self) -> bool {
        let due = self.conflicts >= self.next_reduction;
        if due {
            self.reductions += 1;
            let interval = FIRST_INTERVAL as f64 * (self.reductions as f64 / 4.0 + 1.0).sqrt();
            self.next_reduction = self.conflicts + interval as u64;
        }
        due
    }
}
