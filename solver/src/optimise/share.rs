//! Shares the work between the two sides.

use crate::engine::knob;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// Branch and bound.
    Above,
    /// Cores.
    Below,
}

pub(super) struct Share {
    side: Side,
    left: u64,
    spent: [u64; 2],
    unit: u64,
}

impl Share {
    pub fn new(only: Option<Side>, variables: usize) -> Self {
        let unit = 300_000 + 10 * variables as u64;
        Self {
            side: only.unwrap_or(Side::Below),
            left: if only.is_some() { u64::MAX } else { unit },
            spent: [0; 2],
            unit,
        }
    }

    pub fn side(&self) -> Side {
        self.side
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn charge(&mut self, ticks: u64) {
        self.spent[self.side as usize] += ticks;
        self.left = self.left.saturating_sub(ticks);
    }

    pub fn observe(&mut self, lower: i64, best: i64, cores: u64) {
        if self.left > 0 {
            return;
        }
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!(
                "{:?} above {}k below {}k lb {lower} ub {best} cores {cores}",
                self.side,
                self.spent[0] / 1000,
                self.spent[1] / 1000
            );
        }
        self.side = match self.side {
            Side::Above => Side::Below,
            Side::Below => Side::Above,
        };
        self.left = self.unit.max(self.spent[self.side as usize] / 2);
    }
}
