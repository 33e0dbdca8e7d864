//! Turns every statement into disjunctive rules.
//!
//! Invariant: the program's atoms determine the auxiliary ones, so answer sets correspond one to one.

use super::rules::{Names, Rule};
use crate::SolveError;
use cardinal_formats::{Atom, Body, ExternalValue, Head, Literal, Program, Statement, Weighted};
use std::collections::{BTreeMap, BTreeSet};

/// The most atoms that the partial sums of one weight rule may take.
const MOST_PARTIAL_SUMS: usize = 200_000;

/// Minimize, project and heuristic statements do not change the answer sets, and are left out.
pub fn translate(program: &Program, names: &mut Names) -> Result<Vec<Rule>, SolveError> {
    let mut translation = Translation {
        rules: Vec::new(),
        names,
        chosen: BTreeSet::new(),
        sums: 0,
    };
    let mut externals = BTreeMap::new();
    for statement in program.statements() {
        match statement {
            Statement::External { atom, value } => _ = externals.insert(atom, value),
            _ => translation.add(statement)?,
        }
    }
    for atom in translation.rules.iter().flat_map(|rule| &rule.head) {
        externals.remove(atom);
    }
    for (atom, value) in externals {
        match value {
            ExternalValue::Free => translation.choose(&[atom], &[]),
            ExternalValue::True => translation.rules.push(Rule::new([atom], [])),
            ExternalValue::False | ExternalValue::Release => {}
        }
    }
    Ok(translation.rules)
}

struct Translation<'a> {
    rules: Vec<Rule>,
    names: &'a mut Names,
    /// The atoms that have stood in a choice.
    chosen: BTreeSet<Atom>,
    sums: usize,
}

fn refusal(what: &str) -> SolveError {
    SolveError::Unsupported(format!("only the native strategy takes {what}"))
}

impl Translation<'_> {
    fn add(&mut self, statement: Statement<'_>) -> Result<(), SolveError> {
        match statement {
            Statement::Rule { head, body } => {
                let body = match body {
                    Body::All(literals) => literals.to_vec(),
                    Body::Sum { bound, terms } => vec![self.at_least(bound, terms)?.positive()],
                };
                match head {
                    Head::Choice(atoms) => self.choose(atoms, &body),
                    Head::Disjunction(atoms) => self.rules.push(Rule::new(atoms.to_vec(), body)),
                }
            }
            Statement::Free(atoms) => self.choose(atoms, &[]),
            Statement::Clause(literals) => self.rules.push(Rule::from_clause(literals.to_vec())),
            Statement::Assume(literals) => {
                (self.rules).extend(literals.iter().map(|&one| Rule::from_clause([one])));
            }
            Statement::Cardinality {
                atom,
                lower,
                upper,
                literals,
            } => self.define_count(atom, [lower, upper].map(i64::from), literals)?,
            Statement::Edge { .. } => return Err(refusal("#edge statements")),
            _ => {}
        }
        Ok(())
    }

    /// `{a} :- B` becomes `a :- B, not a'` and `a' :- not a`.
    fn choose(&mut self, atoms: &[Atom], body: &[Literal]) {
        for &atom in atoms {
            let other = self.names.companion(atom, "'");
            let body = body.iter().copied().chain([other.negative()]);
            self.rules.push(Rule::new([atom], body));
            if self.chosen.insert(atom) {
                self.rules.push(Rule::new([other], [atom.negative()]));
            }
        }
    }

    /// The counts stand under negation only, so that no positive loop runs through `atom`.
    fn define_count(
        &mut self,
        atom: Atom,
        [lower, upper]: [i64; 2],
        literals: &[Literal],
    ) -> Result<(), SolveError> {
        let weigh = |&literal| Weighted { literal, weight: 1 };
        let terms: Vec<Weighted> = literals.iter().map(weigh).collect();
        let enough = self.at_least(lower, &terms)?;
        let too_many = self.at_least(upper + 1, &terms)?;
        let too_few = self.names.companion(enough, "'");
        self.rules.push(Rule::new([too_few], [enough.negative()]));
        (self.rules).push(Rule::new([atom], [too_few.negative(), too_many.negative()]));
        Ok(())
    }

    /// An atom that is derived when the terms reach `bound`. `sumN(i,k)` says that those from
    /// position `i` on reach `k`. The rules are monotone, so they serve in recursion too.
    fn at_least(&mut self, bound: i64, terms: &[Weighted]) -> Result<Atom, SolveError> {
        self.sums += 1;
        let (sum, first_atom) = (self.sums, self.names.len());
        let whole = self.names.fresh(format!("sum{sum}"));
        if bound <= 0 {
            self.rules.push(Rule::new([whole], []));
            return Ok(whole);
        }
        let mut rest: i128 = terms.iter().map(|term| i128::from(term.weight)).sum();
        let mut goals = BTreeMap::from([(bound, whole)]);
        for (next_position, term) in (2..).zip(terms) {
            rest -= i128::from(term.weight);
            for (goal, atom) in std::mem::take(&mut goals) {
                for (left, taken) in [(goal, None), (goal - term.weight, Some(term.literal))] {
                    if left <= 0 {
                        self.rules.push(Rule::new([atom], taken));
                    } else if i128::from(left) <= rest {
                        let name = || format!("sum{sum}({next_position},{left})");
                        let next = goals
                            .entry(left)
                            .or_insert_with(|| self.names.fresh(name()));
                        let body = taken.into_iter().chain([next.positive()]);
                        self.rules.push(Rule::new([atom], body));
                    }
                }
            }
            if self.names.len() - first_atom > MOST_PARTIAL_SUMS {
                let what = format!("a weight rule with over {MOST_PARTIAL_SUMS} partial sums");
                return Err(refusal(&what));
            }
        }
        Ok(whole)
    }
}
