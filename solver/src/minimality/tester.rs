//! The search for an unfounded set in one component, and the nogood that it gives.
//!
//! A tester that is called often simplifies its theory, and from then on tries local search first.
//! Local search also does without the latest inputs where it can, so that the nogood refutes a
//! partial assignment and the outer search jumps back further.

use super::encode::{encode, member};
use super::walk::Walker;
use crate::engine::{Engine, Status, Tuning};
use crate::kernel::Trail;
use crate::literal::{Lit, Var};
use crate::numbering::Numbering;
use crate::simplify::simplify;
use crate::theory::{Loops, Theory};
use crate::{Config, Technique};
use cardinal_formats::Control;
use std::cmp::Reverse;

const CHECKS_BEFORE_SIMPLIFYING: u64 = 16;
/// The flips allowed to find a set, and to make it do without one more input.
const FLIPS_TO_FIND: usize = 2000;
const FLIPS_TO_DROP: usize = 40;

pub(super) enum Finding {
    Minimal,
    /// A loop nogood, as a clause that the assignment falsifies.
    Violated(Vec<Lit>),
    Stopped,
}

#[derive(Clone, Debug)]
pub(super) struct Tester {
    /// The component alone.
    part: Loops,
    /// An outer literal, and its input.
    inputs: Vec<(Lit, Lit)>,
    /// Gives, for each atom of `part`, the literal that puts it in the set.
    numbering: Numbering,
    /// The theory, until it is simplified.
    unsimplified: Option<Theory>,
    engine: Engine,
    walker: Option<Walker>,
    /// The ticks that failing walks may still waste.
    credit: i64,
    /// The ticks of the engine's last check.
    last_search: u64,
    checks: u64,
    config: Config,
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
        let (theory, inputs) = encode(&part, trail);
        let config = Config {
            seed: tuning.seed,
            disabled: tuning.disabled,
            control: control.clone(),
            ..Config::default()
        };
        let members = (0..atoms.len() as u32).map(member).collect();
        Self {
            part,
            inputs,
            numbering: Numbering::new(members, theory.variables()),
            engine: Engine::new(&theory, Tuning::new(&config, 0), control.clone()),
            unsimplified: Some(theory),
            walker: None,
            credit: 0,
            last_search: 0,
            checks: 0,
            config,
        }
    }

    /// Checks an assignment, and adds the work to `ticks`.
    pub fn find(&mut self, trail: &Trail, ticks: &mut u64) -> Finding {
        self.checks += 1;
        if self.checks == CHECKS_BEFORE_SIMPLIFYING {
            self.simplify();
        }
        *ticks += self.part.supports.len() as u64 / 4;
        if !self.walk(trail) {
            let absent = self.inputs.iter().filter(|&&(lit, _)| !trail.is_true(lit));
            let assumptions: Vec<Lit> = absent.map(|&(_, input)| !input).collect();
            let before = self.engine.ticks();
            self.engine.assume(&assumptions);
            let status = self.engine.search(u64::MAX, None);
            self.last_search = self.engine.ticks() - before;
            *ticks += self.last_search;
            self.credit += self.last_search as i64 / 8;
            match status {
                Ok(Status::Model) => {}
                Ok(Status::Exhausted) => return Finding::Minimal,
                Ok(Status::Paused) | Err(_) => return Finding::Stopped,
            }
            let model = self.engine.trail();
            let Some(walker) = &mut self.walker else {
                return Finding::Violated(self.nogood(|lit| model.is_true(lit), trail));
            };
            let vars = (1..self.numbering.searched).map(Var::new);
            vars.for_each(|var| walker.set(var.with_value(model.is_true(var.positive()))));
        }
        let mut walker = self.walker.take().expect("only a walker comes this far");
        self.drop_latest_inputs(&mut walker, trail);
        let clause = self.nogood(|lit| walker.is_true(lit), trail);
        *ticks += std::mem::take(&mut walker.ticks);
        self.walker = Some(walker);
        Finding::Violated(clause)
    }

    fn simplify(&mut self) {
        let Some(mut theory) = self.unsimplified.take() else {
            return;
        };
        let frozen: Vec<Lit> = self.inputs.iter().map(|&(_, input)| input).collect();
        let (trail, config) = (self.engine.trail(), &self.config);
        let renamed = simplify(&mut theory, &mut self.numbering, trail, &frozen, config);
        let mut is_input = vec![false; theory.variables()];
        for (_, input) in &mut self.inputs {
            *input = renamed.of(*input);
            is_input[input.var().index()] = true;
        }
        self.engine = Engine::new(&theory, Tuning::new(config, 0), config.control.clone());
        if theory.sums.is_empty() && config.uses(Technique::MinimalityWalk) {
            self.walker = Some(Walker::new(&theory.clauses, &is_input, config.seed));
        }
    }

    /// Whether local search finds a set, if it has not failed too often to be tried.
    fn walk(&mut self, trail: &Trail) -> bool {
        let Some(walker) = self.walker.as_mut().filter(|_| self.credit >= 0) else {
            return false;
        };
        let before = walker.ticks;
        walker.commit();
        for &(lit, input) in &self.inputs {
            match input.signed(trail.is_true(lit)) {
                Lit::FALSE => return false,
                value => walker.set(value),
            }
        }
        let found = walker.repair(FLIPS_TO_FIND);
        self.credit += if found { self.last_search as i64 } else { 0 };
        self.credit -= (walker.ticks - before) as i64;
        found
    }

    fn drop_latest_inputs(&self, walker: &mut Walker, trail: &Trail) {
        let needed = |&(_, input): &(Lit, Lit)| input != Lit::TRUE && walker.is_true(input);
        let mut inputs: Vec<_> = self.inputs.iter().copied().filter(needed).collect();
        inputs.sort_unstable_by_key(|(lit, _)| Reverse(trail.position(lit.var())));
        let mut failures = 0;
        for (_, input) in inputs {
            walker.commit();
            walker.set(!input);
            if !walker.repair(if failures < 2 { FLIPS_TO_DROP } else { 0 }) {
                walker.roll_back();
                failures += 1;
            }
        }
        walker.commit();
    }

    /// One atom of the set is false, or some rule supports the set from outside.
    fn nogood(&self, is_true: impl Fn(Lit) -> bool + Copy, trail: &Trail) -> Vec<Lit> {
        let completion = self.numbering.complete(is_true);
        let holds = |&lit: &Lit| self.numbering.holds(lit, is_true, &completion);
        let set: Vec<bool> = self.numbering.atoms.iter().map(holds).collect();
        let inside = |atom: u32| set[atom as usize];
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
