//! Gives atoms their literals, and defines variables for conjunctions and sums.

use super::survey::{Origin, Survey};
use crate::SolveError;
use crate::lists::Lists;
use crate::literal::{Lit, Term, Var, normalise_clause, normalise_terms};
use crate::theory::{Role, Theory};
use cardinal_formats::{Literal, Weighted};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;

pub(super) struct Builder {
    pub theory: Theory,
    /// The literal of each atom, by its number.
    pub atoms: Vec<Lit>,
    /// Each conjunction so far, as the clause of its negated literals.
    conjunctions: Lists<Lit>,
    /// A position in `conjunctions`, and the literal that is equivalent to that conjunction.
    table: HashTable<(u32, Lit)>,
    hasher: DefaultHashBuilder,
    clause: Vec<Lit>,
    negated: Vec<Lit>,
}

impl Builder {
    pub fn new(survey: &Survey) -> Self {
        let mut builder = Self {
            theory: Theory::default(),
            atoms: Vec::new(),
            conjunctions: Lists::default(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            clause: Vec::new(),
            negated: Vec::new(),
        };
        // Growing these tables step by step would take a third of a large program's load time.
        let ((bodies, parts), (constraints, literals)) = (survey.conjunctions, survey.constraints);
        builder.table = HashTable::with_capacity(bodies);
        builder.conjunctions.reserve(bodies, parts);
        let atoms = survey.origins.len();
        let clauses = constraints + 2 * bodies + parts + 2 * atoms;
        (builder.theory.clauses).reserve(clauses, literals + 4 * bodies + 3 * parts + 4 * atoms);
        builder.theory.roles.push(Role::Atom);
        builder.atoms = builder.atom_literals(&survey.origins);
        builder
    }

    /// Follows chains of aliases. One atom of each cycle of them gets a variable of its own.
    fn atom_literals(&mut self, origins: &[Origin]) -> Vec<Lit> {
        let mut lits = vec![None; origins.len()];
        let mut visited = vec![false; origins.len()];
        let mut chain = Vec::new();
        for first in 0..origins.len() {
            let mut atom = first;
            let mut lit = loop {
                match (lits[atom], origins[atom]) {
                    (Some(lit), _) => break lit,
                    (None, Origin::Alias(literal)) if !visited[atom] => {
                        visited[atom] = true;
                        chain.push((atom, literal.is_positive()));
                        atom = literal.atom().index();
                    }
                    (None, Origin::Never) => break Lit::FALSE,
                    (None, Origin::Fact) => break Lit::TRUE,
                    (None, Origin::Cardinality) => break self.fresh(Role::Sum),
                    (None, _) => break self.fresh(Role::Atom),
                }
            };
            lits[atom] = Some(lit);
            while let Some((alias, positive)) = chain.pop() {
                lit = *lits[alias].get_or_insert(lit.signed(positive));
            }
        }
        lits.into_iter().flatten().collect()
    }

    fn fresh(&mut self, role: Role) -> Lit {
        self.theory.roles.push(role);
        Var::new(self.theory.roles.len() - 1).positive()
    }

    /// `name` in its new role, or a fresh variable.
    fn named(&mut self, name: Option<Lit>, role: Role) -> Lit {
        match name {
            Some(lit) => {
                self.theory.roles[lit.var().index()] = role;
                lit
            }
            None => self.fresh(role),
        }
    }

    #[inline]
    pub fn lit(&self, literal: Literal) -> Lit {
        self.atoms[literal.atom().index()].signed(literal.is_positive())
    }

    pub fn terms(&self, terms: &[Weighted]) -> Vec<Term> {
        let term = |term: &Weighted| Term {
            lit: self.lit(term.literal),
            weight: term.weight,
        };
        terms.iter().map(term).collect()
    }

    #[inline]
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(lits);
        self.flush_clause();
    }

    /// Adds the clause of these literals, each negated unless `keep`.
    #[inline]
    pub fn add_literals(&mut self, literals: &[Literal], keep: bool) {
        self.clause.clear();
        for &literal in literals {
            self.clause.push(self.lit(literal).signed(keep));
        }
        self.flush_clause();
    }

