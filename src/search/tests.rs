//! Every engine, under every option, against the brute-force placer and against each other.

use super::*;
use crate::classes::bnb;
use crate::classes::formula::EncodingEngine;
use crate::engine::{Engine, Run, Verdict, all_options};
use crate::model::oracle::{
    constrained, constrained_tasks, is_packing, random_task, undecided_tasks,
};
use crate::model::{EngineOption, Features, Options, Task};
use crate::support::budget::{Budget, Limits, Stop};
use crate::support::random::Random;

type Settings = Vec<(String, String)>;

/// Options that name a file or stand for many, or are for measuring `auto` and may leave it without an answer.
const UNTRIED: [&str; 5] = ["only", "without", "beam_weights", "library", "solver."];

/// Whether the boxes fit; `None` if the engine declines or runs out of `work`.
fn fits(
    engine: &dyn Engine,
    settings: &Settings,
    task: &Task,
    seed: u64,
    threads: usize,
    work: Option<u64>,
) -> Option<bool> {
    let options = Options::new(&all_options(engine), settings).unwrap();
    let run =
        Run { threads, ..Run::new(options, seed, Budget::new(Limits::starting_now(None), work)) };
    let verdict = decide(engine, task, &run);
    assert!(!matches!(verdict, Err(Stop::Bug(_))), "{verdict:?} {settings:?} {task:?}");
    let packing = verdict.ok()?.into_packing(task);
    assert!(
        packing.iter().all(|packing| is_packing(task, packing)),
        "{} {settings:?} {task:?}",
        engine.name()
    );
    Some(packing.is_some())
}

fn is_for_planes(engine: &dyn Engine) -> bool {
    ["scan", "ranges"].contains(&engine.name())
}

fn values(option: &EngineOption) -> &'static [&'static str] {
    match option.choices {
        [] => &["0", "1", "3"],
        _ if option.name == "backend" => crate::classes::backend::BACKENDS,
        choices => choices,
    }
}

fn random_settings(engine: &dyn Engine, random: &mut Random) -> Settings {
    let options =
        all_options(engine).into_iter().filter(|option| !UNTRIED.contains(&&*option.name));
    options
        .map(|option| {
            (option.name.to_string(), values(&option)[random.below(values(&option).len())].into())
        })
        .collect()
}

fn agrees_with_brute_force(engine: &dyn Engine) {
    let mut single_changes = vec![Settings::new()];
    for option in all_options(engine)
        .iter()
        .filter(|option| !UNTRIED.contains(&&*option.name) && option.name != "bins")
    {
        let others = values(option).iter().filter(|value| **value != option.default);
        single_changes
            .extend(others.map(|value| vec![(option.name.to_string(), value.to_string())]));
    }
    let mut random = Random::new(7);
    let mut undecided = 0;
    let tasks = undecided_tasks()
        .iter()
        .chain(constrained_tasks())
        .filter(|&(task, _)| engine.handles().contains(task.features()));
    for (task, expected) in
        tasks.filter(|&(task, _)| !is_for_planes(engine) || task.dimension() == 2)
    {
        let mixed = [random_settings(engine, &mut random), random_settings(engine, &mut random)];
        for settings in single_changes.iter().chain(&mixed) {
            let seed = random.between(0, 2);
            let threads = if random.chance(0.1) { 3 } else { 1 };
            // With several of its rules off, a search can take minutes.
            let work = (settings.len() > 1).then_some(100_000_000);
            let answer = fits(engine, settings, task, seed, threads, work);
            assert!(
                answer == Some(*expected) || (answer.is_none() && work.is_some()),
                "{settings:?} {seed} {threads} {task:?}"
            );
            undecided += usize::from(answer.is_none());
        }
    }
    assert!(undecided < 20, "{undecided}");
}

