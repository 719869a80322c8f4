//! Guided local search on overlap (Faroe, Pisinger and Zachariasen 2003). Users know it as `separate`.
//!
//! All boxes are inside the container from the start, and may overlap. The cost is the sum over all
//! pairs of their overlap times a weight. Each round moves the boxes that overlap to where they cost
//! least, and then raises the weight of each pair that still does. So two boxes that are stuck become so
//! costly that one leaves, even if it has to overlap a third.

mod moves;
mod overlaps;
mod tuning;

use super::Grid;
use crate::model::{Method, Packing, Task, method};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;
use overlaps::{EXACT_BITS, Overlaps};

const OVERLAP_SEARCH: Method = method!("the overlap search", TURNS);

const MAX_BOXES: usize = 300;

/// Runs until no two boxes overlap.
pub(crate) fn overlap_search(task: &Task, seed: u64, budget: &Budget) -> Result<Packing, Stop> {
    OVERLAP_SEARCH.admit(task)?;
    if task.len() > MAX_BOXES {
        return Err(Stop::Declined(format!("the overlap search takes {MAX_BOXES} boxes")));
    }
    let grid = Grid::within(task, EXACT_BITS);
    let mut random = Random::new(seed);
    let mut state = Overlaps::scattered(&grid, &mut random);
    let mut order: Vec<usize> = (0..task.len()).collect();
    while state.reweigh(1.0 + tuning::MAX_GROWTH * random.fraction() as f32) {
        random.shuffle(&mut order);
        for &index in &order {
            if !state.is_stuck(index) {
                continue;
            }
            moves::loosen(&mut state, &grid, index, &order, &mut random);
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
