//! Chooses a name for each atom of a program, and the `#show` statements that go with the names.
//!
//! Invariant: no two atoms get the same name. An output that cannot serve as a name is shown as a
//! term instead.

use super::buffer::Buffer;
use crate::{Atom, Output, OutputKind, Program, signature};
use hashbrown::HashSet;
use std::collections::BTreeMap;

pub struct Names<'a> {
    /// By atom; empty where it has none.
    names: Vec<&'a str>,
    /// The predicate of the atoms that have no name.
    pub auxiliary: String,
    /// The names that hold in every model.
    pub facts: Vec<&'a str>,
    /// The predicates whose atoms are all shown.
    pub shown_predicates: Vec<(&'a str, usize)>,
    /// What is shown beside those.
    pub shown_terms: Vec<Output<'a>>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut names = vec![""; program.max_atom() as usize + 1];
        let (mut facts, mut naming, mut shown_terms) = (Vec::new(), Vec::new(), Vec::new());
        let mut taken = HashSet::new();
        let mut all_shown = BTreeMap::new();
        for output in program.outputs().iter() {
            let is_shown = output.kind != OutputKind::HiddenAtom;
            let predicate = signature(output.text).filter(|_| {
                let is_unnamed = match output.condition {
                    [] => true,
                    [one] => one.is_positive() && names[one.atom().index()].is_empty(),
                    _ => false,
                };
                output.kind != OutputKind::ShownTerm && is_unnamed && taken.insert(output.text)
            });
            let Some(predicate) = predicate else {
                shown_terms.extend(is_shown.then_some(output));
                continue;
            };
            match output.condition.first() {
                Some(literal) => names[literal.atom().index()] = output.text,
                None => facts.push(output.text),
            }
            *all_shown.entry(predicate).or_insert(true) &= is_shown;
            naming.extend(is_shown.then_some((predicate, output)));
        }
        let partly_shown = naming.iter().filter(|(predicate, _)| !all_shown[predicate]);
        shown_terms.extend(partly_shown.map(|&(_, output)| output));
        let mut auxiliary = String::from("_aux");
        while all_shown.keys().any(|&(name, _)| name == auxiliary) {
            auxiliary.insert(0, '_');
        }
        all_shown.retain(|_, shown| *shown);
        Self {
            names,
            auxiliary,
            facts,
            shown_predicates: all_shown.into_keys().collect(),
            shown_terms,
        }
    }

    pub fn is_named(&self, atom: Atom) -> bool {
        !self.names[atom.index()].is_empty()
    }

    pub fn write(&self, atom: Atom, out: &mut Buffer) {
        match self.names[atom.index()] {
            "" => out
                .text(&self.auxiliary)
                .text("(")
                .digits(atom.number())
                .text(")"),
            name => out.text(name),
        };
    }
}
