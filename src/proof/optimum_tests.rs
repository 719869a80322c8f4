//! Certificates of optima. The optimisers' tests hold the answers against brute force, and call on this for each.

use std::cell::Cell;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::check::certificate::{CERTIFICATE, PACKING};
use super::check::check_certificate;
use super::lemmas::no_cheaper_bins;
use crate::model::{ContainerType, Instance, Item, Number, Problem, Status};
use crate::search::solver::Solver;
use crate::support::random::Random;

fn read(folder: &Path) -> Value {
    serde_json::from_slice(&fs::read(folder.join(CERTIFICATE)).unwrap()).unwrap()
}

fn verdict(instance: &Instance, folder: &Path, certificate: &Value) -> Result<String, String> {
    fs::write(folder.join(CERTIFICATE), certificate.to_string()).unwrap();
    check_certificate(instance, folder)
        .map(|certified| certified.to_string())
        .map_err(|fault| fault.to_string())
}

/// The instance with one change that keeps its packings valid, and may allow better ones.
fn loosened(instance: &Instance) -> Vec<Instance> {
    let mut all = Vec::new();
    let longer = |side: &mut Number| *side = side.plus(&side.divided(3));
    let mut with = |change: &dyn Fn(&mut Instance)| {
        all.push(instance.clone());
        all.last_mut().into_iter().for_each(change);
    };
    with(&|other| other.container.first_mut().into_iter().flatten().for_each(longer));
    with(&|other| other.containers.iter_mut().for_each(|bin| longer(&mut bin.size[0])));
    with(&|other| other.containers.iter_mut().for_each(|bin| bin.count = None));
    with(&|other| other.items.iter_mut().for_each(|item| *item = item.clone().turning()));
    with(&|other| {
        other.items.iter_mut().for_each(|item| (item.min_count, item.at) = (0, Vec::new()))
    });
    with(&|other| (other.capacity, other.guillotine, other.gap) = (None, false, Number::default()));
    with(&|other| other.before.clear());
    all.retain(|other| other != instance);
    all
}

/// The answer is certified, and its certificate passes for no looser instance that has a better one.
/// With no `optimum` there is no packing. Returns the number of false claims that were refused.
pub(crate) fn check_certified(
    instance: &Instance,
    problem: Problem,
    optimum: Option<&Number>,
) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let solver = Solver::new().problem(problem);
    let folder = &folder.path().join("proof");
    let mut refused = 0;
    let expected =
        (if optimum.is_some() { Status::Optimal } else { Status::Infeasible }, optimum.cloned());
    let outcome = solver.certify(instance, folder).unwrap();
    assert_eq!((outcome.status, outcome.objective), expected, "{:?} {instance:?}", outcome.reason);
    let mut certificates = vec![read(folder)];
    // Most small bin packings meet a bound, and so would never get lemmas.
    if problem == Problem::Bin && optimum.is_some_and(|cost| *cost > 1.into()) {
        let (lemmas, parts) =
            no_cheaper_bins(&solver.start().unwrap(), instance, optimum).ok().unwrap();
        let lemmas =
            json!({"format_version": 3, "problem": "bin", "claim": "optimal", "lemmas": lemmas});
        certificates.extend(parts.iter().all(Option::is_none).then_some(lemmas));
    }
    let is_better = |other: &Instance| {
        solver.solve(other).is_ok_and(|outcome| outcome.objective.as_ref() != optimum)
    };
    let better = Vec::from_iter(loosened(instance).into_iter().filter(is_better));
    for certificate in &certificates {
        assert_eq!(
            verdict(instance, folder, certificate).err(),
            None,
            "{instance:?} {certificate}"
        );
        let certified = check_certificate(instance, folder).unwrap();
        assert_eq!((certified.status, certified.objective), expected);
        for other in &better {
            // A larger container has another volume or cost, which is a fault of the packing alone.
            let fault =
                verdict(other, folder, certificate).expect_err(&format!("{other:?} {certificate}"));
            refused += usize::from(!fault.contains(PACKING));
        }
    }
    refused
}

