//! Runs a command's work on a thread with a deep stack, and watches it from the main thread.
//!
//! A signal or a limit first asks the work to stop, through its [`Control`]. Work that does not
//! answer in time, such as a blocked read, is abandoned: the results so far are closed without it.

use super::{Failure, memory, status, terminal};
use crate::error::stop_cause;
use cardinal_formats::{Control, Diagnostic, StopReason};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const STACK_BYTES: u64 = 256 << 20;
const TICK: Duration = Duration::from_millis(20);
const GRACE: Duration = Duration::from_secs(2);
const QUIET_START: Duration = Duration::from_secs(1);
const TICKS_PER_REDRAW: u64 = 5;

/// The limits on a run.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after this many seconds; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,

    /// Stop at this many megabytes, or a size such as 4G; 0 for no limit [default: three quarters
    /// of the machine's or the container's memory]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory_limit: Option<u64>,
}

impl Limits {
    /// The memory limit in bytes, given or default.
    pub fn memory_bytes(&self) -> Option<u64> {
        (self.memory_limit.or_else(memory::default_limit)).filter(|&bytes| bytes > 0)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok();
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .ok_or("expected a number of seconds, such as 60 or 0.5")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match text[number.len()..].to_ascii_uppercase().as_str() {
        "K" | "KB" => Some(1u64 << 10),
        "" | "M" | "MB" => Some(1 << 20),
        "G" | "GB" => Some(1 << 30),
        _ => None,
    };
    let number = number.parse().ok().filter(|&number: &f64| number >= 0.0);
    let bytes = number
        .zip(unit)
        .map(|(number, unit)| (number * unit as f64).ceil() as u64);
    bytes.ok_or("expected megabytes, or a size such as 512M or 4G")
}

/// A command's output, as the supervisor sees it. Neither method may wait for the work.
pub trait Results {
    /// Called many times a second, so that what is buffered reaches the user.
    fn flush(&self) -> Result<(), Failure> {
        Ok(())
    }

    /// Closes the output of work that is abandoned, and returns the exit status.
    fn abandon(&self, _reason: StopReason) -> u8 {
        status::STOPPED
    }
}

/// For a command that has nothing to flush or close.
impl Results for () {}

/// Runs `work` under the limits, reports its failure if any, and returns the exit status.
pub fn supervise(
    limits: Limits,
    results: &dyn Results,
    work: impl FnOnce(&Control) -> Result<u8, Failure> + Send + 'static,
) -> u8 {
    let mut watch = Watch::new(limits);
    let control = watch.control.clone();
    let (sender, receiver) = mpsc::channel();
    // An unused stack costs no memory, but it does count against a limit on the address space.
    let room = memory::address_space_bytes().map_or(STACK_BYTES, |bytes| bytes / 64);
    let worker = std::thread::Builder::new().stack_size(room.min(STACK_BYTES) as usize);
    if let Err(error) = worker.spawn(move || sender.send(work(&control))) {
        let message = Diagnostic::error(format!("cannot start a thread: {error}"));
        return Failure::new(status::STOPPED, message).report();
    }
    let status = loop {
        match receiver.recv_timeout(TICK) {
            Ok(outcome) => break outcome.unwrap_or_else(Failure::report),
            Err(RecvTimeoutError::Disconnected) => break status::DEFECT,
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(failure) = results.flush() {
            break failure.report();
        }
        if let Some(reason) = watch.tick() {
            let status = results.abandon(reason);
            let doing = watch.control.status();
            let cause = format!("{}: {doing}", stop_cause(reason));
            Failure::stopped(
                reason,
                (!doing.is_empty()).then(|| Diagnostic::error(cause)),
            )
            .report();
            break status;
        }
    };
    terminal::erase_progress();
    status
}

struct Watch {
    control: Control,
    limits: Limits,
    /// Looked up on the first tick, which a short run never reaches.
    memory_bytes: Option<Option<u64>>,
    start: Instant,
    ticks: u64,
    signalled: Arc<AtomicBool>,
    asked_to_stop: Option<Instant>,
    shows_progress: bool,
}

impl Watch {
    fn new(limits: Limits) -> Self {
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // Without a handler the signal still ends the run, only less politely.
            _ = signal_hook::flag::register(signal, signalled.clone());
        }
        Self {
            control: Control::default(),
            limits,
            memory_bytes: None,
            start: Instant::now(),
            ticks: 0,
            signalled,
            asked_to_stop: None,
            shows_progress: terminal::is_interactive(),
        }
    }

    /// Checks the signals and the limits. Returns a reason if the work must be abandoned.
    fn tick(&mut self) -> Option<StopReason> {
        if memory::was_refused() {
            return Some(StopReason::MemoryLimit);
        }
        let mut is_urgent = false;
        if self.signalled.swap(false, Ordering::Relaxed) {
            // Supervisors such as `timeout` send a signal twice in an instant; people are slower.
            is_urgent = self
                .asked_to_stop
                .is_some_and(|asked| asked.elapsed() > 10 * TICK);
            self.control.stop(StopReason::Interrupt);
        }
        let elapsed = self.start.elapsed();
        if (self.limits.time_limit).is_some_and(|limit| !limit.is_zero() && elapsed >= limit) {
            self.control.stop(StopReason::TimeLimit);
        }
        if let Some(limit) = *self
            .memory_bytes
            .get_or_insert_with(|| self.limits.memory_bytes())
        {
            let excess = memory::resident_bytes().saturating_sub(limit);
            if excess > 0 {
                self.control.stop(StopReason::MemoryLimit);
            }
            is_urgent |= excess > (limit / 5).max(256 << 20);
        }
        self.draw_progress(elapsed);

        let reason = self.control.stopped();
        self.asked_to_stop = reason.map(|_| self.asked_to_stop.unwrap_or_else(Instant::now));
        let is_late = self
            .asked_to_stop
            .is_some_and(|asked| asked.elapsed() > GRACE);
        reason.filter(|_| is_urgent || is_late)
    }

    fn draw_progress(&mut self, elapsed: Duration) {
        self.ticks += 1;
        if self.shows_progress
            && elapsed > QUIET_START
            && self.ticks.is_multiple_of(TICKS_PER_REDRAW)
        {
            match self.control.status().as_str() {
                "" => terminal::erase_progress(),
                doing => terminal::show_progress(&format!("[{}s] {doing}", elapsed.as_secs())),
            }
        }
    }
}
