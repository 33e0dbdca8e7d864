//! `--strategy` and `--trace`.

use crate::sandbox::solve;

/// `a :- c. b :- c. c :- a, b. a | b.` from Maratea's lecture, in aspif so that its order is fixed.
const LECTURE: &str = "asp 1 0 0\n1 0 1 2 0 1 1\n1 0 1 3 0 1 1\n1 0 1 1 0 2 2 3\n1 0 2 2 3 0 0\n\
                       4 1 c 1 1\n4 1 a 1 2\n4 1 b 1 3\n0\n";

#[test]
fn each_strategy_solves_the_lectures_example() {
    for strategy in ["native", "cmodels", "gnt", "dlv", "dpll-sm"] {
        let run = |flags| solve(LECTURE, &format!("--strategy={strategy} {flags}"));
        assert_eq!(run("-n 0").models(), ["a", "b"], "{strategy}");
        assert_eq!(run("").row("Models"), "1+", "{strategy}");
        assert_eq!(run("-C").row("Models"), "2", "{strategy}");
    }
}

#[test]
fn the_trace_of_dlv_takes_the_lectures_path() {
    let run = solve(LECTURE, "--strategy=dlv --trace");
    let lines = run
        .output()
        .lines()
        .skip_while(|line| !line.starts_with("Initial"));
    let lines = lines.take_while(|line| !line.starts_with("Answer"));
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let expected = [
        "Initial state : (∅, ∅)_L",
        "Decide_L : (c^Δ, ∅)_L",
        "UnitPropagateLP_L : (c^Δ a, ∅)_L",
        "UnitPropagateLP_L : (c^Δ a b, ∅)_L",
        "Cross_LR : (c^Δ a b, ∅)_R",
        "Decide_R : (c^Δ a b, c^Δ)_R",
        "Decide_R : (c^Δ a b, c^Δ a^Δ)_R",
        "Unit_R : (c^Δ a b, c^Δ a^Δ ¬b)_R",
        "Backtrack_RL : (¬c, ∅)_L",
        "Decide_L : (¬c a^Δ, ∅)_L",
        "BackchainFalse_L : (¬c a^Δ ¬b, ∅)_L",
        "Cross_LR : (¬c a^Δ ¬b, ∅)_R",
        "Unit_R : (¬c a^Δ ¬b, ¬a)_R",
        "Unit_R : (¬c a^Δ ¬b, ¬a a)_R",
        "Conclude_R : Ok(¬c a^Δ ¬b)",
    ];
    assert_eq!(lines.map(words).collect::<Vec<_>>(), expected);
}

#[test]
fn each_layer_uses_its_own_rules_and_json_stays_whole() {
    for (strategy, left, right) in [
        ("cmodels", "Unit_L", "Unit_R"),
        ("gnt", "UnitPropagateLP_L", "UnitPropagateLP_R"),
        ("dpll-sm", "Unit_L", "UnitPropagateLP_R"),
    ] {
        let run = solve(
            LECTURE,
            &format!("--strategy={strategy} --trace --json -n 0"),
        );
        run.expect(0, &[left, right, "Backtrack_RL", "UNSAT"]);
        assert_eq!(run.json()["Models"]["Number"], 2);
    }
}

#[test]
fn what_a_strategy_cannot_honour_is_refused_by_name() {
    solve(LECTURE, "--trace").expect(2, &["--strategy"]);
    for flag in ["--project", "--enum-mode=brave", "--seed=1", "-t 2", "-L"] {
        let name = flag.split(['=', ' ']).next().unwrap();
        solve(LECTURE, &format!("--strategy=gnt {flag}")).expect(2, &[name]);
    }
    let weighted = "asp 1 0 0\n1 1 1 1 0 0\n2 0 1 1 1\n0\n";
    solve(weighted, "--strategy=dlv").expect(65, &["minimize"]);
    let ignoring = solve(weighted, "--strategy=dlv --opt-mode=ignore -C");
    assert_eq!(ignoring.row("Models"), "2");
}

#[test]
fn the_time_limit_stops_a_strategy() {
    let atoms: Vec<_> = (1..=60).map(|atom| atom.to_string()).collect();
    let program = format!("asp 1 0 0\n1 1 60 {} 0 0\n0\n", atoms.join(" "));
    solve(&program, "--strategy=cmodels -C --time-limit=0.1").expect(1, &["time limit"]);
}
