//! The one-dimensional relaxation: cut each box into bars along the first axis, and pack those.
//!
//! Its linear program is solved in floating point, but only to guess good weights. The bound
//! comes from those weights in whole numbers, with their capacity found by an exact knapsack.

use num_bigint::BigUint;

use crate::budget::{Budget, Stop};
use crate::model::{Length, Task};

const MAX_WIDTH: Length = 20_000;
const MAX_KINDS: usize = 120;
/// The weight that stands for a dual value of 1.
const PRECISION: f64 = (1u64 << 40) as f64;

/// Equal boxes: their number, and the sum of their cross-sections in their first shape.
struct Kind {
    /// That of the first shape comes first.
    widths: Vec<usize>,
    count: usize,
    bars: BigUint,
}

impl Kind {
    /// A bar's weight grows with its width, so that a box has the same weight in every shape, or more.
    fn weight(&self, first: u64, width: usize) -> u64 {
        (u128::from(first) * width as u128).div_ceil(self.widths[0] as u128) as u64
    }
}

/// A lower bound on the last side of any container, with these other sides, that holds the boxes.
pub(crate) fn bar_bound(task: &Task, budget: &Budget) -> Result<Length, Stop> {
    let capacity = task.container()[0];
    if task.dimension() < 2 || capacity > MAX_WIDTH || task.len() > 10 * MAX_KINDS {
        return Ok(0);
    }
    let kind = |group: &Vec<usize>| {
        let size = task.size(group[0]);
        let others =
            task.possible_lengths(group[0], 0).into_iter().filter(|&width| width != size[0]);
        Kind {
            widths: std::iter::once(size[0]).chain(others).map(|width| width as usize).collect(),
            count: group.len(),
            bars: size[1..].iter().product::<BigUint>() * group.len(),
        }
    };
    let kinds: Vec<Kind> = task.groups().iter().take(MAX_KINDS).map(kind).collect();
    let middle: BigUint = task.container()[1..task.last_axis()].iter().product();
    let mut program = Program::new(&kinds);
    let mut bound = 0;
    let shapes: usize = (0..task.len()).map(|index| task.possible_lengths(index, 0).len()).sum();
    for _ in 0..12 * kinds.len() {
        budget.spend(
            (shapes * capacity as usize + 4 * kinds.len().pow(2) + 150 * kinds.len()) as u64,
        )?;
        let duals = program.duals();
        let weights: Vec<u64> =
            duals.iter().map(|dual| (dual.clamp(0.0, 1e2) * PRECISION) as u64).collect();
        // No line along the first axis meets boxes of more weight than this.
        let (heaviest, pattern) = heaviest_bar(&kinds, &weights, capacity as usize);
        if heaviest > 0 {
            let total: BigUint =
                kinds.iter().zip(&weights).map(|(kind, &weight)| &kind.bars * weight).sum();
            let per_layer = &middle * heaviest;
            bound =
                bound.max(Length::try_from((total + &per_layer - 1u32) / per_layer).unwrap_or(0));
        }
        if heaviest as f64 <= PRECISION * (1.0 + 1e-9) || !program.enter(&pattern) {
            break;
        }
    }
    Ok(bound)
}

/// A bounded knapsack by dynamic programming: its value, and how much it covers of each kind.
fn heaviest_bar(kinds: &[Kind], weights: &[u64], capacity: usize) -> (u64, Vec<f64>) {
    let useful = (0..kinds.len()).filter(|&k| weights[k] > 0);
    let most = |kind: &Kind| {
        kind.widths.iter().map(|width| capacity / width).max().unwrap_or(0).min(kind.count)
    };
    let copies: Vec<usize> = useful.flat_map(|k| std::iter::repeat_n(k, most(&kinds[k]))).collect();
    let (mut best, mut without) = (vec![0; capacity + 1], vec![0; capacity + 1]);
    // By copy and room: the width that the copy takes, or 0.
    let mut taken = vec![0u16; copies.len() * (capacity + 1)];
    for (&k, taken) in copies.iter().zip(taken.chunks_mut(capacity + 1)) {
        without.copy_from_slice(&best);
        for &width in &kinds[k].widths {
            let weight = kinds[k].weight(weights[k], width);
            for ((best, taken), rest) in
                best[width..].iter_mut().zip(&mut taken[width..]).zip(&without)
            {
                *taken = if rest + weight > *best { width as u16 } else { *taken };
                *best = (rest + weight).max(*best);
            }
        }
    }
    let (mut pattern, mut room) = (vec![0.0; kinds.len()], capacity);
    for (&k, taken) in copies.iter().zip(taken.chunks(capacity + 1)).rev() {
        pattern[k] += f64::from(taken[room]) / kinds[k].widths[0] as f64;
        room -= usize::from(taken[room]);
    }
    (best[capacity], pattern)
}

/// The revised simplex method on "cover all bars exactly with the fewest patterns".
struct Program {
    inverse: Vec<Vec<f64>>,
    usage: Vec<f64>,
}

impl Program {
    fn new(kinds: &[Kind]) -> Self {
        let unit_row = |row| (0..kinds.len()).map(|column| f64::from(row == column)).collect();
        let bars = |kind: &Kind| num_traits::ToPrimitive::to_f64(&kind.bars).unwrap_or(0.0);
        Self {
            inverse: (0..kinds.len()).map(unit_row).collect(),
            usage: kinds.iter().map(bars).collect(),
        }
    }

    fn duals(&self) -> Vec<f64> {
        (0..self.usage.len())
            .map(|column| self.inverse.iter().map(|row| row[column]).sum())
            .collect()
    }

    fn enter(&mut self, pattern: &[f64]) -> bool {
        let step: Vec<f64> = self
            .inverse
            .iter()
            .map(|row| row.iter().zip(pattern).map(|(a, b)| a * b).sum())
            .collect();
        let ratio = |row: &usize| self.usage[*row] / step[*row];
        let blocking = (0..step.len()).filter(|&row| step[row] > 1e-9);
        let Some(leaving) = blocking.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else {
            return false;
        };
        let amount = ratio(&leaving);
        let pivot: Vec<f64> =
            self.inverse[leaving].iter().map(|entry| entry / step[leaving]).collect();
        for ((row, usage), step) in self.inverse.iter_mut().zip(&mut self.usage).zip(step) {
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= step * pivot);
            *usage -= step * amount;
        }
        (self.inverse[leaving], self.usage[leaving]) = (pivot, amount);
        true
    }
}
