//! The grounder stops when asked, refuses what is too large, and survives any text.

use crate::random::{Random, seeds};
use crate::run::{expect, program, refuse, sources, try_ground};
use cardinal_formats::{Sink, Statement, StopReason};
use cardinal_grounder::{Failure, Options, ground};
use std::{io, thread};

#[test]
fn deep_source_terms_are_read_or_refused() {
    let nested = |open: &str, close: &str, depth| {
        format!(
            "n(1). p({}X{}) :- n(X).",
            open.repeat(depth),
            close.repeat(depth)
        )
    };
    for (open, close) in [
        ("f(", ")"),
        ("(", ")"),
        ("|", "|"),
        ("-", ""),
        ("1**", ""),
        ("", "+1"),
    ] {
        assert_eq!(program(&nested(open, close, 4_900)).outputs().len(), 2);
        refuse(&nested(open, close, 6_000), &["nested more than 5000"]);
    }
    refuse(&format!("p({}", "f(".repeat(4_000)), &["syntax error"]);
}

#[test]
fn terms_may_grow_to_any_depth() {
    let text = "t(z,0). t(s(X),N+1) :- t(X,N), N < 30000. top(X) :- t(X,30000), t(Y,29999), Y > X. top(X) :- t(X,30000). #show top/1.";
    assert_eq!(program(text).outputs().get(0).text.len(), 3 * 30_000 + 6);
}

#[test]
fn pools_that_multiply_beyond_reason_are_refused() {
    let pool = format!(
        "({})",
        (0..1001)
            .map(|member| member.to_string())
            .collect::<Vec<_>>()
            .join(";")
    );
    refuse(
        &format!("p({pool},{pool})."),
        &["test.lp:1:1", "combinations"],
    );
}

#[test]
fn a_long_body_is_fine() {
    let body: Vec<_> = (0..300)
        .map(|link| format!("e(X{link},X{})", link + 1))
        .collect();
    expect(&format!("e(1,1). a :- {}. #show a/0.", body.join(",")), "a");
}

#[test]
fn a_stop_names_the_rule_that_was_growing() {
    for endless in ["p(X+1) :- p(X).", ":- X = 1..9000000000000000000, X*0 = 1."] {
        let mut options = Options::default();
        options.profile = true;
        let error = thread::scope(|scope| {
            scope.spawn(|| {
                while !options.control.status().contains(endless) {
                    thread::yield_now();
                }
                options.control.stop(StopReason::MemoryLimit);
            });
            try_ground(&format!("p(0). #show typo/0.\n{endless}"), &options).unwrap_err()
        });
        assert!(matches!(
            error.failure,
            Failure::Stopped(StopReason::MemoryLimit, _)
        ));
        assert!(
            error
                .to_string()
                .starts_with("test.lp:2:1: error: the memory limit"),
            "{error}"
        );
        assert_eq!(error.report.warnings.len(), 1);
        assert!(error.report.profile.iter().any(|rule| rule.line == 2));
    }
}

#[test]
fn a_sink_that_fails_ends_an_endless_grounding() {
    struct Full;
    impl Sink for Full {
        fn add(&mut self, _: Statement<'_>) -> io::Result<()> {
            Err(io::ErrorKind::StorageFull.into())
        }
    }
    let error = ground(
        sources("{p(0)}. p(X+1) :- p(X)."),
        &Options::default(),
        &mut Full,
    )
    .unwrap_err();
    assert!(
        matches!(error.failure, Failure::Output(error) if error.kind() == io::ErrorKind::StorageFull)
    );
}

/// No head has arithmetic or a function, and no mutation can add one, so every grounding ends.
#[test]
fn mutated_text_never_panics() {
    let originals = [
        "#const n = 2. d(1..n; f(a,\"x\")). {p(X) : d(X)} 1 :- not q(_). q(Y) | -r :- d(Y), Y < 3, not not p(1;2).",
        "d(1..2). s :- 0 < #sum { X,a : p(X); -1 : s } != 2, N = #min { X : d(X) }, t(X) : d(X), X > N. p(X) : d(X).",
        "{a;b}. #minimize { 1@2,x : a }. :~ b. [3] #show a/0. #show (1,) : b. #external e. [true] #edge (1,2) : a. %* *%",
        "d(1). #heuristic d(X) : X = |-1|. [1,sign] #project d/1. #defined z/0. 1 #count { X : c(X) : d(X) }. d(X)?",
        "pred p(d, d) : e. pred q. var d X, Y. p(X, _), X < 2 -> 1{p(X, Y)[Y] : e(X, Y); q}max(X, 1) | q. %data d[1..2]. e(1,2;2,2).",
    ];
    let pieces = [
        ".", ",", ";", ":", ":-", "|", "{", "}", "[", "]", ")", "\"", "\\", "%", "%*", "#", "_",
        "X", "not ", "=", "é", "→", "\u{a0}", "\0", "\n", "?", "#show", "'", " 0 ",
    ];
    let mut accepted = 0;
    for seed in seeds(3000) {
        let mut random = Random(seed);
        let mut text: Vec<char> = random.pick(&originals).chars().collect();
        for _ in 0..1 + random.below(2) {
            let start = random.below(text.len());
            let end = text.len().min(start + random.pick(&[0, 1, 1, 2, 6]));
            let piece = if random.chance(60) {
                random.pick(&pieces)
            } else {
                ""
            };
            text.splice(start..end, piece.chars());
        }
        match try_ground(&text.into_iter().collect::<String>(), &Options::default()) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(
                matches!(&error.failure, Failure::Input(diagnostic) if diagnostic.line().is_some()),
                "{error}"
            ),
        }
    }
    assert!(accepted > 200);
}
