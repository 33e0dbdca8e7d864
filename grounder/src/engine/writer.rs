//! Numbers atoms, defines auxiliary ones, and sends statements on in batches.
//!
//! Failures are sticky: writing goes on harmlessly until [`Writer::check`] reports them.

use crate::Language;
use crate::source::{Fault, Message, Outcome};
use crate::store::{SliceTable, Status, Symbol};
use cardinal_formats::{Atom, Body, Head, Literal, Program, Sink, Statement};

/// About how many words make a batch: enough to hide the cost of handing it over, and few enough
/// to stay in the cache.
const BATCH_WORDS: usize = 1 << 14;
/// The most atoms in one choice or one list of free atoms.
const LIST_LIMIT: usize = 1 << 12;

/// Takes a batch, and returns whether more are wanted.
pub type Outlet = Box<dyn FnMut(Program) -> bool + Send + Sync>;

/// The kinds of definition that are shared when they are equal.
#[derive(Clone, Copy)]
enum Definition {
    All,
    Any,
    Cardinality,
}

/// The way out for ground statements.
pub struct Writer {
    outlet: Outlet,
    batch: Program,
    words: usize,
    is_closed: bool,
    /// PS+ has clauses, and no rules.
    is_classical: bool,
    atoms: u32,
    definitions: SliceTable,
    /// The atom of each definition, once it has been written.
    defined: Vec<Option<Atom>>,
    /// Atoms that wait to be freed, or chosen under one body.
    choice: Vec<Atom>,
    choice_body: Vec<Literal>,
    key: Vec<Symbol>,
    clause: Vec<Literal>,
}

fn word(literal: &Literal) -> Symbol {
    Symbol(literal.signed() as u32)
}

impl Writer {
    /// A writer that has written nothing.
    pub fn new(outlet: Outlet, language: Language) -> Self {
        Self {
            outlet,
            batch: Program::default(),
            words: 0,
            is_closed: false,
            is_classical: language == Language::PsPlus,
            atoms: 0,
            definitions: SliceTable::default(),
            defined: Vec::new(),
            choice: Vec::new(),
            choice_body: Vec::new(),
            key: Vec::new(),
            clause: Vec::new(),
        }
    }

    /// Fails if the sink has closed, or the atoms have run out.
    #[inline(always)]
    pub fn check(&self) -> Outcome {
        if self.is_closed {
            return Err(Fault::Closed);
        }
        if self.atoms.max(self.definitions.len()) >= Atom::MAX - 1 {
            return Err(
                Message::general(format!("more than {} ground atoms", Atom::MAX - 2)).into(),
            );
        }
        Ok(())
    }

    /// Sends what is left.
    pub fn finish(&mut self) -> Outcome {
        self.flush_choice();
        self.send();
        self.check()
    }

    /// How many atoms there are so far.
    pub fn atoms(&self) -> u32 {
        self.atoms
    }

    /// A new atom.
    #[inline(always)]
    pub fn atom(&mut self) -> Atom {
        self.atoms = (self.atoms + 1).min(Atom::MAX);
        Atom::new(self.atoms)
    }

    /// Writes a statement of about this many words.
    #[inline(always)]
    pub fn add(&mut self, statement: Statement<'_>, words: usize) {
        self.is_closed |= self.batch.add(statement).is_err();
        self.words += words + 3;
        if self.words >= BATCH_WORDS {
            self.send();
        }
    }

    #[cold]
    fn send(&mut self) {
        self.words = 0;
        let batch = std::mem::take(&mut self.batch);
        self.is_closed = self.is_closed || !(self.outlet)(batch);
    }

    /// Writes a normal or disjunctive rule.
    #[inline]
    pub fn rule(&mut self, head: &[Atom], body: &[Literal]) {
        let words = head.len() + body.len();
        let (head, body) = (Head::Disjunction(head), Body::All(body));
        self.add(Statement::Rule { head, body }, words);
    }

    /// Forbids a conjunction.
    #[inline]
    pub fn constraint(&mut self, body: &[Literal]) {
        if !self.is_classical {
            return self.rule(&[], body);
        }
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.extend(body.iter().map(|&literal| !literal));
        self.add(Statement::Clause(&clause), clause.len());
        self.clause = clause;
    }

