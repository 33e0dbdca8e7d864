//! The handle through which a caller stops long work, and sees how far it has come.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// Why work was asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The user or the caller asked.
    Interrupt = 1,
    /// The time limit passed.
    TimeLimit = 2,
    /// The memory limit was reached.
    MemoryLimit = 3,
}

#[derive(Debug, Default)]
struct Shared {
    stop: AtomicU8,
    status: Mutex<String>,
}

/// Stops reading, grounding, searching or a query from another thread. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

impl Control {
    /// Asks the work to stop. The first reason given is kept.
    pub fn stop(&self, reason: StopReason) {
        let stop = &self.0.stop;
        _ = stop.compare_exchange(0, reason as u8, Ordering::Relaxed, Ordering::Relaxed);
    }

    /// Withdraws a request to stop, so that work can go on.
    pub fn resume(&self) {
        self.0.stop.store(0, Ordering::Relaxed);
    }

    /// Why the work should stop, if it should. One relaxed load: cheap enough for inner loops.
    #[inline]
    pub fn stopped(&self) -> Option<StopReason> {
        match self.0.stop.load(Ordering::Relaxed) {
            0 => None,
            1 => Some(StopReason::Interrupt),
            2 => Some(StopReason::TimeLimit),
            _ => Some(StopReason::MemoryLimit),
        }
    }

    /// Records what the work is doing now, in one line. Takes a lock: not for inner loops.
    pub fn set_status(&self, status: String) {
        *self.0.status.lock().unwrap_or_else(PoisonError::into_inner) = status;
    }

    /// The line last recorded.
    pub fn status(&self) -> String {
        let status = self.0.status.lock();
        status.unwrap_or_else(PoisonError::into_inner).clone()
    }
}
