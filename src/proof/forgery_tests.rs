//! Changes the numbers of true certificates, and offers them for instances whose claim is false.

use std::fs;
use std::path::{Path, PathBuf};

use super::check::certificate::{CERTIFICATE, DRAT, FORMULA, PACKING, REASONS, VARIABLES};
use super::check::check_certificate;
use crate::model::oracle::{instance_of, place, undecided_tasks};
use crate::model::{ContainerType, Instance, Item, Problem, Status};
use crate::search::solver::Solver;
use crate::support::random::Random;

/// The borders of the whole-number types, and units that make sides reach them.
fn extremes() -> Vec<String> {
    let powers = [7, 8, 16, 28, 31, 32, 53, 62, 63, 64, 100, 120, 127].map(|bits| 1u128 << bits);
    let large = powers.into_iter().flat_map(|power| [power - 1, power, power + 1]);
    let fine =
        [1, 2, 3, 4, 5, 8, 9, 10, 18, 19, 20, 30, 38, 39, 100].map(|digits| format!("1e-{digits}"));
    let odd = ["0", "-1", "0.5", "1e39", "340282366920938463463374607431768211456"];
    let numbers = large.chain([u128::MAX]).map(|number| number.to_string());
    numbers.chain(fine).chain(odd.map(String::from)).collect()
}

/// Changes one number, or all that are equal to it from there on, as the units of all axes often are.
fn mutated(text: &str, extremes: &[String], random: &mut Random) -> String {
    let characters = Vec::from_iter(text.chars());
    let runs = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let mut parts = Vec::from_iter(runs.map(String::from_iter));
    let is_number = |&place: &usize| parts[place].starts_with(|c: char| c.is_ascii_digit());
    let numbers = Vec::from_iter((0..parts.len()).filter(is_number));
    if numbers.is_empty() {
        return text.into();
    }
    let place = numbers[random.below(numbers.len())];
    let old = parts[place].clone();
    let value: u128 = old.parse().unwrap_or(1);
    let new = match random.below(6) {
        0 => value.saturating_add(1).to_string(),
        1 => value.saturating_sub(1).to_string(),
        2 => value.saturating_mul(1 << random.below(70)).to_string(),
        _ => extremes[random.below(extremes.len())].clone(),
    };
    let most = if random.chance(0.3) { 4 } else { 1 };
    let equal = parts[place..].iter_mut().filter(|part| **part == old);
    equal.take(most).for_each(|part| part.clone_from(&new));
    parts.concat()
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files = Vec::from_iter(paths.flat_map(|path| match path.is_dir() {
        true => files_in(&path),
        false => vec![path],
    }));
    files.sort();
    files
}

/// Offers changed copies of the certificate for `looser`, where the best objective is another. Returns how many
/// of them still pass for `own`, and so have reached the end of the check.
fn offer_forgeries(
    own: &Instance,
    looser: &Instance,
    solver: &Solver,
    random: &mut Random,
) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("proof");
    solver.certify(own, folder).unwrap();
    let claim = check_certificate(own, folder).unwrap();
    let truth = solver.solve(looser).unwrap();
    assert_ne!((claim.status, &claim.objective), (truth.status, &truth.objective));
    let mut files = files_in(folder);
    files.retain(|file| !file.ends_with(PACKING));
    let extremes = extremes();
    let mut passed = 0;
    for _ in 0..120 {
        let file = match random.chance(0.5) {
            true => &folder.join(CERTIFICATE),
            false => &files[random.below(files.len())],
        };
        let honest = fs::read_to_string(file).unwrap();
        let changes = 0..random.between(1, 3);
        let forged = changes.fold(honest.clone(), |text, _| mutated(&text, &extremes, random));
        fs::write(file, &forged).unwrap();
        assert!(check_certificate(looser, folder).is_err(), "{looser:?} {file:?} {forged}");
        passed += usize::from(check_certificate(own, folder).is_ok());
        fs::write(file, honest).unwrap();
    }
    passed
}

