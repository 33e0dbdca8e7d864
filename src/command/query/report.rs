//! Writes answers as they come, as text, JSON or HTML.
//!
//! Invariant: an output that was opened is closed exactly once, by the work or by the supervisor, so
//! a stopped run still leaves whole JSON and HTML.

use super::arguments::Arguments;
use crate::command::inputs::STANDARD_STREAM;
use crate::command::support::terminal::Stdout;
use crate::command::support::{AtomicFile, Failure, Results, status};
use cardinal_formats::StopReason;
use cardinal_query::{Answer, HtmlPage};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

const BUFFER_BYTES: usize = 1 << 16;
/// The width at which a model is wrapped.
const LINE_WIDTH: usize = 100;

/// Why there are no more answers in the output.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// There are no more.
    Complete,
    /// As many were found as were asked for.
    Enough,
    /// The search was stopped, failed, or skipped a branch.
    Unfinished,
}

enum Format {
    Text {
        tree: bool,
        human: bool,
        model: bool,
    },
    Json,
    Html(HtmlPage),
}

struct Output {
    format: Format,
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    file: Option<AtomicFile>,
}

#[derive(Default)]
struct State {
    outputs: Vec<Output>,
    count: usize,
}

#[derive(Default)]
pub struct Report(Mutex<State>);

impl Output {
    fn open(format: Format, path: &Path) -> Result<Self, Failure> {
        let (name, file, writer): (_, _, Box<dyn Write + Send>) =
            if path.as_os_str() == STANDARD_STREAM {
                ("the output".to_owned(), None, Box::new(Stdout::new()))
            } else {
                let name = path.display().to_string();
                let (pending, file) =
                    AtomicFile::create(path).map_err(|error| Failure::writing(&name, &error))?;
                (name, Some(pending), Box::new(file))
            };
        Ok(Self {
            format,
            name,
            writer: BufWriter::with_capacity(BUFFER_BYTES, writer),
            file,
        })
    }

    fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.writer
            .write_all(text.as_bytes())
            .map_err(|error| Failure::writing(&self.name, &error))
    }

    fn flush(&mut self) -> Result<(), Failure> {
        self.writer
            .flush()
            .map_err(|error| Failure::writing(&self.name, &error))
    }
}

impl Format {
    fn start(&self, goal: &str) -> String {
        match self {
            Self::Text { .. } => format!("{goal}\n"),
            Self::Json => format!(
                "{{\"query\": {}, \"answers\": [",
                serde_json::Value::from(goal)
            ),
            Self::Html(page) => page.start(),
        }
    }

    fn answer(&self, number: usize, answer: &Answer) -> String {
        match *self {
            Self::Json => [if number == 1 { "\n" } else { ",\n" }, &answer.to_json()].concat(),
            Self::Html(ref page) => page.answer(number, answer),
            Self::Text { tree, human, model } => {
                let mut text = format!("\nAnswer {number}: {answer}\n");
                if model {
                    text += &wrapped(&answer.model);
                }
                if tree {
                    text += "Justification:\n";
                    text.extend(
                        answer
                            .tree(human)
                            .lines()
                            .flat_map(|line| ["  ", line, "\n"]),
                    );
                }
                text
            }
        }
    }

    fn end(&self, count: usize, ending: Ending) -> String {
        let found = if count == 1 {
            "1 answer".to_owned()
        } else {
            format!("{count} answers")
        };
        let summary = match (count, ending) {
            (0, Ending::Complete) => "No models".to_owned(),
            (0, _) => "Unknown: the search did not finish".to_owned(),
            (_, Ending::Complete) => found,
            (_, Ending::Enough) => format!("{found}; there may be more"),
            (_, Ending::Unfinished) => format!("{found}; the search did not finish"),
        };
        match self {
            Self::Text { .. } => format!("\n{summary}\n"),
            Self::Html(page) => page.end(&summary),
            Self::Json => {
                let is_complete = ending == Ending::Complete;
                let sat = serde_json::Value::from((count > 0 || is_complete).then_some(count > 0));
                format!("\n], \"sat\": {sat}, \"complete\": {is_complete}}}\n")
            }
        }
    }
}

fn wrapped(model: &[String]) -> String {
    let (mut text, mut line_start) = (String::from("Model: {"), 0);
    for (position, literal) in model.iter().enumerate() {
        if position > 0 && text.len() - line_start + literal.len() + 3 > LINE_WIDTH {
            line_start = text.len() + 2;
            text += ",\n        ";
        } else if position > 0 {
            text += ", ";
        }
        text += literal;
    }
    text + "}\n"
}

impl Report {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Opens the outputs. Text goes to standard output unless JSON or HTML does.
    pub fn open(&self, arguments: &Arguments, goal: &str) -> Result<(), Failure> {
        let stream = Path::new(STANDARD_STREAM);
        let mut wanted = Vec::new();
        wanted.extend(arguments.json.as_deref().map(|path| (Format::Json, path)));
        wanted.extend(
            arguments
                .html
                .as_deref()
                .map(|path| (Format::Html(HtmlPage::new(goal, arguments.human)), path)),
        );
        if wanted.iter().all(|&(_, path)| path != stream) {
            wanted.push((
                Format::Text {
                    tree: arguments.prints_tree(),
                    human: arguments.human,
                    model: !arguments.no_model,
                },
                stream,
            ));
        }
        let mut outputs = wanted
            .into_iter()
            .map(|(format, path)| Output::open(format, path))
            .collect::<Result<Vec<_>, _>>()?;
        // At the prompt the goal is on the screen already.
        for output in outputs.iter_mut().filter(|_| !arguments.interactive) {
            output.write(&output.format.start(goal))?;
        }
        *self.state() = State { outputs, count: 0 };
        Ok(())
    }

    pub fn add(&self, answer: &Answer) -> Result<(), Failure> {
        let State { outputs, count } = &mut *self.state();
        *count += 1;
        outputs
            .iter_mut()
            .try_for_each(|output| output.write(&output.format.answer(*count, answer)))
    }

    pub fn close(&self, ending: Ending) -> Result<(), Failure> {
        self.state().close(ending)
    }
}

impl State {
    fn close(&mut self, ending: Ending) -> Result<(), Failure> {
        for mut output in self.outputs.drain(..) {
            output.write(&output.format.end(self.count, ending))?;
            output.flush()?;
            let committed = output.file.map_or(Ok(()), AtomicFile::commit);
            committed.map_err(|error| Failure::writing(&output.name, &error))?;
        }
        Ok(())
    }
}

impl Results for Report {
    fn flush(&self) -> Result<(), Failure> {
        let Ok(mut state) = self.0.try_lock() else {
            return Ok(());
        };
        state.outputs.iter_mut().try_for_each(Output::flush)
    }

    fn abandon(&self, _reason: StopReason) -> u8 {
        let closed = self
            .0
            .try_lock()
            .map_or(Ok(()), |mut state| state.close(Ending::Unfinished));
        closed.map_or_else(Failure::report, |()| status::STOPPED)
    }
}
