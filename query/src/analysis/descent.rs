//! Finds recursive calls that lie on no loop of atoms, because some argument only ever shrinks.
//!
//! `even(s(X)) :- not even(X).` and rules that step back in time recurse through negation, yet no
//! atom depends on itself. Their consistency check would range over infinitely many instances.

use hashbrown::{HashMap, HashSet};

use crate::arithmetic;
use crate::domain::{Constraint, Domain, Linear, Relation, Simplex};
use crate::number::Rational;
use crate::program::{ClauseId, Rules, Signed};
use crate::term::{Functor, Store, Term};

/// Larger components are not searched for a measure.
const RULE_LIMIT: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Unknown,
    NotLarger,
    Smaller,
}

struct Call {
    site: (ClauseId, usize),
    from: Functor,
    to: Functor,
    /// By argument of the head, then of the call.
    changes: Vec<Vec<Change>>,
}

/// The calls, as clause and position, on which a measure falls that no call of the group raises.
pub fn descending_calls(
    store: &mut Store,
    rules: &Rules,
    group: &[ClauseId],
    inside: &impl Fn(Functor) -> bool,
) -> HashSet<(ClauseId, usize)> {
    let mut descending = HashSet::new();
    if group.len() > RULE_LIMIT {
        return descending;
    }
    // Numbers may fall or rise; terms may only shrink.
    for direction in [1, -1].map(Rational::Small) {
        let calls: Vec<Call> = group
            .iter()
            .flat_map(|&id| calls_of(store, rules, id, inside, &direction))
            .collect();
        for start in 0..calls.first().map_or(0, |call| call.changes.len()) {
            let changes = measured(&calls, start).unwrap_or_default();
            let smaller = calls
                .iter()
                .zip(changes)
                .filter(|(_, change)| *change == Change::Smaller);
            descending.extend(smaller.map(|(call, _)| call.site));
        }
    }
    descending
}

/// Spreads a choice of argument from the first predicate to the others, and gives each call's change.
fn measured(calls: &[Call], start: usize) -> Option<Vec<Change>> {
    let mut measure: HashMap<Functor, usize> = HashMap::from([(calls[0].from, start)]);
    let mut pending = vec![calls[0].from];
    while let Some(from) = pending.pop() {
        for call in calls.iter().filter(|call| call.from == from) {
            if !measure.contains_key(&call.to) {
                let changes = &call.changes[measure[&from]];
                measure.insert(
                    call.to,
                    (0..changes.len()).max_by_key(|&position| changes[position])?,
                );
                pending.push(call.to);
            }
        }
    }
    let change =
        |call: &Call| Some(call.changes[*measure.get(&call.from)?][*measure.get(&call.to)?]);
    calls
        .iter()
        .map(|call| change(call).filter(|&change| change != Change::Unknown))
        .collect()
}

fn calls_of(
    store: &mut Store,
    rules: &Rules,
    id: ClauseId,
    inside: &impl Fn(Functor) -> bool,
    direction: &Rational,
) -> Vec<Call> {
    let (head, body) = rules.instance(store, id);
    let mut facts = Facts::of(store, &body);
    let mut calls = Vec::new();
    for (position, (literal, call)) in rules.body(id).iter().zip(&body).enumerate() {
        if inside(literal.functor) {
            let (before, after) = (
                store.arguments(head).to_vec(),
                store.arguments(call.term).to_vec(),
            );
            let row = |&old: &Term| {
                after
                    .iter()
                    .map(|&new| facts.change(store, old, new, direction))
                    .collect()
            };
            let changes = before.iter().map(row).collect();
            calls.push(Call {
                site: (id, position),
                from: rules.clause(id).functor,
                to: literal.functor,
                changes,
            });
        }
    }
    calls
}

/// What the comparisons of a body say about its variables.
#[derive(Default)]
struct Facts {
    simplex: Simplex,
    names: HashMap<crate::domain::Unknown, crate::domain::Unknown>,
}

impl Facts {
    fn of(store: &Store, body: &[Signed]) -> Self {
        let mut facts = Self::default();
        for literal in body.iter().filter(|literal| !literal.negated) {
            if let Some(functor) = store
                .functor(literal.term)
                .filter(|functor| functor.is_comparison())
                && let Ok(difference) = arithmetic::difference(store, literal.term)
                && let Some(constraint) =
                    arithmetic::constraint(functor, facts.renamed(&difference))
                && !facts.simplex.post(&constraint)
            {
                return Self::default();
            }
        }
        facts
    }

    fn renamed(&mut self, expression: &Linear) -> Linear {
        expression.renamed(|unknown| {
            *self
                .names
                .entry(unknown)
                .or_insert_with(|| self.simplex.fresh())
        })
    }

    fn change(&mut self, store: &mut Store, old: Term, new: Term, direction: &Rational) -> Change {
        if store.identical(old, new) {
            return Change::NotLarger;
        }
        if new.is_variable() && store.any_subterm(old, |_, inner| inner == new) {
            return Change::Smaller;
        }
        let comparison = store.make(Functor::LESS, &[new, old]);
        let growth = arithmetic::difference(store, comparison)
            .ok()
            .filter(|_| !old.is_compound() && !new.is_compound());
        let Some(growth) = growth else {
            return Change::Unknown;
        };
        let expression = self.renamed(&growth.scaled(direction));
        let levels = [
            (Relation::Less, Change::Smaller),
            (Relation::AtMost, Change::NotLarger),
        ];
        let entailed = |&(relation, _): &_| {
            self.simplex.entails(&Constraint {
                expression: expression.clone(),
                relation,
            })
        };
        levels
            .into_iter()
            .find(entailed)
            .map_or(Change::Unknown, |(_, change)| change)
    }
}
