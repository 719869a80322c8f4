//! The one-dimensional relaxation: cut each box into bars along the first axis, and pack those.
//!
//! Its linear program is solved in floating point, but only to guess good weights. The bound
//! comes from those weights in whole numbers, with their capacity found by an exact knapsack.

use num_bigint::BigUint;

use super::scales::Table;
use crate::budget::{Budget, Stop};
use crate::model::{Length, Task};
use crate::simplex::Simplex;

const MAX_WIDTH: Length = 20_000;
const MAX_KINDS: usize = 120;
/// Of the table of one knapsack.
const MAX_CELLS: usize = 24_000_000;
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
    /// The copies that one bar can meet.
    fn most(&self, capacity: usize) -> usize {
        self.widths.iter().map(|width| capacity / width).max().unwrap_or(0).min(self.count)
    }

    /// A bar's weight grows with its width, so that a box has the same weight in every shape, or more.
    fn weight(&self, first: u64, width: usize) -> u64 {
        (u128::from(first) * width as u128).div_ceil(self.widths[0] as u128) as u64
    }
}

/// A lower bound on the last side of any container, with these other sides, that holds the boxes.
pub(crate) fn bar_bound(task: &Task, budget: &Budget) -> Result<Length, Stop> {
    Ok(best_weights(task, budget)?.0)
}

/// That bound, and the weights behind it as a table for the first axis.
pub(super) fn best_weights(task: &Task, budget: &Budget) -> Result<(Length, Table), Stop> {
    let capacity = task.container()[0];
    if task.dimension() < 2 || capacity > MAX_WIDTH {
        return Ok(Default::default());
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
    let groups = task.groups();
    let kinds: Vec<Kind> = groups.iter().take(MAX_KINDS).map(kind).collect();
    let middle: BigUint = task.container()[1..task.last_axis()].iter().product();
    let bars = |kind: &Kind| num_traits::ToPrimitive::to_f64(&kind.bars).unwrap_or(0.0);
    let mut program = Simplex::new(&Vec::from_iter(kinds.iter().map(bars)), drop);
    let (mut bound, mut table) = (0, Table { container: 0, boxes: vec![0; task.len()] });
    let shapes: usize =
        kinds.iter().map(|kind| kind.most(capacity as usize) * kind.widths.len()).sum();
    if shapes * capacity as usize > MAX_CELLS {
        return Ok(Default::default());
    }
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
            let reached = Length::try_from((total + &per_layer - 1u32) / per_layer).unwrap_or(0);
            if reached > bound {
                (bound, table.container) = (reached, heaviest.into());
                for (group, &weight) in groups.iter().zip(&weights) {
                    group.iter().for_each(|&index| table.boxes[index] = weight.into());
                }
            }
        }
        if heaviest as f64 <= PRECISION * (1.0 + 1e-9)
            || !program.enter((), 1.0, pattern.iter().copied().enumerate())
        {
            break;
        }
    }
    Ok((bound, table))
}

/// A bounded knapsack by dynamic programming: its value, and how much it covers of each kind.
fn heaviest_bar(kinds: &[Kind], weights: &[u64], capacity: usize) -> (u64, Vec<f64>) {
    let useful = (0..kinds.len()).filter(|&k| weights[k] > 0);
    let copies: Vec<usize> =
        useful.flat_map(|k| std::iter::repeat_n(k, kinds[k].most(capacity))).collect();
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
