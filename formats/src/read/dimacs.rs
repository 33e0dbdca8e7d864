//! Reads DIMACS CNF, and WCNF in both dialects: with a `p wcnf` header, and the headerless one
//! whose hard clauses start with `h`.
//!
//! Variable v is the free atom v, named `v`; the term `-v` is shown when it is false. A soft
//! clause costs its weight through an atom that is true exactly when the clause is violated.

use super::scanner::Scanner;
use super::{Numbering, ReadError, ReadSummary};
use crate::{Atom, Body, Head, Literal, Output, OutputKind, Sink, Statement, Weighted};

/// How many more variables than bytes an input may have.
const UNMENTIONED_VARIABLES: u64 = 1 << 20;

/// What the `p` line declares.
struct Header {
    variables: u32,
    clauses: u64,
    /// For WCNF: the least weight of a hard clause.
    top: Option<i128>,
}

#[derive(Default)]
struct Formula {
    header: Option<Header>,
    clauses: u64,
    largest_variable: u32,
    /// The literals of the soft clauses, then those of the clause being read.
    literals: Vec<Literal>,
    /// The weight of each soft clause, and where it ends in `literals`.
    soft: Vec<(i64, usize)>,
    projection: Option<Vec<Atom>>,
}

pub fn read(scanner: &mut Scanner, sink: &mut impl Sink) -> Result<ReadSummary, ReadError> {
    let mut formula = Formula::default();
    while scanner.next_line()? {
        match scanner.peek() {
            b'c' => formula.comment(scanner)?,
            b'p' if formula.header.is_none() && formula.clauses == 0 => {
                formula.header = Some(header(scanner)?);
            }
            // The files of SATLIB end with a percent sign and a stray 0.
            b'%' => break,
            _ => formula.clause(scanner, sink)?,
        }
    }
    let variables = formula.checked_variables(scanner)?;
    formula.add_soft_clauses(scanner, variables, sink)?;
    add_variables(variables, sink)?;
    if let Some(atoms) = &formula.projection {
        sink.add(Statement::Project(atoms))?;
    }
    Ok(ReadSummary {
        has_query: false,
        numbering: Numbering::identity(variables),
    })
}

fn header(scanner: &mut Scanner) -> Result<Header, ReadError> {
    scanner.word();
    let weighted = scanner.word() == "wcnf";
    let variables = scanner.integer_in(0..=Atom::MAX, "a number of variables")?;
    let clauses = scanner.integer_in(0..=i64::MAX as u64, "a number of clauses")?;
    let top = match scanner.peek() {
        _ if !weighted => None,
        b'\n' => Some(i128::MAX),
        _ => Some(weight(scanner)?.into()),
    };
    scanner.end_line()?;
    Ok(Header {
        variables,
        clauses,
        top,
    })
}

/// The weight of a hard clause may need all 64 bits.
fn weight(scanner: &mut Scanner) -> Result<u64, ReadError> {
    let weight = scanner.word().parse();
    weight.map_err(|_| scanner.unexpected("a weight from 0 to 2^64 - 1"))
}

impl Formula {
    /// Skips a comment, unless it lists variables to project on, as model counters write them.
    fn comment(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        scanner.word();
        let projects = match scanner.word() {
            "ind" => true,
            "p" => scanner.word() == "show",
            _ => false,
        };
        if projects && scanner.peek().is_ascii_digit() {
            let mut atoms = self.projection.take().unwrap_or_default();
            while let Some(literal) = self.literal(scanner)? {
                atoms.push(literal.atom());
            }
            self.projection = Some(atoms);
        }
        scanner.take_rest();
        Ok(())
    }

    #[inline(always)]
    fn literal(&mut self, scanner: &mut Scanner) -> Result<Option<Literal>, ReadError> {
        let number = scanner.integer("a literal or 0")?;
        let limit = self
            .header
            .as_ref()
            .map_or(Atom::MAX, |header| header.variables);
        if number.unsigned_abs() > limit.into() {
            return Err(scanner.error(format!("this is beyond the last variable, {limit}")));
        }
        self.largest_variable = self.largest_variable.max(number.unsigned_abs() as u32);
        Ok(Literal::from_signed(number))
    }

