//! Bin packing: a heuristic and a search over assignments take turns.

mod assign;
mod refill;

use std::collections::BTreeMap;

use super::crew::Crew;
use super::{Best, Decider, minimise_height};
use crate::bounds::{self, ScaledVolumes};
use crate::budget::Stop;
use crate::graph::{MAX_VERTICES, with_words};
use crate::heuristic::{self, Layout};
use crate::model::{Length, Placed, Task};
use refill::Refill;

const SCALE_EFFORT: usize = 1_000_000;
/// Up to this many boxes the exact search gets most of the work.
const FEW_BOXES: usize = 40;

pub(crate) fn minimise_bins(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let budget = &decider.run.budget;
    let layered = by_layers(task);
    best.offer(layered.len() as u128, || layered);
    best.prove(task.containers_by_volume() as u128);
    if best.is_closed() {
        return Ok(());
    }
    if decider.run.option("bins") == "strip" {
        return as_strip(task, decider, best);
    }
    if !decider.presolves() {
        return search(task, decider, best);
    }
    let mut lifted = task.clone();
    (0..task.dimension()).try_for_each(|axis| bounds::lift_axis(&mut lifted, axis, budget))?;
    let mut refill = Refill::new(task, decider.run.seed);
    best.prove(bounds::clashing_boxes(&lifted) as u128);
    refill.round(best, budget)?;
    if !best.is_closed() {
        best.prove(ScaledVolumes::new(&lifted, SCALE_EFFORT).largest(budget)?.containers as u128);
    }
    let [exact_share, refill_share] = if task.len() <= FEW_BOXES { [4, 1] } else { [1, 3] };
    let mut crew = Crew::new(decider, best);
    crew.add(move |_| exact_share, move |decider, best| search(&lifted, decider, best));
    crew.add(
        move |_| refill_share,
        move |decider, best| {
            while !best.is_closed() {
                refill.round(best, &decider.run.budget)?;
            }
            Ok(())
        },
    );
    if heuristic::suits_blocks(task) {
        let task = task.clone();
        crew.add(
            |_| 4,
            move |decider, best| {
                heuristic::block_patterns(&task, &decider.run.budget, |layout| {
                    repeat(&layout, task.len(), best)
                })
            },
        );
    }
    crew.run()
}

/// Offers so many equal boxes packed like `layout` in every bin.
fn repeat(layout: &Layout, boxes: usize, best: &Best) {
    let bin = |first: usize| {
        (first..boxes).zip(layout).map(|(index, entry)| (index, entry.1.clone())).collect()
    };
    best.offer(boxes.div_ceil(layout.len()) as u128, || {
        (0..boxes).step_by(layout.len()).map(bin).collect()
    });
}

fn search(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    if task.len() > MAX_VERTICES {
        return Err(Stop::Declined(format!(
            "too large for the search over assignments: the limit is {MAX_VERTICES} boxes"
        )));
    }
    with_words!(task.len(), W => assign::Assignments::<W>::new(task, decider, best)?.search())
}

/// The layers of a shelf packing, each put into the last bin if it has room.
fn by_layers(task: &Task) -> Vec<Layout> {
    let last = task.last_axis();
    let mut layers: BTreeMap<Length, Layout> = BTreeMap::new();
    for (index, placed) in heuristic::shelves(task).unwrap_or_default().into_layout() {
        layers.entry(placed.corner()[last]).or_default().push((index, placed));
    }
    let (mut bins, mut filled) = (Vec::<Layout>::new(), 0);
    for mut layer in layers.into_values() {
        let height = layer.iter().map(|entry| entry.1.size()[last]).max().unwrap_or(0);
        if filled + height > task.container()[last] {
            filled = 0;
        }
        layer.iter_mut().for_each(|entry| entry.1.corner_mut()[last] = filled);
        match bins.last_mut().filter(|_| filled > 0) {
            Some(bin) => bin.extend(layer),
            None => bins.push(layer),
        }
        filled += height;
    }
    bins
}

/// The paper's formulation: bins are the unit layers of a strip in one more dimension.
fn as_strip(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let extended = |sides: &[Length], last: Length| [sides, &[last]].concat();
    let strip = task.reshaped(extended(task.container(), task.len() as Length), |index| {
        task.shapes(index).flat_map(|size| extended(size, 1)).collect()
    });
    let watcher = best.clone();
    let layers = Best::new(false, move |_, bound| watcher.prove(bound));
    let ended = minimise_height(&strip, decider, &layers);
    let mut bins: BTreeMap<Length, Layout> = BTreeMap::new();
    let dimension = task.dimension();
    for (index, placed) in layers.take_containers().into_iter().flatten() {
        let in_bin = Placed::new(&placed.corner()[..dimension], &placed.size()[..dimension]);
        bins.entry(placed.corner()[dimension]).or_default().push((index, in_bin));
    }
    best.offer(bins.len() as u128, || bins.into_values().collect());
    ended
}
