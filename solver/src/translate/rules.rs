//! Rules as clauses, and as supports of the atoms on positive cycles.

use super::builder::Builder;
use super::dependency::{body_literals, cyclic_atoms};
use super::survey::{Origin, Survey};
use crate::SolveError;
use crate::lists::Lists;
use crate::literal::Lit;
use crate::theory::{LoopAtom, LoopSum, LoopTerm, Loops, Support};
use cardinal_formats::{Atom, Body, Head, Literal, Program};

/// A longer disjunction is shifted through one at-most-one constraint, to stay linear.
const LONGEST_PAIRWISE_SHIFT: usize = 12;

pub(super) struct Rules<'a> {
    origins: &'a [Origin],
    /// For each atom, its position among the loop atoms; empty for a tight program.
    positions: Vec<Option<u32>>,
    loops: Loops,
    /// An atom with several rules, and a literal that supports it.
    supports: Vec<(Atom, Lit)>,
    /// The body at hand, as a conjunction.
    parts: Vec<Lit>,
    needs: Vec<u32>,
}

impl<'a> Rules<'a> {
    pub fn new(program: &Program, survey: &'a Survey, builder: &mut Builder) -> Self {
        let cyclic = cyclic_atoms(program, survey);
        let mut loops = Loops::default();
        let mut positions = Vec::new();
        for (position, &(atom, component)) in cyclic.iter().enumerate() {
            positions.resize(survey.origins.len(), None);
            positions[atom.index()] = Some(position as u32);
            let lit = builder.atoms[atom.index()];
            loops.atoms.push(LoopAtom { lit, component });
        }
        Self {
            origins: &survey.origins,
            positions,
            loops,
            supports: Vec::new(),
            parts: Vec::new(),
            needs: Vec::new(),
        }
    }

    pub fn add(
        &mut self,
        head: Head<'_>,
        body: Body<'_>,
        builder: &mut Builder,
    ) -> Result<(), SolveError> {
        match (head, body) {
            (Head::Disjunction([]), Body::All(literals)) => builder.add_literals(literals, false),
            (Head::Disjunction([]), _) => {
                let holds = self.body(body, Some(Lit::FALSE), builder)?;
                builder.add_clause([!holds]);
            }
            (Head::Disjunction(&[atom]), _) => self.add_normal(atom, body, builder)?,
            (Head::Disjunction(atoms), _) => self.add_disjunction(atoms, body, builder)?,
            (Head::Choice(atoms), _) => self.add_choice(atoms, body, builder)?,
        }
        Ok(())
    }

    /// Adds, for each atom with several rules, that it needs one of them.
    pub fn finish(self, builder: &mut Builder) {
        let pairs = self.supports.iter().map(|&(atom, lit)| (atom.index(), lit));
        let supports = Lists::grouped(self.origins.len(), pairs);
        for (atom, &origin) in self.origins.iter().enumerate() {
            if origin == Origin::Rules {
                let lit = builder.atoms[atom];
                builder.add_clause(supports[atom].iter().copied().chain([!lit]));
            }
        }
        builder.theory.loops = self.loops;
    }

    fn set_parts(&mut self, body: Body<'_>, builder: &mut Builder) -> Result<(), SolveError> {
        self.parts.clear();
        match body {
            Body::All(literals) => self.parts.extend(literals.iter().map(|&l| builder.lit(l))),
            Body::Sum { .. } => {
                let holds = self.body(body, None, builder)?;
                self.parts.push(holds);
            }
        }
        Ok(())
    }

    fn body(
        &mut self,
        body: Body<'_>,
        name: Option<Lit>,
        builder: &mut Builder,
    ) -> Result<Lit, SolveError> {
        match body {
            Body::All(_) => {
                self.set_parts(body, builder)?;
                Ok(builder.conjunction(&self.parts, name))
            }
            Body::Sum { bound, terms } => builder.at_least(bound, builder.terms(terms), name),
        }
    }

    fn add_normal(
        &mut self,
        atom: Atom,
        body: Body<'_>,
        builder: &mut Builder,
    ) -> Result<(), SolveError> {
        let lit = builder.atoms[atom.index()];
        let holds = match self.origins[atom.index()] {
            Origin::Fact => return Ok(()),
            Origin::Alias(_) | Origin::OneBody => {
                let holds = self.body(body, Some(lit), builder)?;
                builder.equate(lit, holds);
                holds
            }
            Origin::Rules => {
                let holds = self.body(body, None, builder)?;
                builder.add_clause([!holds, lit]);
                self.supports.push((atom, holds));
                holds
            }
            _ => {
                self.set_parts(body, builder)?;
                builder.add_clause(self.parts.iter().map(|&part| !part).chain([lit]));
                return Ok(());
            }
        };
        match self.position(atom) {
            Some(position) => self.add_support(holds, &[position], false, body, builder),
            None => Ok(()),
        }
    }

