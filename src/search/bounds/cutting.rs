//! The best conservative scale for one axis, from the linear program of cutting stock.
//!
//! The program is solved in floating point, but only to guess good weights. What a line can weigh
//! under them is found by an exact knapsack.

use super::tuning;
use crate::engine::evidence::Table;
use crate::model::{Length, Method, Task, method};
use crate::support::budget::{Budget, Stop};
use crate::support::simplex::Simplex;

pub(super) const CUTTING_STOCK: Method = method!(
    "the cutting-stock bound",
    TURNS,
    ORDER,
    FIXED,
    LEEWAY,
    SIDE_CONSTRAINT,
    WEIGHTS,
    GUILLOTINE
);

/// A longer axis is measured in coarser units. Rounding all lengths down keeps what fits along it.
const MAX_WIDTH: Length = 20_000;

/// The weight that stands for a dual value of 1.
const PRECISION: f64 = (1u64 << 40) as f64;

/// Boxes that get the same weight.
struct Kind {
    /// The widths of its shapes, with that of the first shape in front.
    widths: Vec<usize>,
    boxes: Vec<usize>,
}

impl Kind {
    /// Whether a bar of nothing else would not use it up.
    fn is_plentiful(&self, capacity: usize) -> bool {
        self.widths.len() == 1 && self.boxes.len() >= capacity / self.widths[0]
    }

    /// The passes of the knapsack: one for each copy that a bar can meet, or one for all if it is plentiful.
    fn passes(&self, capacity: usize) -> usize {
        let most = self.widths.iter().map(|width| capacity / width).max().unwrap_or(0);
        if self.is_plentiful(capacity) { 1 } else { most.min(self.boxes.len()) }
    }

    /// A bar's weight grows with its width, so that a box has the same weight in every shape, or more.
    fn weight(&self, first: u64, width: usize) -> u64 {
        (u128::from(first) * width as u128).div_ceil(self.widths[0] as u128) as u64
    }
}

/// The scale on `axis` under which the boxes, each counted `demands` times, fill the most lines.
/// A box that turns has its weight for its first shape. A table with no container says nothing.
pub(crate) fn best_scale(
    task: &Task,
    axis: usize,
    demands: &[f64],
    budget: &Budget,
) -> Result<Table, Stop> {
    let (kinds, capacity) = kinds_of(task, axis);
    let mut table = Table { container: 0, boxes: vec![0; task.len()] };
    let shapes: usize = kinds.iter().map(|kind| kind.passes(capacity) * kind.widths.len()).sum();
    budget.spend(100 * task.len() as u64)?;
    if shapes * capacity > tuning::MAX_CELLS {
        return Ok(table);
    }
    let demands = Vec::from_iter(
        kinds.iter().map(|kind| kind.boxes.iter().map(|&index| demands[index]).sum::<f64>()),
    );
    let mut program = Simplex::new(&demands, drop);
    let mut most_lines = 0.0;
    let mut best = Vec::new();
    for _ in 0..12 * kinds.len() {
        budget.spend((shapes * capacity + 2 * kinds.len().pow(2) + 50 * kinds.len()) as u64)?;
        let weights = Vec::from_iter(
            program.duals().iter().map(|dual| (dual.clamp(0.0, 1e2) * PRECISION) as u64),
        );
        // No line along the axis meets boxes of more weight than this.
        let (heaviest, pattern) = heaviest_bar(&kinds, &weights, capacity);
        let total: f64 =
            weights.iter().zip(&demands).map(|(&weight, demand)| weight as f64 * demand).sum();
        if total > most_lines * heaviest as f64 {
            most_lines = total / heaviest as f64;
            best = weights;
            table.container = heaviest.into();
        }
        if heaviest as f64 <= PRECISION * (1.0 + 1e-9)
            || !program.enter(
                (),
                1.0,
                pattern.iter().copied().enumerate().filter(|&(_, count)| count > 0.0),
            )
        {
            break;
        }
    }
    for (kind, weight) in kinds.iter().zip(best) {
        kind.boxes.iter().for_each(|&index| table.boxes[index] = weight.into());
    }
    Ok(table)
}

