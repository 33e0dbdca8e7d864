//! Reading: what is accepted, what is refused and why, and that nothing panics.

use crate::random_program::{Random, seeds};
use crate::{ask, holds, load, refusal};
use cardinal_query::Options;

#[test]
fn odd_spaces_and_letters_are_read() {
    let program = "\u{feff}städte(köln).\u{a0}\tstädte(東京). /* ‘quoted’ */ groß(Ü)\u{a0}:-\u{202f}städte(Ü). % end";
    assert_eq!(ask(program, "groß(Été)"), ["Été = köln", "Été = 東京"]);
}

#[test]
fn mistakes_are_named_with_their_place() {
    for (text, message) in [
        (
            "a.\nb :- a\nc.",
            "test.pl:2:7: error: a full stop is missing",
        ),
        ("a.\nb", "test.pl:2:2: error: a full stop is missing"),
        ("name(‘Ann’).", "1:6: error: a curly quote"),
        (
            "p(a, [b).",
            "1:8: error: expected an operator, a comma or a closing bracket",
        ),
        ("p(a.", "1:2: error: this bracket is never closed"),
        ("p('a).\nq.", "not closed on its line"),
        ("a. /* b.", "never closed with `*/`"),
        ("a :- b ; c.", "no disjunction"),
        ("a :- b, !.", "no cut"),
        ("a :- \\+ b.", "write `not`"),
        ("a :- X != 1.", "write `\\=`"),
        ("{ a }.", "run the program with `solve`"),
        ("n(1..3).", "no ranges"),
        ("a :- 1 < 2 < 3.", "needs brackets"),
        ("a :- 3.", "`3` is not a literal"),
        ("X = 1.", "`X=1` is built in"),
        ("#const n = 3.", "unknown directive `#const`"),
        ("#show p.", "as in `p/2`"),
        ("#include 'nowhere'.", "there is no file nowhere"),
        ("a.", "has no query"),
    ] {
        assert!(refusal(text).contains(message), "{}", refusal(text));
    }
}

#[test]
fn terms_nest_without_limit_and_goals_with_one() {
    let deep = format!(
        "p({}X{}). q([{}0]).",
        "f((".repeat(30_000),
        "))".repeat(30_000),
        "1+".repeat(30_000)
    );
    assert_eq!(
        ask(&(deep + " #show r/0."), "p(_), q([_E]), N is _E"),
        ["N = 30000"]
    );
    assert!(refusal(&format!("a :- {}b.", "not ".repeat(5_000))).contains("more than 200 deep"));
}

fn term(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        return random
            .pick(&[
                "a",
                "'A b'",
                "'it''s'",
                "\"s\\\"\"",
                "'\\x1\\'",
                "[]",
                "1",
                "-2",
                "3/4",
                "-1/2",
                "'+'",
                "mod",
                "not",
                "'_x'",
                "''",
            ])
            .to_owned();
    }
    let [left, right] = [(); 2].map(|()| {
        let depth = random.below(depth);
        term(random, depth)
    });
    match random.below(8) {
        0 => format!("f({left},{right})"),
        1 => format!("[{left}|{right}]"),
        2 => format!("{}({left})", random.pick(&["-", "not", "_g"])),
        _ => format!(
            "'{}'({left},{right})",
            random.pick(&[
                "+", "-", "*", "/", "//", "mod", "^", "**", ",", "=", "#<", "<", ":-", "is"
            ])
        ),
    }
}

#[test]
fn what_is_written_reads_back_the_same() {
    for seed in seeds(1500) {
        let fact = format!("t({}).", term(&mut Random::new(seed), 3));
        let written = ask(&fact, "t(X)").remove(0).replacen("X = ", "", 1);
        assert!(holds(&fact, &format!("t({written})")), "{fact} {written}");
    }
}

#[test]
fn mutated_programs_never_panic() {
    const PROGRAM: &str =
        "#pred -p(X) :: 'no @(X:thing)'. #show p/1, not q/2. #abducible a(X). #table q/2.
        p([H|T]) :- not q(H, T), X #> 1/2, X \\= H, findall(Y, a(Y), _). -p(\"é\").
        q(X, Y) :- Y is 2 mod X, forall(Z, call(a(Z))). :- a(3), not -p(1). ?- p([1,2.5]).";
    const PIECES: &[&str] = &[
        "(", ")", "[", "]", "|", ",", ".", ". ", "'", "\"", "\\", "-", "not ", ":-", "#", "0", "X",
        "_", "/", "/*", "%", "\n", "é", "\0", "=", " ",
    ];
    for seed in seeds(2000) {
        let (mut random, mut letters) = (Random::new(seed), PROGRAM.chars().collect::<Vec<_>>());
        for _ in 0..1 + random.below(2) {
            let start = random.below(letters.len());
            let end = (start + random.below(4)).min(letters.len());
            letters.splice(
                start..end,
                random.pick(PIECES).chars().take(random.below(5)),
            );
        }
        let text: String = letters.into_iter().collect();
        let outcome = load(&text).and_then(|program| {
            assert!(program.listing().contains("o_nmr_check"));
            program.run(&Options::default())?.next().transpose()
        });
        assert!(
            outcome
                .err()
                .is_none_or(|error| error.to_string().contains("error: ")),
            "{text}"
        );
    }
}
