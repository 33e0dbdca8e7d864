//! Dense relations as rows of bits, so that a join tests 64 values of a variable at once.
//!
//! Invariant: a cell has its bit in plane 0 exactly while its literal is true, and in plane 1 while
//! that is false. A cell without a row, or past the last column, is false.

use super::chains::Chains;
use super::code::Code;
use super::grid::Grid;
use crate::store::{Match, Relation, Shape, Symbol, Symbols, TupleSet};
use std::ops::Range;
use std::sync::Arc;

/// A matrix may have this many cells for each row of its relation, and a few more.
const CELLS_PER_ROW: usize = 16;
const SPARE_CELLS: usize = 1 << 12;
pub const WORD: usize = u64::BITS as usize;

/// The terms that the columns of a matrix stand for, ascending as words.
pub type Columns = Arc<[Symbol]>;

/// The rows that match a shape with one wanted term: a line for each key, a column for each term.
#[derive(Debug)]
pub struct Matrix {
    /// Line 0 is all false.
    pub lines: Grid,
    pub columns: Columns,
    start: usize,
}

/// The cells of every matrix.
#[derive(Debug, Default)]
pub struct Cells {
    pub planes: Vec<[u64; 2]>,
    pub codes: Vec<Code>,
    by_code: Chains<u32>,
}

/// The wanted terms of the rows that match a shape.
pub fn columns(relation: &Relation, shape: &[Shape], symbols: &Symbols) -> Columns {
    let (mut found, mut terms) = (Match::default(), TupleSet::new(1));
    for row in 0..relation.len() {
        if found.read(shape, row, relation.row(row), symbols) {
            terms.insert([found.entry[1]].into_iter());
        }
    }
    let mut terms: Vec<_> = (0..terms.len()).map(|term| terms.get(term)[0]).collect();
    terms.sort_unstable_by_key(|term| term.0);
    terms.into()
}

impl Matrix {
    /// The words of a line, among the planes.
    #[inline(always)]
    pub fn words(&self, line: u32) -> Range<usize> {
        let width = self.columns.len().div_ceil(WORD);
        let start = self.start + line as usize * width;
        start..start + width
    }
}

impl Cells {
    /// Adds the matrix of a relation whose rows have these codes, unless it would be too sparse.
    pub fn add(
        &mut self,
        (relation, codes): (&Relation, &[Code]),
        shape: &[Shape],
        columns: Columns,
        symbols: &Symbols,
    ) -> Option<Matrix> {
        let mut keys = TupleSet::new(shape.iter().filter(|&&node| node == Shape::Key).count());
        let (start, width) = (self.planes.len(), columns.len().div_ceil(WORD));
        let (mut found, mut cells) = (Match::default(), Vec::new());
        for (row, &code) in (0..).zip(codes) {
            if found.read(shape, row, relation.row(row), symbols)
                && let Ok(column) = columns.binary_search_by_key(&found.entry[1].0, |term| term.0)
            {
                let line = keys.insert(found.key.iter().copied()).0 as usize + 1;
                cells.push(((start + line * width) * WORD + column, code));
            }
        }
        let size = (keys.len() as usize + 1) * width * WORD;
        if size > SPARE_CELLS + CELLS_PER_ROW * cells.len() {
            return None;
        }
        let end = u32::try_from(start * WORD + size).ok()? as usize;
        self.planes.resize(end / WORD, [0, u64::MAX]);
        self.codes.resize(end, Code::FALSE);
        for (cell, code) in cells {
            self.codes[cell] = code;
            flip(&mut self.planes, cell, 1);
            match code {
                Code::TRUE => flip(&mut self.planes, cell, 0),
                _ => self.by_code.push(code, cell as u32),
            }
        }
        let numbers = (1..=keys.len()).collect();
        Some(Matrix {
            lines: Grid::new(keys, numbers),
            columns,
            start,
        })
    }

    /// Follows an open literal that becomes true, or a true one that becomes open.
    #[inline]
    pub fn toggle(&mut self, code: Code) {
        for (plane, code) in [(0, code), (1, code.negated())] {
            (self.by_code.of(code)).for_each(|cell| flip(&mut self.planes, cell as usize, plane));
        }
    }
}

#[inline(always)]
fn flip(planes: &mut [[u64; 2]], cell: usize, plane: usize) {
    planes[cell / WORD][plane] ^= 1 << (cell % WORD);
}
