//! The first phase: x positions at which no column holds more than the container's height.
//!
//! In a gapless packing each box starts at 0 or where another ends (Lemma 1), so the scan line
//! stops only there, whatever the width of the container.

use super::dead_states::{self, DeadStates};
use super::dominance::can_pull_forward;
use super::stacking::{Started, stack};
use super::waiting::{Shape, Waiting, area};
use super::waste::{self, Rest, Slack};
use crate::engine::evidence::TreeKind;
use crate::engine::{Run, Verdict};
use crate::model::{Packing, Task};
use crate::search::record::Record;
use crate::support::budget::Stop;
use crate::support::sums::SumSet;

/// How the search below a node ended.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    /// No schedule: that depends on the state alone, and can be remembered.
    Dead,
    /// Schedules, but none with y positions: that depends on the boxes to the left too.
    Unstackable,
    /// The boxes left of the current stop have no y positions even by themselves.
    PrefixUnstackable,
    /// A schedule exists, which ends the pass with dominance.
    Scheduled,
    Packed,
}

/// One stop of the scan line.
struct LinePosition {
    x: u64,
    /// The area that may still be wasted.
    slack: u128,
    /// The places at which this stop's parts of `profile`, `candidates` and `started` begin.
    profile: usize,
    candidates: usize,
    started: usize,
    /// The least width of a box that can start here.
    step: u64,
    prefix_checked: bool,
}

/// A shape that could start at the current stop.
#[derive(Clone, Copy)]
struct Candidate<S> {
    shape: Shape,
    /// The sums of the heights of this and all later candidates.
    heights: S,
    /// The waste that its rows are bound to have to its right.
    row_waste: u128,
}

/// Which of a packing and its mirror image is sought. Only one of the two rules can hold.
#[derive(Default)]
struct Mirror {
    /// A kind, and its count, of which one copy must start in the first half.
    anchor: Option<(usize, u32)>,
    /// Instead of an anchor: the part of the slack that is kept for the right half.
    reserve: u128,
}

struct Pruning {
    mirror: Mirror,
    dead: Option<DeadStates>,
    waste: bool,
    /// Whether this pass asks only for a schedule, and so may skip dominated ones.
    dominance: bool,
}

pub(super) struct ScanLine<'a, S> {
    run: &'a Run,
    width: u64,
    height: u64,
    pruning: Pruning,
    waiting: Waiting,
    started: Vec<Started>,
    /// The ends of the boxes that cross each stop, rising, with their total height.
    profile: Vec<(u64, u64)>,
    candidates: Vec<Candidate<S>>,
    /// The y positions of the started boxes, once all are.
    levels: Vec<u64>,
    nodes: u64,
    /// The certificate checker has no rule for mirror images, dominance or the middle, so those are off with it.
    record: Record,
}

impl<'a, S: SumSet> ScanLine<'a, S> {
    pub fn solve(task: &Task, run: &'a Run) -> Result<Verdict, Stop> {
        let mut groups = task.groups();
        groups
            .sort_by_key(|group| (task.least_length(group[0], 1), task.least_length(group[0], 0)));
        let waiting = Waiting::new(task, &groups);
        let width = task.container()[0] as u64;
        let height = task.container()[1] as u64;
        let kinds = &waiting.kinds;
        let boxes: u128 = kinds.iter().map(|kind| kind.area() * u128::from(kind.waiting)).sum();
        let mut record = Record::new(run);
        let Some(slack) = area(width, height).checked_sub(boxes) else {
            record.word(format_args!("."))?;
            return Ok(record.verdict(TreeKind::Scan, run));
        };
        let largest = (0..kinds.len()).max_by_key(|&k| (kinds[k].waiting == 1, kinds[k].area()));
        let mirror = match run.flag("symmetry") && !record.is_on() {
            false => Mirror::default(),
            // With waste to divide, that rule is the stronger.
            true if slack > 0 => Mirror { anchor: None, reserve: slack.div_ceil(2) },
            true => Mirror { anchor: largest.map(|k| (k, kinds[k].waiting)), reserve: 0 },
        };
        let pruning = Pruning {
            mirror,
            dead: run.flag("memo").then(|| DeadStates::new(&run.budget)),
            waste: run.flag("waste"),
            dominance: run.flag("dominance") && !record.is_on(),
        };
        let mut line = Self {
            run,
            width,
            height,
            pruning,
            waiting,
            started: Vec::new(),
            profile: Vec::new(),
            candidates: Vec::new(),
            levels: Vec::new(),
            nodes: 0,
            record,
        };
        let mut end = line.stop_at(0, slack, None);
        if end == Ok(End::Scheduled) {
            // Dead states stay dead: one with no undominated schedule has none at all.
            line.pruning.dominance = false;
            end = line.stop_at(0, slack, None);
        }
        run.count("nodes", line.nodes);
        if end? != End::Packed {
            return Ok(line.record.verdict(TreeKind::Scan, run));
        }
        let placed =
            line.started.iter().zip(&line.levels).filter_map(|(started, &y)| {
                Some((groups[started.kind].pop()?, started.placed_at(y)))
            });
        Ok(Verdict::Packed(Packing::of(placed.collect())))
    }

