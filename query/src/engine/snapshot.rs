//! Projection of the constraints onto some variables, and terms that are kept with theirs.

use hashbrown::HashSet;
use indexmap::IndexSet;

use super::Machine;
use super::goal::Goal;
use super::state::NONE;
use crate::arithmetic;
use crate::domain::{Constraint, Unknown};
use crate::term::{Functor, Instruction, Numbering, Tag, Term};

/// A term and the constraints on its variables, in a form that outlives backtracking.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Snapshot {
    /// The term, then a list of constraints.
    code: Box<[Instruction]>,
    split: usize,
    slots: u32,
}

impl Snapshot {
    /// The code of the term alone. It is the same for variants.
    pub fn skeleton(&self) -> &[Instruction] {
        &self.code[..self.split]
    }

    pub fn is_constrained(&self) -> bool {
        self.code[self.split] != Instruction::Constant(Term::NIL)
    }
}

/// Which waiting constraints a projection has to account for.
#[derive(Clone, Copy, Debug)]
pub enum Residue {
    /// Only those that are wholly over the kept variables.
    Local,
    /// Also every one that is not linear, with its other variables.
    All,
}

impl Machine {
    /// The constraints on the variables of these terms, for output.
    pub fn constraints_on(&mut self, terms: &[Term], residue: Residue) -> Vec<Term> {
        let since = match residue {
            Residue::Local => self.context.unsettled,
            Residue::All => NONE,
        };
        self.project(terms, since).unwrap_or_default()
    }

    /// Constraints that say of the variables of `terms` what the store says. Other variables occur
    /// only with a constraint that is not linear and is newer than the list `since`. `None` if the
    /// solution does not count, because a lost variable was to become a non-number.
    pub(super) fn project(&mut self, terms: &[Term], since: u32) -> Option<Vec<Term>> {
        let mut kept: IndexSet<Term, hashbrown::DefaultHashBuilder> = self
            .store
            .leaves(terms, Tag::Variable)
            .into_iter()
            .collect();
        for waiting in self.waiting_since(since) {
            let variables = self.store.leaves(&[waiting.term], Tag::Variable);
            if self.functor_of(waiting.term) == Functor::NON_NUMBER && !kept.contains(&variables[0])
            {
                return None;
            }
            kept.extend(variables);
        }
        let mut waiting: Vec<u32> = kept
            .iter()
            .flat_map(|&variable| self.linked(self.attribute(variable).watchers, NONE))
            .collect();
        waiting.retain(|&index| self.suspensions[index as usize].is_waiting);
        waiting.sort_unstable();
        waiting.dedup();
        let variables: Vec<Term> = kept.iter().copied().collect();
        let mut constraints = self.project_linear(&variables);
        let (mut seen, mut numbering) = (HashSet::new(), Numbering::new());
        for index in waiting {
            let (term, mut code) = (self.suspensions[index as usize].term, Vec::new());
            if !self
                .store
                .any_subterm(term, |_, leaf| leaf.is_variable() && !kept.contains(&leaf))
            {
                self.store.compile(term, &mut numbering, &mut code);
                constraints.extend(seen.insert(code).then_some(term));
            }
        }
        Some(constraints)
    }

    /// What the domain says of these variables.
    pub(super) fn project_linear(&mut self, variables: &[Term]) -> Vec<Term> {
        let unknowns: Vec<Unknown> = variables
            .iter()
            .filter_map(|&variable| self.attribute(variable).unknown)
            .collect();
        if unknowns.is_empty() {
            return Vec::new();
        }
        let (mut terms, mut mentioned) = (Vec::new(), HashSet::new());
        for Constraint {
            expression,
            relation,
        } in self.domain.project(&unknowns)
        {
            mentioned.extend(expression.unknowns());
            let expression = expression.renamed(|unknown| Unknown(self.numeric[unknown.0].index()));
            terms.push(arithmetic::constraint_term(
                &mut self.store,
                &Constraint {
                    expression,
                    relation,
                },
            ));
        }
        for unknown in unknowns
            .into_iter()
            .filter(|unknown| !mentioned.contains(unknown))
        {
            terms.push(self.store.make(Functor::NUMBER, &[self.numeric[unknown.0]]));
        }
        terms
    }

    pub(super) fn snapshot(&mut self, term: Term, constraints: &[Term]) -> Snapshot {
        let (mut numbering, mut code) = (Numbering::new(), Vec::new());
        self.store.compile(term, &mut numbering, &mut code);
        let (split, constraints) = (code.len(), self.store.list(constraints));
        self.store.compile(constraints, &mut numbering, &mut code);
        // Copying is work too: a budget must also stop answers that grow without end.
        self.steps += code.len() as u64 / 4;
        Snapshot {
            code: code.into(),
            split,
            slots: numbering.len() as u32,
        }
    }

    /// A term with its projection; `None` as for [`Self::project`].
    pub(super) fn capture(&mut self, term: Term, since: u32) -> Option<Snapshot> {
        let constraints = self.project(&[term], since)?;
        Some(self.snapshot(term, &constraints))
    }

    /// A copy with new variables of this tag, and its constraints.
    pub(super) fn load(&mut self, snapshot: &Snapshot, tag: Tag) -> (Term, Vec<Term>) {
        let environment = match tag {
            Tag::Universal => self.store.universal_environment(snapshot.slots),
            _ => self.store.environment(snapshot.slots),
        };
        let term = self.store.build(snapshot.skeleton(), environment);
        let constraints = self
            .store
            .build(&snapshot.code[snapshot.split..], environment);
        (term, self.store.items(constraints))
    }

    /// A copy with new variables, whose constraints are posted next.
    pub(super) fn restore(&mut self, snapshot: &Snapshot) -> Term {
        let (term, constraints) = self.load(snapshot, Tag::Variable);
        constraints
            .into_iter()
            .rev()
            .for_each(|constraint| self.push(Goal::Post(constraint)));
        term
    }

    /// Whether the store implies the constraints of a snapshot whose term is a variant of `term`.
    /// `known` lists constraints that hold. The answer may be a false no.
    pub(super) fn is_within(&mut self, term: Term, known: &[Term], snapshot: &Snapshot) -> bool {
        if !snapshot.is_constrained() {
            return true;
        }
        self.steps += 4;
        self.tentatively(|machine| {
            let (copy, constraints) = machine.load(snapshot, Tag::Variable);
            machine.store.unify(copy, term)
                && constraints
                    .into_iter()
                    .all(|constraint| match machine.as_linear(constraint) {
                        Some(linear) => machine.entails(&linear),
                        None if machine.functor_of(constraint) == Functor::NUMBER => {
                            machine.is_numeric(machine.store.argument(constraint, 0))
                        }
                        None => known
                            .iter()
                            .any(|&held| machine.store.identical(held, constraint)),
                    })
        })
    }
}
