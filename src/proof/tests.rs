//! Certificates against brute force, and forgeries against the checker.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::check::certificate::{CERTIFICATE, DRAT, FORMULA, LRAT, PACKING, REASONS, VARIABLES};
use super::check::check_certificate;
use crate::classes::backend::BACKENDS;
use crate::format::dimacs;
use crate::model::error::Result;
use crate::model::oracle::{constrained_tasks, instance_of, random_task, undecided_tasks};
use crate::model::{Features, Instance, Item, Number, Outcome, Problem, Status, Task};
use crate::search::solver::Solver;
use crate::support::random::Random;

fn check(instance: &Instance, folder: &Path) -> Result<String> {
    check_certificate(instance, folder).map(|certified| certified.to_string())
}

fn without_leeway() -> impl Iterator<Item = &'static (Task, bool)> {
    undecided_tasks()
        .iter()
        .chain(constrained_tasks())
        .filter(|&(task, _)| !task.features().contains(Features::LEEWAY))
}

fn certify(solver: &Solver, instance: &Instance, problem: Problem, folder: &Path) -> Status {
    solver.clone().problem(problem).certify(instance, folder).unwrap().status
}

#[test]
fn every_answer_is_certified_and_every_kind_of_reason_occurs() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    let mut solvers = vec![Solver::new()];
    for backend in BACKENDS {
        let sat = Solver::new().engine("sat").set("backend", backend);
        solvers.extend([
            sat.clone().set("sections", "true").set("bars", "false"),
            sat.clone().set("slabs", "false"),
            sat.clone().set("slabs", "false").set("partial", "false").set("bars", "false"),
            sat.set("fill", "true").set("partial", "false").set("slabs", "false"),
        ]);
    }
    let mut kinds = BTreeSet::new();
    let mut arguments = BTreeSet::new();
    for (task, fits) in without_leeway() {
        let instance = instance_of(task);
        for solver in &solvers {
            assert_eq!(certify(solver, &instance, Problem::Opp, folder) == Status::Feasible, *fits);
            assert_eq!(
                check(&instance, folder).unwrap(),
                if *fits { "the boxes fit" } else { "the boxes do not fit" }
            );
            let certificate = fs::read_to_string(folder.join(CERTIFICATE)).unwrap();
            arguments.extend(
                ["clash", "clique", "tables", "volume"]
                    .into_iter()
                    .filter(|key| certificate.contains(key)),
            );
            let reasons = fs::read_to_string(folder.join(REASONS)).unwrap_or_default();
            kinds.extend(reasons.lines().map(|line| line.split(' ').next().unwrap().to_owned()));
        }
    }
    assert_eq!(arguments.len(), 4, "{arguments:?}");
    // Fill limits are a theory, which only CaDiCaL takes.
    assert_eq!(kinds.remove("fill"), cfg!(feature = "cadical"));
    assert_eq!(
        Vec::from_iter(kinds),
        [
            "bars",
            "c4",
            "cross_section",
            "odd_walk",
            "order",
            "overlap",
            "slab",
            "stable_set",
            "starts",
            "symmetry",
            "turn"
        ]
    );
}

#[test]
fn a_refutation_passes_for_no_instance_that_fits() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    let mut offered = 0;
    for (task, _) in without_leeway().filter(|&(task, fits)| !fits && task.dimension() == 2) {
        let roomier = task.with_side(1, task.container()[1] + 1);
        for solver in [
            Solver::new(),
            Solver::new().engine("sat"),
            Solver::new().engine("sat").set("fill", "true"),
        ]
        .iter()
        .filter(|_| crate::model::oracle::place(&roomier).is_some())
        {
            certify(solver, &instance_of(task), Problem::Opp, folder);
            assert!(check(&instance_of(&roomier), folder).unwrap_err().is_failed_check());
            offered += 1;
        }
    }
    assert!(offered > 40);
}

