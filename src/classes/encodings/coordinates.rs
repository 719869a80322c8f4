//! Coordinates in the order encoding: for each box and axis a row of variables "it starts at `x` or later".

use super::Model;
use crate::classes::extend::Cuts;
use crate::classes::partial::{Literal, at_least, before, starts_from};
use crate::model::{Length, Task};
use crate::support::budget::Stop;

pub(super) const MAX_CLAUSES: usize = 3_000_000;

pub(super) fn too_large() -> Stop {
    Stop::Declined(format!(
        "too large for the order encoding: over the limit of {MAX_CLAUSES} clauses"
    ))
}

/// The starts that each box may have on each axis, rising. None of the lists is empty.
#[derive(Clone, Default)]
pub(super) struct Coordinates(pub Vec<Vec<Vec<Length>>>);

impl Coordinates {
    /// Makes the variables of one box on one axis.
    pub fn declare(&self, axis: usize, index: usize, cuts: &mut Cuts) {
        cuts.restrict_starts(axis, index, self.0[index][axis].iter().copied());
    }

    /// The literal for "`first` is before `then`" with the clauses that give it its meaning, unless that cannot be.
    pub fn way_apart(
        &self,
        task: &Task,
        axis: usize,
        first: usize,
        then: usize,
        cuts: &mut Cuts,
    ) -> Option<Literal> {
        let soonest_end = self.0[first][axis][0] + task.least_length(first, axis);
        if self.0[then][axis].last() < Some(&soonest_end) {
            return None;
        }
        let way = before(axis, first, then);
        if task.has_turns() {
            for length in task.possible_lengths(first, axis) {
                self.push(&[!way, !at_least(axis, first, length)], axis, first, then, length, cuts);
            }
        } else {
            self.push(&[!way], axis, first, then, task.size(first)[axis], cuts);
        }
        Some(way)
    }

    /// Unless one of some literals is true, `then` starts at least `distance` after `first` does.
    pub fn push(
        &self,
        unless: &[Literal],
        axis: usize,
        first: usize,
        then: usize,
        distance: Length,
        cuts: &mut Cuts,
    ) {
        let targets = &self.0[then][axis];
        let mut rank = 0;
        for &start in &self.0[first][axis] {
            let passed =
                targets[rank..].iter().take_while(|&&target| target < start + distance).count();
            // Otherwise the clause of an earlier start says as much.
            if passed > 0 {
                rank += passed;
                let push =
                    [!starts_from(axis, first, start), starts_from(axis, then, start + distance)];
                cuts.add(unless.iter().copied().chain(push));
            }
        }
    }

    pub fn start(&self, axis: usize, index: usize, model: &Model) -> Length {
        let starts = &self.0[index][axis];
        starts[starts.partition_point(|&start| model.value(starts_from(axis, index, start))) - 1]
    }

    pub fn corner(&self, index: usize, model: &Model) -> Vec<Length> {
        (0..self.0[index].len()).map(|axis| self.start(axis, index, model)).collect()
    }
}

/// Every box ends by `side` on this axis.
pub(super) fn keep_within(task: &Task, axis: usize, side: Length, cuts: &mut Cuts) {
    for index in 0..task.len() {
        for length in task.possible_lengths(index, axis) {
            let too_late = (side + 1).saturating_sub(length);
            cuts.add([!at_least(axis, index, length), !starts_from(axis, index, too_late)]);
        }
    }
}
