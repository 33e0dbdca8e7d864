//! The far end of a long problem, which no decision has come near.
//!
//! Variables are numbered in the order of decisions, so those from some horizon on are unassigned,
//! and so is all that shares a local constraint with them. One member, [`TAIL`], stands for them
//! all, as if they were connected. A step along a strip then costs its width, not its length.

use super::network::Network;
use crate::literal::Lit;

/// The member that stands for the tail. As a variable it would be the constant.
pub(super) const TAIL: u32 = 0;
/// The horizon moves in steps, as keys differ wherever it does.
const STEP: u32 = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Tail {
    /// By member: it is in the tail while the horizon is no higher than this.
    pub positions: Vec<u32>,
    /// By member: the highest position that it is joined to by a binary clause, or is needed by.
    pub furthest: Vec<u32>,
    /// The members, by position.
    schedule: Vec<u32>,
    /// By variable: the last one that cannot be in the tail once it is assigned.
    reach: Vec<u32>,
}

impl Tail {
    /// `local` has a variable of each local link, paired with the last variable of that link.
    pub fn new(
        network: &Network,
        atoms: &[u32],
        local: impl Iterator<Item = (usize, u32)>,
    ) -> Self {
        let (theory, variables) = (&network.theory, network.variables);
        let index = |lit: Lit| lit.var().index() as u32;
        let mut positions: Vec<u32> = (0..variables).collect();
        positions.extend((0..theory.loops.atoms.len()).map(|atom| {
            let supports = network.supports[atom]
                .iter()
                .chain(&network.needed_by[atom]);
            let around =
                supports.map(|&support| index(theory.loops.supports[support as usize].lit));
            let own = Some(index(theory.loops.atoms[atom].lit)).filter(|&var| var > 0);
            around.chain(own).min().unwrap_or(0).max(1)
        }));
        let mut furthest = vec![0; positions.len()];
        for (var, partners) in (0..).zip(network.partners.iter()) {
            (partners.iter()).for_each(|&earlier| furthest[earlier as usize] = var);
        }
        for &atom in atoms {
            let needing = network.needed_by[atom as usize].iter();
            let heads = needing.flat_map(|&support| &theory.loops.heads[support as usize]);
            let last = heads
                .map(|&head| positions[(variables + head) as usize])
                .max();
            furthest[(variables + atom) as usize] = last.unwrap_or(0);
        }
        let mut reach: Vec<u32> = (0..variables)
            .map(|v| furthest[v as usize].max(v))
            .collect();
        local.for_each(|(var, last)| reach[var] = reach[var].max(last));
        let mut schedule: Vec<u32> = (1..variables).collect();
        schedule.extend(atoms.iter().map(|atom| variables + atom));
        schedule.sort_by_key(|&member| positions[member as usize]);
        Self {
            positions,
            furthest,
            schedule,
            reach,
        }
    }

    /// The horizon that these literals call for. `u32::MAX` leaves no tail.
    pub fn horizon(&self, lits: &[Lit]) -> u32 {
        let reach = lits
            .iter()
            .filter_map(|lit| self.reach.get(lit.var().index()));
        let horizon = (reach.max().map_or(0, |&last| last) / STEP + 1) * STEP;
        match (horizon as usize) < self.reach.len() {
            true => horizon,
            false => u32::MAX,
        }
    }

    /// The members that leave the tail when the horizon moves.
    pub fn between(&self, old: u32, new: u32) -> &[u32] {
        let start = |horizon| {
            (self.schedule).partition_point(|&member| self.positions[member as usize] < horizon)
        };
        &self.schedule[start(old)..start(new)]
    }
}
