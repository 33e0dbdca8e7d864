//! Every statement that is not a rule.

use super::Needs;
use super::builder::Builder;
use crate::SolveError;
use crate::literal::{Lit, Term, normalise_terms};
use crate::theory::{Advice, Edge, Objective};
use cardinal_formats::{Atom, OutputKind, Outputs, Statement};
use hashbrown::HashMap;
use std::collections::BTreeMap;

/// The projection, and the shown texts.
type Visible = (Vec<Lit>, Vec<(u32, Lit)>);

#[derive(Default)]
pub(super) struct Directives {
    costs: BTreeMap<i64, Vec<Term>>,
    projected: Option<Vec<Atom>>,
    nodes: HashMap<u32, u32>,
}

impl Directives {
    pub fn add(
        &mut self,
        statement: Statement<'_>,
        needs: Needs,
        builder: &mut Builder,
    ) -> Result<(), SolveError> {
        match statement {
            Statement::Clause(literals) => builder.add_literals(literals, true),
            Statement::Cardinality {
                atom,
                lower,
                upper,
                literals,
            } => {
                let lits: Vec<Lit> = literals.iter().map(|&l| builder.lit(l)).collect();
                builder.cardinality(Some(builder.atoms[atom.index()]), (lower, upper), &lits)?;
            }
            Statement::Minimize { priority, terms } => {
                let level = self.costs.entry(priority).or_default();
                level.extend(builder.terms(terms));
            }
            Statement::Assume(literals) => {
                for &literal in literals {
                    builder.add_literals(&[literal], true);
                }
            }
            Statement::Project(atoms) => self.projected.get_or_insert_default().extend(atoms),
            Statement::Heuristic {
                atom,
                modifier,
                bias,
                priority,
                condition,
            } if needs.advice => {
                let condition = builder.condition(condition);
                builder.theory.advice.push(Advice {
                    target: builder.atoms[atom.index()],
                    modifier,
                    bias,
                    priority,
                    condition,
                });
            }
            Statement::Edge {
                from,
                to,
                condition,
            } => {
                let [from, to] = [from, to].map(|node| {
                    let next = self.nodes.len() as u32;
                    *self.nodes.entry(node).or_insert(next)
                });
                let lit = builder.condition(condition);
                builder.theory.edges.push(Edge { from, to, lit });
            }
            _ => {}
        }
        Ok(())
    }

    pub fn finish(
        self,
        outputs: &Outputs,
        needs: Needs,
        builder: &mut Builder,
    ) -> Result<Visible, SolveError> {
        for terms in self.costs.into_values().rev() {
            let objective = objective(terms).ok_or(SolveError::Overflow("a priority level"))?;
            builder.theory.objectives.push(objective);
        }
        let wanted = needs.shown || (needs.projection && self.projected.is_none());
        let shown = match wanted {
            true => shown_texts(outputs, builder),
            false => Vec::new(),
        };
        let mut projection: Vec<Lit> = match self.projected {
            _ if !needs.projection => Vec::new(),
            Some(atoms) => atoms.iter().map(|a| builder.atoms[a.index()]).collect(),
            None => shown.iter().map(|&(_, lit)| lit).collect(),
        };
        projection.retain(|lit| lit.var() != Lit::TRUE.var());
        projection.sort_unstable();
        projection.dedup_by_key(|lit| lit.var());
        Ok((projection, shown))
    }
}

fn objective(mut terms: Vec<Term>) -> Option<Objective> {
    let constant = i64::try_from(normalise_terms(&mut terms)?).ok()?;
    constant.checked_add(terms.iter().map(|term| term.weight).sum())?;
    Some(Objective { constant, terms })
}

/// A text that several outputs show is shown when any of their conditions holds.
fn shown_texts(outputs: &Outputs, builder: &mut Builder) -> Vec<(u32, Lit)> {
    let mut texts: HashMap<&str, u32> = HashMap::new();
    let mut ways = Vec::new();
    for (position, output) in outputs.iter().enumerate() {
        if output.kind != OutputKind::HiddenAtom {
            let first = *texts.entry(output.text).or_insert(position as u32);
            ways.push((first, builder.condition(output.condition)));
        }
    }
    ways.sort_unstable();
    let texts = ways.chunk_by(|left, right| left.0 == right.0);
    let literal = |ways: &[(u32, Lit)]| {
        let none: Vec<Lit> = ways.iter().map(|&(_, lit)| !lit).collect();
        (ways[0].0, !builder.conjunction(&none, None))
    };
    texts.map(literal).collect()
}
