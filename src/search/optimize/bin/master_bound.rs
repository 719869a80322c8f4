//! The bound of the master program, for one type of bin.
//!
//! If the dual values in no bin sum to more than `M`, which the exact knapsack shows in whole numbers, the boxes
//! need their total over `M` bins.

use super::columns::{ColumnPool, Goal, MasterLp, PRICING_FAILURES, price_by_knapsack};
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::random::Random;

/// The whole number that stands for a dual value of 1.
const UNIT: f64 = (1u64 << 30) as f64;

/// Raises the bound, until it meets the program's value.
pub(super) fn prove(pool: &ColumnPool, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let mut master = MasterLp::new(pool, pool.stock(), Goal::Cost, &decider.run.budget);
    let mut random = Random::new(decider.run.seed);
    loop {
        let is_no_better = |master: &MasterLp| master.cost() <= best.bound();
        let fractions = master.generate_columns(PRICING_FAILURES, is_no_better, &mut random)?;
        let bins = master.cost().min(best.objective());
        if bins <= best.bound() {
            return Ok(());
        }
        let whole = |dual: &f64| (dual.clamp(0.0, 2.0) * UNIT) as u128;
        let duals = Vec::from_iter(fractions.of_kinds.iter().map(whole));
        let total: u128 =
            duals.iter().zip(&master.left).map(|(&dual, &copies)| dual * copies as u128).sum();
        // One bin fewer than `bins`, each filled to this limit, falls short of the total.
        let Some(limit) = total.div_ceil(bins - 1).checked_sub(1) else { return Ok(()) };
        if !price_by_knapsack(pool, 0, &duals, limit, decider)? {
            best.prove(bins);
            return Ok(());
        }
        if !master.takes_new_columns()? {
            return Ok(());
        }
    }
}
