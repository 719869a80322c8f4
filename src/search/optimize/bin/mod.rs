//! Bin packing: heuristics, a set-covering program and a search over assignments take turns.

mod assign;
mod cover;
mod layers;
mod patterns;
mod pricing;
mod program;
mod rounding;
mod ruin_and_recreate;
mod smoothed;
mod tuning;
mod types;
mod value_correction;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::portfolio::Portfolio;
use super::{Best, Decider, minimise_height};
use crate::model::{BinType, Length, Method, Placed, Task, method};
use crate::search::bounds::{self, ScaledVolumes};
use crate::search::cells;
use crate::search::heuristics::{self, Layout, Refill};
use crate::support::budget::Stop;
use crate::support::graph::{MAX_VERTICES, with_words};
use layers::by_layers;
use patterns::Patterns;
use smoothed::Smoothed;
pub(crate) use types::Covering;
use value_correction::ValueCorrection;

const BINS: Method = method!("bin packing", TURNS, SIDE_CONSTRAINT, WEIGHTS, GUILLOTINE);

const BINS_AS_STRIP: Method = method!("`bins=strip`", TURNS, GUILLOTINE);

pub(crate) fn minimise_bins(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    BINS.admit(task)?;
    let budget = &decider.run.budget;
    if let Some(shelved) = if task.is_empty() { Some(Vec::new()) } else { by_layers(task) } {
        best.offer(shelved.len() as u128, || shelved);
    }
    best.prove(bounds::containers_by_volume(&task.relaxed()) as u128);
    if best.is_closed() {
        return Ok(());
    }
    if decider.run.option("bins") == "strip" {
        return as_strip(task, decider, best);
    }
    if !decider.presolves() {
        return search(task, task, decider, best);
    }
    let mut lifted = task.clone();
    (0..task.dimension()).try_for_each(|axis| bounds::lift_axis(&mut lifted, axis, budget))?;
    let patterns = Patterns::of_one_type(task, budget)?;
    let mut correction = ValueCorrection::new(&patterns, decider.run.seed);
    best.prove(bounds::clashing_boxes(&lifted, budget)?.len() as u128);
    correction.round(best, budget)?;
    if !best.is_closed() {
        best.prove(
            ScaledVolumes::new(&lifted, tuning::PRODUCTS_FOR_ROOT_BOUND).largest(budget)?.containers
                as u128,
        );
    }
    if best.is_closed() {
        return Ok(());
    }
    take_turns(patterns, lifted, correction, decider, best)
}

/// The container of `task` holds each of the `types`.
pub(crate) fn minimise_cost(
    task: &Task,
    types: &[BinType],
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    match types {
        // On several threads the workers could not exchange what the inner search finds.
        [only]
            if only.cost > 0
                && !only.takes.contains(&false)
                && task.len() > MAX_VERTICES
                && best.worker().of == 1 =>
        {
            by_number_of_bins(only, decider, best)
        }
        _ => types::minimise_cost(task, types, decider, best),
    }
}

/// With one type the least cost is that of the fewest bins, whose search has more bounds for many boxes.
fn by_number_of_bins(only: &BinType, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let cost = only.cost;
    let stock = only.count as u128;
    let cost_of = move |bins: u128| if bins > stock { u128::MAX } else { bins * cost };
    let outer = best.clone();
    let fewest = Best::new(false, move |_, bound| outer.prove(cost_of(bound)));
    let outer = best.clone();
    fewest.watch_packings(move |_, bins| {
        if bins.len() as u128 <= stock {
            outer.offer_bins(cost_of(bins.len() as u128), || (vec![0; bins.len()], bins.to_vec()));
        }
    });
    fewest.cut_off(best.to_beat().div_ceil(cost).min(stock + 1));
    fewest.prove(best.bound().div_ceil(cost));
    minimise_bins(&only.task, decider, &fewest)
}

