//! Extensions as a user writes them, in every search that takes them.

use super::*;
use crate::classes::backend::BACKENDS;
use crate::classes::partial::{Literal, PartialClass, X, Y, apart, overlap};
use crate::model::oracle::{instance_of, undecided_tasks};
use crate::model::{ClassGraphs, Instance, Item, Options, Status, Task};
use crate::{Solver, SoundnessTest, StoppedBy};

fn solvers() -> Vec<Solver> {
    let sat = BACKENDS.iter().map(|backend| Solver::new().engine("sat").set("backend", backend));
    let bnb =
        ["weighted", "obstruction"].map(|rule| Solver::new().engine("bnb").set("branching", rule));
    sat.chain(bnb).chain([Solver::new().engine("bnb").threads(2)]).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum When {
    UpFront,
    Partial,
    Whole,
}

/// A family with the same clauses for every class.
#[derive(Clone)]
struct Given(Vec<Vec<Literal>>, When);

impl Separator for Given {
    fn name(&self) -> &str {
        "given"
    }

    fn whole_only(&self) -> bool {
        self.1 == When::Whole
    }

    fn start(&mut self, _: &Task, _: &Options, cuts: &mut Cuts) {
        self.0
            .iter()
            .filter(|_| self.1 == When::UpFront)
            .for_each(|clause| cuts.add(clause.clone()));
    }

    fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        assert!(class.is_whole() || self.1 != When::Whole);
        self.0
            .iter()
            .filter(|_| self.1 != When::UpFront)
            .for_each(|clause| cuts.add(clause.clone()));
    }
}

#[test]
fn all_searches_agree_under_a_side_constraint_and_give_a_class_that_meets_it() {
    let instance =
        Instance::new([4, 4], vec![Item::new([2, 2]).times(2), Item::new([2, 1]).times(3)]);
    let classes = crate::packing_classes(&instance).unwrap();
    let mut random = crate::support::random::Random::new(1);
    let mut answers = [0; 2];
    for case in 0..150 {
        let mut literal = || {
            let axis = random.below(2);
            let b = 1 + random.below(4);
            (axis, random.below(b), b, random.chance(0.5))
        };
        let clauses: Vec<Vec<_>> =
            (0..7).map(|k| (0..=k % 2).map(|_| literal()).collect()).collect();
        let meets = |edges: &[Vec<(usize, usize)>]| {
            clauses.iter().all(|clause| {
                clause.iter().any(|&(axis, a, b, is_edge)| edges[axis].contains(&(a, b)) == is_edge)
            })
        };

        let literal =
            |&(axis, a, b, is_edge)| if is_edge { overlap(axis, a, b) } else { apart(axis, a, b) };
        let family = Given(
            clauses.iter().map(|clause| clause.iter().map(literal).collect()).collect(),
            [When::UpFront, When::Partial, When::Whole][case % 3],
        );
        let expected = Solver::new().separator(family.clone()).solve(&instance).unwrap().status
            == Status::Feasible;
        answers[usize::from(expected)] += 1;
        for solver in solvers() {
            let outcome =
                solver.set("presolve", "true").separator(family.clone()).solve(&instance).unwrap();
            assert_eq!(
                outcome.status,
                if expected { Status::Feasible } else { Status::Infeasible },
                "{clauses:?}"
            );
            assert_eq!(
                outcome.class,
                ClassGraphs::of(&instance, &outcome.placements).filter(|_| expected)
            );
            assert!(outcome.class.is_none_or(|found| meets(&found.edges)
                && classes.iter().any(|class| class.edges == found.edges)));
            assert!(outcome.warnings[0].contains("`presolve` has no effect"));
        }
    }
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}

/// With `spare` 0 this is sound.
#[derive(Clone)]
struct TallPairs {
    spare: u128,
}

impl Separator for TallPairs {
    fn name(&self) -> &str {
        "tall_pairs"
    }

    fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        for (a, b) in class.overlapping(X) {
            if class.length(Y, a) + class.length(Y, b) + self.spare > class.task().container()[Y] {
                cuts.add([apart(X, a, b)]);
            }
        }
    }
}

#[test]
fn the_soundness_test_shrinks_a_fault_and_passes_no_empty_test() {
    let flat = SoundnessTest::new().dimension(2);
    assert!(flat.run(TallPairs { spare: 0 }).unwrap().is_none());
    let found = flat.run(TallPairs { spare: 1 }).unwrap().unwrap();
    assert!(
        found.task.len() == 2 && crate::model::oracle::is_packing(&found.task, &found.packing),
        "{found}"
    );
    assert_eq!(found.clause, [apart(X, 0, 1)]);
    assert!(SoundnessTest::new().dimension(3).run(TallPairs { spare: 0 }).unwrap().is_some());
    assert!(
        flat.run(Given(Vec::new(), When::Partial))
            .unwrap_err()
            .to_string()
            .contains("nothing was tested")
    );
}

/// The first box lies before the second, through a variable of its own.
#[derive(Clone)]
struct FirstBeforeSecond;

impl Separator for FirstBeforeSecond {
    fn name(&self) -> &str {
        "first_before_second"
    }

    fn start(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        if task.len() > 1 {
            let chosen = cuts.named_variable("chosen");
            cuts.add([chosen]);
            cuts.add([!chosen, crate::before(X, 0, 1)]);
        }
    }
}

