//! The library as its users meet it. One module a topic.

mod constraints;
mod language;
mod loops;
mod output;
mod random_program;
mod semantics;
mod syntax;

use cardinal_query::{Answer, Error, Options, Program};

fn load(text: &str) -> Result<Program, Error> {
    let mut program = Program::new();
    program.add_text("test.pl", text).map(|()| program)
}

/// The first answers to a goal, up to a number that no test expects.
#[track_caller]
fn answers_with(program: &str, goal: &str, options: &Options) -> Vec<Answer> {
    let answers = load(program).unwrap().ask(goal, options).unwrap();
    answers.take(40).collect::<Result<_, _>>().unwrap()
}

/// The distinct answers to a goal, as text, in the order in which they are found.
#[track_caller]
fn ask(program: &str, goal: &str) -> Vec<String> {
    let mut distinct = Vec::new();
    for answer in answers_with(program, goal, &Options::default()) {
        distinct.extend(Some(answer.to_string()).filter(|text| !distinct.contains(text)));
    }
    distinct
}

#[track_caller]
fn sorted(program: &str, goal: &str) -> Vec<String> {
    let mut answers = ask(program, goal);
    answers.sort();
    answers
}

#[track_caller]
fn holds(program: &str, goal: &str) -> bool {
    let mut answers = load(program)
        .unwrap()
        .ask(goal, &Options::default())
        .unwrap();
    let found = answers.next().transpose().unwrap().is_some();
    assert!(found || answers.is_complete(), "{goal} is undecided");
    found
}

/// The error that loading the program or running its query ends in.
#[track_caller]
fn refusal(text: &str) -> String {
    let answers = load(text).and_then(|program| program.run(&Options::default()));
    let all = answers.and_then(|answers| answers.collect::<Result<Vec<_>, _>>());
    all.expect_err(text).to_string()
}

/// The warnings of a whole search.
fn warnings(program: &str, goal: &str) -> String {
    let mut answers = load(program)
        .unwrap()
        .ask(goal, &Options::default())
        .unwrap();
    answers.by_ref().for_each(drop);
    answers
        .take_warnings()
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect()
}
