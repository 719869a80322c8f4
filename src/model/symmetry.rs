//! The symmetries of a task: boxes that can swap places, and axes that can be mirrored or swapped.

use rustc_hash::FxHashMap;

use super::{Invariants, Length, Task};

impl Task {
    /// The boxes that can swap places in every packing, grouped in order of first appearance.
    /// They have the same shapes, and the same part in every constraint.
    pub(crate) fn groups(&self) -> Vec<Vec<usize>> {
        let roles = self.constraints.roles(self.len());
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group_of = FxHashMap::default();
        for index in 0..self.len() {
            let group =
                *group_of.entry((self.all_sides(index), roles.get(index))).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(index);
        }
        groups
    }

    /// The number of each box's group.
    pub(crate) fn group_numbers(&self) -> Vec<usize> {
        let mut numbers = vec![0; self.len()];
        for (number, group) in self.groups().into_iter().enumerate() {
            group.into_iter().for_each(|index| numbers[index] = number);
        }
        numbers
    }

    /// Pairs of boxes that can swap places in every packing: each box with the next one that is like it.
    pub fn twins(&self) -> Vec<(usize, usize)> {
        self.groups().iter().flat_map(|group| group.windows(2).map(|w| (w[0], w[1]))).collect()
    }

    /// If swapping two axes maps the task to itself, some packing has any one box at least as long
    /// on the first of them. This leaves the largest box without a twin only such shapes.
    pub(crate) fn without_turn_symmetry(&self) -> Self {
        let is_turning = |group: &&Vec<usize>| group.len() == 1 && self.shapes(group[0]).len() > 1;
        let groups = if self.has_turns() && self.keeps(Invariants::AXIS_SWAPS) {
            self.groups()
        } else {
            Vec::new()
        };
        let Some(chosen) = groups.iter().find(is_turning).map(|group| group[0]) else {
            return self.clone();
        };
        let is_symmetric = |&(i, j): &(usize, usize)| {
            let has_swapped = |index: usize, size: &[Length]| {
                let mut swapped = size.to_vec();
                swapped.swap(i, j);
                self.shapes(index).any(|other| other == swapped)
            };
            self.container()[i] == self.container()[j]
                && groups
                    .iter()
                    .all(|group| self.shapes(group[0]).all(|size| has_swapped(group[0], size)))
        };
        let swaps: Vec<_> = (0..self.dimension())
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .filter(is_symmetric)
            .collect();
        self.reshaped(self.container().to_vec(), |index| {
            let kept = self
                .shapes(index)
                .filter(|size| index != chosen || swaps.iter().all(|&(i, j)| size[i] >= size[j]));
            kept.flatten().copied().collect()
        })
    }

    /// The neighbouring axes on which the container and every box have the same side, and which can be swapped.
    pub(crate) fn equal_axes(&self) -> Vec<(usize, usize)> {
        let are_equal = |&(i, j): &(usize, usize)| {
            self.boxes().chain([self.container()]).all(|sides| sides[i] == sides[j])
        };
        let may_swap = !self.has_turns() && self.keeps(Invariants::AXIS_SWAPS);
        (1..self.dimension())
            .map(|j| (j - 1, j))
            .filter(|axes| may_swap && are_equal(axes))
            .collect()
    }

    /// Whether the mirror image of every packing along this axis is a packing.
    pub(crate) fn can_mirror(&self, axis: usize) -> bool {
        self.constraints.can_mirror(axis)
    }
}