#[test]
fn no_change_makes_a_refutation_pass_for_boxes_that_fit() {
    let sat = Solver::new().engine("sat");
    let solvers = [
        Solver::new(),
        sat.clone(),
        sat.set("fill", "true").set("bars", "false").set("partial", "false"),
        Solver::new().engine("ranges"),
        Solver::new().engine("scan"),
    ];
    let mut random = Random::new(1);
    let mut passed = 0;
    let misfits = undecided_tasks().iter().filter(|(task, fits)| !fits && task.dimension() == 2);
    let pairs = misfits.map(|(task, _)| (task, task.with_side(1, task.container()[1] + 1)));
    for (case, (task, roomier)) in
        pairs.filter(|(_, roomier)| place(roomier).is_some()).take(30).enumerate()
    {
        let solver = &solvers[case % solvers.len()];
        passed += offer_forgeries(&instance_of(task), &instance_of(&roomier), solver, &mut random);
    }
    assert!(passed > 50, "{passed}");
}

/// Turns allow a better packing in the same containers, so the certificate's own stays valid.
#[test]
fn no_change_makes_an_optimum_pass_that_can_be_beaten() {
    let mut random = Random::new(2);
    let mut passed = 0;
    for case in 0..20 {
        let problem = [Problem::Strip, Problem::Knapsack, Problem::Bin, Problem::Enclose][case % 4];
        let solver = Solver::new().problem(problem);
        let (own, turning) = loop {
            let item = |_| Item::new([0; 2].map(|_| random.between(3, 13)));
            let mut own = Instance::new([17, 17], (0..6).map(item).collect());
            if problem == Problem::Enclose {
                own.container = vec![None, None];
            } else if case % 8 == 2 {
                let types = [[17, 13], [13, 11]].map(ContainerType::new);
                own = Instance::with_containers(types.into(), own.items);
            }
            let items = own.items.iter().cloned().map(Item::turning).collect();
            let turning = Instance { items, ..own.clone() };
            if solver.solve(&own).unwrap().objective != solver.solve(&turning).unwrap().objective {
                break (own, turning);
            }
        };
        passed += offer_forgeries(&own, &turning, &solver, &mut random);
    }
    assert!(passed > 50, "{passed}");
}

/// A formula with the empty clause is refuted at once, so its one reason is the whole proof.
#[test]
fn no_reason_gives_the_empty_clause_for_boxes_that_fit_in_any_unit() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name, text: &str| fs::write(folder.path().join(name), text).unwrap();
    put(FORMULA, "p cnf 1 1\n0\n");
    put(DRAT, "0\n");
    put(VARIABLES, "");
    let reasons = "fill 0 0,fill 1 1,starts,bars 0 1,bars 0 4294967295,order 0,turn 0,stable_set 0 0,\
                   cross_section 0 0,slab 0 0";
    for dimension in [2, 3, 5, 9] {
        let instance = Instance::new(vec![2; dimension], vec![Item::new(vec![1; dimension])]);
        for unit in extremes().iter().filter(|unit| unit.starts_with("1e-")) {
            let units = vec![unit.as_str(); dimension].join(",");
            let refutation = format!(r#"{{"clauses":{{"boxes":[0],"units":[{units}]}}}}"#);
            put(CERTIFICATE, &infeasible("opp", &format!(r#""refutation":{refutation}"#)));
            for reason in reasons.split(',') {
                put(REASONS, &format!("{reason}\n"));
                assert!(check_certificate(&instance, folder.path()).is_err(), "{reason} {units}");
            }
        }
    }
}

fn infeasible(problem: &str, evidence: &str) -> String {
    format!(r#"{{"format_version":4,"problem":"{problem}","claim":"infeasible",{evidence}}}"#)
}

#[test]
fn bins_do_not_run_out_where_the_boxes_are_past_counting() {
    let folder = tempfile::tempdir().unwrap();
    let lemmas = r#""lemmas":{"scales":[[["threshold 4"]]],"cores":[],
        "weighings":[{"weights":[1,1],"most":[1],"trees":["w0"]}]}"#;
    fs::write(folder.path().join(CERTIFICATE), infeasible("bin", lemmas)).unwrap();
    let items = |count| vec![Item::new([7]).times(count), Item::new([8]).times(count)];
    let mut one_bin = ContainerType::new([10]);
    one_bin.count = Some(1);
    let short = check_certificate(&Instance::with_containers(vec![one_bin], items(1)), &folder);
    assert_eq!(short.unwrap().status, Status::Infeasible);
    assert!(check_certificate(&Instance::new([10], items(u64::MAX)), &folder).is_err());
}
