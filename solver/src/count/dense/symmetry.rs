//! Interchangeable values: the colours of a colouring, the symbols of a Latin square.
//!
//! If swapping two values in every group maps the constraints onto themselves, and no decision so
//! far has either value, then both lead to the same count, and one is enough to search
//! (Van Hentenryck, Flener, Pearson and Ågren, 2003).

use super::bits::{Bits, Lits};
use super::tables::{Form, Tables};
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use hashbrown::HashSet;

/// A set of values. Value `n` is the `n`th literal of each group.
pub(super) type Values = u64;

#[derive(Clone, Debug)]
pub(super) struct Symmetry<const W: usize> {
    /// By variable: its value, unless no other is interchangeable with it.
    values: Vec<Values>,
    /// By variable: those of its group with an interchangeable value.
    kin: Vec<Bits<W>>,
}

impl<const W: usize> Symmetry<W> {
    pub fn new(tables: &Tables<W>, groups: &Lists<Lit>) -> Self {
        let variables = tables.neighbours.len();
        let mut symmetry = Self {
            values: vec![0; variables],
            kin: vec![Bits::EMPTY; variables],
        };
        let size = groups.iter().next().map_or(0, <[Lit]>::len);
        let regular = |group: &[Lit]| group.len() == size && group.iter().all(|l| l.is_positive());
        if size > Values::BITS as usize || !tables.atoms.is_empty() || !groups.iter().all(regular) {
            return symmetry;
        }
        let values: Vec<usize> = (0..size).collect();
        let classes = values.chunk_by(|&left, &right| {
            let mut swap: Vec<usize> = (0..variables).collect();
            for group in groups.iter() {
                swap.swap(group[left].var().index(), group[right].var().index());
            }
            is_automorphism(tables, &swap)
        });
        for class in classes.filter(|class| class.len() > 1) {
            for group in groups.iter() {
                let var = |value: usize| group[value].var().index();
                let kin = class.iter().copied().map(var).collect();
                for &value in class {
                    (symmetry.values[var(value)], symmetry.kin[var(value)]) = (1 << value, kin);
                }
            }
        }
        symmetry
    }

    /// The value that a decision uses up, if any.
    #[inline(always)]
    pub fn value(&self, lit: Lit) -> Values {
        self.values[lit.var().index()]
    }

    /// Takes out of `branches` those that have the same count as `lit`, and returns how many.
    #[inline(always)]
    pub fn take_twins(&self, lit: Lit, used: Values, branches: &mut Lits<W>) -> u32 {
        let mut twins = 0;
        if self.value(lit) & !used != 0 && lit.is_positive() {
            (self.kin[lit.var().index()] & branches.positive).for_each(|var| {
                if self.values[var] & used == 0 {
                    branches.positive = branches.positive - Bits::only(var);
                    twins += 1;
                }
            });
        }
        twins
    }
}

fn is_automorphism<const W: usize>(tables: &Tables<W>, swap: &[usize]) -> bool {
    let lit = |lit: Lit| Var::new(swap[lit.var().index()]).with_value(lit.is_positive());
    let lits = |lits: &Lits<W>| {
        let mut image = Lits::EMPTY;
        lits.for_each(|one| image.insert(lit(one)));
        image
    };
    let implies_alike = (0..)
        .zip(&tables.implied)
        .all(|(code, implied)| tables.implied[lit(Lit::from_code(code)).index()] == lits(implied));
    let clauses_alike = || {
        let clauses = (tables.constraints.iter()).filter(|one| !matches!(one.form, Form::Sum(_)));
        let known: HashSet<&Lits<W>> = clauses.map(|clause| &clause.lits).collect();
        known.iter().all(|clause| known.contains(&lits(clause)))
    };
    let sums_alike = || {
        let known: HashSet<_> = tables.sums.iter().collect();
        tables.sums.iter().cloned().all(|mut sum| {
            sum.lit = lit(sum.lit);
            (sum.classes.iter_mut()).for_each(|class| class.1 = lits(&class.1));
            known.contains(&sum)
        })
    };
    implies_alike && clauses_alike() && sums_alike()
}
