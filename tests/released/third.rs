//! The release b993f32. Its Python module is in `python/tests/test_released_third.py`.

use std::panic::{RefUnwindSafe, UnwindSafe};

use packclass::{
    Certified, ContainerType, Copies, Counting, Cuts, Decoded, Encoding, EngineOption, Explanation,
    Fault, Features, GuillotineCut, Instance, Item, Json, Literal, Model, Options, Outcome,
    Packing, Placed, Problem, Program, Promises, Reader, Separator, Solver, SoundnessTest, Status,
    Supplied, Task, X, Y, apart, before, check_certificate, overlap, starts_from,
};

fn pinwheel() -> Instance {
    Instance::new([5, 5], vec![Item::new([3, 2]).times(2), Item::new([2, 3]).times(2)])
}

fn misfit() -> Instance {
    Instance::new([5, 5], vec![Item::new([3, 3]), Item::new([2, 2]).times(4)])
}

/// An encoding with nothing but the required methods and `supplied`.
#[derive(Clone)]
struct Pairs(Supplied);

impl Encoding for Pairs {
    fn name(&self) -> &str {
        "pairs"
    }

    fn supplied(&self, _: &Options) -> Supplied {
        self.0
    }

    fn encode(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        for (a, b) in task.pairs() {
            cuts.add((0..task.dimension()).map(|axis| apart(axis, a, b)));
        }
    }
}

/// An encoding with every method. It has a variable for each start, by box and axis.
#[derive(Clone, Default)]
struct Direct {
    starts: Vec<Vec<Vec<(u128, Literal)>>>,
    gives_corners: bool,
}

impl Encoding for Direct {
    fn name(&self) -> &str {
        "direct"
    }

    fn summary(&self) -> &str {
        "a variable for each start"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![
            EngineOption::choice("one", Counting::NAMES, ""),
            EngineOption::number("most", 100, ""),
            EngineOption::flag("corners", true, ""),
        ]
    }

    fn handles(&self) -> Features {
        Features::empty()
    }

    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) {
        let counting: Counting = options.get("one").parse().unwrap();
        self.gives_corners = options.flag("corners");
        self.starts = vec![Vec::new(); task.len()];
        for axis in 0..task.dimension() {
            for (index, axes) in self.starts.iter_mut().enumerate() {
                let most = options.number("most") as usize;
                let Some(starts) = task.normal_starts(index, axis, most) else {
                    return cuts.decline("too many starts");
                };
                let named = |start| (start, cuts.named_variable(format!("{index} at {start}")));
                axes.push(starts.into_iter().map(named).collect());
                cuts.add(axes[axis].iter().map(|start| start.1));
                cuts.at_most(1, axes[axis].iter().map(|start| start.1), counting);
            }
            for (a, b) in task.pairs() {
                for &(x, of_a) in &self.starts[a][axis] {
                    let meets = |y| x < y + task.size(b)[axis] && y < x + task.size(a)[axis];
                    for &(_, of_b) in self.starts[b][axis].iter().filter(|start| meets(start.0)) {
                        cuts.add([!of_a, !of_b, overlap(axis, a, b)]);
                    }
                }
            }
        }
        Pairs(Supplied::empty()).encode(task, options, cuts);
    }

    fn decode(&self, model: &Model) -> Decoded {
        assert_eq!(model.task().len(), self.starts.len());
        let chosen = |starts: &Vec<(u128, Literal)>| {
            starts.iter().find(|start| model.value(start.1)).unwrap().0
        };
        let corners = self.starts.iter().map(|axes| Vec::from_iter(axes.iter().map(chosen)));
        if self.gives_corners {
            return Decoded::Corners(corners.collect());
        }
        let placed = corners.enumerate().map(|(index, at)| Placed::new(&at, model.size(index)));
        Decoded::Packing(Packing::new(placed.collect()))
    }

    fn lower(&mut self, task: &Task, side: u128, cuts: &mut Cuts) -> bool {
        let last = task.dimension() - 1;
        for (index, axes) in self.starts.iter().enumerate() {
            let too_high = axes[last].iter().filter(|at| at.0 + task.size(index)[last] > side);
            too_high.for_each(|start| cuts.add([!start.1]));
        }
        true
    }
}

