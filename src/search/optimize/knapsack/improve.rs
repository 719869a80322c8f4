//! The heuristics of the knapsack. Each runs until packing and bound meet.

use super::tuning;
use crate::model::Task;
use crate::search::heuristics::{BeamSearch, Layout, OrderSearch, Refill, Weights};
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::random::Random;

pub(super) struct ValuedTask {
    pub task: Task,
    pub values: Vec<u128>,
}

pub(super) fn offer(layout: &Layout, values: &[u128], best: &Best) {
    best.offer(layout.iter().map(|&(index, _)| values[index]).sum(), || vec![layout.clone()]);
}

/// The local search on the order in which a greedy packer takes the boxes.
pub(super) fn reorder(
    ValuedTask { task, values }: &ValuedTask,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let worth = values.iter().map(|&value| value as f64).collect();
    let mut search = OrderSearch::new(task, worth, decider.run.seed)?;
    while !best.is_closed() {
        let improved = search.improve(&decider.run.budget);
        if improved != Ok(false) {
            offer(&search.best, values, best);
        }
        improved?;
    }
    Ok(())
}

pub(super) fn beam(
    ValuedTask { task, values }: &ValuedTask,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let worth = Vec::from_iter(values.iter().map(|&value| value as f64));
    let mut search =
        BeamSearch::new(task, &worth, Weights::of(&decider.run.options), decider.run.seed)?;
    while !best.is_closed() {
        if let Some(layout) = search.pass((best.objective() + 1) as f64, &decider.run.budget)? {
            offer(&layout, values, best);
        }
    }
    Ok(())
}

/// Anneals again and again, every other time from the best packing.
pub(super) fn refill(
    ValuedTask { task, values }: &ValuedTask,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let groups = task.group_numbers();
    let mut boxes = Vec::from_iter(0..task.len());
    let key = |&index: &usize| (groups[index], values[index]);
    boxes.sort_by_key(key);
    let kinds = Vec::from_iter(boxes.chunk_by(|a, b| key(a) == key(b)).map(<[_]>::to_vec));
    let mut kind_of = vec![0; task.len()];
    for (kind, boxes) in kinds.iter().enumerate() {
        boxes.iter().for_each(|&index| kind_of[index] = kind);
    }
    let (copies, worth): (Vec<_>, Vec<_>) =
        kinds.iter().map(|boxes| (boxes.len(), values[boxes[0]] as f64)).unzip();
    let mut search = Refill::new(task, kinds, decider.run.seed)?;
    let mut random = Random::new(decider.run.seed);
    for run in (1..).take_while(|_| !best.is_closed()) {
        search.offer(&copies, &worth);
        if random.chance(tuning::FROM_BEST_CHANCE) {
            let packed = best.bins().into_iter().flat_map(|bin| bin.layout);
            search.start_from(&packed.map(|(index, placed)| (kind_of[index], placed)).collect());
        }
        search.anneal(run, &decider.run.budget, |search| {
            if search.value() > best.objective() as f64 {
                offer(&search.layout(), values, best);
            }
            !best.is_closed()
        })?;
    }
    Ok(())
}
