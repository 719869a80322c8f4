//! All three problems, with rational sizes and values, against brute force.

use crate::model::oracle::{constrained, place, random_task};
use crate::model::{
    Before, Features, Instance, Item, Length, Number, Outcome, Problem, Status, Task,
};
use crate::proof::optimum_tests::check_certified;
use crate::search::solver::Solver;
use crate::support::random::Random;

pub(super) fn fraction(above: Length, below: u64) -> Number {
    format!("{above}/{below}").parse().unwrap()
}

/// Small tasks with more boxes than fit, each also as an instance in sevenths, with values in thirds.
pub(super) fn cases() -> impl Iterator<Item = (Task, Vec<Length>, Instance)> {
    let mut random = Random::new(4);
    (0..90).map(move |case| {
        let (dimension, sides) = [(1, (5, 9)), (2, (4, 6)), (2, (3, 5)), (3, (2, 3))][case % 4];
        let base = random_task(&mut random, dimension, sides, 5);
        let boxes: Vec<usize> =
            (0..base.len()).chain((0..2).map(|_| random.below(base.len()))).collect();
        let task = base.subset(&boxes);
        let values: Vec<Length> = boxes.iter().map(|_| random.between(1, 4).into()).collect();
        let sevenths =
            |sides: &[Length]| sides.iter().map(|&side| fraction(side, 7)).collect::<Vec<_>>();
        let item =
            |(size, &value)| Item { value: Some(fraction(value, 3)), ..Item::new(sevenths(size)) };
        let instance = Instance::new(
            sevenths(task.container()),
            task.boxes().zip(&values).map(item).collect(),
        );
        (task, values, instance)
    })
}

pub(super) fn fitting_subsets(task: &Task) -> Vec<bool> {
    let members = |mask: usize| (0..task.len()).filter(|k| mask >> k & 1 == 1).collect::<Vec<_>>();
    (0..1 << task.len()).map(|mask| place(&task.subset(&members(mask))).is_some()).collect()
}

pub(super) fn fewest_bins(fits: &[bool]) -> u64 {
    let mut fewest = vec![0];
    for set in 1..fits.len() {
        let first_bins = (1..=set).filter(|&bin| bin & !set == 0 && fits[bin]);
        fewest.push(first_bins.map(|bin| 1 + fewest[set & !bin]).min().unwrap_or(u32::MAX.into()));
    }
    fewest[fits.len() - 1]
}

/// An optimal start is returned at once, a poor one is improved, and a cutoff is strict.
pub(super) fn check_start_and_cutoff(
    solver: &Solver,
    instance: &Instance,
    problem: Problem,
    best: &Outcome,
) {
    let optimum = best.objective.clone().unwrap();
    let objective = |solver: Solver| solver.solve(instance).unwrap().objective;
    assert_eq!(
        objective(solver.clone().start_from(best.placements.clone()).work_limit(1)),
        best.objective
    );
    let early = solver.clone().work_limit(1).solve(instance).unwrap();
    if early.status.has_packing() {
        assert_eq!(
            objective(solver.clone().start_from(early.placements)),
            best.objective,
            "{instance:?}"
        );
    }
    let cut = solver.clone().cutoff(optimum.clone()).solve(instance).unwrap();
    assert_eq!(
        (cut.status, cut.bound),
        (Status::Infeasible, best.objective.clone()),
        "{instance:?}"
    );
    let slack = fraction(1, 100);
    if optimum > slack {
        let worse =
            if problem == Problem::Knapsack { optimum.minus(&slack) } else { optimum.plus(&slack) };
        assert_eq!(objective(solver.clone().cutoff(worse)), best.objective, "{instance:?}");
    }
}

/// Every engine proves `expected`; and cut short, each keeps its packing and bound on their sides of it.
pub(super) fn check(instance: &Instance, problem: Problem, expected: &Number, bins: &str) {
    let engines =
        [("auto", "true"), ("sat", "false"), ("bnb", "false"), ("order", "false"), ("bnb", "true")];
    check_with(&engines, instance, problem, expected, bins);
}