    /// The weight that opens a clause; none if the clause is hard.
    fn soft_weight(&self, scanner: &mut Scanner) -> Result<Option<i64>, ReadError> {
        let Some(top) = self
            .header
            .as_ref()
            .map_or(Some(i128::MAX), |header| header.top)
        else {
            return Ok(None);
        };
        if scanner.peek() == b'h' {
            scanner.take(1);
            return Ok(None);
        }
        let weight = weight(scanner)?;
        if i128::from(weight) >= top {
            return Ok(None);
        }
        let overflow = |_| scanner.error("the weight of a soft clause overflows 63 bits");
        i64::try_from(weight).map(Some).map_err(overflow)
    }

    fn clause(&mut self, scanner: &mut Scanner, sink: &mut impl Sink) -> Result<(), ReadError> {
        let weight = self.soft_weight(scanner)?;
        let start = self.literals.len();
        loop {
            while scanner.peek() == b'\n' {
                scanner.expect_line("the 0 that ends the last clause")?;
                if scanner.peek() == b'c' {
                    self.comment(scanner)?;
                }
            }
            match self.literal(scanner)? {
                Some(literal) => self.literals.push(literal),
                None => break,
            }
        }
        self.clauses += 1;
        match weight {
            Some(weight) => self.soft.push((weight, self.literals.len())),
            None => {
                sink.add(Statement::Clause(&self.literals[start..]))?;
                self.literals.truncate(start);
            }
        }
        Ok(())
    }

    /// The number of variables, once the header is known to fit what was read.
    fn checked_variables(&self, scanner: &Scanner) -> Result<u32, ReadError> {
        let mut variables = self.largest_variable;
        if let Some(header) = &self.header {
            if self.clauses < header.clauses {
                let awaited = format!("clause {} of {}", self.clauses + 1, header.clauses);
                return Err(scanner.cut_off(&awaited));
            }
            if variables > header.variables {
                return Err(scanner.error(format!("projected variable {variables} does not exist")));
            }
            variables = header.variables;
        }
        if u64::from(variables) > scanner.bytes_read() + UNMENTIONED_VARIABLES {
            let cause = format!("the formula has {variables} variables, but mentions few of them");
            let hint = "number its variables from 1, without wide gaps";
            return Err(scanner.diagnostic(cause).with_hint(hint).into());
        }
        Ok(variables)
    }

    fn add_soft_clauses(
        &mut self,
        scanner: &Scanner,
        variables: u32,
        sink: &mut impl Sink,
    ) -> Result<(), ReadError> {
        if self.soft.len() > (Atom::MAX - variables) as usize {
            return Err(scanner.error("there are too many variables and soft clauses"));
        }
        self.literals.iter_mut().for_each(|one| *one = !*one);
        let (mut start, mut last_atom) = (0, variables);
        let mut terms = Vec::with_capacity(self.soft.len());
        for &(weight, end) in &self.soft {
            let literal = match &self.literals[std::mem::replace(&mut start, end)..end] {
                &[violation] => violation,
                violation => {
                    last_atom += 1;
                    let atom = Atom::new(last_atom);
                    let (head, body) = (Head::Disjunction(&[atom]), Body::All(violation));
                    sink.add(Statement::Rule { head, body })?;
                    atom.positive()
                }
            };
            terms.push(Weighted { literal, weight });
        }
        if self
            .header
            .as_ref()
            .is_none_or(|header| header.top.is_some())
        {
            let (priority, terms) = (0, &terms);
            sink.add(Statement::Minimize { priority, terms })?;
        }
        Ok(())
    }
}

fn add_variables(variables: u32, sink: &mut impl Sink) -> Result<(), ReadError> {
    let atoms: Vec<Atom> = (1..=variables).map(Atom::new).collect();
    sink.add(Statement::Free(&atoms))?;
    let mut digits = itoa::Buffer::new();
    for atom in atoms {
        for (literal, kind) in [
            (atom.positive(), OutputKind::ShownAtom),
            (atom.negative(), OutputKind::ShownTerm),
        ] {
            sink.add(Statement::Output(Output {
                text: digits.format(literal.signed()),
                condition: &[literal],
                kind,
            }))?;
        }
    }
    Ok(())
}
