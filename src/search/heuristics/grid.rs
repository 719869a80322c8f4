//! The numbers that heuristics compute with.

use smallvec::SmallVec;

use crate::model::{Length, Placed, Task};

pub(super) type Sides = SmallVec<[u64; 3]>;

/// A task in 64-bit numbers. Where that takes coarser units, boxes are rounded up and the
/// container down, so that its packings are packings of the task.
pub(super) struct Grid {
    pub task: Task,
    pub container: Sides,
    /// The shapes of all boxes, and where those of each box begin.
    pub shapes: Vec<Sides>,
    firsts: Vec<usize>,
    shifts: SmallVec<[u32; 3]>,
}

impl Grid {
    pub fn new(task: &Task) -> Self {
        Self::within(task, 62)
    }

    /// Makes a grid with all sides under 2^`bits`.
    pub fn within(task: &Task, bits: u32) -> Self {
        let excess = |side: &Length| (Length::BITS - bits).saturating_sub(side.leading_zeros());
        let shifts: SmallVec<[u32; 3]> = task.container().iter().map(excess).collect();
        let container: Sides = task
            .container()
            .iter()
            .zip(&shifts)
            .map(|(side, shift)| (side >> shift) as u64)
            .collect();
        // A box cut down to the container can lie only at 0, where it does fit.
        let rounded_up = |size: &[Length]| {
            (0..size.len())
                .map(|axis| {
                    (size[axis].div_ceil(1u128 << shifts[axis]) as u64).min(container[axis])
                })
                .collect()
        };
        let mut shapes = Vec::with_capacity(task.len());
        let mut firsts = vec![0];
        for index in 0..task.len() {
            shapes.extend(task.shapes(index).map(rounded_up));
            firsts.push(shapes.len());
        }
        Self { task: task.clone(), container, shapes, firsts, shifts }
    }

    pub fn is_exact(&self) -> bool {
        self.shifts.iter().all(|&shift| shift == 0)
    }

    /// The numbers of a box's shapes.
    pub fn shapes_of(&self, index: usize) -> std::ops::Range<usize> {
        self.firsts[index]..self.firsts[index + 1]
    }

    /// The shapes of a box, from `preferred` on and round again.
    pub fn shapes_from(
        &self,
        index: usize,
        preferred: usize,
    ) -> impl Iterator<Item = usize> + use<> {
        (preferred..self.firsts[index + 1]).chain(self.firsts[index]..preferred)
    }

    /// Box `index` in this one of its shapes, with its corner at `at`.
    pub fn placed(&self, index: usize, shape: usize, at: &[u64]) -> Placed {
        let corner: SmallVec<[Length; 4]> =
            self.shifts.iter().zip(at).map(|(shift, &x)| Length::from(x) << shift).collect();
        Placed::new(
            &corner,
            self.task.shapes(index).nth(shape - self.firsts[index]).unwrap_or_default(),
        )
    }
}
