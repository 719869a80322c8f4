//! Bounds for more boxes than the exact search takes. Their work follows the kinds, and not the copies.

use crate::search::optimize::bin::columns::{
    DualCut, Goal, MasterLp, QUICK_PRICING_FAILURES, price_by_knapsack,
};
use crate::search::optimize::bin::exact::vectors;
use crate::search::optimize::bin::pools::Pools;
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::random::Random;

/// Solves the master program, and proves its duals a valid cut by a knapsack for each type. No packing then costs
/// less than the cheapest vector that the cuts allow.
pub(super) fn prove(pools: &Pools, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let pool = &*pools.columns;
    let budget = &decider.run.budget;
    let mut master = MasterLp::new(pool, pool.stock(), Goal::Cost, budget);
    let mut random = Random::new(decider.run.seed);
    loop {
        let duals = master.generate_columns(QUICK_PRICING_FAILURES, |_| false, &mut random)?;
        let cut = DualCut::guessed(pool, &duals, 0.0);
        let mut is_valid = true;
        for (bin, &limit) in cut.most.iter().enumerate() {
            is_valid &= !price_by_knapsack(pool, bin, &cut.duals, limit, decider)?;
        }
        if is_valid {
            best.prove(cut.least_cost(&pool.types));
            pools.cuts.borrow_mut().push(cut.into());
            break;
        }
        if !master.takes_new_columns()? {
            break;
        }
    }
    let cuts = pools.cuts.borrow().clone();
    let limit = best.to_beat();
    let open = vectors::cheapest(&pool.types, &cuts, None, limit, budget)?;
    best.prove(open.first().map_or(limit, |cheapest| cheapest.cost));
    Ok(())
}
