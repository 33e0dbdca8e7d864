//! Drives the grounder, and the solver after it.

use cardinal_formats::Program;
use cardinal_grounder::{GroundError, Options, Report, Role, Source, ground};
use cardinal_solver::{Config, Event, OptMode, Solver};

/// The sources of an ASP program, or of PS+ rules and data that stand either side of `%data`.
pub fn sources(text: &str) -> Vec<Source> {
    match text.split_once("%data") {
        Some((rules, data)) => vec![
            Source::new("test.rl", rules, Role::Rules),
            Source::new("test.dt", data, Role::Data),
        ],
        None => vec![Source::new("test.lp", text, Role::Plain)],
    }
}

pub fn try_ground(text: &str, options: &Options) -> Result<(Program, Report), GroundError> {
    let mut program = Program::default();
    ground(sources(text), options, &mut program).map(|report| (program, report))
}

pub fn ground_with(text: &str, options: &Options) -> Program {
    try_ground(text, options)
        .unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
        .0
}

pub fn program(text: &str) -> Program {
    ground_with(text, &Options::default())
}

/// Options with these constants.
pub fn constants(definitions: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    options.constants = definitions
        .iter()
        .map(|&(name, value)| (name.to_owned(), value.to_owned()))
        .collect();
    options
}

/// A model as the tests write it: its atoms in alphabetical order, with spaces between.
pub fn model_text(atoms: impl IntoIterator<Item = impl ToString>) -> String {
    let mut atoms: Vec<_> = atoms.into_iter().map(|atom| atom.to_string()).collect();
    atoms.sort();
    atoms.join(" ")
}

/// Every model in alphabetical order, whatever it costs.
pub fn solve(program: &Program) -> Vec<String> {
    let config = Config {
        opt_mode: OptMode::Ignore,
        ..Config::default()
    };
    let mut solver = Solver::new(program, config, Vec::new()).unwrap();
    let mut models = Vec::new();
    while solver.step().unwrap() == Event::Model {
        let outputs = program.outputs().iter();
        let shown = outputs.filter(|output| {
            output
                .condition
                .iter()
                .all(|&literal| solver.is_true(literal))
        });
        models.push(model_text(shown.map(|output| output.text)));
    }
    models.sort();
    models
}

/// Checks the models of a program, which are given with `|` between them, or as `none`.
#[track_caller]
pub fn expect(text: &str, models: &str) {
    let listed = models.split('|').filter(|_| models != "none");
    let mut expected: Vec<_> = listed
        .map(|model| model_text(model.split_whitespace()))
        .collect();
    expected.sort();
    assert_eq!(solve(&program(text)), expected, "{text}");
}

/// Checks that a program is refused with a message that has these parts.
#[track_caller]
pub fn refuse(text: &str, parts: &[&str]) {
    let Err(error) = try_ground(text, &Options::default()) else {
        panic!("accepted: {text}");
    };
    let message = error.to_string();
    assert!(
        parts.iter().all(|part| message.contains(part)),
        "expected {parts:?} in\n{message}"
    );
}

pub fn warnings(text: &str) -> Vec<String> {
    let (_, report) = try_ground(text, &Options::default()).unwrap();
    report.warnings.iter().map(ToString::to_string).collect()
}
