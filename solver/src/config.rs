//! What to search for, and how.

use cardinal_formats::Control;

/// What each reported model stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Itself.
    #[default]
    Models,
    /// A step towards what is shown in some model.
    Brave,
    /// A step towards what is shown in every model.
    Cautious,
}

/// What to do about minimize statements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptMode {
    /// Report better and better models, until one is proven optimal.
    #[default]
    Optimum,
    /// Find the optimum, then report every model that has it.
    AllOptima,
    /// Solve as if there were none.
    Ignore,
}

/// How to look for an optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptStrategy {
    /// Work from both ends, favouring the one that makes progress.
    #[default]
    Auto,
    /// Ask for a better model until there is none.
    BranchAndBound,
    /// Raise a lower bound by unsatisfiable cores.
    CoreGuided,
}

/// How much will be asked of a solver. The less, the more it may simplify.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reuse {
    /// One model, one optimum or one set of consequences.
    OneModel,
    /// Any number of models, in one search.
    #[default]
    Enumerate,
    /// Any number of searches, each under its own assumptions.
    Incremental,
}

macro_rules! techniques {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A technique that can be switched off, to measure what it gains.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Technique {
            $($(#[$doc])* $variant,)*
        }

        impl Technique {
            /// Every technique.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

techniques! {
    /// Merging equivalent literals.
    Equivalence = "equivalence",
    /// Bounded variable elimination and subsumption.
    Elimination = "elimination",
    /// Shortening learnt clauses by propagation.
    Vivification = "vivification",
    /// Alternating between focused and stable search; without it the search stays focused.
    StableMode = "stable-mode",
    /// Steering stable search towards the longest assignment without a conflict.
    TargetPhases = "target-phases",
    /// Local search for unfounded sets in components with a head cycle.
    MinimalityWalk = "minimality-walk",
    /// Local search for a first candidate model of a program with a head cycle.
    Scout = "scout",
    /// Restating groups of costs of which at most one can be avoided.
    ExclusiveCosts = "exclusive-costs",
    /// Seeking cores among the heaviest costs first.
    Stratification = "stratification",
    /// Ruling out costs that exceed the gap between the bounds.
    Hardening = "hardening",
    /// Deciding variables as in the best model so far.
    ModelPhases = "model-phases",
    /// Giving partial sums literals of their own when optimisation stalls.
    Unfolding = "unfolding",
    /// Searching near the best model, with most of it fixed.
    Neighbourhoods = "neighbourhoods",
    /// Recovering at-most-one constraints from binary clauses, for the methods that count.
    Cliques = "cliques",
    /// Branch and bound on the linear relaxation, with exact certificates.
    Relaxation = "relaxation",
    /// A second search that learns inequalities instead of clauses.
    CuttingPlanes = "cutting-planes",
    /// Local search for a first model.
    Walk = "walk",
    /// Ordering interchangeable values, when one model is enough.
    Symmetry = "symmetry",
    /// Caching the counts of components.
    CountCache = "count-cache",
    /// Running enumeration beside a count, in case it finishes first.
    CountRace = "count-race",
    /// Counting one of several interchangeable values for them all.
    CountSymmetry = "count-symmetry",
    /// Counting along a tree decomposition; without it, in the order the program is written.
    TreeDecomposition = "tree-decomposition",
    /// Counting small parts on bit masks.
    BitParallel = "bit-parallel",
}

/// A set of techniques.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Techniques(u32);

impl Techniques {
    /// Adds one.
    pub fn insert(&mut self, technique: Technique) {
        self.0 |= 1 << technique as u32;
    }

    /// Whether it is in the set.
    pub fn contains(self, technique: Technique) -> bool {
        self.0 & 1 << technique as u32 != 0
    }
}

impl FromIterator<Technique> for Techniques {
    fn from_iter<I: IntoIterator<Item = Technique>>(techniques: I) -> Self {
        let mut set = Self::default();
        techniques.into_iter().for_each(|one| set.insert(one));
        set
    }
}

/// The settings of a solver.
#[derive(Clone, Debug, Default)]
pub struct Config {
    /// Varies the search; equal seeds give equal runs on one thread.
    pub seed: u64,
    /// How many differently configured searches run at once; 0 means 1. With a propagator, 1.
    pub threads: usize,
    /// Before each decision, try both values of this many of the best candidates.
    pub lookahead: Option<u32>,
    /// Follow the program's `#heuristic` statements.
    pub domain_heuristic: bool,
    /// Models, or consequences.
    pub mode: Mode,
    /// Report one model for each assignment to the projected atoms.
    pub project: bool,
    /// What to do about minimize statements.
    pub opt_mode: OptMode,
    /// How to look for an optimum.
    pub opt_strategy: OptStrategy,
    /// How much will be asked.
    pub reuse: Reuse,
    /// Techniques not to use.
    pub disabled: Techniques,
    /// Stops the work, and receives its progress.
    pub control: Control,
}

impl Config {
    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.disabled.contains(technique)
    }
}
