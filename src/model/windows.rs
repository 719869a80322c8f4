//! What order and fixed coordinates leave of each box's range, before any box is placed.

use super::{Invariants, Length, Precedence, Task};
use crate::support::sums::reachable_by_choices;

/// The first and the last start of a box on one axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Window {
    pub earliest: Length,
    pub latest: Length,
}

impl Task {
    /// How much later than `first` the box `then` starts at least. It is positive.
    pub(crate) fn distance(&self, arc: &Precedence) -> Length {
        self.least_length(arc.first, arc.axis) - arc.leeway
    }

    /// The points at which a chain of boxes can start on an axis: 0, and the starts of fixed boxes.
    pub(crate) fn chain_starts(&self, axis: usize) -> Vec<Length> {
        self.constraints
            .fixed
            .iter()
            .filter(|at| at.axis == axis)
            .map(|at| at.start)
            .chain([0])
            .collect()
    }

    /// The distances from each box's start to that of the next box in a chain, rising.
    pub(crate) fn steps(&self, axis: usize) -> Vec<Vec<Length>> {
        let mut steps: Vec<_> =
            (0..self.len()).map(|index| self.possible_lengths(index, axis)).collect();
        for arc in self.constraints.order.iter().filter(|arc| arc.axis == axis && arc.leeway > 0) {
            let own = &mut steps[arc.first];
            own.extend(
                self.possible_lengths(arc.first, axis).iter().map(|length| length - arc.leeway),
            );
            own.sort_unstable();
            own.dedup();
        }
        steps
    }

    /// The starts that a box can have on an axis once all boxes are pushed towards the origin, rising: the sums of
    /// other boxes' sides (Lemma 1). `None` if there are more than `limit`.
    ///
    /// A family that is not [valid](crate::Promises::VALID) may forbid that push. Beside one, these are all whole starts.
    pub fn normal_starts(&self, index: usize, axis: usize, limit: usize) -> Option<Vec<u128>> {
        let latest = self.container()[axis] - self.least_length(index, axis);
        if !self.keeps(Invariants::GAPLESS) {
            return (latest < limit as Length).then(|| (0..=latest).collect());
        }
        let mut others = self.steps(axis);
        others.remove(index);
        reachable_by_choices(&self.chain_starts(axis), others.iter(), latest, limit)
    }

    /// The arcs of an axis, each after all those that lead to its first box. The error is a cycle of boxes.
    pub(crate) fn sorted_order(&self, axis: usize) -> Result<Vec<&Precedence>, Vec<usize>> {
        let arcs = || self.constraints.order.iter().filter(|arc| arc.axis == axis);
        let mut leaving = vec![Vec::new(); self.len()];
        let mut entering = vec![0; self.len()];
        for arc in arcs() {
            leaving[arc.first].push(arc);
            entering[arc.then] += 1;
        }
        let mut free = Vec::from_iter((0..self.len()).filter(|&index| entering[index] == 0));
        let mut sorted = Vec::new();
        while let Some(index) = free.pop() {
            for &arc in &leaving[index] {
                sorted.push(arc);
                entering[arc.then] -= 1;
                free.extend((entering[arc.then] == 0).then_some(arc.then));
            }
        }
        let Some(stuck) = entering.iter().position(|&count| count > 0) else { return Ok(sorted) };
        // Each box that is left has a predecessor that is left, so going back ends in a cycle.
        let mut previous = vec![0; self.len()];
        arcs().filter(|arc| entering[arc.first] > 0).for_each(|arc| previous[arc.then] = arc.first);
        let start = (0..self.len()).fold(stuck, |index, _| previous[index]);
        let mut cycle: Vec<usize> = std::iter::successors(Some(start), |&index| {
            Some(previous[index]).filter(|&next| next != start)
        })
        .collect();
        cycle.reverse();
        Err(cycle)
    }

    /// The range of starts of each box, or `None` if some box has no start left.
    pub(crate) fn windows(&self, axis: usize) -> Option<Vec<Window>> {
        let whole = |length| Window { earliest: 0, latest: self.container()[axis] - length };
        let mut windows: Vec<Window> = self.lengths(axis).into_iter().map(whole).collect();
        if !self.is_ordered_on(axis) {
            return Some(windows);
        }
        for at in self.constraints.fixed.iter().filter(|at| at.axis == axis) {
            windows[at.index] =
                Window { earliest: at.start, latest: at.start.min(windows[at.index].latest) };
        }
        let arcs = self.sorted_order(axis).ok()?;
        for arc in &arcs {
            windows[arc.then].earliest =
                windows[arc.then].earliest.max(windows[arc.first].earliest + self.distance(arc));
        }
        for arc in arcs.iter().rev() {
            windows[arc.first].latest = windows[arc.first]
                .latest
                .min(windows[arc.then].latest.checked_sub(self.distance(arc))?);
        }
        windows.iter().all(|window| window.earliest <= window.latest).then_some(windows)
    }

    /// No packing ends earlier on an axis.
    pub(crate) fn latest_first_end(&self, axis: usize) -> Length {
        let windows = self.windows(axis).into_iter().flatten();
        windows
            .zip(self.lengths(axis))
            .map(|(window, length)| window.earliest + length)
            .max()
            .unwrap_or(0)
    }

    /// Two boxes that are fixed on every axis, and overlap however they are turned.
    pub(crate) fn collision(&self) -> Option<(usize, usize)> {
        const COMPARED: usize = 2_000;
        let mut starts = std::collections::BTreeMap::<usize, Vec<(usize, Length)>>::new();
        self.constraints
            .fixed
            .iter()
            .for_each(|at| starts.entry(at.index).or_default().push((at.axis, at.start)));
        let spans = |(index, mut starts): (usize, Vec<(usize, Length)>)| {
            starts.sort_unstable();
            (
                index,
                Vec::from_iter(
                    starts
                        .iter()
                        .map(|&(axis, start)| start..start + self.least_length(index, axis)),
                ),
            )
        };
        let pinned: Vec<_> = starts
            .into_iter()
            .filter(|(_, starts)| starts.len() == self.dimension())
            .take(COMPARED)
            .map(spans)
            .collect();
        let pairs = pinned
            .iter()
            .enumerate()
            .flat_map(|(place, b)| pinned[..place].iter().map(move |a| (a, b)));
        let mut colliding = pairs
            .filter(|(a, b)| a.1.iter().zip(&b.1).all(|(a, b)| a.start < b.end && b.start < a.end));
        colliding.next().map(|(a, b)| (a.0, b.0))
    }
}