#[test]
fn the_tasks_hold_both_answers_beyond_one_dimension() {
    for dimension in 2..=4 {
        for answer in [true, false] {
            let cases = undecided_tasks()
                .iter()
                .filter(|(task, fits)| task.dimension() == dimension && *fits == answer);
            assert!(cases.count() >= 8, "{dimension} {answer}");
        }
    }
}

#[test]
fn the_constrained_tasks_hold_both_answers_for_each_feature() {
    for (feature, answer) in
        Features::all().iter().flat_map(|feature| [(feature, true), (feature, false)])
    {
        let cases = constrained_tasks()
            .iter()
            .filter(|(task, fits)| task.features().contains(feature) && *fits == answer);
        assert!(cases.count() >= 15, "{feature} {answer}");
    }
}

#[test]
fn an_engine_is_not_asked_about_a_feature_that_it_has_not_declared() {
    let task = Task::build([4, 4], [[1, 2], [1, 1]]).unwrap();
    let run = Run::new(
        Options::defaults(&all_options(&Piles { corner: vec![], extra: 0 })),
        0,
        Budget::unlimited(),
    );
    for task in [
        task.clone().with_shape(0, [2, 1]),
        task.clone().with_order(0, 1, 0),
        task.with_fixed(0, 0, 1),
    ] {
        let verdict = decide(&Piles { corner: vec![0, 0], extra: 0 }, &task.unwrap(), &run);
        assert!(
            matches!(&verdict, Err(Stop::Declined(reason)) if reason.contains("does not handle")),
            "{verdict:?}"
        );
    }
}

#[test]
fn sat_agrees_with_brute_force() {
    agrees_with_brute_force(&auto::SAT);
}

#[test]
fn bnb_agrees_with_brute_force() {
    agrees_with_brute_force(&bnb::Bnb);
}

#[test]
fn scan_agrees_with_brute_force() {
    agrees_with_brute_force(&scan::Scan);
}

#[test]
fn ranges_agrees_with_brute_force() {
    agrees_with_brute_force(&ranges::Ranges);
}

/// More boxes than the shared tasks have, in tight rooms, where its rules do the work.
#[test]
fn ranges_agrees_with_brute_force_on_more_boxes() {
    let mut random = Random::new(8);
    let mut answers = [0; 2];
    for _ in 0..1500 {
        let task = random_task(&mut random, 2, (4, 9), 9);
        let expected = crate::model::oracle::place(&task).is_some();
        assert_eq!(
            fits(&ranges::Ranges, &Settings::new(), &task, 0, 1, None),
            Some(expected),
            "{task:?}"
        );
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 200), "{answers:?}");
}

#[test]
fn projected_agrees_with_brute_force() {
    agrees_with_brute_force(&EncodingEngine::projected());
}

#[test]
fn order_agrees_with_brute_force() {
    agrees_with_brute_force(&EncodingEngine::order());
}

#[test]
fn auto_agrees_with_brute_force() {
    agrees_with_brute_force(&auto::Auto);
}

/// These tasks are beyond the reach of brute force. `PACKCLASS_CASES` sets the number of tasks.
#[test]
fn engines_agree_with_each_other_on_many_identical_boxes() {
    let cases = std::env::var("PACKCLASS_CASES").map_or(2000, |cases| cases.parse().unwrap());
    let mut random = Random::new(11);
    let mut answers = [0; 2];
    for case in 0..cases {
        let (dimension, sides) =
            [(2, (6, 14)), (2, (20, 400)), (2, (8, 20)), (3, (4, 9))][case % 4];
        let features = Features::from_bits_truncate([0, 0, 1, 1, 15][case % 5]);
        let task =
            random_task(&mut random, dimension, sides, if features.is_empty() { 10 } else { 8 });
        let task = constrained(&task, features, &mut random);
        let mut seen = Vec::new();
        for engine in Registry::default().engines {
            let settings = if case % 3 == 0 {
                random_settings(&*engine, &mut random)
            } else {
                Settings::new()
            };
            seen.extend(fits(&*engine, &settings, &task, case as u64, 1, Some(5_000_000)));
            assert!(
                seen.iter().all(|answer| *answer == seen[0]),
                "{} {settings:?} {task:?}",
                engine.name()
            );
        }
        if seen.len() >= 3 {
            answers[usize::from(seen[0])] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > cases / 8), "{answers:?}");
}