    fn stop_at(
        &mut self,
        x: u64,
        slack: u128,
        previous: Option<&LinePosition>,
    ) -> Result<End, Stop> {
        self.nodes += 1;
        self.run.spend(400)?;
        // Of a packing and its mirror image, one has the anchor in the first half, and closing
        // the gaps only moves it further left.
        if self.pruning.mirror.anchor.is_some_and(|(k, all)| {
            self.waiting.kinds[k].waiting == all && 2 * x + self.waiting.kinds[k].width > self.width
        }) {
            return Ok(End::Dead);
        }
        let profile = self.profile.len();
        let candidates = self.candidates.len();
        let mut stop = LinePosition {
            x,
            slack,
            profile,
            candidates,
            started: self.started.len(),
            step: 0,
            prefix_checked: false,
        };
        if let Some(previous) = previous {
            self.push_profile(x, previous);
        }
        let free =
            self.height - self.profile[profile..].iter().map(|&(_, height)| height).sum::<u64>();
        let mut end = End::Dead;
        if let Some(row_waste) = self.push_candidates(&mut stop, free) {
            self.run.spend(400)?;
            let key = dead_states::key(self.waiting.key(), &self.rest(&stop, free));
            if !key.zip(self.pruning.dead.as_ref()).is_some_and(|(key, dead)| dead.contains(&key)) {
                let next = self.profile.get(profile).map_or(self.width, |&(end, _)| end);
                end = self.start_more(&mut stop, candidates, free, next, row_waste)?;
                if let (End::Dead, Some(key), Some(dead)) = (end, key, &mut self.pruning.dead) {
                    dead.insert(key);
                }
            } else {
                self.record.word(format_args!("="))?;
            }
        } else {
            self.record.word(format_args!("."))?;
        }
        self.profile.truncate(profile);
        self.candidates.truncate(candidates);
        Ok(if end == End::PrefixUnstackable { End::Unstackable } else { end })
    }

    /// What is left at `x` of the previous profile, and of the boxes started there.
    fn push_profile(&mut self, x: u64, previous: &LinePosition) {
        let first = self.profile.len();
        let ended = self.profile.get(previous.profile).is_some_and(|&(end, _)| end == x);
        self.profile.extend_from_within(previous.profile + usize::from(ended)..);
        for started in self.started[previous.started..].iter().filter(|started| started.end > x) {
            let place =
                first + self.profile[first..].iter().filter(|&&(end, _)| end < started.end).count();
            match self.profile.get_mut(place) {
                Some(step) if step.0 == started.end => step.1 += started.height,
                _ => self.profile.insert(place, (started.end, started.height)),
            }
        }
    }

