//! Knapsack: heuristics, a best-first search over subsets and a scan line take turns.

mod improve;
mod relaxation;
mod slices;
mod tree;
mod tuning;

use std::rc::Rc;

use super::portfolio::Portfolio;
use super::{Best, Decider, whole};
use crate::model::{Invariants, Method, Task, method};
use crate::search::heuristics::{self, BeamSearch, Layout, Refill};
use crate::search::patterns::{PatternSearch, Record};
use crate::search::scan::KnapsackScan;
use crate::support::budget::Stop;
use crate::support::graph::{MAX_VERTICES, with_words};
use improve::{ValuedTask, beam, offer, refill, reorder};
use relaxation::Relaxation;
use tree::Tree;

const KNAPSACK: Method = method!(
    "the search over subsets",
    TURNS,
    ORDER,
    FIXED,
    LEEWAY,
    SIDE_CONSTRAINT,
    WEIGHTS,
    GUILLOTINE
);

/// `values` has one entry per box, and their sum fits its type. A `required` box must be packed,
/// so it must be worth more than all others together.
pub(crate) fn maximise_value(
    task: &Task,
    values: &[u128],
    required: &[usize],
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    KNAPSACK.admit(task)?;
    let budget = &decider.run.budget;
    best.prove(values.iter().sum());
    match first_layout(task, required, decider)? {
        Some(first) => offer(&first, values, best),
        // Others beside the required boxes may meet a side constraint that those alone do not.
        None if !task.keeps(Invariants::SUBSETS) => {
            best.cut_off(required.iter().map(|&index| values[index]).sum::<u128>() - 1)
        }
        None => {
            best.refute();
            return Ok(());
        }
    }
    if best.is_closed() {
        return Ok(());
    }
    let relaxation = Relaxation::new(&task.relaxed(), values, budget)?;
    best.prove(relaxation.root_bound());
    if let Some(ended) = whole::maximise_value(task, values, required, decider, best) {
        return ended;
    }
    if !decider.presolves() {
        return search(task, values, relaxation, decider, best);
    }
    take_turns(
        Rc::new(ValuedTask { task: task.clone(), values: values.to_vec() }),
        relaxation,
        decider,
        best,
    )
}

fn take_turns(
    valued: Rc<ValuedTask>,
    relaxation: Relaxation,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let task = &valued.task;
    let mut portfolio = Portfolio::new(decider, best);
    let is_small = task.len() <= tuning::FEW_BOXES;
    let has_beam = BeamSearch::suits(task);
    let has_refill = Refill::suits(task);
    let exact_share = move |spent| match (is_small, spent < tuning::LONG_SEARCH) {
        (true, true) => 16,
        (true, false) => 14,
        (false, _) => 4,
    };
    portfolio.add(
        "reorder",
        move |spent| if has_beam || has_refill || spent > tuning::LONG_SEARCH { 1 } else { 4 },
        &valued,
        reorder,
    );
    if has_refill {
        let watched = best.clone();
        let is_far =
            move || watched.bound() as f64 > (1.0 + tuning::WIDE_GAP) * watched.objective() as f64;
        let share = move |spent| if spent > tuning::LONG_SEARCH && is_far() { 40 } else { 6 };
        portfolio.add("refill", share, &valued, refill);
    }
    if has_beam {
        portfolio.add("beam", |_| 5, &valued, beam);
    }
    let patterns = PatternSearch::new(task, &valued.values).ok().map(Rc::new);
    if let Some(patterns) = &patterns {
        portfolio.add_once(
            "patterns",
            0,
            |_| 30,
            patterns,
            |patterns, decider, best| patterns.prove(best, &decider.run),
        );
        portfolio.add_once(
            "beam",
            1,
            |_| 12,
            patterns,
            |patterns, decider, best| patterns.improve(best, &decider.run),
        );
    }
    let exact_share = move |spent| if patterns.is_some() { 2 } else { exact_share(spent) };
    portfolio.add("subsets", exact_share, &valued, |valued, decider, best| {
        search(&valued.task, &valued.values, relaxation, decider, best)
    });
    if let Some(line) = KnapsackScan::new(task, &valued.values) {
        let least = line.value_at_loss(tuning::SCAN_LOSS);
        let watched = best.clone();
        let share = move |spent| {
            24 * u64::from(spent > tuning::SHORT_SEARCH && watched.objective() >= least)
        };
        portfolio
            .add("scan", share, &valued, |valued, decider, best| scan(line, valued, decider, best));
    }
    if heuristics::suits_blocks(task) {
        portfolio.add(
            "blocks",
            |_| 16,
            &valued,
            |valued, decider, best| {
                heuristics::block_patterns(&valued.task, &decider.run.budget, |layout| {
                    offer(&layout, &valued.values, best)
                })
            },
        );
    }
    portfolio.run()
}

impl Record for Best {
    fn to_beat(&self) -> u128 {
        if self.is_closed() { u128::MAX } else { self.to_beat() }
    }

    fn offer(&self, value: u128, layout: Layout) {
        self.offer(value, || vec![layout]);
    }

    fn prove(&self, bound: u128) {
        self.prove(bound);
    }
}

