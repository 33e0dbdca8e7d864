//! `solve --split` and `solve --assume`.

use crate::sandbox::{Sandbox, solve};

/// The cubes, and the sum of their counts.
fn count_by_cubes(sandbox: &Sandbox, input: &str, wanted: usize) -> (Vec<String>, u64) {
    let run = sandbox.run(&format!("solve {input} --split {wanted}"));
    let cubes: Vec<String> = run.output().lines().map(str::to_owned).collect();
    let label = if input == "dimacs" {
        "c Models"
    } else {
        "Models"
    };
    let count = |cube: &String| {
        let run = sandbox.run(&format!("solve {input} -C --assume {cube}"));
        run.row(label).parse::<u64>().unwrap()
    };
    let total = cubes.iter().map(count).sum();
    (cubes, total)
}

#[test]
fn the_counts_of_the_cubes_add_up_in_every_format() {
    let sandbox = Sandbox::with(&[]);
    let source = "-r data/coloring/coloring.rl -d data/coloring/petersen.dt";
    let mut inputs = vec![source];
    for format in ["aspps", "aspif", "smodels", "dimacs"] {
        let line = format!("psgrnd {source} --output={format} -o {format}");
        sandbox.run(&line).expect(0, &[]);
        inputs.push(format);
    }
    for input in inputs {
        let (cubes, total) = count_by_cubes(&sandbox, input, 5);
        assert_eq!((cubes.len(), total), (5, 120), "{input}");
    }
}

#[test]
fn cubes_use_the_numbers_of_the_input() {
    let text = "asp 1 0 0\n1 1 2 900000000 800000000 0 0\n0\n";
    let (cubes, total) = count_by_cubes(&Sandbox::with(&[("far", text)]), "far", 9);
    assert_eq!((cubes.len(), total), (4, 4));
    assert!(cubes.iter().all(|cube| cube.contains("900000000")));
}

#[test]
fn projected_counts_add_up_too() {
    let sandbox = Sandbox::with(&[("a.lp", "{ a(1..2); b(1..6) }. :- 3 { b(X) }. #show a/1.")]);
    assert_eq!(count_by_cubes(&sandbox, "a.lp --project", 16).1, 4);
}

#[test]
fn a_cube_splits_into_whole_cubes() {
    let sandbox = Sandbox::with(&[("a.lp", "{ a; b; c }.")]);
    let run = sandbox.run("solve a.lp --assume a --split 2");
    assert_eq!(run.output().lines().count(), 2);
    for cube in run.output().lines() {
        let run = sandbox.run(&format!("solve a.lp -C --assume={cube}"));
        assert_eq!(run.row("Models"), "2");
    }
}

#[test]
fn there_may_be_one_empty_cube_or_none() {
    assert_eq!(solve("a.", "--split 4").output(), "0\n");
    assert_eq!(solve("a.", "--assume 0").models(), ["a"]);
    assert_eq!(solve("a. :- a.", "--split 4").output(), "");
}

#[test]
fn atoms_are_assumed_by_name() {
    let text = r#"{ p(1,"a, b"); -q; r }. f. s :- r. #show p/2. #show -q/0. #show s/0."#;
    let sandbox = Sandbox::with(&[("a.lp", text)]);
    let mut command = sandbox.command("solve a.lp -n 0 -V0 --assume -q --assume");
    let output = command.arg(r#"p(1, "a, b"), not r,f"#).output().unwrap();
    assert_eq!(output.stdout, b"-q p(1,\"a, b\")\nSATISFIABLE\n");

    let absent = sandbox.run("solve a.lp --assume g");
    assert!(absent.expect(0, &["no atom g"]).models().is_empty());
    assert_eq!(
        solve("#external e. a :- e.", "--assume e").models(),
        ["a e"]
    );
}

#[test]
fn wrong_calls_are_refused() {
    for (flags, complaint) in [
        ("--assume 99", "no atom number 99"),
        ("--assume p(1", "unmatched"),
        ("--assume a,,b", "no atom and no number"),
        ("--assume a --explain", "--explain"),
        ("--split 0", "--split"),
        ("--split 2 -C", "--count"),
    ] {
        solve("{ a; b }.", flags).expect(2, &[complaint]);
    }
}
