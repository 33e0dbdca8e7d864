//! Writes the rules that say when a ground aggregate has a value in given intervals.
//!
//! - A count in no positive loop is one cardinality atom.
//! - A convex aggregate is "at least the lower bound, and not more than the upper", in weight rules.
//! - Any other aggregate in a loop must also be evaluated on the subsets that the minimality check
//!   tries. Each of its atoms gets a twin that is true where the atom is false in the subset, by
//!   saturation (Alviano, Faber and Gebser 2015). Every bound is then monotone in atoms and twins.

use super::tally::{Interval, Item, Tally};
use super::writer::Writer;
use crate::rule::Function;
use cardinal_formats::{Atom, Body, Head, Literal, Statement, Weighted};
use hashbrown::{HashMap, HashSet};

/// A conjunction, or `None` for false.
pub type Truth = Option<Vec<Literal>>;

/// The weights of an aggregate add up to more than 64 bits hold.
pub struct TooHeavy;

/// Translates one ground aggregate, for one or more sets of intervals.
pub struct Formula<'a> {
    tally: &'a Tally<'a>,
    /// The atoms that are in a positive loop with the aggregate.
    recursive: &'a HashSet<Atom>,
    /// Whether two negations cancel on every literal.
    settled: bool,
    /// -1 if the aggregate is read upside down, so that its recursive weights are positive.
    direction: i128,
    is_recursive: bool,
    has_mixed_signs: bool,
    /// The literal of each item, once it is needed.
    literals: Vec<Literal>,
    thresholds: HashMap<i128, Literal>,
}

/// The twins of one non-convex aggregate.
struct Saturation {
    aggregate: Atom,
    twins: HashMap<Atom, Literal>,
}

