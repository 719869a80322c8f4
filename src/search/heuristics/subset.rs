//! One container filled with some of the boxes, for much worth and in little time.

use super::{BeamSearch, Layout, OrderSearch, Weights};
use crate::model::Task;
use crate::support::budget::{Budget, Stop};

/// The beam's value for a worth of 1.
const PRECISION: f64 = 1e9;
/// The orders that a search over them starts with.
const SORTED_ORDERS: u64 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The search gets the work of so many greedy packings.
    pub steps: usize,
    pub seed: u64,
}

/// The best layout of some `boxes` that is found with this effort.
pub(crate) fn best_subset(
    task: &Task,
    boxes: &[usize],
    worth: Vec<f64>,
    Effort { steps, seed }: Effort,
    budget: &Budget,
) -> Result<Layout, Stop> {
    budget.spend((3_000 + 400 * boxes.len()) as u64)?;
    let part = task.subset(boxes);
    let start = budget.spent();

    let mut search = OrderSearch::new(&part, worth, seed)?;
    search.try_sorted_orders(budget)?;
    if !BeamSearch::suits(&part) {
        for _ in 0..steps {
            if search.is_complete() {
                break;
            }
            search.improve(budget)?;
        }
    } else if steps > 0 && !search.is_complete() {
        let end = budget.spent() + (budget.spent() - start) * steps as u64 / SORTED_ORDERS;
        let values = Vec::from_iter(search.worth.iter().map(|worth| (worth * PRECISION).round()));
        let mut beam = BeamSearch::new(&part, &values, Weights::fitted(), seed)?;
        while budget.spent() < end && !search.is_complete() {
            let value: f64 = search.best.iter().map(|&(place, _)| values[place]).sum();
            if let Some(layout) = beam.pass(value + 1.0, budget)? {
                search.best = layout;
            }
        }
    }
    Ok(search.best.into_iter().map(|(place, placed)| (boxes[place], placed)).collect())
}