fn take_turns(
    patterns: Rc<Patterns>,
    lifted: Task,
    correction: ValueCorrection,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let (boxes, kinds) = (patterns.task.len(), patterns.kinds.len());
    let (mut portfolio, lifted) = (Portfolio::new(decider, best), Rc::new(lifted));
    let exact_share = move |spent| match spent < tuning::LONG_SEARCH {
        true if boxes <= tuning::FEW_BOXES => 16,
        true if boxes <= tuning::MANY_BOXES => 2,
        _ => u64::from(boxes <= tuning::MANY_BOXES || spent > 10 * tuning::LONG_SEARCH),
    };
    let both = Rc::new((patterns.clone(), lifted.clone()));
    portfolio.add_once(
        "assignments",
        0,
        exact_share,
        &both,
        |(patterns, lifted), decider, best| search(&patterns.task, lifted, decider, best),
    );
    portfolio.add_once("bounds", 2, later(|| 6), &lifted, raise_bound);
    let is_smoothed = Smoothed::suits(&patterns);
    let shares =
        if patterns.has_many_copies() { tuning::SHARES_WITH_COPIES } else { tuning::SHARES };
    let estimate = Rc::new(Cell::new(None));
    let share_of = |search: fn(tuning::Shares) -> u64| {
        let (estimate, best) = (estimate.clone(), best.clone());
        move || {
            let slack =
                estimate.get().map_or(0.0, |bins: f64| best.objective() as f64 - 1.0 - bins);
            search(if is_smoothed { tuning::shares_by_slack(slack) } else { shares })
        }
    };
    let share = share_of(|shares| shares.ruin);
    portfolio.add("ruin", move |_| share(), &patterns, ruin_and_recreate::improve);
    portfolio.add(
        "correction",
        move |spent| if spent < tuning::LONG_SEARCH { 3 } else { 1 },
        &patterns,
        move |_, decider, best| correction.repeat(best, &decider.run.budget),
    );
    if kinds <= tuning::MAX_KINDS {
        // The search over types prices solids faster, but takes each copy as a box of its own.
        let is_by_box =
            Refill::suits(&patterns.task) && !patterns.has_many_copies() && boxes <= MAX_VERTICES;
        let prove = move |patterns: &Rc<Patterns>, decider: &Decider, best: &Best| match is_by_box {
            true => types::prove(patterns, decider, best),
            false => cover::prove(patterns, decider, best),
        };
        let share = later(share_of(|shares| shares.covering));
        portfolio.add_once("covering", 1, share, &Rc::new(patterns.clone()), prove);
    }
    let share = later(share_of(|shares| shares.diving));
    if is_smoothed {
        portfolio.add("diving", share, &patterns, move |patterns, decider, best| {
            rounding::improve(patterns, &estimate, decider, best)
        });
    } else if kinds <= tuning::MAX_KINDS {
        portfolio.add("diving", share, &patterns, cover::dive);
    }
    if heuristics::suits_blocks(&patterns.task) {
        portfolio.add("blocks", |_| 8, &patterns, repeat_blocks);
    }
    portfolio.run()
}

/// For a search that easy instances do without.
fn later(share: impl Fn() -> u64) -> impl Fn(u64) -> u64 {
    move |spent| if spent > tuning::SHORT_SEARCH { share() } else { 0 }
}

/// For equal boxes: each block pattern in every bin.
fn repeat_blocks(patterns: &Patterns, decider: &Decider, best: &Best) -> Result<(), Stop> {
    heuristics::block_patterns(&patterns.task, &decider.run.budget, |layout| {
        let (mut left, mut bins) = (patterns.demands(), Vec::new());
        let times = patterns.task.len().div_ceil(layout.len());
        patterns.repeat(
            &patterns.record(0, &layout, false),
            times,
            (&mut left, &mut patterns.stock()),
            &mut bins,
        );
        patterns.offer(bins, best);
    })
}

fn raise_bound(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    if let Some((least, total)) = cells::least_weights(task, &decider.run.budget)? {
        best.prove(least.into_iter().map(u128::from).sum::<u128>().div_ceil(total.into()));
    }
    bounds::alternate_scales(task, &decider.run.budget, |bins| best.prove(bins))
}

fn search(task: &Task, lifted: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    if task.len() > MAX_VERTICES {
        return Err(Stop::Declined(format!(
            "too large for the search over assignments: the limit is {MAX_VERTICES} boxes"
        )));
    }
    with_words!(task.len(), W => assign::Assignments::<W>::new(task, lifted, decider, best)?.search())
}

/// The paper's formulation: bins are the unit layers of a strip in one more dimension.
fn as_strip(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    BINS_AS_STRIP.admit(task)?;
    let watcher = best.clone();
    let layers = Best::new(false, move |_, bound| watcher.prove(bound));
    let ended = minimise_height(&task.in_layers(task.len() as Length), decider, &layers);
    let bins = layers_as_bins(layers.take_containers().concat());
    best.offer(bins.len() as u128, || bins);
    ended
}

