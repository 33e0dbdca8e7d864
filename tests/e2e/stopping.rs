//! Limits, signals and closed pipes. Each run here would never end by itself.

use crate::sandbox::{Run, Sandbox, solve};
use std::io::{BufRead, BufReader};

const ENDLESS_MODELS: &str = "{p(1..200)}.";
const ENDLESS_GROUNDING: &str = "p(0).\np(X+1) :- p(X).";

/// Has models at once, but proving the optimum means factoring a number of 80 bits.
const ENDLESS_OPTIMUM: &str = "
    bit(0..39). {x(I); y(I)} :- bit(I).
    and(I, J) :- x(I), y(J).
    in(I, J) :- sum(I - 1, J + 1), bit(I), bit(J).
    in(I, 39) :- carry(I - 1, 40), bit(I).
    odd(I, J) :- and(I, J), not in(I, J).
    odd(I, J) :- in(I, J), not and(I, J).
    sum(I, J) :- odd(I, J), not carry(I, J).
    sum(I, J) :- carry(I, J), not odd(I, J), bit(J).
    carry(I, J + 1) :- and(I, J), in(I, J).
    carry(I, J + 1) :- odd(I, J), carry(I, J).
    digit(I) :- sum(I, 0).
    digit(39 + J) :- sum(39, J).
    wanted(K) :- K = 0..78, (K * K * 7 + K) \\ 11 < 5.
    wrong(K) :- wanted(K), not digit(K).
    wrong(K) :- digit(K), not wanted(K).
    #minimize {1, K : wrong(K)}. #show.";

#[test]
fn a_stopped_enumeration_says_that_there_may_be_more() {
    let run = solve(ENDLESS_MODELS, "0 -q --time-limit=0.1");
    run.expect(1, &["time limit"]);
    assert!(run.row("Models").ends_with('+') && run.row("TIME LIMIT") == "1");
}

#[test]
fn a_grounding_that_never_ends_names_its_rule() {
    let run = solve(ENDLESS_GROUNDING, "--time-limit=0.1 --json");
    assert_eq!(
        run.expect(1, &["stdin:2", "time limit"]).json()["Result"],
        "UNKNOWN"
    );
    if cfg!(unix) {
        solve(ENDLESS_GROUNDING, "--memory-limit=40").expect(1, &["stdin:2", "memory limit"]);
    }
}

#[test]
fn a_read_that_never_ends_is_abandoned() {
    let sandbox = Sandbox::with(&[]);
    let mut child = sandbox
        .command("solve --time-limit=0.01 --json")
        .spawn()
        .unwrap();
    let _held_open = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!(run.expect(1, &["time limit"]).json()["Result"], "UNKNOWN");
}

#[cfg(unix)]
#[test]
fn an_interrupted_optimisation_gives_its_best_as_unproven() {
    let sandbox = Sandbox::with(&[("a.lp", ENDLESS_OPTIMUM)]);
    let mut child = sandbox.command("solve a.lp").spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("Optimization: ")));
    // SAFETY: `kill` touches no memory, and the child has not been waited for, so the id is its own.
    unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) };
    let stdout = lines.collect::<Vec<_>>().join("\n");
    let run = Run {
        stdout,
        ..child.wait_with_output().unwrap().into()
    };
    run.expect(1, &["interrupted"]);
    assert_eq!(
        (run.row("INTERRUPTED"), run.row("Optimum")),
        ("1", "unknown")
    );
    assert!(run.stdout.lines().any(|line| line == "SATISFIABLE"));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = Sandbox::with(&[("a.lp", ENDLESS_MODELS), ("b.lp", "{p(1..100000)}.")]);
    for line in ["solve a.lp 0", "psgrnd b.lp -o -"] {
        let mut child = sandbox.command(line).spawn().unwrap();
        drop(child.stdout.take());
        assert_eq!(
            Run::from(child.wait_with_output().unwrap())
                .expect(0, &[])
                .stderr,
            ""
        );
    }
}

#[test]
fn a_limit_must_be_a_size_or_a_time() {
    for flags in [
        "--time-limit=soon",
        "--time-limit=-1",
        "--memory-limit=4X",
        "--memory-limit=nan",
    ] {
        solve("", flags).expect(2, &["expected"]);
    }
    assert_eq!(
        solve("a.", "--time-limit=0 --memory-limit=1.5G").answers(),
        ["a"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_ends_the_run_as_a_limit_does() {
    let sandbox = Sandbox::with(&[("a.lp", "p(1..2000000000).")]);
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        r#"ulimit -v 400000 && exec "$0" --memory-limit=0 --time-limit=60 a.lp"#,
    ]);
    shell
        .arg(env!("CARGO_BIN_EXE_solve"))
        .current_dir(sandbox.path(""));
    Run::from(shell.output().unwrap()).expect(1, &["memory limit", "a.lp:1"]);
}
