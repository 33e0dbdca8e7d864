//! Why a program has no model.
//!
//! The source is grounded with a literal for each instance of each constraint, and a minimal set
//! of them that cannot hold together is found by solving under assumptions. If the rules have no
//! model even without any, the same search runs over the odd loops.

mod explanation;
mod shrink;

pub use cardinal_grounder::Place;
pub use explanation::{Constraint, Explanation, OddLoop};

use crate::loader::Opened;
use crate::{Error, Loader};
use cardinal_formats::{
    Atom, Body, Control, Diagnostic, Head, Literal, OutputKind, Program, Sink, Statement, signature,
};
use cardinal_grounder::{Derivation, LabelledConstraint, Options, Report, Source};
use hashbrown::{HashMap, HashSet};
use shrink::{Shrunk, shrink};

impl Loader {
    /// Finds out why the sources have no model; `None` if they have one.
    ///
    /// If the [`Control`] stops it once it knows that there is none, the explanation is the
    /// smallest so far, and not marked as minimal.
    ///
    /// ```
    /// let source = "{ a; b }.\n:- not a.\n:- b.\n:- a, not b.";
    /// let why = cardinal::Loader::new().text("t.lp", source).explain()?.unwrap();
    /// let lines: Vec<_> = why.constraints.iter().map(|one| one.place.line).collect();
    /// assert_eq!(lines, [2, 3, 4]);
    /// # Ok::<(), cardinal::Error>(())
    /// ```
    pub fn explain(self) -> Result<Option<Explanation>, Error> {
        match self.open()? {
            Opened::Source(sources, options) => explain(sources, options, false),
            Opened::Ground(input) => Err(needs_source().in_file(input.name()).into()),
        }
    }
}

pub(crate) fn needs_source() -> Diagnostic {
    Diagnostic::error("an explanation needs PS+ or ASP source, and this program is already ground")
}

/// `is_refuted` says that the caller already knows that there is no model.
pub(crate) fn explain(
    sources: Vec<Source>,
    mut options: Options,
    is_refuted: bool,
) -> Result<Option<Explanation>, Error> {
    (options.label, options.hidden_names) = (true, true);
    let control = options.control.clone();
    let mut report = Report::default();
    let mut program = Opened::Source(sources, options)
        .into_ground(&mut report)?
        .program;
    let labels = report.labels;
    let instances: Vec<(&LabelledConstraint, _)> = (labels.constraints.iter())
        .flat_map(|constraint| {
            constraint
                .instances
                .iter()
                .map(move |one| (constraint, one))
        })
        .collect();
    let blamed = match instances.iter().position(|(_, one)| one.violated.is_none()) {
        // The rules might have no model either, but this constraint is at fault whatever they do.
        Some(always) => Shrunk::minimal(vec![always]),
        None => {
            let holds = instances.iter().filter_map(|(_, one)| Some(!one.violated?));
            match shrink(&program, &holds.collect::<Vec<_>>(), is_refuted, &control)? {
                Some(blamed) => blamed,
                None => return Ok(None),
            }
        }
    };
    let constraint = |&at: &usize| {
        let (constraint, instance) = instances[at];
        let values = instance.values.iter().map(|value| value.to_string());
        Constraint {
            place: constraint.place.clone(),
            values: constraint.variables.iter().cloned().zip(values).collect(),
        }
    };
    let mut explanation = Explanation {
        constraints: blamed.positions.iter().map(constraint).collect(),
        odd_loops: Vec::new(),
        is_minimal: blamed.is_minimal,
    };
    if explanation.constraints.is_empty() {
        blame_odd_loops(
            &mut program,
            &labels.derivations,
            &control,
            &mut explanation,
        )?;
    }
    Ok(Some(explanation))
}

/// Gives each odd loop a switch that frees its atoms, and finds those that must not all stay off.
fn blame_odd_loops(
    program: &mut Program,
    derivations: &[Derivation],
    control: &Control,
    explanation: &mut Explanation,
) -> Result<(), Error> {
    let named = program
        .outputs()
        .iter()
        .filter_map(|output| match *output.condition {
            [literal] if output.kind != OutputKind::ShownTerm => {
                Some((literal.atom(), output.text.to_owned()))
            }
            _ => None,
        });
    let names: HashMap<Atom, String> = named.collect();
    let loops = cardinal_solver::odd_loops(program, |atom| names.contains_key(&atom));
    let mut off = Vec::new();
    for odd in &loops {
        let switch = Atom::new(program.max_atom() + 1);
        program.add(Statement::Free(&[switch]))?;
        let (head, body) = (Head::Choice(&odd.atoms), Body::All(&[switch.positive()]));
        program.add(Statement::Rule { head, body })?;
        off.push(switch.negative());
    }
    if let Some(blamed) = shrink(program, &off, true, control)? {
        let describe = |&at: &usize| describe_loop(&loops[at].cycle, &names, derivations);
        explanation.odd_loops = blamed.positions.iter().map(describe).collect();
        explanation.is_minimal = blamed.is_minimal;
    }
    Ok(())
}

/// Words a cycle in named atoms; the negations of the auxiliary ones between them add up.
fn describe_loop(
    cycle: &[Literal],
    names: &HashMap<Atom, String>,
    derivations: &[Derivation],
) -> OddLoop {
    let (mut steps, mut is_negated) = (Vec::new(), false);
    for literal in cycle[1..].iter().chain(&cycle[..1]) {
        is_negated ^= !literal.is_positive();
        if let Some(name) = names.get(&literal.atom()) {
            steps.push((name.clone(), std::mem::take(&mut is_negated)));
        }
    }
    let predicate =
        |(name, _): &(String, bool)| signature(name).map(|(name, arity)| format!("{name}/{arity}"));
    let predicates: HashSet<String> = steps.iter().filter_map(predicate).collect();
    let takes_part = |rule: &&Derivation| {
        let may_lead_back =
            |one: &Option<String>| one.as_ref().is_none_or(|p| predicates.contains(p));
        rule.heads.iter().any(|head| predicates.contains(head))
            && rule.body.iter().any(may_lead_back)
    };
    let rules = derivations.iter().filter(takes_part);
    let mut rules: Vec<Place> = rules.map(|rule| rule.place.clone()).collect();
    rules.dedup();
    OddLoop {
        cycle: steps,
        rules,
    }
}
