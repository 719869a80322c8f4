//! Optimisation, with the objective turned from the task's whole numbers into the instance's.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::error::{Result, refuse};
use crate::model::{
    BinType, Improvement, Layout, Number, Outcome, Packing, Problem, Scaled, Status, Task,
    container_of, reach, sum_of,
};
use crate::search::optimize::{self, Best, Decider, Newest, Volume};
use crate::support::budget::Stop;

/// A function that is called whenever the objective or the bound improves.
pub(crate) type Watcher = Rc<dyn Fn(&Improvement)>;

/// Turns an objective of the task into one of the instance, whose flat boxes count too.
type Measure = Rc<dyn Fn(u128) -> Number>;

/// What is optimised, in whole numbers.
enum Goal {
    Height,
    Value { values: Vec<u128>, required: Vec<usize> },
    Bins,
    Cost(Vec<BinType>),
    Volume(Volume),
}

impl Goal {
    fn of(scaled: &Scaled) -> Result<(Self, Measure)> {
        let in_units = |unit: Number| Rc::new(move |objective| unit.times(objective)) as Measure;
        Ok(match scaled.problem {
            Problem::Strip => (Self::Height, height_measure(scaled)),
            Problem::Knapsack => {
                let required = scaled.required_boxes();
                let (values, measure) = values_with_bonus(scaled, &required)?;
                (Self::Value { values, required }, measure)
            }
            Problem::Enclose => {
                let volume = Volume::new(scaled)?;
                let measure = in_units(volume.unit.clone());
                (Self::Volume(volume), measure)
            }
            _ if scaled.instance.containers.is_empty() => {
                let least = u128::from(!scaled.flat.is_empty());
                (Self::Bins, Rc::new(move |bins: u128| Number::whole(bins.max(least))))
            }
            _ => scaled.bin_types().map(|(types, unit)| (Self::Cost(types), in_units(unit)))?,
        })
    }

    fn offer_start(&self, containers: Vec<Layout>, task: &Task, decider: &Decider, best: &Best) {
        // Layouts come in the order of their bins' numbers.
        let types = decider
            .known
            .start
            .iter()
            .flatten()
            .filter_map(|at| Some((at.bin.unwrap_or(0), at.bin_type?)));
        let types = Vec::from_iter(BTreeMap::from_iter(types).into_values());
        let boxes = containers.iter().flatten();
        let objective = match self {
            Self::Height => {
                boxes.map(|(_, placed)| placed.rounded_end(task.last_axis())).max().unwrap_or(0)
            }
            Self::Value { values, .. } => boxes.map(|&(index, _)| values[index]).sum(),
            Self::Bins => containers.len() as u128,
            Self::Cost(known) => types.iter().map(|&bin| known[bin].cost).sum(),
            Self::Volume(volume) => volume.of_packing(&Packing::of(containers.concat())),
        };
        best.offer_typed(objective, || (types, containers));
    }

    fn search(&self, task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
        match self {
            Self::Height => optimize::minimise_height(task, decider, best),
            Self::Value { values, required } => {
                optimize::maximise_value(task, values, required, decider, best)
            }
            Self::Bins => optimize::minimise_bins(task, decider, best),
            Self::Cost(types) => optimize::minimise_cost(task, types, decider, best),
            Self::Volume(volume) => optimize::minimise_volume(task, volume, decider, best),
        }
    }
}

