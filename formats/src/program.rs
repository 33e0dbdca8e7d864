//! A ground program in memory.
//!
//! Statements lie in flat pools, in arrival order. An entry holds only lengths, so the pools are
//! read front to back, and a rule costs twelve bytes beside its atoms and literals.

use crate::{
    Atom, Body, ExternalValue, Head, Literal, Modifier, Output, OutputKind, Sink, Statement,
    Weighted,
};
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tag {
    Rule { choice: bool, sum: bool },
    Free,
    Clause,
    Cardinality,
    Minimize,
    External(ExternalValue),
    Assume,
    Project,
    Heuristic(Modifier),
    Edge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry {
    tag: Tag,
    atoms: u32,
    /// Literals, or weighted literals if the statement has weights.
    literals: u32,
}

/// The names and shown terms of a program, in arrival order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    text: String,
    conditions: Vec<Literal>,
    /// Where each output ends in `text` and in `conditions`.
    entries: Vec<(usize, u32, OutputKind)>,
}

impl Outputs {
    /// How many there are.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The output at this position, which must be below [`Outputs::len`].
    pub fn get(&self, index: usize) -> Output<'_> {
        let (text_start, condition_start) = match index.checked_sub(1) {
            Some(previous) => (self.entries[previous].0, self.entries[previous].1),
            None => (0, 0),
        };
        let (text_end, condition_end, kind) = self.entries[index];
        Output {
            text: &self.text[text_start..text_end],
            condition: &self.conditions[condition_start as usize..condition_end as usize],
            kind,
        }
    }

    /// All of them.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Output<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    fn push(&mut self, output: Output<'_>) -> io::Result<()> {
        self.text.push_str(output.text);
        self.conditions.extend_from_slice(output.condition);
        let conditions = length(self.conditions.len())?;
        self.entries
            .push((self.text.len(), conditions, output.kind));
        Ok(())
    }
}

/// A ground program: the sink that keeps what it is given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    entries: Vec<Entry>,
    atoms: Vec<Atom>,
    literals: Vec<Literal>,
    terms: Vec<Weighted>,
    numbers: Vec<i64>,
    outputs: Outputs,
    max_atom: u32,
}

impl Program {
    /// The largest atom number in any statement; 0 if there is none.
    pub fn max_atom(&self) -> u32 {
        self.max_atom
    }

    /// Every statement but the outputs, in arrival order.
    pub fn statements(&self) -> impl ExactSizeIterator<Item = Statement<'_>> {
        let mut pools = Pools {
            atoms: &self.atoms,
            literals: &self.literals,
            terms: &self.terms,
            numbers: &self.numbers,
        };
        self.entries.iter().map(move |&entry| pools.next(entry))
    }

    /// The names and shown terms.
    pub fn outputs(&self) -> &Outputs {
        &self.outputs
    }

    /// Shows the atoms that `#show` hid.
    pub fn reveal_hidden_atoms(&mut self) {
        for (_, _, kind) in &mut self.outputs.entries {
            if *kind == OutputKind::HiddenAtom {
                *kind = OutputKind::ShownAtom;
            }
        }
    }

    /// Whether it has a minimize statement.
    pub fn has_minimize(&self) -> bool {
        self.entries.iter().any(|entry| entry.tag == Tag::Minimize)
    }

    /// Frees everything but the names and shown terms.
    pub fn into_outputs(self) -> Outputs {
        self.outputs
    }

    /// Sends the whole program to another sink.
    pub fn replay(&self, sink: &mut dyn Sink) -> io::Result<()> {
        self.statements()
            .chain(self.outputs.iter().map(Statement::Output))
            .try_for_each(|statement| sink.add(statement))
    }

    #[inline]
    fn mention(&mut self, atoms: impl Iterator<Item = Atom>) {
        self.max_atom = atoms.map(Atom::number).fold(self.max_atom, u32::max);
    }

    #[inline]
    fn push(&mut self, tag: Tag, atoms: &[Atom], literals: &[Literal]) -> io::Result<()> {
        self.mention(atoms.iter().copied());
        self.mention(literals.iter().map(|literal| literal.atom()));
        self.entries.push(Entry {
            tag,
            atoms: length(atoms.len())?,
            literals: length(literals.len())?,
        });
        self.atoms.extend_from_slice(atoms);
        self.literals.extend_from_slice(literals);
        Ok(())
    }

    fn push_sum(
        &mut self,
        tag: Tag,
        atoms: &[Atom],
        number: i64,
        terms: &[Weighted],
    ) -> io::Result<()> {
        self.mention(atoms.iter().copied());
        self.mention(terms.iter().map(|term| term.literal.atom()));
        self.entries.push(Entry {
            tag,
            atoms: length(atoms.len())?,
            literals: length(terms.len())?,
        });
        self.atoms.extend_from_slice(atoms);
        self.terms.extend_from_slice(terms);
        self.numbers.push(number);
        Ok(())
    }
}

