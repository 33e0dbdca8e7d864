//! Standard output and standard error, and the progress line that shares a terminal with them.
//!
//! Invariant: the progress line is erased before anything else is written, and is never drawn over
//! an unfinished line.

use cardinal_formats::Diagnostic;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, PartialEq)]
enum LastLine {
    Empty,
    Progress,
    Unfinished,
}

static LAST_LINE: Mutex<LastLine> = Mutex::new(LastLine::Empty);

fn erased() -> MutexGuard<'static, LastLine> {
    let mut line = LAST_LINE.lock().unwrap_or_else(PoisonError::into_inner);
    if *line == LastLine::Progress {
        _ = io::stderr().write_all(b"\r\x1b[K");
        *line = LastLine::Empty;
    }
    line
}

/// Whether standard error is a terminal that understands escape sequences.
pub fn is_interactive() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Prints a diagnostic to standard error, in colour where that is wanted.
pub fn report(diagnostic: &Diagnostic) {
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    remark(&diagnostic.render(is_interactive() && !no_colour));
}

/// Prints lines to standard error. A closed standard error is ignored.
pub fn remark(text: &str) {
    let _line = erased();
    _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Draws the progress line, unless another thread is writing.
pub fn show_progress(text: &str) {
    let Ok(mut line) = LAST_LINE.try_lock() else {
        return;
    };
    if *line != LastLine::Unfinished {
        let text: String = text.chars().filter(|one| !one.is_control()).collect();
        // Wrapping is off meanwhile, since only the last row of a wrapped line could be erased.
        _ = io::stderr().write_all(format!("\r\x1b[?7l{text}\x1b[K\x1b[?7h").as_bytes());
        *line = LastLine::Progress;
    }
}

/// Takes the progress line away.
pub fn erase_progress() {
    drop(erased());
}

/// Standard output, unbuffered.
pub struct Stdout {
    is_terminal: bool,
}

impl Stdout {
    pub fn new() -> Self {
        let is_terminal = io::stdout().is_terminal();
        Self { is_terminal }
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A pipe may lead to the same terminal, and may block: the line is held only for a terminal.
        let mut line = Some(erased()).filter(|_| self.is_terminal);
        if let (Some(line), Some(&last)) = (&mut line, bytes.last()) {
            **line = match last {
                b'\n' => LastLine::Empty,
                _ => LastLine::Unfinished,
            };
        }
        let mut out = io::stdout().lock();
        out.write_all(bytes)?;
        out.flush()?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
