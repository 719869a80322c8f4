//! The built-in encodings, and faulty ones as a user writes them.

use super::*;
use crate::classes::backend::BACKENDS;
use crate::model::oracle::{instance_of, undecided_tasks};
use crate::*;

#[test]
fn each_encoding_passes_the_soundness_test_under_each_option() {
    for encoder in built_in() {
        let options = encoder.options();
        let changes = options.iter().flat_map(|option| {
            option
                .choices
                .iter()
                .skip(1)
                .map(|value| SoundnessTest::new().cases(60).set(&option.name, value))
        });
        for test in changes.chain([
            SoundnessTest::new(),
            SoundnessTest::new().dimension(1).cases(40),
            SoundnessTest::new().dimension(4).cases(20),
        ]) {
            if let Some(found) = test.run_encoder(encoder.clone()).unwrap() {
                panic!("{} {test:?} {found}", encoder.name());
            }
        }
    }
}

/// Without partial assignments, no theory has checked the order before a model is read.
#[test]
fn lazy_keeps_an_order_on_whole_models() {
    let test = SoundnessTest::new().set("backend", "varisat");
    let found = test.run_encoding(lazy::Lazy).unwrap();
    assert!(found.is_none(), "{}", found.unwrap());
}

#[test]
fn each_encoding_is_an_engine_on_each_back_end() {
    for (case, (task, fits)) in undecided_tasks().iter().step_by(7).enumerate() {
        let instance = instance_of(task);
        let backend = BACKENDS[case % BACKENDS.len()];
        let height = Solver::new().problem(Problem::Strip).solve(&instance).unwrap().objective;
        for encoder in
            built_in().iter().filter(|encoder| encoder.handles().contains(task.features()))
        {
            let solver = Solver::new().engine(encoder.name()).set("backend", backend);
            let outcome = solver.solve(&instance).unwrap();
            assert_eq!(
                outcome.status,
                if *fits { Status::Feasible } else { Status::Infeasible },
                "{} {task:?}",
                encoder.name()
            );
            assert!(
                ["variables", "clauses", "encode_us"]
                    .iter()
                    .all(|name| outcome.stats.get(name).is_some())
            );
            let strip = solver.problem(Problem::Strip).solve(&instance).unwrap();
            assert_eq!(
                (strip.objective, strip.bound),
                (height.clone(), height.clone()),
                "{} {task:?}",
                encoder.name()
            );
        }
    }
}

#[test]
fn only_log_and_the_classes_take_long_sides_and_the_others_give_their_size() {
    let items = Vec::from_iter(
        (0..24u64).map(|k| Item::new([30_000_000 + k.pow(5), 40_000_001 + 7 * k.pow(4)])),
    );
    let instance = Instance::new([1_000_000_000; 2], items);
    assert_eq!(Solver::new().engine("log").solve(&instance).unwrap().status, Status::Feasible);
    let many = Instance::new([999, 999], vec![Item::new([7, 9]).times(900)]);
    for (name, instance) in [
        ("cells", &instance),
        ("order", &instance),
        ("cliques", &many),
        ("class", &many),
        ("cells", &many),
        ("log", &many),
    ] {
        let outcome = Solver::new().engine(name).work_limit(3_000_000_000).solve(instance).unwrap();
        assert!(
            outcome.reason.as_ref().is_some_and(|reason| reason.contains("too large")),
            "{name} {:?}",
            outcome.reason
        );
    }
}

/// P3, with what is supplied and any further clause.
#[derive(Clone)]
struct Pairs(Supplied, Option<Literal>);

impl Encoding for Pairs {
    fn name(&self) -> &str {
        "pairs"
    }

    fn handles(&self) -> Features {
        Features::TURNS
    }

    fn supplied(&self, _: &Options) -> Supplied {
        self.0
    }

    fn encode(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        task.pairs()
            .for_each(|(a, b)| cuts.add((0..task.dimension()).map(|axis| apart(axis, a, b))));
        self.1.into_iter().filter(|_| task.len() > 1).for_each(|literal| cuts.add([literal]));
    }
}

#[test]
fn the_soundness_test_finds_both_faults_and_shrinks_them() {
    let lazy = Supplied::LAZY_P1 | Supplied::LAZY_P2;
    let test = SoundnessTest::new();
    assert!(test.run_encoding(Pairs(lazy, None)).unwrap().is_none());
    for (faulty, fault) in [
        (Pairs(Supplied::LAZY_P1, None), Fault::Invents),
        (Pairs(lazy, Some(apart(X, 0, 1))), Fault::Loses),
    ] {
        let found = test.run_encoding(faulty).unwrap().unwrap();
        assert!(found.fault == fault && found.task.len() <= 3, "{found}");
    }
}

#[test]
fn a_faulty_encoding_is_named_and_gives_no_answer() {
    let instance = Instance::new([3, 3], vec![Item::new([2, 2]).times(2)]);
    for (faulty, cause) in [
        (Pairs(Supplied::LAZY_P1, None), "no valid packing"),
        (Pairs(Supplied::all(), Some(apart(X, 0, 7))), "apart(0, 0, 7)"),
    ] {
        let outcome = Solver::new().encoding(faulty).solve(&instance).unwrap();
        assert_eq!((outcome.status, outcome.stopped_by), (Status::Unknown, Some(StoppedBy::Bug)));
        assert!(
            outcome
                .reason
                .is_some_and(|reason| reason.contains(cause) && reason.contains("`pairs`"))
        );
    }
}
