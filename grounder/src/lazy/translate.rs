//! Turns the grounder's plans into joins under an assignment, and makes the tables that they read.

use super::chains::Chains;
use super::code::Code;
use super::grid::Grid;
use super::index::{Index, Place, lookup};
use super::matrix::{Cells, Columns, Matrix, WORD, columns};
use super::search::{Action, Join, Step};
use super::sieve::{Mask, Sieve};
use crate::join::Machine;
use crate::plan::{self, Condition, Operation, Plan, Slot};
use crate::store::{Predicate, Shape, Store};
use hashbrown::HashMap;

/// With more columns than this, a list of the true rows is likely shorter than a line of bits.
const SIEVED_COLUMNS: usize = 32 * WORD;

type Pattern = (Predicate, Vec<Shape>);

/// The tables so far. Joins that read a relation in the same way share one.
#[derive(Debug, Default)]
pub struct Tables {
    /// For each predicate that the constraints read, the code of each row.
    pub codes: HashMap<Predicate, Vec<Code>>,
    pub indexes: Vec<Index>,
    pub listings: Chains<(u32, Place)>,
    pub lookups: Vec<Grid>,
    pub matrices: Vec<Matrix>,
    pub cells: Cells,
    index_numbers: HashMap<Pattern, u32>,
    lookup_numbers: HashMap<Predicate, u32>,
    matrix_numbers: HashMap<(Pattern, Columns), Option<u32>>,
    columns: HashMap<Pattern, Columns>,
}

/// How an operation reads a relation.
struct Access<'a> {
    predicate: Predicate,
    /// None for a lookup, whose key is the whole row.
    shape: Option<Vec<Shape>>,
    key: &'a [Slot],
    /// The slot of the row, then those of the wanted terms.
    targets: &'a [Slot],
    is_negative: bool,
}

impl<'a> Access<'a> {
    fn of(operation: &'a Operation, store: &Store) -> Option<Self> {
        use std::slice::from_ref;
        let (predicate, shape, key, targets): (_, _, &[Slot], &[Slot]) = match operation {
            Operation::Scan { rows, targets } => {
                let shape = vec![Shape::Wanted; targets.len() - 1];
                (rows.predicate, Some(shape), &[], targets)
            }
            Operation::Probe {
                rows,
                view,
                key,
                targets,
            } => {
                let shape = store.relation(rows.predicate).view(*view).shape();
                (rows.predicate, Some(shape.to_vec()), key, targets)
            }
            Operation::Present {
                rows,
                tuple,
                target,
            } => (rows.predicate, None, tuple, from_ref(target)),
            Operation::NoFact {
                predicate,
                tuple,
                target,
            } => (*predicate, None, tuple, from_ref(target)),
            _ => return None,
        };
        let is_negative = matches!(operation, Operation::NoFact { .. });
        Some(Self {
            predicate,
            shape,
            key,
            targets,
            is_negative,
        })
    }

    /// The shape and the key under which a lookup gives the terms that one of its slots may hold.
    fn opened_at(&self, variable: Slot) -> Option<(Vec<Shape>, Box<[Slot]>)> {
        let node = |&slot: &Slot| {
            if slot == variable {
                Shape::Wanted
            } else {
                Shape::Key
            }
        };
        let key: Box<_> = self
            .key
            .iter()
            .copied()
            .filter(|&slot| slot != variable)
            .collect();
        (key.len() + 1 == self.key.len()).then(|| (self.key.iter().map(node).collect(), key))
    }
}

impl Tables {
    /// The join of a plan. Its conditions need only have the truth that a run asks for, and the
    /// first is its target.
    pub fn join(&mut self, plan: Plan, may_sieve: bool, store: &Store) -> Join {
        let slot = |condition: &Condition| match *condition {
            Condition::Holds { row, .. } | Condition::Fails { row, .. } => row,
            Condition::Open { .. } => unreachable!("every relation is complete"),
        };
        let conditions: Vec<_> = plan.conditions.iter().map(slot).collect();
        let (target, mut actions, mut witnesses) = (conditions[0], Vec::new(), Vec::new());
        for (position, step) in plan.steps.iter().enumerate() {
            actions.push(Access::of(&step.operation, store).map(|access| {
                let row = access.targets[0];
                let is_uncertain = !store.relation(access.predicate).has_only_facts();
                witnesses.extend((is_uncertain && row != target).then_some(row));
                let later = if may_sieve {
                    &plan.steps[position + 1..]
                } else {
                    &[]
                };
                match self.sieve(&access, later, target, store) {
                    Some(sieve) => Action::Sieve(sieve),
                    None => self.read(access, conditions.contains(&row), store),
                }
            }));
        }
        let step = |(step, action): (plan::Step, Option<Action>)| Step {
            action: action.unwrap_or(Action::Compute(step.operation)),
            back: step.back,
            rest: 0..0,
        };
        Join {
            machine: Machine::new(&plan, 0),
            steps: plan.steps.into_iter().zip(actions).map(step).collect(),
            back: plan.back,
            target,
            witnesses: witnesses.into(),
        }
    }

