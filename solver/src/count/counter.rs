//! Picks the search that suits a part, and runs it against enumeration.

use super::optimum::Optimum;
use super::order::Width;
use super::parts::Part;
use super::problem::{Problem, holds};
use super::referee::Referee;
use super::sparse::{self, Prices};
use super::tangle::{Kind, tangles};
use super::{CountStatistics, dense};
use crate::{Config, Technique};
use dashu_int::UBig;

/// Bit masks are used up to this many variables. Long narrow parts gain less from them.
const MOST_DENSE_VARIABLES: usize = 1024;
const MOST_NARROW_DENSE_VARIABLES: usize = 512;

/// A search that counts the models of one problem.
pub(super) trait Counter {
    /// The count; a lower bound if the referee has stopped it.
    fn count(&mut self, referee: &mut Referee) -> UBig;

    /// Sets `values`, by variable, to a model. Each rank below the count gives a different one.
    fn model(&mut self, rank: UBig, values: &mut [bool], referee: &mut Referee);

    fn add_statistics(&self, statistics: &mut CountStatistics);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    /// The cache's budget, in bytes.
    pub memory: usize,
    pub caching: bool,
    pub symmetry: bool,
    /// The variables are numbered along a narrow tree decomposition.
    pub narrow: bool,
}

/// A part, and what became of counting it.
pub(super) struct Counted {
    /// If an optimum was known, its costs have become bounds.
    pub part: Part,
    pub count: UBig,
    /// Otherwise the count is a lower bound.
    pub exact: bool,
    /// The search, unless enumeration was faster.
    pub counter: Option<Box<dyn Counter>>,
}

/// Without an `optimum`, a part that has costs must be one that `finds_own_optimum`.
pub(super) fn count_part(
    (mut part, width): (Part, Width),
    optimum: Option<&Optimum>,
    config: &Config,
    memory: usize,
    limit: Option<UBig>,
    statistics: &mut CountStatistics,
) -> Counted {
    let settings = Settings {
        memory,
        caching: config.uses(Technique::CountCache),
        symmetry: config.uses(Technique::CountSymmetry),
        narrow: width != Width::Wide,
    };
    let problem = &mut part.problem;
    // Carrying costs keeps components apart, which a bound on the costs ties together; but only
    // the bound prunes.
    let prices = (settings.narrow && !problem.costs.is_empty()).then(|| Prices::new(problem));
    let priced = (prices.flatten()).map(|p| sparse::Search::new(problem, p, config, settings));
    optimum.inspect(|optimum| optimum.impose(problem));
    let mut counter = match priced {
        Some(search) => Box::new(search),
        None => choose(problem, config, settings),
    };
    let mut referee = Referee::new(config, problem.costs.is_empty().then_some(problem), limit);
    let count = counter.count(&mut referee).max(referee.enumerated().into());
    counter.add_statistics(statistics);
    statistics.parts += 1;
    statistics.enumerated_parts += u64::from(referee.enumerated_all);
    Counted {
        count,
        exact: !referee.stopped || referee.enumerated_all,
        counter: (!referee.enumerated_all).then_some(counter),
        part,
    }
}

pub(super) fn finds_own_optimum((part, width): &(Part, Width)) -> bool {
    part.problem.costs.is_empty() || (*width == Width::Thin && Prices::new(&part.problem).is_some())
}

impl Counted {
    /// The model of this rank, by variable. `None` without a search, or if the control stops it.
    pub fn model(&mut self, rank: UBig, config: &Config) -> Option<Vec<bool>> {
        let mut values = vec![false; self.part.problem.theory.variables()];
        let mut referee = Referee::new(config, None, None);
        (self.counter.as_mut()?).model(rank, &mut values, &mut referee);
        (!referee.stopped).then_some(values)
    }

    /// Adds what its models cost at each priority, if it found its own optimum.
    pub fn add_costs(&mut self, totals: &mut [i64], config: &Config) -> Option<()> {
        if !self.part.problem.costs.is_empty() {
            let values = self.model(UBig::ZERO, config)?;
            let paid = (self.part.problem.costs.iter()).filter(|cost| holds(&values, cost.lit));
            paid.for_each(|cost| totals[cost.level] += cost.weight);
        }
        Some(())
    }
}

fn choose(problem: &Problem, config: &Config, settings: Settings) -> Box<dyn Counter> {
    let theory = &problem.theory;
    let tangles = tangles(theory);
    let lone_sum = theory.sums.len() == 1 && theory.clauses.len() == 0 && tangles.is_empty();
    // Only the other search has formulas for sums, and keys that merge alike frontiers of a loop.
    let suits = config.uses(Technique::BitParallel)
        && !(lone_sum && theory.variables() > 64)
        && tangles.iter().all(|tangle| tangle.kind == Kind::Plain)
        && !(settings.narrow && tangles.iter().any(|tangle| tangle.scope.len() > 24));
    let most = match settings.narrow {
        true => MOST_NARROW_DENSE_VARIABLES,
        false => MOST_DENSE_VARIABLES,
    };
    let dense = suits.then(|| dense::counter(problem, most, settings));
    (dense.flatten()).unwrap_or_else(|| {
        Box::new(sparse::Search::new(
            problem,
            Prices::default(),
            config,
            settings,
        ))
    })
}
