//! Ways to find a packing quickly. None of them can show that there is none.

mod beam;
mod blocks;
mod box_constraints;
mod corners;
mod grid;
mod overlap_search;
mod packer;
mod refill;
mod reorder;
mod shelves;
mod skyline;
mod slicing;
mod spaces;
mod subset;

pub(crate) use beam::{BeamSearch, Weights, beam_search};
pub(crate) use blocks::{block_patterns, suits_blocks};
pub(crate) use overlap_search::overlap_search;
pub(crate) use refill::{Refill, refill};
pub(crate) use reorder::OrderSearch;

pub(crate) use shelves::{settled, shelves};
pub(crate) use slicing::joined;
pub(crate) use subset::{Effort, best_subset};

pub(crate) use crate::model::Layout;
use crate::model::{Length, Packing, Task};
use crate::support::budget::{Budget, Stop};
use grid::Grid;
use packer::Packer;

/// Tries a few fixed orders.
pub(crate) fn greedy(task: &Task, budget: &Budget) -> Result<Option<Packing>, Stop> {
    let Ok(mut search) = OrderSearch::by_volume(task, 0) else { return Ok(None) };
    search.try_sorted_orders(budget)?;
    Ok(search.is_complete().then(|| Packing::of(search.best)))
}

/// Searches over orders until all boxes are placed.
pub(crate) fn reorder(task: &Task, seed: u64, budget: &Budget) -> Result<Packing, Stop> {
    let mut search = OrderSearch::by_volume(task, seed)?;
    while !search.is_complete() {
        search.improve(budget)?;
    }
    Ok(Packing::of(search.best))
}

/// All boxes placed greedily, with no limit on the last axis. Only order and fixed coordinates
/// can make that fail.
pub(crate) fn greedy_strip(task: &Task, budget: &Budget) -> Result<Option<Packing>, Stop> {
    let last = task.last_axis();
    let mut best = shelves(task);
    if !OrderSearch::suits(task) {
        return Ok(best);
    }
    let row = || {
        let longest = (0..task.len()).filter_map(|index| task.possible_lengths(index, last).pop());
        longest.sum::<Length>()
            + task.fixed().iter().filter(|at| at.axis == last).map(|at| at.start).max().unwrap_or(0)
    };
    let open =
        task.with_side(last, best.as_ref().map_or_else(row, |shelves| 2 * shelves.height().max(1)));
    let mut search = OrderSearch::by_volume(&open, 0)?;
    for order in search.sorted_orders() {
        let layout = search.layout_of(&order, budget)?;
        if layout.len() == task.len() {
            best = best.into_iter().chain([Packing::of(layout)]).min_by_key(Packing::height);
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Limits;

    use crate::model::oracle::{is_packing, undecided_tasks};
    use crate::support::random::Random;

    #[test]
    fn every_heuristic_packs_validly_and_finds_most_packings() {
        let feasible: Vec<_> =
            undecided_tasks().iter().filter(|(_, fits)| *fits).map(|(task, _)| task).collect();
        let budget = || Budget::new(Limits::starting_now(None), Some(3_000_000));
        let mut found = [0; 3];
        for task in &feasible {
            let beam = (task.dimension() == 2)
                .then(|| beam_search(task, Weights::fitted(), 0, &budget()).ok());
            let results = [
                reorder(task, 1, &budget()).ok(),
                overlap_search(task, 1, &budget()).ok(),
                beam.flatten(),
            ];
            for (count, positions) in found.iter_mut().zip(results) {
                *count += usize::from(positions.is_some());
                assert!(positions.is_none_or(|positions| is_packing(task, &positions)), "{task:?}");
            }
            for strip in
                [shelves(task), greedy_strip(task, &budget()).unwrap()].into_iter().flatten()
            {
                assert!(
                    is_packing(
                        &task.with_side_and_all_shapes(task.last_axis(), strip.height()),
                        &strip
                    ),
                    "{task:?}"
                );
            }
        }
        let flat = feasible.iter().filter(|task| task.dimension() == 2).count();
        assert!(
            found[0].min(found[1]) * 10 > feasible.len() * 9 && found[2] * 10 > flat * 9,
            "{found:?}"
        );
    }

    #[test]
    fn with_constraints_a_heuristic_packs_validly_or_not_at_all() {
        let budget = || Budget::new(Limits::starting_now(None), Some(500_000));
        let mut found = [0; 4];
        for (task, _) in crate::model::oracle::constrained_tasks() {
            let beam = (task.dimension() == 2)
                .then(|| beam_search(task, Weights::fitted(), 0, &budget()).ok())
                .flatten();
            let strip = greedy_strip(task, &budget())
                .unwrap()
                .filter(|strip| strip.height() <= task.container()[task.last_axis()]);
            for (count, packing) in found.iter_mut().zip([
                reorder(task, 1, &budget()).ok(),
                overlap_search(task, 1, &budget()).ok(),
                beam,
                strip,
            ]) {
                *count += usize::from(packing.is_some());
                assert!(packing.is_none_or(|packing| is_packing(task, &packing)), "{task:?}");
            }
        }
        assert!(found.iter().all(|&count| count > 20), "{found:?}");
    }

    #[test]
    fn the_beam_puts_a_cut_sheet_together_again() {
        let mut random = Random::new(6);
        for boxes in [25, 150] {
            let mut sizes = vec![[90, 120]];
            while sizes.len() < boxes {
                let piece = random.below(sizes.len());
                let axis = random.below(2);
                let mut part: [Length; 2] = sizes[piece];
                if part[axis] >= part[1 - axis].max(2) {
                    part[axis] = random.between(1, part[axis] as u64 - 1).into();
                    sizes[piece][axis] -= part[axis];
                    sizes.push(part);
                }
            }
            let task = Task::new(vec![90, 120], sizes);
            let budget = Budget::new(Limits::starting_now(None), Some(2_000_000_000));
            assert!(is_packing(&task, &beam_search(&task, Weights::fitted(), 0, &budget).unwrap()));
        }
    }

    #[test]
    fn separating_is_exact_where_sides_outgrow_its_floats() {
        let mut found = 0;
        for (task, fits) in undecided_tasks().iter().step_by(3) {
            for unit in [1_000_003, 10u128.pow(25) + 1] {
                // Room to spare for rounding, but not for any other set of boxes.
                let container = task.container().iter().map(|side| (side + 1) * unit - 1).collect();
                let scaled =
                    |size: &[Length]| size.iter().map(|side| side * unit).collect::<Vec<_>>();
                let large = Task::new(container, task.boxes().map(scaled));
                let budget = Budget::new(Limits::starting_now(None), Some(1_000_000));
                if let Ok(positions) = overlap_search(&large, 1, &budget) {
                    assert!(*fits && is_packing(&large, &positions), "{large:?}");
                    found += 1;
                }
            }
        }
        assert!(found > 100, "{found}");
    }

    #[test]
    fn a_thousand_loose_boxes_are_placed_in_any_units() {
        let mut random = Random::new(5);
        for (container, unit) in
            [(vec![400, 400], 1), (vec![125; 3], 1), (vec![400, 400], 10u128.pow(25) + 1)]
        {
            let mut size = || {
                container
                    .iter()
                    .map(|_| Length::from(random.between(2, 20)) * unit)
                    .collect::<Vec<_>>()
            };
            let boxes: Vec<_> = (0..1000).map(|_| size()).collect();
            let task = Task::new(container.iter().map(|side| side * unit).collect(), boxes);
            assert!(is_packing(&task, &greedy(&task, &Budget::unlimited()).unwrap().unwrap()));
        }
    }
}
