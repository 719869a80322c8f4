//! Bounds for more boxes than the exact search takes. Their work follows the kinds, and not the copies.

use super::capacity::Capacity;
use super::{Choice, tuning, vectors};
use crate::search::optimize::bin::cover::find_heavier;
use crate::search::optimize::bin::program::{Goal, Program};
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::random::Random;

/// Solves the set-covering program, and confirms its prices by a knapsack for each type. No packing then costs
/// less than the cheapest vector that has room for the boxes under them.
pub(super) fn prove(choice: &Choice, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let patterns = &*choice.patterns;
    let budget = &decider.run.budget;
    let mut program =
        Program::new(patterns, patterns.demands(), patterns.stock(), Goal::Cost, budget);
    let mut random = Random::new(decider.run.seed);
    loop {
        let prices = program.generate(tuning::GUESSING_FAILURES, |_| false, &mut random)?;
        let capacity = Capacity::guessed(patterns, &prices, 0.0);
        let mut holds = true;
        for (bin, &most) in capacity.most.iter().enumerate() {
            holds &= !find_heavier(patterns, bin, &capacity.weights, most, decider)?;
        }
        if holds {
            best.prove(capacity.least_cost(&patterns.types));
            choice.capacities.borrow_mut().push(capacity.into());
            break;
        }
        let before = program.pivots();
        program.settle()?;
        if program.pivots() == before {
            break;
        }
    }
    let capacities = choice.capacities.borrow().clone();
    let limit = best.to_beat();
    let open = vectors::cheapest(&patterns.types, &capacities, (None, limit), budget)?;
    best.prove(open.first().map_or(limit, |cheapest| cheapest.cost));
    Ok(())
}
