//! Bounded variable elimination by resolution, with definitions by conjunction (Eén and Biere,
//! 2005). Most bodies of a completion are such definitions.

use super::clauses::Clauses;
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use cardinal_formats::Control;

const MOST_OCCURRENCES: usize = 200;
const LONGEST_RESOLVENT: usize = 30;

/// Eliminates variables that are not frozen. Returns the clauses from which their values follow:
/// for each variable, those of one sign with that literal first, then the other sign as a unit.
pub(super) fn eliminate(
    clauses: &mut Lists<Lit>,
    frozen: &[bool],
    control: &Control,
) -> Lists<Lit> {
    let size = clauses.items().len() as u64;
    let mut eliminator = Eliminator {
        clauses: Clauses::new(clauses, frozen.len()),
        removed: Lists::default(),
        resolvents: Lists::default(),
    };
    eliminator.clauses.subsume(1_000_000 + 10 * size);
    let limit = eliminator.clauses.steps + 5_000_000 + 30 * size;
    'rounds: loop {
        let candidates = eliminator.candidates(frozen);
        if candidates.is_empty() {
            break;
        }
        for var in candidates {
            let clauses = &eliminator.clauses;
            if clauses.steps > limit || clauses.inconsistent || control.stopped().is_some() {
                break 'rounds;
            }
            eliminator.try_variable(var);
            eliminator.clauses.subsume(limit);
        }
    }
    *clauses = eliminator.clauses.into_lists();
    eliminator.removed
}

struct Eliminator {
    clauses: Clauses,
    removed: Lists<Lit>,
    resolvents: Lists<Lit>,
}

/// The clauses of one literal; the first `defining` of them belong to a definition of its variable.
struct Side {
    lit: Lit,
    clauses: Vec<u32>,
    defining: usize,
}

impl Eliminator {
    /// The variables whose clauses have changed, cheapest first.
    fn candidates(&mut self, frozen: &[bool]) -> Vec<Var> {
        let clauses = &mut self.clauses;
        let mut candidates = Vec::new();
        for (index, &frozen) in frozen.iter().enumerate() {
            let var = Var::new(index);
            let [ones, others] = [true, false].map(|value| clauses.count(var.with_value(value)));
            if std::mem::take(&mut clauses.touched[index])
                && !frozen
                && (1..=MOST_OCCURRENCES).contains(&(ones + others))
            {
                candidates.push((ones * others + ones + others, var));
            }
        }
        clauses.steps += frozen.len() as u64 / 8;
        candidates.sort_unstable();
        candidates.into_iter().map(|(_, var)| var).collect()
    }

    fn try_variable(&mut self, var: Var) {
        let [mut one, mut other] = [var.positive(), !var.positive()].map(|lit| Side {
            lit,
            clauses: self.clauses.with(lit).to_vec(),
            defining: 0,
        });
        self.clauses.touched[var.index()] = false;
        if one.clauses.len() > other.clauses.len() {
            std::mem::swap(&mut one, &mut other);
        }
        _ = self.find_definition(&mut one, &mut other)
            || self.find_definition(&mut other, &mut one);
        if !self.resolve(&one, &other) {
            return;
        }
        for &clause in &one.clauses {
            let rest = self
                .clauses
                .lits(clause)
                .iter()
                .filter(|&&lit| lit != one.lit);
            self.removed
                .push(&[one.lit].iter().chain(rest).copied().collect::<Vec<_>>());
        }
        self.removed.push(&[other.lit]);
        (one.clauses.iter().chain(&other.clauses)).for_each(|&clause| self.clauses.remove(clause));
        (self.resolvents.iter()).for_each(|resolvent| self.clauses.add(resolvent));
    }

    /// Looks for `long.lit <-> a & b & ...`, and moves its clauses to the front of both sides.
    fn find_definition(&mut self, long: &mut Side, short: &mut Side) -> bool {
        let clauses = &mut self.clauses;
        let implied = |clauses: &Clauses, clause: u32| match *clauses.lits(clause) {
            [first, second] => Some(if first == short.lit { second } else { first }),
            _ => None,
        };
        let parts: Vec<Lit> = short
            .clauses
            .iter()
            .filter_map(|&c| implied(clauses, c))
            .collect();
        parts
            .iter()
            .for_each(|&part| clauses.marks[(!part).index()] = true);
        let definition = long.clauses.iter().position(|&clause| {
            (clauses.lits(clause).iter()).all(|&lit| lit == long.lit || clauses.marks[lit.index()])
        });
        parts
            .iter()
            .for_each(|&part| clauses.marks[(!part).index()] = false);
        let Some(definition) = definition else {
            return false;
        };
        long.clauses.swap(0, definition);
        long.defining = 1;
        let lits = clauses.lits(long.clauses[0]);
        for at in 0..short.clauses.len() {
            if implied(clauses, short.clauses[at]).is_some_and(|part| lits.contains(&!part)) {
                short.clauses.swap(at, short.defining);
                short.defining += 1;
            }
        }
        true
    }

    /// Collects the resolvents. False if they are too many or too long.
    fn resolve(&mut self, one: &Side, other: &Side) -> bool {
        self.resolvents.clear();
        let allowed = one.clauses.len() + other.clauses.len();
        let defined = one.defining + other.defining > 0;
        let mut resolvent = Vec::new();
        for (position, &first) in one.clauses.iter().enumerate() {
            // With a definition, only its clauses against the others give anything new.
            let partners = match (defined, position < one.defining) {
                (false, _) => &other.clauses[..],
                (true, true) => &other.clauses[other.defining..],
                (true, false) => &other.clauses[..other.defining],
            };
            self.clauses.set_marks(first, true);
            let within_bounds = partners.iter().all(|&second| {
                self.clauses.steps += self.clauses.lits(second).len() as u64;
                let clauses = &self.clauses;
                let rest = clauses.lits(second).iter().filter(|&&lit| lit != other.lit);
                if rest.clone().any(|&lit| clauses.marks[(!lit).index()]) {
                    return true;
                }
                resolvent.clear();
                resolvent.extend(rest.filter(|lit| !clauses.marks[lit.index()]));
                resolvent.extend(clauses.lits(first).iter().filter(|&&lit| lit != one.lit));
                resolvent.sort_unstable();
                self.resolvents.push(&resolvent);
                resolvent.len() <= LONGEST_RESOLVENT && self.resolvents.len() <= allowed
            });
            self.clauses.set_marks(first, false);
            if !within_bounds {
                return false;
            }
        }
        true
    }
}
