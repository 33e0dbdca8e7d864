//! `-C` without printing models, and `--sample`.

use super::engine::Engine;
use super::job::Job;
use super::summary::{Optimisation, Statistic, big_number};
use crate::command::support::Failure;
use cardinal_formats::{Control, Literal};
use cardinal_solver::{Count, CountOptions, Event, OptMode, Sampler, SolveError};

/// The cache takes at most one part in this many of the memory limit.
const MEMORY_SHARE: u64 = 3;

fn options(job: &Job<'_>) -> CountOptions {
    let mut options = CountOptions::default();
    let share = (job.arguments.limits.memory_bytes()).map(|bytes| bytes / MEMORY_SHARE);
    if let Some(share) = share.and_then(|share| usize::try_from(share).ok()) {
        options.memory = options.memory.min(share);
    }
    options
}

/// Reports the number of models.
pub fn count(job: Job<'_>) -> Result<(), Failure> {
    let options = CountOptions {
        limit: job.limit.map(Into::into),
        ..options(&job)
    };
    job.config.control.set_status("counting".into());
    let count = cardinal_solver::count(&job.ground.program, &job.config, &options)?;
    job.report.update(|summary| {
        summary.statistics.extend(statistics(&count));
        summary.optimisation = (!count.costs.is_empty()).then(|| Optimisation {
            costs: Some(count.costs.clone()),
            is_proven: true,
            is_counted: true,
            ..Optimisation::default()
        });
        summary.counted = Some(count.models.clone());
        if count.exact {
            summary.complete();
        }
    });
    (count.stopped).map_or(Ok(()), |reason| Err(Failure::stopped(reason, None)))
}

/// Prints this many models, drawn uniformly.
pub fn sample(mut job: Job<'_>, samples: u64) -> Result<(), Failure> {
    let control = job.config.control.clone();
    control.set_status("counting".into());
    let sampler = Sampler::new(&job.ground.program, &job.config, &options(&job))?;
    control.set_status("sampling".into());
    // Samples repeat, so the summary must not present them as a list of the optimal models.
    (job.limit, job.config.opt_mode) = (Some(samples), OptMode::Optimum);
    job.enumerate(Samples { sampler, control })
}

struct Samples {
    sampler: Sampler,
    control: Control,
}

impl Engine for Samples {
    fn step(&mut self) -> Result<Event, SolveError> {
        Ok(match self.sampler.draw() {
            true => Event::Model,
            false => (self.control.stopped()).map_or(Event::Exhausted, Event::Stopped),
        })
    }

    fn is_true(&self, literal: Literal) -> bool {
        self.sampler.is_true(literal)
    }

    fn optimises(&self) -> bool {
        !self.costs().is_empty()
    }

    fn costs(&self) -> &[i64] {
        &self.sampler.count().costs
    }

    fn is_proven_optimal(&self) -> bool {
        self.optimises()
    }

    fn statistics(&self) -> Vec<Statistic> {
        let count = self.sampler.count();
        let population = Statistic::new("Sampled from", big_number(&count.models));
        let population = count.exact.then_some(population);
        population.into_iter().chain(statistics(count)).collect()
    }
}

fn statistics(count: &Count) -> [Statistic; 7] {
    let counters = count.statistics;
    let rows = [
        ("Parts", counters.parts),
        ("Enumerated parts", counters.enumerated_parts),
        ("Choices", counters.branches),
        ("Conflicts", counters.conflicts),
        ("Cache stores", counters.cache_stores),
        ("Cache hits", counters.cache_hits),
        ("Cache evictions", counters.cache_evictions),
    ];
    rows.map(|(label, value)| Statistic::new(label, value))
}