/// Boxes of a third to a half of the container, whose packings no bound explains.
fn awkward(random: &mut Random, dimension: usize, boxes: usize) -> Instance {
    let mut item = |_| {
        let item = Item::new(Vec::from_iter((0..dimension).map(|_| random.between(3, 13))));
        Item { value: Some(random.between(1, 30).into()), ..item.times(random.between(1, 2)) }
    };
    Instance::new(vec![20; dimension], (0..boxes).map(&mut item).collect())
}

#[test]
fn larger_optima_are_certified_with_every_kind_of_lemma() {
    let mut random = Random::new(3);
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    let refused = Cell::new(0);
    let mut texts = String::new();
    for case in 0..30 {
        let mut instance = awkward(&mut random, 2 + usize::from(case % 10 == 9), 6);
        let problem = [Problem::Knapsack, Problem::Bin, Problem::Bin][case % 3];
        if case % 3 == 1 {
            let sized = |side| ContainerType::new(vec![side; instance.dimension()]);
            instance = Instance::with_containers([13, 16, 19].map(sized).into(), instance.items);
        }
        let optimum = Solver::new().problem(problem).certify(&instance, folder).unwrap().objective;
        texts += &read(folder).to_string();
        refused.update(|count| count + check_certified(&instance, problem, optimum.as_ref()));
    }
    assert!(refused.get() > 20, "{refused:?}");
    for part in ["weighings", "shortages", "ranges", "volume", " c1", " w1", " s0"] {
        assert!(texts.contains(part), "{part}");
    }
}

/// A certificate of the instance, and a way to check it with one value replaced.
fn forger(
    instance: Instance,
    problem: Problem,
) -> impl Fn(&[(&str, Value)]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    Solver::new().problem(problem).certify(&instance, folder.path()).unwrap();
    let honest = read(folder.path());
    move |changes| {
        let mut forged = honest.clone();
        changes.iter().for_each(|(key, value)| forged[key] = value.clone());
        verdict(&instance, folder.path(), &forged)
    }
}

/// The large box fits 5 by 5 beside three of the small ones, and no more.
fn misfit() -> Vec<Item> {
    vec![Item::new([3, 3]), Item::new([2, 2]).times(4)]
}

fn core(boxes: &[usize]) -> Value {
    let volume = json!({"boxes": boxes, "units": [1, 1], "scales": ["multiples 2", "multiples 2"]});
    json!({"bin_type": 0, "refutation": {"volume": volume}})
}

#[test]
fn each_leaf_of_a_knapsack_is_refused_where_it_is_false() {
    let forged = forger(Instance::new([5, 5], misfit()), Problem::Knapsack);
    let with = |scale: &str, core: Value, tree: &str| {
        forged(&[("lemmas", json!({"scales": [[[scale, scale]]], "cores": [core], "tree": tree}))])
    };
    let all = core(&[0, 1, 1, 1, 1]);
    let honest = "+ + + + + c0 w0 w0 w0 w0 w0";
    assert_eq!(with("identity", all.clone(), honest).unwrap(), "the greatest value is 21");
    assert!(with("multiples 2", all.clone(), "w0").is_ok());
    for (scale, core, tree, fault) in [
        (
            "identity",
            all.clone(),
            "w0",
            "node 1 of the tree, `w0`, is a leaf whose reason does not hold",
        ),
        ("identity", all.clone(), "+ + + + c0 w0 w0 w0 w0", "node 5 of the tree, `c0`"),
        ("identity", all.clone(), "+ + + + + c1 w0 w0 w0 w0 w0", "node 6"),
        ("identity", all.clone(), "+ + + + + s0 w0 w0 w0 w0 w0", "node 6"),
        ("identity", all.clone(), "+ + + + + + c0", "has no box to take"),
        ("identity", all.clone(), "+ + + + + c0 w0 w0 w0 w0", "ends before its last leaf"),
        ("multiples 2", all.clone(), "w0 w0", "comes after its end"),
        ("multiples 2", all.clone(), "w1", "is no node"),
        ("multiples 2", all.clone(), "w0:1", "does not hold"),
        ("multiples 3", all.clone(), "w0", "no valid scale"),
        ("identity", core(&[0, 1, 1, 1]), honest, "core 0: the argument shows only"),
        ("identity", json!({"bin_type": 0, "refutation": "weight"}), honest, "this is no core"),
    ] {
        assert!(with(scale, core, tree).unwrap_err().contains(fault), "{tree}: {fault}");
    }
}

