//! The atoms, literals and sums that the three rule formats write alike.

use super::scanner::Scanner;
use super::{Numbering, ReadError, ReadSummary};
use crate::{Atom, Body, Head, Literal, Modifier, Statement, Weighted};

/// Reads the parts of statements into buffers that are used again for each one.
#[derive(Default)]
pub struct Parts {
    pub atoms: Vec<Atom>,
    pub literals: Vec<Literal>,
    pub terms: Vec<Weighted>,
    numbering: Numbering,
    nodes: Numbering,
}

impl Parts {
    pub fn into_summary(self, has_query: bool) -> ReadSummary {
        ReadSummary {
            has_query,
            numbering: self.numbering,
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.atoms.clear();
        self.literals.clear();
        self.terms.clear();
    }

    /// The atom for a number that was just read.
    #[inline(always)]
    pub fn intern(&mut self, scanner: &Scanner, number: u64) -> Result<Atom, ReadError> {
        let Ok(number @ 1..) = u32::try_from(number) else {
            return Err(scanner.unexpected("an atom from 1 to 4294967295"));
        };
        let atom = self.numbering.intern(number, scanner.bytes_read());
        atom.ok_or_else(|| scanner.error(format!("there are more than {} atoms", Atom::MAX)))
    }

    #[inline(always)]
    pub fn atom(&mut self, scanner: &mut Scanner) -> Result<Atom, ReadError> {
        let number = scanner.integer("an atom")?;
        self.intern(scanner, number.max(0) as u64)
    }

    #[inline(always)]
    pub fn literal(&mut self, scanner: &mut Scanner) -> Result<Literal, ReadError> {
        let number = scanner.integer("a literal")?;
        let atom = self.intern(scanner, number.unsigned_abs())?;
        Ok(if number < 0 {
            atom.negative()
        } else {
            atom.positive()
        })
    }

    /// Reads a node of the acyclicity graph. Nodes are numbered from 0, and made dense as atoms are.
    pub fn node(&mut self, scanner: &mut Scanner) -> Result<u32, ReadError> {
        let number = scanner.integer_in(0..=u32::MAX - 1, "a node")?;
        let node = self.nodes.intern(number + 1, scanner.bytes_read());
        node.map(|node| node.number() - 1)
            .ok_or_else(|| scanner.error("there are too many nodes"))
    }

    #[inline(always)]
    pub fn push_atom(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        self.atom(scanner).map(|atom| self.atoms.push(atom))
    }

    #[inline(always)]
    pub fn push_literal(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        let literal = self.literal(scanner)?;
        self.literals.push(literal);
        Ok(())
    }

    #[inline(always)]
    pub fn push_term(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        let literal = self.literal(scanner)?;
        let weight = scanner.integer("a weight")?;
        self.terms.push(Weighted { literal, weight });
        Ok(())
    }

    /// Reads a count, then that many atoms.
    #[inline]
    pub fn counted_atoms(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        (0..scanner.count("a number of atoms")?).try_for_each(|_| self.push_atom(scanner))
    }

    /// Moves the negative weights of `terms` onto the opposite literals, as lparse does, and
    /// returns the bound that then applies. The weights' total is checked to fit 64 bits.
    pub fn normalise_sum(&mut self, scanner: &Scanner, bound: i64) -> Result<i64, ReadError> {
        let (mut bound, mut total) = (i128::from(bound), 0i128);
        for term in &mut self.terms {
            total += i128::from(term.weight).abs();
            if term.weight < 0 {
                bound -= i128::from(term.weight);
                term.literal = !term.literal;
                term.weight = term.weight.wrapping_neg();
            }
        }
        i64::try_from(total)
            .and(i64::try_from(bound))
            .map_err(|_| scanner.error("the sum of this rule's weights overflows 64 bits"))
    }

    /// The rule in the buffers. With a bound, its body is `terms`; without, `literals`.
    #[inline]
    pub fn rule(&self, choice: bool, bound: Option<i64>) -> Statement<'_> {
        let head = match choice {
            true => Head::Choice(&self.atoms),
            false => Head::Disjunction(&self.atoms),
        };
        let terms = &self.terms;
        let body = bound.map_or(Body::All(&self.literals), |bound| Body::Sum {
            bound,
            terms,
        });
        Statement::Rule { head, body }
    }

    /// Reads the bias and the priority of a heuristic statement, then its `condition`.
    pub fn heuristic(
        &mut self,
        scanner: &mut Scanner,
        atom: Atom,
        modifier: Modifier,
        condition: fn(&mut Self, &mut Scanner) -> Result<(), ReadError>,
    ) -> Result<Statement<'_>, ReadError> {
        let bias = scanner.integer_in(i32::MIN..=i32::MAX, "a bias")?;
        let priority = scanner.count("a priority")?;
        condition(self, scanner)?;
        Ok(Statement::Heuristic {
            atom,
            modifier,
            bias,
            priority,
            condition: &self.literals,
        })
    }

    /// Reads the two nodes of an edge, then its `condition`.
    pub fn edge(
        &mut self,
        scanner: &mut Scanner,
        condition: fn(&mut Self, &mut Scanner) -> Result<(), ReadError>,
    ) -> Result<Statement<'_>, ReadError> {
        let (from, to) = (self.node(scanner)?, self.node(scanner)?);
        condition(self, scanner)?;
        Ok(Statement::Edge {
            from,
            to,
            condition: &self.literals,
        })
    }
}
