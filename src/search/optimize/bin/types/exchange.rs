//! Exchanges a few bins of the best packing for cheaper ones, and repacks by ruin and recreate.

use super::tuning;
use crate::search::optimize::bin::pools::Pools;
use crate::search::optimize::bin::ruin_and_recreate::place_waiting;
use crate::search::optimize::bin::tuning::SHORT_SWEEPS;
use crate::search::optimize::{Best, Decider, PackedBin};
use crate::support::budget::Stop;
use crate::support::random::Random;

struct Exchange {
    /// The places of the bins that go.
    leaving: Vec<usize>,
    /// The types of the bins that come.
    entering: Vec<usize>,
    /// The cost of all bins afterwards.
    cost: u128,
    /// The room of all bins under the tightest dual cut, as a multiple of what the boxes need.
    relative_room: f64,
}

pub(super) fn improve(pools: &Pools, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let pool = &pools.columns;
    let mut random = Random::new(decider.run.seed);
    for round in (1u64..).take_while(|_| !best.is_closed()) {
        let mut bins = best.bins();
        let work_per_proposal = 500 + 30 * pools.cuts.borrow().len() + 5 * bins.len();
        decider
            .run
            .spend((200 * pool.task.len() + tuning::PROPOSALS * work_per_proposal) as u64)?;
        let proposals = Vec::from_iter(
            (0..tuning::PROPOSALS).filter_map(|_| propose(pools, &bins, &mut random)),
        );
        // It mostly takes the easiest, and sometimes one that gains more.
        let greed = if random.chance(0.5) { 0.0 } else { 2.0 * random.fraction() };
        let merit = |exchange: &Exchange| {
            exchange.relative_room - greed * exchange.cost as f64 / best.objective() as f64
        };
        let Some(mut exchange) = proposals.into_iter().max_by(|a, b| merit(a).total_cmp(&merit(b)))
        else {
            continue;
        };
        exchange.leaving.sort_unstable();
        let mut waiting = Vec::new();
        for &place in exchange.leaving.iter().rev() {
            waiting.extend(bins.swap_remove(place).boxes());
        }
        bins.extend(exchange.entering.into_iter().map(PackedBin::empty));
        let sweeps = SHORT_SWEEPS << round.trailing_zeros().min(8);
        place_waiting(pool, bins, waiting, sweeps, random.word(), decider, best)?;
    }
    Ok(())
}

/// Draws an exchange that lowers the cost. There is none if a dual cut rules the drawn one out.
fn propose(pools: &Pools, bins: &[PackedBin], random: &mut Random) -> Option<Exchange> {
    let pool = &pools.columns;
    let types = &pool.types;
    let filled_for_cost = |&place: &usize| {
        let filled: f64 = bins[place].boxes().map(|index| pool.share(pool.kind_of[index])).sum();
        filled / pool.cost(bins[place].bin_type)
    };
    let mut leaving = Vec::new();
    for _ in 0..random.between(1, 5).min(bins.len() as u64) {
        let drawn = [(); 2].map(|()| random.below(bins.len()));
        let fresh = drawn.into_iter().filter(|place| !leaving.contains(place));
        leaving.extend(fresh.min_by(|a, b| filled_for_cost(a).total_cmp(&filled_for_cost(b))));
    }
    let leaving_bins = || leaving.iter().map(|&place| &bins[place]);
    let mut vector = vec![0; types.len()];
    bins.iter().for_each(|bin| vector[bin.bin_type] += 1);
    leaving_bins().for_each(|bin| vector[bin.bin_type] -= 1);

    let saved: u128 = leaving_bins().map(|bin| types[bin.bin_type].cost).sum();
    let mut spare = saved.checked_sub(1)?;
    let mut entering = Vec::new();
    for _ in leaving_bins().flat_map(PackedBin::boxes) {
        let is_at_hand = |&bin: &usize| types[bin].cost <= spare && vector[bin] < types[bin].count;
        let at_hand = Vec::from_iter((0..types.len()).filter(is_at_hand));
        let Some(&bin) = at_hand.get(random.below(at_hand.len().max(1))) else { break };
        vector[bin] += 1;
        spare -= types[bin].cost;
        entering.push(bin);
    }
    let cuts = pools.cuts.borrow();
    let relative_room =
        cuts.iter().map(|cut| cut.relative_room(&vector)).fold(f64::INFINITY, f64::min);
    let has_place =
        |index: usize| (0..types.len()).any(|bin| vector[bin] > 0 && types[bin].takes[index]);
    let is_possible =
        relative_room >= 1.0 && leaving_bins().flat_map(PackedBin::boxes).all(has_place);
    let cost = pool.cost_of_vector(&vector);
    is_possible.then_some(Exchange { leaving, entering, cost, relative_room })
}