/// Each engine comes with its `presolve`.
pub(super) fn check_with(
    engines: &[(&str, &str)],
    instance: &Instance,
    problem: Problem,
    expected: &Number,
    bins: &str,
) {
    if bins == "assign" {
        check_certified(instance, problem, Some(expected));
    }
    for &(engine, presolve) in engines {
        let solver = Solver::new()
            .problem(problem)
            .engine(engine)
            .set("presolve", presolve)
            .set("bins", bins);
        let outcome = solver.solve(instance).unwrap();
        assert_eq!(
            (outcome.status, outcome.objective.as_ref()),
            (Status::Optimal, Some(expected)),
            "{engine} {instance:?}"
        );
        let threaded = solver.clone().threads(2).solve(instance).unwrap();
        assert_eq!(
            (threaded.status, threaded.objective),
            (outcome.status, outcome.objective.clone()),
            "{engine} {instance:?}"
        );
        check_start_and_cutoff(&solver, instance, problem, &outcome);
        for work in [1, 30_000, 400_000] {
            let early = solver.clone().work_limit(work).solve(instance).unwrap();
            let has_least_counts = instance.items.iter().any(|item| item.min_count > 0);
            let has_stock = instance.containers.iter().any(|kind| kind.count.is_some());
            if early.status == Status::Unknown
                && (instance.has_constraints() || has_least_counts || has_stock)
            {
                continue;
            }
            assert!(!problem.prefers(&early.objective.unwrap(), expected), "{engine} {instance:?}");
            assert!(
                !problem.prefers(expected, &early.bound.unwrap()),
                "{engine} {work} {instance:?}"
            );
        }
    }
}

#[test]
fn knapsack_agrees_with_brute_force() {
    for (task, values, instance) in cases() {
        let value =
            |mask: usize| (0..task.len()).filter(|k| mask >> k & 1 == 1).map(|k| values[k]).sum();
        let fitting = fitting_subsets(&task).into_iter().enumerate().filter(|&(_, fits)| fits);
        let most = fitting.map(|(set, _)| value(set)).max().unwrap();
        check(&instance, Problem::Knapsack, &fraction(most, 3), "assign");
    }
}

#[test]
fn both_bin_packing_methods_agree_with_brute_force() {
    for (task, _, instance) in cases() {
        for method in ["assign", "strip"] {
            check(&instance, Problem::Bin, &fewest_bins(&fitting_subsets(&task)).into(), method);
        }
    }
}

#[test]
fn strip_agrees_with_brute_force() {
    for (task, _, instance) in cases() {
        let last = task.last_axis();
        let tallest = task.lengths(last).into_iter().max().unwrap();
        let least = (tallest..).find(|&side| place(&task.with_side(last, side)).is_some()).unwrap();
        check(&instance, Problem::Strip, &fraction(least, 7), "assign");
    }
}

/// `task` as an instance in which all sides are shorter by a gap of 1, which gives orders their leeway.
pub(super) fn with_gap(task: &Task) -> Instance {
    let mut instance = crate::model::oracle::instance_of(task);
    instance.gap = fraction(1, 3);
    let sides = instance
        .items
        .iter_mut()
        .flat_map(|item| &mut item.size)
        .chain(instance.container.iter_mut().flatten());
    sides.for_each(|side| *side = side.minus(&fraction(1, 3)));
    instance
}

#[test]
fn all_problems_agree_with_brute_force_under_all_constraints() {
    let mut random = Random::new(5);
    let mut infeasible = 0;
    for (case, (plain, values, _)) in cases().enumerate().filter(|case| case.1.0.dimension() > 1) {
        let features = Features::from_bits_truncate([1, 7, 3, 6, 1][case % 5]);
        let mut task = constrained(
            &plain.subset(&Vec::from_iter(0..plain.len().min(6))),
            features,
            &mut random,
        );
        let has_gap = case % 3 == 0
            && task.order().iter().all(|arc| {
                [arc.first, arc.then].iter().all(|&index| !task.size(index).contains(&1))
            });
        task.constraints.order.iter_mut().for_each(|arc| arc.leeway = has_gap.into());
        let mut instance =
            if has_gap { with_gap(&task) } else { crate::model::oracle::instance_of(&task) };
        instance
            .items
            .iter_mut()
            .zip(&values)
            .for_each(|(item, &value)| item.value = Some(Number::whole(value)));
        let mut expect = |instance: &Instance, problem, expected: Option<Number>| match expected {
            Some(expected) => check(instance, problem, &expected, "assign"),
            None => {
                infeasible += 1;
                assert_eq!(
                    Solver::new().problem(problem).solve(instance).unwrap().status,
                    Status::Infeasible,
                    "{instance:?}"
                );
            }
        };
        let fits = fitting_subsets(&task);
        let mut fixed = Vec::from_iter(task.fixed().iter().map(|at| at.index));
        let mut knapsack = instance.clone();
        for index in (0..task.len()).filter(|index| (case + index) % 4 == 0) {
            knapsack.items[index].at.resize(task.dimension(), None);
            fixed.push(index);
        }
        let allowed = (0..fits.len())
            .filter(|&mask| fits[mask] && fixed.iter().all(|index| mask >> index & 1 == 1));
        let value =
            |mask: usize| (0..task.len()).filter(|k| mask >> k & 1 == 1).map(|k| values[k]).sum();
        expect(&knapsack, Problem::Knapsack, allowed.map(value).max().map(Number::whole));
        if !task.is_ordered() {
            expect(&instance, Problem::Bin, Some(fewest_bins(&fits).into()));
        }
        let last = task.last_axis();
        let floor = task.container()[..task.last_axis()].iter().product::<Length>();
        let tallest = task.lengths(last).into_iter().max().unwrap();
        // Brute force takes too long over more empty cells.
        let cells = task.boxes().map(|size| size.iter().product::<Length>()).sum::<Length>() + 16;
        if let Some(least) = (tallest..=cells.min(128) / floor)
            .find(|&side| place(&task.with_side(last, side)).is_some())
        {
            expect(&instance, Problem::Strip, Some(fraction(least - Length::from(has_gap), 3)));
        }
    }
    assert!(infeasible > 0);
}

