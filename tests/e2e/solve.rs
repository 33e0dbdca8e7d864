//! The flags of `solve`, and its two layouts.

use crate::sandbox::{Sandbox, solve};
use serde_json::json;

const THREE: &str = "1 {a; b; c} 1.";
/// Its optimal models are `a c` and `b c`, at costs 0 and 1.
const COSTS: &str = "{a; b; c}. :- not a, not b. #minimize {1,a : a; 1,b : b; 2@2 : not c}.";

#[test]
fn the_text_layout_is_clingos() {
    let run = solve("b. a.", "");
    let lines: Vec<&str> = run.output().lines().collect();
    let starts = [
        "cardinal version",
        "Reading from stdin",
        "Solving...",
        "Answer: 1",
        "a b",
        "SATISFIABLE",
        "",
        "Models       : 1",
        "Calls        : 1",
        "Time         : ",
    ];
    assert!(
        lines
            .iter()
            .zip(starts)
            .all(|(line, start)| line.starts_with(start)),
        "{run:#?}"
    );
    assert_eq!(solve("b. a.", "-V0").output(), "a b\nSATISFIABLE\n");
    assert_eq!(solve("a. :- a.", "--verbose=0").output(), "UNSATISFIABLE\n");
    assert_eq!(solve("a.", "--outf=3").output(), "");
}

#[test]
fn the_number_of_models_has_three_spellings() {
    assert_eq!(solve(THREE, "").row("Models"), "1+");
    for flags in ["-n 2", "-n2", "--models=2", "2"] {
        assert_eq!(solve(THREE, flags).answers().len(), 2);
    }
    let all = solve(THREE, "0");
    assert_eq!(
        (all.models(), all.row("Models")),
        (vec!["a", "b", "c"], "3")
    );
    solve(THREE, "-n 1 2").expect(2, &["twice"]);
}

#[test]
fn atoms_are_in_natural_order_and_printed_once() {
    let program =
        "p(10; 2; -1; a). {q}. #show p/1. #show p(2) : p(10). #show 0 : q. #show 0 : not q.";
    assert_eq!(
        solve(program, "0").answers(),
        ["0 p(-1) p(2) p(10) p(a)"; 2]
    );
}

#[test]
fn atoms_can_be_chosen_whatever_show_says() {
    let program = "p(1). p(1, 2). -q. {r}. :- not r. #show r/0. #show 7.";
    assert_eq!(solve(program, "").answers(), ["7 r"]);
    assert_eq!(solve(program, "-A").answers(), ["-q p(1) p(1,2) r"]);
    assert_eq!(solve(program, "-S p").answers(), ["p(1) p(1,2)"]);
    assert_eq!(solve(program, "-S p/2 --show=-q").answers(), ["-q p(1,2)"]);
    assert_eq!(solve(program, "-S p/1 -e brave -q1").answers(), ["p(1)"]);
    solve(program, "-S s").expect(0, &["warning", "-S s"]);
}

#[test]
fn counting_prints_models_only_when_asked() {
    let counted = solve(THREE, "-C");
    assert_eq!((counted.answers().len(), counted.row("Models")), (0, "3"));
    assert_eq!(solve(THREE, "-C -A").models(), ["a", "b", "c"]);
    assert_eq!(solve(THREE, "-C -V0").output(), "SATISFIABLE\n3\n");
    for flags in ["-C 2", "-C2", "--count=2"] {
        assert_eq!(solve("{a; b; c}.", flags).row("Models"), "2+");
    }
    assert_eq!(
        Sandbox::with(&[("a.lp", THREE)])
            .run("solve -C a.lp")
            .row("Models"),
        "3"
    );
    solve(THREE, "-C 0").expect(2, &["--count"]);
    solve(THREE, "-C --enum-mode=brave").expect(2, &["-C"]);
}

#[test]
fn with_minimize_statements_the_optimal_models_are_counted() {
    let run = solve(COSTS, "-C");
    assert_eq!(
        (run.row("Models"), run.row("Counted")),
        ("2", "optimal models")
    );
    assert_eq!(solve(COSTS, "-C -A").models(), ["a c", "b c"]);
    assert_eq!(solve(COSTS, "-C --opt-mode=ignore").row("Models"), "6");
}

#[test]
fn each_strategy_proves_the_optimum() {
    for strategy in ["auto", "bb", "usc"] {
        let run = solve(COSTS, &format!("--opt-strategy={strategy}"));
        assert!(
            run.output().contains("\nOptimization: 0 1\n") && run.stdout.contains("OPTIMUM FOUND")
        );
        assert_eq!(
            (run.row("Optimum"), run.row("Optimization")),
            ("yes", "0 1")
        );
    }
}

#[test]
fn quiet_levels_choose_among_models_and_costs() {
    let counts = |flags| {
        let run = solve(COSTS, flags);
        (
            run.answers().len(),
            run.stdout.matches("\nOptimization: ").count(),
        )
    };
    assert_eq!(counts("-q"), (0, 0));
    assert_eq!(counts("--quiet=1"), (1, 1));
    assert_eq!(counts("--quiet=1,2"), (1, 0));
    assert_eq!(counts("--quiet=2,1"), (0, 1));
    assert_eq!(counts("--quiet=2,0"), (0, counts("").1));
    assert_eq!(solve(THREE, "0 -q1").answers().len(), 1);
}

#[test]
fn all_optima_are_listed_after_the_proof() {
    let run = solve(COSTS, "--opt-mode=optN --quiet=1");
    assert_eq!(
        (run.models(), run.row("Optimal")),
        (vec!["a c", "b c"], "2")
    );
    assert_eq!(
        solve(COSTS, "--opt-mode=optN --quiet=1 -n 1")
            .answers()
            .len(),
        1
    );
}

