//! Chooses the order of a join, by a model of its cost.
//!
//! Tests and equations are placed as soon as they can be, so the only choice is the order of the
//! generators. That is made greedily; for a costly join, once from each first generator. Costs
//! count the steps of a scan, and sizes follow the usual assumption of independent columns.

use super::estimate::{Estimate, Statistics};
use crate::rule::{Head, Literal, Rule, Sign};
use crate::store::{Store, Symbol};
use crate::term::{Binary, Comparison, Term, Variable, variables_of};

const LOOKUP_COST: f64 = 3.0;
const INDEXING_COST: f64 = 5.0;
/// The guess for a range whose ends are not known.
const RANGE_SIZE: f64 = 100.0;
/// In a longer body, a generator is judged without the tests that it enables.
const LOOKAHEAD_LIMIT: usize = 40;

/// About what it costs to try every first generator of a body of this length. A join that is
/// cheaper than that is not worth the planning.
pub fn planning_cost(literals: usize) -> f64 {
    1000.0 + 10.0 * (literals as f64).powi(3)
}

/// A literal, with what is known of its size.
#[derive(Clone, Debug)]
pub struct Part {
    pub literal: Literal,
    pub variables: Vec<Variable>,
    pub estimate: Estimate,
    /// Whether it may stay in the ground rule, so that instances which differ in it all count.
    pub is_conditional: bool,
}

/// The parts of a rule's body.
pub fn parts_of(rule: &Rule, store: &Store, statistics: &mut Statistics) -> Vec<Part> {
    let has_choice = rule.body.len() > 1 && rule.variables.len() > rule.given;
    let part = |literal: &Literal| Part {
        literal: literal.clone(),
        variables: variables_of(literal.terms()),
        estimate: match literal.positive_atom() {
            Some(atom) if has_choice => statistics.estimate(atom, store),
            _ => Estimate::default(),
        },
        is_conditional: is_conditional(literal, &rule.head, store),
    };
    rule.body.iter().map(part).collect()
}

fn is_conditional(literal: &Literal, head: &Head, store: &Store) -> bool {
    let Literal::Atom { atom, sign, open } = literal else {
        return false;
    };
    head.effect.needs_conditions()
        && (*open && *sign != Sign::Positive || !store.relation(atom.predicate).has_only_facts())
}

/// A join to be ordered.
pub struct Problem<'a> {
    parts: &'a [Part],
    given: usize,
    /// For each variable, whether instances that differ in it are all wanted.
    wanted: Vec<bool>,
    /// Whether the plan will run often enough for its indexes to cost nothing.
    is_reused: bool,
}

/// A join, as far as it has been ordered.
#[derive(Clone, Debug)]
pub struct Order {
    /// Positions in the body.
    pub sequence: Vec<usize>,
    pub cost: f64,
    pub rows: f64,
    /// How many values each variable takes; 0 while it is unbound.
    pub distinct: Vec<f64>,
    waiting: Vec<usize>,
}

impl Order {
    fn is_bound(&self, variable: Variable) -> bool {
        self.distinct[variable.index()] > 0.0
    }

    fn score(&self) -> f64 {
        self.cost + LOOKUP_COST * self.rows
    }
}

impl<'a> Problem<'a> {
    /// The join of some parts of a rule, of which the `outputs` are read.
    pub fn new(parts: &'a [Part], rule: &Rule, outputs: &[Variable]) -> Self {
        let mut wanted = vec![false; rule.variables.len()];
        let conditional = parts.iter().filter(|part| part.is_conditional);
        for variable in conditional.flat_map(|part| &part.variables).chain(outputs) {
            wanted[variable.index()] = true;
        }
        Self {
            parts,
            given: rule.given,
            wanted,
            is_reused: rule.given > 0,
        }
    }