/// A packing of more value than `floor`, or `None` if there is none.
pub(super) fn more_valuable_than(
    floor: u128,
    task: &Task,
    values: &[u128],
    decider: &Decider,
) -> Result<Option<Layout>, Stop> {
    let best = Best::beyond(floor);
    maximise_value(task, values, &[], decider, &best)?;
    match best.objective() > floor {
        true => Ok(best.take_containers().pop()),
        false if best.bound() <= floor => Ok(None),
        false => Err(Stop::Declined("the knapsack has ended with no answer".into())),
    }
}

fn first_layout(
    task: &Task,
    required: &[usize],
    decider: &Decider,
) -> Result<Option<Layout>, Stop> {
    let last = task.last_axis();
    if required.is_empty()
        && task.keeps(Invariants::SUBSETS)
        && let Some(shelves) = heuristics::shelves(task)
    {
        return Ok(Some(
            shelves
                .into_layout()
                .into_iter()
                .filter(|(_, at)| at.end(last) <= task.container()[last])
                .collect(),
        ));
    }

    Ok(decider
        .decide(&task.subset(required))?
        .map(|packing| required.iter().copied().zip(packing.boxes).collect()))
}

fn scan(
    line: KnapsackScan,
    ValuedTask { task, values }: &ValuedTask,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let exchange = |layout: Option<Layout>| {
        layout.inspect(|layout| offer(layout, values, best));
        best.to_beat()
    };
    line.search(task, &exchange, best.worker(), &decider.run)?;
    best.prove_for_worker(best.to_beat());
    Ok(())
}

fn search(
    task: &Task,
    values: &[u128],
    relaxation: Relaxation,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    if task.len() > MAX_VERTICES {
        return Err(Stop::Declined(format!(
            "too large for the search over subsets: the limit is {MAX_VERTICES} boxes"
        )));
    }
    with_words!(task.len(), W => Tree::<W>::new(task, values, relaxation, decider, best).search())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::{constrained, is_packing, random_task};
    use crate::model::{Features, Packing};
    use crate::search::optimize::tests::fitting_subsets;
    use crate::search::solver::Solver;
    use crate::support::random::Random;

    /// More boxes than fit, some turning, and with values that are their areas or near those.
    fn too_many(case: usize, random: &mut Random) -> ValuedTask {
        let base = random_task(random, 2, (4, 9), 5);
        let boxes = Vec::from_iter((0..base.len()).chain((0..3).map(|_| random.below(base.len()))));
        let features = if case.is_multiple_of(3) { Features::TURNS } else { Features::empty() };
        let task = constrained(&base.subset(&boxes), features, random);
        let value = |size: &[u128]| {
            3 * size[0] * size[1] + u128::from(random.between(0, [0, 1, 9, 40][case % 4]))
        };
        ValuedTask { values: task.boxes().map(value).collect(), task }
    }

    #[test]
    fn the_scan_line_alone_meets_brute_force_and_the_beam_mostly_does() {
        let mut random = Random::new(10);
        let mut met = 0;
        for case in 0..400 {
            let valued = too_many(case, &mut random);
            let ValuedTask { task, values } = &valued;
            let value =
                |set: usize| (0..task.len()).filter(|k| set >> k & 1 == 1).map(|k| values[k]).sum();
            let fitting = fitting_subsets(task).into_iter().enumerate().filter(|&(_, fits)| fits);
            let most: u128 = fitting.map(|(set, _)| value(set)).max().unwrap();
            // Just below the best value, the rules have the least room for error.
            let [scanned, close, beamed] = [0, most - 1, 0].map(|floor| {
                let best = Best::new(true, |_, _| {});
                best.offer(floor, Vec::new);
                best
            });
            for best in [&scanned, &close] {
                scan(
                    KnapsackScan::new(task, values).unwrap(),
                    &valued,
                    &Solver::new().start().unwrap(),
                    best,
                )
                .unwrap();
                assert_eq!((best.objective(), best.bound()), (most, most), "{task:?} {values:?}");
            }
            beamed.prove(most);
            met += usize::from(
                beam(&valued, &Solver::new().work_limit(1_000_000).start().unwrap(), &beamed)
                    .is_ok(),
            );
            // Two workers share the first columns, so one of them has the best packing.
            let halves = [0, 1].map(|number| {
                let best = Best::new(true, |_, _| {});
                best.join(crate::support::budget::Worker { number, of: 2 }, &best.common(2));
                scan(
                    KnapsackScan::new(task, values).unwrap(),
                    &valued,
                    &Solver::new().start().unwrap(),
                    &best,
                )
                .unwrap();
                assert_eq!(best.bound(), u128::MAX);
                best.objective()
            });
            assert_eq!(halves.into_iter().max(), Some(most), "{task:?} {values:?}");
            for bin in [scanned, close, beamed].iter().flat_map(Best::bins) {
                let (boxes, placed): (Vec<_>, Vec<_>) = bin.layout.into_iter().unzip();
                assert!(is_packing(&task.subset(&boxes), &Packing::new(placed)), "{task:?}");
            }
        }
        assert!(met > 380, "{met}");
    }
}
