//! Runs workers until one has something to report. Several run on threads of their own, and trade
//! short learnt clauses between slices of work.
//!
//! Sharing is sound because every worker's constraints on the shared variables hold in all models
//! that are still wanted: all of them, or those cheaper than the best so far.

use crate::SolveError;
use crate::literal::Lit;
use crate::optimise::Bounds;
use crate::worker::{Progress, Worker};
use cardinal_formats::Control;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

/// The work between two looks at the other threads: about a millisecond.
const SLICE: u64 = 100_000;
/// The slices between two updates of the progress line.
const SLICES_A_STATUS: u64 = 64;

/// What the workers of one round have in common.
struct Round<'a> {
    bounds: &'a Bounds,
    control: &'a Control,
    describe: &'a (dyn Fn(u64) -> String + Sync),
    over: AtomicBool,
    inboxes: Vec<Mutex<Vec<Vec<Lit>>>>,
}

/// Returns a worker and its finding; [`Progress::Paused`] only if `control` asked to stop.
/// `describe` words the progress line, given the first worker's conflicts.
pub(crate) fn run(
    workers: &mut [Worker],
    bounds: &Bounds,
    control: &Control,
    describe: &(dyn Fn(u64) -> String + Sync),
) -> Result<(usize, Progress), SolveError> {
    if workers.iter().all(|worker| worker.unreported.is_none()) {
        let sharers = if workers.len() > 1 { workers.len() } else { 0 };
        let round = Round {
            bounds,
            control,
            describe,
            over: AtomicBool::new(false),
            inboxes: (0..sharers).map(|_| Mutex::default()).collect(),
        };
        round.run(workers)?;
    }
    let findings = workers.iter_mut().enumerate();
    let mut findings = findings.filter_map(|(at, worker)| Some((at, worker.unreported.take()?)));
    Ok(findings.next().unwrap_or((0, Progress::Paused)))
}

impl Round<'_> {
    fn run(&self, workers: &mut [Worker]) -> Result<(), SolveError> {
        let (first, others) = match workers {
            [] => return Ok(()),
            [only] => return self.work(0, only),
            [first, others @ ..] => (first, others),
        };
        std::thread::scope(|scope| {
            let spawn = |(index, worker)| {
                let work = move || self.work(index, worker);
                std::thread::Builder::new().spawn_scoped(scope, work).ok()
            };
            // A thread that the system refuses only makes the portfolio smaller.
            let threads: Vec<_> = (1..).zip(others).filter_map(spawn).collect();
            let own = self.work(0, first);
            let joined = threads.into_iter().map(|thread| {
                (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            joined.fold(own, Result::and)
        })
    }

    fn work(&self, index: usize, worker: &mut Worker) -> Result<(), SolveError> {
        for slice in 1.. {
            let progress = worker.advance(self.bounds, SLICE);
            if !matches!(progress, Ok(Progress::Paused)) {
                self.over.store(true, Ordering::Relaxed);
                worker.unreported = Some(progress?);
                break;
            }
            self.trade(index, worker);
            if self.over.load(Ordering::Relaxed) || self.control.stopped().is_some() {
                break;
            }
            if index == 0 && slice % SLICES_A_STATUS == 0 {
                let conflicts = worker.search.engine.statistics().conflicts;
                self.control.set_status((self.describe)(conflicts));
            }
        }
        Ok(())
    }

    fn trade(&self, index: usize, worker: &mut Worker) {
        let engine = &mut worker.search.engine;
        let exports = engine.take_exports();
        for (owner, inbox) in self.inboxes.iter().enumerate() {
            let mut inbox = inbox.lock().unwrap_or_else(PoisonError::into_inner);
            match owner == index {
                true => inbox
                    .drain(..)
                    .for_each(|lits| engine.add_lemma(lits, false)),
                false => inbox.extend_from_slice(&exports),
            }
        }
    }
}