#[test]
fn dual_cuts_and_shortages_are_refused_where_they_are_false() {
    let forged = forger(Instance::new([5, 5], misfit()), Problem::Bin);
    let with = |weighings: Value, shortages: Value| {
        let scales = json!([[["identity", "identity"], ["multiples 2", "multiples 2"]]]);
        forged(&[(
            "lemmas",
            json!({"scales": scales, "cores": [], "weighings": weighings, "shortages": shortages}),
        )])
    };
    let cut = |most: u8, tree: &str| json!([{"weights": [1, 1], "most": [most], "trees": [tree]}]);
    assert_eq!(with(cut(4, "w1"), json!([])).unwrap(), "the least number of bins is 2");
    assert!(with(cut(3, "w1"), json!([])).unwrap_err().contains("dual cut 0: node 1"));
    assert!(with(cut(4, "w0"), json!([])).unwrap_err().contains("dual cut 0: node 1"));
    assert!(
        with(cut(5, "w1"), json!([]))
            .unwrap_err()
            .contains("no lemma rules out the numbers of bins [1]")
    );
    let shortage = |bins: u8, boxes: [u8; 2], tree: &str| json!({"bins": [bins], "boxes": boxes, "first": usize::from(boxes[0] == 0), "trees": [tree]});
    let one_left = shortage(0, [0, 1], "");
    let by_weight = shortage(1, [1, 4], "w1:0");
    let honest = shortage(1, [1, 4], "+ + + s0 s0 s0 s0");
    assert!(
        with(json!([]), json!([one_left, honest])).is_ok()
            && with(cut(5, "w1"), json!([by_weight])).is_ok()
    );
    for (shortages, fault) in [
        (json!([honest]), "shortage 0: node 4"),
        (json!([one_left, shortage(1, [1, 4], "s0")]), "shortage 1: node 1"),
        (json!([one_left, shortage(2, [1, 4], "+ + + s0 s0 s0 s0")]), "shortage 1: node 4"),
        (json!([one_left, shortage(1, [1, 3], "+ + + s0 s0 s0 s0")]), "shortage 1: node 4"),
        (json!([shortage(1, [1, 3], "w1:0")]), "shortage 0: node 1"),
        (json!([shortage(0, [0, 0], "")]), "there are no such boxes"),
        (json!([shortage(1, [1, 5], "w1:0")]), "there are no such boxes"),
        (json!([one_left]), "no lemma rules out"),
    ] {
        assert!(with(cut(5, "w1"), shortages).unwrap_err().contains(fault), "{fault}");
    }
}

#[test]
fn every_smaller_container_must_be_covered() {
    let instance = Instance { container: vec![None, None], ..Instance::new([0, 0], misfit()) };
    let folder = tempfile::tempdir().unwrap();
    Solver::new().certify(&instance, folder.path()).unwrap();
    let honest = read(folder.path());
    assert_eq!(verdict(&instance, folder.path(), &honest).unwrap(), "the least volume is 28");
    let containers = honest["refuted_containers"].as_array().unwrap().len();
    assert!(containers > 2);
    for number in 0..containers {
        let mut fewer = honest.clone();
        let mut larger = honest.clone();
        fewer["refuted_containers"].as_array_mut().unwrap().remove(number);
        larger["refuted_containers"][number]["size"] = json!([9, 9]);
        assert!(verdict(&instance, folder.path(), &fewer).unwrap_err().contains("is not refuted"));
        assert!(
            verdict(&instance, folder.path(), &larger)
                .unwrap_err()
                .contains(&format!("container {number}"))
        );
    }
}