    /// Lets an atom be chosen; in PS+, frees it. Choices in a row with one body become one rule.
    #[inline]
    pub fn choose(&mut self, atom: Atom, body: &[Literal]) {
        if self.choice_body != body || self.choice.len() == LIST_LIMIT {
            self.flush_choice();
            self.choice_body.clear();
            self.choice_body.extend_from_slice(body);
        }
        self.choice.push(atom);
    }

    fn flush_choice(&mut self) {
        let (mut atoms, literals) = (
            std::mem::take(&mut self.choice),
            std::mem::take(&mut self.choice_body),
        );
        let (head, body) = (Head::Choice(&atoms), Body::All(&literals));
        match self.is_classical {
            _ if atoms.is_empty() => {}
            true => self.add(Statement::Free(&atoms), atoms.len()),
            false => self.add(Statement::Rule { head, body }, atoms.len() + literals.len()),
        }
        atoms.clear();
        (self.choice, self.choice_body) = (atoms, literals);
    }

    /// The number of a definition, which is the same for equal ones.
    fn number(&mut self, kind: Definition, bounds: &[u32], literals: &[Literal]) -> usize {
        self.key.clear();
        self.key.push(Symbol(kind as u32));
        self.key.extend(bounds.iter().map(|&bound| Symbol(bound)));
        self.key.extend(literals.iter().map(word));
        let (number, is_new) = self.definitions.intern(self.key.iter().copied());
        if is_new {
            self.defined.push(None);
        }
        number as usize
    }

    fn define(&mut self, number: usize, write: impl FnOnce(&mut Self, Atom)) -> Literal {
        let atom = self.defined[number].unwrap_or_else(|| {
            let atom = self.atom();
            self.defined[number] = Some(atom);
            write(self, atom);
            atom
        });
        atom.positive()
    }

    /// A positive literal that is derived from a conjunction, even from one of a single literal.
    fn name(&mut self, literals: &[Literal]) -> Literal {
        if self.is_classical {
            return self.cardinality(
                literals.len() as u32,
                literals.len() as u32,
                &mut literals.to_vec(),
            );
        }
        let number = self.number(Definition::All, &[], literals);
        self.define(number, |writer, atom| writer.rule(&[atom], literals))
    }

    /// A literal for a conjunction.
    #[inline]
    pub fn all(&mut self, literals: &[Literal]) -> Literal {
        match literals {
            [only] => *only,
            _ => self.name(literals),
        }
    }

    /// A literal for a disjunction.
    pub fn any(&mut self, literals: &[Literal]) -> Literal {
        if let [only] = literals {
            return *only;
        }
        let number = self.number(Definition::Any, &[], literals);
        self.define(number, |writer, atom| {
            literals
                .iter()
                .for_each(|&literal| writer.rule(&[atom], &[literal]))
        })
    }

    /// `not literal`. Two negations cancel only if the atom is `settled`: in no loop with the
    /// head that reads it.
    #[inline]
    pub fn not(&mut self, literal: Literal, settled: bool) -> Literal {
        match literal.is_positive() || settled {
            true => !literal,
            false => !self.name(&[literal]),
        }
    }

    /// The literal that holds when `lower..=upper` of some literals do. Sorts them.
    pub fn cardinality(&mut self, lower: u32, upper: u32, literals: &mut [Literal]) -> Literal {
        literals.sort_unstable();
        let literals = &*literals;
        let number = self.number(Definition::Cardinality, &[lower, upper], literals);
        self.define(number, |writer, atom| {
            writer.add(
                Statement::Cardinality {
                    atom,
                    lower,
                    upper,
                    literals,
                },
                literals.len(),
            );
        })
    }

    /// The status of a row that stands for a conjunction, which [`Writer::expand`] gives back.
    pub fn status_of(&mut self, literals: &[Literal]) -> Status {
        match literals {
            [] => Status::Fact,
            [only] => Status::Literal(*only),
            _ => Status::Conjunction(
                self.number(Definition::All, &[], literals)
                    .min(Atom::MAX as usize) as u32,
            ),
        }
    }

    /// Appends the literals that a status stands for.
    #[inline(always)]
    pub fn expand(&self, status: Status, body: &mut Vec<Literal>) {
        match status {
            Status::Fact => {}
            Status::Literal(literal) => body.push(literal),
            Status::Conjunction(number) => {
                let words = self.definitions.get(number)[1..].iter();
                body.extend(words.filter_map(|word| Literal::from_signed((word.0 as i32).into())));
            }
        }
    }
}
