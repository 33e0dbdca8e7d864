//! The parameters of one search.

use crate::{Config, Technique, Techniques};

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    pub seed: u64,
    /// Which of the two modes to use; at least one.
    pub focused: bool,
    pub stable: bool,
    /// Order variables by activity in focused mode too, instead of by recency.
    pub focused_by_activity: bool,
    /// How fast activities fade in stable mode.
    pub decay: f64,
    /// The fewest conflicts between two stable restarts.
    pub luby_unit: u64,
    pub target_phases: bool,
    pub disabled: Techniques,
    pub lookahead: usize,
}

impl Tuning {
    /// The parameters of one of a solver's threads: four characters, each with a seed of its own.
    pub fn new(config: &Config, thread: usize) -> Self {
        let default = Self {
            seed: config.seed.wrapping_add(thread as u64),
            focused: true,
            stable: config.uses(Technique::StableMode),
            focused_by_activity: config.domain_heuristic,
            decay: 0.95,
            luby_unit: 512,
            target_phases: config.uses(Technique::TargetPhases),
            disabled: config.disabled,
            lookahead: config.lookahead.unwrap_or(0) as usize,
        };
        match thread % 4 {
            0 => default,
            1 => Self {
                focused: !default.stable,
                decay: 0.92,
                luby_unit: 64,
                target_phases: false,
                ..default
            },
            2 => Self {
                stable: false,
                focused_by_activity: true,
                ..default
            },
            _ => Self {
                focused: !default.stable,
                decay: 0.98,
                ..default
            },
        }
    }
}
