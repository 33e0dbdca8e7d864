//! Lists, for each open predicate, the denials to try as soon as one of its atoms is decided.

use super::graph::Edge;
use crate::program::{ClauseId, Rules};
use crate::term::{Functor, Store};

/// How many unfolded forms one denial may get.
const UNFOLDING_LIMIT: usize = 32;

pub fn add_triggers(store: &mut Store, rules: &mut Rules, calls: &[Vec<Edge>], query: ClauseId) {
    let mut reached = vec![false; calls.len()];
    let mut pending = vec![rules.clause(query).functor.index()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            pending.extend(calls[node].iter().map(|edge| edge.to));
        }
    }
    for check in rules.checks.clone() {
        let mut forms = vec![check.clause];
        let mut position = 0;
        while let Some(&id) = forms.get(position) {
            position += 1;
            if forms.len() < UNFOLDING_LIMIT {
                forms.extend(unfolded(store, rules, id, &reached));
            }
            for index in rules.clause(id).body.range() {
                let literal = rules.literals[index];
                let predicate = rules.predicate_mut(literal.functor);
                if predicate.is_open && !literal.functor.is_builtin() {
                    predicate.triggers[usize::from(literal.negated)].push((id, index as u32));
                }
            }
        }
    }
    rules.cover(store.symbols.count());
}

/// The denial with each clause of its first helper put for the call. A helper is an open predicate
/// that the goal never calls, so that its atoms would be decided only by the last check.
fn unfolded(store: &mut Store, rules: &mut Rules, id: ClauseId, reached: &[bool]) -> Vec<ClauseId> {
    let is_helper = |functor: Functor| {
        let predicate = rules.predicate(functor);
        predicate.is_open
            && !predicate.is_choice
            && !predicate.is_recursive
            && !reached[functor.index()]
            && predicate.clauses.len() <= UNFOLDING_LIMIT
    };
    let Some(position) = rules
        .body(id)
        .iter()
        .position(|literal| !literal.negated && is_helper(literal.functor))
    else {
        return Vec::new();
    };
    let mut forms = Vec::new();
    for clause in rules
        .predicate(rules.body(id)[position].functor)
        .clauses
        .clone()
    {
        let ((_, mut body), (head, inner)) =
            (rules.instance(store, id), rules.instance(store, clause));
        if store.unify(body[position].term, head) {
            body.splice(position..=position, inner);
            rules.define(store, "o_early", &[], &body, rules.clause(id).place);
            forms.push(ClauseId(rules.clauses.len() as u32 - 1));
        }
    }
    forms
}
