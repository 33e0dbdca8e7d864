//! The commands in the manual run, and print what it says.
//!
//! In a `console` block, a line that starts with `$ ` is run by the shell. The lines under it must
//! appear in its output, in order; `...` stands for any text.
#![cfg(unix)]

use crate::sandbox::{ROOT, Sandbox, commands_folder};
use std::path::Path;
use std::process::Command;

/// `cargo run` stands for the command that it would build.
const PRELUDE: &str = r#"exec 2>&1
cargo() { while [ "$1" != --bin ]; do shift; done; name=$2; shift 3; "$name" "$@"; }"#;

fn transcripts(page: &str) -> Vec<(&str, Vec<&str>)> {
    let blocks = page.split("```console\n").skip(1);
    let mut transcripts: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in blocks.flat_map(|block| block.lines().take_while(|&line| line != "```")) {
        match line.strip_prefix("$ ") {
            Some(command) => transcripts.push((command, Vec::new())),
            None => transcripts
                .last_mut()
                .expect("a block opens with a command")
                .1
                .push(line),
        }
    }
    transcripts
}

fn matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else {
        return pattern == line;
    };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).any(|skipped| line.get(skipped..).is_some_and(|line| matches(rest, line)))
    })
}

fn check(name: &str) {
    let page = std::fs::read_to_string(Path::new(ROOT).join(name)).unwrap();
    let sandbox = Sandbox::with(&[]);
    std::os::unix::fs::symlink(Path::new(ROOT).join("data"), sandbox.path("data")).unwrap();
    let path = format!(
        "{}:{}",
        commands_folder().display(),
        std::env::var("PATH").unwrap()
    );
    let transcripts = transcripts(&page);
    assert!(!transcripts.is_empty(), "{name} has no console block");
    for (command, expected) in transcripts {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{PRELUDE}\n{command}")]);
        let run = shell
            .env("PATH", &path)
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        let output = String::from_utf8(run.stdout).unwrap();
        let is_refusal = expected.iter().any(|line| line.contains("error: "));
        assert_eq!(
            run.status.success(),
            !is_refusal,
            "{name}: {command}\n{output}"
        );
        let mut lines = output.lines();
        for pattern in expected.into_iter().filter(|&line| line != "...") {
            let found = lines.any(|line| matches(pattern, line));
            assert!(found, "{name}: `{command}` lacks `{pattern}`:\n{output}");
        }
    }
}

#[test]
fn the_readme_is_true() {
    check("README.md");
}

#[test]
fn the_page_on_lazy_constraints_is_true() {
    check("docs/lazy.md");
}

#[test]
fn the_page_on_counting_is_true() {
    check("docs/counting.md");
}

#[test]
fn the_page_on_explanations_is_true() {
    check("docs/explanations.md");
}

#[test]
fn the_page_on_scaling_is_true() {
    check("docs/scaling.md");
}

#[test]
fn the_tutorial_is_true() {
    check("docs/tutorial.md");
}

#[test]
fn the_commands_page_is_true() {
    check("docs/commands.md");
}

#[test]
fn the_query_manual_is_true() {
    check("docs/query.md");
}
