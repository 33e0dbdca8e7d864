//! A first pass over a program: how each atom can become true.

use cardinal_formats::{Atom, Body, ExternalValue, Head, Literal, Program, Statement};
use std::collections::BTreeMap;

/// How an atom can become true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// Nothing derives it, or a constraint refutes it; then its rules are constraints.
    Never,
    Fact,
    /// It needs no support.
    Free,
    /// It names a cardinality constraint.
    Cardinality,
    /// Its only rule is normal, with this one literal as its body.
    Alias(Literal),
    /// Its only rule is normal, so it is equivalent to that rule's body.
    OneBody,
    Rules,
}

impl Origin {
    /// Whether the atom must be derived, and so can lie on a positive cycle.
    pub fn needs_support(self) -> bool {
        matches!(self, Self::Alias(_) | Self::OneBody | Self::Rules)
    }
}

pub(super) struct Survey {
    /// By atom number.
    pub origins: Vec<Origin>,
    /// The values of external atoms that were left open.
    pub defaults: Vec<Literal>,
    /// The rules with a head and a conjunction of several literals, and those literals.
    pub conjunctions: (usize, usize),
    /// The constraints and clauses, and their literals.
    pub constraints: (usize, usize),
}

impl Survey {
    pub fn of(program: &Program, open_externals: bool) -> Self {
        let mut survey = Self {
            origins: vec![Origin::Never; program.max_atom() as usize + 1],
            defaults: Vec::new(),
            conjunctions: (0, 0),
            constraints: (0, 0),
        };
        let mut externals = BTreeMap::new();
        let mut refuted = Vec::new();
        for statement in program.statements() {
            survey.measure(statement);
            match statement {
                Statement::Clause(&[unit]) if !unit.is_positive() => refuted.push(unit.atom()),
                Statement::Rule {
                    head: Head::Disjunction([]),
                    body: Body::All(&[only]),
                } if only.is_positive() => refuted.push(only.atom()),
                Statement::Rule { head, body } => survey.add_rule(head, body),
                Statement::Free(atoms) => survey.add_all(atoms, Origin::Free),
                Statement::Cardinality { atom, .. } => survey.add_all(&[atom], Origin::Cardinality),
                Statement::External { atom, value } => _ = externals.insert(atom, value),
                _ => {}
            }
        }
        for (atom, value) in externals {
            survey.add_external(atom, value, open_externals);
        }
        for atom in refuted {
            if survey.origins[atom.index()].needs_support() {
                survey.origins[atom.index()] = Origin::Never;
            }
        }
        survey
    }

    fn measure(&mut self, statement: Statement<'_>) {
        let (sizes, literals) = match statement {
            Statement::Clause(literals) => (&mut self.constraints, literals),
            Statement::Rule {
                head,
                body: Body::All(literals),
            } => match head.atoms() {
                [] => (&mut self.constraints, literals),
                _ if literals.len() > 1 => (&mut self.conjunctions, literals),
                _ => return,
            },
            _ => return,
        };
        *sizes = (sizes.0 + 1, sizes.1 + literals.len());
    }

    fn add_rule(&mut self, head: Head<'_>, body: Body<'_>) {
        let origin = match (head, body) {
            (Head::Disjunction([_]), Body::All([])) => Origin::Fact,
            (Head::Disjunction([_]), Body::All(&[literal])) => Origin::Alias(literal),
            (Head::Disjunction([_]), _) => Origin::OneBody,
            (Head::Choice(_), Body::All([])) => Origin::Free,
            _ => Origin::Rules,
        };
        self.add_all(head.atoms(), origin);
    }

    fn add_all(&mut self, atoms: &[Atom], origin: Origin) {
        for atom in atoms {
            let known = &mut self.origins[atom.index()];
            *known = match (*known, origin) {
                (Origin::Never, _) => origin,
                (Origin::Fact, _) | (_, Origin::Fact) => Origin::Fact,
                (Origin::Cardinality, _) | (_, Origin::Cardinality) => Origin::Cardinality,
                (Origin::Free, _) | (_, Origin::Free) => Origin::Free,
                _ => Origin::Rules,
            };
        }
    }

    fn add_external(&mut self, atom: Atom, value: ExternalValue, open: bool) {
        let origin = &mut self.origins[atom.index()];
        if *origin != Origin::Never {
            return;
        }
        match value {
            ExternalValue::Free => *origin = Origin::Free,
            ExternalValue::True | ExternalValue::False if open => {
                *origin = Origin::Free;
                self.defaults.push(match value {
                    ExternalValue::True => atom.positive(),
                    _ => atom.negative(),
                });
            }
            ExternalValue::True => *origin = Origin::Fact,
            ExternalValue::False | ExternalValue::Release => {}
        }
    }
}
