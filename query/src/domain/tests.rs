//! The simplex against plain Fourier-Motzkin elimination, on seeded random systems.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const UNKNOWNS: usize = 3;

/// Decides a system with no pivoting and no pruning.
fn satisfiable(system: &[Constraint]) -> bool {
    let mut rows: Vec<(Linear, bool)> = Vec::new();
    for Constraint {
        expression,
        relation,
    } in system
    {
        rows.push((expression.clone(), *relation == Relation::Less));
        if *relation == Relation::Equal {
            rows.push((expression.negated(), false));
        }
    }
    for unknown in (0..UNKNOWNS).map(Unknown) {
        let weight = |row: &Linear| row.coefficient(unknown).cloned().unwrap_or(Rational::ZERO);
        let mut next: Vec<_> = rows
            .iter()
            .filter(|row| weight(&row.0).is_zero())
            .cloned()
            .collect();
        for upper in rows.iter().filter(|row| weight(&row.0).sign().is_gt()) {
            for lower in rows.iter().filter(|row| weight(&row.0).sign().is_lt()) {
                let mut sum = upper.0.scaled(&weight(&lower.0).abs());
                sum.add(&weight(&upper.0), &lower.0);
                next.push((sum, upper.1 || lower.1));
            }
        }
        rows = next;
    }
    rows.iter()
        .all(|(row, strict)| row.constant.sign().is_lt() || (row.constant.is_zero() && !strict))
}

fn constraint() -> impl Strategy<Value = Constraint> {
    use Relation::{AtMost, Equal, Less};
    let relations = prop::sample::select(vec![Equal, Less, AtMost, AtMost, AtMost, AtMost]);
    let weights = prop::collection::vec(
        prop::sample::select(vec![-2, -1, -1, 0, 0, 0, 1, 1]),
        UNKNOWNS + 1,
    );
    (weights, relations).prop_map(|(weights, relation)| {
        let mut expression = Linear::from(Rational::Small(weights[UNKNOWNS]));
        for (index, &weight) in weights[..UNKNOWNS].iter().enumerate() {
            expression.add_term(Unknown(index), Rational::Small(weight));
        }
        Constraint {
            expression,
            relation,
        }
    })
}

fn value_is(index: usize, value: &Rational) -> Constraint {
    let mut expression = Linear::from(-value);
    expression.add_term(Unknown(index), Rational::ONE);
    Constraint {
        expression,
        relation: Relation::Equal,
    }
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() })]

    #[test]
    fn posting_fixing_and_projecting_are_exact(offered in prop::collection::vec(constraint(), 1..8)) {
        let (mut simplex, mut system, mut fixed) = (Simplex::default(), Vec::new(), Vec::new());
        (0..UNKNOWNS).for_each(|_| _ = simplex.fresh());
        for constraint in offered {
            let mark = simplex.mark();
            let accepted = simplex.post(&constraint);
            system.push(constraint);
            prop_assert_eq!(accepted, satisfiable(&system));
            if !accepted {
                simplex.undo(mark);
                system.pop();
            }
            fixed.extend(std::iter::from_fn(|| simplex.take_fixed()));
        }
        let shadow = simplex.project(&[Unknown(0), Unknown(1)]);
        let halves = || (-3..4).map(|half| &Rational::Small(half) / &Rational::Small(2));
        for first in halves() {
            let pinned = simplex.entails(&value_is(0, &first));
            prop_assert_eq!(pinned, fixed.contains(&(Unknown(0), first.clone())));
            for second in halves().step_by(3) {
                let point = [value_is(0, &first), value_is(1, &second)];
                let allows = |system: &[Constraint]| satisfiable(&[system, &point].concat());
                prop_assert_eq!(allows(&shadow), allows(&system));
            }
        }
    }
}
