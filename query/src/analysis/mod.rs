//! What can be known of a program before it runs: which predicates are open or recursive, and which
//! checks every model must pass.

mod descent;
mod early;
mod graph;
mod odd_loops;
mod order;

use cardinal_formats::{Diagnostic, Severity};
use hashbrown::HashSet;

use crate::Undefined;
use crate::program::{ClauseId, Literal, Rules, Signed};
use crate::term::{Flavour, Functor, Instruction, Store, Tag, Term};
use graph::Edge;

/// How many undefined predicates are reported.
const UNDEFINED_LIMIT: usize = 20;

/// Reports calls to predicates that have no clauses.
pub fn undefined(
    store: &Store,
    rules: &mut Rules,
    policy: Undefined,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    rules.cover(store.symbols.count());
    let severity = match policy {
        Undefined::Fail => return Ok(Vec::new()),
        Undefined::Warn => Severity::Warning,
        Undefined::Refuse => Severity::Error,
    };
    let mut seen = HashSet::new();
    let calls = rules.clauses.iter().flat_map(|clause| {
        let callees = rules.literals[clause.body.range()]
            .iter()
            .filter_map(|literal| literal.callee);
        callees.map(|callee| (callee, clause.place))
    });
    let missing = calls.filter(|&(callee, _)| {
        !callee.is_builtin() && rules.predicate(callee).clauses.is_empty() && seen.insert(callee)
    });
    let mut reports = missing.take(UNDEFINED_LIMIT).map(|(callee, place)| {
        let cause = format!(
            "{} has no clauses, so it is false",
            store.symbols.indicator(callee)
        );
        let hint = similar(store, rules, callee)
            .map(|other| format!("did you mean {}?", store.symbols.indicator(other)));
        rules.locate(
            hint.into_iter()
                .fold(Diagnostic::new(severity, cause), Diagnostic::with_hint),
            place,
        )
    });
    match severity {
        Severity::Error => reports.next().map_or(Ok(Vec::new()), Err),
        _ => Ok(reports.collect()),
    }
}

fn functors(rules: &Rules) -> impl Iterator<Item = Functor> + use<> {
    (0..rules.predicates.len() as u32).map(Functor)
}

/// A defined predicate that differs in arity, or by one letter.
fn similar(store: &Store, rules: &Rules, wanted: Functor) -> Option<Functor> {
    let symbols = &store.symbols;
    let name = symbols.name(wanted);
    functors(rules).find(|&other| {
        let close = || {
            name.len() > 3
                && symbols.arity(other) == symbols.arity(wanted)
                && strsim::osa_distance(name, symbols.name(other)) == 1
        };
        !rules.predicate(other).clauses.is_empty()
            && symbols.flavour(other) == symbols.flavour(wanted)
            && (name == symbols.name(other) || close())
    })
}

/// Adds the checks that no denial states: those of odd loops and of classical negation.
pub fn add_checks(store: &mut Store, rules: &mut Rules) {
    rules.cover(store.symbols.count());
    let calls = call_graph(store, rules);
    for id in odd_loops::suspects(store, rules, &calls) {
        let (head, mut body) = rules.instance(store, id);
        if !body.contains(&Signed::negative(head)) {
            body.push(Signed::negative(head));
        }
        rules.deny(store, &body, rules.clause(id).place);
    }
    for negative in functors(rules) {
        if store.symbols.flavour(negative) == Flavour::Classical {
            let positive = store.symbols.complement(negative);
            rules.cover(store.symbols.count());
            if !excludes(store, rules, negative, positive)
                && !excludes(store, rules, positive, negative)
            {
                let arguments: Vec<Term> = (0..store.symbols.arity(negative))
                    .map(|_| store.fresh(Tag::Variable))
                    .collect();
                let both = [negative, positive]
                    .map(|functor| Signed::positive(store.make(functor, &arguments)));
                rules.deny(
                    store,
                    &both,
                    rules.clause(rules.predicate(negative).clauses[0]).place,
                );
            }
        }
    }
    rules.cover(store.symbols.count());
}

