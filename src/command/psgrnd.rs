//! The `psgrnd` command: grounds source, and writes the result.

use super::inputs::{self, Inputs, STANDARD_STREAM};
use super::support::terminal::Stdout;
use super::support::{AtomicFile, Failure, Limits, arguments, status, supervise};
use crate::Error;
use crate::loader::{self, Opened};
use cardinal_formats::{Control, Diagnostic, OutputFormat, Writer};
use cardinal_grounder::Report;
use clap::{Parser, ValueEnum, ValueHint};
use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const EXAMPLES: &str = "\
Examples:
  psgrnd -r queens.rl -d board.dt -c n=8           writes n=8-queens-board.aspps
  psgrnd encoding.lp instance.lp --text            prints the ground program
  psgrnd encoding.lp --output=aspif -o - | clasp   feeds another solver
  psgrnd encoding.lp --profile -o /dev/null        finds the rule that is slow

Exit status: 0 done, 1 stopped by a limit or Ctrl-C, 2 wrong call, 65 bad input, 74 cannot write.";

/// Grounds a PS+ theory or an ASP program
#[derive(Parser)]
#[command(name = "psgrnd", after_help = EXAMPLES)]
struct Arguments {
    /// Where to write; `-` is standard output [default: CONSTANTS-RULES-DATA.aspps]
    #[arg(short = 'o', long = "out-file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The format to write; dimacs and opb are for PS+
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "aspps")]
    output: Format,

    /// Short for `--output=text -o -`
    #[arg(long, conflicts_with = "output")]
    text: bool,

    /// Use at most this many threads; the output is the same [default: one a core]
    #[arg(short, long, value_name = "N", value_parser = inputs::threads)]
    threads: Option<usize>,

    #[command(flatten)]
    inputs: Inputs,

    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Aspps,
    Smodels,
    #[value(alias = "intermediate")]
    Aspif,
    Text,
    Dimacs,
    Opb,
}

impl Format {
    fn with_extension(self) -> (OutputFormat, &'static str) {
        match self {
            Self::Aspps => (OutputFormat::Aspps, "aspps"),
            Self::Smodels => (OutputFormat::Smodels, "sm"),
            Self::Aspif => (OutputFormat::Aspif, "aspif"),
            Self::Text => (OutputFormat::Text, "ground.lp"),
            Self::Dimacs => (OutputFormat::Dimacs, "cnf"),
            Self::Opb => (OutputFormat::Opb, "opb"),
        }
    }
}

/// The output file while it is incomplete. Taking it out and dropping it removes it.
#[derive(Default)]
struct Unfinished(Mutex<Option<AtomicFile>>);

impl Unfinished {
    fn file(&self) -> MutexGuard<'_, Option<AtomicFile>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `psgrnd`.
pub fn main(words: Vec<OsString>) -> u8 {
    let mut arguments: Arguments = match arguments::parse(arguments::attach_values(words)) {
        Ok(arguments) => arguments,
        Err(status) => return status,
    };
    if arguments.text {
        arguments.output = Format::Text;
        arguments.file.get_or_insert(STANDARD_STREAM.into());
    }
    let unfinished = Arc::new(Unfinished::default());
    let shared = unfinished.clone();
    let status = supervise(arguments.limits, &(), move |control| {
        run(&arguments, &shared, control).map(|()| status::ANSWERED)
    });
    unfinished.file().take();
    status
}

fn run(arguments: &Arguments, unfinished: &Unfinished, control: &Control) -> Result<(), Failure> {
    let inputs = &arguments.inputs;
    let (format, extension) = arguments.output.with_extension();
    let path = (arguments.file.clone()).unwrap_or_else(|| default_name(inputs, extension));
    let (sources, options) =
        match inputs.open(format.keeps_hidden_names(), arguments.threads, control)? {
            Opened::Source(sources, options) => (sources, options),
            Opened::Ground(input) => {
                let error =
                    Diagnostic::error("this program is already ground").in_file(input.name());
                return Err(error
                    .with_hint("`solve` solves it, and `solve -P` prints it")
                    .into());
            }
        };

    let is_stream = path.as_os_str() == STANDARD_STREAM;
    let place = if is_stream {
        "the output".into()
    } else {
        path.to_string_lossy()
    };
    let cannot_write = |error| Failure::writing(&place, &error);
    let mut writer = if is_stream {
        Writer::new(format, Stdout::new())
    } else {
        inputs.protect_from(&path)?;
        let (pending, file) = AtomicFile::create(&path).map_err(cannot_write)?;
        *unfinished.file() = Some(pending);
        Writer::new(format, file)
    };

    let mut report = Report::default();
    let grounded = super::support::with_small_pages(|| {
        loader::ground(sources, &options, &mut writer, &mut report)
    });
    inputs.print_report(&report);
    grounded.map_err(|error| match error {
        Error::Output(error) => cannot_write(error),
        error => error.into(),
    })?;
    if report.has_query && format != OutputFormat::Aspps {
        let warning = Diagnostic::warning("this format cannot say that the program has a query");
        inputs.warn(&warning.with_hint("solve it with --enum-mode=cautious"));
    }
    control.set_status(format!("writing {place}"));
    writer.finish(report.has_query).map_err(cannot_write)?;
    let written = unfinished.file().take();
    written
        .map_or(Ok(()), AtomicFile::commit)
        .map_err(cannot_write)?;
    if arguments.file.is_none() {
        Stdout::new().write_all(format!("{place}\n").as_bytes())?;
    }
    Ok(())
}

/// `<constants>-<rule stem>-<data stems>.<extension>`, in the current folder.
fn default_name(inputs: &Inputs, extension: &str) -> PathBuf {
    let constants = (inputs.constants.iter()).map(|(name, value)| format!("{name}={value}"));
    let stems = inputs.names().into_iter().map(|name| {
        let name = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
        name.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    });
    let stem = constants.chain(stems).collect::<Vec<_>>().join("-");
    let is_unsafe = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
    format!("{}.{extension}", stem.replace(is_unsafe, "_")).into()
}
