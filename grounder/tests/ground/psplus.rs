//! The points of PS+ that random theories do not reach.

use crate::run::{constants, expect, ground_with, program, refuse, solve, warnings};
use cardinal_formats::Statement;

#[test]
fn data_has_ranges_sets_and_constants() {
    let text = "pred p(d). var d X. p(X). %data d(1..n). d[n*2..n*2]. d(a; \"B\"; k).";
    let program = ground_with(text, &constants(&[("n", "2"), ("k", "z")]));
    assert_eq!(solve(&program), ["p(\"B\") p(1) p(2) p(4) p(a) p(z)"]);
}

#[test]
fn declarations_free_their_atoms() {
    expect("pred done. %data", " | done");
    expect(
        "pred hc(v, v) : edge. %data v(1..2). edge(1,2). edge(2,3).",
        " | hc(1,2)",
    );
    expect("pred p(d). var d X. p(X) → p(X+1). %data d(1..2).", "");
}

#[test]
fn built_in_functions() {
    expect(
        "pred p(d). var d X. p(X) -> mod(X, 2) == -1. abs(X) == max(3, min(X, 1)), X/2 == -1 -> p(X). p(-1) -> . %data d(-3..3).",
        "p(-3)",
    );
}

#[test]
fn a_variable_is_local_only_where_a_data_atom_of_the_element_alone_has_it() {
    let theory =
        |clause: &str| format!("pred p(d). var d X, Y. {clause} %data d(1..2). e(1,1). e(2,2).");
    expect(&theory("1{p(Y) : e(X, Y)}1."), "p(1) | p(2)");
    expect(&theory("d(X) -> 1{p(Y) : e(X, Y)}1."), "p(1) p(2)");
    expect(&theory("1{p(Y)[Y] : e(X, Y)}1."), "p(1) p(2)");
    expect(&theory("p(X) -> 2{p(X)[X]}."), " | p(1) p(2)");
}

#[test]
fn equal_cardinality_atoms_are_one_object() {
    let program = program(
        "pred p(d). var d X. p(X) -> 1{p(_)}2. p(1), 1{p(3), p(2), p(1)}2 -> . %data d(1..3).",
    );
    let counts = program.statements().filter(|statement| {
        matches!(
            statement,
            Statement::Cardinality {
                lower: 1,
                upper: 2,
                ..
            }
        )
    });
    assert_eq!(counts.count(), 1);
    assert!(
        program
            .statements()
            .all(|statement| !matches!(statement, Statement::Rule { .. }))
    );
}

#[test]
fn an_e_atom_in_a_consequent_is_part_of_the_clause() {
    let program = program("pred p(d). p(_). %data d(1..9).");
    assert!(
        program.statements().any(
            |statement| matches!(statement, Statement::Clause(literals) if literals.len() == 9)
        )
    );
}

#[test]
fn mistakes_are_named() {
    refuse(
        "pred p(d).\np(Z). %data d(1).",
        &["test.rl:2:3", "Z is not declared"],
    );
    refuse(
        "pred p(d). var d X.\nedge(X) -> p(X). %data d(1). edge(1,1).",
        &["test.rl:2:1", "arity"],
    );
    refuse(
        "pred p(d). %data d(1). p(1).",
        &["test.dt:1:8", "program predicate"],
    );
    refuse("pred p(d). %data d(1..size).", &["test.dt:1", "-c size="]);
    refuse("pred p(d). var d X. -p(X). %data", &["no negation"]);
    refuse(
        "pred p(d). var d X. p(X), not p(1) -> . %data",
        &["no negation"],
    );
    refuse("pred p(d). p(f(1)). %data", &["no function symbols"]);
    refuse(
        "pred p(d). var d X. p(X) : p(X). %data",
        &["cannot be a condition"],
    );
    refuse(
        "pred p(d). {d(1)}1. %data d(1).",
        &["must be a program atom"],
    );
    refuse("pred p(d). var d X. p(X) -> X = 1. %data", &["`==`"]);
    refuse("pred p(d). p(1) :- p(2). %data", &["ASP syntax"]);
}

#[test]
fn an_unknown_predicate_is_empty() {
    let text = "pred p(d). var d X. egde(X, X) -> p(X). %data d(1). edge(1,1).";
    expect(text, " | p(1)");
    assert!(warnings(text)[0].contains("did you mean edge/2?"));
}