/// Whether each clause of `one` requires that `other` is false of the same arguments.
fn excludes(store: &mut Store, rules: &Rules, one: Functor, other: Functor) -> bool {
    rules.predicate(one).clauses.iter().all(|&id| {
        let (head, body) = rules.instance(store, id);
        let complement = store.rename(head, other);
        body.iter()
            .any(|literal| literal.negated && store.identical(literal.term, complement))
    })
}

/// Whether a literal depends on its callee being false anywhere, as `findall` does too.
fn is_negative(literal: &Literal) -> bool {
    literal.negated || literal.functor == Functor::FINDALL
}

/// The calls between functors. `call/1` calls every predicate that is written as a term somewhere.
fn call_graph(store: &Store, rules: &Rules) -> Vec<Vec<Edge>> {
    let mut edges = vec![Vec::new(); rules.predicates.len()];
    for clause in &rules.clauses {
        for literal in &rules.literals[clause.body.range()] {
            let edge = |callee: Functor| Edge {
                to: callee.index(),
                negative: is_negative(literal),
            };
            edges[clause.functor.index()].extend(literal.callee.map(edge));
        }
    }
    if rules
        .literals
        .iter()
        .any(|literal| literal.functor == Functor::CALL)
    {
        let written = written_as_terms(store, rules);
        let negates = [Functor::NOT, Functor::FINDALL]
            .iter()
            .any(|functor| written[functor.index()]);
        for functor in
            functors(rules).filter(|&functor| !rules.predicate(functor).clauses.is_empty())
        {
            let symbols = &store.symbols;
            let plain = symbols.find(
                symbols.name(functor),
                symbols.arity(functor),
                Flavour::Plain,
            );
            if plain.is_some_and(|plain| written[plain.index()]) {
                let signs = [false, true]
                    .into_iter()
                    .filter(|&negative| negates || !negative);
                edges[Functor::CALL.index()].extend(signs.map(|negative| Edge {
                    to: functor.index(),
                    negative,
                }));
            }
        }
    }
    edges
}

/// For each functor, whether it occurs within an argument.
fn written_as_terms(store: &Store, rules: &Rules) -> Vec<bool> {
    let (mut written, mut ground) = (vec![false; rules.predicates.len()], Vec::new());
    let heads = rules.clauses.iter().map(|clause| clause.head);
    for span in heads.chain(rules.literals.iter().map(|literal| literal.code)) {
        for (position, instruction) in rules.code(span).iter().enumerate() {
            match *instruction {
                Instruction::Constant(term) if position == 0 => {
                    ground.extend(store.arguments(term))
                }
                Instruction::Constant(term) => ground.push(term),
                Instruction::Structure { functor, .. } => written[functor.index()] |= position > 0,
                Instruction::Slot(_) => {}
            }
        }
    }
    while let Some(term) = ground.pop() {
        if let Some(functor) = store.functor(term) {
            written[functor.index()] = true;
            ground.extend(store.arguments(term));
        }
    }
    written
}

/// Fills in what the engine needs to know of each predicate.
pub fn prepare(store: &mut Store, rules: &mut Rules, query: ClauseId) {
    let calls = call_graph(store, rules);
    let (found, component) = graph::components(&calls, |_| true);
    for (index, members) in found.iter().enumerate() {
        let (mut is_open, mut is_deep) = (false, false);
        for edge in members.iter().flat_map(|&member| &calls[member]) {
            let (callee, inner) = (&mut rules.predicates[edge.to], component[edge.to] == index);
            callee.is_choice |= inner && edge.negative;
            is_open |= callee.is_open || (inner && edge.negative);
            is_deep |= callee.is_deep || inner;
        }
        // Under `not call(G)` the atom that is negated is G.
        let negates_call =
            component[Functor::CALL.index()] == index && rules.predicate(Functor::CALL).is_choice;
        for &member in members {
            let predicate = &mut rules.predicates[member];
            (predicate.is_open, predicate.is_deep) = (is_open, is_deep);
            predicate.is_choice |= negates_call;
        }
    }
    let (_, component) = graph::components(&calls, |edge| !edge.negative);
    for (index, predicate) in rules.predicates.iter_mut().enumerate() {
        predicate.component = component[index] as u32;
        predicate.is_recursive = calls[index]
            .iter()
            .any(|edge| !edge.negative && component[edge.to] == component[index]);
    }
    order::bind_before_negating(rules);
    early::add_triggers(store, rules, &calls, query);
}
