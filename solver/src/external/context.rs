//! What a propagator sees of the search, and how it adds to it.

use crate::PropagatorError;
use crate::engine::Lemmas;
use crate::kernel::{Kernel, Trail};
use crate::literal::Lit;
use crate::numbering::Numbering;
use cardinal_formats::Literal;
use std::cell::OnceCell;

/// The assignment of the search, in terms of the program's atoms.
pub struct Assignment<'a> {
    pub(super) trail: &'a Trail,
    pub(super) numbering: &'a Numbering,
    pub(super) completion: &'a OnceCell<Vec<bool>>,
}

impl Assignment<'_> {
    /// Atoms are numbered from 1 up to this.
    pub fn atoms(&self) -> u32 {
        self.numbering.atoms.len() as u32 - 1
    }

    /// The value of a literal. An eliminated atom has one only in a total assignment.
    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        let (numbering, trail) = (self.numbering, self.trail);
        let lit = numbering.lit(literal);
        if !numbering.is_eliminated(lit) {
            return trail.value(lit);
        }
        trail.is_total().then(|| {
            let is_true = |lit| trail.is_true(lit);
            let completion = self.completion.get_or_init(|| numbering.complete(is_true));
            numbering.holds(lit, is_true, completion)
        })
    }
}

/// The assignment, and the means to add to it.
///
/// Clauses and reasons are given as disjunctions. A method fails if it is given an atom that does
/// not exist or was eliminated, or a reason that is not false.
pub struct Context<'a> {
    pub(super) kernel: &'a mut Kernel,
    pub(super) lemmas: &'a mut Lemmas,
    pub(super) numbering: &'a Numbering,
    pub(super) completion: OnceCell<Vec<bool>>,
    /// Receives a copy of each stored clause, if the engine may yet be replaced by an older one.
    pub(super) journal: Option<&'a mut Vec<Vec<Lit>>>,
    /// Room for the literals of one implication.
    pub(super) buffer: &'a mut Vec<Lit>,
    pub(super) conflict: bool,
    pub(super) violated: bool,
}

impl Context<'_> {
    /// The current assignment.
    #[inline]
    pub fn assignment(&self) -> Assignment<'_> {
        Assignment {
            trail: &self.kernel.trail,
            numbering: self.numbering,
            completion: &self.completion,
        }
    }

    /// The value of a literal.
    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.assignment().value(literal)
    }

    /// The current decision level. What is true at level 0 is never undone.
    pub fn level(&self) -> u32 {
        self.kernel.trail.level() + u32::from(self.journal.is_some())
    }

    /// The decision level on which a literal got its value, if it has one. It can be below
    /// [`Context::level`] even for a literal that is only now notified.
    pub fn level_of(&self, literal: Literal) -> Option<u32> {
        let (lit, trail) = (self.numbering.lit(literal), &self.kernel.trail);
        let is_assigned = !self.numbering.is_eliminated(lit) && trail.is_assigned(lit.var());
        is_assigned.then(|| trail.level_of(lit.var()) + u32::from(self.journal.is_some()))
    }

    /// Whether this call has already given a conflict: a false implied literal or a false clause.
    pub fn has_conflict(&self) -> bool {
        self.conflict || self.violated
    }

    /// Makes each of `literals` true at once, because all of `reason` is false.
    ///
    /// A literal that is already true is ignored, and one that is false is a conflict. The reason
    /// need not hold a literal of the current level: the implication lasts as long as the reason.
    pub fn imply(
        &mut self,
        literals: &[Literal],
        reason: &[Literal],
    ) -> Result<(), PropagatorError> {
        self.buffer.clear();
        for &literal in reason {
            self.buffer.push(known_lit(self.numbering, literal)?);
        }
        for &literal in literals {
            self.buffer.push(known_lit(self.numbering, literal)?);
        }
        let (causes, implied) = self.buffer.split_at(reason.len());
        let kernel = &*self.kernel;
        if let Some(at) = causes.iter().position(|&lit| !kernel.trail.is_false(lit)) {
            let literal = reason[at].signed();
            return Err(format!("literal {literal} of a reason is not false").into());
        }
        let level = self.kernel.trail.highest_level(causes);
        let stored = self.kernel.store_reason(causes);
        for &lit in implied {
            let trail = &self.kernel.trail;
            let lasts = trail.is_true(lit) && trail.level_of(lit.var()) <= level;
            if level < trail.level() && !lasts {
                self.lemmas.repeat(lit, causes, level);
            }
            if let (Some(journal), []) = (&mut self.journal, reason) {
                journal.push(vec![lit]);
            }
            self.conflict = self.conflict || self.kernel.imply(lit, stored, causes).is_err();
        }
        Ok(())
    }

    /// Adds a clause when this call returns. Like a learnt clause, it may be forgotten later.
    pub fn add_clause(&mut self, literals: &[Literal]) -> Result<(), PropagatorError> {
        self.push_clause(literals, false)
    }

    /// Adds a clause for good when this call returns.
    pub fn store_clause(&mut self, literals: &[Literal]) -> Result<(), PropagatorError> {
        self.push_clause(literals, true)
    }

    fn push_clause(&mut self, literals: &[Literal], keep: bool) -> Result<(), PropagatorError> {
        let lits = self.lits(literals)?;
        self.violated |= lits.iter().all(|&lit| self.kernel.trail.is_false(lit));
        if keep && let Some(journal) = &mut self.journal {
            journal.push(lits.clone());
        }
        self.lemmas.push(lits, keep);
        Ok(())
    }

    fn lits(&self, literals: &[Literal]) -> Result<Vec<Lit>, PropagatorError> {
        let lit = |&literal: &Literal| known_lit(self.numbering, literal);
        literals.iter().map(lit).collect()
    }
}

/// The engine's literal for one that a propagator names.
#[inline]
pub(super) fn known_lit(numbering: &Numbering, literal: Literal) -> Result<Lit, PropagatorError> {
    let (atom, lit) = (literal.atom().number(), numbering.lit(literal));
    if atom as usize >= numbering.atoms.len() {
        Err(format!("there is no atom {atom}").into())
    } else if numbering.is_eliminated(lit) {
        Err(format!("atom {atom} was eliminated; watch or freeze it to keep it").into())
    } else {
        Ok(lit)
    }
}
