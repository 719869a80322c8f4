//! Bin packing with several container types, for the least cost.
//!
//! The master program alone leaves a gap, since it may buy fractions of bins. So the [exact search](super::exact)
//! fixes how many bins of each type there are. Heuristics bring the cost down meanwhile.

mod exchange;
mod guess;
mod large;
mod tuning;

use std::rc::Rc;

use super::columns::{ColumnPool, MAX_KINDS};
use super::layers::by_layers;
use super::pools::Pools;
use super::tuning::{correction_share, later};
use super::value_correction::ValueCorrection;
use super::{diving, exact};
use crate::model::{BinType, Method, Task, method};
use crate::search::optimize::portfolio::Portfolio;
use crate::search::optimize::{Best, Decider, PackedBin};
use crate::support::budget::Stop;
use crate::support::graph::MAX_VERTICES;

const TYPES: Method = method!("the search over container types", TURNS, WEIGHTS, GUILLOTINE);

/// The container of `task` holds each of the `types`.
pub(super) fn minimise_cost(
    task: &Task,
    types: &[BinType],
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    TYPES.admit(task)?;
    if decider.run.option("bins") == "strip" {
        return Err(Stop::Declined("`bins=strip` does not handle container types".into()));
    }
    let pool = ColumnPool::new(task, types.to_vec(), &decider.run.budget)?;
    if let Some(bins) = shelved(&pool) {
        pool.offer(bins, best);
    }
    let largest = (0..types.len()).map(|bin| pool.room(bin)).fold(0.0, f64::max);
    let has_master = decider.presolves()
        && pool.kinds.len() <= MAX_KINDS
        && pool.kinds.len() as f64 * largest <= tuning::KINDS_PER_BIN * pool.total_share();
    let pools = Rc::new(Pools::new(pool, has_master));
    pools.cuts.borrow().iter().for_each(|cut| best.prove(cut.least_cost(types)));
    if best.is_closed() {
        Ok(())
    } else if decider.presolves() {
        take_turns(&pools, decider, best)
    } else {
        exact::search(&pools, decider, best)
    }
}

fn take_turns(pools: &Rc<Pools>, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let mut correction = ValueCorrection::new(&pools.columns, decider.run.seed);
    correction.round(best, &decider.run.budget)?;
    let mut portfolio = Portfolio::new(decider, best);
    let boxes = pools.columns.task.len();
    let exact_share = if pools.has_master || boxes <= tuning::FEW_BOXES { 16 } else { 3 };
    if boxes > MAX_VERTICES && pools.has_master {
        portfolio.add_once("bounds", 0, move |_| exact_share, pools, large::prove);
    }
    portfolio.add_once("assignments", 0, move |_| exact_share, pools, exact::search);
    let exchange_share = if pools.has_master { 4 } else { 12 };
    portfolio.add("ruin", move |_| exchange_share, pools, exchange::improve);
    portfolio.add("correction", correction_share, pools, |_, decider, best| {
        correction.repeat(best, &decider.run.budget)
    });
    if pools.has_master {
        portfolio.add("diving", |_| 2, &pools.columns, diving::improve);
        portfolio.add("covering", later(|| 10), pools, guess::improve);
    }
    portfolio.run()
}

/// Packs shelves into the largest type while its stock lasts, and then into the next.
fn shelved(pool: &ColumnPool) -> Option<Vec<PackedBin>> {
    let mut types = Vec::from_iter(0..pool.types.len());
    types.sort_by(|&a, &b| pool.room(b).total_cmp(&pool.room(a)));
    let mut is_packed = vec![false; pool.task.len()];
    let mut bins = Vec::new();
    for bin_type in types {
        let BinType { task, takes, count, .. } = &pool.types[bin_type];
        let boxes =
            Vec::from_iter((0..task.len()).filter(|&index| takes[index] && !is_packed[index]));
        for mut layout in by_layers(&task.subset(&boxes))?.into_iter().take(*count) {
            for (index, _) in &mut layout {
                *index = boxes[*index];
                is_packed[*index] = true;
            }
            bins.push(PackedBin { bin_type, layout });
        }
    }
    is_packed.iter().all(|&packed| packed).then_some(bins)
}
