//! Each construct of ASP, on a program whose models can be seen by eye.

use crate::run::{constants, expect, ground_with, program, solve, try_ground};
use cardinal_formats::{ExternalValue, Modifier, OutputKind, Program, Statement};
use cardinal_grounder::{Fact, Options, Role, Source, Value, ground};

#[test]
fn arithmetic() {
    expect(
        "v(1,7/2). v(2,-7/2). v(3,-7\\2). v(4,2**3**2). v(5,-2**2). v(6,2** -1). v(7,|3-5|).",
        "v(1,3) v(2,-3) v(3,-1) v(4,512) v(5,4) v(6,0) v(7,2)",
    );
    expect(
        "v(~5). v(6&3). v(8?1). v(5^1). v(0b11+0o10+0xF).",
        "v(-6) v(2) v(9) v(4) v(26)",
    );
    expect(
        "n(3). v(X**39) :- n(X). w(X) :- v(Y), X = Y/3**38.",
        "n(3) v(4052555153018976267) w(3)",
    );
    expect(
        "v(-9223372036854775808). v(0x80000000).",
        "v(-9223372036854775808) v(2147483648)",
    );
    expect("n(0;a;2). v(4/X) :- n(X). #show v/1.", "v(2)");
}

#[test]
fn terms_are_totally_ordered() {
    let terms = [
        "#inf",
        "-5000000000",
        "3",
        "()",
        "a",
        "b",
        "-a",
        "\"a\"",
        "\"b\"",
        "(9,)",
        "f(2)",
        "f(a)",
        "g(1)",
        "a(1,1)",
        "-f(1)",
        "#sup",
    ];
    let facts: String = terms
        .iter()
        .enumerate()
        .map(|(place, term)| format!("t({place},{term})."))
        .collect();
    expect(
        &format!("{facts} wrong(X,Y) :- t(I,X), t(J,Y), I < J, X >= Y. #show wrong/2."),
        "",
    );
}

#[test]
fn intervals_and_pools() {
    expect(
        "p(1..2,a;b). q((1;2)+10). r(3..1).",
        "p(1,a) p(2,a) p(b) q(11) q(12)",
    );
    expect(
        "p(2). a :- p(1;2). b :- p(3..4). c :- not p(1..2).",
        "p(2) a c",
    );
    expect("p(1..2) | q.", "p(1) p(2) | q");
    expect("1 { p(1..2) } 1.", "p(1) | p(2)");
}

#[test]
fn variables_are_bound_by_equations_and_inequalities() {
    expect(
        "q(7). a(X) :- q(2*X+1). b(X) :- q(2*X). c(X) :- q(10-X). #show a/1. #show b/1. #show c/1.",
        "a(3) c(3)",
    );
    expect(
        "q(-f(1)). a(X) :- q(-X). b(X,Y) :- f(X,Y+1) = f(1,3).",
        "q(-f(1)) a(f(1)) b(1,2)",
    );
    expect(
        "q(f(2,4);f(2,5)). a(X) :- q(T), T = f(X,X*X). #show a/1.",
        "a(2)",
    );
    expect("p(X,Y) :- 0 < X < Y < 4, X+Y != 4.", "p(1,2) p(2,3)");
    expect("p(X) :- X = 1..4, not 1 < X < 4.", "p(1) p(4)");
    expect(
        "p(X,N) :- X = 2..3, N = #count { Y : 0 < Y < X }.",
        "p(2,1) p(3,2)",
    );
}

#[test]
fn negations() {
    expect("a :- not b. b :- not a.", "a | b");
    expect("a :- not not a.", " | a");
    expect("{a; -a}.", " | a | -a");
    expect("{a}. not a.", "");
    expect(
        "{p(1,f(1..2))}. none :- not p(1,f(_)). :- p(1,f(1)).",
        "none | p(1,f(2))",
    );
}

#[test]
fn conditional_literals() {
    expect(
        "d(1..2). {p(X)} :- d(X). all :- p(X) : d(X). #show all/0. #show p/1.",
        " | p(1) | p(2) | all p(1) p(2)",
    );
    expect("d(1..2). p(X) : d(X). #show p/1.", "p(1) | p(2)");
    expect("a :- b : c. c :- a.", "none");
    expect("a :- b : c. c :- a. b :- c.", "a b c");
    expect("{b}. b : b :- b.", " | b");
}

#[test]
fn aggregates() {
    expect(
        "w(a,2;b,2;c,-1). s(S,T,U) :- S = #sum { W : w(_,W) }, T = #sum { W,X : w(X,W) }, U = #sum+ { W,X : w(X,W) }. #show s/3.",
        "s(1,3,4)",
    );
    expect(
        "m(A,B) :- A = #min { X : p(X) }, B = #max { X : p(X) }. {p(a)}.",
        "m(#sup,#inf) | m(a,a) p(a)",
    );
    expect(
        "{p(1..2)}. s(S) :- S = #sum { X : p(X) } > 1. #show s/1.",
        " | | s(2) | s(3)",
    );
    expect("2 > #sum+ { 2 : r; -2 : p }.", " | p");
    expect("a :- #sum { 1 : a; -1 : b } >= 0. b :- a. a :- b.", "a b");
    expect("a :- 1 { a; b }. b :- a.", "");
}

