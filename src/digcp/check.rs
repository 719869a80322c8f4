//! Tests the reduction on one formula: both sides are solved, and the witnesses mapped both ways.

use serde::Serialize;

use super::{Reduction, Variant, solve};
use crate::classes::backend::{self, Cnf};
use crate::classes::partial::Model;
use crate::model::Status;
use crate::model::error::Result;
use crate::search::solver::Solver;
use crate::support::budget::{Budget, Stop};

/// `None` stands for a side that reached its limit.
#[derive(Debug, Serialize)]
pub(crate) struct Check {
    pub satisfiable: Option<bool>,
    pub completable: Option<bool>,
    pub agree: Option<bool>,
    /// Why a side is undecided, if one is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub faults: Vec<String>,
    pub vertices: usize,
    pub seconds: f64,
    pub notes: Vec<String>,
}

/// A model by varisat.
pub(crate) fn satisfy(formula: &Cnf, budget: &Budget) -> Result<Option<Model>, Stop> {
    let mut solver = backend::open("varisat", 0, budget, None);
    solver.new_variables(formula.variables);
    formula.clauses.iter().for_each(|clause| solver.add(clause));
    solver.solve()
}

pub(crate) fn check(
    formula: &Cnf,
    dimension: usize,
    variant: Variant,
    solver: &Solver,
) -> Result<Check> {
    let reduction =
        Reduction::with_variant(formula.variables, &formula.clauses, dimension, variant)?;
    let model = satisfy(formula, &solver.budget());
    let answer = solve(reduction.graphs(), solver)?;
    let reason = answer.reason.or(model.as_ref().err().map(Stop::to_string));
    let model = model.ok();
    let satisfiable = model.as_ref().map(Option::is_some);
    let completable =
        (answer.status != Status::Unknown).then_some(answer.status == Status::Feasible);
    let mut faults = Vec::new();
    if let Some((satisfiable, completable)) = satisfiable.zip(completable).filter(|(a, b)| a != b) {
        faults.push(format!("satisfiable is {satisfiable}, but completable is {completable}"));
    }
    let mut completions = Vec::from_iter(answer.completion);
    match model.flatten().map(|model| reduction.completion(&model[1..])) {
        Some(Ok(witness)) => completions.push(witness),
        Some(Err(fault)) => faults.push(format!("from the assignment: {fault}")),
        None => {}
    }
    for completion in completions {
        match reduction.assignment(&completion) {
            Ok(values) if formula.is_satisfied_by(&[&[false], &values[..]].concat()) => {}
            Ok(_) => faults
                .push("from the completion: the assignment does not satisfy the formula".into()),
            Err(fault) => faults.push(format!("from the completion: {fault}")),
        }
    }
    let agree =
        if faults.is_empty() { satisfiable.and(completable).map(|_| true) } else { Some(false) };
    let vertices = reduction.graphs().vertices.len();
    Ok(Check {
        satisfiable,
        completable,
        agree,
        reason,
        faults,
        vertices,
        seconds: answer.seconds,
        notes: reduction.notes,
    })
}
