//! The containers that are not refuted yet.
//!
//! If boxes do not fit a container, they fit none that is nowhere longer. So the others are those that hold one of
//! some *corners*. With corner 3 x 3, refuting 4 x 5 leaves the corners 5 x 3 and 3 x 6. The least volume of a
//! corner is a bound. Sides go from one sum of lengths to the next (Lemma 1).

use super::Volume;
use crate::model::{Invariants, Length, Task};
use crate::search::optimize::Heights;

pub(super) type Sides = Vec<Length>;

pub(super) struct Frontier<'a> {
    volume: &'a Volume,
    longest: &'a [Length],
    /// The sums of sides on each axis.
    sums: Vec<Heights>,
    /// Pairs of free axes whose swap changes neither the boxes nor the volume.
    swaps: Vec<(usize, usize)>,
    /// No corner holds another. Each comes with its volume.
    pub corners: Vec<(u128, Sides)>,
}

fn holds(large: &[Length], small: &[Length]) -> bool {
    large.iter().zip(small).all(|(large, small)| large >= small)
}

impl<'a> Frontier<'a> {
    /// `task` must have a packing.
    pub fn new(task: &'a Task, volume: &'a Volume) -> Self {
        let axes = 0..task.dimension();
        let longest = task.container();
        let least = |axis: usize| match volume.gaps[axis] {
            Some(_) => task.latest_first_end(axis),
            None => longest[axis],
        };
        let least = Sides::from_iter(axes.clone().map(least));
        let pairs = axes.clone().flat_map(|j| (0..j).map(move |i| (i, j)));
        let is_alike =
            |&(i, j): &(usize, usize)| volume.gaps[i].is_some() && volume.gaps[i] == volume.gaps[j];
        Self {
            volume,
            longest,
            sums: axes.map(|axis| Heights::on_axis(task, axis, longest[axis])).collect(),
            swaps: pairs
                .filter(is_alike)
                .filter(|&(i, j)| is_symmetric(task, i, j))
                .take(MAX_SWAPS)
                .collect(),
            corners: vec![(volume.of(&least), least)],
        }
    }

    pub fn cheapest(&self) -> Option<&(u128, Sides)> {
        self.corners.iter().min()
    }

    pub fn is_open(&self, sides: &[Length]) -> bool {
        self.corners.iter().any(|(_, corner)| holds(sides, corner))
    }

    /// Forgets all that has this volume or more.
    pub fn keep_below(&mut self, volume: u128) {
        self.corners.retain(|&(least, _)| least < volume);
    }

    pub fn refute(&mut self, sides: &[Length]) {
        self.remove(sides);
        for (i, j) in self.swaps.clone() {
            let mut swapped = sides.to_vec();
            swapped.swap(i, j);
            self.remove(&swapped);
        }
    }

    fn remove(&mut self, sides: &[Length]) {
        let refuted =
            Vec::from_iter(self.corners.extract_if(.., |(_, corner)| holds(sides, corner)));
        for (_, corner) in &refuted {
            for axis in (0..sides.len()).filter(|&axis| sides[axis] < self.longest[axis]) {
                let mut raised = corner.clone();
                raised[axis] = self.sums[axis].at_least(sides[axis] + 1);
                if !self.is_open(&raised) {
                    self.corners.retain(|(_, corner)| !holds(corner, &raised));
                    self.corners.push((self.volume.of(&raised), raised));
                }
            }
        }
    }

    /// A container that holds `corner`, in about its proportions, and comes near the volume `most` without passing it.
    pub fn enlarged(&self, corner: &[Length], most: u128) -> Sides {
        let mut sides = corner.to_vec();
        let mut axes =
            Vec::from_iter((0..sides.len()).filter(|&axis| sides[axis] < self.longest[axis]));
        axes.sort_by_key(|&axis| sides[axis]);
        for (done, &axis) in axes.iter().enumerate() {
            let gap = self.volume.gaps[axis].unwrap_or(0);
            let volume = self.volume.of(&sides);
            let length = sides[axis] - gap;
            let across = volume / (sides[axis] - gap);
            let even = length as f64
                * libm::pow(most as f64 / volume as f64, 1.0 / (axes.len() - done) as f64);
            let wanted = if done + 1 == axes.len() {
                most / across
            } else {
                (even as u128).min(most / across)
            };
            sides[axis] =
                self.sums[axis].below((wanted + gap).min(self.longest[axis]) + 1).max(sides[axis]);
        }
        sides
    }
}

const MAX_SWAPS: usize = 6;

/// Whether the swap maps the boxes, as a whole, to themselves.
fn is_symmetric(task: &Task, i: usize, j: usize) -> bool {
    let boxes = |(i, j): (usize, usize)| {
        let shapes = |index: usize| {
            let mut shapes = Vec::from_iter(task.shapes(index).map(<[_]>::to_vec));
            shapes.iter_mut().for_each(|size| size.swap(i, j));
            shapes.sort_unstable();
            shapes
        };
        let mut boxes = Vec::from_iter((0..task.len()).map(shapes));
        boxes.sort_unstable();
        boxes
    };
    task.len() <= 1_000 && task.keeps(Invariants::AXIS_SWAPS) && boxes((i, j)) == boxes((i, i))
}
