//! Local search for a candidate model of a program with a head cycle.
//!
//! Where disjunctions overlap, support takes a variable for each head of each rule, and the engine
//! is slow to reach even one supported model. The rules read as plain clauses are far easier. The
//! scout satisfies those, drops the atoms that have no support, and repeats until none is left.
//! The result is only a path for the engine to follow, so every model is the engine's own.

use super::walk::Walker;
use crate::engine::Engine;
use crate::lists::Lists;
use crate::literal::{Lit, Var, normalise_clause};
use crate::random::Random;
use cardinal_formats::{Atom, Body, Head, Literal, Program, Statement};

/// A program with more literals than this is left to the engine.
const LARGEST: usize = 2_000_000;
/// A longer disjunction would make its conditions quadratic.
const LONGEST_DISJUNCTION: usize = 32;
/// After this many minimality checks, candidates are evidently not what is scarce.
const MOST_CHECKS: u64 = 32;
/// The ticks for each literal of the program after which its share of the work has halved.
const PATIENCE: u64 = 2000;
const LEAST_SHARE: f64 = 1.0 / 32.0;
const FLIPS_A_STEP: usize = 1000;
/// The classical models that it mends before it starts afresh.
const ROUNDS_AN_ATTEMPT: u32 = 20;

/// The rules of a program, on the literals of its theory.
#[derive(Default)]
struct Sketch {
    clauses: Lists<Lit>,
    /// Each conjunction that supports an atom, and that atom.
    conditions: Lists<Lit>,
    supported: Vec<Atom>,
}

impl Sketch {
    /// `None` if the program counts, or is too large.
    fn of(program: &Program, atoms: &[Lit]) -> Option<Self> {
        let lit = |literal: &Literal| atoms[literal.atom().index()].signed(literal.is_positive());
        let mut sketch = Self::default();
        for statement in program.statements() {
            match statement {
                Statement::Rule {
                    head,
                    body: Body::All(body),
                } => sketch.add_rule(head, &body.iter().map(lit).collect::<Vec<_>>(), atoms)?,
                Statement::Rule { .. } | Statement::Cardinality { .. } => return None,
                Statement::Free(free) => sketch.add_rule(Head::Choice(free), &[], atoms)?,
                Statement::Clause(clause) => sketch.add_clause(clause.iter().map(lit).collect()),
                Statement::Assume(all) => all.iter().for_each(|l| sketch.add_clause(vec![lit(l)])),
                _ => {}
            }
        }
        Some(sketch)
    }

    fn size(&self) -> usize {
        self.clauses.items().len() + self.conditions.items().len()
    }

    fn add_clause(&mut self, mut clause: Vec<Lit>) {
        if normalise_clause(&mut clause) {
            self.clauses.push(&clause);
        }
    }

    fn add_rule(&mut self, head: Head<'_>, body: &[Lit], atoms: &[Lit]) -> Option<()> {
        let (heads, rivals) = match head {
            Head::Choice(heads) => (heads, &[][..]),
            Head::Disjunction(heads) if heads.len() > LONGEST_DISJUNCTION => return None,
            Head::Disjunction(heads) => {
                let lits = heads.iter().map(|head| atoms[head.index()]);
                self.add_clause(body.iter().map(|&part| !part).chain(lits).collect());
                (heads, heads)
            }
        };
        for &head in heads.iter().filter(|head| atoms[head.index()] != Lit::TRUE) {
            let others = rivals.iter().filter(|&&rival| rival != head);
            let absent = others.map(|rival| !atoms[rival.index()]);
            let condition: Vec<Lit> = body.iter().copied().chain(absent).collect();
            self.conditions.push(&condition);
            self.supported.push(head);
            if self.size() > LARGEST {
                return None;
            }
        }
        Some(())
    }
}

pub(crate) struct Scout {
    walker: Walker,
    conditions: Lists<Lit>,
    /// The literal of each atom, and the positions of its conditions.
    atoms: Vec<Lit>,
    ways: Lists<u32>,
    /// By variable: whether a unit clause settles it.
    is_fixed: Vec<bool>,
    /// A variable of the walk that stands for an atom, and its literal in the engine.
    lits: Vec<(Var, Lit)>,
    random: Random,
    size: u64,
    rounds: u32,
    /// The ticks of the walker at which its turn ends.
    allowance: u64,
}

