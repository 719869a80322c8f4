//! Strip packing: a search over the heights that sums of sizes can reach.

use super::{Best, Decider, whole};
use crate::engine::{Probe, guard};
use crate::model::{Length, Method, Packing, Problem, Task, method};
use crate::search::bounds::{self, ScaledVolumes};
use crate::search::heuristics;
use crate::support::budget::{Budget, Scheduler, Stop};
use crate::support::sums;

const STRIP: Method = method!("the search over heights", TURNS, ORDER, FIXED, LEEWAY, GUILLOTINE);

/// The multiplications that conservative scales may take to refute one height.
const PRODUCTS_PER_HEIGHT: usize = 200_000;
/// The work that the bound from the cutting-stock program may take.
const BAR_WORK: u64 = 300_000_000;

/// The work of each probe in the first round, and in the longest.
const FIRST_SLICE: u64 = 200_000;
const LONGEST_SLICE: u64 = 20_000_000;

/// The heights that a gapless packing can have (Lemma 1), or all, where those are too many.
pub(crate) struct Heights(Option<Vec<Length>>);

impl Heights {
    pub fn new(lengths: &[Length], most: Length) -> Self {
        let limit = (2_000_000 / lengths.len().max(1)).min(50_000);
        Self(
            sums::reachable_sums(lengths.iter().copied(), most, limit)
                .filter(|_| lengths.len() <= 2_000),
        )
    }

    pub fn of_task(task: &Task, most: Length) -> Self {
        Self::on_axis(task, task.last_axis(), most)
    }

    pub fn on_axis(task: &Task, axis: usize, most: Length) -> Self {
        if !task.has_turns()
            && task.fixed().is_empty()
            && task.order().iter().all(|arc| arc.leeway == 0)
        {
            return Self::new(&task.lengths(axis), most);
        }
        // With every box pushed down, the height is the end of a chain.
        let list = || {
            sums::reachable_by_choices(
                &task.chain_starts(axis),
                task.steps(axis).iter(),
                most,
                2_000,
            )
        };
        Self((task.len() <= 500).then(list).flatten())
    }

    pub fn at_least(&self, height: Length) -> Length {
        let reachable =
            self.0.as_ref().and_then(|sums| sums.get(sums.partition_point(|&sum| sum < height)));
        reachable.copied().unwrap_or(height)
    }

    /// `height` must be positive.
    pub fn below(&self, height: Length) -> Length {
        self.0
            .as_ref()
            .map_or(height - 1, |sums| sums[sums.partition_point(|&sum| sum < height) - 1])
    }
}

/// The last side of `task` must have room for all boxes in a row.
pub(crate) fn minimise_height(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    if task.has_side_constraint() {
        return super::side_strip::minimise_height(task, decider, best);
    }
    STRIP.admit(task)?;

    let last = task.last_axis();
    let budget = &decider.run.budget;
    let offer = |packing: Packing| best.offer(packing.height(), || vec![packing.into_layout()]);
    let Some(first) = first_packing(task, decider)? else {
        best.refute();
        return Ok(());
    };
    offer(first);
    best.prove(bounds::first_height(task));
    if best.is_closed() {
        return Ok(());
    }
    let heights = Heights::of_task(task, best.objective());
    if let Some(ended) = whole::minimise(Problem::Strip, task, decider, best) {
        return ended;
    }
    if !decider.presolves() {
        return ask_engine(task, &heights, decider, best);
    }
    heuristics::greedy_strip(task, budget)?.into_iter().for_each(offer);
    // Shapes that are too tall are gone here, so a box's only shape may not be its first in `task`.
    let lowered = task.with_side(last, best.objective());
    let mut lifted = lowered.clone();
    (0..last).try_for_each(|axis| bounds::lift_axis(&mut lifted, axis, budget))?;
    best.prove(heights.at_least(bounds::first_height(&lifted).max(best.bound())));
    raise_by_scales(&lifted, &heights, best, budget)?;
    if !best.is_closed()
        && let Some(height) =
            budget.attempt(BAR_WORK, |budget| bounds::bar_bound(&lifted, budget))?
    {
        best.prove(heights.at_least(height));
    }
    probe_heights(&lifted, &heights, decider, best, |packing| {
        // Some searches fill from the top too.
        let packing = heuristics::settled(&lifted, packing);
        let boxes = packing.boxes.iter().enumerate();
        offer(Packing::new(
            boxes.map(|(index, placed)| bounds::unlifted(&lowered, index, placed)).collect(),
        ))
    })
}

