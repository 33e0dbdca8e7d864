//! The events before the search: names, watches, frozen and eliminated atoms.

use super::context::known_lit;
use super::{External, Member};
use crate::kernel::Trail;
use crate::lists::Lists;
use crate::literal::Lit;
use crate::numbering::Numbering;
use crate::{Notification, Propagator, PropagatorError};
use cardinal_formats::{Atom, Literal, OutputKind, Outputs};
use std::sync::Arc;

/// Propagators that have said what they need, and wait for simplification to end.
pub(crate) struct Setup {
    propagators: Vec<Box<dyn Propagator>>,
    /// A propagator, and a literal that it watches and has not been told is true.
    watches: Vec<(u32, Literal)>,
    /// The literals to keep; `None` for those of all atoms.
    pub frozen: Option<Vec<Lit>>,
}

fn atoms(numbering: &Numbering) -> impl Iterator<Item = (Atom, Lit)> {
    (1..)
        .map(Atom::new)
        .zip(numbering.atoms[1..].iter().copied())
}

impl Setup {
    /// Introduces the program. Each named fact without an atom is given one in `numbering`.
    pub fn new(
        mut propagators: Vec<Box<dyn Propagator>>,
        outputs: &Outputs,
        numbering: &mut Numbering,
        trail: &Trail,
    ) -> Result<Self, PropagatorError> {
        for output in outputs.iter().filter(|o| o.kind != OutputKind::ShownTerm) {
            let atom = match *output.condition {
                [literal] if literal.is_positive() => literal.atom(),
                [] => {
                    numbering.atoms.push(Lit::TRUE);
                    Atom::new(numbering.atoms.len() as u32 - 1)
                }
                _ => continue,
            };
            (propagators.iter_mut()).try_for_each(|one| one.name(atom, output.text))?;
        }
        let fixed = atoms(numbering).filter_map(|(atom, lit)| match trail.value(lit)? {
            true => Some(atom.positive()),
            false => Some(atom.negative()),
        });
        let fixed: Vec<Literal> = fixed.collect();
        let (mut watches, mut frozen, mut keep_all) = (Vec::new(), Vec::new(), false);
        for (index, propagator) in (0..).zip(&mut propagators) {
            for literal in propagator.watches(numbering.atoms.len() as u32 - 1, &fixed)? {
                let lit = known_lit(numbering, literal)?;
                frozen.push(lit);
                watches.extend((!trail.is_true(lit)).then_some((index, literal)));
            }
            let kept = propagator.frozen()?;
            keep_all |= kept.is_none();
            for atom in kept.unwrap_or_default() {
                frozen.push(known_lit(numbering, atom.positive())?);
            }
        }
        watches.sort_unstable();
        watches.dedup();
        Ok(Self {
            propagators,
            watches,
            frozen: (!keep_all).then_some(frozen),
        })
    }

    /// Reports the eliminated atoms, and ties the watches to the final numbering.
    pub fn finish(mut self, numbering: Arc<Numbering>) -> Result<External, PropagatorError> {
        for (atom, _) in atoms(&numbering).filter(|&(_, lit)| numbering.is_eliminated(lit)) {
            (self.propagators.iter_mut()).try_for_each(|one| one.eliminated(atom))?;
        }
        let members = (0..).zip(self.propagators).map(|(index, propagator)| {
            let own = self.watches.iter().filter(|watch| watch.0 == index);
            let own = own.map(|&(_, literal)| (numbering.lit(literal).index(), literal));
            Member {
                single: propagator.notification() == Notification::Single,
                propagator,
                watches: Lists::grouped(2 * numbering.searched, own),
                head: (0, 0),
                notified: Vec::new(),
            }
        });
        Ok(External {
            members: members.collect(),
            numbering,
            simplified: 0,
            started: false,
            scope: None,
            rested_at: None,
            batch: Vec::new(),
            buffer: Vec::new(),
        })
    }
}