impl Scout {
    /// `atoms` gives the literal of each atom, among so many variables.
    pub fn new(program: &Program, atoms: &[Lit], variables: usize, seed: u64) -> Option<Self> {
        let sketch = Sketch::of(program, atoms)?;
        let units = sketch.clauses.iter().filter(|clause| clause.len() == 1);
        let mut is_fixed = vec![false; variables];
        is_fixed[Lit::TRUE.var().index()] = true;
        (units.clone()).for_each(|unit| is_fixed[unit[0].var().index()] = true);
        let mut walker = Walker::new(&sketch.clauses, &is_fixed, seed);
        units.for_each(|unit| walker.set(unit[0]));
        let mut vars: Vec<Var> = atoms.iter().map(|lit| lit.var()).collect();
        vars.sort_unstable();
        vars.dedup();
        let ways = sketch.supported.iter().map(|atom| atom.index()).zip(0..);
        Some(Self {
            walker,
            ways: Lists::grouped(atoms.len(), ways),
            size: sketch.size() as u64 + atoms.len() as u64,
            conditions: sketch.conditions,
            atoms: atoms.to_vec(),
            is_fixed,
            lits: vars.into_iter().map(|var| (var, var.positive())).collect(),
            random: Random::new(seed),
            rounds: 0,
            allowance: 0,
        })
    }

    /// Follows a simplification. `renamed` gives the new literal of each one that is left.
    pub fn rename(&mut self, renamed: impl Fn(Lit) -> Option<Lit>) {
        let follow = |&(var, lit): &(Var, Lit)| Some((var, renamed(lit)?));
        self.lits = self.lits.iter().filter_map(follow).collect();
    }

    /// Spends its share of `work` ticks of the engine's, which has no assumptions. Returns whether
    /// it is worth another turn.
    pub fn take_turn(&mut self, engine: &mut Engine, work: u64) -> bool {
        let age = self.walker.ticks as f64 / (PATIENCE * self.size) as f64;
        self.allowance += (work as f64 * (1.0 / (1.0 + age)).max(LEAST_SHARE)) as u64;
        while self.walker.ticks < self.allowance {
            self.walker.ticks += FLIPS_A_STEP as u64;
            self.walker.commit();
            if !self.walker.repair(FLIPS_A_STEP) {
                continue;
            }
            self.rounds += 1;
            if self.mend_support() {
                let value =
                    |&(var, lit): &(Var, Lit)| lit.signed(self.walker.is_true(var.positive()));
                let candidate: Vec<Lit> = self.lits.iter().map(value).collect();
                self.start_afresh();
                if engine.follow(&candidate) {
                    break;
                }
            } else if self.rounds >= ROUNDS_AN_ATTEMPT {
                self.start_afresh();
            }
        }
        engine.statistics().minimality_checks < MOST_CHECKS
    }

    fn lacks_support(&self, atom: usize) -> bool {
        let holds = |&way: &u32| {
            let mut parts = self.conditions[way as usize].iter();
            parts.all(|&part| self.walker.is_true(part))
        };
        let ways = &self.ways[atom];
        self.walker.is_true(self.atoms[atom]) && !ways.is_empty() && !ways.iter().any(holds)
    }

    /// Drops the atoms that nothing needs or supports. One that is needed is then given a support,
    /// or dropped too. Returns whether there was none, so that the model is a supported one.
    fn mend_support(&mut self) -> bool {
        let count = self.atoms.len();
        loop {
            self.walker.ticks += self.size / 8;
            let (first, mut needed, mut dropped) = (self.random.below(count), None, false);
            for atom in (first..count).chain(0..first) {
                let lit = self.atoms[atom];
                if !self.lacks_support(atom) {
                    continue;
                }
                // Only a positive literal is dropped at once, so the loop ends.
                if lit.is_positive() && !self.walker.is_needed(lit.var()) {
                    self.walker.set(!lit);
                    dropped = true;
                } else {
                    needed = Some(atom);
                }
            }
            if !dropped {
                if let Some(atom) = needed {
                    self.support_or_drop(atom);
                }
                return needed.is_none();
            }
        }
    }

    fn support_or_drop(&mut self, atom: usize) {
        let (lit, ways) = (self.atoms[atom], &self.ways[atom]);
        let is_open = |lit: &Lit| !self.is_fixed[lit.var().index()];
        if is_open(&lit) && self.random.below(2) == 0 {
            return self.walker.set(!lit);
        }
        let way = ways[self.random.below(ways.len())];
        let parts = self.conditions[way as usize].iter().copied();
        parts.filter(is_open).for_each(|part| self.walker.set(part));
    }

    fn start_afresh(&mut self) {
        self.rounds = 0;
        let open = (0..self.is_fixed.len()).filter(|&var| !self.is_fixed[var]);
        open.for_each(|var| self.walker.set(!Var::new(var).positive()));
    }
}
