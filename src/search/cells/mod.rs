//! Cell weights: the colouring arguments of brick puzzles, found by a linear program.
//!
//! Give each cell of the container a weight. Wherever a box lies, it covers at least some weight, and no two
//! boxes cover the same cell. So if those least weights add up to more than all cells have, the boxes do
//! not fit. For example, weigh the nine cells of a 7 by 7 board that have two even coordinates, counted
//! from 1. Every square of side 2 covers one of them, so ten such squares do not fit. The colourings of
//! de Bruijn ("Filling boxes with bricks", 1969) are arguments of this kind.

mod cover;
mod grid;
mod weights;

use crate::engine::evidence::{Grounds, WeightedPoints, Witness};
use crate::engine::{Run, Verdict};
use crate::model::Task;
use crate::support::budget::{Budget, Stop};
pub(crate) use grid::CellGrid;
use weights::CellWeights;

/// The search for a packing takes the mean of so many solutions of the program.
const SOLUTIONS_FOR_COVER: u64 = 6;

/// Refutes by weights, or else seeks a packing with their help.
pub(crate) fn decide(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    if let Some(points) = weighted_points(task, 2, &run.budget)? {
        return Ok(match run.certifying {
            true => Verdict::Refuted(Grounds::Bound(Witness::Cells(points)).into()),
            false => Verdict::Infeasible,
        });
    }
    let grid =
        CellGrid::new(task).ok_or_else(|| Stop::Declined("too many cells or kinds".into()))?;
    let weights = CellWeights::best(&grid, SOLUTIONS_FOR_COVER, &run.budget)?;
    cover::cover(task, &grid, &weights, run.seed, &run.budget).map(Verdict::Packed)
}

/// Finds the weights, or `None` if the task has too many cells or kinds.
fn weigh(task: &Task, budget: &Budget) -> Result<Option<(CellGrid, CellWeights)>, Stop> {
    let Some(grid) = CellGrid::new(task) else { return Ok(None) };
    match CellWeights::best(&grid, 1, budget) {
        Err(Stop::Declined(_)) => Ok(None),
        weights => Ok(Some((grid, weights?))),
    }
}

/// Weights that show that the boxes need so many containers, if there are such.
pub(crate) fn weighted_points(
    task: &Task,
    containers: usize,
    budget: &Budget,
) -> Result<Option<WeightedPoints>, Stop> {
    let shows = |found: &(CellGrid, CellWeights)| found.1.containers() >= containers as u128;
    let Some((grid, weights)) = weigh(task, budget)?.filter(shows) else { return Ok(None) };
    let CellWeights { by_cell, least, .. } = weights.simplified(&grid, budget)?;
    let least = grid.kinds.iter().zip(least).map(|(boxes, least)| (boxes.len(), least)).collect();
    Ok(Some(WeightedPoints { points: grid.points(), weights: by_cell, least }))
}

/// The least weight that each box covers, and the weight of all cells. They hold for every subset.
pub(crate) fn least_weights(task: &Task, budget: &Budget) -> Result<Option<(Vec<u64>, u64)>, Stop> {
    Ok(weigh(task, budget)?.filter(|(_, weights)| weights.total > 0).map(|(_, weights)| {
        (task.group_numbers().into_iter().map(|kind| weights.least[kind]).collect(), weights.total)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::{self, constrained, is_packing};
    use crate::model::{Features, Length, Options};
    use crate::support::random::Random;

    /// Copies of one or two kinds that nearly fill a small container.
    fn bricks(case: usize, random: &mut Random) -> Task {
        let (dimension, longest) = [(2, 9), (2, 9), (3, 5), (4, 3)][case % 4];
        loop {
            let container = Vec::from_iter(
                (0..dimension).map(|_| Length::from(random.between(longest / 2 + 1, longest))),
            );
            let mut size = || {
                Vec::from_iter(
                    container
                        .iter()
                        .map(|&wall| Length::from(random.between(1, wall as u64 / 2 + 1))),
                )
            };
            let kinds = [size(), size()];
            let copies = if case.is_multiple_of(3) { [4, 4] } else { [4 + random.below(4), 0] };
            let task =
                Task::new(container, (0..2).flat_map(|kind| vec![&kinds[kind]; copies[kind]]));
            if (0.7..=1.0).contains(&(0..task.len()).map(|index| task.share(index)).sum::<f64>()) {
                let turns =
                    constrained(&task.subset(&[0, task.len() - 1]), Features::TURNS, random);
                let turning =
                    turns.subset(&Vec::from_iter((0..2).flat_map(|kind| vec![kind; copies[kind]])));
                return if case % 8 < 4 { task } else { turning };
            }
        }
    }

    #[test]
    fn weights_refute_no_packing_and_the_search_finds_every_one() {
        let mut random = Random::new(2);
        let mut counts = [0; 3];
        for case in 0..400 {
            let task = bricks(case, &mut random);
            let fits = oracle::place(&task).is_some();
            let verdict = decide(&task, &Run::new(Options::default(), 0, Budget::unlimited()));
            let (kind, is_right) = match verdict {
                Ok(Verdict::Packed(packing)) => (0, is_packing(&task, &packing)),
                Ok(_) => (1, !fits),
                Err(_) => (2, !fits),
            };
            assert!(is_right, "{kind} {task:?}");
            counts[kind] += 1;
            let Some((least, total)) = least_weights(&task, &Budget::unlimited()).unwrap() else {
                continue;
            };
            let fewer = Vec::from_iter(1 + random.below(2)..task.len());
            let overflows = fewer.iter().map(|&index| least[index]).sum::<u64>() > total;
            assert!(!overflows || oracle::place(&task.subset(&fewer)).is_none(), "{task:?}");
        }
        assert!(counts[0] > 40 && counts[1] > 100, "{counts:?}");
    }
}
