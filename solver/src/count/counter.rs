//! Picks the search that suits a part, and runs it against enumeration.

use super::extract::add_loose_sum;
use super::order::order;
use super::parts::Part;
use super::problem::Problem;
use super::referee::Referee;
use super::simplify::tidy_sums;
use super::sparse::{self, Prices};
use super::tangle::{Kind, tangles};
use super::{CountStatistics, dense};
use crate::literal::{Lit, Term};
use crate::{Config, Technique};
use dashu_int::UBig;

/// A part with no more variables than this is counted in any order.
const MOST_UNORDERED_VARIABLES: usize = 8;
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
    /// The variables are numbered along a narrow tree decomposition.
    pub narrow: bool,
}

/// A part, and what became of counting it.
pub(super) struct Counted {
    /// Its costs are bounds by now, and its variables may have new numbers.
    pub part: Part,
    pub count: UBig,
    /// Otherwise the count is a lower bound.
    pub exact: bool,
    /// The search, unless enumeration was faster.
    pub counter: Option<Box<dyn Counter>>,
}

pub(super) fn count_part(
    part: Part,
    config: &Config,
    memory: usize,
    limit: Option<UBig>,
    statistics: &mut CountStatistics,
) -> Counted {
    let (mut part, narrow) = arrange(part, config);
    let settings = Settings {
        memory,
        caching: config.uses(Technique::CountCache),
        narrow,
    };
    let problem = &mut part.problem;
    // Carrying costs keeps components apart, which a bound on the costs ties together; but only
    // the bound prunes.
    let priced = (narrow && !problem.costs.is_empty()).then(|| Prices::new(problem));
    let priced =
        (priced.flatten()).map(|prices| sparse::Search::new(problem, prices, config, settings));
    bound_costs(problem);
    let mut counter = match priced {
        Some(search) => Box::new(search),
        None => choose(problem, config, settings),
    };
    let mut referee = Referee::new(config, Some(problem), limit);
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

/// Numbers the variables in the order of decisions. Returns whether that order is narrow.
fn arrange(part: Part, config: &Config) -> (Part, bool) {
    if part.origins.len() <= MOST_UNORDERED_VARIABLES {
        return (part, true);
    }
    if !config.uses(Technique::TreeDecomposition) {
        return (part, false);
    }
    let order = order(&part.problem);
    (part.reordered(order.variables), order.narrow)
}

/// Replaces the costs by the constraint that they are no higher than in an optimal model.
fn bound_costs(problem: &mut Problem) {
    let mut costs = std::mem::take(&mut problem.costs);
    costs.sort_by_key(|cost| cost.level);
    for level in costs.chunk_by(|left, right| left.level == right.level) {
        let paid = level.iter().filter(|cost| cost.paid);
        let optimum = paid.map(|cost| cost.weight).sum();
        let terms = level.iter().map(|cost| Term {
            lit: cost.lit,
            weight: cost.weight,
        });
        add_loose_sum(
            &mut problem.theory,
            Lit::TRUE,
            [0, optimum],
            terms.collect(),
        );
    }
    if !costs.is_empty() {
        tidy_sums(&mut problem.theory);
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
