//! An interpreter that runs a host program, and the connection to it.
//!
//! Invariant: the interpreter, and whatever it starts, ends when we do. They share a process group
//! with a guard, which waits for the end of a pipe that only we hold open, and then kills the
//! group. That works even if we are killed, and keeps the terminal's Ctrl-C from the script.

use cardinal_formats::{Control, StopReason};
use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// How often a wait looks at the control, and at whether the interpreter is still there.
const TICK: Duration = Duration::from_millis(50);
/// How long a script may keep a stopped run waiting, so that it hears of the last model.
const GRACE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Language {
    Python,
    Perl,
}

impl Language {
    /// The environment variable that names the interpreter.
    pub fn setting(self) -> &'static str {
        match self {
            Self::Python => "CARDINAL_PYTHON",
            Self::Perl => "CARDINAL_PERL",
        }
    }

    /// The interpreter that the user has named, if any.
    pub fn chosen(self) -> Option<OsString> {
        std::env::var_os(self.setting()).filter(|name| !name.is_empty())
    }

    pub fn interpreter(self) -> PathBuf {
        let usual = match self {
            Self::Python => "python3",
            Self::Perl => "perl",
        };
        self.chosen().map_or_else(|| usual.into(), PathBuf::from)
    }

    /// The source of the `wasp` module.
    pub fn library(self) -> &'static str {
        match self {
            Self::Python => include_str!("hosts/wasp.py"),
            Self::Perl => include_str!("hosts/wasp.pm"),
        }
    }

    fn host_arguments(self) -> [&'static str; 3] {
        match self {
            Self::Python => ["-B", "-c", include_str!("hosts/host.py")],
            Self::Perl => ["-e", include_str!("hosts/host.pl"), "--"],
        }
    }
}

/// Where a script is.
#[derive(Clone, Debug)]
pub struct Location {
    pub language: Language,
    /// A file, or else a Python module that is left to `import`.
    pub path: PathBuf,
    /// Searched for the modules that the script imports.
    pub directory: PathBuf,
}

/// Why the connection is of no further use.
pub enum Breach {
    Stopped(StopReason),
    Closed,
}

pub struct Process {
    interpreter: Child,
    guard: Child,
    /// The host's standard input, which carries both directions. Its standard output is thus free
    /// to be our standard error from the start, and nothing that is printed can be taken for a reply.
    stream: UnixStream,
    control: Control,
    stopped_at: Option<Instant>,
}

impl Process {
    pub fn start(location: &Location, control: &Control) -> io::Result<Self> {
        let (stream, far_end) = UnixStream::pair()?;
        stream.set_read_timeout(Some(TICK))?;
        stream.set_write_timeout(Some(TICK))?;
        let mut guard = Command::new("/bin/sh")
            .args(["-c", "read line; kill -s KILL 0"])
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let interpreter = Command::new(location.language.interpreter())
            .args(location.language.host_arguments())
            .args([&location.path, &location.directory])
            .process_group(guard.id().cast_signed())
            .stdin(OwnedFd::from(far_end))
            .stdout(io::stderr())
            .spawn();
        Ok(Self {
            interpreter: interpreter.inspect_err(|_| _ = guard.wait())?,
            guard,
            stream,
            control: control.clone(),
            stopped_at: None,
        })
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> Result<(), Breach> {
        while !bytes.is_empty() {
            bytes = &bytes[self.transfer(|stream| stream.write(bytes))?..];
        }
        Ok(())
    }

    /// Reads at least one byte.
    pub fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Breach> {
        self.transfer(|stream| stream.read(buffer))
    }

    fn transfer(
        &mut self,
        mut attempt: impl FnMut(&mut UnixStream) -> io::Result<usize>,
    ) -> Result<usize, Breach> {
        let mut has_ended = false;
        loop {
            match attempt(&mut self.stream).map_err(|error| error.kind()) {
                Ok(count @ 1..) => return Ok(count),
                Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
                    if !has_ended => {}
                _ => return Err(Breach::Closed),
            }
            self.heed_control()?;
            // A process that the script forked can hold the connection open.
            has_ended = matches!(self.interpreter.try_wait(), Ok(Some(_)));
        }
    }

    /// Fails once the run has been stopped for a while.
    pub fn heed_control(&mut self) -> Result<(), Breach> {
        match self.control.stopped() {
            Some(reason) if self.stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE => {
                Err(Breach::Stopped(reason))
            }
            _ => Ok(()),
        }
    }

    /// Waits for the interpreter to end by itself.
    pub fn wait(&mut self) -> Result<ExitStatus, Breach> {
        loop {
            if let Some(status) = self.interpreter.try_wait().map_err(|_| Breach::Closed)? {
                return Ok(status);
            }
            self.heed_control()?;
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Ends the whole group, if it has not ended.
    pub fn kill(&mut self) {
        // Waiting for the guard closes its pipe first.
        _ = self.guard.wait();
        _ = self.interpreter.kill();
        _ = self.interpreter.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}
