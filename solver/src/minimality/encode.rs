//! The unfounded sets of one component, as the models of a theory.
//!
//! The theory has a variable for each atom, true if the atom is in the set, and an input for each
//! literal of the outer search that it depends on. An input occurs only positively, and must be
//! false unless its literal is true. So an input that a model leaves false is not needed.

use crate::kernel::Trail;
use crate::literal::{Lit, Term, Var, normalise_clause, normalise_terms};
use crate::theory::{Loops, Role, Support, Theory};
use hashbrown::HashMap;

/// The literal that says that an atom is in the set.
pub(super) fn member(atom: u32) -> Lit {
    Var::new(atom as usize + 1).positive()
}

/// The theory of a component under what `trail` fixes, and each outer literal with its input.
pub(super) fn encode(part: &Loops, trail: &Trail) -> (Theory, Vec<(Lit, Lit)>) {
    let mut encoder = Encoder {
        theory: Theory::default(),
        inputs: HashMap::new(),
        kept: vec![None; part.atoms.len()],
        part,
        trail,
    };
    encoder.encode();
    let mut inputs: Vec<_> = encoder.inputs.into_iter().collect();
    inputs.sort_unstable();
    (encoder.theory, inputs)
}

struct Encoder<'a> {
    theory: Theory,
    inputs: HashMap<Lit, Lit>,
    /// By atom: a literal that implies that it is true and not in the set.
    kept: Vec<Option<Lit>>,
    part: &'a Loops,
    trail: &'a Trail,
}

impl Encoder<'_> {
    fn encode(&mut self) {
        let part = self.part;
        self.theory.roles = vec![Role::Atom; part.atoms.len() + 1];
        let atoms = 0..part.atoms.len() as u32;
        self.add_clause(atoms.clone().map(member).collect());
        for (atom, node) in atoms.zip(&part.atoms) {
            let is_true = self.input(node.lit);
            self.add_clause(vec![!member(atom), is_true]);
        }
        for (rule, support) in part.supports.iter().enumerate() {
            let excuses = self.excuses(support, &part.needs[rule]);
            let heads = part.heads[rule].iter();
            if support.disjunctive {
                let kept = heads.map(|&head| self.kept(head));
                let clause = excuses.into_iter().chain(kept).collect();
                self.add_clause(clause);
            } else {
                heads.for_each(|&head| self.add_clause([&excuses[..], &[!member(head)]].concat()));
            }
        }
    }

    fn fresh(&mut self) -> Lit {
        self.theory.roles.push(Role::Atom);
        Var::new(self.theory.roles.len() - 1).positive()
    }

    fn add_clause(&mut self, mut lits: Vec<Lit>) {
        if normalise_clause(&mut lits) {
            self.theory.clauses.push(&lits);
        }
    }

    fn input(&mut self, lit: Lit) -> Lit {
        if let Some(value) = self.trail.fixed(lit) {
            return Lit::TRUE.signed(value);
        }
        if let Some(&input) = self.inputs.get(&lit) {
            return input;
        }
        let input = self.fresh();
        self.inputs.insert(lit, input);
        input
    }

    fn kept(&mut self, atom: u32) -> Lit {
        if let Some(kept) = self.kept[atom as usize] {
            return kept;
        }
        let kept = match self.input(self.part.atoms[atom as usize].lit) {
            Lit::TRUE => !member(atom),
            is_true => {
                let kept = self.fresh();
                self.add_clause(vec![!kept, is_true]);
                self.add_clause(vec![!kept, !member(atom)]);
                kept
            }
        };
        *self.kept[atom as usize].insert(kept)
    }

    /// Literals of which each implies that the body fails once the set is taken away.
    fn excuses(&mut self, support: &Support, needs: &[u32]) -> Vec<Lit> {
        let mut excuses = vec![self.input(!support.lit)];
        let Some(sum) = &support.sum else {
            excuses.extend(needs.iter().map(|&need| member(need)));
            return excuses;
        };
        let mut lost = Vec::new();
        for term in &sum.terms {
            let mut lit = self.input(!term.lit);
            if let Some(atom) = term.atom {
                let either = self.fresh();
                self.add_clause(vec![!either, lit, member(atom)]);
                lit = either;
            }
            let weight = term.weight;
            lost.push(Term { lit, weight });
        }
        let total: i128 = lost.iter().map(|term| i128::from(term.weight)).sum();
        let constant = normalise_terms(&mut lost).expect("a loop sum's total fits");
        let fails = self.fresh();
        let least = total - i128::from(sum.bound) + 1 - constant;
        self.theory.add_sum(fails, least, total, lost);
        excuses.push(fails);
        excuses
    }
}
