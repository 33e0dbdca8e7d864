//! `solve -C`, `solve --sample`, and the same through the library.

use crate::sandbox::{Sandbox, solve};
use cardinal::{CountOptions, Loader, StopReason};
use std::collections::BTreeMap;

/// Far too wide to count, with models that are easy to find.
const TOO_HARD: &str = "1 { at(R,C,1..12) } 1 :- R = 1..12, C = 1..12.
    :- R = 1..12, V = 1..12, not 1 { at(R,C,V) } 1. :- C = 1..12, V = 1..12, not 1 { at(R,C,V) } 1.";

#[test]
fn counts_beyond_any_machine_integer() {
    let run = solve("{ a(1..400) }.", "-C --json");
    let expected = dashu_int::UBig::ONE << 400;
    assert_eq!(
        run.json()["Models"]["Number"].to_string(),
        expected.to_string()
    );
    assert_eq!(run.json()["Models"]["More"], "no");
}

#[test]
fn counts_answer_sets_and_not_supported_models() {
    let program = "{ s(1..50) }. a(X) :- s(X). a(X) :- b(X). b(X) :- a(X).";
    assert_eq!(solve(program, "-C").row("Models"), (1u64 << 50).to_string());
}

#[test]
fn counts_a_ps_plus_theory() {
    let sandbox = Sandbox::with(&[
        (
            "team.rl",
            "pred in(person).\nvar person P.\n20 { in(_) } 20.\n",
        ),
        ("team.dt", "person(1..60).\n"),
    ]);
    let run = sandbox.run("solve -r team.rl -d team.dt -C");
    assert_eq!(run.row("Models"), "4191844505805495");
}

#[test]
fn counts_projections_and_optima() {
    let program = "{ a(1..40); b(1..40) }. :- a(X), not b(X). #show a/1.";
    assert_eq!(
        solve(program, "-C --project").row("Models"),
        (1u64 << 40).to_string()
    );
    let program = "1 { a(X,1..3) } :- X = 1..30. #minimize { 1,X,Y : a(X,Y) }.";
    let run = solve(program, "-C");
    assert_eq!(run.row("Models"), 3u64.pow(30).to_string());
    assert_eq!(run.row("Optimization"), "30");
    assert!(run.output().contains("optimal models"));
    let all = solve(program, "-C --opt-mode=ignore");
    assert_eq!(all.row("Models"), 7u128.pow(30).to_string());
}

#[test]
fn a_limit_and_a_stop_give_lower_bounds() {
    assert_eq!(
        solve("{ a(1..90) }.", "-C 1000000000000").row("Models"),
        "1000000000000+"
    );
    assert_eq!(solve("{ a(1..3) }.", "-C 9").row("Models"), "8");
    assert_eq!(solve(TOO_HARD, "-C 50").row("Models"), "50+");
    let run = solve(TOO_HARD, "-C --time-limit=0.3 --json");
    assert_eq!(run.expect(1, &[]).json()["Models"]["More"], "yes");
}

#[test]
fn samples_are_even_and_follow_the_seed() {
    // Tossing a coin for each atom in turn would pick `a` half of the time, not a ninth.
    let program = "{ a; b; c; d }. :- a, b. :- a, c. :- a, d.";
    let run = solve(program, "--sample 1800 --seed 7");
    let mut tally = BTreeMap::new();
    for answer in run.answers() {
        *tally.entry(answer).or_insert(0) += 1;
    }
    assert_eq!(tally.len(), 9);
    assert!(
        tally.values().all(|seen| (150..250).contains(seen)),
        "{tally:?}"
    );
    assert_eq!(
        run.answers(),
        solve(program, "--sample 1800 --seed 7").answers()
    );
    assert_ne!(
        run.answers(),
        solve(program, "--sample 1800 --seed 8").answers()
    );
}

#[test]
fn sampling_refuses_what_it_cannot_do() {
    assert!(
        solve("a. :- a.", "--sample 3")
            .output()
            .contains("UNSATISFIABLE")
    );
    for flags in [
        "-n 2",
        "2",
        "-C",
        "--enum-mode=brave",
        "--strategy=gnt",
        "--plugin x.py",
    ] {
        solve("{ a }.", &format!("--sample 3 {flags}")).expect(2, &["--sample"]);
    }
}

#[test]
fn the_library_counts_and_samples_under_assumptions() {
    let theory = Loader::new()
        .text("a.lp", "f. { a(1..70) }.")
        .load()
        .unwrap();
    let assuming = |assumptions: &[(&str, bool)]| {
        let mut options = CountOptions::default();
        options.assumptions = assumptions
            .iter()
            .map(|&(name, value)| (name.into(), value))
            .collect();
        options
    };
    let count = |assumptions| theory.count(assuming(assumptions)).unwrap().to_u128();
    assert_eq!(count(&[("a(1)", true), ("a(2)", false)]), Some(1 << 68));
    assert_eq!(count(&[("f", true), ("absent", false)]), Some(1 << 70));
    assert_eq!(count(&[("f", false)]), Some(0));
    assert_eq!(count(&[("absent", true)]), Some(0));
    for model in theory.sample(assuming(&[("a(1)", true)])).unwrap().take(20) {
        assert_eq!(model.unwrap().atoms()[0], "a(1)");
    }
    let stopped = CountOptions::default();
    stopped.control.stop(StopReason::Interrupt);
    let count = theory.count(stopped.clone()).unwrap();
    assert_eq!(
        (count.is_exact(), count.stopped()),
        (false, Some(StopReason::Interrupt))
    );
    assert!(theory.sample(stopped).is_err());
}
