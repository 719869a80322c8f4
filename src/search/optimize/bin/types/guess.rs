//! Packs the vectors that the master program favours, with no proof of anything.
//!
//! The program's duals are taken for valid cuts as they stand, so the cheapest vectors that the known columns can
//! fill are soon found. A dive then fills one of those.

use std::rc::Rc;

use super::tuning;
use crate::search::optimize::bin::columns::{
    DualCut, Goal, MAX_PIVOTS, MasterLp, QUICK_PRICING_FAILURES,
};
use crate::search::optimize::bin::diving;
use crate::search::optimize::bin::exact::vectors::{self, Vector};
use crate::search::optimize::bin::pools::Pools;
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::random::Random;

pub(super) fn improve(pools: &Pools, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let pool = &*pools.columns;
    let budget = &decider.run.budget;
    let mut random = Random::new(!decider.run.seed);
    for round in (0..).take_while(|_| !best.is_closed()) {
        let failures = (1 + round).min(QUICK_PRICING_FAILURES);
        let mut by_cost = MasterLp::new(pool, pool.stock(), Goal::Cost, budget);
        let duals = by_cost.generate_columns(failures, |_| false, &mut random)?;
        let mut cuts = pools.cuts.borrow().clone();
        cuts.push(Rc::new(DualCut::guessed(pool, &duals, 0.0)));
        let mut master = MasterLp::new(pool, pool.stock(), Goal::Multiple, budget);
        let mut open = Vec::<Vector>::new();
        let mut listed = None;
        let mut tries = 0;
        while tries < tuning::TRIES_PER_ROUND && master.pivots() < MAX_PIVOTS {
            let newest = &cuts[cuts.len() - 1];
            open.retain(|vector| vector.cost < best.to_beat() && newest.allows(&vector.counts));
            if open.is_empty() {
                open =
                    vectors::cheapest(&pool.types, &cuts, listed.as_ref(), best.to_beat(), budget)?;
                listed = open.last().cloned();
            }
            budget.spend(10 * open.len() as u64)?;
            if open.is_empty() {
                break;
            }
            // After a failure, it is content with a dearer vector.
            let place = open.len() as f64 * random.fraction().powi(4) * f64::from(tries > 0);
            let vector = open.remove(place as usize);
            master.restock(&vector.counts);
            let fits_in_fractions = |master: &MasterLp| master.excess() <= 0.0;
            let duals = master.generate_columns(failures - 1, fits_in_fractions, &mut random)?;
            if fits_in_fractions(&master) {
                tries += 1;
                diving::into_vector(pool, &vector.counts, round, &mut random, decider, best)?;
            } else {
                cuts.push(Rc::new(DualCut::guessed(pool, &duals, 0.0)));
            }
        }
    }
    Ok(())
}
