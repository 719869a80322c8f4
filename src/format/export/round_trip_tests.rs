//! WCNF and MiniZinc, there and back, against brute force with every constraint that they take.

use std::process::Command;

use super::tests::solved;
use super::{Exporter, Language};
use crate::model::{Before, Instance, Item, Number, Placement, Problem, Rotate, Status, verify};
use crate::search::solver::Solver;
use crate::support::random::Random;

const PROBLEMS: [Problem; 4] = [Problem::Knapsack, Problem::Strip, Problem::Bin, Problem::Opp];

/// An instance of up to four boxes with whole sides. Each constraint comes in about a third of the instances.
fn random_instance(problem: Problem, random: &mut Random) -> Instance {
    let dimension = [1, 2, 2, 2, 3][random.below(5)];
    let longest = [0, 6, 4, 2][dimension];
    let walls = Vec::from_iter((0..dimension).map(|_| random.between(2, longest)));
    let mut instance = Instance::new(walls.clone(), Vec::new());
    while instance.boxes() < 3 {
        let is_flat = random.chance(0.06);
        let side = |&wall: &u64| random.between(u64::from(!is_flat), wall.min(3));
        let mut item =
            Item::new(Vec::from_iter(walls.iter().map(side))).times(random.between(1, 2));
        item.value = random.chance(0.7).then(|| random.between(0, 6).into());
        item.min_count = if random.chance(0.25) { random.between(1, item.count) } else { 0 };
        item.weight = random.between(0, 2).into();
        if random.chance(0.25) {
            let reversed = Rotate::Orders(vec![(0..dimension).rev().collect()]);
            item.rotate = Some(if random.chance(0.8) { Rotate::Freely(true) } else { reversed });
        }
        if problem != Problem::Bin && random.chance(0.15) {
            item.at = walls
                .iter()
                .map(|_| random.chance(0.5).then(|| random.between(0, 1).into()))
                .collect();
        }
        instance.items.push(item);
    }
    while problem != Problem::Bin && random.chance(0.3) {
        let [first, then] = [(); 2].map(|()| random.below(instance.items.len()));
        instance.before.push(Before::new(first, then, random.below(dimension)));
    }
    instance.gap = u64::from(random.chance(0.25)).into();
    instance.capacity = random.chance(0.15).then(|| random.between(2, 8).into());
    instance
}

/// Tries every whole position of every copy, and lets the verifier judge each packing without overlaps.
struct BruteForce<'a> {
    instance: &'a Instance,
    problem: Problem,
    walls: Vec<u64>,
    /// The item of each copy.
    copies: Vec<usize>,
    placed: Vec<Placement>,
    /// The best objective, once there is a packing.
    best: Option<Option<Number>>,
}

fn whole(number: &Number) -> u64 {
    number.to_count().unwrap()
}

