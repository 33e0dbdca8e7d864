//! The handle through which a caller stops long work, and sees how far it has come.

use std::fmt;
use std::panic::RefUnwindSafe;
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

/// Beside the reason to stop, if any: the work is to call the poll.
const POLL_IS_DUE: u8 = 4;

type Poll = dyn Fn(&Control) + Send + Sync + RefUnwindSafe;

#[derive(Default)]
struct Shared {
    stop: AtomicU8,
    poll: Option<Box<Poll>>,
    status: Mutex<String>,
}

/// Stops reading, grounding, searching or a query from another thread. Clones share one state.
#[derive(Clone, Default)]
pub struct Control(Arc<Shared>);

impl Control {
    /// Asks the work to stop. The first reason given is kept.
    pub fn stop(&self, reason: StopReason) {
        let first = |state| (state & !POLL_IS_DUE == 0).then_some(state | reason as u8);
        _ = (self.0.stop).fetch_update(Ordering::Relaxed, Ordering::Relaxed, first);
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
            state => self.attend(state),
        }
    }

    #[cold]
    fn attend(&self, state: u8) -> Option<StopReason> {
        if state == POLL_IS_DUE {
            self.0.stop.fetch_and(!POLL_IS_DUE, Ordering::Relaxed);
            self.0.poll.iter().for_each(|poll| poll(self));
        }
        match self.0.stop.load(Ordering::Relaxed) & !POLL_IS_DUE {
            0 => None,
            1 => Some(StopReason::Interrupt),
            2 => Some(StopReason::TimeLimit),
            _ => Some(StopReason::MemoryLimit),
        }
    }

    /// A control that calls `poll` on the working thread, after each [`Control::request_poll`].
    /// Python handles signals on no thread but the one that called it.
    #[doc(hidden)]
    pub fn with_poll(poll: impl Fn(&Self) + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Arc::new(Shared {
            poll: Some(Box::new(poll)),
            ..Shared::default()
        }))
    }

    /// Has the poll called when the work next asks whether to stop.
    #[doc(hidden)]
    pub fn request_poll(&self) {
        self.0.stop.fetch_or(POLL_IS_DUE, Ordering::Relaxed);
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

impl fmt::Debug for Control {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Control");
        fields.field("stop", &self.0.stop).finish_non_exhaustive()
    }
}
