//! The linear program for the weights, and their rounding to small whole numbers.
//!
//! The program packs the largest multiple of the boxes in fractions of places, with no cell covered more than
//! once. Its duals are the weights. Mirror images of a cell, and its images under swaps of equal axes, share
//! a row, which makes a cube's program 48 times smaller. Nothing true depends on that or on floating
//! point: what a box covers at the least is worked out in whole numbers, over all of its places.

use rustc_hash::FxHashMap;

use super::grid::CellGrid;
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;
use crate::support::simplex::Simplex;

const MAX_ROWS: usize = 700;
/// The weight that stands for the greatest dual value.
const PRECISION: u64 = 1 << 30;
/// The greatest weight of a rounding is tried from 1 up to this.
const SMALL_WEIGHT: u64 = 60;
/// So many places of each shape enter between two pricings, as far as they still improve the program.
const SHORTLIST: usize = 12;
const TOLERANCE: f64 = 1e-9;

pub(crate) struct CellWeights {
    pub(super) by_cell: Vec<u64>,
    /// The weight that a box of each kind covers at the least.
    pub(super) least: Vec<u64>,
    pub total: u64,
    /// What all boxes together cover at the least.
    pub(super) needed: u128,
}

impl CellWeights {
    fn new(grid: &CellGrid, by_cell: Vec<u64>) -> Self {
        let mut least = vec![u64::MAX; grid.kinds.len()];
        for shape in &grid.shapes {
            least[shape.kind] =
                grid.covered(shape, &by_cell).into_iter().fold(least[shape.kind], u64::min);
        }
        let needed = least
            .iter()
            .zip(&grid.kinds)
            .map(|(&least, kind)| u128::from(least) * kind.len() as u128)
            .sum();
        Self { total: by_cell.iter().sum(), by_cell, least, needed }
    }

    /// The mean of the best weights under so many small changes to the program. It weighs more cells than one alone.
    pub fn best(grid: &CellGrid, solutions: u64, budget: &Budget) -> Result<Self, Stop> {
        let orbits = orbits(grid);
        let mut sums = vec![0; orbits.len()];
        for seed in 0..solutions {
            let weights = solve(grid, &orbits, Random::new(seed), budget)?;
            sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight / solutions);
        }
        Ok(Self::new(grid, sums))
    }

    pub fn containers(&self) -> u128 {
        if self.total == 0 { 0 } else { self.needed.div_ceil(self.total.into()) }
    }

    /// The coarsest rounding that shows as much. A reader can add those up.
    pub(super) fn simplified(self, grid: &CellGrid, budget: &Budget) -> Result<Self, Stop> {
        let greatest = self.by_cell.iter().copied().fold(1, u64::max);
        for top in 1..=SMALL_WEIGHT {
            budget.spend(pricing_work(grid))?;
            let rounded = Self::new(
                grid,
                self.by_cell
                    .iter()
                    .map(|weight| (weight * top + greatest / 2) / greatest)
                    .collect(),
            );
            if rounded.containers() >= self.containers() {
                return Ok(rounded);
            }
        }
        Ok(self)
    }
}

fn pricing_work(grid: &CellGrid) -> u64 {
    let sides = grid.sides();
    (grid.shapes.len() * (200 + 4 * sides.len() * sides.iter().product::<usize>())) as u64
}

/// The number of each cell's class under the symmetries of the grid.
fn orbits(grid: &CellGrid) -> Vec<usize> {
    let sides = grid.sides();
    let can_swap = |a: usize, b: usize| {
        let has_image = |shape: &super::grid::Shape| {
            let mut image = shape.ranges.clone();
            image.swap(a, b);
            grid.shapes.iter().any(|other| other.kind == shape.kind && other.ranges == image)
        };
        sides[a] == sides[b] && grid.shapes.iter().all(has_image)
    };
    let first_alike =
        Vec::from_iter((0..sides.len()).map(|b| (0..b).find(|&a| can_swap(a, b)).unwrap_or(b)));
    let mut numbers = FxHashMap::default();
    let orbit = |mut cell: usize| {
        let to_wall = |(&side, &axis): (&usize, &usize)| {
            let at = cell % side;
            cell /= side;
            (axis, at.min(side - 1 - at))
        };
        let mut key = Vec::from_iter(sides.iter().zip(&first_alike).map(to_wall));
        key.sort_unstable();
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    (0..sides.iter().product()).map(orbit).collect()
}

/// The weights by cell. The rows are the orbits, and then the kinds.
fn solve(
    grid: &CellGrid,
    orbits: &[usize],
    mut random: Random,
    budget: &Budget,
) -> Result<Vec<u64>, Stop> {
    let first_kind = orbits.iter().max().map_or(0, |last| last + 1);
    let rows = first_kind + grid.kinds.len();
    if rows > MAX_ROWS {
        return Err(Stop::Declined("too many cells for cell weights".into()));
    }
    let mut room = vec![0.0; rows];
    orbits.iter().for_each(|&orbit| room[orbit] += 1.0);
    // Exact ties would make most pivots degenerate.
    room.iter_mut().for_each(|room| *room += 1e-6 * (1.0 + *room) * random.fraction());
    let mut program = Simplex::new(&room, drop);
    program.basis.iter_mut().for_each(|slack| slack.cost = 0.0);
    let boxes: usize = grid.kinds.iter().map(Vec::len).sum();
    let all_boxes =
        (first_kind..).zip(grid.kinds.iter().map(|kind| kind.len() as f64 / boxes as f64));
    let mut columns = Vec::from_iter((0..rows).map(|row| (0.0, vec![(row, 1.0)])));
    columns.push((-1.0, all_boxes.collect()));
    loop {
        let before = program.pivots;
        let mut duals = program.duals();
        while program.pivots < 40 * rows {
            let gain = |(cost, column): &(f64, Vec<(usize, f64)>)| {
                column.iter().map(|&(row, amount)| duals[row] * amount).sum::<f64>() - cost
            };
            let gains = columns.iter().map(|column| (gain(column), column));
            let Some((gain, (cost, column))) = gains.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            budget.spend((rows * rows + 20 * columns.len()) as u64)?;
            if gain <= TOLERANCE || !program.enter((), *cost, column.iter().copied()) {
                break;
            }
            duals = program.duals();
        }
        let unit = duals[..first_kind].iter().fold(TOLERANCE, |most, dual| most.max(-dual))
            / PRECISION as f64;
        let weights =
            Vec::from_iter(orbits.iter().map(|&orbit| (-duals[orbit] / unit).round() as u64));
        if program.pivots == before {
            return Ok(weights);
        }
        columns.truncate(rows + 1);
        budget.spend(3 * pricing_work(grid))?;
        for shape in &grid.shapes {
            let mut lightest = Vec::from_iter(grid.covered(shape, &weights).into_iter().zip(0..));
            lightest.sort_unstable();
            lightest.dedup_by_key(|(weight, _)| *weight);
            for &(_, place) in lightest.iter().take(SHORTLIST) {
                let mut covered = Vec::from_iter(
                    grid.cells_of(shape, place).into_iter().map(|cell| orbits[cell]),
                );
                covered.sort_unstable();
                let amounts =
                    covered.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64));
                columns.push((0.0, amounts.chain([(first_kind + shape.kind, -1.0)]).collect()));
            }
        }
    }
}
