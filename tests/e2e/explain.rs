//! `solve --explain`.

use crate::sandbox::{Sandbox, solve};
use cardinal::Loader;

fn explanation(program: &str) -> String {
    let run = Sandbox::with(&[("a.lp", program)]).run("solve a.lp --explain -V0");
    let text = run.output().strip_prefix("UNSATISFIABLE\n\n");
    text.expect(&run.stdout).to_owned()
}

#[test]
fn names_each_conflicting_instance_and_no_other() {
    let program = "1 { on(X, 1..2) } 1 :- node(X).
:- edge(X, Y), on(X, C), on(Y, C).
:- on(e, 1).
node(a; b; c; d; e). edge(a, b; b, c; a, c; c, d).";
    let expected = "\
No model satisfies these 9 constraints together:
  a.lp:1: 1 { on(X, 1..2) } 1 :- node(X).
    where X=a
    where X=b
    where X=c
  a.lp:2: :- edge(X, Y), on(X, C), on(Y, C).
    where X=a, Y=b, C=1
    where X=a, Y=b, C=2
    where X=a, Y=c, C=1
    where X=a, Y=c, C=2
    where X=b, Y=c, C=1
    where X=b, Y=c, C=2
";
    assert_eq!(explanation(program), expected);
}

#[test]
fn explains_ps_plus_clauses() {
    let line =
        "solve -r data/pigeons/pigeons.rl -d data/pigeons/loft.dt -c p=4 h=2 --explain --json";
    let report = Sandbox::with(&[]).run(line).json();
    assert_eq!(report["Explanation"]["Minimal"], true);
    let constraints = report["Explanation"]["Constraints"].as_array().unwrap();
    let with = |name: &str| {
        constraints
            .iter()
            .filter(|one| one["Values"][name].is_string())
            .count()
    };
    assert_eq!((with("P"), with("H"), constraints.len()), (3, 2, 5));
}

#[test]
fn explains_facts_that_violate_a_constraint_or_each_other() {
    let text = explanation("age(\"Al, Jr.\", -1).\n:- age(Who, Years), Years < 0.");
    assert!(
        text.ends_with("Years < 0.\n    where Who=\"Al, Jr.\", Years=-1\n"),
        "{text}"
    );
    let text = explanation("p(1..2). -p(2).");
    assert!(
        text.ends_with("negation: :- p(X1), -p(X1).\n    where X1=2\n"),
        "{text}"
    );
}

#[test]
fn blames_the_odd_loop_that_is_at_fault() {
    let program = "{ off }. harmless :- not harmless, not off.
p(X) :- not q(X), X = 1.
q(X) :- r(X).
r(X) :- 1 { p(X); z }, X = 1.
:- off, p(2). #defined z/0. #show.";
    let text = explanation(program);
    assert!(
        text.contains("odd loop") && text.contains("p(1) depends on not q(1)"),
        "{text}"
    );
    assert!(
        text.contains("a.lp:3: q(X) :- r(X).") && !text.contains("harmless"),
        "{text}"
    );
    assert!(explanation("#edge (1, 2; 2, 1).").contains("#edge"));
}

#[test]
fn a_model_needs_no_explanation_and_a_ground_program_has_none() {
    let run = solve("{ a }. :- not a.", "--explain --json");
    assert!(run.json().get("Explanation").is_none());
    solve("asp 1 0 0\n0\n", "--explain").expect(2, &["already ground"]);
}

#[test]
fn the_time_limit_leaves_the_smallest_set_so_far() {
    let line = "solve -r data/pigeons/pigeons.rl -d data/pigeons/loft.dt -c p=26 h=25 --explain";
    let run = Sandbox::with(&[]).run(&format!("{line} --time-limit=2"));
    assert_eq!(run.status, Some(1));
    assert!(
        run.stdout.contains("these 51 constraints"),
        "{}",
        run.stdout
    );
    assert!(run.stdout.contains("smallest set found so far"));
}

/// Random clauses as constraints, one a line: the blamed ones conflict, and no fewer do.
#[test]
fn explanations_are_minimal() {
    let (mut state, mut explained) = (1u64, 0);
    let mut below = |bound: u64| {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 33) % bound
    };
    let rules = "{ p(0..3) }. p(4) :- p(0), not p(1). p(5) | p(2) :- p(4).";
    for _ in 0..40 {
        let mut literal = || format!("{}p({})", ["", "not "][below(2) as usize], below(6));
        let lines: Vec<_> = (0..14)
            .map(|_| format!(":- {}, {}.", literal(), literal()))
            .collect();
        let explain = |lines: &[String]| {
            let text = format!("{}\n{rules}", lines.join("\n"));
            Loader::new().text("a.lp", text).explain().unwrap()
        };
        let has_model = |lines: &[String]| {
            let theory = Loader::new()
                .text("a.lp", lines.concat() + rules)
                .load()
                .unwrap();
            theory.search(Default::default()).unwrap().next().is_some()
        };
        let Some(why) = explain(&lines) else {
            assert!(has_model(&lines));
            continue;
        };
        let blamed = why
            .constraints
            .iter()
            .map(|one| lines[one.place.line - 1].clone());
        let blamed: Vec<_> = blamed.collect();
        assert!(!has_model(&blamed));
        for spared in 0..blamed.len() {
            assert!(has_model(
                &[&blamed[..spared], &blamed[spared + 1..]].concat()
            ));
        }
        explained += 1;
    }
    assert!(explained > 10);
}
