//! Interchangeable values: the colours of a colouring, the symbols of a Latin square.
//!
//! If swapping two values in every group maps the constraints onto themselves, and no decision so
//! far has either value, then both lead to the same count, and one is enough to search
//! (Van Hentenryck, Flener, Pearson and Ågren, 2003). Reversing all values, which mirrors a
//! board, is tried too.

use super::bits::{Bits, Lits};
use super::tables::{Form, Tables};
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use hashbrown::HashSet;

/// A set of values. Value `n` is the `n`th literal from the end of each group, as programs that
/// break symmetry themselves fix the first values, and leave the last ones aligned.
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
        let size = groups.iter().map(<[Lit]>::len).min().unwrap_or(0);
        let size = size.min(Values::BITS as usize);
        let positive = groups.items().iter().all(|lit| lit.is_positive());
        if size < 2 || !positive || !tables.atoms.is_empty() {
            return symmetry;
        }
        let var = |group: &[Lit], value: usize| group[group.len() - 1 - value].var().index();
        let holds = |pairs: &[[usize; 2]]| {
            let mut swap: Vec<usize> = (0..variables).collect();
            for group in groups.iter() {
                (pairs.iter()).for_each(|pair| swap.swap(var(group, pair[0]), var(group, pair[1])));
            }
            is_automorphism(tables, &swap)
        };
        let mut relate = |class: &[usize], uses: &dyn Fn(usize) -> Values| {
            for group in groups.iter() {
                let kin = class.iter().map(|&value| var(group, value)).collect();
                for &value in class {
                    symmetry.values[var(group, value)] = uses(value);
                    symmetry.kin[var(group, value)] = kin;
                }
            }
        };
        let values: Vec<usize> = (0..size).collect();
        let classes: Vec<_> = values
            .chunk_by(|&left, &right| holds(&[[left, right]]))
            .collect();
        let mirror: Vec<_> = (0..size / 2)
            .map(|value| [value, size - 1 - value])
            .collect();
        if classes.len() < size {
            let classes = classes.iter().filter(|class| class.len() > 1);
            classes.for_each(|class| relate(class, &|value| 1 << value));
        } else if holds(&mirror) {
            // A mirror moves all values at once, so a decision on any of them breaks it.
            mirror.iter().for_each(|pair| relate(pair, &|_| 1));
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
