//! Boxes that may overlap, and what their overlaps cost.
//!
//! Coordinates are whole numbers held in `f32`, so that the loops over boxes use vector
//! instructions. They are small enough to be exact; only the costs, which merely steer, are rounded.

use super::tuning;
use crate::search::heuristics::Grid;
use crate::support::random::Random;

/// The sum of two such numbers is exact in `f32`.
pub(super) const EXACT_BITS: u32 = 23;
/// Rows are filled up with empty boxes to a multiple of this, so that no loop has a remainder.
const LANES: usize = 8;

const MAX_WEIGHT: f32 = 1e20;

struct Axis {
    wall: f32,
    starts: Vec<f32>,
    lengths: Vec<f32>,
    /// What each box shares with the one last measured.
    amounts: Vec<f32>,
}

/// A box's shape and corner.
type Pose = (usize, smallvec::SmallVec<[f32; 4]>);

pub(super) struct Overlaps {
    axes: Vec<Axis>,
    pub shapes: Vec<usize>,
    /// The length of a row.
    stride: usize,
    /// The weight of each pair. Large boxes have heavier floors, since they are harder to get out of the way.
    weights: Vec<f32>,
    floors: Vec<f32>,
    overlapping: Vec<bool>,
    work: usize,
    /// Scratch: a cost for each box, the boxes in the way of a slide, and its stops with their costs.
    costs: Vec<f32>,
    in_line: Vec<usize>,
    stops: Vec<f32>,
    totals: Vec<f32>,
}

/// Unlike `f32::min` and `f32::max` these do not look for NaN, and so take one instruction.
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Positive exactly when two intervals, given by start and length, overlap.
fn shared(a: (f32, f32), b: (f32, f32)) -> f32 {
    lesser(a.0 + a.1, b.0 + b.1) - greater(a.0, b.0)
}

fn amount(shared: f32, per_length: f32) -> f32 {
    if shared > 0.0 { shared * per_length + tuning::CONTACT_COST } else { 0.0 }
}

impl Axis {
    fn interval(&self, index: usize) -> (f32, f32) {
        (self.starts[index], self.lengths[index])
    }

    fn measure(&mut self, index: usize) {
        let own = self.interval(index);
        let per_length = self.wall.recip();
        for ((out, &start), &length) in self.amounts.iter_mut().zip(&self.starts).zip(&self.lengths)
        {
            *out = amount(shared(own, (start, length)), per_length);
        }
        self.amounts[index] = 0.0;
    }

    /// The start of a box of length `own` that takes this place, flush on the side of the nearer wall.
    fn start_in_place_of(&self, own: f32, (start, length): (f32, f32)) -> f32 {
        let flush = if 2.0 * start + length > self.wall { start + length - own } else { start };
        flush.clamp(0.0, self.wall - own)
    }
}

impl Overlaps {
    pub fn scattered(grid: &Grid, random: &mut Random) -> Self {
        let boxes = grid.task.len();
        let stride = grid.task.len().next_multiple_of(LANES);
        let shapes: Vec<usize> = (0..boxes).map(|index| grid.shapes_of(index).start).collect();
        let padded = |values: Vec<u64>| -> Vec<f32> {
            (0..stride).map(|index| values.get(index).map_or(0.0, |&value| value as f32)).collect()
        };
        let axis = |(axis, &wall): (usize, &u64)| {
            let lengths: Vec<u64> = shapes.iter().map(|&shape| grid.shapes[shape][axis]).collect();
            let starts = lengths.iter().map(|length| random.between(0, wall - length)).collect();
            Axis {
                wall: wall as f32,
                starts: padded(starts),
                lengths: padded(lengths),
                amounts: vec![0.0; stride],
            }
        };
        let axes: Vec<Axis> = grid.container.iter().enumerate().map(axis).collect();
        let size_weight = |index: usize| {
            let volume: f32 = axes.iter().map(|axis| axis.lengths[index] / axis.wall).product();
            volume.sqrt().sqrt().max(1e-3)
        };
        let size_weights: Vec<f32> = (0..stride).map(size_weight).collect();
        let floors: Vec<f32> = size_weights[..boxes]
            .iter()
            .flat_map(|a| size_weights.iter().map(move |b| a * b))
            .collect();
        let mut state = Self {
            axes,
            shapes,
            stride,
            overlapping: vec![false; floors.len()],
            weights: floors.clone(),
            floors,
            work: 0,
            costs: vec![0.0; stride],
            in_line: vec![0; stride],
            stops: vec![0.0; 2 * stride + LANES],
            totals: vec![0.0; 2 * stride + LANES],
        };
        (0..boxes).for_each(|index| state.note_overlaps(index));
        state
    }

