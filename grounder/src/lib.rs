//! Grounds PS+ and ASP source.
//!
//! Both languages are read into one syntax (`syntax`), and lowered to flat rules and sets
//! (`lower`, `rule`). The `engine` takes those in dependency order: it compiles each to a `plan`,
//! runs that as a `join` over the `store`, and writes the instances to the caller's sink.

mod engine;
mod input;
mod join;
mod labels;
mod lazy;
mod lower;
mod plan;
mod report;
mod rule;
mod source;
mod store;
mod syntax;
mod term;

pub use input::{Fact, Language, Options, Role, Source, Value};
pub use labels::{Derivation, Instance, LabelledConstraint, Labels, Place};
pub use lazy::{Findings, Laziness, Matcher};
pub use report::{Failure, GroundError, Report, RuleProfile};

use cardinal_formats::{Program, Severity, Sink, StopReason};
use engine::{Engine, Outlet};
use source::{Fault, Message, Outcome};
use std::sync::{Mutex, mpsc};
use std::{io, thread};

/// Reading and lowering recurse over source terms. This holds the deepest that are allowed,
/// whatever stack the caller has; only the pages in use take memory.
const STACK_BYTES: usize = 128 << 20;
/// How many batches of statements the grounder may be ahead of the sink.
const BATCHES_AHEAD: usize = 16;

/// Grounds the sources as one program, and streams it into `sink`.
///
/// The work runs on a thread of its own, while the calling thread feeds the sink.
pub fn ground(
    sources: Vec<Source>,
    options: &Options,
    sink: &mut dyn Sink,
) -> Result<Report, GroundError> {
    ground_lazily(sources, options, Laziness::Never, sink).map(|(report, _)| report)
}

/// As [`ground`], but some constraints may be left out. The models of the sources are then those
/// of the ground program in which the matcher finds nothing.
pub fn ground_lazily(
    sources: Vec<Source>,
    options: &Options,
    laziness: Laziness,
    sink: &mut dyn Sink,
) -> Result<(Report, Option<Matcher>), GroundError> {
    let language = options
        .language
        .unwrap_or_else(|| syntax::detect_language(&sources));
    let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
    let (receipts, taken) = mpsc::channel();
    // With one thread to spend, the grounder and the sink take turns.
    let taken = (options.threads == 1).then(|| Mutex::new(taken));
    let is_taken = move || {
        taken
            .as_ref()
            .is_none_or(|taken| taken.lock().is_ok_and(|taken| taken.recv().is_ok()))
    };
    let outlet: Outlet = Box::new(move |batch| sender.send(batch).is_ok() && is_taken());
    let work = move || {
        let mut engine = Engine::new(options, language, outlet);
        engine.deferred.laziness = laziness;
        let outcome = run(&mut engine, sources, language, options);
        conclude(engine, language, outcome)
    };
    let (written, concluded) = thread::scope(|scope| {
        let builder = thread::Builder::new()
            .name("grounder".to_owned())
            .stack_size(STACK_BYTES);
        match builder.spawn_scoped(scope, work) {
            Err(error) => (Err(error), Default::default()),
            Ok(worker) => {
                let written = feed(sink, batches, receipts);
                (
                    written,
                    worker
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                )
            }
        }
    });
    let (report, matcher, failure) = concluded;
    match written.err().map(Failure::Output).or(failure) {
        None => Ok((report, matcher)),
        Some(failure) => Err(GroundError {
            failure,
            report: Box::new(report),
        }),
    }
}

/// Returning drops the channels, which tells the grounder that the sink has failed.
fn feed(
    sink: &mut dyn Sink,
    batches: mpsc::Receiver<Program>,
    receipts: mpsc::Sender<()>,
) -> io::Result<()> {
    for batch in batches {
        batch.replay(sink)?;
        _ = receipts.send(());
    }
    Ok(())
}

/// Returns whether there was a query, and the labels.
fn run(
    engine: &mut Engine,
    sources: Vec<Source>,
    language: Language,
    options: &Options,
) -> Outcome<(bool, Labels)> {
    let syntax = syntax::read(
        sources,
        language,
        options,
        &mut engine.store,
        &mut engine.texts,
    )?;
    let has_query = syntax.0.query.is_some();
    let mut program = lower::lower(
        syntax,
        language,
        &mut engine.store,
        &mut engine.warnings,
        &engine.control,
    )?;
    let pending = match options.label {
        true => labels::Pending::new(&mut program, &mut engine.store, &engine.texts),
        false => labels::Pending::default(),
    };
    // A PS+ theory has cardinality atoms where its author wants them.
    if language == Language::Asp {
        lower::count_exclusions(&mut program, &mut engine.store);
    }
    engine.ground(program, options)?;
    Ok((has_query, pending.finish(&engine.store)))
}

fn conclude(
    mut engine: Engine,
    language: Language,
    mut outcome: Outcome<(bool, Labels)>,
) -> (Report, Option<Matcher>, Option<Failure>) {
    let rule = engine.current_span();
    let (has_query, labels) = outcome.as_mut().map(std::mem::take).unwrap_or_default();
    let error = |message: Message| engine.texts.render(Severity::Error, message.or_at(rule));
    let failure = outcome.err().map(|fault| match fault {
        Fault::Input(message) => Failure::Input(error(*message)),
        Fault::Stopped(reason) => Failure::Stopped(reason, error(stopped(reason, rule.is_some()))),
        Fault::Closed | Fault::NewSymbol => {
            Failure::Output(io::Error::other("a ground statement is too large"))
        }
    });
    let report = Report {
        language,
        profile: engine.profile(),
        warnings: engine.warnings.render(&engine.texts),
        has_query,
        labels,
    };
    let finish =
        |builder: lazy::Builder| builder.finish(engine.store.symbols, engine.texts, engine.control);
    (report, engine.deferred.compiled.map(finish), failure)
}

fn stopped(reason: StopReason, in_rule: bool) -> Message {
    let event = match reason {
        StopReason::TimeLimit => "the time limit was reached",
        StopReason::MemoryLimit => "the memory limit was reached",
        _ => "interrupted",
    };
    if !in_rule {
        return Message::general(format!("{event} before grounding was complete"));
    }
    Message::general(format!("{event} while this rule was being grounded")).hint(
        "if it can grow without end, bound its variables; `--profile` shows what each rule costs",
    )
}