#[test]
fn more_boxes_than_a_machine_word() {
    let mut boxes = vec![[5, 1]; 66];
    boxes.extend([[3, 2], [2, 2], [3, 1], [2, 1]]);
    for engine in Registry::default()
        .engines
        .into_iter()
        .filter(|engine| ["auto", "sat", "bnb", "scan", "order"].contains(&engine.name()))
    {
        let answer = |task: &Task| fits(&*engine, &Settings::new(), task, 0, 1, None);
        assert_eq!(answer(&Task::new(vec![5, 69], &boxes)), Some(true), "{}", engine.name());
        let crossed = boxes.iter().copied().chain([[1, 200]]);
        assert_eq!(answer(&Task::new(vec![5, 200], crossed)), Some(false), "{}", engine.name());
    }
}

#[test]
fn huge_sides_change_no_answer() {
    for (task, expected) in undecided_tasks().iter().step_by(5) {
        for (unit, too_large_for) in [
            (1_000_003, &[][..]),
            (1_000_000_007, &["ranges"]),
            (10u128.pow(30), &["ranges", "scan"]),
        ] {
            // A little more room in the container is of no use to any set of boxes.
            let sizes =
                task.boxes().map(|size| size.iter().map(|side| side * unit).collect::<Vec<_>>());
            let large =
                Task::new(task.container().iter().map(|side| side * unit + 5).collect(), sizes);
            // `patterns` takes guillotine cuts only, and has its own tests.
            for engine in
                Registry::default().engines.into_iter().filter(|engine| engine.name() != "patterns")
            {
                let answer = fits(&*engine, &Settings::new(), &large, 0, 1, None);
                let is_taken = !is_for_planes(&*engine)
                    || (task.dimension() == 2 && !too_large_for.contains(&engine.name()));
                assert_eq!(answer, is_taken.then_some(*expected), "{} {large:?}", engine.name());
            }
        }
    }
}

#[test]
fn descending_ends_at_the_least_height() {
    for (task, _) in undecided_tasks()
        .iter()
        .chain(constrained_tasks())
        .filter(|(task, fits)| *fits && task.dimension() > 1)
        .step_by(3)
    {
        let last = task.last_axis();
        let tallest = task.lengths(last).into_iter().max().unwrap();
        let least = (tallest..)
            .find(|&side| crate::model::oracle::place(&task.with_side(last, side)).is_some());
        let engines: [&dyn Engine; 3] = [&auto::SAT, &EncodingEngine::order(), &bnb::Bnb];
        for (engine, backend) in engines.iter().flat_map(|engine| {
            crate::classes::backend::BACKENDS.iter().map(move |name| (engine, name))
        }) {
            let run = Run::new(
                Options::defaults(&engine.options()).with("backend", backend),
                0,
                Budget::unlimited(),
            );
            let mut reached = None;
            let mut lower = |packing: crate::Packing| {
                reached = Some(packing.height());
                reached.map(|height| height - 1).filter(|&side| side >= tallest)
            };
            engine
                .descend_packed(&task.with_side(last, 3 * task.container()[last]), &run, &mut lower)
                .unwrap();
            assert_eq!(reached, least, "{} {backend} {task:?}", engine.name());
        }
    }
}

/// Answers every task with the same corner for so many boxes more than there are.
struct Piles {
    corner: Vec<u128>,
    extra: usize,
}

impl Engine for Piles {
    fn name(&self) -> &str {
        "piles"
    }

    fn decide(&self, task: &Task, _: &Run) -> Result<Verdict, Stop> {
        Ok(Verdict::Feasible(vec![self.corner.clone(); task.len() + self.extra]))
    }
}

