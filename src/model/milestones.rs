//! Items of length zero in an order. They take no room, so a search does without them: what comes
//! before one comes before all that follows it, and it is placed last, where its predecessors end.

use std::collections::{BTreeMap, BTreeSet};

use super::error::{Result, refuse};
use super::{Before, Instance, Placement, Problem, Rotate, limits};

/// The items that follow each item on each axis.
type Followers = BTreeMap<(usize, usize), Vec<usize>>;

impl Instance {
    /// The arcs between items that are packed at all, or may be.
    fn live_order(&self, problem: Problem, keeps_worthless: bool) -> impl Iterator<Item = &Before> {
        let is_live = move |index: usize| {
            let item = &self.items[index];
            item.count > 0
                && (item.least_count(problem) > 0
                    || !item.is_worthless()
                    || (keeps_worthless && !item.is_flat()))
        };
        self.before.iter().filter(move |arc| is_live(arc.first) && is_live(arc.then))
    }

    fn followers(&self, problem: Problem, keeps_worthless: bool) -> Followers {
        let mut followers = Followers::new();
        self.live_order(problem, keeps_worthless)
            .for_each(|arc| followers.entry((arc.first, arc.axis)).or_default().push(arc.then));
        followers
    }

    /// All that follows `first` directly or through milestones.
    fn reached(&self, followers: &Followers, first: usize, axis: usize) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        let mut waiting = vec![first];
        while let Some(item) = waiting.pop() {
            let new = followers
                .get(&(item, axis))
                .into_iter()
                .flatten()
                .filter(|&&then| reached.insert(then));
            waiting.extend(new.filter(|&&then| self.items[then].is_flat()));
        }
        reached
    }

    /// The order among the items that take room.
    pub(crate) fn solid_order(
        &self,
        problem: Problem,
        keeps_worthless: bool,
    ) -> Result<Vec<Before>> {
        for (index, axis) in self
            .live_order(problem, keeps_worthless)
            .flat_map(|arc| [(arc.first, arc.axis), (arc.then, arc.axis)])
        {
            let item = &self.items[index];
            let is_plain = item.at.is_empty()
                && item.rotate.as_ref().is_none_or(|rotate| *rotate == Rotate::Freely(false));
            if item.is_flat()
                && !(item.size[axis].is_zero()
                    && is_plain
                    && self.gap.is_zero()
                    && problem != Problem::Knapsack)
            {
                refuse!(
                    "item {index} has a zero side, so it can be in `before` only as a milestone: \
                     0 long on that axis, with no `at`, `rotate` or gap, and in a knapsack with no value"
                );
            }
        }
        let followers = self.followers(problem, keeps_worthless);
        let mut order = Vec::new();
        for &(first, axis) in followers.keys().filter(|&&(item, _)| !self.items[item].is_flat()) {
            let solid = self
                .reached(&followers, first, axis)
                .into_iter()
                .filter(|&then| !self.items[then].is_flat());
            order.extend(solid.map(|then| Before { first, then, axis }));
            if order.len() > limits::ORDERED_PAIRS {
                refuse!("`before` orders more than the limit of {} pairs", limits::ORDERED_PAIRS);
            }
        }
        Ok(order)
    }

    /// The instance in the form that serves for deciding some of its boxes. A milestone that is left out orders
    /// nothing, so its arcs go.
    pub(crate) fn as_for_subsets(&self) -> Self {
        let mut instance = self.clone();
        instance
            .before
            .retain(|arc| !self.items[arc.first].is_flat() && !self.items[arc.then].is_flat());
        instance
    }

    /// The instance with only the copies that every packing of a knapsack has.
    pub(crate) fn required_part(&self) -> Self {
        let mut instance = self.as_for_subsets();
        instance.items.iter_mut().for_each(|item| item.count = item.least_count(Problem::Knapsack));
        instance
    }

    /// Moves each milestone from the origin to the last end before it.
    pub(crate) fn place_milestones(&self, problem: Problem, placements: &mut [Placement]) {
        if !self.before.iter().any(|arc| self.items[arc.then].is_flat()) {
            return;
        }
        let followers = self.followers(problem, false);
        let mut starts = BTreeMap::new();
        for at in placements.iter().filter(|at| !self.items[at.item].is_flat()) {
            for (axis, (start, side)) in at.position.iter().zip(at.sides(self)).enumerate() {
                for then in self.reached(&followers, at.item, axis) {
                    let latest = starts.entry((then, axis)).or_default();
                    *latest = start.plus(side).max(std::mem::take(latest));
                }
            }
        }
        for at in placements.iter_mut().filter(|at| self.items[at.item].is_flat()) {
            for (axis, coordinate) in at.position.iter_mut().enumerate() {
                starts
                    .get(&(at.item, axis))
                    .into_iter()
                    .for_each(|start| coordinate.clone_from(start));
            }
        }
    }
}
