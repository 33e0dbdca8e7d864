//! Directives, builtins and classical negation.

use crate::{answers_with, ask, holds, load, refusal, warnings};
use cardinal_query::{Options, Undefined};

#[test]
fn an_atom_and_its_classical_negation_exclude_each_other() {
    let program = "#abducible safe(X). #abducible -safe(X).";
    assert!(holds(program, "safe(a), -safe(b), not -safe(a)"));
    assert!(!holds(program, "safe(a), -safe(a)"));
    assert!(!holds(
        "hot(T) :- T #>= 30. -hot(T) :- T #=< 30. fine.",
        "fine"
    ));
}

#[test]
fn findall_keeps_clause_order() {
    let program = "age(cy, 9). age(al, 30). age(bo, 9). all(L) :- findall(P, age(P, _), L).
        peers(A, L) :- age(_, A), findall(P, (age(P, A), P \\= cy), L).";
    assert_eq!(ask(program, "all(L)"), ["L = [cy,al,bo]"]);
    assert_eq!(
        ask(program, "peers(A, L)"),
        ["A = 9, L = [bo]", "A = 30, L = [al]"]
    );
    assert_eq!(ask(program, "not all(L)"), ["L \\= [cy,al,bo]"]);
}

#[test]
fn call_runs_a_term() {
    let program = "run(G) :- call(G). skip(G) :- not call(G). n(1). n(2). -n(3).";
    assert_eq!(ask(program, "run((n(X), not X = 1))"), ["X = 2"]);
    assert!(
        holds(program, "skip(nowhere), skip(n(3)), run(-n(3))") && !holds(program, "skip(n(1))")
    );
    assert!(!holds(
        "liar :- skip(liar). skip(G) :- not call(G). fine.",
        "fine"
    ));
    assert!(refusal("?- not call(G).").contains("unbound variable"));
    assert!(refusal("run(G) :- call(G). ?- run(_).").contains("unbound variable"));
}

#[test]
fn forall_may_stand_in_a_goal_and_nest() {
    let program = "likes(a, b). near(X, Y) :- X #=< Y. near(X, Y) :- Y #< X.";
    assert!(
        holds(program, "forall(X, not likes(b, X))")
            && !holds(program, "forall(X, not likes(a, X))")
    );
    assert!(holds(program, "forall(X, forall(Y, near(X, Y)))"));
    assert!(refusal("?- forall(n(X), X > 0).").contains("takes first"));
}

#[test]
fn a_variable_that_only_not_mentions_gets_a_hint() {
    let program = "taken(1). free :- not taken(Seat).";
    assert!(holds(program, "free"));
    assert!(warnings(program, "free").contains("forall(Seat, not taken(Seat))"));
    assert_eq!(
        warnings("taken(1). free(Seat) :- not taken(Seat).", "free(S)"),
        ""
    );
}

#[test]
fn show_limits_the_model_and_not_the_answers() {
    let program = "#show a/0, not c/0, -d/0. a :- not b, not c, -d. -d. c :- b.";
    assert_eq!(
        answers_with(program, "a", &Options::default())[0].model,
        ["a", "not c", "-d"]
    );
}

#[test]
fn a_predicate_without_clauses_is_false_and_reported() {
    let program = "parent(a, b). kin(X) :- parnet(X, _).";
    assert!(holds(program, "not kin(a)"));
    assert!(warnings(program, "kin(a)").contains("did you mean parent/2?"));
    let mut options = Options::default();
    options.undefined = Undefined::Refuse;
    assert!(load(program).unwrap().ask("kin(a)", &options).is_err());
}

#[test]
fn the_older_spellings_are_read() {
    let program = load("_late(T) :- T .>. 3, T .=<. 5. ?- fail. #compute 2 { _late(4) }.").unwrap();
    assert_eq!(
        (
            program.answer_count(),
            program.run(&Options::default()).unwrap().count()
        ),
        (Some(2), 1)
    );
    assert!(!holds("a. false :- a.", "a"));
}

#[test]
fn operator_words_are_also_constants() {
    assert_eq!(
        ask("on(cup, table). on(show, mod). on(not, +).", "on(X, Y)").len(),
        3
    );
}

#[test]
fn a_term_cannot_contain_itself() {
    assert!(!holds("loop(X, f(X)).", "loop(Y, Y)") && holds("", "X \\= f(X)"));
}

#[test]
fn the_listing_has_duals_and_checks() {
    let listing = load("p(0). p(X) :- q(X, Y), not p(Y). q(1, 2).")
        .unwrap()
        .listing();
    for line in [
        "not p(V1) :- not o_p_1(V1), not o_p_2(V1).",
        "not o_p_1(V1) :- V1 \\= 0.",
        "not o_p_2(V1) :- forall(V2,not(o_p_2(V1,V2))).",
        "not o_p_2(V1,V2) :- q(V1,V2), p(V2).",
        "o_nmr_check :- not o_chk_1.",
        "not o_chk_1(V1,V2) :- q(V1,V2), not p(V2), p(V1).",
    ] {
        assert!(
            listing.lines().any(|written| written == line),
            "{line}\n{listing}"
        );
    }
}
