//! The generating and the witness functions. A formula is written as a program of constraints.
//!
//! Each answer set extends to exactly one model of a generated program, and each model of that is a
//! classical model of the original. A witness program has a model exactly if the candidate is no
//! minimal model of the reduct.

use super::record::Record;
use super::rules::{Names, Rule};
use cardinal_formats::{Atom, Literal};
use std::collections::BTreeSet;

/// `a^f`: the disjunctions do not choose `a`.
const FALSE_MARK: &str = "^f";
/// `a^s`: some rule supports `a`.
const SUPPORTED_MARK: &str = "^s";

/// The completion in clauses, as in CMODELS (Lierler, 2005). `a^3` says that rule 3 supports `a`.
pub fn completion(program: &[Rule], names: &mut Names) -> Vec<Rule> {
    let mut clauses = program.to_vec();
    // For each atom, the clause that demands its support; none if a rule always gives it.
    let demand = |atom: Atom| Some(vec![atom.negative()]);
    let mut demands: Vec<_> = names.atoms().map(demand).collect();
    for (number, rule) in (1..).zip(program) {
        for &atom in &rule.head {
            let conditions: Vec<Literal> = rule.support_of(atom).collect();
            let demand = &mut demands[atom.index() - 1];
            match (demand.as_mut(), &conditions[..]) {
                (None, _) | (_, []) => *demand = None,
                (Some(demand), &[condition]) => demand.push(condition),
                (Some(demand), _) => {
                    let support = names.fresh(format!("{}^{number}", names.get(atom)));
                    demand.push(support.positive());
                    let needs = |&condition| Rule::from_clause([support.negative(), condition]);
                    clauses.extend(conditions.iter().map(needs));
                    clauses.push(Rule::new([support], conditions));
                }
            }
        }
    }
    clauses.extend(demands.into_iter().flatten().map(Rule::from_clause));
    clauses
}

/// Normal rules that guess among the atoms of each disjunction, and the atoms that they guess.
fn guess_disjunctions(program: &[Rule], names: &mut Names) -> (Vec<Rule>, BTreeSet<Atom>) {
    let (mut rules, mut guessed) = (Vec::new(), BTreeSet::new());
    for rule in program {
        if rule.head.len() < 2 {
            rules.push(rule.clone());
            continue;
        }
        for &atom in &rule.head {
            let unchosen = names.companion(atom, FALSE_MARK);
            let body = rule.body.iter().copied().chain([unchosen.negative()]);
            rules.push(Rule::new([atom], body));
            if guessed.insert(atom) {
                rules.push(Rule::new([unchosen], [atom.negative()]));
            }
        }
        rules.push(Rule::from_clause(rule.clause()));
    }
    (rules, guessed)
}

/// The generator of GNT (Janhunen, Niemelä, Seipel, Simons and You, 2006): it guesses, and demands
/// that what it guessed is supported.
pub fn supported_guess(program: &[Rule], names: &mut Names) -> Vec<Rule> {
    let (mut rules, guessed) = guess_disjunctions(program, names);
    for rule in program {
        for &atom in rule.head.iter().filter(|atom| guessed.contains(atom)) {
            let supported = names.companion(atom, SUPPORTED_MARK);
            rules.push(Rule::new([supported], rule.support_of(atom)));
        }
    }
    for atom in guessed {
        let supported = names.companion(atom, SUPPORTED_MARK);
        rules.push(Rule::new([], [atom.positive(), supported.negative()]));
    }
    rules
}

/// The rules of the reduct that can matter to a subset of the candidate, without the atoms that
/// the candidate makes false.
fn reduct(program: &[Rule], candidate: &Record) -> impl Iterator<Item = Rule> {
    let applies = |rule: &&Rule| rule.body.iter().all(|&one| candidate.contains(one));
    program.iter().filter(applies).map(|rule| {
        let head = rule.head.iter().copied();
        let head = head.filter(|atom| candidate.contains(atom.positive()));
        Rule::new(head, rule.positive_body())
    })
}

/// The program's own atoms that the candidate makes true.
fn true_atoms(program: &[Rule], candidate: &Record) -> impl Iterator<Item = Literal> {
    let atoms = program.iter().flat_map(|rule| &rule.head);
    let literals = atoms.map(|atom| atom.positive());
    literals.filter(|&literal| candidate.contains(literal))
}

/// The tester of CMODELS: a model of the reduct that lacks an atom of the candidate.
pub fn smaller_model(program: &[Rule], candidate: &Record, _: &mut Names) -> Vec<Rule> {
    let not_all = Rule::new([], true_atoms(program, candidate));
    reduct(program, candidate).chain([not_all]).collect()
}

/// The tester of GNT: the same, as a stable model of a normal program.
pub fn smaller_stable_model(program: &[Rule], candidate: &Record, names: &mut Names) -> Vec<Rule> {
    guess_disjunctions(&smaller_model(program, candidate, names), names).0
}

/// The tester of DLV (Koch, Leone and Pfeifer, 2003). Its true atoms are a non-empty unfounded set:
/// a rule whose true head atoms all lie in the set has a body atom there too.
pub fn unfounded_set(program: &[Rule], candidate: &Record, _: &mut Names) -> Vec<Rule> {
    let reversed = |rule: Rule| Rule::from_clause(rule.clause().map(|literal| !literal));
    let not_empty = Rule::from_clause(true_atoms(program, candidate));
    let clauses = reduct(program, candidate).map(reversed);
    clauses.chain([not_empty]).collect()
}
