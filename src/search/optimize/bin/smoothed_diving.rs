//! Packings in one bin fewer than the best, from the smoothed master program.
//!
//! A dive takes the column that the program uses most, solves it again for the rest, and so on. Ruin and recreate
//! then places what is left over, with the program's duals as worth. The next dive starts from the best
//! bins of a good attempt, as in the refining of Caprara, Fischetti and Toth (1999).

use std::cell::Cell;

use super::columns::{ColumnPool, PartialPacking, Pattern, SmoothedMaster};
use super::ruin_and_recreate::RuinAndRecreate;
use super::tuning;
use crate::search::heuristics::Refill;
use crate::search::optimize::{Best, Decider, PackedBin};
use crate::support::budget::Stop;
use crate::support::random::Random;

/// Bins that hold most of the boxes, and the worth of the others.
struct Attempt {
    bins: Vec<PackedBin>,
    left_out: f64,
}

struct Dive<'a> {
    pool: &'a ColumnPool,
    master: SmoothedMaster<'a>,
    /// It also counts the boxes that have left the program.
    packing: PartialPacking<'a>,
}

/// Dives until packing and bound meet. It keeps the program's value in `estimate`.
pub(super) fn improve(
    pool: &ColumnPool,
    estimate: &Cell<Option<f64>>,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let mut random = Random::new(!decider.run.seed);
    let (mut master, mut search) = SmoothedMaster::solved(pool, &mut random, &decider.run.budget)?;
    let mut good: Option<Attempt> = None;
    while !best.is_closed() {
        estimate.set(Some(master.value()));
        let target = (best.objective() - 1).min(pool.task.len() as u128) as usize;
        let worth_of =
            |&kind: &usize| master.duals[kind] + tuning::WORTH_OF_SHARE * pool.share(kind);
        let worth = Vec::from_iter(pool.kind_of.iter().map(worth_of));
        let packing = PartialPacking::new(pool, vec![target]);
        let mut dive = Dive { pool, master: master.clone(), packing };
        good.take_if(|good| good.bins.len() != target);
        if let Some(good) = &good {
            dive.keep_best(&good.bins, &worth, &mut random);
        }
        dive.descend(&mut search, &mut random)?;
        let attempt = dive.complete(&worth, &mut random, decider, best)?;
        if good.as_ref().is_none_or(|good| attempt.left_out < good.left_out + tuning::ALLOWED_LOSS)
        {
            good = Some(attempt);
        }
        master.cool(tuning::LATER_ROUNDS, &mut search, &mut random)?;
    }
    Ok(())
}

impl Dive<'_> {
    fn take(&mut self, pattern: &Pattern) {
        self.packing.repeat(pattern, 1);
        for &(kind, _) in &pattern.counts {
            self.master.left[kind] = self.master.left[kind].min(self.packing.left[kind]);
        }
    }

    /// Starts with some of the bins, those of most worth under some noise.
    fn keep_best(&mut self, bins: &[PackedBin], worth: &[f64], random: &mut Random) {
        let mut score = |bin: &PackedBin| {
            let total: f64 = bin.boxes().map(|index| worth[index]).sum();
            total + tuning::KEEPING_NOISE * random.fraction()
        };
        let used = bins.iter().filter(|bin| !bin.layout.is_empty());
        let mut scored = Vec::from_iter(used.map(|bin| (score(bin), bin)));
        scored.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        scored.truncate((scored.len() as f64 * tuning::MOST_KEPT * random.fraction()) as usize);
        for (_, bin) in scored {
            self.take(&self.pool.add_if_room(bin.bin_type, &bin.layout));
        }
    }

    /// Takes bins until the stock is used up, or the program has no box left.
    fn descend(&mut self, search: &mut Refill, random: &mut Random) -> Result<(), Stop> {
        let mut rounds = 1 + if self.packing.bins.is_empty() { 0 } else { tuning::SETTLING_ROUNDS };
        while self.packing.stock[0] > 0 && self.master.rows() > 0 {
            let tries =
                tuning::LEAST_TRIES + (tuning::TRIES_PER_KIND * self.master.rows() as f64) as usize;
            (0..rounds).try_for_each(|_| self.master.improve(search, tries, random))?;
            rounds = 1;
            let mut used = Vec::from_iter(self.master.solution().map(|(pattern, usage)| {
                (usage * (1.0 + tuning::USAGE_NOISE * random.fraction()), pattern.clone())
            }));
            used.sort_by(|(a, _), (b, _)| b.total_cmp(a));
            let sure = used.partition_point(|&(usage, _)| usage > tuning::SURE_USAGE);
            used.iter().take(sure.max(1)).for_each(|(_, pattern)| self.take(pattern));
        }
        Ok(())
    }

    /// Ruin and recreate, for as long as it gains. The less is left out, the longer it may take for that.
    fn complete(
        self,
        worth: &[f64],
        random: &mut Random,
        decider: &Decider,
        best: &Best,
    ) -> Result<Attempt, Stop> {
        // A dive that has bins to spare may do without some of them.
        let unused = self.packing.stock[0] as u64;
        let spare = random.between(unused.min(1), unused);
        let waiting = self.packing.boxes_left();
        let mut bins = self.packing.bins;
        bins.extend(vec![PackedBin::empty(0); spare as usize]);
        let target = bins.len();
        let mut search =
            RuinAndRecreate::new(self.pool, bins, waiting, worth.to_vec(), random.word(), decider)?;
        let mut attempt = Attempt { bins: Vec::new(), left_out: f64::INFINITY };
        let mut steps_left = 1;
        while steps_left > 0 && best.objective() > target as u128 {
            search.advance(best)?;
            steps_left -= 1;
            let left_out = search.waiting.iter().map(|&index| worth[index]).sum();
            if left_out < attempt.left_out - 1e-9 {
                attempt = Attempt { bins: search.bins.clone(), left_out };
                let [least, most] = tuning::PATIENCE_RANGE;
                steps_left = target * (tuning::PATIENCE / left_out).clamp(least, most) as usize;
            }
        }
        Ok(attempt)
    }
}
