//! The scan line for a knapsack in which few boxes fit, and all have about the same value per area.
//!
//! A better packing than the best can then lose very little area: to waste, or to boxes that are
//! worth less than the densest would be in their place. That prunes far sooner than a search over
//! subsets, which learns of waste only when a whole subset fails.

use std::cmp::Reverse;

use super::stacking::{Started, stack};
use super::waiting::Shape;
use super::waste::Slack;
use crate::engine::Run;
use crate::model::{Layout, Method, Task, method};
use crate::support::budget::{Stop, Worker};
use crate::support::sums::reachable_sums;

const SCAN_LINE: Method = method!("the scan line for a knapsack", TURNS);

/// With these, an area times a value fits 128 bits, and a table has an entry for each length.
const MAX_SIDE: u128 = (1 << 14) - 1;
const MAX_VALUE: u128 = 1 << 80;
const MAX_BOXES: usize = 500;

/// Equal boxes of equal value.
struct Kind {
    boxes: Vec<usize>,
    waiting: usize,
    value: u128,
    /// Its area, less that in which the densest box has its value.
    loss: u64,
}

/// A stop of the line, with the boxes that have started there so far.
#[derive(Clone, Copy)]
struct LinePosition {
    x: u64,
    free: u64,
    /// The first end of a box that crosses the line, or the wall.
    next: u64,
    /// Left of the line.
    waste: u64,
    /// The waste in the rows of the crossing boxes, to the right of those.
    row_waste: u64,
    /// The loss of all boxes that have started.
    loss: u64,
    value: u128,
}

pub(crate) struct KnapsackScan {
    container: [u64; 2],
    kinds: Vec<Kind>,
    /// The shapes, by falling height.
    shapes: Vec<Shape>,
    narrowest: u64,
    /// The part of each length on each axis that no sum of sides can fill. Empty until the search starts.
    unfillable: [Vec<u64>; 2],
    /// The area and the value of the densest box.
    densest: (u128, u128),
    started: Vec<Started>,
    worker: Worker,
    /// The value to beat, and the area that a packing of more may lose.
    floor: u128,
    allowance: u64,
}

/// Takes any better packing, and returns the best value known.
type Exchange<'a> = &'a dyn Fn(Option<Layout>) -> u128;

impl KnapsackScan {
    /// Sets the search up, or gives `None` if it does not take the task.
    pub fn new(task: &Task, values: &[u128]) -> Option<Self> {
        let is_small = task.container().iter().all(|&side| side <= MAX_SIDE)
            && values.iter().all(|&value| value < MAX_VALUE);
        if task.dimension() != 2 || task.len() > MAX_BOXES || !is_small || !SCAN_LINE.takes(task) {
            return None;
        }
        let area = |index: usize| task.size(index)[0] * task.size(index)[1];
        let densest =
            (0..task.len()).max_by(|&a, &b| (values[a] * area(b)).cmp(&(values[b] * area(a))))?;
        let densest = (area(densest), values[densest].max(1));
        let mut kinds = Vec::new();
        let mut shapes = Vec::new();
        for group in task.groups() {
            for boxes in group.chunk_by(|&a, &b| values[a] == values[b]) {
                let first = boxes[0];
                let kind = kinds.len();
                shapes.extend(task.shapes(first).map(|size| Shape {
                    kind,
                    width: size[0] as u64,
                    height: size[1] as u64,
                }));
                let loss = (area(first) - (values[first] * densest.0).div_ceil(densest.1)) as u64;
                kinds.push(Kind {
                    boxes: boxes.to_vec(),
                    waiting: boxes.len(),
                    value: values[first],
                    loss,
                });
            }
        }
        shapes.sort_by_key(|shape| Reverse((shape.height, shape.width)));

        Some(Self {
            container: [0, 1].map(|axis| task.container()[axis] as u64),
            narrowest: shapes.iter().map(|shape| shape.width).min()?,
            unfillable: Default::default(),
            kinds,
            shapes,
            densest,
            started: Vec::new(),
            worker: Worker::ONLY,
            floor: 0,
            allowance: 0,
        })
    }

    /// The value of a packing that loses this share of the container.
    pub fn value_at_loss(&self, share: f64) -> u128 {
        let area = (self.container[0] * self.container[1]) as f64 * (1.0 - share);
        area as u128 * self.densest.1 / self.densest.0
    }

    /// The area that a packing of more value than `floor` may lose, or 0.
    fn allowance(&self, floor: u128) -> u64 {
        let needed = ((floor + 1) * self.densest.0).div_ceil(self.densest.1);
        u128::from(self.container[0] * self.container[1]).saturating_sub(needed) as u64
    }