    #[inline]
    fn flush_clause(&mut self) {
        if normalise_clause(&mut self.clause) {
            self.theory.clauses.push(&self.clause);
        }
    }

    pub fn equate(&mut self, left: Lit, right: Lit) {
        if left != right {
            self.add_clause([!left, right]);
            self.add_clause([left, !right]);
        }
    }

    /// A literal that is equivalent to the conjunction: `name`, if a new one has to be defined.
    pub fn conjunction(&mut self, lits: &[Lit], name: Option<Lit>) -> Lit {
        self.negated.clear();
        self.negated.extend(lits.iter().map(|&lit| !lit));
        if !normalise_clause(&mut self.negated) {
            return Lit::FALSE;
        }
        match self.negated[..] {
            [] => return Lit::TRUE,
            [only] => return !only,
            _ => {}
        }
        let hash = self.hasher.hash_one(&self.negated[..]);
        let same = |&(known, _): &(u32, Lit)| self.conjunctions[known as usize] == self.negated;
        if let Some(&(_, lit)) = self.table.find(hash, same) {
            return lit;
        }
        let lit = self.named(name, Role::Body);
        let position = self.conjunctions.len() as u32;
        self.conjunctions.push(&self.negated);
        self.table.insert_unique(hash, (position, lit), |entry| {
            self.hasher.hash_one(&self.conjunctions[entry.0 as usize])
        });
        let negated = std::mem::take(&mut self.negated);
        self.add_clause(negated.iter().copied().chain([lit]));
        for &part in &negated {
            self.add_clause([!lit, !part]);
        }
        self.negated = negated;
        lit
    }

    /// A literal that is equivalent to the conjunction of program literals.
    pub fn condition(&mut self, literals: &[Literal]) -> Lit {
        let lits: Vec<Lit> = literals.iter().map(|&literal| self.lit(literal)).collect();
        self.conjunction(&lits, None)
    }

    /// A literal that is equivalent to `terms >= bound`: `name`, if a new one has to be defined.
    pub fn at_least(
        &mut self,
        bound: i64,
        mut terms: Vec<Term>,
        name: Option<Lit>,
    ) -> Result<Lit, SolveError> {
        for term in &mut terms {
            term.weight = term.weight.min(bound.max(0));
        }
        let constant = normalise_terms(&mut terms).ok_or(SolveError::Overflow("a rule body"))?;
        let bound = i128::from(bound) - constant;
        let total: i128 = terms.iter().map(|term| i128::from(term.weight)).sum();
        if bound <= 0 || bound > total {
            return Ok(Lit::TRUE.signed(bound <= 0));
        }
        let lightest = i128::from(terms.iter().map(|term| term.weight).min().unwrap_or(0));
        let (any, all) = (bound <= lightest, bound > total - lightest);
        if name == Some(Lit::FALSE) && all {
            self.add_clause(terms.iter().map(|term| !term.lit));
            return Ok(Lit::FALSE);
        }
        if any || all {
            let lits: Vec<Lit> = terms.iter().map(|term| term.lit.signed(all)).collect();
            let name = name.map(|name| name.signed(all));
            return Ok(self.conjunction(&lits, name).signed(all));
        }
        let lit = self.named(name, Role::Sum);
        self.theory.add_sum(lit, bound, total, terms);
        Ok(lit)
    }

    /// Defines `lit` as "`lower..=upper` of `lits` are true".
    pub fn cardinality(
        &mut self,
        lit: Option<Lit>,
        (lower, upper): (u32, u32),
        lits: &[Lit],
    ) -> Result<Lit, SolveError> {
        let mut terms = lits.iter().map(|&lit| Term { lit, weight: 1 }).collect();
        let constant = normalise_terms(&mut terms).ok_or(SolveError::TooLarge)?;
        let [lower, upper] = [lower, upper].map(|bound| i128::from(bound) - constant);
        let lit = self.named(lit, Role::Sum);
        self.theory.add_sum(lit, lower, upper, terms);
        Ok(lit)
    }
}