impl BruteForce<'_> {
    fn answer(instance: &Instance, problem: Problem) -> (Status, Option<Number>) {
        let items = instance.items.iter().enumerate();
        let copies = items.flat_map(|(index, item)| vec![index; item.count as usize]).collect();
        let mut walls = Vec::from_iter(instance.container.iter().flatten().map(whole));
        if problem == Problem::Strip {
            let row = |item: &Item| item.count * (whole(item.size.iter().max().unwrap()) + 1);
            walls[instance.last_axis()] = 1 + instance.items.iter().map(row).sum::<u64>();
        }
        let mut search =
            BruteForce { instance, problem, walls, copies, placed: Vec::new(), best: None };
        search.place(0);
        match search.best {
            Some(None) => (Status::Feasible, None),
            Some(objective) => (Status::Optimal, objective),
            None => (Status::Infeasible, None),
        }
    }

    fn place(&mut self, copy: usize) {
        let Some(&item) = self.copies.get(copy) else { return self.judge() };
        let shapes = self.instance.items[item].fitting_shapes(&[]).unwrap();
        let bins = self.placed.iter().filter_map(|at| at.bin).max().map_or(1, |last| last + 2);
        for (shape, bin) in
            (0..shapes.len()).flat_map(|shape| (0..bins).map(move |bin| (shape, bin)))
        {
            let size = Vec::from_iter(shapes.get(shape).cloned());
            for position in self.positions(&size) {
                let bin = (self.problem == Problem::Bin).then_some(bin);
                let at =
                    Placement { size: Some(size.clone()), bin, ..Placement::new(item, position) };
                if self.is_free(&at) {
                    self.placed.push(at);
                    self.place(copy + 1);
                    self.placed.pop();
                }
            }
        }
        if self.problem == Problem::Knapsack {
            self.place(copy + 1);
        }
    }

    fn positions(&self, size: &[Number]) -> Vec<Vec<Number>> {
        size.iter().zip(&self.walls).fold(vec![Vec::new()], |corners, (side, wall)| {
            let starts = 0..(wall + 1).saturating_sub(whole(side));
            let longer = |start: u64| {
                corners.iter().map(move |corner| [&corner[..], &[start.into()]].concat())
            };
            starts.flat_map(longer).collect()
        })
    }

    /// Whether a box meets no other, and could still be part of a better packing.
    fn is_free(&self, at: &Placement) -> bool {
        let end = |at: &Placement, axis: usize| {
            whole(&at.position[axis]) + whole(&at.sides(self.instance)[axis])
        };
        let is_apart = |other: &Placement| {
            let precedes =
                |a: &Placement, b: &Placement, axis| end(a, axis) <= whole(&b.position[axis]);
            other.bin != at.bin
                || [at, other].iter().any(|placed| self.instance.is_void(placed.item))
                || (0..self.walls.len())
                    .any(|axis| precedes(at, other, axis) || precedes(other, at, axis))
        };
        let is_of_use = match (self.problem, &self.best) {
            (Problem::Opp, Some(_)) => false,
            (Problem::Strip, Some(Some(height))) => end(at, self.walls.len() - 1) < whole(height),
            (Problem::Bin, Some(Some(bins))) => at.bin.unwrap() as u64 + 1 < whole(bins),
            _ => true,
        };
        let item = &self.instance.items[at.item];
        let is_in_place = (0..self.walls.len())
            .all(|axis| item.start(axis).is_none_or(|start| *start == at.position[axis]));
        is_of_use && is_in_place && self.placed.iter().all(is_apart)
    }

    fn judge(&mut self) {
        let Ok(objective) = verify(self.instance, self.problem, &self.placed) else { return };
        let is_better = |best: &Option<Number>| {
            objective
                .as_ref()
                .zip(best.as_ref())
                .is_some_and(|(new, old)| self.problem.prefers(new, old))
        };
        if self.best.as_ref().is_none_or(is_better) {
            self.best = Some(objective);
        }
    }
}

/// Returns the number of round trips that were not refused.
fn round_trips(
    language: Language,
    cases: usize,
    solve: impl Fn(&super::Export) -> String,
) -> usize {
    let mut random = Random::new(language as u64);
    let mut made = 0;
    for case in 0..cases {
        let problem = PROBLEMS[case % PROBLEMS.len()];
        let instance = random_instance(problem, &mut random);
        let names = ["order", "log", "order", "class", "order", "cells", "cliques"];
        let encoding =
            if problem == Problem::Knapsack { "order" } else { names[case % names.len()] };
        let settings = Vec::from_iter(
            (language == Language::Wcnf).then(|| ("encoding".into(), encoding.into())),
        );
        let exporter = Exporter::new(&Solver::new(), language, &settings).unwrap();
        let export = match exporter.export(&instance, problem) {
            Err(refusal) if !refusal.is_failed_check() => continue,
            export => export.unwrap(),
        };
        let about = format!("{problem} {settings:?} {}", serde_json::to_string(&instance).unwrap());
        let outcome = export.decode(&solve(&export)).expect(&about);
        assert_eq!(
            (outcome.status, outcome.objective),
            BruteForce::answer(&instance, problem),
            "{about}"
        );
        made += 1;
    }
    made
}

/// `PACKCLASS_CASES` asks for a longer run.
fn cases(usual: usize) -> usize {
    std::env::var("PACKCLASS_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

#[test]
fn wcnf_gives_the_answers_of_brute_force() {
    let made = round_trips(Language::Wcnf, cases(400), solved);
    assert!(made > 250, "{made}");
}

#[test]
#[ignore = "needs minizinc"]
fn minizinc_gives_the_answers_of_brute_force() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("model.mzn");
    let made = round_trips(Language::Minizinc, cases(100), |export| {
        std::fs::write(&model, export.text()).unwrap();
        let output = Command::new("minizinc").args(["--solver", "gecode"]).arg(&model).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    });
    assert!(made > 70, "{made}");
}
