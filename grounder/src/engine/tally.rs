//! The values that a ground aggregate can take.
//!
//! A count or a sum takes integers. A minimum or a maximum is counted in ranks: rank 0 is the
//! value that the certain tuples give, and each higher rank is a value that beats those below.

use super::gather::{Entry, Gathered};
use crate::join::poll;
use crate::rule::{Aggregate, Function};
use crate::source::Outcome;
use crate::store::{Symbol, Symbols};
use crate::term::Comparison;
use cardinal_formats::Control;
use std::cmp::Ordering;

/// The values from the first to the second.
pub type Interval = (i128, i128);

/// What the certain tuples of an aggregate add up to.
#[derive(Clone, Copy, Debug)]
pub struct Certain {
    function: Function,
    pub sum: i128,
    extreme: Symbol,
}

impl Function {
    /// For a minimum or a maximum, how a better value compares to a worse one.
    pub fn preference(self) -> Option<Ordering> {
        match self {
            Self::Min => Some(Ordering::Less),
            Self::Max => Some(Ordering::Greater),
            _ => None,
        }
    }

    /// Whether every tuple weighs 1.
    pub fn counts(self) -> bool {
        matches!(self, Self::Count | Self::Cardinality)
    }

    /// Whether a tuple with this first term means anything.
    #[inline]
    pub fn accepts(self, weight: Option<Symbol>, symbols: &Symbols) -> bool {
        match self {
            Self::Count | Self::Cardinality => true,
            Self::Min | Self::Max => weight.is_some(),
            Self::Sum | Self::SumPositive => {
                weight.is_some_and(|weight| symbols.as_integer(weight).is_some())
            }
        }
    }

    #[inline]
    fn addend(self, weight: Symbol, symbols: &Symbols) -> i64 {
        match self {
            Self::Sum => symbols.as_integer(weight).unwrap_or(0),
            Self::SumPositive => symbols.as_integer(weight).unwrap_or(0).max(0),
            _ => 1,
        }
    }
}

impl Certain {
    /// The value of no tuples.
    pub fn new(function: Function) -> Self {
        let extreme = function.value_of_nothing();
        Self {
            function,
            sum: 0,
            extreme,
        }
    }

    /// Adds a tuple.
    #[inline]
    pub fn add(&mut self, weight: Symbol, symbols: &Symbols) {
        match self.function.preference() {
            None => self.sum += i128::from(self.function.addend(weight, symbols)),
            Some(better) if symbols.compare(weight, self.extreme) == better => {
                self.extreme = weight
            }
            Some(_) => {}
        }
    }
}

/// A tuple that may be present or not, and can change the value.
#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    /// What it adds, or its rank.
    pub weight: i128,
    pub entries: &'a [Entry],
}

/// The tuples of one ground aggregate.
#[derive(Debug)]
pub struct Tally<'a> {
    pub function: Function,
    pub gathered: &'a Gathered,
    /// In ascending order of rank, if they have ranks.
    pub items: Vec<Item<'a>>,
    /// The least and the greatest value.
    pub range: Interval,
    certain_sum: i128,
    /// The term of each rank.
    ranked: Vec<Symbol>,
}

impl<'a> Tally<'a> {
    /// Sums up what was gathered.
    pub fn new(certain: Certain, gathered: &'a Gathered, symbols: &Symbols) -> Self {
        let mut tally = Self {
            function: certain.function,
            gathered,
            items: Vec::new(),
            range: (certain.sum, certain.sum),
            certain_sum: certain.sum,
            ranked: Vec::new(),
        };
        let Some(better) = certain.function.preference() else {
            for entries in gathered.uncertain() {
                let weight = i128::from(certain.function.addend(entries[0].weight, symbols));
                tally.range = (tally.range.0 + weight.min(0), tally.range.1 + weight.max(0));
                tally
                    .items
                    .extend((weight != 0).then_some(Item { weight, entries }));
            }
            return tally;
        };
        let beats =
            |entries: &&[Entry]| symbols.compare(entries[0].weight, certain.extreme) == better;
        let mut candidates: Vec<_> = gathered.uncertain().filter(beats).collect();
        candidates.sort_by(|a, b| match better {
            Ordering::Greater => symbols.compare(a[0].weight, b[0].weight),
            _ => symbols.compare(b[0].weight, a[0].weight),
        });
        tally.ranked.push(certain.extreme);
        for equal in candidates.chunk_by(|a, b| a[0].weight == b[0].weight) {
            tally.range.1 += 1;
            tally.ranked.push(equal[0][0].weight);
            let weight = tally.range.1;
            tally
                .items
                .extend(equal.iter().map(|&entries| Item { weight, entries }));
        }
        tally
    }