    /// The best order found, starting with this part if one is named. It is `None` if the parts
    /// do not bind all their variables.
    pub fn solve(mut self, first: Option<usize>) -> Option<Order> {
        let mut start = Order {
            sequence: Vec::with_capacity(self.parts.len()),
            cost: 0.0,
            rows: 1.0,
            distinct: vec![0.0; self.wanted.len()],
            waiting: (0..self.parts.len()).collect(),
        };
        start.distinct[..self.given].fill(1.0);
        self.settle(&mut start);
        if let Some(first) = first {
            self.is_reused = true;
            if start.waiting.contains(&first) {
                self.generate(&mut start, first);
            }
            return self.complete(start);
        }
        let greedy = self.complete(start.clone())?;
        if greedy.cost < planning_cost(self.parts.len()) && !self.is_reused
            || self.parts.len() > LOOKAHEAD_LIMIT
        {
            return Some(greedy);
        }
        let others = self.generators(&start).filter_map(|first| {
            let mut order = start.clone();
            self.generate(&mut order, first);
            self.complete(order)
        });
        [greedy]
            .into_iter()
            .chain(others)
            .min_by(|a, b| a.score().total_cmp(&b.score()))
    }

    fn generators<'b>(&'b self, order: &'b Order) -> impl Iterator<Item = usize> + 'b {
        let is_ready = |position: &usize| {
            self.parts[*position]
                .literal
                .is_ready(&|variable| order.is_bound(variable), true)
        };
        order.waiting.iter().copied().filter(is_ready)
    }

    fn complete(&self, mut order: Order) -> Option<Order> {
        while !order.waiting.is_empty() {
            let score = |position: usize| {
                if self.parts.len() > LOOKAHEAD_LIMIT || order.waiting.len() == 1 {
                    return (self.fanout(&order, position), position);
                }
                let mut next = order.clone();
                self.generate(&mut next, position);
                (next.score(), position)
            };
            let (_, best) = self
                .generators(&order)
                .map(score)
                .min_by(|a, b| a.0.total_cmp(&b.0))?;
            self.generate(&mut order, best);
        }
        Some(order)
    }

    /// Places a generator, and all that it enables.
    fn generate(&self, order: &mut Order, position: usize) {
        let (rows, placed) = (order.rows, order.sequence.len());
        let was_bound: Vec<bool> = order.distinct.iter().map(|&values| values > 0.0).collect();
        let part = &self.parts[position];
        let fanout = self.fanout(order, position);
        if !self.is_reused
            && part
                .variables
                .iter()
                .any(|&variable| order.is_bound(variable))
        {
            order.cost += INDEXING_COST * part.estimate.rows;
        }
        order.cost += rows * (LOOKUP_COST + fanout);
        order.rows = (rows * fanout).min(1e60);
        self.bind(order, position, fanout);
        self.settle(order);
        // If nothing later reads what was bound here, the join takes the first match alone.
        let is_read = |variable: &Variable| {
            self.wanted[variable.index()]
                || order
                    .waiting
                    .iter()
                    .any(|&later| self.parts[later].variables.contains(variable))
        };
        let mut bound_here = order.sequence[placed..]
            .iter()
            .flat_map(|&position| &self.parts[position].variables);
        if !bound_here.any(|variable| !was_bound[variable.index()] && is_read(variable)) {
            order.rows = order.rows.min(rows);
        }
    }

    fn bind(&self, order: &mut Order, position: usize, otherwise: f64) {
        let part = &self.parts[position];
        for &(variable, values) in &part.estimate.distinct {
            let known = &mut order.distinct[variable.index()];
            *known = if *known > 0.0 {
                known.min(values)
            } else {
                values
            };
        }
        for variable in &part.variables {
            let known = &mut order.distinct[variable.index()];
            *known = if *known > 0.0 { *known } else { otherwise }
                .min(order.rows)
                .max(1.0);
        }
        order.waiting.retain(|&waiting| waiting != position);
        order.sequence.push(position);
    }

