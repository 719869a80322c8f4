//! What is tried for a box that overlaps others.

use super::overlaps::Overlaps;
use super::tuning;
use crate::search::heuristics::Grid;
use crate::support::random::Random;

/// Slides a box, and perhaps turns it or swaps it with one of the `present`.
pub(super) fn loosen(
    state: &mut Overlaps,
    grid: &Grid,
    index: usize,
    present: &[usize],
    random: &mut Random,
) {
    let mut cost = state.slide(index);
    if cost > 0.0 && grid.shapes_of(index).len() > 1 {
        cost = try_turn(state, grid, index, cost, random);
    }
    if cost > 0.0
        && random.chance(tuning::SWAP_CHANCE)
        && let Some(partner) = partner(state, grid, index, present, random)
    {
        try_swap(state, grid, index, cost, partner);
    }
}

fn partner(
    state: &Overlaps,
    grid: &Grid,
    index: usize,
    among: &[usize],
    random: &mut Random,
) -> Option<usize> {
    let drawn = (0..tuning::PARTNERS).map(|_| among[random.below(among.len())]);
    let unlike = drawn
        .filter(|&other| other != index)
        .map(|other| (state.unlikeness(grid, index, other), other));
    unlike.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other)| other)
}

/// Turns a box at random and slides it, and takes that back unless it helps. Returns its cost.
fn try_turn(
    state: &mut Overlaps,
    grid: &Grid,
    index: usize,
    cost: f32,
    random: &mut Random,
) -> f32 {
    let before = state.pose(index);
    let shapes = grid.shapes_of(index);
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
    let allowed = tuning::SWAP_TOLERANCE * (cost + state.cost(partner));
    let before = [index, partner].map(|moved| (moved, state.pose(moved)));
    state.swap(grid, index, partner);
    let first = state.slide(index);
    if first < allowed && first + state.slide(partner) < allowed {
        state.note_overlaps(partner);
    } else {
        before.iter().for_each(|(moved, pose)| state.restore(grid, *moved, pose));
    }
}
