//! Confirms a tree over the ranges in which boxes start, in two dimensions.
//!
//! If there is a packing, one has its starts within the root's ranges. A node cuts one range into pieces, so
//! some child keeps that packing, and no rule here removes it. So if every leaf is contradictory, there is none.
//!
//! A box that starts from 2 to 4 and is 5 long covers 4 to 7 in any case. That is its *compulsory part*.
//! Narrower ranges never weaken a rule, so the checker need not apply them in the order that the search did.

use std::cmp::Reverse;

use super::exact::{converted, exact, small_number};
use super::rectangles::{MAX_BOXES, MAX_SIDE, Rectangles, Sums};
use crate::model::error::{Error, Result, ensure, excerpt};

/// A box on one axis.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Range {
    first: i64,
    last: i64,
    length: i64,
    height: i64,
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "Up to 64 boxes have sides of 28 bits, and cuts have 32, so all areas together fit 63."
)]
impl Range {
    fn is_compulsory_on(&self, stretch: &Stretch) -> bool {
        self.last <= stretch.from && stretch.to <= self.first + self.length
    }

    /// The box's length outside its compulsory part.
    fn loose(&self) -> i64 {
        (self.last - self.first).min(self.length)
    }
}

/// A part of an axis, with the height that the compulsory parts leave free over it.
struct Stretch {
    from: i64,
    to: i64,
    free: i64,
}

#[derive(Clone)]
struct Node {
    /// The range of each box on each axis.
    ranges: [Vec<Range>; 2],
    /// Each axis has one bit for each box whose range has changed since the rules were applied.
    changed: [u64; 2],
}

struct Plane {
    walls: [i64; 2],
    /// Each box may have an earlier one of the same size, and this is the last such.
    twins: Vec<Option<usize>>,
}

pub(super) fn refute<'a>(
    boxes: &Rectangles,
    words: impl Iterator<Item = (usize, &'a str)>,
) -> Result<()> {
    let (plane, root) = Plane::new(boxes)?;
    // `None` is a node that is known to be contradictory.
    let mut waiting = vec![Some(root)];
    for (number, word) in words {
        let fault = |what: &str| {
            Error::check(format!("node {number} of the tree, `{}`, {what}", excerpt(word)))
        };
        let node = waiting
            .pop()
            .ok_or_else(|| fault("comes after its end"))?
            .and_then(|node| plane.narrowed(node));
        let (letter, rest) = word.split_at_checked(1).unwrap_or_default();
        let axis = usize::from(letter.eq_ignore_ascii_case("y"));
        let mut numbers =
            rest.split(':').map(|word| small_number(word).map_err(|_| fault("is no node")));
        let mut count = || Ok::<_, Error>(numbers.next().transpose()?.unwrap_or(0));
        let is_confirmed = match letter {
            "." => node.is_none(),
            "X" | "Y" => {
                let tallest = count()?;
                node.is_none_or(|node| plane.is_crowded(&node.ranges[axis], axis, tallest))
            }
            "x" | "y" => {
                let index = Some(count()?)
                    .filter(|&index| index < plane.twins.len())
                    .ok_or_else(|| fault("names no box"))?;
                let mut last = MAX_SIDE;
                let mut push = |first, last| {
                    waiting.push(node.as_ref().and_then(|node| node.with(axis, index, first, last)))
                };
                for end in numbers.rev() {
                    let end: i64 = converted(end?)?;
                    push(exact(end.checked_add(1))?, last);
                    last = end;
                }
                push(0, last);
                true
            }
            _ => return Err(fault("is no node")),
        };
        ensure!(is_confirmed, "{}", fault("is a leaf that no rule refutes"));
    }
    ensure!(waiting.is_empty(), "the tree ends before its last leaf");
    Ok(())
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "Up to 64 boxes have sides of 28 bits, and cuts have 32, so all areas together fit 63."
)]
impl Node {
    fn with(&self, axis: usize, index: usize, first: i64, last: i64) -> Option<Self> {
        let mut node = self.clone();
        node.keep(axis, index, first, last).map(|()| node)
    }

    /// Narrows a range. This and the functions below give `None` if no packing is left.
    fn keep(&mut self, axis: usize, index: usize, first: i64, last: i64) -> Option<()> {
        let range = &mut self.ranges[axis][index];
        self.changed[axis] |= u64::from(first > range.first || last < range.last) << index;
        range.first = range.first.max(first);
        range.last = range.last.min(last);
        (range.first <= range.last).then_some(())
    }

