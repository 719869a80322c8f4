//! Bin packing. Several methods take turns, and share the best packing, the bound and a pool of packed bins.
//!
//! This table says which runs when. The first column is the name that `without` takes.
//!
//! | Member | One type of bin | Several types ([`types`]) |
//! |---|---|---|
//! | `assignments` | Boxes to bins, one by one ([`assign`]) | Vectors of bins by dual cuts and bin completion ([`exact`]) |
//! | `bounds` | Cell weights and alternating scales | The master program's bound, for more boxes than [`exact`] takes |
//! | `covering` | The master program's bound ([`master_bound`]). For solids with few copies, [`exact`] | Dives into the vectors that the master program favours |
//! | `diving` | Dives in the master program ([`diving`]). For boxes with few copies, [`smoothed_diving`] | [`diving`] |
//! | `ruin` | [`ruin_and_recreate`] in one bin fewer | The same, after an exchange of some bins for cheaper ones |
//! | `correction` | [`value_correction`] | The same |
//! | `blocks` | Block patterns, if all boxes are equal | |
//!
//! Without `presolve`, as under a named engine, only `assignments` runs. [`columns`] explains the master program.

mod assign;
mod columns;
mod diving;
mod exact;
mod layers;
mod master_bound;
mod pools;
mod ruin_and_recreate;
mod smoothed_diving;
mod tuning;
mod types;
mod value_correction;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::portfolio::Portfolio;
use super::{Best, Decider, PackedBin, minimise_height, whole};
use crate::model::{BinType, Length, Method, Placed, Problem, Task, method};
use crate::search::bounds::{self, ScaledVolumes};
use crate::search::cells;
use crate::search::heuristics::{self, Layout, Refill};
use crate::support::budget::Stop;
use crate::support::graph::{MAX_VERTICES, with_words};
pub(crate) use columns::CutGuesser;
use columns::{ColumnPool, MAX_KINDS, PartialPacking, SmoothedMaster};
use layers::by_layers;
use pools::Pools;
use tuning::later;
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
    if let Some(ended) = whole::minimise(Problem::Bin, task, decider, best) {
        return ended;
    }
    if !decider.presolves() {
        return search(task, task, decider, best);
    }
    let mut lifted = task.clone();
    (0..task.dimension()).try_for_each(|axis| bounds::lift_axis(&mut lifted, axis, budget))?;
    let pool = ColumnPool::of_one_type(task, budget)?;
    let mut correction = ValueCorrection::new(&pool, decider.run.seed);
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
    take_turns(pool, lifted, correction, decider, best)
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
            let packed = |layout: &Layout| PackedBin { bin_type: 0, layout: layout.clone() };
            outer.offer_bins(cost_of(bins.len() as u128), || bins.iter().map(packed).collect());
        }
    });
    fewest.cut_off(best.to_beat().div_ceil(cost).min(stock + 1));
    fewest.prove(best.bound().div_ceil(cost));
    minimise_bins(&only.task, decider, &fewest)
}

fn take_turns(
    pool: Rc<ColumnPool>,
    lifted: Task,
    correction: ValueCorrection,
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    let boxes = pool.task.len();
    let kinds = pool.kinds.len();
    let mut portfolio = Portfolio::new(decider, best);
    let lifted = Rc::new(lifted);
    let exact_share = move |spent| match spent < tuning::LONG_SEARCH {
        true if boxes <= tuning::FEW_BOXES => 16,
        true if boxes <= tuning::MANY_BOXES => 2,
        _ => u64::from(boxes <= tuning::MANY_BOXES || spent > 10 * tuning::LONG_SEARCH),
    };
    let columns = pool.clone();
    portfolio.add_once("assignments", 0, exact_share, &lifted, move |lifted, decider, best| {
        search(&columns.task, lifted, decider, best)
    });
    portfolio.add_once("bounds", 2, later(|| 6), &lifted, raise_bound);

    let is_smoothed = SmoothedMaster::suits(&pool);
    let fixed_shares =
        if pool.has_many_copies() { tuning::SHARES_WITH_COPIES } else { tuning::SHARES };
    let estimate = Rc::new(Cell::new(None));
    let share_of = |search: fn(tuning::Shares) -> u64| {
        let estimate = estimate.clone();
        let best = best.clone();
        move || {
            if !is_smoothed {
                return search(fixed_shares);
            }
            let slack =
                estimate.get().map_or(0.0, |bins: f64| best.objective() as f64 - 1.0 - bins);
            search(tuning::shares_by_slack(slack))
        }
    };
    let share = share_of(|shares| shares.ruin);
    portfolio.add("ruin", move |_| share(), &pool, ruin_and_recreate::improve);
    portfolio.add("correction", tuning::correction_share, &pool, move |_, decider, best| {
        correction.repeat(best, &decider.run.budget)
    });
    if kinds <= MAX_KINDS {
        let share = later(share_of(|shares| shares.covering));
        // The exact search prices solids faster, but takes each copy as a box of its own.
        if Refill::suits(&pool.task) && !pool.has_many_copies() && boxes <= MAX_VERTICES {
            let pools = Rc::new(Pools::new(pool.clone(), true));
            portfolio.add_once("covering", 1, share, &pools, exact::search);
        } else {
            portfolio.add_once("covering", 1, share, &pool, master_bound::prove);
        }
    }
    let share = later(share_of(|shares| shares.diving));
    if is_smoothed {
        portfolio.add("diving", share, &pool, move |pool, decider, best| {
            smoothed_diving::improve(pool, &estimate, decider, best)
        });
    } else if kinds <= MAX_KINDS {
        portfolio.add("diving", share, &pool, diving::improve);
    }
    if heuristics::suits_blocks(&pool.task) {
        portfolio.add("blocks", |_| 8, &pool, repeat_blocks);
    }
    portfolio.run()
}

