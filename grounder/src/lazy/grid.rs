//! A fixed map from tuples to numbers, read without hashing where the tuples are dense.

use crate::plan::Slot;
use crate::store::{Symbol, TupleSet};

/// A grid may have this many cells for each tuple, and a column this many words for each.
const CELLS_PER_TUPLE: usize = 8;
/// Tables up to this size are always affordable.
const SMALL: usize = 1 << 14;
/// An offset that leads past the last cell.
const OUTSIDE: u32 = u32::MAX;

/// What each symbol of one column adds to the position of a cell.
#[derive(Debug)]
pub struct Axis {
    least: u32,
    offsets: Vec<u32>,
}

/// The map. A tuple that it lacks gives 0.
#[derive(Debug)]
pub enum Grid {
    Dense { axes: Vec<Axis>, cells: Vec<u32> },
    Sparse { keys: TupleSet, numbers: Vec<u32> },
}

impl Axis {
    /// Spaces the symbols of a column `cells` apart, and multiplies that by their count.
    fn new(
        column: impl Iterator<Item = u32> + Clone,
        cells: &mut usize,
        limit: usize,
    ) -> Option<Self> {
        let least = column.clone().min()?;
        let length = (column.clone().max()? - least) as usize + 1;
        let mut offsets = vec![OUTSIDE; (length <= limit).then_some(length)?];
        let stride = std::mem::take(cells);
        for word in column {
            let offset = &mut offsets[(word - least) as usize];
            if *offset == OUTSIDE {
                *offset = *cells as u32;
                *cells = Some(*cells + stride).filter(|&cells| cells <= limit)?;
            }
        }
        Some(Self { least, offsets })
    }
}

#[inline(always)]
fn cell(axes: &[Axis], tuple: impl Iterator<Item = Symbol>) -> usize {
    let offset = |(axis, symbol): (&Axis, Symbol)| {
        let position = symbol.0.wrapping_sub(axis.least) as usize;
        axis.offsets.get(position).copied().unwrap_or(OUTSIDE) as usize
    };
    (axes.iter().zip(tuple).map(offset)).fold(0, usize::saturating_add)
}

impl Grid {
    /// The map from each of the keys to the number in its position.
    pub fn new(keys: TupleSet, numbers: Vec<u32>) -> Self {
        let limit = (SMALL + CELLS_PER_TUPLE * numbers.len()).min(i32::MAX as usize);
        let mut size = 1;
        let axis = |column: usize| {
            let words = (0..keys.len()).map(|key| keys.get(key)[column].0);
            Axis::new(words, &mut size, limit)
        };
        let Some(axes) = (0..keys.width()).map(axis).collect::<Option<Vec<_>>>() else {
            return Self::Sparse { keys, numbers };
        };
        let mut cells = vec![0; size];
        for (key, number) in (0..).zip(numbers) {
            cells[cell(&axes, keys.get(key).iter().copied())] = number;
        }
        Self::Dense { axes, cells }
    }

    /// The number of the tuple in these slots.
    #[inline(always)]
    pub fn get(&self, frame: &[Symbol], slots: &[Slot]) -> u32 {
        let tuple = crate::join::read(frame, slots);
        match self {
            Self::Dense { axes, cells } => cells.get(cell(axes, tuple)).copied().unwrap_or(0),
            Self::Sparse { keys, numbers } => {
                keys.find(tuple).map_or(0, |key| numbers[key as usize])
            }
        }
    }
}
