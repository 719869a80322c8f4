//! Guided local search on overlap, after Faroe, Pisinger and Zachariasen: put all boxes in,
//! slide or swap them apart, and weigh the pairs that stay stuck ever more.

mod overlaps;

use super::Grid;
use crate::budget::{Budget, Stop};
use crate::model::{Features, Packing, Task};
use crate::random::Random;
use overlaps::{EXACT_BITS, Overlaps};

const MAX_BOXES: usize = 300;
/// Per round, of the weight of a pair that overlaps.
const MAX_GROWTH: f32 = 0.45;
/// For a box that no slide frees.
const SWAP_CHANCE: f64 = 0.6;
/// A box swaps with the most similar of so many random ones.
const PARTNERS: usize = 3;
/// A swap may raise the cost by this factor, which gets the search out of cycles.
const TOLERANCE: f32 = 1.1;

/// Runs until no two boxes overlap.
pub(crate) fn separate(task: &Task, seed: u64, budget: &Budget) -> Result<Packing, Stop> {
    if task.len() > MAX_BOXES || !task.suits(Features::TURNS) {
        return Err(Stop::Declined(
            "separating takes 300 boxes, with no order and none fixed".into(),
        ));
    }
    let (grid, mut random) = (Grid::within(task, EXACT_BITS), Random::new(seed));
    let mut state = Overlaps::scattered(&grid, &mut random);
    let mut order: Vec<usize> = (0..task.len()).collect();
    while state.reweigh(1.0 + MAX_GROWTH * random.fraction() as f32) {
        random.shuffle(&mut order);
        for &index in &order {
            if !state.is_stuck(index) {
                continue;
            }
            let mut cost = state.slide(index);
            if cost > 0.0 && grid.shapes_of(index).len() > 1 {
                cost = try_turn(&mut state, &grid, index, cost, &mut random);
            }
            if cost > 0.0 && random.chance(SWAP_CHANCE) {
                let drawn = (0..PARTNERS).map(|_| random.below(task.len()));
                let others = drawn.filter(|&other| other != index);
                let unlike = others.map(|other| (state.unlikeness(&grid, index, other), other));
                if let Some((_, partner)) = unlike.min_by(|a, b| a.0.total_cmp(&b.0)) {
                    try_swap(&mut state, &grid, index, cost, partner);
                }
            }
            state.note_overlaps(index);
            budget.spend(state.take_work())?;
        }
    }
    Ok(Packing::new(
        (0..task.len())
            .map(|index| grid.placed(index, state.shapes[index], &state.corner(index)))
            .collect(),
    ))
}

/// Turns a box at random and slides it, and takes that back unless it helps. Returns its cost.
fn try_turn(
    state: &mut Overlaps,
    grid: &Grid,
    index: usize,
    cost: f32,
    random: &mut Random,
) -> f32 {
    let (before, shapes) = (state.pose(index), grid.shapes_of(index));
    let other =
        grid.shapes_from(index, state.shapes[index]).nth(1 + random.below(shapes.len() - 1));
    state.turn(grid, index, other.unwrap_or(shapes.start));
    let turned = state.slide(index);
    if turned < cost {
        return turned;
    }
    state.restore(grid, index, &before);
    cost
}

/// Swaps two boxes and slides each, and takes that back if it costs too much.
fn try_swap(state: &mut Overlaps, grid: &Grid, index: usize, cost: f32, partner: usize) {
    let allowed = TOLERANCE * (cost + state.cost(partner));
    let before = [index, partner].map(|moved| (moved, state.pose(moved)));
    state.swap(grid, index, partner);
    let first = state.slide(index);
    if first < allowed && first + state.slide(partner) < allowed {
        state.note_overlaps(partner);
    } else {
        before.iter().for_each(|(moved, pose)| state.restore(grid, *moved, pose));
    }
}