#[test]
fn encodings() {
    for supplied in [Supplied::LAZY_P2, Supplied::EAGER_P2] {
        let solver = Solver::new().encoding(Pairs(Supplied::LAZY_P1 | supplied));
        assert_eq!(solver.solve(&pinwheel()).unwrap().status, Status::Feasible);
        assert_eq!(solver.solve(&misfit()).unwrap().status, Status::Infeasible);
    }
    let direct = Solver::new().encoding(Direct::default()).problem(Problem::Strip);
    for name in Counting::NAMES {
        let solver = direct.clone().set("one", name).set("corners", "false");
        assert_eq!(solver.solve(&misfit()).unwrap().objective, Some(6.into()), "{name}");
    }
    let declined = direct.problem(Problem::Opp).set("most", "1").solve(&pinwheel()).unwrap();
    assert!(declined.reason.unwrap().contains("too many starts"));
    assert_eq!((Supplied::default().bits(), Supplied::EAGER_P2.bits()), (0, 4));
    assert_ne!(Decoded::Class, Decoded::Corners(Vec::new()));
    let _ = Program::new().encoding(Direct::default());

    let test = SoundnessTest::new().cases(30);
    assert!(test.run_encoding(Direct::default()).unwrap().is_none());
    let found = test.run_encoding(Pairs(Supplied::LAZY_P1)).unwrap().unwrap();
    assert_eq!(found.fault, Fault::Invents);
    let _ = [Fault::CutsOff, Fault::LetsThrough, Fault::Loses];
}

/// A side constraint: each box with the data "low" lies left of each other box or on the floor.
#[derive(Clone)]
struct LowOrLeft;

impl Separator for LowOrLeft {
    fn name(&self) -> &str {
        "low_or_left"
    }

    fn promises(&self) -> Promises {
        Promises::SUBSETS
    }

    fn start(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        for low in (0..task.len()).filter(|&index| task.data(index) == "low") {
            let is_left = cuts.new_variable();
            cuts.sum_at_least(2, [(2, is_left), (3, !starts_from(Y, low, 1))], Counting::default());
            for other in (0..task.len()).filter(|&other| other != low) {
                let terms = [(2, is_left), (3, !before(X, low, other))];
                cuts.sum_at_most(4, terms, Counting::Adder);
            }
        }
    }
}

#[test]
fn side_constraints() {
    let items = vec![Item::new([2, 1]).times(2).with_data("low")];
    let solver = Solver::new().separator(LowOrLeft);
    let outcome = solver.solve(&Instance::new([2, 2], items.clone())).unwrap();
    assert!(outcome.status == Status::Infeasible && !outcome.notes.is_empty());
    assert_eq!(solver.solve(&Instance::new([4, 2], items)).unwrap().status, Status::Feasible);
    assert!(!Promises::VALID.contains(Promises::DOMINANCE));
    let _ = [Counting::Totalizer, Counting::Watchdog, Counting::Pairwise, Counting::Ladder];
    let _ = [Counting::Bitwise, Counting::Commander, Counting::Bimander, Counting::Product];

    let allows = |task: &Task, Packing { boxes, .. }: &Packing| {
        let is_left = |low: usize| {
            (0..task.len())
                .all(|other| other == low || boxes[low].end(X) <= boxes[other].corner()[X])
        };
        (0..task.len())
            .all(|low| task.data(low) != "low" || boxes[low].corner()[Y] == 0 || is_left(low))
    };
    let test = SoundnessTest::new().dimension(2).cases(30).data([Json::from("low"), Json::Null]);
    assert!(test.run_side_constraint(LowOrLeft, allows).unwrap().is_none());
}

#[test]
fn tasks() {
    let task = Task::build([4, 5], [[2, 3], [2, 3], [2, 3]]).unwrap().with_data(2, 7).unwrap();
    assert_eq!((task.twins(), task.unit(X), task.data(2)), (vec![(0, 1)], 1.into(), &7.into()));
    assert_eq!(task.normal_starts(0, X, 10), Some(vec![0, 2]));
    assert_eq!(task.with_guillotine().features(), Features::GUILLOTINE);
    assert!(!Features::all().contains(Features::GUILLOTINE));
}

