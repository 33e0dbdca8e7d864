//! Exact counting and uniform sampling of models, without visiting them.
//!
//! A program is simplified and cut into independent parts. Each part gets a search that splits
//! what remains into components and caches their counts (Bayardo and Pehoushek, 2000; Thurley,
//! 2006), deciding along a tree decomposition (Korhonen and Järvisalo, 2021). Enumeration runs
//! beside it, in case it is faster.

mod cache;
mod counter;
mod dense;
mod eliminate;
mod elimination_tree;
mod extract;
mod groups;
mod lone;
mod optimum;
mod order;
mod partition;
mod parts;
mod plan;
mod problem;
mod referee;
mod residual;
mod sample;
mod shape;
mod simplify;
mod sparse;
mod tangle;

pub use sample::Sampler;

use crate::{Config, SolveError};
use cardinal_formats::{Literal, Program, StopReason};
use counter::{Counted, count_part};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use plan::{Prospect, prepare};

/// The memory that cached counts take at most, unless the caller says otherwise.
const DEFAULT_MEMORY: usize = 1 << 30;

/// What to count, beside what a [`Config`] says.
#[derive(Clone, Debug)]
pub struct CountOptions {
    /// Stop once this many models are certain. A sampler has no use for it, and refuses it.
    pub limit: Option<UBig>,
    /// The budget for cached counts, in bytes.
    pub memory: usize,
    /// Count only the models in which these hold. One on an external atom overrides its value.
    pub assumptions: Vec<Literal>,
}

impl Default for CountOptions {
    fn default() -> Self {
        Self {
            limit: None,
            memory: DEFAULT_MEMORY,
            assumptions: Vec::new(),
        }
    }
}

/// The work that a count took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CountStatistics {
    /// Independent parts that were counted.
    pub parts: u64,
    /// Those that enumeration finished first.
    pub enumerated_parts: u64,
    /// Branches that the counting searches tried.
    pub branches: u64,
    /// Conflicts that they learnt from.
    pub conflicts: u64,
    /// Counts stored in the cache.
    pub cache_stores: u64,
    /// Counts found there.
    pub cache_hits: u64,
    /// Counts dropped to keep within the budget.
    pub cache_evictions: u64,
}

/// How many models a program has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The number of models; of projections if the configuration projects; of the optimal ones if
    /// there are minimize statements that it does not ignore. Never above the limit.
    pub models: UBig,
    /// Otherwise `models` is a lower bound: the limit was reached, or the control asked to stop.
    pub exact: bool,
    /// Why the count was cut short, unless by its limit.
    pub stopped: Option<StopReason>,
    /// The costs of the optimal models, highest priority first, once they are proven.
    pub costs: Vec<i64>,
    /// The work done.
    pub statistics: CountStatistics,
}

/// Counts the models of a program. The search runs on one thread, once any optimum is known.
pub fn count(
    program: &Program,
    config: &Config,
    options: &CountOptions,
) -> Result<Count, SolveError> {
    let limit = options.limit.as_ref();
    let scout_up_to = limit.and_then(|limit| u64::try_from(limit).ok());
    let assumptions = &options.assumptions;
    let mut prospect = prepare(
        program,
        config,
        assumptions,
        scout_up_to.unwrap_or(u64::MAX),
    )?;
    Ok(count_parts(&mut prospect, config, options, drop))
}

/// Counts the parts of a plan, and hands each over to `keep`.
fn count_parts(
    prospect: &mut Prospect,
    config: &Config,
    options: &CountOptions,
    mut keep: impl FnMut(Counted),
) -> Count {
    let mut total = Count {
        exact: prospect.seen_all,
        costs: std::mem::take(&mut prospect.costs),
        ..Count::default()
    };
    if let Some(plan) = &mut prospect.plan {
        let mut product = Product::default();
        product.multiply(UBig::ONE << plan.free.len());
        let mut parts = std::mem::take(&mut plan.parts).into_iter();
        total.exact = true;
        for part in parts.by_ref() {
            let needed = (options.limit.as_ref()).map(|limit| product.missing_factor(limit));
            let (optimum, statistics) = (plan.optimum.as_ref(), &mut total.statistics);
            let mut counted = count_part(part, optimum, config, options.memory, needed, statistics);
            if !counted.count.is_zero() && counted.add_costs(&mut total.costs, config).is_none() {
                (counted.count, counted.exact) = (UBig::ZERO, false);
            }
            product.multiply(counted.count.clone());
            if counted.count.is_zero() {
                total.exact = counted.exact;
                break;
            }
            total.exact &= counted.exact;
            keep(counted);
            if config.control.stopped().is_some() {
                break;
            }
        }
        total.models = product.value();
        if parts.len() > 0 && !total.models.is_zero() {
            // The parts that are left have a model each if the program has one.
            total.models *= u8::from(prospect.seen > 0);
            total.exact = false;
        }
    }
    total.models = total.models.max(prospect.seen.into());
    if total.models.is_zero() {
        total.costs.clear();
    }
    match &options.limit {
        Some(limit) if total.models >= *limit => {
            total.exact &= total.models == *limit;
            total.models = limit.clone();
        }
        _ if !total.exact => total.stopped = config.control.stopped(),
        _ => {}
    }
    total
}

/// A product of many factors, multiplied pairwise so that its length is not paid for each.
#[derive(Default)]
struct Product {
    /// Each is more than twice as long as the next.
    factors: Vec<UBig>,
}

impl Product {
    fn multiply(&mut self, mut factor: UBig) {
        while let Some(last) = (self.factors).pop_if(|last| last.bit_len() <= 2 * factor.bit_len())
        {
            factor *= last;
        }
        self.factors.push(factor);
    }

    fn value(&self) -> UBig {
        self.factors.iter().rev().product()
    }

    /// The least factor that takes the product, which is not zero, to `target`.
    fn missing_factor(&self, target: &UBig) -> UBig {
        if (self.factors.iter()).any(|factor| factor >= target) {
            return UBig::ONE;
        }
        (target - UBig::ONE) / self.value() + UBig::ONE
    }
}