    pub fn corner(&self, index: usize) -> Vec<u64> {
        self.axes.iter().map(|axis| axis.starts[index] as u64).collect()
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64
    }

    pub fn unlikeness(&self, grid: &Grid, a: usize, b: usize) -> f32 {
        self.likest_shape(grid, a, b).0
    }

    /// The shape of `a` that differs least from `b` as it lies, after that difference.
    fn likest_shape(&self, grid: &Grid, a: usize, b: usize) -> (f32, usize) {
        let difference = |shape: usize| {
            self.axes
                .iter()
                .zip(&grid.shapes[shape])
                .map(|(axis, &length)| (length as f32 - axis.lengths[b]).abs() / axis.wall)
                .sum()
        };
        let shapes = grid.shapes_of(a).map(|shape| (difference(shape), shape));
        shapes.fold((f32::INFINITY, 0), |best, next| if next.0 < best.0 { next } else { best })
    }

    pub fn is_stuck(&self, index: usize) -> bool {
        self.overlapping[index * self.stride..][..self.stride].contains(&true)
    }

    /// Notes the overlaps of a box, which must be done whenever it has moved. It decides by lengths alone, never by
    /// costs.
    pub fn note_overlaps(&mut self, index: usize) {
        self.measure(index);
        self.costs.fill(1.0);
        for axis in &self.axes {
            let pairs = self.costs.iter_mut().zip(&axis.amounts);
            pairs.for_each(|(least, &amount)| *least = lesser(*least, amount));
        }
        let boxes = self.overlapping.len() / self.stride;
        for (other, &least) in self.costs[..boxes].iter().enumerate() {
            self.overlapping[index * self.stride + other] = least > 0.0;
            self.overlapping[other * self.stride + index] = least > 0.0;
        }
        self.work += 4 * self.stride;
    }

    fn measure(&mut self, index: usize) {
        self.axes.iter_mut().for_each(|axis| axis.measure(index));
        self.work += self.axes.len() * (20 + self.stride);
    }

    /// Sets `costs` to the weights of a measured box, times its amounts on all axes but one.
    fn weigh(&mut self, index: usize, except: Option<usize>) {
        self.costs.copy_from_slice(&self.weights[index * self.stride..][..self.stride]);
        for (_, axis) in self.axes.iter().enumerate().filter(|&(axis, _)| Some(axis) != except) {
            self.costs.iter_mut().zip(&axis.amounts).for_each(|(cost, amount)| *cost *= amount);
        }
        self.costs[index] = 0.0;
        self.work += self.axes.len() * (10 + self.stride / 2);
    }

    pub fn cost(&mut self, index: usize) -> f32 {
        self.measure(index);
        self.weigh(index, None);
        self.costs.iter().sum()
    }

    /// Moves a box by the best slide along one axis. Returns its new cost.
    pub fn slide(&mut self, index: usize) -> f32 {
        self.measure(index);
        let mut best = (f32::INFINITY, 0, 0.0);
        for axis in 0..self.axes.len() {
            self.weigh(index, Some(axis));
            let (cost, start) = self.best_stop(index, axis);
            if cost < best.0 {
                best = (cost, axis, start);
            }
        }
        self.axes[best.1].starts[index] = best.2;
        best.0
    }

