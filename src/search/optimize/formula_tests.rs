//! Encodings with any families, on every back end and problem, against brute force.

#[allow(dead_code)]
#[path = "../../../examples/assignment.rs"]
mod assignment;
#[allow(dead_code)]
#[path = "../../../examples/timetabling.rs"]
mod timetabling;

use super::tests::{cases, fewest_bins, fitting_subsets, fraction};
use crate::classes::backend::BACKENDS;
use crate::classes::encodings::built_in;
use crate::model::oracle::{constrained_tasks, instance_of, place, undecided_tasks};
use crate::support::random::Random;
use crate::*;
use assignment::Assignment;
use timetabling::Timetabling;
use timetabling::direct::Direct;

/// Coordinates with no clause about pairs up front. Two boxes are kept apart once they meet.
#[derive(Clone)]
struct Refining {
    is_on_models: bool,
}

impl Refining {
    /// For each pair of boxes that are sure to meet, writes the clause by which one of them moves.
    fn keep_apart(task: &Task, window: impl Fn(usize, usize) -> [u128; 2], cuts: &mut Cuts) {
        for (a, b) in task.pairs() {
            let ways = (0..task.dimension()).flat_map(|axis| [(axis, a, b), (axis, b, a)]);
            let moves = |(axis, first, then): (usize, usize, usize)| {
                let [earliest, _] = window(axis, first);
                let [_, latest] = window(axis, then);
                let end = earliest + task.size(first)[axis];
                (end > latest)
                    .then(|| [!starts_from(axis, first, earliest), starts_from(axis, then, end)])
            };
            if let Some(clause) = ways.map(moves).collect::<Option<Vec<_>>>() {
                cuts.add(clause.concat());
            }
        }
    }

    fn start(model: &Model, axis: usize, index: usize) -> u128 {
        (1..).take_while(|&start| model.value(starts_from(axis, index, start))).count() as u128
    }
}

impl Encoding for Refining {
    fn name(&self) -> &str {
        "refining"
    }

    fn encode(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        for (index, size) in task.boxes().enumerate() {
            for (axis, side) in task.container().iter().enumerate() {
                cuts.restrict_starts(axis, index, 0..(side + 1).saturating_sub(size[axis]));
            }
        }
    }

    fn lower(&mut self, task: &Task, side: u128, cuts: &mut Cuts) -> bool {
        let last = task.dimension() - 1;
        for (index, size) in task.boxes().enumerate() {
            cuts.add([!starts_from(last, index, (side + 1).saturating_sub(size[last]))]);
        }
        true
    }

    fn propagate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        let window =
            |axis, index| [class.earliest_start(axis, index), class.latest_start(axis, index)];
        if !self.is_on_models {
            Self::keep_apart(class.task(), window, cuts);
        }
    }

    fn refine(&mut self, model: &Model, cuts: &mut Cuts) {
        if self.is_on_models {
            Self::keep_apart(
                model.task(),
                |axis, index| [Self::start(model, axis, index); 2],
                cuts,
            );
        }
    }

    fn decode(&self, model: &Model) -> Decoded {
        let task = model.task();
        let corner =
            |index| (0..task.dimension()).map(|axis| Self::start(model, axis, index)).collect();
        Decoded::Corners((0..task.len()).map(corner).collect())
    }
}

/// Each encoding that takes these features, with a random back end, descent and set of families.
fn formulas(features: Features, random: &mut Random) -> Vec<(String, Solver)> {
    let ours = built_in().into_iter().filter(|encoder| encoder.handles().contains(features));
    let mut solvers = Vec::from_iter(ours.map(|encoder| Solver::new().engine(encoder.name())));
    if features.is_empty() {
        solvers.push(Solver::new().encoding(Direct::default()));
        solvers.extend(
            [false, true].map(|is_on_models| Solver::new().encoding(Refining { is_on_models })),
        );
    }
    let configure = |mut solver: Solver| {
        let backend = BACKENDS[random.below(BACKENDS.len())];
        let mut settings = vec![
            ("backend", backend),
            ("descent", ["linear", "bisect", "rising"][random.below(3)]),
        ];
        for family in ["bars", "lazy_p1", "lazy_p2", "slabs", "fill", "partial"] {
            if backend == "cadical" || !matches!(family, "fill" | "partial") {
                let chance = if family == "partial" { 0.8 } else { 0.3 };
                settings.push((family, if random.chance(chance) { "true" } else { "false" }));
            }
        }
        let has_users = features.is_empty() && random.chance(0.4);
        if has_users {
            solver = solver.separator(Timetabling);
        }
        let label = format!("{} {settings:?} timetabling={has_users}", solver.engine);
        (label, settings.into_iter().fold(solver, |solver, (name, value)| solver.set(name, value)))
    };
    solvers.into_iter().map(configure).collect()
}

#[test]
fn every_formula_decides_as_brute_force_does() {
    let mut random = Random::new(36);
    let tasks = undecided_tasks().iter().step_by(3).chain(constrained_tasks().iter().step_by(3));
    for (task, fits) in tasks.filter(|(task, _)| !task.features().contains(Features::LEEWAY)) {
        for (label, solver) in formulas(task.features(), &mut random) {
            let outcome = solver.solve(&instance_of(task)).unwrap();
            let expected = if *fits { Status::Feasible } else { Status::Infeasible };
            assert_eq!(outcome.status, expected, "{label} {:?} {task:?}", outcome.reason);
        }
    }
}

