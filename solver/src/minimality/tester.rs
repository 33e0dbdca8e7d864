//! The search for an unfounded set in one component.
//!
//! The tester has a variable for each atom, true if the atom is in the set, and an input for each
//! literal of the outer search that it depends on. An input occurs only positively, and is assumed
//! false unless its literal is true. So a set found under a partial assignment is unfounded under
//! every extension, and inputs that stay false are no part of the explanation.

use crate::engine::{Engine, Status, Tuning};
use crate::kernel::Trail;
use crate::literal::{Lit, Term, Var, normalise_clause, normalise_terms};
use crate::theory::{Loops, Role, Support, Theory};
use cardinal_formats::Control;
use hashbrown::HashMap;

pub(super) enum Finding {
    Minimal,
    /// A loop nogood, as a clause that the assignment falsifies.
    Violated(Vec<Lit>),
    Stopped,
}

#[derive(Clone, Debug)]
pub(super) struct Tester {
    engine: Engine,
    /// The component alone. Atom `i` is in the set when variable `i + 1` is true.
    part: Loops,
    /// An outer literal, and its input.
    inputs: Vec<(Lit, Lit)>,
}

fn member(atom: u32) -> Lit {
    Var::new(atom as usize + 1).positive()
}

impl Tester {
    pub fn new(
        loops: &Loops,
        atoms: &[u32],
        rules: &[u32],
        trail: &Trail,
        tuning: &Tuning,
        control: &Control,
    ) -> Self {
        let part = extract(loops, atoms, rules);
        let mut encoder = Encoder {
            theory: Theory::default(),
            inputs: HashMap::new(),
            kept: vec![None; atoms.len()],
            part: &part,
            trail,
        };
        encoder.encode();
        let mut inputs: Vec<_> = encoder.inputs.into_iter().collect();
        inputs.sort_unstable();
        let tuning = Tuning {
            lookahead: 0,
            ..tuning.clone()
        };
        Self {
            engine: Engine::new(&encoder.theory, tuning, control.clone()),
            part,
            inputs,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.engine.ticks()
    }

    pub fn find(&mut self, trail: &Trail) -> Finding {
        let absent = self.inputs.iter().filter(|&&(lit, _)| !trail.is_true(lit));
        let assumptions: Vec<Lit> = absent.map(|&(_, input)| !input).collect();
        self.engine.assume(&assumptions);
        match self.engine.search(u64::MAX, None) {
            Ok(Status::Model) => Finding::Violated(self.nogood(trail)),
            Ok(Status::Exhausted) => Finding::Minimal,
            Ok(Status::Paused) | Err(_) => Finding::Stopped,
        }
    }

    /// One atom of the set is false, or some rule supports the set from outside.
    fn nogood(&self, trail: &Trail) -> Vec<Lit> {
        let inside = |atom: u32| self.engine.trail().is_true(member(atom));
        let lit_of = |atom: u32| self.part.atoms[atom as usize].lit;
        let level = |lit: &Lit| trail.level_of(lit.var());
        let members = (0..self.part.atoms.len() as u32).filter(|&atom| inside(atom));
        let mut clause: Vec<Lit> = members
            .map(|a| !lit_of(a))
            .min_by_key(level)
            .into_iter()
            .collect();
        for (rule, support) in self.part.supports.iter().enumerate() {
            let heads = &self.part.heads[rule];
            if !heads.iter().any(|&head| inside(head)) {
                continue;
            }
            let outside = |atom: Option<u32>| !atom.is_some_and(inside);
            let internal = match &support.sum {
                Some(sum) => !sum.is_reached(|_, atom| outside(atom)),
                None => self.part.needs[rule].iter().any(|&need| inside(need)),
            };
            if internal {
                continue;
            }
            let rivals = heads
                .iter()
                .filter(|&&head| support.disjunctive && !inside(head));
            let excuses = rivals.map(|&head| !lit_of(head)).chain([support.lit]);
            match (
                excuses.filter(|&l| trail.is_false(l)).min_by_key(level),
                &support.sum,
            ) {
                (Some(excuse), _) => clause.push(excuse),
                (None, Some(sum)) => sum.explain_failure(support.lit, inside, trail, &mut clause),
                (None, None) => unreachable!("the tester excuses every rule of its set"),
            }
        }
        clause
    }
}

/// Copies some atoms, in ascending order, and the rules that derive them.
fn extract(loops: &Loops, atoms: &[u32], rules: &[u32]) -> Loops {
    let local = |atom: u32| atoms.partition_point(|&other| other < atom) as u32;
    let all_local = |atoms: &[u32]| atoms.iter().map(|&atom| local(atom)).collect::<Vec<_>>();
    let mut part = Loops {
        atoms: atoms.iter().map(|&a| loops.atoms[a as usize]).collect(),
        ..Loops::default()
    };
    for rule in rules.iter().map(|&rule| rule as usize) {
        let mut support = loops.supports[rule].clone();
        for term in support.sum.iter_mut().flat_map(|sum| &mut sum.terms) {
            term.atom = term.atom.map(local);
        }
        part.supports.push(support);
        part.heads.push(&all_local(&loops.heads[rule]));
        part.needs.push(&all_local(&loops.needs[rule]));
    }
    part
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
