//! Finds the rules that may lie on a loop through an odd number of negations.
//!
//! A partial model extends to a stable one if, in every instance of such a rule, it makes the body
//! false or the head true. Every odd loop has a negative call, so only the rules that make one need
//! the check. The graph joins rules, not predicates, and only where a literal unifies with a head.

use hashbrown::{HashMap, HashSet};

use super::descent;
use super::graph::{self, Edge};
use crate::program::{ClauseId, Literal, Rules};
use crate::term::{Functor, Store, Term};

/// The rules that need a consistency check, in program order.
pub fn suspects(store: &mut Store, rules: &Rules, calls: &[Vec<Edge>]) -> Vec<ClauseId> {
    let (odd, component) = graph::odd_components(calls);
    let mut groups: HashMap<usize, Vec<ClauseId>> = HashMap::new();
    for (index, clause) in rules.clauses.iter().enumerate() {
        if odd[clause.functor.index()] && !clause.body.is_empty() {
            groups
                .entry(component[clause.functor.index()])
                .or_default()
                .push(ClauseId(index as u32));
        }
    }
    let mut suspects = Vec::new();
    for (index, group) in groups {
        let inside = |functor: Functor| component[functor.index()] == index;
        if inside(Functor::CALL) {
            // A check on `call(G)` would range over all goals, so its loops are checked where they land.
            let called: HashSet<usize> = calls[Functor::CALL.index()]
                .iter()
                .map(|edge| edge.to)
                .collect();
            let closes = |literal: &Literal| {
                literal.negated && literal.functor != Functor::CALL && inside(literal.functor)
            };
            let is_suspect = |&id: &ClauseId| {
                called.contains(&rules.clause(id).functor.index())
                    || rules.body(id).iter().any(closes)
            };
            suspects.extend(group.into_iter().filter(is_suspect));
            continue;
        }
        let edges = rule_graph(store, rules, &group, inside);
        let (odd, part) = graph::odd_components(&edges);
        let closes = |&node: &usize| {
            odd[node]
                && edges[node]
                    .iter()
                    .any(|edge| edge.negative && part[edge.to] == part[node])
        };
        suspects.extend((0..group.len()).filter(closes).map(|node| group[node]));
    }
    suspects.sort_by_key(|id| id.0);
    suspects
}

/// The calls among the rules of one component that may be part of a loop of atoms.
fn rule_graph(
    store: &mut Store,
    rules: &Rules,
    group: &[ClauseId],
    inside: impl Fn(Functor) -> bool,
) -> Vec<Vec<Edge>> {
    let mut ground_heads: HashMap<Term, Vec<(usize, Term)>> = HashMap::new();
    // The heads of each predicate that have variables, and those that have none.
    let mut heads: HashMap<Functor, [Vec<(usize, Term)>; 2]> = HashMap::new();
    for (node, &id) in group.iter().enumerate() {
        let (head, _) = rules.instance(store, id);
        heads.entry(rules.clause(id).functor).or_default()[usize::from(head.is_interned())]
            .push((node, head));
        ground_heads.entry(head).or_default().push((node, head));
    }
    let descending = descent::descending_calls(store, rules, group, &inside);
    let mut edges = vec![Vec::new(); group.len()];
    for (node, &id) in group.iter().enumerate() {
        let (_, body) = rules.instance(store, id);
        let never =
            |functor: Functor| !functor.is_builtin() && rules.predicate(functor).clauses.is_empty();
        if rules
            .body(id)
            .iter()
            .any(|literal| !literal.negated && never(literal.functor))
        {
            continue;
        }
        for (position, (literal, call)) in rules.body(id).iter().zip(body).enumerate() {
            let Some([general, ground]) = heads.get(&literal.functor) else {
                continue;
            };
            if descending.contains(&(id, position)) {
                continue;
            }
            let ground = match call.term.is_interned() {
                true => ground_heads.get(&call.term).map_or(&[][..], Vec::as_slice),
                false => ground,
            };
            let matching = general
                .iter()
                .chain(ground)
                .filter(|(_, head)| store.unifiable(call.term, *head));
            edges[node].extend(matching.map(|&(to, _)| Edge {
                to,
                negative: literal.negated,
            }));
        }
    }
    edges
}