    /// The cost is piecewise linear, so it is least at a wall or against another box.
    fn best_stop(&mut self, index: usize, axis: usize) -> (f32, f32) {
        let axis = &self.axes[axis];
        let length = axis.lengths[index];
        let per_length = axis.wall.recip();
        // Both lists are filtered without branches, which would mostly be mispredicted.
        let mut blocking = 0;
        for (other, &cost) in self.costs.iter().enumerate() {
            self.in_line[blocking] = other;
            blocking += usize::from(cost > 0.0);
        }
        let in_line = &self.in_line[..blocking];
        let last = axis.wall - length;
        let mut count = 2;
        self.stops[..2].copy_from_slice(&[0.0, last]);
        for (start, extent) in in_line.iter().map(|&other| axis.interval(other)) {
            for stop in [start - length, start + extent] {
                self.stops[count] = stop;
                count += usize::from((0.0 < stop) & (stop < last));
            }
        }
        let lanes = self.stops.as_chunks::<LANES>().0.iter().take(count.div_ceil(LANES));
        for (stops, totals) in lanes.zip(self.totals.as_chunks_mut::<LANES>().0) {
            *totals = in_line.iter().fold([0.0; LANES], |sums, &other| {
                let interval = axis.interval(other);
                let cost = self.costs[other];
                std::array::from_fn(|lane| {
                    sums[lane] + cost * amount(shared((stops[lane], length), interval), per_length)
                })
            });
        }
        self.work += 40 + self.stride + blocking * (8 + count);
        let stops = self.totals[..count].iter().copied().zip(self.stops.iter().copied());
        stops.fold((f32::INFINITY, 0.0), |best, stop| if stop.0 < best.0 { stop } else { best })
    }

    /// Each takes the other's place, in the shape that is most like the other's.
    pub fn swap(&mut self, grid: &Grid, a: usize, b: usize) {
        let shapes = [self.likest_shape(grid, a, b).1, self.likest_shape(grid, b, a).1];
        for (number, axis) in self.axes.iter_mut().enumerate() {
            let places = [axis.interval(b), axis.interval(a)];
            for ((index, shape), place) in [a, b].into_iter().zip(shapes).zip(places) {
                axis.lengths[index] = grid.shapes[shape][number] as f32;
                axis.starts[index] = axis.start_in_place_of(axis.lengths[index], place);
            }
        }
        [self.shapes[a], self.shapes[b]] = shapes;
    }

    pub fn turn(&mut self, grid: &Grid, index: usize, shape: usize) {
        self.shapes[index] = shape;
        for (axis, &length) in self.axes.iter_mut().zip(&grid.shapes[shape]) {
            axis.starts[index] = axis.start_in_place_of(length as f32, axis.interval(index));
            axis.lengths[index] = length as f32;
        }
    }

    pub fn pose(&self, index: usize) -> Pose {
        (self.shapes[index], self.axes.iter().map(|axis| axis.starts[index]).collect())
    }

    pub fn restore(&mut self, grid: &Grid, index: usize, (shape, starts): &Pose) {
        self.shapes[index] = *shape;
        for ((axis, &start), &length) in self.axes.iter_mut().zip(starts).zip(&grid.shapes[*shape])
        {
            axis.starts[index] = start;
            axis.lengths[index] = length as f32;
        }
    }

    /// Raises the weights of overlapping pairs and lets the others fade. False if none overlap.
    pub fn reweigh(&mut self, growth: f32) -> bool {
        let pairs = self.weights.iter_mut().zip(&self.floors).zip(&self.overlapping);
        for ((weight, &floor), &overlap) in pairs {
            let changed = *weight * if overlap { growth } else { tuning::FADING };
            *weight = lesser(greater(changed, floor), MAX_WEIGHT);
        }
        self.work += 10 * self.stride + self.weights.len();
        self.overlapping.contains(&true)
    }
}
