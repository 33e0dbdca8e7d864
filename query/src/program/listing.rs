//! The program as text, with its duals and checks.
//!
//! The engine does not keep dual rules: it refutes the clauses of a predicate directly, and each
//! dual rule written here is one way in which it can do so.

use std::fmt::Write;

use super::{ClauseId, Rules, Signed, variables_of};
use crate::term::{Flavour, Functor, Store, Tag, Term, Writer};

struct Listing<'a> {
    store: &'a mut Store,
    rules: &'a Rules,
    text: String,
}

pub fn write(store: &mut Store, rules: &Rules) -> String {
    let mut listing = Listing {
        store,
        rules,
        text: String::new(),
    };
    let mut functors: indexmap::IndexSet<Functor> =
        rules.clauses.iter().map(|clause| clause.functor).collect();
    functors.extend(rules.literals.iter().filter_map(|literal| literal.callee));
    functors.retain(|functor| !functor.is_builtin());
    let checks: hashbrown::HashSet<Functor> = rules
        .checks
        .iter()
        .flat_map(|check| [check.violated, rules.clause(check.clause).functor])
        .collect();
    functors.retain(|functor| !checks.contains(functor));

    listing.text.push_str("% Rules\n");
    for &id in functors
        .iter()
        .flat_map(|&functor| &rules.predicate(functor).clauses)
    {
        let (head, body) = rules.instance(listing.store, id);
        listing.rule(Signed::positive(head), &body);
    }
    listing.text.push_str("\n% Dual rules\n");
    for &functor in &functors {
        listing.dual(functor);
    }
    listing.text.push_str("\n% Consistency checks\n");
    listing.checks();
    listing.text
}

impl Listing<'_> {
    fn rule(&mut self, head: Signed, body: &[Signed]) {
        let mut writer = Writer::default();
        for (position, variable) in variables_of(self.store, &[&[head], body].concat())
            .into_iter()
            .enumerate()
        {
            writer.name(variable, &format!("V{}", position + 1));
        }
        writer.literal(self.store, head.term, head.negated, &mut self.text);
        for (position, literal) in body.iter().enumerate() {
            self.text
                .push_str(if position == 0 { " :- " } else { ", " });
            writer.literal(self.store, literal.term, literal.negated, &mut self.text);
        }
        _ = writeln!(self.text, ".");
    }

    fn hidden(&mut self, name: &str, arguments: &[Term]) -> Term {
        let functor = self
            .store
            .symbols
            .intern(name, arguments.len(), Flavour::Hidden);
        self.store.make(functor, arguments)
    }

    fn dual(&mut self, functor: Functor) {
        let symbols = &self.store.symbols;
        let sign = if symbols.flavour(functor) == Flavour::Classical {
            "neg_"
        } else {
            ""
        };
        let stem = format!("o_{sign}{}", symbols.name(functor).trim_start_matches("o_"));
        let arguments: Vec<Term> = (0..symbols.arity(functor))
            .map(|_| self.store.fresh(Tag::Variable))
            .collect();
        let clauses = &self.rules.predicate(functor).clauses;
        let names: Vec<String> = (1..=clauses.len())
            .map(|number| format!("{stem}_{number}"))
            .collect();
        let parts: Vec<Signed> = names
            .iter()
            .map(|name| Signed::negative(self.hidden(name, &arguments)))
            .collect();
        let atom = self.store.make(functor, &arguments);
        self.rule(Signed::negative(atom), &parts);
        for (name, &id) in names.iter().zip(clauses) {
            let body = self.flattened(id, &arguments);
            self.refutations(name, &arguments, &body);
        }
    }

    /// The body of a clause for these arguments, after equations for what its head requires.
    fn flattened(&mut self, id: ClauseId, arguments: &[Term]) -> Vec<Signed> {
        let (head, body) = self.rules.instance(self.store, id);
        let mut equations = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let pattern = self.store.argument(head, position);
            if pattern.is_variable() && !arguments.contains(&pattern) {
                self.store.bind(pattern, argument);
            } else {
                equations.push(Signed::positive(
                    self.store.make(Functor::UNIFY, &[argument, pattern]),
                ));
            }
        }
        [equations, body].concat()
    }

    /// Writes the rules for `not name(arguments)`: for all other variables, some literal is the
    /// first that fails.
    fn refutations(&mut self, name: &str, arguments: &[Term], body: &[Signed]) {
        let mut head = Signed::negative(self.hidden(name, arguments));
        let mut local = variables_of(self.store, body);
        local.retain(|variable| !arguments.contains(variable));
        if !local.is_empty() {
            let inner = self.hidden(name, &[arguments, &local].concat());
            let goal = self.store.make(Functor::NOT, &[inner]);
            let quantify = |goal, &variable| self.store.make(Functor::FORALL, &[variable, goal]);
            let quantified = local.iter().rev().fold(goal, quantify);
            self.rule(head, &[Signed::positive(quantified)]);
            head = Signed::negative(inner);
        }
        for (position, &literal) in body.iter().enumerate() {
            let opposite = match self.store.functor(literal.term) {
                Some(functor) if functor.is_constraint() && !literal.negated => {
                    Signed::positive(self.store.rename(literal.term, functor.opposite()))
                }
                _ => literal.flipped(),
            };
            self.rule(head, &[&body[..position], &[opposite]].concat());
        }
    }

    fn checks(&mut self) {
        let names: Vec<String> = (1..=self.rules.checks.len())
            .map(|number| format!("o_chk_{number}"))
            .collect();
        let all: Vec<Signed> = names
            .iter()
            .map(|name| Signed::negative(self.hidden(name, &[])))
            .collect();
        let head = self.hidden("o_nmr_check", &[]);
        self.rule(Signed::positive(head), &all);
        for (name, check) in names.iter().zip(&self.rules.checks) {
            let (_, body) = self.rules.instance(self.store, check.clause);
            self.refutations(name, &[], &body);
        }
    }
}
