//! The most value that guillotine cuts get out of each size, with any number of copies (Gilmore and Gomory 1966).
//!
//! A size is worth a box, or a *piece* and the rest beside it. A piece is a size that no cut across that axis matches,
//! and along each line of the table there are few.

use super::kinds::{Kinds, VALUE_BITS};
use super::tuning;
use crate::support::budget::{Budget, Stop};

/// No packing of the real boxes is worth this much.
const CEILING: u32 = 1 << (VALUE_BITS + 1);

/// All sizes up to the container's. Sides are rounded down to its unit, which loses no packing.
#[derive(Clone)]
pub(super) struct Cells {
    /// The bits that are dropped on each axis. A missing third has one cell.
    shifts: [u32; 3],
    counts: [usize; 3],
    strides: [usize; 3],
}

impl Cells {
    /// Makes the table, or `None` if a box would vanish in it.
    pub fn new(kinds: &Kinds) -> Option<Self> {
        let mut shifts = [0; 3];
        let counts = |shifts: [u32; 3]| {
            std::array::from_fn(|axis| {
                kinds.container.get(axis).map_or(1, |side| (side >> shifts[axis]) as usize + 1)
            })
        };
        let total = |counts: [usize; 3]| counts.into_iter().fold(1, usize::saturating_mul);
        while total(counts(shifts)) > tuning::MAX_CELLS {
            shifts[(0..3).max_by_key(|&axis| counts(shifts)[axis])?] += 1;
        }
        let counts = counts(shifts);
        let mut sides = kinds.all.iter().flat_map(|kind| &kind.shapes);
        let strides = [1, counts[0], counts[0] * counts[1]];
        sides
            .all(|size| size.iter().zip(shifts).all(|(side, shift)| side >> shift > 0))
            .then_some(Self { shifts, counts, strides })
    }

    pub fn len(&self) -> usize {
        self.strides[2] * self.counts[2]
    }

    #[inline]
    pub fn of(&self, size: &[u64]) -> usize {
        size.iter()
            .enumerate()
            .map(|(axis, side)| (side >> self.shifts[axis]) as usize * self.strides[axis])
            .sum()
    }

    fn lines(&self, [x, y, z]: [usize; 3]) -> [usize; 3] {
        [y + self.counts[1] * z, x + self.counts[0] * z, x + self.counts[0] * y]
    }

    /// Each row of cells along the first axis, by its other two coordinates.
    fn rows(&self) -> impl DoubleEndedIterator<Item = [usize; 2]> + use<> {
        let height = self.counts[1];
        (0..height * self.counts[2]).map(move |row| [row % height, row / height])
    }
}

#[derive(Clone, Copy)]
struct Piece {
    /// The piece's length, times the stride of the axis.
    offset: u32,
    value: u32,
}

pub(super) struct CutTable<'a> {
    cells: &'a Cells,
    dimension: usize,
    values: Vec<u32>,
    /// The pieces on each axis and line, shortest first.
    pieces: [Vec<Vec<Piece>>; 3],
    /// The cell, the value and the kind of each shape.
    boxes: Vec<(usize, u32, usize)>,
}

