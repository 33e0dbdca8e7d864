//! The problems in `data/` have their known numbers of models, in both languages and by each route.

use crate::sandbox::Sandbox;

/// The folder, the stem of the rule files, the data with its constants, and the count.
const PROBLEMS: &[(&str, &str, &str, &str)] = &[
    ("coloring", "coloring", "petersen.dt", "120"),
    ("queens", "queens", "board.dt -c n=8", "92"),
    ("queens", "queens", "board.dt -c n=3", "0"),
    ("pigeons", "pigeons", "loft.dt -c p=3 h=5", "60"),
    ("pigeons", "pigeons", "loft.dt -c p=6 h=5", "0"),
    ("vertex-cover", "cover", "cube.dt -c k=8", "35"),
    ("vertex-cover", "cover", "cube.dt -c k=4", "2"),
    ("schur", "schur", "bins.dt -c n=13 k=3", "18"),
    ("schur", "schur", "bins.dt -c n=14 k=3", "0"),
    ("sudoku", "sudoku", "small.dt", "72"),
    ("sudoku", "sudoku", "puzzle.dt", "1"),
    ("hamiltonian", "cycle", "dodecahedron.dt", "60"),
];

fn inputs(extension: &str) -> impl Iterator<Item = (String, &'static str)> {
    PROBLEMS.iter().map(move |(folder, stem, data, count)| {
        (
            format!("-r data/{folder}/{stem}.{extension} -d data/{folder}/{data}"),
            *count,
        )
    })
}

#[test]
fn each_problem_has_its_known_count() {
    let sandbox = Sandbox::with(&[]);
    for (inputs, count) in inputs("rl").chain(inputs("lp")) {
        let run = sandbox.run(&format!("solve {inputs} -C"));
        assert_eq!((run.row("Models"), &*run.stderr), (count, ""), "{inputs}");
    }
}

#[test]
fn every_format_keeps_the_models() {
    let sandbox = Sandbox::with(&[]);
    for (inputs, _) in inputs("rl").chain(inputs("lp")) {
        let direct = sandbox.run(&format!("solve {inputs} -n 0"));
        for format in ["aspps", "aspif", "smodels", "text"] {
            sandbox
                .run(&format!("psgrnd {inputs} --output={format} -o out"))
                .output();
            assert_eq!(
                sandbox.run("solve out -n 0").models(),
                direct.models(),
                "{inputs} {format}"
            );
        }
    }
}

#[test]
fn dimacs_keeps_the_count() {
    let sandbox = Sandbox::with(&[]);
    for (inputs, count) in inputs("rl") {
        sandbox
            .run(&format!("psgrnd {inputs} --output=dimacs -o out"))
            .output();
        assert_eq!(
            sandbox.run("solve out -n 0 -q").row("c Models"),
            count,
            "{inputs}"
        );
    }
}

#[test]
fn the_cube_has_two_smallest_covers() {
    let line = "solve data/vertex-cover/smallest.lp data/vertex-cover/cube.dt -C";
    let run = Sandbox::with(&[]).run(line);
    assert_eq!((run.row("Models"), run.row("Optimization")), ("2", "4"));
}