#[test]
fn a_faulty_engine_gets_no_packing_printed_and_proves_nothing() {
    use crate::{Instance, Item, Problem, Solver, Status};
    // A pinwheel: shelves do not find it, so every problem has to ask the engine.
    let pinwheel = vec![Item::new([3, 2]).times(2), Item::new([2, 3]).times(2), Item::new([1, 1])];
    let instance = Instance::new([5, 5], pinwheel);
    for problem in [Problem::Opp, Problem::Strip, Problem::Bin, Problem::Knapsack] {
        let solve = |corner: &[u128], extra| {
            let engine = Piles { corner: corner.to_vec(), extra };
            Solver::new().custom_engine(engine).problem(problem).solve(&instance)
        };
        assert!(solve(&[0, 0], 0).unwrap_err().to_string().contains("overlap"), "{problem}");
        for (corner, extra, cause) in [
            (&[0, 0][..], 1, "one coordinate"),
            (&[0], 0, "one coordinate"),
            (&[0, u128::MAX], 0, "outside"),
            (&[0, 5], 0, "outside"),
        ] {
            let outcome = solve(corner, extra).unwrap();
            let open = if problem == Problem::Opp { Status::Unknown } else { Status::Feasible };
            assert_eq!(outcome.status, open, "{problem} {corner:?}");
            assert_eq!(outcome.stopped_by, Some(crate::StoppedBy::Bug));
            assert!(outcome.reason.unwrap().contains(cause), "{problem} {corner:?}");
        }
    }
}

#[test]
fn a_seed_reaches_the_sat_solver() {
    let sizes = [
        [10, 7],
        [13, 8],
        [9, 14],
        [11, 7],
        [16, 14],
        [11, 13],
        [7, 9],
        [11, 9],
        [18, 17],
        [17, 7],
        [10, 11],
        [10, 6],
    ];
    let instance = crate::Instance::new([40, 40], sizes.map(crate::Item::new).to_vec());
    for engine in ["sat", "order", "class"].into_iter().filter(|_| cfg!(feature = "cadical")) {
        let decisions = |seed| {
            crate::Solver::new()
                .engine(engine)
                .seed(seed)
                .work_limit(100_000_000)
                .solve(&instance)
                .unwrap()
                .stats
                .get("decisions")
        };
        let counts = [0, 1, 2, 3, 1].map(decisions);
        assert!(
            counts[1] == counts[4] && std::collections::BTreeSet::from(counts).len() == 4,
            "{engine} {counts:?}"
        );
    }
}

#[test]
fn squares_and_cubes_lose_no_packing_to_swapped_axes() {
    let mut random = Random::new(6);
    let mut answers = [0; 2];
    for case in 0..300 {
        let (dimension, side) =
            if case % 3 == 0 { (3, random.between(3, 4)) } else { (2, random.between(5, 9)) };
        let mut room = side.pow(dimension);
        let mut boxes = Vec::new();
        for length in
            (0..9).map(|_| random.between(1 + u64::from(dimension == 2), side.div_ceil(2) + 1))
        {
            if let Some(left) = room.checked_sub(length.pow(dimension)) {
                room = left;
                boxes.push(vec![u128::from(length); dimension as usize]);
            }
        }
        let task = Task::new(vec![side.into(); dimension as usize], &boxes);
        // With this much room left over, brute force over cells takes minutes.
        let plain = vec![("symmetry".into(), "false".into())];
        let expected = fits(&crate::classes::bnb::Bnb, &plain, &task, 0, 1, None).unwrap();
        answers[usize::from(expected)] += 1;
        for fill in ["false", "true", "coordinates"] {
            assert_eq!(
                fits(&super::auto::SAT, &vec![("fill".into(), fill.into())], &task, 0, 1, None),
                Some(expected),
                "{task:?}"
            );
        }
    }
    assert!(answers.iter().all(|&count| count > 40), "{answers:?}");
}