/// The kinds, and the length of the axis in their units. A box of no kind weighs nothing.
fn kinds_of(task: &Task, axis: usize) -> (Vec<Kind>, usize) {
    let wall = task.container()[axis];
    if !CUTTING_STOCK.takes(task) || (task.has_turns() && wall > MAX_WIDTH) {
        return (Vec::new(), 0);
    }
    let unit = if wall > MAX_WIDTH { wall.div_ceil(MAX_WIDTH / 10) } else { 1 };
    let kind = |boxes: Vec<usize>| {
        let first = task.size(boxes[0])[axis];
        let others =
            task.possible_lengths(boxes[0], axis).into_iter().filter(|&width| width != first);
        Kind {
            widths: std::iter::once(first)
                .chain(others)
                .map(|width| (width / unit) as usize)
                .collect(),
            boxes,
        }
    };
    let mut kinds =
        Vec::from_iter(task.groups().into_iter().map(kind).filter(|kind| kind.widths[0] > 0));
    let capacity = (wall / unit) as usize;
    if kinds.len() > tuning::MAX_KINDS / 2 && !task.has_turns() {
        kinds.sort_by_key(|kind| kind.widths[0]);
        let classes =
            if kinds.len() > tuning::MAX_KINDS { tuning::MAX_KINDS - 2 } else { capacity };
        // Lengths over half of the axis stay apart from those under it.
        let class =
            |kind: &Kind| (2 * kind.widths[0] > capacity, kind.widths[0] * classes / capacity);
        let merged = |alike: &[Kind]| Kind {
            widths: alike[0].widths.clone(),
            boxes: alike.iter().flat_map(|kind| kind.boxes.iter().copied()).collect(),
        };
        kinds = kinds.chunk_by(|a, b| class(a) == class(b)).map(merged).collect();
    }
    kinds.truncate(tuning::MAX_KINDS);
    (kinds, capacity)
}

/// A bounded knapsack by dynamic programming: its value, and how much it covers of each kind.
fn heaviest_bar(kinds: &[Kind], weights: &[u64], capacity: usize) -> (u64, Vec<f64>) {
    let useful = (0..kinds.len()).filter(|&k| weights[k] > 0);
    let passes =
        Vec::from_iter(useful.flat_map(|k| std::iter::repeat_n(k, kinds[k].passes(capacity))));
    let mut best = vec![0; capacity + 1];
    let mut without = vec![0; capacity + 1];
    // By pass and room: the width that a copy takes, or 0.
    let mut taken = vec![0u16; passes.len() * (capacity + 1)];
    for (&k, taken) in passes.iter().zip(taken.chunks_mut(capacity + 1)) {
        if kinds[k].is_plentiful(capacity) {
            let width = kinds[k].widths[0];
            for room in width..=capacity {
                let with = best[room - width] + weights[k];
                taken[room] = if with > best[room] { width as u16 } else { 0 };
                best[room] = with.max(best[room]);
            }
            continue;
        }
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
    let mut pattern = vec![0.0; kinds.len()];
    let mut room = capacity;
    for (&k, taken) in passes.iter().zip(taken.chunks(capacity + 1)).rev() {
        while taken[room] > 0 {
            pattern[k] += f64::from(taken[room]) / kinds[k].widths[0] as f64;
            room -= usize::from(taken[room]);
            if !kinds[k].is_plentiful(capacity) {
                break;
            }
        }
    }
    (best[capacity], pattern)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    /// The tasks have exact or coarse units, and some have so many kinds that those are merged.
    #[test]
    fn no_set_that_fits_along_the_axis_outweighs_the_container() {
        let mut random = Random::new(9);
        let mut tighter = 0;
        for (wall, boxes) in [(12, 9), (100, 14), (1_000_003, 12), (50, 90), (400, 150)].repeat(12)
        {
            let lengths =
                Vec::from_iter((0..boxes).map(|_| random.between(wall / 7, wall * 2 / 3)));
            let sizes = lengths.iter().map(|&length| [length.into(), random.between(1, 9).into()]);
            let task = Task::new(vec![wall.into(), 9], sizes);
            let table = best_scale(&task, 0, &vec![1.0; boxes], &Budget::unlimited()).unwrap();
            // By total length, the most that a set weighs.
            let mut heaviest = std::collections::BTreeMap::from([(0, 0)]);
            for (length, weight) in lengths.iter().zip(&table.boxes) {
                for (total, sum) in
                    heaviest.clone().into_iter().filter(|&(total, _)| total + length <= wall)
                {
                    let entry = heaviest.entry(total + length).or_default();
                    *entry = (sum + weight).max(*entry);
                }
            }
            assert!(heaviest.values().all(|&sum| sum <= table.container), "{task:?}");
            let scaled = table.boxes.iter().sum::<Length>();
            let plain = lengths.iter().sum::<u64>();
            tighter +=
                usize::from(scaled * Length::from(wall) > Length::from(plain) * table.container);
        }
        assert!(tighter > 20, "{tighter}");
    }
}
