//! Uniform samples: each part draws a rank below its count, and finds the model that has it.

use super::counter::Counted;
use super::plan::{Plan, lit_of, prepare};
use super::problem::{Problem, complete, holds};
use super::referee::Enumerator;
use super::{Count, CountOptions, count_parts};
use crate::engine::Status;
use crate::literal::Var;
use crate::random::Random;
use crate::{Config, SolveError};
use cardinal_formats::{Literal, Program};
use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// A part that only enumeration could count is enumerated again for each batch of samples.
const FIRST_BATCH: usize = 256;
const MOST_BATCH_VALUES: usize = 1 << 26;
/// A part with fewer variables cannot fill a cache.
const FEWEST_HUNGRY_VARIABLES: usize = 24;

struct Source {
    counted: Counted,
    /// Models drawn ahead, by variable, and how many the last batch had.
    drawn: Vec<Vec<bool>>,
    batch: usize,
}

/// Draws the models that [`count`](super::count) counts, independently and each equally likely.
/// Equal seeds give equal samples.
pub struct Sampler {
    count: Count,
    /// `None` unless there are models to draw.
    plan: Option<Plan>,
    sources: Vec<Source>,
    config: Config,
    random: Random,
    /// The last sample, by variable.
    values: Vec<bool>,
}

impl Sampler {
    /// Counts the models, and keeps what it takes to draw them.
    pub fn new(
        program: &Program,
        config: &Config,
        options: &CountOptions,
    ) -> Result<Self, SolveError> {
        if options.limit.is_some() {
            let cause = "uniform samples need the whole count, so it cannot have a limit";
            return Err(SolveError::Unsupported(cause.to_owned()));
        }
        let mut prospect = prepare(program, config, &options.assumptions, 0)?;
        let parts = prospect.plan.iter().flat_map(|plan| &plan.parts);
        let hungry = parts.filter(|(part, _)| part.origins.len() >= FEWEST_HUNGRY_VARIABLES);
        let options = CountOptions {
            memory: options.memory / hungry.count().max(1),
            ..CountOptions::default()
        };
        let mut sources = Vec::new();
        let count = count_parts(&mut prospect, config, &options, |counted| {
            sources.push(Source {
                counted,
                drawn: Vec::new(),
                batch: 0,
            });
        });
        Ok(Self {
            plan: (prospect.plan).filter(|_| count.exact && !count.models.is_zero()),
            count,
            sources,
            config: config.clone(),
            random: Random::new(config.seed),
            values: Vec::new(),
        })
    }

    /// How many models there are to draw from.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// Draws a model. False if there is none, or if the control stops this or has stopped the
    /// count. Under projection, each projection is equally likely, and comes with some model.
    pub fn draw(&mut self) -> bool {
        let Some(plan) = &self.plan else {
            return false;
        };
        self.values.resize(plan.variables, false);
        for var in &plan.free {
            self.values[var.index()] = self.random.below(2) == 1;
        }
        for source in &mut self.sources {
            let Some(values) = source.draw(&mut self.random, &self.config) else {
                return false;
            };
            for (origin, &value) in source.counted.part.origins.iter().zip(&values[1..]) {
                self.values[origin.index()] = value;
            }
        }
        complete(&plan.definitions, &mut self.values);
        self.config.control.stopped().is_none()
    }

    /// Whether a literal is true in the model just drawn. Before the first, none is.
    pub fn is_true(&self, literal: Literal) -> bool {
        let plan = self.plan.as_ref().filter(|_| !self.values.is_empty());
        plan.is_some_and(|plan| holds(&self.values, lit_of(&plan.atoms, literal)))
    }
}

impl Source {
    /// A model of the part, by variable. `None` if the control asks to stop.
    fn draw(&mut self, random: &mut Random, config: &Config) -> Option<Vec<bool>> {
        if self.counted.counter.is_some() {
            return (self.counted).model(below(&self.counted.count, random), config);
        }
        let (problem, count) = (&self.counted.part.problem, &self.counted.count);
        let variables = problem.theory.variables();
        if self.drawn.is_empty() {
            self.batch = (16 * self.batch).max(FIRST_BATCH);
            self.batch = self.batch.min(MOST_BATCH_VALUES / (variables + 32) + 1);
            let ranks = (0..self.batch).map(|_| u64::try_from(below(count, random)).ok());
            self.drawn = enumerate_ranks(problem, &ranks.collect::<Option<Vec<_>>>()?, config)?;
        }
        self.drawn.pop()
    }
}

/// The models that enumeration finds at these positions.
fn enumerate_ranks(problem: &Problem, ranks: &[u64], config: &Config) -> Option<Vec<Vec<bool>>> {
    let mut enumerator = Enumerator::new(&problem.theory, problem.projection(), config);
    let mut order: Vec<usize> = (0..ranks.len()).collect();
    order.sort_by_key(|&position| ranks[position]);
    let mut models = vec![Vec::new(); ranks.len()];
    for position in order {
        (enumerator.advance(ranks[position] + 1, u64::MAX) == Status::Model).then_some(())?;
        let value = |var| enumerator.engine.trail().is_true(Var::new(var).positive());
        models[position] = (0..problem.theory.variables()).map(value).collect();
    }
    Some(models)
}

/// A number in `0..bound`, each exactly as likely, by rejection.
fn below(bound: &UBig, random: &mut Random) -> UBig {
    let bits = bound.bit_len();
    loop {
        let words = (0..bits.div_ceil(64)).flat_map(|_| random.next().to_le_bytes());
        let mut number = UBig::from_le_bytes(&words.collect::<Vec<u8>>());
        number.clear_high_bits(bits);
        if number < *bound {
            return number;
        }
    }
}
