//! The numbers that heuristics compute with.

use smallvec::SmallVec;

use crate::model::{Length, Placed, Task};

/// A task in 64-bit numbers. Where that takes coarser units, boxes are rounded up and the
/// container down, so that its packings are packings of the task.
pub(super) struct Grid {
    pub container: Vec<u64>,
    pub sizes: Vec<Vec<u64>>,
    shifts: Vec<u32>,
    task: Task,
}

impl Grid {
    pub fn new(task: &Task) -> Self {
        Self::within(task, 62)
    }

    /// With all sides under 2^`bits`.
    pub fn within(task: &Task, bits: u32) -> Self {
        let excess = |side: &Length| (Length::BITS - bits).saturating_sub(side.leading_zeros());
        let shifts: Vec<u32> = task.container().iter().map(excess).collect();
        let container: Vec<u64> = task
            .container()
            .iter()
            .zip(&shifts)
            .map(|(side, shift)| (side >> shift) as u64)
            .collect();
        // A box cut down to the container can lie only at 0, where it does fit.
        let rounded_up = |size: &[Length]| {
            (0..size.len())
                .map(|axis| (size[axis].div_ceil(1 << shifts[axis]) as u64).min(container[axis]))
                .collect()
        };
        Self {
            sizes: task.boxes().map(rounded_up).collect(),
            container,
            shifts,
            task: task.clone(),
        }
    }

    /// Box `index` with its corner at `at`.
    pub fn placed(&self, index: usize, at: &[u64]) -> Placed {
        let corner: SmallVec<[Length; 4]> =
            self.shifts.iter().zip(at).map(|(shift, &x)| Length::from(x) << shift).collect();
        Placed::new(&corner, self.task.size(index))
    }
}