#[test]
fn every_formula_optimises_as_brute_force_does() {
    let mut random = Random::new(37);
    for (task, values, instance) in cases().step_by(3) {
        let fits = fitting_subsets(&task);
        let value =
            |set: usize| (0..task.len()).filter(|k| set >> k & 1 == 1).map(|k| values[k]).sum();
        let most = (0..fits.len()).filter(|&set| fits[set]).map(value).max().unwrap();
        let last = task.last_axis();
        let tallest = task.lengths(last).into_iter().max().unwrap();
        let least = (tallest..).find(|&side| place(&task.with_side(last, side)).is_some()).unwrap();
        let optima = [
            (Problem::Strip, fraction(least, 7)),
            (Problem::Knapsack, fraction(most, 3)),
            (Problem::Bin, fewest_bins(&fits).into()),
        ];
        for (problem, optimum) in optima {
            let mut solvers = formulas(Features::empty(), &mut random);
            for backend in BACKENDS {
                let whole = Solver::new().encoding(Assignment::default()).set("backend", backend);
                solvers.push((format!("assignment {backend}"), whole));
            }
            for descent in ["bisect", "rising"] {
                for engine in ["sat", "bnb"] {
                    solvers.push((
                        format!("{engine} {descent}"),
                        Solver::new().engine(engine).set("descent", descent),
                    ));
                }
            }
            for (label, solver) in solvers {
                let outcome = solver.problem(problem).solve(&instance).unwrap();
                assert_eq!(
                    (outcome.status, outcome.objective.as_ref()),
                    (Status::Optimal, Some(&optimum)),
                    "{label} {problem} {:?} {task:?}",
                    outcome.reason
                );
            }
        }
    }
}

fn tight(boxes: u32, seed: u64) -> Instance {
    let generator = Generator::new("tight").set("boxes", boxes).set("side", 16).set("waste", 0.04);
    generator.instance(seed).unwrap()
}

/// Brute force is too slow for tasks on which the second formula starts, so `scan` is the judge here.
#[test]
fn a_family_on_starts_runs_in_both_formulas_of_sat() {
    let mut winners = std::collections::BTreeSet::new();
    for seed in 0..8 {
        let instance = tight(12, seed);
        let expected = Solver::new().engine("scan").solve(&instance).unwrap().status;
        let projection = ["true", "false"][seed as usize % 2];
        let solver = Solver::new()
            .engine("sat")
            .set("bars", "false")
            .set("projection", projection)
            .separator(Timetabling);
        let outcome = solver.solve(&instance).unwrap();
        assert_eq!(outcome.status, expected, "{seed} {:?}", outcome.reason);
        winners.extend(
            ["decided_by_coordinates", "decided_by_projected"]
                .into_iter()
                .filter(|name| outcome.stats.get(name).is_some()),
        );
    }
    assert!(winners.len() == 2 || !cfg!(feature = "cadical"));
}

/// Every box starts at 0 on X, which leaves no packing of a tight instance.
#[derive(Clone)]
struct AtTheWall {
    name: &'static str,
    promises: Promises,
}

impl Separator for AtTheWall {
    fn name(&self) -> &str {
        self.name
    }

    fn promises(&self) -> Promises {
        self.promises
    }

    fn start(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        (0..task.len()).for_each(|index| cuts.add([!starts_from(X, index, 1)]));
    }
}

#[cfg(feature = "cadical")]
#[test]
fn clauses_on_starts_prune_in_every_formula_whatever_their_family_is_called() {
    let instance = tight(10, 3);
    for engine in ["sat", "order", "class", "lazy"] {
        let plain = Solver::new().engine(engine).set("bars", "false");
        let conflicts =
            |solver: &Solver| solver.solve(&instance).unwrap().stats.get("conflicts").unwrap();
        let without = conflicts(&plain);
        for (name, promises) in
            [("wall", Promises::VALID), ("wall", Promises::empty()), ("lazy_p2", Promises::VALID)]
        {
            let with = conflicts(&plain.clone().separator(AtTheWall { name, promises }));
            assert!(5 * with < without, "{engine} {promises:?}: {with} of {without}");
        }
    }
}

#[test]
fn one_solver_serves_all_heights_if_the_encoding_can_be_lowered() {
    let instance = tight(7, 1);
    let counts = |solver: Solver| {
        let stats = solver.problem(Problem::Strip).solve(&instance).unwrap().stats;
        ["solvers", "heights"].map(|name| stats.get(name).unwrap())
    };
    for descent in ["linear", "bisect", "rising"] {
        let [solvers, _] = counts(Solver::new().engine("order").set("descent", descent));
        assert_eq!(solvers, 1, "{descent}");
    }
    let [solvers, heights] = counts(Solver::new().encoding(Direct::default()));
    assert!(heights > 1 && solvers == heights, "{solvers} {heights}");
}

#[test]
fn a_mix_that_could_be_unsound_is_refused_by_name() {
    let wall = AtTheWall { name: "wall", promises: Promises::empty() };
    let refusal = |solver: Solver| match solver.solve(&tight(10, 3)) {
        Ok(outcome) => outcome.reason.unwrap_or_default(),
        Err(error) => error.to_string(),
    };
    let reason = refusal(Solver::new().encoding(Refining { is_on_models: true }).separator(wall));
    assert!(reason.contains("`refining`"), "{reason}");
    let reason = refusal(
        Solver::new().problem(Problem::Bin).encoding(Assignment::default()).set("bars", "true"),
    );
    assert!(reason.contains("`assignment` states the problem `bin`"), "{reason}");
}
