//! What is written reads back to the same program, or to one with the same models.

use crate::generate::{Level, program};
use crate::{models, read, seeded, try_write, write};
use cardinal_formats::{OutputFormat, Program, Statement};
use proptest::prelude::*;

fn directives(program: &Program) -> Vec<Statement<'_>> {
    use Statement::{Cardinality, Clause, Free, Rule};
    let is_rule = |one: &_| matches!(one, Rule { .. } | Free(_) | Clause(_) | Cardinality { .. });
    program.statements().filter(|one| !is_rule(one)).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn aspps_keeps_every_statement(program in program(Level::Directives)) {
        prop_assert_eq!(read(&write(&program, OutputFormat::Aspps)), program);
    }

    #[test]
    fn aspif_keeps_the_directives(program in program(Level::Directives)) {
        let again = read(&write(&program, OutputFormat::Aspif));
        prop_assert_eq!(directives(&again), directives(&program));
    }

    #[test]
    fn aspif_and_smodels_keep_the_models(program in program(Level::Rules)) {
        for format in [OutputFormat::Aspif, OutputFormat::Smodels] {
            prop_assert_eq!(models::of(&read(&write(&program, format))), models::of(&program));
        }
    }
}

const THEORY: &str =
    "aspps 1\nf 1 2 3\nk 4 1 2 1 2 3\nc 4 -1\nc -1 -2\nn 1 : a\nn 2 : b\ni 3 : c\nn : d\nend";

#[test]
fn the_readable_form_shows_a_cardinality_atom_whole() {
    let expected =
        "d.\nfree a, b, c.\na -> 1 {a; b; c} 2.\na, b -> .\n#show a/0.\n#show b/0.\n#show d/0.\n";
    assert_eq!(write(&read(THEORY), OutputFormat::Readable), expected);
}

#[test]
fn text_says_clauses_as_constraints() {
    let expected = "d.\n{a; b; c}.\n:- not 1 {a; b; c} 2, a.\n:- a, b.\n#show a/0.\n";
    assert!(write(&read(THEORY), OutputFormat::Text).starts_with(expected));
}

#[test]
fn smodels_keeps_externals() {
    let text = "91 2 0\n91 3 1\n91 4 2\n92 5\n0\n0\nB+\n0\nB-\n1\n0\n1\n";
    let program = read("aspps 1\nx 1 false\nx 2 true\nx 3 free\nx 4 release\nend");
    assert_eq!(write(&program, OutputFormat::Smodels), text);
}

#[test]
fn what_a_format_cannot_express_is_refused_by_name() {
    let cases = [
        (
            "p 1",
            OutputFormat::Smodels,
            "smodels format cannot express #project",
        ),
        ("e 0 1", OutputFormat::Smodels, "#edge"),
        ("h 1 sign 1 0", OutputFormat::Smodels, "#heuristic"),
        (
            "r 1 : 2",
            OutputFormat::Dimacs,
            "dimacs format cannot express ASP rules",
        ),
        ("m 0 1 1", OutputFormat::Opb, "minimize"),
        ("x 1 free", OutputFormat::Opb, "#external"),
    ];
    for (line, format, cause) in cases {
        let error = try_write(&read(&format!("aspps 1\n{line}\nend")), format).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