impl<'a> CutTable<'a> {
    /// `gains` stand for the values of the kinds.
    pub fn new(
        cells: &'a Cells,
        kinds: &Kinds,
        gains: &[u32],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let shapes = kinds.all.iter().enumerate().flat_map(|(number, kind)| {
            kind.shapes.iter().map(move |size| (cells.of(size), gains[number], number))
        });
        let boxes = Vec::from_iter(shapes);
        let dimension = kinds.container.len();
        let mut values = vec![0; cells.len()];
        boxes.iter().for_each(|&(cell, gain, _)| values[cell] = gain.max(values[cell]));
        let mut pieces: [Vec<Vec<Piece>>; 3] = std::array::from_fn(|axis| {
            vec![Vec::new(); if axis < dimension { cells.len() / cells.counts[axis] } else { 0 }]
        });
        for [y, z] in cells.rows().filter(|&[y, z]| y > 0 && (z > 0 || dimension == 2)) {
            let mut work = 0;
            for x in 1..cells.counts[0] {
                let at = [x, y, z];
                let lines = cells.lines([x, y, z]);
                let cell = x + y * cells.strides[1] + z * cells.strides[2];
                let mut by_axis = [0; 3];
                for axis in 0..dimension {
                    // Of two or more pieces, one is at most half as long as the whole.
                    let half = (at[axis] / 2 * cells.strides[axis]) as u32;
                    let short =
                        pieces[axis][lines[axis]].iter().take_while(|piece| piece.offset <= half);
                    let sums = short
                        .map(|piece| piece.value + values[cell - piece.offset as usize])
                        .inspect(|_| work += 1);
                    by_axis[axis] =
                        sums.fold(values[cell - cells.strides[axis]], u32::max).min(CEILING);
                }
                let value = by_axis.into_iter().fold(values[cell], u32::max);
                values[cell] = value;
                for axis in (0..dimension).filter(|&axis| by_axis[axis] < value) {
                    pieces[axis][lines[axis]]
                        .push(Piece { offset: (at[axis] * cells.strides[axis]) as u32, value });
                }
            }
            budget.spend(work + 12 * cells.counts[0] as u64)?;
        }
        Ok(Self { cells, dimension, values, pieces, boxes })
    }

    pub fn best(&self) -> u32 {
        self.values[self.values.len() - 1]
    }

    /// Counts the copies of each kind in the best cutting of the container.
    pub fn copies(&self, kinds: usize) -> Vec<u32> {
        let mut copies = vec![0; kinds];
        let mut waiting = vec![self.values.len() - 1];
        let cells = self.cells;
        while let Some(cell) = waiting.pop() {
            let value = self.values[cell];
            let at = std::array::from_fn(|axis| cell / cells.strides[axis] % cells.counts[axis]);
            let split = |axis: usize| {
                let stride = cells.strides[axis];
                let pieces = self.pieces[axis][cells.lines(at)[axis]]
                    .iter()
                    .map(|piece| (piece.offset as usize, piece.value));
                let mut ways = [(stride, 0)]
                    .into_iter()
                    .chain(pieces)
                    .take_while(|&(offset, _)| offset < at[axis] * stride);
                let (offset, _) =
                    ways.find(|&(offset, gain)| gain + self.values[cell - offset] >= value)?;
                Some([cell - offset, cell - at[axis] * stride + offset])
            };
            if value == 0 {
                continue;
            } else if let Some(&(.., kind)) =
                self.boxes.iter().find(|entry| (entry.0, entry.1) == (cell, value))
            {
                copies[kind] += 1;
            } else {
                waiting.extend((0..self.dimension).find_map(split).into_iter().flatten());
            }
        }
        copies
    }

    /// Computes for each cell the most that the container holds beside a pattern of that size.
    pub fn into_complement(self, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let Self { cells, dimension, mut values, pieces, .. } = self;
        for [y, z] in cells.rows().rev() {
            let mut work = 0;
            for x in (0..cells.counts[0]).rev() {
                let at = [x, y, z];
                let lines = cells.lines([x, y, z]);
                let cell = x + y * cells.strides[1] + z * cells.strides[2];
                let mut best = 0;
                for axis in (0..dimension).filter(|&axis| at[axis] + 1 < cells.counts[axis]) {
                    let room = ((cells.counts[axis] - 1 - at[axis]) * cells.strides[axis]) as u32;
                    let fitting =
                        pieces[axis][lines[axis]].iter().take_while(|piece| piece.offset <= room);
                    let sums = fitting
                        .map(|piece| piece.value + values[cell + piece.offset as usize])
                        .inspect(|_| work += 1);
                    best = sums.fold(values[cell + cells.strides[axis]].max(best), u32::max);
                }
                values[cell] = best.min(CEILING);
            }
            budget.spend(work + 10 * cells.counts[0] as u64)?;
        }
        Ok(values)
    }
}