impl<'a> Formula<'a> {
    /// Prepares a translation, and writes nothing yet.
    pub fn new(
        tally: &'a Tally<'a>,
        recursive: &'a HashSet<Atom>,
        settled: bool,
    ) -> Result<Self, TooHeavy> {
        let is_recursive = |item: &&Item<'_>| {
            let mut literals = item
                .entries
                .iter()
                .flat_map(|entry| tally.gathered.condition(entry));
            !recursive.is_empty()
                && literals
                    .any(|literal| literal.is_positive() && recursive.contains(&literal.atom()))
        };
        let has_sign = |sign| {
            tally
                .items
                .iter()
                .filter(is_recursive)
                .any(|item| item.weight.signum() == sign)
        };
        let (has_positive, has_negative) = (has_sign(1), has_sign(-1));
        i64::try_from(tally.range.1 - tally.range.0).map_err(|_| TooHeavy)?;
        Ok(Self {
            tally,
            recursive,
            settled,
            direction: if has_negative && !has_positive { -1 } else { 1 },
            is_recursive: has_positive || has_negative,
            has_mixed_signs: has_positive && has_negative,
            literals: Vec::new(),
            thresholds: HashMap::new(),
        })
    }

    /// When the value lies in one of these intervals.
    pub fn within(&mut self, allowed: &[Interval], writer: &mut Writer) -> Truth {
        if allowed.first()? == &self.tally.range {
            return Some(Vec::new());
        }
        if self.literals.is_empty() {
            let literal = |item: &Item<'_>| self.tally.gathered.literal(item.entries, writer);
            self.literals = self.tally.items.iter().map(literal).collect();
        }
        if self.is_recursive && (allowed.len() > 1 || self.has_mixed_signs) {
            return Some(vec![self.saturate(allowed, writer)]);
        }
        if let [only] = allowed {
            return self.interval(*only, writer);
        }
        if let [gap] = self.tally.complement(allowed)[..] {
            let inside = self.interval(gap, writer);
            return negation(inside, self.settled, writer);
        }
        let ways: Vec<_> = allowed
            .iter()
            .filter_map(|&interval| self.interval(interval, writer))
            .collect();
        let ways: Vec<_> = ways
            .iter()
            .map(|conjunction| writer.all(conjunction))
            .collect();
        Some(vec![writer.any(&ways)])
    }

    fn has_ranks(&self) -> bool {
        self.tally.function.preference().is_some()
    }

    fn interval(&mut self, (low, high): Interval, writer: &mut Writer) -> Truth {
        let (least, greatest) = self.tally.range;
        // From here on, values count from the least.
        let (low, high) = match self.direction {
            1 => (low - least, high - least),
            _ => (greatest - high, greatest - low),
        };
        let unit = self.tally.items[0].weight.abs();
        if !self.is_recursive
            && !self.has_ranks()
            && self
                .tally
                .items
                .iter()
                .all(|item| item.weight.abs() == unit)
        {
            return self.count(
                ((low + unit - 1) / unit) as u32,
                (high / unit) as u32,
                writer,
            );
        }
        let mut conjunction = Vec::new();
        if high < greatest - least {
            let beyond = self.at_least(high + 1, writer);
            conjunction.push(writer.not(beyond, self.settled));
        }
        if low > 0 {
            conjunction.push(self.at_least(low, writer));
        }
        Some(conjunction)
    }

    /// The literal of each item with its weight, which a negation makes positive.
    fn positive_terms(&self, writer: &mut Writer) -> Vec<Weighted> {
        let term = |(item, &literal): (&Item<'_>, &Literal)| Weighted {
            literal: if item.weight * self.direction > 0 {
                literal
            } else {
                writer.not(literal, self.settled)
            },
            weight: item.weight.abs() as i64,
        };
        self.tally
            .items
            .iter()
            .zip(&self.literals)
            .map(term)
            .collect()
    }

    fn count(&self, lower: u32, upper: u32, writer: &mut Writer) -> Truth {
        let mut literals: Vec<_> = self
            .positive_terms(writer)
            .iter()
            .map(|term| term.literal)
            .collect();
        let size = literals.len() as u32;
        Some(match (lower, upper) {
            _ if lower > upper => return None,
            _ if self.tally.function == Function::Cardinality => {
                vec![writer.cardinality(lower, upper, &mut literals)]
            }
            (_, 0) => literals
                .iter()
                .map(|&literal| writer.not(literal, self.settled))
                .collect(),
            _ if lower == size => literals,
            (0, _) => vec![!writer.cardinality(upper + 1, size, &mut literals)],
            _ => vec![writer.cardinality(lower, upper, &mut literals)],
        })
    }

    /// The literal for a value at least this far above the least.
    fn at_least(&mut self, bound: i128, writer: &mut Writer) -> Literal {
        if let Some(&known) = self.thresholds.get(&bound) {
            return known;
        }
        let literal = if self.has_ranks() {
            // An assignment asks for the ranks from the top down, so each needs only its own items.
            let position = |rank| self.tally.items.partition_point(|item| item.weight < rank);
            let ways = match self.thresholds.get(&(bound + 1)) {
                Some(&higher) => [
                    &self.literals[position(bound)..position(bound + 1)],
                    &[higher],
                ]
                .concat(),
                None => self.literals[position(bound)..].to_vec(),
            };
            writer.any(&ways)
        } else {
            weight_rule(bound, &self.positive_terms(writer), writer)
        };
        self.thresholds.insert(bound, literal);
        literal
    }

    fn saturate(&mut self, allowed: &[Interval], writer: &mut Writer) -> Literal {
        let mut saturation = Saturation {
            aggregate: writer.atom(),
            twins: HashMap::new(),
        };
        let absent: Vec<_> = self
            .tally
            .items
            .iter()
            .map(|item| self.absence(item, &mut saturation, writer))
            .collect();
        let terms = |sign: i128| -> Vec<_> {
            let items = self
                .tally
                .items
                .iter()
                .zip(self.literals.iter().zip(&absent));
            let term = |(item, (&present, &absent)): (&Item<'_>, (&Literal, &Literal))| Weighted {
                literal: if item.weight * sign > 0 {
                    present
                } else {
                    absent
                },
                weight: item.weight.abs() as i64,
            };
            items.map(term).collect()
        };
        let (least, greatest) = self.tally.range;
        for &(low, high) in allowed {
            let mut body = Vec::new();
            if self.has_ranks() {
                let position = |rank| self.tally.items.partition_point(|item| item.weight < rank);
                body.extend((low > least).then(|| writer.any(&self.literals[position(low)..])));
                body.extend(&absent[position(high + 1)..]);
            } else {
                body.extend((low > least).then(|| weight_rule(low - least, &terms(1), writer)));
                body.extend(
                    (high < greatest).then(|| weight_rule(greatest - high, &terms(-1), writer)),
                );
            }
            writer.rule(&[saturation.aggregate], &body);
        }
        saturation.aggregate.positive()
    }

    /// The literal that says that each condition of an item has a part that fails in the subset.
    fn absence(
        &self,
        item: &Item<'_>,
        saturation: &mut Saturation,
        writer: &mut Writer,
    ) -> Literal {
        let mut failures = Vec::new();
        for entry in item.entries {
            let failure = |&literal: &Literal| match literal.is_positive()
                && self.recursive.contains(&literal.atom())
            {
                true => saturation.twin(literal.atom(), writer),
                false => writer.not(literal, false),
            };
            let ways: Vec<_> = self
                .tally
                .gathered
                .condition(entry)
                .iter()
                .map(failure)
                .collect();
            failures.push(writer.any(&ways));
        }
        writer.all(&failures)
    }
}

impl Saturation {
    fn twin(&mut self, atom: Atom, writer: &mut Writer) -> Literal {
        *self.twins.entry(atom).or_insert_with(|| {
            let (twin, holds) = (writer.atom(), writer.not(self.aggregate.negative(), false));
            writer.rule(&[twin], &[atom.negative()]);
            writer.rule(&[twin], &[self.aggregate.positive()]);
            writer.rule(&[atom, twin], &[holds]);
            twin.positive()
        })
    }
}

fn weight_rule(bound: i128, terms: &[Weighted], writer: &mut Writer) -> Literal {
    let atom = writer.atom();
    let body = Body::Sum {
        bound: bound as i64,
        terms,
    };
    writer.add(
        Statement::Rule {
            head: Head::Disjunction(&[atom]),
            body,
        },
        3 * terms.len(),
    );
    atom.positive()
}

/// `not truth`.
pub fn negation(truth: Truth, settled: bool, writer: &mut Writer) -> Truth {
    match truth.as_deref() {
        None => Some(Vec::new()),
        Some([]) => None,
        Some(conjunction) => {
            let literal = writer.all(conjunction);
            Some(vec![writer.not(literal, settled)])
        }
    }
}
