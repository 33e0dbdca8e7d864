//! Counting for parts of any size, with clause learning, on a stack of its own.
//!
//! The engine propagates and learns; this search decides. Learnt clauses hold for the whole part,
//! so while some other open component has no model they can make a count come out too low. That
//! branch then ends in a zero, and all that was cached in it is withdrawn (Sang, Bacchus, Beame,
//! Kautz and Pitassi, 2004). No count is ever too high.

mod loops;
mod network;
mod sample;
mod split;
mod tail;
mod tally;

use super::cache::Cache;
use super::counter::{Counter, Settings};
use super::extract::extract;
use super::problem::Problem;
use super::referee::{Enumerator, Referee, new_engine};
use super::tangle::Kind;
use super::{CountStatistics, lone};
use crate::Config;
use crate::engine::{Engine, Status};
use crate::literal::{Lit, Term, Var};
use crate::theory::Role;
use dashu_int::UBig;
use loops::View;
use network::Network;
use split::{Component, Heights, Splitter, residual};
use std::ops::Range;
pub(super) use tally::Prices;
use tally::Tally;

/// In a wide problem, decisions follow activity once this share of them ends in a conflict.
const CONFLICT_SHARE: u64 = 8;

pub(super) struct Search {
    network: Network,
    engine: Engine,
    splitter: Splitter,
    prices: Prices,
    /// With each count, its cost.
    cache: Cache<i128>,
    config: Config,
    settings: Settings,
    /// By variable: how much it took part in recent conflicts.
    activity: Vec<f32>,
    /// By level: where the tail begins.
    horizons: Vec<u32>,
    branches: u64,
    conflicts: u64,
    /// The engine's ticks that have been reported to the referee.
    reported: u64,
}

/// The components of one branch, and the product of those that are counted.
struct Product {
    /// Positions on the splitter's stack.
    components: Range<usize>,
    next: usize,
    tally: Tally,
    /// The splitter's stacks, and the cache's mark, when the branch began.
    heights: Heights,
    cached: u64,
    /// All around it is known to have a model.
    certain: bool,
}

/// A component that is being counted.
struct Frame {
    component: Component,
    /// The branch that it belongs to.
    parent: Product,
    /// The decision of the branch under way.
    lit: Lit,
    is_second: bool,
    tally: Tally,
}

impl Product {
    fn is_finished(&self) -> bool {
        self.next == self.components.end || self.tally.count.is_zero()
    }

    /// Whether all around its next component is known to have a model.
    fn next_is_certain(&self) -> bool {
        self.certain && self.next + 1 == self.components.end
    }

    fn take(&mut self, factor: &Tally) {
        self.tally.multiply(factor);
        self.next += 1;
    }
}

impl Search {
    /// With prices, only the cheapest models count.
    pub fn new(problem: &Problem, prices: Prices, config: &Config, settings: Settings) -> Self {
        let network = Network::new(problem);
        Self {
            engine: new_engine(&network.theory, config),
            splitter: Splitter::new(&network),
            activity: vec![0.0; network.theory.variables()],
            network,
            prices,
            cache: Cache::new(settings.memory),
            config: config.clone(),
            settings,
            horizons: Vec::new(),
            branches: 0,
            conflicts: 0,
            reported: 0,
        }
    }

    /// Decides `lit`, on a level that must be undone later. False if that leaves no model.
    fn decide(&mut self, lit: Lit, referee: &mut Referee) -> bool {
        self.branches += 1;
        let before = self.engine.trail().len();
        let activity = &mut self.activity;
        let consistent = self.engine.descend(lit, |involved| {
            for var in involved {
                (activity.get_mut(var.index()).into_iter()).for_each(|score| *score += 1.0);
            }
        });
        if !consistent {
            self.conflicts += 1;
            if self.conflicts.is_multiple_of(256) {
                activity.iter_mut().for_each(|score| *score /= 2.0);
            }
        }
        let trail = self.engine.trail();
        self.horizons.truncate(trail.level() as usize);
        let horizon = self.network.tail.horizon(&trail.lits()[before..]);
        (self.horizons).push(horizon.max(self.horizons[self.horizons.len() - 1]));
        let ticks = self.engine.ticks();
        referee.work += 8 + ticks - std::mem::replace(&mut self.reported, ticks);
        if !consistent || self.network.head_cycles.items().is_empty() {
            return consistent;
        }
        let fresh = self.engine.trail().lits()[before..].iter();
        let fresh = fresh.filter(|lit| lit.var().index() < self.activity.len());
        let mut cycles: Vec<u32> = (fresh
            .flat_map(|lit| &self.network.head_cycles[lit.var().index()])
            .copied())
        .collect();
        cycles.sort_unstable();
        cycles.dedup();
        cycles
            .into_iter()
            .all(|cycle| self.is_minimal(cycle as usize, referee))
    }

