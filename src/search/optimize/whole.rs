//! A problem that the engine's encoding states in one formula.

use super::{Best, Decider};
use crate::model::{Problem, Task, WholeProblem};
use crate::support::budget::Stop;

/// Solves a strip or a bin packing from the best packing on, or gives `None` if the engine does not state the problem.
pub(super) fn minimise(
    problem: Problem,
    task: &Task,
    decider: &Decider,
    best: &Best,
) -> Option<Result<(), Stop>> {
    let engine =
        decider.engine.as_sat_engine().filter(|engine| engine.states(problem, &decider.run))?;
    // With no packing yet, each box can have a bin of its own.
    let most = if best.is_feasible().is_some() { best.objective() } else { task.len() as u128 };
    let whole = WholeProblem::within(problem, task, best.bound(), most);
    let offer = &mut |cost, containers| {
        best.offer(cost, || containers);
        !best.is_closed()
    };
    Some(engine.minimise(&whole, &decider.run, offer).map(|bound| best.prove(bound)))
}

/// Solves a knapsack in the same way. Its cost is the value that is left out.
pub(super) fn maximise_value(
    task: &Task,
    values: &[u128],
    required: &[usize],
    decider: &Decider,
    best: &Best,
) -> Option<Result<(), Stop>> {
    let engine = decider
        .engine
        .as_sat_engine()
        .filter(|engine| engine.states(Problem::Knapsack, &decider.run))?;
    let total: u128 = values.iter().sum();
    let mut whole = WholeProblem::knapsack(task, values, required);
    // A search for more than a floor has that floor as its objective, and no packing.
    let known: u128 =
        best.bins().iter().flat_map(|bin| bin.boxes()).map(|index| values[index]).sum();
    whole.most_cost = whole.most_cost.min(total - known);
    whole.least_cost = total.saturating_sub(best.bound()).min(whole.most_cost);
    let offer = &mut |cost, containers: Vec<_>| {
        best.offer(total - cost, || vec![containers.concat()]);
        !best.is_closed()
    };
    Some(engine.minimise(&whole, &decider.run, offer).map(|bound| best.prove(total - bound)))
}
