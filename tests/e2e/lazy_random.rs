//! Random constraints mean the same whether they are grounded or matched.

use crate::sandbox::Sandbox;
use cardinal_formats::{Literal, Program};
use cardinal_grounder::{Laziness, Options, Role, Source, ground_lazily};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use std::collections::BTreeSet;

/// Runs a seeded property test. `CARDINAL_TEST_SCALE` multiplies its cases.
fn check<S: Strategy>(cases: u32, inputs: S, property: impl Fn(S::Value)) {
    let scale = std::env::var("CARDINAL_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let config = Config {
        cases: cases * scale,
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let outcome = TestRunner::new_with_rng(config, random).run(&inputs, |input| {
        property(input);
        Ok(())
    });
    outcome.unwrap();
}

/// Fills each `@` of a template with a term.
fn filled(
    templates: &'static [&'static str],
    terms: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let fill = |text: String, term: &str| text.replacen('@', term, 1);
    (select(templates), vec(select(terms), 3))
        .prop_map(move |(template, terms)| terms.into_iter().fold(template.to_owned(), fill))
}

/// Choices, facts among them, a loop, function terms, a wide integer, and an atom with no rule.
const ASP_BASE: &str = "d(1..3). k(1,2). k(2,2). k(3,a). p(2,3).
{ p(1,1); p(1,2); p(2,1); p(3,1); p(3,2) }. { q(1;3;a;5000000000) }.
r(X) :- q(X), d(X). r(Y) :- r(X), p(X,Y). t(f(X,Y)) :- p(X,Y), not q(Y). t(g(1)). #external e(1..2).
";

fn asp_constraint() -> impl Strategy<Value = String> {
    const BINDERS: &[&str] = &[
        "p(X,Y), p(Y,Z)",
        "p(X,Y), q(Z)",
        "d(X), d(Y), d(Z)",
        "t(f(X,Y)), r(Z)",
        "k(X,Y), p(Z,_)",
        "r(X), Y = 1..X, Z = X+Y",
        "p(X,Y+1), t(Z)",
        "q(X), q(Y), Z = (X,Y)",
    ];
    const OTHERS: &[&str] = &[
        "p(@,@)",
        "not p(@,@)",
        "not p(@,_)",
        "not not q(@)",
        "not q(@)",
        "r(@)",
        "not r(@)",
        "not t(f(@,@))",
        "not k(@,@)",
        "not e(@)",
        "@ < @",
        "@ != @",
        "(X,@) <= (Y,@)",
        "#count { V : p(V,@) } = 1",
        "not 2 { p(@,V) : d(V) }",
        "r(V) : p(@,V)",
    ];
    const TERMS: &[&str] = &[
        "X", "Y", "Z", "X", "Y", "Z", "1", "X+1", "4-Y", "|X-Z|", "3/Z",
    ];
    (select(BINDERS), vec(filled(OTHERS, TERMS), 1..4))
        .prop_map(|(binder, others)| format!(":- {binder}; {}.\n", others.join("; ")))
}

const PSPLUS_BASE: &str = "pred p(d, d) : k. pred q(d). var d X, Y, Z.\n";
const PSPLUS_DATA: &str = "d(1..3). k(1,1). k(1,2). k(2,1). k(2,3). k(3,1). k(3,2).";

fn psplus_clause() -> impl Strategy<Value = String> {
    const ATOMS: &[&str] = &[
        "p(@,@)",
        "p(@,@)",
        "q(@)",
        "k(@,@)",
        "@ < @",
        "p(@,_)",
        "1 { p(_,@) } 1",
    ];
    let side = || vec(filled(ATOMS, &["X", "Y", "Z", "X+1", "2"]), 1..4);
    (side(), side()).prop_map(|(all, any)| format!("{} -> {}.\n", all.join(", "), any.join(" | ")))
}

fn assert_same_answers(rules: &str, data: &str, flags: &str) {
    let sandbox = Sandbox::with(&[("rules", rules), ("data", data)]);
    let [grounded, lazy] = ["never", "always"]
        .map(|when| sandbox.run(&format!("solve -r rules -d data {flags} --lazy={when}")));
    assert_eq!(lazy.models(), grounded.models(), "{flags}\n{rules}");
}

