//! Errors and warnings name their place and their cause.

use crate::run::{refuse, warnings};

#[test]
fn an_unsafe_variable_is_underlined() {
    refuse(
        "q(1).\np(X,Lost) :- q(X).",
        &["test.lp:2:5", "Lost is unsafe", "^^^^", "hint"],
    );
    refuse("p :- not q(X), Y > 1.", &["X, Y are unsafe"]);
    refuse(
        "q(1). p :- #count { X : q(X); X : not q(X) } > 0.",
        &["test.lp:1:31", "element"],
    );
    refuse("q(1). p(X) :- q(X*X).", &["X is unsafe"]);
    refuse("p(_).", &["_ is unsafe"]);
    refuse("p :- not X = #count { 1 }.", &["X is unsafe"]);
}

#[test]
fn syntax_errors_name_a_likely_cause() {
    refuse("a :- b\nc :- d.", &["test.lp:1:7", "full stop"]);
    refuse("a.\nb :- a", &["test.lp:2:7", "full stop"]);
    refuse("p(1)\np(2).", &["test.lp:1:5", "full stop"]);
    refuse("a :- b c.", &["test.lp:1:8", "unexpected `c`"]);
    refuse("p(1,2.", &["bracket is still open"]);
    refuse("p(‘a’).", &["test.lp:1:3", "curly quote"]);
    refuse("p(\"a).\nq(\"b\").", &["test.lp:1:3", "never closed"]);
    refuse("a. %* b.", &["test.lp:1:4", "never closed"]);
    refuse("p(\"\\t\").", &["no escape"]);
    refuse("Fly(tweety).", &["test.lp:1"]);
    refuse("#const n 3.", &["test.lp:1:10", "unexpected `3`"]);
    refuse("p(1.5).", &["integers"]);
    refuse("p(–1).", &["typographic"]);
    refuse("// note\na.", &["`% ...`"]);
    refuse(":~ a.\nb.", &["ends with its weight"]);
    refuse("a :- X.", &["is a variable"]);
}

#[test]
fn other_dialects_are_recognised() {
    refuse("a v b.", &["DLV"]);
    refuse("p(X) v q(X) :- r(X).", &["DLV"]);
    refuse(":~ a. [1:2]", &["weight@priority"]);
    refuse("1 { a, b } 1.", &["gringo 3"]);
    refuse("#hide.", &["gringo 3"]);
    refuse("#minimize [ a = 1 ].", &["gringo 3"]);
    refuse("{ p(X) : q(X) : r(X) }.", &["gringo 3"]);
    refuse("?- p(X).", &["s(CASP)", "`query`"]);
    refuse("len([], 0).", &["s(CASP)"]);
    refuse("p(X) :- X is 1 + 2.", &["Prolog"]);
    refuse("p(X) :- q(X), X #> 3.", &["s(CASP)"]);
    refuse("p(X) :- q(X), X \\= 3.", &["s(CASP)"]);
    refuse("p(X) :- q(X), X =< 3.", &["s(CASP)"]);
    refuse("p :- \\+ q.", &["Prolog"]);
    refuse("a -> b.", &["PS+"]);
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    refuse("#script (python)\nx = '\"'\n#end.", &["scripts"]);
    refuse("p(@f(1)).", &["`@`"]);
    refuse("&sum { x } <= 3.", &["theory atoms"]);
    refuse("a :- &diff { x - y } <= 3.", &["theory atoms"]);
    refuse("#theory t { }.", &["`#theory`"]);
    refuse("#program step(t).", &["`#program`"]);
    refuse("#include <incmode>.", &["<incmode>"]);
}

#[test]
fn constants_are_checked() {
    refuse(
        "#const a = 1. #const a = 2.",
        &["test.lp:1:15", "defined twice"],
    );
    refuse("#const a = b. #const b = a+1.", &["itself"]);
    refuse("#const a = 1..2.", &["interval"]);
}

#[test]
fn overflow_is_an_error() {
    refuse("p(9223372036854775808).", &["overflow"]);
    refuse("n(64). p(2**X) :- n(X).", &["test.lp:1:10", "overflow"]);
    refuse("n(-9223372036854775808). p(X/ -1) :- n(X).", &["overflow"]);
    refuse(
        "w(1..2). s(S) :- S = #sum { 9223372036854775807,X : w(X) }.",
        &["overflow"],
    );
}

#[test]
fn an_atom_that_nothing_derives_gets_a_suggestion() {
    let found = warnings(
        "edge(1,2). a :- egde(1,2). b :- edge(1). c :- other. #defined known/0. d :- known.",
    );
    assert_eq!(found.len(), 3, "{found:?}");
    assert!(found[0].contains("egde/2") && found[0].contains("did you mean edge/2?"));
    assert!(found[1].contains("edge/1") && found[1].contains("did you mean edge/2?"));
    assert!(found[2].contains("#defined other/0."));
}

#[test]
fn an_undefined_term_warns_once_a_place() {
    let found = warnings("n(a;b;c). p(X+1) :- n(X). q(X) :- n(X), 1/0 < X.");
    assert_eq!(found.len(), 2, "{found:?}");
    assert!(found[0].starts_with("test.lp:1:13: warning"));
}