/// Packs equal boxes, with the same block pattern in every bin.
fn repeat_blocks(pool: &ColumnPool, decider: &Decider, best: &Best) -> Result<(), Stop> {
    heuristics::block_patterns(&pool.task, &decider.run.budget, |layout| {
        let mut packing = PartialPacking::new(pool, pool.stock());
        packing.repeat(&pool.add_if_room(0, &layout), pool.task.len().div_ceil(layout.len()));
        packing.offer_to(best);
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

/// Splits a packing of a task [in layers](Task::in_layers) into its bins.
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
    use crate::model::{Features, Instance, Item, Load, Packing, Status};
    use crate::search::optimize::tests::{cases, fewest_bins, fitting_subsets};
    use crate::search::solver::Solver;
    use crate::support::random::Random;

    #[test]
    fn each_search_alone_stays_on_its_side_of_brute_force_and_mostly_meets_it() {
        type Search = fn(&ColumnPool, &Decider, &Best) -> Result<(), Stop>;
        let bars: Search = |pool, decider, best| raise_bound(&pool.task, decider, best);
        let completion: Search = |pool, decider, best| {
            let pool = ColumnPool::of_one_type(&pool.task, &decider.run.budget)?;
            exact::search(&Pools::new(pool, true), decider, best)
        };
        let mut met = [0; 5];
        for (task, ..) in cases() {
            let fewest = u128::from(fewest_bins(&fitting_subsets(&task)));
            for (met, search) in met.iter_mut().zip([
                bars,
                completion,
                master_bound::prove,
                diving::improve,
                ruin_and_recreate::improve,
            ]) {
                let best = Best::new(false, |_, _| {});
                let decider = Solver::new().work_limit(5_000_000).start().unwrap();
                let alone = |index: usize| {
                    vec![(index, Placed::new(&vec![0; task.dimension()], task.size(index)))]
                };
                best.offer(task.len() as u128, || (0..task.len()).map(alone).collect());
                best.prove(1);
                assert!(!matches!(
                    search(
                        &ColumnPool::of_one_type(&task, &decider.run.budget).unwrap(),
                        &decider,
                        &best
                    ),
                    Err(Stop::Bug(_))
                ));
                assert!(best.bound() <= fewest && fewest <= best.objective(), "{task:?}");
                for bin in best.bins() {
                    let (boxes, placed): (Vec<_>, Vec<_>) = bin.layout.into_iter().unzip();
                    assert!(is_packing(&task.subset(&boxes), &Packing::new(placed)));
                }
                *met += usize::from(best.bound() == fewest || best.objective() == fewest);
            }
        }
        assert!(met.iter().all(|&count| count > 70), "{met:?}");
    }

    /// The tasks have turns, weights and copies.
    #[test]
    fn rounding_the_smoothed_program_gives_packings_and_mostly_the_best() {
        let mut random = Random::new(6);
        let mut met = 0;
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
            let best = Best::new(false, |_, _| {});
            let estimate = Cell::new(None);
            best.prove(fewest);
            let pool = ColumnPool::of_one_type(&task, &decider.run.budget).unwrap();
            let ended = smoothed_diving::improve(&pool, &estimate, &decider, &best);
            assert!(matches!(ended, Ok(()) | Err(Stop::WorkLimit)));
            assert!(best.objective() >= fewest, "{task:?}");
            let mut packed = Vec::new();
            for bin in best.bins() {
                let (boxes, placed): (Vec<_>, Vec<_>) = bin.layout.into_iter().unzip();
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
