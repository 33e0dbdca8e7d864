//! The transition rules that propagate, for each kind of layer.
//!
//! Whatever one of them infers from a record, it also infers from any longer one.

use super::record::{Entry, Record};
use super::rules::Rule;
use cardinal_formats::Atom;
use std::collections::BTreeSet;

/// Which transition rules a layer has, besides deciding and backtracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculus {
    /// `Unit`, on rules read as clauses.
    Dpll,
    /// The five rules of SMODELS, on a normal program.
    Smodels,
    /// The same without `Unfounded`, on a disjunctive program.
    DisjunctiveSmodels,
}

/// The name of a transition rule, and what it adds to the record.
pub type Inference = (&'static str, Entry);

pub struct Theory {
    calculus: Calculus,
    rules: Vec<Rule>,
    /// The atoms that a model must assign.
    pub atoms: Vec<Atom>,
    /// By atom number: the positions of the rules that mention it.
    mentions: Vec<Vec<usize>>,
}

impl Theory {
    /// Its atoms are those of the rules, and `covered`.
    pub fn new(calculus: Calculus, rules: Vec<Rule>, covered: impl Iterator<Item = Atom>) -> Self {
        let mentioned = rules.iter().flat_map(Rule::clause).map(|one| one.atom());
        let atoms: BTreeSet<Atom> = mentioned.chain(covered).collect();
        let mut mentions = vec![Vec::new(); atoms.last().map_or(0, |atom| atom.index() + 1)];
        for (position, rule) in rules.iter().enumerate() {
            for literal in rule.clause() {
                mentions[literal.atom().index()].push(position);
            }
        }
        mentions.iter_mut().for_each(Vec::dedup);
        Self {
            calculus,
            rules,
            atoms: atoms.into_iter().collect(),
            mentions,
        }
    }

    fn rules_with(&self, atom: Atom) -> impl Iterator<Item = &Rule> {
        (self.mentions[atom.index()].iter()).map(|&position| &self.rules[position])
    }

    /// What follows from the empty record.
    pub fn first_inferences(&self) -> Vec<Inference> {
        let empty = Record::default();
        let units = self.rules.iter().filter_map(|rule| self.unit(rule, &empty));
        let supports = self.atoms.iter().flat_map(|&one| self.support(one, &empty));
        units.chain(supports).collect()
    }

    /// What may follow from `atom` having got its value, unfounded sets aside.
    pub fn inferences_near(&self, atom: Atom, record: &Record) -> Vec<Inference> {
        let units = self
            .rules_with(atom)
            .filter_map(|rule| self.unit(rule, record));
        let heads = self.rules_with(atom).flat_map(|rule| &rule.head);
        let heads: BTreeSet<Atom> = heads.copied().chain([atom]).collect();
        let supports = heads.into_iter().flat_map(|one| self.support(one, record));
        units.chain(supports).collect()
    }

    /// If all literals of the rule's clause but one are false, that one holds.
    fn unit(&self, rule: &Rule, record: &Record) -> Option<Inference> {
        let mut open = rule.clause().filter(|&literal| !record.contains(!literal));
        let literal = open.next().or(rule.clause().next());
        if open.any(|other| Some(other) != literal) {
            return None;
        }
        let is_head =
            literal.is_none_or(|one| one.is_positive() && rule.head.contains(&one.atom()));
        let name = match (self.calculus, is_head) {
            (Calculus::Dpll, _) => "Unit",
            (_, true) => "UnitPropagateLP",
            (_, false) => "BackchainFalse",
        };
        Some((name, literal.map_or(Entry::Falsity, Entry::Inferred)))
    }

    /// An atom that no rule can support is false. If only one can support a true atom, it does.
    fn support(&self, atom: Atom, record: &Record) -> Vec<Inference> {
        let [cancelled, backchain] = match self.calculus {
            Calculus::Dpll => return Vec::new(),
            Calculus::Smodels => ["AllRulesCancelled", "BackchainTrue"],
            Calculus::DisjunctiveSmodels => ["dAllRulesCancelled", "dBackchainTrue"],
        };
        let mut candidates = self.rules_with(atom).filter(|rule| {
            rule.head.contains(&atom) && !rule.support_of(atom).any(|one| record.contains(!one))
        });
        match (candidates.next(), candidates.next()) {
            (None, _) => vec![(cancelled, Entry::Inferred(atom.negative()))],
            (Some(rule), None) if record.contains(atom.positive()) => (rule.support_of(atom))
                .map(|literal| (backchain, Entry::Inferred(literal)))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// An atom is false if the rules whose bodies are not contradicted cannot derive it.
    pub fn unfounded(&self, record: &Record) -> Vec<Inference> {
        if self.calculus != Calculus::Smodels {
            return Vec::new();
        }
        let mut founded = vec![false; self.mentions.len()];
        let mut agenda: Vec<&Rule> = self.rules.iter().collect();
        while let Some(rule) = agenda.pop() {
            if let [atom] = rule.head[..]
                && !founded[atom.index()]
                && rule.positive_body().all(|one| founded[one.atom().index()])
                && !rule.body.iter().any(|&one| record.contains(!one))
            {
                founded[atom.index()] = true;
                agenda.extend(self.rules_with(atom));
            }
        }
        let unfounded = self.atoms.iter().filter(|atom| !founded[atom.index()]);
        let news = unfounded.filter(|atom| !record.contains(atom.negative()));
        news.map(|atom| ("Unfounded", Entry::Inferred(atom.negative())))
            .collect()
    }
}