    fn add_choice(
        &mut self,
        atoms: &[Atom],
        body: Body<'_>,
        builder: &mut Builder,
    ) -> Result<(), SolveError> {
        let origins = self.origins;
        let derived = (atoms.iter()).filter(|atom| origins[atom.index()] == Origin::Rules);
        if derived.clone().next().is_none() {
            return Ok(());
        }
        let holds = self.body(body, None, builder)?;
        self.supports.extend(derived.map(|&atom| (atom, holds)));
        for group in self.by_component(atoms) {
            self.add_support(holds, &group, false, body, builder)?;
        }
        Ok(())
    }

    fn add_disjunction(
        &mut self,
        atoms: &[Atom],
        body: Body<'_>,
        builder: &mut Builder,
    ) -> Result<(), SolveError> {
        let mut atoms = atoms.to_vec();
        atoms.sort_unstable();
        atoms.dedup();
        let heads: Vec<Lit> = atoms.iter().map(|a| builder.atoms[a.index()]).collect();
        self.set_parts(body, builder)?;
        let negated = self.parts.iter().map(|&part| !part);
        builder.add_clause(negated.chain(heads.iter().copied()));

        let shared = match atoms.len() > LONGEST_PAIRWISE_SHIFT {
            true => {
                let alone = builder.cardinality(None, (0, 1), &heads)?;
                Some(self.extended_body([alone].into_iter(), builder))
            }
            false => None,
        };
        let mut shifted = Vec::with_capacity(atoms.len());
        for (own, &atom) in atoms.iter().enumerate() {
            let others = (0..heads.len()).filter(|&other| other != own);
            let derived = self.origins[atom.index()] == Origin::Rules;
            let lit = match shared {
                _ if !derived => Lit::FALSE,
                Some(lit) => lit,
                None => self.extended_body(others.map(|other| !heads[other]), builder),
            };
            shifted.push(lit);
            self.supports.extend(derived.then_some((atom, lit)));
        }
        let groups = self.by_component(&atoms);
        let positions: Vec<_> = atoms.iter().map(|&atom| self.position(atom)).collect();
        for group in groups {
            let inside =
                |at: &usize| positions[*at].is_some_and(|p| group.binary_search(&p).is_ok());
            let lit = match (group.len(), (0..atoms.len()).find(inside)) {
                (1, Some(only)) => shifted[only],
                _ => {
                    let outside = (0..atoms.len()).filter(|at| !inside(at));
                    self.extended_body(outside.map(|at| !heads[at]), builder)
                }
            };
            self.add_support(lit, &group, group.len() > 1, body, builder)?;
        }
        Ok(())
    }

    /// The conjunction of the body at hand and some more literals.
    fn extended_body(&mut self, more: impl Iterator<Item = Lit>, builder: &mut Builder) -> Lit {
        let length = self.parts.len();
        self.parts.extend(more);
        let lit = builder.conjunction(&self.parts, None);
        self.parts.truncate(length);
        lit
    }

    fn position(&self, atom: Atom) -> Option<u32> {
        self.positions.get(atom.index()).copied().flatten()
    }

    fn component(&self, position: u32) -> u32 {
        self.loops.atoms[position as usize].component
    }

    /// The loop atoms among `atoms`, in one sorted list for each component.
    fn by_component(&self, atoms: &[Atom]) -> Vec<Vec<u32>> {
        let mut cyclic: Vec<u32> = atoms.iter().filter_map(|&a| self.position(a)).collect();
        cyclic.sort_unstable_by_key(|&position| (self.component(position), position));
        cyclic.dedup();
        let groups = cyclic.chunk_by(|&left, &right| self.component(left) == self.component(right));
        groups.map(<[u32]>::to_vec).collect()
    }

    fn add_support(
        &mut self,
        lit: Lit,
        heads: &[u32],
        disjunctive: bool,
        body: Body<'_>,
        builder: &Builder,
    ) -> Result<(), SolveError> {
        if lit == Lit::FALSE {
            return Ok(());
        }
        let mut needs = std::mem::take(&mut self.needs);
        let component = self.component(heads[0]);
        let inner = |literal: Literal| {
            let position = self.position(literal.atom())?;
            (literal.is_positive() && self.component(position) == component).then_some(position)
        };
        needs.clear();
        needs.extend(body_literals(body).filter_map(inner));
        needs.sort_unstable();
        needs.dedup();
        let sum = match body {
            Body::Sum { bound, terms } if !needs.is_empty() => {
                let terms = terms.iter().map(|term| LoopTerm {
                    lit: builder.lit(term.literal),
                    weight: term.weight.min(bound.max(0)),
                    atom: inner(term.literal),
                });
                let terms: Vec<LoopTerm> = terms.collect();
                let total = (terms.iter()).try_fold(0i64, |sum, t| sum.checked_add(t.weight));
                total.ok_or(SolveError::Overflow("a rule body"))?;
                Some(Box::new(LoopSum { bound, terms }))
            }
            _ => None,
        };
        self.loops.heads.push(heads);
        self.loops.needs.push(&needs);
        self.needs = needs;
        self.loops.supports.push(Support {
            lit,
            disjunctive,
            sum,
        });
        Ok(())
    }
}
