//! The flags of `psgrnd`, and the files that it leaves.

use crate::sandbox::Sandbox;

const QUEENS: &str = "-r data/queens/queens.rl -d data/queens/board.dt";

fn file_names(sandbox: &Sandbox) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> = entries
        .map(|one| one.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn the_default_name_joins_the_constants_and_the_stems() {
    let sandbox = Sandbox::with(&[]);
    assert_eq!(
        sandbox.run(&format!("psgrnd {QUEENS} -c n=5")).output(),
        "n=5-queens-board.aspps\n"
    );
    assert_eq!(
        sandbox
            .run("solve -f n=5-queens-board.aspps -C")
            .row("Models"),
        "10"
    );
}

#[test]
fn a_default_name_stays_in_the_folder_and_tells_the_format() {
    let sandbox = Sandbox::with(&[("a.lp", "p(n).")]);
    assert_eq!(
        sandbox.run("psgrnd -c n=4/2 a.lp --output=text").output(),
        "n=4_2-a.ground.lp\n"
    );
    assert!(sandbox.read("n=4_2-a.ground.lp").contains("p(2)."));
}

#[test]
fn constants_take_only_the_words_with_an_equals_sign() {
    let sandbox = Sandbox::with(&[("a.lp", "p(a, b, c).")]);
    let run = sandbox.run("psgrnd -c a=1 b=2 a.lp --const c=3 --text");
    assert!(run.output().contains("p(1,2,3)."));
    sandbox.run("psgrnd -c a.lp").expect(2, &["n=8"]);
}

#[test]
fn standard_input_and_output_make_a_pipe() {
    let sandbox = Sandbox::with(&[("b.lp", "b :- a.")]);
    let ground = sandbox.pipe("{a}.", "psgrnd - b.lp -t 1 -o -");
    assert_eq!(
        sandbox.pipe(ground.output(), "solve 0").models(),
        ["", "a b"]
    );
    assert_eq!(file_names(&sandbox), ["b.lp"]);
}

#[test]
fn a_failed_run_leaves_the_earlier_file_whole() {
    let sandbox = Sandbox::with(&[("bad.lp", "a.\np(X)."), ("out", "earlier")]);
    sandbox
        .run("psgrnd bad.lp -o out")
        .expect(65, &["bad.lp:2"]);
    assert_eq!(sandbox.read("out"), "earlier");
    assert_eq!(file_names(&sandbox), ["bad.lp", "out"]);
}

#[test]
fn a_stopped_run_leaves_no_file() {
    let sandbox = Sandbox::with(&[("up.lp", "p(0).\np(X+1) :- p(X).")]);
    sandbox
        .run("psgrnd up.lp -o out --time-limit=0.05")
        .expect(1, &["up.lp:2", "time limit"]);
    assert_eq!(file_names(&sandbox), ["up.lp"]);
}

#[test]
fn an_input_is_never_replaced() {
    let sandbox = Sandbox::with(&[("a.lp", "a.")]);
    sandbox
        .run("psgrnd a.lp -o ./a.lp")
        .expect(2, &["would replace"]);
    assert_eq!(sandbox.read("a.lp"), "a.");
}

#[test]
fn an_output_that_cannot_be_written_is_named() {
    let sandbox = Sandbox::with(&[("a.lp", "a.")]);
    sandbox
        .run("psgrnd a.lp -o absent/out")
        .expect(74, &["absent/out"]);
    if cfg!(target_os = "linux") {
        sandbox
            .run("psgrnd a.lp -o /dev/full")
            .expect(74, &["/dev/full", "space"]);
    }
}

#[test]
fn what_a_format_cannot_express_is_refused() {
    let sandbox = Sandbox::with(&[("a.lp", "{a}. b :- a. #project a.")]);
    sandbox
        .run("psgrnd a.lp --output=dimacs")
        .expect(65, &["dimacs", "rules"]);
    sandbox
        .run("psgrnd a.lp --output=smodels")
        .expect(65, &["#project"]);
    assert_eq!(file_names(&sandbox), ["a.lp"]);
}

#[test]
fn opb_keeps_an_asserted_cardinality_atom_as_sums() {
    let sandbox = Sandbox::with(&[("a.rl", "pred p(n). 2 {p(_)}."), ("a.dt", "n(1..4).")]);
    let run = sandbox.run("psgrnd a.rl a.dt --output=opb -o -");
    assert!(
        run.output().contains("+1 x1 +1 x2 +1 x3 +1 x4 >= 2 ;"),
        "{run:?}"
    );
}

#[test]
fn a_theory_file_keeps_hidden_names_and_the_query() {
    let sandbox = Sandbox::with(&[
        ("a.lp", "a. b :- a. #show b/0."),
        ("q.lp", "p(1). p(2) | p(3). p(X)?"),
    ]);
    sandbox.run("psgrnd a.lp").output();
    assert_eq!(sandbox.run("solve a.aspps").answers(), ["b"]);
    assert_eq!(sandbox.run("solve a.aspps -A").answers(), ["a b"]);
    sandbox.run("psgrnd q.lp").output();
    for input in ["q.lp", "q.aspps"] {
        assert_eq!(
            sandbox.run(&format!("solve {input} -q1")).answers(),
            ["p(1)"]
        );
    }
    sandbox
        .run("psgrnd q.lp --output=aspif")
        .expect(0, &["--enum-mode=cautious"]);
}

#[test]
fn a_ground_input_is_refused() {
    Sandbox::with(&[])
        .pipe("asp 1 0 0\n0\n", "psgrnd")
        .expect(65, &["already ground"]);
}

#[test]
fn the_profile_lists_each_rule() {
    let sandbox = Sandbox::with(&[("a.lp", "{p(1..7)}.\nq(X, Y) :- p(X), p(Y).")]);
    for command in ["psgrnd", "solve"] {
        let run = sandbox.run(&format!("{command} a.lp --profile"));
        run.expect(0, &["instances", " 49  a.lp:2  q(X, Y) :- p(X), p(Y)."]);
    }
}

#[test]
fn the_language_can_be_forced() {
    let sandbox = Sandbox::with(&[("a.lp", "p :- q. q.")]);
    sandbox.run("psgrnd a.lp --language=asp").output();
    sandbox
        .run("psgrnd -r a.lp --language=psplus")
        .expect(65, &["a.lp:1"]);
}

#[test]
fn warnings_can_be_switched_off() {
    let sandbox = Sandbox::with(&[("a.lp", "a :- absent.")]);
    sandbox
        .run("psgrnd a.lp")
        .expect(0, &["a.lp:1", "warning", "absent"]);
    assert_eq!(sandbox.run("psgrnd a.lp -Wnone").stderr, "");
}

#[test]
fn help_and_completions_are_printed() {
    let sandbox = Sandbox::with(&[]);
    for command in ["psgrnd", "solve"] {
        assert!(
            sandbox
                .run(&format!("{command} --help"))
                .output()
                .contains("Examples:")
        );
        assert!(
            sandbox
                .run(&format!("{command} --version"))
                .output()
                .contains(env!("CARGO_PKG_VERSION"))
        );
        for shell in ["bash", "zsh", "fish"] {
            let script = sandbox.run(&format!("{command} --completions {shell}"));
            assert!(script.output().contains("time-limit"));
        }
        sandbox
            .run(&format!("{command} --time-limt=1"))
            .expect(2, &["--time-limit"]);
    }
}

#[test]
fn text_keeps_a_projection_whose_atoms_are_all_decided() {
    let sandbox = Sandbox::with(&[("a.lp", "{a}. b. {c} :- not b. #project b. #project c.")]);
    let text = sandbox.run("psgrnd a.lp --text");
    assert_eq!(
        sandbox
            .pipe(text.output(), "solve 0 --project")
            .row("Models"),
        "1"
    );
}
