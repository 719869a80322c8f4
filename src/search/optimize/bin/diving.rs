//! Packings from the master program. A *dive* takes the columns that the program uses most, solves it again for
//! the boxes that are left, and so on.

use super::columns::{ColumnPool, Goal, MasterLp, PRICING_FAILURES, PartialPacking, TOLERANCE};
use super::ruin_and_recreate::place_waiting;
use super::tuning;
use crate::search::optimize::{Best, Decider, PackedBin};
use crate::support::budget::Stop;
use crate::support::random::Random;

/// Dives for the least cost, again and again.
pub(super) fn improve(pool: &ColumnPool, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let budget = &decider.run.budget;
    let mut random = Random::new(!decider.run.seed);
    for round in (0..).take_while(|_| !best.is_closed()) {
        let mut packing = PartialPacking::new(pool, pool.stock());
        while !packing.is_complete() {
            let mut master = MasterLp::for_the_rest(pool, &packing, Goal::Cost, budget);
            let spent = pool.cost_of(&packing.bins);
            let failures = (1 + round).min(PRICING_FAILURES);
            let is_below_bound = |master: &MasterLp| master.cost() + spent < best.bound();
            master.generate_columns(failures, is_below_bound, &mut random)?;
            if master.cost() + spent >= best.to_beat()
                || !round_off(&master, round > 0, &mut random, &mut packing)
            {
                break;
            }
            budget.spend(40 * (packing.left.len() + packing.bins.len()) as u64)?;
        }
        packing.offer_to(best);
    }
    Ok(())
}

/// Dives once into so many bins of each type. Ruin and recreate places the boxes that the dive leaves over.
pub(super) fn into_vector(
    pool: &ColumnPool,
    vector: &[usize],
    round: usize,
    random: &mut Random,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let mut packing = PartialPacking::new(pool, vector.to_vec());
    while !packing.is_complete() && packing.stock.iter().any(|&count| count > 0) {
        let mut master =
            MasterLp::for_the_rest(pool, &packing, Goal::Multiple, &decider.run.budget);
        master.generate_columns(2, |master| master.excess() <= 0.0, random)?;
        if !round_off(&master, round > 0, random, &mut packing) {
            break;
        }
    }
    if packing.is_complete() {
        packing.offer_to(best);
        return Ok(());
    }
    let waiting = packing.boxes_left();
    let mut bins = packing.bins;
    for (bin_type, &count) in packing.stock.iter().enumerate() {
        bins.extend(vec![PackedBin::empty(bin_type); count]);
    }
    let sweeps = tuning::SHORT_SWEEPS << round.min(4);
    place_waiting(pool, bins, waiting, sweeps, random.word(), decider, best)
}

/// Adds the whole bins of the program's solution to the packing, or else the one that it uses most.
/// Says whether there was any.
fn round_off(
    master: &MasterLp,
    varies: bool,
    random: &mut Random,
    packing: &mut PartialPacking,
) -> bool {
    let before = packing.bins.len();
    for (pattern, usage) in master.solution() {
        packing.repeat(pattern, (usage + TOLERANCE) as usize);
    }
    let noise = if varies { 0.4 } else { 0.0 };
    let scored = master
        .solution()
        .map(|(pattern, usage)| (usage * (1.0 + noise * random.fraction()), pattern));
    if let Some((_, pattern)) = scored.max_by(|(a, _), (b, _)| a.total_cmp(b))
        && packing.bins.len() == before
    {
        packing.repeat(pattern, 1);
    }
    packing.bins.len() > before
}
