//! Counters of the work that a search has done.

/// What a search has done so far, summed over its threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Variables that the search works on, after simplification.
    pub variables: u64,
    /// Clauses, after simplification.
    pub clauses: u64,
    /// Cardinality and weight constraints, each kept whole.
    pub sums: u64,
    /// Atoms on positive cycles; 0 for a tight program.
    pub loop_atoms: u64,
    /// Variables that simplification fixed, merged or eliminated.
    pub removed_variables: u64,
    /// Clauses that put interchangeable values in order.
    pub symmetry_clauses: u64,
    /// Decisions.
    pub choices: u64,
    /// Decisions on the truth of a cardinality atom or a weighted body.
    pub cardinality_choices: u64,
    /// Variables that lookahead tried.
    pub lookaheads: u64,
    /// Conflicts.
    pub conflicts: u64,
    /// Restarts.
    pub restarts: u64,
    /// Literals propagated.
    pub propagations: u64,
    /// Literals in all learnt clauses.
    pub learnt_literals: u64,
    /// Learnt clauses that vivification shortened.
    pub vivified: u64,
    /// Unfounded sets that source pointers found.
    pub unfounded_sets: u64,
    /// Minimality checks of components with a head cycle.
    pub minimality_checks: u64,
    /// Pivots of the simplex method.
    pub pivots: u64,
    /// Branchings on the linear relaxation.
    pub relaxation_branches: u64,
    /// Conflicts that were analysed by cutting planes.
    pub cutting_planes: u64,
    /// Moves of the local search.
    pub walk_moves: u64,
}

impl Statistics {
    /// Adds the work of another search; sizes stay.
    pub(crate) fn add_work(&mut self, other: Self) {
        self.choices += other.choices;
        self.cardinality_choices += other.cardinality_choices;
        self.lookaheads += other.lookaheads;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
        self.propagations += other.propagations;
        self.learnt_literals += other.learnt_literals;
        self.vivified += other.vivified;
        self.unfounded_sets += other.unfounded_sets;
        self.minimality_checks += other.minimality_checks;
        self.pivots += other.pivots;
        self.relaxation_branches += other.relaxation_branches;
        self.cutting_planes += other.cutting_planes;
        self.walk_moves += other.walk_moves;
    }
}
