//! Counting the models of a theory, and drawing them uniformly.

use crate::shown::{Selection, Shown};
use crate::theory::Ground;
use crate::{Error, Model, Theory};
use cardinal_formats::{Control, Literal, StopReason};
use cardinal_solver::{Config, OptMode, Sampler};
use std::fmt;
use std::sync::Arc;

/// Which models to count, or to sample from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CountOptions {
    /// Only the models in which each of these atoms has the given truth value. Atoms are spelled
    /// as models print them; one that the theory does not have is false.
    pub assumptions: Vec<(String, bool)>,
    /// One for each assignment to the projected, or else the shown, atoms.
    pub project: bool,
    /// Every model, instead of the optimal ones, if there are minimize statements.
    pub ignore_costs: bool,
    /// Stop counting at this many. Sampling needs the whole count, and refuses a limit.
    pub limit: Option<u64>,
    /// The budget for cached counts, in bytes; 1 GiB by default.
    pub memory: Option<usize>,
    /// Equal seeds give equal samples.
    pub seed: u64,
    /// Lets another thread stop the work.
    pub control: Control,
}

impl CountOptions {
    fn resolve(self, ground: &Ground) -> (Config, cardinal_solver::CountOptions) {
        // No atom has this number, so it is false.
        let absent = cardinal_formats::Atom::new(ground.program.max_atom() + 1);
        let literal = |(name, value): &(String, bool)| -> Literal {
            let holds = match ground.condition_of(name) {
                Some(&[atom]) => atom,
                Some(_) => absent.negative(),
                None => absent.positive(),
            };
            if *value { holds } else { !holds }
        };
        let defaults = cardinal_solver::CountOptions::default();
        let options = cardinal_solver::CountOptions {
            limit: self.limit.map(Into::into),
            memory: self.memory.unwrap_or(defaults.memory),
            assumptions: self.assumptions.iter().map(literal).collect(),
        };
        let config = Config {
            seed: self.seed,
            project: self.project,
            opt_mode: match self.ignore_costs {
                true => OptMode::Ignore,
                false => OptMode::AllOptima,
            },
            control: self.control,
            ..Config::default()
        };
        (config, options)
    }
}

/// A number of models, of any size. It displays in decimal.
#[derive(Clone, Debug)]
pub struct Count(cardinal_solver::Count);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0.models).ok()
    }

    /// The number in base 256, least significant byte first, for a big integer of your choice.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.models.to_le_bytes().into()
    }

    /// Otherwise it is a lower bound: the limit was reached, or the count was stopped.
    pub fn is_exact(&self) -> bool {
        self.0.exact
    }

    /// Why the count was stopped, if it was.
    pub fn stopped(&self) -> Option<StopReason> {
        self.0.stopped
    }

    /// The costs of the optimal models, highest priority first; empty if all models count.
    pub fn costs(&self) -> &[i64] {
        &self.0.costs
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.models.fmt(formatter)
    }
}

impl Theory {
    /// Counts the models, without visiting each. A count that is stopped is a lower bound.
    ///
    /// ```
    /// let theory = cardinal::Loader::new().text("half.lp", "{ a(1..100) } = 50.").load()?;
    /// let count = theory.count(Default::default())?;
    /// assert_eq!(count.to_string(), "100891344545564193334812497256");
    /// # Ok::<(), cardinal::Error>(())
    /// ```
    pub fn count(&self, options: CountOptions) -> Result<Count, Error> {
        let (config, options) = options.resolve(&self.ground);
        Ok(Count(cardinal_solver::count(
            &self.ground.program,
            &config,
            &options,
        )?))
    }

    /// Counts the models, and prepares to draw them: independently, and each equally likely.
    ///
    /// ```
    /// let theory = cardinal::Loader::new().text("half.lp", "{ a(1..100) } = 50.").load()?;
    /// for model in theory.sample(Default::default())?.take(3) {
    ///     assert_eq!(model?.atoms().len(), 50);
    /// }
    /// # Ok::<(), cardinal::Error>(())
    /// ```
    pub fn sample(&self, options: CountOptions) -> Result<Samples, Error> {
        let (config, options) = options.resolve(&self.ground);
        let sampler = Sampler::new(&self.ground.program, &config, &options)?;
        if let Some(reason) = sampler.count().stopped {
            return Err(Error::Stopped(reason, None));
        }
        Ok(Samples {
            ground: self.ground.clone(),
            sampler,
            shown: Shown::new(Selection::Shown, self.ground.format),
            control: config.control,
            ended: false,
        })
    }
}

/// Yields random models without end, or none if there are none. An error ends the iteration.
pub struct Samples {
    ground: Arc<Ground>,
    sampler: Sampler,
    shown: Shown,
    control: Control,
    ended: bool,
}

impl Samples {
    /// How many models there are to draw from.
    pub fn population(&self) -> Count {
        Count(self.sampler.count().clone())
    }
}

impl Iterator for Samples {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        if !self.sampler.draw() {
            self.ended = true;
            return Some(Err(Error::Stopped(self.control.stopped()?, None)));
        }
        let (outputs, sampler) = (self.ground.program.outputs(), &self.sampler);
        let positions = self.shown.of_model(outputs, |one| sampler.is_true(one));
        let costs = &sampler.count().costs;
        Some(Ok(Model::new(outputs, positions, costs, !costs.is_empty())))
    }
}
