//! A script in another process, and the protocol that its host speaks.
//!
//! Both directions carry frames: a header of five 32-bit words (kind, method, detail, how many
//! numbers, how many bytes), then 64-bit numbers, then UTF-8 text, all in the machine's byte order.
//!
//! A round trip costs far more than a call, so we make few. Calls without a result travel with the
//! next question. One question notifies literals until the script infers something. And a question
//! names, as its detail, the method that gives the reasons, which the host then calls unasked. It
//! cannot know which reasons we need, so a failure among them counts only once that one is asked for.

use super::method::{CHECK_REASONS, REASONS};
use super::process::{Breach, Location, Process};
use super::{Method, Reply, Script, fault, inferred};
use crate::Error;
use crate::error::stop_cause;
use cardinal_formats::{Control, Diagnostic};
use hashbrown::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const HEADER_BYTES: usize = 20;
const BUFFER_BYTES: usize = 1 << 16;
const OUTSIDE_METHODS: &str = "the loading of the script";

/// The kinds of frame that we send.
#[derive(Clone, Copy, PartialEq)]
enum Request {
    /// The text is the methods' names, a line end, and the `wasp` module. The answer says for each
    /// method whether the script has it.
    Load,
    Tell,
    TellWithText,
    Ask,
    /// If literals are inferred, their reasons follow the answer.
    Propagate,
    /// As `Propagate`, for each number after the level in turn. The answer's detail counts the calls.
    PropagateEach,
    /// If the answer is 0, the clauses follow it.
    Check,
    /// Is answered, and then the host ends.
    Finish,
}

/// The kinds of frame that the host sends, besides 0 for numbers.
const NOTHING: u32 = 1;
const FAILURE: u32 = 2;

#[derive(Clone)]
struct Frame {
    kind: u32,
    method: Option<Method>,
    detail: usize,
    numbers: Vec<i64>,
    text: String,
}

/// Clones share the process, so that one can finish the script that a solver owns through another.
#[derive(Clone)]
pub struct PipedScript {
    name: String,
    defined: Vec<bool>,
    connection: Arc<Mutex<Connection>>,
}

struct Connection {
    name: String,
    process: Process,
    outgoing: Vec<u8>,
    /// Bytes that were read; those before `consumed` have been used.
    incoming: Vec<u8>,
    consumed: usize,
    buffer: Vec<u8>,
    /// The methods called since the last answer: the script is in one of them.
    unanswered: Vec<Method>,
    /// The reasons that came with the last answer, by their method's argument if it has one.
    reasons: HashMap<Option<i64>, Frame>,
}

impl PipedScript {
    pub fn start(location: &Location, control: &Control) -> Result<Self, Error> {
        let (name, language) = (location.path.display().to_string(), location.language);
        let process = Process::start(location, control).map_err(|error| {
            let (interpreter, setting) = (language.interpreter(), language.setting());
            Diagnostic::error(format!("cannot start {}: {error}", interpreter.display()))
                .in_file(&name)
                .with_hint(format!("install it, or set {setting} to the interpreter"))
        })?;
        let mut connection = Connection {
            name: name.clone(),
            process,
            outgoing: Vec::new(),
            incoming: Vec::new(),
            consumed: 0,
            buffer: vec![0; BUFFER_BYTES],
            unanswered: Vec::new(),
            reasons: HashMap::new(),
        };
        let names: Vec<_> = Method::ALL.iter().map(|method| method.name()).collect();
        let text = format!("{}\n{}", names.join(" "), language.library());
        connection.queue(Request::Load, [None; 2], &[], &text);
        let defined = connection.exchange()?.numbers;
        Ok(Self {
            name,
            defined: defined.iter().map(|&flag| flag != 0).collect(),
            connection: Arc::new(Mutex::new(connection)),
        })
    }

    fn connection(&self) -> MutexGuard<'_, Connection> {
        (self.connection.lock()).unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes the calls that were put off, and lets the script end as it would by itself.
    pub fn finish(&self) -> Result<(), Error> {
        let mut connection = self.connection();
        connection.queue(Request::Finish, [None; 2], &[], "");
        let outcome = connection.exchange().map(drop);
        if outcome.is_ok() {
            // The answer stands, whatever becomes of the script's own farewell.
            _ = connection.process.wait();
        }
        connection.process.kill();
        outcome
    }

    fn question(
        &self,
        request: Request,
        method: Method,
        numbers: &[i64],
    ) -> Result<(usize, Reply), Error> {
        let sequel = match request {
            Request::Ask => None,
            Request::Check => CHECK_REASONS.in_script(self),
            _ => REASONS.in_script(self),
        };
        let mut connection = self.connection();
        connection.queue(request, [Some(method), sequel], numbers, "");
        let answer = connection.exchange()?;
        let (calls, reply) = (answer.detail, connection.reply(answer)?);
        let arguments: Vec<Option<i64>> = match (sequel, inferred(&reply)) {
            _ if request == Request::Check && reply.as_deref() == Some(&[0]) => vec![None],
            (Some(Method::GetReason), [_, ..]) => vec![None],
            (Some(Method::GetReasonForLiteral), all) => all.iter().copied().map(Some).collect(),
            _ => Vec::new(),
        };
        connection.reasons.clear();
        for argument in arguments {
            let frame = (connection.receive()).map_err(|breach| connection.explain(breach))?;
            connection.reasons.entry(argument).or_insert(frame);
        }
        connection.unanswered.clear();
        Ok((calls, reply))
    }
}

impl Script for PipedScript {
    fn name(&self) -> &str {
        &self.name
    }

    fn defines(&self, method: Method) -> bool {
        self.defined.get(method as usize) == Some(&true)
    }