    /// When this ends, no packing with one of the worker's first columns is better than
    /// the last value that `exchange` has returned.
    pub fn search(
        mut self,
        task: &Task,
        exchange: Exchange,
        worker: Worker,
        run: &Run,
    ) -> Result<(), Stop> {
        self.worker = worker;
        self.unfillable = [0, 1].map(|axis| {
            // The two shapes of a box count as two boxes, which only adds sums.
            let sides = (0..task.len()).flat_map(|index| task.possible_lengths(index, axis));
            let sums =
                reachable_sums(sides, task.container()[axis], usize::MAX).unwrap_or_default();
            let left =
                |room: u128| (room - sums[sums.partition_point(|&sum| sum <= room) - 1]) as u64;
            (0..=task.container()[axis]).map(left).collect()
        });
        let [next, free] = self.container;
        self.stop_at(
            LinePosition { x: 0, free, next, waste: 0, row_waste: 0, loss: 0, value: 0 },
            exchange,
            run,
        )
    }

    /// In a gapless packing each box starts at 0 or where another ends (Lemma 1).
    fn stop_at(
        &mut self,
        mut stop: LinePosition,
        exchange: Exchange,
        run: &Run,
    ) -> Result<(), Stop> {
        run.spend(100 + 10 * self.started.len() as u64)?;
        let floor = exchange(None);
        if floor != self.floor || stop.x == 0 {
            self.allowance = self.allowance(floor);
            self.floor = floor;
        }
        [stop.next, stop.free] = self.container;
        stop.row_waste = 0;
        let x = stop.x;
        for crossing in self.started.iter().filter(|started| started.end > x) {
            self.cross(&mut stop, crossing);
        }
        self.start_more(stop, 0, exchange, run)
    }

    /// The boxes that cross the line lie in different rows, and right of each come only waiting ones.
    fn cross(&self, stop: &mut LinePosition, crossing: &Started) {
        stop.free -= crossing.height;
        stop.next = stop.next.min(crossing.end);
        stop.row_waste +=
            self.unfillable[0][(self.container[0] - crossing.end) as usize] * crossing.height;
    }

    /// Whether `height` may stay empty from this stop to `until`, which is left of all row waste.
    fn can_waste(&self, stop: &LinePosition, height: u64, until: u64) -> bool {
        let Some(area) = self.allowance.checked_sub(stop.loss + stop.waste) else { return false };
        let slack = Slack {
            area: area.into(),
            kept_for_right_half: (self.allowance - stop.loss).div_ceil(2).into(),
        };
        slack.allows(height, stop.x..until, self.container[0], stop.row_waste.into())
    }

    /// Starts any subset of the shapes from `first` on, then moves to the next end.
    fn start_more(
        &mut self,
        stop: LinePosition,
        first: usize,
        exchange: Exchange,
        run: &Run,
    ) -> Result<(), Stop> {
        let first = first.max(self.shapes.partition_point(|shape| shape.height > stop.free));
        run.spend(30 + 8 * (self.shapes.len() - first) as u64)?;
        for place in first..self.shapes.len() {
            let Shape { kind, width, height } = self.shapes[place];
            let Kind { waiting, value, loss, .. } = self.kinds[kind];
            if waiting == 0 || stop.x + width > self.container[0] {
                continue;
            }
            let started = Started { kind, x: stop.x, end: stop.x + width, height };
            let mut fuller =
                LinePosition { loss: stop.loss + loss, value: stop.value + value, ..stop };
            self.cross(&mut fuller, &started);
            let empty = self.unfillable[1][fuller.free as usize];
            if !self.can_waste(&fuller, empty, fuller.next.min(stop.x + self.narrowest)) {
                continue;
            }
            self.started.push(started);
            self.kinds[kind].waiting -= 1;
            // Boxes that have no y positions have none with more boxes beside them.
            if fuller.value <= self.floor || self.offer(exchange, run)? {
                self.start_more(fuller, place, exchange, run)?;
            }
            self.kinds[kind].waiting += 1;
            self.started.pop();
        }
        let is_own =
            stop.x > 0 || self.worker.takes(self.started.iter().map(|started| started.kind).sum());
        if is_own
            && stop.next + self.narrowest <= self.container[0]
            && self.can_waste(&stop, stop.free, stop.next)
        {
            let waste = stop.waste + stop.free * (stop.next - stop.x);
            self.stop_at(LinePosition { x: stop.next, waste, ..stop }, exchange, run)?;
        }
        Ok(())
    }

    /// Whether the started boxes have y positions. If so, they are the new best packing.
    fn offer(&mut self, exchange: Exchange, run: &Run) -> Result<bool, Stop> {
        let Some(levels) = stack(&self.started, self.container[0], self.container[1], run)? else {
            return Ok(false);
        };
        let mut taken = vec![0; self.kinds.len()];
        let placed = |(started, y): (&Started, u64)| {
            taken[started.kind] += 1;
            (self.kinds[started.kind].boxes[taken[started.kind] - 1], started.placed_at(y))
        };
        self.floor = exchange(Some(self.started.iter().zip(levels).map(placed).collect()));
        self.allowance = self.allowance(self.floor);
        Ok(true)
    }
}
