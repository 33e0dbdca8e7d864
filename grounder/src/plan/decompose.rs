//! Splits a long rule into short ones, where that is expected to be much cheaper.
//!
//! Eliminating a variable joins the literals that hold it into a new predicate over the variables
//! that they share with the rest. A sequence of eliminations is a tree decomposition of the rule
//! (Morak and Woltran 2012). It is chosen greedily, and cut off where the cost is least.

use super::estimate::{Estimate, Statistics};
use super::order::{Order, Part, Problem, parts_of, planning_cost};
use crate::rule::{Atom, Effect, Head, Literal, Rule, Sign};
use crate::store::{Predicate, Store};
use crate::term::{Variable, variables_of};

/// What an instance costs beside its join: as a fact, and as a rule that the solver must carry.
const FACT_COST: f64 = 4.0;
pub const RULE_COST: f64 = 20.0;
/// Longer bodies are left alone, since planning them would be slow.
const BODY_LIMIT: usize = 24;

/// The body of a helper rule, and the variables of its head.
#[derive(Clone)]
struct Bag {
    parts: Vec<Part>,
    shared: Vec<Variable>,
}

/// A rule in the course of being split. The predicate of a helper is filled in at the end.
#[derive(Clone)]
struct Split {
    bags: Vec<Bag>,
    rest: Vec<Part>,
    cost_of_bags: f64,
    cost: f64,
}

struct Splitter<'a> {
    rule: &'a Rule,
    outputs: Vec<Variable>,
    /// The predicate that the first helper will get.
    first_helper: Predicate,
}

/// The helper rules in the order in which to run them, and then what is left of the rule.
pub fn decompose(rule: &Rule, store: &mut Store, statistics: &mut Statistics) -> Option<Vec<Rule>> {
    let (splitter, split) = best_split(rule, store, statistics)?;
    Some(splitter.rules(split, store))
}

/// What a rule is expected to cost, if [`decompose`] splits it.
pub fn cost_if_split(rule: &Rule, store: &Store, statistics: &mut Statistics) -> Option<f64> {
    best_split(rule, store, statistics).map(|(_, split)| split.cost)
}

fn best_split<'a>(
    rule: &'a Rule,
    store: &Store,
    statistics: &mut Statistics,
) -> Option<(Splitter<'a>, Split)> {
    let outputs = variables_of(rule.head.all_terms());
    let atoms = rule.body.iter().filter_map(Literal::positive_atom).count();
    if atoms < 2 || rule.body.len() > BODY_LIMIT || outputs.len() == rule.variables.len() {
        return None;
    }
    let splitter = Splitter {
        rule,
        outputs,
        first_helper: store.next_predicate(),
    };
    let rest = parts_of(rule, store, statistics);
    let (whole, _) = splitter
        .cost(&rest, &splitter.outputs)
        .filter(|&(cost, _)| cost > 10.0 * planning_cost(rest.len()))?;
    let mut split = Split {
        bags: Vec::new(),
        rest,
        cost_of_bags: 0.0,
        cost: whole,
    };
    let mut best = None;
    let mut least = 0.6 * whole;
    while let Some(next) = splitter.best_elimination(&split) {
        split = next;
        if split.cost < least {
            // Each further helper must earn its place too.
            least = 0.9 * split.cost;
            best = Some(split.clone());
        }
    }
    Some((splitter, best?))
}

impl Splitter<'_> {
    fn cost(&self, parts: &[Part], outputs: &[Variable]) -> Option<(f64, Order)> {
        let order = Problem::new(parts, self.rule, outputs).solve(None)?;
        let is_fact = !parts.iter().any(|part| part.is_conditional);
        Some((
            order.cost + order.rows * if is_fact { FACT_COST } else { RULE_COST },
            order,
        ))
    }

    fn best_elimination(&self, split: &Split) -> Option<Split> {
        let mut variables = variables_of(split.rest.iter().flat_map(|part| part.literal.terms()));
        variables.retain(|variable| !self.outputs.contains(variable));
        let splits = variables
            .into_iter()
            .filter_map(|variable| self.eliminate(split, variable));
        splits.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn eliminate(&self, split: &Split, variable: Variable) -> Option<Split> {
        let holders = split
            .rest
            .iter()
            .filter(|part| part.variables.contains(&variable));
        let covered = variables_of(holders.flat_map(|part| part.literal.terms()));
        // Literals that need no other variable come along, if they only make the helper smaller.
        let belongs = |part: &Part| {
            part.variables.contains(&variable)
                || !part.is_conditional
                    && !part.variables.is_empty()
                    && part.variables.iter().all(|other| covered.contains(other))
        };
        let (parts, mut rest): (Vec<_>, Vec<_>) = split.rest.iter().cloned().partition(belongs);
        if !rest
            .iter()
            .any(|part| matches!(part.literal, Literal::Atom { .. }))
        {
            return None;
        }
        let mut shared = covered;
        shared.retain(|other| {
            self.outputs.contains(other) || rest.iter().any(|part| part.variables.contains(other))
        });
        let (cost, order) = self.cost(&parts, &shared)?;
        let distinct: Vec<_> = shared
            .iter()
            .map(|&variable| (variable, order.distinct[variable.index()]))
            .collect();
        let rows = order
            .rows
            .min(distinct.iter().map(|(_, values)| values).product());
        rest.push(Part {
            literal: Literal::Atom {
                atom: Atom::over(self.first_helper.later(split.bags.len()), &shared),
                sign: Sign::Positive,
                open: parts.iter().any(|part| part.literal.is_recursive()),
            },
            variables: shared.clone(),
            estimate: Estimate { rows, distinct },
            is_conditional: parts.iter().any(|part| part.is_conditional),
        });
        let cost_of_bags = split.cost_of_bags + cost + FACT_COST * rows;
        Some(Split {
            cost: cost_of_bags + self.cost(&rest, &self.outputs)?.0,
            bags: [split.bags.clone(), vec![Bag { parts, shared }]].concat(),
            rest,
            cost_of_bags,
        })
    }

    fn rules(&self, split: Split, store: &mut Store) -> Vec<Rule> {
        let effect = if self.rule.head.effect.needs_conditions() {
            Effect::Derive
        } else {
            Effect::Collect
        };
        let body = |parts: Vec<Part>| parts.into_iter().map(|part| part.literal).collect();
        let helper = |bag: Bag| {
            let atom = Atom::over(store.auxiliary(bag.shared.len()), &bag.shared);
            self.rule
                .derived(&[], Head::of_atoms(effect, vec![atom]), body(bag.parts))
        };
        let mut rules: Vec<_> = split.bags.into_iter().map(helper).collect();
        rules.push(
            self.rule
                .derived(&[], self.rule.head.clone(), body(split.rest)),
        );
        rules
    }
}
