//! Runs the commands in a scratch folder.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// The checkout, which holds `data/` and `docs/`.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folder that holds the built commands.
pub fn commands_folder() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_solve")).parent().unwrap()
}

/// A working directory that is removed afterwards.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// A folder with these files, given as names and texts.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A command line, split at blanks, with all streams piped. `data/` means the checkout's.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(commands_folder().join(words.next().unwrap()));
        command.args(words.map(|word| match word.starts_with("data/") {
            true => Path::new(ROOT).join(word),
            false => word.into(),
        }));
        command.current_dir(self.0.path());
        end_if_hung(&mut command);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs a command line with empty standard input.
    pub fn run(&self, line: &str) -> Run {
        self.pipe("", line)
    }

    /// Runs a command line with this standard input.
    pub fn pipe(&self, input: impl AsRef<[u8]>, line: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        // The command may end without reading it.
        _ = child.stdin.take().unwrap().write_all(input.as_ref());
        child.wait_with_output().unwrap().into()
    }
}

/// Has the system end a command after a minute, so that a defect fails a test and does not hang it.
fn end_if_hung(command: &mut Command) {
    #[cfg(unix)]
    // SAFETY: `alarm` is async-signal-safe, and touches no memory.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::alarm(60);
            Ok(())
        });
    }
}

/// Runs `solve` with these flags on a program given on standard input.
pub fn solve(program: &str, flags: &str) -> Run {
    Sandbox::with(&[]).pipe(program, &format!("solve {flags}"))
}

/// A finished command.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub fn output(&self) -> &str {
        assert_eq!(self.status, Some(0), "{self:#?}");
        &self.stdout
    }

    /// Checks the exit status, and that standard error holds each of these texts.
    #[track_caller]
    pub fn expect(&self, status: i32, mentions: &[&str]) -> &Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        assert!(
            mentions.iter().all(|text| self.stderr.contains(text)),
            "{self:#?}"
        );
        self
    }

    /// The report of a run with `--json`.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// The line after each `Answer:` of a successful run, in the order printed.
    #[track_caller]
    pub fn answers(&self) -> Vec<&str> {
        let lines = self.output().lines();
        let pairs = lines.clone().zip(lines.skip(1));
        pairs
            .filter(|(line, _)| line.starts_with("Answer: "))
            .map(|(_, atoms)| atoms)
            .collect()
    }

    /// The same, sorted.
    #[track_caller]
    pub fn models(&self) -> Vec<&str> {
        let mut models = self.answers();
        models.sort_unstable();
        models
    }

    /// The value in the summary's row with this label, such as `Models`.
    #[track_caller]
    pub fn row(&self, label: &str) -> &str {
        let mut rows = self
            .stdout
            .lines()
            .filter_map(|line| line.split_once(" : "));
        let row = rows.find(|(found, _)| found.trim() == label);
        row.unwrap_or_else(|| panic!("no row {label}: {self:#?}")).1
    }
}