    fn read(&mut self, access: Access<'_>, is_target: bool, store: &Store) -> Action {
        let only_true = !is_target && !store.relation(access.predicate).has_only_facts();
        match access.shape {
            Some(shape) => Action::Walk {
                index: self.index((access.predicate, shape), only_true, store),
                only_true,
                key: access.key.into(),
                targets: access.targets.into(),
            },
            None => Action::Look {
                lookup: self.lookup(access.predicate, store),
                is_negative: access.is_negative,
                is_target,
                tuple: access.key.into(),
                target: access.targets[0],
            },
        }
    }

    /// A sieve for a generator of one variable, if dense relations test that right after it.
    fn sieve(
        &mut self,
        own: &Access<'_>,
        later: &[plan::Step],
        target: Slot,
        store: &Store,
    ) -> Option<Sieve> {
        let (Some(shape), &[row, variable]) = (&own.shape, own.targets) else {
            return None;
        };
        // These steps write no term, so every other key of a lookup is known before the generator.
        let is_test = |step: &&plan::Step| {
            use Operation::{Compare, NoFact, Present};
            matches!(
                step.operation,
                Compare { .. } | NoFact { .. } | Present { .. }
            )
        };
        let tests = later.iter().take_while(is_test);
        let lookups = tests.filter_map(|step| Access::of(&step.operation, store));
        let lookups: Vec<_> = lookups
            .filter_map(|one| Some((one.opened_at(variable)?, one)))
            .collect();
        if lookups.is_empty() || shape.contains(&Shape::Ignored) {
            return None;
        }
        let pattern = (own.predicate, shape.clone());
        let known = self.columns.entry(pattern.clone());
        let relation = store.relation(own.predicate);
        let columns = known
            .or_insert_with(|| columns(relation, shape, &store.symbols))
            .clone();
        if row != target && columns.len() > SIEVED_COLUMNS {
            return None;
        }
        let matrix = self.matrix(pattern, &columns, store)?;
        let mut masks = vec![Mask::new(matrix, own.key.into(), false, row == target)];
        for ((shape, key), lookup) in lookups {
            let matrix = self.matrix((lookup.predicate, shape), &columns, store);
            let is_target = lookup.targets[0] == target;
            masks
                .extend(matrix.map(|matrix| Mask::new(matrix, key, lookup.is_negative, is_target)));
        }
        (masks.len() > 1).then(|| Sieve::new(masks, [row, variable]))
    }

    fn matrix(&mut self, pattern: Pattern, columns: &Columns, store: &Store) -> Option<u32> {
        let known = self.matrix_numbers.entry((pattern, columns.clone()));
        *known.or_insert_with_key(|((predicate, shape), columns)| {
            let rows = (store.relation(*predicate), &self.codes[predicate][..]);
            let matrix = self
                .cells
                .add(rows, shape, columns.clone(), &store.symbols)?;
            self.matrices.push(matrix);
            Some(self.matrices.len() as u32 - 1)
        })
    }

    fn lookup(&mut self, predicate: Predicate, store: &Store) -> u32 {
        *self.lookup_numbers.entry(predicate).or_insert_with(|| {
            (self.lookups).push(lookup(store.relation(predicate), &self.codes[&predicate]));
            self.lookups.len() as u32 - 1
        })
    }

    fn index(&mut self, pattern: Pattern, tracks: bool, store: &Store) -> u32 {
        let known = self.index_numbers.entry(pattern);
        let number = *known.or_insert_with_key(|(predicate, shape)| {
            let (relation, codes) = (store.relation(*predicate), &self.codes[predicate]);
            (self.indexes).push(Index::new(relation, codes, shape, &store.symbols));
            self.indexes.len() as u32 - 1
        });
        if tracks {
            let watch = |code, place| self.listings.push(code, (number, place));
            self.indexes[number as usize].track(watch);
        }
        number
    }
}