#[test]
fn a_bounded_set_is_one_cardinality_atom() {
    let program = program("1 { p(1..5) } 2.");
    let counts = program
        .statements()
        .filter_map(|statement| match statement {
            Statement::Cardinality {
                lower,
                upper,
                literals,
                ..
            } => Some((lower, upper, literals.len())),
            _ => None,
        });
    assert_eq!(counts.collect::<Vec<_>>(), [(1, 2, 5)]);
    assert_eq!(program.statements().count(), 3);
}

#[test]
fn costs_count_each_tuple_once() {
    let program = program("{a; b}. :~ a. [3@1,x] :~ b. [3@1,x] #maximize { 2,y : a; 5 }.");
    let levels = program
        .statements()
        .filter_map(|statement| match statement {
            Statement::Minimize { priority, terms } => {
                Some((priority, terms.iter().map(|term| term.weight).collect()))
            }
            _ => None,
        });
    assert_eq!(
        levels.collect::<Vec<(_, Vec<_>)>>(),
        [(0, vec![-2, -5]), (1, vec![3])]
    );
}

#[test]
fn showing() {
    expect("a. -b. c(1). #show -b/0.", "-b");
    expect("a. #show.", "");
    expect(
        "{a}. #show. #show 1+1 : a. #show (x,\"\\\\\").",
        "(x,\"\\\\\") | (x,\"\\\\\") 2",
    );
    let mut options = Options::default();
    options.hidden_names = true;
    let program = ground_with("a. b. #show b/0.", &options);
    let outputs: Vec<_> = program
        .outputs()
        .iter()
        .map(|output| (output.text, output.kind))
        .collect();
    assert_eq!(
        outputs,
        [("a", OutputKind::HiddenAtom), ("b", OutputKind::ShownAtom)]
    );
}

#[test]
fn constants_apply_wherever_they_are_defined() {
    expect(
        "p(n). q(f(m)). n. #const m = n+1. #const n = 2.",
        "p(2) q(f(3)) n",
    );
    expect("#const n = 1. [override] #const n = 2. p(n).", "p(1)");
    let program = ground_with(
        "#const n = 1. [override] p(n).",
        &constants(&[("n", "f(\"x\")")]),
    );
    assert_eq!(solve(&program), ["p(f(\"x\"))"]);
}

#[test]
fn directives_reach_the_solver() {
    let program = program(
        "#external e. [true] {a}. #project a/0. #heuristic a : e. [2@1,sign] #heuristic z. [1,sign]",
    );
    let has = |test: fn(Statement<'_>) -> bool| {
        program
            .statements()
            .filter(|&statement| test(statement))
            .count()
            == 1
    };
    assert!(has(|statement| matches!(
        statement,
        Statement::External {
            value: ExternalValue::True,
            ..
        }
    )));
    assert!(has(|statement| matches!(
        statement,
        Statement::Project([_])
    )));
    assert!(has(|statement| matches!(
        statement,
        Statement::Heuristic {
            modifier: Modifier::Sign,
            bias: 2,
            priority: 1,
            condition: [_],
            ..
        }
    )));
    expect("#external e(1..2). [free] :- e(1).", " | e(2)");
    expect("{a; b}. #edge (x,y) : a. #edge (y,x) : b.", " | a | b");
}

#[test]
fn a_query_shows_its_instances_alone() {
    let (program, report) =
        try_ground("p(1,a). p(2,b). #show 5. p(X,a)? q.", &Options::default()).unwrap();
    assert!(report.has_query);
    assert_eq!(solve(&program), ["p(1,a)"]);
}

#[test]
fn comments_blanks_and_names() {
    expect(
        "#program base. a. %* b. %* c. *% d. *% e( %x\n1).",
        "a e(1)",
    );
    expect(
        "größe(Ä)\u{a0}:-\tmaß(Ä). maß(木). _p'(1).",
        "größe(木) maß(木) _p'(1)",
    );
    expect("#!/usr/bin/env solve\na.", "a");
    expect("nothing. not_a :- not note.", "nothing not_a");
}

#[test]
fn an_included_file_is_found_beside_its_includer_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("other.lp"),
        "#const n = 1.\r\n#include \"other.lp\".",
    )
    .unwrap();
    let name = folder.path().join("main.lp").display().to_string();
    let mut program = Program::default();
    ground(
        vec![Source::new(
            name,
            "#include \"other.lp\". p(n).",
            Role::Plain,
        )],
        &Options::default(),
        &mut program,
    )
    .unwrap();
    assert_eq!(solve(&program), ["p(1)"]);
}

#[test]
fn facts_can_be_given_as_data() {
    let name = |name: &str| Value::Function {
        name: name.to_owned(),
        arguments: Vec::new(),
    };
    let fact = |predicate: &str, arguments| Fact {
        predicate: predicate.to_owned(),
        arguments,
    };
    let mut options = Options::default();
    options.facts = vec![fact(
        "-p",
        vec![
            Value::Integer(1),
            Value::String("a\"".to_owned()),
            name("n"),
        ],
    )];
    assert_eq!(
        solve(&ground_with("#const n = 1. q(Z) :- -p(_,_,Z).", &options)),
        ["-p(1,\"a\\\"\",n) q(n)"]
    );
    options.facts = vec![fact("p", vec![name("Not a name")])];
    assert!(
        try_ground("", &options)
            .unwrap_err()
            .to_string()
            .contains("is not a name")
    );
}
