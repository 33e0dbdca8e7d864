//! DIMACS and OPB output has exactly the models of the theory.

use crate::generate::{Level, program};
use crate::{models, read, seeded, write};
use cardinal_formats::{OutputFormat, Statement};
use proptest::prelude::*;

/// Coefficients by variable, and the least sum.
type Constraint = (Vec<(usize, i64)>, i64);

/// Counts by backtracking, testing each constraint when its last variable has a value.
fn count(constraints: &[Constraint], variables: usize, values: &mut Vec<i64>) -> usize {
    let is_violated = |(terms, bound): &Constraint| {
        terms.iter().map(|term| term.0).max().unwrap_or(0) == values.len()
            && terms
                .iter()
                .map(|term| values[term.0 - 1] * term.1)
                .sum::<i64>()
                < *bound
    };
    if constraints.iter().any(is_violated) {
        return 0;
    }
    if values.len() == variables {
        return 1;
    }
    let branch = |value| {
        values.push(value);
        let found = count(constraints, variables, values);
        values.pop();
        found
    };
    [0, 1].map(branch).iter().sum()
}

fn count_dimacs(text: &str) -> usize {
    let formula = read(text);
    let clauses = formula.statements().filter_map(|statement| {
        let Statement::Clause(literals) = statement else {
            return None;
        };
        let terms = literals
            .iter()
            .map(|one| (one.atom().index(), one.signed().signum().into()));
        let negative = literals.iter().filter(|one| !one.is_positive()).count();
        Some((terms.collect(), 1 - negative as i64))
    });
    count(
        &clauses.collect::<Vec<_>>(),
        formula.max_atom() as usize,
        &mut Vec::new(),
    )
}

fn count_opb(text: &str) -> usize {
    let header: Vec<&str> = text.lines().next().unwrap().split(' ').collect();
    let parse = |line: &str| -> Constraint {
        let (sum, bound) = line.strip_suffix(" ;").unwrap().split_once(" >= ").unwrap();
        let words: Vec<&str> = sum.split(' ').collect();
        let term = |pair: &[&str]| (pair[1][1..].parse().unwrap(), pair[0].parse().unwrap());
        (words.chunks(2).map(term).collect(), bound.parse().unwrap())
    };
    let constraints: Vec<_> = text
        .lines()
        .filter(|line| !line.starts_with('*'))
        .map(parse)
        .collect();
    assert_eq!(header[4], constraints.len().to_string());
    count(&constraints, header[2].parse().unwrap(), &mut Vec::new())
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_number_of_models_is_kept(theory in program(Level::Classical)) {
        let expected = models::of(&theory).len();
        prop_assert_eq!(count_dimacs(&write(&theory, OutputFormat::Dimacs)), expected);
        prop_assert_eq!(count_opb(&write(&theory, OutputFormat::Opb)), expected);
    }
}
