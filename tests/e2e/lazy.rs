//! `--lazy`: what it picks, and how it goes with the other flags.

use crate::sandbox::{Run, Sandbox, solve};
use serde_json::{Value, json};

/// The total orders on `n` items. The first constraint is small, and the second cubic.
const ORDERS: &str = "item(1..n).
1 { before(A,B); before(B,A) } 1 :- item(A), item(B), A < B.
:- before(A,B), before(B,A).
:- before(A,B), before(B,C), before(C,A).
";

fn lazy_constraints(run: &Run) -> Vec<&str> {
    let rows = run
        .output()
        .lines()
        .filter_map(|line| line.split_once(" : "));
    let rows = rows.filter(|(label, _)| label.trim() == "Lazy constraint");
    rows.map(|(_, constraint)| constraint).collect()
}

#[test]
fn auto_picks_the_large_constraints_and_names_them() {
    let cubic = "stdin:4: :- before(A,B), before(B,C), before(C,A).";
    let run = solve(ORDERS, "-c n=60 --stats");
    assert_eq!(lazy_constraints(&run), [cubic]);
    assert!(run.row("Statements").parse::<u32>().unwrap() < 20_000);
    // In a total order, the items have 0, 1, 2, ... successors.
    let successors = |item| run.answers()[0].matches(&format!("before({item},")).count();
    let mut counts: Vec<_> = (1..=60).map(successors).collect();
    counts.sort_unstable();
    assert!(counts.into_iter().eq(0..60));

    for (flags, count) in [
        ("-c n=5", 0),
        ("-c n=5 --lazy=always", 2),
        ("-c n=60 --lazy=never", 0),
    ] {
        let run = solve(ORDERS, &format!("{flags} -q --stats"));
        assert_eq!(lazy_constraints(&run).len(), count, "{flags}");
    }
}

#[test]
fn auto_grounds_a_constraint_that_is_slower_to_match() {
    // No five items may be pairwise linked, or pairwise apart.
    let pairs = [
        "A,B", "A,C", "A,D", "A,E", "B,C", "B,D", "B,E", "C,D", "C,E", "D,E",
    ];
    let body = |sign| pairs.map(|pair| format!("{sign} link({pair})")).join(",");
    let (linked, apart) = (body(""), body("not"));
    let constraints = format!(
        ":- {linked}. :- n(A), n(B), n(C), n(D), n(E), A < B, B < C, C < D, D < E, {apart}."
    );
    let program =
        format!("n(1..22). {{ link(X,Y) }} :- n(X), n(Y), X < Y. #show link/2. {constraints}");
    let run = solve(&program, "-n 2000 -q1 --stats");
    assert_ne!(run.row("Lazy stored"), "0");
    let facts = run.answers()[0].replace(')', ").");
    let verdict = solve(&format!("n(1..22). {facts} {constraints}"), "--lazy=never");
    assert_eq!(verdict.models().len(), 1);
    assert_eq!(
        solve(ORDERS, "-c n=60 -n 2000 -q --stats").row("Lazy stored"),
        "0"
    );
}

#[test]
fn json_lists_the_constraints() {
    fn holds(report: &Value, wanted: &Value) -> bool {
        let mut members = report.as_object().into_iter().flatten();
        report == wanted || members.any(|(_, member)| holds(member, wanted))
    }
    let run = solve(
        "{p(1..3)}. :- p(X), not p(X+1).",
        "--lazy=always --stats --json",
    );
    let wanted = json!(["stdin:1: :- p(X), not p(X+1)."]);
    assert!(holds(&run.json(), &wanted), "{run:#?}");
}

#[test]
fn auto_leaves_the_counter_and_the_threads_their_full_program() {
    let chain = ":- item(A), item(A+1), not before(A,A+1).";
    for flags in ["-C", "-t 2 -q", "--sample 1 -q"] {
        let run = solve(
            &format!("{ORDERS}{chain}"),
            &format!("-c n=50 --stats {flags}"),
        );
        assert_eq!((lazy_constraints(&run).len(), &*run.stderr), (0, ""));
    }
}

#[test]
fn always_counts_and_runs_on_one_thread() {
    let run = solve(ORDERS, "-c n=5 --lazy=always -C --stats");
    assert_eq!(
        (run.row("Models"), lazy_constraints(&run).len()),
        ("120", 2)
    );
    let run = solve(ORDERS, "-c n=4 --lazy=always -n 0 -t 2");
    assert_eq!(run.expect(0, &["one thread"]).models().len(), 24);
}

#[test]
fn always_says_when_it_has_no_effect() {
    for (flag, value) in [("-P", ""), ("--sample", "=1"), ("--strategy", "=cmodels")] {
        let run = solve(ORDERS, &format!("-c n=3 --lazy=always {flag}{value}"));
        run.expect(0, &["--lazy=always has no effect", flag]);
    }
    solve("p cnf 1 1\n1 0\n", "--lazy=always").expect(0, &["already ground"]);
}

#[test]
fn facts_alone_can_violate_or_propagate() {
    let constraint = ":- p(X), p(Y), X + 1 = Y.";
    let run = solve(
        &format!("p(1;2). {{p(3)}}. {constraint}"),
        "--lazy=always -n 0",
    );
    assert!(run.models().is_empty());
    let run = solve(
        &format!("p(2). {{p(1;3)}}. {constraint}"),
        "--lazy=always --stats",
    );
    assert_eq!((run.models(), run.row("Choices")), (vec!["p(2)"], "0"));
}

#[test]
fn arithmetic_fails_as_it_does_in_the_grounder() {
    let run = solve("{p(0..2)}. :- p(X), p(Y), X/Y = 2.", "--lazy=always -n 0");
    assert_eq!(
        run.expect(0, &["stdin:1:27", "undefined"]).models().len(),
        6
    );
    assert_eq!(run.stderr.matches("warning").count(), 1);
    let program = "{p(1;4000000000)}. :- p(X), p(Y), X < Y, Y*Y*X < 0.";
    solve(program, "--lazy=always -n 0").expect(65, &["stdin:1:", "integer overflow"]);
}

#[test]
fn abduction_gives_the_same_three_ways() {
    let sandbox = Sandbox::with(&[]);
    let run = |flags: &str| {
        let inputs = "data/abduction/abduction.lp data/abduction/kitchen.lp";
        sandbox.run(&format!("solve {inputs} {flags}"))
    };
    let ways = [
        "data/abduction/transitive.lp --lazy=never",
        "data/abduction/transitive.lp --lazy=always",
        "--plugin data/abduction/transitive.py --lazy=never",
        "--plugin data/abduction/transitive.py --lazy=always",
    ];
    let expected = run(&format!("{} --opt-mode=ignore -n 0", ways[0]));
    assert_eq!(expected.models().len(), 376);
    for way in ways {
        let all = run(&format!("{way} --opt-mode=ignore -n 0"));
        assert_eq!(all.models(), expected.models(), "{way}");
        let best = run(&format!("{way} -C"));
        assert_eq!(
            (best.row("Optimization"), best.row("Models")),
            ("2", "5"),
            "{way}"
        );
    }
}
