//! An explanation as data, and in words.

use cardinal_grounder::Place;
use std::fmt::{self, Display, Formatter};

/// An explanation that is not minimal can be huge, and lists only this many instances a statement.
const INSTANCES_LISTED: usize = 20;

/// One ground instance of an integrity constraint, of a choice's bounds, or of a PS+ clause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// The statement.
    pub place: Place,
    /// Its global variables, each with the text of its value.
    pub values: Vec<(String, String)>,
}

/// Atoms that depend on their own negation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OddLoop {
    /// Each atom, and whether the one before it depends on it through `not`. The first follows
    /// the last.
    pub cycle: Vec<(String, bool)>,
    /// The rules for these atoms' predicates that can lead back to them.
    pub rules: Vec<Place>,
}

/// Why there is no model. It displays as `solve --explain` prints it.
///
/// Both lists are empty only if neither constraints nor odd loops are at fault: the rules then
/// clash with `#edge` statements, or leave a conditional head without any atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Constraints that cannot hold together, given the facts and the rules, in source order.
    pub constraints: Vec<Constraint>,
    /// If there is no model even without constraints: the loops that cannot all be settled.
    pub odd_loops: Vec<OddLoop>,
    /// Whether leaving out any one of them would allow a model, were the unlisted ones gone too.
    pub is_minimal: bool,
}

fn write_place(place: &Place, out: &mut Formatter<'_>) -> fmt::Result {
    match place.line {
        0 => writeln!(out, "  implied by classical negation: {}", place.text),
        line => writeln!(out, "  {}:{line}: {}", place.file, place.text),
    }
}

impl Explanation {
    fn write_constraints(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.constraints.len() {
            1 => writeln!(out, "No model satisfies this constraint:")?,
            count => writeln!(
                out,
                "No model satisfies these {count} constraints together:"
            )?,
        }
        for instances in self
            .constraints
            .chunk_by(|left, right| left.place == right.place)
        {
            write_place(&instances[0].place, out)?;
            let listed = if self.is_minimal {
                usize::MAX
            } else {
                INSTANCES_LISTED
            };
            for instance in instances
                .iter()
                .take(listed)
                .filter(|one| !one.values.is_empty())
            {
                let values = instance
                    .values
                    .iter()
                    .map(|(name, value)| format!("{name}={value}"));
                writeln!(out, "    where {}", values.collect::<Vec<_>>().join(", "))?;
            }
            if instances.len() > listed {
                writeln!(out, "    and {} more", instances.len() - listed)?;
            }
        }
        Ok(())
    }
}

impl Display for OddLoop {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut from = self.cycle.last().map_or("", |(atom, _)| atom);
        for (atom, is_negated) in &self.cycle {
            let sign = if *is_negated { "not " } else { "" };
            writeln!(out, "  {from} depends on {sign}{atom}")?;
            from = atom;
        }
        self.rules
            .iter()
            .try_for_each(|rule| write_place(rule, out))
    }
}

impl Display for Explanation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if !self.constraints.is_empty() {
            self.write_constraints(out)?;
        } else if self.odd_loops.is_empty() {
            writeln!(out, "No constraint and no odd loop is at fault.")?;
            writeln!(
                out,
                "Look at #edge statements, and at conditional heads that can be empty."
            )?;
        } else {
            writeln!(
                out,
                "No constraint is at fault: the rules alone have no model."
            )?;
        }
        for odd_loop in &self.odd_loops {
            writeln!(
                out,
                "The cause is an odd loop, in which an atom depends on its own negation:"
            )?;
            write!(out, "{odd_loop}")?;
        }
        match self.is_minimal {
            true => Ok(()),
            false => writeln!(
                out,
                "This is the smallest set found so far; it may not be minimal."
            ),
        }
    }
}