    /// False if a tangle is a head cycle that is wholly assigned, and has an unfounded set.
    fn is_minimal(&self, tangle: usize, referee: &mut Referee) -> bool {
        let (tangle, trail) = (&self.network.tangles[tangle], self.engine.trail());
        if tangle.kind != Kind::HeadCycle || !tangle.scope.iter().all(|&v| trail.is_assigned(v)) {
            return true;
        }
        let value = |lit| Lit::TRUE.signed(trail.is_true(lit));
        let fixed = extract(
            &self.network.theory,
            &tangle.selection,
            vec![Role::Atom],
            value,
        );
        let mut check = Enumerator::new(&fixed, None, &self.config);
        let status = check.advance(1, u64::MAX);
        referee.work += check.work() + 500 + 20 * tangle.scope.len() as u64;
        referee.stopped |= status == Status::Paused;
        status == Status::Model
    }

    /// Goes back to level 0. False if there is no model.
    fn restart(&mut self, referee: &mut Referee) -> bool {
        self.splitter.undo(Heights::BOTTOM);
        let consistent = self.engine.settle();
        // A tail would hide variables from a search that may decide them out of order, and a lone
        // sum from its formula.
        let network = &self.network;
        let lone = network.links.len() == 1 && network.partners.items().is_empty();
        let keeps_tail =
            self.settings.narrow && network.counted[1..].iter().all(|&one| one) && !lone;
        self.horizons = vec![match keeps_tail {
            true => self.network.tail.horizon(self.engine.trail().lits()),
            false => u32::MAX,
        }];
        consistent && (0..self.network.tangles.len()).all(|tangle| self.is_minimal(tangle, referee))
    }

    /// Begins a branch: splits what the assignment leaves of a component, if it is `consistent`.
    fn open(&mut self, whole: &Component, consistent: bool, certain: bool) -> Product {
        let splitter = &mut self.splitter;
        let start = splitter.components.len();
        let heights = splitter.heights();
        let mut tally = Tally::NONE;
        if consistent {
            let (network, trail) = (&self.network, self.engine.trail());
            let horizon = self.horizons[trail.level() as usize];
            splitter.split(
                View {
                    network,
                    trail,
                    horizon,
                },
                whole,
            );
            let doubles =
                |var: &&Var| network.counted[var.index()] && self.prices.is_neutral(**var);
            let cheapest = splitter.free.iter().map(|&var| self.prices.cheaper(var));
            tally.cost = self
                .prices
                .of(splitter.assigned.iter().copied().chain(cheapest));
            tally.count = UBig::ONE << splitter.free.iter().filter(doubles).count();
        }
        Product {
            components: start..splitter.components.len(),
            next: start,
            tally,
            heights,
            cached: self.cache.mark(),
            certain,
        }
    }

    fn close(&mut self, product: Product) -> Tally {
        self.splitter.undo(product.heights);
        if product.tally.count.is_zero() && product.components.len() > 1 {
            self.cache.withdraw_since(product.cached);
        }
        match product.is_finished() {
            true => product.tally,
            false => Tally::NONE,
        }
    }

    fn enter(&mut self, frame: &Frame, referee: &mut Referee) -> Product {
        let consistent = self.decide(frame.lit, referee);
        let product = self.open(&frame.component, consistent, frame.parent.next_is_certain());
        referee.work += std::mem::take(&mut self.splitter.work) / 3;
        product
    }