impl Sink for Program {
    #[inline]
    fn add(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::Rule { head, body } => {
                let tag = Tag::Rule {
                    choice: matches!(head, Head::Choice(_)),
                    sum: matches!(body, Body::Sum { .. }),
                };
                match body {
                    Body::All(literals) => self.push(tag, head.atoms(), literals),
                    Body::Sum { bound, terms } => self.push_sum(tag, head.atoms(), bound, terms),
                }
            }
            Statement::Free(atoms) => self.push(Tag::Free, atoms, &[]),
            Statement::Clause(literals) => self.push(Tag::Clause, &[], literals),
            Statement::Cardinality {
                atom,
                lower,
                upper,
                literals,
            } => {
                self.numbers.extend([lower, upper].map(i64::from));
                self.push(Tag::Cardinality, &[atom], literals)
            }
            Statement::Minimize { priority, terms } => {
                self.push_sum(Tag::Minimize, &[], priority, terms)
            }
            Statement::Output(output) => {
                self.mention(output.condition.iter().map(|literal| literal.atom()));
                self.outputs.push(output)
            }
            Statement::External { atom, value } => self.push(Tag::External(value), &[atom], &[]),
            Statement::Assume(literals) => self.push(Tag::Assume, &[], literals),
            Statement::Project(atoms) => self.push(Tag::Project, atoms, &[]),
            Statement::Heuristic {
                atom,
                modifier,
                bias,
                priority,
                condition,
            } => {
                self.numbers.extend([i64::from(bias), i64::from(priority)]);
                self.push(Tag::Heuristic(modifier), &[atom], condition)
            }
            Statement::Edge {
                from,
                to,
                condition,
            } => {
                self.numbers.extend([from, to].map(i64::from));
                self.push(Tag::Edge, &[], condition)
            }
        }
    }
}

#[inline]
fn length(length: usize) -> io::Result<u32> {
    u32::try_from(length).map_err(|_| io::Error::other("more than 2^32 literals in one list"))
}

/// What is left of each pool during a walk over the statements.
struct Pools<'a> {
    atoms: &'a [Atom],
    literals: &'a [Literal],
    terms: &'a [Weighted],
    numbers: &'a [i64],
}

#[inline]
fn take<'a, T>(pool: &mut &'a [T], count: u32) -> &'a [T] {
    let (taken, rest) = pool.split_at(count as usize);
    *pool = rest;
    taken
}

impl<'a> Pools<'a> {
    #[inline]
    fn number(&mut self) -> i64 {
        take(&mut self.numbers, 1)[0]
    }

    #[inline(always)]
    fn next(&mut self, entry: Entry) -> Statement<'a> {
        let atoms = take(&mut self.atoms, entry.atoms);
        let (literals, terms) = match entry.tag {
            Tag::Rule { sum: true, .. } | Tag::Minimize => {
                (&[][..], take(&mut self.terms, entry.literals))
            }
            _ => (take(&mut self.literals, entry.literals), &[][..]),
        };
        match entry.tag {
            Tag::Rule { choice, sum } => Statement::Rule {
                head: if choice {
                    Head::Choice(atoms)
                } else {
                    Head::Disjunction(atoms)
                },
                body: if sum {
                    let bound = self.number();
                    Body::Sum { bound, terms }
                } else {
                    Body::All(literals)
                },
            },
            Tag::Free => Statement::Free(atoms),
            Tag::Clause => Statement::Clause(literals),
            Tag::Cardinality => Statement::Cardinality {
                atom: atoms[0],
                lower: self.number() as u32,
                upper: self.number() as u32,
                literals,
            },
            Tag::Minimize => Statement::Minimize {
                priority: self.number(),
                terms,
            },
            Tag::External(value) => Statement::External {
                atom: atoms[0],
                value,
            },
            Tag::Assume => Statement::Assume(literals),
            Tag::Project => Statement::Project(atoms),
            Tag::Heuristic(modifier) => Statement::Heuristic {
                atom: atoms[0],
                modifier,
                bias: self.number() as i32,
                priority: self.number() as u32,
                condition: literals,
            },
            Tag::Edge => Statement::Edge {
                from: self.number() as u32,
                to: self.number() as u32,
                condition: literals,
            },
        }
    }
}
