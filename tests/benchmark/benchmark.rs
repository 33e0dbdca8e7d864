//! Times `solve` on problems from `data/`, beside clingo if that is on PATH, and then measures how
//! time and memory grow with the input. `cargo bench -- WORD` runs the rows that contain WORD.

use serde_json::Value;
use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

type Outcome<T> = Result<T, Box<dyn Error>>;

const SOLVE: &str = env!("CARGO_BIN_EXE_solve");
const PSGRND: &str = env!("CARGO_BIN_EXE_psgrnd");
const TIME_LIMIT: &str = "--time-limit=20";

/// A name, the arguments for both solvers, and whether to count the models.
const PROBLEMS: &[(&str, &str, bool)] = &[
    (
        "small program",
        "coloring/coloring.lp coloring/petersen.dt",
        false,
    ),
    (
        "closure",
        "benchmark/graph.lp benchmark/closure.lp -c n=1200",
        false,
    ),
    (
        "total order",
        "benchmark/graph.lp benchmark/order.lp -c n=150",
        false,
    ),
    (
        "pigeons",
        "pigeons/pigeons.lp pigeons/loft.dt -c p=11 -c h=10",
        false,
    ),
    ("dominoes", "benchmark/dominoes.lp -c n=14", false),
    ("queens", "queens/queens.lp queens/board.dt -c n=150", false),
    (
        "Schur numbers",
        "schur/schur.lp schur/bins.dt -c n=115 -c k=5",
        false,
    ),
    (
        "smallest cover",
        "benchmark/graph.lp vertex-cover/smallest.lp -c n=80",
        false,
    ),
    (
        "quantified formula",
        "benchmark/formula.lp -c m=16 -c n=80 -c k=480",
        false,
    ),
    (
        "count queens",
        "queens/queens.lp queens/board.dt -c n=11",
        true,
    ),
    (
        "count covers",
        "benchmark/graph.lp vertex-cover/cover.lp -c n=44 -c k=32",
        true,
    ),
];

struct Run {
    seconds: f64,
    report: Value,
}

impl Run {
    fn of(program: &str, arguments: &[&str]) -> Outcome<Self> {
        let start = Instant::now();
        let output = Command::new(program)
            .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("data"))
            .args(arguments)
            .args(["--outf=2", "--quiet=2,1", TIME_LIMIT])
            .stderr(Stdio::null())
            .output()?;
        Ok(Self {
            seconds: start.elapsed().as_secs_f64(),
            report: serde_json::from_slice(&output.stdout)?,
        })
    }

    fn finished(&self) -> bool {
        self.report.get("TIME LIMIT").is_none()
    }

    /// What two correct solvers must agree on.
    fn answer(&self, counting: bool) -> String {
        let models = &self.report["Models"];
        let detail = &models[if counting { "Number" } else { "Costs" }];
        let verdict = self.report["Result"].as_str().unwrap_or_default();
        match detail {
            Value::Null => verdict.to_owned(),
            _ => format!("{verdict} {detail}"),
        }
    }

    fn time(&self) -> String {
        let mark = if self.finished() { "" } else { ">" };
        format!("{mark}{:.3}", self.seconds)
    }
}

fn race(wanted: &dyn Fn(&str) -> bool) -> Outcome<()> {
    let has_clingo = Command::new("clingo").arg("--version").output().is_ok();
    println!(
        "{:20} {:>9} {:>9} {:>9}  answer",
        "problem", "solve s", "clingo s", "ratio"
    );
    for &(name, arguments, counting) in PROBLEMS.iter().filter(|problem| wanted(problem.0)) {
        let run = |program, count_flag| {
            let arguments = arguments.split(' ').chain(counting.then_some(count_flag));
            Run::of(program, &arguments.collect::<Vec<_>>())
        };
        let ours = run(SOLVE, "-C")?;
        let theirs = has_clingo.then(|| run("clingo", "-n0")).transpose()?;
        let (time, ratio) = theirs.as_ref().map_or_else(Default::default, |theirs| {
            (
                theirs.time(),
                format!("{:.1}", theirs.seconds / ours.seconds),
            )
        });
        let answer = ours.answer(counting);
        println!(
            "{name:20} {:>9} {time:>9} {ratio:>9}  {answer}",
            ours.time()
        );
        if let Some(theirs) = theirs.filter(|theirs| theirs.finished() && ours.finished())
            && theirs.answer(counting) != answer
        {
            return Err(format!("{name}: clingo answers {}", theirs.answer(counting)).into());
        }
    }
    Ok(())
}

/// A forest of `count` edge facts, with a rule that follows them all.
fn write_facts(path: &Path, count: u64) -> Outcome<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(
        out,
        "reached(0). reached(Y) :- reached(X), edge(X, Y). #show."
    )?;
    (1..=count).try_for_each(|vertex| writeln!(out, "edge({},{vertex}).", vertex / 3))?;
    Ok(out.flush()?)
}

/// The ground program that colours a ring of `count` vertices.
fn write_ground(path: &Path, count: u64) -> Outcome<()> {
    let source = path.with_extension("lp");
    let rules = "1 { color(X, 1..3) } 1 :- X = 0..n - 1.
                 :- color(X, C), color((X + 1) \\ n, C).";
    std::fs::write(&source, format!("#const n = {count}. {rules}"))?;
    let mut command = Command::new(PSGRND);
    command
        .arg(source)
        .arg("--output=aspif")
        .arg("-o")
        .arg(path);
    match command.status()?.success() {
        true => Ok(()),
        false => Err("psgrnd failed".into()),
    }
}

fn growth(wanted: &dyn Fn(&str) -> bool) -> Outcome<()> {
    type Series = (&'static str, fn(&Path, u64) -> Outcome<()>, &'static [u64]);
    let series: [Series; 2] = [
        ("facts", write_facts, &[100_000, 1_000_000, 10_000_000]),
        ("ground ring", write_ground, &[100_000, 1_000_000]),
    ];
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("input");
    println!(
        "\n{:20} {:>9} {:>9} {:>9}",
        "growth", "size", "solve s", "peak MB"
    );
    for (name, write, sizes) in series.into_iter().filter(|series| wanted(series.0)) {
        for &size in sizes {
            write(&path, size)?;
            let run = Run::of(SOLVE, &[&path.to_string_lossy(), "--stats"])?;
            let megabytes = run.report["Stats"]["PeakMegabytes"].to_string();
            println!("{name:20} {size:>9} {:>9} {megabytes:>9}", run.time());
        }
    }
    Ok(())
}

fn main() -> Outcome<()> {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|w| !w.starts_with('-'))
        .collect();
    let wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    race(&wanted)?;
    growth(&wanted)
}