    /// Counts the components of a branch, and closes it.
    fn finish(&mut self, mut product: Product, referee: &mut Referee) -> Tally {
        let mut stack: Vec<Frame> = Vec::new();
        loop {
            if !product.is_finished() && !referee.must_stop() {
                let component = self.splitter.components[product.next].clone();
                if let Some(tally) = self.recall(&component, referee) {
                    product.take(&tally);
                    continue;
                }
                let var = self.choose(&component).expect("a component has a variable");
                let frame = Frame {
                    lit: var.positive(),
                    component,
                    parent: product,
                    is_second: false,
                    tally: Tally::NONE,
                };
                product = self.enter(&frame, referee);
                stack.push(frame);
                continue;
            }
            let tally = self.close(product);
            let Some(mut frame) = stack.pop() else {
                return tally;
            };
            self.engine.ascend();
            let counted = self.network.counted[frame.lit.var().index()];
            frame.tally.add(tally, counted);
            referee.observe(
                &frame.tally.count,
                frame.parent.next_is_certain() && self.prices.is_empty(),
            );
            let suffices = !counted && self.prices.is_empty() && !frame.tally.count.is_zero();
            if !frame.is_second && !suffices && !referee.stopped {
                (frame.lit, frame.is_second) = (!frame.lit, true);
                product = self.enter(&frame, referee);
                stack.push(frame);
                continue;
            }
            product = frame.parent;
            product.take(&frame.tally);
            if !referee.stopped {
                self.store(&frame.component, frame.tally);
            }
        }
    }

    fn store(&mut self, component: &Component, tally: Tally) {
        if self.settings.caching {
            let key = &self.splitter.keys[component.key.clone()];
            (self.cache).insert(key, self.cache.hash(key), tally.count, tally.cost);
        }
    }

    /// The count of a component, if the cache or a formula has it.
    fn recall(&mut self, component: &Component, referee: &mut Referee) -> Option<Tally> {
        let key = &self.splitter.keys[component.key.clone()];
        if let Some((count, cost)) = self.cache.get(key, self.cache.hash(key)) {
            let count = count.clone();
            return Some(Tally { cost, count });
        }
        let sum = &self.network.theory.sums[component.lone_sum? as usize];
        let trail = self.engine.trail();
        let residual = residual(sum, trail);
        let open = sum
            .terms
            .iter()
            .filter(|term| trail.value(term.lit).is_none());
        let counted = |term: &&Term| self.network.counted[term.lit.var().index()];
        if !self.prices.is_empty() || !open.clone().all(|term| counted(&term)) {
            return None;
        }
        let weights: Vec<i64> = open.map(|term| term.weight).collect();
        let count = lone::count(&weights, [residual.lower, residual.upper], residual.value?)?;
        referee.work += weights.len() as u64;
        let tally = Tally { cost: 0, count };
        self.store(component, tally.clone());
        Some(tally)
    }

    /// The variable to decide next: a counted one, as long as there is any.
    fn choose(&self, component: &Component) -> Option<Var> {
        let members = self.splitter.members[component.members.clone()].iter();
        let variables = members.filter(|&&member| member < self.network.variables);
        let variables = variables.map(|&member| Var::new(member as usize));
        let open = variables.filter(|&var| !self.engine.trail().is_assigned(var));
        let is_counted = |var: &Var| self.network.counted[var.index()];
        let tail = component.tail.map(|horizon| Var::new(horizon as usize));
        let first = (open.clone().find(is_counted).or(open.clone().next())).or(tail)?;
        if self.settings.narrow || self.conflicts * CONFLICT_SHARE <= self.branches {
            return Some(first);
        }
        let rivals = open.filter(|var| is_counted(var) == is_counted(&first));
        let score = |var: Var| self.activity[var.index()];
        Some(rivals.fold(
            first,
            |best, var| if score(var) > score(best) { var } else { best },
        ))
    }
}

impl Counter for Search {
    fn count(&mut self, referee: &mut Referee) -> UBig {
        let consistent = self.restart(referee);
        let product = self.open(&Component::ROOT, consistent, true);
        let tally = self.finish(product, referee);
        // What is cheapest so far need not be optimal.
        match referee.stopped && !self.prices.is_empty() {
            true => UBig::ZERO,
            false => tally.count,
        }
    }

    fn model(&mut self, rank: UBig, values: &mut [bool], referee: &mut Referee) {
        self.unrank(rank, values, referee);
    }

    fn add_statistics(&self, statistics: &mut CountStatistics) {
        statistics.branches += self.branches;
        statistics.conflicts += self.conflicts;
        self.cache.add_statistics(statistics);
    }
}
