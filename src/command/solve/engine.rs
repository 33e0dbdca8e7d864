//! What `solve` asks of anything that produces models.

use super::summary::Statistic;
use cardinal_formats::Literal;
use cardinal_solver::{Event, SolveError, Solver};

/// A source of models. The methods are those of [`Solver`]; an engine that only lists models
/// needs the first two.
pub trait Engine {
    /// Searches up to the next event.
    fn step(&mut self) -> Result<Event, SolveError>;

    /// The value of a literal in the last model.
    fn is_true(&self, literal: Literal) -> bool;

    /// Whether it is already known that no model follows.
    fn is_exhausted(&self) -> bool {
        false
    }

    /// Whether the models have costs.
    fn optimises(&self) -> bool {
        false
    }

    /// The costs of the last model, highest priority first.
    fn costs(&self) -> &[i64] {
        &[]
    }

    /// Whether no model costs less than the last.
    fn is_proven_optimal(&self) -> bool {
        false
    }

    /// What every model is known to cost at least.
    fn lower_bounds(&self) -> &[i64] {
        &[]
    }

    /// The estimate of the consequences, as positions among the outputs.
    fn consequences(&self) -> &[u32] {
        &[]
    }

    /// Counters for `--stats` and the statistics file.
    fn statistics(&self) -> Vec<Statistic> {
        Vec::new()
    }
}

impl Engine for Solver {
    fn step(&mut self) -> Result<Event, SolveError> {
        self.step()
    }

    #[inline]
    fn is_true(&self, literal: Literal) -> bool {
        self.is_true(literal)
    }

    fn is_exhausted(&self) -> bool {
        self.is_exhausted()
    }

    fn optimises(&self) -> bool {
        self.optimises()
    }

    fn costs(&self) -> &[i64] {
        self.costs()
    }

    fn is_proven_optimal(&self) -> bool {
        self.is_proven_optimal()
    }

    fn lower_bounds(&self) -> &[i64] {
        self.lower_bounds()
    }

    fn consequences(&self) -> &[u32] {
        self.consequences()
    }

    fn statistics(&self) -> Vec<Statistic> {
        let counters = self.statistics();
        let rows = [
            ("Variables", counters.variables),
            ("Removed variables", counters.removed_variables),
            ("Clauses", counters.clauses),
            ("Sum constraints", counters.sums),
            ("Loop atoms", counters.loop_atoms),
            ("Choices", counters.choices),
            ("Cardinality choices", counters.cardinality_choices),
            ("Lookaheads", counters.lookaheads),
            ("Conflicts", counters.conflicts),
            ("Restarts", counters.restarts),
            ("Propagations", counters.propagations),
            ("Learnt literals", counters.learnt_literals),
            ("Vivified clauses", counters.vivified),
            ("Unfounded sets", counters.unfounded_sets),
            ("Minimality checks", counters.minimality_checks),
            ("Symmetry clauses", counters.symmetry_clauses),
            ("Simplex pivots", counters.pivots),
            ("Relaxation branches", counters.relaxation_branches),
            ("Cutting planes", counters.cutting_planes),
            ("Walk moves", counters.walk_moves),
        ];
        rows.map(|(label, value)| Statistic::new(label, value))
            .into()
    }
}