/// From a packing of a task [in layers](Task::in_layers).
pub(crate) fn layers_as_bins(layout: Layout) -> Vec<Layout> {
    let mut bins: BTreeMap<Length, Layout> = BTreeMap::new();
    for (index, placed) in layout {
        let dimension = placed.size().len() - 1;
        let in_bin = Placed::new(&placed.corner()[..dimension], &placed.size()[..dimension]);
        bins.entry(placed.corner()[dimension]).or_default().push((index, in_bin));
    }
    bins.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::{constrained, is_packing, random_task};
    use crate::model::{Features, Instance, Item, Load, Packing, Problem, Status};
    use crate::search::optimize::tests::{cases, fewest_bins, fitting_subsets};
    use crate::search::solver::Solver;
    use crate::support::random::Random;

    #[test]
    fn each_search_alone_stays_on_its_side_of_brute_force_and_mostly_meets_it() {
        type Search = fn(&Patterns, &Decider, &Best) -> Result<(), Stop>;
        let bars: Search = |patterns, decider, best| raise_bound(&patterns.task, decider, best);
        let completion: Search = |patterns, decider, best| {
            types::prove(
                &Patterns::of_one_type(&patterns.task, &decider.run.budget)?,
                decider,
                best,
            )
        };
        let mut met = [0; 5];
        for (task, ..) in cases() {
            let fewest = u128::from(fewest_bins(&fitting_subsets(&task)));
            for (met, search) in met.iter_mut().zip([
                bars,
                completion,
                cover::prove,
                cover::dive,
                ruin_and_recreate::improve,
            ]) {
                let (best, decider) = (
                    Best::new(false, |_, _| {}),
                    Solver::new().work_limit(5_000_000).start().unwrap(),
                );
                let alone = |index: usize| {
                    vec![(index, Placed::new(&vec![0; task.dimension()], task.size(index)))]
                };
                best.offer(task.len() as u128, || (0..task.len()).map(alone).collect());
                best.prove(1);
                assert!(!matches!(
                    search(
                        &Patterns::of_one_type(&task, &decider.run.budget).unwrap(),
                        &decider,
                        &best
                    ),
                    Err(Stop::Bug(_))
                ));
                assert!(best.bound() <= fewest && fewest <= best.objective(), "{task:?}");
                for (_, bin) in best.bins() {
                    let (boxes, placed): (Vec<_>, Vec<_>) = bin.into_iter().unzip();
                    assert!(is_packing(&task.subset(&boxes), &Packing::new(placed)));
                }
                *met += usize::from(best.bound() == fewest || best.objective() == fewest);
            }
        }
        assert!(met.iter().all(|&count| count > 70), "{met:?}");
    }

    /// With turns, weights and copies.
    #[test]
    fn rounding_the_smoothed_program_gives_packings_and_mostly_the_best() {
        let (mut random, mut met) = (Random::new(6), 0);
        for case in 0..40 {
            let base = random_task(&mut random, 3, (2, 4), 5);
            let mut task = base.subset(&Vec::from_iter((0..7).map(|_| random.below(base.len()))));
            if case % 2 == 0 {
                task = constrained(&task, Features::TURNS, &mut random);
            }
            if case % 3 == 0 {
                task.constraints.load = Load::binding((0..7).map(|index| index % 3).collect(), 3);
            }
            let fewest = u128::from(fewest_bins(&fitting_subsets(&task)));
            let decider = Solver::new().work_limit(30_000_000).start().unwrap();
            let (best, estimate) = (Best::new(false, |_, _| {}), Cell::new(None));
            best.prove(fewest);
            let patterns = Patterns::of_one_type(&task, &decider.run.budget).unwrap();
            let ended = rounding::improve(&patterns, &estimate, &decider, &best);
            assert!(matches!(ended, Ok(()) | Err(Stop::WorkLimit)));
            assert!(best.objective() >= fewest, "{task:?}");
            let mut packed = Vec::new();
            for (_, bin) in best.bins() {
                let (boxes, placed): (Vec<_>, Vec<_>) = bin.into_iter().unzip();
                assert!(is_packing(&task.subset(&boxes), &Packing::new(placed)), "{task:?}");
                packed.extend(boxes);
            }
            packed.sort_unstable();
            assert_eq!(packed, Vec::from_iter(0..7));
            met += usize::from(best.objective() == fewest);
        }
        assert!(met >= 38, "{met}");
    }

    #[test]
    fn the_work_follows_the_kinds_and_not_the_copies() {
        let instance =
            Instance::new([100], vec![Item::new([41]).times(2000), Item::new([27]).times(4000)]);
        let outcome =
            Solver::new().problem(Problem::Bin).work_limit(100_000_000).solve(&instance).unwrap();
        assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(2000.into())));
    }
}
