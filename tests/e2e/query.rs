//! The `query` command, its examples, and its agreement with `solve`.

#[path = "../../query/tests/query/random_program.rs"]
mod random_program;

use crate::sandbox::{Run, Sandbox};
use cardinal::query::{Options, Program};
use random_program::{MONADIC, PROPOSITIONAL, RELATIONAL, Random, satisfies, seeds};

/// Gives one answer, and then searches for ever in little memory.
const ENDLESS: &str = "bit(0). bit(1).
    word(0, []). word(N, [B|W]) :- N > 0, bit(B), M is N - 1, word(M, W).
    go(first). go(W) :- word(60, W), fail. ?- go(X).";

fn query(program: impl AsRef<[u8]>, flags: &str) -> Run {
    Sandbox::with(&[]).pipe(program, &format!("query {flags}"))
}

fn findings(run: &Run) -> Vec<&str> {
    let answers = run
        .output()
        .lines()
        .filter(|line| line.starts_with("Answer "));
    answers
        .map(|line| line.split_once(": ").unwrap().1)
        .collect()
}

#[test]
fn the_examples_have_their_known_answers() {
    let examples: [(&str, &[&str]); 5] = [
        ("birds/birds", &["X = robin"]),
        ("hanoi/hanoi", &["Steps = 7"]),
        (
            "salesman/salesman",
            &[
                "Towns = [mill,ford,tower,home], Length #> 25/2, Length #=< 14",
                "Towns = [tower,mill,ford,home], Length = 31/2",
            ],
        ),
        (
            "stream/stream",
            &[
                "Rank = 1, Claim = shut(_A), _A \\= front, _A \\= garage",
                "Rank = 2, Claim = open(garage)",
                "Rank = 3, Claim = shut(front)",
            ],
        ),
        (
            "yale/yale",
            &[
                "Time = 55, Plan = [shoot,load,load]",
                "Time = 80, Plan = [shoot,load,load,load]",
                "Time = 91, Plan = [shoot,load,load,wait]",
                "Time = 96, Plan = [shoot,load,shoot,wait,load]",
                "Time = 66, Plan = [shoot,load,wait]",
                "Time = 91, Plan = [shoot,load,wait,load]",
            ],
        ),
    ];
    for (name, expected) in examples {
        let run = query("", &format!("data/{name}.pl -n 0"));
        assert_eq!((&findings(&run)[..], &*run.stderr), (expected, ""));
    }
}

#[test]
fn no_answer_is_an_answer_too() {
    assert!(
        query("a :- not a. ?- true.", "")
            .output()
            .ends_with("No models\n")
    );
    let json = query("a.", "--query=-a --json --unknown=fail").json();
    assert_eq!(
        (&json["sat"], &json["complete"]),
        (&false.into(), &true.into())
    );
}

#[test]
fn mistakes_have_their_exit_status() {
    query("a :- b\nc.", "").expect(65, &["stdin:1:7", "full stop"]);
    query("a.", "").expect(65, &["no query"]);
    query("a.", "--query=a(").expect(65, &["goal:1:"]);
    query("?- b.", "--unknown=error").expect(65, &["b/0"]);
    query("", "missing.pl").expect(65, &["missing.pl", "cannot read"]);
    query("", "--json --html -").expect(2, &["same place"]);
    query("?- true.", "--html no/such/folder.html").expect(74, &["cannot write"]);
    Sandbox::with(&[("a.pl", "?- true.")])
        .run("query a.pl --html a.pl")
        .expect(2, &["replace the input"]);
}

#[test]
fn a_stopped_search_keeps_its_answers_in_whole_files() {
    let sandbox = Sandbox::with(&[("a.pl", ENDLESS)]);
    let run = sandbox.run("query a.pl -n 0 --time-limit=0.3 --json --html a.html");
    let json = run.expect(1, &["time limit"]).json();
    assert_eq!(
        (&json["answers"][0]["bindings"]["X"], &json["complete"]),
        (&"first".into(), &false.into())
    );
    assert!(
        sandbox
            .read("a.html")
            .ends_with("1 answer; the search did not finish</footer>\n</body>\n</html>\n")
    );
    if cfg!(unix) {
        let run = query("up(N) :- M is N + 1, up(M). ?- up(0).", "--memory-limit=60");
        assert!(run.expect(1, &["memory limit"]).stdout.contains("Unknown"));
    }
}

#[test]
fn the_prompt_survives_mistakes_and_limits() {
    let sandbox = Sandbox::with(&[("a.pl", ENDLESS)]);
    let run = sandbox.pipe(
        "bit(B)\n;\n;\nbit(\ngo(X).\nall\nreload\nY #> 1\nhalt\nbit(Z)\n",
        "query a.pl -i --time-limit=0.3",
    );
    assert_eq!(
        findings(run.expect(0, &["goal:1:", "time limit"])),
        ["B = 0", "B = 1", "X = first", "Y #> 1"]
    );
}

#[test]
fn a_program_may_be_saved_in_any_way_and_include_itself() {
    let text = "% é\r\n#include 'a b'.\r\nnom('é').\u{a0}\r\n?- nom(X).";
    let utf16 = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let sandbox = Sandbox::with(&[("main.pl", "#include 'a b'.")]);
    for bytes in [
        text.into(),
        utf16,
        text.replace('\n', "")
            .chars()
            .map(|letter| letter as u8)
            .collect::<Vec<u8>>(),
    ] {
        sandbox.write("a b.pl", bytes);
        assert_eq!(findings(&sandbox.run("query main.pl -n 0")), ["X = é"]);
    }
}

#[test]
fn a_ground_goal_succeeds_exactly_when_an_answer_set_satisfies_it() {
    for seed in seeds(240) {
        let mut random = Random::new(seed + 1_000_000);
        let vocabulary = random.pick(&[PROPOSITIONAL, MONADIC, RELATIONAL]);
        let text = random_program::text(&random_program::program(&mut random, vocabulary, true));
        let theory = cardinal::Loader::new()
            .text("a.lp", text.replace("\\=", "!="))
            .load()
            .unwrap();
        let models: Vec<Vec<String>> = theory
            .search(Default::default())
            .unwrap()
            .map(|model| model.unwrap().atoms().to_vec())
            .collect();
        let is_possible = |literals: &[String]| {
            models
                .iter()
                .any(|model| literals.iter().all(|literal| satisfies(model, literal)))
        };
        let mut program = Program::new();
        program.add_text("a.pl", &text).unwrap();
        for length in [1, 1, 2, 3] {
            let goal: Vec<String> = (0..length)
                .map(|_| random_program::literal(&mut random, vocabulary, &["1", "2"]))
                .collect();
            let answers: Vec<_> = program
                .ask(&goal.join(", "), &Options::default())
                .unwrap()
                .take(4)
                .collect();
            assert_eq!(!answers.is_empty(), is_possible(&goal), "{text}{goal:?}");
            for answer in answers {
                let mut literals = [answer.unwrap().model, goal.clone()].concat();
                literals.retain(|literal| !literal.contains(['_', '|']));
                assert!(is_possible(&literals), "{text}{literals:?}");
            }
        }
    }
}
