//! Warns of predicates that are read but never derived, which are mostly misspelt.

use super::Lowering;
use crate::Language;
use crate::source::{Message, Warnings};
use crate::store::{Predicate, Signature};

impl Lowering<'_> {
    /// Warns at the first use of each such predicate.
    pub fn warn_of_underivable(&self, language: Language, warnings: &mut Warnings) {
        let is_derivable = |predicate: &Predicate| {
            self.derivable.contains(predicate) || self.store.relation(*predicate).len() > 0
        };
        let (known, unknown): (Vec<_>, Vec<_>) = self
            .store
            .named
            .iter()
            .partition(|(_, predicate)| is_derivable(predicate));
        for (&signature, predicate) in unknown {
            let Some(&span) = self.uses.get(predicate) else {
                continue;
            };
            warnings.once(span, || {
                let name = self.store.describe(signature);
                let (cause, otherwise) = match language {
                    Language::Asp => (
                        format!("no rule can derive {name}"),
                        format!("if that is meant, add `#defined {name}.`"),
                    ),
                    Language::PsPlus => (
                        format!("{name} is neither declared nor in the data"),
                        "it counts as an empty data predicate".to_owned(),
                    ),
                };
                let nearest =
                    self.nearest(signature, known.iter().map(|(signature, _)| **signature));
                let suggestion = nearest
                    .map(|nearest| format!("did you mean {}?", self.store.describe(nearest)));
                Message::at(span, cause).hint(suggestion.unwrap_or(otherwise))
            });
        }
    }

    /// The closest signature by name and then by arity, if a slip could lead from it to `wanted`.
    fn nearest(
        &self,
        wanted: Signature,
        known: impl Iterator<Item = Signature>,
    ) -> Option<Signature> {
        let name = self.store.symbols.name(wanted.functor);
        let distance = |other: Signature| {
            let other_name = self.store.symbols.name(other.functor);
            let allowed = (name.len().max(other_name.len()) + 1) / 3;
            (name.len().abs_diff(other_name.len()) <= allowed && name.len() < 200).then_some(())?;
            let edits = strsim::osa_distance(name, other_name);
            (edits <= allowed).then_some(((edits, wanted.arity.abs_diff(other.arity)), other))
        };
        let nearest = known
            .filter_map(distance)
            .min_by_key(|(distance, _)| *distance);
        nearest.map(|(_, signature)| signature)
    }
}
