//! What a solve may cost, in counted work, and that it is right at large sizes.

use crate::model::{Before, ContainerType, Instance, Item, Number, Problem, Status};
use crate::search::solver::Solver;
use crate::support::random::Random;

const PROBLEMS: [Problem; 4] = [Problem::Opp, Problem::Strip, Problem::Knapsack, Problem::Bin];

/// Boxes of 15 to 65 % of `side`. The bits of `mix` add turns, a gap, an order and a fixed box.
fn instance(
    random: &mut Random,
    boxes: usize,
    dimension: usize,
    side: u64,
    mix: usize,
) -> Instance {
    let mut length = || (side as f64 * (0.15 + 0.5 * random.fraction())) as u64;
    let items = (0..boxes).map(|_| Item::new((0..dimension).map(|_| length())));
    let items = items.map(|item| if mix & 1 != 0 { item.turning() } else { item });
    let mut instance = Instance::new(vec![side; dimension], items.collect());
    instance.gap = u64::from(mix & 2 != 0).into();
    instance.before.extend((mix & 4 != 0).then(|| Before::new(0, 1, dimension - 1)));
    if mix & 8 != 0 {
        instance.items[2].at = vec![None; dimension];
        instance.items[2].at[dimension - 1] = Some((side / 7).into());
    }
    instance
}

fn problems(mix: usize) -> impl Iterator<Item = Problem> {
    PROBLEMS.into_iter().filter(move |&problem| problem != Problem::Bin || mix < 4)
}

fn work(solver: &Solver, instance: &Instance) -> (Status, u64) {
    let outcome = solver.solve(instance).unwrap();
    (outcome.status, outcome.stats.get("work").unwrap())
}

/// The steps are those that `docs/formats.md` states.
#[test]
fn no_solve_passes_its_work_limit_by_more_than_one_step() {
    let mut random = Random::new(1);
    let mut stopped = 0;
    for case in 0..48 {
        let (boxes, dimension, side) = [(9, 2, 1_000_000), (30, 2, 100), (24, 3, 1_000)][case % 3];
        let instance = instance(&mut random, boxes, dimension, side, case % 16);
        for (problem, engine) in problems(case % 16)
            .zip(["auto", "auto", "auto", "sat", "bnb", "order"].iter().cycle().skip(case % 5))
        {
            let limit = random.between(1, 3_000_000) << (case % 4);
            let (_, spent) =
                work(&Solver::new().problem(problem).engine(engine).work_limit(limit), &instance);
            let step = if side <= 1_000 { 10_000_000 } else { 100_000_000 };
            assert!(spent <= limit + step, "{problem} {engine} {limit} {spent} {instance:?}");
            stopped += usize::from(spent >= limit);
        }
    }
    assert!(stopped > 40, "{stopped}");
    for dimension in [1, 2, 3, 8] {
        let mut size = || Vec::from_iter((0..dimension).map(|_| random.between(2, 40)));
        let instance =
            Instance::new(vec![100; dimension], (0..3000).map(|_| Item::new(size())).collect());
        for problem in PROBLEMS {
            let (_, spent) =
                work(&Solver::new().problem(problem).work_limit(30_000_000), &instance);
            assert!(spent <= 30_000_000 + 100_000_000, "{problem} {dimension} {spent}");
        }
    }
}

#[test]
fn fine_sides_take_about_the_work_of_coarse_ones() {
    for problem in PROBLEMS {
        let mut totals = [0; 2];
        for case in (0..96).filter(|&case| problems(case % 16).any(|other| other == problem)) {
            for (total, side) in totals.iter_mut().zip([1_000, 1_000_000_000]) {
                let boxes = 4 + case / 32;
                let dimension = 2 + usize::from(case % 5 == 0);
                let instance =
                    instance(&mut Random::new(case as u64), boxes, dimension, side, case % 16);
                let (status, spent) =
                    work(&Solver::new().problem(problem).work_limit(200_000_000), &instance);
                let is_open = status == Status::Unknown
                    || (status == Status::Feasible && problem != Problem::Opp);
                assert!(!is_open, "{problem} {instance:?}");
                *total += spent;
            }
        }
        assert!(totals[1] < 3 * totals[0], "{problem} {totals:?}");
    }
}

#[test]
fn five_boxes_with_a_gap_and_an_order_do_not_keep_a_strip_open() {
    let sizes =
        [[185555, 507934], [322133, 325219], [413584, 646876], [534318, 529071], [413485, 544873]];
    let items = sizes.map(|size: [u64; 2]| Item::new(size.map(|side| side * 1000)));
    let mut instance = Instance::new([1_000_000_000, 0], items.to_vec());
    instance.gap = 1.into();
    instance.before = vec![Before::new(0, 1, 1)];
    let outcome =
        Solver::new().problem(Problem::Strip).work_limit(5_000_000).solve(&instance).unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(1_362_224_001.into())));
}

/// Solves with the exact search alone, which keeps its sets of more than 256 boxes in the widest bit sets.
fn exactly(problem: Problem, instance: &Instance) -> (Status, Option<Number>) {
    assert!(instance.boxes() > 256);
    let solver = Solver::new().problem(problem).set("presolve", "false");
    let outcome = solver.work_limit(20_000_000_000).solve(instance).unwrap();
    (outcome.status, outcome.objective)
}

/// No two of the 257 long rods share a bin. The three last rods have no place beside a long one, and only two of
/// them share a bin, though their volume would allow fewer bins.
#[test]
fn bins_have_their_known_optimum_at_the_widest_bit_sets() {
    let rods = vec![Item::new([999]).times(257), Item::new([400]).times(3)];
    let instance = Instance::new([1_000], rods);
    assert_eq!(exactly(Problem::Bin, &instance), (Status::Optimal, Some(259.into())));

    // A short bin holds one of the last rods for a third of the cost, so three of those are best.
    let priced = |length: u64, cost: u64| ContainerType {
        cost: Some(cost.into()),
        ..ContainerType::new([length])
    };
    let instance =
        Instance::with_containers(vec![priced(1_000, 3), priced(400, 1)], instance.items);
    assert_eq!(exactly(Problem::Bin, &instance), (Status::Optimal, Some(774.into())));
}

/// Only one of the 260 large squares fits, and the best of them leaves room for the two bars.
#[test]
fn a_knapsack_has_its_known_optimum_at_the_widest_bit_sets() {
    let valued = |size: [u64; 2], value: u64| Item { value: Some(value.into()), ..Item::new(size) };
    let mut items = Vec::from_iter((0..260).map(|extra| valued([600 + extra; 2], 1_000 + extra)));
    items.extend([valued([1_000, 200], 100), valued([200, 800], 100)]);
    let instance = Instance::new([1_000, 1_000], items);
    assert_eq!(exactly(Problem::Knapsack, &instance), (Status::Optimal, Some(1_400.into())));
}