#[test]
fn consequences_end_with_the_exact_set() {
    let program = "a | b. c :- a. c :- b. d :- a, b.";
    let brave = solve(program, "--enum-mode=brave");
    assert_eq!(brave.answers().last(), Some(&"a b c"));
    assert_eq!(
        (brave.row("Brave"), brave.row("Consequences")),
        ("yes", "3")
    );
    let cautious = solve(program, "--enum-mode=cautious --quiet=1 --json").json();
    assert_eq!(cautious["Call"][0]["Witnesses"][0]["Value"], json!(["c"]));
    assert_eq!(
        cautious["Models"]["Consequences"],
        json!({"True": 1, "Open": 0})
    );
    assert_eq!(solve(COSTS, "--enum-mode=cautious -q1").answers(), ["c"]);
}

#[test]
fn projection_merges_models() {
    assert_eq!(
        solve("{a; b}. #show a/0.", "0 --project").models(),
        ["", "a"]
    );
}

#[test]
fn the_domain_heuristic_chooses_the_first_model() {
    for atom in ["a", "b", "c"] {
        let program = format!("{THREE} #heuristic {atom}. [1, true]");
        assert_eq!(solve(&program, "--heuristic=Domain").answers(), [atom]);
    }
}

#[test]
fn search_flags_keep_the_models() {
    let queens = "solve data/queens/queens.lp data/queens/board.dt -c n=6 -n 0";
    let sandbox = Sandbox::with(&[]);
    let plain = sandbox.run(queens);
    assert_eq!(plain.models().len(), 4);
    for flags in [
        "-L",
        "-L 3",
        "--seed=7",
        "-t 2",
        "--parallel-mode=2,compete",
        "--disable=elimination,vivification",
    ] {
        assert_eq!(
            sandbox.run(&format!("{queens} {flags}")).models(),
            plain.models(),
            "{flags}"
        );
    }
    assert_eq!(
        sandbox.run(&format!("{queens} --stats")).row("Lookaheads"),
        "0"
    );
    assert_ne!(
        sandbox
            .run(&format!("{queens} --stats -L"))
            .row("Lookaheads"),
        "0"
    );
}

#[test]
fn json_has_clingos_members() {
    let report = solve(COSTS, "--outf=2 --opt-mode=optN --quiet=1 --stats").json();
    assert_eq!(report["Result"], "OPTIMUM FOUND");
    let models = &report["Models"];
    assert_eq!([&models["More"], &models["Optimum"]], ["no", "yes"]);
    assert_eq!(
        (&models["Optimal"], &models["Costs"]),
        (&json!(2), &json!([0, 1]))
    );
    assert_eq!(report["Call"][0]["Witnesses"][1]["Costs"], json!([0, 1]));
    assert!(report["Stats"]["CardinalityChoices"].is_u64());
    assert_eq!(
        solve(":- #true.", "--json").json()["Result"],
        "UNSATISFIABLE"
    );
}

#[test]
fn strings_survive_both_layouts() {
    let atom = "s(\"a \\\"b\\\" \\\\ \\n\té ☃\")";
    let program = format!("{atom}.");
    assert_eq!(solve(&program, "").answers(), [atom]);
    assert_eq!(
        solve(&program, "--json").json()["Call"][0]["Witnesses"][0]["Value"],
        json!([atom])
    );
}

#[test]
fn formulas_are_answered_as_the_competitions_ask() {
    assert_eq!(
        solve("p cnf 2 2\n-1 0\n1 2 0\n", "-V0").output(),
        "v -1 2 0\ns SATISFIABLE\n"
    );
    let weighted = "h 1 2 0\n3 -1 0\n5 -2 0\n";
    assert_eq!(
        solve(weighted, "-V0 -q1").output(),
        "v 1 -2 0\no 3\ns OPTIMUM FOUND\n"
    );
    let report = solve(weighted, "--json -q1").json();
    assert_eq!(report["Call"][0]["Witnesses"][0]["Value"], json!([1, -2]));
}

#[test]
fn the_theory_is_printed_with_its_cardinality_atoms_whole() {
    let sandbox = Sandbox::with(&[("a.rl", "pred p(n). 2 {p(_)} 3."), ("a.dt", "n(1..4).")]);
    sandbox.run("psgrnd -r a.rl -d a.dt -o out").output();
    let run = sandbox.run("solve -f out -P");
    assert!(
        run.output().contains("2 {p(1); p(2); p(3); p(4)} 3.\n"),
        "{run:?}"
    );
    assert!(!run.stdout.contains("SATISFIABLE") && !sandbox.path("aspps.stat").exists());
}

#[test]
fn solver_exit_codes_are_clasps() {
    for (program, flags, status) in [
        (THREE, "", 10),
        (":- #true.", "", 20),
        (THREE, "0", 30),
        (COSTS, "", 30),
    ] {
        solve(program, flags).expect(0, &[]);
        solve(program, &format!("{flags} --solver-exit-codes")).expect(status, &[]);
    }
}

#[test]
fn bad_input_prints_no_result() {
    let sandbox = Sandbox::with(&[("a.lp", "a."), ("g", "asp 1 0 0\n0\n")]);
    for (line, mention) in [
        ("solve absent.lp", "absent.lp"),
        ("solve .", "cannot read"),
        ("solve a.lp g", "only input"),
        ("solve g -c n=1", "constants"),
    ] {
        assert_eq!(sandbox.run(line).expect(65, &[mention]).stdout, "");
    }
}

#[test]
fn an_empty_input_gets_a_warning() {
    let run = Sandbox::with(&[("a.lp", "a.")]).run("solve a.lp -");
    assert_eq!(
        run.expect(0, &["stdin: warning: the input is empty"])
            .answers(),
        ["a"]
    );
}
