//! Finds the clauses whose heads may match a call. An index on an argument is built when a call
//! first binds that argument.

use hashbrown::HashMap;

use super::Machine;
use super::state::NONE;
use crate::program::{ClauseId, Rules};
use crate::term::{Functor, Instruction, Store, Tag, Term, subterm_length};

/// Predicates with no more clauses than this are scanned.
const SCAN_LIMIT: usize = 8;
/// An argument is not indexed if more clauses than this have a variable there.
const VARIABLE_LIMIT: usize = 32;

/// A place in a bucket, or among all the clauses of a predicate.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    bucket: u32,
    position: u32,
}

struct Index {
    /// Whether the keys are whole terms, which they are if no clause has a variable within one.
    is_exact: bool,
    buckets: HashMap<Term, u32>,
    /// The clauses that match any key.
    fallback: u32,
}

#[derive(Default)]
pub struct Indexes {
    by_argument: HashMap<(Functor, usize), Option<Index>>,
    buckets: Vec<Vec<ClauseId>>,
}

/// The outermost instruction of each argument of a head.
fn patterns<'a>(
    store: &'a Store,
    head: &'a [Instruction],
) -> impl Iterator<Item = Instruction> + 'a {
    let ground = match head[0] {
        Instruction::Constant(term) => store.arguments(term),
        _ => &[],
    };
    let mut rest = &head[1..];
    let compiled = std::iter::from_fn(move || {
        let first = *rest.first()?;
        rest = &rest[subterm_length(rest)..];
        Some(first)
    });
    ground
        .iter()
        .map(|&term| Instruction::Constant(term))
        .chain(compiled)
}

fn functor_key(functor: Functor) -> Term {
    Term::new(Tag::Raw, functor.index())
}

fn key(store: &Store, term: Term, is_exact: bool) -> Option<Term> {
    match is_exact || !term.is_compound() {
        true => term.is_interned().then_some(term),
        false => store.functor(term).map(functor_key),
    }
}

fn build(
    store: &Store,
    rules: &Rules,
    functor: Functor,
    argument: usize,
    buckets: &mut Vec<Vec<ClauseId>>,
) -> Option<Index> {
    let pattern = |&id: &ClauseId| {
        Some((
            id,
            patterns(store, rules.code(rules.clause(id).head)).nth(argument)?,
        ))
    };
    let all: Vec<_> = rules
        .predicate(functor)
        .clauses
        .iter()
        .filter_map(pattern)
        .collect();
    if all
        .iter()
        .filter(|(_, pattern)| matches!(pattern, Instruction::Slot(_)))
        .count()
        > VARIABLE_LIMIT
    {
        return None;
    }
    let is_exact = !all
        .iter()
        .any(|(_, pattern)| matches!(pattern, Instruction::Structure { .. }));
    let (fallback, mut by_key) = (buckets.len(), HashMap::new());
    buckets.push(Vec::new());
    for (id, pattern) in all {
        let key = match pattern {
            Instruction::Constant(term) => key(store, term, is_exact)?,
            Instruction::Structure { functor, .. } => functor_key(functor),
            Instruction::Slot(_) => {
                buckets[fallback..]
                    .iter_mut()
                    .for_each(|bucket| bucket.push(id));
                continue;
            }
        };
        let bucket = *by_key.entry(key).or_insert_with(|| {
            buckets.push(buckets[fallback].clone());
            buckets.len() as u32 - 1
        });
        buckets[bucket as usize].push(id);
    }
    Some(Index {
        is_exact,
        buckets: by_key,
        fallback: fallback as u32,
    })
}

impl Machine {
    /// The first clause that may match a resolved call.
    #[inline]
    pub(super) fn first_clause(&mut self, call: Term) -> Option<Cursor> {
        let functor = self.functor_of(call);
        let many = self.rules.predicate(functor).clauses.len() > SCAN_LIMIT;
        let bucket = if many {
            self.smallest_bucket(call, functor)
        } else {
            NONE
        };
        self.seek(
            call,
            Cursor {
                bucket,
                position: 0,
            },
        )
    }

    fn smallest_bucket(&mut self, call: Term, functor: Functor) -> u32 {
        let Indexes {
            by_argument,
            buckets,
        } = &mut self.indexes;
        let (mut best, mut size) = (NONE, usize::MAX);
        for position in 0..self.store.symbols.arity(functor) {
            let argument = self.store.argument(call, position);
            let argument = self.store.freeze(argument);
            if argument.is_variable() || size <= SCAN_LIMIT {
                continue;
            }
            let index = by_argument
                .entry((functor, position))
                .or_insert_with(|| build(&self.store, &self.rules, functor, position, buckets));
            if let Some(index) = index
                && let Some(key) = key(&self.store, argument, index.is_exact)
            {
                let bucket = index.buckets.get(&key).copied().unwrap_or(index.fallback);
                (size, best) = (size, best).min((buckets[bucket as usize].len(), bucket));
            }
        }
        best
    }

    #[inline]
    fn bucket(&self, call: Term, cursor: Cursor) -> &[ClauseId] {
        match cursor.bucket {
            NONE => &self.rules.predicate(self.functor_of(call)).clauses,
            bucket => &self.indexes.buckets[bucket as usize],
        }
    }

    /// The clause at a cursor, and the next one that may match.
    #[inline]
    pub(super) fn take_clause(&self, call: Term, cursor: Cursor) -> (ClauseId, Option<Cursor>) {
        let clause = self.bucket(call, cursor)[cursor.position as usize];
        (
            clause,
            self.seek(
                call,
                Cursor {
                    position: cursor.position + 1,
                    ..cursor
                },
            ),
        )
    }

    #[inline]
    fn seek(&self, call: Term, cursor: Cursor) -> Option<Cursor> {
        let rest = &self.bucket(call, cursor)[cursor.position as usize..];
        let skipped = rest
            .iter()
            .position(|&id| self.may_match(self.rules.code(self.rules.clause(id).head), call))?;
        Some(Cursor {
            position: cursor.position + skipped as u32,
            ..cursor
        })
    }

    /// Compares the outermost part of each argument.
    #[inline]
    pub(super) fn may_match(&self, head: &[Instruction], call: Term) -> bool {
        let store = &self.store;
        patterns(store, head)
            .zip(store.arguments(call))
            .all(|(pattern, &argument)| {
                let argument = store.resolve(argument);
                match pattern {
                    Instruction::Slot(_) => true,
                    _ if argument.is_variable() => true,
                    Instruction::Constant(term) if argument.is_interned() => term == argument,
                    Instruction::Constant(term) => store.functor(term) == store.functor(argument),
                    Instruction::Structure { functor, .. } => {
                        store.functor(argument) == Some(functor)
                    }
                }
            })
    }
}
