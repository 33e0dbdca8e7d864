//! The `query` command: answers a goal top down.

mod arguments;
mod prompt;
mod report;

use super::inputs::STANDARD_STREAM;
use super::support::terminal::{self, Stdout};
use super::support::{self, Failure, status, supervise};
use arguments::Arguments;
use cardinal_formats::{Control, Diagnostic};
use cardinal_query::{Answers, Error, Program};
use report::{Ending, Report};
use std::ffi::OsString;
use std::io::{IsTerminal, Read, Write};
use std::path::Path;
use std::sync::Arc;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) => message.into(),
            Error::Stopped(reason) => Self::stopped(reason, None),
            other => Diagnostic::error(other.to_string()).into(),
        }
    }
}

/// Runs `query`.
pub fn main(words: Vec<OsString>) -> u8 {
    let arguments: Arguments = match support::arguments::parse(words) {
        Ok(arguments) => arguments,
        Err(status) => return status,
    };
    if let Err(failure) = check(&arguments) {
        return failure.report();
    }
    if arguments.interactive {
        return prompt::run(arguments).unwrap_or_else(Failure::report);
    }
    let report = Arc::new(Report::default());
    let shared = report.clone();
    supervise(arguments.limits, &*report, move |control| {
        run(&arguments, &shared, control).map(|()| status::ANSWERED)
    })
}

/// Refuses what clap cannot: outputs that collide with each other or with an input.
fn check(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.json.is_some() && arguments.json == arguments.html {
        return Err(Failure::usage(
            "--json and --html cannot write to the same place",
        ));
    }
    if arguments.interactive
        && arguments
            .files
            .iter()
            .any(|path| path.as_os_str() == STANDARD_STREAM)
    {
        return Err(Failure::usage(
            "with -i, standard input is for the goals, and not for the program",
        ));
    }
    if arguments.files.is_empty()
        && arguments.query.is_none()
        && !arguments.interactive
        && std::io::stdin().is_terminal()
    {
        return Err(Failure::usage("no program was given; see `query --help`"));
    }
    let outputs = [&arguments.json, &arguments.html].into_iter().flatten();
    for output in outputs.filter_map(|path| path.canonicalize().ok().filter(|path| path.is_file()))
    {
        if let Some(input) = arguments
            .files
            .iter()
            .find(|path| path.canonicalize().is_ok_and(|path| path == output))
        {
            return Err(Failure::usage(format!(
                "the output would replace the input {}",
                input.display()
            )));
        }
    }
    Ok(())
}

fn load(arguments: &Arguments, control: &Control) -> Result<Program, Failure> {
    let mut program = Program::with_control(control.clone());
    let is_piped =
        arguments.files.is_empty() && !arguments.interactive && !std::io::stdin().is_terminal();
    let piped = is_piped.then_some(Path::new(STANDARD_STREAM));
    for path in arguments.files.iter().map(AsRef::as_ref).chain(piped) {
        control.set_status(format!("reading {}", path.display()));
        if path.as_os_str() == STANDARD_STREAM {
            let mut bytes = Vec::new();
            let text = std::io::stdin()
                .read_to_end(&mut bytes)
                .and_then(|_| cardinal_formats::decode(bytes));
            program.add_text(
                "stdin",
                text.map_err(|error| Diagnostic::unreadable("stdin", &error))?,
            )?;
        } else {
            program.add_file(path)?;
        }
    }
    Ok(program)
}

fn run(arguments: &Arguments, report: &Report, control: &Control) -> Result<(), Failure> {
    let program = load(arguments, control)?;
    if arguments.code {
        return Ok(Stdout::new().write_all(program.listing().as_bytes())?);
    }
    let options = arguments.options(control);
    let (goal, count, mut answers) = match (&arguments.query, program.query()) {
        (Some(goal), _) => {
            let bare = goal
                .trim()
                .trim_start_matches("?-")
                .trim_start()
                .trim_end_matches('.');
            (format!("?- {bare}."), None, program.ask(goal, &options)?)
        }
        (None, Some(goal)) => (
            goal.to_owned(),
            program.answer_count(),
            program.run(&options)?,
        ),
        (None, None) => {
            let error = Diagnostic::error("the program has no query");
            return Err(error
                .with_hint("end it with `?- goal.`, or use --query GOAL or -i")
                .into());
        }
    };
    answers.take_warnings().iter().for_each(terminal::report);
    report.open(arguments, &goal)?;
    let listed = list(
        &mut answers,
        0,
        arguments.answers.or(count).unwrap_or(1),
        report,
        control,
    );
    report.close(*listed.as_ref().unwrap_or(&Ending::Unfinished))?;
    std::mem::forget((program, answers));
    listed.map(|_| ())
}

/// Reports the next `limit` answers, or all for zero. `before` have been reported already.
fn list(
    answers: &mut Answers,
    before: usize,
    limit: usize,
    report: &Report,
    control: &Control,
) -> Result<Ending, Failure> {
    for count in 0.. {
        if count == limit && limit > 0 && !answers.is_complete() {
            break;
        }
        control.set_status(format!("searching for answer {}", before + count + 1));
        let next = answers.next();
        answers.take_warnings().iter().for_each(terminal::report);
        match next {
            Some(answer) => report.add(&answer?)?,
            None if answers.is_complete() => return Ok(Ending::Complete),
            None => return Ok(Ending::Unfinished),
        }
    }
    Ok(Ending::Enough)
}
