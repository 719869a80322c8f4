//! Container types, weights, least counts and the smallest container, against brute force.

use super::tests::{cases, check, fewest_bins, fitting_subsets, fraction, with_gap};
use crate::model::oracle::{constrained, instance_of, place};
use crate::model::{
    ContainerType, Features, Instance, Item, Length, Number, Problem, Status, Task,
};
use crate::proof::optimum_tests::check_certified;
use crate::search::solver::Solver;
use crate::support::random::Random;

fn members(mask: usize) -> Vec<usize> {
    (0..16).filter(|k| mask >> k & 1 == 1).collect()
}

fn sum_over(mask: usize, amounts: &[Length]) -> Length {
    members(mask).into_iter().map(|index| amounts[index]).sum()
}

/// Tasks of up to six boxes, some of which turn, each also as an instance in thirds with weights in fifths.
fn weighted_cases(features: Features) -> impl Iterator<Item = (Task, Vec<Length>, Instance)> {
    let mut random = Random::new(11);
    cases().enumerate().map(move |(case, (plain, ..))| {
        let plain = plain.subset(&Vec::from_iter(0..plain.len().min(6)));
        let task = if case % 3 == 0 { plain } else { constrained(&plain, features, &mut random) };
        let has_gap =
            case % 5 < 2 && task.order().is_empty() && task.boxes().flatten().all(|&side| side > 1);
        let mut instance = if has_gap { with_gap(&task) } else { instance_of(&task) };
        let weights = Vec::from_iter((0..task.len()).map(|_| Length::from(random.between(0, 4))));
        instance
            .items
            .iter_mut()
            .zip(&weights)
            .for_each(|(item, &weight)| item.weight = fraction(weight, 5));
        (task, weights, instance)
    })
}

/// Returns whether there is a packing.
fn expect(instance: &Instance, problem: Problem, expected: Option<Number>) -> bool {
    let Some(expected) = expected else {
        for engine in ["auto", "bnb"] {
            let status =
                Solver::new().engine(engine).problem(problem).solve(instance).unwrap().status;
            assert_eq!(status, Status::Infeasible, "{instance:?}");
        }
        check_certified(instance, problem, None);
        return false;
    };
    check(instance, problem, &expected, "assign");
    true
}

#[test]
fn weights_and_least_counts_agree_with_brute_force() {
    let mut random = Random::new(12);
    let mut answers = [0; 2];
    for (task, weights, mut instance) in weighted_cases(Features::TURNS) {
        let capacity = Length::from(random.between(3, 9));
        let all = (1 << task.len()) - 1;
        instance.capacity = Some(fraction(capacity, 5));
        let fits = fitting_subsets(&task).into_iter().enumerate();
        let fits =
            Vec::from_iter(fits.map(|(mask, fits)| fits && sum_over(mask, &weights) <= capacity));
        assert_eq!(Solver::new().solve(&instance).unwrap().status.has_packing(), fits[all]);
        let strip = Solver::new().problem(Problem::Strip).solve(&instance).unwrap();
        assert_eq!(strip.status.has_packing(), sum_over(all, &weights) <= capacity);
        expect(
            &instance,
            Problem::Bin,
            Some(fewest_bins(&fits)).filter(|&bins| bins < 99).map(Number::from),
        );
        let values = Vec::from_iter(weights.iter().map(|_| Length::from(random.between(0, 5))));
        let required = random.below(all) & random.below(all);
        for (index, item) in instance.items.iter_mut().enumerate() {
            item.value = Some(Number::whole(values[index]));
            item.min_count = required as u64 >> index & 1;
        }
        let allowed = (0..=all).filter(|&mask| fits[mask] && mask & required == required);
        let most = allowed.map(|mask| sum_over(mask, &values)).max();
        answers[usize::from(expect(&instance, Problem::Knapsack, most.map(Number::whole)))] += 1;
    }
    assert!(answers.iter().all(|&count| count > 8), "{answers:?}");
}

#[test]
fn a_least_count_takes_some_copies_of_an_item() {
    let item = |side: u64, value: u64, min_count| Item {
        value: Some(value.into()),
        min_count,
        ..Item::new([side, 1]).times(9)
    };
    for (least, value, expected) in
        [(0, 1, Some(20)), (2, 1, Some(13)), (3, 0, Some(10)), (4, 1, Some(6)), (7, 1, None)]
    {
        let instance = Instance::new([6, 1], vec![item(3, 10, 0), item(1, value, least)]);
        expect(&instance, Problem::Knapsack, expected.map(Number::from));
    }
}

