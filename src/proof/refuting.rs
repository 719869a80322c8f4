//! Refutes one set of boxes in one container, in the form that a certificate holds.

use super::check::certificate::{Argument, Lengths, Tree};
use crate::engine::evidence::{Evidence, Grounds, Table, TreeKind, WeightedPoints, Witness};
use crate::model::error::{Error, Result, refuse};
use crate::model::{Instance, Outcome, Problem, Scaled, Status};
use crate::search::optimize::Decider;
use crate::search::solving::decide_with_evidence;
use crate::support::budget::{Stop, StoppedBy};

/// An argument, with the evidence for its files if it has any.
pub(super) type Refuted = (Argument, Option<Evidence>);

/// Why an answer has got no proof.
pub(super) enum Unproved {
    Stopped(String, Option<StoppedBy>),
    Failed(Error),
}

impl From<Stop> for Unproved {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop.to_string(), Some(stop.kind()))
    }
}

impl From<Error> for Unproved {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Gives up at a limit of the checker. The answer stands in spite of that.
pub(super) fn declined(limit: Error) -> Stop {
    Stop::Declined(limit.to_string())
}

pub(super) fn contradicted() -> Stop {
    Stop::bug("the search for a proof has found a packing that the answer rules out")
}

pub(super) fn decide(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
) -> Result<(Outcome, Option<Refuted>)> {
    let scaled = decider.scaled(instance, problem)?;
    let (outcome, evidence) = decide_with_evidence(decider, &scaled)?;
    if outcome.status != Status::Infeasible {
        return Ok((outcome, None));
    }
    let argument = match (scaled.oversized, evidence.as_ref().map(|evidence| &*evidence.0)) {
        (Some(item), _) => Argument::Oversized { item },
        _ if scaled.task.load().is_some() => Argument::Weight,
        (_, Some(Grounds::Bound(witness))) => argument_of(witness, scaled),
        (_, Some(Grounds::Tree { kind, transposed, words })) => {
            let tree = Tree {
                boxes: scaled.task.items,
                units: scaled.units,
                transposed: *transposed,
                tree: words.clone(),
            };
            if *kind == TreeKind::Ranges { Argument::Ranges(tree) } else { Argument::Scan(tree) }
        }
        (_, Some(Grounds::Clauses(refutation))) => {
            let lrat = !refutation.lrat.is_empty();
            return Ok((
                outcome,
                Some((
                    Argument::Clauses { boxes: scaled.task.items, units: scaled.units, lrat },
                    evidence,
                )),
            ));
        }
        (None, None) => {
            refuse!("engine `{}` left no evidence for its answer", decider.engine.name())
        }
    };
    Ok((outcome, Some((argument, None))))
}

/// Refutes boxes that are known not to fit.
pub(super) fn refute(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
) -> Result<Refuted, Unproved> {
    match decide(decider, instance, problem)? {
        (_, Some(refuted)) => Ok(refuted),
        (outcome, None) if outcome.status.has_packing() => Err(contradicted().into()),
        (outcome, None) => {
            Err(Unproved::Stopped(outcome.reason.unwrap_or_default(), outcome.stopped_by))
        }
    }
}

pub(super) fn argument_of(witness: &Witness, Scaled { task, units, .. }: Scaled) -> Argument {
    let items = |boxes: &[usize]| boxes.iter().map(|&index| task.items[index]).collect();
    match witness {
        Witness::Clash(boxes) => Argument::Clash { boxes: items(boxes), units },
        Witness::Clique { axis, boxes } => {
            Argument::Clique { boxes: items(boxes), units, axis: *axis }
        }
        Witness::Cells(WeightedPoints { points, weights, .. }) => Argument::Cells {
            boxes: task.items,
            units,
            points: points.clone(),
            weights: weights.clone(),
        },
        Witness::Volume { tables, scales } => {
            let lengths =
                |table: &Table| Lengths { container: table.container, boxes: table.boxes.clone() };
            let tables = tables.iter().map(|table| table.as_ref().map(lengths)).collect();
            Argument::Volume { boxes: task.items, units, tables, scales: scales.clone() }
        }
    }
}