#[test]
fn container_types_weights_and_least_counts() {
    let mut small = ContainerType::new([2, 2]);
    (small.cost, small.count, small.name) = (Some(1.into()), Some(1), Some("small".into()));
    let mut large = ContainerType::new([4, 4]);
    large.capacity = Some(4.into());
    let mut item = Item::new([2, 2]).times(3);
    (item.weight, item.min_count, item.data) = (2.into(), 1, Json::Null);
    let instance = Instance::with_containers(vec![small, large], vec![item.clone()]);
    assert_eq!((instance.dimension(), instance.containers[1].size.len()), (2, 2));
    let Outcome { objective, bins, placements, .. } = Solver::new().solve(&instance).unwrap();
    assert_eq!((objective, bins.len()), (Some(17.into()), 2));
    assert!(placements.iter().all(|at| at.bin_type == Some(bins[at.bin.unwrap()])));

    let mut instance = Instance::new([4, 4], vec![item]);
    instance.capacity = Some(5.into());
    let knapsack = Solver::new().problem(Problem::Knapsack);
    assert_eq!(knapsack.solve(&instance).unwrap().objective, Some(8.into()));

    let folder = tempfile::tempdir().unwrap();
    let [boxes, types] = ["boxes.csv", "types.csv"].map(|name| folder.path().join(name));
    std::fs::write(&boxes, "width,height,weight\n1,3,2\n").unwrap();
    std::fs::write(&types, "width,height,cost\n4,4,3\n").unwrap();
    let reader = Reader::new().containers(types).capacity("5").min_counts().guillotine();
    let read = reader.read(boxes).unwrap();
    assert!(read.guillotine && read.capacity == Some(5.into()) && read.containers.len() == 1);
}

#[test]
fn enclosures_and_cuts() {
    let mut instance = misfit();
    (instance.container, instance.guillotine) = (vec![None, None], true);
    let outcome = Solver::new().problem(Problem::Enclose).solve(&instance).unwrap();
    assert_eq!((outcome.objective, outcome.container.unwrap().len()), (Some(28.into()), 2));
    let GuillotineCut { bin, axis, from, to, .. } = &outcome.cuts[0];
    assert!(bin.is_none() && from[*axis] == to[*axis]);
}

#[test]
fn certificates_explanations_starts_and_checkpoints() {
    let folder = tempfile::tempdir().unwrap();
    let [proof, checkpoint] = ["proof", "best.json"].map(|name| folder.path().join(name));
    let strip = Solver::new().problem(Problem::Strip);
    let best = strip.certify(&misfit(), &proof).unwrap();
    let certified = check_certificate(&misfit(), &proof).unwrap();
    assert_eq!(certified.to_string(), "the least height is 6");
    let Certified { problem, status, objective, .. } = certified;
    assert_eq!((problem, status, objective), (Problem::Strip, Status::Optimal, Some(6.into())));

    let Explanation { minimal, items, .. } = Solver::new().explain(&misfit()).unwrap();
    let Copies { item, count, .. } = items[1];
    assert_eq!((minimal, item, count), (true, 1, 4));

    let started = strip.clone().start_from(best.placements).work_limit(1);
    assert_eq!(started.solve(&misfit()).unwrap().objective, Some(6.into()));
    assert_eq!(strip.clone().cutoff(6).solve(&misfit()).unwrap().status, Status::Infeasible);
    strip.solve_with_checkpoint(&misfit(), &checkpoint).unwrap();
    let resumed = strip.work_limit(1).solve_with_checkpoint(&misfit(), &checkpoint).unwrap();
    assert_eq!(resumed.status, Status::Optimal);
}

#[test]
fn every_new_engine_and_option() {
    let members = "none bounds blocks reorder beam separate scan bnb sat order ranges patterns \
                   refill cells assignments ruin correction covering diving subsets exchange";
    let without = members.split(' ').map(|member| ("auto", format!("without={member}")));
    let only = ["patterns", "refill", "cells"].map(|member| ("auto", format!("only={member}")));
    let others = [
        ("sat", "fill=coordinates"),
        ("class", "backend=varisat"),
        ("cliques", "p2=lazy"),
        ("cells", "at_most_one=ladder"),
        ("log", "presolve=false"),
        ("patterns", "presolve=false"),
    ];
    let mut instance = Instance::new([5, 5], vec![Item::new([3, 2]).times(2), Item::new([2, 3])]);
    for (name, option) in without.chain(only).chain(others.map(|(name, set)| (name, set.into()))) {
        instance.guillotine = name == "patterns";
        let (key, value) = option.split_once('=').unwrap();
        let solver = Solver::new().engine(name).set(key, value).work_limit(100_000_000);
        let outcome = solver.solve(&instance).unwrap();
        assert!(outcome.status == Status::Feasible || key == "only", "{name} {option}");
    }
}

/// It is enough that this builds.
const _: () = {
    const fn plain<T: Send + Sync + Clone + std::fmt::Debug + UnwindSafe + RefUnwindSafe + Eq>() {}
    const fn copied<T: Copy>() {}
    const fn written<T: serde::Serialize>() {}
    plain::<(Certified, ContainerType, Copies, Counting, Decoded, Explanation, Fault, Supplied)>();
    plain::<GuillotineCut>();
    copied::<(Copies, Counting, Fault, Model, Supplied)>();
    written::<(ContainerType, Copies, Explanation, GuillotineCut)>();
};
