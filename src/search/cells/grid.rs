//! The container cut into as few cells as the sums of sides allow (raster points, Scheithauer and Terno 1996).
//!
//! Two sums of sides are alike if the same sums still fit behind them. A box that starts at one could as
//! well start at the other. So each class of sums is one grid line, and a box covers a range of cells.

use std::ops::Range;

use crate::model::{Length, Method, Placed, Task, method};
use crate::support::sums::reachable_sums;

/// The other constraints only take packings away.
pub(super) const CELLS: Method =
    method!("cell weights", TURNS, ORDER, FIXED, LEEWAY, SIDE_CONSTRAINT, WEIGHTS, GUILLOTINE);

/// With fewer copies of a kind on average, the linear program hardly ever refutes.
const LEAST_COPIES: usize = 4;
const MAX_KINDS: usize = 8;
const MAX_SUMS: usize = 500;
const MAX_CELLS: usize = 30_000;
/// The limit on the number of cells times the number of shapes.
const MAX_PLACES: usize = 400_000;

struct Axis {
    /// The least and the greatest sum in the class of each grid line.
    lines: Vec<[Length; 2]>,
}

impl Axis {
    fn new(lengths: &[Length], wall: Length) -> Option<Self> {
        let copies = |&length: &Length| {
            std::iter::repeat_n(length, (wall / length).min(MAX_SUMS as Length) as usize)
        };
        let sums = reachable_sums(lengths.iter().flat_map(copies), wall, MAX_SUMS)?;
        let fitting_behind = |sum: &Length| sums.partition_point(|other| sum + other <= wall);
        let classes = sums.chunk_by(|a, b| fitting_behind(a) == fitting_behind(b));
        Some(Self { lines: classes.map(|class| [class[0], class[class.len() - 1]]).collect() })
    }

    /// The ranges of cells that a length can cover, without those that hold another.
    fn ranges(&self, length: Length) -> Vec<Range<usize>> {
        let end = |first: usize| {
            self.lines.partition_point(|line| line[1] < self.lines[first][0] + length)
        };
        let ranges = (0..self.lines.len()).map(|first| first..end(first));
        let inside = Vec::from_iter(ranges.filter(|range| range.end < self.lines.len()));
        inside.chunk_by(|a, b| a.end == b.end).map(|alike| alike[alike.len() - 1].clone()).collect()
    }
}

/// One way to turn one kind of box. Its places are all choices of one range per axis.
pub(super) struct Shape {
    pub kind: usize,
    size: Vec<Length>,
    pub ranges: Vec<Vec<Range<usize>>>,
}

/// Cells and places are numbered with the first axis running fastest.
pub(crate) struct CellGrid {
    axes: Vec<Axis>,
    /// The boxes of each kind.
    pub(super) kinds: Vec<Vec<usize>>,
    pub(super) shapes: Vec<Shape>,
}

impl CellGrid {
    /// Makes the grid, if the task has many copies of a few kinds, and few cells.
    pub fn new(task: &Task) -> Option<Self> {
        let kinds = Self::few_kinds(task)?;
        let axis = |(axis, &wall): (usize, &Length)| {
            let mut lengths =
                Vec::from_iter(kinds.iter().flat_map(|kind| task.possible_lengths(kind[0], axis)));
            lengths.sort_unstable();
            lengths.dedup();
            Axis::new(&lengths, wall)
        };
        let axes: Vec<Axis> =
            task.container().iter().enumerate().map(axis).collect::<Option<_>>()?;
        let cells =
            axes.iter().try_fold(1usize, |cells, axis| cells.checked_mul(axis.lines.len() - 1))?;
        let sizes = Vec::from_iter(
            (0..kinds.len())
                .flat_map(|kind| task.shapes(kinds[kind][0]).map(move |size| (kind, size))),
        );
        let shape = |(kind, size): (usize, &[Length])| {
            let ranges = axes.iter().zip(size).map(|(axis, &length)| axis.ranges(length)).collect();
            Shape { kind, size: size.to_vec(), ranges }
        };
        let is_small = (1..=MAX_CELLS).contains(&cells) && cells * sizes.len() <= MAX_PLACES;
        let shapes = is_small.then(|| sizes.into_iter().map(shape).collect())?;
        Some(Self { axes, kinds, shapes })
    }

    /// The part of [`new`](Self::new)'s test that costs next to nothing.
    pub fn few_kinds(task: &Task) -> Option<Vec<Vec<usize>>> {
        let kinds = (CELLS.takes(task) && task.dimension() > 1).then(|| task.groups())?;
        (1..=MAX_KINDS.min(task.len() / LEAST_COPIES)).contains(&kinds.len()).then_some(kinds)
    }

    /// The number of cells on each axis.
    pub(super) fn sides(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.lines.len() - 1).collect()
    }

    /// The start of one unit interval of each cell, axis by axis. A box that covers a cell on the grid covers that
    /// unit wherever it lies, or as many others.
    pub(super) fn points(&self) -> Vec<Vec<Length>> {
        self.axes
            .iter()
            .map(|axis| axis.lines[1..].iter().map(|line| line[0] - 1).collect())
            .collect()
    }

    /// The cells that a place covers.
    pub(super) fn cells_of(&self, shape: &Shape, place: usize) -> Vec<usize> {
        let mut cells = vec![0];
        let mut stride = 1;
        for (range, axis) in shape.ranges_of(place).zip(&self.axes) {
            cells = range
                .clone()
                .flat_map(|at| cells.iter().map(move |cell| cell + at * stride))
                .collect();
            stride *= axis.lines.len() - 1;
        }
        cells
    }

    /// Boxes whose places share no cell do not overlap.
    pub(super) fn placed(&self, shape: &Shape, place: usize) -> Placed {
        let starts =
            shape.ranges_of(place).zip(&self.axes).map(|(range, axis)| axis.lines[range.start][1]);
        Placed::new(&Vec::from_iter(starts), &shape.size)
    }

    /// The sum of the weights that a shape covers in each of its places. They are added up one axis at a time.
    pub(super) fn covered(&self, shape: &Shape, weights: &[u64]) -> Vec<u64> {
        let mut sums = weights.to_vec();
        let mut stride = 1;
        for (ranges, side) in shape.ranges.iter().zip(self.sides()) {
            let mut next = Vec::with_capacity(sums.len());
            for layer in sums.chunks_mut((stride * side).max(1)) {
                (stride..layer.len()).for_each(|cell| layer[cell] += layer[cell - stride]);
                let before = |line: usize, offset| {
                    line.checked_sub(1).map_or(0, |at| layer[at * stride + offset])
                };
                for range in ranges {
                    next.extend(
                        (0..stride)
                            .map(|offset| before(range.end, offset) - before(range.start, offset)),
                    );
                }
            }
            sums = next;
            stride *= ranges.len();
        }
        sums
    }
}

impl Shape {
    fn ranges_of(&self, mut place: usize) -> impl Iterator<Item = &Range<usize>> {
        self.ranges.iter().map(move |ranges| {
            let range = &ranges[place % ranges.len()];
            place /= ranges.len();
            range
        })
    }
}