    fn keep_behind(&mut self, axis: usize, a: usize, b: usize, distance: i64) -> Option<()> {
        self.keep(axis, b, self.ranges[axis][a].first + distance, MAX_SIDE)?;
        self.keep(axis, a, 0, self.ranges[axis][b].last - distance)
    }

    /// Two boxes lie apart in one of four ways. If only one is left, it holds.
    fn keep_apart(&mut self, a: usize, b: usize) -> Option<()> {
        let ways = [(0, a, b), (0, b, a), (1, a, b), (1, b, a)];
        let is_open = ways.map(|(axis, a, b)| {
            self.ranges[axis][a].first + self.ranges[axis][a].length <= self.ranges[axis][b].last
        });
        if is_open.map(u8::from).iter().sum::<u8>() > 1 {
            return Some(());
        }
        let (axis, a, b) = ways[is_open.iter().position(|&is_open| is_open)?];
        self.keep_behind(axis, a, b, self.ranges[axis][a].length)
    }
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "Up to 64 boxes have sides of 28 bits, and cuts have 32, so all areas together fit 63."
)]
impl Plane {
    /// Of a packing and its mirror image, one has a largest box in the left half. Equal boxes can then be
    /// numbered from left to right, and turning the packing upside down puts the first of them in the lower half.
    fn new(boxes: &Rectangles) -> Result<(Self, Node)> {
        ensure!(
            boxes.shapes.iter().all(|shapes| shapes.len() == 1),
            "this argument does not hold for boxes that turn"
        );
        let walls = boxes.walls;
        let sizes = boxes.shapes.concat();
        let twins = (0..sizes.len()).map(|b| (0..b).rfind(|&a| sizes[a] == sizes[b])).collect();
        let largest =
            (0..sizes.len()).min_by_key(|&index| Reverse(sizes[index][0] * sizes[index][1]));
        let range = |axis: usize, index: usize| {
            let length = sizes[index][axis];
            let height = sizes[index][1 - axis];
            Range {
                first: 0,
                last: (walls[axis] - length) >> u8::from(Some(index) == largest),
                length,
                height,
            }
        };
        let ranges = [0, 1].map(|axis| (0..sizes.len()).map(|index| range(axis, index)).collect());
        Ok((
            Self { walls, twins },
            Node { ranges, changed: [u64::MAX >> (MAX_BOXES - sizes.len()); 2] },
        ))
    }

    fn narrowed(&self, mut node: Node) -> Option<Node> {
        let boxes = 0..self.twins.len();
        let mut moved = 0u64;
        loop {
            if let Some(axis) = node.changed.iter().position(|&changed| changed != 0) {
                moved |= std::mem::take(&mut node.changed[axis]);
                self.fit_under_profile(&mut node, axis)?;
                let mut twins = boxes.clone().filter_map(|b| Some((self.twins[b]?, b)));
                twins.try_for_each(|(a, b)| node.keep_behind(0, a, b, 0))?;
            } else if moved != 0 {
                for a in boxes.clone().filter(|a| moved >> a & 1 == 1) {
                    boxes.clone().filter(|&b| b != a).try_for_each(|b| node.keep_apart(a, b))?;
                }
                moved = 0;
            } else {
                return Some(node);
            }
        }
    }

    /// The boxes over one point lie above one another.
    fn profile(&self, ranges: &[Range], axis: usize) -> Option<Vec<Stretch>> {
        let mut changes = Vec::with_capacity(2 * ranges.len() + 1);
        for range in ranges.iter().filter(|range| range.loose() < range.length) {
            changes
                .extend([(range.last, -range.height), (range.first + range.length, range.height)]);
        }
        changes.sort_unstable_by_key(|change| change.0);
        changes.push((self.walls[axis], 0));
        let mut stretches = Vec::with_capacity(changes.len());
        let mut from = 0;
        let mut free = self.walls[1 - axis];
        for (to, change) in changes {
            stretches.extend((to > from).then_some(Stretch { from, to, free }));
            from = to;
            free += change;
        }
        stretches.iter().all(|stretch| stretch.free >= 0).then_some(stretches)
    }

    /// A box cannot reach over a stretch that is too low for it, unless it is counted there already.
    fn fit_under_profile(&self, node: &mut Node, axis: usize) -> Option<()> {
        let profile = self.profile(&node.ranges[axis], axis)?;
        let lowest = profile.iter().map(|stretch| stretch.free).min()?;
        for index in 0..self.twins.len() {
            let range @ Range { mut first, mut last, length, height } = node.ranges[axis][index];
            if first == last || height <= lowest {
                continue;
            }
            let blocks = |stretch: &Stretch, start: i64| {
                stretch.free < height
                    && stretch.from < start + length
                    && start < stretch.to
                    && !range.is_compulsory_on(stretch)
            };
            for (early, late) in profile.iter().zip(profile.iter().rev()) {
                first = if blocks(early, first) { early.to } else { first };
                last = if blocks(late, last) { late.from - length } else { last };
            }
            node.keep(axis, index, first, last)?;
        }
        Some(())
    }

