//! Confirms the tree of a scan line, in two dimensions.
//!
//! In a gapless packing each box starts at 0 or where another ends (Lemma 1). So a line can move from end to end.
//! Where it stands, a node starts one more box of some shape, or bans that shape. Once all are banned, the line moves on,
//! and what it has left empty is waste. A leaf shows that the waiting boxes lack room, or that those which have started
//! cannot be stacked. Lack of room depends only on what lies right of the line, so such a state need not be refuted twice.

use std::collections::{BTreeMap, HashSet};

use super::rectangles::{Rectangles, Sums};
use crate::model::error::{Error, Result, ensure, excerpt};

const MAX_STACKING_NODES: u64 = 50_000_000;

type Words<'a, 'b> = &'a mut dyn Iterator<Item = (usize, &'b str)>;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Started {
    start: i64,
    end: i64,
    height: i64,
}

/// A position of the line.
#[derive(Clone, Copy)]
struct Stop {
    x: i64,
    /// The area that may still be wasted.
    slack: i64,
    /// One bit for each shape of each kind.
    banned: u128,
}

struct Line<'a> {
    width: i64,
    height: i64,
    /// The shapes of each box. The first box with these shapes stands for its kind.
    shapes: &'a [Vec<[i64; 2]>],
    waiting: Vec<u8>,
    started: Vec<Started>,
    /// States whose trees have no leaf about stacking.
    dead: HashSet<Vec<i64>>,
    /// The last boxes that could not be stacked.
    unstackable: Option<Vec<Started>>,
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "Up to 64 boxes have sides of 28 bits, and cuts have 32, so all areas together fit 63."
)]
pub(super) fn refute(
    Rectangles { walls: [width, height], shapes }: &Rectangles,
    words: Words,
) -> Result<()> {
    let mut waiting = vec![0; shapes.len()];
    shapes
        .iter()
        .filter_map(|own| shapes.iter().position(|other| other == own))
        .for_each(|kind| waiting[kind] += 1);
    let mut line = Line {
        width: *width,
        height: *height,
        shapes,
        waiting,
        started: Vec::new(),
        dead: HashSet::new(),
        unstackable: None,
    };
    let slack = width * height - (0..shapes.len()).map(|kind| line.area(kind)).sum::<i64>();
    line.walk(Stop { x: 0, slack, banned: 0 }, words)?;
    ensure!(words.next().is_none(), "the tree goes on after its last leaf");
    Ok(())
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "Up to 64 boxes have sides of 28 bits, and cuts have 32, so all areas together fit 63."
)]
impl Line<'_> {
    /// Confirms one subtree, and says whether it rests on stacking.
    fn walk(&mut self, mut stop: Stop, words: Words) -> Result<bool> {
        let mut stacks = false;
        loop {
            let (number, word) =
                words.next().ok_or_else(|| Error::check("the tree ends before its last leaf"))?;
            let fault = |what: &str| {
                Error::check(format!("node {number} of the tree, `{}`, {what}", excerpt(word)))
            };
            let is_confirmed = match word {
                "." => self.lacks_room(stop),
                "=" => self.dead.contains(&self.state(stop.x)),
                "y" => self.cannot_stack(stop.x)?,
                ">" => {
                    let next = self.next_end(stop.x);
                    let free = self.free(stop.x);
                    let may_move = self.open(stop).next().is_none()
                        && next < self.width
                        && self.kinds().next().is_some();
                    ensure!(may_move, "{}", fault("moves on too early"));
                    let rests_on_stacking = self.walk(
                        Stop { x: next, slack: stop.slack - free * (next - stop.x), banned: 0 },
                        words,
                    )?;
                    self.dead.extend((!rests_on_stacking).then_some(self.state(next)));
                    return Ok(stacks || rests_on_stacking);
                }
                _ => {
                    let named = word
                        .split_once(':')
                        .and_then(|(kind, width)| kind.parse().ok().zip(width.parse().ok()));
                    let found =
                        self.open(stop).find(|&(kind, _, [width, _])| named == Some((kind, width)));
                    let (kind, bit, [width, height]) =
                        found.ok_or_else(|| fault("is no box that can start here"))?;
                    self.waiting[kind] -= 1;
                    self.started.push(Started { start: stop.x, end: stop.x + width, height });
                    stacks |= self.walk(stop, words)?;
                    self.started.pop();
                    self.waiting[kind] += 1;
                    stop.banned |= bit;
                    continue;
                }
            };
            ensure!(is_confirmed, "{}", fault("is a leaf that no rule refutes"));
            return Ok(stacks || word == "y");
        }
    }

    /// The kinds with copies that wait.
    fn kinds(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.waiting.len()).filter(|&kind| self.waiting[kind] > 0)
    }

    /// The least and the greatest side of a kind on an axis.
    fn sides(&self, kind: usize, axis: usize) -> [i64; 2] {
        let [a, b] = [0, self.shapes[kind].len() - 1].map(|shape| self.shapes[kind][shape][axis]);
        [a.min(b), a.max(b)]
    }

    /// The area of all waiting copies of a kind. Rounding may have made the shapes differ, so it is the least.
    fn area(&self, kind: usize) -> i64 {
        i64::from(self.waiting[kind])
            * self.shapes[kind].iter().map(|[width, height]| width * height).min().unwrap_or(0)
    }

    fn crossing(&self, x: i64) -> impl Iterator<Item = &Started> {
        self.started.iter().filter(move |started| started.end > x)
    }

    fn free(&self, x: i64) -> i64 {
        self.height - self.crossing(x).map(|started| started.height).sum::<i64>()
    }

    fn next_end(&self, x: i64) -> i64 {
        self.crossing(x).map(|started| started.end).fold(self.width, i64::min)
    }

    /// The shapes that may still start here, each with its kind and its bit.
    fn open(&self, stop: Stop) -> impl Iterator<Item = (usize, u128, [i64; 2])> {
        let shapes = self.kinds().flat_map(|kind| {
            self.shapes[kind]
                .iter()
                .enumerate()
                .map(move |(shape, &size)| (kind, 1 << (2 * kind + shape), size))
        });
        let free = self.free(stop.x);
        shapes.filter(move |&(_, bit, [width, height])| {
            stop.banned & bit == 0 && height <= free && stop.x + width <= self.width
        })
    }

    /// The total height of the boxes that cross the line, by their end.
    fn profile(&self, x: i64) -> BTreeMap<i64, i64> {
        let mut profile = BTreeMap::new();
        self.crossing(x)
            .for_each(|started| *profile.entry(started.end).or_default() += started.height);
        profile
    }

    /// The slack goes with it, since that is the area right of the line less that of the waiting boxes.
    fn state(&self, x: i64) -> Vec<i64> {
        let counts = self
            .waiting
            .chunks(9)
            .map(|counts| counts.iter().fold(0, |word, &count| word << 7 | i64::from(count)));
        let profile = self.profile(x).into_iter().map(|(end, height)| end << 32 | height);
        counts.chain([x]).chain(profile).collect()
    }

    fn sums(&self, kinds: impl Iterator<Item = usize>, axis: usize) -> Sums {
        let boxes = kinds.flat_map(|kind| {
            std::iter::repeat_n(self.sides(kind, axis), self.waiting[kind].into())
        });
        Sums::new(boxes, [self.width, self.height][axis])
    }

    fn lacks_room(&self, stop: Stop) -> bool {
        let x = stop.x;
        let free = self.free(stop.x);
        let widths = self.sums(self.kinds(), 0);
        // Right of a box that crosses the line, its rows get only waiting boxes.
        let unfilled = |started: &Started| {
            started.height * (self.width - started.end - widths.largest(self.width - started.end))
        };
        // What the open shapes do not fill here stays empty until some box ends.
        let mut until = self.next_end(x);
        let mut heights = Vec::new();
        for (kind, _, [width, height]) in self.open(stop) {
            until = until.min(x + width);
            heights.extend(std::iter::repeat_n([height; 2], self.waiting[kind].into()));
        }
        let strip = (until - x) * (free - Sums::new(heights.into_iter(), free).largest(free));
        if strip + self.crossing(x).map(unfilled).sum::<i64>() > stop.slack {
            return true;
        }
        let profile = self.profile(x);
        let mut columns = Vec::new();
        let mut from = (x, free);
        for (&end, height) in profile.iter().chain([(&self.width, &0)]) {
            columns.push((from.1, end - from.0));
            from = (end, from.1 + height);
        }
        // A box cannot start before enough height is free.
        let is_late = |kind| {
            self.sides(kind, 0)[0]
                > columns
                    .iter()
                    .filter(|&&(height, _)| height >= self.sides(kind, 1)[0])
                    .map(|&(_, width)| width)
                    .sum()
        };
        let rows = Vec::from_iter(
            profile
                .iter()
                .rev()
                .map(|(end, &height)| (self.width - end, height))
                .chain([(self.width - x, free)]),
        );
        self.kinds().any(is_late)
            || self.waste(&rows, 0, &widths) > stop.slack
            || self.waste(&columns, 1, &self.sums(self.kinds(), 1)) > stop.slack
    }

    /// Korf's bound. `lines` has rising lengths along the axis, each with its number of lines. A line is filled
    /// at most to a sum of sides, and only from the area of the boxes that are short enough.
    fn waste(&self, lines: &[(i64, i64)], axis: usize, sums: &Sums) -> i64 {
        let mut filled = 0;
        for &(length, count) in lines {
            let supply = self
                .kinds()
                .filter(|&kind| self.sides(kind, axis)[0] <= length)
                .map(|kind| self.area(kind))
                .sum();
            filled = (filled + count * sums.largest(length)).min(supply);
        }
        lines.iter().map(|(length, count)| length * count).sum::<i64>() - filled
    }

    /// Whether no heights exist for all boxes once they have started, and otherwise for those that start left of the
    /// line.
    fn cannot_stack(&mut self, x: i64) -> Result<bool> {
        let until = if self.kinds().next().is_none() { self.width } else { x };
        let boxes =
            Vec::from_iter(self.started.iter().copied().filter(|started| started.start < until));
        if self.unstackable.as_ref() != Some(&boxes)
            && self.stacks(&boxes, &vec![Some(0); boxes.len()], (0, 0), &mut 0)?
        {
            return Ok(false);
        }
        self.unstackable = Some(boxes);
        Ok(true)
    }

    /// With every box pushed down, take them by height and then by number. Each lies on those before it.
    /// `levels` has that place for each box that is still to come, and `last` is the place and number of the one before.
    fn stacks(
        &self,
        boxes: &[Started],
        levels: &[Option<i64>],
        last: (i64, usize),
        nodes: &mut u64,
    ) -> Result<bool> {
        *nodes += 1;
        ensure!(*nodes <= MAX_STACKING_NODES, "the search for a stacking is past its limit");
        let left = Vec::from_iter(
            levels
                .iter()
                .enumerate()
                .filter_map(|(index, level)| Some((level.as_ref().copied()?, index))),
        );
        let overflows = |&(_, index): &(i64, usize)| {
            let column = left.iter().filter(|other| {
                (boxes[other.1].start..boxes[other.1].end).contains(&boxes[index].start)
            });
            let lowest = column.clone().map(|other| other.0).min().unwrap_or(0).max(last.0);
            lowest + column.map(|other| boxes[other.1].height).sum::<i64>() > self.height
        };
        if left.is_empty() || left.iter().any(overflows) {
            return Ok(left.is_empty());
        }
        // Of equal boxes with the same start, the first may as well be the lowest.
        let is_next = |&&(level, index): &&(i64, usize)| {
            (level, index) >= last
                && left.iter().all(|other| other.1 >= index || boxes[other.1] != boxes[index])
        };
        for &(level, index) in
            left.iter().filter(is_next).filter(|next| next.0 + boxes[next.1].height <= self.height)
        {
            let own = boxes[index];
            let mut above = levels.to_vec();
            above[index] = None;
            for (level_above, _) in above
                .iter_mut()
                .zip(boxes)
                .filter(|(_, other)| other.start < own.end && own.start < other.end)
            {
                *level_above = level_above.map(|old| old.max(level + own.height));
            }
            if self.stacks(boxes, &above, (level, index), nodes)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
