//! Propagator scripts that fail, break their contract or hang.

use crate::plugins::{THREE, scripted};
use crate::sandbox::{Run, Sandbox, solve};
use std::io::{BufRead, BufReader, Read};

#[track_caller]
fn fails(name: &str, script: &str, mentions: &[&str]) {
    let run = scripted(THREE, name, script, "-n 0");
    run.expect(65, &[name]).expect(65, mentions);
}

#[test]
fn a_python_failure_names_the_method_and_shows_the_traceback() {
    let raising = "def onAnswerSet(*model):\n    raise KeyError('lost')";
    fails(
        "a.py",
        raising,
        &["in onAnswerSet", "line 2", "KeyError: 'lost'"],
    );
    fails("b.py", "def broken(:", &["loading", "SyntaxError"]);
    let dying = "import os\ndef onStartingSolver(): os._exit(0)";
    fails("c.py", dying, &["onStartingSolver", "died"]);
    let texts = "def getLiterals(*fixed): return ['a']";
    fails("d.py", texts, &["in getLiterals", "['a']"]);
    let forgetful = "def getLiterals(*fixed): return [2, -2]\ndef onLiteralTrue(*_): return [1]\n\
                     def getReason(): pass\ndef onLiteralsUndefined(*_): pass";
    fails("e.py", forgetful, &["in getReason", "no list"]);
    solve(THREE, "--plugins-files=no_such_module").expect(65, &["no_such_module"]);
}

#[test]
fn a_perl_failure_names_the_method() {
    fails(
        "a.pl",
        "sub addedVarName { die 'lost' }",
        &["in addedVarName", "lost at"],
    );
    fails("b.pl", "sub broken {", &["loading", "curly"]);
    fails(
        "c.pl",
        "sub getLiterals { kill 9, $$ }",
        &["getLiterals", "SIGKILL"],
    );
    fails(
        "d.pl",
        "sub getLiterals { 'x' }",
        &["in getLiterals", "'x'"],
    );
}

#[test]
fn missing_and_conflicting_methods_are_named() {
    let needs = ["getLiterals", "getReasonForLiteral", "onLiteralsUndefined"];
    fails("a.pl", "sub onLiteralTrue {}", &needs);
    fails(
        "b.pl",
        "sub checkAnswerSet {}",
        &["getReasonForCheckFailure"],
    );
    fails(
        "c.pl",
        "sub getReason {} sub getReasonForLiteral {}",
        &["both"],
    );
    fails("d.pl", "sub addWeakConstraints {}", &["not supported"]);
    scripted(THREE, "e.pl", "sub misspelt {}", "").expect(0, &["no method"]);
}

#[test]
fn unknown_variables_and_ill_formed_reasons_are_refused() {
    fails(
        "a.pl",
        "sub getVariablesToFreeze { -5 }",
        &["getVariablesToFreeze", "variable 5"],
    );
    let inferring = "my $last; sub getLiterals { (2, -2) } sub onLiteralsUndefined {}
                     sub onLiteralTrue { $last = shift; 1 }";
    for (reason, cause) in [
        ("$last", "is true"),
        ("0", "variable 0"),
        ("die 'why'", "why"),
    ] {
        let script = format!("{inferring} sub getReason {{ {reason} }}");
        fails("b.pl", &script, &["in getReason", cause]);
    }
    for (clauses, cause) in [
        ("(-$seen)", "zeros"),
        ("(0, 0)", "no clause"),
        ("(0, $seen, 0)", "no clause is false"),
    ] {
        let script = format!(
            "my $seen; sub checkAnswerSet {{ $seen = $_[2]; 0 }}
             sub getReasonsForCheckFailure {{ {clauses} }}"
        );
        fails("c.pl", &script, &["in getReasonsForCheckFailure", cause]);
    }
    let undecided = "sub checkAnswerSet { return } sub getReasonForCheckFailure {}";
    fails("d.pl", undecided, &["in checkAnswerSet", "one number"]);
}

#[test]
fn a_missing_file_or_interpreter_is_reported() {
    solve(THREE, "--plugin absent.py").expect(65, &["absent.py", "cannot read"]);
    solve(THREE, "--plugin notes.txt").expect(2, &["--interpreter"]);
    let sandbox = Sandbox::with(&[("three.sm", THREE), ("a.py", "")]);
    let mut command = sandbox.command("solve three.sm --plugin a.py");
    let run: Run = command
        .env("CARDINAL_PYTHON", "./absent")
        .output()
        .unwrap()
        .into();
    run.expect(65, &["a.py", "cannot start ./absent", "CARDINAL_PYTHON"]);
}

/// It and its child hold standard error open, so that stream ends only when both are gone.
const HANGING: &str = r#"sub getLiterals { fork or print "hanging\n"; sleep 100 }"#;

#[test]
fn a_hanging_script_does_not_defeat_the_time_limit() {
    let run = scripted(THREE, "hang.pl", HANGING, "--time-limit=0.2");
    run.expect(1, &["hang.pl", "time limit"]);
    assert!(run.stdout.contains("UNKNOWN"), "{run:#?}");
}

#[test]
fn a_script_ends_with_a_solver_that_is_interrupted_or_killed() {
    let script = format!("{HANGING} END {{ print 'survived' }}");
    let sandbox = Sandbox::with(&[("three.sm", THREE), ("hang.pl", &script)]);
    for (signal, status) in [("INT", Some(1)), ("KILL", None)] {
        let mut solver = sandbox
            .command("solve three.sm --plugin hang.pl")
            .spawn()
            .unwrap();
        let (mut errors, mut text) = (BufReader::new(solver.stderr.take().unwrap()), String::new());
        errors.read_line(&mut text).unwrap();
        assert_eq!(text, "hanging\n");
        let kill = format!("kill -s {signal} {}", solver.id());
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap();
        errors.read_to_string(&mut text).unwrap();
        assert_eq!(solver.wait().unwrap().code(), status);
        assert!(!text.contains("survived"), "{text}");
    }
}