    fn tell(&mut self, method: Method, numbers: &[i64], text: Option<&str>) -> Result<(), Error> {
        use Method::{OnAnswerSet, OnNewLowerBound, OnNewUpperBound, OnStartingSolver};
        let mut connection = self.connection();
        let request = text.map_or(Request::Tell, |_| Request::TellWithText);
        connection.queue(request, [Some(method), None], numbers, text.unwrap_or(""));
        // A long search with no question may follow these, and a script may report them.
        let is_news = matches!(
            method,
            OnStartingSolver | OnAnswerSet | OnNewLowerBound | OnNewUpperBound
        );
        match is_news || connection.outgoing.len() > BUFFER_BYTES {
            true => connection.send(),
            false => Ok(()),
        }
    }

    fn ask(&mut self, method: Method, numbers: &[i64]) -> Result<Reply, Error> {
        use Method::*;
        let request = match method {
            GetReason
            | GetReasonForLiteral
            | GetReasonForCheckFailure
            | GetReasonsForCheckFailure => {
                let connection = self.connection();
                if let Some(frame) = connection.reasons.get(&numbers.first().copied()).cloned() {
                    return connection.reply(frame);
                }
                Request::Ask
            }
            OnLiteralTrue | OnLiteralsTrue | EndPropagation => Request::Propagate,
            CheckAnswerSet | CheckPartialInterpretation => Request::Check,
            _ => Request::Ask,
        };
        Ok(self.question(request, method, numbers)?.1)
    }

    fn notify(&mut self, literals: &[i64], level: i64) -> Result<(usize, Reply), Error> {
        let numbers = [&[level], literals].concat();
        let (calls, reply) =
            self.question(Request::PropagateEach, Method::OnLiteralTrue, &numbers)?;
        Ok((calls.clamp(1, literals.len()), reply))
    }
}

impl Connection {
    fn queue(&mut self, kind: Request, methods: [Option<Method>; 2], numbers: &[i64], text: &str) {
        let [method, sequel] = methods.map(|one| one.map_or(u32::MAX, |one| one as u32));
        let (count, length) = (numbers.len() as u32, text.len() as u32);
        let header = [kind as u32, method, sequel, count, length];
        (self.outgoing).extend(header.iter().flat_map(|word| word.to_ne_bytes()));
        (self.outgoing).extend(numbers.iter().flat_map(|number| number.to_ne_bytes()));
        self.outgoing.extend(text.as_bytes());
        for method in methods.into_iter().flatten() {
            if !self.unanswered.contains(&method) {
                self.unanswered.push(method);
            }
        }
    }

    fn send(&mut self) -> Result<(), Error> {
        let outcome =
            (self.process.heed_control()).and_then(|()| self.process.write(&self.outgoing));
        self.outgoing.clear();
        match outcome {
            Ok(()) => Ok(()),
            // A host that has failed leaves word of why.
            Err(Breach::Closed) => Err(match self.receive() {
                Ok(frame) if frame.kind == FAILURE => self.failure(&frame),
                _ => self.explain(Breach::Closed),
            }),
            Err(breach) => Err(self.explain(breach)),
        }
    }

    /// Sends what is queued, and waits for the answer.
    fn exchange(&mut self) -> Result<Frame, Error> {
        self.send()?;
        match self.receive() {
            Ok(frame) if frame.kind == FAILURE => Err(self.failure(&frame)),
            outcome => outcome.map_err(|breach| self.explain(breach)),
        }
    }

    fn take(&mut self, count: usize) -> Result<&[u8], Breach> {
        while self.incoming.len() - self.consumed < count {
            self.incoming.drain(..std::mem::take(&mut self.consumed));
            let length = self.process.read(&mut self.buffer)?;
            self.incoming.extend(&self.buffer[..length]);
        }
        self.consumed += count;
        Ok(&self.incoming[self.consumed - count..self.consumed])
    }

    fn receive(&mut self) -> Result<Frame, Breach> {
        let words = self.take(HEADER_BYTES)?.as_chunks().0;
        let [kind, method, detail, count, length] =
            std::array::from_fn(|position| u32::from_ne_bytes(words[position]));
        let numbers = self.take(8 * count as usize)?.as_chunks().0.iter();
        Ok(Frame {
            kind,
            method: Method::ALL.get(method as usize).copied(),
            detail: detail as usize,
            numbers: numbers.copied().map(i64::from_ne_bytes).collect(),
            text: String::from_utf8_lossy(self.take(length as usize)?).into_owned(),
        })
    }

    fn reply(&self, frame: Frame) -> Result<Reply, Error> {
        match frame.kind {
            FAILURE => Err(self.failure(&frame)),
            NOTHING => Ok(None),
            _ => Ok(Some(frame.numbers)),
        }
    }

    fn failure(&self, frame: &Frame) -> Error {
        let place = frame.method.map_or(OUTSIDE_METHODS, Method::name);
        fault(&self.name, place, frame.text.trim_end())
    }

    fn explain(&mut self, breach: Breach) -> Error {
        let names: Vec<_> = self.unanswered.iter().map(|one| one.name()).collect();
        let place = match names.is_empty() {
            true => OUTSIDE_METHODS.to_owned(),
            false => names.join(" or "),
        };
        let ending = match breach {
            Breach::Closed => self.process.wait(),
            stopped => Err(stopped),
        };
        self.process.kill();
        match ending {
            Ok(status) => fault(&self.name, place, format!("the script died ({status})")),
            Err(Breach::Closed) => fault(&self.name, place, "the script died"),
            Err(Breach::Stopped(reason)) => {
                let cause = format!("{} while the script was in {place}", stop_cause(reason));
                Error::Stopped(reason, Some(Diagnostic::error(cause).in_file(&self.name)))
            }
        }
    }
}