/// Asks the engine about one height after another, in the order that the option `descent` gives.
fn ask_engine(task: &Task, heights: &Heights, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let Decider { engine, run, .. } = decider;
    let descent = run.options.built_in("descent");
    let next = || {
        let highest = (!best.is_closed()).then(|| heights.below(best.to_beat()))?;
        let side = match descent {
            "rising" => best.bound(),
            "bisect" => heights.at_least(best.bound().midpoint(highest)),
            _ => highest,
        };
        run.count("heights", 1);
        Some(Probe { side: side.min(highest), is_highest: side >= highest })
    };
    let offer = |packing: Packing| best.offer(packing.height(), || vec![packing.into_layout()]);
    best.prove(heights.at_least(best.bound()));
    if let Some(first) = next() {
        let task = task.with_side(task.last_axis(), heights.below(best.to_beat()));
        let mut side = first.side;
        if matches!(descent, "rising" | "bisect") {
            guard::probe(&**engine, &task, first, run, &mut |found| {
                found.map_or_else(
                    || best.prove(heights.at_least(side + 1).min(best.to_beat())),
                    offer,
                );
                next().inspect(|probe| side = probe.side)
            })?;
        } else {
            guard::descend(&**engine, &task, run, &mut |packing| {
                offer(packing);
                next().map(|probe| probe.side)
            })?;
        }
    }
    best.prove(best.to_beat());
    Ok(())
}

fn first_packing(task: &Task, decider: &Decider) -> Result<Option<Packing>, Stop> {
    heuristics::shelves(task).map_or_else(|| decider.decide(task), |shelves| Ok(Some(shelves)))
}

/// Bisects for the greatest height that conservative scales refute.
fn raise_by_scales(
    task: &Task,
    heights: &Heights,
    best: &Best,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut unrefuted = best.to_beat();
    let mut height = best.bound();
    while best.bound() < unrefuted {
        if ScaledVolumes::new(&task.with_side(task.last_axis(), height), PRODUCTS_PER_HEIGHT)
            .largest(budget)?
            .containers
            > 1
        {
            best.prove(heights.at_least(height + 1));
        } else {
            unrefuted = height;
        }
        budget.spend(300 * task.len() as u64)?;
        height = best.bound().midpoint(unrefuted);
    }
    Ok(())
}

/// Three searches take turns: just below the best packing, at the bound, and between the two.
/// Each goes on until its height is settled, by itself or by another.
fn probe_heights(
    task: &Task,
    heights: &Heights,
    decider: &Decider,
    best: &Best,
    offer: impl Fn(Packing),
) -> Result<(), Stop> {
    let probes = Scheduler::<(usize, Length), Option<Packing>>::new(
        &decider.run.budget,
        FIRST_SLICE,
        LONGEST_SLICE,
    );

    let closed = probes.run(|probes, ended| {
        if let Some(((_, height), verdict)) = ended {
            match verdict? {
                Some(packing) => offer(packing),
                None => best.prove(heights.at_least(height + 1)),
            }
        }
        best.exchange();
        if best.is_closed() {
            return Ok(Some(()));
        }
        let open = best.bound()..best.to_beat();
        probes.retain(|(_, height)| open.contains(height));
        let top = heights.below(open.end);
        let wanted = [heights.at_least(open.start.midpoint(top)), top, open.start];
        for (role, height) in wanted.into_iter().enumerate() {
            if probes
                .labels()
                .all(|&(probed_role, probed_height)| probed_role != role && probed_height != height)
            {
                let task = task.with_side(task.last_axis(), height);
                let mut decider = decider.clone();
                // A search on several threads could not pause. The workers divide the portfolio instead.
                decider.run.threads = 1;
                decider.run.worker = best.worker();
                probes.add(
                    (role, height),
                    |_| 1,
                    move |budget| decider.within(budget).decide(&task),
                );
            }
        }
        Ok(None)
    });
    closed.map(drop)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::{Engine, Run, Verdict};
    use crate::search::solver::Solver;

    /// Refutes heights below its own at once, and takes long to pack at the others.
    struct Threshold(Length);

    impl Engine for Threshold {
        fn name(&self) -> &str {
            "threshold"
        }

        fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
            run.spend(1_000)?;
            let side = task.container()[0];
            if side < self.0 {
                return Ok(Verdict::Infeasible);
            }
            (0..10).try_for_each(|_| run.spend(100_000))?;
            Ok(Verdict::Feasible(vec![vec![side - 1]]))
        }
    }

    #[test]
    fn quick_refutations_at_the_bound_do_not_starve_the_bisection() {
        let task = Task::new(vec![1 << 40], [[1]]);
        let best = Best::new(false, |_, _| {});
        let decider = Decider {
            engine: Arc::new(Threshold(777_777_777_777)),
            ..Solver::new().engine("bnb").work_limit(200_000_000).start().unwrap()
        };
        best.offer(1 << 40, Vec::new);
        best.prove(1);
        probe_heights(&task, &Heights(None), &decider, &best, |packing| {
            best.offer(packing.height(), Vec::new)
        })
        .unwrap();
        assert_eq!((best.objective(), best.bound()), (777_777_777_777, 777_777_777_777));
    }
}
