//! Puts constraints aside while the rest is grounded, and hands them to a matcher at the end.

use super::Engine;
use super::dependency::{Component, Unit};
use crate::lazy::Builder;
use crate::rule::Literal;
use crate::source::Outcome;
use crate::store::Predicate;

impl Engine {
    /// Takes a component if it is a constraint that is to stay ungrounded.
    pub(super) fn defer(&mut self, component: &Component) -> bool {
        let [Unit::Rule(rule)] = &component.units[..] else {
            return false;
        };
        let Some(span) = self.progress.origins[rule.origin.0 as usize].span else {
            return false;
        };
        let atoms = self.writer.atoms();
        let is_wanted = (self.deferred).wants(rule, atoms, &self.store, &mut self.statistics);
        if is_wanted {
            self.deferred.constraints.push((rule.clone(), span));
        }
        is_wanted
    }

    /// Compiles the constraints that were put aside. Every relation must be complete.
    pub(super) fn compile_deferred(&mut self) -> Outcome {
        let mut builder = Builder::new(self.deferred.laziness);
        for constraint in std::mem::take(&mut self.deferred.constraints) {
            self.enter(Some(constraint.0.origin));
            for literal in &constraint.0.body {
                if let Literal::Atom { atom, .. } = literal {
                    self.describe(atom.predicate, &mut builder);
                }
            }
            let (store, statistics) = (&mut self.store, &mut self.statistics);
            builder.add(constraint, store, statistics, &self.control)?;
        }
        if let Some(last) = builder.last_atom() {
            // A program has no atom past the last that it mentions.
            self.writer.constraint(&[last, !last]);
            self.deferred.compiled = Some(builder);
        }
        Ok(())
    }

    fn describe(&mut self, predicate: Predicate, builder: &mut Builder) {
        if builder.knows(predicate) {
            return;
        }
        let (relation, mut body) = (self.store.relation(predicate), Vec::new());
        let literal = |row| {
            body.clear();
            self.writer.expand(relation.status(row), &mut body);
            (!body.is_empty()).then(|| self.writer.all(&body))
        };
        builder.describe(predicate, (0..relation.len()).map(literal));
    }
}
