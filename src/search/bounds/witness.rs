//! The bounds in the form that a certificate holds.

use super::bars::tables_for;
use super::lifting::lift_axis;
use super::quick::{clashing_boxes, clique_too_wide};
use super::scales::{Scale, ScaledVolumes};
use super::tuning;
use super::volume::containers_by_volume;
use crate::engine::evidence::{Table, Witness};
use crate::model::{Method, Task, method};
use crate::search::cells;
use crate::support::budget::{Budget, Stop};

/// The checker takes a table for boxes of one shape only.
const CERTIFIED_TABLES: Method = method!("certified tables", ORDER, FIXED, LEEWAY, GUILLOTINE);

const MAX_LISTED_SUMS: u128 = 900_000;
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Less than a small search would take.
    Quick,
    Full,
}

/// A witness that the boxes need at least so many containers, if a bound shows it.
pub(crate) fn witness(
    task: &Task,
    containers: usize,
    effort: Effort,
    budget: &Budget,
) -> Result<Option<Witness>, Stop> {
    let axes = 0..task.dimension();
    let identity = vec![Scale::Identity.to_string(); task.dimension()];
    if containers_by_volume(task) >= containers {
        return Ok(Some(Witness::Volume { tables: Vec::new(), scales: identity }));
    }
    let clashing = clashing_boxes(task, budget)?;
    if clashing.len() >= containers {
        return Ok(Some(Witness::Clash(clashing)));
    }
    let clique = axes
        .clone()
        .find_map(|axis| Some(Witness::Clique { axis, boxes: clique_too_wide(task, axis)? }));
    if clique.is_some() && containers <= 2 {
        return Ok(clique);
    }
    let products = if effort == Effort::Quick {
        tuning::PRODUCTS_FOR_QUICK_CERTIFICATE
    } else {
        tuning::PRODUCTS_FOR_CERTIFICATE
    };
    let mut lifted = task.clone();
    axes.clone()
        .filter(|&axis| is_checkable(task, axis))
        .try_for_each(|axis| lift_axis(&mut lifted, axis, budget))?;
    for scaled in [task, &lifted].into_iter().take(1 + usize::from(lifted != *task)) {
        let largest = ScaledVolumes::new(scaled, products).largest(budget)?;
        if largest.containers >= containers {
            let table = |axis| {
                changed(
                    task,
                    axis,
                    Table { container: scaled.container()[axis], boxes: scaled.lengths(axis) },
                )
            };
            let tables = axes.filter(|_| scaled != task).map(table).collect();
            return Ok(Some(Witness::Volume {
                tables,
                scales: largest.scales.iter().map(Scale::to_string).collect(),
            }));
        }
    }
    if effort == Effort::Quick {
        return Ok(None);
    }
    let weigh = |budget: &Budget| cells::weighted_points(task, containers, budget);
    let by_cells =
        budget.attempt(tuning::WORK_FOR_CERTIFICATE, weigh)?.flatten().map(Witness::Cells);
    if by_cells.is_some() || !CERTIFIED_TABLES.takes(task) {
        return Ok(by_cells);
    }
    let suit = |tables: &[Table]| {
        tables.iter().enumerate().all(|(axis, table)| {
            is_checkable(task, axis) || changed(task, axis, table.clone()).is_none()
        })
    };
    let tables = budget.attempt(tuning::WORK_FOR_CERTIFICATE, |budget| {
        tables_for(containers, &lifted, suit, budget)
    })?;
    let volume = |tables: Vec<Table>| Witness::Volume {
        tables: tables
            .into_iter()
            .enumerate()
            .map(|(axis, table)| changed(task, axis, table))
            .collect(),
        scales: identity,
    };
    Ok(tables.flatten().map(volume))
}

/// The checker lists the sums of the lengths on an axis that has a table.
fn is_checkable(task: &Task, axis: usize) -> bool {
    task.container()[axis] <= MAX_LISTED_SUMS || task.len() <= MAX_LISTED_SUMS.ilog2() as usize
}

fn changed(task: &Task, axis: usize, table: Table) -> Option<Table> {
    (table.container != task.container()[axis] || table.boxes != task.lengths(axis))
        .then_some(table)
}
