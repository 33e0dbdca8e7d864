//! `query -i`: a prompt with history and line editing.
//!
//! The limits and Ctrl-C apply to each search by itself, and return to the prompt.

use super::arguments::Arguments;
use super::report::{Ending, Report};
use crate::command::support::terminal::{self, Stdout};
use crate::command::support::{Failure, Results, status, supervise};
use cardinal_formats::{Control, Diagnostic};
use cardinal_query::{Answers, Program};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

const HISTORY_FILE: &str = ".cardinal_query_history";
const HELP: &str = "Type a goal. Then `;` gives the next answer, and `all` the rest.\n\
                    `reload` reads the files again, and `halt` or Ctrl-D leaves.";

/// A goal that may have more answers.
struct Pending {
    answers: Answers,
    found: usize,
}

struct Session {
    arguments: Arguments,
    program: Program,
    report: Arc<Report>,
    pending: Option<Pending>,
    has_warned: Vec<Diagnostic>,
}

pub fn run(arguments: Arguments) -> Result<u8, Failure> {
    let program = match load(&arguments) {
        Ok(program) => program,
        Err(status) => return Ok(status),
    };
    let mut session = Session {
        arguments,
        program,
        report: Arc::default(),
        pending: None,
        has_warned: Vec::new(),
    };
    let broken = |error: ReadlineError| {
        Failure::from(Diagnostic::error(format!("cannot read a goal: {error}")))
    };
    let mut editor = DefaultEditor::new().map_err(broken)?;
    let is_terminal = std::io::stdin().is_terminal();
    let history = std::env::home_dir()
        .map(|home: PathBuf| home.join(HISTORY_FILE))
        .filter(|_| is_terminal);
    // The history is a convenience: a file that cannot be read or written is passed over.
    history
        .iter()
        .for_each(|path| _ = editor.load_history(path));
    if is_terminal {
        terminal::remark(HELP);
    }
    loop {
        let line = match editor.readline("?- ") {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(broken(error)),
        };
        if line.trim() != ";" && editor.add_history_entry(&line).is_ok_and(|is_new| is_new) {
            history
                .iter()
                .for_each(|path| _ = editor.append_history(path));
        }
        if !session.obey(line.trim())? {
            break;
        }
    }
    session.finish().map(|()| status::ANSWERED)
}

/// Runs work under the limits, and gives its result, or the exit status once its failure is reported.
fn supervised<T: Send + 'static>(
    arguments: &Arguments,
    results: &dyn Results,
    work: impl FnOnce(&Control) -> Result<T, Failure> + Send + 'static,
) -> Result<T, u8> {
    let (sender, receiver) = mpsc::channel();
    let status = supervise(arguments.limits, results, move |control| {
        _ = sender.send(work(control)?);
        Ok(status::ANSWERED)
    });
    receiver.try_recv().map_err(|_| status)
}

fn load(arguments: &Arguments) -> Result<Program, u8> {
    let copy = arguments.clone();
    supervised(arguments, &(), move |control| super::load(&copy, control))
}

impl Session {
    /// Acts on one line. False if it ends the session. With a full stop, any word is a goal.
    fn obey(&mut self, line: &str) -> Result<bool, Failure> {
        match line {
            "" => {}
            "halt" | "halt." => return Ok(false),
            "help" => Stdout::new().write_all(format!("{HELP}\n").as_bytes())?,
            "reload" => {
                self.finish()?;
                if let Ok(program) = load(&self.arguments) {
                    (self.program, self.has_warned) = (program, Vec::new());
                }
            }
            ";" | "all" if self.pending.is_none() => terminal::remark("No goal has answers left."),
            ";" => self.search(1)?,
            "all" => self.search(0)?,
            goal => self.start(goal)?,
        }
        Ok(true)
    }

    fn start(&mut self, goal: &str) -> Result<(), Failure> {
        self.finish()?;
        let mut answers = match self
            .program
            .ask(goal, &self.arguments.options(&Control::default()))
        {
            Ok(answers) => answers,
            Err(error) => {
                Failure::from(error).report();
                return Ok(());
            }
        };
        for warning in answers.take_warnings() {
            if !self.has_warned.contains(&warning) {
                terminal::report(&warning);
                self.has_warned
                    .extend((warning.file() != Some("goal")).then_some(warning));
            }
        }
        self.report.open(&self.arguments, goal)?;
        self.pending = Some(Pending { answers, found: 0 });
        self.search(self.arguments.answers.unwrap_or(1))
    }

    fn search(&mut self, limit: usize) -> Result<(), Failure> {
        let Some(Pending { mut answers, found }) = self.pending.take() else {
            return Ok(());
        };
        let report = self.report.clone();
        let searched = supervised(&self.arguments, &*self.report, move |control| {
            answers.set_control(control.clone());
            Ok((
                super::list(&mut answers, found, limit, &report, control)?,
                answers,
            ))
        });
        match searched {
            Ok((Ending::Enough, answers)) => {
                self.pending = Some(Pending {
                    answers,
                    found: found + limit,
                });
                self.report.flush()
            }
            other => self
                .report
                .close(other.map_or(Ending::Unfinished, |(ending, _)| ending)),
        }
    }

    /// Drops the goal that is under way, with no closing line.
    fn finish(&mut self) -> Result<(), Failure> {
        self.pending = None;
        self.report.flush()
    }
}
