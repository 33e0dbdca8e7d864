//! What a run has found out so far.

use cardinal_formats::StopReason;
use dashu_int::UBig;
use serde_json::Value;
use std::time::Duration;

#[derive(Debug, Default)]
pub struct Summary {
    /// How many models were met, one by one.
    pub enumerated: u64,
    /// The number of models, where a counter gave it. Unless complete, it is a lower bound.
    pub counted: Option<UBig>,
    /// Whether there is nothing more to find.
    pub is_complete: bool,
    pub stopped: Option<StopReason>,
    pub optimisation: Option<Optimisation>,
    pub consequences: Option<Consequences>,
    pub explanation: Option<crate::Explanation>,
    pub statistics: Vec<Statistic>,
    pub times: Times,
}

#[derive(Debug, Default)]
pub struct Optimisation {
    /// Those of the best model, highest priority first; none before the first model.
    pub costs: Option<Vec<i64>>,
    pub lower_bounds: Vec<i64>,
    pub is_proven: bool,
    /// How many optimal models were listed after the optimum was proven.
    pub listed_optima: u64,
    /// Whether the number of models is to be that of the optimal ones.
    pub is_counted: bool,
}

/// The bounds on the number of consequences. The printed atoms are the `least` for brave ones,
/// and the `most` for cautious ones.
#[derive(Clone, Copy, Debug)]
pub struct Consequences {
    pub is_brave: bool,
    pub least: usize,
    pub most: usize,
}

/// A line of `--stats`.
#[derive(Clone, Debug)]
pub struct Statistic {
    pub label: String,
    /// A number, a text, or a list of texts.
    pub value: Value,
}

impl Statistic {
    pub fn new(label: impl Into<String>, value: impl Into<Value>) -> Self {
        let (label, value) = (label.into(), value.into());
        Self { label, value }
    }
}

/// Moments of the run, from its start.
#[derive(Clone, Copy, Debug, Default)]
pub struct Times {
    pub loaded: Option<Duration>,
    pub first_model: Option<Duration>,
    /// Of the models whose time was taken: the printed ones, and those with costs.
    pub last_model: Option<Duration>,
    pub end: Duration,
}

/// How long the parts of a run took, in seconds, as clingo divides it.
pub struct Spans {
    pub total: f64,
    pub solving: f64,
    pub to_first_model: f64,
    pub after_last_model: f64,
    pub cpu: Option<f64>,
}

impl Summary {
    /// Records that nothing more is to be found: the last estimate is exact, the best is optimal.
    pub fn complete(&mut self) {
        self.is_complete = true;
        if let Some(optimisation) = &mut self.optimisation {
            optimisation.is_proven = optimisation.costs.is_some();
        }
        if let Some(bounds) = &mut self.consequences {
            let exact = if bounds.is_brave {
                bounds.least
            } else {
                bounds.most
            };
            (bounds.least, bounds.most) = (exact, exact);
        }
    }

    /// The number to report.
    pub fn models(&self) -> UBig {
        match (&self.counted, &self.optimisation) {
            (Some(count), _) => count.clone(),
            (None, Some(optimisation)) if optimisation.is_counted => {
                optimisation.listed_optima.into()
            }
            _ => self.enumerated.into(),
        }
    }

    pub fn has_model(&self) -> bool {
        self.enumerated > 0 || self.counted.as_ref().is_some_and(|count| !count.is_zero())
    }

    /// The optimisation, with the costs of its best model, once it has one.
    pub fn best(&self) -> Option<(&Optimisation, &[i64])> {
        let optimisation = self.optimisation.as_ref()?;
        Some((optimisation, optimisation.costs.as_ref()?))
    }

    pub fn verdict(&self) -> &'static str {
        match self.best() {
            Some((optimisation, _)) if optimisation.is_proven => "OPTIMUM FOUND",
            _ if self.has_model() => "SATISFIABLE",
            _ if self.is_complete => "UNSATISFIABLE",
            _ => "UNKNOWN",
        }
    }

    /// What clingo's summary calls the reason for a stop.
    pub fn stop_label(&self) -> Option<&'static str> {
        self.stopped.map(|reason| match reason {
            StopReason::TimeLimit => "TIME LIMIT",
            StopReason::MemoryLimit => "MEMORY LIMIT",
            _ => "INTERRUPTED",
        })
    }

    pub fn spans(&self) -> Spans {
        let Times {
            loaded,
            first_model,
            last_model,
            end,
        } = self.times;
        let loaded = loaded.unwrap_or(end);
        let span = |from: Duration, to: Duration| to.saturating_sub(from).as_secs_f64();
        Spans {
            total: end.as_secs_f64(),
            solving: span(loaded, end),
            to_first_model: span(loaded, first_model.unwrap_or(loaded)),
            after_last_model: match self.is_complete {
                true => span(last_model.unwrap_or(loaded), end),
                false => 0.0,
            },
            cpu: crate::command::support::cpu_time().map(|time| time.as_secs_f64()),
        }
    }

    /// The statistics as a JSON object, whose keys are the labels in camel case.
    pub fn statistics_object(&self) -> Value {
        let capitalised = |word: &str| {
            let mut letters = word.chars();
            let first = letters.next().map(|first| first.to_ascii_uppercase());
            first.into_iter().chain(letters).collect::<String>()
        };
        let entries = self.statistics.iter().map(|statistic| {
            let key: String = statistic.label.split([' ', '-']).map(capitalised).collect();
            (key, statistic.value.clone())
        });
        Value::Object(entries.collect())
    }
}

/// A number of any size, as JSON.
pub fn big_number(number: &UBig) -> Value {
    number
        .to_string()
        .parse()
        .map_or(Value::Null, Value::Number)
}

/// Seconds, to the millisecond, as JSON.
pub fn seconds(seconds: f64) -> Value {
    format!("{seconds:.3}")
        .parse()
        .map_or(Value::Null, Value::Number)
}
