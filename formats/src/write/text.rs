//! Writes a ground program as text.
//!
//! A cardinality atom is spelled out where it is used, if that is a clause or a rule's body.
//! Otherwise it gets a rule of its own.

use super::buffer::Buffer;
use super::names::Names;
use crate::keywords::Keyword;
use crate::{Atom, Body, Head, Literal, Program, Statement, Weighted};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeMap;
use std::io;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// ASP source.
    Asp,
    /// Clauses and free atoms in the manner of PS+.
    Readable,
}

#[derive(Clone, Copy)]
struct Cardinality<'a> {
    lower: u32,
    upper: u32,
    literals: &'a [Literal],
}

pub fn write(program: &Program, style: Style, out: &mut Buffer) -> io::Result<()> {
    let names = Names::new(program);
    let mut printer = Printer {
        inlined: inlined_cardinalities(program, &names, style),
        names: &names,
        style,
        tuples: 0,
        out,
    };
    for fact in &names.facts {
        printer.out.name(fact)?.text(".").end_line()?;
    }
    // Grounding may reorder #external statements, so only the one that counts is written.
    let mut externals = BTreeMap::new();
    for statement in program.statements() {
        match statement {
            Statement::External { atom, .. } => _ = externals.insert(atom, statement),
            _ => printer.statement(statement)?,
        }
    }
    for statement in externals.into_values() {
        printer.statement(statement)?;
    }
    if program
        .statements()
        .any(|one| matches!(one, Statement::Project(_)))
    {
        // Grounding may remove every projected atom, and models would then be projected on the
        // shown ones. A projected fact prevents that.
        let fact = &names.auxiliary;
        printer.text(fact).text(". #project ").text(fact).end(".")?;
    }
    printer.show()
}

/// The cardinality atoms that can be spelled out at each of their uses.
fn inlined_cardinalities<'a>(
    program: &'a Program,
    names: &Names<'a>,
    style: Style,
) -> HashMap<Atom, Cardinality<'a>> {
    let mut found = HashMap::new();
    let mut uses = vec![0u8; program.max_atom() as usize + 1];
    // Source stays linear in size by spelling out only what is used once.
    let (spelled, named) = (u8::from(style == Style::Asp), 2);
    let mut note = |weight, atoms: &mut dyn Iterator<Item = Atom>| {
        atoms.for_each(|atom| uses[atom.index()] = uses[atom.index()].saturating_add(weight));
    };
    let shown = names
        .shown_terms
        .iter()
        .map(|&term| Statement::Output(term));
    for statement in program.statements().chain(shown) {
        if let Statement::Cardinality {
            atom,
            lower,
            upper,
            literals,
        } = statement
        {
            found.insert(
                atom,
                Cardinality {
                    lower,
                    upper,
                    literals,
                },
            );
        }
        let (weight, literals) = match statement {
            Statement::Clause(literals) | Statement::Assume(literals) => (spelled, literals),
            Statement::Rule {
                body: Body::All(literals),
                ..
            } => (spelled, literals),
            Statement::Cardinality { literals, .. } => (named, literals),
            Statement::Output(output) => (named, output.condition),
            Statement::Edge { condition, .. } => (named, condition),
            Statement::Heuristic {
                atom, condition, ..
            } => {
                note(named, &mut [atom].into_iter());
                (named, condition)
            }
            Statement::Rule {
                body: Body::Sum { terms, .. },
                ..
            }
            | Statement::Minimize { terms, .. } => {
                note(named, &mut terms.iter().map(|term| term.literal.atom()));
                continue;
            }
            Statement::Project(atoms) => {
                note(named, &mut atoms.iter().copied());
                continue;
            }
            Statement::Free(_) | Statement::External { .. } => continue,
        };
        note(weight, &mut literals.iter().map(|literal| literal.atom()));
    }
    found.retain(|&atom, _| uses[atom.index()] < named && !names.is_named(atom));
    found
}

struct Printer<'a, 'b> {
    names: &'a Names<'a>,
    inlined: HashMap<Atom, Cardinality<'a>>,
    style: Style,
    /// How many tuples were written: each gets its own number, so that equal ones all count.
    tuples: u64,
    out: &'a mut Buffer<'b>,
}

impl Printer<'_, '_> {
    fn text(&mut self, text: &str) -> &mut Self {
        self.out.text(text);
        self
    }

    fn digits(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.out.digits(number);
        self
    }

    fn end(&mut self, text: &str) -> io::Result<()> {
        self.out.text(text).end_line()
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        for (position, item) in items.into_iter().enumerate() {
            write(self.text(if position > 0 { separator } else { "" }), item);
        }
        self
    }

    fn atom(&mut self, atom: Atom) -> &mut Self {
        match self.inlined.get(&atom) {
            Some(&cardinality) => _ = self.cardinality(cardinality),
            None => self.names.write(atom, self.out),
        }
        self
    }

    fn atoms(&mut self, atoms: &[Atom], separator: &str) -> &mut Self {
        self.list(atoms.iter().copied(), separator, Self::atom)
    }

    fn literal(&mut self, literal: Literal) -> &mut Self {
        let sign = if literal.is_positive() { "" } else { "not " };
        self.text(sign).atom(literal.atom())
    }

    fn condition(&mut self, literals: &[Literal]) -> &mut Self {
        self.text(if literals.is_empty() { "" } else { " : " });
        self.list(literals.iter().copied(), ", ", Self::literal)
    }