#[test]
fn a_milestone_passes_its_order_on_and_takes_no_room() {
    let mut instance = Instance::new(
        [4, 9],
        vec![Item::new([1, 2]), Item::new([0, 0]), Item::new([1, 3]).times(2)],
    );
    instance.before = vec![Before::new(0, 1, 1), Before::new(1, 2, 1)];
    let outcome = Solver::new().problem(Problem::Strip).solve(&instance).unwrap();
    assert_eq!(
        (outcome.objective, &outcome.placements[1].position[1]),
        (Some(5.into()), &2.into())
    );
}

#[test]
fn oversized_flat_and_countless_boxes() {
    let solve = |problem, items: &[Item]| {
        let outcome =
            Solver::new().problem(problem).solve(&Instance::new([4, 4], items.to_vec())).unwrap();
        (outcome.status, outcome.objective.map(|objective| objective.to_string()))
    };
    let optimal = |objective: &str| (Status::Optimal, Some(objective.to_owned()));
    let too_wide = [Item::new([5, 1]), Item::new([2, 2])];
    assert_eq!(solve(Problem::Knapsack, &too_wide), optimal("4"));
    assert_eq!(solve(Problem::Strip, &too_wide), (Status::Infeasible, None));
    assert_eq!(solve(Problem::Bin, &too_wide), (Status::Infeasible, None));
    let flat = [Item { value: Some(7.into()), ..Item::new([0, 3]) }];
    assert_eq!(solve(Problem::Knapsack, &flat), optimal("7"));
    assert_eq!(solve(Problem::Strip, &flat), optimal("3"));
    assert_eq!(solve(Problem::Bin, &flat), optimal("1"));
    assert_eq!(solve(Problem::Bin, &[]), optimal("0"));
    assert_eq!(solve(Problem::Knapsack, &[Item::new([2, 1]).times(10u64.pow(12))]), optimal("16"));
}

/// The last box is left with its second shape alone, and can then be lifted.
#[test]
fn a_lifted_box_comes_back_in_the_shape_that_it_had() {
    let mut turning = Item::new([2, 1, 6]);
    turning.rotate = Some(crate::Rotate::Orders(vec![vec![0, 1, 2], vec![1, 2, 0]]));
    let instance =
        Instance::new([3, 6, 0], vec![Item::new([1, 5, 1]), Item::new([3, 4, 2]), turning]);
    check(&instance, Problem::Strip, &4.into(), "assign");
}

#[test]
fn an_item_with_an_at_of_nulls_is_packed() {
    let valued = |side: u64, value: u64| Item { value: Some(value.into()), ..Item::new([side; 2]) };
    let instance =
        Instance::new([2, 2], vec![valued(2, 5), Item { at: vec![None; 2], ..valued(1, 1) }]);
    check(&instance, Problem::Knapsack, &1.into(), "assign");
}

#[test]
fn a_start_may_lie_anywhere_and_must_be_valid() {
    let instance = Instance::new([1000, 1000], vec![Item::new([2, 4]).times(2)]);
    let at =
        |x: &str, y: &str| crate::Placement::new(0, vec![x.parse().unwrap(), y.parse().unwrap()]);
    let solve = |problem, start: [crate::Placement; 2]| {
        Solver::new()
            .engine("bnb")
            .problem(problem)
            .start_from(start)
            .work_limit(1)
            .solve(&instance)
    };
    let scattered = [at("997.5", "1/3"), at("996", "900.1")];
    assert_eq!(solve(Problem::Opp, scattered.clone()).unwrap().placements, scattered);
    assert_eq!(solve(Problem::Knapsack, scattered.clone()).unwrap().objective, Some(16.into()));
    assert!(solve(Problem::Strip, scattered).unwrap().objective <= Some(8.into()));
    let fault = solve(Problem::Strip, [at("0", "0"), at("1", "1")]).unwrap_err();
    assert!(fault.to_string().contains("to start from is not valid") && !fault.is_failed_check());
    assert!(
        Solver::new()
            .cutoff(3)
            .solve(&instance)
            .unwrap_err()
            .to_string()
            .contains("`opp` has none")
    );
}