    /// The term of a value, unless it overflows.
    pub fn term(&self, value: i128, symbols: &mut Symbols) -> Option<Symbol> {
        match self.ranked.is_empty() {
            true => Some(symbols.integer(value.try_into().ok()?)),
            false => Some(self.ranked[value as usize]),
        }
    }

    fn compare(&self, value: i128, bound: Symbol, symbols: &Symbols) -> Ordering {
        match symbols.as_integer(bound) {
            _ if !self.ranked.is_empty() => symbols.compare(self.ranked[value as usize], bound),
            Some(bound) => value.cmp(&bound.into()),
            None => symbols.compare(Symbol::small(0), bound),
        }
    }

    fn satisfies(
        &self,
        value: i128,
        guards: &[Comparison],
        bounds: &[Symbol],
        symbols: &Symbols,
    ) -> bool {
        guards
            .iter()
            .zip(bounds)
            .all(|(guard, &bound)| guard.holds(self.compare(value, bound, symbols)))
    }

    /// The values within the range that satisfy the guards, in intervals that do not touch.
    pub fn allowed(
        &self,
        guards: &[Comparison],
        bounds: &[Symbol],
        symbols: &Symbols,
    ) -> Vec<Interval> {
        let (low, high) = self.range;
        let mut starts: Vec<i128> = (0..self.ranked.len() as i128)
            .chain([low, high + 1])
            .collect();
        let integers = bounds
            .iter()
            .filter_map(|&bound| symbols.as_integer(bound).map(i128::from));
        starts.extend(
            integers
                .flat_map(|bound| [bound, bound + 1])
                .filter(|start| (low..=high).contains(start)),
        );
        starts.sort_unstable();
        starts.dedup();
        let mut allowed: Vec<Interval> = Vec::new();
        for pair in starts
            .windows(2)
            .filter(|pair| self.satisfies(pair[0], guards, bounds, symbols))
        {
            match allowed.last_mut() {
                Some(last) if last.1 + 1 == pair[0] => last.1 = pair[1] - 1,
                _ => allowed.push((pair[0], pair[1] - 1)),
            }
        }
        allowed
    }

    /// The values within the range that are not in these intervals.
    pub fn complement(&self, allowed: &[Interval]) -> Vec<Interval> {
        let starts = [self.range.0]
            .into_iter()
            .chain(allowed.iter().map(|interval| interval.1 + 1));
        let ends = allowed
            .iter()
            .map(|interval| interval.0 - 1)
            .chain([self.range.1]);
        starts
            .zip(ends)
            .filter(|(start, end)| start <= end)
            .collect()
    }

    /// Whether the certain tuples satisfy the guards, and no further tuple can change that.
    pub fn holds_for_good(
        &self,
        aggregate: &Aggregate,
        bounds: &[Symbol],
        symbols: &Symbols,
    ) -> bool {
        let direction = self.function.preference().unwrap_or(Ordering::Greater);
        let is_monotone =
            |guard: &Comparison| guard.holds(direction) && !guard.holds(direction.reverse());
        self.function != Function::Sum
            && aggregate.guards.iter().all(is_monotone)
            && self.satisfies(self.range.0, &aggregate.guards, bounds, symbols)
    }

    /// Every value that some subset of the tuples gives, in ascending order.
    pub fn values(&self, control: &Control) -> Outcome<Vec<i128>> {
        if !matches!(self.function, Function::Sum | Function::SumPositive) {
            return Ok((self.range.0..=self.range.1).collect());
        }
        let mut sums = vec![self.certain_sum];
        for item in &self.items {
            poll(control)?;
            let before = sums.len();
            sums.extend_from_within(..);
            sums[before..]
                .iter_mut()
                .for_each(|sum| *sum += item.weight);
            sums.sort();
            sums.dedup();
        }
        Ok(sums)
    }
}