/// Each type has its cost, its stock, and by set of boxes whether it holds them.
fn least_cost(types: &[(Length, usize, Vec<bool>)], all: usize) -> Option<Length> {
    let mut least = vec![None; all + 1];
    least[0] = Some(0);
    for (cost, _, holds) in types.iter().flat_map(|kind| std::iter::repeat_n(kind, kind.1)) {
        for set in (1..=all).rev() {
            let bins = (1..=set).filter(|&bin| bin & !set == 0 && holds[bin]);
            least[set] =
                bins.filter_map(|bin| Some(least[set & !bin]? + cost)).chain(least[set]).min();
        }
    }
    least[all]
}

#[test]
fn container_types_agree_with_brute_force() {
    let mut random = Random::new(13);
    let mut answers = [0; 2];
    for (task, weights, mut instance) in weighted_cases(Features::TURNS) {
        let all = (1 << task.len()) - 1;
        let mut types = Vec::new();
        instance.container.clear();
        for number in 0..random.between(1, 4) {
            let sides = Vec::from_iter(
                task.container()
                    .iter()
                    .map(|side| side - Length::from(random.between(0, number.min(1)))),
            );
            let cost = Length::from(random.between(0, 9));
            let stock = random.chance(0.5).then(|| random.between(0, 2));
            let capacity = random.chance(0.4).then(|| Length::from(random.between(3, 9)));
            let holds = |mask: usize| {
                capacity.is_none_or(|most| sum_over(mask, &weights) <= most)
                    && task
                        .subset(&members(mask))
                        .within(&sides)
                        .is_some_and(|part| place(&part).is_some())
            };
            types.push((
                cost,
                stock.map_or(task.len(), |stock| stock as usize),
                (0..=all).map(holds).collect(),
            ));
            instance.containers.push(ContainerType {
                cost: Some(fraction(cost, 7)),
                count: stock,
                capacity: capacity.map(|most| fraction(most, 5)),
                ..ContainerType::new(
                    sides.iter().map(|&side| fraction(side, 3).minus(&instance.gap)),
                )
            });
        }
        answers[usize::from(expect(
            &instance,
            Problem::Bin,
            least_cost(&types, all).map(|cost| fraction(cost, 7)),
        ))] += 1;
    }
    assert!(answers.iter().all(|&count| count > 8), "{answers:?}");
}

#[test]
fn the_smallest_container_agrees_with_brute_force() {
    let mut random = Random::new(14);
    let mut checked = 0;
    for (task, _, mut instance) in
        weighted_cases(Features::TURNS | Features::ORDER | Features::FIXED)
    {
        let gap = Length::from(!instance.gap.is_zero());
        let is_free = Vec::from_iter(task.container().iter().map(|_| random.chance(0.8)));
        instance
            .container
            .iter_mut()
            .zip(&is_free)
            .for_each(|(side, &is_free)| drop(side.take_if(|_| is_free)));
        let filled: Length = task.boxes().map(|size| size.iter().product::<Length>()).sum();
        let mut containers = vec![Vec::new()];
        for (&given, &is_free) in task.container().iter().zip(&is_free) {
            let sides = if is_free { 1 + gap..=filled + 8 } else { given..=given };
            containers = containers
                .iter()
                .flat_map(|known| sides.clone().map(|side| [&known[..], &[side]].concat()))
                .collect();
        }
        let volume = |sides: &Vec<Length>| sides.iter().map(|side| side - gap).product::<Length>();
        containers.retain(|sides| task.within(sides).is_some());
        containers.sort_by_key(volume);
        // Brute force takes too long over more empty cells.
        let small = containers
            .iter()
            .take_while(|sides| sides.iter().product::<Length>() <= (filled + 8).min(128));
        let is_inside = |sides: &[Length]| task.fixed().iter().all(|at| at.start < sides[at.axis]);
        let fits = |sides: &&Vec<Length>| {
            is_inside(sides) && task.within(sides).is_some_and(|task| place(&task).is_some())
        };
        if let Some(least) = small.into_iter().find(fits) {
            check(
                &instance,
                Problem::Enclose,
                &fraction(volume(least), 3u64.pow(task.dimension() as u32)),
                "assign",
            );
            checked += 1;
        }
    }
    assert!(checked > 40, "{checked}");
}

#[test]
fn fine_sizes_do_not_keep_the_smallest_container_open() {
    let sides = [
        [310_000_007u64, 200_000_033],
        [150_000_001, 420_000_011],
        [270_000_013, 270_000_049],
        [90_000_019, 500_000_003],
    ];
    let mut instance = Instance::new([0u64; 2], sides.map(|size| Item::new(size).turning()).into());
    instance.container = vec![None; 2];
    let outcome = Solver::new().work_limit(300_000_000).solve(&instance).unwrap();
    assert_eq!((outcome.problem, outcome.status), (Some(Problem::Enclose), Status::Optimal));
}
