//! A generator of one variable that skips the values on which the lookups after it would fail.
//!
//! It only filters: the lookups still run on what it lets through.

use super::code::Truth;
use super::matrix::WORD;
use super::search::World;
use crate::plan::Slot;
use crate::store::Symbol;

/// A literal, as a line of a matrix.
#[derive(Debug)]
pub struct Mask {
    matrix: u32,
    key: Box<[Slot]>,
    is_negative: bool,
    is_target: bool,
    /// While it runs: the first word of the line, the plane to read, and the bits to invert.
    start: usize,
    plane: usize,
    inversion: u64,
}

impl Mask {
    pub fn new(matrix: u32, key: Box<[Slot]>, is_negative: bool, is_target: bool) -> Self {
        Self {
            matrix,
            key,
            is_negative,
            is_target,
            start: 0,
            plane: 0,
            inversion: 0,
        }
    }
}

/// The generator, and how far it has come.
#[derive(Debug)]
pub struct Sieve {
    /// The first is the generator's own atom. All their matrices have the same columns.
    masks: Vec<Mask>,
    /// The slots of that atom's code, and of the variable.
    targets: [Slot; 2],
    words: std::ops::Range<usize>,
    /// What is left of the word before those.
    bits: u64,
}

impl Sieve {
    pub fn new(masks: Vec<Mask>, targets: [Slot; 2]) -> Self {
        Self {
            masks,
            targets,
            words: 0..0,
            bits: 0,
        }
    }

    /// Starts over, for a target that is to be true, or else not false.
    #[inline(always)]
    pub fn open(&mut self, frame: &[Symbol], least: Truth, world: &World) {
        debug_assert!(least > Truth::False);
        for mask in &mut self.masks {
            let matrix = &world.matrices[mask.matrix as usize];
            let words = matrix.words(matrix.lines.get(frame, &mask.key));
            let may_be_open = mask.is_target && least == Truth::Open;
            (mask.start, self.words) = (words.start, 0..words.len());
            mask.plane = usize::from(mask.is_negative != may_be_open);
            mask.inversion = if may_be_open { u64::MAX } else { 0 };
        }
        self.bits = 0;
    }

    /// Writes the next value, if there is one.
    #[inline(always)]
    pub fn advance(&mut self, frame: &mut [Symbol], world: &World) -> bool {
        while self.bits == 0 {
            let Some(word) = self.words.next() else {
                return false;
            };
            let read =
                |mask: &Mask| world.cells.planes[mask.start + word][mask.plane] ^ mask.inversion;
            self.bits = self
                .masks
                .iter()
                .fold(u64::MAX, |bits, mask| bits & read(mask));
        }
        let column = (self.words.start - 1) * WORD + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        let own = &self.masks[0];
        frame[self.targets[0] as usize] = world.cells.codes[own.start * WORD + column].word();
        frame[self.targets[1] as usize] = world.matrices[own.matrix as usize].columns[column];
        true
    }
}
