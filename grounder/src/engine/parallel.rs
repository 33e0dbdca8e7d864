//! Splits a large join that derives only facts over several threads.
//!
//! The values of its first generator are cut into chunks. Each thread joins a chunk, and drops the
//! tuples that are already known, reading the store only. The rest are then inserted chunk by
//! chunk, in order, so rows get the numbers that one thread would have given them.

use super::Engine;
use super::query::Query;
use crate::join::{Machine, read};
use crate::plan::Plan;
use crate::source::Outcome;
use crate::store::{Predicate, Store, Symbol};
use cardinal_formats::Control;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::num::NonZero;

/// The expected steps of a join from which it is split, and of each chunk.
const LARGE_JOIN: f64 = 400_000.0;
const CHUNK_WORK: f64 = 40_000.0;
const CHUNKS_PER_THREAD: usize = 8;
/// A thread that has found this many new words leaves the rest of its chunk to the caller.
const CHUNK_WORDS: usize = 1 << 18;
const LOOKUP_BATCH: usize = 1 << 10;

/// The threads, which start when the first large join does.
#[derive(Debug)]
pub enum Workers {
    /// This many are wanted; 0 for one a core.
    Wanted(usize),
    Started(ThreadPool),
    Alone,
}

impl Workers {
    fn pool(&mut self) -> Option<&ThreadPool> {
        if let Self::Wanted(wanted) = *self {
            let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
            let threads = if wanted == 0 { cores() } else { wanted };
            let pool =
                (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok());
            *self = pool.flatten().map_or(Self::Alone, Self::Started);
        }
        match self {
            Self::Started(pool) => Some(pool),
            _ => None,
        }
    }
}

/// What a thread made of a chunk.
struct Chunk {
    tuples: Vec<Symbol>,
    instances: u64,
    /// It stands where the thread left off.
    machine: Machine,
}

impl Engine {
    /// Inserts the facts of a query that has not started, on several threads if that pays.
    pub fn emit_facts(&mut self, predicate: Predicate, query: &mut Query) -> Outcome {
        let work = query.expected_work();
        if work < LARGE_JOIN || !query.plan.can_be_split() || self.workers.pool().is_none() {
            return self.insert_facts(predicate, query);
        }
        let (relations, symbols) = (&self.store.relations, &mut self.store.symbols);
        let values = query
            .machine
            .open_first(&query.plan, relations, symbols, &self.control)?;
        let chunk_length = ((values as f64 * CHUNK_WORK / work) as usize).max(1);
        let opened = query.machine.clone();
        let mut starts = (0..values).step_by(chunk_length);
        while let Some(pool) = self.workers.pool() {
            let wave: Vec<_> = starts
                .by_ref()
                .take(CHUNKS_PER_THREAD * pool.current_num_threads())
                .collect();
            if wave.is_empty() {
                break;
            }
            let (plan, store, control) = (&query.plan, &self.store, &self.control);
            let join = |&start: &usize| {
                let machine = || opened.part(plan, start..values.min(start + chunk_length));
                // A thread cannot intern, and reports no errors: the caller redoes such a chunk.
                let untouched = |_| Chunk {
                    tuples: Vec::new(),
                    instances: 0,
                    machine: machine(),
                };
                join_chunk(machine(), plan, predicate, store, control).unwrap_or_else(untouched)
            };
            let chunks: Vec<_> =
                pool.install(|| wave.par_iter().with_max_len(1).map(join).collect());
            for chunk in chunks {
                self.instances += chunk.instances;
                self.store.relation_mut(predicate).add_facts(&chunk.tuples);
                query.machine = chunk.machine;
                self.insert_facts(predicate, query)?;
            }
        }
        self.warn_of_undefined(&mut query.machine);
        Ok(())
    }
}

fn join_chunk(
    machine: Machine,
    plan: &Plan,
    predicate: Predicate,
    store: &Store,
    control: &Control,
) -> Outcome<Chunk> {
    let mut chunk = Chunk {
        tuples: Vec::new(),
        instances: 0,
        machine,
    };
    let (slots, mut batch) = (&plan.atoms[0][..], Vec::new());
    let mut has_more = true;
    while has_more && chunk.tuples.len() < CHUNK_WORDS {
        batch.clear();
        has_more = chunk.machine.run(
            plan,
            &store.relations,
            &mut &store.symbols,
            control,
            |frame| {
                batch.extend(read(frame, slots));
                batch.len() < LOOKUP_BATCH
            },
        )?;
        chunk.instances += (batch.len() / slots.len()) as u64;
        store
            .relation(predicate)
            .copy_missing(&batch, &mut chunk.tuples);
    }
    Ok(chunk)
}