#[test]
fn strips_are_certified_and_a_gap_below_the_height_is_not_taken_on_trust() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    for (task, _) in
        without_leeway().filter(|(task, fits)| *fits || task.features().is_empty()).step_by(7)
    {
        assert_eq!(
            certify(&Solver::new(), &instance_of(task), Problem::Strip, folder),
            Status::Optimal
        );
        assert!(check(&instance_of(task), folder).unwrap().starts_with("the least height"));
    }
    let instance = Instance::new([3, 0], vec![Item::new([2, 10]), Item::new([2, 3])]);
    certify(&Solver::new(), &instance, Problem::Strip, folder);
    let certificate = fs::read_to_string(folder.join(CERTIFICATE)).unwrap();
    assert!(certificate.contains("\"refuted_height\":10,"));
    fs::write(
        folder.join(CERTIFICATE),
        certificate.replace("\"refuted_height\":10,", "\"refuted_height\":9,"),
    )
    .unwrap();
    assert!(check(&instance, folder).unwrap_err().to_string().contains("between 9 and 13"));
}

/// One 3 by 3 box and four 2 by 2 boxes do not fit into 5 by 5.
fn misfit() -> Instance {
    Instance::new([5, 5], vec![Item::new([3, 3]), Item::new([2, 2]).times(4)])
}

#[test]
fn a_forged_reason_of_every_kind_is_rejected() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    // Its formula is not trimmed, and its proof does not number the clauses.
    certify(
        &Solver::new().engine("sat").set("backend", "varisat").set("bars", "false"),
        &misfit(),
        Problem::Opp,
        folder,
    );
    let read = |name| fs::read_to_string(folder.join(name)).unwrap();
    let formula = dimacs::parse(&read(FORMULA)).unwrap();
    let reasons = read(REASONS);
    // This clause holds every literal, so only the reason itself can be at fault.
    let anything: Vec<i32> =
        (1..=formula.variables as i32).flat_map(|variable| [variable, -variable]).collect();
    let with_clause = |reason: &str, clause: &[i32]| {
        let mut forged = formula.clone();
        forged.clauses.push(clause.to_vec());
        fs::write(folder.join(FORMULA), forged.to_string()).unwrap();
        fs::write(folder.join(REASONS), format!("{reasons}{reason}\n")).unwrap();
        check(&misfit(), folder).map_err(|fault| fault.to_string())
    };
    for (honest, forgeries) in [
        ("overlap 0 1", &["overlap 1 1", "overlap 0 5"][..]),
        ("c4 0 0 1 2 3", &["c4 0 0 1 2 1", "c4 0 0 1 2", "c4 2 0 1 2 3"]),
        ("odd_walk 0 0 1 2 3 4", &["odd_walk 0 0 1 2 3", "odd_walk 0 0 1 1 2 3", "odd_walk 0 0"]),
        ("stable_set 0 1 2 3", &["stable_set 0 0 1", "stable_set 0 1 1 2"]),
        ("cross_section 1 1 2 3", &["cross_section 1 0 1"]),
        ("slab 0 0 1 2 3", &["slab 0 0 1 2", "slab 0 0 1 1 1"]),
        (
            "symmetry 1 2 21 0 0",
            &[
                "symmetry 0 1 21 0 0",
                "symmetry 2 1 21 0 0",
                "symmetry 1 2 5 0 1",
                "symmetry 2 3 21 0 1",
                "symmetry 1 2 21 6 0",
            ],
        ),
    ] {
        assert!(with_clause(honest, &anything).is_ok(), "{honest}");
        assert!(with_clause(honest, &[1]).unwrap_err().contains("lacks the literal"), "{honest}");
        for forged in forgeries.iter().chain(&["trust_me 0 1"]) {
            let place = format!("reasons.txt, line {}", formula.clauses.len() + 1);
            assert!(with_clause(forged, &anything).unwrap_err().contains(&place), "{forged}");
        }
    }
}

/// Whether the checker confirms a single clause of an instance, with these variables for coordinates.
fn is_confirmed(instance: &Instance, variables: &str, reason: &str, clause: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let boxes = Vec::from_iter(
        instance
            .items
            .iter()
            .enumerate()
            .flat_map(|(number, item)| vec![number; item.count as usize]),
    );
    let refutation = serde_json::json!({"clauses": {"boxes": boxes, "units": [1, 1]}});
    let certificate = serde_json::json!({"format_version": 2, "problem": "opp", "claim": "infeasible", "refutation": refutation});
    let formula = format!("p cnf 30 1\n{clause} 0{}\n", " ".repeat(30));
    let files = [
        (CERTIFICATE, certificate.to_string()),
        (FORMULA, formula),
        (REASONS, format!("{reason}\n")),
        (VARIABLES, variables.into()),
    ];
    for (name, text) in files.into_iter().filter(|(_, content)| !content.is_empty()) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    // The refutation is missing, which the checker finds only if all else is in order.
    check(instance, folder.path()).unwrap_err().to_string().contains("refutation.drat")
}

