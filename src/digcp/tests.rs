//! The engines against brute force, and the reduction against a truth table.

use super::campaign::{judge, shrink, small_formulas, threshold_formula, truth_table};
use super::*;
use crate::classes::backend::{BACKENDS, Cnf};
use crate::support::graph::{self, Bits, all_graphs, lekkerkerker_boland};
use crate::support::random::Random;
use crate::{Solver, Status};

fn solvers() -> Vec<Solver> {
    let sat = BACKENDS.iter().map(|backend| Solver::new().engine("sat").set("backend", backend));
    sat.chain([Solver::new().engine("bnb")]).collect()
}

#[test]
fn engines_agree_with_brute_force_on_arbitrary_graphs() {
    let mask =
        |graph: &[Bits<1>]| graph::edges(graph).fold(0u64, |mask, (u, v)| mask | 1 << (6 * u + v));
    let interval: Vec<u64> = all_graphs(6)
        .filter(|graph| lekkerkerker_boland(graph).is_ok())
        .map(|graph| mask(&graph))
        .collect();
    let mut random = Random::new(6);
    let mut answers = [0; 2];
    for case in 0..300 {
        let axes = [2, 2, 2, 1, 3][case % 5];
        let mut edges = vec![Vec::new(); axes];
        for (u, v) in (0..6).flat_map(|v| (0..v).map(move |u| (u, v))) {
            let absent = random.below(axes);
            for (axis, edges) in edges.iter_mut().enumerate() {
                edges.extend(
                    random.chance(if axis == absent { 0.01 } else { 0.8 }).then_some((u, v)),
                );
            }
        }
        // The edges that all graphs so far have in common, for each way to complete them minimally.
        let mut common = std::collections::HashSet::from([u64::MAX]);
        for edges in &edges {
            let given = mask(&graph::from_edges(6, edges.iter().copied()));
            let supergraphs: Vec<u64> =
                interval.iter().copied().filter(|graph| graph & given == given).collect();
            common = common
                .iter()
                .flat_map(|so_far| supergraphs.iter().map(move |graph| so_far & graph))
                .collect();
        }
        let expected = common.contains(&0);
        answers[usize::from(expected)] += 1;
        let graphs = Graphs::new((0..6).map(|v| v.to_string()).collect(), edges);
        for solver in solvers() {
            assert_eq!(
                solve(&graphs, &solver).unwrap().status,
                if expected { Status::Feasible } else { Status::Infeasible },
                "{graphs:?}"
            );
        }
    }
    assert!(answers.iter().all(|&count| count > 40), "{answers:?}");
}

#[test]
fn the_graphs_have_the_sizes_of_the_construction() {
    let reduction = Reduction::new(4, &[vec![1, -2, 3], vec![2, 2, -4]], 3).unwrap();
    let graphs = reduction.graphs();
    assert_eq!(graphs.vertices.len(), 12 * 2 + 4 * 4);
    assert_eq!(
        graphs.graphs.iter().map(Vec::len).collect::<Vec<_>>(),
        [15 * 2 + 4 * 4, 21 * 2, 40 * 39 / 2]
    );
    assert_eq!(solve(graphs, &Solver::new()).unwrap().status, Status::Feasible);
    assert_eq!(clause_gadget_triple().unwrap(), ["x_{1,1}", "x_{1,2}", "x_{1,3}"]);
}

#[test]
fn small_and_random_formulas_agree_with_the_truth_table() {
    let mut random = Random::new(9);
    let odd_shapes = [
        vec![],
        vec![vec![]],
        vec![vec![1, 2, 3, 4, 5], vec![-1], vec![-2, -2], vec![-3], vec![-5]],
        vec![vec![1, 2, 3, 4], vec![-1], vec![-2], vec![-3], vec![-4]],
    ];
    let mut formulas = small_formulas(2, 3, 10_000).unwrap();
    formulas.extend(odd_shapes.map(|clauses| Cnf { variables: 6, clauses }));
    formulas.extend((0..30).map(|_| threshold_formula(4, &mut random)));
    assert!(formulas.iter().filter(|formula| !truth_table(formula)).count() > 20);
    for (formula, solver) in formulas
        .iter()
        .flat_map(|formula| solvers().into_iter().map(move |solver| (formula, solver)))
    {
        let check = judge(formula, Variant::Correct, &solver).unwrap();
        assert_eq!(
            (check.agree, check.completable),
            (Some(true), Some(truth_table(formula))),
            "{formula} {check:?}"
        );
    }
}

#[test]
fn formulas_are_counted_up_to_symmetry() {
    // The empty formula; then aaa, aa-a, aab and a-ab.
    assert_eq!(small_formulas(2, 1, 100).unwrap().len(), 5);
}

#[test]
fn every_broken_variant_is_caught_and_shrunk() {
    let formulas = small_formulas(2, 3, 10_000).unwrap();
    let solver = Solver::new();
    for variant in
        [Variant::WitnessAsPrinted, Variant::ClauseEdgeRemoved, Variant::VariableEdgeRemoved]
    {
        let caught = |formula: &Cnf| judge(formula, variant, &solver).unwrap().agree == Some(false);
        let small = shrink(
            formulas.iter().rev().find(|formula| caught(formula)).unwrap().clone(),
            variant,
            &solver,
        )
        .unwrap();
        assert!(caught(&small), "{variant:?} {small}");
        for clause in 0..small.clauses.len() {
            let mut smaller = small.clone();
            smaller.clauses.remove(clause);
            assert!(!caught(&smaller), "{variant:?} {small}");
        }
    }
}

#[test]
fn the_verifier_rejects_each_fault() {
    let graphs = Graphs::new(vec!["a".into(), "b".into()], vec![vec![(0, 1)], vec![]]);
    let verdict = |first, second| {
        Completion::new(vec![vec![[0, 2], first], vec![[0, 2], second]])
            .verify(&graphs)
            .map_err(|fault| fault.to_string())
    };
    assert_eq!(verdict([1, 3], [2, 3]), Ok(()));
    assert!(verdict([2, 3], [2, 3]).unwrap_err().contains("missing"));
    assert!(verdict([1, 3], [1, 3]).unwrap_err().contains("every axis"));
    assert!(verdict([1, 3], [3, 3]).unwrap_err().contains("non-empty"));
}
