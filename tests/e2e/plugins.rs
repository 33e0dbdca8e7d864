//! Propagator scripts that work. `scripts/` holds some that keep queens from attacking each other.

use crate::sandbox::{ROOT, Run, Sandbox, solve};
use std::fmt::Write;

/// `{a; b; c}.` in the numeric format.
pub const THREE: &str = "3 3 2 3 4 0 0\n0\n2 a\n3 b\n4 c\n0\nB+\n0\nB-\n1\n0\n1\n";

/// One queen in each of six rows, in aspif, and then these statements.
fn rows(more: &str) -> String {
    let mut text = String::from("asp 1 0 0\n");
    for row in 0..6 {
        let atoms: Vec<_> = (1..=6)
            .map(|column| (6 * row + column).to_string())
            .collect();
        _ = writeln!(text, "1 0 6 {} 0 0", atoms.join(" "));
        for (column, atom) in (1..).zip(atoms) {
            _ = writeln!(text, "4 6 q({},{column}) 1 {atom}", row + 1);
        }
    }
    format!("{text}{more}0\n")
}

const QUEENS: [&str; 4] = [
    "q(1,2) q(2,4) q(3,6) q(4,1) q(5,3) q(6,5)",
    "q(1,3) q(2,6) q(3,2) q(4,5) q(5,1) q(6,4)",
    "q(1,4) q(2,1) q(3,5) q(4,2) q(5,6) q(6,3)",
    "q(1,5) q(2,3) q(3,1) q(4,6) q(5,4) q(6,2)",
];

/// A queen costs 1 to 6 in the first row, except that the second and third column both cost 4.
const COSTS: &str = "2 0 6 1 1 2 4 3 4 4 5 5 6 6 2\n";

fn queens(more: &str, scripts: &[&str], flags: &str) -> Run {
    let sandbox = Sandbox::with(&[("rows.aspif", &rows(more))]);
    let mut command = sandbox.command(&format!("solve rows.aspif {flags}"));
    for script in scripts {
        command.arg(format!("--plugin={ROOT}/tests/e2e/scripts/{script}"));
    }
    command.output().unwrap().into()
}

/// Runs one script on a program.
pub fn scripted(program: &str, name: &str, script: &str, flags: &str) -> Run {
    Sandbox::with(&[(name, script)]).pipe(program, &format!("solve --plugin {name} {flags}"))
}

#[test]
fn each_kind_of_script_enumerates_and_optimises() {
    let python = [
        "single.py",
        "batched.py",
        "late.py",
        "partial.py",
        "final.py",
    ];
    for script in python.into_iter().chain(["eager.pl", "final.pl"]) {
        assert_eq!(queens("", &[script], "-n 0").models(), QUEENS, "{script}");
        let run = queens(COSTS, &[script], "--opt-mode=optN -n 0");
        assert_eq!(run.row("Optimization"), "4", "{script}");
        assert_eq!(run.row("Optimal"), "2", "{script}");
    }
}

#[test]
fn scripts_work_together_and_under_counting() {
    let run = queens("", &["late.py", "final.pl", "single.py"], "-C -t 2");
    assert_eq!(run.expect(0, &["one thread"]).row("Models"), "4");
}

#[test]
fn levels_stay_true_when_projection_decides_several_atoms_at_once() {
    let run = queens("3 6 1 2 3 4 10 12\n", &["single.py"], "-n 0 --project");
    assert_eq!(run.models(), QUEENS);
}

#[test]
fn the_first_propagators_of_the_manual_work_on_source() {
    for name in ["at_most.py", "at_most.pl"] {
        let script = std::fs::read_to_string(format!("{ROOT}/examples/{name}")).unwrap();
        let run = scripted("pick(1). {pick(2..4)}. #show.", name, &script, "-n 0 -A");
        let expected = [
            "pick(1)",
            "pick(1) pick(2)",
            "pick(1) pick(3)",
            "pick(1) pick(4)",
        ];
        assert_eq!(run.models(), expected);
    }
}

const DIARY: &str = r#"
atomNames = {}
def record(name, result=None):
    globals()[name] = lambda *arguments: print(name, *arguments) or result
for name in """setScriptDirectory addedVarName getVariablesToFreeze onStartingSolver onLiteralTrue
        getReason onLiteralsUndefined onAnswerSet onNewLowerBound onNewUpperBound""".split():
    record(name)
record("getLiterals", [3])
record("simplifyAtLevelZero", [2, -4])
import atexit
atexit.register(lambda: print(atomNames))
"#;

#[test]
fn events_come_in_the_order_of_the_interface_and_the_last_ones_arrive() {
    let program =
        "3 2 2 4 0 0\n1 3 1 0 2\n1 5 0 0\n6 0 1 0 3 7\n0\n2 a\n3 b\n0\nB+\n0\nB-\n1\n0\n1\n";
    let run = scripted(program, "diary.py", DIARY, "");
    assert_eq!(run.answers(), ["a b"]);
    let expected = [
        "setScriptDirectory 0 .",
        "addedVarName 2 a",
        "addedVarName 3 b",
        "getLiterals 5 -1 5",
        "getVariablesToFreeze",
        "simplifyAtLevelZero",
        "onLiteralTrue 3 0",
        "onStartingSolver",
        "onAnswerSet 0 -1 2 3 -4 5",
        "onNewUpperBound 7",
        "{'a': 2, 'b': 3}",
    ];
    let is_lower_bound = |line: &&str| line.starts_with("onNewLowerBound");
    let (bounds, others): (Vec<_>, Vec<_>) = run.stderr.lines().partition(is_lower_bound);
    assert_eq!(others, expected);
    assert_eq!(bounds.last(), Some(&"onNewLowerBound 7"));
}

