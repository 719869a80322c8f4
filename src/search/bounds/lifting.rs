//! Shrinks the container, lifts sizes, and sets aside boxes that fill all axes but one.
//!
//! By Theorem 1, the answer depends on an axis only through the sets of boxes that fit along it.
//! Shrinking and lifting keep those sets, and give the volume bounds less waste to allow.

use super::tuning;
use crate::model::{Length, Method, Packing, Placed, Positions, Task, method};
use crate::support::budget::{Budget, Stop};
use crate::support::sums::largest_sum;

/// Turns would tie two axes together.
const LIFTING: Method = method!("lifting", ORDER, FIXED, LEEWAY, WEIGHTS, GUILLOTINE);
const SETTING_ASIDE: Method = method!("setting boxes aside", GUILLOTINE);

pub(crate) struct Reduced {
    pub task: Task,
    /// The original box of each box of `task`.
    kept: Vec<usize>,
    /// The positions of the boxes set aside.
    positions: Positions,
}

impl Reduced {
    /// Reduces a task. That gives `None` if the reductions show that the boxes do not fit.
    pub fn new(task: &Task, budget: &Budget) -> Result<Option<Self>, Stop> {
        let positions = vec![vec![0; task.dimension()]; task.len()];
        let mut reduced = Self { task: task.clone(), kept: (0..task.len()).collect(), positions };
        while reduced.task.len() <= tuning::MAX_LIFTED_BOXES && SETTING_ASIDE.takes(task) {
            for axis in 0..task.dimension() {
                lift_axis(&mut reduced.task, axis, budget)?;
            }
            let Some((index, axis)) = reduced.find_slab() else { break };
            if !reduced.set_aside(index, axis) {
                return Ok(None);
            }
        }
        Ok(Some(reduced))
    }

    /// A box that fills every axis but one, and that axis.
    fn find_slab(&self) -> Option<(usize, usize)> {
        self.task.boxes().enumerate().find_map(|(index, size)| {
            let mut short =
                (0..size.len()).filter(|&axis| size[axis] < self.task.container()[axis]);
            let axis = short.next().unwrap_or(0);
            short.next().is_none().then_some((index, axis))
        })
    }

    /// Such a box cuts every packing in two, and the parts can be joined with it at the far end.
    /// False if another box no longer fits then.
    fn set_aside(&mut self, index: usize, axis: usize) -> bool {
        let side = self.task.container()[axis] - self.task.size(index)[axis];
        self.positions[self.kept.remove(index)][axis] = side;
        let others: Vec<usize> = (0..self.task.len()).filter(|&other| other != index).collect();
        self.task = self.task.subset(&others).with_side(axis, side);
        self.task.boxes().all(|size| size[axis] <= side)
    }

    /// A packing of the original task from one of the reduced task.
    pub fn restore(&self, original: &Task, packed: Packing) -> Packing {
        if self.task == *original {
            return packed;
        }
        let mut positions = self.positions.clone();
        self.kept.iter().zip(packed.corners()).for_each(|(&index, at)| positions[index] = at);
        original.packing(&positions)
    }
}

/// Shrinks one axis to the largest sum of lengths, then gives each box the room that no set of
/// others beside it can use (Boschetti and Mingozzi 2003). Equal boxes grow alike, to stay twins.
/// The result holds for every subset of the boxes too. An order or a fixed coordinate makes more of
/// an axis count than its sets, so such an axis stays as it is.
pub(crate) fn lift_axis(task: &mut Task, axis: usize, budget: &Budget) -> Result<(), Stop> {
    if task.is_empty()
        || task.len() > tuning::MAX_LIFTED_BOXES
        || !LIFTING.takes(task)
        || task.is_ordered_on(axis)
    {
        return Ok(());
    }
    let mut lengths = task.lengths(axis);
    let capacity = largest_sum(lengths.iter().copied(), task.container()[axis]);
    let cost = 60 + task.len() as u64 * (capacity / 32).min(500) as u64;
    for group in task.groups() {
        let length = lengths[group[0]];
        let mut gain = Length::MAX;
        for copies in 1..=(capacity / length).min(group.len() as Length) {
            budget.spend(cost)?;
            let others = (0..lengths.len())
                .filter(|other| !group.contains(other))
                .map(|other| lengths[other]);
            let room = capacity - copies * length;
            gain = gain.min((room - largest_sum(others, room)) / copies);
            if gain == 0 {
                break;
            }
        }
        group.iter().for_each(|&index| lengths[index] += gain);
    }
    task.set_lengths(axis, &lengths);
    *task = task.with_side(axis, capacity);
    Ok(())
}

/// Box `index` of a packing of lifted boxes, with the size that it had before, in `task`.
/// Where boxes turn, none was lifted.
pub(crate) fn unlifted(task: &Task, index: usize, placed: &Placed) -> Placed {
    if task.has_turns() || placed.size() == task.size(index) {
        placed.clone()
    } else {
        Placed::new(placed.corner(), task.size(index))
    }
}
