//! Guesses, from a sample of its relation, how many rows match an atom and how varied they are.

use crate::rule::Atom;
use crate::store::{Match, Predicate, Shape, Store, Symbol};
use crate::term::{Term, Variable};
use hashbrown::HashMap;

const SAMPLE_SIZE: u32 = 400;

/// What a join can expect of one atom.
#[derive(Clone, Debug, Default)]
pub struct Estimate {
    pub rows: f64,
    /// How many values each variable takes.
    pub distinct: Vec<(Variable, f64)>,
}

#[derive(Debug)]
struct Sampled {
    /// The size of the relation at the time.
    size: u32,
    rows: f64,
    distinct: Vec<f64>,
}

/// The samples taken so far, by pattern.
#[derive(Debug, Default)]
pub struct Statistics(HashMap<(Predicate, Vec<Shape>, Vec<Symbol>), Sampled>);

#[derive(Default)]
struct Pattern {
    shape: Vec<Shape>,
    constants: Vec<Symbol>,
    variables: Vec<Variable>,
}

impl Pattern {
    fn add(&mut self, terms: &[Term]) {
        for term in terms {
            match term {
                Term::Value(value) => {
                    self.shape.push(Shape::Key);
                    self.constants.push(*value);
                }
                Term::Variable(variable) => {
                    self.shape.push(Shape::Wanted);
                    self.variables.push(*variable);
                }
                Term::Function(functor, arguments) => {
                    self.shape
                        .push(Shape::Function(*functor, arguments.len() as u32));
                    self.add(arguments);
                }
                _ => self.shape.push(Shape::Ignored),
            }
        }
    }
}

/// Whether a relation has outgrown what was planned for its earlier size.
pub fn has_outgrown(earlier: u32, now: u32) -> bool {
    now / 2 > earlier + 8
}

impl Statistics {
    /// The estimate for a positive atom.
    pub fn estimate(&mut self, atom: &Atom, store: &Store) -> Estimate {
        let mut pattern = Pattern::default();
        pattern.add(&atom.arguments);
        let size = store.relation(atom.predicate).len();
        let key = (
            atom.predicate,
            pattern.shape.clone(),
            pattern.constants.clone(),
        );
        let take = || sample(atom.predicate, &pattern, store);
        let sampled = self.0.entry(key).or_insert_with(take);
        if sampled.size < size && (sampled.size < SAMPLE_SIZE || sampled.size < size - size / 4) {
            *sampled = take();
        }
        Estimate {
            rows: sampled.rows,
            distinct: (pattern
                .variables
                .iter()
                .copied()
                .zip(sampled.distinct.iter().copied()))
            .collect(),
        }
    }
}

fn sample(predicate: Predicate, pattern: &Pattern, store: &Store) -> Sampled {
    let relation = store.relation(predicate);
    let size = relation.len();
    let draws = size.min(SAMPLE_SIZE);
    let mut columns = vec![Vec::new(); pattern.variables.len()];
    let (mut found, mut matches) = (Match::default(), 0_u32);
    let mut random = 1_u64;
    for draw in 0..draws {
        // A stride would keep step with the loops that made the rows.
        random = random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        let row = if draws == size {
            draw
        } else {
            (((random >> 32) * u64::from(size)) >> 32) as u32
        };
        if found.read(&pattern.shape, row, relation.row(row), &store.symbols)
            && found.key == pattern.constants
        {
            matches += 1;
            for (column, value) in columns.iter_mut().zip(&found.entry[1..]) {
                column.push(value.0);
            }
        }
    }
    let rows = f64::from(matches).max(0.5) * f64::from(size.max(1)) / f64::from(draws.max(1));
    let distinct = columns
        .into_iter()
        .map(|column| count_values(column, draws == size).min(rows).max(1.0));
    Sampled {
        size,
        rows,
        distinct: distinct.collect(),
    }
}

/// Adds the values that a sample has likely missed, by Chao's estimator (1984).
fn count_values(mut column: Vec<u32>, is_whole: bool) -> f64 {
    column.sort_unstable();
    let (mut seen, mut once, mut twice) = (0.0, 0.0, 0.0);
    for run in column.chunk_by(|a, b| a == b) {
        seen += 1.0;
        once += f64::from(run.len() == 1);
        twice += f64::from(run.len() == 2);
    }
    match is_whole {
        true => seen,
        false if once == seen => f64::INFINITY,
        false => seen + once * (once - 1.0) / (2.0 * (twice + 1.0)),
    }
}