#[test]
fn a_side_constraint_is_held_against_its_predicate_both_ways() {
    let fault = |spare: i64| {
        let allows = |_: &Task, packing: &crate::Packing| {
            packing.boxes.get(1).is_none_or(|second| {
                packing.boxes[0].end(X) as i64 + spare <= second.corner()[X] as i64
            })
        };
        SoundnessTest::new()
            .run_side_constraint(FirstBeforeSecond, allows)
            .unwrap()
            .map(|found| (found.fault, found.task.len()))
    };
    assert_eq!(
        [-1, 0, 1].map(fault),
        [Some((crate::Fault::CutsOff, 2)), None, Some((crate::Fault::LetsThrough, 2))]
    );
    assert!(SoundnessTest::new().run(FirstBeforeSecond).unwrap().is_some());
}

#[derive(Clone)]
struct Idle;

impl Separator for Idle {
    fn name(&self) -> &str {
        "idle"
    }

    fn promises(&self) -> Promises {
        Promises::VALID
    }

    fn handles(&self) -> crate::Features {
        crate::Features::all()
    }
}

#[test]
fn an_idle_family_and_a_trace_change_no_count() {
    let mut random = crate::support::random::Random::new(3);
    // Hard enough for the second formula of `sat` to take its turns.
    let hard = Instance::new(
        [20, 20],
        (0..19).map(|_| Item::new([0; 2].map(|_| random.between(2, 7)))).collect(),
    );
    let instances =
        undecided_tasks().iter().step_by(11).map(|(task, _)| instance_of(task)).chain([hard]);
    for (instance, problem) in
        instances.zip([crate::Problem::Opp, crate::Problem::Strip].into_iter().cycle()).flat_map(
            |(instance, problem)| [(instance.clone(), problem), (instance, crate::Problem::Opp)],
        )
    {
        for solver in
            solvers().into_iter().rev().skip(1).map(|solver| solver.work_limit(200_000_000))
        {
            // In the projected formula any family brings links with it, which are counted.
            let solver =
                if solver.engine == "sat" { solver.set("projection", "false") } else { solver };
            let counts = |solver: &Solver, traces: bool| {
                let mut decider = solver.start().unwrap();
                traces.then(|| decider.run.start_trace());
                let outcome = crate::search::solving::solve_with(
                    &decider,
                    &instance,
                    problem,
                    crate::search::solving::unwatched(),
                )
                .unwrap();
                let counts = outcome
                    .stats
                    .iter()
                    .filter(|&(name, _)| !name.ends_with("_us"))
                    .map(|stat| format!("{stat:?}"));
                (Vec::from_iter(counts), outcome.notes)
            };
            let plain = counts(&solver, false);
            assert_eq!(plain, counts(&solver.clone().separator(Idle), false));
            assert_eq!(plain, counts(&solver, true));
        }
    }
}

/// Keeps a variable from one search to the next.
#[derive(Clone, Default)]
struct Hoarding(std::sync::Arc<std::sync::OnceLock<Literal>>);

impl Separator for Hoarding {
    fn name(&self) -> &str {
        "hoarding"
    }

    fn start(&mut self, _: &Task, _: &Options, cuts: &mut Cuts) {
        let own = cuts.new_variable();
        cuts.add([*self.0.get_or_init(|| own)]);
    }
}

#[test]
fn a_variable_from_another_search_is_named() {
    let instance = Instance::new([4, 4], vec![Item::new([3, 3]).times(3)]);
    let outcome = Solver::new()
        .problem(crate::Problem::Bin)
        .separator(Hoarding::default())
        .solve(&instance)
        .unwrap();
    assert!(
        outcome
            .reason
            .unwrap()
            .contains("`hoarding` failed: `variable(0)` is a variable from another search")
    );
}

#[derive(Clone)]
struct Choosing(fn(&PartialClass) -> Option<Literal>);

impl Brancher for Choosing {
    fn name(&self) -> &str {
        "choosing"
    }

    fn choose(&mut self, class: &PartialClass) -> Option<Literal> {
        self.0(class)
    }
}

#[test]
fn a_branching_rule_changes_no_answer() {
    let rule = Choosing(|class| class.open(X).last().map(|(a, b)| apart(X, a, b)));
    for (task, fits) in undecided_tasks().iter().step_by(3) {
        for solver in solvers() {
            let outcome = solver.brancher(rule.clone()).solve(&instance_of(task)).unwrap();
            assert_eq!(outcome.status, if *fits { Status::Feasible } else { Status::Infeasible });
        }
    }
}

#[test]
fn a_faulty_extension_is_reported() {
    let instance = Instance::new([9, 9], vec![Item::new([2, 3]), Item::new([3, 2]).times(3)]);
    let fault = |solver: Solver| {
        let outcome = solver.solve(&instance).unwrap();
        assert_eq!((outcome.status, outcome.stopped_by), (Status::Unknown, Some(StoppedBy::Bug)));
        outcome.reason.unwrap()
    };
    for solver in solvers() {
        assert!(
            fault(solver.separator(Given(vec![vec![apart(X, 0, 9)]], When::Partial)))
                .contains("apart(0, 0, 9)")
        );
    }
    for engine in
        ["sat", "bnb"].into_iter().filter(|&engine| engine == "bnb" || cfg!(feature = "cadical"))
    {
        let solver = Solver::new().engine(engine);
        assert!(
            fault(solver.clone().brancher(Choosing(|_| panic!("planted")))).contains("planted")
        );
        assert!(fault(solver.brancher(Choosing(|_| Some(apart(X, 0, 1))))).contains("not open"));
    }
}