#[test]
fn asp_constraints_keep_their_models() {
    let flags = select(
        &[
            "-n 0",
            "-n 0",
            "-n 0 --seed=3",
            "-e brave -q1",
            "-e cautious -q1",
        ][..],
    );
    check(
        100,
        (vec(asp_constraint(), 1..3), flags),
        |(rules, flags)| {
            assert_same_answers(&rules.concat(), ASP_BASE, flags);
        },
    );
}

#[test]
fn psplus_clauses_keep_their_models() {
    check(50, vec(psplus_clause(), 1..4), |clauses| {
        assert_same_answers(
            &(PSPLUS_BASE.to_owned() + &clauses.concat()),
            PSPLUS_DATA,
            "-n 0",
        );
    });
}

#[test]
fn the_optima_are_the_same() {
    let costs = ":~ d(X), d(Y), not p(X,Y). [X@1,X,Y] :~ d(X), not r(X). [1@2,X]";
    let strategy = select(&["auto", "bb", "usc"][..]);
    check(
        40,
        (vec(asp_constraint(), 1..3), strategy),
        |(rules, strategy)| {
            let flags = format!("-C -A --opt-strategy={strategy}");
            assert_same_answers(&(rules.concat() + costs), ASP_BASE, &flags);
        },
    );
}

type Clauses = BTreeSet<BTreeSet<Literal>>;

/// Makes random assignments with no regard to what is implied, and takes some back. The matcher
/// must find what a scan of all instances does.
#[test]
fn a_matcher_propagates_and_finds_every_violated_instance() {
    const NODES: usize = 5;
    let text = "{ e(0..4,0..4) }. :- e(A,B), e(B,C), A != B, B != C, not e(A,C).";
    let steps = vec((0..NODES, 0..NODES, any::<bool>(), 0..3_usize), 1..60);
    check(100, steps, |steps| {
        let (mut program, source) = (Program::default(), Source::new("", text, Role::Plain));
        let grounded = ground_lazily(
            vec![source],
            &Options::default(),
            Laziness::Always,
            &mut program,
        );
        let mut matcher = grounded.unwrap().1.unwrap();
        let edge = |from: usize, to: usize| {
            let name = format!("e({from},{to})");
            let mut outputs = program.outputs().iter();
            outputs
                .find(|output| output.text == name)
                .unwrap()
                .condition[0]
        };
        let triples = (0..NODES.pow(3)).map(|n| [n % NODES, n / NODES % NODES, n / NODES / NODES]);
        let clauses: Clauses = (triples.filter(|[a, b, c]| a != b && b != c))
            .map(|[a, b, c]| [!edge(a, b), !edge(b, c), edge(a, c)].into())
            .collect();
        assert!(matcher.propagate().unwrap().is_empty());
        let mut trail: Vec<Literal> = Vec::new();
        for (from, to, value, undone) in steps {
            let literal = if value {
                edge(from, to)
            } else {
                !edge(from, to)
            };
            if trail.contains(&literal) || trail.contains(&!literal) {
                let undone = undone.min(trail.len());
                trail.truncate(trail.len() - undone);
                matcher.undo(undone);
                continue;
            }
            trail.push(literal);
            matcher.assign(&[literal]);
            let findings = matcher.propagate().unwrap();
            let mut after = trail.clone();
            for (implied, reason) in findings.implications() {
                assert!(reason.iter().all(|&one| after.contains(&!one)));
                for &one in implied {
                    assert!(clauses.contains(&reason.iter().copied().chain([one]).collect()));
                    after.push(one);
                }
            }
            let violated: Clauses = findings.violations().map(Iterator::collect).collect();
            assert!(violated.is_subset(&clauses));
            assert!(violated.iter().flatten().all(|&one| after.contains(&!one)));
            for clause in clauses.iter().filter(|clause| clause.contains(&!literal)) {
                let left: Vec<_> = clause
                    .iter()
                    .filter(|&&one| !trail.contains(&!one))
                    .collect();
                match left[..] {
                    [] => assert!(violated.contains(clause)),
                    [last] => assert!(after.contains(last) || !violated.is_empty()),
                    _ => {}
                }
            }
        }
    });
}
