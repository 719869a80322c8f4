//! Finds the lemmas that certify a knapsack or a bin packing. `check::lemmas` says what they mean.
//!
//! The trees are walked with the checker's own nodes and bound, so each leaf holds when it is written. Sets are
//! tested by any means meanwhile. Only the cores that the finished trees name are refuted again, with evidence.

mod bins;
mod sets;
mod tree;
mod trimming;
mod tuning;

use std::rc::Rc;

use super::check::certificate::Lemmas;
use super::check::filling::Profits;
use super::check::kinds::Kinds;
use super::check::lemmas::Better;
use super::refuting::{Unproved, contradicted, declined};
use crate::engine::Evidence;
use crate::model::{Instance, Number, Problem};
use crate::search::optimize::Decider;
use bins::Bins;
use sets::{Sets, one_item_per_kind};
use tree::{End, Floor, Sought, Tree};
use trimming::Trimmed;

/// The lemmas, and the evidence for each core that has files.
pub(super) type Proved = (Lemmas, Vec<Option<Evidence>>);

pub(super) fn no_better_subset(
    decider: &Decider,
    instance: &Instance,
    optimum: &Number,
) -> Result<Proved, Unproved> {
    let kinds = Kinds::new(instance, Problem::Knapsack).map_err(declined)?;
    let merged = one_item_per_kind(&kinds);
    let mut sets = Sets::new(&kinds, &decider.scaled(&merged, Problem::Knapsack)?, decider)?;
    let Better { values, floor, root } =
        Better::than(optimum, &kinds, &sets.holders[0]).map_err(declined)?;
    let root = root.ok_or_else(contradicted)?;
    let profits = Rc::new(Profits::new(values, &sets.holders));
    sets.most_work = tuning::FIRST_KNAPSACK_TEST;
    loop {
        let floor = Floor { cut: 0, profits: profits.clone(), least: floor };
        let mut tree = Tree::new(0, vec![floor], &root, &sets);
        match tree.explore(root.clone(), &mut sets, &mut Sought::Any)? {
            End::Fits => return Err(contradicted().into()),
            _ if tree.is_complete() => return Trimmed::of_knapsack(tree.steps).with_cores(&sets),
            _ => sets.most_work = sets.most_work.saturating_mul(tuning::KNAPSACK_GROWTH),
        }
    }
}

/// With no `optimum`, no bins in stock will do.
pub(super) fn no_cheaper_bins(
    decider: &Decider,
    instance: &Instance,
    optimum: Option<&Number>,
) -> Result<Proved, Unproved> {
    let kinds = Kinds::new(instance, Problem::Bin).map_err(declined)?;
    let merged = one_item_per_kind(&kinds);
    let mut sets = Sets::new(&kinds, &decider.scaled(&merged, Problem::Bin)?, decider)?;
    let mut bins = Bins::new(&sets)?;
    bins.rule_out_cheaper(optimum, &mut sets)?;
    Trimmed::of_bins(bins.lemmas).with_cores(&sets)
}
