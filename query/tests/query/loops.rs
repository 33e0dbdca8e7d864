//! Even, odd and positive loops, tables, checks, and searches that are deep or endless.

use crate::{answers_with, ask, holds, load, sorted, warnings};
use cardinal_formats::StopReason;
use cardinal_query::{Error, Options};

fn without_model() -> Options {
    let mut options = Options::default();
    options.model = false;
    options
}

#[test]
fn an_even_loop_keeps_its_instances_apart() {
    let program = "tea(X) :- not coffee(X). coffee(X) :- not tea(X).";
    assert_eq!(ask(program, "tea(ann), coffee(X)"), ["X \\= ann"]);
    assert!(!holds(program, "tea(X), coffee(Y), X = Y"));
}

#[test]
fn support_cannot_pass_through_an_assumption_and_back() {
    assert!(!holds("p :- not q, r. q :- not r. r :- p.", "p"));
    assert!(holds("p :- not q, r. q :- not r. r :- p. r :- not q.", "p"));
}

#[test]
fn left_recursion_finds_every_answer() {
    let program = "trip(A, C) :- trip(A, B), trip(B, C). trip(A, B) :- road(A, B). road(1, 2). road(2, 3). road(3, 2). road(4, 1).";
    assert_eq!(sorted(program, "trip(1, To)"), ["To = 2", "To = 3"]);
    assert!(holds(program, "not trip(1, 4)") && !holds(program, "not trip(4, 3)"));
    assert_eq!(ask(program, "not trip(1, To)"), ["To \\= 2, To \\= 3"]);
}

#[test]
fn left_recursion_over_choices_finds_every_answer() {
    let program = "#abducible open(A, B). road(1, 2). road(2, 3). road(3, 4). :- open(3, 4).
        way(A, B) :- road(A, B), open(A, B).
        trip(A, C) :- trip(A, B), way(B, C). trip(A, B) :- way(A, B).";
    assert_eq!(sorted(program, "trip(1, To)"), ["To = 2", "To = 3"]);
    assert!(!holds(program, "trip(1, 3), not open(1, 2)"));
}

#[test]
fn endless_recursion_gives_answers_one_by_one() {
    assert_eq!(
        ask("count(0). count(N) :- count(M), N is M + 1.", "count(N)")[..3],
        ["N = 0", "N = 1", "N = 2"]
    );
    let numerals = "num(z). num(s(N)) :- num(N). all :- forall(N, num(N)).";
    assert_eq!(
        ask(numerals, "num(N)")[..3],
        ["N = z", "N = s(z)", "N = s(s(z))"]
    );
    assert!(!holds(numerals, "all"));
}

#[test]
fn a_table_ends_when_constraints_repeat() {
    let program = "lit(T) :- S #< T, lit(S). lit(3).";
    assert_eq!(sorted(program, "lit(T)"), ["T #> 3", "T = 3"]);
}

#[test]
fn repeated_calls_are_tabled() {
    let program = "fib(0, 0). fib(1, 1). fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.";
    assert_eq!(ask(program, "fib(100, F)"), ["F = 354224848179261915075"]);
}

#[test]
fn recursion_through_negation_that_descends_needs_no_check() {
    assert!(holds(
        "even(z). even(s(N)) :- not even(N).",
        "even(s(s(z)))"
    ));
    let program = "on(0). on(T) :- T > 0, S is T - 1, not on(S).";
    assert!(holds(program, "on(40)") && !holds(program, "on(41)"));
}

#[test]
fn a_violated_check_is_named() {
    let program = "fine.\nstock(3).\n:- stock(N), N < 5.";
    assert!(!holds(program, "fine"));
    assert!(warnings(program, "fine").contains("test.pl:3:1: note: the program has no model"));
}

/// Testing only at the end would take 2^60 tries.
#[test]
fn denials_prune_the_search() {
    let choices = "#abducible up(N). set(N) :- up(N). set(N) :- not up(N).
        row(0). row(N) :- N > 0, set(N), M is N - 1, row(M).";
    for denial in [":- up(N), N > 1.", "bad :- up(N), N > 1. :- bad."] {
        assert!(holds(&format!("{choices} {denial}"), "row(60)"));
    }
}

#[test]
fn one_answer_comes_once() {
    let program = "ok(X) :- a(X). ok(X) :- b(X). a(1). b(1). a(g(_)). b(g(_)).";
    let answers = answers_with(program, "ok(X)", &Options::default());
    assert_eq!(
        answers
            .iter()
            .map(|answer| answer.to_string())
            .collect::<Vec<_>>(),
        ["X = 1", "X = g(_A)"]
    );
}

#[test]
fn deep_recursion_and_deep_terms_need_no_stack() {
    let program = "wrap(0, z). wrap(N, s(T)) :- N > 0, M is N - 1, wrap(M, T).
        peel(z, 0). peel(s(T), N) :- peel(T, M), N is M + 1.
        nest(0). nest(N) :- N > 0, M is N - 1, findall(x, nest(M), [x]).";
    let answers = answers_with(
        program,
        "wrap(50000, T), peel(T, N), not peel(T, 7), nest(20000)",
        &without_model(),
    );
    assert_eq!(
        (answers[0].binding("N"), answers[0].bindings[0].1.len()),
        (Some("50000"), 150_001)
    );
}

#[test]
fn an_endless_search_can_be_stopped_from_another_thread() {
    let options = without_model();
    let mut answers = load("up(0). up(N) :- N > 0, M is N + 1, up(M). go(1). go(2) :- up(1).")
        .unwrap()
        .ask("go(X)", &options)
        .unwrap();
    assert_eq!(answers.next().unwrap().unwrap().to_string(), "X = 1");
    let search = std::thread::spawn(move || {
        (
            answers.next(),
            answers.next().is_none(),
            answers.is_complete(),
        )
    });
    options.control.stop(StopReason::Interrupt);
    assert!(matches!(
        search.join().unwrap(),
        (
            Some(Err(Error::Stopped(StopReason::Interrupt))),
            true,
            false
        )
    ));
}
