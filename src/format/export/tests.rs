//! Formulas are solved here by our own back end. `tests/cli/outside.rs` has the real solvers.

use super::*;
use crate::classes::backend::{self, Cnf};
use crate::model::Options;
use crate::model::oracle::{constrained_tasks, instance_of, undecided_tasks};
use crate::search::solver::Solver;
use crate::support::budget::Budget;
use crate::support::random::Random;
use crate::{
    Cuts, Literal, PartialClass, Separator, Task, X, at_least, before, overlap, starts_from,
};

fn export<'a>(
    solver: &Solver,
    settings: &[(&str, &str)],
    instance: &'a Instance,
    problem: Problem,
) -> Result<Export<'a>> {
    let settings =
        Vec::from_iter(settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())));
    Exporter::new(solver, Language::with_problem(None, Some(problem), instance).0, &settings)?
        .export(instance, problem)
}

/// What a solver would print. It tries every choice of soft clauses that is cheaper than the best so far.
pub(super) fn solved(export: &Export) -> String {
    let mut hard = Cnf { variables: export.size().unwrap().0, clauses: Vec::new() };
    let mut soft = Vec::new();
    let is_weighted = export.exporter.language == Language::Wcnf;
    for line in export.text().lines().filter(|line| !line.starts_with(['c', 'p'])) {
        let numbers = Vec::from_iter(line.split(' ').filter_map(|word| word.parse::<i32>().ok()));
        match is_weighted && !line.starts_with('h') {
            true => soft.push((numbers[0], numbers[1])),
            false => hard.clauses.push(numbers[..numbers.len() - 1].to_vec()),
        }
    }
    let mut solver = backend::open(backend::BACKENDS[0], 0, &Budget::unlimited(), None);
    solver.new_variables(hard.variables);
    hard.clauses.iter().for_each(|clause| solver.add(clause));
    let mut best: Option<(i32, Vec<bool>)> = None;
    while let Some(model) = solver.solve().unwrap() {
        let broken = Vec::from_iter(soft.iter().filter(|&&(_, lit)| !model[lit as usize]));
        solver.add(&Vec::from_iter(broken.iter().map(|&&(_, lit)| lit)));
        best = best
            .into_iter()
            .chain([(broken.iter().map(|&&(weight, _)| weight).sum(), model)])
            .min();
    }
    let Some((_, model)) = best else { return "s UNSATISFIABLE".into() };
    let literals = String::from_iter(
        (1..model.len())
            .map(|variable| format!(" {}{variable}", if model[variable] { "" } else { "-" })),
    );
    format!("s {}\nv{literals} 0", if is_weighted { "OPTIMUM FOUND" } else { "SATISFIABLE" })
}

#[test]
fn every_formula_gives_the_answer_of_our_own_search() {
    let template = Solver::new();
    let mut solved_count = 0;
    let tasks = undecided_tasks().iter().step_by(9).chain(constrained_tasks().iter().step_by(7));
    for (case, (task, _)) in tasks.enumerate() {
        let instance = instance_of(task);
        for problem in [Problem::Opp, Problem::Strip, Problem::Bin, Problem::Knapsack] {
            let Ok(expected) = Solver::new().problem(problem).solve(&instance) else { continue };
            let other = &template.registry.encoders[1 + case % 4];
            for name in ["order", other.name()] {
                let export = match export(&template, &[("encoding", name)], &instance, problem) {
                    Err(refusal)
                        if name != "order" && refusal.to_string().contains("encoding=order") =>
                    {
                        continue;
                    }
                    export => export.unwrap(),
                };
                let outcome = export.decode(&solved(&export)).unwrap();
                assert_eq!(
                    (outcome.status, &outcome.objective),
                    (expected.status, &expected.objective),
                    "{name} {problem} {task:?}"
                );
                solved_count += 1;
            }
        }
    }
    assert!(solved_count > 200, "{solved_count}");
}

#[derive(Clone)]
struct UpFront(Vec<Literal>);

impl Separator for UpFront {
    fn name(&self) -> &str {
        "up_front"
    }

    fn handles(&self) -> Features {
        Features::TURNS
    }

    fn start(&mut self, _: &Task, _: &Options, cuts: &mut Cuts) {
        let always = cuts.named_variable("always\ntrue");
        cuts.add([always]);
        self.0.iter().for_each(|&literal| cuts.add([!always, literal]));
    }
}

#[test]
fn a_familys_clauses_hold_of_the_decoded_packing() {
    let mut random = Random::new(2);
    let mut answers = [0; 2];
    for _ in 0..200 {
        let item = |_| crate::Item {
            rotate: Some(crate::Rotate::Freely(random.chance(0.5))),
            ..crate::Item::new([0; 2].map(|_| random.between(2, 3)))
        };
        let instance = Instance::new([6, 5], (0..3).map(item).collect());
        let literal = |_| {
            let axis = random.below(2);
            let a = random.below(3);
            let x = random.between(1, 3).into();
            let literal = [
                overlap(axis, a, (a + 1) % 3),
                before(axis, a, (a + 2) % 3),
                starts_from(axis, a, x),
                at_least(axis, a, 3),
            ][random.below(4)];
            if random.chance(0.6) { literal } else { !literal }
        };
        let solver = Solver::new().separator(UpFront((0..3).map(literal).collect()));
        let export = export(&solver, &[("up_front", "true")], &instance, Problem::Opp).unwrap();
        // Decoding holds the packing against the family.
        let ours = solver.solve(&instance).unwrap();
        let theirs = export.decode(&solved(&export)).unwrap();
        if ours
            .placements
            .iter()
            .flat_map(|at| &at.position)
            .all(|start| start.to_count().is_some())
        {
            assert_eq!(ours.status, theirs.status, "{instance:?}");
            answers[usize::from(ours.status == Status::Feasible)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}

#[derive(Clone)]
struct Lazy;

impl Separator for Lazy {
    fn name(&self) -> &str {
        "lazy"
    }

    fn separate(&mut self, _: &PartialClass, _: &mut Cuts) {}
}

#[test]
fn what_a_file_cannot_hold_is_refused_by_name() {
    let instance = Instance::new([4, 4], vec![crate::Item::new([2, 2]).times(3)]);
    let solver = Solver::new().separator(Lazy).separator(UpFront(vec![before(X, 0, 1)]));
    for (settings, problem, cause) in [
        (&[("lazy", "true")][..], Problem::Opp, "`lazy` adds clauses during the search"),
        (&[("encoding", "cliques"), ("p2", "lazy")], Problem::Opp, "`cliques` has lazy checks"),
        (&[("up_front", "true")], Problem::Bin, "the clauses of `up_front`"),
        (
            &[("up_front", "true"), ("encoding", "log")],
            Problem::Opp,
            "`log` has no variables for the starts",
        ),
        (&[("encoding", "cells")], Problem::Knapsack, "`cells` cannot leave boxes out"),
    ] {
        let refusal = export(&solver, settings, &instance, problem).err().unwrap().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