#[test]
fn forged_bar_cuts_and_fill_limits_are_rejected() {
    // Variables 1 and 2 are the pair of boxes 0 and 1, then come 0 and 2, and 1 and 2.
    let tight =
        Instance::new([4, 3], vec![Item::new([2, 3]), Item::new([2, 2]), Item::new([2, 1])]);
    let variables = "11 from 0 0 2\n12 from 0 1 2\n13 before 0 0 1\n14 covers 0 0 1\n15 covers 0 1 1\n16 covers 0 2 1\n";
    for (reason, clause, is_true) in [
        ("bars 1 0 2 1", "5", false),
        ("bars 0 0 1 1", "-6", false),
        ("bars 0 1 1 1", "2 4 6", true),
        ("bars 0 1 1 1", "2 4", false),
        ("bars 0 1 1 1", "-2 -4 -6", false),
        ("bars 0 0 0 0", "2 4 6", false),
        ("bars 0 1 1", "2 4 6", false),
        ("starts", "-13 12", true),
        ("starts", "-13 -11", true),
        ("starts", "-13 11", false),
        ("starts", "-13 -1", true),
        ("starts", "-13 1", false),
        ("starts", "11 14", true),
        ("starts", "11 -14", false),
        ("starts", "", false),
        ("fill 0 1", "-14 -15", true),
        ("fill 0 1", "14 16", true),
        ("fill 0 1", "-15 -16", false),
        ("fill 0 1", "15 16", false),
        ("fill 0 0", "14 16", false),
        ("fill 1 1", "-14 -15", false),
    ] {
        assert_eq!(is_confirmed(&tight, variables, reason, clause), is_true, "{reason}: {clause}");
    }
    for redefined in [
        "1 from 0 0 2\n",
        "11 from 0 0 2\n11 from 0 1 2\n",
        "11 before 0 0 0\n",
        "11 covers 2 0 0\n",
    ] {
        assert!(!is_confirmed(&tight, redefined, "overlap 0 1", "-1 -2"), "{redefined}");
    }
}

#[test]
fn forged_turns_and_orders_are_rejected() {
    let mut instance = Instance::new([4, 5], vec![Item::new([2, 3]).turning(), Item::new([3, 3])]);
    instance.before.push(crate::model::Before::new(0, 1, 1));
    // Variables 3 and 4 are the shapes of box 0, and 5 and 6 say that it is 3 long on each axis.
    for (reason, clause, is_true) in [
        ("turn 0", "3 4", true),
        ("turn 0", "-5 -6", true),
        ("turn 0", "3", false),
        ("turn 1", "3 4", false),
        ("order 1", "-2", true),
        ("order 1", "-6", true),
        ("order 1", "2", false),
        ("order 1", "6", false),
        ("order 0", "-1", false),
        ("stable_set 1 0 1", "2 -6", true),
        ("stable_set 1 0 1", "2", false),
    ] {
        assert_eq!(is_confirmed(&instance, "", reason, clause), is_true, "{reason}: {clause}");
    }
}

#[test]
fn the_least_number_of_bins_is_certified_and_no_more_are() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    let mut certified = 0;
    let mut padded = 0;
    for (task, _) in undecided_tasks().iter().step_by(5) {
        let instance = instance_of(
            &task.subset(&Vec::from_iter((0..task.len()).chain(0..task.len() / 2 + 1))),
        );
        let is_optimal =
            certify(&Solver::new(), &instance, Problem::Bin, folder) == Status::Optimal;
        assert_eq!(
            check(&instance, folder).unwrap().starts_with("the least number of bins"),
            is_optimal
        );
        certified += usize::from(is_optimal);
        // The same argument, beside a packing that gives a box of a shared bin one of its own.
        let mut packing: Outcome =
            serde_json::from_slice(&fs::read(folder.join(PACKING)).unwrap()).unwrap();
        let bins = Vec::from_iter(packing.placements.iter().map(|at| at.bin));
        let shares = |place: &usize| bins.iter().filter(|&&bin| bin == bins[*place]).count() > 1;
        let Some(moved) = (0..bins.len()).find(shares).filter(|_| is_optimal) else { continue };
        packing.placements[moved].bin = bins.iter().max().unwrap().map(|last| last + 1);
        packing.objective = packing.objective.map(|bins| bins.plus(&1.into()));
        packing.bound = packing.objective.clone();
        fs::write(folder.join(PACKING), serde_json::to_string(&packing).unwrap()).unwrap();
        let fault = check(&instance, folder).unwrap_err().to_string();
        assert!(fault.contains("container(s) are needed") || fault.contains("no lemma rules out"));
        padded += 1;
    }
    assert!(certified > 80 && padded > 80, "{certified} {padded}");
}

