//! The parameters of one search.

use crate::{Config, Technique, Techniques};

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    pub seed: u64,
    /// Which of the two modes to use; at least one.
    pub focused: bool,
    pub stable: bool,
    /// Order variables by activity in focused mode too, instead of by recency.
    pub focused_by_activity: bool,
    pub decay: f64,
    pub focused_decay: f64,
    pub first_mode_conflicts: u64,
    /// The fewest conflicts between two focused restarts.
    pub restart_gap: u64,
    pub restart_margin: f64,
    pub luby_unit: u64,
    pub target_phases: bool,
    pub rephase_interval: u64,
    pub reduce_interval: u64,
    /// The share of search work that vivification may add.
    pub vivify_effort: f64,
    pub bump_reasons: bool,
    pub shrink: bool,
    /// Whether bodies are first tried as true.
    pub bodies_true: bool,
    pub disabled: Techniques,
    pub lookahead: usize,
    pub moms: bool,
    pub learn_loops: bool,
    pub save_from: u32,
}

impl Tuning {
    /// The parameters of one of a solver's threads; thread 0 has the defaults.
    pub fn new(config: &Config, thread: usize) -> Self {
        let mut tuning = Self {
            seed: config.seed.wrapping_add(thread as u64),
            focused: knob("FOCUSED", 1.0) > 0.0,
            stable: config.uses(Technique::StableMode),
            focused_by_activity: config.domain_heuristic || knob("FACT", 0.0) > 0.0,
            decay: knob("DECAY", 0.95),
            focused_decay: knob("FDECAY", 0.92),
            first_mode_conflicts: knob("MODE", 1000.0) as u64,
            restart_gap: knob("GAP", 2.0) as u64,
            restart_margin: knob("MARGIN", 1.1),
            luby_unit: knob("LUBY", 512.0) as u64,
            target_phases: config.uses(Technique::TargetPhases),
            rephase_interval: knob("REPHASE", 1000.0) as u64,
            reduce_interval: knob("REDUCE", 500.0) as u64,
            vivify_effort: match config.uses(Technique::Vivification) {
                true => knob("VIVIFY", 0.1),
                false => 0.0,
            },
            bump_reasons: knob("BUMPR", 1.0) > 0.0,
            shrink: knob("SHRINK", 1.0) > 0.0,
            bodies_true: knob("BODY", 1.0) > 0.0,
            disabled: config.disabled,
            lookahead: config.lookahead.unwrap_or(0) as usize,
            moms: knob("MOMS", 1.0) > 0.0,
            learn_loops: knob("LOOPS", 1.0) > 0.0,
            save_from: knob("SAVE", 0.0) as u32,
        };
        if thread % 2 == 1 {
            tuning.focused = false;
            tuning.stable = true;
            tuning.luby_unit = 64;
            tuning.decay = 0.92;
            tuning.target_phases = false;
        }
        tuning
    }
}
