//! A constraint that nobody declares reaches no method. A task with one panics when its boxes are
//! looked at, so these tests also see a method that is added later and gets round the gate.

use super::Registry;
use super::bounds::{self, Reduced, ScaledVolumes};
use super::heuristics::{self, BeamSearch, Weights};
use super::optimize::{self, Best, Volume};
use super::scan::KnapsackScan;
use super::solver::Solver;
use crate::classes::extend::BarCuts;
use crate::classes::formula::{EncodingEngine, Fill};
use crate::classes::partial::ClassSpace;
use crate::model::{BinType, Features, Instance, Invariants, Packing, Placed, Problem, Task};
use crate::support::budget::{Budget, Stop};

/// Loose boxes that any method would pack at once, and ones that any bound would refute.
fn tasks() -> impl Iterator<Item = Task> {
    let turning =
        |task: Task| (0..5).fold(task, |task, index| task.with_shape(index, [2, 1]).unwrap());
    let plain = [
        Task::new(vec![9, 9], [[1, 2]; 5]),
        Task::new(vec![2, 2], [[1, 2]; 5]),
        Task::new(vec![4; 3], [[3; 3]; 2]),
    ];
    let turned = [turning(plain[0].clone()), turning(plain[1].clone())];
    plain.into_iter().chain(turned).map(|mut task| {
        task.constraints.unlisted = Some((Features::UNDECLARED, Invariants::all()));
        task
    })
}

fn is_declined<T>(result: Result<T, Stop>) -> bool {
    matches!(result, Err(Stop::Declined(_)))
}

#[test]
#[should_panic = "undeclared constraint"]
fn a_look_at_such_a_task_is_noticed() {
    tasks().for_each(|task| assert!(task.subset(&[1]).share(0) > 0.0));
}

#[test]
fn no_solve_gives_a_packing_or_a_bound() {
    for (task, engine) in tasks().flat_map(|task| {
        Registry::default().engines.into_iter().map(move |engine| (task.clone(), engine))
    }) {
        for (presolve, bins) in [("true", "assign"), ("false", "assign"), ("true", "strip")] {
            let solver =
                Solver::new().engine(engine.name()).set("presolve", presolve).set("bins", bins);
            let decider = solver.start().unwrap();
            let [strip, bins, knapsack] =
                [false, false, true].map(|maximise| Best::new(maximise, |_, _| {}));
            assert!(is_declined(decider.decide(&task)));
            assert!(is_declined(optimize::minimise_height(&task, &decider, &strip)));
            assert!(is_declined(optimize::minimise_bins(&task, &decider, &bins)));
            assert!(is_declined(optimize::maximise_value(
                &task,
                &vec![1; task.len()],
                &[],
                &decider,
                &knapsack
            )));
            assert_eq!([&strip, &bins, &knapsack].map(Best::is_feasible), [None; 3]);
            assert_eq!([&strip, &bins, &knapsack].map(Best::bound), [0, 0, u128::MAX]);
        }
    }
}

#[test]
fn no_solve_gives_container_types_or_a_container() {
    for (task, presolve) in tasks().flat_map(|task| [(task.clone(), "true"), (task, "false")]) {
        let decider = Solver::new().set("presolve", presolve).start().unwrap();
        let free = Instance {
            container: vec![None; task.dimension()],
            ..Instance::new([1; 0], Vec::new())
        };
        let volume = Volume::new(&decider.scaled(&free, Problem::Enclose).unwrap()).unwrap();
        let [one_type, two_types, enclosed] = [(); 3].map(|()| Best::new(false, |_, _| {}));
        let types = [BinType::only(&task), BinType { cost: 2, ..BinType::only(&task) }];
        assert!(is_declined(optimize::minimise_cost(&task, &types[..1], &decider, &one_type)));
        assert!(is_declined(optimize::minimise_cost(&task, &types, &decider, &two_types)));
        assert!(is_declined(optimize::minimise_volume(&task, &volume, &decider, &enclosed)));
        for best in [one_type, two_types, enclosed] {
            assert_eq!((best.is_feasible(), best.bound()), (None, 0));
        }
    }
}

#[test]
fn no_bound_or_reduction_says_anything() {
    let budget = &Budget::unlimited();
    for task in &Vec::from_iter(tasks()) {
        let all = Vec::from_iter(0..task.len());
        let mut lifted = task.clone();
        assert_eq!((bounds::containers_by_volume(task), bounds::first_height(task)), (0, 0));
        assert_eq!(bounds::quick_refutation(task, budget), Ok(None));
        assert_eq!(bounds::clashing_boxes(task, budget), Ok(Vec::new()));
        assert_eq!(ScaledVolumes::new(task, 1_000).largest(budget).unwrap().containers, 0);
        assert_eq!(bounds::bar_bound(task, budget), Ok(0));
        assert_eq!(
            bounds::best_scale(task, 0, &vec![1.0; task.len()], budget).unwrap().container,
            0
        );
        assert_eq!(bounds::refuting_volumes(task, &all, 100, budget), Ok(None));
        assert_eq!(bounds::witness(task, 2, bounds::Effort::Full, budget), Ok(None));
        assert_eq!(super::cells::least_weights(task, budget), Ok(None));
        bounds::alternate_scales(task, budget, |bound| panic!("{bound}")).unwrap();
        bounds::lift_axis(&mut lifted, 0, budget).unwrap();
        assert_eq!([&lifted, &Reduced::new(task, budget).unwrap().unwrap().task], [task; 2]);
    }
}

#[test]
fn no_heuristic_search_or_encoding_starts() {
    let budget = &Budget::unlimited();
    for task in &Vec::from_iter(tasks()) {
        let values = vec![1; task.len()];
        let worth = vec![1.0; task.len()];
        let floating = Packing::new(vec![Placed::new(&[0, 1], &[1, 1]); task.len()]);
        assert_eq!(
            (heuristics::shelves(task), heuristics::settled(task, floating.clone())),
            (None, floating)
        );
        assert_eq!(
            [heuristics::greedy(task, budget), heuristics::greedy_strip(task, budget)],
            [Ok(None), Ok(None)]
        );
        assert!(is_declined(heuristics::reorder(task, 0, budget)));
        assert!(is_declined(heuristics::beam_search(task, Weights::fitted(), 0, budget)));
        assert!(is_declined(heuristics::overlap_search(task, 0, budget)));
        assert!(is_declined(heuristics::refill(task, 0, budget)));
        assert!(is_declined(heuristics::block_patterns(task, budget, drop)));
        assert!(is_declined(heuristics::best_subset(
            task,
            &[0],
            vec![1.0],
            heuristics::Effort { steps: 1, seed: 0 },
            budget
        )));
        assert!(is_declined(BeamSearch::new(task, &worth, Weights::fitted(), 0)));

        assert!(KnapsackScan::new(task, &values).is_none());
        assert!(
            is_declined(ClassSpace::of_task(task)) && !BarCuts::suits(task) && !Fill::suits(task)
        );
        assert!(is_declined(
            EncodingEngine::order().start(task, &Solver::new().engine("order").run().unwrap())
        ));
    }
}
