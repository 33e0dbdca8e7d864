//! `aspps.stat`.

use crate::sandbox::Sandbox;
use serde_json::Value;

fn sandbox() -> Sandbox {
    Sandbox::with(&[("a.aspps", "aspps 1\nf 1 2\nend\n")])
}

fn records(text: &str) -> Vec<Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn a_line_of_version_1_is_appended() {
    let sandbox = sandbox();
    sandbox.write("aspps.stat", include_str!("fixtures/version1.stat"));
    sandbox.run("solve -f a.aspps -C").output();
    let [fixture, written] = &records(&sandbox.read("aspps.stat"))[..] else {
        panic!("expected two lines");
    };
    for (key, value) in fixture.as_object().unwrap() {
        match key.as_str() {
            "Ended" | "Seconds" => assert!(written[key].is_number()),
            "Stats" => assert_eq!(written[key]["Atoms"], value["Atoms"]),
            _ => assert_eq!(&written[key], value),
        }
    }
}

#[test]
fn only_runs_that_ask_are_recorded() {
    let sandbox = sandbox();
    for line in [
        "solve a.aspps",
        "solve -f a.aspps --no-stat-file",
        "solve a.aspps --stat-file log",
    ] {
        sandbox.run(line).output();
    }
    assert!(!sandbox.path("aspps.stat").exists());
    assert_eq!(records(&sandbox.read("log")).len(), 1);
}

#[test]
fn a_file_that_cannot_be_written_is_a_warning() {
    let run = sandbox().run("solve -f a.aspps --stat-file absent/log");
    assert_eq!(run.expect(0, &["warning", "absent/log"]).answers().len(), 1);
}

#[test]
fn concurrent_runs_keep_their_lines_apart() {
    let sandbox = sandbox();
    std::thread::scope(|scope| {
        for _ in 0..12 {
            scope.spawn(|| sandbox.run("solve -f a.aspps").output().len());
        }
    });
    assert_eq!(records(&sandbox.read("aspps.stat")).len(), 12);
}