#[test]
fn forged_bounds_and_derivations_are_rejected() {
    let folder = tempfile::tempdir().unwrap();
    let forged = |refutation: &str| {
        let text = format!(
            r#"{{"format_version":1,"problem":"opp","claim":"infeasible","refutation":{refutation}}}"#
        );
        fs::write(folder.path().join(CERTIFICATE), text).unwrap();
        check(&misfit(), folder.path())
    };
    let volume = |boxes: &str, scale: &str| {
        forged(&format!(
            r#"{{"volume":{{"boxes":[{boxes}],"units":[1,1],"scales":["{scale}","{scale}"]}}}}"#
        ))
    };
    assert!(volume("0,1,1,1,1", "multiples 2").is_ok());
    assert!(
        volume("0,1,1,1,1", "identity").is_err()
            && volume("0,1,1,1,1", "threshold 4").is_err()
            && volume("0,0,0", "identity").is_err()
    );
    assert!(forged(r#"{"oversized":{"item":0}}"#).is_err());
    let tabled = |container: u8| {
        let table = format!(r#"{{"container":{container},"boxes":[1,1,1,1,1]}}"#);
        forged(&format!(
            r#"{{"volume":{{"boxes":[0,1,1,1,1],"units":[1,1],"tables":[{table},{table}],"scales":["identity","identity"]}}}}"#
        ))
    };
    assert!(
        tabled(2).is_ok()
            && tabled(3).is_err()
            && tabled(1).unwrap_err().to_string().contains("not by its table")
    );
    let clique = |boxes: &str| {
        forged(&format!(r#"{{"clique":{{"boxes":[{boxes}],"units":[1,1],"axis":0}}}}"#))
    };
    assert!(clique("0,1,1,1,1").is_ok() && clique("0,1,1,1").is_err());
    assert!(forged(r#"{"clash":{"boxes":[0,1],"units":[1,1]}}"#).is_err());
    // True reasons for a satisfiable formula, and a bare claim of the empty clause.
    for (name, text) in
        [(FORMULA, "p cnf 2 1\n-1 -2 0\n"), (REASONS, "overlap 0 1\n"), ("refutation.drat", "0\n")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    assert!(
        forged(r#"{"clauses":{"boxes":[0,1],"units":[1,1]}}"#)
            .unwrap_err()
            .to_string()
            .contains("refutation.drat, line 1")
    );
}

#[test]
fn any_missing_emptied_or_cut_file_fails_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    certify(&Solver::new().engine("sat").set("bars", "false"), &misfit(), Problem::Strip, folder);
    let files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 5 + usize::from(cfg!(feature = "cadical")));
    for path in files {
        let whole = fs::read(&path).unwrap();
        for kept in
            [None, Some(0), Some(whole.len() / 2), Some(whole.len() - 2), Some(whole.len() - 1)]
        {
            kept.map_or_else(|| fs::remove_file(&path), |kept| fs::write(&path, &whole[..kept]))
                .unwrap();
            let fault = check(&misfit(), folder).unwrap_err();
            assert!(
                fault.is_failed_check() && fault.to_string().contains(path.to_str().unwrap()),
                "{fault}"
            );
        }
        fs::write(&path, whole).unwrap();
    }
}

#[test]
fn a_step_of_lrat_must_follow_from_its_hints() {
    let folder = tempfile::tempdir().unwrap();
    let instance = Instance::new([3, 3], vec![Item::new([2, 2]).times(2)]);
    let refutation = r#"{"clauses":{"boxes":[0,0],"units":[1,1],"lrat":true}}"#;
    let certificate = format!(
        r#"{{"format_version":3,"problem":"opp","claim":"infeasible","refutation":{refutation}}}"#
    );
    let with = |lrat: &str, drat: &str| {
        let given = [
            (FORMULA, "p cnf 2 3\n-1 -2 0\n1 0\n2 0\n"),
            (REASONS, "overlap 0 1\nstable_set 0 0 1\nstable_set 1 0 1\n"),
        ];
        for (name, text) in
            [(CERTIFICATE, &*certificate), (LRAT, lrat), (DRAT, drat)].into_iter().chain(given)
        {
            fs::write(folder.path().join(name), text).unwrap();
        }
        check(&instance, folder.path()).map_err(|fault| fault.to_string())
    };
    assert!(with("4 -2 0 2 1 0\n4 d 1 0\n5 0 3 4 0\n", "-2 0\nd -1 -2 0\n0\n").is_ok());
    for (lrat, drat, fault) in [
        ("4 0 2 1 0\n", "0\n", "line 1: the clause does not follow"),
        ("4 0 1 2 3 0\n", "0\n", "line 1: the clause does not follow"),
        ("4 0 4 0\n", "0\n", "earlier clauses"),
        ("4 0 2 3 -1 0\n", "0\n", "earlier clauses"),
        ("5 0 2 3 1 0\n", "0\n", "must have the number 4"),
        ("4 -2 0 2 1 0\n", "-2 0\n", "does not end with the empty clause"),
        ("4 0 2 3 1 0\n", "1 0\n0\n", "these are not the steps"),
    ] {
        assert!(with(lrat, drat).unwrap_err().contains(fault), "{lrat}");
    }
}

#[test]
fn every_tree_passes_whatever_the_sides_and_options() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = Random::new(5);
    let mut trees = String::new();
    for case in 0..900 {
        let task = random_task(&mut random, 2, (8, 14), 10);
        let factor = [1, 30, 3_000][case % 3];
        // All boxes together grow by less than a unit, which changes no set that fits along an axis.
        let side = |side: &u128, extra: usize| {
            Number::whole(side * factor + extra as u128 * u128::from(factor > 1))
        };
        let items = task
            .boxes()
            .enumerate()
            .map(|(index, size)| Item::new(size.iter().map(|own| side(own, index % 2))));
        let instance = Instance::new(
            task.container().iter().map(|wall| side(wall, task.len())),
            items.collect(),
        );
        let mut turning = instance.clone();
        turning.items.iter_mut().step_by(3).for_each(|item| *item = item.clone().turning());
        for (engine, instance) in [("ranges", &instance), ("scan", &instance), ("scan", &turning)] {
            let solver = Solver::new().engine(engine).set("axis", ["x", "y"][case % 2]);
            let solver = solver
                .set(["symmetry", "waste"][case % 2], if case % 5 == 0 { "false" } else { "true" });
            let status = certify(&solver, instance, Problem::Opp, folder.path());
            assert_eq!(status, Solver::new().solve(instance).unwrap().status);
            assert_eq!(
                check(instance, folder.path()).err().map(|fault| fault.to_string()),
                None,
                "{instance:?}"
            );
            let certificate = fs::read_to_string(folder.path().join(CERTIFICATE)).unwrap();
            trees += certificate.split_once(r#""tree":"#).unwrap_or_default().1;
        }
    }
    for word in [" X", " x", " . ", " > ", " = "] {
        assert!(trees.contains(word), "{word}");
    }
}

/// The columns of these boxes fit, and so a tree has to look at the second axis.
#[test]
fn boxes_that_fail_only_at_stacking_have_trees() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = Random::new(2);
    let mut stacked = 0;
    let schedules = (0..4_000).map(|_| full_schedule(&mut random));
    for instance in schedules
        .filter(|instance| Solver::new().solve(instance).unwrap().status == Status::Infeasible)
    {
        for engine in ["ranges", "scan"] {
            certify(
                &Solver::new().engine(engine).set("axis", "x"),
                &instance,
                Problem::Opp,
                folder.path(),
            );
            assert_eq!(check(&instance, folder.path()).unwrap(), "the boxes do not fit");
        }
        assert!(fs::read_to_string(folder.path().join(CERTIFICATE)).unwrap().contains(" y "));
        stacked += 1;
    }
    assert!(stacked > 1, "{stacked}");
}

/// Boxes whose heights fill every column of a container exactly.
fn full_schedule(random: &mut Random) -> Instance {
    let mut free = [7; 9];
    let mut items = Vec::new();
    for x in 0..free.len() {
        while free[x] > 0 {
            let width = (2 + random.below(4)).min(free.len() - x);
            let height = random.between(1, 4).min(free[x]);
            free[x..x + width].iter_mut().for_each(|free| *free -= height);
            items.push(Item::new([width as u64, height]));
        }
    }
    Instance::new([9, 7], items)
}

#[test]
fn a_forged_scan_is_rejected() {
    let folder = tempfile::tempdir().unwrap();
    let with = |instance: &Instance, tree: &str| {
        let scan = serde_json::json!({"boxes": Vec::from_iter(0..instance.items.len()), "units": [1, 1], "transposed": false, "tree": tree});
        let certificate = serde_json::json!({"format_version": 3, "problem": "opp", "claim": "infeasible", "refutation": {"scan": scan}});
        fs::write(folder.path().join(CERTIFICATE), certificate.to_string()).unwrap();
        check(instance, folder.path()).unwrap_err().to_string()
    };
    // Each tree follows a packing for a while, and then calls it refuted.
    let mut paths = 0;
    for (task, _) in undecided_tasks().iter().filter(|(task, fits)| *fits && task.dimension() == 2)
    {
        let sides = |size: &[u128]| Vec::from_iter(size.iter().map(|&side| Number::whole(side)));
        let instance = Instance::new(
            sides(task.container()),
            task.boxes().map(|size| Item::new(sides(size))).collect(),
        );
        let run = Solver::new().engine("scan").set("axis", "x").run().unwrap();
        let packing =
            crate::engine("scan").unwrap().decide(task, &run).unwrap().into_packing(task).unwrap();
        let mut path = Vec::new();
        for leaf in [".", "=", "y"] {
            assert!(with(&instance, leaf).contains("node 1 of the tree"));
        }
        for at in packing.boxes.iter().filter(|at| at.corner()[0] == 0) {
            path.push(format!(
                "{}:{}",
                task.boxes().position(|size| size == at.size()).unwrap(),
                at.size()[0]
            ));
            for leaf in [".", "=", "y"] {
                let fault = with(&instance, &format!("{} {leaf}", path.join(" ")));
                assert!(
                    fault.contains(&format!(
                        "node {} of the tree, `{leaf}`, is a leaf",
                        path.len() + 1
                    )),
                    "{fault}"
                );
                paths += 1;
            }
        }
    }
    assert!(paths > 300, "{paths}");
    let row = Instance::new([4, 2], vec![Item::new([2, 2]); 2]);
    for (tree, fault) in [
        ("0:2 > 0:2 y . .", "node 4"),
        ("0:2 > 0:2 . . .", "node 4"),
        ("0:2 > . .", "node 3"),
        ("0:2 > = .", "node 3"),
        (">", "moves on too early"),
        ("1:2 . .", "is no box that can start here"),
        ("0:3 . .", "is no box that can start here"),
        ("0:2", "ends before its last leaf"),
    ] {
        assert!(with(&row, tree).contains(fault), "{tree}");
    }
}

#[test]
fn a_forged_tree_of_ranges_is_rejected() {
    let folder = tempfile::tempdir().unwrap();
    let with = |side: u64, tree: &str| {
        let ranges =
            format!(r#"{{"boxes":[0,0,0],"units":[1,1],"transposed":false,"tree":"{tree}"}}"#);
        let text = format!(
            r#"{{"format_version":3,"problem":"opp","claim":"infeasible","refutation":{{"ranges":{ranges}}}}}"#
        );
        fs::write(folder.path().join(CERTIFICATE), text).unwrap();
        check(&Instance::new([side, 5], vec![Item::new([3, 3]).times(3)]), folder.path())
            .map_err(|fault| fault.to_string())
    };
    assert!(with(8, "x1:2:4 . . .").is_ok() && with(8, "X3").is_ok());
    for (side, tree, fault) in [
        (9, "x1:2:4 . . .", "node 3 of the tree, `.`, is a leaf that no rule refutes"),
        (9, "x1:4:2 . . .", "node 2"),
        (9, "X3", "no rule refutes"),
        (8, "x1:2:4 . .", "ends before its last leaf"),
        (8, "X3 .", "comes after its end"),
        (8, "x3:2 . .", "names no box"),
        (8, "x1:-1 . .", "is no node"),
        (8, "é", "is no node"),
    ] {
        assert!(with(side, tree).unwrap_err().contains(fault), "{tree}");
    }
}
