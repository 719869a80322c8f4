//! Exact pricing by an enumeration of the sets of boxes that may fill a bin.

use std::collections::VecDeque;

use super::tuning;
use crate::search::optimize::bin::columns::ColumnPool;
use crate::search::optimize::fillings::{Candidate, FIRST_TEST, Fillings, FitOracle, Precision};
use crate::search::optimize::subsets::{Fit, restricted};
use crate::support::budget::Stop;
use crate::support::graph::Bits;

const PRECISION: Precision = Precision { tables: 4, bits: 11 };

/// What pricing says of a guessed cut. Over several types of bins, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Validity {
    Valid,
    Undecided,
    /// A column violates the cut, and is in the pool now.
    Violated,
}

/// Adds columns of a type to the pool whose dual values exceed `limit`, or shows that there is none.
pub(super) fn price<const W: usize>(
    pool: &ColumnPool,
    bin: usize,
    oracle: &mut FitOracle<W>,
    duals: &[u128],
    limit: u128,
    deadline: u64,
) -> Result<Validity, Stop> {
    let budget = &oracle.decider.run.budget;
    let valuable = Vec::from_iter((0..duals.len()).filter(|&kind| duals[kind] > 0));
    let candidates = candidates(pool, bin, &valuable, &pool.demands(), duals);
    let mut fillings = Fillings::new(oracle, candidates, limit + 1, false, PRECISION)?;
    let add_if_it_fits = |set, oracle: &mut FitOracle<W>, work, undecided: &mut VecDeque<_>| {
        let fit = oracle.test(set, work)?;
        match &fit {
            Fit::Yes(layout) => drop(pool.add(bin, &restricted(layout, set))),
            Fit::Unknown(_) => undecided.push_back(set),
            Fit::No => {}
        }
        Ok::<_, Stop>(matches!(fit, Fit::Yes(_)))
    };
    let value = |set: Bits<W>| set.map(|index| duals[pool.kind_of[index]]).sum::<u128>();

    let mut found = 0;
    let mut undecided = VecDeque::new();
    let mut until = deadline;
    while found < tuning::COLUMNS_PER_PRICING
        && let Some(set) = fillings.next(oracle, until)?
    {
        if value(set) > limit && add_if_it_fits(set, oracle, FIRST_TEST, &mut undecided)? {
            found += 1;
            until = until.min(budget.spent() + tuning::SLOW_PRICING / 4);
        }
    }
    let mut work = FIRST_TEST;
    while found == 0 && !undecided.is_empty() && budget.spent() < deadline {
        work = work.saturating_mul(4);
        for set in std::mem::take(&mut undecided) {
            if add_if_it_fits(set, oracle, work, &mut undecided)? {
                return Ok(Validity::Violated);
            }
        }
    }
    Ok(match found {
        0 if fillings.is_done() && undecided.is_empty() => Validity::Valid,
        0 => Validity::Undecided,
        _ => Validity::Violated,
    })
}

/// The boxes of these kinds that a bin may get, each with its dual value as its profit.
pub(super) fn candidates(
    pool: &ColumnPool,
    bin: usize,
    kinds: &[usize],
    left: &[usize],
    duals: &[u128],
) -> Vec<Candidate> {
    let candidate = |index: usize| {
        let kind = pool.kind_of[index];
        Candidate { index, kind, profit: duals[kind] }
    };
    pool.candidates(bin, kinds, left).into_iter().map(candidate).collect()
}