    /// Places every test and equation that is ready. Tests come first, so that they can keep
    /// arithmetic from values on which it would overflow.
    fn settle(&self, order: &mut Order) {
        loop {
            let is_test = |position: &usize| {
                self.parts[*position]
                    .variables
                    .iter()
                    .all(|&variable| order.is_bound(variable))
            };
            let (mut tests, waiting): (Vec<_>, Vec<_>) =
                order.waiting.iter().copied().partition(is_test);
            order.waiting = waiting;
            tests.sort_by_key(|&position| test_rank(&self.parts[position].literal));
            for position in tests {
                let is_atom = matches!(self.parts[position].literal, Literal::Atom { .. });
                order.cost += order.rows * if is_atom { LOOKUP_COST } else { 1.0 };
                order.rows *= self.selectivity(order, position);
                order.sequence.push(position);
            }
            let is_equation =
                |position: &usize| matches!(self.parts[*position].literal, Literal::Compare(..));
            let Some(equation) = self.generators(order).find(is_equation) else {
                return;
            };
            let sources = self.parts[equation]
                .variables
                .iter()
                .map(|variable| order.distinct[variable.index()]);
            order.cost += order.rows;
            self.bind(order, equation, sources.sum());
        }
    }

    /// The share of instances that pass a test.
    fn selectivity(&self, order: &Order, position: usize) -> f64 {
        let part = &self.parts[position];
        match &part.literal {
            Literal::Compare(Comparison::Equal, _) => 0.05,
            Literal::Compare(Comparison::NotEqual, _) => 0.9,
            Literal::Compare(..) | Literal::Range(..) => 0.5,
            Literal::Atom {
                sign: Sign::Positive,
                ..
            } => {
                let values = part
                    .estimate
                    .distinct
                    .iter()
                    .map(|&(variable, own)| own.max(order.distinct[variable.index()]));
                (part.estimate.rows / values.product::<f64>()).clamp(0.05, 1.0)
            }
            Literal::Atom { .. } if part.is_conditional => 1.0,
            Literal::Atom { .. } => 0.7,
        }
    }

    /// How many matches a generator has for each instance so far.
    fn fanout(&self, order: &Order, position: usize) -> f64 {
        let part = &self.parts[position];
        if let Literal::Range([_, low, high], _) = &part.literal {
            return range_size(low, high);
        }
        let (mut keys, mut present) = (1.0, 1.0_f64);
        for &(variable, own) in part
            .estimate
            .distinct
            .iter()
            .filter(|(variable, _)| order.is_bound(*variable))
        {
            keys *= own;
            present *= (own / order.distinct[variable.index()]).min(1.0);
        }
        let rows = part.estimate.rows;
        (rows / keys).max(rows.min(1.0)) * present.max(0.01)
    }
}

/// Plain comparisons are cheapest, and arithmetic is safest after the atoms that guard it.
fn test_rank(literal: &Literal) -> u8 {
    let may_overflow =
        |term: &Term| matches!(term, Term::Binary(Binary::Multiply | Binary::Power, ..));
    match literal {
        _ if literal.terms().iter().any(|term| term.any(&may_overflow)) => 2,
        Literal::Atom { .. } => 1,
        _ => 0,
    }
}

/// The size of `3..9` or of `X-1..X+1`.
fn range_size(low: &Term, high: &Term) -> f64 {
    fn split(term: &Term) -> Option<(Option<Variable>, f64)> {
        match term {
            Term::Value(value) => Some((
                None,
                Symbol::as_narrow(*value).map_or(1e12, |value| value as f64),
            )),
            Term::Variable(variable) => Some((Some(*variable), 0.0)),
            Term::Binary(binary @ (Binary::Add | Binary::Subtract), operands, _) => {
                let ((variable, left), (None, right)) =
                    (split(&operands[0])?, split(&operands[1])?)
                else {
                    return None;
                };
                Some((
                    variable,
                    if *binary == Binary::Add {
                        left + right
                    } else {
                        left - right
                    },
                ))
            }
            _ => None,
        }
    }
    match (split(low), split(high)) {
        (Some((a, low)), Some((b, high))) if a == b => (high - low + 1.0).abs().max(1.0),
        _ => RANGE_SIZE,
    }
}