    /// Whether so many of the tallest boxes lack room for their area outside their compulsory parts. Over each
    /// stretch, they fill at most a sum of their heights.
    fn is_crowded(&self, ranges: &[Range], axis: usize, tallest: usize) -> bool {
        let mut chosen = ranges.to_vec();
        chosen.sort_by_key(|range| Reverse(range.height));
        chosen.truncate(tallest);
        chosen.retain(|range| range.loose() > 0);
        let filled = |stretch: &Stretch| {
            let heights = chosen
                .iter()
                .filter(|range| !range.is_compulsory_on(stretch))
                .map(|range| range.height);
            let sums = Sums::new(
                heights.filter(|&height| height <= stretch.free).map(|height| [height; 2]),
                stretch.free,
            );
            (stretch.to - stretch.from) * sums.largest(stretch.free)
        };
        let needed: i64 = chosen.iter().map(|range| range.loose() * range.height).sum();
        self.profile(ranges, axis)
            .is_none_or(|profile| profile.iter().map(filled).sum::<i64>() < needed)
    }
}

#[allow(clippy::arithmetic_side_effects, clippy::as_conversions)]
#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::{place, undecided_tasks};

    use crate::support::random::Random;

    /// The starts of a packing, mirrored and renumbered as the root demands.
    fn within_root(mut starts: [Vec<i64>; 2], plane: &Plane, root: &Node) -> [Vec<i64>; 2] {
        let is_inside = |starts: &[i64], axis: usize| {
            starts.iter().zip(&root.ranges[axis]).all(|(start, range)| *start <= range.last)
        };
        for axis in [0, 0, 1] {
            for (a, b) in (0..plane.twins.len().pow(2))
                .filter_map(|k| Some((plane.twins[k % plane.twins.len()]?, k % plane.twins.len())))
            {
                if starts[0][a] > starts[0][b] {
                    starts.iter_mut().for_each(|starts| starts.swap(a, b));
                }
            }
            if !is_inside(&starts[axis], axis) {
                starts[axis]
                    .iter_mut()
                    .zip(&root.ranges[axis])
                    .for_each(|(start, range)| *start = plane.walls[axis] - range.length - *start);
            }
        }
        starts
    }

    #[test]
    fn no_rule_removes_a_packing() {
        let mut random = Random::new(1);
        let mut narrowed = 0;
        let fitting =
            undecided_tasks().iter().filter(|(task, fits)| *fits && task.dimension() == 2);
        for (task, factor) in
            fitting.flat_map(|(task, _)| [1, 37, 500].map(|factor| (task, factor)))
        {
            let sides = |size: &[u128]| [0, 1].map(|axis| (size[axis] * factor) as i64);
            let boxes = Rectangles {
                walls: sides(task.container()),
                shapes: task.boxes().map(|size| vec![sides(size)]).collect(),
            };
            let (plane, root) = Plane::new(&boxes).unwrap();
            let packing = place(task).unwrap();
            let starts = [0, 1]
                .map(|axis| packing.boxes.iter().map(|at| sides(at.corner())[axis]).collect());
            let starts = within_root(starts, &plane, &root);
            for _ in 0..30 {
                let mut node = root.clone();
                let cells =
                    || (0..2).flat_map(|axis| (0..task.len()).map(move |index| (axis, index)));
                for (axis, index) in cells() {
                    let [below, above] =
                        [(); 2].map(|()| random.between(0, 2 * factor as u64) as i64);
                    node.keep(
                        axis,
                        index,
                        starts[axis][index] - below,
                        starts[axis][index] + above,
                    )
                    .unwrap();
                }
                let after = plane.narrowed(node.clone()).unwrap();
                narrowed += usize::from(after.ranges != node.ranges);
                for (axis, index) in cells() {
                    let Range { first, last, .. } = after.ranges[axis][index];
                    assert!((first..=last).contains(&starts[axis][index]), "{task:?}");
                    assert!(!plane.is_crowded(&after.ranges[axis], axis, index + 1), "{task:?}");
                }
            }
        }
        assert!(narrowed > 1_000, "{narrowed}");
    }
}
