//! Stops fuzzed programs that rightly run for ever.

use cardinal_formats::{Control, StopReason};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Runs `work` with a control that asks it to stop after a tenth of a second.
pub fn briefly(work: impl FnOnce(Control)) {
    let control = Control::default();
    let (done, wait) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let timer = control.clone();
        scope.spawn(move || {
            if wait.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                timer.stop(StopReason::TimeLimit);
            }
        });
        work(control);
        drop(done);
    });
}
