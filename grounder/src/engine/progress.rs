//! Keeps track of the statement being grounded, for the status line, errors and the profile.

use super::Engine;
use crate::RuleProfile;
use crate::rule::{Origin, OriginId};
use crate::source::Span;
use std::time::{Duration, Instant};

/// The status line is renewed after about this many steps of joins.
const STATUS_INTERVAL: f64 = 20_000.0;

/// The statements, and what each has cost.
#[derive(Debug, Default)]
pub struct Progress {
    pub origins: Vec<Origin>,
    current: Option<OriginId>,
    /// The time and the count of instances when it became current, if there is a profile.
    since: Option<(Instant, u64)>,
    costs: Vec<(Duration, u64)>,
    announced: Option<OriginId>,
    unannounced_work: f64,
}

impl Progress {
    /// The state before any statement.
    pub fn new(profile: bool) -> Self {
        Self {
            since: profile.then(|| (Instant::now(), 0)),
            unannounced_work: STATUS_INTERVAL,
            ..Self::default()
        }
    }
}

impl Engine {
    /// Charges the work from now on to a statement.
    #[inline]
    pub fn enter(&mut self, origin: Option<OriginId>) {
        let progress = &mut self.progress;
        if let Some((time, instances)) = &mut progress.since {
            let now = Instant::now();
            progress
                .costs
                .resize(progress.origins.len(), Default::default());
            if let Some(OriginId(current)) = progress.current {
                progress.costs[current as usize].0 += now - *time;
                progress.costs[current as usize].1 += self.instances - *instances;
            }
            (*time, *instances) = (now, self.instances);
        }
        progress.current = origin;
    }

    /// The place of the statement being grounded.
    pub fn current_span(&self) -> Option<Span> {
        self.progress.origins[self.progress.current?.0 as usize].span
    }

    /// Tells the control of the current statement, unless the work to come is too small to see.
    #[inline]
    pub fn announce(&mut self, work: f64) {
        self.progress.unannounced_work += work + 100.0;
        if self.progress.unannounced_work >= STATUS_INTERVAL
            && self.progress.announced != self.progress.current
            && let Some(span) = self.current_span()
        {
            (self.progress.unannounced_work, self.progress.announced) =
                (0.0, self.progress.current);
            let (file, line) = (self.texts.name(span.file), self.texts.line(span));
            self.control.set_status(format!(
                "grounding {file}:{line}: {}",
                self.texts.excerpt(span)
            ));
        }
    }

    /// What each statement has cost, slowest first. It is empty unless it was asked for.
    pub fn profile(&mut self) -> Vec<RuleProfile> {
        self.enter(None);
        let costs = self.progress.origins.iter().zip(&self.progress.costs);
        let costs: Vec<_> = costs
            .filter_map(|(origin, cost)| Some((origin.span?, *cost)))
            .collect();
        let line = |parts: &[(Span, (Duration, u64))]| RuleProfile {
            file: self.texts.name(parts[0].0.file).to_owned(),
            line: self.texts.line(parts[0].0),
            text: self.texts.excerpt(parts[0].0),
            time: parts.iter().map(|(_, cost)| cost.0).sum(),
            instances: parts.iter().map(|(_, cost)| cost.1).sum(),
        };
        let mut profile: Vec<_> = costs.chunk_by(|a, b| a.0 == b.0).map(line).collect();
        profile.sort_by_key(|rule| std::cmp::Reverse(rule.time));
        profile
    }
}
