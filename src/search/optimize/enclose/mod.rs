//! The container of least volume (Korf 2003; Huang and Korf 2013).
//!
//! Two searches take turns. One asks about the least container that is not refuted, made a little larger so that
//! one refutation covers many. The other asks, each time for a short while, about one that would improve the packing.

mod frontier;
mod volume;

use std::rc::Rc;

use super::{Best, Decider};
use crate::engine::favourites::Favourites;
use crate::model::{Method, Packing, Task, method};
use crate::search::heuristics;
use crate::support::budget::{Scheduler, Stop};
use crate::support::random::Random;
use frontier::{Frontier, Sides};
pub(crate) use volume::Volume;

const ENCLOSE: Method =
    method!("the search for the smallest container", TURNS, ORDER, FIXED, LEEWAY, GUILLOTINE);

/// The work of a share in the first round, and in the longest.
const FIRST_SLICE: u64 = 100_000;
const LONGEST_SLICE: u64 = 5_000_000;
/// The search from below goes up to this part of the way from the bound to the packing.
const STEP: u128 = 8;
/// The least work for a question of the search from above, and what each box adds to it.
const ATTEMPT_WORK: u64 = 1_000_000;
const WORK_PER_BOX: u64 = 50_000;
/// Up to this many boxes, the search from below gets most of the work.
const FEW_BOXES: usize = 40;

/// The free sides of `task` must have room for all boxes in a row.
pub(crate) fn minimise_volume(
    task: &Task,
    volume: &Volume,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    ENCLOSE.admit(task)?;
    let offer =
        |packing: Packing| best.offer(volume.of_packing(&packing), || vec![packing.into_layout()]);
    // Shelves rise as far as they must, which a given last side may not allow.
    let fits = |shelves: &Packing| shelves.height() <= task.container()[task.last_axis()];
    let Some(first) = heuristics::shelves(task)
        .filter(fits)
        .map_or_else(|| decider.decide(task), |shelves| Ok(Some(shelves)))?
    else {
        best.refute();
        return Ok(());
    };
    offer(first);
    if task.is_empty() {
        best.prove(best.objective());
        return Ok(());
    }
    let mut frontier = Frontier::new(task, volume);
    let mut random = Random::new(decider.run.seed);
    best.prove(volume.first_bound(task, &frontier.corners[0].1));
    let mut attempts = 0u64;
    let favourites = Rc::<Favourites>::default();
    // Each probe has whether it is the one from below, and its container.
    let probes = Scheduler::<(bool, Sides), Option<Option<Packing>>>::new(
        &decider.run.budget,
        FIRST_SLICE,
        LONGEST_SLICE,
    );
    let closed = probes.run(|probes, ended| {
        if let Some(((_, sides), verdict)) = ended {
            match verdict? {
                Some(Some(packing)) => offer(packing),
                Some(None) => frontier.refute(&sides),
                None => {}
            }
        }
        best.exchange();
        frontier.keep_below(best.to_beat());
        let Some((least, corner)) = frontier.cheapest().cloned() else {
            best.prove(best.to_beat());
            return Ok(Some(()));
        };
        best.prove(least);
        decider.run.spend(500 + 100 * frontier.corners.len() as u64)?;
        if best.is_closed() {
            return Ok(Some(()));
        }
        probes.retain(|(_, sides)| volume.of(sides) < best.to_beat() && frontier.is_open(sides));
        let bound = best.bound();
        let top = best.to_beat() - 1;
        for from_below in [true, false] {
            if probes.labels().any(|&(is_from_below, _)| is_from_below == from_below) {
                continue;
            }
            let (sides, work) = if from_below {
                (
                    frontier
                        .enlarged(&corner, bound + ((top - bound) / STEP).min(bound / (25 * STEP))),
                    u64::MAX,
                )
            } else {
                attempts += 1;
                let goal =
                    top - ((top - bound) >> random.between(1, 5)) * u128::from(random.chance(0.7));
                let corner = &frontier.corners[random.below(frontier.corners.len())].1;
                let work = (ATTEMPT_WORK + WORK_PER_BOX * task.len() as u64)
                    << attempts.trailing_zeros().min(12);
                (frontier.enlarged(corner, goal), work)
            };
            let within = task.within(&sides);
            let mut decider = decider.clone();
            // A search on several threads could not pause. The workers divide the portfolio instead.
            decider.run.threads = 1;
            if from_below {
                decider.run.worker = best.worker();
                decider.run.favourites = Some(favourites.clone());
            }
            let share = if from_below && task.len() <= FEW_BOXES { 8 } else { 1 };
            probes.add(
                (from_below, sides),
                move |_| share,
                move |budget| match within {
                    Some(task) if from_below => decider.within(budget).decide(&task).map(Some),
                    Some(task) => decider.within(budget).attempt(&task, work),
                    None => Ok(Some(None)),
                },
            );
        }
        Ok(None)
    });
    closed.map(drop)
}