pub(super) fn optimise(
    decider: &Decider,
    scaled: &Scaled,
    start: Option<Vec<Layout>>,
    watcher: Watcher,
) -> Result<Outcome> {
    let task = &scaled.task;
    let problem = scaled.problem;
    let (goal, measure) = Goal::of(scaled)?;
    let history = Rc::new(RefCell::new(Vec::new()));
    let shown = measure.clone();
    let recorded = history.clone();
    let limits = decider.run.budget.limits();
    let saving = decider.known.saver.as_ref().map(|saver| (saver, Arc::new(Newest::default())));
    let newest = saving.as_ref().map(|(_, newest)| newest.clone());
    let best = Best::new(problem == Problem::Knapsack, move |objective, bound| {
        let step = Improvement {
            seconds: limits.used().as_micros() as f64 / 1e6,
            objective: shown(objective),
            bound: shown(bound),
        };
        newest.iter().for_each(|newest| newest.set_values(&step.objective, &step.bound));
        watcher(&step);
        step.append_to(&mut recorded.borrow_mut());
    });
    if let Some((_, newest)) = saving.clone() {
        best.watch_packings(move |types, layouts| newest.set_packing(types, layouts));
    }
    let whole =
        |known: &Option<Number>| no_better_than(known.as_ref()?, &measure, best.maximises());
    whole(&decider.known.cutoff).inspect(|&cutoff| best.cut_off(cutoff));
    let given_bound = whole(&decider.known.bound).inspect(|&bound| best.prove(bound));
    start.into_iter().for_each(|layouts| goal.offer_start(layouts, task, decider, &best));
    let search =
        || optimize::on_workers(decider, &best, |decider, best| goal.search(task, decider, best));
    let ended = match saving {
        Some((saver, newest)) => newest.save_during(
            saver,
            |(types, layouts), (objective, bound)| packed(scaled, types, layouts, objective, bound),
            search,
        ),
        None => search(),
    };
    if let Some(bound) = decider.known.bound.as_ref().filter(|bound| {
        best.is_feasible() == Some(true) && problem.prefers(&measure(best.objective()), bound)
    }) {
        refuse!("the checkpoint's bound of {bound} is wrong, since a packing beats it");
    }
    let mut outcome = match best.is_feasible() {
        Some(true) => {
            let objective = measure(best.objective());
            let bound = measure(best.bound());
            Outcome {
                improvements: history.take(),
                ..packed(scaled, &best.types(), &best.take_containers(), objective, bound)
            }
        }
        None if !best.is_closed() => Outcome::default(),
        _ => Outcome {
            status: Status::Infeasible,
            reason: matches!(goal, Goal::Cost(_))
                .then(|| "the containers in stock do not hold the boxes".into()),
            ..Outcome::default()
        },
    };
    if let Some(cutoff) = &decider.known.cutoff
        && best.is_feasible() != Some(false)
        && outcome.objective.as_ref().is_none_or(|objective| !problem.prefers(objective, cutoff))
    {
        outcome = Outcome { bound: Some(measure(best.bound())), ..Outcome::default() };
        if best.is_closed() {
            outcome.status = Status::Infeasible;
            outcome.reason = Some(format!("no packing is better than the cutoff {cutoff}"));
        }
    }
    if given_bound == Some(best.bound())
        && let Some(bound) = &outcome.bound
    {
        outcome.notes.push(format!("the bound {bound} was read from the checkpoint"));
    }
    Ok(match ended {
        Err(stop)
            if !matches!(outcome.status, Status::Optimal | Status::Infeasible)
                || matches!(stop, Stop::Bug(_)) =>
        {
            outcome.stopped(&stop)
        }
        _ => outcome,
    })
}

/// The best objective of the task that is no better than `cutoff`, if there is one.
fn no_better_than(cutoff: &Number, measure: &Measure, maximises: bool) -> Option<u128> {
    let is_above = |objective| {
        if maximises { measure(objective) > *cutoff } else { measure(objective) >= *cutoff }
    };
    let mut low = 0;
    let mut high = 1;
    while high < u128::MAX / 2 && !is_above(high) {
        high *= 2;
    }
    while low < high {
        let middle = u128::midpoint(low, high);
        (low, high) = if is_above(middle) { (low, middle) } else { (middle + 1, high) };
    }
    low.checked_sub(maximises.into())
}

fn packed(
    scaled: &Scaled,
    types: &[usize],
    layouts: &[Layout],
    objective: Number,
    bound: Number,
) -> Outcome {
    let mut placements = scaled.placements_in(layouts);
    let bins = if scaled.instance.containers.is_empty() { Vec::new() } else { types.to_vec() };
    placements
        .iter_mut()
        .for_each(|at| at.bin_type = at.bin.and_then(|bin| bins.get(bin)).copied());
    // A side constraint can end a strip between two whole numbers.
    let objective = match scaled.problem {
        Problem::Strip if scaled.task.has_side_constraint() => {
            reach(scaled.instance, &placements, scaled.task.last_axis())
        }
        _ => objective,
    };
    Outcome {
        status: if objective == bound { Status::Optimal } else { Status::Feasible },
        container: (scaled.problem == Problem::Enclose)
            .then(|| container_of(scaled.instance, Problem::Enclose, &placements, None)),
        problem: Some(scaled.problem),
        bins,
        placements,
        objective: Some(objective),
        bound: Some(bound),
        ..Outcome::default()
    }
}

fn height_measure(scaled: &Scaled) -> Measure {
    let flat: Vec<_> =
        scaled.flat.iter().map(|&(item, _)| scaled.flat_placement(item, None)).collect();
    let least = reach(scaled.instance, &flat, scaled.task.last_axis());
    let unit = scaled.units[scaled.task.last_axis()].clone();
    let gap = scaled.instance.gap.clone();
    Rc::new(move |height| unit.times(height).max(least.plus(&gap)).minus(&gap))
}

/// The value of each box of the task as a multiple of a common unit. A required box gets a bonus that
/// outweighs all other boxes, so that every better packing has it too; the measure takes that off.
fn values_with_bonus(scaled: &Scaled, required: &[usize]) -> Result<(Vec<u128>, Measure)> {
    let items = &scaled.instance.items;
    let (mut values, unit) = scaled.whole_values()?;
    let bonus = values.iter().sum::<u128>() + 1;
    required.iter().for_each(|&index| values[index] += bonus);
    let bonuses = bonus * required.len() as u128;
    let flat = scaled.flat.iter().map(|&(item, count)| items[item].worth().times(count as u128));
    let free = sum_of("values", flat)?;
    Ok((values, Rc::new(move |value| unit.times(value.saturating_sub(bonuses)).plus(&free))))
}