#[test]
fn variables_are_a_numeric_inputs_own_and_otherwise_start_at_two() {
    let script = r#"
        my $var;
        sub addedVarName { print "$_[1]=$_[0] "; $var = $_[0]; }
        sub simplifyAtLevelZero { return ($var, -1); }
        sub onAnswerSet { print "last=$_[$var] first=$_[1] count=$#_"; }"#;
    let sparse = "3 2 7 400000 0 0\n0\n7 a\n400000 b\n0\nB+\n0\nB-\n7\n0\n1\n";
    let uses_one = "3 1 1 0 0\n1 2 1 0 1\n0\n1 b\n0\nB+\n0\nB-\n0\n1\n";
    let aspif = "asp 1 0 0\n1 1 1 1 0 0\n4 1 b 1 1\n0\n";
    for (program, expected) in [
        (sparse, "a=7 b=400000 last=400000 first=-1 count=400000"),
        (uses_one, "b=3 last=3 first=-1 count=3"),
        (aspif, "b=2 last=2 first=-1 count=2"),
    ] {
        let run = scripted(program, "ids.pl", script, "-n 0");
        assert_eq!((run.models(), &*run.stderr), (vec!["b"], expected));
    }
}

#[test]
fn literal_one_at_level_zero_leaves_no_model() {
    let run = scripted(THREE, "no.pl", "sub simplifyAtLevelZero { 1 }", "");
    assert!(run.output().contains("UNSATISFIABLE"));
}

#[test]
fn a_reason_may_rest_on_a_literal_later_in_the_same_list() {
    let script = "
        sub getLiterals { 2 } sub onLiteralsUndefined {}
        sub onLiteralTrue { (4, 3) }
        sub getReasonForLiteral { 1 - $_[0] }";
    let run = scripted(THREE, "chain.pl", script, "-n 0");
    let with_a = run.models().into_iter().filter(|one| one.contains('a'));
    assert_eq!(with_a.collect::<Vec<_>>(), ["a b c"]);
}

#[test]
fn wasps_flags_find_modules_and_their_own_wasp_module() {
    let sandbox = Sandbox::with(&[("own.pl", "sub simplifyAtLevelZero { -4 }")]);
    std::fs::create_dir(sandbox.path("lib")).unwrap();
    let script = |literal| format!("import wasp\ndef simplifyAtLevelZero(): return {literal}");
    sandbox.write("lib/wasp.py", "MINE = 2");
    sandbox.write("lib/first.py", script("wasp.MINE"));
    sandbox.write("lib/types.py", script("[-3]"));
    let flags = "--interpreter=python --script-directory=lib --plugins-files=first,types";
    let run = sandbox.pipe(THREE, &format!("solve -n 0 {flags}"));
    assert_eq!(run.models(), ["a", "a c"]);
    let run = sandbox.pipe(THREE, "solve -C --interpreter=perl --plugins-files=own.pl");
    assert_eq!(run.row("Models"), "4");
    solve(THREE, "--interpreter=perl").expect(2, &["--plugins-files"]);
}

#[test]
fn the_wasp_module_builds_clauses_and_splits_terms() {
    let python = r#"
from wasp import *
def onStartingSolver():
    clauses = [fromNogood([2, -3]), *fromLitImplConj(2, [3, 4]), *fromDisjImplLit(2, [3, 4]),
               fromLitImplDisj(2, [3, 4]), fromConjImplLit(2, [3, 4]), []]
    print(coherent(), incoherent(), *createReasonsForCheckFailure(clauses),
          *getTerms("p", r'p(f(1,2),"a,\")",x)'), *getTerms("p", "p"), sep="|")
"#;
    let perl = r#"
use wasp;
sub onStartingSolver {
    my @clauses = (wasp::fromNogood(2, -3), wasp::fromLitImplConj(2, [3, 4]),
        wasp::fromDisjImplLit(2, 3, 4), wasp::fromLitImplDisj(2, 3, 4),
        wasp::fromConjImplLit(2, [3, 4]), []);
    print join('|', wasp::coherent(), wasp::incoherent(),
        wasp::createReasonsForCheckFailure(\@clauses),
        wasp::getTerms('p', 'p(f(1,2),"a,\")",x)'), wasp::getTerms('p', 'p')), "\n";
}"#;
    let clauses = "0|-2|3|0|-2|3|0|-2|4|0|2|-3|0|2|-4|0|-2|3|4|0|2|-3|-4|0|1|0";
    for (name, script) in [("use.py", python), ("use.pl", perl)] {
        let expected = format!("1|0|{clauses}|f(1,2)|\"a,\\\")\"|x\n");
        assert_eq!(scripted(THREE, name, script, "").stderr, expected);
    }
}