    fn cardinality(
        &mut self,
        Cardinality {
            lower,
            upper,
            literals,
        }: Cardinality,
    ) -> &mut Self {
        if lower > 0 {
            self.digits(lower).text(" ");
        }
        let mut seen = HashSet::new();
        if self.style == Style::Readable || literals.iter().all(|literal| seen.insert(literal)) {
            self.text("{")
                .list(literals.iter().copied(), "; ", Self::literal);
        } else {
            self.text("#count {")
                .list(literals.iter().enumerate(), "; ", |this, (key, &one)| {
                    this.digits(key).condition(&[one])
                });
        }
        self.text("}");
        if (upper as usize) < literals.len() {
            self.text(" ").digits(upper);
        }
        self
    }

    fn terms(&mut self, terms: &[Weighted], priority: Option<i64>) -> &mut Self {
        self.list(terms, "; ", |this, term| {
            this.digits(term.weight);
            if let Some(priority) = priority {
                this.text("@").digits(priority);
            }
            this.tuples += 1;
            let tuple = this.tuples;
            this.text(",").digits(tuple).condition(&[term.literal])
        })
    }

    fn rule(&mut self, head: Head<'_>, body: Body<'_>) -> io::Result<()> {
        match head {
            Head::Choice([]) => return Ok(()),
            Head::Choice(atoms) => self.text("{").atoms(atoms, "; ").text("}"),
            Head::Disjunction(atoms) => self.atoms(atoms, " | "),
        };
        let is_constraint = head.atoms().is_empty();
        let neck = if is_constraint { ":- " } else { " :- " };
        match body {
            Body::All([]) if is_constraint => self.text(":- #true"),
            Body::All([]) => self,
            Body::All(literals) => self.text(neck).list(literals, ", ", |this, &literal| {
                // A rule must not depend positively on what a cardinality atom counts.
                let is_spelled =
                    literal.is_positive() && this.inlined.contains_key(&literal.atom());
                let shield = if is_spelled && !is_constraint {
                    "not not "
                } else {
                    ""
                };
                this.text(shield).literal(literal)
            }),
            Body::Sum { bound, terms } => {
                self.text(neck).digits(bound).text(" <= #sum {");
                self.terms(terms, None).text("}")
            }
        };
        self.end(".")
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        if self.style == Style::Asp {
            let violation: Vec<Literal> = literals.iter().map(|&literal| !literal).collect();
            return self.rule(Head::Disjunction(&[]), Body::All(&violation));
        }
        let side = |positive| -> Vec<Atom> {
            let kept = literals.iter().filter(|one| one.is_positive() == positive);
            kept.map(|literal| literal.atom()).collect()
        };
        let (antecedent, consequent) = (side(false), side(true));
        let arrow = match (antecedent.is_empty(), consequent.is_empty()) {
            (true, true) => "-> ",
            (true, false) => "",
            (false, _) => " -> ",
        };
        self.atoms(&antecedent, ", ").text(arrow);
        self.atoms(&consequent, " | ").end(".")
    }

    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::Rule { head, body } => self.rule(head, body),
            Statement::Free(atoms) => atoms.chunks(8).try_for_each(|atoms| match self.style {
                Style::Asp => self.rule(Head::Choice(atoms), Body::All(&[])),
                Style::Readable => self.text("free ").atoms(atoms, ", ").end("."),
            }),
            Statement::Clause(literals) => self.clause(literals),
            Statement::Assume(literals) => literals.chunks(1).try_for_each(|one| self.clause(one)),
            Statement::Cardinality { atom, .. } if self.inlined.contains_key(&atom) => Ok(()),
            Statement::Cardinality {
                atom,
                lower,
                upper,
                literals,
            } => {
                self.atom(atom).text(" :- not not ");
                self.cardinality(Cardinality {
                    lower,
                    upper,
                    literals,
                })
                .end(".")
            }
            Statement::Minimize {
                priority,
                terms: [],
            } => self.text("#minimize {0@").digits(priority).end("}."),
            Statement::Minimize { priority, terms } => self
                .text("#minimize {")
                .terms(terms, Some(priority))
                .end("}."),
            Statement::Output(output) => {
                self.out.text("#show ").name(output.text)?;
                self.condition(output.condition).end(".")
            }
            Statement::External { atom, value } => {
                self.text("#external ").atom(atom);
                self.text(". [").text(value.word()).end("]")
            }
            Statement::Project(atoms) => atoms
                .iter()
                .try_for_each(|&atom| self.text("#project ").atom(atom).end(".")),
            Statement::Heuristic {
                atom,
                modifier,
                bias,
                priority,
                condition,
            } => {
                self.text("#heuristic ").atom(atom).condition(condition);
                self.text(". [").digits(bias).text("@").digits(priority);
                self.text(", ").text(modifier.word()).end("]")
            }
            Statement::Edge {
                from,
                to,
                condition,
            } => {
                self.text("#edge (").digits(from).text(",").digits(to);
                self.text(")").condition(condition).end(".")
            }
        }
    }

    fn show(&mut self) -> io::Result<()> {
        let names = self.names;
        if names.shown_predicates.is_empty() {
            self.end("#show.")?;
        }
        for &(name, arity) in &names.shown_predicates {
            self.text("#show ")
                .text(name)
                .text("/")
                .digits(arity)
                .end(".")?;
        }
        let mut terms = names.shown_terms.iter();
        terms.try_for_each(|&term| self.statement(Statement::Output(term)))
    }
}
