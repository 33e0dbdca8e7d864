//! Writes what is only complete at the end: costs, names and shown terms.

use super::Engine;
use crate::join::poll;
use crate::source::{Message, Outcome};
use crate::store::{Printer, Signature, TEXT_LIMIT};
use cardinal_formats::{Literal, Output, OutputKind, Statement, Weighted};
use hashbrown::HashSet;
use std::collections::BTreeMap;

fn too_long() -> Message {
    Message::general(format!(
        "the text of a shown term is longer than {} MiB",
        TEXT_LIMIT >> 20
    ))
}

impl Engine {
    /// Writes a minimize statement for each priority.
    pub fn write_costs(&mut self) -> Outcome {
        self.costs.finish();
        let mut levels: BTreeMap<i64, Vec<Weighted>> = BTreeMap::new();
        for (tuple, entries) in self.costs.tuples() {
            poll(&self.control)?;
            let [weight, priority] =
                [0, 1].map(|position| self.store.symbols.as_integer(tuple[position]).unwrap_or(0));
            let literal = match entries {
                [] => self.writer.all(&[]),
                _ => self.costs.literal(entries, &mut self.writer),
            };
            levels
                .entry(priority)
                .or_default()
                .push(Weighted { literal, weight });
        }
        for (&priority, terms) in &levels {
            self.writer
                .add(Statement::Minimize { priority, terms }, 3 * terms.len());
        }
        Ok(())
    }

    /// Writes the names of the atoms that are shown, or of all, and the shown terms.
    pub fn write_names(&mut self, shown: Option<&[Signature]>, hidden_names: bool) -> Outcome {
        let shown: Option<HashSet<_>> = shown.map(|shown| shown.iter().collect());
        let (symbols, mut printer) = (&self.store.symbols, Printer::default());
        let mut condition: Vec<Literal> = Vec::new();
        for (signature, &predicate) in &self.store.named {
            let kind = match shown.as_ref().is_none_or(|shown| shown.contains(signature)) {
                true => OutputKind::ShownAtom,
                false if hidden_names => OutputKind::HiddenAtom,
                false => continue,
            };
            let relation = self.store.relation(predicate);
            for row in 0..relation.len() {
                poll(&self.control)?;
                self.writer.check()?;
                condition.clear();
                self.writer.expand(relation.status(row), &mut condition);
                let text = printer
                    .atom(symbols, signature.functor, relation.row(row))
                    .ok_or_else(too_long)?;
                self.writer.add(
                    Statement::Output(Output {
                        text,
                        condition: &condition,
                        kind,
                    }),
                    2 + text.len() / 4,
                );
            }
        }
        self.shown_terms.finish();
        for (tuple, entries) in self.shown_terms.tuples() {
            poll(&self.control)?;
            condition.clear();
            condition.extend(
                (!entries.is_empty()).then(|| self.shown_terms.literal(entries, &mut self.writer)),
            );
            let (text, kind) = (
                printer.term(symbols, tuple[0]).ok_or_else(too_long)?,
                OutputKind::ShownTerm,
            );
            self.writer.add(
                Statement::Output(Output {
                    text,
                    condition: &condition,
                    kind,
                }),
                2 + text.len() / 4,
            );
        }
        Ok(())
    }
}
