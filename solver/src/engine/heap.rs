//! Variables by activity (exponential VSIDS; Eén and Sörensson, 2003), within `#heuristic` levels.
//!
//! Invariant: every unassigned variable is in the heap. Assigned ones leave it lazily.

use crate::literal::Var;

const ABSENT: u32 = u32::MAX;
const RESCALE_ABOVE: f64 = 1e150;
const LEVEL_SHIFT: u32 = 48;

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The level, then the leading bits of the activity: one comparison, and no second look-up.
    key: u64,
    var: Var,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    activity: f64,
    position: u32,
    level: i16,
    factor: i16,
}

impl Slot {
    #[inline]
    fn key(&self) -> u64 {
        let level = (i64::from(self.level) - i64::from(i16::MIN)) as u64;
        level << LEVEL_SHIFT | self.activity.to_bits() >> (63 - LEVEL_SHIFT)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Heap {
    entries: Vec<Entry>,
    slots: Vec<Slot>,
    increment: f64,
}

impl Heap {
    pub fn new() -> Self {
        Self {
            entries: Vec::new(),
            slots: Vec::new(),
            increment: 1.0,
        }
    }

    /// Adds the next variable, with an activity of at least 0 in units of one bump.
    pub fn add_variable(&mut self, activity: f64) {
        self.slots.push(Slot {
            activity: activity * self.increment,
            position: ABSENT,
            level: 0,
            factor: 1,
        });
        self.insert(Var::new(self.slots.len() - 1));
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        let slot = &self.slots[var.index()];
        if slot.position == ABSENT {
            let entry = Entry {
                key: slot.key(),
                var,
            };
            self.entries.push(entry);
            self.sift_up(self.entries.len() - 1, entry);
        }
    }

    #[inline]
    pub fn peek(&self) -> Option<Var> {
        self.entries.first().map(|entry| entry.var)
    }

    pub fn pop(&mut self) {
        let Some(last) = self.entries.pop() else {
            return;
        };
        let top = self.entries.first().unwrap_or(&last).var;
        if !self.entries.is_empty() {
            self.sift_down(0, last);
        }
        self.slots[top.index()].position = ABSENT;
    }

    /// The variable's priority: the higher, the sooner it is decided.
    pub fn key(&self, var: Var) -> u64 {
        self.slots[var.index()].key()
    }

    #[inline]
    pub fn bump(&mut self, var: Var) {
        let slot = &mut self.slots[var.index()];
        slot.activity += self.increment * f64::from(slot.factor);
        let (position, key) = (slot.position, slot.key());
        if position != ABSENT {
            self.sift_up(position as usize, Entry { key, var });
        }
    }

    /// Makes later bumps count `1 / decay` times as much.
    pub fn decay(&mut self, decay: f64) {
        self.increment /= decay;
        if self.increment > RESCALE_ABOVE {
            self.increment /= RESCALE_ABOVE;
            for slot in &mut self.slots {
                slot.activity /= RESCALE_ABOVE;
            }
            for entry in &mut self.entries {
                entry.key = self.slots[entry.var.index()].key();
            }
        }
    }

    pub fn set_level(&mut self, var: Var, level: i16) {
        self.slots[var.index()].level = level;
        self.reposition(var);
    }

    pub fn set_factor(&mut self, var: Var, factor: i16) {
        self.slots[var.index()].factor = factor.max(0);
    }

    /// Adds this many bumps, or takes them away as far as there are any.
    pub fn add_activity(&mut self, var: Var, bumps: f64) {
        let slot = &mut self.slots[var.index()];
        slot.activity = (slot.activity + bumps * self.increment).max(0.0);
        self.reposition(var);
    }

    fn reposition(&mut self, var: Var) {
        let slot = self.slots[var.index()];
        if slot.position != ABSENT {
            let (position, key) = (slot.position as usize, slot.key());
            match key > self.entries[position].key {
                true => self.sift_up(position, Entry { key, var }),
                false => self.sift_down(position, Entry { key, var }),
            }
        }
    }

    #[inline]
    fn place(&mut self, position: usize, entry: Entry) {
        self.entries[position] = entry;
        self.slots[entry.var.index()].position = position as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize, entry: Entry) {
        while position > 0 {
            let parent = self.entries[(position - 1) / 4];
            if parent.key >= entry.key {
                break;
            }
            self.place(position, parent);
            position = (position - 1) / 4;
        }
        self.place(position, entry);
    }

    fn sift_down(&mut self, mut position: usize, entry: Entry) {
        loop {
            let first = 4 * position + 1;
            let (mut best, mut key) = (position, entry.key);
            for child in first..self.entries.len().min(first + 4) {
                let candidate = self.entries[child].key;
                best = if candidate > key { child } else { best };
                key = key.max(candidate);
            }
            if best == position {
                return self.place(position, entry);
            }
            self.place(position, self.entries[best]);
            position = best;
        }
    }
}