    fn rest(&self, stop: &LinePosition, free: u64) -> Rest<'_> {
        Rest {
            x: stop.x,
            width: self.width,
            height: self.height,
            free,
            profile: &self.profile[stop.profile..],
        }
    }

    /// Lists the kinds that can start here, tallest first, and returns the waste that the rows of
    /// the crossing boxes are bound to have. `None` if the waiting boxes cannot all be placed.
    fn push_candidates(&mut self, stop: &mut LinePosition, free: u64) -> Option<u128> {
        let rest = Rest {
            x: stop.x,
            width: self.width,
            height: self.height,
            free,
            profile: &self.profile[stop.profile..],
        };
        let by_width = self.waiting.narrowest_first();
        let by_height = self.waiting.lowest_first();
        let widths: S = waste::sums(by_width.clone(), |kind| (kind.width, kind.wide));
        let mut row_waste = 0;
        if self.pruning.waste {
            if rest.waste_in_rows(by_width.clone(), &widths) > stop.slack {
                return None;
            }
            row_waste = rest.waste_behind_crossing_boxes(&widths);
        }
        if !rest.can_start_all(by_height.clone())
            || !(self.record.is_on() || rest.middle_has_room(by_width.clone(), by_height.clone()))
        {
            return None;
        }
        let mut heights = S::ZERO;
        stop.step = self.width;
        let mut offer = |shape: Shape, heights: S| {
            let Some(behind) =
                (self.width - stop.x).checked_sub(shape.width).filter(|_| shape.height <= free)
            else {
                return;
            };
            let row_waste =
                if self.pruning.waste { area(widths.unfillable(behind), shape.height) } else { 0 };
            self.candidates.push(Candidate { shape, heights, row_waste });
            stop.step = stop.step.min(shape.width);
        };
        if self.waiting.shapes.is_empty() {
            for index in self.waiting.by_height {
                let kind = &self.waiting.kinds[index];
                heights = (0..kind.waiting).fold(heights, |sums, _| sums.with(kind.height));
                offer(Shape { kind: index, width: kind.width, height: kind.height }, heights);
            }
        } else {
            // Here the two shapes of a box count as two boxes, which only adds sums.
            for &shape in self
                .waiting
                .shapes
                .iter()
                .filter(|shape| self.waiting.by_height.contains(shape.kind))
            {
                heights = (0..self.waiting.kinds[shape.kind].waiting)
                    .fold(heights, |sums, _| sums.with(shape.height));
                offer(shape, heights);
            }
            heights = waste::sums(by_height.clone(), |kind| (kind.height, kind.tall));
        }
        self.candidates[stop.candidates..].reverse();
        let fits = |until: u64, slack: u128| {
            rest.waste_in_columns(until, by_height.clone(), &heights) <= slack
        };
        let left_half_fits = || {
            self.pruning.mirror.reserve == 0
                || stop.x >= self.width / 2
                || fits(self.width / 2, stop.slack - self.pruning.mirror.reserve)
        };
        (!self.pruning.waste || (left_half_fits() && fits(self.width, stop.slack)))
            .then_some(row_waste)
    }

    /// Whether `height` may stay empty from this stop to `until`.
    #[inline]
    fn can_waste(&self, stop: &LinePosition, height: u64, until: u64, row_waste: u128) -> bool {
        let slack = Slack { area: stop.slack, kept_for_right_half: self.pruning.mirror.reserve };
        slack.allows(height, stop.x..until, self.width, row_waste)
    }

    fn is_dominated(&self, stop: &LinePosition, free: u64, next: u64) -> bool {
        // The anchor must not be moved out of its half.
        let is_movable = |started: &&Started| {
            self.pruning.mirror.anchor.is_none_or(|(kind, _)| kind != started.kind)
        };
        let here = self.started[stop.started..].iter().filter(is_movable);
        self.waiting
            .lowest_first()
            .any(|kind| can_pull_forward(kind, here.clone(), stop.x..next, free))
    }

    /// Starts any subset of the candidates from `first` on, then moves to the next end.
    fn start_more(
        &mut self,
        stop: &mut LinePosition,
        first: usize,
        free: u64,
        next: u64,
        row_waste: u128,
    ) -> Result<End, Stop> {
        if self.waiting.is_empty() {
            let Some(levels) = stack(&self.started, self.width, self.height, self.run)? else {
                self.record.word(format_args!("y"))?;
                return Ok(if self.pruning.dominance { End::Scheduled } else { End::Unstackable });
            };
            self.levels = levels;
            return Ok(End::Packed);
        }
        let mut end = End::Dead;
        self.run.spend(100)?;
        for place in first..self.candidates.len() {
            let candidate = self.candidates[place];
            let shape = candidate.shape;
            let waiting = self.waiting.kinds[candidate.shape.kind].waiting;
            // What stays free here is wasted up to the next end, left of all that `row_waste` counts.
            if self.pruning.waste
                && !self.can_waste(
                    stop,
                    candidate.heights.unfillable(free),
                    next.min(stop.x + stop.step),
                    row_waste,
                )
            {
                break;
            }
            let row_waste = row_waste + candidate.row_waste;
            if waiting == 0 || shape.height > free {
                continue;
            }
            let kind = &self.waiting.kinds[shape.kind];
            self.record.word(format_args!("{}:{}", kind.first_box, shape.width))?;
            if row_waste > stop.slack {
                self.record.word(format_args!("."))?;
                continue;
            }
            self.started.push(Started {
                kind: shape.kind,
                x: stop.x,
                end: stop.x + shape.width,
                height: shape.height,
            });
            self.waiting.set(shape.kind, waiting - 1);
            end = end.max(self.start_more(
                stop,
                place,
                free - shape.height,
                next.min(stop.x + shape.width),
                row_waste,
            )?);
            if end == End::Packed {
                return Ok(end);
            }
            self.waiting.set(shape.kind, waiting);
            self.started.pop();
            if end >= End::PrefixUnstackable {
                return self.record.word(format_args!("y")).map(|()| end);
            }
        }
        // The strip left empty here lies in none of the rows that `row_waste` counts.
        let waste = area(free, next - stop.x);
        if next < self.width
            && self.can_waste(stop, free, next, row_waste)
            && !(self.pruning.dominance && self.is_dominated(stop, free, next))
        {
            self.record.word(format_args!(">"))?;
            end = end.max(self.stop_at(next, stop.slack - waste, Some(stop))?);
        } else {
            self.record.word(format_args!("."))?;
        }
        if end == End::Unstackable
            && !std::mem::replace(&mut stop.prefix_checked, true)
            && stack(&self.started, stop.x, self.height, self.run)?.is_none()
        {
            return Ok(End::PrefixUnstackable);
        }
        Ok(end)
    }
}
