//! Decides which constraints are left ungrounded.

use super::Builder;
use crate::plan::{Problem, RULE_COST, Statistics, cost_if_split, parts_of};
use crate::rule::{Effect, Literal, Rule};
use crate::source::Span;
use crate::store::Store;

/// A constraint needs a join for each pair of its literals that can be false.
const CONDITION_LIMIT: usize = 16;
const BODY_LIMIT: usize = 48;
/// A matcher costs something for every atom that it follows, so a large constraint has at least
/// this many instances for each.
const INSTANCES_PER_ROW: f64 = 8.0;

/// Which constraints to leave ungrounded. One without variables, or with fewer than two literals
/// that can be false, is always grounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Laziness {
    /// None.
    #[default]
    Never,
    /// Those that are expected to have this many instances, and to outweigh the program.
    From(u64),
    /// All.
    Always,
}

/// The constraints that have been put aside.
#[derive(Debug, Default)]
pub struct Deferred {
    pub laziness: Laziness,
    pub constraints: Vec<(Rule, Span)>,
    /// The same, once they are compiled.
    pub compiled: Option<Builder>,
}

impl Deferred {
    /// Whether to put a rule aside, when the program has this many atoms so far.
    pub fn wants(
        &self,
        rule: &Rule,
        atoms: u32,
        store: &Store,
        statistics: &mut Statistics,
    ) -> bool {
        if self.laziness == Laziness::Never || !is_eligible(rule, store) {
            return false;
        }
        let Laziness::From(least) = self.laziness else {
            return true;
        };
        let rows: f64 = conditions(rule, store).map(f64::from).sum();
        let least = (least as f64)
            .max(INSTANCES_PER_ROW * rows)
            .max(atoms.into());
        if most_instances(rule, store) < least {
            return false;
        }
        let parts = parts_of(rule, store, statistics);
        let whole = Problem::new(&parts, rule, &[]).solve(None);
        // A constraint that the grounder can split into small ones is better off so.
        whole.is_some_and(|whole| whole.rows >= least)
            && cost_if_split(rule, store, statistics).is_none_or(|cost| cost >= RULE_COST * least)
    }
}

fn is_eligible(rule: &Rule, store: &Store) -> bool {
    let is_empty = |literal: &Literal| {
        (literal.positive_atom()).is_some_and(|atom| store.relation(atom.predicate).len() == 0)
    };
    rule.head.effect == Effect::Derive
        && rule.head.atoms.is_empty()
        && !rule.variables.is_empty()
        && rule.body.len() <= BODY_LIMIT
        && (2..=CONDITION_LIMIT).contains(&conditions(rule, store).count())
        && !(rule.body.iter()).any(|literal| literal.is_open() || is_empty(literal))
}

/// The size of the relation of each literal that can be false.
fn conditions(rule: &Rule, store: &Store) -> impl Iterator<Item = u32> {
    let relations = rule.body.iter().filter_map(|literal| match literal {
        Literal::Atom { atom, .. } => Some(store.relation(atom.predicate)),
        _ => None,
    });
    let uncertain = relations.filter(|relation| !relation.has_only_facts());
    uncertain.map(|relation| relation.len())
}

/// A bound that needs no planning.
fn most_instances(rule: &Rule, store: &Store) -> f64 {
    let size = |literal: &Literal| match (literal, literal.positive_atom()) {
        (Literal::Range(..), _) => f64::INFINITY,
        (_, Some(atom)) => store.relation(atom.predicate).len().into(),
        _ => 1.0,
    };
    rule.body.iter().map(size).product()
}
